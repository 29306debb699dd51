"""Cuts as cycles of the dual.

Route each vertex's demand along a spanning forest. The flow into any set of vertices is then its
total demand, so a dual cycle that weighs each dart by its flow weighs what it encloses.
"""

import numpy as np

from _planarsp.runtime import NONE, Arcs, Floats, Indices, Job, Mask, kernel
from ddg.duals.edges import Edges
from separators.derived import Structure, dual_of
from separators.planar import Forest


class Plane(Edges):
    """A planar graph with its dual, whose arc d crosses dart d. It may raise `NotPlanarError`."""

    def __init__(self, structure: Structure, job: Job) -> None:
        super().__init__(structure, job)
        self.dual = dual_of(structure, job)

    def route(self, demands: Floats) -> Floats:
        """A flow for each dart, the negative of its twin's. Each root takes what is left over."""
        flows = np.zeros(len(self.skeleton.dart_tails))
        self.job.call(_route, self.forest, demands[self.skeleton.node_vertices], flows)
        return flows

    def entered_by(self, darts: Indices) -> Mask:
        """The vertices on the heads' side of a simple dual cycle, within its component."""
        is_cut = np.zeros(self.skeleton.edge_count, np.bool_)
        is_cut[darts >> 1] = True
        sides = self.sides(is_cut)
        return sides == sides[self.tails_of(darts[:1] ^ 1)]


@kernel
def _route(forest: Forest, demands: Floats, flows: Floats) -> None:
    """Overwrites `demands`, which are per node, with those of the subtrees."""
    for place in range(len(demands) - 1, -1, -1):
        node = forest.order[place]
        if forest.parents[node] != NONE:
            demands[forest.parents[node]] += demands[node]
            flows[forest.darts[node]] = demands[node]
            flows[forest.darts[node] ^ 1] = 0.0 - demands[node]


def lightest_pair(arcs: Arcs, weights: Floats) -> Indices | None:
    """Two arcs of different edges, there and back between two faces, which is a cut too."""
    keys = arcs.tails.astype(np.int64) * arcs.vertex_count + arcs.heads
    order = np.lexsort([weights, keys])
    order = order[arcs.tails[order] != arcs.heads[order]]
    back = np.searchsorted(keys[order], keys[order ^ 1])
    back = order[np.minimum(back + (order[back] == order ^ 1), len(order) - 1)]
    is_pair = (keys[back] == keys[order ^ 1]) & (back != order ^ 1)
    with np.errstate(over="ignore"):
        sums = np.where(is_pair, weights[order] + weights[back], np.inf)
    if sums.min(initial=np.inf) == np.inf:
        return None
    return np.array([order[sums.argmin()], back[sums.argmin()]], np.int32)
