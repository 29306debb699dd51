"""Improving a long cycle within a thin band round it, which is far less than the whole graph.

The band's vertices are numbered along the cycle, so a round of policy iteration goes all the way
round. The band then follows the better cycle.
"""

from contextlib import suppress

import numpy as np

from _planarsp.runtime import NONE, Arcs, Indices, InputError, Job, kernel, run_of, unsigned, widen
from _planarsp.search.ratio.howard import Arrivals, Howard
from _planarsp.search.ratio.problem import Candidate, RatioProblem

_LEAST_WIDTH, _WIDTH = 4, 12  # vertices of a band for each of its cycle
_MOST_SHARE = 1 / 8  # of the graph; a larger band saves too little
_ROUNDS = 20
_PASSES = 8  # over the whole graph, which all bands round one cycle may cost together


def polished(problem: RatioProblem, arrivals: Arrivals, best: Candidate, job: Job) -> Candidate:
    """A cycle that is no worse than `best`."""
    count = problem.arcs.vertex_count
    places, allowance = np.full(count, NONE, np.int32), _PASSES * count
    most = int(_MOST_SHARE * count)
    while allowance > 0 and _LEAST_WIDTH * len(best.arcs) <= most:
        size = min(_WIDTH * len(best.arcs), most)
        band, arcs = _band_round(problem, arrivals, best, size, places, job)
        howard = Howard(band, job)
        howard.resume_from(best, np.zeros(band.arcs.vertex_count))
        with suppress(InputError):  # The spread is too wide for its integers.
            howard.run(_ROUNDS)
        if howard.best is None or howard.best is best:
            break
        best = howard.best._replace(arcs=arcs[howard.best.arcs])
        allowance -= howard.rounds * band.arcs.vertex_count
    return best


def _band_round(
    problem: RatioProblem, arrivals: Arrivals, best: Candidate, size: int, places: Indices, job: Job
) -> tuple[RatioProblem, Indices]:
    """Return the band's problem and its arcs' numbers. `places` are NONE before and after."""
    vertices = np.resize(problem.arcs.heads[best.arcs], size)
    vertices = vertices[: _surround(arrivals, len(best.arcs), vertices, places)]
    vertices = vertices[np.argsort(places[vertices], kind="stable")]
    places[vertices] = np.arange(len(vertices))
    degrees = arrivals.first_in[vertices + 1] - (firsts := arrivals.first_in[vertices])
    heads = np.repeat(np.arange(len(vertices), dtype=np.int32), degrees)
    slots = np.arange(len(heads)) + (firsts - (np.cumsum(degrees) - degrees))[heads]
    is_inside = (tails := places[arrivals.tails[slots]]) != NONE
    places[vertices], slots = NONE, slots[is_inside]
    band = RatioProblem(
        Arcs(tails[is_inside], heads[is_inside], len(vertices)),
        problem.weights._replace(values=arrivals.weights[slots]),
        arrivals.times[slots] if len(arrivals.times) else None,
    )
    return band, arrivals.arcs[slots]


@kernel
def _surround(arrivals: Arrivals, size: int, queue: Indices, places: Indices) -> int:
    """Fill the queue breadth-first. Each vertex gets the place of the nearest on the cycle."""
    for place in range(size):
        places[queue[place]] = place
    done = 0
    while done < size:
        for slot in run_of(arrivals.first_in, widen(queue[done])):
            tail = unsigned(arrivals.tails[slot])
            if places[tail] == NONE and size < len(queue):
                queue[size], places[tail], size = tail, places[queue[done]], size + 1
        done += 1
    return size
