"""NetworkX's maximum flows and minimum cuts."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from _planarsp.runtime import Arcs, InputError, Job
from _planarsp.search.paths import build_star, reached_from
from planarsp.backend.fallback import LeftToNetworkX
from planarsp.backend.reading import Network, read_network
from planarsp.graph.core import labels_of
from planarsp.solvers import cuts, maximum_flows
from planarsp.solvers.results import Flow

_HINTS = frozenset({"two_phase", "global_relabel_freq"})
_ALGORITHMS = (
    None,
    nx.flow.boykov_kolmogorov,
    nx.flow.dinitz,
    nx.flow.edmonds_karp,
    nx.flow.preflow_push,
    nx.flow.shortest_augmenting_path,
)


def maximum_flow(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, dict[Any, dict[Any, Any]]]:
    network, flow = _solve(flowG, (_s, _t), capacity, flow_func, kwargs)
    number, amounts = _number_of(network), iter(flow.flows.tolist())
    rows = {u: {v: number(next(amounts)) for v in row} for u, row in flowG.adjacency()}
    return number(flow.value), rows


def maximum_flow_value(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> Any:
    network, flow = _solve(flowG, (_s, _t), capacity, flow_func, kwargs)
    return _number_of(network)(flow.value)


def minimum_cut(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, tuple[set[Any], set[Any]]]:
    """As in NetworkX, the sink's side is the smallest that there is."""
    network, flow = _solve(flowG, (_s, _t), capacity, flow_func, kwargs)
    graph, side = network.graph, flow.source_side
    assert side is not None
    arcs = Arcs(np.append(graph.heads, graph.tails), np.append(graph.tails, graph.heads), len(side))
    has_residual = np.append(flow.flows < graph.weights, flow.flows > 0) & ~side[arcs.heads]
    with Job(graph.arc_count) as job:
        star = build_star(arcs, np.where(has_residual, 1.0, np.inf), job)
        reaches = reached_from(star, labels_of(graph).vertices([_t], "sink"), job)
    first, second = (set(_nodes(network, each)) for each in (~reaches, reaches))
    return _number_of(network)(flow.value), (first, second)


minimum_cut_value = maximum_flow_value


def stoer_wagner(G: Any, weight: Any = "weight", heap: Any = None) -> tuple[Any, Any]:
    if G.is_directed() or G.is_multigraph() or len(G) < 2 or not nx.is_connected(G):
        raise LeftToNetworkX
    network = read_network(G, lambda u, v, data: 0 if u == v else _if_finite(data.get(weight, 1)))
    if network.graph.weights.min() < 0:
        raise nx.NetworkXError("graph has a negative-weighted edge.")
    try:
        cut = cuts.minimum_cut(network.graph)
    except InputError as error:
        raise NotImplementedError(str(error)) from None
    sides = _nodes(network, cut.source_side), _nodes(network, ~cut.source_side)
    return _number_of(network)(float(cut.value)), sides


def _solve(
    G: Any, ends: tuple[Any, Any], capacity: Any, flow_func: Any, options: dict[str, Any]
) -> tuple[Network, Flow]:
    """All of NetworkX's algorithms find a maximum flow, so it does not matter which is named.

    The caller's own `flow_func` must be called, a `residual` must be filled, and what a `cutoff`
    leaves depends on the algorithm.
    """
    asked = {name for name, value in options.items() if name != "residual" or value is not None}
    if flow_func not in _ALGORITHMS or not asked <= _HINTS or (options and flow_func is None):
        raise LeftToNetworkX
    if G.is_multigraph() or ends[0] not in G or ends[1] not in G or ends[0] == ends[1]:
        raise LeftToNetworkX  # It says what is wrong.
    given = capacity if callable(capacity) else lambda u, v, data: data.get(capacity, math.inf)
    network = read_network(G, lambda *edge: _if_finite(max(given(*edge) or 0, 0)))
    try:
        return network, maximum_flows.maximum_flow(network.graph, *ends)
    except InputError as error:
        if "unbounded" in str(error):
            raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.") from None
        raise NotImplementedError(str(error)) from None


def _if_finite(value: Any) -> Any:
    """None is read as inf, and unlike that float it leaves fractions exact."""
    return None if value == math.inf else value


def _nodes(network: Network, is_chosen: Any) -> list[Any]:
    return labels_of(network.graph).of(np.flatnonzero(is_chosen).astype(np.int32))


def _number_of(network: Network) -> Callable[[float], Any]:
    """Turns an amount into the type of the finite capacities."""
    types = {type(value) for value in network.values if value != math.inf}
    if any(issubclass(kind, float | np.floating) for kind in types):
        return float
    if exact := types & {Fraction, Decimal}:
        kind = exact.pop()
        return lambda amount: kind(int(amount)) / network.scale if amount < math.inf else amount
    return lambda amount: int(amount) if amount < math.inf else amount
