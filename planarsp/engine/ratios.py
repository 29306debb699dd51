"""The cycle with the least ratio of weight to time."""

from typing import NamedTuple

from _planarsp.runtime import Indices, Job
from _planarsp.search.ratio import Optimum, RatioProblem
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.paths import solve
from planarsp.engine.table import Ability, method_for
from separators.derived import built_tree, is_scattered, renumbered


class Outcome(NamedTuple):
    method: str  # that ended the search
    optimum: Optimum | None  # None if no cycle takes time


def least_ratio(
    graph: Digraph, method: str, job: Job, *, is_region: bool = False
) -> tuple[RatioProblem, Outcome]:
    """Without times, each is 1. The graph has no `instant_cycle`.

    If it `is_region`, the weights are antisymmetric, and the best cycle is likely to be long.
    """
    module = method_for(Ability.RATIO, method)
    problem = RatioProblem(graph.arcs, graph.weights, graph.times, is_region=is_region)
    is_large = driver.is_large(graph.structure) and method in ("auto", "howard", "yto")
    if not is_large or built_tree(graph.structure) or not is_scattered(graph.structure):
        return problem, module.ratio(graph, problem, job)
    # A search of many passes soon repays putting neighbours close together in memory.
    structure, vertices, arcs = renumbered(graph.structure, job)
    given = [graph.weights.values, *([] if graph.times is None else [graph.times])]
    values, *times = job.map(lambda each: each.take(arcs), given)
    twin = Digraph(structure, graph.weights._replace(values=values), *times)
    twin_problem = RatioProblem(twin.arcs, twin.weights, twin.times, is_region=is_region)
    method, optimum = module.ratio(twin, twin_problem, job)
    return problem, Outcome(method, optimum and optimum.in_original(vertices, arcs))


def instant_cycle(graph: Digraph, job: Job) -> Indices | None:
    """A negative cycle on which no time passes."""
    instant = instant_arcs(graph)
    return None if instant is None else solve(instant, None, "auto", job).cycle


def instant_arcs(graph: Digraph) -> Digraph | None:
    """The graph with only the arcs that take no time open; None if none of those is negative."""
    if graph.times is None or not graph.weights.has_negative or graph.times.min() > 0:
        return None
    instant = graph.without(graph.times > 0)
    return instant if instant.weights.values.min() < 0 else None
