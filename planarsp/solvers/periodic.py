"""The timetable of a system that repeats: its period, its start times and its slacks."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    NONE,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    Progress,
    components_of,
    index_array,
)
from _planarsp.search.paths import ROUNDING, Starts, one_start
from _planarsp.search.ratio import RatioProblem, reduced_costs
from _planarsp.search.weights import TOLERANCE
from ddg.duals import are_whole
from planarsp.engine import Digraph, cycle_weights, find_path, solve, weigh
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.graph.inputs import as_timed
from planarsp.solvers.optimal_cycles import checked_times, maximum_ratio_cycle
from planarsp.solvers.results import Cycle, OptimalCycle, infeasible_cycle, make_cycle


@dataclass(frozen=True, eq=False)
class PeriodicSchedule:
    """Each vertex happens at its start, and again after each of its periods.

    Examples
    --------
    >>> from planarsp import Graph, periodic_schedule
    >>> plan = periodic_schedule(Graph([0, 1, 1], [1, 0, 1], [3, 4, 5], times=[0, 1, 1]))
    >>> plan.period, plan.starts.tolist(), plan.slacks.tolist()
    (Fraction(7, 1), [0.0, 3.0], [0.0, 0.0, 2.0])
    """

    period: Fraction | float
    """The greatest ratio of a cycle: exact if all weights and times are whole."""
    periods: Floats = field(repr=False)
    """Per vertex: the greatest ratio of a cycle that reaches it, or `-inf`."""
    starts: Floats = field(repr=False)
    """The max-plus eigenvector. Over the arcs (u, v) between vertices of one period, `starts[v]` is
    the greatest `starts[u] + weight - periods[v] * time`. The first of each period is 0, and a
    vertex that no cycle reaches has `-inf`."""
    graph: Graph = field(repr=False)
    """The graph, with times of 1 if it had none."""

    @cached_property
    def slacks(self) -> Floats:
        """Per arc: how far its weight can rise before `period` does; `inf` if it is on no cycle."""
        gaps, scale = self._gaps
        with Job(gaps.arc_count) as job:
            return np.asarray(cycle_weights(gaps, "auto", job) / scale)

    @cached_property
    def critical_arcs(self) -> list[int]:
        """The arcs whose slack is 0. Other than whole numbers are compared to within 10⁻⁹."""
        return np.flatnonzero(on_cycles(self.graph, self._gaps[0].weights.values == 0)).tolist()

    def cycle(self, arc: int) -> Cycle | None:
        """Give the cycle that sets an arc's slack.

        Parameters
        ----------
        arc : int
            The number of the arc.

        Returns
        -------
        Cycle or None
            None if the arc is on no cycle.

        Examples
        --------
        >>> from planarsp import Graph, periodic_schedule
        >>> periodic_schedule(Graph([0, 1], [1, 0], [3, 4])).cycle(1).arcs
        [0, 1]
        """
        (own,), gaps = index_array([arc], "arc", self.graph.arc_count), self._gaps[0]
        with Job(gaps.arc_count) as job:
            back = _way_back(gaps, own, job)
        return None if back is None else make_cycle(self.graph, back, "auto", "cycle")

    @cached_property
    def _best(self) -> OptimalCycle:
        return cast(OptimalCycle, maximum_ratio_cycle(self.graph, two_way=False))

    @cached_property
    def _gaps(self) -> tuple[Digraph, int]:
        """The graph on which a cycle weighs its slack, times the number that is given too."""
        graph, gaps, scale = self.graph, np.full(self.graph.arc_count, np.inf), 1
        if isinstance(self.period, Fraction):
            gaps, _, scale = _reduced(graph, self._best, Job(0))
        else:  # Each part has a potential of its own, which large arcs elsewhere do not round.
            for part in _best_of_parts(graph, None, None):
                gaps[part.arcs] = _rounded_gaps(part, self.period)
        return weigh(digraph_of(graph).structure, gaps, Job(0)), scale


def periodic_schedule(
    graph: Any,
    *,
    weight: Any = "weight",
    time: Any = "time",
    threads: int | None = None,
    progress: Progress = None,
) -> PeriodicSchedule | None:
    """Find the quickest timetable that repeats.

    An arc (u, v) says that v happens at least its weight after u did so many rounds before. That
    number of rounds, or of tokens or registers, is its time.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights.
    time : str, callable or None, default "time"
        The edge attribute or the column of the times. If there is none, each is 1.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    PeriodicSchedule or None
        None if the graph has no cycle.

    Raises
    ------
    InfeasibleError
        If a cycle holds no tokens. That is a deadlock, and the error's `cycle`.
    InputError
        If a time is negative.

    Notes
    -----
    It takes one `maximum_ratio_cycle` and one search. If the best cycle does not reach all other
    cycles, it takes one more for each strong component. The slacks take one `shortest_cycles`, when
    they are first asked for.

    Examples
    --------
    >>> from planarsp import Graph, periodic_schedule
    >>> plan = periodic_schedule(Graph([0, 1, 1, 2], [1, 0, 2, 2], [3, 5, 1, 6]))
    >>> plan.period, plan.periods.tolist()
    (Fraction(6, 1), [4.0, 4.0, 6.0])
    """
    graph = as_timed(graph, weight, time)
    (own := digraph_of(graph)).weights.require_in_range()
    is_instant = checked_times(graph) == 0
    with Job(graph.arc_count, threads, progress) as job:
        if (is_stuck := on_cycles(graph, is_instant & (graph.weights < np.inf))).any():
            stuck = weigh(own.structure, np.where(is_stuck, 0.0, np.inf), job)
            arcs = _way_back(stuck, int(is_stuck.argmax()), job)
            assert arcs is not None
            raise infeasible_cycle(
                graph, arcs, "there is a deadlock: no token is on the cycle", "cycle"
            )
        best = maximum_ratio_cycle(graph, two_way=False, threads=threads, progress=progress)
        if best is None:
            return None
        if (found := _under_one_period(graph, best, job)) is None:
            found = _timetable(graph, _best_of_parts(graph, threads, progress), job)
    period = best.value if isinstance(best.value, Fraction) else float(found[0].max())
    vars(result := PeriodicSchedule(period, *found, graph))["_best"] = best
    return result


class _Part(NamedTuple):
    """A strong component that has a cycle."""

    graph: Graph
    vertices: Indices
    arcs: Longs
    best: OptimalCycle
    period: Fraction | float  # a float unless all numbers of the whole graph are whole


def on_cycles(graph: Graph, is_used: Mask) -> Mask:
    """The arcs that lie on a cycle of some arcs."""
    arcs, is_on_cycle = np.flatnonzero(is_used), np.zeros(len(is_used), np.bool_)
    if len(arcs):
        tails, heads = graph.tails[arcs], graph.heads[arcs]
        parts = components_of(tails, heads, graph.vertex_count, "strong")
        is_on_cycle[arcs] = parts[tails] == parts[heads]
    return is_on_cycle


def _way_back(graph: Digraph, arc: int, job: Job) -> Indices | None:
    """The lightest cycle through an arc."""
    back = find_path(graph, int(graph.arcs.heads[arc]), int(graph.arcs.tails[arc]), "auto", job)
    is_cycle = back is not None and graph.weights.values[arc] < np.inf
    return np.append(np.asarray(back), np.int32(arc)) if is_cycle else None


def _best_of_parts(graph: Graph, threads: int | None, progress: Progress) -> list[_Part]:
    is_open, found = graph.weights < np.inf, []
    numbers = components_of(
        graph.tails[is_open], graph.heads[is_open], graph.vertex_count, "strong"
    )
    owners, all_times = numbers[graph.tails], checked_times(graph)
    arcs = np.flatnonzero((owners == numbers[graph.heads]) & is_open)
    arcs, places = arcs[np.argsort(owners[arcs], kind="stable")], np.empty_like(numbers)
    vertices = np.argsort(numbers, kind="stable").astype(np.int32)
    firsts = np.cumsum([0, *np.bincount(numbers)])
    places[vertices] = np.arange(len(vertices)) - firsts[numbers[vertices]]
    is_whole = not digraph_of(graph).weights.slack and are_whole(all_times)
    for own in np.split(arcs, np.flatnonzero(np.diff(owners[arcs])) + 1):
        tails, heads = places[graph.tails[own]], places[graph.heads[own]]
        part = Graph(tails, heads, graph.weights[own], times=all_times[own])
        best = maximum_ratio_cycle(part, two_way=False, threads=threads, progress=progress)
        assert best is not None
        period = best.value if is_whole else float(best.value)
        found.append(_Part(part, vertices[slice(*firsts[owners[own[0]] :][:2])], own, best, period))
    return found


def _reduced(graph: Graph, best: OptimalCycle, job: Job) -> tuple[Floats, Floats, int]:
    """The costs period × time − weight under the potential; that potential; and their scale."""
    own, labels = digraph_of(graph), best.scaled_potential
    problem, (p, q) = RatioProblem(own.arcs, own.weights, own.times), best.value.as_integer_ratio()
    potential = np.asarray(best.potential if labels is None else labels, np.float64)
    if labels is None:
        return reduced_costs(problem, (-1.0, -float(best.value)), potential, job), potential, 1
    if problem.scaled_bound(Fraction(p, q)) / len(labels) + np.ptp(potential) < EXACT_LIMIT / 2:
        return reduced_costs(problem, (-float(q), -float(p)), potential, job), potential, q
    is_open, labels = graph.weights < np.inf, labels.astype(object)
    times, weights = (
        np.where(is_open, each, 0).astype(np.int64).astype(object)
        for each in (problem.times, graph.weights)
    )
    gaps = p * times - q * weights + labels[graph.tails] - labels[graph.heads]
    return np.where(is_open, gaps.astype(np.float64), np.inf), potential, q


def _rounded_gaps(part: _Part, period: float) -> Floats:
    """The reduced costs of a part under a period, with those that are 0 up to rounding as 0."""
    gaps, potential, scale = _reduced(part.graph, part.best, Job(0))
    cycle = part.best.cycle.arcs
    allowed = TOLERANCE / 4 * np.abs(part.graph.weights[cycle]).sum()
    gaps[cycle] = 0.0
    gaps[gaps <= scale * allowed + 8 * ROUNDING * np.abs(potential).max()] = 0.0
    is_slowest = (period - part.period) * part.best.time <= allowed
    return gaps / scale + (0.0 if is_slowest else period - part.period) * checked_times(part.graph)


def _distances(graph: Graph, weights: Floats, starts: Starts, job: Job) -> Floats:
    """Few paths compete here, so on whole weights Bellman–Ford beats Dijkstra's algorithm."""
    own = weigh(digraph_of(graph).structure, weights, job)
    if not own.weights.slack:
        own = own.with_weights(own.weights._replace(has_negative=True))
    return solve(own, starts, "auto", job).tree().distances


