"""Bellman–Ford on a union, with each step by Monge searching: O(b α(b)) for b boundary vertices."""

from typing import Any, NamedTuple

from _planarsp.runtime import (
    NONE,
    Indices,
    Longs,
    Numbers,
    Records,
    inline,
    kernel,
    unsigned,
    widen,
)
from _planarsp.search.paths import order_forest
from ddg.fr.union import FOR_STEPS, IS_FALLING, IS_PLAIN, Union
from monge.search import Search, falling_minima, rising_minima

SETTLED, HAS_CYCLE, UNFINISHED = range(3)


class _Arrivals(NamedTuple):
    """The transposed blocks, with each tail's label added. That keeps them Monge."""

    labels: Numbers
    tails: Records
    rows: Records
    values: Numbers
    reads: Longs

    def entry(self, column: int, row: int) -> Any:
        self.reads[0] += 1
        label = self.labels[unsigned(self.tails[unsigned(row)].vertex)]
        return label + self.values[unsigned(self.rows[unsigned(row)].cell + column)]


@kernel
def monge_step(union: Union, labels: Numbers) -> bool:
    """Lower the union's distances along one entry from `labels`; returns whether any fell.

    If `labels` are those distances themselves, later blocks already use what earlier ones gained.
    """
    envelope, union.counts[0].depth = union.envelope, union.counts[0].depth + 1
    arrivals = _Arrivals(labels, union.tails, envelope.rows, envelope.values, envelope.reads)
    best, has_fallen = union.column_ranges[2], False
    for index in range(union.counts[0].blocks):
        block = union.blocks[index]
        if not block.kind & FOR_STEPS:
            continue
        _find_best_rows(union, arrivals, block)
        for column in range(block.first_column, block.end_column):
            if best[column] != NONE:
                head = union.heads[column]
                arrival = arrivals.entry(widen(column), best[column]) + union.potential[head]
                if arrival < union.labels.distances[head]:
                    union.labels.distances[head], union.labels.parents[head] = arrival, best[column]
                    has_fallen = True
    return has_fallen


@inline
def _find_best_rows(union: Union, arrivals: _Arrivals, block: Any) -> None:
    span, best = (widen(block.first_column), widen(block.end_column)), union.column_ranges[2]
    if block.kind & IS_PLAIN:
        for column in range(*span):
            best[column] = block.first_row
            for row in range(block.first_row + 1, widen(block.end_row)):
                if arrivals.entry(column, row) < arrivals.entry(column, best[column]):
                    best[column] = row
        return
    _transpose_ranges(union, block)
    search = Search(arrivals, union.column_ranges[0], union.column_ranges[1], widen(0))
    if block.kind & IS_FALLING:
        falling_minima(search, span, best, union.workspace)
    else:
        rising_minima(search, span, best, union.workspace)


def list_column_ranges(union: Union) -> Longs:
    """Two rows, per column: the range of its rows, which is empty unless steps use its block."""
    ranges = union.column_ranges[:2, : union.counts["columns"][0]]
    ranges[:] = 0
    _transpose_blocks(union)
    return ranges


@kernel
def _transpose_blocks(union: Union) -> None:
    for block in union.blocks[: union.counts[0].blocks]:
        if block.kind & FOR_STEPS:
            _transpose_ranges(union, block)


@inline
def _transpose_ranges(union: Union, block: Any) -> None:
    """Find each column's rows, in the direction in which both ends of their range only rise."""
    rows, is_falling = union.envelope.rows, block.kind & IS_FALLING != 0
    first = end = widen(block.first_row)
    for count in range(block.end_column - block.first_column):
        column = block.end_column - 1 - count if is_falling else block.first_column + count
        while end < block.end_row and (
            rows[end].stop > column if is_falling else rows[end].start <= column
        ):
            end += 1
        while first < end and not rows[first].start <= column < rows[first].stop:
            first += 1
        union.column_ranges[0, column], union.column_ranges[1, column] = first, end


@kernel
def start_from_zero(union: Union) -> None:
    for vertex in range(union.counts[0].vertices):
        union.labels.distances[vertex], union.labels.parents[vertex] = union.constants[0], NONE


@kernel
def settle(union: Union, most_steps: int, workspace: Indices) -> int:
    """Step until the distances are a feasible potential, or the parents form a negative cycle.

    That takes at most a step for each vertex. `workspace` has two rows, with a place for each.
    """
    count, labels = union.counts[0].vertices, union.labels
    for _ in range(most_steps):
        if not monge_step(union, labels.distances):
            return SETTLED
        for vertex in range(count):
            row, labels.states[vertex] = labels.parents[vertex], 0
            workspace[0, vertex] = NONE if row == NONE else union.tails[row].vertex
        if not order_forest(workspace[0, :count], labels.states, workspace[1, :count]):
            return HAS_CYCLE
    return UNFINISHED
