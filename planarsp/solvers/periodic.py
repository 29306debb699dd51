"""The timetable of a system that repeats: its period, its start times and its slacks."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, Progress, index_array
from _planarsp.search.paths import on_cycles
from planarsp.engine import Digraph, cycle_weights, find_path, weigh
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.graph.inputs import as_timed
from planarsp.solvers.optimal_cycles import checked_times
from planarsp.solvers.results import Cycle, infeasible_cycle, make_cycle
from planarsp.solvers.timetables import gaps_of, timetable_of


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
    the greatest `starts[u] + weight - periods[v] * time`. No arc from a shorter period arrives
    later than that, and the first start of each period is 0 unless such an arc delays it. A vertex
    that no cycle reaches may start at any early time, and has `-inf`. Where cycles tie there are
    several such vectors, and this is one of them."""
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
        gaps = self._gaps[0]
        return np.flatnonzero(on_cycles(gaps.arcs, gaps.weights.values == 0, Job(0))).tolist()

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
    def _gaps(self) -> tuple[Digraph, int]:
        """The graph on which a cycle weighs its slack, times the number that is given too."""
        with Job((graph := _negated(self.graph)).arc_count) as job:
            gaps, scale = vars(self).pop("_known_gaps", None) or gaps_of(graph, self.period, job)
            return weigh(graph.structure, gaps, job), scale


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
        The edge attribute or the column of the times. Each is 1 with None, or if there are no
        other numbers than weights and capacities.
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
    It takes the best ratio of each strong component, and one search. The slacks take one
    `shortest_cycles`, when they are first asked for.

    Examples
    --------
    >>> from planarsp import Graph, periodic_schedule
    >>> plan = periodic_schedule(Graph([0, 1, 1, 2], [1, 0, 2, 2], [3, 5, 1, 6]))
    >>> plan.period, plan.periods.tolist()
    (Fraction(6, 1), [4.0, 4.0, 6.0])
    """
    graph = as_timed(graph, weight, time)
    own = _negated(graph)
    with Job(graph.arc_count, threads, progress) as job:
        is_stuck = on_cycles(own.arcs, (own.times == 0) & (graph.weights < np.inf), job)
        if is_stuck.any():
            stuck = weigh(own.structure, np.where(is_stuck, 0.0, np.inf), job)
            arcs = _way_back(stuck, int(is_stuck.argmax()), job)
            assert arcs is not None
            raise infeasible_cycle(
                graph, arcs, "there is a deadlock: no token is on the cycle", "cycle"
            )
        if (found := timetable_of(own, job)) is None:
            return None
    result = PeriodicSchedule(found.period, found.periods, found.starts, graph)
    vars(result)["_known_gaps"] = found.gaps
    return result


def _negated(graph: Graph) -> Digraph:
    (own := digraph_of(graph)).weights.require_in_range()
    return Digraph(own.structure, own.weights.negated(), checked_times(graph))


def _way_back(graph: Digraph, arc: int, job: Job) -> Indices | None:
    """The lightest cycle through an arc."""
    back = find_path(graph, int(graph.arcs.heads[arc]), int(graph.arcs.tails[arc]), "auto", job)
    is_cycle = back is not None and graph.weights.values[arc] < np.inf
    return np.append(np.asarray(back), np.int32(arc)) if is_cycle else None
