"""A decomposition as a few arrays that do not depend on its layout, to save and to restore."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Job,
    Mask,
    ensure,
    inverse,
    kernel,
    prefetch,
    take,
)
from separators.skeleton import Skeleton
from separators.tree.cuts import MOST_DEPTH, Cuts
from separators.tree.fronts import Tree, build_layout
from separators.tree.piece_tree import PieceTree


class Portable(NamedTuple):
    vertex_order: Indices  # any permutation; one that keeps pieces together is quickest
    dart_arcs: Indices  # two for each edge, in the order of the leaves: an arc each way, or NONE
    parallel_arcs: Indices
    parallel_darts: Indices
    loops: Indices
    cut_depths: Bytes  # per edge, as in `Cuts`


def to_portable(decomposition: PieceTree) -> Portable:
    layout = decomposition.layout
    others = layout.parallel_arcs, layout.parallel_darts, layout.loops
    return Portable(layout.rank_vertices, layout.dart_arcs, *others, decomposition.cuts.depths)


def from_portable(parts: Portable, tails: Indices, heads: Indices, job: Job) -> PieceTree:
    """Check every number against the arcs, or raise `VerificationError`. It has no holes."""
    vertices, darts = len(parts.vertex_order), len(parts.dart_arcs)
    ensure(darts == 2 * len(parts.cut_depths), "the edges and their cuts differ in number")
    ensure(parts.cut_depths[:1] == 0, "there is a cut before the first edge")
    ensure(len(parts.parallel_arcs) == len(parts.parallel_darts), "a parallel arc has no dart")
    ensure((parts.parallel_darts >= 0) & (parts.parallel_darts < darts), "a dart is out of range")
    is_seen = np.zeros(vertices, np.bool_)
    ensure(_mark_once(parts.vertex_order, is_seen, False) == vertices, "a vertex is not in order")
    is_seen = np.zeros(len(tails), np.bool_)
    lists = (parts.dart_arcs, True), (parts.parallel_arcs, False), (parts.loops, False)
    counts = [job.call(_mark_once, arcs, is_seen, has_gaps) for arcs, has_gaps in lists]
    ensure(NONE not in counts and sum(counts) == len(tails), "an arc is not in exactly one piece")

    ends = np.empty(darts, np.int32)
    fits = job.split(_list_ends, range(darts // 2), tails, heads, parts.dart_arcs, ends)
    ensure(fits, "the two arcs of an edge do not fit together")
    ensure(tails[parts.loops] == heads[parts.loops], "a loop has two ends")
    first = parts.dart_arcs[parts.parallel_darts]
    for end in (tails, heads):
        ensure((first != NONE) & (end[first] == end[parts.parallel_arcs]), "an arc is not parallel")

    nodes = take(inverse(parts.vertex_order, job), ends, job)
    skeleton = Skeleton(parts.vertex_order, nodes, *parts[1:5])
    cuts = Cuts(np.arange(darts // 2, dtype=np.int32), parts.cut_depths)
    layout = build_layout(skeleton, cuts, job)
    height = _height(layout.tree, np.zeros(len(layout.tree.left), np.int32))
    ensure(height <= MOST_DEPTH, "the tree of pieces is too deep")
    return PieceTree(layout, cuts, None)


@kernel
def _mark_once(items: Indices, is_seen: Mask, has_gaps: bool) -> int:
    """Mark and count the items; return NONE if one is out of range or was seen before."""
    count = 0
    for item in items:
        if item != NONE or not has_gaps:
            if not 0 <= item < len(is_seen) or is_seen[item]:
                return NONE
            is_seen[item], count = True, count + 1
    return count


@kernel
def _list_ends(
    tails: Indices, heads: Indices, dart_arcs: Indices, ends: Indices, start: int, stop: int
) -> bool:
    fits = True
    for edge in range(start, stop):
        for coming in dart_arcs[2 * min(edge + 16, stop - 1) :][:2]:
            prefetch(tails, coming)
            prefetch(heads, coming)
        one, other = dart_arcs[2 * edge], dart_arcs[2 * edge + 1]
        if one == NONE and other == NONE:
            return False
        tail, head = (heads[other], tails[other]) if one == NONE else (tails[one], heads[one])
        fits &= tail != head and (other == NONE or (tails[other] == head and heads[other] == tail))
        ends[2 * edge], ends[2 * edge + 1] = tail, head
    return fits


@kernel
def _height(tree: Tree, heights: Indices) -> int:
    for piece in range(len(heights)):
        if tree.left[piece] != NONE:
            heights[piece] = 1 + max(heights[tree.left[piece]], heights[piece - 1])
    return heights[-1]
