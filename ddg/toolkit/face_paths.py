"""Shortest paths from all the vertices round one face."""

import numbers
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    InputError,
    Job,
    Progress,
    ensure,
    index_array,
    inverse,
    read_only,
    real_array,
)
from _planarsp.search.paths import parents_of, top_down_order
from _planarsp.search.weights import TOLERANCE, Weights, check_weights
from ddg.elimination import Elimination, swept_potential, weigh_for_integers
from ddg.mssp import DartGraph, History, changes_round, plane_of
from ddg.toolkit.all_pieces import require_no_cycle
from separators import Topology
from separators.derived import Structure, rotation_of, skeleton_of, structure_of, working_tree


class FacePaths:
    """Klein's multiple-source shortest paths: from each vertex of one face, to every vertex.

    Parameters
    ----------
    topology : separators.Topology
        The arcs of a planar graph.
    weights : array_like of float
        The weight of each arc, which may be negative. `inf` closes an arc.
    face : int or iterable of int, optional
        Some vertices that lie on one face, or its number in the `dart_faces` of
        ``topology.embedding.faces()``. By default it is the longest face.
    threads : int, optional
        The most threads to use. By default all available CPUs serve.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage and the share of it that is done.

    Raises
    ------
    NegativeCycleError
        If there is a negative cycle. Its `cycle` is an array of arcs.
    NotPlanarError
        If the graph is not planar.
    InputError
        If the weights are not valid, or there is no such face.

    Notes
    -----
    Building takes O(n log n) time and memory, and a distance O(log n) time. If a weight is
    negative, a potential is found first, as `DenseDistanceGraphs` finds it.

    References
    ----------
    Klein (2005).

    Cabello, Chambers and Erickson (2013).

    Examples
    --------
    >>> from separators import Topology
    >>> paths = FacePaths(Topology([0, 1, 2, 0], [1, 2, 0, 3]), [4, -3, 2, 1], [0, 1, 2])
    >>> paths.distance(1, 3), paths.path(1, 3).tolist()
    (0.0, [1, 2, 3])
    """

    def __init__(
        self,
        topology: Topology,
        weights: ArrayLike,
        face: int | Iterable[int] | None = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        structure = structure_of(topology)
        self._arcs = structure.arcs
        with Job(len(self._arcs.tails), threads, progress) as job:
            self._weights = checked = check_weights(weights, self._arcs, job)
            checked.require_in_range()
            skeleton = skeleton_of(structure, job)
            plane = plane_of(skeleton.dart_tails, rotation_of(structure, job), job)
            self._nodes = inverse(skeleton.node_vertices, job)
            self.face: int = _choose_face(plane, face, self._nodes)
            """Its number in `topology.embedding.faces()`."""
            potential = _potential(structure, checked, job)[skeleton.node_vertices]
            values, self._dart_arcs = weigh_for_integers(skeleton, checked, job)
            changes = changes_round(plane, self.face, values, checked, potential, job)
            values = np.where(values < np.inf, checked.values[self._dart_arcs], np.inf)
            self._history = History(changes, plane.tails, values, len(potential), job)
        corners = skeleton.node_vertices[plane.tails[plane.walk(self.face)]]
        times = np.sort(np.unique(corners, return_index=True)[1])
        self._sources, self._times = corners[times], np.full(len(potential), NONE, np.int32)
        self._times[self._sources] = times

    def __repr__(self) -> str:
        return f"<FacePaths from {len(self._sources):,} of {len(self._nodes):,} vertices>"

    @property
    def sources(self) -> Indices:
        """The vertices of the face, in the order of a walk round it, each once."""
        return read_only(self._sources)

    def distance(self, source: int, target: int) -> float:
        """Return the distance from a vertex of the face to any vertex.

        Parameters
        ----------
        source : int
            A vertex of the face.
        target : int
            Any vertex.

        Returns
        -------
        float
            The distance, or `inf` if there is no path.

        Raises
        ------
        InputError
            If `source` is not on the face, or `target` is not a vertex.

        Notes
        -----
        It takes O(log n) time.

        Examples
        --------
        >>> from separators import Topology
        >>> paths = FacePaths(Topology([0, 1, 2, 0], [1, 2, 0, 3]), [4, -3, 2, 1], [0, 1, 2])
        >>> paths.distance(0, 2)
        1.0
        """
        if np.ndim(source) or np.ndim(target):
            raise InputError("give one source and one target; distances takes many")
        return float(self.distances([source], [target])[0])

    def distances(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the distances of many pairs.

        Parameters
        ----------
        sources : array_like of int
            Vertices of the face.
        targets : array_like of int
            Any vertices. They pair up with `sources` by NumPy's broadcasting, so a column and a row
            give a matrix.

        Returns
        -------
        numpy.ndarray of float
            The distance of each pair, or `inf` where there is no path.

        Raises
        ------
        InputError
            If a source is not on the face, a target is not a vertex, or the shapes do not pair up.

        Notes
        -----
        It takes O(log n) time for each pair.

        Examples
        --------
        >>> from separators import Topology
        >>> paths = FacePaths(Topology([0, 1, 2, 0], [1, 2, 0, 3]), [4, -3, 2, 1], [0, 1, 2])
        >>> paths.distances([[0], [2]], [1, 3]).tolist()
        [[4.0, 1.0], [6.0, 3.0]]
        """
        given = real_array(sources, "sources"), real_array(targets, "targets")
        times, nodes = self._times_of(given[0]), self._nodes[self._vertices(given[1], "targets")]
        try:
            times, nodes = np.broadcast_arrays(times, nodes)
        except ValueError:
            shapes = f"sources of shape {times.shape} and targets of shape {nodes.shape}"
            raise InputError(
                f"{shapes} do not pair up; for a matrix, pass sources[:, None]"
            ) from None
        return self._history.distances(times.ravel(), nodes.ravel()).reshape(times.shape)

    def path(self, source: int, target: int) -> Indices | None:
        """Return a simple shortest path from a vertex of the face to any vertex.

        Parameters
        ----------
        source : int
            A vertex of the face.
        target : int
            Any vertex.

        Returns
        -------
        numpy.ndarray of int or None
            The arcs of the path in order, or None if there is no path.

        Raises
        ------
        InputError
            If `source` is not on the face, or `target` is not a vertex.

        Notes
        -----
        It takes O(log n) time for each arc.

        Examples
        --------
        >>> from separators import Topology
        >>> paths = FacePaths(Topology([0, 1, 2, 0], [1, 2, 0, 3]), [4, -3, 2, 1], [0, 1, 2])
        >>> paths.path(2, 1).tolist()
        [2, 0]
        """
        if self.distance(source, target) == np.inf:
            return None
        darts = self._history.darts_to(int(self._times[int(source)]), int(self._nodes[int(target)]))
        return self._dart_arcs[np.array(darts, np.int64)]

    def validate(self, sources: ArrayLike | None = None) -> None:
        """Check that the tree of each source gives its distances, and that no arc improves one.

        Parameters
        ----------
        sources : array_like of int, optional
            The vertices of the face whose trees are checked. By default all are.

        Raises
        ------
        VerificationError
            If a check fails.
        InputError
            If a source is not on the face.

        Notes
        -----
        It takes O(n log n) time for each source.

        Examples
        --------
        >>> from separators import Topology
        >>> paths = FacePaths(Topology([0, 1, 2, 0], [1, 2, 0, 3]), [4, -3, 2, 1], [0, 1, 2])
        >>> paths.validate()
        """
        (tails, heads, count), values = self._arcs, self._weights.values
        for source in self._sources if sources is None else self._vertices(sources, "sources").flat:
            distances = self.distances(source, np.arange(count))
            darts = self._history.parent_darts(int(self._times[source]))[self._nodes]
            arcs = np.where((darts != NONE) & (distances < np.inf), self._dart_arcs[darts], NONE)
            is_rooted = ((arcs == NONE) & (distances < np.inf)) == (np.arange(count) == source)
            is_tree = top_down_order(parents_of(arcs, tails), Job(0, 1)) is not None
            ensure(is_tree and is_rooted.all() and distances[source] == 0, f"{source} has no tree")
            reach = np.abs(values[arcs[arcs != NONE]]).sum() * TOLERANCE * bool(self._weights.slack)
            arrivals, arcs = distances[tails] + values, arcs[arcs != NONE]
            is_tight = np.abs(arrivals[arcs] - distances[heads[arcs]]) <= reach
            ensure(is_tight, f"the tree of {source} does not give its distances")
            ensure(
                arrivals >= distances[heads] - reach, f"an arc improves a distance from {source}"
            )

    def _vertices(self, given: ArrayLike, name: str) -> Indices:
        return index_array(np.ravel(given), name, len(self._nodes)).reshape(np.shape(given))

    def _times_of(self, given: ArrayLike) -> Indices:
        sources = self._vertices(given, "sources")
        if len(strangers := sources[self._times[sources] == NONE]):
            raise InputError(f"the vertex {strangers[0]} is not on the face, so it is no source")
        return self._times[sources]


def _choose_face(plane: DartGraph, face: int | Iterable[int] | None, nodes: Indices) -> int:
    if not plane.face_count:
        raise InputError("the graph has no edge, and so no face")
    if isinstance(face, numbers.Integral) and not isinstance(face, bool):
        if not 0 <= face < plane.face_count:
            raise InputError(f"there is no face {face}; the faces are 0 to {plane.face_count - 1}")
        return int(face)
    if isinstance(face, str) or not (face is None or np.iterable(face)):
        raise InputError(f"face must be the number of a face, or a list of vertices, not {face!r}")
    wanted = np.unique(nodes[index_array([] if face is None else list(face), "face", len(nodes))])
    darts = np.flatnonzero(np.isin(plane.tails, wanted))
    pairs = np.unique(plane.faces[darts].astype(np.int64) * len(nodes) + plane.tails[darts])
    holds_all = np.bincount(pairs // len(nodes), minlength=plane.face_count) == len(wanted)
    if not holds_all.any():
        raise InputError(
            "no face of the embedding has all these vertices. They must be connected; and if they "
            "share a face in your drawing, give the topology its positions or faces"
        )
    return int(np.argmax(np.diff(plane.first_dart) * holds_all))


def _potential(structure: Structure, weights: Weights, job: Job) -> Floats:
    if not weights.has_negative:
        return np.zeros(structure.arcs.vertex_count)
    elimination = Elimination(working_tree(structure, job), job)
    require_no_cycle(elimination.run(weights, job))
    return swept_potential(elimination, structure.arcs, job)
