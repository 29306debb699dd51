"""The methods behind the shortest-path functions, and how `auto` picks one.

Each takes a source, or None for all vertices at once, and stops as soon as it knows whether there
is a negative cycle; the paths or the potential are worked out only if they are asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from _planarsp.arrays import Floats, Indices
from _planarsp.errors import InputError, TooLargeError
from _planarsp.job import Job
from _planarsp.memory import require_memory
from ddg.dense import queries
from ddg.dense.elimination import Elimination
from ddg.dense.plan import count_costs
from ddg.fr import queries as fr_queries
from ddg.fr.hierarchy import Hierarchy
from ddg.fr.shortcuts import HubHierarchy
from ddg.plain.bellman_ford import BellmanFord, build_exact_star
from ddg.plain.dijkstra import dijkstra
from ddg.plain.potentials import settle_potential
from ddg.plain.star import Star, build_star, reached_from
from ddg.plain.trees import PathTree
from ddg.weights import Weights
from planarsp.graph import Graph
from planarsp.results import describe_arc
from separators import Decomposition


class Budget(NamedTuple):
    """A plain search runs until it has spent about what the decomposition would.

    Its work counts vertices and arcs scanned, and a pass scans each once. docs/methods.md gives
    the reasoning.
    """

    passes_before_embedding: int
    passes_before_metis: int
    steps_per_work: int  # of one elimination


_BUDGET = Budget(passes_before_embedding=12, passes_before_metis=80, steps_per_work=800)
_LEAST_WORK = 1_000_000  # so that a small graph compiles no more than it needs
_LEAST_NARROW = 100_000  # arcs; likewise

_HIERARCHIES: dict[str, type[Hierarchy]] = {"fr": Hierarchy, "hubs": HubHierarchy}


class Solution(NamedTuple):
    """A negative cycle; or else the tree from the source, or the potential if there is none."""

    method: str
    cycle: Indices | None
    tree: Callable[[int], PathTree]
    potential: Callable[[], Floats]


def require_method(method: Any, known: Collection[str]) -> None:
    if not isinstance(method, str) or method not in known:
        raise InputError(f"method must be one of {', '.join(map(repr, known))}, not {method!r}")


def require_potential_method(method: Any) -> None:
    require_method(method, [name for name in _METHODS if name != "dijkstra"])


def solve(graph: Graph, source: int | None, method: str, job: Job) -> Solution:
    if source is None:
        require_potential_method(method)
    require_method(method, _METHODS)
    graph._weights.require_in_range()
    return _METHODS[method](graph, source, job)


def _star(graph: Graph, job: Job) -> Star:
    return graph._star.get(lambda: build_star(graph._arcs, graph._weights.values, job))


def _by_dijkstra(graph: Graph, source: int | None, job: Job) -> Solution:
    if graph._weights.has_negative:
        arc = int(np.argmax(graph.weights < 0))
        raise InputError(
            f"Dijkstra's algorithm takes no negative weights, and {describe_arc(graph, arc)} "
            f'has the weight {graph.weights[arc]:g}; use the method "auto"'
        )
    return Solution(
        "dijkstra",
        None,
        lambda source: dijkstra(_star(graph, job), source, job),
        lambda: np.zeros(graph.vertex_count),
    )


def _start_search(graph: Graph, source: int | None, job: Job) -> BellmanFord:
    exact = graph._exact_star.get(lambda: build_exact_star(graph._arcs, graph._weights, job))
    return BellmanFord(graph._arcs, exact, source, job)


def _finish_search(graph: Graph, search: BellmanFord, job: Job) -> Solution:
    search.run()
    weights = graph._weights

    def potential() -> Floats:
        labels = search.tree(weights, weights.slack).distances
        return settle_potential(graph._arcs, weights, labels, job)

    return Solution(
        "bellman-ford", search.negative_cycle(), lambda _: search.tree(weights), potential
    )


def _by_bellman_ford(graph: Graph, source: int | None, job: Job) -> Solution:
    return _finish_search(graph, _start_search(graph, source, job), job)


def _within_reach(
    graph: Graph, source: int | None, job: Job, run: Callable[[Weights], Solution]
) -> Solution:
    """Run a method that sees the whole graph; again without what is out of reach, if need be."""
    weights = graph._weights
    solution = run(weights)
    if solution.cycle is not None and source is not None:
        is_reached = reached_from(_star(graph, job), source, job)[graph.tails]
        if not is_reached[solution.cycle[0]]:
            return run(weights._replace(values=np.where(is_reached, weights.values, np.inf)))
    return solution


def tree_for(graph: Graph, method: str, job: Job) -> Decomposition:
    """The tree of pieces on which a method eliminates."""
    topology = graph._topology
    if method == "treewidth":
        require_memory(8 * (topology._get_bags(job).width + 1) ** 2, "the matrix of a bag")
        return topology._get_balanced(job)
    return (
        topology._get_hammock_tree(job)[0]
        if method == "hammocks"
        else topology._get_decomposition(job)
    )


@contextmanager
def naming_the_size(graph: Graph, method: str) -> Iterator[None]:
    """Add what makes a method's matrices large to its `TooLargeError`."""
    try:
        yield
    except TooLargeError as error:
        bags, hammocks = graph._topology._bags.value, graph._topology._hammocks.value
        if method == "treewidth" and bags is not None:
            cause = f"the tree decomposition has width {bags.width:,}"
        elif method == "hammocks" and hammocks is not None:
            cause = f"the graph has {len(hammocks):,} hammocks"
        else:
            raise
        raise TooLargeError(f"{cause}, so {error}", error.bytes_needed) from None


