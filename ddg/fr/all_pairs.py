"""The algorithms that find all pairs on a union of dense distance graphs."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    Idle,
    Indices,
    Job,
    Numbers,
    empty_numbers,
    inline,
    kernel,
    unsigned_long,
    widen,
)
from ddg.fr.bellman_ford import HAS_CYCLE, UNFINISHED, settle, start_from_zero
from ddg.fr.descriptors import UnionDescriptor, new_loaded, part_of
from ddg.fr.dijkstra import search_from, set_potential
from ddg.fr.hub_steps import monge_graph
from ddg.fr.union import Union
from ddg.hubs import HubSearch, metric_closure

_LABELS_PER_CALL = 100_000  # With no more than this, Ctrl-C is never kept waiting.


class Merged(NamedTuple):
    distances: Numbers  # between some vertices, row by row
    work: int = 0  # entries read; in the hub merges, labels of Monge steps and steps of squaring
    depth: int = 0
    potential: Numbers | None = None  # of all vertices, from the merge "fr"


Merge = Callable[[UnionDescriptor, Indices, Job], Merged | None]
"""Gives the distances between some vertices of a union, or None if it has a negative cycle."""


def find_potential(union: Union) -> bool:
    """Run Bellman–Ford; returns whether its distances are a potential, and there is no cycle."""
    count, status = int(union.counts["vertices"][0]), UNFINISHED
    start_from_zero(union)
    while status == UNFINISHED:
        status = settle(union, _LABELS_PER_CALL // (count + 1) + 1, np.empty((2, count), np.int32))
    return status != HAS_CYCLE


def _dijkstra_between(descriptor: UnionDescriptor, job: Job) -> Callable[[Indices], Merged] | None:
    """Find a potential; returns a function that runs FR-Dijkstra from each of some vertices."""
    first = new_loaded(descriptor)
    if not find_potential(first):
        return None
    set_potential(first, first.labels.distances)
    work, depth = int(first.envelope.reads[0]), int(first.counts["depth"][0])

    def prepared() -> Union:
        set_potential(union := new_loaded(descriptor), first.potential)
        return union

    idle = Idle(prepared)

    def fill(vertices: Indices, out: Numbers, start: int, stop: int) -> int:
        with idle.borrowed() as union:
            union.envelope.reads[0] = 0
            _search_from_each(union, vertices, out, start, stop)
            return int(union.envelope.reads[0])

    def between(vertices: Indices) -> Merged:
        size, out = len(vertices), empty_numbers(len(vertices) ** 2, descriptor.scale.bits)
        share = size // (8 * job.threads) if job.threads > 1 else size
        rows = min(_LABELS_PER_CALL // (descriptor.vertex_count + 1), share) + 1
        reads = job.split_at(fill, [*range(0, size, rows), size], vertices, out)
        return Merged(out, work + sum(reads), depth + descriptor.vertex_count, first.potential)

    return between


def _by_fr(descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
    """Bellman–Ford for a potential, and then FR-Dijkstra from each vertex."""
    between = _dijkstra_between(descriptor, job)
    return None if between is None else between(vertices)


def _by_squaring(descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
    """Repeated squaring of the whole matrix."""
    size, scale = descriptor.vertex_count, descriptor.scale
    lay_entries(descriptor, scale.constants, matrix := empty_numbers(size * size, scale.bits))
    distances, squarings = metric_closure(matrix, size, scale, job)
    if distances is None:
        return None
    chosen = distances.reshape(size, size)[np.ix_(vertices, vertices)].flatten()
    return Merged(chosen, squarings * size**3, squarings)


def _by_hubs(descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
    """Lemma 21: hubs up to the depth b^(1/3), and squaring between the last of them."""
    return _search_hubs(descriptor, vertices, round(descriptor.vertex_count ** (1 / 3)), None, job)


def _by_hubs_and_fr(descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
    """Lemma 23: hubs up to the depth log² b, and FR-Dijkstra between the last of them."""
    if (between := _dijkstra_between(descriptor, job)) is None:
        return None
    depth = round(math.log2(descriptor.vertex_count + 1) ** 2)
    return _search_hubs(descriptor, vertices, min(depth, descriptor.vertex_count), between, job)


def _search_hubs(
    descriptor: UnionDescriptor,
    vertices: Indices,
    depth: int,
    between: Callable[[Indices], Merged] | None,
    job: Job,
) -> Merged | None:
    search = HubSearch(monge_graph(descriptor), job)
    if search.find_hubs(depth) is not None:
        return None

    def between_hubs(hubs: Indices) -> Numbers:
        assert between is not None
        found = between(hubs)
        search.work, search.depth = search.work + found.work, search.depth + found.depth
        return found.distances

    distances = search.distances(vertices, vertices, between and between_hubs)
    return None if distances is None else Merged(distances, search.work, search.depth)


MERGES: dict[str, Merge] = {
    "fr": _by_fr,
    "dense": _by_squaring,
    "hubs": _by_hubs,
    "hubs-fr": _by_hubs_and_fr,
}


@kernel
def _search_from_each(union: Union, vertices: Indices, out: Numbers, first: int, end: int) -> None:
    for row in range(first, end):
        search_from(union, widen(vertices[row]))
        for column in range(len(vertices)):
            out[row * len(vertices) + column] = union.labels.distances[vertices[column]]


@kernel
def lay_entries(descriptor: UnionDescriptor, constants: Numbers, matrix: Numbers) -> None:
    """Fill a square matrix with the least entry or arc from each vertex to each."""
    size, (tails, heads, weights, _) = descriptor.vertex_count, descriptor.arcs
    for cell in range(size * size):
        matrix[unsigned_long(cell)] = constants[1]
    for vertex in range(size):
        matrix[vertex * size + vertex] = constants[0]
    for arc in range(len(tails)):
        _lower(matrix, tails[arc] * size + heads[arc], weights[arc])
    for index in range(len(descriptor.graphs)):
        values, vertices, _, _ = part_of(descriptor, index)
        for row in range(len(vertices)):
            last = (row + 1) * len(vertices) - 1
            for column in range(len(vertices)):
                _lower(
                    matrix,
                    vertices[row] * size + vertices[column],
                    values[unsigned_long(last - column)],
                )


@inline
def _lower(matrix: Numbers, cell: int, value: Any) -> None:
    known = matrix[unsigned_long(cell)]
    matrix[unsigned_long(cell)] = value if value < known else known
