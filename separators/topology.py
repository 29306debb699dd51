"""A graph without weights, as its users see it."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Cached,
    Facade,
    Indices,
    Job,
    Progress,
    arc_arrays,
    facade_of,
    position_array,
    read_only,
)
from separators.derived import (
    Hints,
    Structure,
    embedding_of,
    hammocks_of,
    is_planar,
    separator_tree,
    skeleton_of,
    structure_of,
    tree_with_holes,
    vertex_bags,
    working_tree,
)
from separators.hammocks import HammockDecomposition
from separators.planar import Embedding, face_corners
from separators.tree import Decomposition, RDivision, darts_of_arcs
from separators.width import TreeDecomposition


class Topology(Facade[Structure]):
    """The simple undirected graph under some arcs, with its embedding and its decompositions.

    Arcs between the same two vertices share one edge, and a loop has none. `positions` and `faces`
    are hints: where they give a plane embedding, no planarity test runs, and otherwise they are
    ignored.

    Parameters
    ----------
    tails, heads : array_like of int
        The two ends of each arc. Vertices are numbered from 0.
    vertex_count : int, optional
        The number of vertices. By default it is the least that holds the ends and the positions.
    positions : array_like of shape (n, 2) or (n, 3), optional
        The coordinates of the vertices in a drawing.
    faces : array_like or sequence of sequences of int, optional
        The vertices round each face of a mesh.

    Raises
    ------
    InputError
        If an end or a corner is no vertex, a position is not finite, or the shapes do not fit.

    Notes
    -----
    Construction takes linear time. The embedding and each decomposition are built on first use, and
    kept. The planarity test is the left-right test, which takes linear time.

    References
    ----------
    de Fraysseix, Ossona de Mendez and Rosenstiehl (2006).

    Brandes (2009).

    Examples
    --------
    >>> square = Topology([0, 1, 2, 3, 1], [1, 2, 3, 0, 0])
    >>> square.is_planar, square.embedding.edge_count, len(square.decomposition)
    (True, 4, 1)
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        vertex_count: int | None = None,
        positions: ArrayLike | None = None,
        faces: ArrayLike | Sequence[Sequence[int]] | None = None,
    ) -> None:
        arcs, points = arc_arrays(tails, heads, vertex_count), None
        if positions is not None:
            points = position_array(positions, arcs.vertex_count, may_grow=vertex_count is None)
            arcs = arcs._replace(vertex_count=len(points))
        corners = None if faces is None else face_corners(faces, arcs.vertex_count)
        super().__init__(Structure(arcs, Hints(points, corners)))

    def __repr__(self) -> str:
        tails, _, vertex_count = self._record.arcs
        return f"<Topology of {vertex_count:,} vertices and {len(tails):,} arcs>"

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._record.arcs.vertex_count

    @property
    def arc_darts(self) -> Indices:
        """The dart along which each arc runs, or -1 for a loop. Its edge is `dart >> 1`."""
        with self._job() as job:
            skeleton = skeleton_of(self._record, job)
        return read_only(darts_of_arcs(skeleton, len(self._record.arcs.tails)))

    @property
    def is_planar(self) -> bool:
        """Whether the graph is planar."""
        with self._job() as job:
            return is_planar(self._record, job)

    @property
    def embedding(self) -> Embedding:
        """A plane embedding. A graph that has none raises `NotPlanarError`."""
        with self._job() as job:
            return embedding_of(self._record, job)

    @property
    def decomposition(self) -> Decomposition:
        """The tree of pieces: by cycle separators if the graph is planar, so that it has holes."""
        return self.decompose()

    def decompose(
        self, *, holes: bool = True, threads: int | None = None, progress: Progress = None
    ) -> Decomposition:
        """Build a tree of pieces, or return one that is built.

        Parameters
        ----------
        holes : bool, default True
            Whether to give `decomposition`, whose pieces have holes if the graph is planar. If
            False, give the tree that `"ddg"` runs on: one that is built already, or else the
            quickest to build that keeps the bounds. That seldom takes a planarity test.
        threads : int, optional
            The most threads to use, by default the available CPUs. It never changes the result.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        Decomposition
            The tree of pieces.

        Raises
        ------
        TooLargeError
            If it does not fit in memory.

        Notes
        -----
        Cycle separators take O(m log m) time on a planar graph of m edges.

        Examples
        --------
        >>> path = Topology(range(99), range(1, 100))
        >>> path.decompose() is path.decomposition
        True
        """
        with self._job(threads, progress) as job:
            if holes or working_tree(self._record, job) is separator_tree.if_built(self._record):
                return _decomposition(self._record, job)
            return Decomposition(working_tree(self._record, job))

    @property
    def tree_decomposition(self) -> TreeDecomposition:
        """A tree decomposition, by minimum degree up to width 40, and beyond that by separators."""
        with self._job() as job:
            return facade_of(TreeDecomposition, vertex_bags(self._record, job))

    @property
    def hammocks(self) -> HammockDecomposition:
        """The hammock-on-ears decomposition, of any graph."""
        with self._job() as job:
            return _hammock_decomposition(self._record, job)

    def _job(self, threads: int | None = None, progress: Progress = None) -> Job:
        return Job(len(self._record.arcs.tails), threads, progress)


def r_division(
    topology: Topology, r: int, *, threads: int | None = None, progress: Progress = None
) -> RDivision:
    """Divide a planar graph into O(n / r) pieces of at most r vertices.

    Each piece has at most 12 √r boundary vertices, on at most seven holes.

    Parameters
    ----------
    topology : Topology
        A planar graph.
    r : int
        The most vertices of a piece, at least 2. A value below 24 counts as 24.
    threads : int, optional
        The most threads to use, by default the available CPUs. It never changes the result.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    RDivision
        The topmost such pieces of `topology.decomposition`.

    Raises
    ------
    NotPlanarError
        If the graph is not planar.
    InputError
        If `topology` is no `Topology`, or `r` is not a whole number of at least 2.

    Notes
    -----
    The first division takes O(n log n) time, and one for another r takes O(n).

    References
    ----------
    Klein, Mozes and Sommer (2013).

    Examples
    --------
    >>> division = r_division(Topology(range(99), range(1, 100)), 30)
    >>> max(len(piece.vertices) for piece in division) <= 30
    True
    """
    structure = structure_of(topology)
    with Job(len(structure.arcs.tails), threads, progress) as job:
        return RDivision(tree_with_holes(structure, job), r)


# The public objects are cached, so that each access gives the same object.


@Cached
def _decomposition(structure: Structure, job: Job) -> Decomposition:
    return Decomposition(separator_tree(structure, job))


@Cached
def _hammock_decomposition(structure: Structure, job: Job) -> HammockDecomposition:
    return HammockDecomposition(hammocks_of(structure, job))
