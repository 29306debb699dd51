"""Short balanced simple cycles in the radial graph of a connected plane graph.

The radial graph has a node for each vertex and each face, and a link for each corner; corner c
lies between dart c and dart `rotation[c]`. Its faces are the edges of the plane graph, so a simple
cycle splits the edges into two connected sides, which share only the cycle's vertices.

Given a spanning tree, the other corners join the edges into a co-tree of degree at most four.
Removing one of them leaves the two sides of its fundamental cycle, and some corner leaves a quarter
of any weight on each side. The breadth-first tree usually has a short such cycle. Where it does
not, we use the banded tree, in which every fundamental cycle is short.

Index arrays are unsigned here, which spares Numba's test for a negative index on every step of
a pointer chase.

The cycle alternates between vertices and faces, so the graph needs no artificial edges to
triangulate it.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Records,
    Unsigned,
    helper,
    inline,
    kernel,
    unsigned,
    widen,
)
from separators.planar.orbits import FACE

_COTREE_NODE = np.dtype(
    [
        ("degree", np.int32),  # corners that still join it to the co-tree
        ("corners", np.uint32),  # their exclusive or: the corner to its parent, once it is a leaf
        ("weight", np.int32),  # of its subtree
        ("top", np.int32),  # the least depth of a radial node in its subtree
    ]
)
_UNSEEN = -1
_IN_BAND = -1


class Workspace(NamedTuple):
    """Workspace for a graph of m edges. An end is `2 * corner + kind`: a corner's two nodes."""

    depths: Indices  # 4m, per end: the depth of that node in the spanning tree
    queue: Unsigned  # 4m: ends to visit; then the edges in leaf-to-root order
    levels: Indices  # 2m, per corner: the breadth-first depth of its nearer node
    widths: Indices  # 3m, per level: its corners, or _IN_BAND
    cotree: Records  # m, per edge
    weights: Bytes  # m, per edge: what the cycle balances, at most 2; set by the caller
    sides: Bytes  # m, per edge: 1 inside the cycle that was found, 0 outside


class Cycle(NamedTuple):
    """A fundamental cycle. Its inside is the co-tree's subtree under `edge`."""

    edge: int
    length: int  # in corners, twice the number of its vertices
    score: float  # length over the product of the two sides' weights


def new_workspace(edge_count: int) -> Workspace:
    """Uninitialised workspace for graphs of up to `edge_count` edges."""
    return Workspace(
        np.empty(4 * edge_count, np.int32),
        np.empty(4 * edge_count, np.uint32),
        np.empty(2 * edge_count, np.int32),
        np.empty(3 * edge_count, np.int32),
        np.empty(edge_count, _COTREE_NODE),
        np.empty(edge_count, np.uint8),
        np.empty(edge_count, np.uint8),
    )


