"""Young, Tarjan and Orlin's parametric shortest paths, for the least ratio.

A forest of shortest paths under the costs w − λ t is kept while λ rises from −∞. A node's *key* is
the λ at which some arc into it becomes as good as its path. The least key's arc enters the forest,
until one closes a cycle, whose ratio is then λ. It runs in floats, so a proof must follow.

A key that rises stays in the heap as it was, and is put right when it comes to the top.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from _planarsp import (
    NONE,
    Floats,
    Heap,
    Indices,
    Job,
    Longs,
    Records,
    inline,
    kernel,
    offer,
    remove_least,
    require_memory,
    unsigned,
    widen,
)
from _planarsp.classic.ratio_problem import Candidate, Optimum, RatioProblem, time_of

_WORK_PER_CALL = 1 << 22
_NOISE = 2.0**-40  # of a path's time; a smaller gain is none
_GOING, _NO_CYCLE = -1, -2
_NODE = np.dtype(
    [
        *[("weight", np.float64), ("time", np.float64)],  # of its path
        ("arc", np.int32),  # from its parent, or NONE
        *[(name, np.int32) for name in ("child", "before", "after")],  # the first, and its siblings
        *[(name, np.int32) for name in ("first_in", "first_out")],  # of two lists of arcs
    ],
    align=True,
)


class _Graph(NamedTuple):
    tails: Indices
    heads: Indices
    weights: Floats
    times: Floats


class _Forest(NamedTuple):
    nodes: Records
    next_in: Indices  # per arc
    next_out: Indices
    heap: Heap
    subtree: Indices


class Parametric:
    """A search that can pause. `potential` is feasible for the arcs that take no time, or empty."""

    def __init__(self, problem: RatioProblem, potential: Floats, job: Job) -> None:
        tails, heads, count = problem.arcs
        require_memory(8 * len(tails) + 68 * count, "the parametric search")
        self._problem, self._job = problem, job
        self._graph = _Graph(tails, heads, problem.weights.values, problem.times)
        lists, (items, places, subtree) = (
            np.empty((2, len(tails)), "i4"),
            np.empty((3, count + 1), "i4"),
        )
        heap = Heap(np.empty(count + 1), items, places)
        self._forest = _Forest(np.empty(count, _NODE), lists[0], lists[1], heap, subtree)
        self._size = job.call(_begin, self._graph, self._forest, potential)
        self._length, self.work, self.pivots = _GOING, 0, 0
        self.best: Candidate | None = None

    def run(self, most_work: float = math.inf) -> bool:
        """Go on until a cycle closes or none can, which returns True, or `work` reaches a limit."""
        one_pass = len(self._graph.tails) + len(self._forest.nodes) + 1
        while self._length == _GOING and self.work < most_work:
            allowance = int(min(most_work - self.work + 1, _WORK_PER_CALL))
            self._size, self._length, work, pivots = _pivot(
                self._graph, self._forest, self._size, allowance
            )
            self.work, self.pivots = self.work + work, self.pivots + pivots
            self._job.report("raising the ratio", self.work / (self.work + 10 * one_pass))
        if self._length > 0 and self.best is None:
            self.best = self._problem.best_of(
                [self._forest.subtree[: self._length][::-1].copy()], None
            )
        return self._length != _GOING

    def potential(self) -> Floats:
        """Nearly feasible at the ratio of `best`."""
        assert self.best is not None
        nodes, ratio = self._forest.nodes, self._problem.rounded(self.best.ratio)
        return np.asarray(np.minimum(nodes["weight"] - ratio * nodes["time"], 0.0))

    def proved(self) -> Optimum | None:
        """The answer, if the numbers are whole and the forest proves it in 64 bits."""
        problem, best = self._problem, self.best
        if best is None or not problem.is_whole or problem.scaled_bound(best.ratio) >= 2**61:
            return None
        (p, q), labels = best.ratio.as_integer_ratio(), np.empty(len(self._forest.nodes), np.int64)
        if not _is_proof(self._graph, self._forest.nodes, p, q, labels):
            return None
        return Optimum(best, labels / q, labels, self.pivots, 0)


@inline
def _key(graph: _Graph, nodes: Records, arc: int) -> float:
    at = unsigned(arc)
    tail, head = nodes[unsigned(graph.tails[at])], nodes[unsigned(graph.heads[at])]
    gain = tail.time + time_of(graph.times, arc) - head.time
    return (
        (tail.weight + graph.weights[at] - head.weight) / gain
        if gain > _NOISE * head.time
        else np.inf
    )


@kernel
def _begin(graph: _Graph, forest: _Forest, potential: Floats) -> int:
    """Every node is a root; returns the size of the heap."""
    nodes, heap, size = forest.nodes, forest.heap, 0
    for vertex in range(len(nodes)):
        node = nodes[vertex]
        node.weight, node.time = potential[vertex] if len(potential) else 0.0, 0.0
        node.arc = node.child = node.first_in = node.first_out = heap.places[vertex] = NONE
        heap.keys[vertex] = np.inf
    for arc in range(len(graph.tails)):
        tail, head = nodes[unsigned(graph.tails[arc])], nodes[unsigned(graph.heads[arc])]
        forest.next_out[arc], tail.first_out = tail.first_out, arc
        forest.next_in[arc], head.first_in = head.first_in, arc
        at = unsigned(graph.heads[arc])
        heap.keys[at] = min(heap.keys[at], _key(graph, nodes, arc))
    for vertex in range(len(nodes)):
        if heap.keys[vertex] < np.inf:  # the heap never reaches past this place
            size = offer(heap, size, heap.keys[vertex], vertex)
    return size


@kernel
def _pivot(graph: _Graph, forest: _Forest, size: int, allowance: int) -> tuple[int, int, int, int]:
    """Returns the heap's size; _GOING, _NO_CYCLE or the length of a cycle; the work; the pivots."""
    nodes, heap, work, pivots = forest.nodes, forest.heap, 0, 0
    while work < allowance:
        if size == 0:
            return size, _NO_CYCLE, work, pivots
        vertex, filed, least, best = widen(heap.items[0]), heap.keys[0], np.inf, widen(NONE)
        arc = widen(nodes[vertex].first_in)
        while arc != NONE:
            key, work = _key(graph, nodes, arc), work + 1
            least, best = min(least, key), arc if key < least else best
            arc = widen(forest.next_in[unsigned(arc)])
        if least > filed:
            size = remove_least(heap, size)
            size = offer(heap, size, least, vertex) if least < np.inf else size
            continue
        count, pivots = _list_subtree(forest, vertex, graph.tails[best]), pivots + 1
        if count == NONE:
            return size, _list_cycle(graph, forest, best), work, pivots
        _hang(graph, nodes, vertex, best)
        size, scans = _renew(graph, forest, count, size)
        work += scans
    return size, _GOING, work, pivots


