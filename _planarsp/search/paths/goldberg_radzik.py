"""Goldberg and Radzik's topological scan, in exact arithmetic.

A vertex is labelled if it has improved since its last scan. A pass takes the labelled vertices that
can improve another, sorts all that they reach over arcs of reduced weight at most 0, and scans
those in that order. Vertices out of reach count as equally far.

Two things differ from their paper. If the starts reach no cycle at all, the first pass sorts by
every arc, and is the only one. And a negative cycle is not sought while sorting: it ends up among
the parent arcs, which are searched after each O(n) work.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Records,
    helper,
    inline,
    kernel,
    prefetch,
    run_of,
    widen,
)
from _planarsp.search.paths.forward_star import Star
from _planarsp.search.paths.label_correcting import (
    LabelCorrecting,
    extend_sum,
    first_label,
    start_sum,
)
from _planarsp.search.paths.trees import Starts
from _planarsp.search.weights import (
    FixedPoint,
    Weights,
    add_fraction,
    coarse_part,
    copy_fraction,
    is_smaller,
    may_improve,
)

_NODE = np.dtype(
    [
        ("label", np.float64),  # the coarse part
        ("parent_arc", np.int32),
        ("state", np.uint8),
        ("is_labelled", np.bool_),
    ],
    align=True,
)
_OUTSIDE, _OPEN, _SORTED = range(3)  # in the search of this pass
_WORK_PER_CHECK = 4  # for each vertex
_LOOKAHEAD = 8


class _Search(NamedTuple):
    nodes: Records
    limbs: Longs
    sums: Floats
    labelled: Indices  # those that wait for the next pass
    order: Indices  # from its start the open vertices, and at its end the sorted ones
    cursors: Indices  # per open vertex: its next arc


class GoldbergRadzik(LabelCorrecting):
    """Goldberg and Radzik's search, in O(n m) time, and in linear time on an acyclic graph."""

    method = "goldberg-radzik"

    def __init__(self, arcs: Arcs, star: Star, weights: Weights, starts: Starts, job: Job) -> None:
        super().__init__(arcs, star, weights, starts, job)
        count = arcs.vertex_count
        self.nodes = np.empty(count, _NODE)
        self._search = _Search(self.nodes, self.limbs, self.sums, *np.empty((3, count), np.int32))
        _add_sources(self._search, self.point, *starts)
        self._waiting, self._checked = len(starts.vertices), 0

    def advance(self, allowance: int) -> None:
        """Run whole passes until about `allowance` more work is done."""
        end, between_checks = self.work + allowance, _WORK_PER_CHECK * self.arcs.vertex_count
        while self.work < end and not self.is_over:
            due = self._checked + between_checks
            self._waiting, work = _run_passes(
                self.star, self.point, self._search, self._waiting, self.work, min(end, due)
            )
            self.work = work
            if self._waiting == NONE or (self._waiting and work >= due):
                self._checked, marks = work, self._search.order
                self.closing_arc = _find_parent_cycle(self.nodes, self.arcs.tails, marks)
            self.is_over = self._waiting == 0 or self.closing_arc != NONE


@kernel
def _add_sources(search: _Search, point: FixedPoint, sources: Indices, distances: Floats) -> None:
    for vertex in range(len(search.nodes)):
        node = search.nodes[vertex]
        node.label, node.parent_arc, node.state, node.is_labelled = np.inf, NONE, _OUTSIDE, False
    for place, source in enumerate(sources):
        node, search.labelled[place] = search.nodes[source], source
        node.label = first_label(distances[place], point, search.limbs[source])
        node.is_labelled = True
        start_sum(search.sums, source, distances[place])


@kernel
def _run_passes(
    star: Star, point: FixedPoint, search: _Search, waiting: int, work: int, end: int
) -> tuple[int, int]:
    """Returns how many vertices wait, or NONE if there must be a cycle; and the work so far."""
    while waiting > 0 and work < end:
        first, sorting = _sort(star, point, search, waiting, work == 0)
        work += sorting
        if first == NONE:
            for vertex in range(len(search.nodes)):
                search.nodes[vertex].state = _OUTSIDE
        else:
            waiting, scanning = _scan(star, point, search, first)
            work += scanning
    return waiting, work


