"""Feasible potentials in floats."""

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, Job, Mask, inline, kernel
from _planarsp.search.paths.forward_star import Star, build_star
from _planarsp.search.weights import Weights, with_slack

ROUNDING = 2.0**-50
"""The share of the potential at an arc's two ends by which that arc may seem violated."""


def settle_potential(arcs: Arcs, weights: Weights, labels: Floats, job: Job) -> Floats:
    """Lower nearly feasible `labels` in place until each arc holds at its own scale.

    A label carries the rounding of its whole path, which can dwarf the weight of the next arc.
    Afterwards no arc is violated by more than twice its slack plus `ROUNDING` of its ends' labels.
    Few labels move, and by little. There must be no negative cycle.
    """
    if weights.slack and job.call(_has_violation, arcs, weights.values, weights.slack, labels):
        star, count = build_star(arcs, weights.values, job), arcs.vertex_count
        queue, is_queued = np.arange(count, dtype=np.int32), np.ones(count, np.bool_)
        job.call(_settle, star, weights.slack, labels, queue, is_queued)
    return labels


@inline
def _ceiling(label: float, weight: float, slack: float) -> float:
    """The most that an arc allows its head. It is rounded up, so no cycle lowers itself."""
    total = label + with_slack(weight, 2 * slack)
    return total + ROUNDING / 2 * abs(total)


@kernel
def _has_violation(arcs: Arcs, values: Floats, slack: float, labels: Floats) -> bool:
    for arc in range(len(values)):
        if _ceiling(labels[arcs.tails[arc]], values[arc], slack) < labels[arcs.heads[arc]]:
            return True
    return False


@kernel
def _settle(star: Star, slack: float, labels: Floats, queue: Indices, is_queued: Mask) -> None:
    head, tail = 0, len(queue)
    while head < tail:
        vertex = queue[head % len(queue)]
        head, is_queued[vertex] = head + 1, False
        for slot in range(star.first_out[vertex], star.first_out[vertex + 1]):
            record = star.out_arcs[slot]
            ceiling = _ceiling(labels[vertex], record.weight, slack)
            if ceiling < labels[record.head]:
                labels[record.head] = ceiling
                if not is_queued[record.head]:
                    queue[tail % len(queue)], is_queued[record.head] = record.head, True
                    tail += 1
