"""A matrix as callers give it: an array or a function, and each row's range of columns."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import (
    InputError,
    Longs,
    index_array,
    read_only,
    require_count,
    require_memory,
)

Entries = ArrayLike | Callable[[int, int], Any]
Shape = tuple[int, int] | None
Ranges = tuple[ArrayLike, ArrayLike] | None

_BYTES_PER_LINE = 400  # of a search, for each row and each column


class Matrix(NamedTuple):
    """A checked matrix without its empty rows. Entries are checked as they are read."""

    array: NDArray[Any] | None  # of float64 or int64, if the entries came as such
    function: Callable[[int, int], Any]
    shape: tuple[int, int]
    rows: Longs  # those that are not empty
    starts: Longs  # for each of them
    stops: Longs

    @property
    def is_rising(self) -> bool:
        """Whether the ranges move rightward, or stay. Otherwise they move leftward."""
        return bool((np.diff([self.starts, self.stops]) >= 0).all())

    def entry(self, row: int, column: int) -> Any:
        return require_finite(self.function(row, column), f"entry ({row}, {column})", _ADVICE)

    def entries(self, rows: Longs, columns: Longs) -> NDArray[Any]:
        """The entries at some pairs, as float64, int64 or Python's own numbers."""
        if self.array is None:
            pairs = zip(rows.tolist(), columns.tolist(), strict=True)
            return np.fromiter((self.entry(*pair) for pair in pairs), object, len(rows))
        values = self.array[rows, columns]
        for index in np.flatnonzero(~np.isfinite(values))[:1]:
            self.entry(int(rows[index]), int(columns[index]))
        return values

    def row_entries(self, index: int) -> NDArray[Any]:
        """The entries in the range of `rows[index]`."""
        columns = np.arange(self.starts[index], self.stops[index])
        return self.entries(np.full_like(columns, self.rows[index]), columns)


_ADVICE = "; give each row's range of finite columns as ranges=(starts, stops)"


def require_finite(value: Any, name: str, advice: str = "") -> Any:
    """`value` as a finite number of Python's own."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, np.floating) and np.isfinite(value):  # It is wider than Python's floats.
        return Fraction(*value.as_integer_ratio())
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return value
    if not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{name} is {value!r:.60}, not a real number")
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{name} is {value}, which is not finite{advice}")
    return value


def check_matrix(matrix: Entries, shape: Shape, ranges: Ranges) -> Matrix:
    array = None
    if callable(matrix):
        function, shape = matrix, _check_shape(shape)
    else:
        array = _check_array(matrix)
        if shape is not None and _check_shape(shape) != array.shape:
            raise InputError(f"the matrix has shape {array.shape}, not {shape}")
        function, shape = array.item, (array.shape[0], array.shape[1])
        array = None if array.dtype == object else array
    require_memory(_BYTES_PER_LINE * sum(shape), f"a search of a matrix of shape {shape}")
    starts, stops = _check_ranges(ranges, *shape)
    rows = np.flatnonzero(starts < stops)
    moves = np.diff([starts[rows], stops[rows]])
    if (moves > 0).any() and (moves < 0).any():
        right, left = (rows[1 + np.argmax(side.any(axis=0))] for side in (moves > 0, moves < 0))
        raise InputError(
            f"the ends of the ranges must all move one way, but one moves right at row {right} "
            f"and one left at row {left}"
        )
    return Matrix(array, function, shape, rows, starts[rows], stops[rows])


def _check_shape(shape: Any) -> tuple[int, int]:
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise InputError(f"a function of (row, column) needs shape=(rows, columns), not {shape!r}")
    return require_count(shape[0], "shape[0]"), require_count(shape[1], "shape[1]")


def _check_array(matrix: ArrayLike) -> NDArray[Any]:
    """Check an array. Nested lists keep Python's own numbers, which no conversion rounds."""
    if np.ma.is_masked(matrix):
        raise InputError(f"the matrix has masked entries{_ADVICE}")
    if hasattr(matrix, "toarray"):
        raise InputError("a sparse matrix cannot be searched; give an array or a function")
    array = np.asarray(matrix, None if hasattr(matrix, "__array__") else object)
    if array.ndim != 2:
        raise InputError(f"expected a matrix or a function, not an array of shape {array.shape}")
    if array.dtype.kind not in "biufO":
        raise InputError(f"the matrix has the type {array.dtype}, which is not a real number")
    kind = np.float64 if array.dtype.kind == "f" else np.int64
    if not np.can_cast(array.dtype, kind):
        return array.astype(object, copy=False)
    is_packed = array.flags.c_contiguous or array.flags.f_contiguous
    return read_only(array.astype(kind, copy=not is_packed))


def _check_ranges(ranges: Any, row_count: int, column_count: int) -> tuple[Longs, Longs]:
    if ranges is None:
        ranges = 0, column_count
    try:
        starts, stops = (np.broadcast_to(ends, row_count) for ends in ranges)
    except (TypeError, ValueError):
        each = f"each a number or one for each of the {row_count:,} rows"
        raise InputError(f"ranges must be a pair (starts, stops), {each}") from None
    starts = index_array(starts, "starts", column_count + 1).astype(np.int64)
    stops = index_array(stops, "stops", column_count + 1).astype(np.int64)
    for row in np.flatnonzero(starts > stops)[:1]:
        raise InputError(
            f"row {row} starts at column {starts[row]}, after it stops at {stops[row]}"
        )
    return starts, stops
