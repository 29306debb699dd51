"""The replacement distance of each edge of a leaf, given the leaf's outside.

The edges are halved again and again. Each half takes the other into its outside, and eliminates
the vertices that it does not touch.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, inline, require_memory, unsigned, widen
from ddg.elimination.merge import FLOAT32_LIMIT
from ddg.elimination.records import Engine
from monge.tiles import Block, shifted
from separators.tree import Layout, front_size, pivot_count

_FIRST, _END, _OTHER, _OTHER_END, _DEPTH = range(5)


class Frames(NamedTuple):
    """For each depth of the halving, the outside of the current half. Slots keep their numbers."""

    cells: Floats  # per depth, a matrix
    slots: Indices  # per depth, a row: how many slots the half touches, and then those
    waiting: Indices  # rows: the ranges of edges of a half and of the other, and its depth
    marks: Indices  # per slot: the last half that touches it


def new_frames(layout: Layout, pieces: range) -> Frames:
    """Allocate frames that serve any leaf among `pieces`."""
    leaves = pieces.start + np.flatnonzero(layout.tree.left[pieces.start : pieces.stop] == NONE)
    size = int(front_size(layout.fronts, leaves).max(initial=0))
    depth = (size * size).bit_length() + 2
    require_memory(8 * depth * size * size, "the external graphs")
    slots, waiting = np.empty((depth, size + 1), np.int32), np.empty((depth + 1, 5), np.int32)
    return Frames(np.empty(depth * size * size), slots, waiting, np.empty(size, np.int32))


@inline
def bypass_leaf(engine: Engine, leaf: int, outside: Block, frames: Frames, out: Floats) -> bool:
    """Fill `out` for the leaf's darts; returns False if its float32 `outside` may be rounded."""
    size, slots, waiting = front_size(engine.fronts, leaf), engine.fronts.dart_slots, frames.waiting
    largest = _start(outside, size, pivot_count(engine.fronts, leaf), frames)
    first, end = widen(engine.tree.first_edge[leaf]), widen(engine.tree.end_edge[leaf])
    count, halves = _push(waiting, 0, (first, end), (end, end), 1) if first < end else 0, 0
    while count > 0:
        count, halves = count - 1, halves + 1
        first, end = widen(waiting[count, _FIRST]), widen(waiting[count, _END])
        depth = widen(waiting[count, _DEPTH])
        for dart in range(2 * first, 2 * end):
            frames.marks[unsigned(slots[dart])] = halves
        _inherit(frames, depth, size, halves)
        cells = frames.cells[depth * size * size :]
        for dart in range(2 * waiting[count, _OTHER], 2 * waiting[count, _OTHER_END]):
            cell = unsigned(slots[dart] * size + slots[dart ^ 1])
            cells[cell] = min(cells[cell], engine.dart_weights[dart])
        _eliminate(cells, size, frames.slots[depth], frames.slots[depth - 1, 0])
        if end - first == 1:
            for dart in range(2 * first, 2 * end):
                out[dart] = cells[slots[dart] * size + slots[dart ^ 1]]
        else:
            middle = (first + end) // 2
            count = _push(waiting, count, (first, middle), (middle, end), depth + 1)
            count = _push(waiting, count, (middle, end), (first, middle), depth + 1)
    return not engine.is_float32 or largest < FLOAT32_LIMIT


@inline
def _start(outside: Block, size: int, pivots: int, frames: Frames) -> float:
    """Fill the first frame; returns its greatest finite magnitude."""
    largest, frames.slots[0, 0] = 0.0, size
    for cell in range(size * size):
        frames.cells[cell] = np.inf
    for row in range(size):
        frames.slots[0, row + 1], frames.marks[row] = row, 0
        for column in range(pivots, size if row >= pivots else 0):
            entry = outside.values[shifted(outside, row - pivots, column - pivots).start]
            frames.cells[unsigned(row * size + column)] = entry
            largest = max(largest, abs(entry) if entry < np.inf else 0.0)
    return largest


@inline
def _push(
    waiting: Indices, count: int, half: tuple[int, int], other: tuple[int, int], depth: int
) -> int:
    waiting[count, _FIRST], waiting[count, _END] = half
    waiting[count, _OTHER], waiting[count, _OTHER_END] = other
    waiting[count, _DEPTH] = depth
    return count + 1


@inline
def _inherit(frames: Frames, depth: int, size: int, mark: int) -> None:
    """Copy the frame above, with the slots that have this `mark` listed first."""
    above, own = frames.slots[depth - 1], frames.slots[depth]
    count, kept, last = widen(above[0]), 0, widen(above[0])
    source, cells = frames.cells[(depth - 1) * size * size :], frames.cells[depth * size * size :]
    for place in range(1, count + 1):
        slot = above[place]
        is_kept = frames.marks[unsigned(slot)] == mark
        own[unsigned(kept + 1 if is_kept else last)] = slot
        kept, last = kept + is_kept, last - (not is_kept)
        for other in range(1, count + 1):
            cell = unsigned(slot * size + above[unsigned(other)])
            cells[cell] = source[cell]
    own[0] = kept


@inline
def _eliminate(cells: Floats, size: int, slots: Indices, count: int) -> None:
    """Take out the last of `count` slots, until `slots[0]` are left."""
    for last in range(count, slots[0], -1):
        pivot = widen(slots[unsigned(last)])
        for place in range(1, last):
            row = slots[unsigned(place)] * size
            term = cells[unsigned(row + pivot)]
            for other in range(1, last if term < np.inf else 0):
                column = slots[unsigned(other)]
                total = term + cells[unsigned(pivot * size + column)]
                cells[unsigned(row + column)] = min(cells[unsigned(row + column)], total)
