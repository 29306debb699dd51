"""Maximum flows and minimum cuts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from _planarsp.runtime import NONE, Arcs, Indices, InputError, Job, Mask, Progress
from _planarsp.search.paths import Starts, arcs_between, build_star, run_dijkstra
from ddg.duals import Terminals
from planarsp.engine import Ability, greatest_flow, method_for
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_route
from planarsp.graph.inputs import as_network
from planarsp.solvers.questions import asking, require_not_negative
from planarsp.solvers.results import Flow


def maximum_flow(
    graph: Any,
    source: Any = None,
    sink: Any = None,
    *,
    sources: Iterable[Any] | None = None,
    sinks: Iterable[Any] | None = None,
    capacity: str = "capacity",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Flow:
    """Find a maximum flow and a minimum cut, between two vertices or two sets of them.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    source : label, optional
        Where the flow starts. Give this or `sources`.
    sink : label, optional
        Where the flow ends. Give this or `sinks`.
    sources : iterable of labels, optional
        Several sources.
    sinks : iterable of labels, optional
        Several sinks.
    capacity : str, default "capacity"
        The column or the edge attribute of the capacities. Without one they are the weights, unless
        those are lengths by their name. `inf` is unlimited, and so is a NetworkX edge that has
        none.
    method : str, default "auto"
        The algorithm:

        - "auto": "augment" for as long as that is the cheaper way, then on a planar graph "dual".
        - "augment": Hochbaum's pseudoflow, on any graph. Usually a few dozen passes at most, and
          O(n² m) at worst. No flow goes round a cycle.
        - "dual": "hassin" where it applies, and otherwise "newton". It and the methods below raise
          `NotPlanarError` off the plane. Several sources, or sinks, must lie round one face.
        - "hassin": one Dijkstra on the dual. Source and sink must share a face of the embedding.
        - "newton": Newton's steps on the flow's value, each O(n^1.5) on one decomposition of the
          dual.
        - "fr" or "hubs": a binary search for the value, which tests it on the dual by that method.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Flow
        It is whole if the capacities are. Its `source_side` is the cut.

    Raises
    ------
    InputError
        If a capacity is negative, a source is also a sink, or the flow is unbounded.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    On a planar graph the default falls back on a few of Newton's steps, each O(n^1.5).
    On other graphs its worst case is that of "augment".

    References
    ----------
    Hochbaum (2008).

    Hassin (1981).

    Miller and Naor (1995).

    Examples
    --------
    >>> from planarsp import Graph, maximum_flow
    >>> flow = maximum_flow(Graph([0, 0, 1], [1, 2, 2], [4, 1, 2]), 0, 2)
    >>> flow.value, flow.flows.tolist(), flow.source_side.tolist()
    (3.0, [2.0, 1.0, 2.0], [True, True, False])
    """
    graph = as_network(graph, capacity)
    method_for(Ability.FLOW, method)
    starts, ends = _group(graph, source, sources, "source"), _group(graph, sink, sinks, "sink")
    if len(shared := np.intersect1d(starts, ends, assume_unique=True)):
        raise InputError(
            f"the source and the sink are the same vertex, {graph.labels[shared[0]]!r}"
        )
    require_not_negative(graph, "capacity")
    with asking(graph, threads, progress) as (digraph, job):
        terminals = Terminals(starts, ends, _unlimited_reach(graph, starts, ends, job))
        method, value, flows, side = greatest_flow(digraph, terminals, method, job)
    named: dict[str, Any] = {}
    for role, vertices, many in (("source", starts, sources), ("sink", ends, sinks)):
        labels = labels_of(graph).of(vertices)
        named |= {role: labels[0]} if many is None else {f"{role}s": labels}
    return Flow(value, flows, method, source_side=side, capacity=capacity, **named)


def _group(graph: Graph, one: Any, many: Iterable[Any] | None, role: str) -> Indices:
    """A vertex that is listed again counts once."""
    labels = labels_of(graph)
    if many is None:
        if labels.find(one) is None and (one is None or isinstance(one, list | set | np.ndarray)):
            raise InputError(f"give a {role}, or a list of them as {role}s=")
        return np.array([labels.vertex(one)], np.int32)
    if one is not None:
        raise InputError(f"give a {role} or {role}s=, not both")
    if isinstance(many, Mapping):
        raise InputError(f"{role}s is a list of labels; for given amounts, use feasible_flow")
    if not len(vertices := labels.vertices(many, f"{role}s")):
        raise InputError(f"{role}s is empty")
    return vertices[np.sort(np.unique(vertices, return_index=True)[1])]


def _unlimited_reach(graph: Graph, sources: Indices, sinks: Indices, job: Job) -> Mask:
    """What the sources reach along unlimited arcs, which must not be a sink."""
    is_reached = np.zeros(graph.vertex_count, np.bool_)
    is_reached[sources] = True
    if graph.weights.max(initial=0) < np.inf:
        return is_reached
    arcs = np.flatnonzero(graph.weights == np.inf)
    unlimited = Arcs(graph.tails[arcs], graph.heads[arcs], graph.vertex_count)
    starts = Starts(sources, np.zeros(len(sources)))
    tree = run_dijkstra(build_star(unlimited, np.ones(len(arcs)), job), starts, job)
    if tree.distances[sink := int(sinks[tree.distances[sinks].argmin()])] < np.inf:
        path = arcs_between(tree.parent_arcs, unlimited.tails, NONE, sink)
        route = describe_route(labels_of(graph).of(np.append(unlimited.tails[path], sink)))
        advice = "; if they come from attributes, name that with capacity=" * (
            len(arcs) == graph.arc_count
        )
        raise InputError(
            f"the flow is unbounded: no arc of the path {route} has a finite capacity{advice}"
        )
    return tree.distances < np.inf
