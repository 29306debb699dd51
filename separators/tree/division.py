"""The r-divisions that a decomposition holds."""

import math
import operator
from collections.abc import Iterator
from typing import overload

import numpy as np

from _planarsp.runtime import NONE, InputError, ensure, require_count
from separators.tree.cuts import LEAF_EDGES, LEAF_VERTICES
from separators.tree.decomposition import Piece, check_boundary
from separators.tree.piece_tree import PieceTree

_LEAST_R = max(LEAF_VERTICES, 2 * LEAF_EDGES)
_BOUNDARY_FACTOR = 12


class RDivision:
    """A sequence of small pieces that share out the edges of a planar graph.

    Each is a `Piece` of the same `Decomposition`.

    Parameters
    ----------
    tree : PieceTree
        The internal record. Get a division from `r_division`.
    r : int
        The most vertices of a piece. A value below 24 counts as 24.

    References
    ----------
    Klein, Mozes and Sommer (2013).

    Examples
    --------
    >>> from separators import Topology, r_division
    >>> division = r_division(Topology(range(99), range(1, 100)), 30)
    >>> division.most_vertices, sum(len(piece.edges) for piece in division)
    (30, 99)
    """

    def __init__(self, tree: PieceTree, r: int) -> None:
        if not isinstance(r, int | np.integer) or r < 2:
            raise InputError(f"r must be a whole number of at least 2, not {r!r}")
        self._tree = tree
        self.most_vertices: int = max(require_count(r, "r"), _LEAST_R)
        """The most vertices of any piece."""
        self.most_boundary: int = math.floor(_BOUNDARY_FACTOR * self.most_vertices**0.5)
        """The most boundary vertices of any piece."""
        self._indices = self._topmost_small_pieces()

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> Piece: ...

    @overload
    def __getitem__(self, index: slice) -> list[Piece]: ...

    def __getitem__(self, index: int | slice) -> Piece | list[Piece]:
        if isinstance(index, slice):
            return [Piece(self._tree, each) for each in self._indices[index]]
        return Piece(self._tree, self._indices[operator.index(index)])

    def __iter__(self) -> Iterator[Piece]:
        return (Piece(self._tree, index) for index in self._indices)

    def __repr__(self) -> str:
        return f"<RDivision into {len(self):,} pieces of at most {self.most_vertices:,} vertices>"

    def validate(self) -> None:
        """Check that each edge is in one piece, and that each piece keeps the bounds.

        Raises
        ------
        VerificationError
            If a rule is broken. The message names the rule.

        Notes
        -----
        It takes O(m log m) time for m edges.

        Examples
        --------
        >>> from separators import Topology, r_division
        >>> r_division(Topology(range(99), range(1, 100)), 30).validate()
        """
        edges = np.concatenate([np.empty(0, np.int32), *(piece.edges for piece in self)])
        every_edge = np.arange(len(self._tree.cuts.edges))
        ensure(np.array_equal(np.sort(edges), every_edge), "the pieces do not share out the edges")
        degrees = np.bincount(Piece(self._tree, self._tree.piece_count - 1).edge_ends.ravel())
        for piece in self:
            check_boundary(piece, degrees)
            ensure(len(piece.vertices) <= self.most_vertices, f"piece {piece.index} is too large")
            is_short = len(piece.boundary) <= self.most_boundary
            ensure(is_short, f"the boundary of piece {piece.index} is too long")

    def _topmost_small_pieces(self) -> list[int]:
        """A piece's vertices are its boundary, and the pivots of the range of pieces below it."""
        tree, first_pivot = self._tree.layout.tree, self._tree.layout.fronts.first_pivot
        boundaries, found = self._tree.boundary_sizes, []
        waiting = [(0, self._tree.piece_count - 1)] if len(self._tree.cuts.edges) else []
        while waiting:
            first, piece = waiting.pop()
            size = boundaries[piece] + first_pivot[piece + 1] - first_pivot[first]
            is_small = size <= self.most_vertices and boundaries[piece] <= self.most_boundary
            if (left := int(tree.left[piece])) == NONE or is_small:
                found.append(piece)
            else:
                waiting += [(left + 1, piece - 1), (first, left)]
        return found
