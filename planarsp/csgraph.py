"""Drop-ins for `scipy.sparse.csgraph`, with its arguments, input types, results and exceptions.

>>> from planarsp.csgraph import bellman_ford
>>> bellman_ford([[0, 4, 2], [0, 0, -3], [0, 0, 0]], indices=0).tolist()
[0.0, 4.0, 1.0]

Each keeps SciPy's name and its rule on which negative cycles count, and runs the method "auto".
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

import planarsp
from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    InputError,
    Job,
    expect_arcs,
    group_by,
    require_count,
    require_memory,
)
from _planarsp.search.paths import (
    ZERO_POTENTIAL,
    Compressed,
    Dijkstra,
    Explored,
    Johnson,
    Rows,
    Starts,
    idle_labels,
    parents_of,
    roots_of,
    small_trees,
)
from _planarsp.search.weights import ordinary_weights
from planarsp.engine import are_rows_cheap, matrix_size
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.solvers.matrices import distance_matrix
from planarsp.solvers.oracle import tree_finder
from planarsp.solvers.paths import find_negative_cycle, shortest_paths
from planarsp.solvers.results import ShortestPaths, negative_cycle_error

__all__ = [
    "NegativeCycleError",
    "bellman_ford",
    "dijkstra",
    "johnson",
    "maximum_flow",
    "shortest_path",
]

_NO_PREDECESSOR = -9999
_SOURCES_PER_TASK = 8


class NegativeCycleError(planarsp.NegativeCycleError, sparse.csgraph.NegativeCycleError):
    """The error for a negative cycle that is both SciPy's and planarsp's.

    Parameters
    ----------
    message : str, optional
        What went wrong.
    cycle : planarsp.Cycle, optional
        The negative cycle.

    Examples
    --------
    >>> from scipy import sparse
    >>> from planarsp.csgraph import bellman_ford
    >>> try:
    ...     bellman_ford([[0, 1], [-2, 0]])
    ... except sparse.csgraph.NegativeCycleError as error:
    ...     print(error.cycle.weight)
    -1.0
    """

    def __init__(self, message: str = "", cycle: Any = None) -> None:
        super().__init__(message, cycle)


def bellman_ford(
    csgraph: Any,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """Find distances as `scipy.sparse.csgraph.bellman_ford` does.

    Parameters
    ----------
    csgraph : array_like or sparse array
        A square matrix of weights. In a dense array 0, `inf` and NaN are no arcs; in a sparse or
        masked one 0 is an arc.
    directed : bool, default True
        If False, each arc may also be taken backward.
    indices : array_like of int, optional
        The sources; by default all vertices.
    return_predecessors : bool, default False
        Whether to return the predecessors too.
    unweighted : bool, default False
        Whether each arc counts as 1.

    Returns
    -------
    distances : ndarray
        It has the shape of `indices`, and one more axis for the vertices.
    predecessors : ndarray of int32
        Only with `return_predecessors`. It is -9999 at the source and out of reach.

    Raises
    ------
    NegativeCycleError
        If one of `indices` reaches a negative cycle.

    Notes
    -----
    On a planar graph one source takes O(n^1.5) time at worst.

    Examples
    --------
    >>> from planarsp.csgraph import bellman_ford
    >>> bellman_ford([[0, 4, 2], [0, 0, -3], [0, 0, 0]], indices=0).tolist()
    [0.0, 4.0, 1.0]
    """
    return _solve(_entries(csgraph, directed, unweighted), indices, return_predecessors, False)


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """Find distances as `scipy.sparse.csgraph.dijkstra` does.

    They are right with negative weights too, where SciPy only warns.

    Parameters
    ----------
    csgraph : array_like or sparse array
        A square matrix of weights. In a dense array 0, `inf` and NaN are no arcs; in a sparse or
        masked one 0 is an arc.
    directed : bool, default True
        If False, each arc may also be taken backward.
    indices : array_like of int, optional
        The sources; by default all vertices.
    return_predecessors : bool, default False
        Whether to return the predecessors too.
    unweighted : bool, default False
        Whether each arc counts as 1.
    limit : float, default inf
        A distance above this is reported as `inf`.
    min_only : bool, default False
        If True there is one row, of the distances from the nearest of `indices`.

    Returns
    -------
    distances : ndarray
        It has the shape of `indices`, and one more axis for the vertices.
    predecessors : ndarray of int32
        Only with `return_predecessors`. It is -9999 at the source and out of reach.
    sources : ndarray of int32
        Only with `return_predecessors` and `min_only`: the source nearest to each vertex.

    Raises
    ------
    NegativeCycleError
        If one of `indices` reaches a negative cycle.

    Notes
    -----
    Without negative weights, one source takes O(m log n) time. A directed CSR matrix with int32
    indices is searched where it is. Until it is deleted, 44 bytes for each vertex and thread are
    kept for further calls.

    Examples
    --------
    >>> from planarsp.csgraph import dijkstra
    >>> dijkstra([[0, 4, 2], [0, 0, 1], [0, 0, 0]], indices=[0, 1], min_only=True).tolist()
    [0.0, 0.0, 1.0]
    """
    star = _entries(csgraph, directed, unweighted)
    if not limit >= 0:
        raise InputError("limit must be >= 0")
    if min_only:
        return _from_nearest(star, indices, return_predecessors, float(limit))
    return _solve(star, indices, return_predecessors, False, float(limit))


def johnson(
    csgraph: Any,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """Find distances as `scipy.sparse.csgraph.johnson` does.

    Parameters
    ----------
    csgraph : array_like or sparse array
        A square matrix of weights. In a dense array 0, `inf` and NaN are no arcs; in a sparse or
        masked one 0 is an arc.
    directed : bool, default True
        If False, each arc may also be taken backward.
    indices : array_like of int, optional
        The sources; by default all vertices.
    return_predecessors : bool, default False
        Whether to return the predecessors too.
    unweighted : bool, default False
        Whether each arc counts as 1.

    Returns
    -------
    distances : ndarray
        It has the shape of `indices`, and one more axis for the vertices.
    predecessors : ndarray of int32
        Only with `return_predecessors`. It is -9999 at the source and out of reach.

    Raises
    ------
    NegativeCycleError
        If there is a negative cycle anywhere.

    Notes
    -----
    On a planar graph one source takes O(n^1.5) time at worst.

    Examples
    --------
    >>> from planarsp.csgraph import johnson
    >>> johnson([[0, 4, 2], [0, 0, -3], [0, 0, 0]], indices=[0, 1]).tolist()
    [[0.0, 4.0, 1.0], [inf, 0.0, -3.0]]
    """
    return _solve(_entries(csgraph, directed, unweighted), indices, return_predecessors, True)


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: ArrayLike | None = None,
) -> Any:
    """Find distances as `scipy.sparse.csgraph.shortest_path` does.

    Parameters
    ----------
    csgraph : array_like or sparse array
        A square matrix of weights. In a dense array 0, `inf` and NaN are no arcs; in a sparse or
        masked one 0 is an arc.
    method : {"auto", "FW", "D", "BF", "J"}, default "auto"
        "BF" and "D" act as `bellman_ford`, and the others as `johnson`. "FW" takes no `indices`.
    directed : bool, default True
        If False, each arc may also be taken backward.
    return_predecessors : bool, default False
        Whether to return the predecessors too.
    unweighted : bool, default False
        Whether each arc counts as 1.
    overwrite : bool, default False
        It is ignored, since the input is never overwritten.
    indices : array_like of int, optional
        The sources; by default all vertices.

    Returns
    -------
    distances : ndarray
        It has the shape of `indices`, and one more axis for the vertices.
    predecessors : ndarray of int32
        Only with `return_predecessors`. It is -9999 at the source and out of reach.

    Raises
    ------
    NegativeCycleError
        If there is a negative cycle; under "BF" and "D", only if one of `indices` reaches it.

    Notes
    -----
    On a planar graph one source takes O(n^1.5) time at worst.

    As in SciPy, "FW" finds no arc in a masked array's 0, nor with `unweighted` in a stored `inf`.
    Neither does "auto" if it has no `indices` and at least a quarter of the entries are stored.

    Examples
    --------
    >>> from planarsp.csgraph import shortest_path
    >>> shortest_path([[0, 4, 2], [0, 0, -3], [0, 0, 0]], indices=0).tolist()
    [0.0, 4.0, 1.0]
    """
    if method not in ("auto", "FW", "D", "BF", "J"):
        raise InputError(f"unrecognized method {method!r}")
    if method == "FW" and indices is not None:
        raise InputError("Cannot specify indices with method == 'FW'.")
    given = _without_foreign_type(csgraph)
    is_floyd = method == "FW" or (method == "auto" and indices is None and _is_well_filled(given))
    star = _entries(given, directed, unweighted, is_floyd)
    return _solve(star, indices, return_predecessors, method not in ("BF", "D"))


def _without_foreign_type(given: Any) -> Any:
    if hasattr(given, "to_scipy_sparse"):  # an array of the package `sparse`
        return given.to_scipy_sparse(accept_fv=[0, np.inf, np.nan])
    return given


def _is_well_filled(given: Any) -> bool:
    """Whether SciPy's "auto" means "FW". A plain array has the same arcs under every method."""
    if sparse.issparse(given):
        return bool(4 * given.nnz >= math.prod(given.shape))
    return np.ma.isMaskedArray(given) and bool(4 * given.count() >= given.size)


