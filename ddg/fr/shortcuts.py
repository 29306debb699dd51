"""Theorem 3: hub merges, and then a few plain Bellman–Ford steps on G*.

G* has the graph's arcs, and for each piece the distances between all vertices of its front.
Some shortest path in it goes up the tree and comes down again, so it has O(log n) hops.
"""

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Mask,
    Numbers,
    empty_numbers,
    kernel,
    require_memory,
)
from _planarsp.search.paths import Starts
from _planarsp.search.weights import Weights
from ddg.fr.hierarchy import Hierarchy
from separators.tree import Fronts, PieceTree, front_size


class HubHierarchy(Hierarchy):
    """A hierarchy that keeps G*."""

    def __init__(
        self, decomposition: PieceTree, weights: Weights, job: Job, base: int | None = None
    ) -> None:
        super().__init__(decomposition, weights, job, "hubs", base)
        cells = np.where(
            (self.layout.tree.left == NONE) & (self._fronts > self._base), 0, self._fronts**2
        )
        self._first_star = np.concatenate([[0], np.cumsum(cells)])
        need = (int(cells.sum()) + len(self.store.values)) * self.scale.bits // 8
        require_memory(need, "the shortcut graph", 'the method "ddg" needs less')
        self._stars = empty_numbers(int(cells.sum()), self.scale.bits)
        self.steps = 0
        """The steps on G* that the last search took."""

    def _keep(self, piece: int, distances: Numbers) -> None:
        super()._keep(piece, distances)
        self._stars[self._first_star[piece] : self._first_star[piece + 1]] = distances

    def _space_for_fronts(self, largest: int) -> tuple[Numbers, Longs]:
        return self._stars, self._first_star

    def distances(self, starts: Starts | None, job: Job) -> Numbers:
        labels = self._first_labels(starts)
        is_new = np.ones(len(self.layout.rank_vertices), np.bool_)
        arcs = self.layout.dart_ranks, self.store.dart_weights
        stars, self.steps = (self.layout.fronts, self._first_star, self._stars), 0
        while is_new.any():
            before, was_new, is_new = labels.copy(), is_new, np.zeros_like(is_new)
            job.call(
                _step, *arcs, *stars, (before, labels, self.scale.constants), (was_new, is_new)
            )
            self.steps += 1
        return labels


@kernel
def _step(
    dart_ranks: Indices,
    dart_weights: Numbers,
    fronts: Fronts,
    first_star: Longs,
    stars: Numbers,
    numbers: tuple[Numbers, Numbers, Numbers],
    marks: tuple[Mask, Mask],
) -> None:
    """Relax every arc of G* whose tail's label is new. `numbers` end with zero and infinity."""
    (before, labels, constants), (was_new, is_new) = numbers, marks
    for dart in range(len(dart_ranks)):
        tail, head = dart_ranks[dart], dart_ranks[dart ^ 1]
        if before[tail] < constants[1] and before[tail] + dart_weights[dart] < labels[head]:
            labels[head], is_new[head] = before[tail] + dart_weights[dart], True
    for piece in range(len(first_star) - 1):
        size = front_size(fronts, piece) if first_star[piece] < first_star[piece + 1] else 0
        ranks = fronts.ranks[fronts.first_slot[piece] :]
        for row in range(size):
            label, entries = before[ranks[row]], stars[first_star[piece] + row * size :]
            for column in range(size if was_new[ranks[row]] and label < constants[1] else 0):
                head = ranks[column]
                if entries[column] < constants[1] and label + entries[column] < labels[head]:
                    labels[head], is_new[head] = label + entries[column], True
