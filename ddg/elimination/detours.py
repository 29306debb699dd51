"""Replacement paths by elimination on the graph's own tree."""

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, NONE, Arcs, Floats, Indices, Job, Mask
from _planarsp.search.paths import build_star, one_start, run_dijkstra
from _planarsp.search.weights import Weights
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.darts import weigh_darts
from ddg.elimination.selected_inversion import reverse_distances
from separators.tree import PieceTree, darts_of_arcs

_MOST_CANCELLING = 16  # A path this much larger than its detour still leaves that its precision.


def detour_costs(
    tree: PieceTree, weights: Weights, path: Indices, values: Floats, job: Job
) -> Floats:
    """What closing each arc of a shortest path adds: the shortest cycle through it, reversed.

    `values` are the weights of the arcs in reach, and are overwritten. Rounding may give NaN.
    """
    elimination = Elimination(tree, job)
    layout, dart_weights = elimination.layout, elimination.engine.dart_weights
    values[path] = np.inf
    weigh_darts(layout, weights._replace(values=values, has_negative=True), dart_weights, job)
    backward = darts_of_arcs(layout, len(values))[path] ^ 1
    negated = weights._replace(values=-weights.values[path])
    dart_weights[backward] = np.minimum(dart_weights[backward], negated.slackened())
    if elimination.eliminate(weights, job) != NONE:
        return np.full(len(backward), np.nan)
    return np.maximum(negated.values + reverse_distances(elimination, job)[backward], 0.0)


def doubtful_detours(
    arcs: Arcs, weights: Weights, path: Indices, distances: Floats, job: Job
) -> Mask:
    """Where a sum might not keep the number contract. Its error grows with the path."""
    size = np.abs(weights.values[path]).sum()
    if not weights.slack:
        total = np.abs(weights.values).sum(where=weights.values < np.inf)
        is_exact = min(total, weights.largest * arcs.vertex_count) + size < EXACT_LIMIT
        return (distances < np.inf) & (not is_exact)
    source, target = int(arcs.tails[path[0]]), arcs.heads[path[-1]]
    least = run_dijkstra(
        build_star(arcs, np.abs(weights.values), job), one_start(source), job
    ).distances
    return ~(size <= _MOST_CANCELLING * np.maximum(np.abs(distances), least[target]))
