"""Dijkstra's algorithm on a four-way heap, over a whole graph or over as little as it can.

With a potential p that makes every reduced weight at least 0, it orders the vertices by distance
less p. A rounded potential can mislead it, so a vertex that improves goes back into the heap.
"""

import math
import weakref
from functools import partial
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Idle,
    Indices,
    Job,
    Longs,
    inline,
    kernel,
    prefetch,
    push,
    remove_least,
    require_memory,
    unsigned,
    widen,
)
from _planarsp.search.paths.explored import ZERO_POTENTIAL, Explored, Potential
from _planarsp.search.paths.forward_star import Adjacency
from _planarsp.search.paths.potentials import ROUNDING
from _planarsp.search.paths.trees import PathTree, Starts, arcs_between
from _planarsp.search.weights import with_slack

MOST_PASSES = 4
"""A search that takes more passes has been misled by a rounded potential, and is given up."""

NO_TARGETS = np.empty(0, np.int32)
WORK_PER_CALL = 1 << 21
HEAP_SIZE, SEEN, REACHED, WORK = range(4)

_LABEL = np.dtype([("distance", np.float64), ("parent_arc", np.int32), ("place", np.int32)])
_ROUND_UP = 2.0**-52


class Goal(NamedTuple):
    """A search ends when the least key reaches `level`, or has passed those of some `targets`."""

    level: float
    targets: Indices
    closed_arc: int = NONE
    closed_tail: int = NONE  # Its arcs to the first target are closed too.
    floor: float = -math.inf  # No distance falls below this, as no battery charges past full.
    ceiling: float = math.inf  # No path may pass this.


class Labels(NamedTuple):
    """The workspace of a search. Only `distances` is valid at a vertex that it has not seen.

    A vertex's distance, parent arc and place in the heap share a record, and so a cache line.
    """

    distances: Floats
    parent_arcs: Indices
    sums: Floats  # the distances without slack, if the potential has any
    heap: Heap
    seen: Indices
    counts: Longs  # of the heap, the vertices seen, the targets reached and the work


def new_labels(count: int) -> Labels:
    require_memory(44 * count, "Dijkstra's algorithm")
    records, (items, seen) = np.empty(count + 1, _LABEL)[:count], np.empty((2, count + 1), np.int32)
    records["distance"] = np.inf
    heap, counts = Heap(np.empty(count + 1), items, records["place"]), np.zeros(4, np.int64)
    return Labels(records["distance"], records["parent_arc"], np.empty(count), heap, seen, counts)


_idle_by_star: dict[int, tuple[weakref.ref[Indices], Idle[Labels]]] = {}


def idle_labels(star: Adjacency) -> Idle[Labels]:
    """The workspaces for a star. They last as long as it does, so only one search clears all."""
    key, count = id(star.first_out), len(star.first_out) - 1
    if (kept := _idle_by_star.get(key)) is None or kept[0]() is not star.first_out:
        owner = weakref.ref(star.first_out, partial(_idle_by_star.pop, key))
        kept = _idle_by_star[key] = owner, Idle(partial(new_labels, count))
    return kept[1]


def run_dijkstra(star: Adjacency, starts: Starts, job: Job) -> PathTree:
    """Shortest paths from `starts` in O(m log n) time. No weight is negative."""
    search = Dijkstra(star, labels := new_labels(len(star.first_out) - 1), ZERO_POTENTIAL, starts)
    labels.parent_arcs.fill(NONE)
    search.run(Goal(math.inf, NO_TARGETS), math.inf, job)
    return PathTree(labels.distances.copy(), labels.parent_arcs.copy())


class Dijkstra:
    """A search that can pause. On `labels` that are reused, it takes time by what it sees."""

    def __init__(
        self, star: Adjacency, labels: Labels, potential: Potential, starts: Starts
    ) -> None:
        self._star, self._labels, self._potential = star, labels, potential
        begin(labels, potential, *starts)

    @property
    def work(self) -> int:
        """The vertices and arcs scanned so far."""
        return int(self._labels.counts[WORK])

    def run(self, goal: Goal, budget: float, job: Job) -> bool:
        """Go on until the goal is reached, which returns True, or `work` passes `budget`."""
        one_pass = int(self._star.first_out[-1]) + len(self._star.first_out)
        while self.work < budget:
            most_work = int(min(budget + 1, self.work + WORK_PER_CALL))
            has_ended = settle(self._star, self._labels, self._potential, goal, most_work)
            job.report("searching", min(self.work / one_pass, 1.0))
            if has_ended:
                return True
        return False

    def path_to(self, target: int, tails: Indices) -> Indices | None:
        """Return the arcs of the shortest path to a target that is reached, or None."""
        if self._labels.distances[target] == np.inf:
            return None
        return arcs_between(self._labels.parent_arcs, tails, NONE, target)

    def explore(self, cutoff: float, budget: float, job: Job) -> Explored | None:
        """All that leads to a distance within `cutoff`; None if `budget` is too small for that."""
        labels, potential = self._labels, self._potential
        rounding = ROUNDING * abs(cutoff) * len(labels.distances) if potential.margin else 0.0
        level = math.nextafter(cutoff - potential.lowest + potential.margin + rounding, math.inf)
        if not self.run(Goal(level, NO_TARGETS), budget, job):
            return None
        seen = labels.seen[: labels.counts[SEEN]]
        found = np.sort(seen[labels.heap.places[seen] == NONE])
        return Explored(found, labels.distances[found], labels.parent_arcs[found], potential)


