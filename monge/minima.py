"""The least entry of each row or column of a Monge matrix."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import is_jitted
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import NONE, InputError, Longs, Mask, kernel
from monge.compiled import compile_with, lines_to_search
from monge.matrices import Entries, Matrix, Ranges, Shape, check_matrix
from monge.search import (
    Search,
    Workspace,
    falling_minima,
    new_workspace,
    rising_minima,
    search_in_rounds,
)


def smawk(matrix: Entries, *, shape: Shape = None, ranges: Ranges = None, axis: int = 1) -> Longs:
    """Find the first least entry of each row or column of a Monge matrix.

    Parameters
    ----------
    matrix : array_like or callable
        The entries, or a function of (row, column) that gives them.
    shape : tuple of int, optional
        The numbers of rows and columns. A function needs it.
    ranges : pair of array_like, optional
        Row i has only the columns from `ranges[0][i]` up to `ranges[1][i]`. One number may stand
        for all rows. Their ends must move rightward.
    axis : {1, 0}, default 1
        With 1, search each row. With 0, search each column.

    Returns
    -------
    ndarray of int64
        The column for each row, or the row for each column. An empty one gets -1.

    Raises
    ------
    InputError
        If the ranges move leftward, an entry that is read is not finite, or an argument is invalid.

    Notes
    -----
    It takes O(rows + columns) time, and reads no more entries than that.

    A function under `numba.njit` is searched by compiled code. Such a function may also call this
    one, on an array or on another such function.

    References
    ----------
    Aggarwal, Klawe, Moran, Shor and Wilber (1987).

    Examples
    --------
    >>> smawk(lambda row, column: (2 * row - column) ** 2, shape=(3, 1000)).tolist()
    [0, 2, 4]
    """
    checked = check_matrix(matrix, shape, ranges)
    if not checked.is_rising:
        raise InputError("SMAWK needs ranges that move rightward; use klawe_kleitman for these")
    return _minima(checked, axis, _compiled_smawk)


def klawe_kleitman(
    matrix: Entries, *, shape: Shape = None, ranges: Ranges = None, axis: int = 1
) -> Longs:
    """Find the first least entry of each row or column of a Monge staircase of any orientation.

    Parameters
    ----------
    matrix : array_like or callable
        The entries, or a function of (row, column) that gives them.
    shape : tuple of int, optional
        The numbers of rows and columns. A function needs it.
    ranges : pair of array_like, optional
        Row i has only the columns from `ranges[0][i]` up to `ranges[1][i]`. One number may stand
        for all rows. Their ends may move either way.
    axis : {1, 0}, default 1
        With 1, search each row. With 0, search each column.

    Returns
    -------
    ndarray of int64
        The column for each row, or the row for each column. An empty one gets -1.

    Raises
    ------
    InputError
        If an entry that is read is not finite, or an argument is invalid.

    Notes
    -----
    It reads O(n α(n)) entries for n rows and columns. Klawe and Kleitman's algorithm searches
    ranges that move leftward, such as the upper left or the lower right triangle. In the other two
    triangles, the missing entries can count as infinite, and the search is one call of SMAWK.

    A function under `numba.njit` is searched by compiled code. Such a function may also call this
    one, on an array or on another such function.

    References
    ----------
    Klawe and Kleitman (1990).

    Examples
    --------
    >>> upper_left = 0, [4, 3, 2, 1]
    >>> klawe_kleitman(lambda i, j: (2 * i - j) ** 2, shape=(4, 4), ranges=upper_left).tolist()
    [0, 2, 1, 0]
    """
    return _minima(check_matrix(matrix, shape, ranges), axis, _compiled_staircase)


def row_minima_in_rounds(
    matrix: Entries | None = None,
    *,
    shape: Shape = None,
    ranges: Ranges = None,
    compare: Callable[[Longs, Longs, Longs], ArrayLike] | None = None,
) -> Longs:
    """Find each row's first least column, in rounds of independent comparisons.

    Parameters
    ----------
    matrix : array_like or callable, optional
        The entries of a Monge matrix, or a function of (row, column). Give this or `compare`.
    shape : tuple of int, optional
        The numbers of rows and columns. A function and `compare` need it.
    ranges : pair of array_like, optional
        Row i has only the columns from `ranges[0][i]` up to `ranges[1][i]`. One number may stand
        for all rows. Their ends may move either way.
    compare : callable, optional
        `compare(rows, lefts, rights)` settles a whole round at once. It returns for each i whether
        the entry of `rows[i]` in column `rights[i]` is less than that in column `lefts[i]`.

    Returns
    -------
    ndarray of int64
        The column for each row, or -1 for an empty row.

    Raises
    ------
    InputError
        If both or neither of `matrix` and `compare` are given, `compare` does not return one
        boolean for each comparison, or the matrix, its shape or its ranges are invalid.

    Notes
    -----
    For n rows and columns it takes O(log² n) rounds, with O(n log² n) comparisons in all.

    References
    ----------
    Karczmarz and Sankowski (2021), Lemma 20.

    Examples
    --------
    >>> def compare(rows, lefts, rights):
    ...     return (2 * rows - rights) ** 2 < (2 * rows - lefts) ** 2
    >>> row_minima_in_rounds(shape=(3, 1000), compare=compare).tolist()
    [0, 2, 4]
    """
    if (matrix is None) == (compare is None) or not (compare is None or callable(compare)):
        raise InputError("give either a matrix, or a function as compare")
    checked = check_matrix(max if matrix is None else matrix, shape, ranges)

    def settle(rows: Longs, lefts: Longs, rights: Longs) -> Mask:
        rows = checked.rows[rows]
        if compare is None:
            return checked.entries(rows, rights) < checked.entries(rows, lefts)
        verdicts = np.asarray(compare(rows, lefts, rights))
        if verdicts.dtype != np.bool_ or verdicts.shape != rows.shape:
            raise InputError(f"compare must return {len(rows):,} booleans, one for each comparison")
        return verdicts

    result = np.full(checked.shape[0], NONE, np.int64)
    if len(checked.rows):
        result[checked.rows] = search_in_rounds(checked.starts, checked.stops, settle)
    return result


class _Stored(NamedTuple):
    values: NDArray[Any]
    row_cells: Longs
    column_cells: Longs
    fault: Longs  # takes the row and the column of an entry that is not finite

    def entry(self, row: int, column: int) -> Any:
        value = self.values[self.row_cells[row] + self.column_cells[column]]
        if value - value != 0:
            self.fault[0], self.fault[1] = row, column
        return value


class _Computed(NamedTuple):
    entry: Callable[[int, int], Any]


@kernel
def _search_rising(search: Search, best: Longs, space: Workspace) -> None:
    rising_minima(search, (0, len(best)), best, space)


@kernel
def _search_falling(search: Search, best: Longs, space: Workspace) -> None:
    falling_minima(search, (0, len(best)), best, space)


_compiled_smawk = compile_with(smawk, takes_falling=False)
_compiled_staircase = compile_with(klawe_kleitman, takes_falling=True)


def _minima(matrix: Matrix, axis: int, compiled: Callable[..., Longs]) -> Longs:
    """Search the matrix or its transpose. Only a function that is not compiled takes Python."""
    if axis not in (0, 1, -1):
        raise InputError(f"axis must be 1 for each row's minimum or 0 for each column's: {axis!r}")
    if is_jitted(matrix.function):
        ranges = np.zeros((2, matrix.shape[0]), np.int64)
        ranges[0, matrix.rows], ranges[1, matrix.rows] = matrix.starts, matrix.stops
        return compiled(matrix.function, matrix.shape, tuple(ranges), int(axis))
    is_rising = matrix.is_rising
    rows, columns, starts, stops = lines_to_search(*matrix[3:], matrix.shape[1], axis, is_rising)
    row_list, column_list = rows.tolist(), columns.tolist()

    def entry(row: int, column: int) -> Any:
        pair = row_list[row], column_list[column]
        return matrix.entry(*(pair if axis else pair[::-1]))

    best, space = np.empty(len(rows), np.int64), new_workspace(len(rows), len(columns))
    search: Any = _search_rising if is_rising else _search_falling
    if len(rows) and matrix.array is None:
        search.py_func(Search(_Computed(entry), starts, stops, 0), best, space)
    elif len(rows) and matrix.array is not None:
        down, across = np.array(matrix.array.strides[:: 1 if axis else -1]) // 8
        fault = np.full(2, NONE, np.int64)
        stored = _Stored(matrix.array.ravel("K"), rows * down, columns * across, fault)
        search(Search(stored, starts, stops, 0), best, space)
        if fault[0] != NONE:
            entry(*fault)
    result = np.full(matrix.shape[axis == 0], NONE, np.int64)
    result[rows] = columns[best]
    return result
