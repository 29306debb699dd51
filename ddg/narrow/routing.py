"""Interval tables of the next arc.

Targets are numbered round each hammock's outer face. The paths of one tree cannot cross, so those
that start with the same arc reach a constant number of intervals in each hammock. A vertex's tree
has the fewest arcs among its shortest paths, so each next arc comes closer, even on a zero cycle.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.arrays import NONE, Indices, Longs, Mask
from _planarsp.jit import kernel
from _planarsp.job import Job
from _planarsp.memory import require_memory
from ddg.plain.star import Star

_SOURCES_PER_TASK = 64


class Intervals(NamedTuple):
    """A vertex's last interval goes on round the end, up to its first."""

    places: Indices  # per vertex: its number as a target
    first: Longs  # per vertex, and one more: its first interval
    starts: Indices  # per interval: the place where it starts
    arcs: Indices  # per interval

    def arc(self, vertex: int, target: int) -> int:
        """The next arc towards another vertex that is within reach."""
        own = slice(*self.first[vertex : vertex + 2])
        return int(
            self.arcs[own][np.searchsorted(self.starts[own], self.places[target], "right") - 1]
        )


def build_intervals(
    star: Star, order: Indices, tight_arcs: Callable[[int], Mask], job: Job
) -> Intervals:
    """`order` lists each vertex once, and `tight_arcs` marks the shortest paths from one."""
    count, parts, size = len(order), {}, 0

    def find(first: int) -> list[Indices]:
        rows, queue = [], np.empty(count, np.int32)
        for source in range(first, min(first + _SOURCES_PER_TASK, count)):
            next_arcs = np.full(count, NONE, np.int32)
            _spread_first_arcs(star, tight_arcs(source), source, queue, next_arcs)
            places = np.flatnonzero(next_arcs[order] != NONE)
            arcs = next_arcs[order[places]]
            is_start = arcs != np.roll(arcs, 1)
            is_start[:1] |= not is_start.any()
            rows.append(np.array([places[is_start], arcs[is_start]], np.int32))
        return rows

    def keep(first: int, rows: list[Indices]) -> None:
        nonlocal size
        parts[first], size = rows, size + sum(row.nbytes for row in rows)
        require_memory(size, "the routing tables")
        job.report("routing", len(parts) * _SOURCES_PER_TASK / (count + _SOURCES_PER_TASK))

    job.stream(find, range(0, count, _SOURCES_PER_TASK), keep)
    rows = [np.empty((2, 0), np.int32), *(row for first in sorted(parts) for row in parts[first])]
    first = np.cumsum([row.shape[1] for row in rows])
    return Intervals(np.argsort(order).astype(np.int32), first, *np.concatenate(rows, axis=1))


@kernel
def _spread_first_arcs(
    star: Star, is_tight: Mask, source: int, queue: Indices, next_arcs: Indices
) -> None:
    queue[0], done, size = source, 0, 1
    while done < size:
        vertex, done = queue[done], done + 1
        for slot in range(star.first_out[vertex], star.first_out[vertex + 1]):
            record = star.out_arcs[slot]
            if is_tight[record.arc] and record.head != source and next_arcs[record.head] == NONE:
                next_arcs[record.head] = record.arc if vertex == source else next_arcs[vertex]
                queue[size], size = record.head, size + 1
