"""Running the searches that correct labels: alone, or in turns, since each has bad graphs."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from _planarsp.runtime import Job
from _planarsp.search.paths import BellmanFord, GoldbergRadzik, LabelCorrecting, Starts, every_start
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.driver import Entrant
from planarsp.engine.paths import Solution, star_of, weights_from


def begin(
    kind: type[LabelCorrecting], graph: Digraph, starts: Starts | None, job: Job
) -> LabelCorrecting:
    weights, starts = weights_from(graph, starts), starts or every_start(graph.vertex_count)
    return kind(graph.arcs, star_of(graph, job), weights, starts, job)


def finish(search: LabelCorrecting) -> Solution:
    search.run()
    return Solution(search.method, search.negative_cycle(), search.tree, search.potential)


def bellman_ford_entrant(graph: Digraph, starts: Starts | None, job: Job) -> Entrant[Solution]:
    search = _Watched(partial(begin, BellmanFord, graph, starts, job), 1)
    return Entrant(search.run, search.forecast)


def correcting_entrants(graph: Digraph, starts: Starts | None, job: Job) -> list[Entrant[Solution]]:
    """Bellman–Ford, and after its head start Goldberg and Radzik's search."""
    second = _Watched(partial(begin, GoldbergRadzik, graph, starts, job), driver.SORTING_COST)
    handicap = driver.HEAD_START * driver.one_pass(graph.structure)
    return [
        bellman_ford_entrant(graph, starts, job),
        Entrant(second.run, second.forecast, handicap),
    ]


class _Watched:
    """A search whose forecast comes from the share of labels that its last turn left alone.

    One that has soon reached most vertices may well settle them all at once, so it is not judged
    before the end of a head start. If few labels are then out of date, it gets one more pass.
    """

    def __init__(self, new_search: Callable[[], LabelCorrecting], cost: int) -> None:
        self._new_search, self._cost, self._forecast = new_search, cost, 0.0

    @cached_property
    def _search(self) -> LabelCorrecting:
        return self._new_search()

    def forecast(self) -> float:
        return self._forecast

    def run(self, budget: float) -> Solution | None:
        search = self._search
        count, start = search.arcs.vertex_count, search.work
        one_pass, stride = count + len(search.arcs.tails), math.isqrt(count) // 4 | 1
        labels = search.nodes["label"][:count:stride]
        before = labels.copy()
        if search.run(budget / self._cost):
            return finish(search)
        is_early = self._cost * search.work < driver.HEAD_START * one_pass
        is_near_end = not is_early and search.stale_share(stride) < driver.FIRST_TURN
        if is_near_end and search.run(search.work + one_pass):
            return finish(search)
        after, was_reached = labels.copy(), before < np.inf
        is_spread = np.mean(after < np.inf) > 1 / 2
        if search.work > start and (start or was_reached.all()) and not (is_early and is_spread):
            share = np.mean((after == before) & was_reached)
            whole = (search.work - start) / share if share else math.inf
            self._forecast = self._cost * (whole - search.work)
        return None
