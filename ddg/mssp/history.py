"""Every tree on the way round the face, in O(n log f) space for a face of f corners.

The times are halved again and again. Within a range of them most nodes keep their parents, and
such a node jumps, by a fixed distance, to its first ancestor that does not. Only those others are
*items* of the range. A query takes one jump for each halving, and ends at the source.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Job,
    group_by,
    inline,
    kernel,
    require_memory,
    widen,
)
from ddg.mssp.pivots import Changes

_WAITING = -2


class _Level(NamedTuple):
    """Ranges of one length. A span is a stretch of time in which an item keeps its parent."""

    first_item: Indices  # per range, and one more
    first_span: Indices  # per item, and one more
    starts: Indices  # per span: its first time
    parents: Indices  # per span: an item of the same range; NONE for the source
    distances: Floats  # per span: from that parent


class _Jumps(NamedTuple):
    """Each item has two jumps, one into each half of its range."""

    items: Indices  # of the next level
    distances: Floats


class History:
    """`tails` and `weights` are per dart; a weight is `inf` if the dart has no open arc."""

    def __init__(
        self, changes: Changes, tails: Indices, weights: Floats, node_count: int, job: Job
    ) -> None:
        self._first, order = group_by(changes.nodes, node_count, job)
        self._times, self._darts, self._tails = changes.times[order], changes.darts[order], tails
        self._corner_count = int(changes.times[-1]) + 1
        level = self._top_level(weights, int(changes.nodes[node_count]))
        self._jumps: list[_Jumps] = []
        most = len(order) - node_count + self._corner_count
        depth = (self._corner_count - 1).bit_length()
        require_memory((72 + 24 * depth) * most + 24 * node_count, "the trees round the face")
        spare = [_empty_level(self._corner_count, most) for _ in range(2)]
        stack, ranges = np.empty(max(most, node_count), np.int32), 1
        for halving in range(depth):
            job.report("indexing", halving / depth)
            count, half = 2 * int(level.first_item[ranges]), 1 << depth - halving - 1
            jumps = _Jumps(np.full(count, _WAITING, np.int32), np.empty(count))
            below = spare[halving & 1]
            ranges = job.call(_halve, level, half, self._corner_count, jumps, below, stack)
            self._jumps.append(jumps)
            level = below

    def distances(self, times: Indices, nodes: Indices) -> Floats:
        items, totals = nodes.astype(np.int64), np.zeros(len(nodes))
        for place, jumps in zip(range(len(self._jumps))[::-1], self._jumps, strict=True):
            taken = 2 * items + (times >> place & 1)
            totals += jumps.distances[taken]
            items[:] = jumps.items[taken]
        return totals

    def parent_darts(self, time: int) -> Indices:
        """The parent dart of every node at one time."""
        begun = np.add.reduceat(self._times <= time, self._first[:-1], dtype=np.int32)
        return self._darts[self._first[:-1] + begun - 1]

    def darts_to(self, time: int, node: int) -> list[int]:
        darts = []
        while (dart := self._darts[_span_at(self._first, self._times, node, time)]) != NONE:
            darts.append(int(dart))
            node = int(self._tails[dart])
        return darts[::-1]

    def _top_level(self, weights: Floats, source: int) -> _Level:
        """A node of another component hangs from the first source, at an infinite distance."""
        has_dart, count = self._darts != NONE, len(self._first) - 1
        parents = np.where(has_dart, self._tails[self._darts], NONE)
        distances = np.where(has_dart, weights[self._darts], np.inf)
        alone = self._first[:-1][np.diff(self._first) == 1]
        parents[alone[~has_dart[alone]]] = source
        return _Level(np.array([0, count], np.int32), self._first, self._times, parents, distances)


def _empty_level(ranges: int, items: int) -> _Level:
    first_item, first_span = np.zeros(ranges + 1, np.int32), np.zeros(items + 1, np.int32)
    starts, parents = np.empty((2, 2 * items), np.int32)
    return _Level(first_item, first_span, starts, parents, np.empty(2 * items))


@inline
def _span_at(first_span: Indices, starts: Indices, item: int, time: int) -> int:
    low, high = widen(first_span[item]), widen(first_span[item + 1])
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if starts[middle] <= time else (low, middle)
    return low


@kernel
def _halve(level: _Level, half: int, end: int, jumps: _Jumps, below: _Level, stack: Indices) -> int:
    """Returns the number of ranges `below`, each of `half` times."""
    ranges = -(-end // half)
    for part in range(ranges):
        items = range(widen(level.first_item[part >> 1]), widen(level.first_item[(part >> 1) + 1]))
        side, start, first = part & 1, part * half, widen(below.first_item[part])
        count = first
        for item in items:
            count += _keep(level, item, start, start + half, below, count, jumps, side)
        below.first_item[part + 1] = count
        for item in items:
            _jump(level, item, start, jumps, side, stack)
        for span in range(below.first_span[first], below.first_span[count]):
            if below.parents[span] != NONE:
                jump = 2 * below.parents[span] + side
                below.parents[span] = jumps.items[jump]
                below.distances[span] += jumps.distances[jump]
    return ranges


@inline
def _keep(
    level: _Level,
    item: int,
    start: int,
    stop: int,
    below: _Level,
    number: int,
    jumps: _Jumps,
    side: int,
) -> bool:
    """Copy an item to the level below, unless it has one parent from `start` to `stop`."""
    first = last = _span_at(level.first_span, level.starts, item, start)
    while last + 1 < level.first_span[item + 1] and level.starts[last + 1] < stop:
        last += 1
    if first == last and level.parents[first] != NONE:
        return False
    copy = widen(below.first_span[number])
    for span in range(first, last + 1):
        below.starts[copy], below.parents[copy] = level.starts[span], level.parents[span]
        below.distances[copy], copy = level.distances[span], copy + 1
    below.first_span[number + 1] = copy
    jumps.items[2 * item + side], jumps.distances[2 * item + side] = number, 0.0
    return True


@inline
def _jump(level: _Level, item: int, time: int, jumps: _Jumps, side: int, stack: Indices) -> None:
    """Find the jumps of an item and of its ancestors. Each first notes its own step."""
    depth = 0
    while jumps.items[2 * item + side] == _WAITING:
        span = _span_at(level.first_span, level.starts, item, time)
        jumps.distances[2 * item + side], stack[depth] = level.distances[span], item
        item, depth = widen(level.parents[span]), depth + 1
    for place in range(depth - 1, -1, -1):
        jump, above = 2 * stack[place] + side, 2 * item + side
        jumps.items[jump], item = jumps.items[above], widen(stack[place])
        jumps.distances[jump] += jumps.distances[above]
