"""Shortest paths, negative cycles and potentials."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, NegativeCycleError, Progress
from _planarsp.search.paths import PathTree
from planarsp.engine import (
    cycle_of_fewest_arcs,
    find_cycle,
    find_path,
    find_potential,
    find_within,
    solve_without_cycle,
    turned,
)
from planarsp.graph.core import digraph_of, labels_of, negated
from planarsp.graph.inputs import as_graph
from planarsp.solvers.questions import asking
from planarsp.solvers.results import (
    Cycle,
    Path,
    ShortestPaths,
    make_cycle,
    make_path,
    make_shortest_paths,
    positive_cycle_error,
)
from planarsp.solvers.sources import tree_question


def shortest_paths(
    graph: Any,
    source: Any = None,
    *,
    sources: Iterable[Any] | Mapping[Any, float] | None = None,
    cutoff: float | None = None,
    reverse: bool = False,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> ShortestPaths:
    """Find the distances and shortest paths from one vertex, or from the nearest of many.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    source : label, optional
        The vertex where the paths start. Give this or `sources`.
    sources : iterable of labels, or mapping, optional
        Several starts, of which the best counts. A mapping gives the distance at which each starts.
    cutoff : float, optional
        A distance above this is reported as `inf`, though a path may pass above it and come back.
    reverse : bool, default False
        Whether the paths run to the sources.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        The algorithm:

        - "auto": the fastest of the others that keeps the worst case of "ddg".
        - "dijkstra": O(m log n), and refuses negative weights.
        - "bellman-ford": with Tarjan's subtree disassembly. Often a few passes, at worst O(n m).
        - "goldberg-radzik": scans in topological order. At worst O(n m), and linear without cycles.
        - "ddg": dense distance graphs on the separator decomposition (Karczmarz and Sankowski,
          section 4.1), merged by elimination. O(n^1.5) on a planar graph, whatever the weights.
        - "fr": Fakcharoenphol and Rao's algorithm, by Monge searching. O(n log³ n), with a large
          constant. Raises `NotPlanarError` on a graph that is not planar, as does the next.
        - "hubs": Karczmarz and Sankowski's Theorem 3, which merges by hubs. Õ(n) work in Õ(n^(1/6))
          rounds, with a larger constant still.
        - "treewidth": Chaudhuri and Zaroliagis's Lemma 3.2, on a balanced tree decomposition.
          O(t³ n) for the width t.
        - "hammocks": Kavvadias, Pantziou, Spirakis and Zaroliagis's. O(n) to compress q outerplanar
          hammocks, and then elimination on the graph of size O(q) that is left.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ShortestPaths
        The distances, and a tree of paths.

    Raises
    ------
    NegativeCycleError
        If a source reaches a negative cycle.
    NotPlanarError
        If the method needs a planar graph, and this one is not.
    InputError
        If a label names no vertex, or the method does not apply to the graph.

    Notes
    -----
    By default it takes O(n^1.5) time at worst on a planar graph. Under a cutoff, "auto" takes time
    by the region that it searches. With negative weights that needs a potential, which the first
    such call finds and the `Graph` keeps.

    References
    ----------
    Karczmarz and Sankowski (2021), Section 4.1 and Theorem 3.

    Fakcharoenphol and Rao (2006).

    Chaudhuri and Zaroliagis (1998), Lemma 3.2.

    Kavvadias, Pantziou, Spirakis and Zaroliagis (1994).

    Goldberg and Radzik (1993).

    Examples
    --------
    >>> from planarsp import Graph, shortest_paths
    >>> graph = Graph([0, 0, 1], [1, 2, 2], [4, 2, -3], labels=["a", "b", "c"])
    >>> shortest_paths(graph, "a").to_dict()
    {'a': 0.0, 'b': 4.0, 'c': 1.0}
    >>> nearest = shortest_paths(graph, sources={"a": 0, "b": 6}, cutoff=3)
    >>> nearest.to_dict(), nearest.origins.tolist()
    ({'a': 0.0, 'c': 1.0}, [0, -1, 0])
    """
    graph = as_graph(graph, weight)
    question = tree_question(graph, source, sources, cutoff, reverse)
    with asking(graph, threads, progress) as (digraph, job):
        digraph = turned(digraph, job) if reverse else digraph
        method, found = find_within(digraph, question.starts, question.cutoff, method, job)
    return make_shortest_paths(graph, question, found, method)


def shortest_path(
    graph: Any,
    source: Any,
    target: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Path | None:
    """Find a shortest path between two vertices.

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
        One of the methods of `shortest_paths`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Path or None
        None if the target is out of reach.

    Raises
    ------
    NegativeCycleError
        If a source reaches a negative cycle.
    InputError
        If a label names no vertex.

    Notes
    -----
    "auto" stops as soon as no other path can be shorter, so a near target takes little time. With
    negative weights that needs a potential, which the first call finds and the `Graph` keeps. The
    worst case is that of `shortest_paths`.

    Examples
    --------
    >>> from planarsp import Graph, shortest_path
    >>> shortest_path(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0, 2)
    Path(vertices=[0, 1, 2], arcs=[0, 2], weight=1.0)
    """
    graph = as_graph(graph, weight)
    start, end = map(labels_of(graph).vertex, (source, target))
    with asking(graph, threads, progress) as (digraph, job):
        arcs = find_path(digraph, start, end, method, job)
    return None if arcs is None else make_path(graph, arcs, end)


def longest_paths(
    graph: Any,
    source: Any = None,
    *,
    sources: Iterable[Any] | Mapping[Any, float] | None = None,
    cutoff: float | None = None,
    reverse: bool = False,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> ShortestPaths:
    """Find the greatest weight of a path to each vertex, such as the earliest start of a task.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    source : label, optional
        The vertex where the paths start. Give this or `sources`.
    sources : iterable of labels, or mapping, optional
        Several starts, of which the best counts. A mapping gives the distance at which each starts.
    cutoff : float, optional
        A vertex whose greatest distance is above this is reported at `inf`.
    reverse : bool, default False
        Whether the paths run to the sources.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `shortest_paths`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ShortestPaths
        A vertex out of reach has the distance `inf` here too.

    Raises
    ------
    NegativeCycleError
        If a source reaches a positive cycle, which is then the error's `cycle`.
    InputError
        If a label names no vertex.

    Notes
    -----
    The methods run on the negated weights, in the time of `shortest_paths`. A weight of `inf` still
    closes its arc.

    Examples
    --------
    >>> from planarsp import Graph, longest_paths
    >>> longest_paths(Graph([0, 0, 1], [1, 2, 2], [4, 2, 3]), 0).path(2)
    Path(vertices=[0, 1, 2], arcs=[0, 2], weight=7.0, claim='longest')
    """
    graph = as_graph(graph, weight)
    question = tree_question(graph, source, sources, cutoff, reverse)._replace(is_longest=True)
    opposite = negated(graph)
    is_dijkstra = isinstance(method, str) and method == "dijkstra"
    if is_dijkstra and digraph_of(opposite).weights.has_negative:
        raise InputError(
            'Dijkstra\'s algorithm finds no longest paths over positive weights; use "auto"'
        )
    starts = question.starts._replace(distances=0.0 - question.starts.distances)
    try:
        with asking(opposite, threads, progress) as (digraph, job):
            digraph = turned(digraph, job) if reverse else digraph
            solution = solve_without_cycle(digraph, starts, method, job)
            distances, parent_arcs = solution.tree()
    except NegativeCycleError as error:
        raise positive_cycle_error(error.cycle) from None
    np.subtract(0.0, distances, out=distances, where=distances < np.inf)
    return make_shortest_paths(graph, question, PathTree(distances, parent_arcs), solution.method)


def find_negative_cycle(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Cycle | None:
    """Find a simple negative cycle anywhere in the graph.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `shortest_paths`, other than "dijkstra".
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Cycle or None
        None if there is no negative cycle.

    Raises
    ------
    InputError
        If the graph cannot be used, or the method does not apply to it.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    By default it takes O(n^1.5) time at worst on a planar graph.

    References
    ----------
    Karczmarz and Sankowski (2021), Section 4.1.

    Examples
    --------
    >>> from planarsp import Graph, find_negative_cycle
    >>> find_negative_cycle(Graph([0, 1, 2], [1, 2, 1], [1, -5, 2]))
    Cycle(vertices=[1, 2], arcs=[1, 2], weight=-3.0)
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress) as (digraph, job):
        solution = find_cycle(digraph, method, job)
    return None if solution.cycle is None else make_cycle(graph, solution.cycle, solution.method)