@helper
def _sort(
    star: Star, point: FixedPoint, search: _Search, waiting: int, by_every_arc: bool
) -> tuple[int, int]:
    """Returns where the order starts, or NONE if `by_every_arc` meets a cycle; and the work."""
    nodes, order, cursors = search.nodes, search.order, search.cursors
    first, work = len(order), 0
    for root in search.labelled[:waiting]:
        if nodes[root].state != _OUTSIDE:
            continue
        work += 1 + star.first_out[root + 1] - star.first_out[root]
        if not by_every_arc and not _can_improve(star, point, search, root):
            nodes[root].is_labelled = False
            continue
        top, order[0], cursors[0], nodes[root].state = 0, root, star.first_out[root], _OPEN
        while top >= 0:
            vertex, slot = order[top], cursors[top]
            if slot == star.first_out[vertex + 1]:
                top, first = top - 1, first - 1
                order[first], nodes[vertex].state = vertex, _SORTED
                continue
            record, cursors[top], work = star.out_arcs[slot], slot + 1, work + 1
            state = _SORTED if record.weight == np.inf else nodes[record.head].state
            if by_every_arc and state == _OPEN:
                return NONE, work
            if state == _OUTSIDE and (by_every_arc or _sign(point, search, vertex, record) <= 0):
                top += 1
                order[top], cursors[top] = record.head, star.first_out[record.head]
                nodes[record.head].state = _OPEN
                for later in run_of(star.first_out, widen(record.head)):
                    prefetch(nodes, star.out_arcs[later].head)
    return first, work


@inline
def _can_improve(star: Star, point: FixedPoint, search: _Search, vertex: int) -> bool:
    for slot in run_of(star.first_out, vertex):
        record = star.out_arcs[slot]
        if record.weight < np.inf and _sign(point, search, vertex, record) < 0:
            return True
    return False


@inline
def _sign(point: FixedPoint, search: _Search, vertex: int, record: Any) -> int:
    """Return the sign of the reduced weight of an open arc."""
    label, known = search.nodes[vertex].label, search.nodes[record.head].label
    if label == np.inf:
        return 1 if known < np.inf or record.weight > 0 else 0
    limbs, fraction = search.limbs, search.limbs[len(search.nodes)]
    if not may_improve(label, record.weight, point, known):
        return 1
    label += coarse_part(record.weight, point)
    label += add_fraction(limbs[vertex], record.weight, point, fraction)
    if is_smaller(label, fraction, point, known, limbs[record.head]):
        return -1
    return 1 if is_smaller(known, limbs[record.head], point, label, fraction) else 0


@helper
def _scan(star: Star, point: FixedPoint, search: _Search, first: int) -> tuple[int, int]:
    """Scan the sorted vertices; return how many wait, or NONE for a cycle, and the work."""
    nodes, limbs, order = search.nodes, search.limbs, search.order
    waiting, work, fraction = 0, len(order) - first, limbs[len(nodes)]
    for place in range(first, len(order)):
        vertex, coming = order[place], order[min(place + _LOOKAHEAD, len(order) - 1)]
        prefetch(nodes, coming)
        prefetch(star.out_arcs, star.first_out[coming])
        node = nodes[vertex]
        is_due, node.state, node.is_labelled = node.is_labelled, _OUTSIDE, False
        for slot in run_of(star.first_out, vertex) if is_due else range(0):
            record, work = star.out_arcs[slot], work + 1
            target = nodes[record.head]
            if not may_improve(node.label, record.weight, point, target.label):
                continue
            label = node.label + coarse_part(record.weight, point)
            label += add_fraction(limbs[vertex], record.weight, point, fraction)
            if not is_smaller(label, fraction, point, target.label, limbs[record.head]):
                continue
            target.label, target.parent_arc = label, record.arc
            copy_fraction(fraction, point, limbs[record.head])
            if point.slack:
                extend_sum(search.sums, vertex, record.weight, record.head)
            if label <= -EXACT_LIMIT:  # No simple path is so light.
                return NONE, work
            if target.state == _OUTSIDE and not target.is_labelled:
                search.labelled[waiting], waiting = record.head, waiting + 1
            target.is_labelled = True
    return waiting, work


@kernel
def _find_parent_cycle(nodes: Records, tails: Indices, marks: Indices) -> int:
    """An arc on a cycle of parent arcs, or NONE."""
    for vertex in range(len(marks)):
        marks[vertex] = NONE
    for start in range(len(marks)):
        vertex = start
        while marks[vertex] == NONE and nodes[vertex].parent_arc != NONE:
            marks[vertex] = start
            vertex = widen(tails[nodes[vertex].parent_arc])
        if marks[vertex] == start:
            return widen(nodes[vertex].parent_arc)
    return NONE
