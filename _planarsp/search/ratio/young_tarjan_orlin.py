"""Young, Tarjan and Orlin's parametric shortest paths, for the least ratio.

A forest of shortest paths under the costs w − λ t is kept while λ rises from −∞. A node's *key* is
the λ at which some arc into it becomes as good as its path. The least key's arc enters the forest,
until one closes a cycle, whose ratio is then λ. It runs in floats, so a proof must follow.

A key that rises is kept as it was, and put right when its turn comes. The heap holds only the keys
up to a *ceiling*, which is raised by a pass over all nodes, so it stays small enough for the cache.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Indices,
    Job,
    Longs,
    Records,
    aligned_empty,
    helper,
    inline,
    kernel,
    prefetch,
    push,
    remove_least,
    require_memory,
    run_of,
    unsigned,
    widen,
)
from _planarsp.search.ratio.problem import MARGIN, Candidate, Optimum, RatioProblem, time_of

_WORK_PER_CALL = 1 << 22
_NOISE = 2.0**-40  # of a path's time; a smaller gain is none
_GOING, _NO_CYCLE = -1, -2
_SAMPLE = 16
_HIGHEST = sys.float_info.max
_MARGIN = 8 * MARGIN  # still a quarter of what the number contract allows
_ARC = np.dtype([("weight", "f8"), ("time", "f8"), ("end", np.uint32), ("arc", np.int32)])
_NODE = np.dtype([("weight", "f8"), ("time", "f8"), ("key", "f8"), ("arc", "i4"), ("place", "i4")])


class TimedArcs(NamedTuple):
    tails: Indices
    heads: Indices
    weights: Floats
    times: Floats


class Forest(NamedTuple):
    nodes: Records  # its path's weight and time, its key in the heap, and the arc from its parent
    first: Indices  # the run 2v of `arcs` leaves v, and the run 2v + 1 enters it
    arcs: Records  # each twice, with its other end
    heap: Heap
    subtree: Indices
    ceiling: Floats  # of one entry


class YoungTarjanOrlin:
    """A search that can pause. `potential` is feasible for the arcs that take no time, or empty."""

    def __init__(self, problem: RatioProblem, potential: Floats, job: Job) -> None:
        tails, heads, count = problem.arcs
        require_memory(48 * len(tails) + 64 * count, "the parametric search")
        self._problem, self._job, self._forest = problem, job, new_forest(count, len(tails))
        self._graph = TimedArcs(tails, heads, problem.weights.values, problem.times)
        job.call(_begin, self._graph, self._forest, potential)
        self._length, self._size, self.work, self.pivots = _GOING, 0, 0, 0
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
            cycle = self._forest.subtree[: self._length][::-1].copy()
            self.best = self._problem.best_of([cycle], None)
        return self._length != _GOING

    def potential(self) -> Floats:
        """Return a potential that is nearly feasible at the ratio of `best`."""
        assert self.best is not None
        nodes, ratio = self._forest.nodes, self._problem.rounded(self.best.ratio)
        with np.errstate(all="ignore"):
            return np.asarray(np.fmin(nodes["weight"] - ratio * nodes["time"], 0.0))

    def proved(self) -> Optimum | None:
        """The answer, if the forest proves it: in 64 bits, or for fractions within the margin."""
        if (best := self.best) is None:
            return None
        if not self._problem.is_whole:
            potential, ratio = self.potential(), self._problem.rounded(best.ratio)
            is_proved = is_nearly_proof(self._graph, ratio, potential)
            return Optimum(best, potential, None, self.pivots, 0) if is_proved else None
        (p, q), labels = best.ratio.as_integer_ratio(), np.empty(len(self._forest.nodes), np.int64)
        fits = self._problem.scaled_bound(best.ratio) < 2**61
        is_proved = fits and is_proof(self._graph, self._forest.nodes, p, q, labels)
        return Optimum(best, labels / q, labels, self.pivots, 0) if is_proved else None


def new_forest(vertex_count: int, arc_count: int) -> Forest:
    nodes = aligned_empty(vertex_count, _NODE)
    return Forest(
        nodes,
        np.empty(2 * vertex_count + 2, np.int32),
        np.empty(2 * arc_count, _ARC),
        Heap(np.empty(vertex_count + 1), np.empty(vertex_count + 1, np.int32), nodes["place"]),
        np.empty(vertex_count + 1, np.int32),
        np.empty(1),
    )


@helper
def pivot_at_once(graph: TimedArcs, space: Forest, potential: Floats, allowance: int) -> int:
    """A whole search within a kernel; returns how many arcs of a cycle are left in `subtree`."""
    (nodes, first, arcs, heap, subtree, ceiling), count = space, len(potential)
    forest = Forest(nodes[:count], first[: 2 * count + 2], arcs, heap, subtree, ceiling)
    _begin(graph, forest, potential)
    return max(_pivot(graph, forest, widen(0), allowance)[1], 0)


@inline
def _step(tail: Any, arc: Any, head: Any) -> tuple[float, float]:
    """What the weight and the time of the head's path would gain by the arc."""
    return tail.weight + arc.weight - head.weight, tail.time + arc.time - head.time


