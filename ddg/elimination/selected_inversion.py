"""True distances within every front, top-down: selected inversion over (min,+).

A front's boundary gets its distances from the parent. A path from a pivot starts with a shortcut to
a later slot, and a path to it ends with one, so the pivots are filled in from the last to the
first. That closes each piece with all that lies outside it, in twice the steps of elimination. The
matrices take the places that they had in elimination, with time run backwards.
"""

import queue
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Floats,
    Indices,
    Job,
    Mask,
    aligned_empty,
    helper,
    inline,
    kernel,
    unsigned,
    unsigned_long,
    widen,
)
from ddg.elimination.bottom_up import SMALLEST_SHARED_FRONT, Elimination
from ddg.elimination.plan import entries_before
from ddg.elimination.records import Engine, Front, boundary_graph, front_of
from ddg.elimination.upward_search import slots_in_parent
from monge.tiles import (
    STRIP,
    Block,
    copy_run,
    padded,
    relax_rows,
    relax_strip_row,
    shifted,
    stride_for,
)
from separators.tree import pivot_count

_NEAR = 2.0**-30
_ROWS_TOGETHER = 32  # of a front, which are streamed side by side


class _Workspace(NamedTuple):
    """The arrays of one thread. Column 0 of its first two arrays is the block's first pivot."""

    centre: int
    outward: Block  # a row for each pivot of a block: its paths through the block's later pivots
    inward: Block  # a row for each pivot of a block: the paths to it through those
    columns: Floats  # `inward` transposed, in rows of `STRIP`
    slots: Indices


class KeptDistances(NamedTuple):
    """What is kept of the true distances. An empty array is not filled."""

    backward: Floats  # per dart: the distance from its head to its tail
    is_tight: Mask  # two rows, outward and inward: whether each shortcut is a shortest path


def reverse_distances(elimination: Elimination, job: Job) -> Floats:
    """For each dart, the distance from its head to its tail, under the weights with slack."""
    out = KeptDistances(np.empty(len(elimination.engine.dart_weights)), np.empty((2, 0), np.bool_))
    _invert(elimination, out, job)
    return out.backward


def tight_shortcuts(elimination: Elimination, job: Job) -> Mask:
    """Mark the shortcuts that are shortest paths up to rounding: a row outward, and one inward."""
    out = KeptDistances(np.empty(0), np.empty((2, elimination.costs.first_entry[-1]), np.bool_))
    _invert(elimination, out, job)
    return out.is_tight


def _invert(elimination: Elimination, out: KeptDistances, job: Job) -> None:
    """Fill `out`. This overwrites the matrices of the pieces, which must be of float64."""
    engine, plan = elimination.engine, elimination.plan
    width = stride_for(elimination.costs.largest_front + STRIP)

    def new_workspace(centre: int) -> _Workspace:
        outward, inward = (Block(aligned_empty(STRIP * width), 0, width) for _ in range(2))
        return _Workspace(
            centre, outward, inward, aligned_empty(STRIP * width), np.empty(width, np.int32)
        )

    def invert_subtree(pieces: range) -> None:
        workspace = idle.get()
        _invert_pieces(engine, workspace, out, pieces.start, pieces[-1])
        idle.put(workspace)

    job.report("closing pieces", 0.0)
    top = new_workspace(0)
    for piece in reversed(plan.top):
        _invert_top(engine, top, out, piece, job)
    idle: queue.SimpleQueue[_Workspace] = queue.SimpleQueue()
    for centre in plan.centres:
        idle.put(new_workspace(centre))
    job.report("closing pieces", 0.5)
    job.map(invert_subtree, plan.subtrees)


def _invert_top(
    engine: Engine, workspace: _Workspace, out: KeptDistances, piece: int, job: Job
) -> None:
    """The steps of `_invert_pieces` for one piece, each shared out among the threads."""
    front, pivots = front_of(engine, piece, 0), int(pivot_count(engine.fronts, piece))
    if front.size < SMALLEST_SHARED_FRONT:
        _invert_pieces(engine, workspace, out, piece, piece)
        return
    job.split(_clear_pivots, range(front.size), front, pivots)
    for first in reversed(range(0, pivots, STRIP)):
        block = first, min(first + STRIP, pivots)
        _close_block(engine, workspace, front, block)
        job.split(
            _fill_columns,
            range(block[1] & -CHUNK, padded(front.size), CHUNK),
            workspace,
            front,
            block,
        )
        job.split(_fill_rows, range(first, padded(front.size), STRIP), workspace, front, block)
    job.map(
        lambda side: _hand_down(
            engine, workspace._replace(slots=workspace.slots.copy()), front, piece, out, side
        ),
        range(2),
    )


