"""Distances between many sources and many targets, and what is made of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from _planarsp.runtime import Floats, Indices, InputError, Progress, require_memory
from planarsp.engine import (
    between_groups,
    fill_matrix,
    find_eccentricities,
    inward_totals,
    require_matrix_method,
)
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.inputs import as_graph
from planarsp.graph.labels import has_index
from planarsp.solvers.questions import asking, in_labels

_TOO_LARGE = "pass a memory map as out=, or use Dask through planarsp.distributed.distance_matrix"


def distance_matrix(
    graph: Any,
    sources: Iterable[Any] | None = None,
    targets: Iterable[Any] | None = None,
    *,
    weight: Any = "weight",
    method: str = "auto",
    out: NDArray[Any] | None = None,
    dtype: DTypeLike = np.float64,
    depth: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[Any]:
    """Find the distance from each of `sources` to each of `targets`.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    sources : iterable of labels, optional
        The vertices of the rows; by default all.
    targets : iterable of labels, optional
        The vertices of the columns; by default all.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        The algorithm:

        - "auto": the cheapest of the next three, by counted work.
        - "ddg": sweeps of the dense distance graphs, with 24 sources in vector lanes.
        - "johnson": a potential, and then Dijkstra's algorithm from each source.
        - "bit-parallel": for unit weights, a breadth-first search with a bit for each source. On an
          undirected graph it is Theorem 3.5 of Chan, in O(m n / log n + n² log n) time. That keeps
          four bytes for each pair of a high and a low degree; without memory for them, low degrees
          take O(m).
        - "hubs": Theorem 1 of Karczmarz and Sankowski, on any digraph: Õ(n m + (n / depth)³) work
          in Õ(depth) rounds. `ddg.hub_distances` also reports its hubs, its work and its depth.
    out : ndarray, optional
        The array to fill, which may be a memory map. Its own type counts.
    dtype : {float64, float32}, default float64
        The type of the result.
    depth : int, optional
        Under "hubs", the d that trades work against rounds.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray
        A row for each source and a column for each target; `inf` where there is no path.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If a label names no vertex.
    TooLargeError
        If the work does not fit in memory.

    Notes
    -----
    On a planar graph, "ddg" takes O(n^1.5) time and then O(n log n) for each source. "johnson"
    takes O(m log n) for each source.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 1.

    Chan (2012), Theorem 3.5.

    Johnson (1977).

    Examples
    --------
    >>> from planarsp import Graph, distance_matrix
    >>> distance_matrix(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), [0, 1]).tolist()
    [[0.0, 4.0, 1.0], [inf, 0.0, -3.0]]
    """
    graph = as_graph(graph, weight)
    require_matrix_method(method, depth)
    starts, ends, out = prepare_matrix(graph, sources, targets, out, dtype)
    with in_labels(graph):
        fill_matrix(
            digraph_of(graph),
            (starts, ends),
            np.asarray(out),
            method=method,
            depth=depth,
            threads=threads,
            progress=progress,
        )
    return out


def group_distances(
    graph: Any,
    groups: Any,
    *,
    statistic: str = "least",
    weight: Any = "weight",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Find the least or the mean distance from each group of vertices to each, such as parcels.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    groups : list, dict or array_like
        A list of lists of labels, or a dict of such lists. Or the name or number of each vertex's
        group; the rows are then in the order of `numpy.unique`.
    statistic : {"least", "mean"}, default "least"
        A mean is over all pairs that have a path, a vertex and itself included, but leaves out the
        vertices without arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray
        A row and a column for each group; `inf` where no pair has a path.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If a group is empty, or a label names no vertex.

    Notes
    -----
    At worst it takes the time of `distance_matrix` from all members.

    Examples
    --------
    >>> from planarsp import Graph, group_distances
    >>> chain = Graph([0, 1, 2], [1, 2, 3], directed=False)
    >>> group_distances(chain, [[0, 1], [2, 3]]).tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    >>> group_distances(chain, ["a", "a", "b", "b"], statistic="mean").tolist()
    [[0.5, 2.0], [2.0, 0.5]]
    """
    graph = as_graph(graph, weight)
    if not isinstance(statistic, str) or statistic not in ("least", "mean"):
        raise InputError(f"statistic must be 'least' or 'mean', not {statistic!r:.60}")
    members = _members(graph, groups)
    if statistic == "mean":
        has_arcs = np.zeros(graph.vertex_count, np.bool_)
        has_arcs[graph.tails] = has_arcs[graph.heads] = True
        members = [each[has_arcs[each]] if has_arcs[each].any() else each for each in members]
    searches = sum(map(len, members)) if statistic == "mean" else len(members)
    with asking(graph, threads, progress, searches) as (digraph, job):
        return between_groups(digraph, members, members, statistic == "mean", job)


def _members(graph: Graph, groups: Any) -> list[Indices]:
    if not isinstance(groups, Iterable) or isinstance(groups, str):
        raise InputError(
            f"groups must be lists of labels, or one name a vertex, not {groups!r:.60}"
        )
    shape = getattr(groups, "shape", None)
    if shape != (1, graph.vertex_count) and has_index(groups) and any(map(np.isscalar, groups)):
        groups = labels_of(graph).in_order(groups, "groups")
    if shape in ((graph.vertex_count, 1), (1, graph.vertex_count)):
        groups = np.asarray(groups).ravel()
    if not isinstance(groups, Mapping):
        groups = list(groups)
        if groups and all(name is None or np.isscalar(name) for name in groups):
            return _named_alike(graph, groups)
    named = groups.items() if isinstance(groups, Mapping) else enumerate(groups)
    return [_listed_group(graph, labels, f"groups[{key!r}]") for key, labels in named]