@inline
def key_of(potential: Potential, vertex: int, distance: float) -> float:
    values = potential.values
    return distance - potential.sign * values[unsigned(vertex)] if len(values) else distance


@kernel
def begin(labels: Labels, potential: Potential, sources: Indices, distances: Floats) -> None:
    """Forget the last search, and fill the heap. Without `distances` the sources start at 0."""
    counts, size = labels.counts, 0
    for vertex in labels.seen[: counts[SEEN]]:
        labels.distances[unsigned(vertex)] = np.inf
    for place, source in enumerate(sources):
        distance = labels.sums[source] = distances[place] if len(distances) else 0.0
        labels.seen[place], labels.distances[source] = source, distance
        labels.parent_arcs[source] = labels.heap.places[source] = NONE
        size = push(labels.heap, size, key_of(potential, source, distance), source)
    counts[HEAP_SIZE], counts[SEEN], counts[REACHED], counts[WORK] = size, size, 0, 0


@kernel
def settle(star: Adjacency, labels: Labels, potential: Potential, goal: Goal, most: int) -> bool:
    """Settle vertices until the goal is reached, which returns True, or the work is at `most`."""
    distances, parent_arcs, sums, heap, seen, counts = labels
    size, seen_count, work = counts[HEAP_SIZE], counts[SEEN], counts[WORK]
    while size > 0 and work < most:
        if _is_at_goal(labels, potential, goal):
            size = 0
            break
        vertex = widen(heap.items[0])
        distance, size = distances[unsigned(vertex)], remove_least(heap, size)
        _prefetch_neighbours(star, labels, heap.items[0])
        first, end = star.first_out[unsigned(vertex)], star.first_out[unsigned(vertex + 1)]
        work += 1 + end - first
        for slot in range(first, end):
            head, weight, arc = star.arc_at(vertex, slot)
            known, arrival = distances[head], distance + weight
            if potential.slack:  # Rounding up keeps a cycle from lowering itself.
                arrival = distance + with_slack(weight, potential.slack)
                arrival += _ROUND_UP * abs(arrival)
            arrival = max(arrival, goal.floor)
            if not arrival < known or arc == goal.closed_arc:
                continue
            plain = max(sums[vertex] + weight, goal.floor) if potential.slack else arrival
            key = key_of(potential, head, arrival)
            if key >= goal.level or plain > goal.ceiling:
                continue
            if vertex == goal.closed_tail and head == goal.targets[0]:
                continue
            if known == np.inf:
                seen[unsigned(seen_count)], heap.places[head] = head, NONE
                seen_count += 1
                prefetch(star.out_arcs, star.first_out[head])
            if potential.slack:
                sums[head] = plain
            distances[head], parent_arcs[head] = arrival, arc
            size = push(heap, size, key, head)
    counts[HEAP_SIZE], counts[SEEN], counts[WORK] = size, seen_count, work
    return size == 0


@inline
def _is_at_goal(labels: Labels, potential: Potential, goal: Goal) -> bool:
    least = labels.heap.keys[0]
    while labels.counts[REACHED] < len(goal.targets):
        target = goal.targets[labels.counts[REACHED]]
        if least < key_of(potential, target, labels.distances[target]) + potential.margin:
            return bool(least >= goal.level)
        labels.counts[REACHED] += 1
    return len(goal.targets) > 0 or least >= goal.level


@inline
def _prefetch_neighbours(star: Adjacency, labels: Labels, vertex: int) -> None:
    for slot in range(star.first_out[unsigned(vertex)], star.first_out[unsigned(vertex + 1)]):
        head = star.arc_at(vertex, slot)[0]
        prefetch(labels.distances, 2 * head)  # A record is as long as two distances.
        prefetch(star.first_out, head)
