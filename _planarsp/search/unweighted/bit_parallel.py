"""Matrices of distances under unit weights.

A digraph gets a breadth-first search from many sources at once, which has no better bound than one
from each. An undirected graph gets Theorem 3.5 of Chan, in O(m n / log n + n² log n) time. Its
vertices of high degree are clustered, each within 2 of a centre, so that a cluster's search visits
a vertex on at most five levels. They are then special, and the others search only the edges left.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Arcs,
    Indices,
    Job,
    Longs,
    available_bytes,
    inverse,
    kernel,
    unsigned,
)
from _planarsp.search.paths import Matrices, Totals, no_totals
from _planarsp.search.unweighted.adjacency import Sides, one_way_arc, sides_of, tour_of
from _planarsp.search.unweighted.almost_unweighted import Keep, Specials, high_degree
from _planarsp.search.unweighted.level_records import LANES
from _planarsp.search.unweighted.word_parallel_bfs import levels_of, row_batches, run_batches

_ALWAYS_KEPT = 1 << 24  # bytes of the distances from high degrees to low ones


class BitParallel(Matrices):
    """Word-parallel searches on `arcs` that all have the weight 1."""

    def __init__(self, arcs: Arcs, job: Job) -> None:
        self.vertex_count, self._sides = arcs.vertex_count, sides_of(arcs, job)
        self._is_high = self._sides.degrees >= high_degree(arcs.vertex_count)
        self._is_high &= one_way_arc(self._sides, job) == NONE
        self._places: Indices | None = None  # per vertex, in the tour

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends, view = (targets, sources, out.T) if is_reversed else (sources, targets, out)
        is_plain = view.flags.c_contiguous and view.flags.aligned and view.dtype.isnative

        def keep(positions: Longs, levels: Indices) -> None:
            if is_plain:
                _write_rows(levels, positions, ends, view)
            else:
                view[positions] = np.where(levels[:, ends] == NONE, np.inf, levels[:, ends])

        self._search(starts, is_reversed, keep, job)

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        totals = no_totals(len(sources))

        def keep(positions: Longs, levels: Indices) -> None:
            missed = np.count_nonzero(levels == NONE, axis=1)
            totals.greatest[positions] = np.where(missed, np.inf, levels.max(axis=1))
            totals.sums[positions] = levels.sum(axis=1) + missed
            totals.counts[positions] = self.vertex_count - missed

        self._search(sources, is_reversed, keep, job)
        return totals

    def _search(self, sources: Indices, is_reversed: bool, keep: Keep, job: Job) -> None:
        sides = self._sides.turned() if is_reversed else self._sides
        own, lows = (np.flatnonzero(self._is_high[sources] == kind) for kind in (True, False))
        lows = lows[self._in_tour(sources[lows], job)]
        specials = self._search_highs(sides, sources, own, lows, keep, job)

        def search(places: Longs) -> None:
            entries = specials.entries(sources[lows[places]], places)
            keep(lows[places], levels_of(specials.sides, entries))

        batches = row_batches(np.zeros(len(lows), np.int32), self.vertex_count)
        run_batches(search, batches, sides, 4 * max(map(len, batches), default=0), job)

    def _search_highs(
        self, sides: Sides, sources: Indices, own: Longs, lows: Longs, keep: Keep, job: Job
    ) -> Specials:
        """Search from the positions `own`, and from all high degrees if that pays for `lows`."""
        highs = np.flatnonzero(self._is_high).astype(np.int32)
        need = 4 * len(highs) * len(lows)
        pays = 64 * len(lows) >= len(highs) and (
            need < _ALWAYS_KEPT or 2 * need < available_bytes()
        )
        specials = Specials(sides, sources[lows if pays else lows[:0]])
        starts = np.append(sources[own], np.setdiff1d(highs if pays else highs[:0], sources[own]))

        def keep_own(places: Longs, levels: Indices) -> None:
            asked = np.count_nonzero(places < len(own))
            keep(own[places[:asked]], levels[:asked])

        specials.add_clusters(starts, job, keep_own)
        return specials if pays else Specials(sides, sources[lows])

    def _in_tour(self, vertices: Indices, job: Job) -> Longs:
        """An order in which each batch lies close together."""
        if len(vertices) <= LANES:
            return np.arange(len(vertices))
        if self._places is None:
            self._places = inverse(tour_of(self._sides, job).vertices, job)
        return np.argsort(self._places[vertices])


@kernel
def _write_rows(levels: Indices, positions: Longs, columns: Indices, out: NDArray[Any]) -> None:
    for row in range(len(levels)):
        source, target = levels[row], out[positions[row]]
        for column in range(len(columns)):
            level = source[unsigned(columns[column])]
            target[column] = np.inf if level == NONE else level
