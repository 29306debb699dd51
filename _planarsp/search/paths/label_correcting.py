"""What the label-correcting searches share: they add exactly, and can pause."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Records,
    inline,
    require_memory,
    unsigned,
)
from _planarsp.search.paths.forward_star import Star
from _planarsp.search.paths.potentials import settle_potential
from _planarsp.search.paths.trees import PathTree, Starts, arcs_between, sum_paths
from _planarsp.search.weights import (
    FixedPoint,
    Weights,
    add_fraction,
    coarse_part,
    fixed_point_for,
    two_sum,
)

_WORK_PER_CALL = 1 << 22


class LabelCorrecting(ABC):
    """A search for shortest paths from `starts`, or a negative cycle that they reach.

    `weights` are those of the `star`, surveyed `with_starts`.
    """

    method: str
    nodes: Records  # per vertex, at least: the coarse part of its `label`, and its `parent_arc`

    def __init__(self, arcs: Arcs, star: Star, weights: Weights, starts: Starts, job: Job) -> None:
        self.arcs, self.star, self.weights, self.starts, self.job = arcs, star, weights, starts, job
        self.point = fixed_point_for(weights, arcs.vertex_count)
        columns = self.point.limb_count + 2 * bool(weights.slack)
        require_memory((56 + 8 * columns) * arcs.vertex_count, f'the method "{self.method}"')
        self.limbs = np.empty((arcs.vertex_count + 1, columns), np.int64)
        """Per vertex, and a spare row: the fraction of its label."""
        self.sums = self.limbs.view(np.float64)
        """Unless the weights are whole, each of those rows ends in the weight of the vertex's path
        and its rounding error. They share the row, since each array costs a miss of the cache."""
        self.closing_arc, self.is_over = NONE, False  # The arc ends a cycle of parent arcs.
        self.work = 0
        """Vertices and arcs scanned so far."""

    @abstractmethod
    def advance(self, allowance: int) -> None:
        """Do about so much work. Any thread may call this."""

    def run(self, budget: float = np.inf) -> bool:
        """Go on until the search ends, which returns True, or `work` passes `budget`."""
        while not self.is_over and self.work < budget:
            self.advance(int(min(budget - self.work + 1, _WORK_PER_CALL)))
            self.report()
        return self.is_over

    def stale_share(self, stride: int) -> float:
        """The share of the labels that may be out of date, in a sample of the vertices."""
        return 1.0

    def report(self) -> None:
        """Report progress. The end is not known in advance, so the share only approaches one."""
        one_pass = len(self.arcs.tails) + self.arcs.vertex_count + 1
        self.job.report("correcting labels", self.work / (self.work + 4 * one_pass))

    def negative_cycle(self) -> Indices | None:
        """The arcs of the simple negative cycle that ended the search, if one did."""
        if (arc := self.closing_arc) == NONE:
            return None
        tails, head = self.arcs.tails, int(self.arcs.heads[arc])
        path = arcs_between(self._column("parent_arc"), tails, head, int(tails[arc]))
        return np.append(path, np.int32(arc))

    def tree(self) -> PathTree:
        """The paths of a search that ended without a cycle."""
        labels, parent_arcs = self._column("label"), self._column("parent_arc")
        if self.weights.slack:
            np.add(self.sums[:-1, -2], self.sums[:-1, -1], out=labels, where=labels < np.inf)
        vertices, distances = self.starts
        if len(vertices) > 1:  # A late source may have been reached at its own distance.
            parent_arcs[vertices[labels[vertices] == distances]] = NONE
        return PathTree(labels, parent_arcs)

    def potential(self) -> Floats:
        """Return a feasible potential, after a search from every vertex."""
        labels, slack = self._column("label"), self.weights.slack
        if slack:
            steps = self.arcs.tails, self.weights.values, slack
            labels = sum_paths(self._column("parent_arc"), *steps, self.job)
        return settle_potential(self.arcs, self.weights, labels, self.job)

    def _column(self, name: str) -> Any:
        return self.nodes[name][: self.arcs.vertex_count].copy()


@inline
def first_label(distance: float, point: FixedPoint, fraction: Longs) -> float:
    """Write the fractional part of `distance` to `fraction`, and return the coarse part."""
    for limb in range(point.limb_count):
        fraction[limb] = 0
    return coarse_part(distance, point) + add_fraction(fraction, distance, point, fraction)


@inline
def start_sum(sums: Floats, source: int, distance: float) -> None:
    end = sums.shape[1]
    if end:
        sums[source, end - 2], sums[source, end - 1] = distance, 0.0


@inline
def extend_sum(sums: Floats, tail: int, weight: float, head: int) -> None:
    end = sums.shape[1]
    total, lost = two_sum(sums[tail, unsigned(end - 2)], weight)
    sums[head, unsigned(end - 1)] = sums[tail, unsigned(end - 1)] + lost
    sums[head, unsigned(end - 2)] = total
