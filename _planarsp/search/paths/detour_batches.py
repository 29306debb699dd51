"""Searches between many pairs, each with an arc or an edge closed, in batches that double."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, Longs
from _planarsp.search.paths.johnson import Detours, Johnson


class Pairs(NamedTuple):
    """With `closing` weights, only the least sum of a distance and its closing weight is exact.

    The distances then keep their slack, or a sum that cancels could pass for the least.
    """

    sources: Indices
    targets: Indices
    closed_arcs: Indices | None = None
    is_indirect: bool = False  # whether the arcs straight from a source to its target are closed
    closing: Floats | None = None


class DetourBatches:
    """A search that can pause. Each batch is spread over the pairs, and so forecasts the rest.

    Where rounding misleads a search, `repair(pair)` gives its distance.
    """

    def __init__(self, pairs: Pairs, repair: Callable[[int], float], job: Job) -> None:
        self._pairs, self._repair, self._job, count = pairs, repair, job, len(pairs.sources)
        self._distances, self._left, self._step = np.empty(count), count, 1 << count.bit_length()
        self._work, self._latest, self._least_sum = 0.0, 0.0, np.inf
        self.forecast = 0.0
        """Of the work that is left, after a `run` that has not ended."""

    def run(self, johnson: Johnson, budget: float) -> Floats | None:
        """Return the distances, with any closing weights, if they take no more work in all."""
        closing = self._pairs.closing
        while self._left:
            batch = np.arange(self._step // 2 - 1, len(self._distances), self._step)
            found, allowance = np.empty(len(batch)), budget - self._work
            self.forecast = 2 * self._latest * self._left / len(batch)
            if closing is None and len(batch) > 2 and self.forecast > allowance:
                return None
            if (work := johnson.detours(self._of(batch), found, self._job, allowance)) == np.inf:
                self.forecast = max(allowance, 2 * self._latest) * self._left / len(batch)
                return None
            for place in np.flatnonzero(np.isnan(found)):
                found[place] = self._repair(batch[place])
            if closing is not None:
                found += closing[batch]
                self._least_sum = found.min(initial=self._least_sum)
            self._distances[batch], self._latest, self._work = found, work, self._work + work
            self._left, self._step = self._left - len(batch), self._step // 2
        return self._distances

    def _of(self, batch: Longs) -> Detours:
        sources, targets, arcs, is_indirect, closing = self._pairs
        closed = np.full(len(batch), NONE, np.int32) if arcs is None else arcs[batch]
        limits = np.full(len(batch), np.inf if closing is None else -np.inf)
        if closing is not None:
            np.subtract(self._least_sum, closing[batch], out=limits, where=closing[batch] < np.inf)
        return Detours(
            sources[batch], targets[batch], closed, limits, is_indirect, closing is not None
        )
