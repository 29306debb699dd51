"""Which pieces are merged by a Monge product, and the runs into which their boundaries fall.

A *run* is boundary vertices that follow one another on a hole of one child. The paths from that
hole's pivots to the run, taken in face order, form a Monge matrix.

Products need an embedding, and repay finding the holes only from a few million vertices on.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Longs
from monge.tiles import STRIP
from separators.tree import IN_LEFT, IN_RIGHT, Layout, PieceTree, boundary_size, pivot_count

# Measured costs, in (min,+) steps of the dense kernel.
_STEPS_PER_TERM = 70  # for each run, pivot and boundary vertex: packing and searching
_STEPS_PER_CELL = 100  # for each pair of boundary vertices
_STEPS_PER_PRODUCT = 5e6
_STEPS_PER_DART = 500  # of the graph, to find the holes


class Run(NamedTuple):
    child: int
    pivots: Longs  # all of them: those of its hole in face order, then the others
    monge_depth: int  # how many are on its hole
    places: Longs  # of its vertices in the child's boundary, against face order


class Pattern(NamedTuple):
    """All that a piece's product needs to know of the topology."""

    runs: list[Run]
    rows: Longs  # the slots of the boundary, with neighbours on a hole together
    columns: Longs  # two rows, per boundary vertex: its column among the left and the right runs
    width: int  # of all runs in whole strips; a vertex that a child lacks has this column


def gain(pivots: Any, boundary: Any, runs: int = 2) -> Any:
    """The steps that a Monge product saves on a front, at best."""
    spent = pivots * boundary * (pivots / 2 + _STEPS_PER_TERM * runs) + _STEPS_PER_PRODUCT
    return (pivots - _STEPS_PER_CELL) * boundary * boundary - spent


def find_patterns(decomposition: PieceTree, job: Job) -> dict[int, Pattern]:
    """The pieces for which a product pays, if together they pay for finding their holes."""
    layout = decomposition.layout
    inner = np.flatnonzero(layout.tree.left != NONE)
    sizes = (size(layout.fronts, inner).astype(float) for size in (pivot_count, boundary_size))
    gains = gain(*sizes)
    pieces, cost = inner[gains > 0], _STEPS_PER_DART * len(layout.dart_ranks)
    if gains[gains > 0].sum() <= cost or decomposition.embedding(job) is None:
        return {}
    return {
        piece: pattern
        for piece, pattern in make_patterns(decomposition, pieces, job).items()
        if gain(len(pattern.runs[0].pivots), len(pattern.rows), len(pattern.runs)) > 0
    }


def make_patterns(decomposition: PieceTree, pieces: Longs, job: Job) -> dict[int, Pattern]:
    """The patterns of some inner pieces that have both pivots and a boundary, and few holes."""
    layout = decomposition.layout
    children = np.column_stack([layout.tree.left[pieces], pieces - 1]).ravel()
    holes = decomposition.list_holes(children, job)
    orders = np.split(holes.places, holes.first[1:-1])
    cycles = [np.split(order, ends)[:-1] for order, ends in zip(orders, holes.ends, strict=True)]
    is_listed = (holes.ends[:, -1] == np.diff(holes.first)).reshape(-1, 2).all(axis=1)
    return {
        piece: _pattern(layout, piece, cycles[2 * index : 2 * index + 2])
        for index, piece in enumerate(pieces.tolist())
        if is_listed[index]
    }


def _pattern(layout: Layout, piece: int, holes: list[list[Indices]]) -> Pattern:
    fronts, pivots = layout.fronts, int(pivot_count(layout.fronts, piece))
    holders = fronts.children[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
    runs, rows, width = [], [], 0
    columns = np.full((2, len(holders)), NONE, np.int64)
    for side, child in enumerate((int(layout.tree.left[piece]), piece - 1)):
        slots = np.flatnonzero(holders & (IN_LEFT, IN_RIGHT)[side])
        for run in _runs(child, holes[side], pivots):
            own = slots[run.places]
            columns[side, own] = width + np.arange(len(own))
            width += -(-len(own) // STRIP) * STRIP
            rows.append(own[columns[0, own] == NONE] if side else own)
            runs.append(run)
    columns = np.where(columns == NONE, width, columns)[:, pivots:].copy()
    return Pattern(runs, np.concatenate(rows), columns, width)


def _runs(child: int, holes: list[Indices], pivot_count: int) -> Iterator[Run]:
    """A parent's pivots are the first places of each child's boundary."""
    for hole in (hole.astype(np.int64) for hole in holes if len(hole)):
        hole = np.roll(hole, -int(np.argmax(hole < pivot_count)))
        is_pivot = hole < pivot_count
        pivots, is_apart = hole[is_pivot], np.ones(pivot_count, np.bool_)
        is_apart[pivots] = False
        changes = np.flatnonzero(np.diff(is_pivot, prepend=True, append=True))
        for start, stop in list(pairwise(changes))[::2]:
            following = np.roll(pivots, -int(np.count_nonzero(is_pivot[:start])))
            order = np.concatenate([following, np.flatnonzero(is_apart)])
            yield Run(child, order, len(pivots), hole[start:stop][::-1].copy())
