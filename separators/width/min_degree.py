"""A tree decomposition by the minimum-degree heuristic.

A vertex of least degree is taken out and its neighbours are joined; with them it is a bag. That
takes O(t² n) expected time for the width t, and it finds the best width if that is at most 2.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    MOST_ITEMS,
    NONE,
    Indices,
    Job,
    Longs,
    helper,
    inline,
    kernel,
    prefetch,
    require_memory,
    widen,
)
from separators.width.bags import Bags

_CAPACITIES = (2, 4, 12)  # for given and added edges, as a multiple of the given ones
_BYTES_PER_EDGE = 60
_KEYS_PER_LINE = 8
_NEAR_PROBES = 3  # before the probes leave for other cache lines
_MIXER = 0x2545F4914F6CDD1D


class _Graph(NamedTuple):
    """A graph that only gains edges. One to a vertex that is gone is skipped."""

    keys: Longs  # a hash table of the edges, whose length is a power of two; 0 is free
    spacing: int  # of the first probes of consecutive vertices, which keeps them in the cache
    latest: Indices  # per vertex, and then the count of all: its last dart
    darts: Indices  # rows: the head, and the tail's dart before
    degrees: Indices  # NONE once the vertex is gone


class _Buckets(NamedTuple):
    """A ring for each degree, of its vertices and a head that is numbered after them."""

    after: Indices
    before: Indices
    first_head: int


class Core(NamedTuple):
    """What is left of a graph when no vertex has a low degree any more."""

    peeled: Indices  # the vertices that are gone, in order
    vertices: Indices  # the others
    ends: Indices  # two for each edge between those, as places in `vertices`


def min_degree_bags(ends: Indices, count: int, most_width: int, job: Job) -> Bags | None:
    """The bags for the edges `ends[2e]`, `ends[2e + 1]`; None if they get too wide or too many."""
    _, bags, done = _take_out_all(ends, count, most_width, job)
    if done < count:
        return None
    job.call(_find_parents, bags, np.empty(count, np.int32))
    return bags._replace(vertices=bags.vertices[: bags.starts[-1]])


def peel(ends: Indices, count: int, most_degree: int, job: Job) -> Core:
    """Take out trees, chains and whatever else has a low degree when its turn comes."""
    graph, bags, done = _take_out_all(ends, count, most_degree, job)
    is_left, pairs = graph.degrees != NONE, graph.darts[: graph.latest[-1], 0].reshape(-1, 2)
    pairs = pairs[is_left[pairs[:, 0]] & is_left[pairs[:, 1]]]
    places = np.cumsum(is_left, dtype=np.int32) - np.int32(1)
    vertices = np.flatnonzero(is_left).astype(np.int32)
    return Core(bags.vertices[bags.starts[:done]], vertices, places[pairs.ravel()])


def _take_out_all(ends: Indices, count: int, most_width: int, job: Job) -> tuple[_Graph, Bags, int]:
    """Eliminate while degrees are low and the edges fit. The last result counts the bags."""
    for share in _CAPACITIES:
        capacity = min(int(share * (len(ends) // 2)) + 20 * most_width**2, 2 * MOST_ITEMS)
        require_memory(_BYTES_PER_EDGE * capacity, "the tree decomposition")
        keys = np.zeros(1 << (3 * capacity // 2).bit_length(), np.int64)
        graph = _Graph(
            keys,
            max(len(keys) // (count + 1), 1),
            np.append(np.full(count, NONE, np.int32), np.int32(0)),
            np.empty((2 * capacity, 2), np.int32),
            np.zeros(count, np.int32),
        )
        ring = np.arange(count + most_width + 1, dtype=np.int32)
        starts, vertices = np.zeros(count + 1, np.int64), np.empty(capacity + count, np.int32)
        bags = Bags(starts, vertices, np.empty(count, np.int32))
        done, fits = job.call(_eliminate, ends, graph, _Buckets(ring, ring.copy(), count), bags)
        if fits:
            break
    return graph, bags, done


@helper
def _join(graph: _Graph, one: int, other: int) -> None:
    low, high = min(one, other), max(one, other)
    key, wrap = high << 32 | low, len(graph.keys) - 1
    mixed = (key * _MIXER) >> 33 & 0x3FFFFFFF
    slot = (high * graph.spacing + (mixed * graph.spacing >> 30)) & wrap
    probes = 0
    while graph.keys[slot] != key:
        if graph.keys[slot] == 0:
            graph.keys[slot] = key
            for tail, head in ((low, high), (high, low)):
                dart = graph.latest[-1]
                graph.darts[dart, 0], graph.darts[dart, 1] = head, graph.latest[tail]
                graph.latest[tail], graph.latest[-1] = dart, dart + 1
                graph.degrees[tail] += 1
            return
        probes += 1
        slot = (slot + (1 if probes < _NEAR_PROBES else mixed | 1)) & wrap


@inline
def _unlist(buckets: _Buckets, vertex: int) -> None:
    after, before = buckets.after[vertex], buckets.before[vertex]
    buckets.after[before], buckets.before[after] = after, before
    buckets.after[vertex] = buckets.before[vertex] = vertex


@inline
def _list(buckets: _Buckets, vertex: int, degree: int) -> None:
    head = buckets.first_head + degree
    if head < len(buckets.after):
        buckets.after[vertex], buckets.before[vertex] = buckets.after[head], head
        buckets.before[buckets.after[head]] = vertex
        buckets.after[head] = vertex


@kernel
def _eliminate(ends: Indices, graph: _Graph, buckets: _Buckets, bags: Bags) -> tuple[int, bool]:
    """Return the number of bags, and whether all edges fit. A bag lists its own vertex first."""
    for edge in range(len(ends) // 2):
        _join(graph, widen(ends[2 * edge]), widen(ends[2 * edge + 1]))
    for vertex in range(len(graph.degrees) - 1, -1, -1):
        _list(buckets, vertex, widen(graph.degrees[vertex]))
    for bag in range(len(graph.degrees)):
        head = buckets.first_head
        while head < len(buckets.after) and buckets.after[head] == head:
            head += 1
        if head == len(buckets.after):
            return bag, True
        if graph.latest[-1] + (head - buckets.first_head) ** 2 > len(graph.darts):
            return bag, False
        _prefetch_next(graph, buckets, widen(buckets.after[head]))
        start = bags.starts[bag]
        end = bags.starts[bag + 1] = _take_out(graph, widen(buckets.after[head]), bags, start)
        for place in range(start + 1, end):
            for earlier in range(start + 1, place):
                _join(graph, widen(bags.vertices[place]), widen(bags.vertices[earlier]))
        _unlist(buckets, widen(bags.vertices[start]))
        for neighbour in bags.vertices[start + 1 : end]:
            _unlist(buckets, widen(neighbour))
            _list(buckets, widen(neighbour), widen(graph.degrees[neighbour]))
    return len(graph.degrees), True


@inline
def _prefetch_next(graph: _Graph, buckets: _Buckets, vertex: int) -> None:
    """Prefetch the next two vertices of this degree, which lie elsewhere in the graph."""
    near = buckets.after[vertex]
    if near < buckets.first_head:
        prefetch(graph.darts, 2 * widen(graph.latest[near]))
        for line in range(-2, 3):
            prefetch(graph.keys, near * graph.spacing + line * _KEYS_PER_LINE)
        far = buckets.after[near]
        prefetch(graph.latest, far)
        prefetch(graph.degrees, far)
        prefetch(buckets.after, far)
        prefetch(buckets.before, far)


@inline
def _take_out(graph: _Graph, vertex: int, bags: Bags, start: int) -> int:
    bags.vertices[start], graph.degrees[vertex] = vertex, NONE
    end, dart = start + 1, graph.latest[vertex]
    while dart != NONE:
        neighbour, dart = graph.darts[dart, 0], graph.darts[dart, 1]
        if graph.degrees[neighbour] != NONE:
            graph.degrees[neighbour] -= 1
            bags.vertices[end], end = neighbour, end + 1
    return end


@kernel
def _find_parents(bags: Bags, own_bags: Indices) -> None:
    """A bag's parent is that of its first neighbour to go."""
    for bag in range(len(own_bags) - 1, -1, -1):
        own_bags[bags.vertices[bags.starts[bag]]], parent = bag, len(own_bags)
        for neighbour in bags.vertices[bags.starts[bag] + 1 : bags.starts[bag + 1]]:
            parent = min(parent, own_bags[neighbour])
        bags.parents[bag] = parent if parent < len(own_bags) else NONE
