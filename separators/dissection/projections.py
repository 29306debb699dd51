"""Projections: coordinates of the nodes in four directions, along which a part may be cut.

They come from a drawing, or from differences of the hops to far-apart nodes of one part.

On a raster of four neighbours, cuts along the diagonals halve the (min,+) steps of cuts along rows
and columns. Hops give longer cuts than a good drawing, most of all on a triangulation with long
edges round its rim.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    Floats,
    Indices,
    Job,
    helper,
    inline,
    kernel,
    prefetch,
    unsigned,
    widen,
)
from separators.skeleton import Neighbours, Skeleton

DIRECTIONS = 4
GONE = -(2**31)
"""The key of a node that is in a separator, or has no edge."""

_UNSEEN = 2**31 - 1
_STEPS_PER_EDGE = 64  # of a key, along a typical edge
_FARTHEST = float(2**29)
_SAMPLE = 1 << 12
_FLAT = 0.25  # of its width; a surface that rises no more than this is cut as a map


class Projections(NamedTuple):
    """The keys of the nodes, in a row for each direction. Diagonals come first, and win ties."""

    keys: Indices  # per node
    tops: Indices  # per node: the greatest key among it and its neighbours


def new_projections(node_count: int) -> Projections:
    return Projections(*np.zeros((2, DIRECTIONS, node_count), np.int32))


def project_drawing(
    skeleton: Skeleton, graph: Neighbours, positions: Floats, job: Job
) -> Projections | None:
    """Project a drawing. Return None for a surface far from flat, on which hops do better.

    Each axis is measured in typical edges, so that the diagonals of any raster are exact.
    """
    edges = np.random.default_rng(0).integers(0, skeleton.edge_count, _SAMPLE)
    ends = positions[skeleton.node_vertices[skeleton.dart_tails.reshape(-1, 2)[edges]]] / 2
    extents = np.ptp(ends[:, 0], axis=0)
    if len(extents) > 2 and extents[2] > _FLAT * extents[:2].min():
        return None
    frame = np.array([2 * ends[0, 0, :2], np.zeros(2)])
    for axis, steps in enumerate(np.abs(ends[:, 0] - ends[:, 1]).T[:2]):
        if len(steps := np.sort(steps[steps > max(1e-9 * steps.max(), 1e-300)])):
            frame[1, axis] = _STEPS_PER_EDGE / 2 / steps[len(steps) // 2]
    projections, nodes = new_projections(skeleton.node_count), range(skeleton.node_count)
    job.split(_read_drawing, nodes, positions, skeleton.node_vertices, frame, projections.keys)
    job.split(_find_all_tops, nodes, graph, projections)
    return projections


@kernel
def _read_drawing(
    positions: Floats, vertices: Indices, frame: Floats, keys: Indices, start: int, stop: int
) -> None:
    for node in range(start, stop):
        prefetch(positions, positions.shape[1] * vertices[min(node + FAR_AHEAD, stop - 1)])
        x = _key_of(positions[vertices[node], 0], frame[0, 0], frame[1, 0])
        _set_keys(keys, node, x, _key_of(positions[vertices[node], 1], frame[0, 1], frame[1, 1]))


@inline
def _key_of(coordinate: float, origin: float, scale: float) -> int:
    place = (coordinate - origin) * scale if scale else 0.0
    return int(min(max(place, -_FARTHEST), _FARTHEST) + _FARTHEST + 0.5) - int(_FARTHEST)


@inline
def _set_keys(keys: Indices, node: int, x: int, y: int) -> None:
    at = unsigned(node)
    keys[0, at], keys[1, at], keys[2, at], keys[3, at] = x + y, x - y, x, y


@kernel
def _find_all_tops(graph: Neighbours, projections: Projections, start: int, stop: int) -> None:
    for node in range(start, stop):
        find_tops(graph, projections, node)


@inline
def find_tops(graph: Neighbours, projections: Projections, node: int) -> None:
    keys, tops, at = projections.keys, projections.tops, unsigned(node)
    a, b, c, d = keys[0, at], keys[1, at], keys[2, at], keys[3, at]
    for slot in range(graph.first_out[at], graph.first_out[unsigned(node + 1)]):
        head = unsigned(graph.heads[unsigned(slot)])
        a, b = max(a, keys[0, head]), max(b, keys[1, head])
        c, d = max(c, keys[2, head]), max(d, keys[3, head])
    tops[0, at], tops[1, at], tops[2, at], tops[3, at] = a, b, c, d


@helper
def project_by_hops(
    graph: Neighbours, projections: Projections, nodes: Indices, queue: Indices
) -> int:
    """Find the keys by hops within a part, and return 0.

    If the part is not connected, it lists the components in `queue` instead, and returns the
    start of the one nearest the middle.
    """
    keys = projections.keys
    root = _outermost(keys[0], nodes)
    for search in range(DIRECTIONS):
        middle = _count_hops(graph, keys[search], nodes, root, queue)
        if middle:
            return middle
        root = _aside(keys, queue[: len(nodes)]) if search == 1 else widen(queue[len(nodes) - 1])
    for node in nodes:
        at = unsigned(node)
        x, y = widen(keys[0, at]) - keys[1, at], widen(keys[2, at]) - keys[3, at]
        keys[0, at], keys[1, at], keys[2, at], keys[3, at] = x, y, x + y, x - y
    return 0


@inline
def break_ties(projections: Projections, nodes: Indices, queue: Indices) -> None:
    """Make the order of the last search of `project_by_hops` a direction, which has no ties."""
    for place in range(len(nodes)):
        projections.keys[0, queue[place]] = place


@inline
def _outermost(keys: Indices, nodes: Indices) -> int:
    best = nodes[0]
    for node in nodes:
        best = node if keys[unsigned(node)] >= keys[unsigned(best)] else best
    return widen(best)


@inline
def _aside(keys: Indices, nodes: Indices) -> int:
    """A node that is far from the roots of the first two searches, and as far from both."""
    aside, best = widen(nodes[0]), 0
    for node in nodes:
        one, other = widen(keys[0, unsigned(node)]), widen(keys[1, unsigned(node)])
        hops = 2 * (one + other) - abs(one - other)
        if hops >= best:
            aside, best = widen(node), widen(hops)
    return aside


@inline
def _count_hops(graph: Neighbours, hops: Indices, nodes: Indices, root: int, queue: Indices) -> int:
    """Count hops; return 0, or where the middle component starts. `queue` has a spare place."""
    for node in nodes:
        hops[unsigned(node)] = _UNSEEN
    queue[0], hops[root] = root, 0
    size, unseen, middle = 1, 0, 0
    for done in range(len(nodes)):
        if done == size:
            while hops[nodes[unseen]] != _UNSEEN:
                unseen += 1
            queue[size], hops[nodes[unseen]], size = nodes[unseen], 0, size + 1
            middle = done if abs(2 * done - len(nodes)) < abs(2 * middle - len(nodes)) else middle
        node = unsigned(queue[unsigned(done)])
        prefetch(graph.first_out, queue[unsigned(min(done + 8, size - 1))])
        prefetch(graph.heads, graph.first_out[unsigned(queue[unsigned(min(done + 4, size - 1))])])
        further = hops[node] + 1
        for slot in range(graph.first_out[node], graph.first_out[unsigned(node + 1)]):
            head = unsigned(graph.heads[unsigned(slot)])
            known = hops[head]
            queue[unsigned(size)], hops[head] = head, min(known, further)
            size += known == _UNSEEN
    return middle
