"""Merging two dense distance graphs by elimination: multifrontal LU over (min,+).

A piece's matrix starts as the union of its children's graphs, or a leaf's arcs. Eliminating a pivot
lowers entry (i, j) to the path through it. What remains on the boundary is the strict dense
distance graph, of the paths that touch the boundary only at their ends. A pivot whose diagonal
entry is negative when its turn comes lies on a negative cycle. Elimination stops there, or else
takes that vertex out of the graph and goes on.

Blocking changes no result: each entry is the least of the same rounded sums in any order.

Under symmetric weights only the entries from the diagonal on are kept up. Entries left of it, and
in the padding, are undefined, and only ever reach cells that are not read again.
"""

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Floats,
    helper,
    inline,
    kernel,
    unsigned,
    unsigned_long,
)
from ddg.elimination.assembly import assemble
from ddg.elimination.plan import entries_before
from ddg.elimination.records import Engine, Front, Shortcuts, Workspace, front_of
from monge.tiles import (
    DEPTH,
    STRIP,
    Block,
    Panel,
    copy_run,
    padded,
    panel_block,
    relax_product,
    relax_short_row,
    relax_strip_row,
    shifted,
)
from separators.tree import pivot_count

FLOAT32_LIMIT = 2**24
"""Float32 holds every integer below this. Rounding is monotone, so no larger sum can pass for one:
while all shortcuts stay below it, they are exact."""

OVERFLOW = -2
"""Stands in place of a rank when a shortcut is too large for float32."""

_CHECKED_TOGETHER = 1 << 12  # entries, which are still in the cache


@kernel
def eliminate_pieces(
    engine: Engine, workspace: Workspace, first: int, stop: int, by_product: bool
) -> int:
    """Eliminate a range of pieces; returns a rank on a negative cycle, OVERFLOW or NONE.

    With `by_product`, the entries between boundary vertices are left to a Monge product.
    """
    shortcuts = engine.shortcuts
    checked = shortcuts.first_entry[first]
    for piece in range(first, stop):
        front, pivots = front_of(engine, piece, workspace.centre), pivot_count(engine.fronts, piece)
        assemble(engine, piece, front, workspace)
        slot = eliminate_front(engine, front, pivots, workspace, by_product)
        end = shortcuts.first_entry[piece + 1]
        if slot != NONE or end - checked > _CHECKED_TOGETHER or piece + 1 == stop:
            if has_overflowed(engine, checked, end):
                return OVERFLOW
            checked = end
        if slot != NONE:
            return front.first_rank + slot
    return NONE


@inline
def eliminate_front(
    engine: Engine, front: Front, pivots: int, workspace: Workspace, by_product: bool
) -> int:
    """Eliminate the first slots of a matrix; returns one on a negative cycle, or NONE."""
    shortcuts, end = engine.shortcuts, padded(front.size)
    if end <= STRIP:
        return _eliminate_small(front, pivots, shortcuts)
    for start in range(0, pivots, DEPTH):
        depth = min(DEPTH, pivots - start)
        rows, columns = Panel(workspace.rows, depth), Panel(workspace.columns, depth)
        slot = solve_panels(
            front, start, rows, columns, shortcuts, start - start % STRIP, front.size
        )
        if slot != NONE:
            return slot
        rest = (start + depth) & -CHUNK
        relax_rest(front, columns, rows, rest, padded(pivots) if by_product else end, rest, end)
    return NONE


@kernel
def has_overflowed(engine: Engine, first_entry: int, end_entry: int) -> bool:
    """Whether some shortcuts may be rounded. Those that this run has not reached yet never are."""
    _, outward, inward, _, skipped = engine.shortcuts
    return engine.is_float32 and (
        holds_large(outward[first_entry - skipped : end_entry - skipped])
        or (not engine.is_symmetric and holds_large(inward[first_entry:end_entry]))
    )


@helper
def holds_large(entries: Floats) -> bool:
    """Whether some finite entry has reached the `FLOAT32_LIMIT`."""
    count = unsigned(0)
    for index in range(len(entries)):
        size = abs(entries[index])
        count = unsigned(count | (size >= np.float32(FLOAT32_LIMIT)) & (size < np.float32(np.inf)))
    return count > 0


@helper
def _eliminate_small(front: Front, pivots: int, shortcuts: Shortcuts) -> int:
    """Each stride gets code of its own, in which no step branches on it."""
    if front.size <= CHUNK:
        return _eliminate_by_rows(front, pivots, shortcuts, CHUNK)
    if front.size <= 2 * CHUNK:
        return _eliminate_by_rows(front, pivots, shortcuts, 2 * CHUNK)
    return _eliminate_by_rows(front, pivots, shortcuts, STRIP)


