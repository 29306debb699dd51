"""One piece's dense distance graph, as its users see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Facade, Floats, Indices, InputError, Longs, read_only, to_integers
from ddg.fr import (
    FOR_STEPS,
    Hierarchy,
    Matrix,
    Preparer,
    Union,
    describe_union,
    new_loaded,
    paths_within,
)
from separators.tree import Piece


class MongeBlock(NamedTuple):
    """Entries of a dense distance graph that `monge.klawe_kleitman` can search.

    Get them from `DenseDistanceGraph.monge_blocks`.

    Parameters
    ----------
    tails : numpy.ndarray of int
        The vertex of each row.
    heads : numpy.ndarray of int
        The vertex of each column.
    entries : numpy.ndarray of object
        ``entries[i, j]`` is the distance from ``tails[i]`` to ``heads[j]``, as a Python int in the
        graph's `unit`, so that the Monge inequality holds exactly. Where there is no path it is at
        least ``missing / 2``: each arc that the best path lacks counts as `missing`.
    ranges : tuple of two numpy.ndarray of int
        For each row, the first of its columns that belongs to the block, and the end of them.

    Examples
    --------
    >>> from ddg import DenseDistanceGraphs
    >>> from separators import Topology
    >>> ring = Topology(range(30), [*range(1, 30), 0])
    >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
    >>> block = graphs.of(half).monge_blocks()[1]
    >>> int(block.tails[1]), int(block.heads[1]), block.entries[1, 1]
    (0, 15, 15)
    """

    tails: Indices
    heads: Indices
    entries: NDArray[np.object_]
    ranges: tuple[Longs, Longs]


class PieceGraph(NamedTuple):
    """The record behind a `DenseDistanceGraph`."""

    hierarchy: Hierarchy
    matrix: Matrix
    origin: int  # the piece p, or ~p for its external graph
    prepare: Preparer


class DenseDistanceGraph(Facade[PieceGraph]):
    """The distances between a piece's boundary vertices, within the piece or else outside it.

    Get one from `DenseDistanceGraphs.of` or `DenseDistanceGraphs.external`.

    Parameters
    ----------
    piece : separators.Piece
        The piece within which, or outside which, the paths run.
    record : object
        The internal record of the distances.

    References
    ----------
    Fakcharoenphol and Rao (2006).

    Examples
    --------
    >>> from ddg import DenseDistanceGraphs
    >>> from separators import Topology
    >>> ring = Topology(range(30), [*range(1, 30), 0])
    >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
    >>> graphs.of(half).vertices.tolist()
    [15, 0]
    """

    def __init__(self, piece: Piece, record: PieceGraph) -> None:
        super().__init__(record)
        self.piece: Piece = piece
        """The piece within which, or outside which, the paths run."""
        self.vertices: Indices = read_only(piece.boundary[record.matrix.places])
        """The boundary, hole by hole in face order, with each vertex at its first corner only."""
        self.work: int = record.matrix.work
        """The entries read and (min,+) steps of the merges that made it, above the leaves.

        By hubs, a Bellman–Ford step counts one for each vertex. For an external graph, the merges
        are those from the root down.
        """
        self.depth: int = record.matrix.depth
        """The Bellman–Ford steps, settled vertices and squarings in their longest chain."""

    def __repr__(self) -> str:
        return f"<DenseDistanceGraph on {len(self.vertices):,} vertices>"

    @property
    def distances(self) -> Floats:
        """Entry (i, j) is the distance from `vertices[i]` to `vertices[j]`, or inf."""
        size, (hierarchy, matrix, *_) = len(self.vertices), self._record
        return hierarchy.scale.to_floats(matrix.values).reshape(size, size)[:, ::-1].copy()

    @property
    def unit(self) -> float:
        """The weight that 1 stands for in a `MongeBlock`: a power of two; 1 on whole weights."""
        return 2.0**self._record.hierarchy.scale.unit

    @property
    def missing(self) -> int:
        """What an arc that is absent or closed counts as in a `MongeBlock`."""
        return 1 << self._record.hierarchy.scale.missing

    def path(self, tail: int, head: int) -> Indices | None:
        """Return the simple shortest path behind one entry.

        Parameters
        ----------
        tail, head : int
            The ends of the path, which are among `vertices`.

        Returns
        -------
        numpy.ndarray of int or None
            The arcs of the path in order, or None if there is no path.

        Raises
        ------
        InputError
            If an end is not among `vertices`.

        Notes
        -----
        No path is stored. FR-Dijkstra runs again in each piece that the path passes through.

        Examples
        --------
        >>> from ddg import DenseDistanceGraphs
        >>> from separators import Topology
        >>> ring = Topology(range(30), [*range(1, 30), 0])
        >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
        >>> graphs.of(half).path(0, 15).tolist() == list(range(15))
        True
        """
        hierarchy, matrix, origin, prepare = self._record
        row, column = (place_of(vertex, self.vertices) for vertex in (tail, head))
        cell = (row + 1) * len(self.vertices) - 1 - column
        if hierarchy.scale.to_floats(matrix.values[cell : cell + 1])[0] == np.inf:
            return None
        start, end = hierarchy.layout.vertex_ranks[self.vertices[[row, column]]].tolist()
        paths = paths_within(hierarchy, origin, [(start, end)], prepare)
        return hierarchy.dart_arcs[paths[start, end]]

    def monge_blocks(self) -> list[MongeBlock]:
        """Split the matrix into Monge blocks, which hold each entry off the diagonal once.

        Returns
        -------
        list of MongeBlock
            Two triangles for each hole, and at most three staircases for each ordered pair of
            holes. Holes of an external graph that no edges connect have no blocks between them.

        Notes
        -----
        It takes time linear in the entries.

        References
        ----------
        Fakcharoenphol and Rao (2006).

        Mozes and Wulff-Nilsen (2010).

        Examples
        --------
        >>> from ddg import DenseDistanceGraphs
        >>> from separators import Topology
        >>> ring = Topology(range(30), [*range(1, 30), 0])
        >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
        >>> len(graphs.of(half).monge_blocks())
        2
        """
        size, blocks = len(self.vertices), []
        part = self._record.matrix.part(np.arange(size, dtype=np.int32), 0)
        union = new_loaded(describe_union(size, self._record.hierarchy.scale, [part]))
        for block in read_blocks(union, FOR_STEPS):
            block = block._replace(
                tails=self.vertices[block.tails], heads=self.vertices[block.heads]
            )
            columns = np.arange(len(block.heads))
            is_whole = np.array_equal(block.tails, block.heads[::-1]) and not block.ranges[0].any()
            if is_whole and (block.ranges[1] == len(columns)).all():  # The hole is a small one.
                halves = (0 * columns, columns[::-1]), (columns[::-1] + 1, block.ranges[1])
                blocks += [block._replace(ranges=ranges) for ranges in halves]
            else:
                blocks.append(block)
        return [block for block in blocks if np.less(*block.ranges).any()]


def read_blocks(union: Union, kind: int) -> list[MongeBlock]:
    """The union's blocks of one kind, on its own vertices."""
    blocks, values = [], to_integers(union.envelope.values[: union.counts["cells"][0]])
    for flags, first_row, end_row, first, end in union.blocks[: union.counts["blocks"][0]].tolist():
        if flags & kind:
            rows, tails = union.envelope.rows[first_row:end_row], union.tails[first_row:end_row]
            entries = values[rows["cell"][:, None] + np.arange(first, end)]
            starts, stops = (rows[name].astype(np.int64) - first for name in ("start", "stop"))
            blocks.append(
                MongeBlock(tails["vertex"], union.heads[first:end], entries, (starts, stops))
            )
    return blocks


def place_of(vertex: int, vertices: Indices) -> int:
    """Where `vertex` is in `vertices`, or else `InputError`."""
    if (
        not isinstance(vertex, int | np.integer)
        or isinstance(vertex, bool)
        or vertex not in vertices
    ):
        raise InputError(
            f"{vertex!r:.60} is not among the {len(vertices):,} vertices of this graph"
        )
    return int(np.argmax(vertices == vertex))
