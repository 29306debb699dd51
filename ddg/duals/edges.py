"""The edges of any graph, for flows: their capacities, and a spanning forest."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    NONE,
    Array,
    Floats,
    Indices,
    Job,
    Mask,
    inline,
    kernel,
    prefetch,
    unsigned,
)
from separators.derived import Structure, skeleton_of
from separators.planar import Forest, spanning_forest


class _Sharing(NamedTuple):
    capacities: Floats  # per arc
    left: Floats  # per edge: the flow along its even dart that no arc has taken yet
    shares: Floats  # per arc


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
        self.job.parallel_for(_gather, len(sums), skeleton.dart_arcs, values, sums)
        with np.errstate(over="ignore"):
            np.add.at(sums, skeleton.parallel_darts, values[skeleton.parallel_arcs])
        return sums

    def share_among_arcs(self, flows: Floats, capacities: Floats) -> Floats:
        """The flow along each edge's even dart, shared among its arcs in their order.

        What does not fit is left in `flows`.
        """
        skeleton, shares = self.skeleton, np.zeros(len(capacities))
        sharing = _Sharing(capacities, flows, shares)
        self.job.parallel_for(_fill_first_arcs, len(flows), skeleton.dart_arcs, sharing)
        self.job.call(_fill_arcs, skeleton.parallel_arcs, skeleton.parallel_darts, sharing)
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
        prefetch(values, dart_arcs[min(dart + FAR_AHEAD, stop - 1)])
        sums[dart] = 0.0 if dart_arcs[dart] == NONE else values[unsigned(dart_arcs[dart])]


@kernel
def _fill_first_arcs(dart_arcs: Indices, sharing: _Sharing, start: int, stop: int) -> None:
    for edge in range(start, stop):
        coming = unsigned(min(edge + FAR_AHEAD, stop - 1))
        arc = dart_arcs[unsigned(_dart_with(sharing.left, coming))] * (sharing.left[coming] != 0)
        prefetch(sharing.capacities, arc)
        prefetch(sharing.shares, arc)
        dart = _dart_with(sharing.left, edge)
        _fill_arc(dart_arcs[unsigned(dart)], dart, sharing)


@kernel
def _fill_arcs(arcs: Indices, darts: Indices, sharing: _Sharing) -> None:
    for index in range(len(arcs)):
        _fill_arc(arcs[index], darts[index], sharing)


@inline
def _dart_with(flows: Floats, edge: int) -> int:
    return 2 * edge + int(flows[unsigned(edge)] < 0)


@inline
def _fill_arc(arc: int, dart: int, sharing: _Sharing) -> None:
    sign, edge = 1 - 2 * (dart & 1), unsigned(dart >> 1)
    if (arc != NONE) & (sign * sharing.left[edge] > 0):
        share = min(sharing.capacities[unsigned(arc)], sign * sharing.left[edge])
        sharing.shares[unsigned(arc)] = share
        sharing.left[edge] -= sign * share


@kernel
def _colour_sides(forest: Forest, is_cut: Mask, sides: Indices) -> None:
    for node in forest.order:
        parent = forest.parents[node]
        sides[node] = (
            2 * node if parent == NONE else sides[parent] ^ is_cut[forest.darts[node] >> 1]
        )
