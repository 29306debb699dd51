"""The dense distance graphs of a decomposition, for those who use this package alone."""

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Floats,
    Indices,
    InputError,
    Job,
    NegativeCycleError,
    Once,
    Progress,
    index_array,
)
from _planarsp.search.paths import PathTree, one_start
from _planarsp.search.weights import check_weights
from ddg.elimination import Elimination, Index, swept_potential, swept_tree
from ddg.fr import MERGES, Externals, Hierarchy, cycle_below
from ddg.toolkit.covers import Cover
from ddg.toolkit.one_piece import DenseDistanceGraph, PieceGraph
from ddg.toolkit.searches import GraphUnion
from separators import Topology
from separators.derived import separator_tree, structure_of, tree_with_holes
from separators.tree import Piece


class DenseDistanceGraphs:
    """The dense distance graph of every piece of a topology, under one weight for each arc.

    Parameters
    ----------
    topology : separators.Topology
        The arcs, and their decomposition into pieces.
    weights : array_like of float
        The weight of each arc, which may be negative. `inf` closes an arc.
    merge : {"fr", "hubs", "hubs-fr", "dense"}, default "fr"
        How `of` and `external` find all pairs on two graphs of b vertices together. It changes no
        result.
    threads : int, optional
        The most threads to use. By default all available CPUs serve.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage and the share of it that is done.

    Raises
    ------
    NegativeCycleError
        If there is a negative cycle. Its `cycle` is an array of arcs.
    InputError
        If the weights are not valid, or `merge` is unknown.
    TooLargeError
        If the matrices do not fit in memory.

    Notes
    -----
    Building takes O(n^1.5) time and O(n log n) memory on a planar graph, and a query O(n log n)
    time. The merges are these:

    - "fr": Bellman–Ford by Monge searching, then FR-Dijkstra from each vertex; O(b² log² b).
    - "hubs": hubs up to the depth b^(1/3), and squaring between them (Lemma 21).
    - "hubs-fr": hubs up to the depth log² b, and FR-Dijkstra between them (Lemma 23).
    - "dense": repeated squaring; O(b³ log b).

    References
    ----------
    Fakcharoenphol and Rao (2006).

    Karczmarz and Sankowski (2021), Lemmas 21 and 23.

    Examples
    --------
    >>> from separators import Topology
    >>> graphs = DenseDistanceGraphs(Topology([0, 1, 0], [1, 2, 2]), [4, -3, 2])
    >>> graphs.shortest_paths(0)
    PathTree(distances=array([0., 4., 1.]), parent_arcs=array([-1,  0,  1], dtype=int32))
    """

    def __init__(
        self,
        topology: Topology,
        weights: ArrayLike,
        *,
        merge: str = "fr",
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        if not isinstance(merge, str) or merge not in MERGES:
            raise InputError(f"merge must be one of {', '.join(map(repr, MERGES))}, not {merge!r}")
        self._merge = merge
        self._topology, self._structure = topology, structure_of(topology)
        self._arcs = self._structure.arcs
        self._hierarchy: Once[Hierarchy] = Once()
        self._externals: Once[Externals] = Once()
        self._strict: Once[Index] = Once()
        with Job(len(self._arcs.tails), threads, progress) as job:
            checked = check_weights(weights, self._arcs, job)
            checked.require_in_range()
            self._elimination = Elimination(separator_tree(self._structure, job), job)
            require_no_cycle(self._elimination.run(checked, job))

    def shortest_paths(self, source: int, *, threads: int | None = None) -> PathTree:
        """Find the shortest paths from one vertex to all others.

        Parameters
        ----------
        source : int
            The vertex where the paths start.
        threads : int, optional
            The most threads to use. By default all available CPUs serve.

        Returns
        -------
        PathTree
            Each vertex's distance, and the last arc of its path.

        Raises
        ------
        InputError
            If `source` is not a vertex.

        Notes
        -----
        It takes O(n log n) time on a planar graph.

        Examples
        --------
        >>> from separators import Topology
        >>> graphs = DenseDistanceGraphs(Topology([0, 1, 0], [1, 2, 2]), [4, -3, 2])
        >>> graphs.shortest_paths(1).distances.tolist()
        [inf, 0.0, -3.0]
        """
        vertex = int(index_array([source], "source", self._arcs.vertex_count)[0])
        with Job(len(self._arcs.tails), threads) as job:
            return swept_tree(self._elimination, one_start(vertex), job)

    def of(
        self, piece: Piece, *, threads: int | None = None, progress: Progress = None
    ) -> DenseDistanceGraph:
        """Find the distances within a piece between its boundary vertices.

        Parameters
        ----------
        piece : separators.Piece
            A piece of the topology's decomposition.
        threads : int, optional
            The most threads to use. By default all available CPUs serve.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage and the share of it that is done.

        Returns
        -------
        DenseDistanceGraph
            The distances by the edges of `piece`.

        Raises
        ------
        NotPlanarError
            If the graph is not planar, since a merge needs the holes.
        InputError
            If `piece` is not of this topology's decomposition.

        Notes
        -----
        The graph is worked out on first use, with those of the pieces below, and kept. That takes
        one merge for each piece.

        References
        ----------
        Fakcharoenphol and Rao (2006).

        Examples
        --------
        >>> from ddg import DenseDistanceGraphs
        >>> from separators import Topology
        >>> ring = Topology(range(30), [*range(1, 30), 0])
        >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
        >>> graphs.of(half).distances.tolist()
        [[0.0, inf], [15.0, 0.0]]
        """
        with Job(len(self._arcs.tails), threads, progress) as job:
            hierarchy, index = self._hierarchy_for(piece, job), piece.index
            require_no_cycle(cycle_below(hierarchy, index, job))
        work, depth = hierarchy.counts(index)
        matrix = hierarchy.matrix(index)._replace(work=work, depth=depth)
        return DenseDistanceGraph(piece, PieceGraph(hierarchy, matrix, index, hierarchy.prepared))

    def external(
        self, piece: Piece, *, threads: int | None = None, progress: Progress = None
    ) -> DenseDistanceGraph:
        """Find the distances outside a piece between its boundary vertices.

        Parameters
        ----------
        piece : separators.Piece
            A piece of the topology's decomposition.
        threads : int, optional
            The most threads to use. By default all available CPUs serve.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage and the share of it that is done.

        Returns
        -------
        DenseDistanceGraph
            The distances by the edges that are not in `piece`.

        Raises
        ------
        NotPlanarError
            If the graph is not planar, since a merge needs the holes.
        InputError
            If `piece` is not of this topology's decomposition.

        Notes
        -----
        An external graph is one merge of the parent's external graph with the sibling's own graph.
        Each is worked out on first use and kept, so asking for all pieces takes one merge each.

        References
        ----------
        Karczmarz and Sankowski (2021), Lemma 5.

        Examples
        --------
        >>> from ddg import DenseDistanceGraphs
        >>> from separators import Topology
        >>> ring = Topology(range(30), [*range(1, 30), 0])
        >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
        >>> graphs.external(half).distances.tolist()
        [[0.0, 15.0], [inf, 0.0]]
        """
        with Job(len(self._arcs.tails), threads, progress) as job:
            hierarchy, index = self._hierarchy_for(piece, job), piece.index
            outside = self._externals.get(lambda: Externals(hierarchy, job))
            for sibling in outside.siblings_above(index):
                require_no_cycle(cycle_below(hierarchy, sibling, job))
            matrix = outside.matrix(index, job)
        return DenseDistanceGraph(piece, PieceGraph(hierarchy, matrix, ~index, outside.prepared))

    def cover(self, vertices: ArrayLike, *, threads: int | None = None) -> GraphUnion:
        """Join the leaves that hold some vertices, as arcs, and the siblings of their root paths.

        Parameters
        ----------
        vertices : array_like of int
            The vertices that the union must have.
        threads : int, optional
            The most threads to use; by default all CPUs that the process may use.

        Returns
        -------
        GraphUnion
            Between its `vertices` it has the distances of the whole graph, even with some of them
            closed. An origin is the `index` of a piece, or the count of pieces plus an arc.

        Raises
        ------
        InputError
            If there is no such vertex.

        Notes
        -----
        The first call stores the strict graph of every piece, whose paths touch the boundary only
        at their ends. Later calls copy none of them. Strict graphs are not Monge, so searches on
        this union read whole rows: O(k n) entries for k vertices of a planar graph. The graph need
        not be planar.

        References
        ----------
        Charalampopoulos, Mozes and Tebeka (2019).

        Examples
        --------
        >>> from separators import Topology
        >>> ring = Topology([*range(30), *range(1, 30), 0], [*range(1, 30), 0, *range(30)])
        >>> union = DenseDistanceGraphs(ring, [1] * 60).cover([0, 5, 10])
        >>> routes = union.dijkstra(0, [0] * len(union.vertices), closed_vertices=[5])
        >>> len(union.path(routes, 10))
        20
        """
        wanted = index_array(vertices, "vertices", self._arcs.vertex_count)
        with Job(len(self._arcs.tails), threads) as job:
            index = self._strict.get(lambda: self._keep_all(job))
        pieces = self._topology.decomposition
        leaves = [leaf.index for vertex in wanted.tolist() for leaf in pieces.leaves_of(vertex)]
        return Cover(index, np.array(leaves, np.int32), wanted)

    def _keep_all(self, job: Job) -> Index:
        """Float32 is given up if it has rounded a graph."""
        for picks_form in (True, False):
            index = Index(
                self._elimination.tree, self._arcs, job, keeps="all", picks_form=picks_form
            )
            index.run(self._elimination.weights, job)
            if index.unions.ranked(lambda: Job(len(self._arcs.tails), job.threads)):
                break
        return index

    def _hierarchy_for(self, piece: Piece, job: Job) -> Hierarchy:
        tree = tree_with_holes(self._structure, job)
        is_piece = isinstance(piece, Piece) and piece.index < tree.piece_count
        if not is_piece or piece != self._topology.decomposition[piece.index]:
            raise InputError(f"expected a piece of this topology's decomposition, not {piece!r}")
        weights = self._elimination.weights
        return self._hierarchy.get(lambda: Hierarchy(tree, weights, job, self._merge, base=0))

    def potential(self, *, threads: int | None = None) -> Floats:
        """Find a feasible potential.

        Parameters
        ----------
        threads : int, optional
            The most threads to use. By default all available CPUs serve.

        Returns
        -------
        numpy.ndarray of float, shape (n,)
            A potential p with ``w + p[tail] - p[head] >= 0`` on every arc, up to rounding on
            weights that are not whole.

        Notes
        -----
        It takes O(n log n) time on a planar graph.

        Examples
        --------
        >>> from separators import Topology
        >>> graphs = DenseDistanceGraphs(Topology([0, 1, 0], [1, 2, 2]), [4, -3, 2])
        >>> graphs.potential().tolist()
        [0.0, 0.0, -3.0]
        """
        with Job(len(self._arcs.tails), threads) as job:
            return swept_potential(self._elimination, self._arcs, job)


def require_no_cycle(cycle: Indices | None) -> None:
    if cycle is not None:
        raise NegativeCycleError(f"there is a negative cycle of {len(cycle):,} arcs", cycle)
