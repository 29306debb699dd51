"""Bellman–Ford with Tarjan's subtree disassembly, in exact arithmetic.

The tree of parents is kept as a ring in preorder. When a vertex improves, its subtree leaves the
tree, since those labels are out of date; and if the subtree holds the vertex being scanned, the
improving arc closes a negative cycle.

A vertex with many arcs scans them over several turns in the queue, which double up to the length of
the queue. So a hub that improves again and again scans few of them each time.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Bytes,
    Floats,
    Indices,
    Job,
    Longs,
    Records,
    Unsigned,
    aligned_empty,
    helper,
    inline,
    kernel,
    prefetch,
    unsigned,
    widen,
)
from _planarsp.search.paths.forward_star import Star
from _planarsp.search.paths.label_correcting import (
    LabelCorrecting,
    extend_sum,
    first_label,
    start_sum,
)
from _planarsp.search.paths.staggered_sources import stagger
from _planarsp.search.paths.trees import Starts
from _planarsp.search.weights import (
    WHOLE,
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
        ("after", np.uint32),  # its neighbours in the ring
        ("before", np.uint32),
        ("depth", np.int32),  # 0 at the extra root, NONE outside the tree
        ("parent_arc", np.int32),
        ("first_out", np.uint32),  # of its next turn; reading the star would miss the cache
        ("end_out", np.uint32),
    ]
)
_LOOKAHEAD = 4
_CACHED_NODES = 1 << 15  # With no more, looking ahead costs more than it saves.
_LEAST_WAIT, _WAIT_SHARE = 4000, 32  # work between two looks at whether sources should join
_SAMPLE = 256
_MOST_GAIN = 2.0**52  # a larger difference of two labels may have been rounded up
_LEAST_TURN = 16  # arcs
_IDLE, _QUEUED, _HALFWAY = range(3)
_Turn = tuple[int, int, int, int]  # the queue's ends, an arc that closes a cycle, and the work


class Search(NamedTuple):
    nodes: Records  # per vertex, and the extra root
    limbs: Longs
    sums: Floats
    queue: Unsigned  # a ring whose length is a power of two
    states: Bytes


class BellmanFord(LabelCorrecting):
    """Bellman–Ford with subtree disassembly, in O(n m) time."""

    method = "bellman-ford"

    def __init__(self, arcs: Arcs, star: Star, weights: Weights, starts: Starts, job: Job) -> None:
        super().__init__(arcs, star, weights, starts, job)
        count = arcs.vertex_count
        self._search = new_search(count, self.limbs)
        self.nodes = self._search.nodes
        job.parallel_for(_clear_nodes, count + 1, star.first_out, self.nodes)
        self._waiting, self._levels = stagger(star, starts, job)
        self._head = self._tail = self._joined = 0

    def advance(self, allowance: int) -> None:
        end, count = self.work + allowance, len(self._waiting.vertices)
        scan = _scan if self.point.slack else _scan_whole
        while self.work < end and not self.is_over:
            if self._joined < count:
                self._let_join()
            turn = end if self._joined == count else _LEAST_WAIT + self.work // _WAIT_SHARE
            self._head, self._tail, self.closing_arc, work = scan(
                self.star,
                self.point,
                self._search,
                self._head,
                self._tail,
                min(turn, end - self.work),
            )
            self.work += work
            is_idle = self._head == self._tail and self._joined == count
            self.is_over = is_idle or self.closing_arc != NONE

    def stale_share(self, stride: int) -> float:
        return float(np.mean(self.nodes["depth"][::stride] == NONE))

    def _let_join(self) -> None:
        """Add waiting sources. An idle search doubles its own, and after two passes all join."""
        (vertices, distances), first, queue = self._waiting, self._joined, self._search.queue
        if not len(self._levels) or self.work > 2 * (len(self.nodes) + len(self.arcs.tails)):
            end = len(vertices)
        elif self._head == self._tail:
            end = min(2 * first + 1, len(vertices))
        else:
            places = np.arange(self._head, self._tail, (self._tail - self._head) // _SAMPLE + 1)
            level = self.nodes["label"][queue[places % len(queue)]].mean()
            end = max(first, int(self._levels.searchsorted(np.ldexp(level, -self.point.scale))))
        joining = vertices[first:end], distances[first:end]
        self._tail = _add_sources(self.star, self.point, self._search, *joining, self._tail)
        self._joined = end


def new_search(count: int, limbs: Longs) -> Search:
    nodes, queue = aligned_empty(count + 1, _NODE), np.empty(1 << count.bit_length(), np.uint32)
    return Search(nodes, limbs, limbs.view(np.float64), queue, np.zeros(count, np.uint8))


@helper
def search_at_once(
    star: Star, point: FixedPoint, search: Search, starts: Starts, allowance: int
) -> bool:
    """A whole search within a kernel; returns whether it ended in time, and without a cycle."""
    for vertex in range(len(search.nodes) - 1):
        search.states[vertex] = _IDLE
    _clear_nodes(star.first_out, search.nodes, widen(0), len(search.nodes))
    tail = _add_sources(star, point, search, starts.vertices, starts.distances, widen(0))
    head, tail, closing_arc, _ = _scan(star, point, search, widen(0), tail, allowance)
    return head == tail and closing_arc == NONE


@kernel
def _clear_nodes(first_out: Indices, nodes: Records, start: int, stop: int) -> None:
    for vertex in range(start, stop):
        node = nodes[vertex]
        if vertex == len(nodes) - 1:
            node.depth, node.after, node.before = 0, vertex, vertex
        else:
            node.label, node.depth, node.parent_arc = np.inf, NONE, NONE
            node.first_out, node.end_out = first_out[vertex], first_out[vertex + 1]


@kernel
def _add_sources(
    star: Star, point: FixedPoint, search: Search, sources: Indices, distances: Floats, tail: int
) -> int:
    """Hang the sources that improve on the extra root, and queue them; returns the queue's end."""
    nodes, limbs, _, queue, states = search
    root = len(nodes) - 1
    for place, source in enumerate(sources):
        node, label = nodes[source], first_label(distances[place], point, limbs[root])
        if is_smaller(label, limbs[root], point, node.label, limbs[source]):
            if node.depth != NONE:
                _disassemble(nodes, source, root, _gain(node.label, label, point))
            node.label, node.parent_arc = label, NONE
            copy_fraction(limbs[root], point, limbs[source])
            start_sum(search.sums, source, distances[place])
            _hang(nodes, source, root)
            queue[tail & len(queue) - 1] = source
            tail += states[source] == _IDLE
            _enter_state(star, search, source, _QUEUED)
    return tail


