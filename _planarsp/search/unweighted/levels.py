"""Tables that keep each level as the search finds it: in planes, with a word for each of its bits.

No step is taken for a single pair.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Longs, require_memory
from _planarsp.search.unweighted.almost_unweighted import Specials, high_degree
from _planarsp.search.unweighted.level_records import WORDS, Notes, read_planes
from _planarsp.search.unweighted.tables import Table, Toured
from _planarsp.search.unweighted.word_parallel_bfs import Entries, all_batches, run_batches, search

_PLANES = 7  # 64 vertices in a row of the tour lie within 127 of each other


class _Halved(NamedTuple):
    """A cell is a word of sources and a vertex that is not before them."""

    planes: Longs  # per cell: `_PLANES` words, the low bits of the levels
    firsts: Indices  # per cell: the least level
    first_cell: Longs  # per word: the cell that the vertex 0 would have
    components: Indices

    def level_between(self, source, target):  # type: ignore[no-untyped-def]
        if self.components[source] != self.components[target]:
            return NONE
        lane = min(source, target)
        cell = self.first_cell[lane >> 6] + max(source, target)
        low_bits, first = read_planes(self.planes, _PLANES * cell, _PLANES, lane), self.firsts[cell]
        return first + (low_bits - first & (1 << _PLANES) - 1)


class Whole(NamedTuple):
    planes: Longs  # per word of sources, vertex and bit: of the level plus one
    vertex_count: int
    plane_count: int

    def level_between(self, source, target):  # type: ignore[no-untyped-def]
        first = ((source >> 6) * self.vertex_count + target) * self.plane_count
        return read_planes(self.planes, first, self.plane_count, source) - 1


def table_by_levels(graph: Toured, job: Job) -> Table:
    """Theorem 3.5, in 3.75 bits a pair. The graph is symmetric, so half of the pairs suffice."""
    count, specials = graph.vertex_count, Specials(graph.sides)
    sizes = np.arange(count, 0, -64)
    starts, cells = np.cumsum(sizes) - sizes, int(sizes.sum())
    require_memory((8 * _PLANES + 4) * cells, "a table of distances")
    specials.add_clusters(specials.of_degree(high_degree(count)), job)
    planes, firsts = np.empty((cells, _PLANES), np.int64), np.empty(cells, np.int32)

    def fill(sources: Indices) -> None:
        notes = Notes(
            planes=np.zeros((count, _PLANES, WORDS), np.int64),
            firsts=np.full((count, WORDS), NONE, np.int32),
        )
        search(specials.sides, specials.entries(sources), notes)
        for word, first in enumerate(sources[::64].tolist()):
            own = slice(starts[first >> 6], starts[first >> 6] + count - first)
            planes[own], firsts[own] = notes.planes[first:, :, word], notes.firsts[first:, word]

    run_batches(fill, all_batches(count), graph.sides, (8 * _PLANES + 4) * WORDS, job)
    packed = _Halved(planes.ravel(), firsts, starts - (count - sizes), graph.components)
    return Table(graph, packed, job)


def table_of_digraph(graph: Toured, job: Job) -> Table:
    return Table(graph, levels_up_to(graph, graph.vertex_count - 1, job), job)


def levels_up_to(graph: Toured, depth: int, job: Job) -> Whole:
    """Find all levels up to `depth`, by Lemma 6.1. A greater level reads as NONE."""
    count, plane_count = graph.vertex_count, (depth + 1).bit_length()
    shape = -(-count // 64), count, plane_count
    require_memory(8 * shape[0] * count * plane_count, "a table of distances")
    planes = np.empty(shape, np.int64)

    def fill(sources: Indices) -> None:
        notes = Notes(planes=np.zeros((count, plane_count, WORDS), np.int64), offset=1)
        search(graph.sides, Entries(sources, depth=depth), notes)
        store_planes(notes.planes, sources, planes)

    run_batches(fill, all_batches(count), graph.sides, 8 * plane_count * WORDS, job)
    return Whole(planes.ravel(), count, plane_count)


def store_planes(noted: Longs, sources: Indices, planes: Longs) -> None:
    """Copy the planes of one search to those of a `Whole`."""
    for word, first in enumerate(sources[::64].tolist()):
        planes[first >> 6] = noted[:, :, word]
