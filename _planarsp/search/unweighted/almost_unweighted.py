"""Chan's almost unweighted graphs, in which the distances from some special vertices are known.

The graph is symmetric, so those are also the distances to them. A search enters each special vertex
on the right level, and so needs no edge between two of them.
"""

import math
from collections.abc import Callable

import numpy as np

from _planarsp.runtime import Indices, Job, Longs, require_memory
from _planarsp.search.unweighted.adjacency import Sides, centres_of, without_arcs_among
from _planarsp.search.unweighted.word_parallel_bfs import (
    Entries,
    levels_of,
    row_batches,
    run_batches,
)

Keep = Callable[[Longs, Indices], None]
"""Takes some positions among the sources, and a row of levels for each."""


def high_degree(vertex_count: int) -> int:
    """The d of Theorem 3.5."""
    return max(math.ceil(math.log2(vertex_count + 1)), 1)


class Specials:
    """The special vertices, at first none, and their distances to the `columns` or to all."""

    def __init__(self, sides: Sides, columns: Indices | None = None) -> None:
        self.sides = sides
        """The graph without the edges between special vertices."""
        self._columns = np.arange(sides.vertex_count) if columns is None else columns
        self.is_special = np.zeros(sides.vertex_count, np.bool_)
        self.vertices = np.empty(0, np.int32)
        self.levels = np.empty((0, len(self._columns)), np.int32)
        """The level from each special vertex to each column."""

    def entries(self, sources: Indices, columns: Indices | Longs | None = None) -> Entries:
        """Return the entries of sources with these columns, by default their own numbers."""
        levels = self.levels.take(sources if columns is None else columns, axis=1)
        return Entries(sources, 0, self.vertices, levels)

    def of_degree(self, least: int) -> Indices:
        """The other vertices that have so many edges left."""
        return np.flatnonzero((self.sides.degrees >= least) & ~self.is_special).astype(np.int32)

    def add_clusters(self, vertices: Indices, job: Job, keep: Keep | None = None) -> None:
        """Steps 1 to 4 of Theorem 3.5, for vertices of high degree."""
        self.add(vertices, centres_of(self.sides, vertices, job), job, keep)

    def add(self, vertices: Indices, groups: Indices, job: Job, keep: Keep | None = None) -> None:
        """Make more vertices special. Those of one group search together."""
        if not len(vertices):
            return
        old, width = self.levels.shape
        require_memory(4 * (old + len(vertices)) * width, "the distances from special vertices")
        known = np.empty((old + len(vertices), width), np.int32)
        known[:old] = self.levels

        def search(places: Longs) -> None:
            entries = self.entries(vertices[places]) if old else Entries(vertices[places])
            levels = levels_of(self.sides, entries)
            known[old + places] = levels.take(self._columns, axis=1)
            if keep is not None:
                keep(places, levels)

        batches = row_batches(groups, self.sides.vertex_count)
        run_batches(search, batches, self.sides, 16 * max(map(len, batches)), job)
        self.vertices, self.levels = np.append(self.vertices, vertices), known
        self.is_special[vertices] = True
        if width:
            self.sides = without_arcs_among(self.sides, self.is_special)
