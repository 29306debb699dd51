"""Hochbaum's pseudoflow algorithm, by the highest label or at first by the lowest. O(n² m).

The nodes form trees, in which only a root has a surplus or a deficit. A *label* is at most a node's
distance to a deficit, and labels never fall from a root to its leaves. A tree with a surplus looks,
among its nodes of the least label, for a residual link to the label below. It hangs itself there
and pushes its surplus towards the new root, splitting wherever a dart fills up. A node that has no
such link rises by one. A tree above a label that no node has can reach no deficit, and is *spent*.

Now and then a global relabelling makes the labels exact, and the trees dissolve. Each may cost a
merger for each dart, so the intervals grow, and the O(n m) mergers remain the greater part.
"""

import math
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Job,
    Mask,
    Records,
    aligned_empty,
    helper,
    inline,
    kernel,
    unsigned,
    widen,
)
from _planarsp.search.flows.residual import Residual, push, search_back

_WORK_PER_CALL = 1 << 22
_PASSES_PER_RELABEL = 12  # or a surplus that is shut in would rise one label at a time
_NODE = np.dtype(
    [
        ("parent", np.int32),
        ("dart", np.int32),  # to the parent
        ("child", np.int32),  # the first in a ring: those of its own label, then those of the next
        ("next", np.int32),  # sibling
        ("previous", np.int32),
        ("spare", np.int32),  # Two records fill a cache line.
        ("slot", np.int32),  # of the first link that may lead to the label below
        ("behind", np.int32),  # the next root that waits on the same label
    ]
)
_LEVEL = np.dtype([("size", np.int32), ("first", np.int32), ("last", np.int32)])
_STATE = np.dtype([("lowest", np.int64), ("highest", np.int64), ("work", np.int64)])


class _Forest(NamedTuple):
    network: Residual
    excess: Floats  # per node: its surplus, or negated its deficit
    labels: Indices  # NONE for a spent node
    nodes: Records
    levels: Records  # per label: how many nodes have it, and the queue of its roots with a surplus
    state: Records  # of one record
    queue: Indices