@inline
def _list_subtree(forest: _Forest, root: int, stranger: int) -> int:
    """Parents first; returns their number, or NONE if the `stranger` is among them."""
    forest.subtree[0], count, done = root, 1, 0
    while done < count:
        if forest.subtree[done] == stranger:
            return NONE
        child, done = forest.nodes[unsigned(forest.subtree[done])].child, done + 1
        while child != NONE:
            forest.subtree[count], child, count = (
                child,
                forest.nodes[unsigned(child)].after,
                count + 1,
            )
    return count


@inline
def _list_cycle(graph: _Graph, forest: _Forest, closing: int) -> int:
    """Its arcs go backwards into `subtree`."""
    forest.subtree[0], length, vertex = closing, 1, graph.tails[closing]
    while vertex != graph.heads[closing]:
        arc = forest.subtree[length] = forest.nodes[vertex].arc
        vertex, length = graph.tails[arc], length + 1
    return length


@inline
def _hang(graph: _Graph, nodes: Records, vertex: int, arc: int) -> None:
    node, parent = nodes[unsigned(vertex)], nodes[unsigned(graph.tails[arc])]
    if node.arc != NONE:
        if node.before == NONE:
            nodes[graph.tails[node.arc]].child = node.after
        else:
            nodes[node.before].after = node.after
        if node.after != NONE:
            nodes[node.after].before = node.before
    node.arc, node.before, node.after = arc, NONE, parent.child
    if parent.child != NONE:
        nodes[parent.child].before = vertex
    parent.child = vertex


@inline
def _renew(graph: _Graph, forest: _Forest, count: int, size: int) -> tuple[int, int]:
    """A subtree's paths, and the keys that they lower; returns the heap's size and the work."""
    nodes, heap, work = forest.nodes, forest.heap, count
    for vertex in forest.subtree[:count]:
        node = nodes[unsigned(vertex)]
        parent = nodes[unsigned(graph.tails[unsigned(node.arc)])]
        node.weight = parent.weight + graph.weights[unsigned(node.arc)]
        node.time = parent.time + time_of(graph.times, node.arc)
    for vertex in forest.subtree[:count]:
        arc = widen(nodes[unsigned(vertex)].first_out)
        while arc != NONE:
            key, head = _key(graph, nodes, arc), graph.heads[unsigned(arc)]
            place = heap.places[unsigned(head)]
            if key < (np.inf if place == NONE else heap.keys[unsigned(place)]):
                size = offer(heap, size, key, head)
            arc, work = widen(forest.next_out[unsigned(arc)]), work + 1
    return size, work


@kernel
def _is_proof(graph: _Graph, nodes: Records, p: int, q: int, labels: Longs) -> bool:
    for vertex in range(len(nodes)):
        labels[vertex] = q * int(nodes[vertex].weight) - p * int(nodes[vertex].time)
    for arc in range(len(graph.tails)):
        if graph.weights[arc] < np.inf:
            cost = q * int(graph.weights[arc]) - p * int(time_of(graph.times, arc))
            if labels[unsigned(graph.tails[arc])] + cost < labels[unsigned(graph.heads[arc])]:
                return False
    return True
