"""From cuts to a tree of pieces, an order of the vertices, and each piece's front.

A vertex is a pivot of the smallest piece that holds all its edges, and it is on the boundary of
the pieces below that touch it. Ranks number the vertices piece by piece, children first. A piece's
front is its pivots and then its boundary, which is also the order of their ranks.
"""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np

from _planarsp.runtime import (
    NONE,
    Array,
    Bytes,
    Indices,
    Job,
    Longs,
    Mask,
    bucket_slots,
    helper,
    inline,
    inverse,
    kernel,
    require_memory,
    take,
    unsigned,
    unsigned_long,
    widen,
)
from separators.skeleton import Skeleton
from separators.tree.cuts import Cuts

IN_LEFT, IN_RIGHT = 1, 2

Pieces = int | Longs
"""One piece, or outside kernels an array of them."""

_SLOTS_PER_EDGE = 6  # a first guess, which suffices for planar graphs


class Tree(NamedTuple):
    """Pieces in postorder: the root is last, and a piece's right child comes just before it."""

    left: Indices  # per piece: its left child, or NONE for a leaf
    parent: Indices  # per piece: NONE for the root
    first_edge: Indices  # per piece: where its range of edges starts
    end_edge: Indices  # per piece: where that range stops


class Fronts(NamedTuple):
    """A slot is a place in a front, counted from the start of that front."""

    first_pivot: Indices  # per piece, and two more: its first rank; isolated vertices come last
    first_slot: Longs  # per piece, and one more: where its front starts in the next two arrays
    ranks: Indices  # per slot: the rank of its vertex
    children: Bytes  # per slot: IN_LEFT and IN_RIGHT, for the children that have its vertex
    dart_slots: Indices  # per dart: the slot of its tail in its leaf


class Layout(NamedTuple):
    """A decomposition as flat arrays. Edges, and so darts, are numbered by position."""

    tree: Tree
    fronts: Fronts
    rank_vertices: Indices  # per rank: the caller's vertex
    vertex_ranks: Indices
    dart_ranks: Indices  # per dart: the rank of its tail
    dart_arcs: Indices  # per dart: the first arc along it, or NONE
    parallel_arcs: Indices  # the other arcs, loops aside
    parallel_darts: Indices  # per parallel arc: its dart
    loops: Indices

    def turned(self) -> Layout:
        """Return the layout of the graph with every arc reversed."""
        return self._replace(
            dart_arcs=of_twins(self.dart_arcs), parallel_darts=self.parallel_darts ^ 1
        )


@inline
def front_size(fronts: Fronts, piece: Pieces) -> Any:
    return fronts.first_slot[piece + 1] - fronts.first_slot[piece]


@inline
def pivot_count(fronts: Fronts, piece: Pieces) -> Any:
    return fronts.first_pivot[piece + 1] - fronts.first_pivot[piece]


@inline
def boundary_size(fronts: Fronts, piece: Pieces) -> Any:
    return front_size(fronts, piece) - pivot_count(fronts, piece)


@inline
def first_below(tree: Tree, piece: int) -> int:
    """The first piece of a subtree, which is the range from there to its root."""
    while tree.left[piece] != NONE:
        piece = widen(tree.left[piece])
    return piece


@helper
def slot_of(fronts: Fronts, piece: int, rank: int) -> int:
    """The slot of `rank` in the front of `piece`, or NONE."""
    first, end = fronts.first_slot[piece], fronts.first_slot[piece + 1]
    low, high = first, end
    while low < high:
        probe = (low + high) >> 1
        low, high = (probe + 1, high) if fronts.ranks[probe] < rank else (low, probe)
    return low - first if low < end and fronts.ranks[low] == rank else NONE


@helper
def owner_of(fronts: Fronts, rank: int) -> int:
    """The piece in which `rank` is a pivot; the piece count for an isolated vertex."""
    low, high = 0, len(fronts.first_pivot) - 1
    while high - low > 1:
        probe = (low + high) >> 1
        low, high = (probe, high) if fronts.first_pivot[probe] <= rank else (low, probe)
    return low


def pieces_above(tree: Tree, fronts: Fronts, ranks: Indices | None) -> Longs:
    """Return the pieces on the root paths of some ranks, or of all, in postorder."""
    is_needed = np.full(len(tree.left), ranks is None)
    if ranks is not None:
        _mark_paths(tree, fronts, ranks, is_needed)
    return np.flatnonzero(is_needed)


