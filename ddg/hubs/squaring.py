"""All-pairs distances of a dense graph by repeated squaring over (min,+)."""

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Job, Numbers, kernel, to_floats
from _planarsp.search.weights import Scale
from monge.tiles import min_plus

_SMALLEST_VECTORISED = 64
_STEPS_PER_TASK = 1 << 28


def metric_closure(
    matrix: Numbers, size: int, scale: Scale, job: Job
) -> tuple[Numbers | None, int]:
    """The distances, or None if there is a negative cycle; and how many squarings that took.

    No diagonal entry is positive.
    """
    squarings = 0
    while not (to_floats(matrix[:: size + 1].copy()) < 0).any():
        squared, squarings = _square(matrix, size, scale, job), squarings + 1
        if squared.tobytes() == matrix.tobytes():
            return matrix, squarings
        matrix = squared
    return None, squarings


def _square(matrix: Numbers, size: int, scale: Scale, job: Job) -> Numbers:
    """Square on the dense kernel if floats hold every sum, and otherwise on the integers."""
    if scale.bits == 64 and size >= _SMALLEST_VECTORISED:
        is_finite = matrix < scale.constants[1]
        if np.abs(matrix).max(initial=0, where=is_finite) < EXACT_LIMIT // 2:
            floats = np.where(is_finite, matrix, np.inf).reshape(size, size)
            product = min_plus(floats, floats, threads=job.threads)
            return np.minimum(product, scale.constants[1]).astype(np.int64).ravel()
    squared = matrix.copy()
    rows = max(min(_STEPS_PER_TASK // max(size, 1) ** 2, size // job.threads), 1)
    job.split_at(
        _square_rows, [*range(0, size, rows), size], matrix, size, scale.constants, squared
    )
    return squared


@kernel
def _square_rows(
    matrix: Numbers, size: int, constants: Numbers, squared: Numbers, first: int, end: int
) -> None:
    infinity = constants[1]
    for row in range(first, end):
        target = squared[row * size : (row + 1) * size]
        for middle in range(size):
            one, others = matrix[row * size + middle], matrix[middle * size :]
            for column in range(size if one < infinity else 0):
                total = one + others[column] if others[column] < infinity else infinity
                target[column] = total if total < target[column] else target[column]
