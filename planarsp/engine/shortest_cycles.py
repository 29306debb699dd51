"""The shortest cycle through each arc, and replacement paths.

A replacement path is such a cycle, once each arc of the path is turned round and its weight
negated. The edges stay the same, so the decomposition does too.
"""

from __future__ import annotations

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, Job, Mask
from _planarsp.search.paths import Pairs
from ddg.elimination import detour_costs, doubtful_detours, tree_to_merge
from planarsp.engine import driver
from planarsp.engine.detours import detour_entrant
from planarsp.engine.digraph import Digraph, weigh
from planarsp.engine.exceptions import NegativeCycleFound
from planarsp.engine.table import Ability, method_for
from separators.derived import Structure


def cycle_weights(graph: Digraph, method: str, job: Job) -> Floats:
    """Per arc: the weight of the lightest cycle through it."""
    module, weights = method_for(Ability.CYCLES, method), graph.weights
    weights.require_in_range()
    cycles: Floats = module.cycles(graph, job)
    return np.maximum(cycles, 0.0, out=cycles) if weights.slack else cycles


def detour_weights(
    graph: Digraph, path: Indices, length: float, is_reached: Mask, method: str, job: Job
) -> Floats:
    """For each arc of a shortest path of this `length`, the distance with that arc closed."""
    is_all_needed = not graph.weights.has_negative or is_reached.all()
    reach = graph if is_all_needed else graph.without(~is_reached[graph.arcs.tails])

    def plain(arcs: Indices) -> driver.Entrant[Floats]:
        """On a mesh, each of k searches as far as k arcs scans about k² vertices."""
        source, target = graph.arcs.tails[path[:1]], graph.arcs.heads[path[-1:]]
        pairs = Pairs(source.repeat(len(arcs)), target.repeat(len(arcs)), arcs)
        return detour_entrant(reach, pairs, len(arcs) ** 3, job)

    def decomposed() -> Floats:
        values = np.where(is_reached[graph.arcs.tails], graph.weights.values, np.inf)
        if method in ("auto", "ddg"):
            tree = tree_to_merge(graph.structure, graph.weights, job)
            distances = length + detour_costs(tree, graph.weights, path, values, job)
        else:
            distances = length + _cycles_against(graph, path, values, method, job)
        is_doubtful = doubtful_detours(graph.arcs, graph.weights, path, distances, job)
        if (is_doubtful := is_doubtful | np.isnan(distances)).any():
            distances[is_doubtful] = plain(path[is_doubtful]).run(np.inf)
        return distances

    if method != "auto":
        return decomposed()
    prices = driver.tree_prices(graph.structure, 2, job)
    return driver.drive(graph.structure, [plain(path)], prices, decomposed)


def _cycles_against(graph: Digraph, path: Indices, values: Floats, method: str, job: Job) -> Floats:
    """The shortest cycle through each reversed arc; NaN if rounding has made one negative."""
    tails, heads = graph.arcs.tails.copy(), graph.arcs.heads.copy()
    tails[path], heads[path], values[path] = heads[path], tails[path], 0.0 - values[path]
    structure = Structure(Arcs(tails, heads, graph.vertex_count), graph.structure.hints)
    try:
        return cycle_weights(weigh(structure, values, job), method, job)[path]
    except NegativeCycleFound:
        return np.full(len(path), np.nan)
