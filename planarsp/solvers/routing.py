"""Compact routing tables."""

from typing import Any

import numpy as np

from _planarsp.runtime import NONE, Job, Progress, record_of
from ddg.treewidth import HAMMOCKS_PER_UPWARD_SEARCH, Intervals, build_intervals
from planarsp.graph.core import digraph_of, labels_of
from planarsp.solvers.oracle import DistanceOracle
from separators.derived import hammocks_of
from separators.hammocks import outer_order


class RoutingTables:
    """For each vertex, the intervals of targets whose shortest paths start with each arc.

    Get them from `routing_tables`.

    Examples
    --------
    >>> from planarsp import Graph, routing_tables
    >>> routing_tables(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3])).route(0, 2)
    [0, 2]
    """

    def __init__(self, oracle: DistanceOracle, intervals: Intervals) -> None:
        self._oracle, self._intervals, self._labels = oracle, intervals, labels_of(oracle.graph)
        self._live = intervals.without_dead_ends()

    def __repr__(self) -> str:
        return f"<RoutingTables of {self.interval_count:,} intervals>"

    @property
    def interval_count(self) -> int:
        """The number of intervals in all tables together."""
        return len(self._live.arcs)

    @property
    def targets(self) -> list[Any]:
        """The labels, in the order that the intervals follow."""
        return self._labels.of(np.argsort(self._intervals.places).astype(np.int32))

    def table(self, vertex: Any, *, dead_ends: bool = False) -> list[tuple[int, int]]:
        """List the intervals of one vertex.

        Parameters
        ----------
        vertex : label
            The vertex whose table is wanted.
        dead_ends : bool, default False
            If True, some intervals have the arc -1, and the route to a target that is out of reach
            ends in one of those or in an empty table.

        Returns
        -------
        list of (int, int)
            Each interval's start in `targets`, and its arc. Each ends where the next starts, and
            the last goes on round the end, up to the first. They may also cover the vertex itself,
            and targets out of reach.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, routing_tables
        >>> tables = routing_tables(Graph([0, 1], [1, 2]))
        >>> [arc for start, arc in tables.table(0)]
        [0]
        """
        intervals = self._intervals if dead_ends else self._live
        starts, arcs = intervals.of(self._labels.vertex(vertex))
        return list(zip(starts.tolist(), arcs.tolist(), strict=True))

    def route(self, vertex: Any, target: Any) -> list[int] | None:
        """Follow the tables, with their dead ends, from a vertex to a target.

        Parameters
        ----------
        vertex : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.

        Returns
        -------
        list of int or None
            The arcs of a shortest path, or None if there is no path.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        It takes one look-up in a table for each arc.

        Examples
        --------
        >>> from planarsp import Graph, routing_tables
        >>> tables = routing_tables(Graph([0, 1], [1, 2]))
        >>> tables.route(0, 2), tables.route(2, 0)
        ([0, 1], None)
        """
        start, end, arcs = self._labels.vertex(vertex), self._labels.vertex(target), []
        while start != end:
            if (arc := self._intervals.arc(start, end)) == NONE:
                return None
            arcs.append(arc)
            start = int(self._oracle.graph.heads[arc])
        return arcs

    def reaches(self, vertex: Any, target: Any) -> bool:
        """Tell whether there is a path between two vertices.

        Parameters
        ----------
        vertex : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.

        Returns
        -------
        bool
            A vertex reaches itself.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        It takes one query of a `DistanceOracle` under "hammocks".

        Examples
        --------
        >>> from planarsp import Graph, routing_tables
        >>> tables = routing_tables(Graph([0, 1], [1, 2]))
        >>> tables.reaches(0, 2), tables.reaches(2, 0)
        (True, False)
        """
        return self._oracle.distance(vertex, target) < np.inf

    def next_arc(self, vertex: Any, target: Any) -> int:
        """Look up the first arc of a shortest path.

        Parameters
        ----------
        vertex : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.

        Returns
        -------
        int
            The arc's number; -1 at the target, or if it is out of reach.

        Raises
        ------
        InputError
            If a label names no vertex.

        Notes
        -----
        It takes the time of `reaches`, and one look-up in a table.

        Examples
        --------
        >>> from planarsp import Graph, routing_tables
        >>> tables = routing_tables(Graph([0, 1], [1, 2]))
        >>> tables.next_arc(1, 2)
        1
        """
        start, end = self._labels.vertex(vertex), self._labels.vertex(target)
        if start == end or not self.reaches(vertex, target):
            return NONE
        return self._intervals.arc(start, end)


def routing_tables(
    graph: Any, *, weight: Any = "weight", threads: int | None = None, progress: Progress = None
) -> RoutingTables:
    """Build compact tables of the next arc from every vertex to every other.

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
    RoutingTables
        The tables.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.

    Notes
    -----
    For q hammocks they take O(n q) space. A strongly connected outerplanar graph needs at most one
    interval for each arc. Building takes O(n q log² n) time, and for each vertex a sweep of the
    attachments.

    Reachability is encoded in two ways: `route` finds it in the intervals, and `reaches` in
    O(n + q²) space.

    References
    ----------
    Kavvadias, Pantziou, Spirakis and Zaroliagis (1994), Theorems 4.1 and 4.4.

    Examples
    --------
    >>> from planarsp import Graph, routing_tables
    >>> tables = routing_tables(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]))
    >>> tables.next_arc(0, 2), tables.next_arc(2, 0), tables.reaches(2, 0)
    (0, -1, False)
    """
    oracle = DistanceOracle(
        graph, weight=weight, method="hammocks", threads=threads, progress=progress
    )
    digraph, tree = digraph_of(oracle.graph), record_of(oracle).oracle.spec.tree
    hammocks = hammocks_of(digraph.structure, Job(0, 1))
    size = digraph.arc_count * (hammocks.count + HAMMOCKS_PER_UPWARD_SEARCH)
    with Job(size, threads, progress) as job:
        rim, first = outer_order(hammocks, job)
        return RoutingTables(oracle, build_intervals(tree.layout, digraph.weights, rim, first, job))