def _by_elimination(method: str, graph: Graph, source: int | None, job: Job) -> Solution:
    with naming_the_size(graph, method):
        elimination = Elimination(tree_for(graph, method, job), job)

    def run(weights: Weights) -> Solution:
        return Solution(
            method,
            elimination.run(weights, job),
            lambda source: queries.path_tree(elimination, source, job),
            lambda: queries.potential(elimination, graph._arcs, job),
        )

    return _within_reach(graph, source, job, run)


def _by_hierarchy(method: str, graph: Graph, source: int | None, job: Job) -> Solution:
    decomposition = graph._topology._get_planar_decomposition(job)

    def run(weights: Weights) -> Solution:
        hierarchy = _HIERARCHIES[method](decomposition, weights, job)
        return Solution(
            method,
            fr_queries.negative_cycle(hierarchy, job),
            lambda source: fr_queries.path_tree(hierarchy, graph._arcs, source, job),
            lambda: fr_queries.potential(hierarchy, graph._arcs, job),
        )

    return _within_reach(graph, source, job, run)


def _is_undecomposed(graph: Graph) -> bool:
    return graph._topology._decomposition.value is None and graph._topology._balanced.value is None


def is_narrow(graph: Graph, job: Job) -> bool:
    """Whether a tree decomposition is the quicker way to a tree of pieces."""
    topology = graph._topology
    if topology._decomposition.value is not None:
        return False
    is_known = topology._bags.value is not None
    return (is_known or graph.arc_count >= _LEAST_NARROW) and topology._has_small_width(job)


def _first_budget(graph: Graph, budget: Budget) -> int:
    return max(budget.passes_before_embedding * (graph.arc_count + graph.vertex_count), _LEAST_WORK)


def decomposition_wins(
    graph: Graph, ends_within: Callable[[float], bool], budget: Budget, job: Job
) -> bool:
    """Let a plain search go on, in stages, for as long as that is the cheaper way."""
    topology, one_pass = graph._topology, graph.arc_count + graph.vertex_count
    if topology._decomposition.value is None:
        if ends_within(_first_budget(graph, budget)):
            return False
        is_planar = topology._get_verdict(job).rotation is not None
        if not is_planar and ends_within(budget.passes_before_metis * one_pass):
            return False
    work = count_costs(topology._get_decomposition(job)._layout).work[-1] / budget.steps_per_work
    return work <= one_pass or not ends_within(work)


def _by_auto(graph: Graph, source: int | None, job: Job) -> Solution:
    """Dijkstra if it applies; otherwise Bellman–Ford for as long as that is the cheaper way."""
    if not graph._weights.has_negative:
        return _by_dijkstra(graph, source, job)
    search: BellmanFord | None = None

    def ends_within(work: float) -> bool:
        nonlocal search
        search = search or _start_search(graph, source, job)
        return search.run(work)

    try:
        if _is_undecomposed(graph) and ends_within(_first_budget(graph, _BUDGET)):
            pass
        elif is_narrow(graph, job):
            return _by_elimination("treewidth", graph, source, job)
        elif decomposition_wins(graph, ends_within, _BUDGET, job):
            return _by_elimination("ddg", graph, source, job)
    except TooLargeError:
        pass  # Bellman–Ford needs only linear memory, and the result says that it ran
    return _finish_search(graph, search or _start_search(graph, source, job), job)


_METHODS: dict[str, Callable[[Graph, int | None, Job], Solution]] = {
    "auto": _by_auto,
    "dijkstra": _by_dijkstra,
    "bellman-ford": _by_bellman_ford,
    "ddg": partial(_by_elimination, "ddg"),
    "fr": partial(_by_hierarchy, "fr"),
    "hubs": partial(_by_hierarchy, "hubs"),
    "treewidth": partial(_by_elimination, "treewidth"),
    "hammocks": partial(_by_elimination, "hammocks"),
}