@inline
def _gain(old: float, new: float, point: FixedPoint) -> float:
    """Return a little less than the amount by which a label drops."""
    return min(max(old - new - 1 - (point.limb_count > 0), 0.0), _MOST_GAIN)


@inline
def _hang(nodes: Records, vertex: int, parent: int) -> None:
    node, above = nodes[vertex], nodes[parent]
    node.depth, node.before, node.after = above.depth + 1, parent, above.after
    nodes[above.after].before = vertex
    above.after = vertex


@inline
def _disassemble(nodes: Records, vertex: int, scanned: int, gain: float) -> bool:
    """Take the subtree of `vertex` out of the tree; returns whether it holds `scanned`.

    Its labels will all drop by the gain of `vertex`. They drop by a little less at once, so that
    no worse path takes them in the meantime.
    """
    node = nodes[vertex]
    member = node.after
    while nodes[member].depth > node.depth:
        if member == scanned:
            return True
        nodes[member].depth = NONE
        nodes[member].label -= gain
        member = nodes[member].after
    nodes[node.before].after, nodes[member].before = member, node.before
    return vertex == scanned


@kernel
def _scan(
    star: Star, point: FixedPoint, search: Search, head: int, tail: int, allowance: int
) -> _Turn:
    return _scan_queue(star, point, search, head, tail, allowance)


