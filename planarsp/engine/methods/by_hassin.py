"""The method "hassin": one Dijkstra on the dual, if source and sink share a face."""

from _planarsp.runtime import InputError, Job
from ddg.duals import Terminals, TwoTerminals, flow_by_hassin
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    network = TwoTerminals(graph.structure, graph.weights, terminals, job)
    if (found := flow_if_on_a_face(network, job)) is None:
        raise InputError('the source and the sink share no face; use the method "auto"')
    return found


def flow_if_on_a_face(network: TwoTerminals, job: Job) -> GreatestFlow | None:
    problem = network.problem
    found = problem.no_flow() if problem.is_apart else flow_by_hassin(problem, job)
    return None if found is None else GreatestFlow("hassin", *network.answer(*found))
