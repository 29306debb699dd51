"""Checking the Monge inequality."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, VerificationError
from monge.matrices import Entries, Ranges, Shape, check_matrix, require_finite


def check_monge(
    matrix: Entries, *, shape: Shape = None, ranges: Ranges = None, tolerance: float = 0
) -> None:
    """Check that a matrix is Monge.

    That is, M[i, j] + M[k, l] <= M[i, l] + M[k, j] for all i < k and j < l within the ranges.

    Parameters
    ----------
    matrix : array_like or callable
        The entries, or a function of (row, column) that gives them.
    shape : tuple of int, optional
        The numbers of rows and columns. A function needs it.
    ranges : pair of array_like, optional
        Row i has only the columns from `ranges[0][i]` up to `ranges[1][i]`. One number may stand
        for all rows. Their ends may move either way.
    tolerance : float, default 0
        How far the left side may pass the right in each square of four neighbouring entries. This
        adds up over rows and columns that lie further apart.

    Raises
    ------
    VerificationError
        If the matrix is not Monge. The message names four entries.
    InputError
        If an entry is not finite, the shape or the ranges are invalid, or `tolerance` is negative.

    Notes
    -----
    Neighbouring rows and columns decide it, so each entry is read once. The sums are exact.

    Examples
    --------
    >>> check_monge([[1, 2], [3, 9]])
    Traceback (most recent call last):
    planarsp.VerificationError: M[0, 0] + M[1, 1] > M[0, 1] + M[1, 0]: 1 + 9 > 2 + 3
    """
    checked = check_matrix(matrix, shape, ranges)
    if (tolerance := require_finite(tolerance, "tolerance")) < 0:
        raise InputError(f"tolerance must not be negative, and is {tolerance}")
    rows, starts, stops = checked.rows, checked.starts, checked.stops
    lower = checked.row_entries(0) if len(rows) else np.empty(0)
    for index in range(1, len(rows)):
        upper, lower = lower, checked.row_entries(index)
        columns = np.arange(starts[index - 1 : index + 1].max(), stops[index - 1 : index + 1].min())
        pair = np.array([upper[columns - starts[index - 1]], lower[columns - starts[index]]])
        for place in _suspects(pair):
            a, b, c, d = pair[:, place : place + 2].ravel().tolist()
            if Fraction(a) + Fraction(d) - Fraction(b) - Fraction(c) > tolerance:
                (i, k), j = rows[index - 1 : index + 1], columns[place]
                names = f"M[{i}, {j}] + M[{k}, {j + 1}] > M[{i}, {j + 1}] + M[{k}, {j}]"
                raise VerificationError(f"{names}: {a} + {d} > {b} + {c}")


def _suspects(pair: NDArray[Any]) -> NDArray[Any]:
    """The columns after which the difference of two rows rises, or rounding may hide a rise."""
    upper, lower = pair.astype(object) if pair.dtype == np.int64 else pair
    if pair.dtype == np.float64:
        with np.errstate(over="ignore", invalid="ignore"):
            gaps = lower - upper
            is_exact = (gaps + upper == lower) & (lower - gaps == upper)
            is_level = (gaps[1:] == gaps[:-1]) & is_exact[1:] & is_exact[:-1]
        return np.flatnonzero(~((gaps[1:] < gaps[:-1]) | is_level))
    if not all(type(value) is int for value in pair.flat) and pair.dtype == object:
        return np.arange(len(upper) - 1)
    return np.flatnonzero(np.diff(lower - upper) > 0)
