"""Theorems 4.4 and 5.1 and Corollary 4.6 of Chan, on a symmetric graph.

Every long path meets one of a few special vertices, and each vertex lies within L of one, its
anchor. So a distance is known up to L, and only its remainder is wanted. Eight searches of depth
4 L find that: each enters the special vertices on their levels plus a shift, modulo 8 L.
"""

import math
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Job,
    Longs,
    helper,
    kernel,
    require_memory,
    widen,
)
from _planarsp.search.unweighted.adjacency import Lists, Sides
from _planarsp.search.unweighted.almost_unweighted import Specials
from _planarsp.search.unweighted.level_records import WORDS, Notes, read_planes, to_words
from _planarsp.search.unweighted.levels import store_planes
from _planarsp.search.unweighted.tables import Table, Toured, packed_rows
from _planarsp.search.unweighted.word_parallel_bfs import Entries, all_batches, run_batches, search

_FREE, _INSIDE, _HIT = range(3)


class _Remainders(NamedTuple):
    planes: Longs  # per word of sources, vertex and bit: of the level modulo 2 L
    plane_count: int
    anchors: Indices  # per vertex: its row of `rows`
    rows: NDArray[Any]  # `packed_rows`, of each special vertex and of a stand-in
    components: Indices

    def level_between(self, source, target):  # type: ignore[no-untyped-def]
        if self.components[source] != self.components[target]:
            return NONE
        first = ((source >> 6) * len(self.anchors) + target) * self.plane_count
        remainder = read_planes(self.planes, first, self.plane_count, source)
        span = 1 << self.plane_count
        least = widen(self.rows[self.anchors[target], source]) - (span >> 1)
        return least + (remainder - least & span - 1)


def short_length(vertex_count: int) -> int:
    """The L of Theorem 4.4, as a power of two."""
    return 1 << math.ceil(2 * math.log2(math.log2(vertex_count + 2)))


def hitting_set(sides: Sides, length: int, job: Job) -> Indices:
    """The appendix: O((n / L) log n) vertices, which meet every path between ends L apart."""
    count = sides.vertex_count
    states, growth = np.full(count, _FREE, np.uint8), 2 * math.log(count + 1) / length
    job.call(_cut_balls, sides.outward, growth, states, np.empty(count, np.int32))
    return np.flatnonzero(states == _HIT).astype(np.int32)