def workspace_from(space: Workspace, edge: int) -> Workspace:
    """The part of `space` that belongs to the edges from `edge` on."""
    edge_count = len(space.sides)
    return Workspace._make(array[len(array) // edge_count * edge :] for array in space)


@kernel
def find_cycle(rotation: Unsigned, root_corner: int, total: int, space: Workspace) -> None:
    """Fill `space.sides` for a cycle that balances `space.weights`.

    The weights sum to `total`, at least 3. Each side gets at least (total - 2) / 4, and the cycle
    has at most 4 √m + 4 vertices. The search starts in the face of `root_corner`.
    """
    edge_count = len(rotation) // 2
    root_edge = root_corner >> 1
    height = _grow_tree(rotation, root_corner, space, False)
    cycle = _best_cycle(rotation, root_edge, total, space)
    _mark_sides(rotation, root_edge, cycle.edge, space)
    # An average level is itself a separator, of 2m / height corners. Unless our cycle is longer
    # than that, it has at most 2 √m corners or so, since it is no longer than twice the height.
    if cycle.length > 4 and cycle.length * height > 2 * edge_count:
        _choose_bands(len(rotation), height, space)
        _grow_tree(rotation, root_corner, space, True)
        other = _best_cycle(rotation, root_edge, total, space)
        if other.score < cycle.score or cycle.length > 8 * np.sqrt(edge_count):
            _mark_sides(rotation, root_edge, other.edge, space)


@inline
def _grow_tree(rotation: Unsigned, root_corner: int, space: Workspace, has_bands: bool) -> int:
    """Grow a spanning tree breadth-first, set up its co-tree, and return its height.

    With bands, the corners of a band go first, so each connected part of a band hangs on the tree
    by one corner. Corners wait in `queue` from the left, and those of bands from the right.
    """
    depths, queue, cotree = space.depths, space.queue, space.cotree
    for end in range(2 * len(rotation)):
        depths[end] = _UNSEEN
    for edge in range(len(rotation) // 2):
        cotree[edge].degree = 0
        cotree[edge].corners = 0
    head = tail = depth = 0
    band_head = band_tail = len(rotation) + 1
    end = 2 * root_corner + FACE
    while True:
        kind, first = end & 1, unsigned(end >> 1)
        corner = first
        while True:
            here = unsigned(2 * corner + kind)
            there = unsigned(here ^ 1)
            depths[here] = depth
            is_open = depths[there] == _UNSEEN
            if has_bands and space.widths[space.levels[corner]] == _IN_BAND:
                queue[unsigned(band_tail)] = there
                band_tail -= is_open
            else:
                queue[unsigned(tail)] = there
                tail += is_open
            corner = unsigned(rotation[corner] ^ kind)
            if corner == first:
                break
        while True:
            if has_bands and band_head > band_tail:
                end = queue[unsigned(band_head)]
                band_head -= 1
            elif head < tail:
                end = queue[unsigned(head)]
                head += 1
            else:
                return depth
            if depths[unsigned(end)] == _UNSEEN:
                break
            _join_cotree(rotation, unsigned(end >> 1), cotree)
        depth = depths[unsigned(end ^ 1)] + 1


@inline
def _join_cotree(rotation: Unsigned, corner: int, cotree: Records) -> None:
    one, other = cotree[unsigned(corner >> 1)], cotree[unsigned(rotation[corner] >> 1)]
    one.degree += 1
    one.corners ^= corner
    other.degree += 1
    other.corners ^= corner


@inline
def _across(rotation: Unsigned, corner: int, edge: int) -> int:
    """The edge that `corner` joins to `edge`."""
    return unsigned((corner ^ rotation[corner]) >> 1 ^ edge)


@helper
def _best_cycle(rotation: Unsigned, root_edge: int, total: int, space: Workspace) -> Cycle:
    """Peel the co-tree from its leaves, and return the balanced cycle of least score.

    The root of the spanning tree lies outside each subtree's cycle or on it, so the cycle's
    highest node is the highest that the subtree touches.
    """
    depths, order, cotree = space.depths, space.queue, space.cotree
    edge_count = len(rotation) // 2
    cotree[root_edge].degree += 1
    tail = 0
    for index in range(edge_count):
        node = cotree[index]
        node.weight = space.weights[index]
        at = 4 * index
        node.top = min(min(depths[at], depths[at + 1]), min(depths[at + 2], depths[at + 3]))
        order[unsigned(tail)] = index
        tail += node.degree == 1
    least = (total + 1) // 4
    best = Cycle(NONE, 0, np.inf)
    for index in range(edge_count - 1):
        edge = order[index]
        node = cotree[edge]
        parent_edge = _across(rotation, node.corners, edge)
        parent = cotree[parent_edge]
        parent.degree -= 1
        parent.corners ^= node.corners
        parent.weight += node.weight
        parent.top = min(parent.top, node.top)
        order[unsigned(tail)] = parent_edge
        tail += parent.degree == 1
        if least <= node.weight <= total - least:
            length = depths[2 * node.corners] + depths[2 * node.corners + 1] + 1 - 2 * node.top
            score = length / (node.weight * (total - node.weight))
            if score < best.score:
                best = Cycle(widen(edge), length, score)
    return best


@helper
def _mark_sides(rotation: Unsigned, root_edge: int, inner_edge: int, space: Workspace) -> None:
    sides = space.sides
    sides[root_edge] = 0
    for index in range(len(rotation) // 2 - 2, -1, -1):
        edge = space.queue[unsigned(index)]
        parent_edge = _across(rotation, space.cotree[edge].corners, edge)
        sides[edge] = sides[parent_edge] | (edge == inner_edge)


@helper
def _choose_bands(corner_count: int, height: int, space: Workspace) -> None:
    """Make a band of each breadth-first level that is no wider than its distance from the last.

    Levels skipped in a row have more than 1, 2, 3, ... corners, so bands are at most 2 √m apart,
    and no wider. Each part of the graph below a band meets it in one connected set, so both ends
    of any corner rise at most that far, and meet within one band: no fundamental cycle has more
    than 8 √m + 8 corners.
    """
    depths, widths = space.depths, space.widths
    for level in range(height):
        widths[level] = 0
    for corner in range(corner_count):
        space.levels[corner] = min(depths[2 * corner], depths[2 * corner + 1])
        widths[space.levels[corner]] += 1
    last_band = 0
    for level in range(2, height):
        if max(widths[level], 2) <= level - last_band:
            widths[level] = _IN_BAND
            last_band = level
