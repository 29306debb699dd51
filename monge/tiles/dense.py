"""The dense (min,+) product."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import (
    CHUNK,
    EXACT_LIMIT,
    Floats,
    InputError,
    Job,
    Progress,
    aligned_empty,
    helper,
    inline,
    kernel,
    real_array,
    require_memory,
    unsigned,
)
from monge.tiles.vectors import Block, listed_tile, shifted, tile

DEPTH = 64
"""Terms that one pass adds to each entry: enough to hide loading and storing the tile."""

STRIP = 24
"""Columns of a panel that lie together in memory."""

_BAND = 40 * STRIP  # this many columns of a panel stay in the second-level cache
_STEPS_PER_TASK = 1 << 30

relax_strip = tile(CHUNK, STRIP)
_relax_chunk = tile(CHUNK, CHUNK)
_relax_wide_rows = tile(CHUNK, STRIP, is_transposed=False)
_relax_chunk_rows = tile(CHUNK, CHUNK, is_transposed=False)
_relax_wide_packed = tile(CHUNK, STRIP, is_packed=True)
_relax_chunk_packed = tile(CHUNK, CHUNK, is_packed=True)
relax_strip_row = tile(1, STRIP)
relax_chunk_row, _relax_double_row = tile(1, CHUNK), tile(1, 2 * CHUNK)
relax_listed_rows = listed_tile(8 * STRIP)  # a strip of float64, or two of float32


class Panel(NamedTuple):
    """A factor of `depth` rows, stored strip by strip so that a tile reads one run of memory."""

    values: Floats
    depth: int


@inline
def panel_block(panel: Panel, column: int) -> Block:
    """The columns of `panel` from `column` to the end of its strip."""
    offset = int(unsigned(column) % unsigned(STRIP))
    return Block(panel.values, (column - offset) * panel.depth + offset, STRIP)


@inline
def relax_short_row(out: Block, term: Block, row: Block, width: int) -> None:
    """Lower a row of whole chunks, no wider than a strip, to another row plus one term."""
    if width == CHUNK:
        relax_chunk_row(out, term, row, 1)
    elif width == 2 * CHUNK:
        _relax_double_row(out, term, row, 1)
    else:
        relax_strip_row(out, term, row, 1)


@inline
def padded(count: int) -> int:
    """`count`, rounded up to whole chunks."""
    return (count + CHUNK - 1) & -CHUNK


@inline
def stride_for(columns: int) -> int:
    """A row length in whole chunks; odd for long rows, so that a column spreads over the cache."""
    stride = padded(columns)
    return stride | CHUNK * (stride >= 8 * CHUNK)


@helper
def relax_packed(out: Block, left: Block, right: Block, depth: int, columns: int) -> None:
    """Lower a tile to a product with a triangle whose rows lie end to end, on whole chunks."""
    column = 0
    while column + STRIP <= columns:
        _relax_wide_packed(shifted(out, 0, column), left, shifted(right, 0, column), depth)
        column += STRIP
    while column < columns:
        _relax_chunk_packed(shifted(out, 0, column), left, shifted(right, 0, column), depth)
        column += CHUNK


@kernel
def relax_product(
    out: Block,
    left: Panel,
    right: Panel,
    columns: tuple[int, int],
    is_upper: bool,
    first_row: int,
    end_row: int,
) -> None:
    """Lower `out[i, j]` to `left[k, i] + right[k, j]` for every k, on ranges of rows and columns.

    The ends of both ranges are multiples of `CHUNK`. With `is_upper`, chunks that lie left of the
    diagonal are skipped.
    """
    first_column, end_column = columns
    for band in range(first_column - first_column % STRIP, end_column, _BAND):
        for row in range(first_row, end_row, CHUNK):
            terms, first = panel_block(left, row), max(first_column, row * is_upper)
            for strip in range(
                max(band, first - first % STRIP), min(band + _BAND, end_column), STRIP
            ):
                column, end = max(strip, first), min(strip + STRIP, end_column)
                while column < end:
                    cells = shifted(out, row, column)
                    others = Block(right.values, strip * right.depth + column - strip, STRIP)
                    if column + STRIP <= end:
                        relax_strip(cells, terms, others, left.depth)
                        column += STRIP
                    else:
                        _relax_chunk(cells, terms, others, left.depth)
                        column += CHUNK


@helper
def relax_rows(
    out: Block, left: Block, right: Block, shape: tuple[int, int, int], run: int
) -> None:
    """Lower `out[i, j]` to `left[i, k] + right[k, j]` in place, `run` terms at a time.

    `shape` counts i, k and j; the first and the last are multiples of `CHUNK`.
    """
    rows, depth, columns = shape
    for first in range(0, depth, run):
        for row in range(0, rows, CHUNK):
            terms, count, column = shifted(left, row, first), min(run, depth - first), 0
            while column < columns:
                cells, others = shifted(out, row, column), shifted(right, first, column)
                if column + STRIP <= columns:
                    _relax_wide_rows(cells, terms, others, count)
                    column += STRIP
                else:
                    _relax_chunk_rows(cells, terms, others, count)
                    column += CHUNK


@kernel
def _pack(matrix: Floats, values: Floats, first_strip: int, end_strip: int) -> None:
    """Store some strips of `matrix` in `values`, as one panel for every `DEPTH` rows."""
    rows, columns = matrix.shape
    width = len(values) // rows
    for first_row in range(0, rows, DEPTH):
        depth = min(DEPTH, rows - first_row)
        for strip in range(first_strip, end_strip, STRIP):
            at = first_row * width + strip * depth
            for row in range(first_row, first_row + depth):
                for column in range(strip, strip + STRIP):
                    values[at] = matrix[row, column] if column < columns else np.inf
                    at += 1


def min_plus(
    left: ArrayLike, right: ArrayLike, *, threads: int | None = None, progress: Progress = None
) -> Floats:
    """Multiply two matrices over (min,+).

    Parameters
    ----------
    left : array_like of shape (p, q)
        The left factor. An entry may be `inf`.
    right : array_like of shape (q, r)
        The right factor. An entry may be `inf`.
    threads : int, optional
        The most threads to use, by default the available CPUs. It never changes the result.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of float64, of shape (p, r)
        Entry (i, j) is the least `left[i, k] + right[k, j]`. Each sum is rounded once.

    Raises
    ------
    InputError
        If the shapes do not fit, an entry is NaN or `-inf`, or both factors hold integers whose
        sums could reach 2**53.
    TooLargeError
        If the product does not fit in memory.

    Notes
    -----
    It takes O(p q r) time. The matrices need not be Monge.

    Examples
    --------
    >>> min_plus([[0, 5], [float("inf"), 1]], [[7, 2], [-3, 4]]).tolist()
    [[2.0, 2.0], [-2.0, 5.0]]
    """
    left, right = _matrix(left, "left"), _matrix(right, "right")
    if left.dtype.kind != "f" and right.dtype.kind != "f":
        _require_exact_sums(left, right)
    (rows, depth), columns = left.shape, right.shape[1]
    if depth != len(right):
        raise InputError(f"shapes {left.shape} and {right.shape} cannot be multiplied")
    cells = padded(rows) * stride_for(columns)
    require_memory(8 * (cells + depth * (rows + columns + 2 * STRIP)), "the product")
    out = Block(aligned_empty(cells), 0, stride_for(columns))

    def multiply(task: tuple[int, int]) -> None:
        out.values[task[0] * out.stride : task[1] * out.stride] = np.inf
        for factors in panels:
            relax_product(out, *factors, (0, padded(columns)), False, *task)

    with Job(rows * depth * columns // 1000, threads, progress) as job:
        panels = list(zip(_panels(left.T, job), _panels(right, job), strict=True))
        affordable = _STEPS_PER_TASK // max(depth * columns, 1)
        height = padded(max(1, min(affordable, -(-rows // job.threads))))
        tasks = [(row, min(row + height, padded(rows))) for row in range(0, rows, height)]
        done = iter(range(1, len(tasks) + 1))
        job.stream(multiply, tasks, lambda *_: job.report("multiplying", next(done) / len(tasks)))
    return out.values.reshape(padded(rows), out.stride)[:rows, :columns]


def _matrix(values: ArrayLike, name: str) -> NDArray[Any]:
    matrix = real_array(values, name)
    if matrix.ndim != 2:
        raise InputError(f"{name} must be a matrix, not of shape {matrix.shape}")
    if matrix.size and not matrix.min() > -np.inf:
        row, column = np.argwhere(~(matrix > -np.inf))[0]
        raise InputError(f"{name}[{row}, {column}] is {matrix[row, column]}")
    return matrix


def _require_exact_sums(left: NDArray[Any], right: NDArray[Any]) -> None:
    bound = sum(max(int(each.max(initial=0)), -int(each.min(initial=0))) for each in (left, right))
    if bound >= EXACT_LIMIT:
        raise InputError(f"sums could reach {bound:,}, and integers are exact only below 2**53")


def _panels(matrix: NDArray[Any], job: Job) -> list[Panel]:
    rows, columns = matrix.shape
    width = -(-columns // STRIP) * STRIP
    values = aligned_empty(rows * width)
    if rows:
        job.split(_pack, range(0, width, STRIP), matrix.astype(np.float64, copy=False), values)
    return [Panel(values[k * width :], min(DEPTH, rows - k)) for k in range(0, rows, DEPTH)]
