"""Cutting a graph along any order of elimination.

The edges are lined up in the order of the elimination tree, where each subtree is one run.
A piece is then cut at the balanced position that the fewest vertices straddle.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Bytes,
    Indices,
    Job,
    Records,
    group_by,
    helper,
    inverse,
    kernel,
    take,
)
from separators.skeleton import Neighbours
from separators.tree.cuts import LEAF_EDGES, Cuts, cut_to_leaves, record_cut

_LEAF_VERTICES = 2 * CHUNK  # A row of such a leaf fills two vectors.
_LEAF_CELLS_PER_EDGE = 8  # a piece as dense as this is cheapest as one matrix


class Line(NamedTuple):
    """The darts in their final order, each linked to the others of its vertex."""

    previous: Indices  # per dart: the position of its vertex's edge before, or NONE
    following: Indices  # per dart: the position of its vertex's edge after, or the edge count


def cut_along(
    order: Indices, graph: Neighbours, dart_tails: Indices, cutter: str, job: Job
) -> Cuts:
    """Cut along an order, to logarithmic depth and with boundaries about as short as its own."""
    nodes, edges = len(order), len(dart_tails) // 2
    ranks = inverse(order, job)
    parents, sizes, postorder = (np.empty(nodes + 1, np.int32) for _ in range(3))
    job.call(_elimination_tree, order, ranks, *graph, parents, sizes)
    job.call(_number_in_postorder, parents, sizes, postorder)

    ends = take(take(postorder, ranks, job), dart_tails, job).reshape(-1, 2)
    lower, upper = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    # An edge inside a separator goes beside the first edge of its lower end, deep in one part.
    first_neighbours = np.arange(nodes, dtype=np.int32)
    np.minimum.at(first_neighbours, upper, lower)
    by_lower = group_by(lower, nodes, job)[1]
    line_order = by_lower[group_by(first_neighbours[lower[by_lower]], nodes, job)[1]]

    cuts = Cuts(line_order, np.zeros(edges, np.uint8), cutter, order)
    line = link_line(dart_tails, line_order, job)
    cut_to_leaves(lambda stack, most: _cut_pieces(line, cuts.depths, stack, most), edges, job)
    return cuts


def link_line(dart_tails: Indices, edges: Indices, job: Job) -> Line:
    """Link the darts of each vertex, for the `edges` in this order."""
    darts, count = len(dart_tails), int(dart_tails.max(initial=NONE)) + 1
    line = Line(np.empty(darts, np.int32), np.full(darts, len(edges), np.int32))
    tails = dart_tails.view(np.int64)[edges].view(np.int32)
    job.call(_link_darts, tails, np.full(count, NONE, np.int32), line)
    return line


@kernel
def _elimination_tree(
    order: Indices,
    ranks: Indices,
    first_out: Indices,
    neighbours: Indices,
    parents: Indices,
    shortcuts: Indices,
) -> None:
    """Liu's algorithm, on ranks. The roots get the parent `len(order)`."""
    for rank in range(len(order)):
        parents[rank] = shortcuts[rank] = len(order)
        for slot in range(first_out[order[rank]], first_out[order[rank] + 1]):
            below = ranks[neighbours[slot]]
            while below < rank:
                above, shortcuts[below] = shortcuts[below], rank
                if above == len(order):
                    parents[below] = rank
                below = above


@kernel
def _number_in_postorder(parents: Indices, sizes: Indices, postorder: Indices) -> None:
    root = len(parents) - 1
    for rank in range(root + 1):
        sizes[rank] = 1
    for rank in range(root):
        sizes[parents[rank]] += sizes[rank]
    sizes[root] = root  # From here on, a size is the end of the numbers left for the children.
    for rank in range(root - 1, -1, -1):
        postorder[rank] = sizes[parents[rank]] - 1
        sizes[parents[rank]] -= sizes[rank]
        sizes[rank] = postorder[rank]


@kernel
def _link_darts(dart_tails: Indices, latest_darts: Indices, line: Line) -> None:
    for dart in range(len(dart_tails)):
        latest = latest_darts[dart_tails[dart]]
        latest_darts[dart_tails[dart]] = dart
        line.previous[dart] = latest >> 1
        if latest != NONE:
            line.following[latest] = dart >> 1


@kernel
def _cut_pieces(line: Line, depths: Bytes, stack: Records, most_pieces: int) -> int:
    size = 1
    while size > 0 and most_pieces > 0:
        size, most_pieces = size - 1, most_pieces - 1
        middle = _best_position(line, stack[size].start, stack[size].stop)
        if middle != NONE:
            size = record_cut(depths, stack, size, middle, 0)
    return size


@helper
def _best_position(line: Line, start: int, stop: int) -> int:
    """Where to cut a range of edges, or NONE if it is a leaf."""
    edges = stop - start
    vertices = straddling = 0
    best, best_score = NONE, np.inf
    for position in range(start, stop):
        left, right = position - start, stop - position
        if 8 * min(left, right) >= edges:
            score = (straddling + 0.5) / (left * right)
            if score < best_score:
                best, best_score = position, score
        for dart in range(2 * position, 2 * position + 2):
            is_new = line.previous[dart] < start
            vertices += is_new
            straddling += int(is_new) - int(line.following[dart] >= stop)
    is_dense = vertices * vertices <= _LEAF_CELLS_PER_EDGE * edges
    return NONE if edges <= LEAF_EDGES or vertices <= _LEAF_VERTICES or is_dense else best
