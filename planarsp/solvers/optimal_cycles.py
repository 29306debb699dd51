"""The cycle with the least or the greatest mean weight, or ratio of weight to time."""

from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, Progress
from planarsp.engine import (
    Ability,
    Digraph,
    instant_cycle,
    least_ratio,
    least_two_way_ratio,
    method_for,
    methods_with,
)
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, record_of
from planarsp.graph.describing import describe_arc
from planarsp.graph.inputs import as_graph
from planarsp.solvers.questions import asking
from planarsp.solvers.results import OptimalCycle, describe_cycle, make_cycle


def minimum_mean_cycle(
    graph: Any,
    *,
    weight: Any = "weight",
    two_way: bool | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> OptimalCycle | None:
    """Find the cycle with the least weight per arc.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    two_way : bool, optional
        If True, going along an edge and straight back does not count, whichever arcs that takes.
        Each arc then needs one back with the same numbers. That is the default for a graph that was
        given as undirected.
    method : str, default "auto"
        The algorithm:

        - "auto": "howard" and "yto" for as long as they are the cheaper way, and then "newton".
        - "howard": policy iteration. Usually a few dozen passes, and many where the best cycle is
          long.
        - "yto": Young, Tarjan and Orlin's parametric shortest paths. Quickest on small graphs, and
          where the best cycle is long.
        - "newton": Newton–Dinkelbach steps on the decomposition, each O(n^1.5) on a planar graph.
        - "megiddo": parametric search, Theorem 4 of Karczmarz and Sankowski. Õ(n^(9/8)), with a
          very large constant. Raises `NotPlanarError` on a graph that is not planar.
        - "matching": Newton's steps on perfect matchings, after Wang and Siskind. It is the one
          method for `two_way`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    OptimalCycle or None
        None if the graph has no cycle. Whole weights give an exact `Fraction`, and others a float.

    Raises
    ------
    InputError
        If the graph cannot be used, or the method does not apply to it.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    On a planar graph the default takes O(n^1.5) time for each of Newton's steps at worst, and 2 to
    8 steps as a rule.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 4.

    Young, Tarjan and Orlin (1991).

    Megiddo (1983).

    Wang and Siskind (2003).

    Examples
    --------
    >>> from planarsp import Graph, minimum_mean_cycle
    >>> best = minimum_mean_cycle(Graph([0, 1, 2, 1], [1, 2, 0, 0], [1, 1, 2, 3]))
    >>> best.value, best.cycle.vertices
    (Fraction(4, 3), [0, 1, 2])
    """
    return _optimise(as_graph(graph, weight), False, False, two_way, method, threads, progress)


def maximum_mean_cycle(
    graph: Any,
    *,
    weight: Any = "weight",
    two_way: bool | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> OptimalCycle | None:
    """Find the cycle with the greatest weight per arc.

    A weight of `inf` still closes its arc.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    two_way : bool, optional
        If True, going along an edge and straight back does not count, whichever arcs that takes.
        Each arc then needs one back with the same numbers. That is the default for a graph that was
        given as undirected.
    method : str, default "auto"
        One of the methods of `minimum_mean_cycle`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    OptimalCycle or None
        None if the graph has no cycle. Whole weights give an exact `Fraction`, and others a float.

    Raises
    ------
    InputError
        If the graph cannot be used, or the method does not apply to it.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    It takes the time of `minimum_mean_cycle`.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 4.

    Examples
    --------
    >>> from planarsp import Graph, maximum_mean_cycle
    >>> maximum_mean_cycle(Graph([0, 1, 2, 1], [1, 2, 0, 0], [1, 1, 2, 3])).value
    Fraction(2, 1)
    """
    return _optimise(as_graph(graph, weight), False, True, two_way, method, threads, progress)


def minimum_ratio_cycle(
    graph: Any,
    *,
    weight: Any = "weight",
    time: Any = "time",
    two_way: bool | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> OptimalCycle | None:
    """Find the cycle with the least weight per unit of time.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    time : str or callable, default "time"
        The edge attribute or the column of the times. A time may be zero.
    two_way : bool, optional
        If True, going along an edge and straight back does not count, whichever arcs that takes.
        Each arc then needs one back with the same numbers. That is the default for a graph that was
        given as undirected.
    method : str, default "auto"
        One of the methods of `minimum_mean_cycle`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    OptimalCycle or None
        None if no cycle takes time. Whole weights and times give an exact `Fraction`.

    Raises
    ------
    InputError
        If there are no times, if one is negative, or if a negative cycle of zero time leaves the
        ratio unbounded.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    It takes the time of `minimum_mean_cycle`.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 4.

    Examples
    --------
    >>> from planarsp import Graph, minimum_ratio_cycle
    >>> graph = Graph([0, 1, 2, 1], [1, 2, 0, 0], [1, 1, 2, 3], times=[1, 0, 2, 6])
    >>> minimum_ratio_cycle(graph).value
    Fraction(4, 7)
    """
    return _optimise(as_graph(graph, weight, time), True, False, two_way, method, threads, progress)


def maximum_ratio_cycle(
    graph: Any,
    *,
    weight: Any = "weight",
    time: Any = "time",
    two_way: bool | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> OptimalCycle | None:
    """Find the cycle with the greatest weight per unit of time.

    With delays as weights and registers or tokens as times, its value is the cycle time.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    time : str or callable, default "time"
        The edge attribute or the column of the times. A time may be zero.
    two_way : bool, optional
        If True, going along an edge and straight back does not count, whichever arcs that takes.
        Each arc then needs one back with the same numbers. That is the default for a graph that was
        given as undirected.
    method : str, default "auto"
        One of the methods of `minimum_mean_cycle`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    OptimalCycle or None
        None if no cycle takes time. Whole weights and times give an exact `Fraction`.

    Raises
    ------
    InputError
        If there are no times, if one is negative, or if a positive cycle of zero time leaves the
        ratio unbounded.
    NotPlanarError
        If the method needs a planar graph, and this one is not.

    Notes
    -----
    It takes the time of `minimum_mean_cycle`.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 4.

    Examples
    --------
    >>> from planarsp import Graph, maximum_ratio_cycle
    >>> graph = Graph([0, 1, 2, 1], [1, 2, 0, 0], [1, 1, 2, 3], times=[1, 0, 2, 6])
    >>> maximum_ratio_cycle(graph).value
    Fraction(4, 3)
    """
    return _optimise(as_graph(graph, weight, time), True, True, two_way, method, threads, progress)


def _optimise(
    graph: Graph,
    is_ratio: bool,
    is_maximum: bool,
    two_way: bool | None,
    method: str,
    threads: int | None,
    progress: Progress,
) -> OptimalCycle | None:
    method_for(Ability.RATIO | Ability.TWO_WAY, method)
    two_way = record_of(graph).provenance.is_undirected if two_way is None else two_way
    if two_way and method not in methods_with(Ability.TWO_WAY):
        raise InputError(
            f'on an undirected graph "{method}" would go along an edge and straight back; use the '
            'method "auto", or allow that with two_way=False'
        )
    proof: Any
    with asking(graph, threads, progress) as (digraph, job):
        digraph.weights.require_in_range()
        weights = digraph.weights.negated() if is_maximum else digraph.weights
        lowered = Digraph(digraph.structure, weights, checked_times(graph) if is_ratio else None)
        if two_way:
            problem, (best, instant, tests) = least_two_way_ratio(lowered, method, job)
            method, proof = "matching", (None, None, tests, tests)
        elif (instant := instant_cycle(lowered, job)) is None:
            problem, (method, optimum) = least_ratio(lowered, method, job)
            best, *proof = optimum or [None]
    if instant is not None:
        cycle = describe_cycle(make_cycle(graph, instant, "auto"))
        raise InputError(f"the ratio is unbounded: no time passes on the cycle of {cycle}")
    if best is None:
        return None
    potential, scaled_potential, rounds, tests = proof
    value = -best.ratio if is_maximum else best.ratio
    return OptimalCycle(
        value=value if problem.is_whole else float(value),
        cycle=make_cycle(graph, best.arcs, method, "cycle"),
        time=float(problem.total_time(best.arcs)),
        potential=potential,
        scaled_potential=scaled_potential,
        method=method,
        is_maximum=is_maximum,
        is_ratio=is_ratio,
        rounds=rounds,
        tests=tests,
        is_two_way=bool(two_way),
    )


def checked_times(graph: Graph) -> Floats:
    if (times := digraph_of(graph).times) is None:
        raise InputError(
            "the graph has no times, so only a mean cycle is defined. Times are Graph's times=, "
            "the fifth field of a DIMACS arc, or a column that is finite in every row (--time)"
        )
    if times.min(initial=0.0) < 0:
        arc = int(np.argmax(times < 0))
        raise InputError(f"{describe_arc(graph, arc)} has the negative time {times[arc]:g}")
    return times
