"""The method "hubs": Karczmarz and Sankowski's all-pairs algorithm, alone or as the merge."""

from _planarsp.runtime import Floats, Indices, Job, NegativeCycleError, Progress
from _planarsp.search.paths import Starts
from ddg.duals import Terminals
from ddg.fr import HubHierarchy
from ddg.hubs import distances_by_hubs, hub_job
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import NegativeCycleFound
from planarsp.engine.flows import GreatestFlow
from planarsp.engine.methods import by_fr
from planarsp.engine.paths import Solution


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    return by_fr.trace("hubs", HubHierarchy, graph, starts, job)


def cycles(graph: Digraph, job: Job) -> Floats:
    return by_fr.cycles(graph, job, "hubs")


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    return by_fr.flow(graph, terminals, job, "hubs")


def matrix(
    graph: Digraph,
    ends: tuple[Indices, Indices],
    depth: int | None,
    threads: int | None,
    progress: Progress,
) -> Floats:
    with hub_job(graph.arcs, threads, progress) as job:
        try:
            return distances_by_hubs(graph.arcs, graph.weights, ends, depth, job).distances
        except NegativeCycleError as error:
            raise NegativeCycleFound(graph, error.cycle, "hubs") from None
