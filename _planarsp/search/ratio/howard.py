"""Howard's policy iteration, in exact integers.

A *policy* gives each vertex one arc into it, or makes it a root. A root stands for a free arc from
the best cycle so far, which joins all strong components to that cycle at once and keeps most paths
short. A round labels each vertex with the cost of its path, and then lets it take a better arc.

It ends on every input. An arc is taken only for a strictly lower label, so each cycle that the
policy closes lowers the ratio, and between two such cycles no policy comes back.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    WIDTHS,
    Bytes,
    Floats,
    Indices,
    Job,
    Numbers,
    bucket_slots,
    empty_numbers,
    exactly_as,
    from_integers,
    inline,
    kernel,
    prefetch,
    require_memory,
    to_floats,
    to_plain_integers,
    unsigned,
    widen,
)
from _planarsp.search.ratio.problem import (
    SPREAD_ADVICE,
    Candidate,
    Optimum,
    RatioProblem,
    rounded_costs,
    time_of,
)
from _planarsp.search.weights import PRECISION_BITS, choose_width

_NEW, _ON_PATH, _LISTED = range(3)
_SPARE_BITS = 4  # for the sign, for labels two paths long, and for a closed arc above those
_LOOKAHEAD = 24


class Arrivals(NamedTuple):
    """The arcs, grouped by head. A *slot* is a place in that order."""

    first_in: Indices  # per vertex, and one more
    tails: Indices
    arcs: Indices
    weights: Floats
    times: Floats


class _Policy(NamedTuple):
    """The arc that each vertex has chosen. Each array has an entry for each vertex."""

    parents: Indices  # NONE at a root
    slots: Indices  # of the arc from the parent
    order: Indices  # each vertex after its parent
    states: Bytes
    cycle: Indices  # the arcs of one cycle


class Howard:
    """A search that can pause. `best` is None if there is no cycle of positive time."""

    def __init__(self, problem: RatioProblem, job: Job) -> None:
        self._problem, self._job, count = problem, job, problem.arcs.vertex_count
        require_memory(52 * len(problem.arcs.tails) + 48 * count, "policy iteration")
        self.arrivals = _group_by_head(problem, job)
        parents, slots, order, cycle = np.empty((4, count), np.int32)
        self._policy = _Policy(parents, slots, order, np.empty(count, np.uint8), cycle)
        self._costs = self._labels = np.empty(0, np.uint8)
        self._rounded = np.empty(0 if problem.is_whole else len(problem.arcs.tails))
        self._unit, self._has_costs, self._is_proved = 0, False, False
        self.rounds, self._fallen = 0, (0, 0, 0)  # labels, in the last rounds
        self.best: Candidate | None = None
        _choose_nearest(self.arrivals, self.arrivals.weights, np.zeros(0), self._policy)
        self._break_cycles()
        if self.best is None and job.call(_close_any_cycle, self.arrivals, self._policy):
            self._break_cycles()
            self.best = self.best or problem.timed_cycle(problem.weights.values < np.inf, job)

    def run(self, most_rounds: float = math.inf) -> bool:
        """Go on until `best` is proved optimal, which returns True, or `rounds` reaches a limit."""
        while not self._is_proved and self.rounds < most_rounds:
            if not self._has_costs:
                self._update_costs()
            self.rounds += 1
            _evaluate(self._policy, self._costs, self._labels)
            fallen = _improve(self.arrivals, self._policy, self._costs, self._labels)
            self._fallen = *self._fallen[1:], fallen
            if fallen:
                self._break_cycles()
            else:
                self._is_proved = True
            # The end is not known in advance, so the share only approaches one.
            self._job.report("improving the policy", self.rounds / (self.rounds + 20))
        return self._is_proved

    def rounds_left(self) -> float:
        """A forecast, if ever fewer labels go on falling as they did in the last two rounds."""
        before, _, now = self._fallen
        return 2 * math.log(now + 1) / math.log(before / now) if before > now > 0 else math.inf

    def adopt(self, found: Candidate) -> None:
        """Take a cycle from another search, if it is better."""
        if self.best is None or found.ratio < self.best.ratio:
            self.best, self._has_costs = found, False

    def resume_from(self, best: Candidate, potential: Floats) -> None:
        """Take the policy that a nearly feasible `potential` suggests, for whole numbers."""
        self.best, arrivals, costs = best, self.arrivals, np.empty(len(self.arrivals.arcs))
        ratio = self._problem.rounded(best.ratio)
        rounded_costs(arrivals.weights, arrivals.times, ratio, costs, self._job)
        _choose_nearest(arrivals, costs, potential, self._policy)
        self._has_costs = False
        self._break_cycles()

    def optimum(self) -> Optimum:
        """The answer of a run that has ended."""
        assert self.best is not None
        labels, counts = to_floats(self._labels), (self.rounds, 0)
        if not self._problem.is_whole:
            return Optimum(self.best, np.ldexp(labels, self._unit), None, *counts)
        potential = labels / float(self.best.ratio.denominator)
        return Optimum(self.best, potential, to_plain_integers(self._labels), *counts)

    def _break_cycles(self) -> None:
        length = _order_policy(self.arrivals, self._policy)
        if length:
            best = self._problem.best_of([self._policy.cycle[:length][::-1].copy()], self.best)
            self.best, self._has_costs = best, self._has_costs and best is self.best

    def _update_costs(self) -> None:
        """Work out the costs at the best ratio, in integers as wide as they need."""
        assert self.best is not None
        problem, arrivals, ratio = self._problem, self.arrivals, self.best.ratio
        if problem.is_whole:
            needed = problem.scaled_bound(ratio).bit_length() + _SPARE_BITS
            bits = min(bits for bits in WIDTHS if bits >= needed)
            self._fill_costs(arrivals.weights, ratio, bits)
        else:
            given = arrivals.weights, arrivals.times, problem.rounded(ratio), self._rounded
            least, greatest = rounded_costs(*given, self._job)
            self._unit = math.frexp(least)[1] - PRECISION_BITS
            needed = math.frexp(greatest)[1] - self._unit + _SPARE_BITS + 1
            bits = choose_width(
                needed + problem.arcs.vertex_count.bit_length(), least, greatest, SPREAD_ADVICE
            )
            np.ceil(np.ldexp(self._rounded, -self._unit, out=self._rounded), out=self._rounded)
            self._fill_costs(self._rounded, Fraction(0), bits)
        self._has_costs = True

    def _fill_costs(self, weights: Floats, ratio: Fraction, bits: int) -> None:
        if self._costs.itemsize * 8 != bits:
            self._costs = empty_numbers(len(weights), bits)
            self._labels = empty_numbers(self._problem.arcs.vertex_count, bits)
        factors = np.array([ratio.denominator, ratio.numerator, 1 << bits - 2], object)
        times = self.arrivals.times if ratio else self.arrivals.times[:0]
        _scale_costs(weights, times, from_integers(factors, bits), self._costs)


def _group_by_head(problem: RatioProblem, job: Job) -> Arrivals:
    tails, heads, count = problem.arcs
    first_in, slots = bucket_slots(heads, count, job)
    arrivals = Arrivals(
        first_in,
        np.empty_like(tails),
        np.empty_like(tails),
        np.empty(len(tails)),
        np.empty_like(problem.times),
    )
    given = tails, problem.weights.values, problem.times, slots, arrivals
    job.parallel_for(_place_arcs, len(tails), *given)
    return arrivals


@kernel
def _place_arcs(
    tails: Indices,
    weights: Floats,
    times: Floats,
    slots: Indices,
    arrivals: Arrivals,
    start: int,
    stop: int,
) -> None:
    for arc in range(start, stop):
        slot = unsigned(slots[arc])
        arrivals.tails[slot], arrivals.arcs[slot] = tails[arc], arc
        arrivals.weights[slot] = weights[arc]
        if len(times):
            arrivals.times[slot] = times[arc]


@kernel
def _scale_costs(weights: Floats, times: Floats, factors: Numbers, costs: Numbers) -> None:
    """Fill in the costs q w − p t. `factors` are q, p and the cost of a closed arc."""
    denominator, numerator, closed = factors[0], factors[1], factors[2]
    for slot in range(len(costs)):
        weight, time = exactly_as(costs, weights[slot]), exactly_as(costs, time_of(times, slot))
        costs[slot] = denominator * weight - numerator * time if weights[slot] < np.inf else closed


@kernel
def _choose_nearest(arrivals: Arrivals, costs: Floats, labels: Floats, policy: _Policy) -> None:
    """Give each vertex the arc that reaches it soonest; without labels, its cheapest."""
    for vertex in range(len(policy.parents)):
        soonest, best = np.inf, NONE
        for slot in range(arrivals.first_in[vertex], arrivals.first_in[vertex + 1]):
            arrival = costs[unsigned(slot)]
            arrival += labels[arrivals.tails[unsigned(slot)]] if len(labels) else 0.0
            best, soonest = slot if arrival < soonest else best, min(arrival, soonest)
        is_root = best == NONE or (len(labels) > 0 and labels[vertex] == 0)
        policy.parents[vertex] = NONE if is_root else arrivals.tails[best]
        policy.slots[vertex] = best


@kernel
def _close_any_cycle(arrivals: Arrivals, policy: _Policy) -> bool:
    """Turn the policy away from dead ends, depth first, until it has a cycle, if there is any."""
    states, stack = policy.states, policy.order
    for vertex in range(len(states)):
        states[vertex] = _NEW
    for start in range(len(states)):
        stack[0], size = start, widen(states[start] == _NEW)
        while size > 0:
            vertex = stack[size - 1]
            is_new = states[vertex] == _NEW
            slot = widen(arrivals.first_in[vertex] if is_new else policy.slots[vertex] + 1)
            if slot == arrivals.first_in[vertex + 1]:
                states[vertex], policy.parents[vertex], size = _LISTED, NONE, size - 1
                continue
            tail = arrivals.tails[slot]
            states[vertex], policy.parents[vertex], policy.slots[vertex] = _ON_PATH, tail, slot
            if arrivals.weights[slot] < np.inf and states[tail] != _LISTED:
                if states[tail] == _ON_PATH:
                    return True
                stack[size], size = tail, size + 1
    return False


@kernel
def _order_policy(arrivals: Arrivals, policy: _Policy) -> int:
    """List the vertices top-down, and make a root on each cycle.

    Returns the length of the best of those, whose arcs are left backwards in `policy.cycle`.
    """
    parents, states, order = policy.parents, policy.states, policy.order
    for vertex in range(len(states)):
        states[vertex] = _NEW
    listed, length, least = 0, 0, np.inf
    for start in range(len(parents)):
        vertex, top = start, len(order)
        while vertex != NONE and states[unsigned(vertex)] == _NEW:
            top -= 1
            order[unsigned(top)], states[unsigned(vertex)] = vertex, _ON_PATH
            vertex = widen(parents[unsigned(vertex)])
        if vertex != NONE and states[unsigned(vertex)] == _ON_PATH:
            ratio = _ratio_around(arrivals, policy, vertex)
            if ratio < least or (ratio == least and length == 0):
                least, length = ratio, _copy_cycle(arrivals, policy, vertex)
            parents[order[top]] = NONE
        for place in range(top, len(order)):
            vertex = widen(order[unsigned(place)])
            order[unsigned(listed)], states[unsigned(vertex)] = vertex, _LISTED
            listed += 1
    return length


@inline
def _ratio_around(arrivals: Arrivals, policy: _Policy, start: int) -> float:
    """Return a cycle's ratio. It may be rounded, since any new cycle beats the best before."""
    vertex, weight, time = start, 0.0, 0.0
    while True:
        weight += arrivals.weights[policy.slots[vertex]]
        time += time_of(arrivals.times, policy.slots[vertex])
        vertex = widen(policy.parents[vertex])
        if vertex == start:
            return weight / time if time > 0 else np.inf


