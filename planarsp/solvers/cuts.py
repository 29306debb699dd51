"""The minimum cut and the minimum ratio cut, over all splits."""

from fractions import Fraction
from typing import Any

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, InputError, Mask, Progress
from _planarsp.search.flows import arcs_leaving
from ddg.duals import Plane, are_whole, inexact_error, least_ratio_cut, total_of
from planarsp.engine import Ability, lightest_split, method_for
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.graph.describing import describe_arc
from planarsp.graph.inputs import as_cut_network, with_numbers
from planarsp.solvers.questions import asking, require_not_negative
from planarsp.solvers.results import Cut


def minimum_cut(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Cut:
    """Split the vertices in two, with the least weight on the arcs that leave the first part.

    An undirected edge is an arc each way, and so counts once. An arc of weight `inf` cannot be cut.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the costs of cutting. Unless one is named or called
        "weight", any capacities are taken. None counts each arc as 1.
    method : str, default "auto"
        The algorithm:

        - "auto": "augment" for as long as that is the cheaper way, then on a planar graph "dual".
        - "augment": augmenting paths to each vertex in turn, from all earlier ones.
        - "dual": the lightest cycle of the dual, in O(n^1.5) time.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Cut
        Its value is 0 unless the graph is strongly connected.

    Raises
    ------
    InputError
        If a weight is negative, or there are fewer than two vertices.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    By default it takes O(n^1.5) time at worst on a planar graph.

    Examples
    --------
    >>> from planarsp import Graph, minimum_cut
    >>> cut = minimum_cut(Graph([0, 1, 2, 3], [1, 2, 3, 0], [5, 1, 5, 2], directed=False))
    >>> cut.value, len(cut.arcs), int(cut.source_side.sum())
    (3.0, 2, 2)
    """
    graph = as_cut_network(graph, weight)
    method_for(Ability.SPLIT, method)
    require_not_negative(graph, "capacity")
    if graph.vertex_count < 2:
        raise InputError(f"a cut needs two vertices, and the graph has {graph.vertex_count}")
    with asking(graph, threads, progress) as (digraph, job):
        method, side = lightest_split(digraph, method, job)
    arcs = arcs_leaving(digraph.arcs, side)
    value = total_of(graph.weights[arcs])
    if not digraph.weights.slack and EXACT_LIMIT <= value < float("inf"):
        raise inexact_error()
    return Cut(value, side, arcs.tolist(), method)


def minimum_ratio_cut(
    graph: Any,
    *,
    weight: Any = "weight",
    length: Any = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Cut:
    """Split a connected planar graph in two, with the least weight per length across the split.

    Unlike the minimum cut, it does not favour short cuts. An edge is one arc, or an arc each way
    with the same numbers. Parallel edges add up, and an edge of weight `inf` cannot be cut.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights, which may have either sign.
    length : str, callable or array_like, optional
        The edge attribute or the column of the lengths, or a number for each arc or for each edge
        of the input. By default each is 1, which gives the minimum mean cut.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Cut
        Its value is the ratio. Both of its sides are connected.

    Raises
    ------
    InputError
        If the graph is not connected, a length is negative, the two ways of an edge differ, or no
        cut has a finite ratio.
    NotPlanarError
        If the graph is not planar.

    Notes
    -----
    It takes the time of one `minimum_ratio_cycle` on the dual, with `two_way`.

    References
    ----------
    Wang and Siskind (2003).

    Examples
    --------
    >>> from planarsp import Graph, minimum_ratio_cut
    >>> cut = minimum_ratio_cut(Graph([0, 1, 2, 3], [1, 2, 3, 0], [5, 1, 5, 2], directed=False))
    >>> cut.value, cut.source_side.tolist()
    (Fraction(3, 2), [True, True, False, False])
    """
    graph, lengths = with_numbers(graph, weight, length, "length")
    if not (is_usable := (lengths >= 0) & (lengths < EXACT_LIMIT)).all():
        arc = int(np.argmin(is_usable))
        rule = "a length is at least 0, and below 2**53"
        raise InputError(f"{describe_arc(graph, arc)} has the length {lengths[arc]:g}; {rule}")
    with asking(graph, threads, progress) as (digraph, job):
        plane = Plane(digraph.structure, job)
        if graph.vertex_count < 2 or plane.components.any():
            raise InputError("a ratio cut needs a connected graph of at least two vertices")
        numbers = edge_sums(graph, plane, graph.weights), edge_sums(graph, plane, lengths, "length")
        side = least_ratio_cut(plane, *numbers, job)
    side = side == side[0]
    arcs = arcs_across(graph, side)
    return Cut(ratio_across(graph, arcs, lengths), side, arcs, "matching", lengths)


def arcs_across(graph: Graph, side: Mask) -> list[int]:
    """The arcs that leave a side, and those that enter it with no arc back."""
    tails, heads, count = graph.tails.astype(np.int64), graph.heads, graph.vertex_count
    leaving, entering = (arcs_leaving(digraph_of(graph).arcs, each) for each in (side, ~side))
    leaving_keys = tails[leaving] * count + heads[leaving]
    back_keys = tails[entering] + count * heads[entering].astype(np.int64)
    return sorted([*leaving.tolist(), *entering[~np.isin(back_keys, leaving_keys)].tolist()])


def ratio_across(graph: Graph, arcs: list[int], lengths: Floats) -> Fraction | float:
    """NaN if the cut has no length."""
    weight, length = total_of(graph.weights[arcs]), total_of(lengths[arcs])
    if not length or weight == np.inf:
        return np.nan
    if digraph_of(graph).weights.slack or not are_whole(lengths):
        return weight / length
    if max(abs(weight), length) >= EXACT_LIMIT:
        raise inexact_error()
    return Fraction(int(weight), int(length))


def edge_sums(graph: Graph, plane: Plane, values: Floats, name: str = "weight") -> Floats:
    """Per edge: the sum of `values` along it, which must be the same both ways if it has both."""
    forward, backward = plane.dart_sums(values).reshape(-1, 2).T
    has_forward, has_backward = (plane.skeleton.dart_arcs.reshape(-1, 2) >= 0).T
    slack = 0.0 if are_whole(values[values < np.inf]) else 1e-12
    differs = has_forward & has_backward & ~np.isclose(forward, backward, rtol=slack, atol=0.0)
    if differs.any():
        edge = int(np.argmax(differs))
        raise InputError(
            f"{describe_arc(graph, int(plane.skeleton.dart_arcs[2 * edge]))} has the {name} "
            f"{forward[edge]:g} and the way back {backward[edge]:g}; they must be the same, "
            "so pass directed=False if each arc is an edge of its own"
        )
    return np.where(has_forward, forward, backward)
