"""Checking flows, matchings and the sets that rule them out."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, InfeasibleError, Mask, ensure
from _planarsp.search.flows import arcs_leaving
from _planarsp.search.weights import FLOAT_LIMIT, TOLERANCE
from ddg.duals import are_whole, total_of
from planarsp.certificates.rules import (
    as_floats,
    ensure_arcs,
    ensure_vertices,
    per_vertex,
    vertex_numbers,
)
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.solvers.cuts import arcs_across, minimum_cut, minimum_ratio_cut, ratio_across
from planarsp.solvers.feasible_flows import capacity_into
from planarsp.solvers.matchings import neighbours_of
from planarsp.solvers.results import Cut, Flow, terminals_of


def verify_flow(graph: Graph, flow: Flow) -> None:
    """The tolerance follows from the cut or the demands, and never from the flows on the arcs."""
    flows = as_floats(flow.flows, "flows")
    ensure(flows.shape == (graph.arc_count,), "flows must have one entry for each arc")
    ensure_arcs(graph, (flows >= 0) & (flows < FLOAT_LIMIT), "has no finite flow of at least 0")
    ensure_arcs(graph, flows <= graph.weights, "carries more than its capacity")
    places = np.arange(graph.vertex_count)
    if flow.demands is None:
        sources, sinks = (vertex_numbers(graph, labels) for labels in terminals_of(flow))
        ensure(flow.source_side is not None, "a maximum flow needs its cut")
        side = per_vertex(graph, flow.source_side, "source_side") != 0
        is_parted = side[sources].all() and not side[sinks].any()
        ensure(is_parted, "the cut does not part the source from the sink")
        value, demands = capacity_into(graph, ~side), np.zeros(graph.vertex_count)
        problem = f"the cut has the capacity {value}, not {flow.value}"
        # The terminals on each side count as one vertex.
        places[sources], places[sinks] = sources[0], sinks[0]
        demands[sources[0]], demands[sinks[0]] = -value, value
    else:
        others = flow.source, flow.sink, flow.sources, flow.sinks, flow.source_side
        ensure(all(each is None for each in others), "it has demands beside terminals or a cut")
        demands = _demands(graph, flow.demands)
        value = total_of(np.maximum(demands, 0.0))
        problem = f"the value is {value}, not {flow.value}"
    ensure(value < FLOAT_LIMIT, problem)
    is_exact = not digraph_of(graph).weights.slack and are_whole(demands)
    tolerance = 0.0 if is_exact else TOLERANCE * value
    ensure(value - tolerance <= flow.value <= value + tolerance, problem)
    ends = np.concatenate([places[graph.heads], places[graph.tails], np.arange(len(places))])
    excess = np.abs(_exact_sums(ends, np.concatenate([flows, -flows, -demands])))
    ensure_vertices(graph, excess <= tolerance, "does not get its demand, as inflow minus outflow")


def _exact_sums(groups: NDArray[Any], terms: Floats) -> Floats:
    """The sum of each group, in which no large term hides a small one.

    Each round adds up the leading bits of the terms, which leave headroom for every carry.
    """
    sums = np.zeros(groups.max(initial=-1) + 1)
    while (is_left := terms != 0).any():
        groups, terms = groups[is_left], terms[is_left]
        unit = np.frexp(np.abs(terms).max())[1] + len(terms).bit_length() - 52
        leading = np.ldexp(np.trunc(np.ldexp(terms, -unit)), unit)
        sums += np.bincount(groups, leading, len(sums))
        terms = terms - leading
    return sums


def verify_cut(graph: Graph, cut: Cut) -> None:
    """No short proof shows that a cut is the least, so the least is found again."""
    side = per_vertex(graph, cut.source_side, "source_side") != 0
    ensure(side.any() and not side.all(), "the cut has an empty side")
    if cut.lengths is not None:
        return _verify_ratio_cut(graph, cut, side)
    arcs = arcs_leaving(digraph_of(graph).arcs, side)
    ensure(sorted(cut.arcs) == arcs.tolist(), "the arcs are not those that leave the source's side")
    value = total_of(graph.weights[arcs])
    ensure(value == cut.value, f"the cut weighs {value}, not {cut.value}")
    least = minimum_cut(graph).value
    share = TOLERANCE if digraph_of(graph).weights.slack else 0.0
    ensure(value <= least * (1 + share), f"another cut weighs only {least}")


def _verify_ratio_cut(graph: Graph, cut: Cut, side: Mask) -> None:
    best = minimum_ratio_cut(graph, length=cut.lengths)
    arcs = arcs_across(graph, side)
    ensure(sorted(cut.arcs) == arcs, "the arcs are not those across the cut")
    value = ratio_across(graph, arcs, lengths := cast(Floats, best.lengths))
    ensure(value == cut.value, f"the cut has the ratio {value}, not {cut.value}")
    size = np.abs(graph.weights[best.arcs]).sum() / lengths[best.arcs].sum()
    bound = best.value if isinstance(best.value, Fraction) else best.value + TOLERANCE * size
    ensure(value <= bound, f"another cut has the ratio {best.value}")


def _demands(graph: Graph, given: Any) -> Floats:
    demands = per_vertex(graph, given, "demands")
    ensure_vertices(graph, np.isfinite(demands), "has no finite demand")
    return demands


def verify_obstacle(graph: Graph, error: InfeasibleError) -> None:
    is_member: Mask = np.zeros(graph.vertex_count, np.bool_)
    is_member[vertex_numbers(graph, error.vertices)] = True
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
    ends = vertex_numbers(graph, [label for pair in pairs for label in pair])
    counts = np.bincount(ends, minlength=graph.vertex_count)
    ensure_vertices(graph, counts <= 1, "is matched twice")
    ensure_vertices(graph, counts == 1, "is not matched")
    partners, is_joined = np.empty_like(ends), np.zeros(graph.vertex_count, np.bool_)
    partners[ends] = ends.reshape(-1, 2)[:, ::-1].ravel()
    is_used = (partners[graph.tails] == graph.heads) & (graph.weights < np.inf)
    is_joined[graph.tails[is_used]] = is_joined[graph.heads[is_used]] = True
    ensure_vertices(graph, is_joined, "has no open arc to or from its partner")