class ShortLong:
    """Steps 1 to 3 of Theorem 4.4. If it `is_hybrid`, Theorem 3.5 first thins out the edges."""

    def __init__(self, graph: Toured, job: Job, *, is_hybrid: bool = False) -> None:
        self._graph, self._specials, count = graph, Specials(graph.sides), graph.vertex_count
        self._length, specials = short_length(count), self._specials
        if is_hybrid:
            _thin_out(specials, job)
        hits = hitting_set(specials.sides, self._length, job)
        hits = hits[~specials.is_special[hits]]
        specials.add(hits, np.zeros_like(hits), job)
        self._anchors = np.full(count, len(specials.vertices), np.int32)
        queue = np.resize(specials.vertices, count)
        job.call(_anchor, specials.sides.outward, len(specials.vertices), queue, self._anchors)

    def table(self, job: Job) -> Table:
        count, plane_count = self._graph.vertex_count, self._length.bit_length()
        shape = -(-count // 64), count, plane_count
        need = 8 * math.prod(shape) + 2 * self._specials.levels.nbytes
        require_memory(need, "a table of distances")
        planes = np.empty(shape, np.int64)

        def fill(sources: Indices) -> None:
            noted = np.zeros((count, plane_count, WORDS), np.int64)
            for shift, entries, turns in self._shifts(sources):
                notes = Notes(
                    planes=noted, offset=-shift, kinds=self._anchors, wanted=to_words(turns != NONE)
                )
                search(self._specials.sides, entries, notes)
            store_planes(noted, sources, planes)

        run_batches(fill, all_batches(count), self._graph.sides, 8 * plane_count * WORDS, job)
        rows = packed_rows(self._to_anchors(slice(None)), max(count, self._length))
        components = self._graph.components
        packed = _Remainders(planes.ravel(), plane_count, self._anchors, rows, components)
        return Table(self._graph, packed, job)

    def eccentricities(self, job: Job) -> Floats:
        """Corollary 4.6. Of the sources in one search, a vertex heeds those of the most turns."""
        graph, lock = self._graph, threading.Lock()
        greatest = np.zeros(graph.vertex_count)
        if (graph.components != graph.components[:1]).any():
            return greatest + np.inf

        def raise_greatest(sources: Indices) -> None:
            for shift, entries, turns in self._shifts(sources):
                most, lasts = turns.max(axis=1), np.full(graph.vertex_count, NONE, np.int32)
                wanted = to_words((turns == most[:, None]) & (turns != NONE))
                notes = Notes(lasts=lasts, kinds=self._anchors, wanted=wanted)
                search(self._specials.sides, entries, notes)
                found = most[self._anchors] * (8.0 * self._length) + lasts - shift
                with lock:
                    np.maximum(greatest, found, out=greatest)

        run_batches(raise_greatest, all_batches(graph.vertex_count), graph.sides, 24, job)
        return greatest[graph.places]

    def _to_anchors(self, sources: Indices | slice) -> Indices:
        """A component without a special vertex is shorter than L, and has a stand-in for one."""
        levels = self._specials.levels[:, sources]
        return np.vstack([levels, np.full(levels.shape[1], self._length - 1, np.int32)])

    def _shifts(self, sources: Indices) -> Iterator[tuple[int, Entries, Indices]]:
        """Step 4. Per anchor and lane, the turns of 8 L; or NONE if the search is not for them."""
        length, levels = self._length, np.ascontiguousarray(self._to_anchors(sources))
        for shift in range(0, 8 * length, length):
            turns, rests = np.divmod(levels + shift, 8 * length)
            rests[levels == NONE] = NONE
            turns[rests // length != 2] = NONE
            if (turns != NONE).any():
                entries = Entries(sources, shift, self._specials.vertices, rests[:-1], 4 * length)
                yield shift, entries, turns


def _thin_out(specials: Specials, job: Job) -> None:
    """Theorem 5.1: halve the edges, until n log n / log log n are left."""
    count = specials.sides.vertex_count
    bits = math.log2(count + 4)
    while (edges := len(specials.sides.outward.others) // 2) > count * bits / math.log2(bits):
        specials.add_clusters(specials.of_degree(math.ceil(edges / (2 * count))), job)


@kernel
def _cut_balls(lists: Lists, growth: float, states: NDArray[np.uint8], queue: Indices) -> None:
    """Grow a ball until its rim is a small share of it; the rim is hit, and the ball removed."""
    for centre in range(len(states)):
        if states[centre] == _FREE:
            queue[0], states[centre], rim, size = centre, _INSIDE, 0, 1
            while size - rim > growth * size:
                rim, size = size, _grow(lists, states, queue, rim, size)
            for vertex in queue[rim:size]:
                states[vertex] = _HIT


@helper
def _grow(lists: Lists, states: NDArray[np.uint8], queue: Indices, rim: int, size: int) -> int:
    for vertex in queue[rim:size]:
        for other in lists.others[lists.first[vertex] : lists.first[vertex + 1]]:
            if states[other] == _FREE:
                queue[size], states[other], size = other, _INSIDE, size + 1
    return size


@kernel
def _anchor(lists: Lists, special_count: int, queue: Indices, anchors: Indices) -> None:
    """The nearest of the special vertices, with which the `queue` starts."""
    for special in range(special_count):
        anchors[queue[special]] = special
    done, size = 0, special_count
    while done < size:
        vertex, done = queue[done], done + 1
        for other in lists.others[lists.first[vertex] : lists.first[vertex + 1]]:
            if anchors[other] == special_count:
                queue[size], anchors[other], size = other, anchors[vertex], size + 1
