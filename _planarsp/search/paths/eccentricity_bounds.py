"""Takes and Kosters's bounds on eccentricities, which a few searches give for many vertices.

A vertex is at least as eccentric as any distance from it, and at most its distance to another
vertex more eccentric than that one. Both hold in digraphs and under negative weights. Their paper
treats undirected graphs.

Rounds go on while they settle more vertices than they cost, so at worst an eighth is wasted.
"""

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, kernel, require_memory
from _planarsp.search.paths.matrix_blocks import Matrices

_BATCH = 24  # sources that share a sweep
_ROUND_COST = 10 * _BATCH  # in searches whose distances are only added up, and not stored
_MOST_WASTE = 1 / 8  # of a search from every vertex, where the bounds do not meet
_ROUNDING, _TOLERANCE = 2.0**-50, 2.0**-40


class EccentricityBounds:
    """A lower and an upper bound for each vertex. If `is_whole`, all distances are exact."""

    def __init__(self, searches: Matrices, is_whole: bool, job: Job) -> None:
        self._searches, self._job, self._is_whole = searches, job, is_whole
        count = searches.vertex_count
        self._vertices = np.arange(count, dtype=np.int32)
        self._lower, self._upper = np.zeros(count), np.full(count, np.inf)
        self._is_target = np.zeros(count, np.bool_)
        self._cells = np.empty(0)

    def tighten(self, *, only_greatest: bool = False) -> Floats:
        """The lower bounds once they are exact: all of them, or the greatest."""
        waiting, count, spent = self._vertices, len(self._vertices), _ROUND_COST
        while len(waiting) > _ROUND_COST and spent <= count - len(waiting) + _MOST_WASTE * count:
            self._search_from(self._choose(waiting), waiting)
            goal = self._lower.max() if only_greatest else self._lower[waiting]
            reach = goal + 0.5 if self._is_whole else goal * (1 + _TOLERANCE)
            waiting, spent = waiting[self._upper[waiting] > reach], spent + _ROUND_COST
        if len(waiting):
            self._lower[waiting] = self._searches.totals(waiting, False, self._job).greatest
        return self._lower

    def _choose(self, waiting: Indices) -> Indices:
        """Central vertices lie on many long paths, and outer ones find the ends of those."""
        if len(waiting) == len(self._vertices):
            return waiting[:: -(-len(waiting) // _BATCH)]
        share = _BATCH // 4
        central = np.argpartition(self._lower[waiting], 2 * share)[: 2 * share]
        outer = np.argpartition(-self._upper[waiting], share)[:share]
        spread = np.arange(share) * len(waiting) // share
        return waiting[np.unique(np.concatenate([central, outer, spread]))]

    def _search_from(self, batch: Indices, waiting: Indices) -> None:
        self._searches.requests = 6  # Two sets of columns follow, and as a rule a second round.
        rows, self._searches.requests = self._distances(batch, self._vertices), 1
        farthest = rows.argmax(axis=1).astype(np.int32)
        greatest = rows[np.arange(len(batch)), farthest]
        self._is_target[batch] = True
        targets = np.concatenate([batch, np.unique(farthest[~self._is_target[farthest]])])
        self._is_target[targets] = True
        for first in range(0, len(targets), _BATCH):
            columns = self._distances(waiting, targets[first : first + _BATCH])
            beyond = greatest[first : first + _BATCH]
            _tighten(columns, beyond, waiting, self._lower, self._upper)
        self._lower[batch] = self._upper[batch] = greatest

    def _distances(self, sources: Indices, targets: Indices) -> Floats:
        if not len(self._cells):
            require_memory(8 * _BATCH * len(self._vertices), "the bounds on the eccentricities")
            self._cells = np.empty(_BATCH * len(self._vertices))
        out = self._cells[: len(sources) * len(targets)].reshape(len(sources), len(targets))
        self._searches.fill(sources, targets, out, self._job)
        return out


@kernel
def _tighten(
    distances: Floats, beyond: Floats, sources: Indices, lower: Floats, upper: Floats
) -> None:
    """`beyond` are the eccentricities of the first targets. Sums are rounded up."""
    for row in range(len(sources)):
        least, most = lower[sources[row]], upper[sources[row]]
        for column in range(distances.shape[1]):
            least = max(least, distances[row, column])
        for column in range(len(beyond)):
            distance = distances[row, column]
            most = min(
                most, distance + beyond[column] + _ROUNDING * (abs(distance) + beyond[column])
            )
        lower[sources[row]], upper[sources[row]] = least, most
