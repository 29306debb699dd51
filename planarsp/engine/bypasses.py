"""The replacement distance of each arc when its edge is closed, and the lightest cycle."""

import numpy as np

from _planarsp.runtime import Floats, Indices, Job
from _planarsp.search.paths import Pairs
from ddg.elimination import (
    Elimination,
    bypass_distances,
    bypasses_of_arcs,
    close_cycles,
    tree_to_merge,
)
from planarsp.engine import driver
from planarsp.engine.detours import detour_entrant
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import require_no_cycle
from planarsp.engine.nearby import find_path
from planarsp.engine.shortest_cycles import cycle_weights
from separators.tree import Layout, of_twins


def bypass_weights(graph: Digraph, job: Job) -> Floats:
    """Per arc: the distance between its ends without it. A parallel arc may replace it."""
    graph.weights.require_in_range()
    pairs = Pairs(*graph.arcs[:2], np.arange(graph.arc_count, dtype=np.int32))

    def decomposed() -> Floats:
        layout, distances = _replacement_distances(graph, job)
        return bypasses_of_arcs(layout, graph.weights.values, distances)

    prices = driver.tree_prices(graph.structure, driver.NEWTON_STEPS, job)
    return driver.drive(
        graph.structure, [detour_entrant(graph, pairs, np.inf, job)], prices, decomposed
    )


def lightest_cycle(
    graph: Digraph, is_two_way: bool, job: Job, *, may_search: bool = True
) -> tuple[str, Indices | None]:
    """The method and the arcs of the lightest cycle. If it `is_two_way`, it may not go back."""
    graph.weights.require_in_range()
    (tails, heads, _), weights, structure = graph.arcs, graph.weights, graph.structure
    method = "johnson" if graph.weights.has_negative else "dijkstra"

    def decomposed() -> Floats:
        nonlocal method
        method = "ddg"
        if not is_two_way:
            return cycle_weights(graph, "ddg", job)
        layout, distances = _replacement_distances(graph, job)
        return close_cycles(layout, graph.weights, of_twins(distances), job)

    closing = weights.slackened() if weights.guard else weights.values
    back = detour_entrant(graph, Pairs(heads, tails, None, is_two_way, closing), 0, job)
    prices = driver.tree_prices(structure, driver.NEWTON_STEPS, job)
    cycles = driver.drive(structure, [back], prices, decomposed) if may_search else decomposed()
    if cycles.min(initial=np.inf) == np.inf:
        return method, None
    arc = int(cycles.argmin())
    if is_two_way:
        graph = graph.without((tails == heads[arc]) & (heads == tails[arc]))
    path_back = find_path(graph, int(heads[arc]), int(tails[arc]), "auto", job)
    assert path_back is not None
    return method, np.append(path_back, np.int32(arc))


def _replacement_distances(graph: Digraph, job: Job) -> tuple[Layout, Floats]:
    tree = tree_to_merge(graph.structure, graph.weights, job)
    elimination = Elimination(tree, job, keeps="upper", picks_form=True)
    require_no_cycle(graph, elimination.run(graph.weights, job), "ddg")
    return tree.layout, bypass_distances(elimination, job)
