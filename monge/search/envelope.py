"""Fakcharoenphol and Rao's Monge heap, for many matrices that share one queue.

An active row adds its offset to its entries. By the Monge inequality, the columns in which it is
least are one interval, and these intervals lie in the order of the rows. They are kept as *runs*,
which extracted columns split further, and each run's least entry waits in the queue.

No row may be activated with an entry below one that was extracted, as holds in Dijkstra's
algorithm. So no row takes an extracted column, and each operation costs O(log n) amortised.

The matrices' rows and columns are numbered through. Each matrix is followed by a spare row, which
holds the columns that no other has taken, and lies between two spare columns.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Heap,
    Indices,
    Longs,
    Numbers,
    Records,
    inline,
    push,
    unsigned,
    widen,
)
from monge.search import row_set
from monge.search.range_minima import least_in

ROW = np.dtype(
    [
        ("cell", np.int32),  # its entry in column j is `values[cell + j]`
        ("start", np.int32),  # its range of columns; both ends rise with the rows
        ("stop", np.int32),
        ("first_column", np.int32),  # of its runs, while it has any
    ]
)

COLUMN = np.dtype(
    [
        ("owner", np.int32),  # of the run that starts here
        ("end", np.int32),  # of that run
        ("best", np.int32),  # that run's least column, NONE, or _EXTRACTED
        ("run", np.int32),  # the start of its run, if it is the last or the best column of it
    ]
)

_EXTRACTED = -2


class Envelope(NamedTuple):
    values: Numbers
    tree: Indices  # for the range minima of `values`
    rows: Records
    offsets: Numbers  # per active row
    owners: row_set.RowSet  # the rows that have a run
    columns: Records
    queue: Heap  # its first items are the columns; functions take its size and return the new one
    reads: Longs  # one count, of the entries read


@inline
def reset_heap(envelope: Envelope, spare_row: int, first: int, end: int) -> None:
    """Start the matrix with the columns `first` to `end - 1` anew, once `owners` is cleared."""
    row, columns = envelope.rows[spare_row], envelope.columns
    row.start, row.stop, row.first_column = end, end, first
    row_set.add(envelope.owners, spare_row)
    for column in range(first, end):
        columns[column].best, columns[column].run = NONE, first
        envelope.queue.places[column] = NONE
    columns[first].owner, columns[first].end = spare_row, end
    columns[first - 1].best, columns[first - 1].run = _EXTRACTED, first - 1
    columns[end].best, columns[end].owner = _EXTRACTED, spare_row


@inline
def activate_row(envelope: Envelope, size: int, row: int, offset: Any) -> int:
    """Let `row` take the columns in which it is least."""
    envelope.offsets[unsigned(row)] = offset
    following = row_set.successor(envelope.owners, row)
    middle = widen(envelope.rows[unsigned(following)].first_column)
    start, size = _take_leftward(envelope, size, row, middle)
    end, size = _take_rightward(envelope, size, row, middle)
    if start == end:
        return size
    row_set.add(envelope.owners, row)
    envelope.rows[unsigned(row)].first_column = start
    return _open_run(envelope, size, row, start, end, widen(NONE))


@inline
def row_owning(envelope: Envelope, column: int) -> int:
    """The row of a column from the queue, or NONE if its run has since found a better one."""
    run = envelope.columns[unsigned(envelope.columns[unsigned(column)].run)]
    return widen(run.owner if run.best == column else NONE)


@inline
def extract_column(envelope: Envelope, size: int, column: int) -> int:
    """Split the run of a column that has left the queue, and has an owner."""
    cell = envelope.columns[unsigned(column)]
    start = widen(cell.run)
    run = envelope.columns[unsigned(start)]
    row, end = widen(run.owner), widen(run.end)
    for first, stop in ((start, column), (column + 1, end)):
        if first < stop:
            size = _open_run(envelope, size, row, first, stop, widen(NONE))
    cell.owner, cell.best, cell.run = row, _EXTRACTED, column
    return size


@inline
def _value(envelope: Envelope, row: int, column: int) -> Any:
    cell = envelope.rows[unsigned(row)].cell + column
    envelope.reads[0] += 1
    return envelope.offsets[unsigned(row)] + envelope.values[unsigned(cell)]


@inline
def _beats(envelope: Envelope, row: int, owner: int, column: int) -> bool:
    """Outside their common range, the upper row wins on the left and the lower on the right."""
    if column < envelope.rows[unsigned(max(row, owner))].start:
        return row < owner
    if column >= envelope.rows[unsigned(min(row, owner))].stop:
        return row > owner
    return bool(_value(envelope, row, column) < _value(envelope, owner, column))


@inline
def _border(envelope: Envelope, row: int, owner: int, won: int, lost: int) -> int:
    """The later of the two adjacent columns between which `row` stops beating `owner`."""
    while abs(won - lost) > 1:
        probe = (won + lost) >> 1
        won, lost = (probe, lost) if _beats(envelope, row, owner, probe) else (won, probe)
    return max(won, lost)


@inline
def _take_leftward(envelope: Envelope, size: int, row: int, edge: int) -> tuple[int, int]:
    """Take columns before `edge` from upper rows; returns the first of them, and the size."""
    while True:
        start = widen(envelope.columns[unsigned(edge - 1)].run)
        run = envelope.columns[unsigned(start)]
        owner, best = widen(run.owner), widen(run.best)
        if best == _EXTRACTED or not _beats(envelope, row, owner, edge - 1):
            return edge, size
        if not _beats(envelope, row, owner, start):
            edge = _border(envelope, row, owner, edge - 1, start)
            return edge, _open_run(envelope, size, owner, start, edge, best)
        run.best, edge = NONE, start
        if envelope.rows[unsigned(owner)].first_column == start:
            row_set.remove(envelope.owners, owner)


@inline
def _take_rightward(envelope: Envelope, size: int, row: int, edge: int) -> tuple[int, int]:
    """Take columns from `edge` on from lower rows; returns their end, and the size."""
    while True:
        run = envelope.columns[unsigned(edge)]
        owner, best, end = widen(run.owner), widen(run.best), widen(run.end)
        if best == _EXTRACTED or not _beats(envelope, row, owner, edge):
            return edge, size
        run.best = NONE
        if not _beats(envelope, row, owner, end - 1):
            edge = _border(envelope, row, owner, edge, end - 1)
            envelope.rows[unsigned(owner)].first_column = edge
            return edge, _open_run(envelope, size, owner, edge, end, best)
        envelope.rows[unsigned(owner)].first_column = edge = end
        if envelope.columns[unsigned(end)].owner != owner:
            row_set.remove(envelope.owners, owner)


@inline
def _open_run(envelope: Envelope, size: int, row: int, start: int, end: int, best: int) -> int:
    """Give `row` a run. `best` is the least column of the run that it is cut from, or NONE."""
    record, columns = envelope.rows[unsigned(row)], envelope.columns
    first, stop = max(start, record.start), min(end, record.stop)
    if first >= stop:
        best = NONE
    elif not first <= best < stop:
        cell = widen(record.cell)
        best, reads = least_in(envelope.values, envelope.tree, cell + first, cell + stop)
        best, envelope.reads[0] = best - cell, envelope.reads[0] + reads
        size = push(envelope.queue, size, _value(envelope, row, best), best)
    run = columns[unsigned(start)]
    run.owner, run.end, run.best = row, end, best
    columns[unsigned(end - 1)].run = columns[unsigned(max(best, start))].run = start
    return size
