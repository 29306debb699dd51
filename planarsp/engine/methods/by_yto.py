"""The method "yto": Young, Tarjan and Orlin's parametric shortest paths."""

import numpy as np

from _planarsp.runtime import Job
from _planarsp.search.ratio import Howard, RatioProblem, YoungTarjanOrlin
from planarsp.engine.digraph import Digraph
from planarsp.engine.paths import solve
from planarsp.engine.ratios import Outcome, instant_arcs


def ratio(graph: Digraph, problem: RatioProblem, job: Job) -> Outcome:
    """Where the forest is no proof as it stands, policy iteration makes it one."""
    search = begin(graph, problem, job)
    search.run()
    if (optimum := search.proved()) is not None:
        return Outcome("yto", optimum)
    resume(howard := Howard(problem, job), search, problem)
    if howard.best is None or not howard.run():
        return Outcome("yto", None)
    return Outcome("yto", howard.optimum()._replace(rounds=search.pivots))


def begin(graph: Digraph, problem: RatioProblem, job: Job) -> YoungTarjanOrlin:
    instant = instant_arcs(graph)
    potential = np.empty(0) if instant is None else solve(instant, None, "auto", job).potential()
    return YoungTarjanOrlin(problem, potential, job)


def resume(howard: Howard, search: YoungTarjanOrlin, problem: RatioProblem) -> None:
    """Take policy iteration to where the search has ended, if it has found a cycle."""
    if search.best is not None:
        best = problem.best_of([search.best.arcs], howard.best)
        howard.resume_from(best or search.best, search.potential())