@kernel
def _invert_pieces(
    engine: Engine, workspace: _Workspace, out: KeptDistances, first_piece: int, root: int
) -> None:
    for piece in range(root, first_piece - 1, -1):
        front = front_of(engine, piece, workspace.centre)
        pivots = widen(pivot_count(engine.fronts, piece))
        _clear_pivots(front, pivots, widen(0), front.size)
        for first in range((pivots - 1) // STRIP * STRIP, -1, -STRIP):
            block = first, min(first + STRIP, pivots)
            _close_block(engine, workspace, front, block)
            _fill_columns(workspace, front, block, block[1] & -CHUNK, padded(front.size))
            _fill_rows(workspace, front, block, first, padded(front.size))
        for side in range(2):
            _hand_down(engine, workspace, front, piece, out, side)


@kernel
def _clear_pivots(front: Front, pivots: int, first_row: int, end_row: int) -> None:
    for row in range(first_row, end_row):
        cells = front.cells.values[shifted(front.cells, row, 0).start :]
        for column in range(front.size if row < pivots else pivots):
            cells[column] = np.inf


@kernel
def _close_block(
    engine: Engine, workspace: _Workspace, front: Front, block: tuple[int, int]
) -> None:
    """Extend a block's shortcuts by paths through its later pivots, so that one product ends it."""
    (first, end), width = block, padded(front.size) - block[0]
    for paths, shortcuts in (
        (workspace.outward, engine.shortcuts.outward),
        (workspace.inward, engine.shortcuts.inward),
    ):
        for index in range(padded(end - first) - 1, -1, -1):
            row, pivot = shifted(paths, index, 0), first + index
            for column in range(width + STRIP):
                row.values[unsigned_long(row.start + column)] = np.inf
            if pivot < end:
                entry = front.first_entry + entries_before(pivot, front.size)
                copy_run(
                    row.values, row.start + index + 1, shortcuts, entry, front.size - pivot - 1
                )
                steps = Block(shortcuts, entry, 1)
                for strip in range(0, width, STRIP):
                    later = shifted(paths, index + 1, strip)
                    relax_strip_row(shifted(row, 0, strip), steps, later, end - pivot - 1)
                row.values[row.start + index] = 0.0
    _transpose(workspace.inward, padded(end - first), front.size - first, workspace.columns)
    for index in range(end - first):
        target = shifted(front.cells, first + index, first)
        copy_run(target.values, target.start, workspace.columns, index * STRIP, end - first)


@inline
def _transpose(source: Block, rows: int, columns: int, target: Floats) -> None:
    for column in range(columns):
        for row in range(rows):
            cell = unsigned_long(source.start + row * source.stride + column)
            target[unsigned_long(column * STRIP + row)] = source.values[cell]


@kernel
def _fill_columns(
    workspace: _Workspace, front: Front, block: tuple[int, int], start: int, stop: int
) -> None:
    """The distances from some later slots to the pivots of a block."""
    (first, end), cells = block, shifted(front.cells, start, 0)
    factors = shifted(cells, 0, end), Block(workspace.columns, (end - first) * STRIP, STRIP)
    relax_rows(
        shifted(cells, 0, first),
        *factors,
        (stop - start, front.size - end, padded(end - first)),
        front.size,
    )


@kernel
def _fill_rows(
    workspace: _Workspace, front: Front, block: tuple[int, int], start: int, stop: int
) -> None:
    """The distances from the pivots of a block to some slots."""
    first, end = block
    cells = shifted(front.cells, first, start)
    relax_rows(
        cells,
        workspace.outward,
        cells,
        (padded(end - first), front.size - first, stop - start),
        widen(_ROWS_TOGETHER),
    )


@kernel
def _hand_down(
    engine: Engine,
    workspace: _Workspace,
    front: Front,
    piece: int,
    out: KeptDistances,
    side: int,
) -> None:
    """Give one child the distances on its boundary; or in a leaf, every other dart its own."""
    left, fronts = widen(engine.tree.left[piece]), engine.fronts
    if out.is_tight.shape[1]:
        _mark_tight(engine, front, pivot_count(fronts, piece), out.is_tight[side], side)
    if left == NONE:
        end = 2 * engine.tree.end_edge[piece] if len(out.backward) else 0
        for dart in range(2 * engine.tree.first_edge[piece] + side, end, 2):
            back = shifted(front.cells, fronts.dart_slots[dart ^ 1], fronts.dart_slots[dart])
            out.backward[dart] = back.values[back.start]
        return
    child = piece - 1 if side else left
    count = slots_in_parent(engine.tree, fronts, child, workspace.slots)
    _gather(front.cells, workspace.slots[:count], boundary_graph(engine, child, workspace.centre))


@helper
def _mark_tight(engine: Engine, front: Front, pivots: int, is_tight: Mask, is_inward: int) -> None:
    shortcuts = engine.shortcuts.inward if is_inward else engine.shortcuts.outward
    entry, step = front.first_entry, front.cells.stride if is_inward else 1
    for pivot in range(pivots):
        own = shifted(front.cells, pivot, pivot).start
        for gap in range(1, front.size - pivot):
            length, least = shortcuts[entry], front.cells.values[own + gap * step]
            is_tight[entry] = length - least < _NEAR * abs(least) or length == least < np.inf
            entry += 1


@helper
def _gather(cells: Block, slots: Indices, child: Block) -> None:
    for row in range(len(slots)):
        source = cells.values[shifted(cells, slots[row], 0).start :]
        target = child.values[shifted(child, row, 0).start :]
        for column in range(len(slots)):
            target[column] = source[unsigned(slots[column])]