def _under_one_period(graph: Graph, best: OptimalCycle, job: Job) -> tuple[Floats, Floats] | None:
    """The periods and the starts, if the best cycle reaches all others.

    Arcs between strong components also shape the potential, so if there are any it must be exact.
    """
    costs, potential, scale = _reduced(graph, best, job)
    is_exact = best.scaled_potential is not None and np.abs(potential).max() < EXACT_LIMIT
    if not is_exact and (on_cycles(graph, costs < np.inf) != (costs < np.inf)).any():
        return None
    starts = -(
        _distances(graph, costs, one_start(graph.tails[best.cycle.arcs[0]]), job) + potential
    )
    is_apart = starts == -np.inf
    if is_apart.any() and on_cycles(graph, is_apart[graph.heads] & (costs < np.inf)).any():
        return None
    periods = np.where(is_apart, -np.inf, float(best.value))
    return periods, (starts - starts[~is_apart].min()) / scale


def _timetable(graph: Graph, parts: list[_Part], job: Job) -> tuple[Floats, Floats]:
    """A start is the longest path from a cycle that sets the vertex's period."""
    tails, heads, count = digraph_of(graph).arcs
    values = sorted({part.period for part in parts}, reverse=True)
    ranks_of = {value: rank for rank, value in enumerate(values)}
    roots = np.array([each.vertices[each.graph.tails[each.best.cycle.arcs[0]]] for each in parts])
    own_ranks = np.array([ranks_of[part.period] for part in parts], np.float64)
    is_open = graph.weights < np.inf
    reach = _distances(graph, np.where(is_open, 0.0, np.inf), Starts(roots, own_ranks), job)
    ranks = np.where(reach < np.inf, reach, NONE).astype(np.int64)
    is_whole = all(isinstance(value, Fraction) for value in values)
    pairs = [value.as_integer_ratio() if is_whole else (value, 1) for value in [*values, 0]]
    (numerators, scales), potential = np.array(pairs, np.float64)[ranks].T, np.zeros(count)
    owners = np.arange(count)
    for _, members, _, best, _ in parts:
        owners[members], scale = members[0], scales[members[0]]
        labels, q = best.scaled_potential, best.value.as_integer_ratio()[1]
        is_exact = is_whole and labels is not None
        potential[members] = (
            np.asarray(labels, object) * int(scale) // q if is_exact else best.potential
        )
    costs = numerators[tails] * checked_times(graph) - scales[tails] * graph.weights
    costs += potential[tails] - potential[heads]
    costs = np.where(owners[tails] == owners[heads], np.maximum(costs, 0.0), costs)
    costs[(ranks[tails] != ranks[heads]) | (ranks[tails] == NONE) | ~is_open] = np.inf
    roots = roots[own_ranks == ranks[roots]]
    starts = -(_distances(graph, costs, Starts(roots, 0.0 - potential[roots]), job) + potential)
    firsts = np.full(len(values) + 1, np.inf)
    np.minimum.at(firsts, ranks, np.where(ranks == NONE, 0.0, starts))
    return np.array([*map(float, values), -np.inf])[ranks], (starts - firsts[ranks]) / scales
