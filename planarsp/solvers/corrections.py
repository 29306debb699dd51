"""The cheapest arcs to drop, so that no cycle is negative."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, Mask, Progress, require_count
from planarsp.engine import find_potential, solve
from planarsp.graph.describing import describe_arc
from planarsp.graph.inputs import as_graph, with_numbers
from planarsp.solvers.hitting_sets import ROUNDS, Conflict, cheapest_drop
from planarsp.solvers.questions import asking
from planarsp.solvers.results import Brief, Cycle, infeasible_cycle, make_cycle


@dataclass(frozen=True, eq=False, repr=False)
class Correction(Brief):
    """Arcs without which no cycle is negative. They are the cheapest if `lower_bound` is `cost`.

    Examples
    --------
    >>> from planarsp import Graph, break_negative_cycles
    >>> break_negative_cycles(Graph([0, 1], [1, 0], [1, -2]), cost=[5, 3])
    Correction(arcs=[1], cost=3.0, lower_bound=3.0)
    """

    arcs: list[int]
    """The numbers of the arcs to drop."""
    cost: float
    """The sum of their costs."""
    lower_bound: float
    """No set that is enough costs less."""
    potential: Floats = field(repr=False)
    """It is feasible without those arcs, which proves that they are enough."""
    cycles: list[Cycle] = field(repr=False)
    """Negative cycles that no set of less than `lower_bound` meets all of."""
    costs: Floats = field(repr=False)
    """The cost of each arc of the graph."""


def break_negative_cycles(
    graph: Any,
    *,
    weight: Any = "weight",
    cost: Any = None,
    rounds: int = ROUNDS,
    threads: int | None = None,
    progress: Progress = None,
) -> Correction:
    """Find the arcs of least total cost without which no cycle is negative.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights.
    cost : str, callable or array_like, optional
        The edge attribute or the column of the costs of dropping, or a number for each arc or for
        each row of the input. `inf` keeps an arc. By default each costs 1.
    rounds : int, default 500
        The most times to choose anew among the cycles found so far.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Correction
        None of its arcs can be put back. If the rounds run out, they are still enough.

    Raises
    ------
    InfeasibleError
        If the arcs that are kept hold a negative cycle, which is the error's `cycle`.
    InputError
        If a cost is negative.

    Notes
    -----
    The problem is NP-hard. Each round takes an integer program, and a search for each cycle that it
    finds. A few wrong arcs among many right ones are soon found.

    Examples
    --------
    >>> from planarsp import Graph, break_negative_cycles
    >>> graph = Graph([0, 1, 1, 2], [1, 0, 2, 0], [-5, 2, 1, 1])
    >>> break_negative_cycles(graph).arcs
    [0]
    """
    graph, costs = with_numbers(graph, weight, cost, "cost")
    graph, rounds = as_graph(graph), require_count(rounds, "rounds")
    if not (costs >= 0).all():
        arc = int(np.argmin(costs >= 0))
        raise InputError(
            f"{describe_arc(graph, arc)} has the cost {costs[arc]:g}; none is negative"
        )
    with asking(graph, threads, progress) as (digraph, job):

        def find(is_dropped: Mask, prices: Floats) -> tuple[list[Conflict], Mask]:
            found, is_dropped = [], is_dropped.copy()
            while (arcs := solve(digraph.without(is_dropped), None, "auto", job).cycle) is not None:
                if costs[arc := arcs[prices[arcs].argmin()]] == np.inf:
                    raise infeasible_cycle(
                        graph, arcs, "the arcs that are kept hold a negative cycle"
                    )
                is_dropped[arc] = True
                found.append(arcs.tolist())
            return found, is_dropped

        is_dropped, conflicts, bound = cheapest_drop(costs, find, rounds, job)
        potential = find_potential(digraph.without(is_dropped), "auto", job)
    cycles = [make_cycle(graph, np.array(arcs, np.int32), "auto") for arcs in conflicts]
    arcs = np.flatnonzero(is_dropped).tolist()
    return Correction(arcs, math.fsum(costs[is_dropped]), bound, potential, cycles, costs)
