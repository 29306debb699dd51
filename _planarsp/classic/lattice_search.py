"""Shortest paths on a lattice without negative steps, by a ring of buckets before a heap.

A bucket is about as wide as a light step, so its cells seldom improve one another, and are scanned
as one batch (Dial; Dinitz). What lands in the current bucket, or beyond the ring, goes to the heap
and leaves it in exact order. So a cell is scanned at most twice, in O(m log n) time on any weights.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from _planarsp import (
    NONE,
    Floats,
    Heap,
    Indices,
    Job,
    Records,
    inline,
    kernel,
    offer,
    prefetch,
    remove_least,
    require_memory,
    trailing_zeros,
    unsigned,
    unsigned_long,
    widen,
)
from _planarsp.classic.lattice import FIRST_KNIGHT, Lattice, knight_sum, plain_sum, table_weight

_RING = 1024
_LAST_BUCKET = 2.0**62
_SAMPLE = 2048
_LOOKAHEAD = 4
_FIRST_SCANS, _MOST_SCANS = 1 << 10, 1 << 18  # in one call of the kernel
_ENTRY = np.dtype([("distance", np.float64), ("spot", np.int32), ("next", np.int32)])
_COUNTS = np.dtype(
    [
        ("bucket", np.int64),  # the current one, counted from the distance 0
        ("in_heap", np.int64),
        ("in_ring", np.int64),
        ("free", np.int64),  # the first of a list of entries, or NONE
        ("used", np.int64),  # entries that were ever taken
        ("scans", np.int64),
    ]
)


class _Queue(NamedTuple):
    scale: float  # buckets for each unit of distance; a power of two
    ring: Indices  # per bucket: its first entry, or NONE
    entries: Records
    heap: Heap
    counts: Records  # of one record
    batch: Indices
    arrivals: Floats  # per direction, from the cell that is being scanned


class _Labels(NamedTuple):
    distances: Floats  # per spot
    trails: Indices  # per spot: its parent, or NONE; empty if they are not kept
    inherits: bool  # whether a spot takes its parent's trail instead


class LatticeSearch:
    """Room for one search after another. One that is interrupted must be dropped."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice, count = lattice, len(lattice.costs)
        require_memory(40 * count, "a search on the raster")
        heap = Heap(np.empty(count + 1), np.empty(count + 1, np.int32), np.full(count, NONE, "i4"))
        room = count // 8 + _RING
        self._queue = _Queue(
            1 / _bucket_width(lattice),
            np.empty(_RING, np.int32),
            np.empty(room, _ENTRY),
            heap,
            np.zeros(1, _COUNTS),
            np.empty(room, np.int32),
            np.empty(len(lattice.offsets)),
        )
        self._labels = _Labels(np.empty(count), np.empty(0, np.int32), False)

    @property
    def scans(self) -> int:
        """Of cells, in the latest search."""
        return int(self._queue.counts["scans"][0])

    def layer(self, cells: Indices, cutoff: float, is_reversed: bool, job: Job) -> Floats:
        """The distance of each cell from the nearest of `cells`, or to it; inf above `cutoff`."""
        lattice = self._lattice.turned() if is_reversed else self._lattice
        self._search(lattice, cells, self._labels, lambda: cutoff, job)
        found: Any = lattice.inner(self._labels.distances)
        return found.copy() if cutoff == np.inf else np.where(found <= cutoff, found, np.inf)

    def distances_to(self, cells: Indices, targets: Indices, job: Job) -> Floats:
        distances, goals = self._labels.distances, self._lattice.spots(targets)
        self._search(self._lattice, cells, self._labels, lambda: distances[goals].max(), job)
        return distances[goals]

    def owners(self, cells: Indices, marks: Indices, cutoff: float, job: Job) -> Indices:
        """For each cell, the mark of the nearest of some distinct `cells`, or NONE."""
        labels = self._with_trails(inherits=True)
        labels.trails[self._lattice.spots(cells)] = marks
        self._search(self._lattice, cells, labels, lambda: cutoff, job)
        owners: Any = np.where(labels.distances <= cutoff, labels.trails, NONE)
        return self._lattice.inner(owners).astype(np.int32)

    def path(self, cells: Indices, targets: Indices, job: Job) -> tuple[Indices, float] | None:
        """The cells of a shortest path from any of `cells` to any of `targets`, and its weight."""
        labels, goals = self._with_trails(inherits=False), self._lattice.spots(targets)
        self._search(self._lattice, cells, labels, lambda: labels.distances[goals].min(), job)
        spots = [int(goals[labels.distances[goals].argmin()])]
        if (weight := float(labels.distances[spots[0]])) == np.inf:
            return None
        while (parent := labels.trails.item(spots[-1])) != NONE:
            spots.append(parent)
        return self._lattice.cells(np.array(spots[::-1], np.int32)), weight

    def _with_trails(self, *, inherits: bool) -> _Labels:
        distances = self._labels.distances
        return _Labels(distances, np.full(len(distances), NONE, np.int32), inherits)

    def _search(
        self, lattice: Lattice, cells: Indices, labels: _Labels, level: Callable[[], Any], job: Job
    ) -> None:
        """Settle every cell up to the `level`, which may fall as the search goes on."""
        labels.distances.fill(np.inf)
        _begin(self._queue, labels, lattice.spots(cells))
        allowance = _FIRST_SCANS
        while not _settle(lattice, self._queue, labels, float(level()), allowance):
            allowance = min(allowance + allowance // 4, _MOST_SCANS)
            job.report("searching", min(self.scans / len(labels.distances), 1.0))
            if job.is_over:
                return


def _bucket_width(lattice: Lattice) -> float:
    """Below most steps, if the ring then spans most steps too. Any width gives right results."""
    weights = lattice.table if len(lattice.table) else lattice.costs
    sample = weights[np.random.default_rng(0).integers(0, len(weights), _SAMPLE)]
    if not len(sample := np.sort(sample[(sample > 0) & (sample < np.inf)])):
        return 1.0
    light, heavy = (float(sample[len(sample) * tenths // 10]) for tenths in (1, 9))
    length = 1.0 if len(lattice.table) else 2 * float(np.median(lattice.shares, axis=0)[:4].min())
    width = max(light, heavy * 8 / _RING) * length
    return 2.0 ** math.floor(math.log2(min(max(width, 1e-300), 1e300)))


@kernel
def _begin(queue: _Queue, labels: _Labels, spots: Indices) -> None:
    """Forget the last search, and start one from `spots`."""
    counts = queue.counts[0]
    for spot in queue.heap.items[: counts.in_heap]:
        queue.heap.places[spot] = NONE
    for bucket in range(_RING):
        queue.ring[bucket] = NONE
    counts.bucket, counts.free = -1, NONE
    counts.in_heap = counts.in_ring = counts.used = counts.scans = 0
    for spot in spots:
        if labels.distances[spot] > 0:
            labels.distances[spot] = 0.0
            _enqueue(queue, widen(spot), 0.0)


@kernel
def _settle(lattice: Lattice, queue: _Queue, labels: _Labels, level: float, allowance: int) -> bool:
    """Scan cells for a while; returns whether all up to `level` are settled."""
    counts, distances, per_stride = queue.counts[0], labels.distances, 1 / lattice.stride
    limit = counts.scans + allowance
    while counts.scans < limit:
        if counts.in_ring + counts.in_heap == 0 or counts.bucket > level * queue.scale:
            return True
        size = _take_batch(queue, distances)
        counts.scans += size
        for place in range(size):
            coming = queue.batch[unsigned_long(min(place + _LOOKAHEAD, size - 1))]
            for near in (coming - lattice.stride, coming + lattice.stride, widen(coming)):
                prefetch(distances, near)
                prefetch(lattice.costs, near)
            prefetch(lattice.table, coming * len(lattice.offsets) * (len(lattice.table) > 0))
            spot = widen(queue.batch[unsigned_long(place)])
            better = _scan(lattice, distances, spot, int((spot + 0.5) * per_stride), queue.arrivals)
            while better:
                direction, better = unsigned(trailing_zeros(better)), better & (better - 1)
                head = spot + lattice.offsets[direction]
                distances[unsigned_long(head)] = queue.arrivals[direction]
                if len(labels.trails):
                    labels.trails[head] = labels.trails[spot] if labels.inherits else spot
                _enqueue(queue, head, queue.arrivals[direction])
    return False


@inline
def _scan(lattice: Lattice, distances: Floats, spot: int, row: int, arrivals: Floats) -> int:
    """As bits, the directions in which a step is better than what is known. It takes no branch."""
    count, own, better = len(lattice.offsets), distances[unsigned_long(spot)], 0
    shares = lattice.shares[unsigned_long(row)]
    if len(lattice.table):
        for way in range(count):
            arrivals[way] = own + table_weight(lattice, spot, way)
            better |= _is_better(lattice, distances, spot, way, arrivals[way]) << way
        return better
    for way in range(FIRST_KNIGHT):  # loops of a fixed length are unrolled
        if way < count:
            arrivals[way] = own + plain_sum(lattice, lattice.costs, spot, way) * shares[way]
            better |= _is_better(lattice, distances, spot, way, arrivals[way]) << way
    if count > FIRST_KNIGHT:
        for way in range(FIRST_KNIGHT, 2 * FIRST_KNIGHT):
            arrivals[way] = own + knight_sum(lattice, lattice.costs, spot, way) * shares[way]
            better |= _is_better(lattice, distances, spot, way, arrivals[way]) << way
    return better


@inline
def _is_better(lattice: Lattice, distances: Floats, spot: int, way: int, arrival: float) -> int:
    return widen(arrival < distances[unsigned_long(spot + lattice.offsets[way])])


@inline
def _bucket_of(queue: _Queue, distance: float) -> int:
    return int(min(distance * queue.scale, _LAST_BUCKET))


@inline
def _enqueue(queue: _Queue, spot: int, distance: float) -> None:
    counts, bucket = queue.counts[0], _bucket_of(queue, distance)
    if not 0 < bucket - counts.bucket < _RING or counts.in_ring == len(queue.entries):
        counts.in_heap = offer(queue.heap, counts.in_heap, distance, spot)
        return
    index = counts.used if counts.free == NONE else counts.free
    entry, first = queue.entries[unsigned_long(index)], unsigned_long(bucket & (_RING - 1))
    if counts.free == NONE:
        counts.used += 1
    else:
        counts.free = entry.next
    entry.distance, entry.spot, entry.next = distance, spot, queue.ring[first]
    queue.ring[first] = index
    counts.in_ring += 1


@inline
def _take_batch(queue: _Queue, distances: Floats) -> int:
    """The heap's least cell if its bucket has come, or else the next bucket; returns their number.

    An entry is left out if its cell has since been reached in a better way.
    """
    counts, heap = queue.counts[0], queue.heap
    due = _bucket_of(queue, heap.keys[0] if counts.in_heap else np.inf)
    if counts.in_heap and (due <= counts.bucket or not counts.in_ring):
        counts.bucket, queue.batch[0] = max(due, counts.bucket), heap.items[0]
        is_current = heap.keys[0] == distances[heap.items[0]]
        counts.in_heap = remove_least(heap, counts.in_heap)
        return int(is_current)
    bucket, size = counts.bucket + 1, 0
    while bucket < due and queue.ring[unsigned_long(bucket & (_RING - 1))] == NONE:
        bucket += 1
    counts.bucket, first = bucket, unsigned_long(bucket & (_RING - 1))
    index, queue.ring[first] = widen(queue.ring[first]), NONE
    while index != NONE:
        entry = queue.entries[unsigned_long(index)]
        queue.batch[unsigned_long(size)] = entry.spot
        size += entry.distance == distances[unsigned(entry.spot)]
        following, entry.next = widen(entry.next), counts.free
        counts.free, index = index, following
        counts.in_ring -= 1
    return size
