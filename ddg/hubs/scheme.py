"""Hub sets, all-pairs distances and the negative cycle of fewest hops of any digraph.

This is section 3 of Karczmarz and Sankowski (2021). A path is *minimal* if every path of fewer hops
between its ends is heavier. An *h-hub set* meets, for each pair of vertices with a minimal path of
h hops, one such path.

Each set needs its distances to the next in only one direction, so the sets alternate between the
graph and its reverse, which halves the paper's work. The greedy choice of hubs is sequential, where
the paper's is parallel, and the depth that is counted leaves it out.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Indices, Job, Numbers
from ddg.hubs.hitting import hitting_set
from ddg.hubs.runs import Forest


class ShortCycle(NamedTuple):
    """There is a negative cycle of so many hops through this hub."""

    hops: int
    hub: int


class HubScheme(ABC):
    """The algorithm, over any way to run Bellman–Ford from many sources."""

    def __init__(self, vertex_count: int, job: Job) -> None:
        self._job = job
        self.hub_sets = [np.arange(vertex_count, dtype=np.int32)]
        """Set k is a 2**k-hub set."""
        self.work = self.depth = 0

    def find_hubs(self, depth: int) -> ShortCycle | None:
        """Double the hops of the hub sets up to `depth` (Lemma 16), or until a set is empty.

        Returns a negative cycle of fewest hops, if it has no more than the last set's.
        """
        while 2 * (hops := 1 << len(self.hub_sets) - 1) <= depth and len(self.hub_sets[-1]):
            self._job.report("finding hubs", len(self.hub_sets) / depth.bit_length())
            forest, cycle = self._explore(self.hub_sets[-1], hops)
            if cycle is not None:
                return cycle
            hubs, work = hitting_set(forest, len(self.hub_sets[0]), self._job)
            self.hub_sets.append(hubs)
            self.work += work
        return None

    def distances(
        self,
        sources: Indices,
        targets: Indices,
        between_hubs: Callable[[Indices], Numbers] | None = None,
    ) -> Numbers | None:
        """The distances, row by row, or None if there is a negative cycle. Call `find_hubs` first.

        Those between the last hubs come from squaring (Lemma 11), or from `between_hubs`. Each
        level below starts from the distances to the hubs above it (Lemma 12). Those were found
        from the hubs' side, so the levels alternate between the graph and its reverse.
        """
        top, hubs = len(self.hub_sets) - 1, self.hub_sets[-1]
        known = self._between(hubs, 1 << top) if between_hubs is None else between_hubs(hubs)
        if known is None:
            return None
        starts = [sources, *self.hub_sets[1:]]
        known = self._pick(known, hubs, starts[top], top % 2 == 0)
        for level in range(top, -1, -1):
            self._job.report("lifting distances", (top - level) / (top + 1))
            ends = starts[level], starts[level - 1] if level else targets, hubs
            known, hubs = self._reach(ends, known, 2 << level, level % 2 == 1), starts[level]
        return known

    @abstractmethod
    def _explore(self, sources: Indices, hops: int) -> tuple[Forest, ShortCycle | None]:
        """The minimal paths of `hops` from `sources`, and a negative cycle of up to twice that."""

    @abstractmethod
    def _between(self, hubs: Indices, hops: int) -> Numbers | None:
        """The distances between the vertices of a `hops`-hub set, or None for a negative cycle."""

    @abstractmethod
    def _pick(
        self, square: Numbers, hubs: Indices, chosen: Indices, is_transposed: bool
    ) -> Numbers:
        """The columns of some of `hubs`, from the matrix between them or from its transpose."""

    @abstractmethod
    def _reach(
        self,
        ends: tuple[Indices, Indices, Indices],
        shortcuts: Numbers,
        hops: int,
        is_reversed: bool,
    ) -> Numbers:
        """The distances within `hops` after one shortcut, as `runs.reach` defines them."""
