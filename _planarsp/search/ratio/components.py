"""The least ratio in each strong component.

A circuit or a flow of tasks may have a component for every few vertices, and a call for each would
take far longer than its search. So one kernel pivots in all the small ones, one after another.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    bucket_slots,
    group_by,
    inline,
    kernel,
    take,
)
from _planarsp.search.paths import strong_components
from _planarsp.search.ratio.problem import Optimum, RatioProblem
from _planarsp.search.ratio.young_tarjan_orlin import (
    Forest,
    TimedArcs,
    is_nearly_proof,
    is_proof,
    new_forest,
    pivot_at_once,
)
from _planarsp.search.weights import two_sum

_MOST_ARCS = 1 << 14  # of a component that counts as small
_MOST_WORK = 128  # for each of its arcs
_MOST_LABEL = 2**60  # Sums of a few such numbers still fit 64 bits.


class ComponentOptima(NamedTuple):
    """Each component's ratio is p / q. Unless all numbers are whole, p is a float and q is 1."""

    owners: Indices  # per vertex: its component; no arc leads to a higher one
    ratios: Floats  # per component; inf if it has no cycle
    fractions: NDArray[Any]  # per component: p and q
    labels: NDArray[Any]  # per vertex: feasible for q w − p t within its component
    cycles: Longs  # the arcs of one best cycle in each component


class _Layout(NamedTuple):
    """The vertices, and the arcs within components, in the order of their components."""

    first_vertex: Indices  # per component, and one more
    first_arc: Indices
    arcs: TimedArcs  # with the ends numbered within their component


class _Found(NamedTuple):
    ratios: Floats  # NaN where the pivots have proved nothing
    fractions: Longs
    labels: Longs  # per vertex of the layout, for whole numbers
    potential: Floats  # the same for others
    is_on_cycle: Mask  # per arc of the layout


def component_optima(
    problem: RatioProblem,
    potential: Floats,
    solve: Callable[[Arcs, Floats, Floats], Optimum],
    job: Job,
) -> ComponentOptima:
    """Every cycle takes time, and `potential` is feasible for the arcs that take none.

    `solve` is given the arcs, the weights and the times of each component that is large or hard.
    """
    owners = strong_components(problem.arcs, problem.weights.values < np.inf, job)
    layout, places, arcs = _lay_out(problem, owners, job)
    found = _Found(
        np.where(layout.first_arc[1:] > layout.first_arc[:-1], np.nan, np.inf),
        np.ones((len(layout.first_arc) - 1, 2), np.int64),
        np.zeros(len(owners), np.int64),
        np.empty(len(owners)),
        np.zeros(len(arcs), np.bool_),
    )
    found.potential[places] = potential
    size, largest = min(len(arcs), _MOST_ARCS), (problem.weights.largest, problem.longest)
    job.call(_pivot_in_each, layout, new_forest(size, size), problem.is_whole, largest, found)
    fractions, labels = found.fractions, found.labels if problem.is_whole else found.potential
    for part in np.flatnonzero(np.isnan(found.ratios)).tolist():
        start, stop = layout.first_vertex[part : part + 2].tolist()
        tails, heads, weights, times = _part(layout, part)
        optimum = solve(Arcs(tails, heads, stop - start), weights, times)
        (cycle, ratio), exact = optimum.best, optimum.scaled_potential if problem.is_whole else None
        found.ratios[part], found.is_on_cycle[layout.first_arc[part] + cycle] = ratio, True
        if problem.is_whole:
            if problem.scaled_bound(ratio) >= _MOST_LABEL and labels.dtype != object:
                fractions, labels = fractions.astype(object), labels.astype(object)
            fractions[part] = ratio.as_integer_ratio()
        labels[start:stop] = optimum.potential if exact is None else exact
    if not problem.is_whole:
        fractions = np.column_stack([found.ratios, fractions[:, 1]])
    return ComponentOptima(
        owners, found.ratios, fractions, labels.take(places), arcs[found.is_on_cycle]
    )


def _lay_out(problem: RatioProblem, owners: Indices, job: Job) -> tuple[_Layout, Indices, Longs]:
    """Return the layout, the place of each vertex in it, and the arc in each of its places."""
    (tails, heads, _), weights = problem.arcs, problem.weights.values
    count, of_tails = int(owners.max(initial=0)) + 1, take(owners, tails, job)
    first_vertex, places = bucket_slots(owners, count, job)
    inner = np.flatnonzero((of_tails == take(owners, heads, job)) & (weights < np.inf))
    first_arc, order = group_by(of_tails[inner], count, job)
    arcs, local = inner.take(order), places - first_vertex.take(owners)
    timed = local.take(tails[arcs]), local.take(heads[arcs]), weights[arcs], problem.times_of(arcs)
    return _Layout(first_vertex, first_arc, TimedArcs(*timed)), places, arcs


@inline
def _part(layout: _Layout, part: int) -> TimedArcs:
    (tails, heads, weights, times), first = layout.arcs, layout.first_arc
    start, stop = first[part], first[part + 1]
    return TimedArcs(tails[start:stop], heads[start:stop], weights[start:stop], times[start:stop])


@kernel
def _pivot_in_each(
    layout: _Layout, forest: Forest, is_whole: bool, largest: tuple[float, float], found: _Found
) -> None:
    """`largest` bounds the magnitude of a weight, and a time."""
    for part in range(len(found.ratios)):
        if not 0 < layout.first_arc[part + 1] - layout.first_arc[part] <= _MOST_ARCS:
            continue
        graph = _part(layout, part)
        start, stop = layout.first_vertex[part], layout.first_vertex[part + 1]
        potential, nodes = found.potential[start:stop], forest.nodes[: stop - start]
        length = pivot_at_once(graph, forest, potential, _MOST_WORK * len(graph.tails))
        cycle = forest.subtree[:length]
        weight, time = _total(graph.weights, cycle), _total(graph.times, cycle)
        if not time > 0:
            continue
        if is_whole:
            bound = (time * largest[0] + abs(weight) * largest[1]) * len(nodes)
            if time >= EXACT_LIMIT or bound >= _MOST_LABEL:
                continue
            common = math.gcd(int(weight), int(time))
            p, q = int(weight) // common, int(time) // common
            found.fractions[part, 0], found.fractions[part, 1] = p, q
            is_proved = is_proof(graph, nodes, p, q, found.labels[start:stop])
        else:
            for vertex in range(len(nodes)):
                potential[vertex] = nodes[vertex].weight - weight / time * nodes[vertex].time
            is_proved = is_nearly_proof(graph, weight / time, potential)
        if is_proved:
            found.ratios[part] = weight / time
            for arc in cycle:
                found.is_on_cycle[layout.first_arc[part] + arc] = True


@inline
def _total(values: Floats, arcs: Indices) -> float:
    """Sum with compensation, so that equal cycles get equal ratios wherever they start."""
    total = lost = 0.0
    for arc in arcs:
        total, error = two_sum(total, values[arc])
        lost += error
    return total + lost
