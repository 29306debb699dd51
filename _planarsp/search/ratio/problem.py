"""Weights and times, the cycles that compete, and the costs that test a ratio.

A cycle beats the ratio λ exactly if it is negative under the *costs* w − λ t. So a potential that
is feasible for the costs proves that none does.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    Mask,
    inline,
    kernel,
    unsigned,
)
from _planarsp.search.paths import arcs_between, build_star, on_cycles, one_start, run_dijkstra
from _planarsp.search.weights import FLOAT_LIMIT, SLACK, Weights, are_whole

MARGIN = 2 * SLACK
"""Rounded costs are raised by this share of |w| + |λ| t, so a negative cycle is truly better."""

SPREAD_ADVICE = 'the methods "auto" and "newton" take any spread'

_UNDERFLOW = 1e-323


class Candidate(NamedTuple):
    arcs: Indices  # of a simple cycle of positive time
    ratio: Fraction


class Optimum(NamedTuple):
    best: Candidate
    potential: Floats  # feasible for w - ratio * t
    scaled_potential: NDArray[Any] | None  # for whole numbers: feasible for q * w - p * t
    rounds: int
    tests: int

    def in_original(self, vertices: Indices, arcs: Indices) -> Self:
        """For the graph that had the `arcs`, before its vertices were renumbered to `vertices`."""
        scaled = self.scaled_potential
        return self._replace(
            best=self.best._replace(arcs=arcs[self.best.arcs]),
            potential=self.potential[vertices],
            scaled_potential=None if scaled is None else scaled[vertices],
        )


class RatioProblem:
    """Checked weights and times, by default 1, with no negative cycle of zero time."""

    def __init__(
        self, arcs: Arcs, weights: Weights, times: Floats | None, *, is_region: bool = False
    ) -> None:
        self.arcs, self.weights, self.is_region = arcs, weights, is_region
        self.times = np.empty(0) if times is None else times
        """The time of each arc, or empty if all are 1. Kernels read it with `time_of`."""
        self.longest = float(self.times.max()) if len(self.times) else 1.0
        self.has_whole_times = times is None or (self.longest < EXACT_LIMIT and are_whole(times))
        self.is_whole = self.has_whole_times and not weights.slack
        if self.longest * arcs.vertex_count >= FLOAT_LIMIT:
            raise InputError(f"the times along a cycle could pass the limit of {FLOAT_LIMIT}")

    def times_of(self, arcs: NDArray[Any]) -> Floats:
        return self.times[arcs] if len(self.times) else np.ones(len(arcs))

    def total_time(self, arcs: Indices) -> int | float:
        if not len(self.times):
            return len(arcs)
        times = self.times[arcs]
        return sum(times.astype(np.int64).tolist()) if self.is_whole else math.fsum(times)

    def best_of(self, cycles: Iterable[Indices], known: Candidate | None) -> Candidate | None:
        """The cycle of least ratio, which is `known` unless another is strictly better."""
        for arcs in cycles:
            if (time := self.total_time(arcs)) > 0:
                weight = math.fsum(self.weights.values[arcs].tolist())
                (p, q), (r, s) = weight.as_integer_ratio(), time.as_integer_ratio()
                ratio = Fraction(p * s, q * r)
                known = Candidate(arcs, ratio) if known is None or ratio < known.ratio else known
        return known

    def scaled_bound(self, ratio: Fraction) -> int:
        """Bound q w − p t along any simple path, for whole numbers and the ratio p / q."""
        weight, time = int(self.weights.largest), int(self.longest)
        per_arc = ratio.denominator * max(weight, 1) + abs(ratio.numerator) * max(time, 1)
        return per_arc * self.arcs.vertex_count

    def require_in_range(self, ratio: Fraction) -> None:
        """Raise `InputError` if floats cannot hold the costs at `ratio`."""
        if abs(ratio) * Fraction(max(self.longest, 1.0)) * self.arcs.vertex_count >= FLOAT_LIMIT:
            raise InputError(
                f"a cycle's ratio times the times along a path could pass the limit of "
                f"{FLOAT_LIMIT}; scale the weights down, or bring the times closer together"
            )

    def rounded(self, ratio: Fraction) -> float:
        """The greatest float that is no more than `ratio`."""
        self.require_in_range(ratio)
        return float(ratio) if float(ratio) <= ratio else math.nextafter(ratio, -math.inf)

    def timed_cycle(self, is_allowed: Mask, job: Job) -> Candidate | None:
        """Any cycle of positive time on the allowed arcs, from their strong components."""
        tails, heads, _ = self.arcs
        closing = np.flatnonzero(on_cycles(self.arcs, is_allowed, job))
        if not len(closing := closing[self.times_of(closing) > 0]):
            return None
        arc = closing[0]
        hops = build_star(self.arcs, np.where(is_allowed, 1.0, np.inf), job)
        tree = run_dijkstra(hops, one_start(int(heads[arc])), job).parent_arcs
        path = arcs_between(tree, tails, int(heads[arc]), int(tails[arc]))
        return self.best_of([np.append(path, np.int32(arc))], None)


def rounded_costs(
    weights: Floats, times: Floats, ratio: float, costs: Floats, job: Job
) -> tuple[float, float]:
    """Fill in `costs`, with the margin; returns the least and greatest |w| + |λ| t, zeros aside."""
    sizes = job.parallel_for(_round_costs, len(costs), weights, times, ratio, costs)
    return min(least for least, _ in sizes), max(greatest for _, greatest in sizes)


def reduced_costs(
    problem: RatioProblem, factors: tuple[float, float], labels: Floats, job: Job
) -> Floats:
    """The costs q w − p t under a potential, for the `factors` q and p, and none below 0."""
    costs, given = np.empty(len(problem.arcs.tails)), (problem.weights.values, problem.times)
    job.parallel_for(_reduce, len(costs), problem.arcs, given, factors, labels, costs)
    return costs


@inline
def time_of(times: Floats, arc: int) -> float:
    return float(times[unsigned(arc)]) if len(times) else 1.0


@inline
def whole_cost(weights: Floats, times: Floats, factors: tuple[float, float], arc: int) -> float:
    """Return the cost q w − p t, for the `factors` q and p."""
    return float(factors[0] * weights[unsigned(arc)] - factors[1] * time_of(times, arc))


@kernel
def _reduce(
    arcs: Arcs,
    given: tuple[Floats, Floats],
    factors: tuple[float, float],
    labels: Floats,
    costs: Floats,
    start: int,
    stop: int,
) -> None:
    for arc in range(start, stop):
        fall = labels[unsigned(arcs.tails[arc])] - labels[unsigned(arcs.heads[arc])]
        cost = whole_cost(given[0], given[1], factors, arc)
        costs[arc] = max(cost + fall, 0.0) if abs(cost) < np.inf else np.inf


@kernel
def _round_costs(
    weights: Floats, times: Floats, ratio: float, costs: Floats, start: int, stop: int
) -> tuple[float, float]:
    least, greatest = np.inf, 0.0
    for arc in range(start, stop):
        weight, time = weights[unsigned(arc)], time_of(times, arc)
        size = abs(weight) + abs(ratio) * time
        margin = max(MARGIN * size, _UNDERFLOW if ratio != 0 and time != 0 else 0.0)
        costs[unsigned(arc)] = weight - ratio * time + margin
        if 0 < size < np.inf:
            least, greatest = min(least, size), max(greatest, size)
    return least, greatest
