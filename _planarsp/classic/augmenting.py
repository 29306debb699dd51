"""Incremental breadth-first search, by Goldberg, Hed, Kaplan, Tarjan and Werneck. O(n² m).

One forest of shortest residual paths grows from the nodes with a surplus, along the way 0, and one
from those with a deficit, along the way 1. A link between the two closes an augmenting path. The
nodes that it cuts off, the *orphans*, find new parents level by level, so both forests stay
breadth-first and no level ever falls. A label is a node's level, negated on the way 1, or 0.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from _planarsp import (
    NONE,
    Bytes,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    Records,
    inline,
    kernel,
    prefetch,
    unsigned,
    widen,
)
from _planarsp.classic.residual import Residual, push, slots_of

_WORK_PER_CALL = 1 << 22
_LOOKAHEAD = 8
_FEW_LINKS = 16
_PARENT = np.dtype([("node", np.int32), ("dart", np.uint32)])  # the dart runs up to that node
_PASS = np.dtype([(name, np.int64) for name in ("way", "done", "size", "entries", "lowest", "top")])


class _Forests(NamedTuple):
    network: Residual
    excess: Floats  # per node: what is left of its surplus, or negated of its deficit
    sent: Floats  # per node: outflow less inflow
    labels: Indices
    parents: Records


class _Lists(NamedTuple):
    """The last four have an entry for each way."""

    state: Records  # one record: the pass, and the use of the buckets
    scanned: Indices  # the nodes of this pass
    buckets: Indices  # per level: its first entry, or NONE
    entries: Indices  # rows (node, next entry)
    removed: Indices
    is_waiting: Bytes  # per node: a bit for each way
    waiting: Indices  # a row for each way: the nodes of its last level
    sizes: Longs  # of those rows
    levels: Longs  # the last
    work: Longs  # links scanned


class Augmenting:
    """A search that can pause. It sends as much as it can from the surpluses to the deficits."""

    def __init__(self, network: Residual, excess: Floats, job: Job) -> None:
        self._job, count, self._has_ended = job, len(excess), False
        labels, self.excess, self.sent = np.sign(excess).astype(np.int32), excess, np.zeros(count)
        self._forests = _Forests(network, excess, self.sent, labels, np.empty(count, _PARENT))
        waiting, roots = (
            np.empty((2, count), np.int32),
            [np.flatnonzero(labels == s) for s in (1, -1)],
        )
        for row, nodes in zip(waiting, roots, strict=True):
            row[: len(nodes)] = nodes
        self._lists = _Lists(
            np.zeros(1, _PASS),
            np.empty(count, np.int32),
            np.full(count + 3, NONE, np.int32),
            np.empty((2 * count, 2), np.int32),
            np.empty(count, np.int32),
            (labels % 3).astype(np.uint8),
            waiting,
            np.array(list(map(len, roots)), np.int64),
            np.ones(2, np.int64),
            np.zeros(2, np.int64),
        )

    @property
    def work(self) -> int:
        return int(self._lists.work.sum())

    @property
    def share_sent(self) -> float:
        """Of all that the surpluses and the deficits allow."""
        with np.errstate(over="ignore"):
            left = min(float(np.maximum(sign * self.excess, 0).sum()) for sign in (1, -1))
            sent = float(np.maximum(self.sent, 0).sum())
        return sent / (sent + left) if sent else 0.0

    def run(self, most_work: float = math.inf) -> bool:
        """Go on until no path is left, which returns True, or `work` reaches a limit."""
        one_pass = len(self._forests.network.links) + len(self.excess) + 1
        while not self._has_ended and self.work < most_work:
            limit = int(min(most_work, self.work + _WORK_PER_CALL)) + 1
            self._has_ended = _grow(self._forests, self._lists, limit)
            self._job.report("augmenting", self.work / (self.work + 20 * one_pass))
        return self._has_ended

    def surplus_side(self) -> Mask:
        """At the end: nodes that no dart with room leaves, with every surplus and no deficit."""
        labels = self._forests.labels
        return labels > 0 if self._lists.sizes[0] == 0 else labels >= 0


@kernel
def _grow(forests: _Forests, lists: _Lists, limit: int) -> bool:
    """Scan level after level, of the forest that has cost less; returns whether one is complete."""
    state, network, labels = lists.state[0], forests.network, forests.labels
    while lists.work[0] + lists.work[1] < limit:
        if state.done == state.size:
            if lists.sizes[0] == 0 or lists.sizes[1] == 0:
                return True
            _begin_pass(lists, widen(lists.work[1] < lists.work[0]))
        way, node = state.way, widen(lists.scanned[state.done])
        coming = lists.scanned[min(state.done + _LOOKAHEAD, state.size - 1)]
        prefetch(network.links, network.first_out[coming])
        sign, state.done = 1 - 2 * way, state.done + 1
        own = sign * (lists.levels[way] - 1)
        slot, end = widen(network.first_out[node]), network.first_out[node + 1]
        lists.work[way] += 1 + end - slot
        while slot < end and labels[unsigned(node)] == own:
            link = network.links[unsigned(slot)]
            found = sign * labels[link.head]
            if found > 0 or network.room[unsigned(link.dart ^ way)] == 0:
                slot += 1
            elif found == 0:
                _attach(forests, link.head, own + sign, node, link.dart ^ 1)
                _wait(lists, way, link.head)
                slot += 1
            else:
                ends = (widen(link.head), node) if way else (node, widen(link.head))
                _augment(forests, lists, ends, widen(link.dart ^ way))
    return False


@inline
def _begin_pass(lists: _Lists, way: int) -> None:
    state = lists.state[0]
    state.way, state.done, state.size = way, 0, lists.sizes[way]
    for place in range(state.size):
        node = lists.scanned[place] = lists.waiting[way, place]
        lists.is_waiting[unsigned(node)] &= 2 - way
    lists.sizes[way] = 0
    lists.levels[way] += 1


@inline
def _attach(forests: _Forests, node: int, label: int, parent: int, dart: int) -> None:
    record = forests.parents[unsigned(node)]
    forests.labels[unsigned(node)], record.node, record.dart = label, parent, dart


@inline
def _wait(lists: _Lists, way: int, node: int) -> None:
    if not lists.is_waiting[unsigned(node)] & (1 + way):
        lists.is_waiting[unsigned(node)] |= 1 + way
        lists.waiting[way, lists.sizes[way]] = node
        lists.sizes[way] += 1


@inline
def _augment(forests: _Forests, lists: _Lists, ends: tuple[int, int], bridge: int) -> None:
    """Along the path through `bridge`, which runs from the first forest to the second."""
    network, state = forests.network, lists.state[0]
    amount = network.room[bridge]
    for way in range(2):
        node = ends[way]
        for _ in range(abs(forests.labels[node]) - 1):
            parent = forests.parents[unsigned(node)]
            amount = min(amount, network.room[unsigned(parent.dart ^ 1 ^ way)])
            node = widen(parent.node)
        amount = min(amount, abs(forests.excess[node]))
    push(network, bridge, amount)
    for way in range(2):
        node, sign = ends[way], 1 - 2 * way
        depth = widen(abs(forests.labels[node]))
        state.entries, state.lowest, state.top = 0, len(lists.buckets), 0
        for level in range(depth, 1, -1):
            parent = forests.parents[unsigned(node)]
            push(network, parent.dart ^ 1 ^ way, amount)
            if network.room[unsigned(parent.dart ^ 1 ^ way)] == 0:
                _file(lists, node, level)
            node = widen(parent.node)
        forests.excess[node] -= sign * amount
        forests.sent[node] += sign * amount
        if forests.excess[node] == 0:
            _file(lists, node, 1)
        lists.work[way] += 2 * depth
        if state.entries:
            _adopt(forests, lists, way)


@inline
def _file(lists: _Lists, node: int, level: int) -> None:
    state = lists.state[0]
    entry, state.entries = unsigned(state.entries), state.entries + 1
    lists.entries[entry, 0], lists.entries[entry, 1] = node, lists.buckets[unsigned(level)]
    lists.buckets[unsigned(level)] = entry
    state.lowest, state.top = min(state.lowest, level), max(state.top, level)


@inline
def _take(lists: _Lists) -> int:
    """A node of the lowest bucket, whose level is then `state.lowest`; or NONE."""
    state = lists.state[0]
    while state.lowest <= state.top and lists.buckets[unsigned(state.lowest)] == NONE:
        state.lowest += 1
    if state.lowest > state.top:
        return NONE
    entry = unsigned(lists.buckets[unsigned(state.lowest)])
    lists.buckets[unsigned(state.lowest)] = lists.entries[entry, 1]
    return widen(lists.entries[entry, 0])


@inline
def _adopt(forests: _Forests, lists: _Lists, way: int) -> None:
    """Remove the orphans that must move down, and then search into them from the rest."""
    state, sign, count = lists.state[0], 1 - 2 * way, 0
    node = _take(lists)
    while node != NONE:
        is_orphan = forests.labels[unsigned(node)] == sign * state.lowest
        if is_orphan and not _stays(forests, lists, way, node):
            lists.removed[count], count = node, count + 1
        node = _take(lists)
    state.entries, state.lowest, state.top = 0, len(lists.buckets), 0
    for place in range(count):
        _attach_to_best(forests, lists, way, widen(lists.removed[place]))
    node = _take(lists)
    while node != NONE:
        if forests.labels[unsigned(node)] == sign * state.lowest:
            _offer_itself(forests, lists, way, node)
        node = _take(lists)


@inline
def _stays(forests: _Forests, lists: _Lists, way: int, node: int) -> bool:
    """Find a parent on the level above; or else leave the forest, and orphan the children."""
    network, labels, level = forests.network, forests.labels, lists.state[0].lowest
    sign, first = 1 - 2 * way, widen(network.first_out[unsigned(node)])
    degree = network.first_out[unsigned(node + 1)] - first
    start = _place_of_parent(forests, node) if degree > _FEW_LINKS and level > 1 else 0
    for step in range(degree if level > 1 else 0):
        place = start + step - (degree if start + step >= degree else 0)
        link = network.links[unsigned(first + place)]
        has_room = network.room[unsigned(link.dart ^ 1 ^ way)] > 0
        if has_room & (labels[link.head] == sign * (level - 1)):
            _attach(forests, node, sign * level, link.head, link.dart)
            lists.work[way] += step + 1
            return True
    labels[unsigned(node)] = 0
    lists.work[way] += 4 * degree
    for slot in slots_of(network, node):
        head = network.links[unsigned(slot)].head
        if (labels[head] == sign * (level + 1)) & (forests.parents[head].node == node):
            _file(lists, head, level + 1)
    return False


@inline
def _place_of_parent(forests: _Forests, node: int) -> int:
    """Among the links, which are sorted by dart. A search from there spares those that failed."""
    links, first = forests.network.links, widen(forests.network.first_out[node])
    low, high = first, widen(forests.network.first_out[node + 1])
    while high - low > 1:
        probe = (low + high) >> 1
        low, high = (
            (probe, high) if links[probe].dart <= forests.parents[node].dart else (low, probe)
        )
    return low - first


@inline
def _attach_to_best(forests: _Forests, lists: _Lists, way: int, node: int) -> None:
    network, sign, least, best = forests.network, 1 - 2 * way, lists.levels[way], NONE
    for slot in slots_of(network, node):
        link = network.links[unsigned(slot)]
        level = sign * forests.labels[link.head]
        if (level > 0) & (level < least) & (network.room[unsigned(link.dart ^ 1 ^ way)] > 0):
            least, best = level, slot
    if best != NONE:
        link = network.links[unsigned(best)]
        _attach(forests, node, sign * (least + 1), link.head, link.dart)
        _file(lists, node, least + 1)


@inline
def _offer_itself(forests: _Forests, lists: _Lists, way: int, node: int) -> None:
    """As a parent to the removed nodes, unless it is on the last level."""
    network, sign, level = forests.network, 1 - 2 * way, lists.state[0].lowest
    if level == lists.levels[way]:
        _wait(lists, way, node)
        return
    for slot in slots_of(network, node):
        link = network.links[unsigned(slot)]
        known = sign * forests.labels[link.head]
        if ((known == 0) | (known > level + 1)) and network.room[unsigned(link.dart ^ way)] > 0:
            _attach(forests, link.head, sign * (level + 1), node, link.dart ^ 1)
            _file(lists, link.head, level + 1)
