"""The max-plus eigenvector, and the costs on which a cycle weighs its slack.

All graphs here have their weights negated, so that a period is the negative of a least ratio, and a
start that of a distance under the costs w − ratio × t.
"""

from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Arcs, Floats, Job
from _planarsp.search.paths import ROUNDING, Starts, least_upstream, on_cycles, one_start
from _planarsp.search.ratio import (
    ComponentOptima,
    Optimum,
    RatioProblem,
    component_optima,
    reduced_costs,
)
from _planarsp.search.weights import TOLERANCE
from planarsp.engine import Digraph, instant_arcs, is_small, least_ratio, solve, weigh
from separators.derived import Hints, Structure, renumbered


class Timetable(NamedTuple):
    period: Fraction | float
    periods: Floats
    starts: Floats
    gaps: tuple[Floats, int] | None = None  # as from `gaps_of`, if they came on the way


def timetable_of(graph: Digraph, job: Job) -> Timetable | None:
    """None if there is no cycle. Every cycle takes time."""
    if not is_small(graph.structure):  # Finding its components would take longer than this try.
        problem, (_, optimum) = least_ratio(graph, "auto", job)
        if optimum is None:
            return None
        if found := _under_one_period(graph, problem, optimum, job):
            return found
    optima = _optima_of(graph, job)
    return _under_many_periods(graph, optima, job) if len(optima.cycles) else None


def gaps_of(graph: Digraph, period: Fraction | float, job: Job) -> tuple[Floats, int]:
    """Costs on which a cycle weighs its slack, times the number that is given too."""
    if isinstance(period, Fraction):
        problem, (_, optimum) = least_ratio(graph, "auto", job)
        gaps, _, scale = _reduced(problem, cast(Optimum, optimum), job)
        return gaps, scale
    return _rounded_gaps(graph, _optima_of(graph, job), -period), 1


def _optima_of(graph: Digraph, job: Job) -> ComponentOptima:
    def optimum_of(arcs: Arcs, weights: Floats, times: Floats) -> Optimum:
        structure = Structure(arcs, Hints())
        part = Digraph(structure, weigh(structure, weights, job).weights, times)
        return cast(Optimum, least_ratio(part, "auto", job)[1].optimum)

    potential = np.zeros(graph.vertex_count)
    if (instant := instant_arcs(graph)) is not None:
        is_inner = on_cycles(graph.arcs, graph.weights.values < np.inf, job)
        potential = solve(instant.without(~is_inner), None, "auto", job).potential()
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    return component_optima(problem, potential, optimum_of, job)


def _reduced(problem: RatioProblem, optimum: Optimum, job: Job) -> tuple[Floats, Floats, int]:
    """The costs under the potential; that potential; and the scale of both."""
    (_, ratio), nearly, labels, *_ = optimum
    if labels is None:
        return reduced_costs(problem, (1.0, float(ratio)), nearly, job), nearly, 1
    (p, q), potential = ratio.as_integer_ratio(), np.asarray(labels, np.float64)
    if problem.scaled_bound(ratio) / len(labels) + np.ptp(potential) < EXACT_LIMIT / 2:
        return reduced_costs(problem, (float(q), float(p)), potential, job), potential, q
    is_open, labels = problem.weights.values < np.inf, labels.astype(object)
    times, weights = (
        np.where(is_open, each, 0).astype(np.int64).astype(object)
        for each in (problem.times, problem.weights.values)
    )
    gaps = q * weights - p * times + labels[problem.arcs.tails] - labels[problem.arcs.heads]
    return np.where(is_open, gaps.astype(np.float64), np.inf), potential, q


def _rounded_gaps(graph: Digraph, optima: ComponentOptima, least: float) -> Floats:
    """Those that are 0 up to rounding are 0. Large arcs in other components round nothing."""
    (owners, ratios, _, potential, cycles), gaps = optima, np.full(graph.arc_count, np.inf)
    (tails, heads, _), weights, times = graph.arcs, graph.weights.values, cast(Floats, graph.times)
    sizes, lengths = (
        np.bincount(owners[tails[cycles]], each[cycles], len(ratios))
        for each in (np.abs(weights), times)
    )
    allowed, highest = TOLERANCE / 4 * sizes, np.zeros(len(ratios))
    np.maximum.at(highest, owners, np.abs(potential))
    arcs = np.flatnonzero((owners[tails] == owners[heads]) & (weights < np.inf))
    parts, fall = owners[tails[arcs]], potential[tails[arcs]] - potential[heads[arcs]]
    own = weights[arcs] - ratios[parts] * times[arcs] + fall
    own[np.isin(arcs, cycles) | (own <= (allowed + 8 * ROUNDING * highest)[parts])] = 0.0
    lead = ratios[parts] - least
    gaps[arcs] = own + np.where(lead * lengths[parts] <= allowed[parts], 0.0, lead) * times[arcs]
    return gaps


