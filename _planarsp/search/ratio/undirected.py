"""The cycle of least ratio in an undirected graph, by Newton's steps on matchings.

A matching is quick if few edges are negative. So the edges come in by their own ratios, eight times
as many in each stage, and the best cycle of one stage is where the next begins.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Indices, Job, Longs
from _planarsp.search.ratio.even_subgraphs import Costs, negative_cycles, pair_keys
from _planarsp.search.ratio.problem import MARGIN, Candidate, RatioProblem

_FIRST_STAGE, _GROWTH = 64, 8
_NO_EDGES = np.empty(0, np.int64)


class TwoWayOptimum(NamedTuple):
    best: Candidate | None  # None if no cycle takes time, or if the ratio is unbounded
    instant: Indices | None  # a negative cycle on which no time passes
    tests: int


def pair_arcs(problem: RatioProblem) -> tuple[Indices, Indices]:
    """Pair each open arc with one back of the same weight and time. A loop is its own twin.

    Returns the twins; or else none, and the arcs that outnumber those back.
    """
    (tails, heads, _), weights = problem.arcs, problem.weights.values
    arcs = np.flatnonzero(weights < np.inf).astype(np.int32)
    keys = problem.times_of(arcs), weights[arcs], pair_keys(np.column_stack([tails, heads])[arcs])
    order = np.lexsort(keys)
    is_new = np.any([np.diff(each[order], prepend=-1) != 0 for each in keys], axis=0)
    arcs, kinds = arcs[order], np.cumsum(is_new)
    ways = np.sign(heads[arcs] - tails[arcs])
    if (is_left_over := np.bincount(kinds, ways)[kinds] * ways > 0).any():
        return arcs[:0], arcs[is_left_over]
    return np.column_stack([arcs[ways >= 0], arcs[ways <= 0]]), arcs[:0]


class TwoWaySearch:
    """Each row of `twins` is an edge: an open arc, and one back with its weight and time."""

    def __init__(self, problem: RatioProblem, twins: Indices, job: Job) -> None:
        weights, times = problem.weights.values[twins[:, 0]], problem.times_of(twins[:, 0])
        with np.errstate(all="ignore"):
            order = np.argsort(np.nan_to_num(weights / times, nan=-np.inf), kind="stable")
        self._problem, self._twins, self._job, self.tests = problem, twins[order], job, 0
        self._weights, self._times = weights[order], times[order]
        self._ends = problem.arcs.tails[self._twins].astype(np.int64)

    def run(self) -> TwoWayOptimum:
        is_instant, count = self._times == 0, len(self._twins)
        if is_instant.any():
            costs = self._costs(Fraction(0), count)
            if cycles := self._cycles(np.where(is_instant, costs, np.inf), None):
                return TwoWayOptimum(None, cycles[0], self.tests)
        sizes, best = [count], None
        while sizes[-1] > _FIRST_STAGE:
            sizes.append(sizes[-1] // _GROWTH)
        for size in reversed(sizes):
            self._job.report("matching", size / max(2 * count, 1))
            while (better := self._better(best, size)) is not best:
                best = better
        return TwoWayOptimum(best, None, self.tests)

    def cycles_below(self, ratio: Fraction) -> list[Indices]:
        return self._cycles(self._costs(ratio, len(self._twins)), None)

    def _better(self, best: Candidate | None, size: int) -> Candidate | None:
        """A cycle on the first `size` edges that beats `best`, or else `best` itself."""
        if best is None:  # Any cycle that takes time will do.
            return self._problem.best_of(self._cycles(-np.sign(self._times[:size]), None), None)
        costs = self._costs(best.ratio, size)
        return self._problem.best_of(self._cycles(costs, best.arcs), best)

    def _costs(self, ratio: Fraction, size: int) -> Costs:
        """Exact on whole numbers, and else raised so that a negative cycle is truly better."""
        problem, weights, times = self._problem, self._weights[:size], self._times[:size]
        if not problem.is_whole:
            spent = problem.rounded(ratio) * times
            return weights - spent + MARGIN * (np.abs(weights) + np.abs(spent))
        if problem.scaled_bound(ratio) >= EXACT_LIMIT * problem.arcs.vertex_count:
            weights, times = (each.astype(np.int64).astype(object) for each in (weights, times))
        return ratio.denominator * weights - ratio.numerator * times

    def _cycles(self, costs: Costs, known: Indices | None) -> list[Indices]:
        self.tests += 1
        twins: Indices = self._twins[: len(costs)]
        edges: Longs = _NO_EDGES if known is None else np.flatnonzero(np.isin(twins, known)) >> 1
        cycles = negative_cycles(self._ends[: len(costs)], costs, edges)
        return [twins.ravel()[darts] for darts in cycles]
