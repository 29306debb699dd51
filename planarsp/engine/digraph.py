"""The record that a `Graph` hands to the engine."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import Arcs, Cache, Cached, Floats, Job, Mask, expect_arcs
from _planarsp.search.weights import Weights, check_weights
from separators.derived import Structure
from separators.tree import PieceTree


class Digraph:
    """A structure with checked weights and times. Its cache holds what depends on the weights."""

    def __init__(self, structure: Structure, weights: Weights, times: Floats | None = None) -> None:
        self.structure, self.weights, self.times = structure, weights, times
        self.arcs, self.cache = structure.arcs, Cache()
        self.arc_count, self.vertex_count = len(self.arcs.tails), self.arcs.vertex_count
        expect_arcs(self.arc_count, is_new=False)  # It may come from a pickle.
        self.is_turned = False
        """Whether its `arcs` are the reverses of the structure's."""
        self.potentials: dict[bool, Floats | None] = {}
        """The potentials known so far, by `is_turned`. None if there is a negative cycle."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Digraph, (self.structure, self.weights, self.times)

    def with_weights(self, weights: Weights) -> Digraph:
        """A graph with other weights on the structure's own arcs."""
        return Digraph(self.structure, weights, self.times)

    def without(self, is_closed: Mask) -> Digraph:
        """A graph with some of the structure's arcs closed."""
        values = np.where(is_closed, np.inf, self.weights.values)
        return self.with_weights(self.weights._replace(values=values))

    def facing(self, tree: PieceTree) -> PieceTree:
        """A tree of the structure, for the direction of these arcs."""
        return tree.turned() if self.is_turned else tree


@Cached
def turned(graph: Digraph, job: Job) -> Digraph:
    """The graph with every arc reversed. Only questions of `paths` take it."""
    twin, (tails, heads, count) = graph.with_weights(graph.weights), graph.arcs
    twin.arcs, twin.is_turned = Arcs(heads, tails, count), not graph.is_turned
    twin.potentials = graph.potentials
    return twin


def weigh(structure: Structure, values: ArrayLike, job: Job) -> Digraph:
    """Check a weight for each arc."""
    return Digraph(structure, check_weights(values, structure.arcs, job))
