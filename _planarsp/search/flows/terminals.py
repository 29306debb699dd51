"""A maximum flow between sets of nodes, with the darts at those folded into their neighbours."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, Job, Mask, kernel, unsigned
from _planarsp.search.flows.flow_recovery import recover_flow
from _planarsp.search.flows.pseudoflow import Pseudoflow
from _planarsp.search.flows.residual import build_residual
from _planarsp.search.weights import two_sum

SOURCE, SINK = 1, -1


class Found(NamedTuple):
    flows: Floats  # along each edge
    value: float  # that leaves the sources
    imbalance: float  # the greatest at any other node, through rounding
    source_side: Mask


class TerminalFlow:
    """A maximum flow for `roles` of SOURCE, SINK or 0. It takes over the finite `capacities`.

    A surplus that is left over has to rise through the labels, and a deficit costs nothing. So if
    the sources supply more than the sinks take, the search runs on the reversed network.
    """

    def __init__(
        self, dart_tails: Indices, capacities: Floats, roles: NDArray[np.int8], job: Job
    ) -> None:
        direct = np.zeros((2, len(roles)))  # per node: from the sources, and to the sinks
        job.call(_fold, dart_tails, capacities, roles, direct)
        with np.errstate(invalid="ignore", over="ignore"):  # Sums that overflow show in the cut.
            given = direct[0] - direct[1]
            given[np.isnan(given)] = 0.0
            self._is_turned = bool(given.sum() > 0)
        if self._is_turned:
            job.parallel_for(_turn_round, len(capacities) // 2, capacities)
            roles, direct, given = -roles, direct[::-1].copy(), 0.0 - given
        self._dart_tails, self._roles, self._job = dart_tails, roles, job
        self._direct, self._given = direct, given
        self._network = build_residual(dart_tails, capacities, roles != 0, job)
        is_shallow = 2 * int(np.count_nonzero(given)) > len(given)  # as with an image's pixels
        self.search = Pseudoflow(self._network, given.copy(), job, is_shallow=is_shallow)

    def result(self) -> Found:
        """Return the flow and its cut. Call this once, after the search has ended."""
        network, roles, sent = self._network, self._roles, self._given
        recover_flow(network, self._dart_tails, sent, self._job)
        given = self._dart_tails, network.residuals, roles, self._direct
        value = self._job.call(_unfold, *given, sent, flows := network.flows)
        side = self.search.surplus_side() & (roles != SINK) | (roles == SOURCE)
        if self._is_turned:
            flows, side = np.negative(flows, out=flows), ~side
        return Found(flows, value, float(self._direct.max(initial=0)), side)


@kernel
def _turn_round(capacities: Floats, start: int, stop: int) -> None:
    for edge in range(start, stop):
        one, other = unsigned(2 * edge), unsigned(2 * edge + 1)
        capacities[one], capacities[other] = capacities[other], capacities[one]


@kernel
def _fold(dart_tails: Indices, capacities: Floats, roles: NDArray[np.int8], direct: Floats) -> None:
    for dart in range(len(dart_tails)):
        tail, head = unsigned(dart_tails[dart]), unsigned(dart_tails[dart ^ 1])
        if roles[tail] - roles[head] == 1:
            direct[int(roles[tail] == 0), head if roles[tail] else tail] += capacities[dart]


@kernel
def _unfold(
    dart_tails: Indices,
    capacities: Floats,
    roles: NDArray[np.int8],
    direct: Floats,
    sent: Floats,
    flows: Floats,
) -> float:
    """Share out what each node takes from the sources, and gives to the sinks, among its darts.

    Returns what leaves the sources. What does not fit is left in `direct`.
    """
    value = error = 0.0
    for node in range(len(sent)):
        through = min(direct[0, node], direct[1, node])
        direct[0, node] = through + max(sent[node], 0)
        direct[1, node] = through - min(sent[node], 0)
    for dart in range(len(dart_tails)):
        tail, head = unsigned(dart_tails[dart]), unsigned(dart_tails[dart ^ 1])
        if roles[tail] > roles[head]:
            amount = capacities[dart]
            if roles[tail] - roles[head] == 1:
                row, node = int(roles[tail] == 0), head if roles[tail] else tail
                amount = min(amount, direct[row, node])
                direct[row, node] -= amount
            flows[dart >> 1] = -amount if dart & 1 else amount
            value, lost = two_sum(value, amount if roles[tail] else 0.0)
            error += lost
    return value + error
