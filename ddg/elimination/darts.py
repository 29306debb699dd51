"""Weights on the darts of a decomposition."""

import numpy as np

from _planarsp.runtime import FAR_AHEAD, NONE, Floats, Indices, Job, kernel, prefetch, unsigned
from _planarsp.search.weights import Weights, with_slack
from separators.derived import Skeleton
from separators.tree import Layout

_MORE_SLACK = 4  # A cycle that floats call positive is then so in exact arithmetic.


def weigh_darts(
    layout: Layout | Skeleton, weights: Weights, dart_weights: Floats, job: Job
) -> Indices:
    """Fill in each dart's least weight with slack, or inf; returns the arcs that have them."""
    arcs = layout.dart_arcs
    if len(layout.parallel_arcs):
        arcs = arcs.copy()
        _keep_lightest(layout.parallel_arcs, layout.parallel_darts, weights.values, arcs)
    job.parallel_for(_gather_weights, len(arcs), arcs, weights.values, weights.guard, dart_weights)
    return arcs


def weigh_for_integers(
    edges: Layout | Skeleton, weights: Weights, job: Job
) -> tuple[Floats, Indices]:
    """Each dart's weight, to be rounded up and added exactly, and its arc."""
    values = np.empty(len(edges.dart_arcs))
    return values, weigh_darts(
        edges, weights._replace(slack=_MORE_SLACK * weights.slack), values, job
    )


@kernel
def are_symmetric(dart_weights: Floats) -> bool:
    """Whether each dart weighs as much as its twin."""
    for edge in range(len(dart_weights) // 2):
        if dart_weights[2 * edge] != dart_weights[2 * edge + 1]:
            return False
    return True


def close_cycles(layout: Layout, weights: Weights, backward: Floats, job: Job) -> Floats:
    """Each arc's weight plus the distance back along its dart, which is 0 for a loop."""
    cycles = np.empty(len(weights.values))
    job.parallel_for(_add_back, len(backward), layout.dart_arcs, weights.values, backward, cycles)
    parallel = layout.parallel_arcs
    cycles[parallel] = weights.values[parallel] + backward[layout.parallel_darts]
    cycles[layout.loops] = weights.values[layout.loops]
    return cycles


def negative_loop(layout: Layout, weights: Weights) -> Indices | None:
    """A negative cycle of one arc. Loops have no darts, so no piece sees them."""
    negative = layout.loops[weights.values[layout.loops] < 0]
    return negative[:1] if len(negative) else None


@kernel
def _keep_lightest(arcs: Indices, darts: Indices, values: Floats, dart_arcs: Indices) -> None:
    for index in range(len(arcs)):
        if values[arcs[index]] < values[dart_arcs[darts[index]]]:
            dart_arcs[darts[index]] = arcs[index]


@kernel
def _gather_weights(
    dart_arcs: Indices, values: Floats, slack: float, dart_weights: Floats, start: int, stop: int
) -> None:
    for dart in range(start, stop):
        prefetch(values, dart_arcs[unsigned(min(dart + FAR_AHEAD, stop - 1))])
        arc = dart_arcs[unsigned(dart)]
        weight = with_slack(values[unsigned(max(arc, 0))], slack)
        dart_weights[unsigned(dart)] = np.inf if arc == NONE else weight


@kernel
def _add_back(
    dart_arcs: Indices, values: Floats, backward: Floats, cycles: Floats, start: int, stop: int
) -> None:
    for dart in range(start, stop):
        coming, arc = dart_arcs[min(dart + FAR_AHEAD, stop - 1)], dart_arcs[dart]
        prefetch(values, coming)
        prefetch(cycles, coming)
        if arc != NONE:
            cycles[arc] = values[arc] + backward[dart]


def bypasses_of_arcs(layout: Layout, values: Floats, distances: Floats) -> Floats:
    """Give each arc the `distances` round its dart, or the weight of a parallel arc."""
    weights = np.empty(len(values) + 1)  # The last takes the darts without an arc.
    weights[layout.dart_arcs], weights[layout.loops] = distances, 0.0
    if len(layout.parallel_arcs):
        arcs, darts, others = _lightest_others(layout, values)
        weights[arcs] = np.minimum(distances[darts], others)
    return weights[:-1]


def _lightest_others(layout: Layout, values: Floats) -> tuple[Indices, Indices, Floats]:
    """The arcs that share a dart, their darts, and the least weight of the others there."""
    shared = np.unique(layout.parallel_darts)
    arcs = np.concatenate([layout.dart_arcs[shared], layout.parallel_arcs])
    darts = np.concatenate([shared, layout.parallel_darts])
    order = np.lexsort([values[arcs], darts])
    arcs, darts = arcs[order], darts[order]
    firsts = np.searchsorted(darts, darts)
    return arcs, darts, values[arcs[firsts + (firsts == np.arange(len(arcs)))]]
