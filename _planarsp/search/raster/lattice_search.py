"""Shortest paths on a lattice without negative steps, by a ring of buckets before a heap.

A bucket is about as wide as a light step, so its cells seldom improve one another, and are scanned
as one batch (Dial). What lands in the current bucket, or beyond the ring, goes to the heap
and leaves it in exact order. So a cell is scanned at most twice, in O(m log n) time on any weights.

A search costs about as much as one lane of a sweep, so a layer of distances needs no decomposition.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Indices,
    Job,
    Records,
    inline,
    kernel,
    prefetch,
    push,
    remove_least,
    require_memory,
    unsigned,
    unsigned_long,
    widen,
)
from _planarsp.search.raster.lattice import Lattice, wrap_offset
from _planarsp.search.raster.relaxations import (
    SLOTS,
    Relaxations,
    list_relaxations,
    new_relaxations,
)

_RING = 4096
_PAGE = 32  # entries of one bucket that lie together; a linked list would wait for each in turn
_LAST_BUCKET = 2.0**62
_SAMPLE = 2048
_LOOKAHEAD = 4
_CELLS_AT_ONCE = 64  # whose relaxations are listed before any is applied
_FIRST_SCANS, _MOST_SCANS = 1 << 10, 1 << 18  # in one call of the kernel
_ENTRY = np.dtype([("distance", np.float64), ("cell", np.int32)])
_COUNTS = np.dtype(
    [
        ("bucket", np.int64),  # the current one, counted from the distance 0
        ("in_heap", np.int64),
        ("in_ring", np.int64),  # pages
        ("scans", np.int64),
    ]
)


class _Queue(NamedTuple):
    scale: float  # buckets for each unit of distance; a power of two
    ring: Indices  # per bucket: the end of the entries on its last page, or 0
    entries: Records
    earlier: Indices  # per page: the end of its bucket's page before, or 0
    unused: Indices  # pages, from the place `in_ring` on
    heap: Heap
    counts: Records  # of one record
    batch: Indices
    relaxed: Relaxations


class _Labels(NamedTuple):
    distances: Floats  # per cell index
    tags: Indices  # per cell index: its parent, or NONE; empty if they are not kept
    inherits: bool  # whether a cell takes its parent's tag instead


class LatticeSearch:
    """The workspace for one search after another. An interrupted one must be dropped."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice, count = lattice, len(lattice.costs)
        require_memory(40 * count, "a search on the raster")
        heap = Heap(np.empty(count + 1), np.empty(count + 1, np.int32), np.full(count, NONE, "i4"))
        pages = count // (8 * _PAGE) + min(count, _RING)
        self._queue = _Queue(
            1 / _bucket_width(lattice),
            np.zeros(_RING, np.int32),
            np.empty(pages * _PAGE, _ENTRY),
            np.empty(pages, np.int32),
            np.arange(pages, dtype=np.int32),
            heap,
            np.zeros(1, _COUNTS),
            np.empty(pages * _PAGE, np.int32),
            new_relaxations(_CELLS_AT_ONCE),
        )
        self._labels = _Labels(np.empty(count), np.empty(0, np.int32), False)

    @property
    def scans(self) -> int:
        """The number of cells that the latest search scanned."""
        return int(self._queue.counts["scans"][0])

    def layer(self, cells: Indices, cutoff: float, is_reversed: bool, job: Job) -> Floats:
        """The distance of each cell from the nearest of `cells`, or to it; inf above `cutoff`."""
        lattice = self._lattice.turned() if is_reversed else self._lattice
        self._search(lattice, cells, self._labels, lambda: cutoff, job)
        found: Any = lattice.inner(self._labels.distances)
        return found.copy() if cutoff == np.inf else np.where(found <= cutoff, found, np.inf)

    def distances_to(self, cells: Indices, targets: Indices, job: Job) -> Floats:
        distances, goals = self._labels.distances, self._lattice.indices(targets)
        self._search(self._lattice, cells, self._labels, lambda: distances[goals].max(), job)
        return distances[goals]

    def owners(self, cells: Indices, marks: Indices, cutoff: float, job: Job) -> Indices:
        """For each cell, the mark of the nearest of some distinct `cells`, or NONE."""
        labels = self._with_tags(inherits=True)
        labels.tags[self._lattice.indices(cells)] = marks
        self._search(self._lattice, cells, labels, lambda: cutoff, job)
        owners: Any = np.where(labels.distances <= cutoff, labels.tags, NONE)
        return self._lattice.inner(owners).astype(np.int32)

    def path(self, cells: Indices, targets: Indices, job: Job) -> tuple[Indices, float] | None:
        """The cells of a shortest path from any of `cells` to any of `targets`, and its weight."""
        labels, goals = self._with_tags(inherits=False), self._lattice.indices(targets)
        self._search(self._lattice, cells, labels, lambda: labels.distances[goals].min(), job)
        indices = [int(goals[labels.distances[goals].argmin()])]
        if (weight := float(labels.distances[indices[0]])) == np.inf:
            return None
        while (parent := labels.tags.item(indices[-1])) != NONE:
            indices.append(parent)
        return self._lattice.cells(np.array(indices[::-1], np.int32)), weight

    def _with_tags(self, *, inherits: bool) -> _Labels:
        distances = self._labels.distances
        return _Labels(distances, np.full(len(distances), NONE, np.int32), inherits)

    def _search(
        self, lattice: Lattice, cells: Indices, labels: _Labels, level: Callable[[], Any], job: Job
    ) -> None:
        """Settle every cell up to the `level`, which may fall as the search goes on."""
        labels.distances.fill(np.inf)
        _begin(self._queue, labels, lattice.indices(cells))
        allowance = _FIRST_SCANS
        while not _settle(lattice, self._queue, labels, float(level()), allowance):
            allowance = min(allowance + allowance // 4, _MOST_SCANS)
            job.report("searching", min(self.scans / len(labels.distances), 1.0))
            if job.is_over:
                return


def _bucket_width(lattice: Lattice) -> float:
    """Choose a width below most steps, if the ring then spans most. Any gives right results."""
    weights = lattice.table if len(lattice.table) else lattice.costs
    sample = weights[np.random.default_rng(0).integers(0, len(weights), _SAMPLE)]
    if not len(sample := np.sort(sample[(sample > 0) & (sample < np.inf)])):
        return 1.0
    light, heavy = (float(sample[len(sample) * tenths // 10]) for tenths in (1, 9))
    length = 1.0 if len(lattice.table) else 2 * float(np.median(lattice.shares, axis=0)[:4].min())
    width = max(light, heavy * 32 / _RING) * length
    return 2.0 ** math.floor(math.log2(min(max(width, 1e-300), 1e300)))


@kernel
def _begin(queue: _Queue, labels: _Labels, indices: Indices) -> None:
    """Forget the last search, and start one from `indices`."""
    counts = queue.counts[0]
    for index in queue.heap.items[: counts.in_heap]:
        queue.heap.places[index] = NONE
    for bucket in range(_RING if counts.in_ring else 0):
        _empty_bucket(queue, labels.distances, bucket)
    counts.bucket, counts.in_heap, counts.scans = -1, 0, 0
    for index in indices:
        if labels.distances[index] > 0:
            labels.distances[index] = 0.0
            _enqueue(queue, widen(index), 0.0)


@kernel
def _settle(lattice: Lattice, queue: _Queue, labels: _Labels, level: float, allowance: int) -> bool:
    """Scan cells for a while; returns whether all up to `level` are settled."""
    counts = queue.counts[0]
    limit = counts.scans + allowance
    while counts.scans < limit:
        if counts.in_ring + counts.in_heap == 0 or counts.bucket > level * queue.scale:
            return True
        size = _take_batch(queue, labels.distances)
        counts.scans += size
        for first in range(0, size, _CELLS_AT_ONCE):
            _scan(lattice, queue, labels, first, min(first + _CELLS_AT_ONCE, size))
    return False


@inline
def _scan(lattice: Lattice, queue: _Queue, labels: _Labels, first: int, end: int) -> None:
    """Relax the steps from a part of the batch."""
    distances, relaxed, count = labels.distances, queue.relaxed, 0
    if not len(lattice.table):
        _prefetch_neighbours(lattice, distances, queue.batch, first, end)
    for place in range(first, end):
        if len(lattice.table):
            coming = queue.batch[unsigned_long(min(place + _LOOKAHEAD, end - 1))]
            prefetch(lattice.table, coming * len(lattice.offsets))
        index = widen(queue.batch[unsigned_long(place)])
        count = list_relaxations(lattice, distances, index, relaxed, (place - first) * SLOTS, count)
    for place in range(count):
        slot = widen(unsigned(relaxed.slots[unsigned_long(place)]))
        tail = widen(queue.batch[unsigned_long(first + slot // SLOTS)])
        head, arrival = tail + lattice.offsets[slot % SLOTS], relaxed.arrivals[slot]
        if lattice.wraps:
            head += wrap_offset(lattice, head)
        if arrival < distances[unsigned_long(head)]:
            distances[unsigned_long(head)] = arrival
            if len(labels.tags):
                labels.tags[head] = labels.tags[tail] if labels.inherits else tail
            _enqueue(queue, head, arrival)


@inline
def _prefetch_neighbours(
    lattice: Lattice, distances: Floats, indices: Indices, first: int, end: int
) -> None:
    """Prefetch the neighbours of some cells, since a search's front outgrows the cache."""
    for place in range(first, end):
        index = widen(indices[unsigned_long(place)])
        for middle in (index - lattice.stride, index, index + lattice.stride):
            prefetch(lattice.costs, middle)
            prefetch(distances, middle)


@inline
def _bucket_of(queue: _Queue, distance: float) -> int:
    return int(min(distance * queue.scale, _LAST_BUCKET))


@inline
def _enqueue(queue: _Queue, index: int, distance: float) -> None:
    counts, bucket = queue.counts[0], _bucket_of(queue, distance)
    if not 0 < bucket - counts.bucket < _RING or counts.in_ring == len(queue.unused):
        counts.in_heap = push(queue.heap, counts.in_heap, distance, index)
        return
    place = unsigned_long(bucket & (_RING - 1))
    end = widen(queue.ring[place])
    if end & (_PAGE - 1) == 0:
        page = widen(queue.unused[unsigned_long(counts.in_ring)])
        queue.earlier[unsigned_long(page)], end = end, page * _PAGE
        counts.in_ring += 1
    entry = queue.entries[unsigned_long(end)]
    entry.distance, entry.cell, queue.ring[place] = distance, index, end + 1


@inline
def _take_batch(queue: _Queue, distances: Floats) -> int:
    """The heap's least cell if its bucket has come, or else the next bucket; returns the size."""
    counts, heap = queue.counts[0], queue.heap
    due = _bucket_of(queue, heap.keys[0] if counts.in_heap else np.inf)
    if counts.in_heap and (due <= counts.bucket or not counts.in_ring):
        counts.bucket, queue.batch[0] = max(due, counts.bucket), heap.items[0]
        is_current = heap.keys[0] == distances[heap.items[0]]
        counts.in_heap = remove_least(heap, counts.in_heap)
        return int(is_current)
    bucket = counts.bucket + 1
    while bucket < due and queue.ring[unsigned_long(bucket & (_RING - 1))] == 0:
        bucket += 1
    counts.bucket = bucket
    return _empty_bucket(queue, distances, bucket)


@inline
def _empty_bucket(queue: _Queue, distances: Floats, bucket: int) -> int:
    """Move a bucket into the batch, but for cells that a shorter path has since reached."""
    place, size, counts = unsigned_long(bucket & (_RING - 1)), 0, queue.counts[0]
    end, queue.ring[place] = widen(queue.ring[place]), 0
    while end:
        page = (end - 1) // _PAGE
        for slot in range(page * _PAGE, end):
            entry = queue.entries[unsigned_long(slot)]
            queue.batch[unsigned_long(size)] = entry.cell
            size += entry.distance == distances[unsigned(entry.cell)]
        counts.in_ring -= 1
        queue.unused[unsigned_long(counts.in_ring)] = page
        end = widen(queue.earlier[unsigned_long(page)])
    return size
