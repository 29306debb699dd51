"""External dense distance graphs by elimination, top-down, and each edge's replacement distance.

What lies outside a piece is its sibling and the outside of its parent. Their two graphs are laid
into one matrix, with the vertices that the piece lacks first, and those are eliminated.

The true distances of `selected_inversion` would not do, since they may use the closed edge.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Floats,
    Idle,
    Indices,
    Job,
    Longs,
    aligned_empty,
    helper,
    inline,
    kernel,
    require_memory,
    unsigned,
    unsigned_long,
    widen,
)
from ddg.elimination.assembly import mirror
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.leaf_bypasses import Frames, bypass_leaf, new_frames
from ddg.elimination.merge import OVERFLOW, eliminate_front, eliminate_pieces, has_overflowed
from ddg.elimination.plan import cell_count, entries_before
from ddg.elimination.records import Engine, Front, Workspace, boundary_graph
from ddg.elimination.upward_search import side_of
from monge.tiles import Block, clear_chunk, padded, shifted, stride_for
from separators.tree import IN_LEFT, IN_RIGHT, boundary_size, front_size, pivot_count


class _Workspace(NamedTuple):
    """The arrays that one thread has to itself."""

    merging: Workspace
    places: Indices  # two rows: of the sibling's boundary and of the parent's, in the new matrix
    stack: Floats  # the matrices of the current root path


_Task = tuple[int, Block]  # a piece, and its parent's outside


def bypass_distances(elimination: Elimination, job: Job) -> Floats:
    """For each dart, the distance from its tail to its head without its edge, under slack.

    The elimination must be updatable, and is of no use afterwards.
    """
    out = np.empty(len(elimination.engine.dart_weights))
    if not _Descent(elimination, out).run(job):
        elimination.cycle_at(OVERFLOW, job)
        _Descent(elimination, out).run(job)
    return out


class _Descent:
    """The top's matrices are kept. Each subtree is merged again, with space for all of its own."""

    def __init__(self, elimination: Elimination, out: Floats) -> None:
        self._elimination, self._out, engine = elimination, out, elimination.engine
        self._cells = cell_count(engine.fronts, np.arange(len(engine.is_stacked)))
        self._starts = np.concatenate([[0], np.cumsum(self._cells)])
        self._subtrees = {pieces[-1]: pieces for pieces in elimination.plan.subtrees}
        self._subtrees |= {
            piece: range(piece, piece + 1)
            for piece in elimination.plan.top
            if engine.tree.left[piece] == NONE
        }
        self._depths = np.zeros(len(self._cells), np.int64)
        self._stack_size = _stack_outsides(engine, self._depths)

    def run(self, job: Job) -> bool:
        """Returns False if a distance is too large for float32."""
        engine, work = self._elimination.engine, self._elimination.costs.work
        fits, done = True, 0.0
        idle = Idle(self._new_workspace)

        def descend(task: _Task) -> Block | None:
            with idle.borrowed() as own:
                return self._work(task[0], task[1], *own)

        def finish(task: _Task, outside: Block | None) -> list[_Task]:
            nonlocal fits, done
            piece, fits = task[0], fits and outside is not None
            done += work[piece + 1] - work[self._subtrees.get(piece, [piece])[0]]
            job.report("closing pieces", min(done / work[-1], 1.0))
            if not fits or outside is None or piece in self._subtrees:
                return []
            return [(int(engine.tree.left[piece]), outside), (piece - 1, outside)]

        job.stream(descend, [(len(self._cells) - 1, Block(engine.arena, 0, 0))], finish)
        return fits

    def _new_workspace(self) -> tuple[Engine, _Workspace, Floats]:
        """An engine with spare shortcuts, a workspace, and an arena for a whole subtree."""
        elimination, engine = self._elimination, self._elimination.engine
        size, kind = elimination.costs.largest_front, engine.arena.dtype
        spans = (self._starts[[each.start, each.stop]] for each in self._subtrees.values())
        sizes = size * size // 2, self._stack_size, max(end - start for start, end in spans)
        require_memory(kind.itemsize * int(sizes[0] + sum(sizes)), "the external graphs")
        outward, stack, arena = (aligned_empty(each + 2 * CHUNK, kind) for each in sizes)
        inward = outward if engine.is_symmetric else np.empty_like(outward)
        own_engine = engine._replace(
            shortcuts=engine.shortcuts._replace(outward=outward, inward=inward)
        )
        workspace = _Workspace(elimination.new_workspace(0), np.empty((2, size), np.int32), stack)
        return own_engine, workspace, arena

    def _work(
        self, piece: int, above: Block, own_engine: Engine, workspace: _Workspace, arena: Floats
    ) -> Block | None:
        """Build a piece's outside, and finish any subtree below it; None after an overflow."""
        parent, outside = own_engine.tree.parent[piece], above
        if parent != NONE:
            cells = aligned_empty(self._cells[parent] + CHUNK, arena.dtype)
            outside = Block(
                cells, *_build_outside(own_engine, piece, above, workspace, Block(cells, 0, 0))
            )
        if outside.start == OVERFLOW:
            return None
        if (pieces := self._subtrees.get(piece)) is None:
            return outside
        places = {"arena": arena, "front_starts": self._starts}
        places["is_stacked"] = np.ones(len(self._cells), np.bool_)
        engine = self._elimination.engine._replace(**places)  # type: ignore[arg-type]
        merging = workspace.merging._replace(centre=-int(self._starts[pieces.start]))
        eliminate_pieces(engine, merging, pieces.start, pieces.stop - 1, False)
        engine = engine._replace(shortcuts=own_engine.shortcuts)
        workspace = workspace._replace(merging=merging)
        frames, span = new_frames(self._elimination.layout, pieces), (pieces.start, pieces[-1])
        fits = _descend(engine, span, outside, self._depths, workspace, frames, self._out)
        return outside if fits else None


