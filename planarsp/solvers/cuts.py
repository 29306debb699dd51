"""The minimum cut over all splits."""

from __future__ import annotations

from typing import Any

from _planarsp.runtime import EXACT_LIMIT, InputError, Progress
from _planarsp.search.flows import arcs_leaving
from ddg.duals import inexact_error, total_of
from planarsp.engine import Ability, lightest_split, method_for
from planarsp.graph.inputs import as_cut_network
from planarsp.solvers.capacities import require_capacities
from planarsp.solvers.questions import asking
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
    require_capacities(graph)
    if graph.vertex_count < 2:
        raise InputError(f"a cut needs two vertices, and the graph has {graph.vertex_count}")
    with asking(graph, threads, progress) as (digraph, job):
        method, side = lightest_split(digraph, method, job)
    arcs = arcs_leaving(digraph.arcs, side)
    value = total_of(graph.weights[arcs])
    if not digraph.weights.slack and EXACT_LIMIT <= value < float("inf"):
        raise inexact_error()
    return Cut(value, side, arcs.tolist(), method)