@inline
def _key(tail: Any, arc: Any, head: Any) -> float:
    weight, time = _step(tail, arc, head)
    return weight / time if time > _NOISE * head.time else np.inf


@inline
def _best_arc_into(forest: Forest, vertex: int) -> tuple[float, int]:
    """The least key, and the slot of its arc."""
    least, best, head = np.inf, widen(NONE), forest.nodes[unsigned(vertex)]
    for slot in run_of(forest.first, 2 * vertex + 1):
        arc = forest.arcs[unsigned(slot)]
        key = _key(forest.nodes[arc.end], arc, head)
        least, best = min(least, key), slot if key < least else best
    return least, best


@inline
def _set_key(forest: Forest, size: int, key: float, vertex: int) -> int:
    forest.nodes[unsigned(vertex)].key = key
    return push(forest.heap, size, key, vertex) if key <= forest.ceiling[0] else size


@inline
def _raise_ceiling(forest: Forest, seed: int) -> int:
    """Raise the ceiling to the least of some random keys; return the heap's size, or NONE."""
    nodes, ceiling, size, count = forest.nodes, _HIGHEST, 0, 0
    for _ in range(_SAMPLE if len(nodes) else 0):
        seed = (seed * 48271 + 1) % 2147483647
        ceiling = min(ceiling, nodes[seed % len(nodes)].key)
    forest.ceiling[0] = ceiling
    for vertex in range(len(nodes)):
        forest.subtree[unsigned(count)] = vertex
        count += nodes[vertex].key <= ceiling
    for vertex in forest.subtree[:count]:
        size = push(forest.heap, size, nodes[unsigned(vertex)].key, vertex)
    return size if count else NONE


@kernel
def _begin(graph: TimedArcs, forest: Forest, potential: Floats) -> None:
    """List the arcs, and make every node a root."""
    nodes, first = forest.nodes, forest.first
    for run in range(len(first)):
        first[run] = 0
    for arc in range(len(graph.tails)):
        first[unsigned(2 * graph.tails[arc] + 2)] += 1
        first[unsigned(2 * graph.heads[arc] + 3)] += 1
    for run in range(2, len(first)):
        first[run] += first[run - 1]
    for vertex in range(len(nodes)):
        node = nodes[vertex]
        node.weight, node.time = potential[vertex] if len(potential) else 0.0, 0.0
        node.key, node.arc, node.place = np.inf, NONE, NONE
    for arc in range(len(graph.tails)):
        tail, head = unsigned(graph.tails[arc]), unsigned(graph.heads[arc])
        for cursor, end in ((2 * tail + 1, head), (2 * head + 2, tail)):
            record = forest.arcs[unsigned(first[unsigned(cursor)])]
            record.weight, record.time = graph.weights[arc], time_of(graph.times, arc)
            record.end, record.arc = end, arc
            first[unsigned(cursor)] += 1
            nodes[head].key = min(nodes[head].key, _key(nodes[tail], record, nodes[head]))