def feasible_potential(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """Find a number p for each vertex, with w + p[tail] - p[head] >= 0 on every arc.

    This holds exactly for whole weights, and up to rounding for others. It proves that there is no
    negative cycle, and solves the difference constraints p[head] - p[tail] <= w.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    method : str, default "auto"
        One of the methods of `shortest_paths`, other than "dijkstra".
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of shape (n,)
        The greatest of the solutions that are nowhere positive.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If the graph cannot be used, or the method does not apply to it.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    By default it takes O(n^1.5) time at worst on a planar graph.

    Examples
    --------
    >>> from planarsp import Graph, feasible_potential
    >>> feasible_potential(Graph([0, 1], [1, 2], [4, -3])).tolist()
    [0.0, 0.0, -3.0]
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress) as (digraph, job):
        return find_potential(digraph, method, job)


def shortest_negative_cycle(
    graph: Any, *, weight: Any = "weight", threads: int | None = None, progress: Progress = None
) -> Cycle | None:
    """Find the negative cycle with the fewest arcs, in any digraph.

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
    Cycle or None
        None if there is no negative cycle.

    Raises
    ------
    InputError
        If the graph cannot be used.

    Notes
    -----
    It takes O(n m log² n) time at worst, and about linear time on a sparse graph whose answer is
    short. Whether there is any cycle is settled first, as by `find_negative_cycle`. If few arcs are
    negative, it searches from those alone.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 2.

    Examples
    --------
    >>> from planarsp import Graph, shortest_negative_cycle
    >>> shortest_negative_cycle(Graph([0, 1, 2, 1], [1, 2, 0, 0], [1, 1, -9, -2])).arcs
    [0, 3]
    """
    graph = as_graph(graph, weight)
    arcs = cycle_of_fewest_arcs(digraph_of(graph), threads, progress)
    return None if arcs is None else make_cycle(graph, arcs, "hubs", "fewest arcs")
