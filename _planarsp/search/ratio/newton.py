"""Newton–Dinkelbach steps on whole numbers, each tested by Bellman–Ford.

A lower ratio only raises the costs, so each test goes on from the labels of the one before. Those
soon lead a path right round the best cycles, which policy iteration moves by one arc in a round.
"""

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, Job, Records, kernel, unsigned
from _planarsp.search.paths import BellmanFord, Star, Starts, build_star
from _planarsp.search.ratio.bands import polished
from _planarsp.search.ratio.howard import Howard
from _planarsp.search.ratio.problem import Candidate, Optimum, RatioProblem, whole_cost

_MOST_STEPS = 16
_MOST_SIZE = EXACT_LIMIT // 2  # of a cost and of a label, so that their sum is exact


class NewtonByLabels:
    """A search that can pause, from the best cycle of `howard`, to which it hands better ones."""

    def __init__(self, problem: RatioProblem, howard: Howard, job: Job) -> None:
        self._problem, self._howard, self._job = problem, howard, job
        self._potential = np.zeros(problem.arcs.vertex_count)
        self._star: Star | None = None
        self._step: tuple[Candidate, BellmanFord] | None = None
        self._steps = self._work = 0
        self.has_failed = not problem.is_whole
        """Whether floats cannot hold its numbers exactly, or it has taken too many steps."""

    def run(self, most_work: float) -> Optimum | None:
        """Go on until the optimum is proved, or the work of all steps reaches a limit."""
        while not self.has_failed and (step := self._step or self._begin_step()):
            best, search = self._step = step
            if not search.run(most_work - self._work):
                return None
            labels, self._step = search.nodes["label"][: len(self._potential)], None
            self._work += search.work
            self.has_failed = labels.min() <= -_MOST_SIZE
            if self.has_failed:
                break
            self._potential = labels / float(best.ratio.denominator)
            if (cycle := search.negative_cycle()) is None:
                return Optimum(best, self._potential, labels.astype(np.int64), self._steps, 0)
            self._howard.adopt(self._problem.best_of([cycle], best) or best)
        return None

    def _begin_step(self) -> tuple[Candidate, BellmanFord] | None:
        problem, howard, job = self._problem, self._howard, self._job
        arcs, weights, count = problem.arcs, problem.weights, problem.arcs.vertex_count
        assert howard.best is not None
        howard.adopt(best := polished(problem, howard.arrivals, howard.best, job))
        self._steps += 1
        if self._steps > _MOST_STEPS or problem.scaled_bound(best.ratio) >= _MOST_SIZE * count:
            self.has_failed = True
            return None
        star = self._star = self._star or build_star(arcs, weights.values, job)
        p, q = map(float, best.ratio.as_integer_ratio())
        job.parallel_for(
            _fill_costs, len(arcs.tails), weights.values, problem.times, (q, p), star.out_arcs
        )
        starts = Starts(np.arange(count, dtype=np.int32), np.floor(q * self._potential))
        return best, BellmanFord(arcs, star, weights, starts, job)


@kernel
def _fill_costs(
    weights: Floats,
    times: Floats,
    factors: tuple[float, float],
    out_arcs: Records,
    start: int,
    stop: int,
) -> None:
    for slot in range(start, stop):
        record = out_arcs[unsigned(slot)]
        record.weight = whole_cost(weights, times, factors, record.arc)
