"""Matrices, trees and large batches with some arcs closed, on a copy of an index.

For so much, merging the pieces above those arcs again is cheaper than a search on a union for each.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Cached, Indices, Job, group_by
from ddg.elimination.index import Index
from separators.derived import Structure


class ClosedArcs(NamedTuple):
    arcs: Indices
    vertices: Indices

    def all_arcs(self, structure: Structure, job: Job) -> Indices:
        """The closed arcs in order, with those at the closed vertices."""
        parts = [self.arcs]
        if len(self.vertices):
            first, ends = _arcs_by_vertex(structure, job)
            parts += [ends[first[vertex] : first[vertex + 1]] for vertex in self.vertices.tolist()]
        return np.unique(np.concatenate(parts))


NOTHING_CLOSED = ClosedArcs(np.empty(0, np.int32), np.empty(0, np.int32))


@Cached
def _arcs_by_vertex(structure: Structure, job: Job) -> tuple[Indices, Indices]:
    tails, heads, count = structure.arcs
    first, ends = group_by(np.column_stack([tails, heads]).ravel(), count, job)
    return first, ends >> 1


class IndexCopy:
    """A copy of an index that keeps its last closed arcs, so a call merges only what differs.

    It serves one caller at a time, and must be dropped if `close` raises or a weight changes.
    """

    def __init__(self, index: Index) -> None:
        self._original, self.index = index, index.plain_copy()
        self._values = index.elimination.weights.values.copy()
        self._closed: Indices = np.empty(0, np.int32)

    def close(self, arcs: Indices, new_job: Callable[[], Job]) -> Index:
        """The copy under the original's weights, with just these sorted `arcs` closed."""
        changed = np.setxor1d(self._closed, arcs, assume_unique=True)
        weights = self._original.elimination.weights
        if len(changed):
            self._values[changed] = weights.values[changed]
            self._values[arcs] = np.inf
            cycle = self.index.update(weights._replace(values=self._values), changed, new_job)
            assert cycle is None, "closing arcs makes no cycle"
            self._closed = arcs
        return self.index
