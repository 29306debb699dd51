"""Build once, ask many times."""

from __future__ import annotations

import copy
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from _planarsp.runtime import (
    Facade,
    Floats,
    InputError,
    Job,
    NegativeCycleError,
    Progress,
    TooLargeError,
    facade_of,
    record_of,
)
from _planarsp.search.weights import check_arcs, check_change
from ddg.elimination import ClosedArcs
from planarsp.engine import Oracle, matrix_size, new_oracle, oracle_pays, reopen_oracle
from planarsp.formats import saved
from planarsp.formats.atomic import path_of
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of, per_arc, with_digraph
from planarsp.graph.inputs import as_graph
from planarsp.solvers.matrices import prepare_matrix
from planarsp.solvers.paths import shortest_paths
from planarsp.solvers.questions import asking, in_labels
from planarsp.solvers.results import Path, ShortestPaths, make_shortest_paths
from planarsp.solvers.sources import tree_question


class OracleRecord(NamedTuple):
    graph: Graph  # for its labels; its weights may be out of date
    oracle: Oracle


class DistanceOracle(Facade[OracleRecord]):
    """An index of a graph, for quick queries under changing weights.

    Threads may share an oracle: a query sees the weights before a change or after it, never a
    mixture.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        The kind of index:

        - "auto": "treewidth" on a large graph of small width. Otherwise "ddg", and then "labels"
          once the pairs asked since the last change of weights would have paid for them, if they
          fit a quarter of the free memory.
        - "ddg": upward searches in the tree of separators.
        - "labels": the results of those searches, stored for each vertex. Pairs are fastest, and it
          takes `label_bytes`.
        - "treewidth": products along a tree decomposition of width t (Chaudhuri and Zaroliagis,
          Theorem 3.1). A pair takes O(α(n)) of them, in O(t³ n) space; with `k`, O(k) of them in
          O(t³ n I_k(n)) space, where I_1 is log and I_2 is log*. An update takes O(t³ √n) time.
        - "hammocks": products within each of q hammocks, and a table between their attachments, in
          O(n + q²) space (Kavvadias, Pantziou, Spirakis and Zaroliagis, Corollary 4.2).
    k : int, optional
        Under "treewidth", the k that trades space against the time of a query.
    threads : int, optional
        The most threads to use, here and by default in its calls.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    TooLargeError
        If the work does not fit in memory.

    Notes
    -----
    Under "ddg", building takes O(n^1.5) time on a planar graph.

    Each query takes `closed_arcs`, by their numbers, and `closed_vertices`, by their labels. It
    answers as if those arcs, and all arcs at those vertices, weighed `inf`. The oracle does not
    change. A distance or a path searches a union of the stored graphs, so threads can ask at once.
    A matrix, a tree or a large batch merges pieces in a working copy, and such calls take turns.

    References
    ----------
    Karczmarz and Sankowski (2021), Section 4.1.

    Chaudhuri and Zaroliagis (1998), Theorem 3.1.

    Kavvadias, Pantziou, Spirakis and Zaroliagis (1994), Corollary 4.2.

    Examples
    --------
    >>> from planarsp import DistanceOracle, Graph
    >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
    >>> oracle.distance(0, 2), oracle.path(0, 2).vertices
    (1.0, [0, 1, 2])
    >>> oracle.update([2], [float("inf")])
    >>> oracle.matrix([0, 1]).tolist()
    [[0.0, 4.0, 2.0], [inf, 0.0, inf]]
    """

    def __init__(
        self,
        graph: Any,
        *,
        weight: Any = "weight",
        method: str = "auto",
        k: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        graph = as_graph(graph, weight)
        with asking(graph, threads, progress) as (digraph, job):
            super().__init__(OracleRecord(graph, new_oracle(digraph, method, k, threads, job)))

    def __repr__(self) -> str:
        return f"<DistanceOracle on {self._graph!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_record": OracleRecord(self.graph, copy.copy(self._oracle))}

    @property
    def graph(self) -> Graph:
        """The graph with the current weights. After an update, this copies them once."""
        graph = with_digraph(self._graph, self._oracle.graph)
        self._record = self._record._replace(graph=graph)
        return graph

    @property
    def method(self) -> str:
        """The method that answers the queries."""
        return self._oracle.method

    @property
    def label_bytes(self) -> int:
        """The memory that labels take under the current weights, or would take. It builds none."""
        return self._oracle.label_bytes()

    def distance(
        self,
        source: Any,
        target: Any,
        *,
        closed_arcs: ArrayLike = (),
        closed_vertices: Iterable[Any] = (),
    ) -> float:
        """Find the distance between two vertices.

        Parameters
        ----------
        source : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.
        closed_arcs : array_like of int, optional
            The numbers of arcs to avoid.
        closed_vertices : iterable of labels, optional
            Vertices to avoid.

        Returns
        -------
        float
            `inf` if there is no path.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        Under "ddg" it takes two upward searches, in O(n) time at worst on a planar graph, and far
        less on roads.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.distance(0, 2), oracle.distance(0, 2, closed_vertices=[1])
        (1.0, 2.0)
        """
        graph, oracle = self._record
        vertex, closed = labels_of(graph).vertex, _closed_of(graph, closed_arcs, closed_vertices)
        return oracle.distance(vertex(source), vertex(target), closed)

    def distances(
        self,
        sources: Iterable[Any],
        targets: Iterable[Any],
        *,
        closed_arcs: ArrayLike = (),
        closed_vertices: Iterable[Any] = (),
        threads: int | None = None,
        progress: Progress = None,
    ) -> Floats:
        """Find the distances of many pairs.

        Parameters
        ----------
        sources : iterable of labels
            The start of each pair.
        targets : iterable of labels
            The end of each pair.
        closed_arcs : array_like of int, optional
            The numbers of arcs to avoid.
        closed_vertices : iterable of labels, optional
            Vertices to avoid.
        threads : int, optional
            The most threads to use; by default those that the oracle was given.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray
            A distance for each pair; `inf` where there is no path.

        Raises
        ------
        InputError
            If a label names no vertex, or the lists do not pair up.

        Notes
        -----
        Each pair takes at most the time of `distance`.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.distances([0, 1], [1, 2]).tolist()
        [4.0, -3.0]
        """
        starts, ends = labels_of(self._graph).pairs(sources, targets, "matrix from each to each")
        closed = _closed_of(self._graph, closed_arcs, closed_vertices)
        return self._oracle.pairs((starts, ends), threads, progress, closed)

    def path(
        self,
        source: Any,
        target: Any,
        *,
        closed_arcs: ArrayLike = (),
        closed_vertices: Iterable[Any] = (),
    ) -> Path | None:
        """Find a simple shortest path between two vertices.

        Parameters
        ----------
        source : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.
        closed_arcs : array_like of int, optional
            The numbers of arcs to avoid.
        closed_vertices : iterable of labels, optional
            Vertices to avoid.

        Returns
        -------
        Path or None
            None if the target is out of reach.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        Under "ddg" it takes two upward searches, in O(n) time at worst on a planar graph, and far
        less on roads.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.path(0, 2).arcs, oracle.path(0, 2, closed_arcs=[0]).arcs
        ([0, 2], [1])
        """
        graph, oracle = self._record
        labels, closed = labels_of(graph), _closed_of(graph, closed_arcs, closed_vertices)
        start, end = labels.vertex(source), labels.vertex(target)
        if (found := oracle.path(start, end, closed)) is None:
            return None
        arcs, weight = found
        vertices = labels.of(digraph_of(graph).arcs.tails.take(arcs))
        vertices.append(labels.values[end])
        return Path(vertices, arcs.tolist(), weight, "shortest", *_as_claimed(graph, closed))

    def matrix(
        self,
        sources: Iterable[Any] | None = None,
        targets: Iterable[Any] | None = None,
        *,
        out: NDArray[Any] | None = None,
        dtype: DTypeLike = np.float64,
        closed_arcs: ArrayLike = (),
        closed_vertices: Iterable[Any] = (),
        threads: int | None = None,
        progress: Progress = None,
    ) -> NDArray[Any]:
        """Find the distance from each of `sources` to each of `targets`.

        Parameters
        ----------
        sources : iterable of labels, optional
            The vertices of the rows; by default all.
        targets : iterable of labels, optional
            The vertices of the columns; by default all.
        out : ndarray, optional
            The array to fill, which may be a memory map. Its own type counts.
        dtype : {float64, float32}, default float64
            The type of the result.
        closed_arcs : array_like of int, optional
            The numbers of arcs to avoid.
        closed_vertices : iterable of labels, optional
            Vertices to avoid.
        threads : int, optional
            The most threads to use; by default those that the oracle was given.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray
            A row for each source and a column for each target; `inf` where there is no path.

        Raises
        ------
        InputError
            If a label names no vertex.
        TooLargeError
            If the work does not fit in memory.

        Notes
        -----
        A source takes O(n log n) time on a planar graph, and less if the targets are few.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.matrix([0, 1], [2]).tolist()
        [[1.0], [-3.0]]
        """
        closed = _closed_of(self._graph, closed_arcs, closed_vertices)
        starts, ends, out = prepare_matrix(self._graph, sources, targets, out, dtype)
        size = matrix_size(digraph_of(self._graph), min(len(starts), len(ends)))
        with self._oracle.new_job(threads, progress, size) as job:
            self._oracle.fill(starts, ends, np.asarray(out), job, closed)
        return out

    def shortest_paths(
        self,
        source: Any = None,
        *,
        sources: Iterable[Any] | Mapping[Any, float] | None = None,
        cutoff: float | None = None,
        reverse: bool = False,
        closed_arcs: ArrayLike = (),
        closed_vertices: Iterable[Any] = (),
        threads: int | None = None,
        progress: Progress = None,
    ) -> ShortestPaths:
        """Find the distances and shortest paths from one vertex, or from the nearest of many.

        Parameters
        ----------
        source : label, optional
            The vertex where the paths start. Give this or `sources`.
        sources : iterable of labels, or mapping, optional
            Several starts, of which the best counts. A mapping gives the distance at which each
            starts.
        cutoff : float, optional
            A distance above this is reported as `inf`.
        reverse : bool, default False
            Whether the paths run to the sources.
        closed_arcs : array_like of int, optional
            The numbers of arcs to avoid.
        closed_vertices : iterable of labels, optional
            Vertices to avoid.
        threads : int, optional
            The most threads to use; by default those that the oracle was given.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ShortestPaths
            The distances, and a tree of paths.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        It takes O(n log n) time on a planar graph.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.shortest_paths(0).distances.tolist()
        [0.0, 4.0, 1.0]
        """
        graph = self.graph
        question = tree_question(graph, source, sources, cutoff, reverse)
        closed = _closed_of(graph, closed_arcs, closed_vertices)
        with self._oracle.new_job(threads, progress) as job:
            tree = self._oracle.tree(question.starts, question.is_reversed, job, closed)
        return make_shortest_paths(graph, question, tree, self.method, *_as_claimed(graph, closed))

    def reweight(
        self, weights: ArrayLike, *, threads: int | None = None, progress: Progress = None
    ) -> None:
        """Replace every weight, keeping the decomposition.

        Parameters
        ----------
        weights : array_like of shape (m,)
            The new weight of each arc.
        threads : int, optional
            The most threads to use; by default those that the oracle was given.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Raises
        ------
        InputError
            If the weights cannot be used.
        NegativeCycleError
            If they make a negative cycle.

        Notes
        -----
        Under "ddg" it takes O(n^1.5) time on a planar graph. If it raises, the old weights stay. It
        works in place, so after a negative cycle or Ctrl-C the next query first redoes the old
        weights' work.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.reweight([1, 9, 2])
        >>> oracle.distance(0, 2)
        3.0
        """
        with in_labels(self._graph), self._oracle.new_job(threads, progress) as job:
            self._oracle.reweight(per_arc(self._graph, weights, "weights"), job)
        _ = self.graph  # so that the old weights can be freed

    def update(
        self,
        arcs: ArrayLike,
        weights: ArrayLike,
        *,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """Give some arcs new weights.

        Parameters
        ----------
        arcs : array_like of int
            The numbers of the arcs. One that is listed twice takes the later weight.
        weights : float or array_like
            A weight for each of them, or one for all. `inf` closes an arc, and a number opens it
            again.
        threads : int, optional
            The most threads to use; by default those that the oracle was given.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Raises
        ------
        InputError
            If an arc does not exist, or a weight cannot be used.
        NegativeCycleError
            If the new weights make a negative cycle.

        Notes
        -----
        The pieces above those arcs are merged again, as far as they change. A change that reaches
        far is held, and merged later; answers are exact meanwhile. If it raises, the oracle is as
        it was.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.update([0], [3])
        >>> oracle.distance(0, 2)
        0.0
        """
        change = check_change(arcs, weights, self._graph.arc_count)
        with in_labels(self._graph):
            self._oracle.update(change, threads, progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the oracle to one file.

        Parameters
        ----------
        path : str or PathLike
            The file. One that exists is replaced only when the new one is complete.

        Raises
        ------
        InputError
            If the name promises another format, or the labels are not ints, floats, strings, or
            tuples of these.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> oracle = DistanceOracle(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
        >>> oracle.save("roads.index")
        """
        saved.save(saved_form(self), path_of(path))

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], *, threads: int | None = None, progress: Progress = None
    ) -> DistanceOracle:
        """Open a file that `save` wrote.

        Parameters
        ----------
        path : str or PathLike
            The file.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        DistanceOracle
            An oracle with the weights that were saved.

        Raises
        ------
        InputError
            If the file is truncated, damaged, foreign, or from a newer release.

        Examples
        --------
        >>> from planarsp import DistanceOracle, Graph
        >>> DistanceOracle(Graph([0], [1], [4])).save("roads.index")
        >>> DistanceOracle.load("roads.index").distance(0, 1)
        4.0
        """
        file = path_of(path)
        with Job(file.stat().st_size // 16 if file.is_file() else 0, threads, progress) as job:
            graph, spec = saved.load(file, job)
            try:
                with in_labels(graph):
                    oracle = reopen_oracle(digraph_of(graph), spec, threads, job)
            except (InputError, NegativeCycleError) as error:
                raise InputError(f"{file}: the index is damaged: {error}") from None
        return facade_of(cls, OracleRecord(graph, oracle))

    @property
    def _graph(self) -> Graph:
        return self._record.graph

    @property
    def _oracle(self) -> Oracle:
        return self._record.oracle


def _closed_of(graph: Graph, arcs: Any, vertices: Any) -> ClosedArcs | None:
    """None if nothing is closed."""
    if type(arcs) is type(vertices) is tuple and not arcs and not vertices:
        return None
    closed = ClosedArcs(
        check_arcs(arcs, "closed_arcs", graph.arc_count),
        labels_of(graph).vertices(vertices, "closed_vertices"),
    )
    return closed if any(map(len, closed)) else None


def _as_claimed(graph: Graph, closed: ClosedArcs | None) -> tuple[tuple[Any, ...], ...]:
    """The closed arcs and vertices, as a result lists them."""
    if closed is None:
        return ()
    return tuple(closed[0].tolist()), tuple(labels_of(graph).of(closed[1]))


def saved_form(oracle: DistanceOracle) -> saved.Saved:
    return saved.Saved(oracle.graph, record_of(oracle).oracle.spec)


def tree_finder(graph: Graph, searches: int) -> Callable[[Any], ShortestPaths]:
    """`shortest_paths` for so many sources: through an oracle, if one exists and would pay."""
    with suppress(NegativeCycleError, TooLargeError), Job(graph.arc_count) as job:
        if oracle_pays(digraph_of(graph), searches, job):
            return DistanceOracle(graph, threads=1).shortest_paths
    return partial(shortest_paths, graph)
