"""The decomposition tree and its pieces, as their users see them."""

from __future__ import annotations

import operator
from collections.abc import Iterator

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, Longs, ensure, index_array, read_only
from separators.tree.fronts import boundary_size, front_size, owner_of, slot_of
from separators.tree.piece_tree import PieceTree
from separators.tree.planar_cuts import MOST_HOLES


class Decomposition:
    """A binary tree of pieces: sets of edges, each split into its two children.

    It is a sequence of `Piece` in postorder, so the root is last.

    Parameters
    ----------
    tree : PieceTree
        The internal record. Get a decomposition from `Topology.decomposition`.

    Notes
    -----
    For a planar graph of m edges the depth is O(log m), a piece has O(√m) boundary vertices on at
    most seven holes, and the squared boundaries sum to O(m log m).

    References
    ----------
    Karczmarz and Sankowski (2021), Section 4.1.

    Examples
    --------
    >>> from separators import Topology
    >>> path = Topology(range(99), range(1, 100))
    >>> len(path.decomposition.root.edges)
    99
    """

    def __init__(self, tree: PieceTree) -> None:
        self._tree, self._layout = tree, tree.layout

    def __len__(self) -> int:
        return self._tree.piece_count

    def __getitem__(self, index: int) -> Piece:
        return Piece(self._tree, range(len(self))[operator.index(index)])

    def __iter__(self) -> Iterator[Piece]:
        return (Piece(self._tree, index) for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Decomposition of {len(self):,} pieces, {self.depth} deep>"

    @property
    def root(self) -> Piece:
        """The piece that holds every edge."""
        return self[-1]

    @property
    def cutter(self) -> str:
        """What found its cuts: "cycles", "positions", "hops", "peeling", "metis" or "bandwidth"."""
        return self._tree.cuts.cutter

    @property
    def depth(self) -> int:
        """The most cuts between the root and a leaf."""
        return int(self._tree.cuts.depths.max(initial=0))

    @property
    def boundary_sizes(self) -> Indices:
        """The number of boundary vertices of each piece."""
        return self._tree.boundary_sizes

    @property
    def elimination_order(self) -> Indices:
        """The vertices in the order in which they leave the boundaries: a nested dissection."""
        return read_only(self._layout.rank_vertices)

    @property
    def step_count(self) -> int:
        """The (min,+) steps of eliminating every piece's matrix in `elimination_order`."""
        fronts, pieces = self._layout.fronts, np.arange(len(self._layout.tree.left))
        sizes = np.array([front_size(fronts, pieces), boundary_size(fronts, pieces)], np.float64)
        squares_below = (sizes - 1) * sizes * (2 * sizes - 1) / 6
        return round(float((squares_below[0] - squares_below[1]).sum()))

    def leaves_of(self, vertex: int) -> list[Piece]:
        """Find the leaves that hold a vertex.

        Parameters
        ----------
        vertex : int
            A vertex of the topology.

        Returns
        -------
        list of Piece
            The leaves with an edge at that vertex, in postorder; none if it has no edge.

        Raises
        ------
        InputError
            If there is no such vertex.

        Examples
        --------
        >>> from separators import Topology
        >>> pieces = Topology(range(99), range(1, 100)).decomposition
        >>> [0 in leaf.vertices for leaf in pieces.leaves_of(0)]
        [True]
        """
        tree, fronts, ranks = *self._layout[:2], self._layout.vertex_ranks
        rank = int(ranks[index_array([vertex], "vertex", len(ranks))[0]])
        found, waiting = [], [int(owner_of(fronts, rank))]
        while waiting:
            if (piece := waiting.pop()) < len(self) and slot_of(fronts, piece, rank) != NONE:
                left = int(tree.left[piece])
                found += [Piece(self._tree, piece)] * (left == NONE)
                waiting += [piece - 1, left] * (left != NONE)
        return found

    def validate(self) -> None:
        """Check every piece against its definition.

        Raises
        ------
        VerificationError
            If a rule is broken. The message names the rule.

        Notes
        -----
        It sorts the ends of each piece's edges, in O(m log² m) time for m edges.

        Examples
        --------
        >>> from separators import Topology
        >>> path = Topology(range(99), range(1, 100))
        >>> path.decomposition.validate()
        """
        edge_count = len(self._tree.cuts.edges)
        ensure(np.sort(self.root.edges) == np.arange(edge_count), "the root lacks an edge")
        degrees = np.bincount(self.root.edge_ends.ravel())
        for piece in self:
            name = f"piece {piece.index}"
            if children := piece.children:
                parts = [child.edges for child in children]
                ensure(min(map(len, parts)) > 0, f"{name} has an empty child")
                ensure(np.array_equal(np.concatenate(parts), piece.edges), f"{name} is not split")
                ensure([child.parent == piece for child in children], f"{name} is not the parent")
            check_boundary(piece, degrees)


def positions_of(piece: Piece) -> Floats | None:
    """The positions of all vertices of the piece's topology, if it has them."""
    return piece._tree.positions  # noqa: SLF001


def check_boundary(piece: Piece, degrees: Longs) -> None:
    """Check a piece's boundary and holes. `degrees` are those of the whole graph."""
    name = f"piece {piece.index}"
    vertices, counts = np.unique(piece.edge_ends, return_counts=True)
    boundary = vertices[counts < degrees[vertices]]
    ensure(np.array_equal(np.sort(piece.boundary), boundary), f"{name} has a wrong boundary")
    if (holes := piece.holes) is not None:
        on_holes = np.unique(np.concatenate([boundary[:0], *holes]))
        ensure(np.array_equal(on_holes, boundary), f"the holes of {name} miss its boundary")
        ensure(len(holes) <= MOST_HOLES, f"{name} has {len(holes)} holes")


class Piece:
    """A set of edges in a `Decomposition`. Edge numbers are those of the `Topology`.

    Parameters
    ----------
    tree : PieceTree
        The internal record. Get a piece by indexing a `Decomposition` or an `RDivision`.
    index : int
        The place of the piece in its decomposition.

    Examples
    --------
    >>> from separators import Topology
    >>> path = Topology(range(99), range(1, 100))
    >>> half = path.decomposition.root.children[0]
    >>> half.parent == path.decomposition.root, len(half.holes)
    (True, 1)
    """

    def __init__(self, tree: PieceTree, index: int) -> None:
        self._tree, self._layout = tree, tree.layout
        self.index: int = index
        """Its place in the decomposition."""
        ranges = self._layout.tree
        self._darts = slice(2 * int(ranges.first_edge[index]), 2 * int(ranges.end_edge[index]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Piece):
            return NotImplemented
        return other._tree is self._tree and other.index == self.index

    def __hash__(self) -> int:
        return self.index

    def __repr__(self) -> str:
        sizes = f"{len(self.edges):,} edges, {len(self.boundary):,} boundary vertices"
        return f"<Piece {self.index}: {sizes}>"

    @property
    def children(self) -> tuple[Piece, ...]:
        """The two pieces that share out its edges, or none for a leaf."""
        left = int(self._layout.tree.left[self.index])
        indices = () if left == NONE else (left, self.index - 1)
        return tuple(Piece(self._tree, index) for index in indices)

    @property
    def parent(self) -> Piece | None:
        """The piece that it was cut from, or None at the root."""
        index = int(self._layout.tree.parent[self.index])
        return None if index == NONE else Piece(self._tree, index)

    @property
    def edges(self) -> Indices:
        """The numbers of its edges."""
        edges = self._tree.cuts.edges
        return read_only(edges[self._darts.start // 2 : self._darts.stop // 2])

    @property
    def arcs(self) -> Indices:
        """The numbers of the arcs along its edges, in rising order. A loop is in no piece."""
        layout, darts = self._layout, self._darts
        is_own = (darts.start <= layout.parallel_darts) & (layout.parallel_darts < darts.stop)
        arcs = np.concatenate([layout.dart_arcs[darts], layout.parallel_arcs[is_own]])
        return np.sort(arcs[arcs != NONE])

    @property
    def edge_ends(self) -> Indices:
        """The two vertices of each of its edges, as rows."""
        return self._layout.rank_vertices[self._layout.dart_ranks[self._darts]].reshape(-1, 2)

    @property
    def vertices(self) -> Indices:
        """The ends of its edges, in rising order."""
        return np.unique(self.edge_ends)

    @property
    def boundary(self) -> Indices:
        """Its vertices that also have an edge outside it, in elimination order."""
        fronts, index = self._layout.fronts, self.index
        front = fronts.ranks[fronts.first_slot[index] : fronts.first_slot[index + 1]]
        return self._layout.rank_vertices[front[front >= fronts.first_pivot[index + 1]]]

    @property
    def holes(self) -> list[Indices] | None:
        """The boundary vertices in order round each of its faces that is no face of the graph.

        A vertex is listed at each corner where edges of the graph are missing, so it may occur
        twice. It is None unless the cutter was "cycles", and takes O(k) time for k edges.
        """
        if self._tree.rotation is None:
            return None
        with Job(len(self._tree.rotation)) as job:
            holes, boundary = self._tree.trace_holes(self.index, job), self.boundary
        return [boundary[places] for places in holes]
