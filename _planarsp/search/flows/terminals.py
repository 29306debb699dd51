"""A maximum flow between sets of nodes, on a network that has those folded away."""

import numpy as np

from _planarsp.runtime import FAR_AHEAD, Floats, Indices, Job, Mask, kernel, prefetch, unsigned
from _planarsp.search.flows.flow_recovery import recover_flow
from _planarsp.search.flows.folding import SINK, SOURCE, Folding
from _planarsp.search.flows.pseudoflow import Pseudoflow
from _planarsp.search.flows.residual import build_residual, sign_of
from _planarsp.search.weights import two_sum

# Roads have narrow cuts, behind which much surplus is shut in. The lowest label moves less of it in
# vain, and ends hard cases up to four times as soon. On a grid it takes four times as long.
_MOST_SPARSE = 3.5  # darts for each node; roads have up to 3.2, and a grid has 4
_LOWEST_PASSES = 48  # Along a path, the lowest label could take quadratic time.


class TerminalFlow:
    """A maximum flow for a capacity per arc. Their sums are cut down to the finite `most`.

    A surplus that is left over has to rise through the labels, and a deficit costs nothing. So if
    the sources supply more than the sinks take, the search runs on the reversed network.
    """

    def __init__(self, folding: Folding, capacities: Floats, most: float, job: Job) -> None:
        self._folding, self._capacities, self._job = folding, capacities, job
        roles, tails, places = folding
        sums, self._direct = np.zeros(len(tails)), np.zeros(2 * len(roles) + 2)
        job.call(_sum_up, places, capacities, most, sums, self._direct)
        given = self._direct[:-2:2] - self._direct[1:-2:2]
        with np.errstate(invalid="ignore", over="ignore"):  # Sums that overflow show in the cut.
            self._is_turned = is_turned = bool(given.sum() > 0)
        self._given = 0.0 - given if is_turned else given
        self._network = build_residual(tails, sums, len(roles), job, is_turned=is_turned)
        is_shallow = 2 * int(np.count_nonzero(given)) > len(given)  # as with an image's pixels
        passes = _LOWEST_PASSES * (len(tails) < _MOST_SPARSE * len(roles))
        self.search = Pseudoflow(
            self._network, self._given.copy(), job, is_shallow=is_shallow, lowest_passes=passes
        )

    def source_side(self) -> Mask:
        """Return that of a minimum cut, after the search has ended."""
        roles, side = self._folding.roles, self.search.surplus_side() != self._is_turned
        return np.asarray(side & (roles != SINK) | (roles == SOURCE))

    def flows(self) -> tuple[Floats, float, float]:
        """Return each arc's flow, what leaves the sources, and the most that rounding has lost.

        Call this once, after the search has ended.
        """
        (_, tails, places), sent, direct = self._folding, self._given, self._direct
        recover_flow(self._network, tails, sent, self._job)
        _send_direct(0.0 - sent if self._is_turned else sent, direct)
        left, flows = self._network.flows, np.zeros(len(places))
        value = self._job.call(_share_out, places, self._capacities, left, direct, flows)
        return flows, value, max(direct[:-2].max(), left.max(initial=0), -left.min(initial=0))


@kernel
def _sum_up(places: Indices, capacities: Floats, most: float, sums: Floats, direct: Floats) -> None:
    for arc, place in enumerate(places):
        prefetch(sums, places[unsigned(min(arc + FAR_AHEAD, len(places) - 1))])
        if place >= 0:
            sums[unsigned(place)] = min(sums[unsigned(place)] + capacities[arc], most)
        else:
            direct[unsigned(~place)] = min(direct[unsigned(~place)] + capacities[arc], most)


@kernel
def _send_direct(sent: Floats, direct: Floats) -> None:
    """Turn the capacities with the terminals into flows, given what each node sends to others."""
    for node in range(len(sent)):
        through = min(direct[2 * node], direct[2 * node + 1])
        direct[2 * node] = through + max(sent[node], 0.0)
        direct[2 * node + 1] = through - min(sent[node], 0.0)
    direct[-1] = 0.0


@kernel
def _share_out(
    places: Indices, capacities: Floats, left: Floats, direct: Floats, flows: Floats
) -> float:
    """Share out the flows that are `left` on edges, and the `direct` ones, among the arcs.

    Returns what leaves the sources. What does not fit stays where it is.
    """
    value = error = 0.0
    for arc, place in enumerate(places):
        if place >= 0:
            edge, sign = unsigned(place >> 1), sign_of(place)
            if left[edge]:
                flows[arc] = min(capacities[arc], max(0.0, sign * left[edge]))
                left[edge] -= sign * flows[arc]
        else:
            flows[arc] = min(capacities[arc], direct[unsigned(~place)])
            direct[unsigned(~place)] -= flows[arc]
            value, lost = two_sum(value, flows[arc] if place & 1 else 0.0)
            error += lost
    return value + error
