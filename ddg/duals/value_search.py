"""A maximum flow by a search for its value, all on one decomposition of the dual."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, Indices, Job
from _planarsp.search.weights import SLACK, Weights, check_weights
from ddg.duals.flow_problem import Cut, FlowProblem
from ddg.duals.residuals import ALLOWANCE, circulation, require_exact, require_headroom, total_of
from ddg.elimination import Elimination, swept_potential
from ddg.ratio import CYCLES_PER_STEP, PLAIN_STEPS, halfway
from separators.derived import separator_tree


class Verdict(NamedTuple):
    """The negative cycles of the dual under some weights, or else a potential."""

    cycles: list[Indices]
    potential: Callable[[], Floats]


Test = Callable[[Weights], Verdict]


def flow_by_newton(problem: FlowProblem, job: Job) -> tuple[Cut, Floats]:
    """A minimum cut, and the flow on each dart."""
    dual = problem.plane.dual
    elimination = Elimination(separator_tree(dual, job), job)

    def test(weights: Weights) -> Verdict:
        cycles = elimination.collect(weights, CYCLES_PER_STEP, job)
        return Verdict(cycles, lambda: swept_potential(elimination, dual.arcs, job))

    return _Search(problem, test, job).run(PLAIN_STEPS)


def flow_by_halving(problem: FlowProblem, test: Test, job: Job) -> tuple[Cut, Floats]:
    """A minimum cut and the flow on each dart, in O(log n C) tests for whole capacities up to C."""
    return _Search(problem, test, job).run(0)


class _Search:
    """A value is too large if the dual has a negative cycle, whose capacity is the next value."""

    def __init__(self, problem: FlowProblem, test: Test, job: Job) -> None:
        self._problem, self._job, self._faces = problem, job, problem.plane.dual.arcs
        demands = np.zeros(len(problem.plane.components))
        demands[[problem.source, problem.sink]] = -1.0, 1.0
        self._path = np.flatnonzero(problem.plane.route(demands) > 0).astype(np.int32)
        is_fraction = problem.capacities != np.floor(problem.capacities)
        self._least_fraction = problem.capacities[is_fraction].min(initial=np.inf)
        self._test = test

    def run(self, plain_steps: int) -> tuple[Cut, Floats]:
        """After so many of Newton's steps, every other test halves the range of the value."""
        best, lower_bound, steps = self._first_cut(), 0.0, 0
        require_headroom(best.capacity, "the capacities of a cut add up to")
        while True:
            verdict = self._test(weights := self._residuals(best.capacity))
            if (better := self._best_of(best, verdict.cycles)) is best:
                break
            best, steps = better, steps + 1
            if steps > plain_steps:
                middle = self._between(lower_bound, best.capacity)
                better = self._best_of(best, self._test(self._residuals(middle)).cycles)
                best, lower_bound = better, middle if better is best else lower_bound
        require_exact(weights, self._problem.is_integral)
        flows = circulation(self._problem.plane, verdict.potential())
        flows[self._path] += best.capacity
        flows[self._path ^ 1] -= best.capacity
        return best, flows

    def _between(self, low: float, high: float) -> float:
        return (low + high) // 2 if self._problem.is_integral else halfway(low, high)

    def _first_cut(self) -> Cut:
        """The best of the given one and the bridges, whose loops no piece of the dual sees."""
        path, capacities = self._path, self._problem.capacities
        bridges = path[self._faces.tails[path] == self._faces.heads[path]]
        is_inside = self._problem.first_side[self._problem.plane.tails_of(slice(None))].reshape(
            -1, 2
        )
        leaves = (is_inside & ~is_inside[:, ::-1]).ravel()
        given = Cut(total_of(capacities[leaves]), np.empty(0, np.int32))
        return self._best_of(given, list(bridges[np.argsort(capacities[bridges])[:1], None]))

    def _residuals(self, value: float) -> Weights:
        residuals = np.minimum(self._problem.capacities, value)
        is_exact = value.is_integer() and value < min(self._least_fraction, EXACT_LIMIT / 2)
        allowance = 0.0 if is_exact else ALLOWANCE * value
        residuals[self._path] += allowance - value
        residuals[self._path ^ 1] += allowance + value
        weights = check_weights(residuals, self._faces, self._job)
        weights.require_in_range()
        return weights if is_exact else weights._replace(slack=SLACK)

    def _best_of(self, known: Cut, cycles: list[Indices]) -> Cut:
        capacities = self._problem.capacities
        cuts = (Cut(math.fsum(capacities[darts].tolist()), darts) for darts in cycles)
        return min([known, *cuts], key=lambda cut: cut.capacity)
