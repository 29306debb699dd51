"""The method "newton": Newton's steps on one decomposition, for a ratio or the value of a flow."""

from _planarsp.runtime import Job
from _planarsp.search.ratio import Howard, RatioProblem
from ddg.duals import Terminals, TwoTerminals, flow_by_newton
from ddg.elimination import Elimination, tree_to_merge
from ddg.ratio import optimum_by_newton
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow
from planarsp.engine.ratios import Outcome


def ratio(graph: Digraph, problem: RatioProblem, job: Job, howard: Howard | None = None) -> Outcome:
    howard = howard or Howard(problem, job)
    if howard.best is None:
        return Outcome("newton", None)
    elimination = Elimination(tree_to_merge(graph.structure, graph.weights, job), job)
    return Outcome("newton", optimum_by_newton(problem, elimination, howard, job))


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    return flow_between(TwoTerminals(graph.structure, graph.weights, terminals, job), job)


def flow_between(network: TwoTerminals, job: Job) -> GreatestFlow:
    problem = network.problem
    found = problem.no_flow() if problem.is_apart else flow_by_newton(problem, job)
    return GreatestFlow("newton", *network.answer(*found))
