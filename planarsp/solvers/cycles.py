"""The lightest cycles, and the replacement distances of closed arcs."""

import numbers
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, Progress, record_of
from planarsp.engine import (
    Ability,
    bypass_weights,
    cycle_weights,
    detour_weights,
    lightest_cycle,
    method_for,
)
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.inputs import as_graph
from planarsp.solvers.paths import shortest_paths
from planarsp.solvers.questions import asking
from planarsp.solvers.results import Cycle, CycleClaim, Path, make_cycle


def shortest_cycles(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Find the weight of the lightest cycle through each arc.

    An arc and its reverse are a cycle.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        The algorithm:

        - "auto": "ddg", or where separators are large a search for each arc.
        - "ddg": on the dense kernel, in O(n^1.5) time on a planar graph.
        - "fr" or "hubs": by external dense distance graphs under that merge. Planar graphs only.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of shape (m,)
        `inf` for an arc that is on no cycle.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    Each leaf of the decomposition is completed with the distances outside it, which are found
    top-down. By default it takes O(n^1.5) time at worst on a planar graph.

    Weights that are not whole give results up to about 1e-10 of a cycle's absolute weight too high,
    so compare them with a tolerance, zero too.

    References
    ----------
    Karczmarz and Sankowski (2021), Lemma 25.

    Examples
    --------
    >>> from planarsp import Graph, shortest_cycles
    >>> shortest_cycles(Graph([0, 1, 2, 1, 2], [1, 2, 0, 0, 3], [1, 1, -1, 5, 1])).tolist()
    [1.0, 1.0, 1.0, 6.0, inf]
    """
    with asking(as_graph(graph, weight), threads, progress) as (digraph, job):
        return cycle_weights(digraph, method, job)


def minimum_cycle(
    graph: Any,
    *,
    two_way: bool | None = None,
    weight: Any = "weight",
    threads: int | None = None,
    progress: Progress = None,
) -> Cycle | None:
    """Find the lightest simple cycle. A loop is one.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    two_way : bool, optional
        If True, going along an edge and straight back does not count, whichever arcs that takes,
        and the result is the weighted girth. That is the default for a graph that was given as
        undirected.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Cycle or None
        None if there is no cycle.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle, since finding the lightest of those is NP-hard.

    Notes
    -----
    It takes O(n^1.5) time on a planar graph. On weights that are not whole, cycles are compared as
    `shortest_cycles` gives them.

    Examples
    --------
    >>> from planarsp import Graph, minimum_cycle
    >>> roads = Graph([0, 1, 2], [1, 2, 0], [3, 4, 5], directed=False)
    >>> minimum_cycle(roads).weight, minimum_cycle(roads, two_way=False).weight
    (12.0, 6.0)
    """
    graph = as_graph(graph, weight)
    two_way = record_of(graph).provenance.is_undirected if two_way is None else two_way
    with asking(graph, threads, progress) as (digraph, job):
        method, arcs = lightest_cycle(digraph, bool(two_way), job)
    claim: CycleClaim = "girth" if two_way else "lightest"
    return None if arcs is None else make_cycle(graph, arcs, method, claim)


def bypasses(
    graph: Any, *, weight: Any = "weight", threads: int | None = None, progress: Progress = None
) -> Floats:
    """Find the distance from the tail of each arc to its head if that road is closed.

    The arc is closed, and so are the arcs from its head back to its tail. A parallel arc stays
    open.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of shape (m,)
        The replacement distances: `inf` where no path is left, and 0 for a loop.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.

    Notes
    -----
    External dense distance graphs give all results together, in O(n^1.5) time on a planar graph.
    Floats are as precise as in `shortest_cycles`.

    Examples
    --------
    >>> from planarsp import Graph, bypasses
    >>> bypasses(Graph([0, 1, 2, 2], [1, 2, 0, 3], [3, 4, 5, 1], directed=False))[:4].tolist()
    [9.0, 8.0, 7.0, inf]
    """
    with asking(as_graph(graph, weight), threads, progress) as (digraph, job):
        return bypass_weights(digraph, job)


@dataclass(frozen=True, eq=False)
class ReplacementPaths:
    """A shortest path, and what closing each of its arcs would cost.

    Get one from `replacement_paths`.

    Examples
    --------
    >>> from planarsp import Graph, replacement_paths
    >>> result = replacement_paths(Graph([0, 1, 0, 2], [1, 2, 2, 3], [4, -3, 2, 1]), 0, 3)
    >>> result.distances.tolist()
    [3.0, 3.0, inf]
    """

    path: Path | None
    """The shortest path, or None if the target is out of reach."""
    distances: Floats
    """For each arc of `path`, the distance with that one arc closed; `inf` if no path is left."""
    _graph: Graph = field(repr=False)

    def detour(
        self, index: int, *, threads: int | None = None, progress: Progress = None
    ) -> Path | None:
        """Find a shortest path without one arc of `path`.

        Parameters
        ----------
        index : int
            The position of that arc in `path.arcs`.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        Path or None
            None if no path is left.

        Raises
        ------
        InputError
            If there is no such arc.

        Notes
        -----
        It takes one call of `shortest_paths`.

        Examples
        --------
        >>> from planarsp import Graph, replacement_paths
        >>> result = replacement_paths(Graph([0, 1, 0, 2], [1, 2, 2, 3], [4, -3, 2, 1]), 0, 3)
        >>> result.detour(0).vertices
        [0, 2, 3]
        """
        if self.path is None:
            raise InputError("the target is out of reach, so there is no path to go round")
        count, is_whole = len(self.distances), isinstance(index, numbers.Integral)
        if not is_whole or isinstance(index, bool) or not -count <= index < count:
            raise InputError(f"the path has {count:,} arcs, so there is no arc {index!r} on it")
        if self.distances[index] == np.inf:
            return None
        arc, values = self.path.arcs[index], self._graph.weights.copy()
        values[arc] = np.inf
        graph = self._graph.with_weights(values)
        tree = shortest_paths(graph, self.path.vertices[0], threads=threads, progress=progress)
        detour = tree.path(self.path.vertices[-1])
        return detour and replace(detour, closed_arcs=(arc,))


def replacement_paths(
    graph: Any,
    source: Any,
    target: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> ReplacementPaths:
    """Find a shortest path, and for each of its arcs the distance if that one arc is closed.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    source : label
        The vertex where the path starts.
    target : label
        The vertex where the path ends.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `shortest_cycles`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ReplacementPaths
        The path and the distances, which can also give each detour.

    Raises
    ------
    NegativeCycleError
        If a source reaches a negative cycle.
    InputError
        If a label names no vertex.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    With the path's arcs reversed and negated, a detour costs the shortest cycle through its
    reversed arc more than the path. So all together take the time of `shortest_cycles`, which is
    O(n^1.5) on a planar graph. As there, compare floats with a tolerance.

    An arc takes a search of its own where the path's weights may dwarf its detour's, so that the
    sum would lose the promised precision. Under "auto" so does every arc if the dense distance
    graphs do not fit in memory.

    References
    ----------
    Karczmarz and Sankowski (2021), Corollary 22.

    Examples
    --------
    >>> from planarsp import Graph, replacement_paths
    >>> result = replacement_paths(Graph([0, 1, 0, 2], [1, 2, 2, 3], [4, -3, 2, 1]), 0, 3)
    >>> result.path.arcs, result.distances.tolist(), result.detour(0).arcs
    ([0, 1, 3], [3.0, 3.0, inf], [2, 3])
    """
    graph = as_graph(graph, weight)
    labels_of(graph).vertex(target)
    method_for(Ability.CYCLES, method)
    tree = shortest_paths(graph, source, method=method, threads=threads, progress=progress)
    if (path := tree.path(target)) is None or not path.arcs:
        return ReplacementPaths(path, np.empty(0), graph)
    with asking(graph, threads, progress) as (digraph, job):
        arcs, is_reached = np.array(path.arcs, np.int32), tree.distances < np.inf
        distances = detour_weights(digraph, arcs, path.weight, is_reached, method, job)
    return ReplacementPaths(path, distances, graph)
