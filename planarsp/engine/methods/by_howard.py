"""The method "howard": policy iteration."""

from _planarsp.runtime import Job
from _planarsp.search.ratio import Howard, RatioProblem
from planarsp.engine.digraph import Digraph
from planarsp.engine.ratios import Outcome


def ratio(graph: Digraph, problem: RatioProblem, job: Job) -> Outcome:
    return finish(Howard(problem, job))


def finish(howard: Howard) -> Outcome:
    return Outcome("howard", howard.optimum() if howard.best is not None and howard.run() else None)
