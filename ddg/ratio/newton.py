"""Newton–Dinkelbach steps on one decomposition.

A step eliminates under the costs at the best ratio so far. It goes on past negative cycles, and
the best of the most negative ones, once polished, gives the next ratio. A step that meets none is
the proof.

A step takes one cycle from each of up to 24 pieces. The 24 most negative cycles overall would be
neighbours in one piece, and need a third more steps. Polishing spares nearly half of the steps.
"""

import struct
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, Indices, Job, kernel, unsigned
from _planarsp.search.ratio import (
    Candidate,
    Howard,
    Optimum,
    RatioProblem,
    polished,
    rounded_costs,
    whole_cost,
)
from _planarsp.search.weights import SLACK, Weights
from ddg.elimination import Elimination, swept_potential

CYCLES_PER_STEP = 24
_PROVING_ROUNDS = 32
PLAIN_STEPS = 16  # After these, every other test halves the floats that may be the optimum.


def optimum_by_newton(
    problem: RatioProblem, elimination: Elimination, howard: Howard, job: Job
) -> Optimum:
    """Start from the best cycle of `howard`, which also makes a rounded proof exact."""
    costs, loops = np.empty(len(problem.arcs.tails)), elimination.layout.loops
    best = problem.best_of(_best_loops(problem, loops), howard.best)
    assert best is not None
    steps = tests = 0

    def improve(ratio: Fraction, known: Candidate) -> Candidate:
        nonlocal tests
        tests += 1
        cycles = elimination.collect(_costs_at(problem, ratio, costs, job), CYCLES_PER_STEP, job)
        found = problem.best_of(cycles, known) or known
        return known if found is known else polished(problem, howard.arrivals, found, job)

    best, lower_bound = polished(problem, howard.arrivals, best, job), None
    while True:
        while (better := improve(best.ratio, best)) is not best:
            best, steps = better, steps + 1
            if steps > PLAIN_STEPS:
                best, lower_bound = _halve(problem, best, lower_bound, improve)
        labels = swept_potential(elimination, problem.arcs, job)
        if not problem.is_whole:
            return Optimum(best, labels, None, steps + 1, tests)
        if not elimination.weights.slack:
            potential = labels / best.ratio.denominator
            return Optimum(best, potential, labels.astype(np.int64), steps + 1, tests)
        if (found := _made_exact(howard, best, labels)) is None:
            return howard.optimum()._replace(rounds=steps + 1, tests=tests)
        best = found


def _made_exact(howard: Howard, best: Candidate, labels: Floats) -> Candidate | None:
    """Run policy iteration; returns None if it ends, or a better cycle that it finds first."""
    howard.resume_from(best, labels)
    while not howard.run(howard.rounds + _PROVING_ROUNDS):
        if howard.best is not best:
            return howard.best
    return None


def _best_loops(problem: RatioProblem, loops: Indices) -> list[Indices]:
    """No piece sees a loop, so these are those that may be the best before rounding."""
    loops = loops[(problem.weights.values[loops] < np.inf) & (problem.times_of(loops) > 0)]
    with np.errstate(over="ignore"):
        ratios = problem.weights.values[loops] / problem.times_of(loops)
    return list(loops[ratios == ratios.min(initial=np.inf), None])


def _costs_at(problem: RatioProblem, ratio: Fraction, costs: Floats, job: Job) -> Weights:
    """The whole costs q w − p t if floats hold their sums, and otherwise rounded ones."""
    values, times = problem.weights.values, problem.times
    if problem.is_whole and (bound := problem.scaled_bound(ratio)) < EXACT_LIMIT:
        factors = float(ratio.denominator), float(ratio.numerator)
        job.parallel_for(_whole_costs, len(costs), values, times, factors, costs)
        return Weights(costs, True, 1.0, bound / problem.arcs.vertex_count, 0.0, "")
    sizes = rounded_costs(values, times, problem.rounded(ratio), costs, job)
    return Weights(costs, True, *sizes, SLACK, "")


def _halve(
    problem: RatioProblem,
    best: Candidate,
    lower_bound: float | None,
    improve: Callable[[Fraction, Candidate], Candidate],
) -> tuple[Candidate, float]:
    """Test the float halfway down to `lower_bound`, which no cycle beats. That bounds the steps."""
    if lower_bound is None:
        lower_bound = -1e306 / max(problem.longest, 1.0) / problem.arcs.vertex_count
    middle = halfway(lower_bound, problem.rounded(best.ratio))
    better = improve(Fraction(middle), best)
    return better, middle if better is best else lower_bound


def halfway(low: float, high: float) -> float:
    """The float with as many others between it and either end."""
    return _from_place((_place(low) + _place(high)) // 2)


def _place(value: float) -> int:
    """Numbers the floats in their order."""
    place: int = struct.unpack("q", struct.pack("d", abs(value)))[0]
    return place if value >= 0 else -place


def _from_place(place: int) -> float:
    value: float = struct.unpack("d", struct.pack("q", abs(place)))[0]
    return value if place >= 0 else -value


@kernel
def _whole_costs(
    weights: Floats,
    times: Floats,
    factors: tuple[float, float],
    costs: Floats,
    start: int,
    stop: int,
) -> None:
    for arc in range(start, stop):
        costs[unsigned(arc)] = whole_cost(weights, times, factors, arc)
