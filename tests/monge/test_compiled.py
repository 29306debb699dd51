"""Row minima of compiled functions, and inside compiled functions."""

import numba
import numpy as np
import pytest

import monge
from planarsp import InputError


@numba.njit
def entry(row, column):
    return (3 * row - 2 * column) ** 2 + (np.inf if row >= 50 else 0.0)


MATRIX = np.array([[entry(row, column) for column in range(50)] for row in range(40)])
RISING = np.arange(40) // 2, np.where(np.arange(40) == 7, 3, np.arange(40) + 9)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_compiled_function_is_searched_like_its_matrix(axis):
    for search, ranges in ((monge.smawk, RISING), (monge.klawe_kleitman, (0, np.arange(40)[::-1]))):
        for given in (None, ranges):
            found = search(entry, shape=MATRIX.shape, ranges=given, axis=axis)
            assert np.array_equal(found, search(MATRIX, ranges=given, axis=axis))
    with pytest.raises(InputError, match="not finite"):
        monge.smawk(entry, shape=(100, 200))


def test_compiled_code_calls_the_searches():
    @numba.njit
    def inside(matrix, starts, stops):
        return (
            monge.smawk(matrix),
            monge.klawe_kleitman(entry, shape=matrix.shape, ranges=(starts, stops), axis=0),
        )

    whole, part = inside(MATRIX, *RISING)
    assert np.array_equal(whole, MATRIX.argmin(axis=1))
    assert np.array_equal(part, monge.smawk(MATRIX, ranges=RISING, axis=0))
    with pytest.raises(InputError):
        inside(MATRIX, RISING[0], RISING[1] + 9)
