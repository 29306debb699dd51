"""The method "yto": Young, Tarjan and Orlin's parametric shortest paths."""

from __future__ import annotations

import numpy as np

from _planarsp import Job
from _planarsp.classic import Howard, Parametric, RatioProblem
from planarsp.engine.digraph import Digraph
from planarsp.engine.paths import solve
from planarsp.engine.ratios import Outcome, instant_arcs


def ratio(graph: Digraph, problem: RatioProblem, job: Job) -> Outcome:
    """Where the forest is no proof as it stands, policy iteration makes it one."""
    search = begin(graph, problem, job)
    search.run()
    if (optimum := search.proved()) is not None:
        return Outcome("yto", optimum)
    howard = resumed(search, problem, None, job)
    if howard.best is None or not howard.run():
        return Outcome("yto", None)
    return Outcome("yto", howard.optimum()._replace(rounds=search.pivots))


def begin(graph: Digraph, problem: RatioProblem, job: Job) -> Parametric:
    instant = instant_arcs(graph)
    potential = np.empty(0) if instant is None else solve(instant, None, "auto", job).potential()
    return Parametric(problem, potential, job)


def resumed(search: Parametric, problem: RatioProblem, howard: Howard | None, job: Job) -> Howard:
    """Policy iteration from where the search has ended, if it has found a cycle."""
    howard = howard or Howard(problem, job)
    if search.best is not None:
        howard.resume_from(
            problem.best_of([search.best.arcs], howard.best) or search.best, search.potential()
        )
    return howard
