"""Many sources in one sweep down the tree, each in a vector lane.

The sweep visits only the pieces above a target, and keeps only the fronts of its root path.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Floats,
    Indices,
    Longs,
    aligned_empty,
    inline,
    kernel,
    widen,
)
from ddg.elimination.merge import holds_large
from ddg.elimination.plan import entries_before
from ddg.elimination.upward_search import (
    BATCH,
    BatchWorkspace,
    SearchSpace,
    holds,
    new_batch,
    search_upward,
    side_of,
)
from monge.tiles import STRIP, Block, clear_chunk, copy_run, relax_strip_row
from separators.tree import front_size, pieces_above, pivot_count

LANES = STRIP


class Goals(NamedTuple):
    ranks: Indices  # of the targets, rising and distinct
    pieces: Longs  # those on their root paths, falling


class _Workspace(NamedTuple):
    owners: Longs  # per lane: the piece of its source
    upward: Floats  # per lane, a row: the labels of its root path
    stack: Floats  # per slot of a root path, a row of lanes
    is_float32: bool  # whether that is of float32


def find_goals(space: SearchSpace, ranks: Indices) -> Goals:
    return Goals(ranks, pieces_above(space.tree, space.fronts, ranks)[::-1].copy())


def sweep_lanes(space: SearchSpace, sources: Indices, goals: Goals, block: Floats) -> bool:
    """Fill `block`, a row of `LANES` for each goal, with the distances from some ranks.

    If it is of float32, as the shortcuts may be, returns False where they may be rounded.
    """
    owners = search_all_upward(space, sources, upward := new_upward_labels(space, LANES))
    workspace = _Workspace(
        owners, upward, aligned_empty(upward.size, block.dtype), block.itemsize < 8
    )
    return _sweep_lanes(space, sources, goals, workspace, block.reshape(-1))


def new_upward_labels(space: SearchSpace, count: int) -> Floats:
    """Allocate the labels of so many upward searches, in whole runs of `LANES` rows."""
    rows = -(-count // LANES) * LANES
    return aligned_empty(rows * space.length).reshape(rows, space.length)


def search_all_upward(space: SearchSpace, ranks: Indices, upward: Floats) -> Longs:
    """Fill a row with the labels of each rank's root path; returns their pieces."""
    owners, batch = np.empty(len(ranks), np.int64), new_batch(space)
    for first in range(0, len(ranks), BATCH):
        own = batch._replace(labels=upward[first:].reshape(-1), owners=owners[first:])
        _search_upward(space, ranks[first : first + BATCH], own)
    return owners


@kernel
def _search_upward(space: SearchSpace, sources: Indices, batch: BatchWorkspace) -> None:
    search_upward(space, space.shortcuts.outward, sources, batch)


@kernel
def _sweep_lanes(
    space: SearchSpace, sources: Indices, goals: Goals, workspace: _Workspace, block: Floats
) -> bool:
    fronts, stack, inward = space.fronts, workspace.stack, space.shortcuts.inward
    lowest = len(space.starts)
    for owner in workspace.owners:
        lowest = min(lowest, owner)
    goal = len(goals.ranks) - 1
    while goal >= 0 and goals.ranks[goal] >= fronts.first_pivot[len(space.starts)]:
        for lane in range(len(sources)):
            block[LANES * goal + lane] = 0.0 if sources[lane] == goals.ranks[goal] else np.inf
        goal -= 1
    for piece in goals.pieces:
        start = space.starts[piece]
        size = front_size(fronts, piece)
        first = fronts.first_pivot[piece]
        _start_front(space, piece, workspace, lowest <= piece)
        for pivot in range(pivot_count(fronts, piece) - 1, -1, -1):
            own = LANES * (start + pivot)
            run = Block(inward, space.shortcuts.first_entry[piece] + entries_before(pivot, size), 1)
            later = Block(stack, own + LANES, LANES)
            relax_strip_row(Block(stack, own, LANES), run, later, size - pivot - 1)
            if goal >= 0 and goals.ranks[goal] == first + pivot:
                copy_run(block, LANES * goal, stack, own, LANES)
                goal -= 1
        own, end = LANES * start, LANES * (start + pivot_count(fronts, piece))
        if workspace.is_float32 and holds_large(stack[own:end]):
            return False
    return True


@inline
def _start_front(
    space: SearchSpace, piece: int, workspace: _Workspace, may_hold_source: bool
) -> None:
    """Start the pivots from the upward searches, and the boundary from the parent."""
    tree, fronts, stack = space.tree, space.fronts, workspace.stack
    start, pivots, parent = space.starts[piece], pivot_count(fronts, piece), tree.parent[piece]
    for cell in range(LANES * start, LANES * (start + pivots), CHUNK):
        clear_chunk(stack, cell)
    for lane in range(len(workspace.owners) if may_hold_source and pivots else 0):
        if holds(tree, piece, workspace.owners[lane]):
            for slot in range(start, start + pivots):
                stack[LANES * slot + lane] = workspace.upward[lane, slot]
    if parent != NONE:
        side = side_of(tree, piece)
        at = start + pivots
        flags = fronts.children[fronts.first_slot[parent] :]
        for slot in range(front_size(fronts, widen(parent))):
            copy_run(stack, LANES * at, stack, LANES * (space.starts[parent] + slot), LANES)
            at += flags[slot] & side != 0
