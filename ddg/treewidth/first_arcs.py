"""Shortcuts that know their first arc, and a sweep that visits only the pieces it is asked about.

Routing tables must agree with each other, so no sum may round and no cycle may weigh zero. Lengths
are therefore wide integers, in which each hop counts one unit. A dart without an open arc is longer
than any real path, so that a vertex is reached by all of its component.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Numbers,
    empty_numbers,
    filled,
    from_floats,
    helper,
    inline,
    kernel,
    require_memory,
    widen,
)
from _planarsp.search.weights import Scale, Weights, choose_scale
from ddg.elimination import weigh_for_integers
from separators.tree import Fronts, Layout, Tree, front_size, pivot_count, slot_of

TAG_BITS = 3
"""A label's tag is its first arc, above so many bits that are left to the caller."""

_UNMARKED = 2**TAG_BITS - 1
_STEPS_PER_CALL = 1 << 26
_ADVICE = "routing tables need them, and DistanceOracle.path does not"


class ArcShortcuts(NamedTuple):
    """Each front's matrix after its pivots are eliminated. Ties go to the least first arc."""

    tree: Tree
    fronts: Fronts
    homes: Indices  # per rank: the piece whose pivot it is
    first_cell: Longs  # per piece
    lengths: Numbers  # per cell
    first_arcs: Indices  # per cell; past the last arc for a dart that has no open one
    constants: Numbers  # zero, infinity and one


class Sweep(NamedTuple):
    """The labels of one source at a time. A stamp is that source's rank plus one."""

    labels: Numbers  # per rank
    tags: Longs  # per rank
    searched: Indices  # per piece: a stamp, if it is on the source's root path
    settled: Indices  # per piece: a stamp, if its pivots' labels are final
    stack: Indices
    visits: Longs  # one count of the pieces settled


def build_shortcuts(layout: Layout, weights: Weights, job: Job) -> ArcShortcuts:
    """Eliminate on wide integers. The weights must have no negative cycle."""
    tree, fronts, count = layout.tree, layout.fronts, len(layout.tree.left)
    lengths, arcs, constants = _dart_lengths(layout, weights, job)
    cells = front_size(fronts, np.arange(count)) ** 2
    total = int(cells.sum())
    require_memory((lengths.itemsize + 4) * total, "the routing tables")
    homes = np.repeat(np.arange(count + 1, dtype=np.int32), np.diff(fronts.first_pivot))
    matrices = filled(total, constants[1:2]), np.empty(total, np.int32)
    shortcuts = ArcShortcuts(tree, fronts, homes, np.cumsum(cells) - cells, *matrices, constants)
    piece, pivot = 0, NONE
    while piece < count:
        job.report("merging", piece / count)
        piece, pivot = job.call(_merge, shortcuts, lengths, arcs, piece, pivot)
    return shortcuts


def new_sweep(shortcuts: ArcShortcuts) -> Sweep:
    ranks, bits = len(shortcuts.homes), 8 * shortcuts.lengths.itemsize
    searched, settled, stack = np.zeros((3, len(shortcuts.first_cell)), np.int32)
    labels, tags = empty_numbers(ranks, bits), np.empty(ranks, np.int64)
    return Sweep(labels, tags, searched, settled, stack, np.zeros(1, np.int64))


def _dart_lengths(layout: Layout, weights: Weights, job: Job) -> tuple[Numbers, Indices, Numbers]:
    """Each dart's lightest arc and its length without the hop, and the constants."""
    values, lightest = weigh_for_integers(layout, weights, job)
    stand_ins = len(weights.values) + np.arange(len(values), dtype=np.int32)
    arcs = np.where(values < np.inf, lightest, stand_ins)
    hop_bits = (2 * len(layout.vertex_ranks)).bit_length()
    coarse = choose_scale(values, weights, 1 << 2 * hop_bits, _ADVICE)
    scale = Scale(max(coarse.bits, 128), coarse.unit - hop_bits, coarse.missing + hop_bits)
    constants = from_floats(np.array([0, 2.0**scale.infinity, 1]), scale.bits)
    return scale.to_numbers(values, scale.missing), arcs, constants


@inline
def _lower(lengths: Numbers, tags: Any, place: int, length: Any, tag: int) -> None:
    if length < lengths[place] or (length == lengths[place] and tag < tags[place]):
        lengths[place], tags[place] = length, tag