def _compressed(given: Any) -> Any:
    """SciPy's own conversions decide what is an arc."""
    if sparse.issparse(given):
        if given.format == "csr" and (given.dtype == np.float64 or given.has_canonical_format):
            return given
        matrix = given.tocsr(copy=True).astype(np.float64, copy=False)
        if given.format == "bsr":  # zeros pad its blocks, which SciPy heeds from 1.18 on
            matrix.eliminate_zeros()
        return matrix
    if np.ma.isMaskedArray(given):
        return sparse.csgraph.csgraph_from_masked(
            np.ma.array(given.data, mask=np.ma.getmaskarray(given))
        )
    return sparse.csgraph.csgraph_from_dense(given)


def maximum_flow(csgraph: Any, source: int, sink: int, *, method: str = "dinic") -> Any:
    """Find a maximum flow as `scipy.sparse.csgraph.maximum_flow` does.

    Parameters
    ----------
    csgraph : csr_array or csr_matrix
        A square matrix of integer capacities.
    source : int
        The vertex where the flow starts.
    sink : int
        The vertex where the flow ends.
    method : {"dinic", "edmonds_karp"}, default "dinic"
        Both run the method "auto" of `planarsp.maximum_flow`, and take its time.

    Returns
    -------
    MaximumFlowResult
        SciPy's record. Entry (i, j) of its `flow` is the net flow from i to j.

    Raises
    ------
    TypeError
        If the matrix is not in CSR format.
    ValueError
        If it is not square and of integers, or the source and the sink are not two of its vertices.

    Examples
    --------
    >>> from scipy import sparse
    >>> from planarsp.csgraph import maximum_flow
    >>> maximum_flow(sparse.csr_array([[0, 5, 1], [0, 0, 3], [0, 0, 0]]), 0, 2)
    MaximumFlowResult with value of 4
    """
    from scipy.sparse.csgraph._flow import MaximumFlowResult

    _require_network(csgraph, source, sink, method)
    arcs, count = csgraph.tocoo(), csgraph.shape[0]
    graph = Graph(arcs.row, arcs.col, np.maximum(arcs.data, 0), vertex_count=count)
    found = planarsp.maximum_flow(graph, int(source), int(sink))
    flows: Any = found.flows.astype(np.int32 if found.value < 2**31 else np.int64)
    ends = np.append(arcs.row, arcs.col), np.append(arcs.col, arcs.row)
    kind = sparse.csr_matrix if sparse.isspmatrix(csgraph) else sparse.csr_array
    net = kind((np.append(flows, -flows), ends), shape=csgraph.shape)
    return MaximumFlowResult(np.int64(found.value), net)


