"""Checking flows, matchings and the sets that rule them out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from _planarsp import (
    EXACT_LIMIT,
    Floats,
    Indices,
    InfeasibleError,
    InputError,
    Mask,
    VerificationError,
    ensure,
    real_array,
)
from _planarsp.weights import TOLERANCE
from ddg.duals import are_whole, total_of
from planarsp.certificates.rules import ensure_arcs, ensure_vertices, per_vertex
from planarsp.engine import arcs_leaving
from planarsp.flows.feasible import capacity_into
from planarsp.flows.matching import neighbours_of
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.results import Cut, Flow, terminals_of


def verify_flow(graph: Graph, flow: Flow) -> None:
    flows = real_array(flow.flows, "flows").astype(np.float64, copy=False)
    ensure(flows.shape == (graph.arc_count,), "flows must have one entry for each arc")
    ensure_arcs(graph, (flows >= 0) & (flows < np.inf), "has no finite flow of at least 0")
    ensure_arcs(graph, flows <= graph.weights, "carries more than its capacity")
    inflow, outflow = (
        np.bincount(ends, flows, graph.vertex_count) for ends in (graph.heads, graph.tails)
    )
    if flow.demands is None:
        demands, value = (
            _of_terminals(graph, flow, np.subtract(inflow, outflow, dtype=float)),
            flow.value,
        )
    else:
        demands = _demands(graph, flow.demands)
        value = total_of(np.maximum(demands, 0.0))
    is_exact = not digraph_of(graph).weights.slack and are_whole(np.append(demands, value))
    is_exact = is_exact and (inflow + outflow).max(initial=0.0) < EXACT_LIMIT
    share = 0.0 if is_exact else TOLERANCE
    ensure(abs(flow.value - value) <= share * value, f"the value is {value}, not {flow.value}")
    is_met = np.abs(inflow - outflow - demands) <= share * (value + inflow + outflow)
    ensure_vertices(graph, is_met, "does not get its demand, as inflow minus outflow")
    if flow.demands is None:
        cut = capacity_into(graph, per_vertex(graph, flow.source_side, "source_side") == 0)
        ensure(abs(cut - value) <= share * value, f"the cut has the capacity {cut}, not {value}")


def _of_terminals(graph: Graph, flow: Flow, gains: Floats) -> Floats:
    """The terminals may have any demands that add up to the value on each side."""
    sources, sinks = (np.unique(_vertices(graph, labels)) for labels in terminals_of(flow))
    ensure(flow.source_side is not None, "a maximum flow needs its cut")
    side = per_vertex(graph, flow.source_side, "source_side")
    is_parted = side[sources].all() and not side[sinks].any()
    ensure(is_parted, "the cut does not part the source from the sink")
    ensure(0 <= flow.value < np.inf, f"the value is {flow.value}")
    demands = np.zeros(graph.vertex_count)
    for vertices, total in ((sources, -flow.value), (sinks, flow.value)):
        demands[vertices[1:]] = gains[vertices[1:]]
        demands[vertices[0]] = total - total_of(gains[vertices[1:]])
    return demands


def verify_cut(graph: Graph, cut: Cut) -> None:
    side = per_vertex(graph, cut.source_side, "source_side") != 0
    ensure(side.any() and not side.all(), "the cut has an empty side")
    arcs = arcs_leaving(digraph_of(graph), side)
    ensure(sorted(cut.arcs) == arcs.tolist(), "the arcs are not those that leave the source's side")
    value = total_of(graph.weights[arcs])
    ensure(value == cut.value, f"the cut weighs {value}, not {cut.value}")


def _demands(graph: Graph, given: Any) -> Floats:
    demands = per_vertex(graph, given, "demands")
    ensure_vertices(graph, np.isfinite(demands), "has no finite demand")
    return demands


def verify_obstacle(graph: Graph, error: InfeasibleError) -> None:
    is_member: Mask = np.zeros(graph.vertex_count, np.bool_)
    is_member[_vertices(graph, error.vertices)] = True
    if error.demands is None:
        count, partners = is_member.sum(), neighbours_of(graph, is_member).sum()
        ensure(
            count > partners, f"the {count} vertices have {partners} neighbours, which is enough"
        )
        return
    needed = total_of(_demands(graph, error.demands)[is_member])
    possible = capacity_into(graph, is_member)
    ensure(needed > possible, f"the vertices demand {needed}, and can take in {possible}")


def is_matching(result: Any) -> bool:
    """Whether it has the form of one."""
    return isinstance(result, list | tuple | set | frozenset) and all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in result
    )


def verify_matching(graph: Graph, pairs: Iterable[tuple[Any, Any]]) -> None:
    ends = _vertices(graph, [label for pair in pairs for label in pair])
    counts = np.bincount(ends, minlength=graph.vertex_count)
    ensure_vertices(graph, counts <= 1, "is matched twice")
    ensure_vertices(graph, counts == 1, "is not matched")
    partners, is_joined = np.empty_like(ends), np.zeros(graph.vertex_count, np.bool_)
    partners[ends] = ends.reshape(-1, 2)[:, ::-1].ravel()
    is_used = (partners[graph.tails] == graph.heads) & (graph.weights < np.inf)
    is_joined[graph.tails[is_used]] = is_joined[graph.heads[is_used]] = True
    ensure_vertices(graph, is_joined, "has no open arc to or from its partner")


def _vertices(graph: Graph, labels: Iterable[Any]) -> Indices:
    try:
        return labels_of(graph).vertices(labels, "vertices")
    except InputError as error:
        raise VerificationError(str(error)) from None
