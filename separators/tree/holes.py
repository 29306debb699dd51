"""The holes of pieces, by walking the faces that have a gap."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Records,
    helper,
    inline,
    inverse,
    kernel,
    require_memory,
    unsigned,
    widen,
)
from separators.tree.fronts import Layout, boundary_size, front_size, pivot_count, slot_of
from separators.tree.planar_cuts import MOST_HOLES

_ROUND = 2**32 - 1  # as a mask, it puts negative differences last
_GAP = np.dtype(
    [
        ("dart", np.int32),  # the piece's first dart after the gap; NONE once it is walked
        ("turn", np.int32),  # that dart's count around its vertex
        ("next", np.int32),  # another gap of that vertex, or NONE
    ]
)


class DartOrder(NamedTuple):
    """The embedding, on darts that are numbered by position."""

    rotation: Indices
    previous: Indices  # its inverse
    turns: Indices  # per dart: its count around its vertex


class Holes(NamedTuple):
    """The boundaries of some pieces, hole by hole. A vertex is listed only at its first corner.

    A *place* is a vertex's index in its piece's boundary: its slot, less the pivots. Only cycle
    separators keep holes few. In another tree, a piece's last end may fall short of its boundary.
    """

    first: Longs  # per listed piece, and one more: where its places start
    places: Indices
    ends: Indices  # per listed piece, a row: where each hole ends; unused ones are empty


class _Walk(NamedTuple):
    gaps: Records
    latest_gaps: Indices  # per place: the head of its list of gaps
    corners: Indices  # the place of each gap, hole by hole
    ends: Indices  # per hole: where its corners end


def order_darts(rotation: Indices, edges: Indices, job: Job) -> DartOrder:
    """Renumber `rotation` for the skeleton's `edges` in this order."""
    require_memory(14 * len(rotation), "the holes of the pieces")
    order = DartOrder(*(np.empty_like(rotation) for _ in DartOrder._fields))
    job.split(_renumber, range(len(rotation)), rotation, edges, inverse(edges, job), order)
    job.call(_count_turns, order)
    return order


def trace_holes(layout: Layout, order: DartOrder, piece: int) -> list[Indices]:
    """For each hole of `piece`, the place of the vertex at each of its gaps."""
    walk = _new_walk(layout, np.array([piece]))
    count = _walk_holes(layout, order, piece, walk)
    return np.split(walk.corners, walk.ends[:count])[:-1]


def list_holes(layout: Layout, order: DartOrder, pieces: Longs, job: Job) -> Holes:
    """List the holes of `pieces`, in time linear in their edges."""
    first = np.concatenate([[0], np.cumsum(boundary_size(layout.fronts, pieces))])
    ends = np.empty((len(pieces), MOST_HOLES), np.int32)
    holes = Holes(first, np.empty(first[-1], np.int32), ends)

    def list_part(start: int, stop: int) -> None:
        walk = _new_walk(layout, pieces[start:stop])
        _list_holes(layout, order, pieces, walk, holes, start, stop)

    job.split(list_part, range(len(pieces)))
    return holes


def _new_walk(layout: Layout, pieces: Longs) -> _Walk:
    darts = 2 * int((layout.tree.end_edge[pieces] - layout.tree.first_edge[pieces]).max())
    sizes = int(np.max(front_size(layout.fronts, pieces))), darts, MOST_HOLES
    return _Walk(np.empty(darts, _GAP), *(np.empty(size, np.int32) for size in sizes))


@kernel
def _renumber(
    rotation: Indices, edges: Indices, positions: Indices, order: DartOrder, start: int, stop: int
) -> None:
    for dart in range(start, stop):
        old = rotation[unsigned(2 * edges[unsigned(dart >> 1)] + (dart & 1))]
        following = 2 * positions[unsigned(old >> 1)] + (old & 1)
        order.rotation[unsigned(dart)], order.turns[unsigned(dart)] = following, NONE
        order.previous[unsigned(following)] = dart


@kernel
def _count_turns(order: DartOrder) -> None:
    for first in range(len(order.rotation)):
        dart, turn = unsigned(first), 0
        while order.turns[dart] == NONE:
            order.turns[dart] = turn
            dart, turn = unsigned(order.rotation[dart]), turn + 1


@kernel
def _list_holes(
    layout: Layout,
    order: DartOrder,
    pieces: Longs,
    walk: _Walk,
    holes: Holes,
    start: int,
    stop: int,
) -> None:
    for index in range(start, stop):
        count = _walk_holes(layout, order, pieces[index], walk)
        size = corner = 0
        for hole in range(MOST_HOLES):
            while hole < count and corner < walk.ends[hole]:
                place = walk.corners[corner]
                if walk.latest_gaps[place] != NONE:
                    walk.latest_gaps[place], holes.places[holes.first[index] + size] = NONE, place
                    size += 1
                corner += 1
            holes.ends[index, hole] = size


@kernel
def _walk_holes(layout: Layout, order: DartOrder, piece: int, walk: _Walk) -> int:
    """Fill the corners and the ends of `walk`; returns the number of holes."""
    first, end = 2 * layout.tree.first_edge[piece], 2 * layout.tree.end_edge[piece]
    holes = corners = 0
    for start in range(_find_gaps(layout, order, piece, walk)):
        gap = start
        if walk.gaps[gap].dart == NONE or holes == MOST_HOLES:
            continue
        while walk.gaps[gap].dart != NONE:
            back, walk.gaps[gap].dart = walk.gaps[gap].dart ^ 1, NONE
            while first <= order.rotation[back] < end:
                back = order.rotation[back] ^ 1
            walk.corners[corners] = _place_of(layout, piece, back)
            gap = _gap_after(walk, walk.corners[corners], order.turns[back])
            corners += 1
        walk.ends[holes] = corners
        holes += 1
    return holes


@helper
def _find_gaps(layout: Layout, order: DartOrder, piece: int, walk: _Walk) -> int:
    first, end = 2 * layout.tree.first_edge[piece], 2 * layout.tree.end_edge[piece]
    for place in range(boundary_size(layout.fronts, piece)):
        walk.latest_gaps[place] = NONE
    count = 0
    for dart in range(first, end):
        if not first <= order.previous[unsigned(dart)] < end:
            gap, place = walk.gaps[count], _place_of(layout, piece, dart)
            gap.dart, gap.turn, gap.next = dart, order.turns[dart], walk.latest_gaps[place]
            walk.latest_gaps[place] = count
            count += 1
    return count


@inline
def _place_of(layout: Layout, piece: int, dart: int) -> int:
    slot = slot_of(layout.fronts, piece, widen(layout.dart_ranks[dart]))
    return slot - pivot_count(layout.fronts, piece)


@inline
def _gap_after(walk: _Walk, place: int, turn: int) -> int:
    """The gap that follows a dart around its vertex, which has at most one for each cut above."""
    best = gap = widen(walk.latest_gaps[place])
    while gap != NONE:
        ahead, least = walk.gaps[gap].turn - turn - 1, walk.gaps[best].turn - turn - 1
        if ahead & _ROUND < least & _ROUND:
            best = gap
        gap = widen(walk.gaps[gap].next)
    return best
