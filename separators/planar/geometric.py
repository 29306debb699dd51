"""Rotations that a drawing or a mesh suggests. Euler's formula must still confirm them."""

import math

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    NONE,
    Floats,
    Indices,
    Job,
    Mask,
    inline,
    inverse,
    kernel,
    prefetch,
)
from separators.skeleton import Adjacency, Skeleton

_MOST_INSERTED = 32  # darts of one node; insertion sort is quadratic, so NumPy sorts more


def rotation_from_positions(
    skeleton: Skeleton, adjacency: Adjacency, positions: Floats, job: Job
) -> Indices:
    """Order the darts of each node counterclockwise, by the first two coordinates."""
    nodes, darts = range(skeleton.node_count), len(skeleton.dart_tails)
    points, angles = np.empty((len(nodes), 2)), np.empty(darts)
    job.split(_gather_points, nodes, positions, skeleton.node_vertices, points)
    ordered = Adjacency(adjacency.first_out, np.empty(darts, np.int32))
    job.split(_sort_by_angle, nodes, skeleton.dart_tails, points, adjacency, ordered.darts, angles)
    for node in np.flatnonzero(np.diff(ordered.first_out) > _MOST_INSERTED):
        run = slice(*ordered.first_out[node : node + 2])
        ordered.darts[run] = ordered.darts[run][np.argsort(angles[run], kind="stable")]
    return rotation_from_order(ordered, job)


def rotation_from_order(adjacency: Adjacency, job: Job) -> Indices:
    """The rotation that takes each node's darts in the order in which they are listed."""
    rotation = np.empty(len(adjacency.darts), np.int32)
    job.split(_link_runs, range(len(adjacency.first_out) - 1), adjacency, rotation)
    return rotation


def rotation_from_faces(
    skeleton: Skeleton, adjacency: Adjacency, corners: Indices, job: Job
) -> Indices:
    """Order the darts as the faces of a mesh do, whose corners are rows (before, vertex, after).

    Fans that do not close, as on the rim, are joined end to end. On a mesh that is not a
    consistently oriented surface the result is still a rotation, though hardly a planar one.
    """
    before, node, after = inverse(skeleton.node_vertices, job)[corners.T].astype(np.int64)
    tails = skeleton.dart_tails.astype(np.int64)
    keys = tails * skeleton.node_count + tails.reshape(-1, 2)[:, ::-1].ravel()
    by_key = np.argsort(keys)
    keys = keys[by_key]
    follower = np.full(len(keys), NONE, np.int32)
    if len(keys):
        wanted = node * skeleton.node_count + np.array([after, before])
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        first, second = by_key[found[:, (keys[found] == wanted).all(axis=0)]]
        follower[first] = second
    starts_fan = np.ones(len(keys), np.bool_)
    starts_fan[follower[follower != NONE]] = False
    ordered = Adjacency(adjacency.first_out, np.empty(len(keys), np.int32))
    is_listed = np.zeros(len(keys), np.bool_)
    job.call(_list_fans, adjacency, follower, starts_fan, is_listed, ordered.darts)
    return rotation_from_order(ordered, job)


@kernel
def _gather_points(
    positions: Floats, node_vertices: Indices, points: Floats, start: int, stop: int
) -> None:
    for node in range(start, stop):
        prefetch(positions, positions.shape[1] * node_vertices[min(node + FAR_AHEAD, stop - 1)])
        points[node, 0] = positions[node_vertices[node], 0]
        points[node, 1] = positions[node_vertices[node], 1]


@inline
def _pseudo_angle(x: float, y: float) -> float:
    """Grows with the angle of (x, y), without trigonometry."""
    size = abs(x) + abs(y)
    return math.copysign(1.0 - x / size, y) if size else 0.0


@kernel
def _sort_by_angle(
    dart_tails: Indices,
    points: Floats,
    adjacency: Adjacency,
    darts: Indices,
    angles: Floats,
    start: int,
    stop: int,
) -> None:
    for node in range(start, stop):
        first, end = adjacency.first_out[node], adjacency.first_out[node + 1]
        for slot in range(first, end):
            dart = adjacency.darts[slot]
            head = dart_tails[dart ^ 1]
            x, y = points[head, 0] - points[node, 0], points[head, 1] - points[node, 1]
            angle, place = _pseudo_angle(x, y), slot
            while end - first <= _MOST_INSERTED and place > first and angles[place - 1] > angle:
                darts[place], angles[place] = darts[place - 1], angles[place - 1]
                place -= 1
            darts[place], angles[place] = dart, angle


@kernel
def _link_runs(adjacency: Adjacency, rotation: Indices, start: int, stop: int) -> None:
    for node in range(start, stop):
        first, end = adjacency.first_out[node], adjacency.first_out[node + 1]
        for slot in range(first, end):
            rotation[adjacency.darts[slot]] = adjacency.darts[slot + 1 if slot + 1 < end else first]


@kernel
def _list_fans(
    adjacency: Adjacency, follower: Indices, starts_fan: Mask, is_listed: Mask, darts: Indices
) -> None:
    """List each node's open fans from their first darts, then whatever is left."""
    filled = 0
    for node in range(len(adjacency.first_out) - 1):
        for round_ in range(2):
            for slot in range(adjacency.first_out[node], adjacency.first_out[node + 1]):
                dart = adjacency.darts[slot]
                if round_ == 1 or starts_fan[dart]:
                    while dart != NONE and not is_listed[dart]:
                        is_listed[dart] = True
                        darts[filled] = dart
                        filled += 1
                        dart = follower[dart]
