"""Trees of paths, in the forms in which NetworkX gives them."""

import collections
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from _planarsp.runtime import NONE, Floats, Job
from _planarsp.search.paths import PathTree, all_explored, parents_of, top_down_order
from planarsp.backend.reading import Network, read_reach
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.solvers.oracle import tree_finder
from planarsp.solvers.results import ShortestPaths, tree_record

Paths = dict[Any, list[Any]]

_LEAST_NEW_SHARE = 0.25


class Tree:
    """What a search has found: its `roots`, and the other `nodes`, each after its parent."""

    def __init__(self, network: Network, result: ShortestPaths) -> None:
        self.network, self.result, graph = network, result, network.graph
        found = tree_record(result).explored
        vertices, distances, arcs, _ = found or all_explored(
            PathTree(result.distances, result.parent_arcs)
        )
        parents = parents_of(arcs, graph.tails)
        places = parents
        if len(vertices) < graph.vertex_count:
            places = np.where(arcs == NONE, NONE, vertices.searchsorted(parents)).astype(np.int32)
        order = top_down_order(places, Job(0, 1))
        assert order is not None
        order = order[arcs[order] != NONE]
        self.roots = labels_of(graph).of(vertices[arcs == NONE])
        self.nodes = labels_of(graph).of(vertices[order])
        self._parents, self._arcs, self._distances = parents[order], arcs[order], distances[order]

    @property
    def parents(self) -> list[Any]:
        return labels_of(self.network.graph).of(self._parents)

    def lengths(self) -> dict[Any, Any]:
        """Summed along the paths as NetworkX does, so ints and fractions keep their type."""
        lengths = dict.fromkeys(self.roots, 0)
        if self.network.has_ints:
            lengths.update(zip(self.nodes, self._distances.astype(np.int64).tolist(), strict=True))
            return lengths
        steps = map(self.network.values.__getitem__, self._arcs.tolist())
        for node, parent, step in zip(self.nodes, self.parents, steps, strict=True):
            lengths[node] = lengths[parent] + step
        return lengths

    def paths(self) -> Paths:
        paths = {root: [root] for root in self.roots}
        for node, parent in zip(self.nodes, self.parents, strict=True):
            paths[node] = paths[parent] + [node]
        return paths

    def nearest_first(self) -> list[Any]:
        order = np.argsort(self._distances, kind="stable").tolist()
        return [*self.roots, *map(self.nodes.__getitem__, order)]

    def predecessors(self, lengths: dict[Any, Any]) -> Paths:
        """For each node in `lengths`, list all that lie before it on some shortest path."""
        graph, values = self.network.graph, self.network.values
        predecessors: Paths = {node: [] for node in lengths}
        arcs = _nearly_tight(graph, self.result.distances)
        ends = labels_of(graph).of(graph.tails[arcs]), labels_of(graph).of(graph.heads[arcs])
        for arc, tail, head in zip(arcs.tolist(), *ends, strict=True):
            if tail in lengths and lengths[tail] + values[arc] == lengths.get(head):
                predecessors[head].append(tail)
        return predecessors


def _nearly_tight(graph: Graph, distances: Floats) -> Any:
    """The arcs that may be tight, however sums were rounded; nearer tails first."""
    arcs = np.flatnonzero(distances[graph.tails] + graph.weights < np.inf)
    starts, ends = distances[graph.tails[arcs]], distances[graph.heads[arcs]]
    margin = 1e-6 * np.abs(ends).max(initial=0)
    is_near = starts + graph.weights[arcs] <= ends + margin
    return arcs[is_near][np.argsort(starts[is_near], kind="stable")]


def route_to(network: Network, result: ShortestPaths, target: Any) -> tuple[Any, list[Any]] | None:
    """The length and the nodes of a path, if there is one."""
    if labels_of(network.graph).find(target) is None or (path := result.path(target)) is None:
        return None
    length = 0
    for arc in path.arcs:  # `sum` rounds differently in newer Pythons
        length = length + network.values[arc]
    return length, path.vertices


def all_trees(network: Network) -> Iterator[tuple[Any, Tree]]:
    find = tree_finder(network.graph, network.graph.vertex_count)
    return ((source, Tree(network, find(source))) for source in network.graph.labels)


def lazy_trees(G: Any, weight: Any) -> Iterator[tuple[Any, Tree]]:
    """Call the function `weight` on an edge once the first source that reaches it has its turn."""
    known: dict[Any, dict[Any, Any]] = collections.defaultdict(dict)
    waiting: dict[Any, tuple[Network, Callable[[Any], ShortestPaths]]] = {}
    served = set()

    def remembered(u: Any, v: Any, data: Any) -> Any:
        if v not in (row := known[u]):
            row[v] = weight(u, v, data)
        return row[v]

    for source in G:
        if source in waiting:
            network, find = waiting.pop(source)
        else:
            network = read_reach(G, [source], remembered)
            # A reach holds the reach of each of its nodes. It is kept for them only if enough of
            # them are new, so that all kept networks together have O(n) nodes.
            nodes = [node for node in network.graph.labels if node not in served]
            if _LEAST_NEW_SHARE * network.graph.vertex_count > len(nodes):
                nodes = [source]
            find = tree_finder(network.graph, len(nodes))
            served.update(nodes)
            waiting.update(dict.fromkeys(nodes[1:], (network, find)))
        yield source, Tree(network, find(source))
