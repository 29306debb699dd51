"""Cutting a plane graph: first between components, then along simple cycles.

A gap is a corner of a piece where edges of other pieces are missing. Its vertex is on the
boundary, and its face is a hole. A cut balances holes when a piece has too many, gaps when its
boundary is long, and otherwise edges; that keeps all three bounds of the decomposition.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Job,
    Records,
    Unsigned,
    bucket_slots,
    helper,
    inline,
    inverse,
    kernel,
    unsigned,
    widen,
)
from separators.planar import Workspace, find_cycle, new_workspace, workspace_from
from separators.skeleton import Skeleton, label_components
from separators.tree.cuts import (
    LEAF_EDGES,
    LEAF_VERTICES,
    Cuts,
    cut_to_leaves,
    record_cut,
)

MOST_HOLES = 7
"""A cut adds at most one hole, and a balanced cut of seven leaves two or more on the other side."""

_EDGES, _GAPS = range(2)
_LONG_BOUNDARY = 6.0  # gaps for each √edges; a square of a grid has 2.8


class _Plane(NamedTuple):
    """The pieces that are not cut yet, each in the range of its edges' positions."""

    rotation: Unsigned  # per dart: the next around its vertex, counted from the piece's first dart
    is_gap: Bytes  # per corner
    component_starts: Indices


class _Survey(NamedTuple):
    gaps: int
    holes: int
    root_corner: int  # in the longest hole


def cut_plane(skeleton: Skeleton, rotation: Indices, job: Job) -> Cuts:
    """Decompose the plane graph with this rotation, in O(m log m) time."""
    edge_count, (components, labels) = skeleton.edge_count, label_components(skeleton, job)
    cuts = Cuts(np.arange(edge_count, dtype=np.int32), np.zeros(edge_count, np.uint8), "cycles")
    space = new_workspace(edge_count)
    starts, local = np.array([0, edge_count], np.int32), rotation.astype(np.uint32)
    if components > 1:
        starts, slots = bucket_slots(labels, components, job)
        cuts.edges[:] = inverse(slots, job)
        following = rotation.reshape(-1, 2)[cuts.edges].ravel()
        local[:] = 2 * (slots - starts[labels])[following >> 1] + (following & 1)
    plane = _Plane(local, np.zeros(len(local), np.uint8), starts)

    def cutter(stack: Records, most_pieces: int) -> int:
        own = workspace_from(space, int(stack["start"][0]))
        return _cut_pieces(plane, cuts.edges, cuts.depths, own, stack, most_pieces)

    cut_to_leaves(cutter, edge_count, job)
    return cuts


@kernel
def _cut_pieces(
    plane: _Plane, edges: Indices, depths: Bytes, space: Workspace, stack: Records, most_pieces: int
) -> int:
    size = 1
    while size > 0 and most_pieces > 0:
        size, most_pieces = size - 1, most_pieces - 1
        start, stop, goal = stack[size].start, stack[size].stop, widen(stack[size].goal)
        if stop - start <= LEAF_EDGES:
            continue
        middle = _middle_component(plane.component_starts, start, stop)
        if middle == NONE:
            rotation = plane.rotation[2 * start : 2 * stop]
            is_gap = plane.is_gap[2 * start : 2 * stop]
            if _has_few_vertices(rotation, space.levels):
                continue
            survey = _survey_holes(rotation, is_gap, space)
            goal, total = _choose_weights(is_gap, survey, goal, space.weights)
            find_cycle(rotation, survey.root_corner, total, space)
            middle = start + _gather_sides(rotation, is_gap, edges[start:stop], space)
        size = record_cut(depths, stack, size, middle, goal)
    return size


@helper
def _middle_component(starts: Indices, start: int, stop: int) -> int:
    """The start of a component that lies nearest the middle of a range, or NONE if none does."""
    middle = (start + stop) // 2
    low, high = 0, len(starts) - 1
    while high - low > 1:
        probe = (low + high) // 2
        low, high = (probe, high) if starts[probe] <= middle else (low, probe)
    before, after = widen(starts[low]), widen(starts[high])
    if before > start and (after >= stop or middle - before <= after - middle):
        return before
    return after if after < stop else NONE


