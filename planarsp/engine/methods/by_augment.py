"""The method "augment": pseudoflow, and for a split augmenting paths, on any graph.

Each answer is None if `ends` gives the search up.
"""

import math
from collections.abc import Callable

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Job
from _planarsp.search.flows import (
    SINK,
    SOURCE,
    GlobalMinCut,
    Pseudoflow,
    TerminalFlow,
    best_single_node,
    build_residual,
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
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow, Routing, Split, capacity_of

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
    edges, roles = Edges(graph.structure, job), np.zeros(graph.vertex_count, np.int8)
    roles[terminals.sources], roles[terminals.sinks] = SOURCE, SINK
    tails, roles = edges.skeleton.dart_tails, roles[edges.skeleton.node_vertices]
    weights, share = graph.weights, _ROUNDING if graph.weights.slack else 0.0
    most = min(2 * weights.largest * graph.arc_count + 1, _MOST_CAPACITY)
    while True:
        capacities = edges.dart_sums(weights.values)
        network = TerminalFlow(tails, np.minimum(capacities, most, out=capacities), roles, job)
        if not ends(network.search):
            return None
        found = network.result()
        value = capacity_of(graph, side := edges.by_vertex(found.source_side))
        flows = edges.share_among_arcs(left := found.flows, weights.values)
        error = max(abs(value - found.value), found.imbalance, np.abs(left).max(initial=0))
        is_right = value == 0 or error <= share * value < np.inf
        if is_right or 2 * value >= most:
            break
        most = 1.5 * value if weights.slack else value + 1
    require_headroom(value, "the capacities of a cut add up to")
    if not weights.slack and (value >= EXACT_LIMIT or not is_right):
        raise inexact_error()
    return GreatestFlow("augment", value, flows if value else np.zeros_like(flows), side)


def route(demands: Demands, job: Job, ends: GoesOn = _to_the_end) -> Routing | None:
    edges, capacities, skeleton = demands.edges, demands.capacities, demands.edges.skeleton
    amounts, tails = demands.amounts[skeleton.node_vertices], skeleton.dart_tails
    size = float(np.abs(amounts).sum())
    is_exact = size < EXACT_LIMIT and are_whole(amounts) and are_whole(capacities)
    allowance = 0.0 if is_exact else ALLOWANCE
    most = size / 2 if is_exact else size  # Or else flow could pile up round a cycle.
    network = build_residual(
        tails, np.minimum(capacities, most), np.zeros(len(amounts), np.bool_), job
    )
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
    directions = (1,) if (capacities[::2] == capacities[1::2]).all() else (1, 0)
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
