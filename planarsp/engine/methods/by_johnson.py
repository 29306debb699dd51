"""The method "johnson": a potential, and then Dijkstra's algorithm from each source."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, InputError, Job, require_memory
from _planarsp.search.paths import NO_TARGETS, Matrices, Rows, Totals, no_totals, one_start
from planarsp.engine.digraph import Digraph, turned
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle

_ENTRIES_AT_ONCE = 1 << 22


def searches(graph: Digraph, job: Job) -> Matrices:
    return JohnsonMatrices(graph, job, may_repair=False)


class JohnsonMatrices(Matrices):
    """If rounding misleads a search, that raises, or with `may_repair` Bellman–Ford takes over."""

    def __init__(self, graph: Digraph, job: Job, *, may_repair: bool) -> None:
        self._graph, self._may_repair, self.vertex_count = graph, may_repair, graph.vertex_count
        johnson_of(graph, job)
        self.work = 0.0

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends, view = (targets, sources, out.T) if is_reversed else (sources, targets, out)
        if not view.size:
            return
        if view.dtype == np.float64 and view.flags.c_contiguous and view.flags.aligned:
            self._fill(self.rows(starts, ends)._replace(distances=view), is_reversed, job)
            return
        step = min(max(_ENTRIES_AT_ONCE // len(ends), job.threads), len(starts))
        require_memory(8 * step * len(ends), "a block of distances")
        band, rows = np.empty((step, len(ends))), self.rows(starts, ends)
        for first in range(0, len(starts), step):
            some = rows.sources[first : first + step]
            self._fill(rows._replace(sources=some, distances=band[: len(some)]), is_reversed, job)
            with np.errstate(over="ignore"):
                view[first : first + step] = band[: len(some)]

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        graph, totals = self.facing(is_reversed, job), no_totals(len(sources))
        self.work += johnson_of(graph, job).rows(self.rows(sources)._replace(totals=totals), job)
        for row in np.flatnonzero(np.isnan(totals.sums)):
            distances = self._repaired(graph, sources[row], job)
            finite = distances[distances < np.inf]
            totals.greatest[row], totals.sums[row] = distances.max(), finite.sum()
            totals.counts[row] = len(finite)
        return totals

    def facing(self, is_reversed: bool, job: Job) -> Digraph:
        return turned(self._graph, job) if is_reversed else self._graph

    def rows(self, sources: Indices, targets: Indices = NO_TARGETS) -> Rows:
        count = self.vertex_count
        is_all = len(targets) == count and np.array_equal(targets, np.arange(count, dtype=np.int32))
        return Rows(np.array(sources, np.int32), NO_TARGETS if is_all else np.array(targets))

    def _fill(self, rows: Rows, is_reversed: bool, job: Job) -> None:
        graph = self.facing(is_reversed, job)
        self.work += johnson_of(graph, job).rows(rows, job)
        for row in np.flatnonzero(np.isnan(rows.distances[:, 0])):
            distances = self._repaired(graph, rows.sources[row], job)
            rows.distances[row] = distances[rows.targets] if len(rows.targets) else distances

    def _repaired(self, graph: Digraph, source: int, job: Job) -> Floats:
        if not self._may_repair:
            raise InputError(
                f"the weights range in magnitude from {graph.weights.smallest:.3g} to "
                f'{graph.weights.largest:.3g}, and at that spread rounding misled "johnson" here; '
                '"auto" and "ddg" take any spread'
            )
        return solve_without_cycle(graph, one_start(source), "auto", job).tree().distances
