"""Perfect matchings of bipartite graphs: each vertex of one side sends a unit to the other."""

from typing import Any

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    InfeasibleError,
    InputError,
    Job,
    Mask,
    Progress,
    record_of,
)
from ddg.duals import Demands, Edges
from planarsp.engine import ROUTES, meet_demands, method_for
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.describing import describe_route
from planarsp.graph.inputs import as_unweighted


def perfect_matching(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> list[tuple[Any, Any]]:
    """Find pairs of neighbours that hold each vertex of a bipartite graph once.

    Directions and weights do not matter, but closed arcs are left out.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column in which `inf` closes an arc.
    method : str, default "auto"
        One of the methods of `feasible_flow`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    list of (label, label)
        The first of each pair is on the side of its component's first vertex.

    Raises
    ------
    InfeasibleError
        If there is no such matching. Its `vertices` lie on one side and outnumber their neighbours.
    InputError
        If there is a cycle of odd length, which includes a loop.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    It takes the time of one `feasible_flow`.

    References
    ----------
    Miller and Naor (1995).

    Examples
    --------
    >>> from planarsp import Graph, perfect_matching
    >>> perfect_matching(Graph([0, 1, 2], [1, 2, 3], labels="abcd"))
    [('a', 'b'), ('c', 'd')]
    """
    graph = as_unweighted(graph, weight)
    record_of(graph).provenance.require("matching")
    graph = _without_closed(graph)
    method_for(ROUTES, method)
    with Job(graph.arc_count, threads, progress) as job:
        edges = Edges(digraph_of(graph).structure, job)
        is_second = _second_side(graph, edges)
        tails, demands = edges.tails_of(slice(None)), np.where(is_second, 1.0, -1.0)
        if (surplus := np.bincount(edges.components, demands)).any():
            component = int(np.argmax(surplus != 0))
            is_larger = is_second == (surplus[component] > 0)
            raise _no_matching(graph, is_larger & (edges.components == component))
        capacities = np.where(is_second[tails], 0.0, np.inf)
        routing = meet_demands(Demands(edges, capacities, demands, True), method, job)
    if routing.flows is None:
        assert routing.starved is not None
        raise _no_matching(graph, routing.starved & is_second)
    used = np.flatnonzero(routing.flows)
    darts = 2 * used + (routing.flows[used] < 0)
    darts = darts[np.argsort(tails[darts])]
    return list(
        zip(labels_of(graph).of(tails[darts]), labels_of(graph).of(tails[darts ^ 1]), strict=True)
    )


def neighbours_of(graph: Graph, is_member: Mask) -> Mask:
    """The vertices that an open arc, either way, joins to a member."""
    is_open, is_neighbour = graph.weights < np.inf, np.zeros(graph.vertex_count, np.bool_)
    is_neighbour[graph.heads[is_open & is_member[graph.tails]]] = True
    is_neighbour[graph.tails[is_open & is_member[graph.heads]]] = True
    return is_neighbour


def _without_closed(graph: Graph) -> Graph:
    if (is_open := graph.weights < np.inf).all():
        return graph
    ends = graph.tails[is_open], graph.heads[is_open]
    return Graph(*ends, labels=graph.labels, positions=graph.positions)


def _second_side(graph: Graph, edges: Edges) -> Mask:
    is_second = edges.sides(np.ones(edges.skeleton.edge_count, np.bool_)) % 2 == 1
    if (is_odd := is_second[graph.tails] == is_second[graph.heads]).any():
        arc = int(np.argmax(is_odd))
        cycle = labels_of(graph).of(_closed_by(edges, graph.tails[arc], graph.heads[arc]))
        raise InputError(
            f"the graph is not bipartite: it has a cycle of the odd length {len(cycle)}, "
            f"{describe_route([*cycle, cycle[0]], ' - ')}; for such graphs use "
            "networkx.max_weight_matching"
        )
    return is_second


def _closed_by(edges: Edges, first: int, second: int) -> Indices:
    """The forest's path between two vertices."""
    vertices, (order, parents, _) = edges.skeleton.node_vertices, edges.forest
    places = np.argsort(order)  # a node comes after its parent
    up, down = ([int(np.argmax(vertices == end))] for end in (first, second))
    while up[-1] != down[-1]:
        later = up if places[up[-1]] > places[down[-1]] else down
        later.append(int(parents[later[-1]]))
        assert later[-1] != NONE
    return vertices[up + down[-2::-1]]


def _no_matching(graph: Graph, is_crowded: Mask) -> InfeasibleError:
    vertices = labels_of(graph).of(np.flatnonzero(is_crowded).astype(np.int32))
    partners = int(np.count_nonzero(neighbours_of(graph, is_crowded)))
    return InfeasibleError(
        f"there is no perfect matching: {{{describe_route(vertices, ', ')}}} outnumber their "
        f"neighbours, {len(vertices):,} to {partners:,}",
        vertices,
    )
