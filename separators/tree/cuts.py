"""The cuts that define a decomposition, and the threads that find them.

The edges are put in an order in which every piece is one range. Each cut then has a position of
its own, so the depths of the cuts, by position, describe the whole tree.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Bytes, Indices, Job, Records, inline

LEAF_VERTICES = 20
"""A piece with at most this many vertices is not cut, except along an order."""

LEAF_EDGES = 12
"""A piece with at most this many edges is not cut."""

MOST_SPARSE = 1.6
"""Edges for each vertex of a sparse graph. Roads have 1.2 to 1.6, and a grid has 2."""

RANGE = np.dtype(
    [
        ("start", np.int32),  # its first position
        ("stop", np.int32),  # the position after its last
        ("depth", np.int32),  # 1 at the root
        ("goal", np.int32),  # what the cut above it balanced; for the cutter's own use
    ]
)
"""A piece that is waiting to be cut."""

MOST_DEPTH = 255
_TASK_EDGES = 1 << 15  # a piece this small is cut down to leaves in one task


class Cuts(NamedTuple):
    edges: Indices  # per position: the skeleton's edge
    depths: Bytes  # per position: the depth of the piece that is cut just before it, or 0
    cutter: str = ""  # what found them, for `Decomposition.cutter`
    order: Indices | None = None  # of the nodes, which the pivots of each piece then keep


Cutter = Callable[[Records, int], int]
"""Cuts the piece `stack[0]`, and then its parts, until the stack is empty or it has taken up the
given number of pieces. Returns how many pieces it leaves on the stack."""


@inline
def record_cut(depths: Bytes, stack: Records, top: int, middle: int, goal: int) -> int:
    """Replace the piece `stack[top]` by its two parts; returns the new size of the stack."""
    piece, part = stack[top], stack[top + 1]
    depths[middle] = piece.depth
    piece.depth += 1
    piece.goal = goal
    part.start, part.stop, part.depth, part.goal = piece.start, middle, piece.depth, goal
    piece.start = middle
    return top + 2


def cut_to_leaves(cutter: Cutter, edge_count: int, job: Job) -> None:
    """Run `cutter` from the root down. The result does not depend on the threads."""
    done = 0.0
    levels = max(np.log2(max(edge_count, 1) / LEAF_EDGES), 1.0)

    def work(size: int) -> float:
        return size * max(np.log2(size / LEAF_EDGES), 0.0)

    def cut(piece: tuple[int, ...]) -> list[tuple[int, ...]]:
        stack = np.empty(MOST_DEPTH + 1, RANGE)
        stack[0] = piece
        is_small = piece[1] - piece[0] <= _TASK_EDGES
        return stack[: cutter(stack, 2 * _TASK_EDGES if is_small else 1)].tolist()

    def finish(piece: tuple[int, ...], parts: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
        nonlocal done
        done += work(piece[1] - piece[0]) - sum(work(part[1] - part[0]) for part in parts)
        job.report("decomposing", min(done / (edge_count * levels), 1.0))
        return parts

    if edge_count:
        root: tuple[int, ...] = 0, edge_count, 1, 0
        job.stream(cut, [root], finish)
