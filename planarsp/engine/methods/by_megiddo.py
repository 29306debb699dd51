"""The method "megiddo": parametric search over the hub merges."""

from _planarsp.runtime import Job
from _planarsp.search.ratio import RatioProblem
from ddg.ratio import optimum_by_megiddo
from planarsp.engine.digraph import Digraph
from planarsp.engine.ratios import Outcome
from separators.derived import tree_with_holes


def ratio(graph: Digraph, problem: RatioProblem, job: Job) -> Outcome:
    tree = tree_with_holes(graph.structure, job)
    return Outcome("megiddo", optimum_by_megiddo(problem, tree, job))
