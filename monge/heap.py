"""The Monge heap, for one matrix."""

import array
import numbers
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Heap, InputError, remove_least, require_memory
from monge.matrices import Entries, Matrix, Ranges, Shape, check_matrix, require_finite
from monge.search import (
    MOST_VALUES,
    Envelope,
    activate_row,
    build_tree,
    extract_column,
    least_in,
    new_row_set,
    reset_heap,
    row_owning,
)


class Minimum(NamedTuple):
    """An entry of a `MongeHeap`, as a named tuple.

    Parameters
    ----------
    value : number
        The entry plus the offset of its row.
    row : int
        The row of the entry.
    column : int
        The column of the entry.

    Examples
    --------
    >>> heap = MongeHeap([[1, 2], [4, 3]])
    >>> heap.activate(0)
    >>> value, row, column = heap.pop()
    >>> value, row, column
    (1, 0, 0)
    """

    value: Any
    row: int
    column: int


class MongeHeap:
    """A Monge heap, which gives the columns' minima over the active rows in rising order.

    Parameters
    ----------
    matrix : array_like or callable
        The entries, or a function of (row, column) that gives them.
    shape : tuple of int, optional
        The numbers of rows and columns. A function needs it.
    ranges : pair of array_like, optional
        Row i has only the columns from `ranges[0][i]` up to `ranges[1][i]`. One number may stand
        for all rows. Their ends must move rightward.

    Raises
    ------
    InputError
        If the ranges move leftward, an entry is not finite, or there are 2**31 entries or more.
    TooLargeError
        If the entries do not fit in memory.

    Notes
    -----
    Building reads every entry. Each operation then takes O(log n) amortised time. Sums are taken in
    the entries' own arithmetic, so floats may round.

    References
    ----------
    Fakcharoenphol and Rao (2006).

    Examples
    --------
    >>> heap = MongeHeap([[1, 2, 7], [4, 3, 3]])
    >>> heap.activate(0)
    >>> heap.pop()
    Minimum(value=1, row=0, column=0)
    >>> heap.activate(1, offset=2)
    >>> heap.pop(), heap.pop(), heap.pop()
    (Minimum(value=2, row=0, column=1), Minimum(value=5, row=1, column=2), None)
    """

    def __init__(self, matrix: Entries, *, shape: Shape = None, ranges: Ranges = None) -> None:
        checked = check_matrix(matrix, shape, ranges)
        if not checked.is_rising:
            raise InputError("a Monge heap needs ranges that move rightward")
        self._shape, self._rows = checked.shape, checked.rows.tolist()
        self._indices = {row: index for index, row in enumerate(self._rows)}
        self._envelope = _new_envelope(checked)
        self.reset()

    def reset(self) -> None:
        """Make every row inactive, and put every column back.

        Notes
        -----
        It takes O(rows + columns) time, and reads no entry.

        Examples
        --------
        >>> heap = MongeHeap([[1, 2], [4, 3]])
        >>> heap.activate(0)
        >>> heap.reset()
        >>> heap.peek() is None
        True
        """
        self._active: set[int] = set()
        self._size, self._last = 0, None
        self._envelope.owners.words[:] = 0
        reset_heap(self._envelope, len(self._rows), 1, self._shape[1] + 1)

    def activate(self, row: int, offset: Any = 0) -> None:
        """Add the entries of a row to the heap, each plus an offset.

        Parameters
        ----------
        row : int
            A row that is not yet active.
        offset : number, default 0
            What is added to each of its entries. As in Dijkstra's algorithm, no such sum may be
            below a value that was popped.

        Raises
        ------
        InputError
            If the row does not exist or is active, or the offset is not finite or is too low.

        Notes
        -----
        It takes O(log n) amortised time.

        Examples
        --------
        >>> heap = MongeHeap([[1, 2], [4, 3]])
        >>> heap.activate(1, offset=10)
        >>> heap.peek()
        Minimum(value=13, row=1, column=1)
        """
        if not isinstance(row, numbers.Integral) or not 0 <= int(row) < self._shape[0]:
            raise InputError(f"there is no row {row!r} among {self._shape[0]:,}")
        if row in self._active:
            raise InputError(f"row {row} is already active")
        offset, state = require_finite(offset, "the offset"), self._envelope
        if (index := self._indices.get(row)) is not None:
            record = state.rows[index]
            cells = record.cell + record.start, record.cell + record.stop
            least = offset + state.values[least_in(state.values, state.tree, *cells)[0]]
            if self._last is not None and least < self._last:
                raise InputError(f"row {row} offers {least}, but {self._last} was already popped")
            self._size = activate_row(state, self._size, index, offset)
        self._active.add(row)

    def peek(self) -> Minimum | None:
        """Find the least sum in any column that is not yet popped.

        Returns
        -------
        Minimum or None
            The sum with its row and column, or None if the active rows have no column left.

        Notes
        -----
        It takes O(log n) amortised time.

        Examples
        --------
        >>> heap = MongeHeap([[1, 2], [4, 3]])
        >>> heap.activate(0)
        >>> heap.peek()
        Minimum(value=1, row=0, column=0)
        """
        queue = self._envelope.queue
        while self._size:
            column = int(queue.items[0])
            if (index := row_owning(self._envelope, column)) != NONE:
                return Minimum(queue.keys[0], self._rows[index], column - 1)
            self._size = remove_least(queue, self._size)
        return None

    def pop(self) -> Minimum | None:
        """Take out the column that has the least sum.

        Returns
        -------
        Minimum or None
            The sum with its row and column, or None if the active rows have no column left.

        Notes
        -----
        It takes O(log n) amortised time.

        Examples
        --------
        >>> heap = MongeHeap([[1, 2], [4, 3]])
        >>> heap.activate(0)
        >>> heap.pop().value, heap.pop().value, heap.pop()
        (1, 2, None)
        """
        if (least := self.peek()) is not None:
            self._size, self._last = remove_least(self._envelope.queue, self._size), least.value
            self._size = extract_column(self._envelope, self._size, least.column + 1)
        return least


def _new_envelope(matrix: Matrix) -> Envelope:
    """An envelope of lists and Python's own numbers. Column 0 is the first spare one."""
    widths, count = matrix.stops - matrix.starts, matrix.shape[1] + 2
    if (total := int(widths.sum())) > MOST_VALUES:
        raise InputError(f"a Monge heap holds at most {MOST_VALUES:,} entries")
    require_memory((50 if matrix.array is None else 36) * total, "a Monge heap")
    values = np.concatenate([np.empty(0, np.int64), *map(matrix.row_entries, range(len(widths)))])
    tree = np.empty(total, np.int32)
    getattr(build_tree, "py_func" if values.dtype == object else "__call__")(values, tree)
    cells = np.cumsum(widths) - matrix.stops - 1
    rows = np.array([cells, matrix.starts + 1, matrix.stops + 1]).T.tolist()
    parts: list[Any] = [
        values if values.dtype == object else array.array(values.dtype.char, values.tobytes()),
        array.array("i", tree.tobytes()),
        [SimpleNamespace(cell=cell, start=a, stop=b) for cell, a, b in [*rows, (0, 0, 0)]],
        [0] * len(rows),
        new_row_set(len(rows) + 1),
        [SimpleNamespace(owner=NONE, end=NONE, best=NONE, run=0) for _ in range(count)],
        Heap._make([0] * count for _ in Heap._fields),
    ]
    return Envelope(*parts, reads=[0])  # type: ignore[arg-type, misc]
