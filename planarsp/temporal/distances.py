"""A graph that keeps a feasible potential, and its distances to and from vertex 0, as arcs change.

Its weights are Python's integers, since a nanosecond and a century must add up exactly. So its
search is no kernel, and scans only what an edit changes. A *way* is 0 along the arcs and 1 against.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, cast

import numpy as np

from _planarsp.runtime import InputError, NegativeCycleError
from planarsp.graph import Graph
from planarsp.solvers.paths import feasible_potential

Arc = tuple[int, int, int, int, int]
"""Its tail, its head, its weight with slack, its weight without, and its number."""

_Found = dict[int, tuple[Any, Arc]]  # per vertex: its new label, and the arc that gives it
_WEIGHT, _PLAIN, _NUMBER = 2, 3, 4
_MANY = 200  # arcs, for which a potential from the engine saves time


class Distances:
    def __init__(self) -> None:
        self._arcs: tuple[list[dict[int, Arc]], ...] = [], []
        self._potentials: tuple[list[int], ...] = [], []  # one for each way; the second is negated
        self._trees: list[_Tree] = []  # one for each way, from when they are first asked for
        self._count = 0  # of the arcs

    def resize(self, count: int) -> None:
        """Vertices that go have no arcs."""
        columns: list[Any] = [(each, dict) for each in self._arcs]
        columns += [(each, int) for each in self._potentials]
        for tree in self._trees:
            columns += [(tree.labels, lambda: math.inf), (tree.steps, lambda: (math.inf, None))]
        for column, new in columns:
            column[count:] = []
            column += [new() for _ in range(count - len(column))]

    def link(self, arcs: list[Arc]) -> list[Arc] | None:
        """Add all arcs, or else none and give a negative cycle."""
        trees, self._trees, cycle = self._trees, [], None
        try:
            if len(arcs) >= max(_MANY, self._count / 8):
                self._take_potential(arcs)
            potential, (leaving, entering), late = self._potentials[0], self._arcs, []
            for arc in arcs:
                tail, head, weight, _, number = arc
                if potential[tail] + weight >= potential[head]:
                    leaving[tail][number] = entering[head][number] = arc
                else:
                    late.append(arc)
            cycle = next(filter(None, map(self._insert, late)), None)
        except BaseException:
            self._detach(arcs)
            raise
        if cycle is not None:
            self._detach(arcs)
        else:
            self._count += len(arcs)
            for way, tree in enumerate(trees):
                tree.take(self._lowered(way, tree.labels, arcs))
        self._trees = trees
        return cycle

    def unlink(self, arcs: list[Arc]) -> None:
        trees, self._trees, self._count = self._trees, [], self._count - len(arcs)
        self._detach(arcs)
        for way, tree in enumerate(trees):
            lost = [arc[1 - way] for arc in arcs if tree.steps[arc[1 - way]][1] == arc]
            for vertex in lost:
                tree.labels[vertex], tree.steps[vertex] = math.inf, (math.inf, None)
                onward = self._arcs[way][vertex].values()
                lost += [arc[1 - way] for arc in onward if tree.steps[arc[1 - way]][1] == arc]
            entering = [arc for vertex in lost for arc in self._arcs[1 - way][vertex].values()]
            tree.take(self._lowered(way, tree.labels, entering))
        self._trees = trees

    def of_origin(self, way: int, vertex: int) -> Any:
        """The distance from vertex 0, or by way 1 to it."""
        if not self._trees:
            trees = [_Tree(each, len(self._arcs[0])) for each in (0, 1)]
            for each, tree in enumerate(trees):
                tree.take(self._lowered(each, tree.labels, self._arcs[each][0].values()))
            self._trees = trees
        return self._trees[way].steps[vertex][0]

    def between(self, source: int, target: int) -> Any:
        found: _Found = {}
        labels, total = defaultdict(lambda: math.inf, {source: cast(float, 0)}), 0
        if source != target and target not in self._search(
            0, labels, self._arcs[0][source].values(), found
        ):
            return math.inf
        while target != source:
            total, target = total + found[target][1][_PLAIN], found[target][1][0]
        return total

    def _detach(self, arcs: list[Arc]) -> None:
        for arc, way in itertools.product(arcs, (0, 1)):
            self._arcs[way][arc[way]].pop(arc[_NUMBER], None)

    def _insert(self, arc: Arc) -> list[Arc] | None:
        """Lowering the head and raising the tail are tried in turns. The first to end counts."""
        founds: tuple[_Found, _Found] = {}, {}
        searches = [self._search(way, self._potentials[way], [arc], founds[way]) for way in (0, 1)]
        for way in itertools.cycle((1, 0)):
            vertex, found = next(searches[way], None), founds[way]
            if arc[way] in found:
                cycle = [found[arc[way]][1]]
                while cycle[-1] is not arc:
                    cycle.append(found[cycle[-1][way]][1])
                return cycle if way else cycle[::-1]
            if vertex is None:
                break
        potentials = self._potentials
        for vertex, (label, _) in found.items():
            potentials[way][vertex], potentials[1 - way][vertex] = label, -label
        self._arcs[0][arc[0]][arc[_NUMBER]] = self._arcs[1][arc[1]][arc[_NUMBER]] = arc
        return None

    def _lowered(self, way: int, labels: Any, arcs: Iterable[Arc]) -> list[tuple[int, Any, Arc]]:
        found: _Found = {}
        return [(vertex, *found[vertex]) for vertex in self._search(way, labels, arcs, found)]

    def _search(self, way: int, labels: Any, arcs: Iterable[Arc], found: _Found) -> Iterator[int]:
        """Dijkstra's algorithm from some arcs, over the vertices whose `labels` they lower."""
        potential, leaving, far = self._potentials[way], self._arcs[way], 1 - way
        heap: list[tuple[Any, int, Any]] = []
        is_first, label = True, 0
        while True:
            for arc in arcs:
                other, new = arc[far], (labels[arc[way]] if is_first else label) + arc[_WEIGHT]
                if new < (found[other][0] if other in found else labels[other]):
                    found[other] = new, arc
                    heapq.heappush(heap, (new - potential[other], other, new))
            while heap and heap[0][2] != found[heap[0][1]][0]:
                heapq.heappop(heap)
            if not heap:
                return
            _, vertex, label = heapq.heappop(heap)
            yield vertex
            arcs, is_first = leaving[vertex].values(), False

    def _take_potential(self, arcs: list[Arc]) -> None:
        """Take one from the engine, if it holds for the old arcs. New ones are checked anyway."""
        old = [arc for leaving in self._arcs[0] for arc in leaving.values()]
        tails, heads, weights, _, _ = zip(*old, *arcs, strict=True)
        unit = math.gcd(*set(weights)) or 1
        with suppress(InputError, NegativeCycleError):
            values = np.array([weight // unit for weight in weights], np.float64)
            graph = Graph(tails, heads, values, vertex_count=len(self._arcs[0]))
            new = [int(label) * unit for label in feasible_potential(graph).tolist()]
            if all(new[tail] + weight >= new[head] for tail, head, weight, _, _ in old):
                self._potentials = new, [-label for label in new]


class _Tree:
    def __init__(self, way: int, count: int) -> None:
        self.way, self.labels = way, [0, *[math.inf] * (count - 1)]
        self.steps: list[tuple[Any, Arc | None]] = [(0, None), *[(math.inf, None)] * (count - 1)]
        """Per vertex: its distance without slack, and its last arc."""

    def take(self, lowered: list[tuple[int, Any, Arc]]) -> None:
        for vertex, label, arc in lowered:
            self.labels[vertex] = label
            self.steps[vertex] = self.steps[arc[self.way]][0] + arc[_PLAIN], arc
