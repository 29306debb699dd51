"""All pairs under unit weights, in a few bits each."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, Job, Progress
from planarsp.engine import Tabled, open_arcs, tabulate_pairs
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.inputs import as_graph
from planarsp.solvers.questions import asking
from planarsp.solvers.results import Path, make_path


class DistanceTable:
    """The distance and a shortest path between any two vertices, under unit weights.

    Get one from `distance_table`, which gives the time of a query under each method.

    Examples
    --------
    >>> from planarsp import Graph, distance_table
    >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3]))
    >>> table.distance(0, 3)
    3.0
    """

    def __init__(self, graph: Graph, tabled: Tabled) -> None:
        self.graph: Graph = graph
        """The graph whose distances it holds."""
        self.method: str = tabled.method
        """The method that ran."""
        self._table, self._arcs = tabled.table, open_arcs(digraph_of(graph))

    def __repr__(self) -> str:
        sizes = f"{self.graph.vertex_count:,} vertices in {self.nbytes:,} bytes"
        return f"<DistanceTable of {sizes}, by {self.method}>"

    @property
    def nbytes(self) -> int:
        """The memory that it holds, beside the graph's."""
        return self._table.nbytes + self._arcs.nbytes

    def distance(self, source: Any, target: Any) -> float:
        """Look up the fewest arcs from one vertex to another.

        Parameters
        ----------
        source : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.

        Returns
        -------
        float
            `inf` if there is no path.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, distance_table
        >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3]))
        >>> table.distance(0, 2), table.distance(2, 0)
        (2.0, inf)
        """
        labels = labels_of(self.graph)
        ends = np.array([[labels.vertex(source)], [labels.vertex(target)]], np.int32)
        return float(self._table.distances(ends[0], ends[1], Job(0, 1))[0])

    def distances(self, sources: Iterable[Any], targets: Iterable[Any]) -> Floats:
        """Look up the distances of many pairs.

        Parameters
        ----------
        sources : iterable of labels
            The start of each pair.
        targets : iterable of labels
            The end of each pair.

        Returns
        -------
        ndarray
            A distance for each pair; `inf` where there is no path.

        Raises
        ------
        InputError
            If a label names no vertex, or the lists do not pair up.

        Examples
        --------
        >>> from planarsp import Graph, distance_table
        >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3]))
        >>> table.distances([0, 1], [3, 2]).tolist()
        [3.0, 1.0]
        """
        starts, ends = labels_of(self.graph).pairs(sources, targets, "row from one to all")
        with Job(len(starts)) as job:
            return self._table.distances(starts, ends, job)

    def row(self, source: Any) -> Floats:
        """Look up the distances from one vertex to all.

        Parameters
        ----------
        source : label
            The vertex where the path starts.

        Returns
        -------
        ndarray of shape (n,)
            In the order of `graph.labels`.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, distance_table
        >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3]))
        >>> table.row(1).tolist()
        [inf, 0.0, 1.0, 2.0]
        """
        return self._table.row(labels_of(self.graph).vertex(source), Job(0, 1))

    def path(self, source: Any, target: Any) -> Path | None:
        """List a path with the fewest arcs.

        Parameters
        ----------
        source : label
            The vertex where the path starts.
        target : label
            The vertex where the path ends.

        Returns
        -------
        Path or None
            None if the target is out of reach.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, distance_table
        >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3]))
        >>> table.path(1, 3).vertices
        [1, 2, 3]
        """
        start, end = map(labels_of(self.graph).vertex, (source, target))
        if (arcs := self._table.path(start, end)) is None:
            return None
        return make_path(self.graph, self._arcs[arcs], end)


def distance_table(
    graph: Any,
    *,
    weight: Any = "weight",
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> DistanceTable:
    """Pack all distances of a graph whose weights are 1 into a few bits each.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights, which must be 1. None ignores other
        weights.
    method : str, default "auto"
        The algorithm, with the numbers of Chan's theorems:

        - "auto" or "bit-parallel": "levels" on an undirected graph. On a digraph, a breadth-first
          search with a bit for each source, which keeps log₂ n bits a pair.
        - "levels": Theorem 3.5, on undirected graphs, in O(m n / log n + n² log n) time. It keeps
          3.75 bits a pair, and a tree for each vertex of over 300 arcs.
        - "short-long": Theorem 4.4. On a digraph it is Theorem 6.3, under which a long distance
          takes O((n / log n) log² log n) time.
        - "hybrid": Theorem 5.1, on undirected graphs: rounds of "levels", and then "short-long".
        - "planar": Theorem 6.5, on planar digraphs, in about five bits a pair and twice the time.
          "auto" takes it where the first does not fit in memory.

        "short-long" and "hybrid" are for study.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    DistanceTable
        The table.

    Raises
    ------
    InputError
        If a weight is not 1, or the method does not apply to the graph.
    NotPlanarError
        If the method needs a planar graph, and this one is not.
    TooLargeError
        If the work does not fit in memory.

    Notes
    -----
    A distance then takes constant time, and a path the time to list it.

    References
    ----------
    Chan (2012), Theorems 3.5, 4.4, 5.1, 6.3 and 6.5.

    Examples
    --------
    >>> from planarsp import Graph, distance_table
    >>> table = distance_table(Graph([0, 1, 2], [1, 2, 3], directed=False))
    >>> table.distance(3, 0), table.path(3, 0).vertices, table.row(1).tolist(), table.method
    (3.0, [3, 2, 1, 0], [1.0, 0.0, 1.0, 2.0], 'levels')
    """
    graph = as_graph(graph, weight)
    with asking(graph, threads, progress, graph.vertex_count) as (digraph, job):
        return DistanceTable(graph, tabulate_pairs(digraph, method, job))
