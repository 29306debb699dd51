"""The least or the mean distance between groups of vertices, from bands of a matrix."""

from collections.abc import Sequence

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, Longs, kernel, require_memory
from _planarsp.search.paths.matrix_blocks import Matrices

Groups = Sequence[Indices]
"""Each group has some distinct vertices."""

_ENTRIES_AT_ONCE = 1 << 25
_LEAST_SHARED = 1 << 19  # entries; fewer are folded before a thread has started


def fold_groups(
    searches: Matrices, rows: Groups, columns: Groups, is_mean: bool, lanes: int, job: Job
) -> Floats:
    """Each band has a multiple of `lanes` rows for each thread."""
    sources, targets = np.concatenate(rows), np.concatenate(columns)
    cuts = np.cumsum([0, *map(len, columns)])
    values = np.full((len(rows), len(columns)), 0.0 if is_mean else np.inf)
    counts = np.zeros(values.shape if is_mean else (0, 0))
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    step = lanes * job.threads * max(_ENTRIES_AT_ONCE // (lanes * job.threads * len(targets)), 1)
    require_memory(8 * min(step, len(sources)) * len(targets), "a block of distances")
    workspace = np.empty((min(step, len(sources)), len(targets)))
    for first in range(0, len(sources), step):
        band = workspace[: len(sources) - first]
        searches.fill(sources[first : first + step], targets, band, job)
        folding = job if band.size >= _LEAST_SHARED else Job(0, 1)
        folding.split(_fold, range(len(columns)), band, owners[first:], cuts, values, counts)
    if is_mean:
        return np.divide(values, counts, out=np.full_like(values, np.inf), where=counts > 0)
    return values


@kernel
def _fold(
    band: Floats, owners: Longs, cuts: Longs, values: Floats, counts: Floats, start: int, stop: int
) -> None:
    """Fold some groups of columns into the least values, or with `counts` into sums."""
    for row in range(len(band)):
        for group in range(start, stop):
            least, total, count = np.inf, 0.0, 0
            for distance in band[row][cuts[group] : cuts[group + 1]]:
                least, count = min(least, distance), count + (distance < np.inf)
                total += distance if distance < np.inf else 0.0
            if len(counts):
                values[owners[row], group] += total
                counts[owners[row], group] += count
            else:
                values[owners[row], group] = min(values[owners[row], group], least)