def _require_network(csgraph: Any, source: int, sink: int, method: str) -> None:
    if not (sparse.issparse(csgraph) and csgraph.format == "csr"):
        raise TypeError("graph must be in CSR format")
    if not issubclass(csgraph.dtype.type, np.integer):
        raise ValueError("graph capacities must be integers")
    if csgraph.shape[0] != csgraph.shape[1]:
        raise ValueError("graph must be specified as a square matrix.")
    if source == sink:
        raise ValueError("source and sink vertices must differ")
    for name, vertex in (("source", source), ("sink", sink)):
        if not 0 <= vertex < csgraph.shape[0]:
            raise ValueError(
                f"{name} value ({vertex}) must be between 0 and {csgraph.shape[0] - 1}"
            )
    if method not in ("edmonds_karp", "dinic"):
        raise ValueError(f"{method} method is not supported yet.")


def _entries(given: Any, directed: bool, unweighted: bool, is_floyd: bool = False) -> Compressed:
    """The arcs of a matrix, if possible in its own arrays. SciPy's Floyd–Warshall drops some."""
    matrix = _compressed(given := _without_foreign_type(given))
    if len(shape := matrix.shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"compressed-sparse graph must be shape (N, N), not {shape}")
    first, heads, values = _checked(matrix)
    is_arc: Any = True
    if is_floyd:
        is_arc = values < np.inf if sparse.issparse(given) else (values != 0) & (values != np.inf)
    if is_floyd or unweighted:
        values = np.where(is_arc, np.ones(len(values)) if unweighted else values, np.inf)
    if directed:
        return Compressed(first, heads, values)
    tails = _tails(first)
    first, order = group_by(np.append(tails, heads), shape[0], Job(0))
    return Compressed(first, np.append(heads, tails)[order], np.tile(values, 2)[order])