@kernel
def _mark_paths(tree: Tree, fronts: Fronts, ranks: Indices, is_needed: Mask) -> None:
    for rank in ranks:
        piece = owner_of(fronts, widen(rank))
        while NONE < piece < len(is_needed) and not is_needed[piece]:
            is_needed[piece], piece = True, widen(tree.parent[piece])


def of_twins(per_dart: Array) -> Array:
    """For each dart, the entry of its twin."""
    return cast(Array, per_dart.reshape(-1, 2)[:, ::-1].flatten())


def darts_of_arcs(edges: Skeleton | Layout, arc_count: int) -> Indices:
    """The dart along which each arc runs, or NONE for a loop."""
    darts = np.full(arc_count + 1, NONE, np.int32)  # The last takes the darts without an arc.
    darts[edges.dart_arcs] = np.arange(len(edges.dart_arcs), dtype=np.int32)
    darts[edges.parallel_arcs] = edges.parallel_darts
    return darts[:-1]


def build_layout(skeleton: Skeleton, cuts: Cuts, job: Job) -> Layout:
    """Lay out the decomposition, in time linear in the sizes of the fronts."""
    piece_count = 2 * int(np.count_nonzero(cuts.depths)) + 1
    tree = Tree(*(np.full(piece_count, NONE, np.int32) for _ in Tree._fields))
    job.call(_link_pieces, cuts.depths, tree, np.empty(piece_count, np.int32))

    dart_nodes, dart_arcs = job.map(
        lambda per_dart: per_dart.view(np.int64)[cuts.edges].view(np.int32),
        [skeleton.dart_tails, skeleton.dart_arcs],
    )
    owners = np.full(skeleton.node_count, piece_count, np.int32)
    job.call(_find_owners, tree, dart_nodes, owners)
    if cuts.order is None:
        first_pivot, node_ranks = bucket_slots(owners, piece_count + 1, job)
    else:
        first_pivot, slots = bucket_slots(take(owners, cuts.order, job), piece_count + 1, job)
        node_ranks = take(slots, inverse(cuts.order, job), job)
    dart_ranks = take(node_ranks, dart_nodes, job)
    rank_vertices = take(skeleton.node_vertices, inverse(node_ranks, job), job)

    parallel_darts = skeleton.parallel_darts
    if len(parallel_darts):
        parallel_darts = 2 * inverse(cuts.edges, job)[parallel_darts >> 1] + (parallel_darts & 1)
    return Layout(
        tree,
        _build_fronts(tree, first_pivot, dart_ranks, job),
        rank_vertices,
        inverse(rank_vertices, job),
        dart_ranks,
        dart_arcs,
        skeleton.parallel_arcs,
        parallel_darts,
        skeleton.loops,
    )


def _build_fronts(tree: Tree, first_pivot: Indices, dart_ranks: Indices, job: Job) -> Fronts:
    piece_count, darts = len(tree.left), len(dart_ranks)
    first_slot = np.zeros(piece_count + 1, np.int64)
    empty = np.empty(0, np.int32), np.empty(0, np.uint8)
    fronts = Fronts(first_pivot, first_slot, *empty, np.empty(darts, np.int32))
    rank_slots = np.full(first_pivot[-1], NONE, np.int32)
    done, capacity = 0, _SLOTS_PER_EDGE * darts // 2
    while done < piece_count:
        require_memory(5 * capacity, "the boundaries of the pieces")
        ranks, children = np.empty(capacity, np.int32), np.empty(capacity, np.uint8)
        ranks[: len(fronts.ranks)], children[: len(fronts.ranks)] = fronts.ranks, fronts.children
        fronts = fronts._replace(ranks=ranks, children=children)
        done = job.call(_fill_fronts, tree, fronts, dart_ranks, rank_slots, done)
        capacity *= 2
    used = first_slot[-1]
    return fronts._replace(ranks=fronts.ranks[:used], children=fronts.children[:used])


