"""Filling the matrix of a front, from the arcs of a leaf or the graphs of two children."""

from _planarsp.runtime import CHUNK, NONE, inline, kernel, unsigned, unsigned_long, widen
from ddg.elimination.records import Engine, Front, Workspace, boundary_graph
from monge.tiles import Block, clear_chunk, merge_chunk, padded, shifted
from separators.tree import IN_LEFT, IN_RIGHT, boundary_size


@kernel
def assemble_rows(
    engine: Engine, piece: int, front: Front, workspace: Workspace, first_row: int, end_row: int
) -> None:
    """`assemble` for Python. Between kernels, handing over the engine costs as much as a leaf."""
    assemble(engine, piece, front, workspace, first_row, end_row)


@inline
def assemble(
    engine: Engine, piece: int, front: Front, workspace: Workspace, first_row: int, end_row: int
) -> None:
    """Fill some rows of a piece's matrix, from its children or its arcs."""
    if engine.tree.left[piece] == NONE:
        _lay_arcs(engine, piece, front.cells, first_row, end_row)
    else:
        _lay_children(engine, piece, front, workspace, first_row, end_row)


@inline
def _lay_arcs(engine: Engine, leaf: int, cells: Block, first_row: int, end_row: int) -> None:
    values, slots = cells.values, engine.fronts.dart_slots
    cell = cells.start + first_row * cells.stride
    while cell < cells.start + end_row * cells.stride:
        clear_chunk(values, cell)
        cell += CHUNK
    for dart in range(2 * engine.tree.first_edge[leaf], 2 * engine.tree.end_edge[leaf]):
        row, column = slots[unsigned(dart)], slots[unsigned(dart ^ 1)]
        if first_row <= row < end_row:
            at = unsigned_long(cells.start + row * cells.stride + column)
            values[at] = min(values[at], engine.dart_weights[unsigned(dart)])


@inline
def _lay_children(
    engine: Engine, piece: int, front: Front, workspace: Workspace, first_row: int, end_row: int
) -> None:
    """Both boundaries keep their order in the front, so a row is two runs spread out and merged."""
    children = engine.fronts.children[engine.fronts.first_slot[piece] :]
    lanes, chunks = workspace.lanes, padded(front.size) // CHUNK
    for chunk in range(chunks):
        in_left = in_right = 0
        for lane in range(min(CHUNK, front.size - CHUNK * chunk)):
            holders = children[unsigned(CHUNK * chunk + lane)]
            in_left |= (holders & IN_LEFT != 0) << lane
            in_right |= (holders & IN_RIGHT != 0) << lane
        lanes[2 * chunk], lanes[2 * chunk + 1] = in_left, in_right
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
