"""The edges of any graph, for flows: their capacities, and a spanning forest."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from _planarsp import NONE, Array, Floats, Indices, Job, Mask, inline, kernel, prefetch, unsigned
from separators.derived import Structure, skeleton_of
from separators.planar import Forest, spanning_forest


class Edges:
    """Arcs between the same two vertices share an edge, which has a dart for each direction."""

    def __init__(self, structure: Structure, job: Job) -> None:
        self.structure, self.skeleton, self.job = structure, skeleton_of(structure, job), job

    @cached_property
    def forest(self) -> Forest:
        return spanning_forest(self.skeleton, self.job)

    @cached_property
    def components(self) -> Indices:
        """Per vertex: the number of its connected component."""
        (order, parents, _), components = self.forest, np.empty(self.skeleton.node_count, np.int32)
        components[self.skeleton.node_vertices[order]] = np.cumsum(parents[order] == NONE) - 1
        return components

    def by_vertex(self, per_node: Array) -> Array:
        result = np.empty_like(per_node)
        result[self.skeleton.node_vertices] = per_node
        return result

    def dart_sums(self, values: Floats) -> Floats:
        """For each dart, the sum of the `values` of the arcs along it."""
        skeleton, sums = self.skeleton, np.empty(len(self.skeleton.dart_tails))
        self.job.skim(_gather, len(sums), skeleton.dart_arcs, values, sums)
        with np.errstate(over="ignore"):
            np.add.at(sums, skeleton.parallel_darts, values[skeleton.parallel_arcs])
        return sums

    def share_among_arcs(self, flows: Floats, capacities: Floats) -> Floats:
        """The flow along each edge's even dart, poured into arcs in their order.

        What does not fit is left in `flows`.
        """
        skeleton, shares = self.skeleton, np.zeros(len(capacities))
        others = skeleton.parallel_arcs, skeleton.parallel_darts
        self.job.call(_pour, skeleton.dart_arcs, others, capacities, flows, shares)
        return shares

    def sides(self, is_cut: Mask) -> Indices:
        """Per vertex: one of its component's two colours, which change along cut forest edges."""
        colours = np.empty(self.skeleton.node_count, np.int32)
        self.job.call(_colour_sides, self.forest, is_cut, colours)
        return self.by_vertex(colours)

    def tails_of(self, darts: Indices | slice) -> Indices:
        """The vertices that some darts leave."""
        return self.skeleton.node_vertices[self.skeleton.dart_tails[darts]]


@kernel
def _gather(dart_arcs: Indices, values: Floats, sums: Floats, start: int, stop: int) -> None:
    for dart in range(start, stop):
        prefetch(values, dart_arcs[min(dart + 48, stop - 1)])
        sums[dart] = 0.0 if dart_arcs[dart] == NONE else values[unsigned(dart_arcs[dart])]


@kernel
def _pour(
    dart_arcs: Indices,
    others: tuple[Indices, Indices],
    capacities: Floats,
    left: Floats,
    shares: Floats,
) -> None:
    for edge in range(len(left)):
        if left[edge] != 0:
            dart = 2 * edge + (left[edge] < 0)
            _fill_arc(dart_arcs[dart], dart, capacities, left, shares)
    for index in range(len(others[0])):
        _fill_arc(others[0][index], others[1][index], capacities, left, shares)


@inline
def _fill_arc(arc: int, dart: int, capacities: Floats, left: Floats, shares: Floats) -> None:
    sign = 1 - 2 * (dart & 1)
    if arc != NONE and sign * left[dart >> 1] > 0:
        shares[arc] = min(capacities[arc], sign * left[dart >> 1])
        left[dart >> 1] -= sign * shares[arc]


@kernel
def _colour_sides(forest: Forest, is_cut: Mask, sides: Indices) -> None:
    for node in forest.order:
        parent = forest.parents[node]
        sides[node] = (
            2 * node if parent == NONE else sides[parent] ^ is_cut[forest.darts[node] >> 1]
        )
