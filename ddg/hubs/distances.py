"""All-pairs distances and the negative cycle of fewest arcs on any digraph, by hubs."""

import numbers
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    NegativeCycleError,
    Progress,
    arc_arrays,
    require_memory,
)
from _planarsp.search.weights import Weights, check_weights
from ddg.hubs.search import BYTES_PER_DISTANCE, HubSearch
from ddg.hubs.steps import plain_graph


@dataclass(frozen=True, eq=False)
class HubDistances:
    """The distances that `hub_distances` found, and the work and depth that they took.

    Parameters
    ----------
    distances : numpy.ndarray of float, shape (n, n)
        A row for each source, and a column for each target.
    hub_sets : list of numpy.ndarray of int
        Set k is a 2**k-hub set.
    work : int
        Arcs relaxed for each source, steps of squaring, and steps of the greedy choice.
    depth : int
        Bellman–Ford steps and squarings that had to wait for one another.

    Examples
    --------
    >>> found = hub_distances([0, 1], [1, 2], [4, -3])
    >>> found.distances.shape, found.hub_sets[0].tolist()
    ((3, 3), [0, 1, 2])
    """

    distances: Floats
    hub_sets: list[Indices]
    work: int
    depth: int


def hub_distances(
    tails: ArrayLike,
    heads: ArrayLike,
    weights: ArrayLike,
    *,
    vertex_count: int | None = None,
    depth: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> HubDistances:
    """Find the distances between all vertices of any digraph, by the hub algorithm.

    Parameters
    ----------
    tails, heads : array_like of int
        The ends of each arc, as vertex numbers from 0.
    weights : array_like of float
        The weight of each arc, which may be negative. `inf` closes an arc.
    vertex_count : int, optional
        The number of vertices. By default it is one more than the greatest end.
    depth : int, optional
        The hops d of the last hub set, which is rounded down to a power of two. By default the two
        terms of the work are balanced.
    threads : int, optional
        The most threads to use. By default all available CPUs serve.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage and the share of it that is done.

    Returns
    -------
    HubDistances
        The matrix of distances, with `inf` where there is no path, and the hub sets.

    Raises
    ------
    NegativeCycleError
        If there is a negative cycle. Its `cycle` is an array of arcs.
    InputError
        If the arcs or weights are not valid, or `depth` is not a whole number of at least 1.
    TooLargeError
        If the distances do not fit in memory.

    Notes
    -----
    The work is Õ(n m + (n / d)³), in O(d + log n) rounds of independent steps and log d greedy
    choices of hubs.

    References
    ----------
    Karczmarz and Sankowski (2021), Theorem 1.

    Examples
    --------
    >>> hub_distances([0, 1, 0], [1, 2, 2], [4, -3, 2]).distances[0].tolist()
    [0.0, 4.0, 1.0]
    """
    arcs = arc_arrays(tails, heads, vertex_count)
    everything = np.arange(arcs.vertex_count, dtype=np.int32)
    with hub_job(arcs, threads, progress) as job:
        checked = check_weights(weights, arcs, job)
        return distances_by_hubs(arcs, checked, (everything, everything), depth, job)


def hub_job(arcs: Arcs, threads: int | None, progress: Progress) -> Job:
    """Threads pay on far smaller graphs here than for one source."""
    return Job(arcs.vertex_count * len(arcs.tails) // 30, threads, progress)


def distances_by_hubs(
    arcs: Arcs, weights: Weights, ends: tuple[Indices, Indices], depth: int | None, job: Job
) -> HubDistances:
    count = arcs.vertex_count
    if depth is None:
        depth = max(round(4 * (count**2 / max(len(arcs.tails), 1)) ** (1 / 3)), 1)
    if not isinstance(depth, numbers.Integral) or isinstance(depth, bool) or depth < 1:
        raise InputError(f"depth must be a whole number of at least 1, not {depth!r}")
    weights.require_in_range()
    require_memory(BYTES_PER_DISTANCE * len(ends[0]) * len(ends[1]), "the matrix of distances")
    graph = plain_graph(arcs, weights, job)
    search = HubSearch(graph, job)
    distances = None if search.find_hubs(min(int(depth), count)) else search.distances(*ends)
    if distances is not None:
        matrix = graph.scale.to_floats(distances).reshape(len(ends[0]), len(ends[1]))
        return HubDistances(matrix, search.hub_sets, search.work, search.depth)
    shortest = search.find_hubs(2 * count)
    assert shortest is not None
    cycle = search.cycle_arcs(shortest)
    raise NegativeCycleError(f"there is a negative cycle of {len(cycle):,} arcs", cycle)


def cycle_shorter_than(arcs: Arcs, weights: Weights, count: int, job: Job) -> Indices | None:
    """The negative cycle of fewest arcs; perhaps None if that has `count` or more.

    The tails of the negative arcs meet every negative cycle. If they are few, they are the hubs.
    """
    graph = plain_graph(arcs, weights, job, "the search for any negative cycle takes any spread")
    search, tails = HubSearch(graph, job), np.unique(arcs.tails[weights.values < 0])
    are_few = len(tails) * count <= arcs.vertex_count
    cycle = search.cycle_through(tails, count - 1) if are_few else search.find_hubs(2 * count)
    return None if cycle is None else search.cycle_arcs(cycle)
