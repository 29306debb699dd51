"""The plain searches for a best ratio, and when each of them is worth a turn."""

import math
from contextlib import suppress
from functools import cached_property

from _planarsp.runtime import InputError, Job
from _planarsp.search.ratio import Howard, NewtonByLabels, RatioProblem, YoungTarjanOrlin
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.driver import Entrant
from planarsp.engine.methods import by_howard, by_yto
from planarsp.engine.ratios import Outcome


class ClassicRatioSearches:
    """Pivots win on a small graph and round a region, and policy iteration on a short best cycle.

    Newton's steps by Bellman–Ford win on a long one, which policy iteration moves by one arc in a
    round. They take only whole numbers.
    """

    def __init__(self, graph: Digraph, problem: RatioProblem, job: Job) -> None:
        self._graph, self._problem, self._job = graph, problem, job
        self._one_pass = max(driver.one_pass(graph.structure), 1)
        self._are_pivots_first = problem.is_region or driver.is_small(graph.structure)
        self._has_pivoted = self._has_long_cycle = False
        self._rounds_left = 0.0

    def entrants(self) -> list[Entrant[Outcome]]:
        return [
            Entrant(self._improve_policy, lambda: self._forecast("howard")),
            Entrant(self._take_newton_steps, lambda: self._forecast("newton")),
            Entrant(self.pivot, lambda: self._forecast("yto")),
        ]

    def _forecast(self, method: str) -> float:
        """On a large graph, pivots round a long cycle move subtrees that outgrow the cache."""
        likeliest = "yto" if self._are_pivots_first else "howard"
        if self._has_long_cycle:
            is_middling = self._one_pass < driver.LARGE_PASS
            likeliest = "newton" if not self._newton.has_failed else "yto" if is_middling else ""
        if method != likeliest:
            return math.inf
        return self._rounds_left * self._one_pass if method == "howard" else 0.0

    @cached_property
    def howard(self) -> Howard:
        return Howard(self._problem, self._job)

    @cached_property
    def _newton(self) -> NewtonByLabels:
        return NewtonByLabels(self._problem, self.howard, self._job)

    @cached_property
    def _pivots(self) -> YoungTarjanOrlin:
        return by_yto.begin(self._graph, self._problem, self._job)

    def _improve_policy(self, budget: float) -> Outcome | None:
        """Its progress can be judged only once it finds no better cycle."""
        howard, before, passes = self.howard, self.howard.best, budget / self._one_pass
        with suppress(InputError):  # The spread is too wide for its integers.
            if howard.best is None or howard.run(passes):
                return by_howard.finish(howard)
        assert howard.best is not None
        has_stalled = howard.best is before and passes > driver.HEAD_START
        self._rounds_left = howard.rounds_left() if has_stalled else 0.0
        is_long = len(howard.best.arcs) > driver.PROVING_PASSES
        self._has_long_cycle = is_long and passes >= driver.HEAD_START and not self._has_pivoted
        return None

    def _take_newton_steps(self, budget: float) -> Outcome | None:
        optimum = self._newton.run(budget) if self._has_long_cycle else None
        return optimum and Outcome("newton", optimum)

    def pivot(self, budget: float) -> Outcome | None:
        """Where the forest is no proof as it stands, policy iteration makes it one."""
        if self._has_pivoted or not self._pivots.run(budget):
            return None
        if (optimum := self._pivots.proved()) is not None:
            return Outcome("yto", optimum)
        by_yto.resume(self.howard, self._pivots, self._problem)
        self._has_pivoted, self._are_pivots_first, self._has_long_cycle = True, False, False
        return None
