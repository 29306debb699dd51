"""Plain searches between many pairs, each with an arc or an edge closed, in batches that double."""

from __future__ import annotations

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job
from _planarsp.search.paths import Detours, one_start
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle


class DetourSearches:
    """Each batch is spread evenly over the pairs, so the last one forecasts the rest.

    With `closing` weights, only the least sum of a distance and its closing weight is exact.
    """

    def __init__(
        self,
        graph: Digraph,
        ends: tuple[Indices, Indices],
        job: Job,
        *,
        closed_arcs: Indices | None = None,
        is_indirect: bool = False,
        closing: Floats | None = None,
    ) -> None:
        self._graph, self._ends, self._job, count = graph, ends, job, len(ends[0])
        self._closed_arcs, self._is_indirect, self._closing = closed_arcs, is_indirect, closing
        self._distances, self._left, self._step = np.empty(count), count, 1 << count.bit_length()
        self._work = self._latest = self._forecast = 0.0
        self._least_sum = np.inf

    def entrant(self, forecast: float) -> driver.Entrant[Floats]:
        """Enter a race, with a `forecast` that serves until a batch has run."""
        self._forecast = forecast
        return driver.Entrant(self.run, lambda: self._forecast)

    def run(self, budget: float) -> Floats | None:
        """Return the distances if they take no more work in all; or raise `NegativeCycleFound`."""
        johnson = johnson_of(self._graph, self._job)
        while self._left:
            pairs = np.arange(self._step // 2 - 1, len(self._distances), self._step)
            detours, found = self._detours(pairs), np.empty(len(pairs))
            allowance = (budget - self._work) / driver.SORTING_COST
            if (work := johnson.detours(detours, found, self._job, allowance)) == np.inf:
                each = max(budget - self._work, 2 * self._latest) / len(pairs)
                self._forecast = each * self._left
                return None
            for place in np.flatnonzero(np.isnan(found)):
                found[place] = self._repaired(detours, place)
            if self._closing is not None:
                self._least_sum = (found + self._closing[pairs]).min(initial=self._least_sum)
            self._distances[pairs], self._latest = found, driver.SORTING_COST * work
            self._work += self._latest
            self._left, self._step = self._left - len(pairs), self._step // 2
        return self._distances

    def _detours(self, pairs: np.ndarray) -> Detours:
        closed, limits = np.full(len(pairs), NONE, np.int32), np.full(len(pairs), np.inf)
        if self._closed_arcs is not None:
            closed = self._closed_arcs[pairs]
        if self._closing is not None:
            weights, limits = self._closing[pairs], -limits
            np.subtract(self._least_sum, weights, out=limits, where=weights < np.inf)
        return Detours(*(each[pairs] for each in self._ends), closed, limits, self._is_indirect)

    def _repaired(self, detours: Detours, place: int) -> float:
        """Answer without the potential, which has misled the search."""
        graph, source, target = self._graph, detours.sources[place], detours.targets[place]
        is_closed = np.arange(graph.arc_count) == detours.closed_arcs[place]
        is_closed |= (graph.arcs.tails == source) & (graph.arcs.heads == target) & self._is_indirect
        tree = solve_without_cycle(graph.without(is_closed), one_start(source), "auto", self._job)
        return float(tree.tree().distances[target])