class Pseudoflow:
    """A search that can pause. It fills the deficits as far as the surpluses can.

    What is left of a surplus may end anywhere. It takes over `excess`. With `is_shallow`, no label
    starts above 1, so a surplus far from any deficit is spent where it lies and is not moved first.
    For its first `lowest_passes` over the network, it takes the lowest label and not the highest.
    """

    def __init__(
        self,
        network: Residual,
        excess: Floats,
        job: Job,
        *,
        is_shallow: bool = False,
        lowest_passes: int = 0,
    ) -> None:
        self.excess, self._job, count = excess, job, len(excess)
        self._forest = _Forest(
            network,
            excess,
            np.empty(count, np.int32),
            aligned_empty(count, _NODE),
            np.empty(count + 2, _LEVEL),
            np.zeros(1, _STATE),
            np.empty(count, np.int32),
        )
        self._relabelled_at, self._lowest_passes = 0, lowest_passes
        self._has_surplus = job.call(_label_by_sign if is_shallow else _relabel_all, self._forest)

    @property
    def work(self) -> int:
        """The number of links scanned and of darts pushed along."""
        return int(self._forest.state["work"][0])

    def run(self, most_work: float = math.inf) -> bool:
        """Go on until no surplus reaches a deficit, which returns True, or `work` is at a limit."""
        one_pass = len(self._forest.network.links) + len(self.excess) + 1
        while self._has_surplus and self.work < most_work:
            interval = max(_PASSES_PER_RELABEL * one_pass, self._relabelled_at // 4)
            due, last = self._relabelled_at + interval, most_work - 2 * one_pass
            if self._relabelled_at < last < due:  # Exact labels let a search end just in time.
                due = int(last) + 1
            limit = int(min(most_work, due, self.work + _WORK_PER_CALL)) + 1
            if _advance(self._forest, limit, self._lowest_passes * one_pass) or self.work >= due:
                self._has_surplus, self._relabelled_at = _relabel_all(self._forest), self.work
            self._job.report("augmenting", self.work / (self.work + 20 * one_pass))
        return not self._has_surplus

    def surplus_side(self) -> Mask:
        """Return the nodes that reach no deficit at the end. No residual dart leaves them."""
        return self._forest.labels == NONE


@kernel
def _relabel_all(forest: _Forest) -> bool:
    """Label by true distances, and start from single nodes; returns whether any surplus has one."""
    labels, size = forest.labels, 0
    for vertex in range(len(labels)):
        is_deficit = forest.excess[vertex] < 0
        labels[vertex], forest.queue[unsigned(size)] = 0 if is_deficit else NONE, vertex
        size += is_deficit
    search_back(forest.network, labels, forest.queue, size)
    has_surplus = False
    for vertex in range(len(labels)):
        has_surplus |= (labels[vertex] != NONE) & (forest.excess[vertex] > 0)
    if has_surplus:
        _reset_forest(forest)
    return has_surplus


@kernel
def _label_by_sign(forest: _Forest) -> bool:
    """Label deficits 0 and all others 1, and return True, since every surplus then has a label."""
    for vertex in range(len(forest.labels)):
        forest.labels[vertex] = forest.excess[vertex] >= 0
    _reset_forest(forest)
    return True


@helper
def _reset_forest(forest: _Forest) -> None:
    for label in range(len(forest.levels)):
        forest.levels[label].size, forest.levels[label].first = 0, NONE
    forest.state[0].highest = 0
    for vertex in range(len(forest.labels)):
        if forest.labels[vertex] != NONE:
            node = forest.nodes[vertex]
            node.parent, node.child, node.slot = NONE, NONE, forest.network.first_out[vertex]
            forest.levels[unsigned(forest.labels[vertex])].size += 1
            if forest.excess[vertex] > 0:
                _enqueue(forest, vertex)


@kernel
def _advance(forest: _Forest, limit: int, lowest_until: int) -> bool:
    """Returns whether every surplus is used up or spent."""
    state, levels = forest.state[0], forest.levels
    while state.work < limit:
        while state.highest > 0 and levels[state.highest].first == NONE:
            state.highest -= 1
        label, is_lowest_first = state.highest, state.work < lowest_until
        if is_lowest_first:
            while state.lowest < label and levels[state.lowest].first == NONE:
                state.lowest += 1
            label = min(state.lowest, label)
        root = widen(levels[label].first)
        if root == NONE:
            return True
        levels[label].first = forest.nodes[unsigned(root)].behind
        if label > 0 and levels[label - 1].size == 0:
            if is_lowest_first:  # Every surplus lies above this gap.
                return True
            _retire_tree(forest, root)
        else:
            _merge_or_relabel(forest, root, label)
    return False


@inline
def _enqueue(forest: _Forest, root: int) -> None:
    label, state = widen(forest.labels[unsigned(root)]), forest.state[0]
    level = forest.levels[unsigned(label)]
    if level.first == NONE:
        level.first = root
    else:
        forest.nodes[unsigned(level.last)].behind = root
    level.last, forest.nodes[unsigned(root)].behind = root, NONE
    state.lowest, state.highest = min(state.lowest, label), max(state.highest, label)


@inline
def _merge_or_relabel(forest: _Forest, root: int, label: int) -> None:
    """Walk through the nodes of the root's label. Each rises after its children."""
    vertex, is_new = root, True
    while vertex != NONE:
        node = forest.nodes[unsigned(vertex)]
        if is_new and _finds_link_down(forest, vertex, label):
            link = forest.network.links[unsigned(node.slot)]
            _hang_tree(forest, vertex, widen(link.head), widen(link.dart))
            _push_up(forest, root)
            return
        is_new = node.child != NONE and forest.labels[unsigned(node.child)] == label
        if is_new:
            vertex = widen(node.child)
        else:
            forest.labels[unsigned(vertex)] = label + 1
            forest.levels[unsigned(label)].size -= 1
            forest.levels[unsigned(label + 1)].size += 1
            node.slot, vertex = forest.network.first_out[unsigned(vertex)], widen(node.parent)
            if vertex != NONE:
                forest.nodes[unsigned(vertex)].child = node.next
    _enqueue(forest, root)


@inline
def _finds_link_down(forest: _Forest, vertex: int, label: int) -> bool:
    """Move the node's `slot` to a residual link to the label below, if there is one."""
    node, network = forest.nodes[unsigned(vertex)], forest.network
    slot, end = widen(node.slot), widen(network.first_out[unsigned(vertex + 1)])
    slot = slot if label > 0 else end
    while slot < end:
        link = network.links[unsigned(slot)]
        if (forest.labels[link.head] == label - 1) & (network.residuals[link.dart] > 0):
            break
        slot += 1
    forest.state[0].work += 1 + slot - node.slot
    node.slot = slot
    return slot < end


@inline
def _hang_tree(forest: _Forest, vertex: int, parent: int, dart: int) -> None:
    """Hang a tree on `parent` by `vertex`, reversing the path from there to its root."""
    is_level = False
    while vertex != NONE:
        node, above = forest.nodes[unsigned(vertex)], forest.nodes[unsigned(parent)]
        old_parent, old_dart = widen(node.parent), widen(node.dart)
        if old_parent != NONE:
            _detach(forest, vertex)
        node.parent, node.dart, node.next, node.previous = parent, dart, vertex, vertex
        if above.child != NONE:
            first = forest.nodes[unsigned(above.child)]
            node.next, node.previous = above.child, first.previous
            forest.nodes[unsigned(first.previous)].next = first.previous = vertex
        if is_level or above.child == NONE:
            above.child = vertex
        vertex, parent, dart, is_level = old_parent, vertex, old_dart ^ 1, True


@inline
def _detach(forest: _Forest, vertex: int) -> None:
    node = forest.nodes[unsigned(vertex)]
    above, node.parent = forest.nodes[unsigned(node.parent)], NONE
    forest.nodes[unsigned(node.previous)].next = node.next
    forest.nodes[unsigned(node.next)].previous = node.previous
    if above.child == vertex:
        above.child = NONE if node.next == vertex else node.next


@inline
def _push_up(forest: _Forest, vertex: int) -> None:
    """Push a surplus rootward. A node whose dart cannot take it all keeps the rest, as a root."""
    excess, amount = forest.excess, forest.excess[unsigned(vertex)]
    excess[unsigned(vertex)] = 0.0
    while amount > 0 and forest.nodes[unsigned(vertex)].parent != NONE:
        node = forest.nodes[unsigned(vertex)]
        parent, residual = widen(node.parent), forest.network.residuals[unsigned(node.dart)]
        if residual < amount:
            excess[unsigned(vertex)], amount = amount - residual, residual
            _detach(forest, vertex)
            _enqueue(forest, vertex)
        push(forest.network, node.dart, amount)
        vertex = parent
        forest.state[0].work += 2
    before = excess[unsigned(vertex)]
    excess[unsigned(vertex)] = before + amount
    if before <= 0 < before + amount:
        _enqueue(forest, vertex)


@inline
def _retire_tree(forest: _Forest, root: int) -> None:
    forest.queue[0], size = root, 1
    while size:
        size -= 1
        vertex = unsigned(forest.queue[size])
        forest.levels[unsigned(forest.labels[vertex])].size -= 1
        forest.labels[vertex] = NONE
        child = first = widen(forest.nodes[vertex].child)
        while child != NONE:
            forest.queue[size], size = child, size + 1
            child = widen(forest.nodes[unsigned(child)].next)
            child = NONE if child == first else child
