"""A flow that meets given demands, or a cut that shows that none does."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    EXACT_LIMIT,
    Floats,
    InfeasibleError,
    InputError,
    Mask,
    Progress,
    real_array,
)
from _planarsp.search.weights import are_integers
from ddg.duals import Demands, Edges, are_whole, inexact_error, require_headroom, total_of
from planarsp.engine import ROUTES, meet_demands, method_for
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_number, describe_route
from planarsp.graph.inputs import as_network
from planarsp.solvers.questions import asking, require_not_negative
from planarsp.solvers.results import Flow

_IMBALANCE = 2.0**-40  # of the absolute demands; less is taken for rounding


def feasible_flow(
    graph: Any,
    demands: ArrayLike | Mapping[Any, float],
    *,
    capacity: str = "capacity",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Flow:
    """Find a flow whose inflow minus outflow at each vertex is its demand.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    demands : array_like, mapping or Series
        A number for each vertex, or the numbers of some labels. A supply is negative.
    capacity : str, default "capacity"
        The column or the edge attribute of the capacities. Without one they are the weights, unless
        those are lengths by their name. `inf` is unlimited, and so is a NetworkX edge that has
        none.
    method : str, default "auto"
        "auto" and "augment" are as in `maximum_flow`. "dual" takes a planar graph, and finds one
        `feasible_potential` on its dual; a method of that function says how.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Flow
        It is whole if the capacities and the demands are.

    Raises
    ------
    InfeasibleError
        If there is no such flow. Its `vertices` demand more than the arcs into them can carry.
    InputError
        If a capacity is negative, or the demands do not sum to zero.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    By default it takes O(n^1.5) time at worst on a planar graph.

    References
    ----------
    Miller and Naor (1995).

    Examples
    --------
    >>> from planarsp import Graph, feasible_flow
    >>> pipes = Graph([0, 0, 1], [1, 2, 2], [4, 1, 2])
    >>> feasible_flow(pipes, [-4, 1, 3]).flows.tolist()
    [3.0, 1.0, 2.0]
    >>> feasible_flow(pipes, {0: -4, 2: 4})
    Traceback (most recent call last):
    planarsp.InfeasibleError: there is no such flow: {2} must take in 4, but can take in only 3
    """
    graph = as_network(graph, capacity)
    method_for(ROUTES, method)
    require_not_negative(graph, "capacity")
    wanted = _check_demands(graph, demands)
    with asking(graph, threads, progress) as (digraph, job):
        edges, capacities = Edges(digraph.structure, job), digraph.weights.values
        is_integral = not digraph.weights.slack and np.abs(wanted).sum() < EXACT_LIMIT
        given = Demands(edges, edges.dart_sums(capacities), wanted, bool(is_integral))
        routing = meet_demands(given, method, job)
        if routing.flows is None:
            assert routing.starved is not None
            raise _no_flow(graph, wanted, routing.starved, capacity)
        flows = edges.share_among_arcs(routing.flows, capacities)
    value = total_of(np.maximum(wanted, 0.0))
    return Flow(value, flows, routing.method, demands=wanted, capacity=capacity)


def _check_demands(graph: Graph, given: Any) -> Floats:
    if isinstance(given, Mapping):
        vertices, amounts = labels_of(graph).vertices(given, "demands"), list(given.values())
        given = [0] * graph.vertex_count
        for vertex, amount in zip(vertices.tolist(), amounts, strict=True):
            given[vertex] = amount
    array = real_array(given := labels_of(graph).in_order(given, "demands", 0), "demands")
    if array.shape != (graph.vertex_count,):
        raise InputError(
            f"demands must have shape ({graph.vertex_count},), one for each vertex, "
            f"not {array.shape}; or pass a dict by label"
        )
    demands = array.astype(np.float64)
    if not (is_finite := np.isfinite(demands)).all():
        vertex = int(np.argmin(is_finite))
        raise InputError(f"the demand of {graph.labels[vertex]!r} is {demands[vertex]}")
    size = total_of(np.abs(demands))
    require_headroom(size, "the demands add up to")
    if size >= EXACT_LIMIT and are_integers(given, array):
        raise inexact_error()
    is_whole, balance = size < EXACT_LIMIT and are_whole(demands), total_of(demands)
    if abs(balance) > (0.0 if is_whole else _IMBALANCE * size):
        raise InputError(
            f"the demands sum to {describe_number(balance)}, and must sum to zero; "
            "a supply is a negative demand"
        )
    return demands


def capacity_into(graph: Graph, is_inside: Mask) -> float:
    return total_of(graph.weights[is_inside[graph.heads] & ~is_inside[graph.tails]])


def _no_flow(graph: Graph, demands: Floats, starved: Mask, capacity: str) -> InfeasibleError:
    vertices = labels_of(graph).of(np.flatnonzero(starved).astype(np.int32))
    needed, possible = total_of(demands[starved]), capacity_into(graph, starved)
    error = InfeasibleError(
        f"there is no such flow: {{{describe_route(vertices, ', ')}}} must take in "
        f"{describe_number(needed)}, but can take in only {describe_number(possible)}",
        vertices,
    )
    error.demands = demands
    error.capacity = capacity
    return error