@inline
def _walk(rotation: Unsigned, first: int, kind: int, is_seen: Indices) -> int:
    """Mark the corners of the vertex or the face at corner `first`, and count them."""
    length, corner = 0, unsigned(first)
    while not is_seen[corner]:
        is_seen[corner] = True
        length += 1
        corner = unsigned(rotation[corner] ^ kind)
    return length


@helper
def _has_few_vertices(rotation: Unsigned, is_seen: Indices) -> bool:
    if len(rotation) // 2 > 3 * LEAF_VERTICES - 6:
        return False
    for corner in range(len(rotation)):
        is_seen[corner] = False
    vertices = 0
    for corner in range(len(rotation)):
        vertices += _walk(rotation, corner, 0, is_seen) > 0
    return vertices <= LEAF_VERTICES


@helper
def _survey_holes(rotation: Unsigned, is_gap: Bytes, space: Workspace) -> _Survey:
    """Count gaps and holes, and put a weight of one on an edge of each hole.

    A whole component has no hole, and its longest face serves as the root.
    """
    is_seen, gaps = space.levels, 0
    for corner in range(len(rotation)):
        is_seen[corner] = False
        gaps += is_gap[corner]
    for edge in range(len(rotation) // 2):
        space.weights[edge] = 0
    holes = longest = root_corner = 0
    for corner in range(len(rotation)):
        if (is_gap[corner] or gaps == 0) and not is_seen[corner]:
            length = _walk(rotation, corner, 1, is_seen)
            holes += is_gap[corner]
            space.weights[corner >> 1] += is_gap[corner]
            if length > longest:
                longest, root_corner = length, corner
    return _Survey(gaps, holes, root_corner)


@helper
def _choose_weights(
    is_gap: Bytes, survey: _Survey, last_goal: int, weights: Bytes
) -> tuple[int, int]:
    """Weigh the edges for the next cut; returns its goal and the total weight.

    Neither holes nor gaps are balanced twice before edges are, so the depth stays logarithmic.
    """
    edge_count = len(is_gap) // 2
    if survey.holes >= MOST_HOLES:
        return last_goal, survey.holes
    if last_goal != _GAPS and survey.gaps > _LONG_BOUNDARY * np.sqrt(edge_count):
        for edge in range(edge_count):
            weights[edge] = is_gap[2 * edge] + is_gap[2 * edge + 1]
        return _GAPS, survey.gaps
    for edge in range(edge_count):
        weights[edge] = 1
    return _EDGES, edge_count


@helper
def _gather_sides(rotation: Unsigned, is_gap: Bytes, edges: Indices, space: Workspace) -> int:
    """Move the outside edges before the inside ones, as two pieces; returns the first's size."""
    sides, new_darts = space.sides, space.levels
    new_rotation, new_edges = space.queue, space.widths
    inside = 0
    for edge in range(len(edges)):
        inside += sides[edge]
    outside, inside = len(edges) - inside, 0
    for edge in range(len(edges)):
        number = inside if sides[edge] else edge - inside
        inside += sides[edge]
        new_darts[edge] = 2 * number
        new_edges[unsigned(number + outside * sides[edge])] = edges[edge]
    for dart in range(len(rotation)):
        side, following, gap = sides[dart >> 1], rotation[dart], is_gap[dart]
        while sides[unsigned(following >> 1)] != side:
            following, gap = rotation[following], widen(1)
        place = unsigned(new_darts[dart >> 1] + (dart & 1) + 2 * outside * side)
        # The gap rides in the lowest bit, which saves a second scattered write.
        new_rotation[place] = 2 * (new_darts[unsigned(following >> 1)] + (following & 1)) + gap
    for dart in range(len(rotation)):
        rotation[dart] = new_rotation[dart] >> 1
    for dart in range(len(rotation)):
        is_gap[dart] = new_rotation[dart] & 1
    for edge in range(len(edges)):
        edges[edge] = new_edges[edge]
    return outside