@kernel
def _pivot(
    graph: TimedArcs, forest: Forest, size: int, allowance: int
) -> tuple[int, int, int, int]:
    """Returns the heap's size; _GOING, _NO_CYCLE or the length of a cycle; the work; the pivots."""
    nodes, heap, work, pivots = forest.nodes, forest.heap, 0, 0
    while work < allowance:
        if size == 0:
            size, work = _raise_ceiling(forest, work + pivots), work + 1 + len(nodes) // _SAMPLE
            if size == NONE:
                return 0, _NO_CYCLE, work, pivots
            continue
        vertex = widen(heap.items[0])
        least, slot = _best_arc_into(forest, vertex)
        work += 1 + len(run_of(forest.first, 2 * vertex + 1))
        if slot != NONE and least <= heap.keys[0]:
            count, pivots = _move_subtree(forest, vertex, slot), pivots + 1
            if count == NONE:
                return size, _list_cycle(graph, forest, forest.arcs[slot].arc), work, pivots
            least = _best_arc_into(forest, vertex)[0]
        else:
            count = 0
        size = remove_least(heap, size)
        prefetch(nodes, heap.items[0])
        prefetch(forest.first, 2 * heap.items[0])
        size = _set_key(forest, size, least, vertex)
        for place in range(count):
            moved, coming = forest.subtree[place], forest.subtree[min(place + 8, count - 1)]
            prefetch(forest.arcs, forest.first[unsigned(2 * coming)])
            prefetch(forest.arcs, forest.first[unsigned(2 * coming)] + 2)
            size = _lower_keys(forest, size, widen(moved))
            work += 1 + len(run_of(forest.first, 2 * moved))
    return size, _GOING, work, pivots


@inline
def _move_subtree(forest: Forest, root: int, slot: int) -> int:
    """Hang a subtree on an arc and list it; return its size, or NONE if it holds the tail.

    Then some paths are left half changed, by an amount that is zero at the ratio of the cycle.
    """
    nodes, subtree, entering = forest.nodes, forest.subtree, forest.arcs[slot]
    weight, time = _step(nodes[entering.end], entering, nodes[root])
    subtree[0], count, done = root, 1, 0
    while done < count:
        vertex, done = widen(subtree[unsigned(done)]), done + 1
        if vertex == entering.end:
            return NONE
        nodes[unsigned(vertex)].weight += weight
        nodes[unsigned(vertex)].time += time
        coming = forest.first[unsigned(2 * subtree[unsigned(min(done + 4, count - 1))])]
        prefetch(forest.arcs, coming)
        prefetch(forest.arcs, coming + 2)
        for out in run_of(forest.first, 2 * vertex):
            arc = forest.arcs[unsigned(out)]
            subtree[unsigned(count)] = arc.end
            count += nodes[arc.end].arc == arc.arc
    nodes[root].arc = entering.arc
    return count


@inline
def _lower_keys(forest: Forest, size: int, vertex: int) -> int:
    """Lower the keys of the heads of a vertex's arcs, and return the size of the heap."""
    tail = forest.nodes[unsigned(vertex)]
    for slot in run_of(forest.first, 2 * vertex):
        arc = forest.arcs[unsigned(slot)]
        head = forest.nodes[arc.end]
        weight, time = _step(tail, arc, head)
        if (time > _NOISE * head.time) & (weight < head.key * time) and weight / time < head.key:
            size = _set_key(forest, size, weight / time, arc.end)
    return size


@inline
def _list_cycle(graph: TimedArcs, forest: Forest, closing: int) -> int:
    """List the cycle's arcs backwards in `subtree`, and return their number."""
    forest.subtree[0], length, vertex = closing, 1, graph.tails[closing]
    while vertex != graph.heads[closing]:
        arc = forest.subtree[length] = forest.nodes[vertex].arc
        vertex, length = graph.tails[arc], length + 1
    return length


@kernel
def is_proof(graph: TimedArcs, nodes: Records, p: int, q: int, labels: Longs) -> bool:
    for vertex in range(len(nodes)):
        labels[vertex] = q * int(nodes[vertex].weight) - p * int(nodes[vertex].time)
    for arc in range(len(graph.tails)):
        if graph.weights[arc] < np.inf:
            cost = q * int(graph.weights[arc]) - p * int(time_of(graph.times, arc))
            if labels[unsigned(graph.tails[arc])] + cost < labels[unsigned(graph.heads[arc])]:
                return False
    return True


@kernel
def is_nearly_proof(graph: TimedArcs, ratio: float, labels: Floats) -> bool:
    """Test feasibility within the margin, which far exceeds the rounding of a difference."""
    for arc in range(len(graph.tails)):
        weight, spent = graph.weights[arc], ratio * time_of(graph.times, arc)
        rise = labels[unsigned(graph.heads[arc])] - labels[unsigned(graph.tails[arc])]
        if not rise <= weight - spent + _MARGIN * (abs(weight) + abs(spent)):
            return False
    return True