@kernel
def _scan_whole(
    star: Star, _: FixedPoint, search: Search, head: int, tail: int, allowance: int
) -> _Turn:
    """Compiled without the arithmetic of fractions, it takes up to a sixth less time."""
    return _scan_queue(star, WHOLE, search, head, tail, allowance)


@inline
def _scan_queue(
    star: Star, point: FixedPoint, search: Search, head: int, tail: int, allowance: int
) -> _Turn:
    """Scan queued vertices for about so much work."""
    nodes, limbs, _, queue, states = search
    out_arcs, wrap, work, fraction = star.out_arcs, len(queue) - 1, 0, limbs[len(nodes) - 1]
    turn = _LEAST_TURN + 2 * len(out_arcs) // len(nodes)
    while head < tail and work < allowance:
        vertex = queue[unsigned(head & wrap)]
        if len(nodes) > _CACHED_NODES:
            _look_ahead(star, search, head, tail)
        head, node = head + 1, nodes[vertex]
        first = widen(node.first_out)
        end = first if node.depth == NONE else widen(node.end_out)
        if end - first > turn:
            done = first - widen(star.first_out[vertex])
            end = min(end, first + min(done + 1, turn + tail - head))
        if first < end < node.end_out:
            node.first_out, states[vertex], queue[unsigned(tail & wrap)] = end, _HALFWAY, vertex
            tail += 1
        else:
            _enter_state(star, search, vertex, _IDLE)
        work += (node.depth != NONE) + end - first
        for slot in range(first, end):
            record = out_arcs[unsigned(slot)]
            target = nodes[record.head]
            if not may_improve(node.label, record.weight, point, target.label):
                continue
            label = node.label + coarse_part(record.weight, point)
            label += add_fraction(limbs[vertex], record.weight, point, fraction)
            if not is_smaller(label, fraction, point, target.label, limbs[record.head]):
                continue
            gain = _gain(target.label, label, point)
            if target.depth != NONE and _disassemble(nodes, record.head, vertex, gain):
                return head, tail, record.arc, work
            target.label, target.parent_arc = label, record.arc
            copy_fraction(fraction, point, limbs[record.head])
            if point.slack:
                extend_sum(search.sums, vertex, record.weight, record.head)
            _hang(nodes, record.head, vertex)
            queue[unsigned(tail & wrap)] = record.head
            tail += states[record.head] == _IDLE
            _enter_state(star, search, record.head, _QUEUED)
    return head, tail, NONE, work


@inline
def _enter_state(star: Star, search: Search, vertex: int, state: int) -> None:
    """Set the state of a vertex, and let its next turn start at its first arc."""
    if search.states[vertex] == _HALFWAY:
        search.nodes[vertex].first_out = star.first_out[vertex]
    search.states[vertex] = state


@inline
def _look_ahead(star: Star, search: Search, head: int, tail: int) -> None:
    """Load what the coming scans will read, in three stages, each of which needs the one before."""
    nodes, queue, wrap = search.nodes, search.queue, len(search.queue) - 1
    prefetch(nodes, queue[unsigned(min(head + 3 * _LOOKAHEAD, tail - 1) & wrap)])
    vertex = queue[unsigned(min(head + 2 * _LOOKAHEAD, tail - 1) & wrap)]
    node = nodes[vertex]
    if node.depth != NONE:
        prefetch(search.limbs, widen(vertex) * search.limbs.shape[1])
        prefetch(star.out_arcs, node.first_out)
        prefetch(star.out_arcs, node.end_out - 1)
        prefetch(nodes, node.after)
    node = nodes[queue[unsigned(min(head + _LOOKAHEAD, tail - 1) & wrap)]]
    first = widen(node.first_out)
    for slot in range(first, min(widen(node.end_out), first + _LEAST_TURN * (node.depth != NONE))):
        prefetch(nodes, star.out_arcs[unsigned(slot)].head)
        prefetch(search.states, star.out_arcs[unsigned(slot)].head)
