"""Compact routing tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from _planarsp.arrays import NONE, Mask
from _planarsp.job import Job
from _planarsp.progress import Progress
from ddg.dense.sweeps import sweep
from ddg.narrow.routing import Intervals, build_intervals
from ddg.plain.bellman_ford import BellmanFord, build_exact_star
from ddg.plain.star import build_star
from planarsp.graph.core import as_graph
from planarsp.oracle import DistanceOracle


class RoutingTables:
    """For each vertex, the intervals of targets whose shortest paths start with each of its arcs.

    Get them from `routing_tables`.
    """

    def __init__(self, oracle: DistanceOracle, intervals: Intervals) -> None:
        self._oracle, self._intervals, self._labels = oracle, intervals, oracle.graph._labels

    def __repr__(self) -> str:
        return f"<RoutingTables of {self.interval_count:,} intervals>"

    @property
    def interval_count(self) -> int:
        """In all tables together."""
        return len(self._intervals.arcs)

    def reaches(self, vertex: Any, target: Any) -> bool:
        """Whether there is a path between two labels. A vertex reaches itself."""
        return self._oracle.distance(vertex, target) < np.inf

    def next_arc(self, vertex: Any, target: Any) -> int:
        """The first arc of a shortest path; -1 at the target, or if it is out of reach."""
        start, end = self._labels.vertex(vertex), self._labels.vertex(target)
        if start == end or not self.reaches(vertex, target):
            return NONE
        return self._intervals.arc(start, end)


def routing_tables(
    graph: Any, *, threads: int | None = None, progress: Progress = None
) -> RoutingTables:
    """Tables of the next arc from every vertex to every other, in O(n q) space for q hammocks.

    They are those of Theorems 4.1 and 4.4 of Kavvadias, Pantziou, Spirakis and Zaroliagis. A
    strongly connected outerplanar graph needs at most one interval for each arc. Building them
    takes a search from each vertex, so quadratic time. A negative cycle raises
    `NegativeCycleError`.

    >>> from planarsp import Graph
    >>> tables = routing_tables(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
    >>> tables.next_arc(0, 2), tables.next_arc(2, 0), tables.reaches(2, 0)
    (0, -1, False)
    """
    graph = as_graph(graph)
    oracle = DistanceOracle(graph, method="hammocks", threads=threads, progress=progress)
    with Job(graph.arc_count * graph.vertex_count // 50, threads, progress) as job:
        listed = graph._topology._get_hammocks(job)._outer_order(job)
        listed = np.append(listed, np.arange(graph.vertex_count, dtype=np.int32))
        order = listed[np.sort(np.unique(listed, return_index=True)[1])]
        star = build_star(graph._arcs, graph._weights.values, job)
        return RoutingTables(oracle, build_intervals(star, order, _tight_arcs(oracle, job), job))


def _tight_arcs(oracle: DistanceOracle, job: Job) -> Callable[[int], Mask]:
    """Sums must be exact, or the trees of two vertices could send a route back and forth."""
    arcs, weights = oracle.graph._arcs, oracle.graph._weights
    if weights.slack:
        exact = build_exact_star(arcs, weights, job)
        return lambda source: BellmanFord(arcs, exact, source, Job(0, 1)).tight_arcs()
    with oracle._reading(job) as index:
        elimination, ranks = index.elimination, index.elimination.layout.vertex_ranks
    tails, heads = ranks[arcs.tails], ranks[arcs.heads]

    def by_a_sweep(source: int) -> Mask:
        labels = sweep(elimination, int(ranks[source]), Job(0, 1))
        arrivals = labels[tails] + weights.values
        return np.logical_and(arrivals == labels[heads], arrivals < np.inf)

    return by_a_sweep
