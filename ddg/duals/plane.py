"""Cuts as cycles of the dual.

Route each vertex's demand along a spanning forest. The flow into any set of vertices is then its
total demand, so a dual cycle that weighs each dart by its flow weighs what it encloses.
"""

from __future__ import annotations

import numpy as np

from _planarsp import NONE, Floats, Indices, Job, Mask, kernel
from separators.derived import Structure, dual_of, skeleton_of
from separators.planar import Forest, spanning_forest
from separators.tree import darts_of_arcs


class Plane:
    """A planar graph with its dual, whose arc d crosses dart d. Or else `NotPlanarError`."""

    def __init__(self, structure: Structure, job: Job) -> None:
        self.dual, self.skeleton = dual_of(structure, job), skeleton_of(structure, job)
        self.arc_darts = darts_of_arcs(self.skeleton, len(structure.arcs.tails))
        self.forest = spanning_forest(self.skeleton, job)
        self._job, self.components = job, np.empty(structure.arcs.vertex_count, np.int32)
        """Per vertex: the number of its connected component."""
        order, parents, _ = self.forest
        self.components[self.skeleton.node_vertices[order]] = np.cumsum(parents[order] == NONE) - 1

    def dart_sums(self, values: Floats) -> Floats:
        """For each dart, the sum of the `values` of the arcs along it."""
        darts = len(self.skeleton.dart_tails)
        return np.bincount(self.arc_darts + 1, values, darts + 1)[1:].astype(np.float64, copy=False)

    def route(self, demands: Floats) -> Floats:
        """A flow for each dart, the negative of its twin's. Each root takes what is left over."""
        flows = np.zeros(len(self.skeleton.dart_tails))
        self._job.call(_route, self.forest, demands[self.skeleton.node_vertices], flows)
        return flows

    def share_among_arcs(self, flows: Floats, capacities: Floats) -> Floats:
        """Each dart's flow, if positive, poured into its arcs in their order. Loops get none."""
        shares = np.zeros(len(capacities))
        self._job.call(_pour, self.arc_darts, capacities, np.maximum(flows, 0.0), shares)
        return shares

    def entered_by(self, darts: Indices) -> Mask:
        """The vertices on the heads' side of a simple dual cycle, within its component."""
        is_cut = np.zeros(self.skeleton.edge_count, np.bool_)
        is_cut[darts >> 1] = True
        sides = self.sides(is_cut)
        return sides == sides[self.tails_of(darts[:1] ^ 1)]

    def sides(self, is_cut: Mask) -> Indices:
        """Per vertex: one of its component's two colours, which change along cut forest edges."""
        by_node, by_vertex = np.empty_like(self.components), np.empty_like(self.components)
        self._job.call(_colour_sides, self.forest, is_cut, by_node)
        by_vertex[self.skeleton.node_vertices] = by_node
        return by_vertex

    def tails_of(self, darts: Indices | slice) -> Indices:
        """The vertices that some darts leave."""
        return self.skeleton.node_vertices[self.skeleton.dart_tails[darts]]


@kernel
def _route(forest: Forest, demands: Floats, flows: Floats) -> None:
    """Overwrites `demands`, which are per node, with those of the subtrees."""
    for place in range(len(demands) - 1, -1, -1):
        node = forest.order[place]
        if forest.parents[node] != NONE:
            demands[forest.parents[node]] += demands[node]
            flows[forest.darts[node]] = demands[node]
            flows[forest.darts[node] ^ 1] = 0.0 - demands[node]


@kernel
def _pour(arc_darts: Indices, capacities: Floats, left: Floats, shares: Floats) -> None:
    for arc in range(len(arc_darts)):
        dart = arc_darts[arc]
        if dart != NONE:
            shares[arc] = min(capacities[arc], left[dart])
            left[dart] -= shares[arc]


@kernel
def _colour_sides(forest: Forest, is_cut: Mask, sides: Indices) -> None:
    for node in forest.order:
        parent = forest.parents[node]
        sides[node] = (
            2 * node if parent == NONE else sides[parent] ^ is_cut[forest.darts[node] >> 1]
        )
