"""Cycles of a rotation: its vertices, its faces, and Euler's formula."""

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Mask, kernel, unsigned
from separators.skeleton import Adjacency, Skeleton, label_components

VERTEX, FACE = 0, 1
"""Around a vertex, dart d is followed by `rotation[d]`; along a face, by `rotation[d ^ 1]`."""


def list_orbits(rotation: Indices, kind: int) -> tuple[Indices, Indices, Indices]:
    """The vertices or the faces: each dart's orbit, where each orbit starts, and their darts."""
    dart_orbits = np.full(len(rotation), NONE, np.int32)
    starts, darts = np.empty(len(rotation) + 1, np.int32), np.empty(len(rotation), np.int32)
    count = _walk_orbits(rotation, kind, dart_orbits, starts, darts)
    return dart_orbits, starts[: count + 1].copy(), darts


def is_planar_rotation(
    skeleton: Skeleton, adjacency: Adjacency, rotation: Indices, job: Job
) -> bool:
    """Whether V - E + F = 2 on every component. `rotation` has one cycle for each node."""
    faces = job.call(_count_faces, rotation, np.zeros(len(rotation), np.bool_))
    nodes = int(np.count_nonzero(np.diff(adjacency.first_out)))
    return nodes - skeleton.edge_count + faces == 2 * label_components(skeleton, job)[0]


@kernel
def _count_faces(rotation: Indices, is_seen: Mask) -> int:
    count = 0
    for first in range(len(rotation)):
        count += not is_seen[first]
        dart = unsigned(first)
        while not is_seen[dart]:
            is_seen[dart] = True
            dart = unsigned(rotation[unsigned(dart ^ 1)])
    return count


@kernel
def _walk_orbits(
    rotation: Indices, kind: int, dart_orbits: Indices, starts: Indices, darts: Indices
) -> int:
    count = filled = 0
    for first in range(len(rotation)):
        if dart_orbits[first] == NONE:
            starts[count] = filled
            dart = first
            while dart_orbits[dart] == NONE:
                dart_orbits[dart] = count
                darts[filled] = dart
                filled += 1
                dart = rotation[dart ^ kind]
            count += 1
    starts[count] = filled
    return count
