"""A maximum flow by Newton's steps on its value, all on one decomposition of the dual."""

from __future__ import annotations

import math

import numpy as np

from _planarsp import EXACT_LIMIT, Floats, Indices, Job
from _planarsp.weights import SLACK, Weights, check_weights
from ddg.dense import Elimination, swept_potential
from ddg.duals.flow_problem import Cut, FlowProblem
from ddg.duals.residuals import ALLOWANCE, circulation, require_exact, require_room, total_of
from ddg.ratio import CYCLES_PER_STEP, PLAIN_STEPS, halfway
from separators.derived import working_tree


def flow_by_newton(problem: FlowProblem, job: Job) -> tuple[Cut, Floats]:
    """A minimum cut, and the flow on each dart."""
    is_inside = problem.first_side[problem.plane.tails_of(slice(None))].reshape(-1, 2)
    leaves = (is_inside & ~is_inside[:, ::-1]).ravel()
    first = Cut(total_of(problem.capacities[leaves]), np.empty(0, np.int32))
    return _Newton(problem, job).run(first)


class _Newton:
    """A value is too large if the dual has a negative cycle, whose capacity is the next value."""

    def __init__(self, problem: FlowProblem, job: Job) -> None:
        self._problem, self._job, self._faces = problem, job, problem.plane.dual.arcs
        demands = np.zeros(len(problem.plane.components))
        demands[[problem.source, problem.sink]] = -1.0, 1.0
        self._path = np.flatnonzero(problem.plane.route(demands) > 0).astype(np.int32)
        is_fraction = problem.capacities != np.floor(problem.capacities)
        self._least_fraction = problem.capacities[is_fraction].min(initial=np.inf)
        self._elimination = Elimination(working_tree(problem.plane.dual, job), job)

    def run(self, first: Cut) -> tuple[Cut, Floats]:
        """Start from the best of `first` and the bridges, whose loops no piece of the dual sees."""
        path, capacities = self._path, self._problem.capacities
        bridges = path[self._faces.tails[path] == self._faces.heads[path]]
        best = self._best_of(first, list(bridges[np.argsort(capacities[bridges])[:1], None]))
        require_room(best.capacity, "the capacities of a cut add up to")
        floor, steps = 0.0, 0
        while (better := self._improve(best.capacity, best)) is not best:
            best, steps = better, steps + 1
            if steps > PLAIN_STEPS:
                middle = halfway(floor, best.capacity)
                better = self._improve(middle, best)
                best, floor = better, middle if better is best else floor
        weights = self._elimination.weights
        require_exact(weights, self._problem.is_integral)
        potential = swept_potential(self._elimination, self._faces, self._job)
        flows = circulation(self._problem.plane, potential)
        flows[path] += best.capacity
        flows[path ^ 1] -= best.capacity
        return best, flows

    def _improve(self, value: float, known: Cut) -> Cut:
        cycles = self._elimination.collect(self._residuals(value), CYCLES_PER_STEP, self._job)
        return self._best_of(known, cycles)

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
        return min(known, *cuts, known, key=lambda cut: cut.capacity)