@inline
def _copy_cycle(arrivals: Arrivals, policy: _Policy, start: int) -> int:
    vertex, length = start, 0
    while length == 0 or vertex != start:
        policy.cycle[length] = arrivals.arcs[policy.slots[vertex]]
        vertex, length = widen(policy.parents[vertex]), length + 1
    return length


@kernel
def _evaluate(policy: _Policy, costs: Numbers, labels: Numbers) -> None:
    """Label each vertex with the cost of its path. One that would be positive becomes a root."""
    zero, order, last = exactly_as(labels, 0.0), policy.order, len(policy.order) - 1
    for place in range(len(order)):
        far = order[min(place + 2 * _LOOKAHEAD, last)]
        prefetch(policy.parents, far)
        prefetch(policy.slots, far)
        near = unsigned(order[min(place + _LOOKAHEAD, last)])
        prefetch(costs, policy.slots[near])
        prefetch(labels, policy.parents[near])
        prefetch(labels, near)
        vertex, label = unsigned(order[place]), zero
        parent = policy.parents[vertex]
        if parent != NONE:
            label = labels[unsigned(parent)] + costs[unsigned(policy.slots[vertex])]
            if label > zero:
                label, policy.parents[vertex] = zero, NONE
        labels[vertex] = label


@kernel
def _improve(arrivals: Arrivals, policy: _Policy, costs: Numbers, labels: Numbers) -> int:
    """Give each vertex in turn its best arc; returns how many labels fell."""
    fallen, tails, last = 0, arrivals.tails, len(arrivals.tails) - 1
    for vertex in range(len(labels)):
        label, best = labels[vertex], NONE
        for slot in range(arrivals.first_in[vertex], arrivals.first_in[vertex + 1]):
            prefetch(labels, tails[unsigned(min(slot + _LOOKAHEAD, last))])
            arrival = labels[unsigned(tails[unsigned(slot)])] + costs[unsigned(slot)]
            best, label = (slot, arrival) if arrival < label else (best, label)
        if best != NONE:
            labels[vertex], policy.slots[vertex] = label, best
            policy.parents[vertex], fallen = tails[unsigned(best)], fallen + 1
    return fallen