@kernel
def _stack_outsides(engine: Engine, starts: Longs) -> int:
    """Where the matrix of each piece's outside lies on a stack; returns the stack's size."""
    size = 0
    for piece in range(len(starts) - 2, -1, -1):
        parent = engine.tree.parent[piece]
        above = engine.tree.parent[parent]
        starts[piece] = starts[parent] + (0 if above == NONE else cell_count(engine.fronts, above))
        size = max(size, starts[piece] + cell_count(engine.fronts, parent))
    return size


@kernel
def _descend(
    engine: Engine,
    span: tuple[int, int],
    top: Block,
    starts: Longs,
    workspace: _Workspace,
    frames: Frames,
    out: Floats,
) -> bool:
    """Find the outsides in a subtree from its root's, `top`; returns False after an overflow."""
    tree, fronts, (first, root) = engine.tree, engine.fronts, span
    for piece in range(root, first - 1, -1):
        outside, parent = top, widen(tree.parent[piece])
        if piece != root:
            if parent != root:
                size = front_size(fronts, tree.parent[parent])
                gone = size - boundary_size(fronts, parent)
                outside = shifted(
                    Block(workspace.stack, starts[parent], stride_for(size)), gone, gone
                )
            start, stride = _build_outside(
                engine, piece, outside, workspace, Block(workspace.stack, starts[piece], 0)
            )
            if start == OVERFLOW:
                return False
            outside = Block(workspace.stack, start, stride)
        if tree.left[piece] == NONE and not bypass_leaf(engine, piece, outside, frames, out):
            return False
    return True


@kernel
def _build_outside(
    engine: Engine, piece: int, above: Block, workspace: _Workspace, at: Block
) -> tuple[int, int]:
    """Build a piece's outside `at` some place; returns its start or OVERFLOW, and its stride."""
    fronts, parent = engine.fronts, widen(engine.tree.parent[piece])
    sibling = widen(engine.tree.left[parent]) if piece + 1 == parent else parent - 1
    size = front_size(fronts, parent)
    cells, gone = Block(at.values, at.start, stride_for(size)), size - boundary_size(fronts, piece)
    _place_slots(engine, piece, gone, workspace.places)
    for cell in range(cells.start, cells.start + padded(size) * cells.stride, CHUNK):
        clear_chunk(cells.values, cell)
    beside = boundary_graph(engine, sibling, workspace.merging.centre)
    if engine.is_symmetric:
        mirror(beside, boundary_size(fronts, sibling))
    _lay(beside, workspace.places[0][: boundary_size(fronts, sibling)], cells)
    _lay(above, workspace.places[1][: boundary_size(fronts, parent)], cells)
    front = Front(cells, size, widen(0), widen(0), engine.is_symmetric)
    eliminate_front(engine, front, gone, workspace.merging, size < 0)
    outside = shifted(cells, gone, gone)
    if engine.is_symmetric:
        mirror(outside, size - gone)
    is_rounded = has_overflowed(engine, widen(0), entries_before(gone, size))
    return OVERFLOW if is_rounded else outside.start, outside.stride


@inline
def _place_slots(engine: Engine, piece: int, gone: int, places: Indices) -> None:
    """The parent's slots that the piece lacks come first, and both kinds keep their order."""
    fronts, parent, side = engine.fronts, engine.tree.parent[piece], side_of(engine.tree, piece)
    lacked, held, beside, pivots = 0, gone, 0, pivot_count(fronts, parent)
    for slot in range(front_size(fronts, parent)):
        holders = fronts.children[unsigned_long(fronts.first_slot[parent] + slot)]
        is_held = holders & side != 0
        place = held if is_held else lacked
        lacked, held = lacked + (not is_held), held + is_held
        places[0, unsigned(beside)] = places[1, unsigned(max(slot - pivots, 0))] = place
        beside += holders & (IN_LEFT + IN_RIGHT - side) != 0


@helper
def _lay(graph: Block, places: Indices, cells: Block) -> None:
    for row in range(len(places)):
        source, target = shifted(graph, row, 0).start, shifted(cells, places[row], 0).start
        for column in range(len(places)):
            cell = unsigned_long(target + places[column])
            cells.values[cell] = min(
                cells.values[cell], graph.values[unsigned_long(source + column)]
            )