@helper
def _assemble(
    shortcuts: ArcShortcuts, dart_lengths: Numbers, dart_arcs: Indices, piece: int
) -> None:
    """Lay a leaf's darts, or else the boundaries of the two children, into a matrix."""
    tree, fronts = shortcuts.tree, shortcuts.fronts
    lengths, arcs = shortcuts.lengths, shortcuts.first_arcs
    base, size = shortcuts.first_cell[piece], front_size(fronts, piece)
    if tree.left[piece] == NONE:
        for dart in range(2 * tree.first_edge[piece], 2 * tree.end_edge[piece]):
            cell = base + fronts.dart_slots[dart] * size + fronts.dart_slots[dart ^ 1]
            lengths[cell], arcs[cell] = dart_lengths[dart] + shortcuts.constants[2], dart_arcs[dart]
        return
    for child in (widen(tree.left[piece]), piece - 1):
        ranks = fronts.ranks[fronts.first_slot[child] : fronts.first_slot[child + 1]]
        for tail in range(pivot_count(fronts, child), len(ranks)):
            row = base + slot_of(fronts, piece, widen(ranks[tail])) * size
            for head in range(pivot_count(fronts, child), len(ranks)):
                old = shortcuts.first_cell[child] + tail * len(ranks) + head
                cell = row + slot_of(fronts, piece, widen(ranks[head]))
                _lower(lengths, arcs, cell, lengths[old], arcs[old])


@helper
def _eliminate(shortcuts: ArcShortcuts, base: int, size: int, pivot: int) -> None:
    lengths, arcs, infinity = shortcuts.lengths, shortcuts.first_arcs, shortcuts.constants[1]
    for row in range(base + (pivot + 1) * size, base + size * size, size):
        before, arc = lengths[row + pivot], arcs[row + pivot]
        if before < infinity:
            for head in range(pivot + 1, size):
                after = lengths[base + pivot * size + head]
                if after < infinity:
                    _lower(lengths, arcs, row + head, before + after, arc)


@kernel
def _merge(
    shortcuts: ArcShortcuts, dart_lengths: Numbers, dart_arcs: Indices, piece: int, pivot: int
) -> tuple[int, int]:
    """Go on from a pivot, or NONE for a piece not yet assembled; returns where to resume."""
    steps = 0
    while piece < len(shortcuts.first_cell) and steps < _STEPS_PER_CALL:
        base, size = shortcuts.first_cell[piece], front_size(shortcuts.fronts, piece)
        if pivot == NONE:
            _assemble(shortcuts, dart_lengths, dart_arcs, piece)
        else:
            _eliminate(shortcuts, base, size, pivot)
        steps, pivot = steps + 1 + size * size, pivot + 1
        if pivot == pivot_count(shortcuts.fronts, piece):
            piece, pivot = piece + 1, NONE
    return piece, pivot


@inline
def _relax(
    shortcuts: ArcShortcuts, sweep: Sweep, source: int, piece: int, tail: int, head: int
) -> None:
    """Relax the shortcut between two slots."""
    first, infinity = shortcuts.fronts.first_slot[piece], shortcuts.constants[1]
    start, end = shortcuts.fronts.ranks[first + tail], shortcuts.fronts.ranks[first + head]
    cell = shortcuts.first_cell[piece] + tail * front_size(shortcuts.fronts, piece) + head
    label, length = sweep.labels[start], shortcuts.lengths[cell]
    if label < infinity and length < infinity:
        tag = sweep.tags[start]
        if start == source:
            tag = widen(shortcuts.first_arcs[cell]) << TAG_BITS | _UNMARKED
        _lower(sweep.labels, sweep.tags, end, label + length, tag)


@helper
def search_upward(shortcuts: ArcShortcuts, sweep: Sweep, source: int) -> None:
    """Start on a source, which has an edge, with the shortcuts up its root path."""
    fronts, piece = shortcuts.fronts, widen(shortcuts.homes[source])
    while piece != NONE:
        for rank in range(fronts.first_pivot[piece], fronts.first_pivot[piece + 1]):
            sweep.labels[rank] = shortcuts.constants[1]
        sweep.searched[piece], piece = source + 1, widen(shortcuts.tree.parent[piece])
    sweep.labels[source], piece = shortcuts.constants[0], widen(shortcuts.homes[source])
    while piece != NONE:
        for tail in range(pivot_count(fronts, piece)):
            for head in range(tail + 1, front_size(fronts, piece)):
                _relax(shortcuts, sweep, source, piece, tail, head)
        piece = widen(shortcuts.tree.parent[piece])


@helper
def tag_of(shortcuts: ArcShortcuts, sweep: Sweep, source: int, target: int) -> int:
    """Sweep down as far as `target`, and return its tag; NONE in another component."""
    fronts, piece, depth = shortcuts.fronts, widen(shortcuts.homes[target]), 0
    while piece != NONE and sweep.settled[piece] != source + 1:
        sweep.stack[depth], depth, piece = piece, depth + 1, widen(shortcuts.tree.parent[piece])
    sweep.visits[0] += depth
    for level in range(depth - 1, -1, -1):
        piece = widen(sweep.stack[level])
        for head in range(pivot_count(fronts, piece) - 1, -1, -1):
            if sweep.searched[piece] != source + 1:
                sweep.labels[fronts.first_pivot[piece] + head] = shortcuts.constants[1]
            for tail in range(head + 1, front_size(fronts, piece)):
                _relax(shortcuts, sweep, source, piece, tail, head)
        sweep.settled[piece] = source + 1
    return sweep.tags[target] if sweep.labels[target] < shortcuts.constants[1] else NONE
