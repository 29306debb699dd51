"""The method "augment": pseudoflow, and for a split augmenting paths, on any graph.

Each answer is None if `ends` gives the search up.
"""

import math
from collections.abc import Callable

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Job, Mask
from _planarsp.search.flows import (
    SINK,
    SOURCE,
    Folding,
    GlobalMinCut,
    Pseudoflow,
    TerminalFlow,
    best_single_node,
    build_residual,
    fold_arcs,
    fold_darts,
    reaching,
)
from _planarsp.search.weights import FLOAT_LIMIT
from ddg.duals import (
    ALLOWANCE,
    Demands,
    Edges,
    Terminals,
    are_whole,
    inexact_error,
    require_headroom,
    total_of,
)
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow, Routing, Split, capacity_of
from separators.derived import is_scattered

Search = Pseudoflow | GlobalMinCut
GoesOn = Callable[[Search], bool]
"""Runs a search for a while, and tells whether it has ended."""

_ROUNDING = 2.0**-40  # of the value of a flow
_MOST_CAPACITY = 2 * FLOAT_LIMIT
_SAFE_SPREAD = 1e3  # of the capacities in a search for a split, over the cut that it finds


def _to_the_end(search: Search) -> bool:
    return search.run(math.inf)


def flow(
    graph: Digraph, terminals: Terminals, job: Job, ends: GoesOn = _to_the_end
) -> GreatestFlow | None:
    """Rounding goes by the largest amount that moves. If it shows, the capacities are cut down."""
    (folding, by_vertex), weights = _folded(graph, terminals, job), graph.weights
    share = _ROUNDING if weights.slack else 0.0
    most = min(2 * weights.largest * graph.arc_count + 1, _MOST_CAPACITY)
    while True:
        if not ends((network := TerminalFlow(folding, weights.values, most, job)).search):
            return None
        value = capacity_of(graph, side := by_vertex(network.source_side()))
        flows, sent, lost = network.flows()
        is_right = value == 0 or max(abs(value - sent), lost) <= share * value < np.inf
        if is_right or 2 * value >= most:
            break
        most = 1.5 * value if weights.slack else value + 1
    require_headroom(value, "the capacities of a cut add up to")
    if not weights.slack and (value >= EXACT_LIMIT or not is_right):
        raise inexact_error()
    return GreatestFlow("augment", value, flows if value else np.zeros_like(flows), side)


def _folded(
    graph: Digraph, terminals: Terminals, job: Job
) -> tuple[Folding, Callable[[Mask], Mask]]:
    """Return the network, and a function that takes a set of its nodes to one of vertices.

    If neighbours lie far apart in a large graph, the skeleton's numbers repay their sorting.
    """
    roles = np.zeros(graph.vertex_count, np.int8)
    roles[terminals.sources], roles[terminals.sinks] = SOURCE, SINK
    if not (driver.is_large(graph.structure) and is_scattered(graph.structure)):
        return fold_arcs(graph.arcs, roles, job), np.asarray
    vertices, tails, arcs, parallel_arcs, darts, _ = (edges := Edges(graph.structure, job)).skeleton
    folding = fold_darts(tails, arcs, graph.arc_count, roles[vertices], job)
    folding.places[parallel_arcs] = folding.places[arcs[darts]]
    return folding, edges.by_vertex


def route(demands: Demands, job: Job, ends: GoesOn = _to_the_end) -> Routing | None:
    edges, capacities, skeleton = demands.edges, demands.capacities, demands.edges.skeleton
    amounts, tails = demands.amounts[skeleton.node_vertices], skeleton.dart_tails
    size = float(np.abs(amounts).sum())
    is_exact = size < EXACT_LIMIT and are_whole(amounts) and are_whole(capacities)
    allowance = 0.0 if is_exact else ALLOWANCE
    most = size / 2 if is_exact else size  # Or else flow could pile up round a cycle.
    network = build_residual(tails, np.minimum(capacities, most), len(amounts), job)
    if not ends(search := Pseudoflow(network, 0.0 - amounts, job)):
        return None
    if (is_unmet := search.excess < -allowance * np.abs(amounts)).any():
        is_inside = reaching(network, is_unmet, job)
        enters = np.diff(is_inside[tails].astype(np.int8).reshape(-1, 2)) * [1, -1] > 0
        lack = total_of(amounts[is_inside]) - total_of(capacities[enters.ravel()])
        if lack > allowance * np.abs(amounts[is_inside]).sum() + abs(total_of(amounts)):
            return Routing("augment", None, edges.by_vertex(is_inside))
    return Routing("augment", network.flows, None)


def split(graph: Digraph, job: Job, ends: GoesOn = _to_the_end) -> Split | None:
    """Capacities are cut down to twice the best cut so far, since rounding goes by the largest."""
    edges, count = Edges(graph.structure, job), graph.vertex_count
    tails, capacities = edges.skeleton.dart_tails, edges.dart_sums(graph.weights.values)
    best = edges.by_vertex(best_single_node(tails, capacities, count))
    with np.errstate(over="ignore"):
        value = min(capacity_of(graph, best), 2 * float(capacities[capacities < np.inf].sum()) + 1)
    require_headroom(value, "the capacities of a cut add up to")
    directions = (False,) if (capacities[::2] == capacities[1::2]).all() else (False, True)
    while True:
        bound = value
        for direction in directions:
            search = GlobalMinCut(
                tails, np.minimum(capacities, 2 * bound), count, direction, value, job
            )
            if not ends(search):
                return None
            side = best if search.source_side is None else edges.by_vertex(search.source_side)
            if (capacity := capacity_of(graph, side)) < value:
                value, best = capacity, side
        is_exact = not graph.weights.slack and bound < EXACT_LIMIT / 4
        if is_exact or value * _SAFE_SPREAD >= bound:
            return Split("augment", best)
