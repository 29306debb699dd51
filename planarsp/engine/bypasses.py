"""The replacement distance of each arc when its edge is closed, and the lightest cycle."""

from __future__ import annotations

import math

import numpy as np

from _planarsp.runtime import Floats, Indices, Job
from ddg.elimination import Elimination, bypass_distances, close_cycles, tree_to_merge
from planarsp.engine import driver
from planarsp.engine.detours import DetourSearches
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import require_no_cycle
from planarsp.engine.nearby import find_path
from planarsp.engine.shortest_cycles import cycle_weights
from separators.tree import Layout, of_twins


def bypass_weights(graph: Digraph, job: Job) -> Floats:
    """Per arc: the distance between its ends without it. A parallel arc may replace it."""
    graph.weights.require_in_range()
    structure, arcs = graph.structure, np.arange(graph.arc_count, dtype=np.int32)
    entrant = DetourSearches(graph, graph.arcs[:2], job, closed_arcs=arcs).entrant(math.inf)
    prices = driver.tree_prices(structure, driver.NEWTON_STEPS, job)
    return driver.drive(structure, [entrant], prices, lambda: _merged_bypasses(graph, job))


def _merged_bypasses(graph: Digraph, job: Job) -> Floats:
    layout, distances = _replacement_distances(graph, job)
    weights = np.empty(graph.arc_count + 1)  # The last takes the darts without an arc.
    weights[layout.dart_arcs], weights[layout.loops] = distances, 0.0
    if len(layout.parallel_arcs):
        arcs, darts, others = _lightest_others(layout, graph.weights.values)
        weights[arcs] = np.minimum(distances[darts], others)
    return weights[:-1]


def lightest_cycle(
    graph: Digraph, is_two_way: bool, job: Job, *, may_search: bool = True
) -> tuple[str, Indices | None]:
    """The method and the arcs of the lightest cycle. If it `is_two_way`, it may not go back."""
    graph.weights.require_in_range()
    (tails, heads, _), values, structure = graph.arcs, graph.weights.values, graph.structure
    method = "johnson" if graph.weights.has_negative else "dijkstra"

    def decomposed() -> Floats:
        nonlocal method
        method = "ddg"
        if not is_two_way:
            return cycle_weights(graph, "ddg", job)
        layout, distances = _replacement_distances(graph, job)
        return close_cycles(layout, graph.weights, of_twins(distances), job)

    back = DetourSearches(graph, (heads, tails), job, is_indirect=is_two_way, closing=values)
    prices = driver.tree_prices(structure, driver.NEWTON_STEPS, job)
    found = driver.drive(structure, [back.entrant(0)] * may_search, prices, decomposed)
    cycles = found if method == "ddg" else found + values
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
    elimination = Elimination(tree, job, is_updatable=True, picks_form=True)
    require_no_cycle(graph, elimination.run(graph.weights, job), "ddg")
    return tree.layout, bypass_distances(elimination, job)


def _lightest_others(layout: Layout, values: Floats) -> tuple[Indices, Indices, Floats]:
    """The arcs that share a dart, their darts, and the least weight of the others there."""
    shared = np.unique(layout.parallel_darts)
    arcs = np.concatenate([layout.dart_arcs[shared], layout.parallel_arcs])
    darts = np.concatenate([shared, layout.parallel_darts])
    order = np.lexsort([values[arcs], darts])
    arcs, darts = arcs[order], darts[order]
    firsts = np.searchsorted(darts, darts)
    return arcs, darts, values[arcs[firsts + (firsts == np.arange(len(arcs)))]]
