"""Turning shortcuts back into arcs.

No middle vertices are stored, which would slow the (min,+) kernel by half. A shortcut's middle is
found again by repeating the sums that made it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _planarsp.arrays import NONE, Floats, Indices
from _planarsp.jit import helper, inline, kernel, widen
from _planarsp.job import Job
from ddg.dense.merge import Engine
from ddg.dense.plan import entries_before
from ddg.weights import Weights, two_sum
from separators.tree.fronts import front_size, owner_of, pivot_count, slot_of

_MOST_PENDING_PIECES = 512  # twice the most depth of a tree


class _Best(NamedTuple):
    """The best way found so far between two ranks: one dart, or two shortcuts."""

    weight: float
    middle: int  # a rank, or NONE for a dart
    where: int  # the piece in which the middle is a pivot, or the dart


class _Walk(NamedTuple):
    """A simple path of arcs, and the shortcuts that are still to follow it."""

    arcs: Indices
    places: Indices  # per rank: the number of arcs before it on the path, or NONE
    ranks: Indices  # per arc of the path: its head
    pending: Indices  # rows (head, piece), the next on top; a tail is the end of the path
    pieces: Indices  # a stack for searching the tree


def unpack_negative_cycles(
    engine: Engine, dart_arcs: Indices, weights: Weights, ranks: list[int], job: Job
) -> list[Indices]:
    """The arcs of a simple negative cycle for the negative diagonal entry of each of `ranks`."""
    count = max(ranks, default=0) + 2
    walk = _Walk(
        np.empty(count, np.int32),
        np.full(count, NONE, np.int32),
        np.empty(count, np.int32),
        np.empty((count, 2), np.int32),
        np.empty(_MOST_PENDING_PIECES, np.int32),
    )

    def unpack(rank: int) -> Indices:
        walk.pending[0] = rank, owner_of(engine.fronts, rank)
        start, stop = _unpack_cycle(engine, dart_arcs, weights.values, weights.slack, walk)
        assert start < stop, "a negative closed walk holds a negative simple cycle"
        walk.places[walk.ranks[:stop]] = walk.places[rank] = NONE
        return walk.arcs[start:stop].copy()

    return [job.call(unpack, rank) for rank in ranks]


@kernel
def _unpack_cycle(
    engine: Engine, dart_arcs: Indices, values: Floats, slack: float, walk: _Walk
) -> tuple[int, int]:
    """Follow the closed walk, and return the range of `walk.arcs` that is its negative cycle.

    Rounding can let the walk meet itself. Each loop that it closes is kept if it is negative by
    half the slack or more, and otherwise dropped; as the whole is negative by nearly all of the
    slack, one is kept.
    """
    tail = widen(walk.pending[0, 0])
    walk.places[tail] = 0
    length, waiting = 0, 1
    while waiting > 0:
        head, piece = widen(walk.pending[waiting - 1, 0]), walk.pending[waiting - 1, 1]
        best = _best_way(engine, tail, head, widen(piece), walk.pieces)
        if best.middle != NONE:
            walk.pending[waiting - 1, 1] = best.where
            walk.pending[waiting, 0], walk.pending[waiting, 1] = best.middle, best.where
            waiting += 1
            continue
        walk.arcs[length], walk.ranks[length] = dart_arcs[best.where], head
        tail, length, waiting = head, length + 1, waiting - 1
        if walk.places[head] != NONE:
            start = widen(walk.places[head])
            if _is_negative(walk.arcs[start:length], values, slack / 2):
                return start, length
            for place in range(start, length):
                walk.places[walk.ranks[place]] = NONE
            length = start
        walk.places[head] = length
    return 0, 0


@helper
def _is_negative(arcs: Indices, values: Floats, margin: float) -> bool:
    total = error = size = 0.0
    for arc in arcs:
        total, lost = two_sum(total, values[arc])
        error, size = error + lost, size + abs(values[arc])
    return total + error < -margin * size


@helper
def _best_way(engine: Engine, tail: int, head: int, top: int, pieces: Indices) -> _Best:
    """Search the pieces under `top` that hold both ranks for the shortcut's dart or middle.

    Ties go to a dart, and then to the lowest middle, so that zero cycles are left out.
    """
    best = _Best(np.inf, NONE, NONE)
    pieces[0], size = top, 1
    while size > 0:
        size -= 1
        piece = widen(pieces[size])
        start, end = slot_of(engine.fronts, piece, tail), slot_of(engine.fronts, piece, head)
        if start == NONE or end == NONE:
            continue
        best = _best_pivot(engine, piece, start, end, best)
        if engine.tree.left[piece] != NONE:
            pieces[size], pieces[size + 1] = engine.tree.left[piece], piece - 1
            size += 2
            continue
        slots = engine.fronts.dart_slots
        for dart in range(2 * engine.tree.first_edge[piece], 2 * engine.tree.end_edge[piece]):
            is_along = slots[dart] == start and slots[dart ^ 1] == end
            if is_along and engine.dart_weights[dart] <= best.weight:
                best = _Best(engine.dart_weights[dart], NONE, dart)
    return best


@inline
def _best_pivot(engine: Engine, piece: int, start: int, end: int, best: _Best) -> _Best:
    fronts, shortcuts = engine.fronts, engine.shortcuts
    for pivot in range(min(pivot_count(fronts, piece), start, end)):
        run = shortcuts.first_entry[piece] + entries_before(pivot, front_size(fronts, piece))
        weight = (
            shortcuts.inward[run + start - pivot - 1] + shortcuts.outward[run + end - pivot - 1]
        )
        middle = fronts.first_pivot[piece] + pivot
        if weight < best.weight or (weight == best.weight and middle < best.middle):
            best = _Best(weight, middle, piece)
    return best