def _checked(matrix: Any) -> Compressed:
    first, count = matrix.indptr, matrix.shape[0]
    size = require_count(int(first[-1]), "the number of arcs")
    expect_arcs(size, is_new=False)
    heads, values = matrix.indices[:size], matrix.data[:size]
    is_sorted = len(first) == count + 1 and first[0] == 0 and not (first[1:] < first[:-1]).any()
    if not (is_sorted and size == len(heads) == len(values)):
        raise InputError("the matrix is damaged: its rows have more entries than it stores")
    if size and heads.view(heads.dtype.str.replace("i", "u")).max() >= count:
        column = heads[(heads < 0) | (heads >= count)][0]
        raise InputError(f"the matrix is damaged: it has {count:,} columns, and one is {column}")
    kinds = zip((first, heads, values), (np.int32, np.int32, np.float64), strict=True)
    return Compressed(*(np.require(array, kind, ["C", "A", "W"]) for array, kind in kinds))


def _tails(first_out: Indices) -> Indices:
    return np.arange(len(first_out) - 1, dtype=np.int32).repeat(first_out[1:] - first_out[:-1])


def _graph(star: Compressed) -> Graph:
    """A NaN is no arc."""
    first, heads, values = star
    weights = np.where(np.isnan(values), np.inf, values)
    return Graph(_tails(first), heads, weights, vertex_count=len(first) - 1)


def _is_positive(star: Compressed) -> bool:
    """Whether Dijkstra's algorithm can search the matrix where it is."""
    weights = ordinary_weights(star.weights, len(star.first_out))
    return weights is not None and not weights.has_negative


def _sources(indices: Any, count: int) -> tuple[Indices, tuple[int, ...]]:
    """Give the vertices of `indices`, and the shape of the result."""
    if type(indices) is int and 0 <= indices < count:
        return np.array([indices], np.int32), (count,)
    given = np.arange(count) if indices is None else np.asarray(indices).astype(np.int64)
    if np.count_nonzero((given < -count) | (given >= count)):
        raise InputError("indices out of range 0...N")
    return (given.ravel() % max(count, 1)).astype(np.int32), (*given.shape, count)


