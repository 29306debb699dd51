"""NetworkX's functions that bear Dijkstra's name. Here they are right with negative weights too."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from _planarsp.runtime import NegativeCycleError
from planarsp.backend.fallback import LeftToNetworkX
from planarsp.backend.reading import Network, read_attribute, read_reach
from planarsp.backend.trees import Paths, Tree, all_trees, route_to
from planarsp.solvers import paths as solvers
from planarsp.solvers.results import ShortestPaths

_ROUNDING = 1e-6  # NetworkX's own sums decide what is within the cutoff


@contextlib.contextmanager
def _contradictory() -> Iterator[None]:
    """The cause of NetworkX's exception holds the cycle."""
    try:
        yield
    except NegativeCycleError as error:
        raise ValueError("Contradictory paths found:", "negative weights?") from error


def _require_sources(G: Any, sources: Any) -> None:
    if not sources:
        raise ValueError("sources must not be empty")
    for source in sources:
        if source not in G:
            raise nx.NodeNotFound(f"Node {source} not found in graph")


def _read(G: Any, sources: Any, weight: Any, stops_early: bool) -> Network:
    """Only NetworkX follows an edge of `inf` or NaN, or calls a function on as few edges."""

    def finite(u: Any, v: Any, data: Any) -> Any:
        if (value := weight(u, v, data)) is not None and not value < math.inf:
            raise LeftToNetworkX
        return value

    if callable(weight) and stops_early:
        raise LeftToNetworkX
    network = read_reach(G, sources, finite) if callable(weight) else read_attribute(G, weight)
    if (network.graph.weights == np.inf).any():
        raise LeftToNetworkX
    return network


def _solve(network: Network, sources: Any, cutoff: Any) -> ShortestPaths:
    limit = None
    if cutoff is not None and abs(cutoff) < math.inf:
        limit = max(float(cutoff) * network.scale * (1 + _ROUNDING), 0.0)
    with _contradictory():
        return solvers.shortest_paths(network.graph, sources=list(sources), cutoff=limit)


def _search(G: Any, sources: Any, cutoff: Any, weight: Any) -> Tree:
    network = _read(G, sources, weight, cutoff is not None)
    return Tree(network, _solve(network, sources, cutoff))


def _lengths(tree: Tree, cutoff: Any) -> dict[Any, Any]:
    """Nearest first, as NetworkX finds them. A source is there whatever the cutoff."""
    lengths, nodes = tree.lengths(), tree.nearest_first()
    if cutoff is not None:
        nodes[len(tree.roots) :] = [v for v in nodes[len(tree.roots) :] if not lengths[v] > cutoff]
    return dict(zip(nodes, map(lengths.__getitem__, nodes), strict=True))


def _lengths_and_paths(tree: Tree, cutoff: Any) -> tuple[dict[Any, Any], Paths]:
    lengths, paths = _lengths(tree, cutoff), tree.paths()
    return lengths, dict(zip(lengths, map(paths.__getitem__, lengths), strict=True))


def _route(G: Any, sources: Any, target: Any, weight: Any) -> tuple[Any, list[Any]] | None:
    if target in sources:
        return 0, [target]
    network = _read(G, sources, weight, True)
    return route_to(network, _solve(network, sources, None), target)


def multi_source_dijkstra(
    G: Any, sources: Any, target: Any = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    _require_sources(G, sources)
    if target is None:
        return _lengths_and_paths(_search(G, sources, cutoff, weight), cutoff)
    route = _route(G, sources, target, weight)
    if route and cutoff is not None and route[0] > cutoff and target not in sources:
        if math.isclose(route[0], cutoff, rel_tol=_ROUNDING):
            raise LeftToNetworkX  # Its sum along another path may round to the cutoff.
        route = None
    if route is None:
        raise nx.NetworkXNoPath(f"No path to {target}.")
    return route


def multi_source_dijkstra_path(
    G: Any, sources: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, sources, None, cutoff, weight)[1]


def multi_source_dijkstra_path_length(
    G: Any, sources: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    _require_sources(G, sources)
    return _lengths(_search(G, sources, cutoff, weight), cutoff)


def single_source_dijkstra(
    G: Any, source: Any, target: Any = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


def single_source_dijkstra_path(
    G: Any, source: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


def single_source_dijkstra_path_length(
    G: Any, source: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


def dijkstra_path(G: Any, source: Any, target: Any, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, None, weight)[1]


def dijkstra_path_length(G: Any, source: Any, target: Any, weight: Any = "weight") -> Any:
    _require_sources(G, [source])
    if (route := _route(G, [source], target, weight)) is None:
        raise nx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return route[0]


def bidirectional_dijkstra(G: Any, source: Any, target: Any, weight: Any = "weight") -> Any:
    for role, node in (("Source", source), ("Target", target)):
        if node not in G:
            raise nx.NodeNotFound(f"{role} {node} is not in G")
    if (route := _route(G, [source], target, weight)) is None:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return route


def dijkstra_predecessor_and_distance(
    G: Any, source: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    if source not in G:
        raise nx.NodeNotFound(f"Node {source} is not found in the graph")
    tree = _search(G, [source], cutoff, weight)
    lengths = _lengths(tree, cutoff)
    if cutoff is not None and cutoff < 0:
        return {source: []}, lengths
    return tree.predecessors(lengths), lengths


def _all_pairs(
    G: Any, cutoff: Any, weight: Any, answer: Callable[[Tree, Any], Any]
) -> Iterator[Any]:
    network = _read(G, G, weight, True)
    if cutoff is None:
        trees = all_trees(network)
    else:
        trees = ((source, Tree(network, _solve(network, [source], cutoff))) for source in G)

    def answers() -> Iterator[Any]:
        with _contradictory():
            yield from ((source, answer(tree, cutoff)) for source, tree in trees)

    return answers()


def all_pairs_dijkstra(G: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return _all_pairs(G, cutoff, weight, _lengths_and_paths)


def all_pairs_dijkstra_path_length(G: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return _all_pairs(G, cutoff, weight, _lengths)


def all_pairs_dijkstra_path(G: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return ((source, both[1]) for source, both in all_pairs_dijkstra(G, cutoff, weight))