def _distances(graph: Digraph, costs: Floats, starts: Starts, job: Job) -> Floats:
    """Few paths compete here, so on whole costs Bellman–Ford beats Dijkstra's algorithm."""
    structure, places = graph.structure, None
    if twin := renumbered.if_built(structure):
        structure, places, costs = twin.structure, twin.vertices, costs.take(twin.arcs)
        starts = starts._replace(vertices=places[starts.vertices])
    own = weigh(structure, costs, job)
    if not own.weights.slack:
        own = own.with_weights(own.weights._replace(has_negative=True))
    distances = solve(own, starts, "auto", job).tree().distances
    return distances if places is None else distances.take(places)


def _under_one_period(
    graph: Digraph, problem: RatioProblem, optimum: Optimum, job: Job
) -> Timetable | None:
    """None unless the best cycle reaches all others.

    Arcs between strong components also shape the potential, so if there are any it must be exact.
    """
    (costs, potential, scale), (cycle, ratio) = _reduced(problem, optimum, job), optimum.best
    is_exact, is_open = problem.is_whole and -potential.min() < EXACT_LIMIT, costs < np.inf
    if not is_exact and (on_cycles(graph.arcs, is_open, job) != is_open).any():
        return None
    distances = _distances(graph, costs, one_start(graph.arcs.tails[cycle[0]]), job)
    distances += potential
    period, is_apart = -ratio if problem.is_whole else float(-ratio), distances == np.inf
    periods = np.full(len(distances), float(period))
    if len(apart := np.flatnonzero(is_apart)):
        if on_cycles(graph.arcs, is_apart.take(graph.arcs.heads) & is_open, job).any():
            return None
        periods[apart] = distances[apart] = -np.inf
    starts = np.subtract(distances.max(), distances, out=distances)
    starts[apart] = -np.inf
    gaps = (costs, scale) if problem.is_whole else None
    return Timetable(period, periods, np.divide(starts, scale, out=starts), gaps)


def _under_many_periods(graph: Digraph, optima: ComponentOptima, job: Job) -> Timetable:
    """A start is the longest path from a cycle that sets the vertex's period."""
    (owners, _, fractions, labels, cycles), weights = optima, graph.weights.values
    tails, heads = (ends.astype(np.intp) for ends in graph.arcs[:2])
    parts, firsts = np.unique(owners[tails[cycles]], return_index=True)
    ratios, setting, own = np.unique(optima.ratios[parts], return_index=True, return_inverse=True)
    ranks = np.full(len(fractions), len(ratios), np.int32)  # The last is that of no period.
    ranks[parts] = own
    least_upstream(graph.arcs, weights < np.inf, owners, ranks, job)
    is_setting, ranks = ranks[parts] == own, ranks.take(owners)
    p, q = np.vstack([fractions[parts[setting]], (0, 1)]).T.take(ranks, axis=1)
    others = np.flatnonzero((q != fractions[:, 1].take(owners)) & (labels != 0))
    potential = labels.astype(np.float64)
    potential[others] = labels[others].astype(object) * q[others] // fractions[owners[others], 1]
    p, q = p.astype(np.float64), q.astype(np.float64)
    costs = q[tails] * weights - p[tails] * graph.times + (potential[tails] - potential[heads])
    np.maximum(costs, 0.0, out=costs, where=owners[tails] == owners[heads])
    costs[(ranks[tails] != ranks[heads]) | (ranks[tails] == len(ratios))] = np.inf
    roots = graph.arcs.tails[cycles[firsts[is_setting]]]
    starts = -(_distances(graph, costs, Starts(roots, 0.0 - potential[roots]), job) + potential)
    earliest = np.append(np.full(len(ratios), np.inf), 0.0)
    np.minimum.at(earliest, ranks, np.where(ranks == len(ratios), 0.0, starts))
    period: Fraction | float = 0.0 - float(ratios[0])
    if fractions.dtype != np.float64:
        period = -min(
            Fraction(*pair) for pair in {*map(tuple, fractions[parts[own == 0]].tolist())}
        )
    periods = 0.0 - np.append(ratios, np.inf)
    return Timetable(period, periods.take(ranks), (starts - earliest.take(ranks)) / q)
