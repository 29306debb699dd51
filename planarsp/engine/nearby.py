"""Paths within a cutoff, and to one target, in time by the region that is searched.

A path may pass the cutoff and come back, so with negative weights a search needs a potential to
stop early. Either direction's serves. That of the turned graph is each vertex's greatest descent,
which confines a search for a cutoff to the paths that end within it.
"""

import numpy as np

from _planarsp.runtime import NONE, Cached, Indices, Job
from _planarsp.search.paths import (
    MOST_PASSES,
    NO_TARGETS,
    ZERO_POTENTIAL,
    Dijkstra,
    Explored,
    Goal,
    Johnson,
    PathTree,
    Potential,
    Starts,
    arcs_between,
    idle_labels,
    make_potential,
    new_labels,
    one_start,
    reached_from,
    summed,
)
from _planarsp.search.weights import Weights
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph, turned
from planarsp.engine.exceptions import NegativeCycleFound
from planarsp.engine.paths import find_potential, solve_without_cycle, star_of, weights_from


class _Searcher:
    """What the searches on one graph keep for one another."""

    def __init__(self, graph: Digraph, job: Job) -> None:
        self.depths: dict[bool, float] = {}  # of the graph's potentials
        self.credit = driver.one_pass(graph.structure) // 2  # work on its own potential
        self.was_asked = False


_searcher = Cached(_Searcher)


def find_path(graph: Digraph, source: int, target: int, method: str, job: Job) -> Indices | None:
    """The arcs of a shortest path, or None; or else `NegativeCycleFound`."""
    starts, goal = one_start(source), Goal(np.inf, np.array([target], np.int32))
    budget: float = _most_work(graph)
    if method == "auto" and driver.may_be_large_tree(graph.structure):
        budget = driver.FIRST_TURN * driver.one_pass(graph.structure) / driver.SORTING_COST
    if _may_stop_early(graph, method, job) and (potential := _any_potential(graph, job)):
        with idle_labels(star := star_of(graph, job)).borrowed() as labels:
            search = Dijkstra(star, labels, potential, starts)
            if search.run(goal, budget, job):
                return search.path_to(target, graph.arcs.tails)
    tree = solve_without_cycle(graph, starts, method, job).tree()
    if tree.distances[target] == np.inf:
        return None
    return arcs_between(tree.parent_arcs, graph.arcs.tails, source, target)


def find_within(
    graph: Digraph, starts: Starts, cutoff: float, method: str, job: Job
) -> tuple[str, Explored | PathTree]:
    """The method that ran, and at least the paths that end within `cutoff`."""
    if cutoff < np.inf and _may_stop_early(graph, method, job):
        weights = weights_from(graph, starts)
        if (found := _explore(graph, weights, starts, cutoff, job)) is not None:
            return ("johnson" if weights.has_negative else "dijkstra"), found
    solution = solve_without_cycle(graph, starts, method, job)
    return solution.method, solution.tree()


def clamped_tree(graph: Digraph, source: int, start: float, floor: float, job: Job) -> PathTree:
    """Paths whose distance is kept from falling below `floor`, and may never pass 0."""
    graph.weights.require_in_range()
    starts = Starts(np.array([source], np.int32), np.array([start]))
    if (potential := _any_potential(graph, job)) is None:
        is_reached = reached_from(star_of(graph, job), starts.vertices, job)
        graph = graph.without(~is_reached[graph.arcs.tails])
        find_potential(graph, "auto", job)
        return clamped_tree(graph, source, start, floor, job)
    (labels := new_labels(graph.vertex_count)).parent_arcs.fill(NONE)
    goal = Goal(np.inf, NO_TARGETS, floor=floor, ceiling=0.0)
    Dijkstra(star_of(graph, job), labels, potential, starts).run(goal, np.inf, job)
    sums = labels.sums if potential.slack else labels.distances
    return PathTree(np.where(labels.distances < np.inf, sums, np.inf), labels.parent_arcs.copy())


@Cached
def johnson_of(graph: Digraph, job: Job) -> Johnson:
    """Batches of searches on the graph; or raise `NegativeCycleFound`."""
    if graph.weights.has_negative and all(each is None for each in graph.potentials.values()):
        find_potential(graph, "auto", job)
    potential = _any_potential(graph, job)
    assert potential is not None
    return Johnson(star_of(graph, job), potential)


def _may_stop_early(graph: Digraph, method: str, job: Job) -> bool:
    """A potential costs more than one whole search, so it is left to the second call."""
    graph.weights.require_in_range()
    if not graph.weights.has_negative:
        return method in ("auto", "dijkstra")
    searcher = _searcher(graph, job)
    was_asked, searcher.was_asked = searcher.was_asked, True
    return method == "auto" and bool(
        was_asked or graph.potentials or driver.is_small(graph.structure)
    )


def _most_work(graph: Digraph) -> int:
    return MOST_PASSES * driver.one_pass(graph.structure) + 1


def _any_potential(graph: Digraph, job: Job) -> Potential | None:
    return _potential_of(graph, graph.weights, (not graph.is_turned) in graph.potentials, job)


def _potential_of(
    graph: Digraph, weights: Weights, is_opposite: bool, job: Job
) -> Potential | None:
    """A search's potential; None if there is a negative cycle, which it may or may not reach."""
    if not weights.has_negative:
        return ZERO_POTENTIAL
    depths, direction = _searcher(graph, job).depths, graph.is_turned != is_opposite
    if direction not in graph.potentials:
        try:
            find_potential(turned(graph, job) if is_opposite else graph, "auto", job)
        except NegativeCycleFound:
            graph.potentials.update({False: None, True: None})
    if (potential := graph.potentials[direction]) is None:
        return None
    if direction not in depths:
        depths[direction] = -float(potential.min())
    return make_potential(potential, depths[direction], -1.0 if is_opposite else 1.0, weights)


def _explore(
    graph: Digraph, weights: Weights, starts: Starts, cutoff: float, job: Job
) -> Explored | None:
    """A known potential of this direction serves until the other would have paid for itself."""
    searcher = _searcher(graph, job)
    is_own_alone = list(graph.potentials) == [graph.is_turned] and searcher.credit > 0
    for is_opposite in (False, True) if is_own_alone else (True,):
        if (potential := _potential_of(graph, weights, is_opposite, job)) is None:
            return None
        budget = _most_work(graph) if is_opposite else searcher.credit
        with idle_labels(star := star_of(graph, job)).borrowed() as labels:
            search = Dijkstra(star, labels, potential, starts)
            found = search.explore(cutoff, budget, job)
            searcher.credit -= search.work
        if found is not None:
            given = starts, graph.arcs.tails, weights.values
            return summed(found, *given, job) if potential.slack else found
    return None
