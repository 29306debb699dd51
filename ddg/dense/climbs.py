"""Queries on root paths. A pair meets where the climbs from its two ends share pivots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _planarsp.arrays import NONE, Floats, Indices, Longs, aligned_empty
from _planarsp.jit import helper, inline, kernel, widen
from _planarsp.job import Job
from ddg.dense.elimination import Elimination
from ddg.dense.merge import Shortcuts
from ddg.dense.plan import entries_before
from ddg.dense.unpack import unpack_chain
from monge.dense import padded
from monge.vectors import least_sum, relax_run
from separators.tree.fronts import (
    IN_LEFT,
    IN_RIGHT,
    Fronts,
    Tree,
    front_size,
    owner_of,
    pivot_count,
    slot_of,
)

_ENTRIES_PER_TASK = 1 << 27


class Ladder(NamedTuple):
    """The fronts of any root path lie one after another in a short array of labels."""

    tree: Tree
    fronts: Fronts
    shortcuts: Shortcuts
    starts: Longs  # per piece: where its front lies
    length: int  # of that array
    most_entries: int  # that one climb reads

    def turned(self) -> Ladder:
        """For the graph with every arc reversed."""
        own = self.shortcuts
        return self._replace(shortcuts=own._replace(outward=own.inward, inward=own.outward))


def build_ladder(elimination: Elimination) -> Ladder:
    """It stays valid under new weights."""
    tree, fronts, shortcuts = *elimination.layout[:2], elimination.engine.shortcuts
    starts = np.zeros(len(tree.left), np.int64)
    sizes = _stack_fronts(tree, fronts, shortcuts.first_entry, starts, np.zeros_like(starts))
    return Ladder(tree, fronts, shortcuts, starts, *sizes)


def pair_distances(ladder: Ladder, sources: Indices, targets: Indices, job: Job) -> Floats:
    """Between ranks, pair by pair. Pairs are sorted so that the next finds its shortcuts cached."""
    distances, count = np.empty(len(sources)), len(sources)
    bands = max(int(np.sqrt(count) / 4), 1)
    band = sources.astype(np.int64) * bands // max(int(ladder.fronts.first_pivot[-1]), 1)
    order = np.argsort((band << 32) + targets) if count > 1 else np.zeros(count, np.int64)
    step = max(min(_ENTRIES_PER_TASK // (ladder.most_entries + 1), count // job.threads), 1)

    def answer(start: int) -> None:
        labels = aligned_empty(2 * ladder.length)
        _answer_pairs(ladder, sources, targets, order[start : start + step], labels, distances)

    job.stream(answer, range(0, count, step), lambda start, _: job.report("meeting", start / count))
    return distances


def path_between(
    elimination: Elimination, ladder: Ladder, source: int, target: int
) -> Indices | None:
    """The arcs of a simple shortest path between two ranks."""
    labels, hops = aligned_empty(2 * ladder.length), np.empty((2 * ladder.length, 2), np.int32)
    if (count := _trace_pair(ladder, source, target, labels, hops)) == NONE:
        return None
    engine, arcs = elimination.engine, elimination.dart_arcs
    return unpack_chain(engine, arcs, elimination.weights, source, hops[:count])


@kernel
def _stack_fronts(
    tree: Tree, fronts: Fronts, first_entry: Longs, starts: Longs, entries: Longs
) -> tuple[int, int]:
    length = most = 0
    for piece in range(len(starts) - 1, -1, -1):
        end = starts[piece] + padded(front_size(fronts, piece) + 1)
        passed = entries[piece] + first_entry[piece + 1] - first_entry[piece]
        length, most = max(length, end), max(most, passed)
        if tree.left[piece] != NONE:
            for child in (widen(tree.left[piece]), piece - 1):
                starts[child], entries[child] = end, passed
    return length, most


@inline
def side_of(tree: Tree, piece: int) -> int:
    """The flag of a piece among its parent's slots."""
    return IN_RIGHT if tree.parent[piece] == piece + 1 else IN_LEFT


@inline
def holds(tree: Tree, piece: int, other: int) -> bool:
    """Whether `other` is in the subtree of `piece`."""
    return other <= piece and bool(tree.first_edge[other] >= tree.first_edge[piece])


