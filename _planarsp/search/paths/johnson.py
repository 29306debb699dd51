"""Johnson's algorithm: Dijkstra's from many sources, under one potential.

The searches run in kernels, one after another on one workspace, so each takes time by what it sees.
A search that a rounded potential misleads gives NaN.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    NONE,
    Floats,
    Indices,
    Job,
    inline,
    kernel,
    unsigned,
    widen,
)
from _planarsp.search.paths.dijkstra import (
    MOST_PASSES,
    NO_TARGETS,
    SEEN,
    WORK,
    WORK_PER_CALL,
    Goal,
    Labels,
    begin,
    idle_labels,
    key_of,
    settle,
)
from _planarsp.search.paths.explored import Potential
from _planarsp.search.paths.forward_star import Adjacency
from _planarsp.search.paths.matrix_blocks import Totals, no_totals

_PARTS_PER_THREAD = 8
_LONGEST_WAIT = 4  # calls' worth of work, for which a lone search may hold up Ctrl-C
_TRIAL = 20_000  # scans on the calling thread, since waking another takes as long
_LEAST_SHARED = 8 * _TRIAL  # scans that the trial forecasts; starting threads takes as long


class Rows(NamedTuple):
    """A search from each source, and what it fills. An empty array is left out."""

    sources: Indices
    targets: Indices = NO_TARGETS  # none stands for all vertices
    distances: Floats = np.empty((0, 0))
    parent_arcs: Indices = np.empty((0, 0), np.int32)  # for all vertices; set only within `limit`
    totals: Totals = no_totals(0)
    limit: float = math.inf  # needs the zero potential


class Detours(NamedTuple):
    """A search from each source to its target, with one arc closed or NONE."""

    sources: Indices
    targets: Indices
    closed_arcs: Indices
    limits: Floats  # past which a distance need only be too large
    is_indirect: bool  # whether the arcs from the source straight to the target are closed too
    keeps_slack: bool  # in the distances


class Johnson:
    """Batches of searches. Each returns its work, or inf if that would be more than `budget`."""

    def __init__(self, star: Adjacency, potential: Potential) -> None:
        self._star, self._potential, self._idle = star, potential, idle_labels(star)
        self.one_pass = int(star.first_out[-1]) + len(star.first_out) - 1

    def rows(self, rows: Rows, job: Job, budget: float = math.inf) -> float:
        return self._run(_search_rows, (rows,), len(rows.sources), budget, job)

    def detours(self, detours: Detours, distances: Floats, job: Job, budget: float) -> float:
        return self._run(_search_detours, (detours, distances), len(distances), budget, job)

    def _run(
        self,
        search: Callable[..., tuple[int, int]],
        given: tuple[Any, ...],
        count: int,
        budget: float,
        job: Job,
    ) -> float:
        """Threads give up only once the whole work is sure to be too much, whatever their order."""

        def advance(start: int, stop: int, allowance: float) -> tuple[int, int]:
            with self._idle.borrowed() as labels:
                limit = int(min(allowance, EXACT_LIMIT)) + 1
                return search(self._star, labels, self._potential, *given, start, stop, limit)

        def run(span: range) -> None:
            start = span.start
            while start < span.stop and (left := budget - spent[0]) >= 0 and not job.is_over:
                start, work = advance(start, span.stop, left)
                with lock:
                    spent[0] += work

        trial = budget if count == 1 else min(budget, _TRIAL)
        if count == 1 and self.one_pass >= _LONGEST_WAIT * WORK_PER_CALL:
            done, work = job.call(advance, 0, count, trial)
        else:
            done, work = advance(0, count, trial)
        spent, lock, rest = [work], threading.Lock(), range(done - (work > trial), count)
        if done > 1 and work * count <= _LEAST_SHARED * done:
            run(rest)
            rest = range(0)
        parts = min(len(rest), _PARTS_PER_THREAD * job.threads)
        spans = [
            rest[len(rest) * at // parts : len(rest) * (at + 1) // parts] for at in range(parts)
        ]
        job.stream(run, spans, lambda span, _: job.report("searching", span.start / count))
        return spent[0] if spent[0] <= budget else math.inf


@inline
def _most_work(star: Adjacency, allowance: int) -> int:
    count = len(star.first_out)
    return min(allowance, MOST_PASSES * (star.first_out[count - 1] + count))


@inline
def _distance(labels: Labels, potential: Potential, vertex: int) -> float:
    distance = labels.distances[unsigned(vertex)]
    return float(labels.sums[vertex] if potential.slack and distance < np.inf else distance)


@kernel
def _search_rows(
    star: Adjacency,
    labels: Labels,
    potential: Potential,
    rows: Rows,
    start: int,
    stop: int,
    allowance: int,
) -> tuple[int, int]:
    """Fill rows for a while, each within `allowance`; returns the next row, and the work."""
    level, work = np.nextafter(rows.limit, np.inf), 0
    goal = Goal(level, rows.targets, widen(NONE), widen(NONE), -np.inf, np.inf)
    while start < stop and work < min(allowance, WORK_PER_CALL):
        begin(labels, potential, rows.sources[start : start + 1], labels.sums[:0])
        has_ended = settle(star, labels, potential, goal, _most_work(star, allowance))
        if len(rows.distances):
            _fill_row(labels, potential, rows, start)
            if not has_ended:
                rows.distances[start, 0] = np.nan
        if len(rows.totals.sums):
            _add_up(labels, potential, rows.totals, start)
            if not has_ended:
                rows.totals.sums[start] = np.nan
        start, work = start + 1, work + labels.counts[WORK]
    return start, work


@inline
def _fill_row(labels: Labels, potential: Potential, rows: Rows, row: int) -> None:
    out = rows.distances[row]
    for column, target in enumerate(rows.targets):
        out[column] = _distance(labels, potential, target)
    if len(rows.targets) == 0:
        for column in range(len(out)):
            out[column] = np.inf
        for vertex in labels.seen[: labels.counts[SEEN]]:
            if labels.distances[unsigned(vertex)] <= rows.limit:
                out[unsigned(vertex)] = _distance(labels, potential, vertex)
                if len(rows.parent_arcs):
                    rows.parent_arcs[row, vertex] = labels.parent_arcs[vertex]


@inline
def _add_up(labels: Labels, potential: Potential, totals: Totals, row: int) -> None:
    count = totals.counts[row] = labels.counts[SEEN]
    greatest, total = 0.0 if count == len(labels.distances) else np.inf, 0.0
    for vertex in labels.seen[:count]:
        distance = _distance(labels, potential, vertex)
        greatest, total = max(greatest, distance), total + distance
    totals.greatest[row], totals.sums[row] = greatest, total


@kernel
def _search_detours(
    star: Adjacency,
    labels: Labels,
    potential: Potential,
    detours: Detours,
    distances: Floats,
    start: int,
    stop: int,
    allowance: int,
) -> tuple[int, int]:
    """Find distances for a while, each within `allowance`; returns the next task, and the work."""
    work = 0
    while start < stop and work < min(allowance, WORK_PER_CALL):
        source, target = detours.sources[start : start + 1], detours.targets[start : start + 1]
        level = key_of(potential, target[0], detours.limits[start]) + potential.margin
        closed_tail = source[0] if detours.is_indirect else NONE
        closed_arc = widen(detours.closed_arcs[start])
        goal = Goal(level, target, closed_arc, widen(closed_tail), -np.inf, np.inf)
        begin(labels, potential, source, labels.sums[:0])
        has_ended = settle(star, labels, potential, goal, _most_work(star, allowance))
        found = labels.distances[target[0]]
        found = found if detours.keeps_slack else _distance(labels, potential, target[0])
        distances[start] = found if has_ended else np.nan
        start, work = start + 1, work + labels.counts[WORK]
    return start, work
