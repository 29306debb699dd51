"""Turning shortcuts back into arcs.

No middle vertices are stored, which would slow the (min,+) kernel by half. A shortcut's middle is
found again by repeating the sums that made it.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, helper, inline, kernel, widen
from _planarsp.search.weights import Weights, two_sum
from ddg.elimination.plan import entries_before
from ddg.elimination.records import Engine
from separators.tree import front_size, owner_of, pivot_count, slot_of

_MOST_PENDING_PIECES = 512  # twice the most depth of a tree


class _Best(NamedTuple):
    """The best path found so far between two ranks: one dart, or two shortcuts."""

    weight: float
    middle: int  # a rank, or NONE for a dart
    where: int  # the piece in which the middle is a pivot, or the dart


class _Walk(NamedTuple):
    """A simple path of arcs, and the shortcuts that are still to follow it."""

    arcs: Indices
    places: Indices  # per rank: one more than the arcs before it on the path, or 0
    ranks: Indices  # per arc of the path: its head
    pending: Indices  # rows (head, piece), the next on top; a tail is the end of the path
    pieces: Indices  # a stack for searching the tree


def unpack_negative_cycles(
    engine: Engine, dart_arcs: Indices, weights: Weights, ranks: list[int], job: Job
) -> list[Indices]:
    """The arcs of a simple negative cycle for the negative diagonal entry of each of `ranks`."""
    walk = _new_walk(max(ranks, default=0) + 2)

    def unpack(rank: int) -> Indices:
        walk.pending[0] = rank, owner_of(engine.fronts, rank)
        start, stop = _follow(engine, dart_arcs, weights.values, weights.slack / 2, walk, rank, 1)
        assert start < stop, "a negative closed walk holds a negative simple cycle"
        walk.places[walk.ranks[:stop]] = walk.places[rank] = 0
        return walk.arcs[start:stop].copy()

    return [job.call(unpack, rank) for rank in ranks]


def unpack_chain(
    engine: Engine, dart_arcs: Indices, weights: Weights, source: int, hops: Indices
) -> Indices:
    """The arcs of a simple path along shortcuts, which are rows (head, piece) from `source` on.

    In place of a piece, ~arc stands for that arc itself.
    """
    walk = _new_walk(int(hops[:, 0].max(initial=source)) + 2 + len(hops))
    walk.pending[: len(hops)] = hops[::-1]
    stop = _follow(engine, dart_arcs, weights.values, np.inf, walk, source, len(hops))[1]
    return walk.arcs[:stop].copy()


def _new_walk(count: int) -> _Walk:
    """Only the pages that a walk touches cost anything."""
    arcs, ranks, pieces = (
        np.empty(size, np.int32) for size in (count, count, _MOST_PENDING_PIECES)
    )
    return _Walk(arcs, np.zeros(count, np.int32), ranks, np.empty((count, 2), np.int32), pieces)


@kernel
def _follow(
    engine: Engine,
    dart_arcs: Indices,
    values: Floats,
    margin: float,
    walk: _Walk,
    tail: int,
    waiting: int,
) -> tuple[int, int]:
    """Follow the pending shortcuts; returns a range of `walk.arcs`: a negative cycle, or the path.

    Rounding can let the walk meet itself. Each loop that it closes is kept if it is negative by
    the `margin`, and otherwise dropped. A closed walk that is negative by nearly all of the slack
    has a loop that is so by half of it.
    """
    walk.places[tail], length = 1, 0
    while waiting > 0:
        head, piece = widen(walk.pending[waiting - 1, 0]), widen(walk.pending[waiting - 1, 1])
        best = (
            _Best(0.0, NONE, NONE)
            if piece < 0
            else _best_path(engine, tail, head, piece, walk.pieces)
        )
        if best.middle != NONE:
            walk.pending[waiting - 1, 1] = best.where
            walk.pending[waiting, 0], walk.pending[waiting, 1] = best.middle, best.where
            waiting += 1
            continue
        walk.arcs[length], walk.ranks[length] = ~piece if piece < 0 else dart_arcs[best.where], head
        tail, length, waiting = head, length + 1, waiting - 1
        if walk.places[head]:
            start = widen(walk.places[head] - 1)
            if _is_negative(walk.arcs[start:length], values, margin):
                return start, length
            for place in range(start, length):
                walk.places[walk.ranks[place]] = 0
            length = start
        walk.places[head] = length + 1
    return 0, length


@helper
def _is_negative(arcs: Indices, values: Floats, margin: float) -> bool:
    total = error = size = 0.0
    for arc in arcs:
        total, lost = two_sum(total, values[arc])
        error, size = error + lost, size + abs(values[arc])
    return total + error < -margin * size


@helper
def _best_path(engine: Engine, tail: int, head: int, top: int, pieces: Indices) -> _Best:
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
        weight = np.float64(shortcuts.inward[run + start - pivot - 1])
        weight += shortcuts.outward[run + end - pivot - 1]
        middle = fronts.first_pivot[piece] + pivot
        if weight < best.weight or (weight == best.weight and middle < best.middle):
            best = _Best(weight, middle, piece)
    return best
