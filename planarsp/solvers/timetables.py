"""The max-plus eigenvector, and the costs on which a cycle weighs its slack.

All graphs here have their weights negated, so that a period is the negative of a least ratio, and a
start that of a distance under the costs w − ratio × t.
"""

from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Arcs, Floats, Indices, Job, Longs
from _planarsp.search.paths import ROUNDING, Starts, on_cycles, one_start, pass_down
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
    """None if there is no cycle. Every cycle takes time.

    A large graph is slow to split into components, so a single period is tried first.
    """
    if not is_small(graph.structure):
        problem, (_, optimum) = least_ratio(graph, "auto", job)
        if optimum is None:
            return None
        if found := _under_one_period(graph, problem, optimum, job):
            return found
    optima = _optima_of(graph, job)
    return _by_components(graph, optima, job) if len(optima.cycles) else None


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
    optima = component_optima(problem, potential, optimum_of, job)
    return optima if problem.is_whole else _with_ties(graph, optima)


def _cycle_sums(graph: Digraph, optima: ComponentOptima) -> tuple[NDArray[Any], ...]:
    """Per component: the sum of the absolute weights on its best cycle, and that of the times."""
    parts, count = optima.owners[graph.arcs.tails[optima.cycles]], len(optima.ratios)
    weights, times = graph.weights.values[optima.cycles], cast(Floats, graph.times)[optima.cycles]
    return np.bincount(parts, np.abs(weights), count), np.bincount(parts, times, count)


def _with_ties(graph: Digraph, optima: ComponentOptima) -> ComponentOptima:
    """Ratios that differ only by rounding, like 0.1 + 0.2 and 0.3, become the least of them."""
    ratios, (sizes, times) = optima.ratios, _cycle_sums(graph, optima)
    parts = np.argsort(ratios)[: np.count_nonzero(times)]
    errors = 4 * ROUNDING * sizes[parts] / times[parts]
    is_new = np.diff(ratios[parts], prepend=-np.inf) > np.minimum(errors, np.roll(errors, 1))
    ratios[parts] = optima.fractions[parts, 0] = ratios[parts[is_new]][np.cumsum(is_new) - 1]
    return optima


def _reduced(problem: RatioProblem, optimum: Optimum, job: Job) -> tuple[Floats, Floats, int]:
    """The costs under the potential; that potential; and the scale of both."""
    (_, ratio), nearly, labels, *_ = optimum
    if labels is None:
        return reduced_costs(problem, (1.0, float(ratio)), nearly, job), nearly, 1
    (p, q), potential = ratio.as_integer_ratio(), np.asarray(labels, np.float64)
    if problem.scaled_bound(ratio) / len(labels) + np.ptp(potential) < EXACT_LIMIT / 2:
        return reduced_costs(problem, (float(q), float(p)), potential, job), potential, q
    amounts = problem.weights.values, problem.times
    return _costs_under(problem.arcs, amounts, (p, q), labels.astype(object)), potential, q


def _costs_under(
    arcs: Arcs, amounts: tuple[Floats, Floats], fraction: tuple[Any, Any], labels: NDArray[Any]
) -> Floats:
    """The costs q w − p t under some labels. If those are Python's integers, no step rounds."""
    (weights, times), (p, q) = amounts, fraction
    weights = np.where(is_open := weights < np.inf, weights, 0.0)
    if labels.dtype == object:
        weights, times = (each.astype(np.int64).astype(object) for each in (weights, times))
    costs = q * weights - p * times + (labels.take(arcs.tails) - labels.take(arcs.heads))
    return np.where(is_open, costs.astype(np.float64), np.inf)


def _rounded_gaps(graph: Digraph, optima: ComponentOptima, least: float) -> Floats:
    """Each component has its own potential and tolerance, and a gap within that counts as 0."""
    (owners, ratios, _, potential, cycles), gaps = optima, np.full(graph.arc_count, np.inf)
    (tails, heads, _), weights, times = graph.arcs, graph.weights.values, cast(Floats, graph.times)
    sizes, lengths = _cycle_sums(graph, optima)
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
    """Few paths compete here, so whole costs are passed off as negative to get Bellman–Ford."""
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


