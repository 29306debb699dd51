"""Matrices of distances by Johnson's algorithm."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, Job, require_memory
from _planarsp.search.paths.dijkstra import NO_TARGETS
from _planarsp.search.paths.johnson import Johnson, Rows
from _planarsp.search.paths.matrix_blocks import Matrices, Totals, no_totals

_ENTRIES_AT_ONCE = 1 << 22


class JohnsonMatrices(Matrices):
    """`facing(is_reversed, job)` gives the searches of one direction.

    Where rounding misleads one, `repair(source, is_reversed, job)` gives its distances, or raises.
    """

    def __init__(
        self,
        vertex_count: int,
        facing: Callable[[bool, Job], Johnson],
        repair: Callable[[int, bool, Job], Floats],
    ) -> None:
        self.vertex_count, self.facing, self._repair = vertex_count, facing, repair
        self.work = 0.0

    def rows(self, sources: Indices, targets: Indices = NO_TARGETS) -> Rows:
        count = self.vertex_count
        is_all = len(targets) == count and np.array_equal(targets, np.arange(count, dtype=np.int32))
        return Rows(np.array(sources, np.int32), NO_TARGETS if is_all else np.array(targets))

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends, view = (targets, sources, out.T) if is_reversed else (sources, targets, out)
        if not view.size:
            return
        rows = self.rows(starts, ends)
        if view.dtype == np.float64 and view.flags.c_contiguous and view.flags.aligned:
            self._fill(rows._replace(distances=view), is_reversed, job)
            return
        step = min(max(_ENTRIES_AT_ONCE // len(ends), job.threads), len(starts))
        require_memory(8 * step * len(ends), "a block of distances")
        band = np.empty((step, len(ends)))
        for first in range(0, len(starts), step):
            some = rows.sources[first : first + step]
            self._fill(rows._replace(sources=some, distances=band[: len(some)]), is_reversed, job)
            with np.errstate(over="ignore"):
                view[first : first + step] = band[: len(some)]

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        totals = no_totals(len(sources))
        self.work += self.facing(is_reversed, job).rows(
            self.rows(sources)._replace(totals=totals), job
        )
        for row in np.flatnonzero(np.isnan(totals.sums)):
            distances = self._repair(sources[row], is_reversed, job)
            finite = distances[distances < np.inf]
            totals.greatest[row], totals.sums[row] = distances.max(), finite.sum()
            totals.counts[row] = len(finite)
        return totals

    def _fill(self, rows: Rows, is_reversed: bool, job: Job) -> None:
        self.work += self.facing(is_reversed, job).rows(rows, job)
        for row in np.flatnonzero(np.isnan(rows.distances[:, 0])):
            distances = self._repair(rows.sources[row], is_reversed, job)
            rows.distances[row] = distances[rows.targets] if len(rows.targets) else distances