@kernel
def _link_pieces(cut_depths: Bytes, tree: Tree, waiting: Indices) -> None:
    """Build the tree of the cuts. `waiting` stacks the left children that lack a sibling."""
    edge_count = len(cut_depths)
    piece = size = start = 0
    for stop in range(min(1, edge_count), edge_count + 1):
        depth = cut_depths[stop] if stop < edge_count else 0
        if depth == 0 and stop < edge_count:
            continue
        tree.first_edge[piece], tree.end_edge[piece] = start, stop
        while size > 0 and cut_depths[tree.end_edge[waiting[size - 1]]] > depth:
            size, piece = size - 1, piece + 1
            left = tree.left[piece] = waiting[size]
            tree.parent[left] = tree.parent[piece - 1] = piece
            tree.first_edge[piece], tree.end_edge[piece] = tree.first_edge[left], stop
        waiting[size] = piece
        piece, size, start = piece + 1, size + 1, stop


@kernel
def _find_owners(tree: Tree, dart_nodes: Indices, owners: Indices) -> None:
    """Lift each node's owner, from the leaf of its first edge, until it holds every edge."""
    for leaf in range(len(tree.left)):
        if tree.left[leaf] == NONE:
            for dart in range(2 * tree.first_edge[leaf], 2 * tree.end_edge[leaf]):
                owner = unsigned(owners[unsigned(dart_nodes[dart])])
                owner = unsigned(leaf) if owner == len(tree.left) else owner
                while owner < leaf:
                    owner = unsigned(tree.parent[owner])
                owners[unsigned(dart_nodes[dart])] = owner


@kernel
def _fill_fronts(
    tree: Tree, fronts: Fronts, dart_ranks: Indices, rank_slots: Indices, first_piece: int
) -> int:
    """Fill fronts from `first_piece` on, and return the first piece that does not fit."""
    for piece in range(first_piece, len(tree.left)):
        start, left = fronts.first_slot[piece], tree.left[piece]
        if left == NONE:
            darts = 2 * tree.first_edge[piece], 2 * tree.end_edge[piece]
            if start + darts[1] - darts[0] > len(fronts.ranks):
                return piece
            end = _fill_leaf(fronts, piece, darts, dart_ranks, rank_slots)
        else:
            if start + front_size(fronts, left) + front_size(fronts, piece - 1) > len(fronts.ranks):
                return piece
            end = _merge_boundaries(fronts, piece, left)
        fronts.first_slot[piece + 1] = end
    return len(tree.left)


@inline
def _fill_leaf(
    fronts: Fronts, leaf: int, darts: tuple[int, int], dart_ranks: Indices, rank_slots: Indices
) -> int:
    """List the pivots, and sort the boundary in by insertion: a leaf is small, or dense."""
    ranks, start = fronts.ranks, fronts.first_slot[leaf]
    end = start
    for rank in range(fronts.first_pivot[leaf], fronts.first_pivot[leaf + 1]):
        ranks[end], rank_slots[rank] = rank, 0
        end += 1
    for dart in range(*darts):
        rank = dart_ranks[dart]
        if rank_slots[rank] == NONE:
            rank_slots[rank], place = 0, end
            while place > start and ranks[place - 1] > rank:
                ranks[place] = ranks[place - 1]
                place -= 1
            ranks[place] = rank
            end += 1
    for place in range(start, end):
        rank_slots[ranks[place]], fronts.children[place] = place - start, 0
    for dart in range(*darts):
        fronts.dart_slots[dart] = rank_slots[dart_ranks[dart]]
    for place in range(start, end):
        rank_slots[ranks[place]] = NONE
    return end


@inline
def _merge_boundaries(fronts: Fronts, piece: int, left: int) -> int:
    ranks, end = fronts.ranks, fronts.first_slot[piece]
    one, one_end = fronts.first_slot[left] + pivot_count(fronts, left), fronts.first_slot[left + 1]
    other, other_end = fronts.first_slot[piece - 1] + pivot_count(fronts, piece - 1), end
    while one < one_end or other < other_end:
        first = ranks[unsigned_long(one)] if one < one_end else 1 << 31
        second = ranks[unsigned_long(other)] if other < other_end else 1 << 31
        in_left, in_right = first <= second, second <= first
        ranks[unsigned_long(end)] = min(first, second)
        fronts.children[unsigned_long(end)] = IN_LEFT * in_left + IN_RIGHT * in_right
        one, other, end = one + in_left, other + in_right, end + 1
    return end
