"""Combinatorial embeddings in the plane, their faces and duals, and their cycle separators."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Indices,
    InputError,
    Job,
    Mask,
    VerificationError,
    components_of,
    ensure,
    index_array,
    read_only,
    require_count,
    require_vertex_memory,
)
from separators.planar.orbits import FACE, VERTEX, list_orbits
from separators.planar.radial import find_cycle, new_workspace


class Faces(NamedTuple):
    """The faces of an embedding. Each component has an outer face of its own."""

    dart_faces: Indices  # per dart: its face
    starts: Indices  # per face, and one more: face f is `darts[starts[f] : starts[f + 1]]`
    darts: Indices  # in the order of a walk around each face


class Embedding:
    """A plane graph, as the cyclic order of the darts around each vertex.

    Edge e has the darts 2e and 2e + 1. Loops and parallel edges are allowed.

    Parameters
    ----------
    dart_tails : array_like of int
        The vertex that each dart leaves.
    rotation : array_like of int
        Dart d is followed by `rotation[d]` around its tail, and by `rotation[d ^ 1]` on its face.
    vertex_count : int, optional
        The number of vertices. By default it is one more than the greatest tail.

    Raises
    ------
    InputError
        If the arrays are no plane embedding.

    Notes
    -----
    Construction runs `validate`, in O(m log m) time for m edges.

    Examples
    --------
    >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
    >>> triangle.faces().darts.reshape(2, 3).tolist()
    [[0, 2, 4], [1, 5, 3]]
    >>> triangle.dual().vertex_count
    2
    """

    def __init__(
        self, dart_tails: ArrayLike, rotation: ArrayLike, *, vertex_count: int | None = None
    ) -> None:
        limit = 2**31 - 1 if vertex_count is None else require_count(vertex_count, "vertex_count")
        self._dart_tails = index_array(dart_tails, "dart_tails", limit)
        self._rotation = index_array(rotation, "rotation", len(self._dart_tails))
        is_given = vertex_count is not None
        self._vertex_count = limit if is_given else int(self._dart_tails.max(initial=-1)) + 1
        require_vertex_memory(self._vertex_count)
        try:
            self.validate()
        except VerificationError as error:
            raise InputError(f"not a plane embedding: {error}") from None

    @property
    def dart_tails(self) -> Indices:
        """The vertex that each dart leaves."""
        return read_only(self._dart_tails)

    @property
    def rotation(self) -> Indices:
        """For each dart, the next dart around its tail."""
        return read_only(self._rotation)

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._vertex_count

    @property
    def edge_count(self) -> int:
        """The number of edges, which is half that of the darts."""
        return len(self._rotation) // 2

    def __repr__(self) -> str:
        return f"<Embedding of {self.vertex_count:,} vertices and {self.edge_count:,} edges>"

    def faces(self) -> Faces:
        """Walk around every face. Each component has an outer face of its own.

        Returns
        -------
        Faces
            A named tuple of three arrays. `dart_faces` has the face of each dart, and the darts
            around face f are `darts[starts[f] : starts[f + 1]]`.

        Notes
        -----
        It takes linear time.

        Examples
        --------
        >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
        >>> triangle.faces().dart_faces.tolist()
        [0, 1, 0, 1, 0, 1]
        """
        return Faces(*list_orbits(self._rotation, FACE))

    def dual(self) -> Embedding:
        """Build the embedding whose vertices are the faces.

        Returns
        -------
        Embedding
            The dual. Its dart d crosses dart d, and leaves the face of that dart.

        Notes
        -----
        It takes O(m log m) time for m edges, since the result is validated.

        Examples
        --------
        >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
        >>> triangle.dual()
        <Embedding of 2 vertices and 3 edges>
        """
        twins = np.arange(len(self._rotation)) ^ 1
        return Embedding(self.faces().dart_faces, self._rotation[twins])

    def validate(self) -> None:
        """Check the rotation and Euler's formula.

        Raises
        ------
        VerificationError
            If a rule is broken. The message names the rule.

        Notes
        -----
        It takes O(m log m) time for m edges.

        Examples
        --------
        >>> Embedding([0, 1], [0, 1]).validate()
        """
        tails, rotation = self._dart_tails, self._rotation
        ensure(len(tails) == len(rotation), "dart_tails and rotation differ in length")
        ensure(len(tails) % 2 == 0, "the number of darts is odd")
        ensure(np.bincount(rotation) == 1, "the rotation is not a permutation")
        ensure(tails[rotation] == tails, "the rotation moves a dart to another vertex")
        vertices = np.count_nonzero(np.bincount(tails))
        cycles = len(list_orbits(rotation, VERTEX)[1]) - 1
        ensure(cycles == vertices, "the darts of a vertex form more than one cycle")
        euler = vertices - self.edge_count + len(self.faces().starts) - 1
        expected = 2 * count_components(tails)
        ensure(euler == expected, f"V - E + F is {euler}, and Euler's formula asks for {expected}")

    def cycle_separator(self, counted: ArrayLike | None = None) -> CycleSeparator:
        """Find a simple cycle through at most 4 √m + 4 vertices that splits the m edges.

        Parameters
        ----------
        counted : array_like of bool, optional
            The edges to balance, by default all. Of w such edges, each side gets at least
            (w - 2) / 4.

        Returns
        -------
        CycleSeparator
            The cycle, and the side of each edge.

        Raises
        ------
        InputError
            If the edges are not connected, or `counted` is no mask of at least three of them.

        Notes
        -----
        The search takes O(m) time. The cycle is a fundamental cycle of a spanning tree of the
        radial graph, which joins each vertex to its faces.

        Examples
        --------
        >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
        >>> triangle.cycle_separator()
        <CycleSeparator through 2 vertices>
        """
        marks = np.ones(self.edge_count, np.bool_) if counted is None else np.asarray(counted)
        if marks.dtype != np.bool_ or marks.shape != (self.edge_count,):
            raise InputError(f"counted must be {self.edge_count} booleans, one for each edge")
        if (total := int(np.count_nonzero(marks))) < 3:
            raise InputError(f"a cycle separator needs at least 3 edges to balance, not {total}")
        if (components := count_components(self._dart_tails)) > 1:
            raise InputError(f"a cycle separator needs one component of edges, not {components}")
        faces, space = self.faces(), new_workspace(self.edge_count)
        space.weights[:] = marks
        root_corner = int(faces.darts[faces.starts[np.argmax(np.diff(faces.starts))]]) ^ 1
        with Job(self.edge_count) as job:
            job.call(find_cycle, self._rotation.view(np.uint32), root_corner, total, space)
        return _trace(self, faces, space.sides.astype(np.bool_))


class CycleSeparator:
    """A simple closed curve that meets a plane graph only in vertices.

    Get one from `Embedding.cycle_separator`. Its two sides share only those vertices.

    Parameters
    ----------
    embedding : Embedding
        The plane graph that it cuts.
    vertices : ndarray of int
        The vertices that it meets, in order.
    faces : ndarray of int
        It runs from `vertices[i]` through the face `faces[i]` to the next vertex.
    is_inside : ndarray of bool
        The side on which each edge lies.

    Examples
    --------
    >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
    >>> sorted(triangle.cycle_separator().faces.tolist())
    [0, 1]
    """

    def __init__(
        self, embedding: Embedding, vertices: Indices, faces: Indices, is_inside: Mask
    ) -> None:
        self.embedding: Embedding = embedding
        """The plane graph that it cuts."""
        self.vertices: Indices = vertices
        """The vertices that it meets, in order."""
        self.faces: Indices = faces
        """The face that it crosses after each vertex."""
        self.is_inside: Mask = is_inside
        """The side on which each edge lies."""

    def __repr__(self) -> str:
        return f"<CycleSeparator through {len(self.vertices):,} vertices>"

    def validate(self) -> None:
        """Check that this is a short simple cycle between its two sides.

        Raises
        ------
        VerificationError
            If a rule is broken. The message names the rule.

        Notes
        -----
        It takes O(m) time for m edges.

        Examples
        --------
        >>> triangle = Embedding([0, 1, 1, 2, 2, 0], [5, 2, 1, 4, 3, 0])
        >>> triangle.cycle_separator().validate()
        """
        tails, rotation = self.embedding.dart_tails, self.embedding.rotation
        vertices, faces, length = self.vertices, self.faces, len(self.vertices)
        ensure(0 < length == len(faces), "the cycle does not alternate vertices and faces")
        ensure(len(np.unique(vertices)) == length, "the cycle repeats a vertex")
        ensure(len(np.unique(faces)) == length, "the cycle repeats a face")
        ensure(length <= 4 * self.embedding.edge_count**0.5 + 4, "the cycle is too long")
        corners = np.flatnonzero(np.repeat(self.is_inside, 2) != self.is_inside[rotation >> 1])
        corner_faces = self.embedding.faces().dart_faces[corners ^ 1]
        crossed = sorted(zip(tails[corners], corner_faces, strict=True))
        ends = np.concatenate([vertices, np.roll(vertices, -1)])
        walked = sorted(zip(ends, np.tile(faces, 2), strict=True))
        ensure(crossed == walked, "the sides do not meet exactly along the cycle")


def count_components(dart_tails: Indices) -> int:
    """The number of components that have an edge."""
    vertices, ends = np.unique(dart_tails, return_inverse=True)
    return int(components_of(ends[0::2], ends[1::2], len(vertices)).max(initial=-1)) + 1


def _trace(embedding: Embedding, faces: Faces, is_inside: Mask) -> CycleSeparator:
    """Follow the corners where the sides change: each vertex and face on the cycle has two."""
    tails = embedding.dart_tails
    here, after = np.repeat(is_inside, 2), is_inside[embedding.rotation >> 1]
    leaving, entering = np.flatnonzero(here & ~after), np.flatnonzero(after & ~here)
    face_after = dict(zip(tails[leaving], faces.dart_faces[leaving ^ 1], strict=True))
    vertex_after = dict(zip(faces.dart_faces[entering ^ 1], tails[entering], strict=True))
    vertices = [tails[leaving[0]]]
    while len(vertices) < len(leaving):
        vertices.append(vertex_after[face_after[vertices[-1]]])
    crossed = np.array([face_after[vertex] for vertex in vertices])
    return CycleSeparator(embedding, np.array(vertices), crossed, is_inside)