@helper
def climb(ladder: Ladder, entries: Floats, rank: int, labels: Floats) -> int:
    """Label the root path of `rank` by chains of rising shortcuts; returns its owner."""
    tree, fronts = ladder.tree, ladder.fronts
    owner = piece = owner_of(fronts, rank)
    if owner == len(tree.left):
        return owner
    start, first = ladder.starts[piece], rank - fronts.first_pivot[piece]
    for slot in range(front_size(fronts, piece)):
        labels[start + slot] = np.inf
    labels[start + first] = 0.0
    while True:
        size, pivots = front_size(fronts, piece), pivot_count(fronts, piece)
        for pivot in range(first, pivots):
            row = ladder.shortcuts.first_entry[piece] + entries_before(pivot, size) - pivot - 1
            relax_run(labels, start, entries, row, (pivot + 1, size), labels[start + pivot])
        if tree.parent[piece] == NONE:
            return owner
        side, at, piece = side_of(tree, piece), start + pivots, widen(tree.parent[piece])
        start, first, flags = ladder.starts[piece], 0, fronts.children[fronts.first_slot[piece] :]
        for slot in range(front_size(fronts, piece)):
            is_held, label = flags[slot] & side != 0, labels[np.uint64(at)]
            labels[np.uint64(start + slot)] = label if is_held else np.inf
            at += is_held


@inline
def _meet(ladder: Ladder, source: int, target: int, labels: Floats) -> tuple[float, int]:
    """The distance, and the lowest piece whose pivots give it. `labels` takes both climbs."""
    piece = climb(ladder, ladder.shortcuts.outward, source, labels)
    other = climb(ladder, ladder.shortcuts.inward, target, labels[ladder.length :])
    least, best = np.inf, NONE
    while NONE < piece < len(ladder.starts):
        if holds(ladder.tree, piece, other):
            start, pivots = ladder.starts[piece], pivot_count(ladder.fronts, piece)
            total = least_sum(labels, start, labels, ladder.length + start, pivots)
            least, best = (total, piece) if total < least else (least, best)
        piece = widen(ladder.tree.parent[piece])
    return least, best


@kernel
def _answer_pairs(
    ladder: Ladder, sources: Indices, targets: Indices, pairs: Longs, labels: Floats, out: Floats
) -> None:
    for pair in pairs:
        source, target = widen(sources[pair]), widen(targets[pair])
        out[pair] = 0.0 if source == target else _meet(ladder, source, target, labels)[0]


@kernel
def _trace_pair(ladder: Ladder, source: int, target: int, labels: Floats, hops: Indices) -> int:
    """Fill `hops` with the rows (head, piece) of a chain; returns their number, or NONE."""
    if source == target:
        return 0
    least, piece = _meet(ladder, source, target, labels)
    if piece == NONE:
        return NONE
    forward, backward, slot = labels, labels[ladder.length :], 0
    while forward[ladder.starts[piece] + slot] + backward[ladder.starts[piece] + slot] != least:
        slot += 1
    rising = _descend(ladder, ladder.shortcuts.outward, forward, source, (piece, slot), hops)
    for low in range(rising // 2):
        for column in range(2):
            high = rising - 1 - low
            hops[low, column], hops[high, column] = hops[high, column], hops[low, column]
    rest = hops[rising:]
    falling = _descend(ladder, ladder.shortcuts.inward, backward, target, (piece, slot), rest)
    for hop in range(falling):
        rest[hop, 0] = rest[hop + 1, 0] if hop + 1 < falling else target
    return rising + falling


@helper
def _descend(
    ladder: Ladder, entries: Floats, labels: Floats, end: int, top: tuple[int, int], hops: Indices
) -> int:
    """Undo the climb from `end` to a slot, as rows (the higher rank, piece) of its shortcuts."""
    tree, fronts, (piece, slot), count = ladder.tree, ladder.fronts, top, 0
    owner, rank = owner_of(fronts, end), widen(fronts.ranks[fronts.first_slot[piece] + slot])
    while rank != end:
        start, size = ladder.starts[piece], front_size(fronts, piece)
        if piece != owner:
            child = widen(tree.left[piece]) if owner <= tree.left[piece] else piece - 1
            below = slot_of(fronts, child, rank)
            if below != NONE and labels[ladder.starts[child] + below] == labels[start + slot]:
                piece, slot = child, below
                continue
        pivot, cell = 0, ladder.shortcuts.first_entry[piece] + slot - 1
        while labels[start + pivot] + entries[cell] != labels[start + slot]:
            pivot, cell = pivot + 1, cell + size - pivot - 2
        hops[count, 0], hops[count, 1] = rank, piece
        count, slot, rank = count + 1, pivot, fronts.first_pivot[piece] + pivot
    return count
