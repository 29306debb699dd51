"""How many (min,+) steps elimination takes on a tree of pieces."""

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, helper, kernel, trailing_zeros, widen
from separators.tree.cuts import LEAF_VERTICES
from separators.tree.fronts import (
    IN_LEFT,
    IN_RIGHT,
    Fronts,
    Layout,
    Tree,
    boundary_size,
    front_size,
    pivot_count,
)

MOST_SPARSE = 1.6
"""Edges for each vertex of a sparse graph. Roads have 1.2 to 1.6, and a grid has 2."""


def sparse_front(layout: Layout) -> int:
    """The largest front in which elimination skips missing entries. Elsewhere tiles are faster."""
    is_sparse = len(layout.dart_ranks) <= 2 * MOST_SPARSE * layout.fronts.first_pivot[-2]
    return LEAF_VERTICES if is_sparse else 0


def count_steps(layout: Layout, job: Job) -> int:
    """A pivot takes a step for each pair of later slots, or in a sparse front of neighbours."""
    (tree, fronts), limit = layout[:2], sparse_front(layout)
    pieces = np.arange(len(tree.left))
    sizes = np.array([front_size(fronts, pieces), boundary_size(fronts, pieces)], np.float64)
    squares_below = (sizes - 1) * sizes * (2 * sizes - 1) / 6
    steps = round((squares_below[0] - squares_below[1])[sizes[0] > limit].sum())
    if limit:
        neighbours, slots = np.zeros(len(fronts.ranks), np.int32), np.empty(limit, np.int32)
        steps += job.call(_count_sparse, tree, fronts, neighbours, slots)
    return int(steps)


@kernel
def _count_sparse(tree: Tree, fronts: Fronts, neighbours: Indices, slots: Indices) -> int:
    """Count the steps in fronts no longer than `slots`. `neighbours` takes each slot's bits."""
    steps = 0
    for piece in range(len(tree.left)):
        if front_size(fronts, piece) > len(slots):
            continue
        own = neighbours[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
        if tree.left[piece] == NONE:
            for dart in range(2 * tree.first_edge[piece], 2 * tree.end_edge[piece]):
                own[fronts.dart_slots[dart]] |= 1 << fronts.dart_slots[dart ^ 1]
        else:
            _inherit(fronts, piece, (widen(tree.left[piece]), widen(IN_LEFT)), neighbours, slots)
            _inherit(fronts, piece, (piece - 1, widen(IN_RIGHT)), neighbours, slots)
        for pivot in range(pivot_count(fronts, piece)):
            later, count = own[pivot] >> pivot + 1 << pivot + 1, 0
            left = widen(later)
            while left:
                own[trailing_zeros(left)] |= later
                left, count = left & (left - 1), count + 1
            steps += count * count
    return steps


@helper
def _inherit(
    fronts: Fronts, piece: int, child: tuple[int, int], neighbours: Indices, slots: Indices
) -> None:
    """Add the entries between a child's boundary vertices: all of them, unless it is sparse."""
    (below, side), first, count = child, fronts.first_slot[piece], 0
    for slot in range(front_size(fronts, piece)):
        if fronts.children[first + slot] & side:
            slots[count], count = slot, count + 1
    pivots, is_dense = pivot_count(fronts, below), front_size(fronts, below) > len(slots)
    for row in range(count):
        known = neighbours[fronts.first_slot[below] + pivots + row]
        for column in range(count):
            if is_dense or known >> pivots + column & 1:
                neighbours[first + slots[row]] |= 1 << slots[column]
