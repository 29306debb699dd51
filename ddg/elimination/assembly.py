"""Filling the matrix of a front, from the arcs of a leaf or the graphs of two children."""

from _planarsp.runtime import CHUNK, NONE, Bytes, inline, kernel, unsigned, unsigned_long, widen
from ddg.elimination.records import Engine, Front, Workspace, boundary_graph
from monge.tiles import Block, clear_chunk, merge_chunk, padded, shifted
from separators.tree import IN_LEFT, IN_RIGHT, boundary_size

_ALL_LANES = (1 << CHUNK) - 1


@inline
def assemble(engine: Engine, piece: int, front: Front, workspace: Workspace) -> None:
    """Fill a piece's matrix, from its arcs or from its children."""
    if engine.tree.left[piece] == NONE:
        _lay_arcs(engine, piece, front)
    elif padded(front.size) == CHUNK:
        _lay_small_children(engine, piece, front, workspace.centre, 1)
    elif padded(front.size) == 2 * CHUNK:
        _lay_small_children(engine, piece, front, workspace.centre, 2)
    else:
        _lay_children(engine, piece, front, workspace, widen(0), front.size)


@kernel
def assemble_rows(
    engine: Engine, piece: int, front: Front, workspace: Workspace, first_row: int, end_row: int
) -> None:
    """One thread's rows of a large matrix. The first row of a leaf brings the others with it."""
    if engine.tree.left[piece] != NONE:
        _lay_children(engine, piece, front, workspace, first_row, end_row)
    elif first_row == 0 < end_row:
        _lay_arcs(engine, piece, front)


@inline
def _lay_arcs(engine: Engine, leaf: int, front: Front) -> None:
    (values, start, stride), slots = front.cells, engine.fronts.dart_slots
    cell = start
    while cell < start + padded(front.size) * stride:
        for chunk in range(CHUNK):
            clear_chunk(values, cell + CHUNK * chunk)
        cell += CHUNK * CHUNK
    for edge in range(engine.tree.first_edge[leaf], engine.tree.end_edge[leaf]):
        row, column = slots[unsigned(2 * edge)], slots[unsigned(2 * edge + 1)]
        forward = unsigned_long(start + row * stride + column)
        backward = unsigned_long(start + column * stride + row)
        values[forward] = min(values[forward], engine.dart_weights[unsigned(2 * edge)])
        values[backward] = min(values[backward], engine.dart_weights[unsigned(2 * edge + 1)])


@inline
def _lay_children(
    engine: Engine, piece: int, front: Front, workspace: Workspace, first_row: int, end_row: int
) -> None:
    """Both boundaries keep their order in the front, so a row is two runs spread out and merged."""
    children = engine.fronts.children[engine.fronts.first_slot[piece] :]
    lanes, chunks = workspace.lanes, padded(front.size) // CHUNK
    for chunk in range(chunks):
        lanes[2 * chunk], lanes[2 * chunk + 1] = _lanes_of(children, front.size, CHUNK * chunk, 1)
    left = boundary_graph(engine, widen(engine.tree.left[piece]), workspace.centre)
    right = boundary_graph(engine, piece - 1, workspace.centre)
    left_row = right_row = first_chunk = left_column = right_column = 0
    for row in range(end_row):
        holders = children[unsigned(row)]
        has_left, has_right = -int(holders & IN_LEFT != 0), -int(holders & IN_RIGHT != 0)
        if front.is_symmetric and row % CHUNK == 0:
            first_chunk, left_column, right_column = row // CHUNK, left_row, right_row
        if row >= first_row:
            target = shifted(front.cells, row, 0).start
            one = shifted(left, left_row & has_left, left_column).start
            other = shifted(right, right_row & has_right, right_column).start
            for chunk in range(first_chunk, chunks):
                one, other = merge_chunk(
                    engine.arena,
                    target + CHUNK * chunk,
                    (one, lanes[unsigned(2 * chunk)] & has_left),
                    (other, lanes[unsigned(2 * chunk + 1)] & has_right),
                )
        left_row, right_row = left_row - has_left, right_row - has_right


@inline
def _lay_small_children(engine: Engine, piece: int, front: Front, centre: int, chunks: int) -> None:
    """`_lay_children` for all rows of a front of one or two `chunks`, as most are on roads.

    Loops of a constant length are unrolled, and so take half the time.
    """
    children = engine.fronts.children[engine.fronts.first_slot[piece] :]
    in_left, in_right = _lanes_of(children, front.size, 0, chunks)
    left = boundary_graph(engine, widen(engine.tree.left[piece]), centre)
    right = boundary_graph(engine, piece - 1, centre)
    left_row = right_row = 0
    for row in range(front.size if chunks > 1 else CHUNK):
        has_left, has_right = -(in_left >> row & 1), -(in_right >> row & 1)
        one, other = left.start + (left_row & has_left), right.start + (right_row & has_right)
        for first in range(0, CHUNK * chunks, CHUNK):
            one, other = merge_chunk(
                engine.arena,
                front.cells.start + CHUNK * chunks * row + first,
                (one, in_left >> first & _ALL_LANES & has_left),
                (other, in_right >> first & _ALL_LANES & has_right),
            )
        left_row += left.stride & has_left
        right_row += right.stride & has_right


@inline
def _lanes_of(children: Bytes, size: int, first: int, chunks: int) -> tuple[int, int]:
    """As bits, the slots of some chunks from `first` on that the left and the right child have."""
    in_left = in_right = 0
    for lane in range(CHUNK * chunks):
        holders = children[unsigned(min(first + lane, size - 1))]
        in_left |= (holders & IN_LEFT != 0) << lane
        in_right |= (holders & IN_RIGHT != 0) << lane
    used = (1 << min(size - first, CHUNK * chunks)) - 1
    return in_left & used, in_right & used


@inline
def mirror(block: Block, size: int) -> None:
    """Fill in what lies left of the diagonal of a symmetric matrix."""
    for row in range(size):
        for column in range(row):
            above = block.values[unsigned_long(shifted(block, column, row).start)]
            block.values[unsigned_long(shifted(block, row, column).start)] = above


@kernel
def mirror_kept(engine: Engine, first: int, stop: int) -> None:
    """`mirror` the graphs of those pieces whose matrices are kept."""
    for piece in range(first, stop):
        if not engine.is_stacked[piece]:
            mirror(boundary_graph(engine, piece, 0), boundary_size(engine.fronts, piece))
