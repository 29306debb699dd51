"""Union descriptors, which say what a union is made of. Each thread loads a union of its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Indices, Longs, Numbers, Records, empty_numbers, inline, kernel
from _planarsp.search.weights import Scale
from ddg.fr.union import (
    SMALLEST_SEARCHED,
    Part,
    PlainArcs,
    Union,
    add_arcs,
    add_graph,
    empty_union,
    new_union,
)

GRAPH = np.dtype(
    [
        (name, np.int64)
        for name in ("origin", "first_cell", "first_row", "end_row", "first_hole", "end_hole")
    ]
)


class UnionDescriptor(NamedTuple):
    """Dense distance graphs as ranges of three arrays, and some plain arcs."""

    vertex_count: int
    scale: Scale
    graphs: Records  # of the type GRAPH
    values: Numbers
    vertices: Indices
    hole_ends: Indices
    arcs: PlainArcs
    side: int = SMALLEST_SEARCHED  # of the squares that Dijkstra's algorithm relaxes plainly


def describe_union(
    vertex_count: int, scale: Scale, parts: Sequence[Part], arcs: PlainArcs | None = None
) -> UnionDescriptor:
    """Lay some graphs one after another."""
    graphs, cell, row, hole = np.empty(len(parts), GRAPH), 0, 0, 0
    values = empty_numbers(sum(len(part.values) for part in parts), scale.bits)
    for index, part in enumerate(parts):
        end_row, end_hole = row + len(part.vertices), hole + len(part.hole_ends)
        graphs[index] = part.origin, cell, row, end_row, hole, end_hole
        values[cell : cell + len(part.values)] = part.values
        cell, row, hole = cell + len(part.values), end_row, end_hole
    nothing = np.empty(0, np.int32)
    vertices = np.concatenate([nothing, *(part.vertices for part in parts)], dtype=np.int32)
    hole_ends = np.concatenate([nothing, *(part.hole_ends for part in parts)], dtype=np.int32)
    arcs = arcs or PlainArcs(nothing, nothing, values[:0], 0)
    return UnionDescriptor(vertex_count, scale, graphs, values, vertices, hole_ends, arcs)


def reversed_descriptor(descriptor: UnionDescriptor) -> UnionDescriptor:
    """The descriptor with every entry and arc turned round."""
    parts = [part_of(descriptor, index) for index in range(len(descriptor.graphs))]
    parts = [part._replace(values=part.values[turned(len(part.vertices))]) for part in parts]
    arcs = descriptor.arcs._replace(tails=descriptor.arcs.heads, heads=descriptor.arcs.tails)
    return describe_union(descriptor.vertex_count, descriptor.scale, parts, arcs)


def turned(size: int) -> Longs:
    """Where each entry of a reversed part comes from."""
    return np.arange(size * size).reshape(size, size)[::-1, ::-1].T.ravel()


def new_loaded(descriptor: UnionDescriptor) -> Union:
    """Allocate a union of just the size described, and `load` it."""
    parts = [part_of(descriptor, index) for index in range(len(descriptor.graphs))]
    sizes = np.array([len(part.vertices) for part in parts], np.int64)
    holes = np.array([len(set(part.hole_ends.tolist())) for part in parts], np.int64)
    union = new_union(
        descriptor.vertex_count, sizes, holes, len(descriptor.arcs.tails), descriptor.scale
    )
    load(union, descriptor)
    return union


@kernel
def load(union: Union, descriptor: UnionDescriptor) -> None:
    """Fill a union that is large enough, in time linear in the entries."""
    empty_union(union, descriptor.vertex_count)
    for index in range(len(descriptor.graphs)):
        add_graph(union, part_of(descriptor, index), descriptor.side)
    add_arcs(union, descriptor.arcs)


@inline
def part_of(descriptor: UnionDescriptor, index: int) -> Part:
    graph = descriptor.graphs[index]
    vertices = descriptor.vertices[graph["first_row"] : graph["end_row"]]
    values = descriptor.values[graph["first_cell"] : graph["first_cell"] + len(vertices) ** 2]
    hole_ends = descriptor.hole_ends[graph["first_hole"] : graph["end_hole"]]
    return Part(values, vertices, hole_ends, graph["origin"])