def _by_components(graph: Digraph, optima: ComponentOptima, job: Job) -> Timetable:
    """A start is the longest path from a cycle that sets the vertex's period."""
    ratios, fractions, ranks, roots = _ranked(graph, optima, job)
    p, q = fractions.T.take(ranks, axis=1)
    costs, potential = _costs_within_periods(graph, optima, p, q)
    between, last = _arcs_between(graph, ranks), len(fractions) - 1
    costs[between.arcs] = costs[ranks.take(graph.arcs.tails) == last] = np.inf
    starts = -(_distances(graph, costs, Starts(roots, 0.0 - potential[roots]), job) + potential)
    earliest = np.append(np.full(last, np.inf), 0.0)
    np.minimum.at(earliest, ranks, np.where(ranks == last, 0.0, starts))
    period: Fraction | float = 0.0 - float(ratios[0])
    if fractions.dtype != np.float64:  # Several fractions may round to the least ratio.
        least = optima.fractions[optima.ratios == ratios[0]].tolist()
        period = -min(Fraction(*pair) for pair in {*map(tuple, least)})
    starts = (starts - earliest.take(ranks)) / q.astype(np.float64)
    delays = _delays(graph, between, ratios, starts, job)
    return Timetable(period, 0.0 - ratios.take(ranks), starts + delays.take(ranks))


class _Ranking(NamedTuple):
    ratios: Floats  # per rank; the last is inf, and stands for no cycle
    fractions: NDArray[Any]  # per rank: p and q
    ranks: Indices  # per vertex
    roots: Indices  # a vertex on the best cycle of each component that no better one reaches


def _ranked(graph: Digraph, optima: ComponentOptima, job: Job) -> _Ranking:
    """Rank the distinct ratios from the least, and give each vertex the first that reaches it."""
    on_best = graph.arcs.tails[optima.cycles]
    parts, firsts = np.unique(optima.owners[on_best], return_index=True)
    own_ratios = optima.ratios[parts]
    ratios, examples, own_ranks = np.unique(own_ratios, return_index=True, return_inverse=True)
    ranks = np.full(len(optima.ratios), float(len(examples)))
    ranks[parts] = own_ranks
    _, uppers, lowers = _arcs_between(graph, optima.owners)
    pass_down(uppers, lowers, np.zeros(len(uppers)), ranks, job)
    fractions = np.vstack([optima.fractions[parts[examples]], (0, 1)])
    roots = on_best[firsts[ranks[parts] == own_ranks]]
    by_vertex = ranks.astype(np.int32).take(optima.owners)
    return _Ranking(np.append(ratios, np.inf), fractions, by_vertex, roots)


class _Between(NamedTuple):
    """The open arcs that join two groups of vertices."""

    arcs: Longs
    uppers: Indices  # the groups of their tails
    lowers: Indices  # and of their heads


def _arcs_between(graph: Digraph, groups: Indices) -> _Between:
    uppers, lowers = groups.take(graph.arcs.tails), groups.take(graph.arcs.heads)
    arcs = np.flatnonzero((uppers != lowers) & (graph.weights.values < np.inf))
    return _Between(arcs, uppers.take(arcs), lowers.take(arcs))


def _delays(graph: Digraph, between: _Between, ratios: Floats, starts: Floats, job: Job) -> Floats:
    """Per rank: how long its starts wait together, so that no arc from a shorter period is late.

    Such an arc is tightest in the first round in which it counts, since its tail gains afterwards.
    """
    arcs, uppers, lowers = between
    costs = graph.weights.values[arcs] - ratios[lowers] * cast(Floats, graph.times)[arcs]
    gaps = starts[graph.arcs.heads[arcs]] - starts[graph.arcs.tails[arcs]] + costs
    pass_down(uppers, lowers, gaps, advances := np.zeros(len(ratios)), job)
    return -advances


def _costs_within_periods(
    graph: Digraph, optima: ComponentOptima, p: NDArray[Any], q: NDArray[Any]
) -> tuple[Floats, Floats]:
    """The costs q w − p t at each tail's p and q, under a potential; and that potential.

    A component's labels stay feasible at a lower ratio, once they are scaled to its q.
    """
    (tails, heads, _), owners, labels = graph.arcs, optima.owners, optima.labels.copy()
    times, own_q = cast(Floats, graph.times), optima.fractions[:, 1].take(owners)
    bound = float(q.max()) * graph.weights.largest + float(np.abs(p).max()) * times.max()
    if labels.dtype != np.float64 and bound * graph.vertex_count >= EXACT_LIMIT / 4:
        labels, p, q = labels.astype(object), p.astype(object), q.astype(object)
    scaled = np.flatnonzero((q != own_q) & (labels != 0))
    labels[scaled] = labels[scaled].astype(object) * q[scaled] // own_q[scaled]
    fraction = p.take(tails), q.take(tails)
    costs = _costs_under(graph.arcs, (graph.weights.values, times), fraction, labels)
    np.maximum(costs, 0.0, out=costs, where=owners.take(tails) == owners.take(heads))
    return costs, labels.astype(np.float64)
