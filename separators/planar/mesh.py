"""The faces of a polygon mesh."""

from itertools import chain
from typing import Any

import numpy as np

from _planarsp.runtime import Indices, InputError, Longs, index_array


def face_corners(faces: Any, vertex_count: int) -> Indices:
    """One row (vertex before, vertex, vertex after) for each corner of each face.

    `faces` is an array with a row for each face, or a sequence of faces of any lengths.
    """
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        lengths, flat = np.full(len(faces), faces.shape[1]), faces.ravel()
    else:
        try:
            lengths = np.array([len(face) for face in faces], np.int64)
            flat = np.array(list(chain.from_iterable(faces)), object)
        except TypeError:
            raise InputError(
                "faces must be a sequence of faces, each of vertex numbers; of a PyVista mesh, "
                "pass .regular_faces or .irregular_faces"
            ) from None
    if (lengths < 3).any():
        face = int(np.argmax(lengths < 3))
        raise InputError(f"faces[{face}] has {lengths[face]} vertices; a face needs at least 3")
    if lengths.max(initial=0) > max(vertex_count, 4) and len(lengths) in (3, 4):
        raise InputError("a face has more corners than there are vertices; transpose the faces")
    vertices = index_array(flat, "faces.flat", vertex_count)
    if _may_be_counted(vertices, lengths, vertex_count):
        raise InputError(
            "each face starts with the count of its other entries, as in VTK. If those are counts, "
            "drop them (faces[:, 1:]); if they are vertices, start one face at another corner"
        )
    return corners_of(vertices, lengths)


def _may_be_counted(vertices: Indices, lengths: Longs, vertex_count: int) -> bool:
    """The first entries are vertices, as in the quad (3, 2, 1, 0), if they complete the mesh."""
    starts = np.cumsum(lengths) - lengths
    if not len(starts) or not ((vertices[starts] == lengths - 1) & (lengths > 3)).all():
        return False
    without, with_them = len(np.unique(np.delete(vertices, starts))), len(np.unique(vertices))
    return without == with_them or with_them < vertex_count


def corners_of(vertices: Indices, lengths: Longs) -> Indices:
    """Return a row (before, vertex, after) for each corner of checked faces that lie end to end."""
    ends = np.cumsum(lengths)
    before, after = np.roll(vertices, 1), np.roll(vertices, -1)
    before[ends - lengths], after[ends - 1] = vertices[ends - 1], vertices[ends - lengths]
    return np.column_stack([before, vertices, after])