def _solve(
    star: Compressed, indices: Any, with_predecessors: bool, is_global: bool, limit: float = np.inf
) -> Any:
    """With `is_global`, a negative cycle counts even if no source reaches it."""
    count, is_whole = len(star.first_out) - 1, limit == np.inf
    sources, shape = _sources(indices, count)
    is_matrix = len(sources) > 1 and is_whole and not with_predecessors
    found = small_trees(star, sources, _NO_PREDECESSOR) if is_whole else None
    if found is not None and (not is_global or (found[0] < np.inf).any(axis=0).all()):
        return _shaped(found, shape, with_predecessors)
    if _is_positive(star):
        johnson, rows = Johnson(star, ZERO_POTENTIAL), Rows(sources, limit=limit)
        with Job(johnson.one_pass * len(sources) // _SOURCES_PER_TASK) as job:
            if not is_matrix or are_rows_cheap(johnson, rows, job):
                found = _searched(johnson, rows, count, with_predecessors, job)
                return _shaped(found, shape, with_predecessors)
    graph = _graph(star)
    with _as_scipy_s_error():
        if (is_global or is_matrix) and (cycle := find_negative_cycle(graph)) is not None:
            if is_global:
                raise negative_cycle_error(graph, cycle)
            is_matrix = False
        if is_matrix:
            return distance_matrix(graph, sources).reshape(shape)
        near = partial(shortest_paths, graph, cutoff=limit)
        if len(sources) > 1 and not is_whole:
            near(sources[0])  # The first call takes another way, and so must not be left to a race.
        found = _trees(graph, sources, tree_finder(graph, len(sources)) if is_whole else near)
    return _shaped(found, shape, with_predecessors)


def _searched(
    johnson: Johnson, rows: Rows, count: int, with_predecessors: bool, job: Job
) -> tuple[Floats, Indices]:
    size = len(rows.sources)
    require_memory((8 + 4 * with_predecessors) * size * count, "the distances")
    parents = np.full((size * with_predecessors, count), _NO_PREDECESSOR, np.int32)
    rows = rows._replace(distances=np.empty((size, count)), parent_arcs=parents)
    johnson.rows(rows, job)
    if with_predecessors:
        parents[np.arange(size), rows.sources] = _NO_PREDECESSOR
    return rows.distances, parents


def _from_nearest(star: Compressed, indices: Any, with_predecessors: bool, limit: float) -> Any:
    count = len(star.first_out) - 1
    sources = np.unique(_sources(indices, count)[0])
    with Job(len(star.weights)) as job, _as_scipy_s_error():
        if _is_positive(star):
            starts = Starts(sources, np.zeros(len(sources)))
            with idle_labels(star).borrowed() as labels:
                found = Dijkstra(star, labels, ZERO_POTENTIAL, starts).explore(limit, np.inf, job)
            distances, parents = cast(Explored, found).tree(count)
        else:
            tree = shortest_paths(graph := _graph(star), sources=sources, cutoff=limit)
            distances, parents = tree.distances, parents_of(tree.parent_arcs, graph.tails)
        if not with_predecessors:
            return distances
        origins = np.where(distances < np.inf, roots_of(parents, job), _NO_PREDECESSOR)
    return distances, _predecessors(distances, parents), origins


def _shaped(found: tuple[Floats, Indices], shape: tuple[int, ...], with_predecessors: bool) -> Any:
    distances = found[0].reshape(shape)
    return (distances, found[1].reshape(shape)) if with_predecessors else distances


@contextmanager
def _as_scipy_s_error() -> Iterator[None]:
    try:
        yield
    except planarsp.NegativeCycleError as error:
        message = f"Negative cycle detected on node {error.cycle.vertices[0]}: {error}"
        raise NegativeCycleError(message, error.cycle) from None


def _trees(
    graph: Graph, sources: Indices, find: Callable[[int], ShortestPaths]
) -> tuple[Floats, Indices]:
    shape = len(sources), graph.vertex_count
    require_memory(12 * shape[0] * shape[1], "the distances and the predecessors")
    distances, predecessors = np.empty(shape), np.empty(shape, np.int32)

    def fill(first: int) -> None:
        for row, source in enumerate(sources[first : first + _SOURCES_PER_TASK].tolist(), first):
            tree = find(source)
            parents = parents_of(tree.parent_arcs, graph.tails)
            distances[row] = tree.distances
            predecessors[row] = _predecessors(tree.distances, parents)

    with Job(matrix_size(digraph_of(graph), len(sources))) as job:
        job.map(fill, range(0, len(sources), _SOURCES_PER_TASK))
    return distances, predecessors


def _predecessors(distances: Floats, parents: Indices) -> Indices:
    return np.where((parents == NONE) | (distances == np.inf), _NO_PREDECESSOR, parents)
