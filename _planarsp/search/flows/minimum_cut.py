"""The lightest cut over all splits, by augmenting paths to one node after another.

Each node in turn is the sink, and all earlier ones are sources, as in Hao and Orlin's algorithm.
The flow is kept, and a turn ends once it has matched the best cut so far. In a random order the
nearest source is soon close by, so most searches are short. A node comes the sooner the more edges
it has, since each search would otherwise scan those of a hub. Each path is a shortest one, which
bounds a turn by O(n m²).
"""

import math
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, Mask, inline, kernel, unsigned, widen
from _planarsp.search.flows.residual import Residual, build_residual, push, slots_of

_WORK_PER_CALL = 1 << 22
_UNSEEN, _SOURCE = -1, -2


class _Workspace(NamedTuple):
    order: Indices  # of the turns
    places: Indices  # per node: its place in the queue, _UNSEEN or _SOURCE
    queue: Indices  # rows (node, the place that it came from, the dart from there)


class GlobalMinCut:
    """A search that can pause, for a cut below `bound` that has node 0 on its source's side.

    If it `is_turned`, that node is on the other side. Capacities must be finite.
    """

    def __init__(
        self,
        dart_tails: Indices,
        capacities: Floats,
        count: int,
        is_turned: bool,
        bound: float,
        job: Job,
    ) -> None:
        self._network = build_residual(dart_tails, capacities, count, job, is_turned=not is_turned)
        delays = np.random.default_rng(0).exponential(size=count)
        delays /= np.bincount(dart_tails, minlength=count) + 1
        order = np.append(0, 1 + np.argsort(delays[1:])).astype(np.int32)
        places, queue = np.full(count, _UNSEEN, np.int32), np.empty((count, 3), np.int32)
        places[0] = _SOURCE
        self._space = _Workspace(order, places, queue)
        self._is_turned, self._turn, self._job = is_turned, 1, job
        self.bound, self.work = bound, 0
        self.source_side: Mask | None = None
        """The source's side of the cut that last lowered the bound."""

    def run(self, most_work: float = math.inf) -> bool:
        """Go on until every node has had its turn, which returns True, or `work` is at a limit."""
        count = len(self._space.order)
        while self._turn < count and self.bound > 0:
            if self.work >= most_work:
                return False
            given = self._network, self._space, self._turn, self.bound
            self._turn, self.bound, size, work = _take_turns(*given)
            self.work += work
            if size:
                self.source_side = np.full(count, not self._is_turned)
                self.source_side[self._space.queue[:size, 0]] = self._is_turned
            self._job.report("cutting off vertices", self._turn / count)
        return True


def best_single_node(tails: Indices, capacities: Floats, count: int) -> Mask:
    """The source's side of the lightest cut that has one node on either side."""
    heads = tails.reshape(-1, 2)[:, ::-1].ravel()
    sums = np.array([np.bincount(ends, capacities, count) for ends in (tails, heads)])
    is_entering, node = np.unravel_index(sums.argmin(), sums.shape)
    return np.asarray((np.arange(count) == node) != is_entering)


@kernel
def _take_turns(
    network: Residual, space: _Workspace, turn: int, bound: float
) -> tuple[int, float, int, int]:
    """Returns the next turn, the bound, the nodes in the queue if they lowered it, and the work."""
    work = 0
    while turn < len(space.order) and work < _WORK_PER_CALL:
        sink, total, size, turn = space.order[turn], 0.0, 0, turn + 1
        while total < bound:
            size, last, dart, scans = _search(network, space, sink)
            work += scans
            if dart == NONE:
                break
            amount = _send(network, space, last, dart, bound - total)
            total = bound if amount == bound - total else total + amount
        space.places[sink] = _SOURCE
        if total < bound:
            return turn, total, size, work
    return turn, bound, 0, work


@inline
def _search(network: Residual, space: _Workspace, sink: int) -> tuple[int, int, int, int]:
    """Returns the size of the queue, the place and the dart that reach a source, and the work."""
    queue, places = space.queue, space.places
    queue[0, 0], places[sink] = sink, 0
    size, done, found, work = 1, 0, widen(NONE), 0
    while done < size and found == NONE:
        for slot in slots_of(network, queue[done, 0]):
            link, work = network.links[unsigned(slot)], work + 1
            if places[link.head] < 0 and network.residuals[link.dart] > 0:
                if places[link.head] == _SOURCE:
                    found = widen(link.dart)
                    break
                queue[size, 0], queue[size, 1], queue[size, 2] = link.head, done, link.dart
                places[link.head], size = size, size + 1
        done += 1
    for place in range(size):
        places[queue[place, 0]] = _UNSEEN
    return size, done - 1, found, work + size


@inline
def _send(network: Residual, space: _Workspace, last: int, dart: int, most: float) -> float:
    amount, place = min(most, network.residuals[dart]), last
    while place:
        amount = min(amount, network.residuals[space.queue[place, 2]])
        place = widen(space.queue[place, 1])
    push(network, dart, amount)
    while last:
        push(network, space.queue[last, 2], amount)
        last = widen(space.queue[last, 1])
    return float(amount)