@inline
def _eliminate_by_rows(front: Front, pivots: int, shortcuts: Shortcuts, stride: int) -> int:
    """One pivot at a time, in a front too small to repay panels. Returns as `solve_panels` does.

    Missing entries are added like any others, since skipping them costs more in branches.
    """
    values, entry = front.cells.values, front.first_entry
    step = 1 if front.is_symmetric else stride  # down a pivot's column
    for pivot in range(pivots):
        row = Block(values, front.cells.start + pivot * stride, stride)
        own = column = row.start + pivot
        diagonal = values[unsigned_long(own)]
        if len(shortcuts.diagonal):
            shortcuts.diagonal[front.first_rank + pivot] = diagonal
            if diagonal < 0:
                _close_pivot(front, pivot)
        elif diagonal < 0:
            return pivot
        for gap in range(1, front.size - pivot):
            column += step
            outward = values[unsigned_long(own + gap)]
            shortcuts.outward[unsigned_long(entry - shortcuts.first_outward)] = outward
            shortcuts.inward[unsigned_long(entry)] = values[unsigned_long(column)]
            relax_short_row(shifted(row, gap, 0), Block(values, column, 0), row, stride)
            entry += 1
    return NONE


@inline
def _close_pivot(front: Front, pivot: int) -> None:
    for slot in range(pivot, front.size):
        front.cells.values[shifted(front.cells, pivot, slot).start] = np.inf
        front.cells.values[shifted(front.cells, slot, pivot).start] = np.inf


@kernel
def relax_rest(
    front: Front, columns: Panel, rows: Panel, rest: int, corner: int, first_row: int, end_row: int
) -> None:
    """Update some rows from column `rest` on, but not the square beyond `corner`."""
    for first, stop, end in (
        (first_row, min(end_row, corner), padded(front.size)),
        (max(first_row, corner), end_row, corner),
    ):
        relax_product(front.cells, columns, rows, (rest, end), front.is_symmetric, first, stop)


@kernel
def solve_panels(
    front: Front,
    first_pivot: int,
    rows: Panel,
    columns: Panel,
    shortcuts: Shortcuts,
    first_strip: int,
    end_strip: int,
) -> int:
    """Finish and store the rows and columns of some pivots, on a range of strips.

    The strips that hold the pivots come first; the others then need only them. Returns the first
    pivot with a negative diagonal entry, or NONE. For a symmetric front, `columns` is `rows`.
    """
    for strip in range(first_strip, end_strip, STRIP):
        width, count = min(STRIP, front.size - strip), min(rows.depth, strip + STRIP - first_pivot)
        row_strip = Block(rows.values, strip * rows.depth, STRIP)
        column_strip = Block(columns.values, strip * rows.depth, STRIP)
        _copy_out(shifted(front.cells, first_pivot, strip), count, width, row_strip)
        if not front.is_symmetric:
            _transpose_out(shifted(front.cells, strip, first_pivot), count, width, column_strip)
        for index in range(count):
            pivot = first_pivot + index
            row, column = shifted(row_strip, index, 0), shifted(column_strip, index, 0)
            relax_strip_row(row, panel_block(columns, pivot), row_strip, index)
            if not front.is_symmetric:
                relax_strip_row(column, panel_block(rows, pivot), column_strip, index)
            if len(shortcuts.diagonal):
                _drop_if_negative(
                    shortcuts.diagonal, front.first_rank + pivot, pivot - strip, row, column
                )
            elif pivot >= strip and row.values[row.start + pivot - strip] < 0:
                return pivot
            skipped = max(pivot + 1 - strip, 0)
            entry = front.first_entry + entries_before(pivot, front.size)
            entry += strip + skipped - (pivot + 1)
            at, length = row.start + skipped, width - skipped
            copy_run(shortcuts.outward, entry - shortcuts.first_outward, rows.values, at, length)
            if not front.is_symmetric:
                copy_run(shortcuts.inward, entry, columns.values, at, length)
    return NONE


@inline
def _drop_if_negative(diagonal: Floats, rank: int, lane: int, row: Block, column: Block) -> None:
    """Close a pivot's row and column on one strip, which holds its diagonal if `lane` is in it."""
    if lane >= 0:
        diagonal[unsigned(rank)] = row.values[row.start + lane]
    if diagonal[unsigned(rank)] < 0:
        for index in range(STRIP):
            row.values[row.start + index] = column.values[column.start + index] = np.inf


@inline
def _copy_out(cells: Block, count: int, width: int, strip: Block) -> None:
    for index in range(count):
        source = shifted(cells, index, 0)
        copy_run(strip.values, strip.start + index * STRIP, source.values, source.start, width)


@inline
def _transpose_out(cells: Block, count: int, width: int, strip: Block) -> None:
    for index in range(count):
        for slot in range(width):
            cell = unsigned_long(cells.start + slot * cells.stride + index)
            strip.values[unsigned_long(strip.start + index * STRIP + slot)] = cells.values[cell]
