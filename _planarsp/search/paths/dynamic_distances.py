"""A graph that keeps a feasible potential, and its distances to and from vertex 0, as arcs change.

Each repair is Dijkstra's algorithm over the vertices whose labels change. Weights have 256 bits,
since a nanosecond and a century must add up exactly. A *way* is 0 along the arcs and 1 against
them. Edge e has the arc 2e + 1 from its first end to its second, and the arc 2e back.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Indices,
    Numbers,
    empty_numbers,
    exactly_as,
    from_integers,
    helper,
    inline,
    kernel,
    prefetch,
    push,
    remove_least,
    to_integers,
    unsigned,
    unsigned_long,
    widen,
)

_BITS = 256
ABSENT = 2**250
"""The weight of an arc that its edge lacks, and the label of a vertex that is out of reach."""

_INFINITY = float(ABSENT)
_WORK_PER_CALL = 1 << 22
_FIRST_BUDGET = 64  # arcs

# Each of these is followed by its twin for the other way.
_END, _NEXT, _PREVIOUS = 0, 2, 4  # of an arc
_POTENTIAL, _TREE, _PAIR, _KINDS = 0, 2, 4, 5  # of labels; the second potential is negated
_FIRST, _HEAP, _PLACE, _CHANGED, _ROWS = _KINDS, *range(_KINDS + 2, _KINDS + 6)


class _Graph(NamedTuple):
    arcs: Indices  # a row for each; its ends are NONE unless it is linked
    weights: Numbers  # per arc: with slack, and without
    vertices: Indices  # a row of parent arcs for each kind of label, and further rows
    labels: Numbers  # per vertex and kind: with slack, and without
    keys: Numbers  # of the heap


class Edges(NamedTuple):
    rows: Indices  # the number of each, and its two ends
    weights: Numbers  # for each of its two arcs: with slack, and without

    @staticmethod
    def of(rows: Any, weights: Iterable[int]) -> Edges:
        return Edges(np.array(rows, np.int32).reshape(-1, 3), from_integers(weights, _BITS))

    def one(self, place: int) -> Edges:
        return Edges(self.rows[place : place + 1], self.weights[4 * place : 4 * place + 4])


def multiples(counts: Floats, unit: int) -> Numbers:
    """So many whole units each, and `ABSENT` for inf."""
    _multiply(counts, from_integers([unit], _BITS), products := empty_numbers(len(counts), _BITS))
    return products


class DynamicDistances:
    """A `potential` to start from saves repairs. If a call is interrupted, drop the object."""

    def __init__(self, potential: Numbers, graph: _Graph | None = None) -> None:
        self._has_trees = False
        self._graph = _resized(graph, len(potential), 0)
        if graph is None:
            _take_potential(self._graph, potential)

    def copy(self) -> DynamicDistances:
        twin = DynamicDistances(self._graph.keys, self._graph)
        twin._has_trees = self._has_trees
        return twin

    def reserve(self, vertex_count: int, edge_count: int) -> None:
        if vertex_count > len(self._graph.keys) or 2 * edge_count > len(self._graph.arcs):
            self._graph = _resized(self._graph, vertex_count, 2 * edge_count)

    def link(self, edges: Edges) -> tuple[list[int], int] | None:
        """Add all, or else none and give the arcs of a negative cycle, and its weight."""
        graph, place, way = self._graph, 0, NONE
        while place < 2 * len(edges.rows) and way == NONE:
            place, way = _link(graph, *edges, self._has_trees, place)
        if way == NONE:
            return None
        closing = 2 * int(edges.rows[place >> 1, 0]) + (place & 1)
        cycle = self._cycle_through(closing, way)
        weight = to_integers(graph.weights[2 * np.array(cycle) + 1]).sum()
        for edge in edges.rows[: place // 2 + 1, 0].tolist():
            self.unlink(edge)
        return cycle if way else cycle[::-1], weight

    def unlink(self, edge: int) -> None:
        _unlink(self._graph, edge, self._has_trees)

    def edges_near(self, tail: int, head: int) -> Iterator[int]:
        """At least those with an arc between two vertices, in time by the lesser degree."""
        arcs, vertices = self._graph.arcs, self._graph.vertices
        leaving, entering = vertices.item(_FIRST, tail), vertices.item(_FIRST + 1, head)
        while NONE not in (leaving, entering):
            yield from (leaving >> 1, entering >> 1)
            leaving, entering = arcs.item(leaving, _NEXT), arcs.item(entering, _NEXT + 1)

    def of_origin(self, way: int, start: int, stop: int) -> list[Any]:
        """The distances from vertex 0 to some vertices, or by way 1 back."""
        if not self._has_trees:
            for each in (0, 1):
                _search_from(self._graph, _TREE + each, 0, NONE)
            self._has_trees = True
        return self._distances(_TREE + way, start, stop)

    def between(self, source: int, target: int) -> Any:
        count = _search_from(self._graph, _PAIR, source, target)
        (distance,) = self._distances(_PAIR, target, target + 1)
        _forget(self._graph, _PAIR, count)
        return distance

    def _distances(self, kind: int, start: int, stop: int) -> list[Any]:
        cells, size = self._graph.labels.data.cast("B"), _BITS // 8
        places = range((_at(start, kind) + 1) * size, _at(stop, 0) * size, _at(1, 0) * size)
        found = [int.from_bytes(cells[at : at + size], "little", signed=True) for at in places]
        return [math.inf if each == ABSENT else each for each in found]

    def _cycle_through(self, arc: int, way: int) -> list[int]:
        cycle, ends = [arc], self._graph.arcs[:, _END + way]
        while (parent := self._graph.vertices.item(_POTENTIAL + way, ends[cycle[-1]])) != arc:
            cycle.append(parent)
        return cycle


def _resized(old: _Graph | None, vertex_count: int, arc_count: int) -> _Graph:
    """A copy with at least so much room. What has to grow doubles."""
    have = (len(old.keys), len(old.arcs)) if old else (0, 0)
    count, arc_count = (
        max(wanted, 2 * size) if wanted > size else size
        for wanted, size in zip((vertex_count, arc_count), have, strict=True)
    )
    new = _Graph(
        np.full((arc_count, _PREVIOUS + 2), NONE, np.int32),
        empty_numbers(2 * arc_count, _BITS),
        np.full((_ROWS, count), NONE, np.int32),
        empty_numbers(_at(count, 0), _BITS),
        empty_numbers(count, _BITS),
    )
    for own, given in zip(new, old or (), strict=False):
        own[*map(slice, given.shape)] = given
    _clear_labels(new, have[0])
    return new


@inline
def _at(vertex: int, kind: int) -> int:
    return 2 * (_KINDS * vertex + kind)


@inline
def _heap(graph: _Graph) -> Heap:
    return Heap(graph.keys, graph.vertices[_HEAP], graph.vertices[_PLACE])


@inline
def _set_label(graph: _Graph, vertex: int, kind: int, whole: float) -> None:
    at = _at(vertex, kind)
    graph.labels[at] = graph.labels[at + 1] = exactly_as(graph.labels, whole)
    graph.vertices[kind, vertex] = NONE


@kernel
def _multiply(counts: Floats, unit: Numbers, products: Numbers) -> None:
    for place, count in enumerate(counts):
        if count < np.inf:
            products[place] = exactly_as(products, count) * unit[0]
        else:
            products[place] = exactly_as(products, _INFINITY)


@kernel
def _clear_labels(graph: _Graph, start: int) -> None:
    for vertex in range(start, len(graph.keys)):
        for kind in range(_KINDS):
            _set_label(graph, vertex, kind, 0.0 if kind < _TREE else _INFINITY)


@kernel
def _take_potential(graph: _Graph, potential: Numbers) -> None:
    for vertex in range(len(potential)):
        graph.labels[_at(vertex, _POTENTIAL)] = potential[vertex]
        _negate_into(graph, vertex, _POTENTIAL + 1)


@inline
def _negate_into(graph: _Graph, vertex: int, kind: int) -> None:
    labels = graph.labels
    labels[_at(vertex, kind)] = exactly_as(labels, 0.0) - labels[_at(vertex, kind ^ 1)]


@inline
def _relax(graph: _Graph, size: int, kind: int, arc: int) -> int:
    """Returns the size of the heap. A repair of one potential takes its keys from the other."""
    way, labels, weights, row = kind & 1, graph.labels, graph.weights, graph.arcs[unsigned(arc)]
    head = widen(row[unsigned(_END + 1 - way)])
    near, far = _at(row[unsigned(_END + way)], kind), _at(head, kind)
    label = labels[unsigned_long(near)]
    arrival = label + weights[unsigned_long(2 * arc)]
    if arrival >= labels[unsigned_long(far)] or label == exactly_as(labels, _INFINITY):
        return size
    labels[unsigned_long(far)], graph.vertices[kind, unsigned(head)] = arrival, arc
    plain = labels[unsigned_long(near + 1)] + weights[unsigned_long(2 * arc + 1)]
    labels[unsigned_long(far + 1)] = plain
    coming = graph.vertices[_FIRST + way, unsigned(head)]
    prefetch(graph.arcs, coming * graph.arcs.shape[1])
    prefetch(weights, 2 * coming)
    key = arrival + labels[unsigned_long(_at(head, _POTENTIAL + 1 - way))]
    return push(_heap(graph), size, key, head)


@helper
def _settle(graph: _Graph, size: int, kind: int, goal: int, most: int) -> tuple[int, int]:
    """Search up to `goal` or `most` arcs, and list what changes; returns how many, and the work."""
    heap, changed, count, work = _heap(graph), graph.vertices[_CHANGED], 0, 0
    while size and work < most and heap.items[0] != goal:
        changed[unsigned(count)], count = heap.items[0], count + 1
        arc = widen(graph.vertices[_FIRST + (kind & 1), unsigned(heap.items[0])])
        size = remove_least(heap, size)
        while arc != NONE and work < most:
            size, work = _relax(graph, size, kind, arc), work + 1
            arc = widen(graph.arcs[unsigned(arc), _NEXT + (kind & 1)])
    for vertex in heap.items[:size]:
        changed[count], heap.places[vertex], count = vertex, NONE, count + 1
    return count, work


@kernel
def _search_from(graph: _Graph, kind: int, source: int, goal: int) -> int:
    _set_label(graph, source, kind, 0.0)
    size = push(
        _heap(graph), widen(0), graph.labels[_at(source, _POTENTIAL + 1 - kind % 2)], source
    )
    return _settle(graph, size, kind, goal, len(graph.arcs) + 1)[0]


@kernel
def _forget(graph: _Graph, kind: int, count: int) -> None:
    for vertex in graph.vertices[_CHANGED][:count]:
        _set_label(graph, vertex, kind, _INFINITY)


@kernel
def _link(
    graph: _Graph, rows: Indices, weights: Numbers, has_trees: bool, place: int
) -> tuple[int, int]:
    """Link arcs for a while; returns the next, and NONE or the way by which it closes a cycle."""
    work = 0
    while place < 2 * len(rows) and work < _WORK_PER_CALL:
        row, side = rows[place >> 1], place & 1
        arc = 2 * row[0] + side
        graph.weights[2 * arc] = weights[2 * place]
        graph.weights[2 * arc + 1] = weights[2 * place + 1]
        if weights[2 * place] < exactly_as(weights, _INFINITY):
            _attach(graph, arc, 0, row[2 - side])
            _attach(graph, arc, 1, row[1 + side])
            way, spent = _repair_potential(graph, arc)
            if way != NONE:
                return place, way
            work += spent
        place += 1
    for kind in range(_TREE, _TREE + 2 * (has_trees and place == 2 * len(rows))):
        size = 0
        for each in range(place):
            arc = 2 * rows[each >> 1, 0] + (each & 1)
            size = size if graph.arcs[arc, _END] == NONE else _relax(graph, size, kind, arc)
        _settle(graph, size, kind, NONE, len(graph.arcs) + 1)
    return place, NONE


@inline
def _attach(graph: _Graph, arc: int, way: int, end: int) -> None:
    row, following = graph.arcs[arc], graph.vertices[_FIRST + way, end]
    row[_END + way], row[_NEXT + way], row[_PREVIOUS + way] = end, following, NONE
    graph.vertices[_FIRST + way, end] = arc
    if following != NONE:
        graph.arcs[following, _PREVIOUS + way] = arc


@inline
def _repair_potential(graph: _Graph, arc: int) -> tuple[int, int]:
    """Raising the tail and lowering the head take turns on doubling budgets, until one ends."""
    way, budget = 1, _FIRST_BUDGET
    while True:
        goal = graph.arcs[arc, _END + way]
        before = graph.labels[_at(goal, way)]
        count, work = _settle(graph, _relax(graph, widen(0), way, arc), way, goal, budget)
        is_cycle = graph.labels[_at(goal, way)] < before
        has_ended = work < budget and not is_cycle
        for vertex in graph.vertices[_CHANGED][:count]:
            _negate_into(graph, vertex, way ^ has_ended)
        if is_cycle or has_ended:
            return way if is_cycle else NONE, budget
        way, budget = 1 - way, budget * (2 - way)


@kernel
def _unlink(graph: _Graph, edge: int, has_trees: bool) -> None:
    for arc in range(2 * edge, 2 * edge + 2):
        row = graph.arcs[arc]
        if row[_END] != NONE:
            for way in range(2):
                following, previous = row[_NEXT + way], row[_PREVIOUS + way]
                if previous == NONE:
                    graph.vertices[_FIRST + way, row[_END + way]] = following
                else:
                    graph.arcs[previous, _NEXT + way] = following
                if following != NONE:
                    graph.arcs[following, _PREVIOUS + way] = previous
            for way in range(2 * has_trees):
                if graph.vertices[_TREE + way, row[_END + 1 - way]] == arc:
                    _regrow(graph, way, row[_END + 1 - way])
            row[_END] = NONE


@inline
def _regrow(graph: _Graph, way: int, root: int) -> None:
    """Forget the subtree below a lost arc, and search into it from the rest."""
    kind, lost, count, done, size = _TREE + way, graph.vertices[_CHANGED], 1, 0, 0
    lost[0] = root
    while done < count:
        arc, done = widen(graph.vertices[_FIRST + way, lost[done]]), done + 1
        while arc != NONE:
            if graph.vertices[kind, graph.arcs[arc, _END + 1 - way]] == arc:
                lost[count], count = graph.arcs[arc, _END + 1 - way], count + 1
            arc = widen(graph.arcs[arc, _NEXT + way])
    _forget(graph, kind, count)
    for vertex in lost[:count]:
        arc = widen(graph.vertices[_FIRST + 1 - way, vertex])
        while arc != NONE:
            size, arc = _relax(graph, size, kind, arc), widen(graph.arcs[arc, _NEXT + 1 - way])
    _settle(graph, size, kind, NONE, len(graph.arcs) + 1)