def _named_alike(graph: Graph, names: list[Any]) -> list[Indices]:
    if len(names) != graph.vertex_count:
        raise InputError(
            f"groups names the group of {len(names):,} vertices, and the graph has "
            f"{graph.vertex_count:,}"
        )
    if None in names:
        label = graph.labels[names.index(None)]
        raise InputError(f"the group of {label!r} is None; give such vertices a name of their own")
    numbers = np.unique(names, return_inverse=True)[1]
    order = np.argsort(numbers, kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(numbers))[:-1])


def _listed_group(graph: Graph, labels: Any, name: str) -> Indices:
    vertices = labels_of(graph).vertices(labels, name)
    if not len(distinct := np.unique(vertices)):
        raise InputError(f"{name} is empty")
    if len(vertices) == graph.vertex_count > 2 and {*labels_of(graph).of(distinct)} <= {0, 1}:
        raise InputError(f"{name} must be labels; for a mask, pass the labels that it selects")
    return distinct


def eccentricities(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Find each vertex's greatest distance to any vertex, itself included.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `distance_matrix`, other than "hubs". Under unit weights, those of
        `distance_table` serve too.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of shape (n,)
        `inf` for a vertex that does not reach all others.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If the graph cannot be used, or the method does not apply to it.

    Notes
    -----
    No matrix is kept. Each search bounds the eccentricities of all vertices, so on most graphs few
    vertices need one of their own; at worst all do. "short-long" keeps no table either.

    References
    ----------
    Chan (2012), Corollary 4.6 and Theorem 6.2.

    Examples
    --------
    >>> from planarsp import Graph, eccentricities
    >>> eccentricities(Graph([0, 1], [1, 2], [4, 3], directed=False)).tolist()
    [7.0, 4.0, 7.0]
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress, graph.vertex_count) as (digraph, job):
        return find_eccentricities(digraph, method, job, only_greatest=False)


def diameter(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> float:
    """Find the greatest of the `eccentricities`.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `distance_matrix`, other than "hubs". Under unit weights, those of
        `distance_table` serve too.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    float
        `inf` unless the graph is strongly connected, and 0 if there is no vertex.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If the graph cannot be used, or the method does not apply to it.

    Notes
    -----
    Two searches find out whether the graph is strongly connected. On roads, some hundred more
    settle the diameter; at worst it takes one from each vertex.

    Examples
    --------
    >>> from planarsp import Graph, diameter
    >>> diameter(Graph([0, 1], [1, 2], [4, 3], directed=False))
    7.0
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress, graph.vertex_count) as (digraph, job):
        return float(find_eccentricities(digraph, method, job, only_greatest=True).max(initial=0))


def closeness_centrality(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Find what `networkx.closeness_centrality(G, distance="weight")` gives for each vertex.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `distance_matrix`, other than "hubs".
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of shape (n,)
        If r other vertices reach a vertex, at distances that add up to d, it gets r / d times r /
        (n − 1); and 0 unless d is positive.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If the graph cannot be used, or the method does not apply to it.

    Notes
    -----
    It takes the time of a whole `distance_matrix`, but keeps no matrix.

    Examples
    --------
    >>> from planarsp import Graph, closeness_centrality
    >>> closeness_centrality(Graph([0, 1], [1, 2], [1, 3], directed=False)).tolist()
    [0.4, 0.5, 0.2857142857142857]
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress, graph.vertex_count) as (digraph, job):
        _, sums, counts = inward_totals(digraph, method, job)
    shares = (counts - 1) * ((counts - 1) / max(len(counts) - 1, 1))
    return np.divide(shares, sums, out=np.zeros(len(sums)), where=sums > 0)


def prepare_matrix(
    graph: Graph,
    sources: Iterable[Any] | None,
    targets: Iterable[Any] | None,
    out: NDArray[Any] | None,
    dtype: DTypeLike,
) -> tuple[Indices, Indices, NDArray[Any]]:
    """The vertices of the rows and of the columns, and the array to fill."""
    starts, ends = matrix_ends(graph, sources, targets)
    kind, shape = matrix_type(dtype), (len(starts), len(ends))
    if out is None:
        need = kind.itemsize * len(starts) * len(ends)
        require_memory(need, f"a matrix of {shape[0]:,} × {shape[1]:,} distances", _TOO_LARGE)
        return starts, ends, np.empty(shape, kind)
    if not isinstance(out, np.ndarray) or out.shape != shape:
        given = getattr(out, "shape", type(out).__name__)
        raise InputError(f"out must be a NumPy array of shape {shape}, not {given}")
    if matrix_type(out.dtype) != kind != np.float64:
        raise InputError(f"out has the type {out.dtype}, but dtype is {kind}")
    if not out.flags.writeable:
        raise InputError("out is read-only")
    return starts, ends, out


def matrix_ends(
    graph: Graph, sources: Iterable[Any] | None, targets: Iterable[Any] | None
) -> tuple[Indices, Indices]:
    def vertices(labels: Iterable[Any] | None, name: str) -> Indices:
        if labels is None:
            return np.arange(graph.vertex_count, dtype=np.int32)
        return labels_of(graph).vertices(labels, name)

    return vertices(sources, "sources"), vertices(targets, "targets")


def matrix_type(dtype: DTypeLike) -> np.dtype[Any]:
    try:
        if (kind := np.dtype(dtype)).newbyteorder("=") in (np.float32, np.float64):
            return kind.newbyteorder("=")
    except TypeError:
        pass
    raise InputError(f"a matrix of distances is float64 or float32, not {dtype}")
