"""Rules as edges between numbered events, and their distances from a fresh solve."""

import math
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    InputError,
    Mask,
    NegativeCycleError,
    to_floats,
)
from _planarsp.search.paths import ABSENT, DynamicDistances, Edges, multiples
from _planarsp.search.weights import path_bound
from planarsp.graph import Graph
from planarsp.solvers.paths import feasible_potential
from planarsp.temporal.batch import Batch
from planarsp.temporal.clock import DATES, TICKS, Clock, is_same_date
from planarsp.temporal.constraints import Constraint

MANY = 200
"""For so many rules, whole columns and a potential from the engine save time."""


class Events(dict[Any, int]):
    """The vertex of each event. One that is looked up for the first time gets the next."""

    def __missing__(self, event: Any) -> int:
        if isinstance(event, DATES) and is_same_date(event, next(iter(self))):
            return 0  # It is the origin, in another type.
        self[event] = vertex = len(self)
        return vertex


def edges_of(
    rules: Iterable[Constraint], numbers: Iterable[int], events: Events, clock: Clock
) -> tuple[Clock, Edges]:
    """The clock that knows of the rules, and their edges."""
    rows, weights = [], list[int]()
    checked = len(events) if clock.kind == "date" else 1
    for number, rule in zip(numbers, rules, strict=True):
        if rule.at_least is None and rule.at_most is None:
            raise InputError(f"a rule needs at_least or at_most, and {rule!r:.200} has neither")
        one, other = events[rule.earlier], events[rule.later]
        rows.append((number, one, other))
        for sign, bound in ((-1, rule.at_least), (1, rule.at_most)):
            ticks, slack = sign * ABSENT, 0
            if bound is not None:
                clock, ticks, slack = clock.read(bound, (not one) - (not other))
            weights += sign * ticks + slack, sign * ticks
    for event in islice(reversed(events), len(events) - checked) if clock.kind == "date" else ():
        if isinstance(event, DATES):
            raise InputError(
                f"the event {event!r} is a date, but only a bound ties an event to a time; name "
                "the event, and give the date as at_least or at_most of a rule from the origin"
            )
    return clock, Edges.of(rows, weights)


def solve_afresh(
    rules: list[Constraint], batch: Batch | None, events: Events, clock: Clock
) -> tuple[Clock, Edges, DynamicDistances]:
    """The edges from number 0, and distances with a potential for them, which are yet to link."""
    if batch is None:
        clock, edges = edges_of(rules, range(len(rules)), events, clock)
        ticks = to_floats(edges.weights[1::2].copy())
    else:
        rows = np.column_stack([np.arange(len(rules), dtype=np.int32), batch.ends.reshape(-1, 2)])
        edges = Edges(rows, multiples(batch.weights.repeat(2), TICKS))
        ticks = batch.weights * float(TICKS)
    potential, unit = np.zeros(len(events)), 1
    if len(rules) >= MANY:
        with suppress(NegativeCycleError):
            potential, unit = _potential(edges, ticks, len(events))
    (distances := DynamicDistances(multiples(potential, unit))).reserve(0, len(rules))
    return clock, edges, distances


def _potential(edges: Edges, ticks: Floats, count: int) -> tuple[Floats, int]:
    """It is exact if a power of ten, its unit, makes the weights that matter small integers."""
    ends = edges.rows[:, 1:]
    arcs = Arcs(ends[:, ::-1].ravel(), ends.ravel(), count)
    is_arc = ticks < path_bound(np.minimum(ticks, 0), arcs)  # No potential breaks a heavier arc.
    reach = 16 * path_bound(np.where(is_arc, ticks, 0), arcs) / EXACT_LIMIT
    unit = 10 ** math.ceil(math.log10(max(reach, 1)))
    weights = np.rint(ticks[is_arc] / float(unit))
    return feasible_potential(graph_of(edges, is_arc, weights, vertex_count=count)), unit


def graph_of(edges: Edges, is_arc: Mask, weights: Any, **options: Any) -> Graph:
    ends = edges.rows[:, 1:].ravel()
    return Graph(ends[(arcs := np.flatnonzero(is_arc)) ^ 1], ends[arcs], weights, **options)
