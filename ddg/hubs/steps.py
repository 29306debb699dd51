"""What the hub algorithm needs of a graph, and its Bellman–Ford steps on plain arcs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    Arcs,
    Indices,
    Job,
    Longs,
    Numbers,
    group_by,
    instruction,
    unsigned,
    widen,
)
from _planarsp.search.weights import SPREAD_ADVICE, Scale, Weights, choose_scale
from ddg.hubs.runs import Runs, link, note


class Steppable(NamedTuple):
    """A graph as the hub algorithm sees it."""

    vertex_count: int
    scale: Scale
    width: int  # runs in one batch
    step_work: int  # of one run, at most
    new_stepper: Callable[[bool], Any]  # for one thread; True reverses every arc


class PlainSteps(NamedTuple):
    """A forward star, whose arcs each lower a vector of labels."""

    first_out: Indices
    heads: Indices
    weights: Numbers
    arcs: Indices  # the caller's number for each

    def advance(self, runs: Runs) -> int:
        work = 0
        for place in range(runs.counts[0].front):
            vertex = unsigned(runs.front[place])
            for slot in range(self.first_out[vertex], self.first_out[vertex + 1]):
                head, weight = widen(self.heads[unsigned(slot)]), self.weights[unsigned(slot)]
                relaxation = runs.before, place * CHUNK, weight, runs.constants[1]
                if lower_chunk(
                    runs.labels, runs.links, head * CHUNK, relaxation, link(runs, place, slot)
                ):
                    note(runs, head)
            work += self.first_out[vertex + 1] - self.first_out[vertex]
        return work * CHUNK


def plain_graph(arcs: Arcs, weights: Weights, job: Job, advice: str = SPREAD_ADVICE) -> Steppable:
    kept = np.flatnonzero(weights.values < np.inf).astype(np.int32)
    values = weights.slackened()[kept]
    scale = choose_scale(values, weights, 4 * arcs.vertex_count, advice)
    numbers, stars = scale.to_numbers(values, scale.missing), []
    for tails, heads in (arcs[:2], arcs[1::-1]):
        first_out, order = group_by(tails[kept], arcs.vertex_count, job)
        stars.append(PlainSteps(first_out, heads[kept[order]], numbers[order], kept[order]))
    return Steppable(arcs.vertex_count, scale, CHUNK, len(kept), stars.__getitem__)


@instruction("ddg.hubs.step_emitter")
def lower_chunk(
    labels: Numbers, links: Longs, at: int, relaxation: tuple[Any, ...], how: int
) -> bool:
    """Lower a chunk of labels, and set their links to `how`; returns whether any fell.

    `relaxation` is an array of labels, the start of a chunk in it, a weight, and infinity.
    """
    (before, start, weight, infinity), has_fallen = relaxation, False
    for lane in range(CHUNK):
        if (label := before[start + lane]) < infinity and label + weight < labels[at + lane]:
            labels[at + lane], links[at + lane], has_fallen = label + weight, how, True
    return has_fallen
