"""The searches for row minima inside the user's own compiled code, or on a compiled function.

Nothing here is kept on disk, since it is compiled anew for each function of the user's.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import extending, types

from _planarsp.runtime import NONE, InputError, Longs, load_helpers
from monge.search import Search, falling_minima, new_workspace, rising_minima

load_helpers()
extending.register_jitable(new_workspace)


class _Entries(NamedTuple):
    source: Any  # an array or a compiled function
    rows: Longs
    columns: Longs
    axis: int
    has_fault: Any  # one flag, for an entry that is not finite

    def entry(self, row: int, column: int) -> Any:
        one, other = self.rows[row], self.columns[column]
        value = _read(self.source, one, other) if self.axis else _read(self.source, other, one)
        if value - value != 0:
            self.has_fault[0] = True
        return value


def _read(source: Any, row: int, column: int) -> Any:
    return source(row, column)


@extending.overload(_read, strict=False)
def _compiled_read(source: Any, row: Any, column: Any) -> Any:
    return (lambda source, row, column: source[row, column]) if _is_array(source) else _read


def _is_array(kind: Any) -> bool:
    return isinstance(kind, types.Array)


def _is_omitted(kind: Any) -> bool:
    return kind is None or isinstance(kind, types.NoneType | types.Omitted)


@extending.register_jitable
def lines_to_search(
    rows: Longs, starts: Longs, stops: Longs, width: int, axis: int, is_rising: bool
) -> tuple[Longs, Longs, Longs, Longs]:
    """The rows, columns and ranges of a matrix without empty rows, or of its transpose."""
    columns = np.arange(width)
    if axis:
        return rows, columns, starts, stops
    if is_rising:
        firsts, ends = np.searchsorted(stops, columns + 1), np.searchsorted(starts, columns + 1)
    else:
        firsts, ends = np.searchsorted(-starts, -columns), np.searchsorted(-stops, -columns)
    is_held = firsts < ends
    return columns[is_held], rows, firsts[is_held], ends[is_held]


def _searcher(takes_falling: bool) -> Any:
    falling = falling_minima if takes_falling else rising_minima

    @numba.njit
    def minima(source: Any, shape: tuple[int, int], ranges: Any, axis: int) -> Longs:
        if min(shape) < 0 or max(shape) >= 2**31 - 1 or not -1 <= axis <= 1:
            raise InputError("the shape must be two counts, and the axis 0 or 1")
        starts, stops = np.empty(shape[0], np.int64), np.empty(shape[0], np.int64)
        starts[:], stops[:] = ranges
        rows, count, rises, falls = np.empty(shape[0], np.int64), 0, False, False
        for row in range(shape[0]):
            start, stop = starts[row], stops[row]
            if not 0 <= start <= stop <= shape[1]:
                raise InputError("a range of columns is reversed, or leaves the matrix")
            if start < stop and count:
                rises |= start > starts[count - 1] or stop > stops[count - 1]
                falls |= start < starts[count - 1] or stop < stops[count - 1]
            rows[count] = row
            starts[count] = start
            stops[count] = stop
            count = count + (start < stop)
        if falls and (rises or not takes_falling):
            raise InputError("the ends of the ranges must all move one way, for SMAWK rightward")
        rows, columns, starts, stops = lines_to_search(
            rows[:count], starts[:count], stops[:count], shape[1], axis, not falls
        )
        wide: Any = np.int64  # A literal would get a variant of its own.
        entries = _Entries(source, rows, columns, wide(axis), np.zeros(1, np.bool_))
        best, space = np.empty(len(rows), np.int64), new_workspace(len(rows), len(columns))
        search, span = Search(entries, starts, stops, wide(0)), (wide(0), len(rows))
        if falls and len(rows):
            falling(search, span, best, space)
        elif len(rows):
            rising_minima(search, span, best, space)
        if entries.has_fault[0]:
            raise InputError("an entry is not finite; give each row's finite columns as ranges")
        result = np.full(shape[0] if axis else shape[1], NONE, np.int64)
        for place in range(len(rows)):
            result[rows[place]] = columns[best[place]]
        return result

    return minima


def compile_with(public: Callable[..., Longs], takes_falling: bool) -> Callable[..., Longs]:
    """Let compiled code call `public`; returns its compiled search, for checked arguments."""
    minima = _searcher(takes_falling)

    @extending.overload(public, strict=False)
    def choose(matrix: Any, shape: Any = None, ranges: Any = None, axis: Any = 1) -> Any:
        if not (matrix.ndim == 2 if _is_array(matrix) else not _is_omitted(shape)):
            raise numba.TypingError("expected a matrix, or a function and shape=(rows, columns)")
        size_of = _own_shape if _is_array(matrix) else _given_shape
        ranges_of = _all_columns if _is_omitted(ranges) else _given_ranges

        def call(matrix: Any, shape: Any = None, ranges: Any = None, axis: Any = 1) -> Longs:
            size = size_of(matrix, shape)
            return minima(matrix, size, ranges_of(ranges, size[1]), np.int64(axis))

        return call

    return minima


_own_shape = numba.njit(lambda matrix, shape: matrix.shape)
_given_shape = numba.njit(lambda matrix, shape: (np.int64(shape[0]), np.int64(shape[1])))
_all_columns = numba.njit(lambda ranges, width: (np.int64(0), width))
_given_ranges = numba.njit(lambda ranges, width: ranges)
