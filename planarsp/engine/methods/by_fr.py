"""The method "fr": true dense distance graphs, merged by Monge searching."""

from functools import partial

from _planarsp.runtime import Floats, Job
from _planarsp.search.paths import Starts, every_start
from _planarsp.search.weights import Weights
from ddg.duals import Terminals, TwoTerminals, flow_by_halving
from ddg.elimination import close_cycles
from ddg.fr import Externals, Hierarchy, traced_cycle, traced_potential, traced_tree
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import require_no_cycle
from planarsp.engine.flows import GreatestFlow, verdict_on
from planarsp.engine.paths import Solution, weights_from, within_reach
from separators.derived import tree_with_holes


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    return trace("fr", Hierarchy, graph, starts, job)


def trace(
    method: str, kind: type[Hierarchy], graph: Digraph, starts: Starts | None, job: Job
) -> Solution:
    """`paths` on any kind of hierarchy."""
    tree = graph.facing(tree_with_holes(graph.structure, job))

    def run(weights: Weights) -> Solution:
        hierarchy = kind(tree, weights, job)
        return Solution(
            method,
            traced_cycle(hierarchy, job),
            lambda: traced_tree(
                hierarchy, graph.arcs, starts or every_start(graph.vertex_count), job
            ),
            lambda: traced_potential(hierarchy, graph.arcs, job),
        )

    return within_reach(graph, weights_from(graph, starts), starts, job, run)


def cycles(graph: Digraph, job: Job, merge: str = "fr") -> Floats:
    hierarchy = Hierarchy(tree_with_holes(graph.structure, job), graph.weights, job, merge)
    require_no_cycle(graph, traced_cycle(hierarchy, job), merge)
    backward = Externals(hierarchy, job).reverse_distances(job)
    return close_cycles(hierarchy.layout, graph.weights, backward, job)


def flow(graph: Digraph, terminals: Terminals, job: Job, method: str = "fr") -> GreatestFlow:
    """Corollary 22 (3) of Karczmarz and Sankowski."""
    network = TwoTerminals(graph.structure, graph.weights, terminals, job)
    problem = network.problem
    test = partial(verdict_on, problem.plane, method, job)
    found = problem.no_flow() if problem.is_apart else flow_by_halving(problem, test, job)
    return GreatestFlow(method, *network.answer(*found))
