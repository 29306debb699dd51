"""The cycle with the least ratio of weight to time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _planarsp import Indices, Job
from _planarsp.classic import Optimum, RatioProblem
from planarsp.engine.digraph import Digraph
from planarsp.engine.paths import solve
from planarsp.engine.table import Ability, method_for


class Outcome(NamedTuple):
    method: str  # that ended the search
    optimum: Optimum | None  # None if no cycle takes time


def least_ratio(graph: Digraph, method: str, job: Job) -> tuple[RatioProblem, Outcome]:
    """Without times, each is 1. The graph has no `instant_cycle`."""
    module = method_for(Ability.RATIO, method)
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    return problem, module.ratio(graph, problem, job)


def instant_cycle(graph: Digraph, job: Job) -> Indices | None:
    """A negative cycle on which no time passes."""
    instant = instant_arcs(graph)
    return None if instant is None else solve(instant, None, "auto", job).cycle


def instant_arcs(graph: Digraph) -> Digraph | None:
    """The graph with only the arcs that take no time open; None if none of those is negative."""
    if graph.times is None or not graph.weights.has_negative or graph.times.min() > 0:
        return None
    values = np.where(graph.times == 0, graph.weights.values, np.inf)
    return graph.with_weights(graph.weights._replace(values=values)) if values.min() < 0 else None
