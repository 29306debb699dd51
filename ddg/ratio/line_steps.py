"""The steps of the generic run, as kernels that compare lines.

Each reads its input and writes elsewhere, so that it can run again. A least line is found by a
tournament, so a step has polylogarithmically many rounds of independent comparisons.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Longs, Mask, Numbers, empty_numbers, inline, kernel, unsigned
from ddg.ratio.interval import Judge, is_less, put, put_sum

UNREACHED = 1 << 40
"""The missing arcs of a vertex without a path."""


class Entries(NamedTuple):
    """A union's blocks for Bellman–Ford, transposed and covered by rectangles that are Monge."""

    rectangles: Longs  # rows: a range of `columns`, and a range of the union's rows
    columns: Longs  # those of the union that have entries
    heads: Longs  # per entry of `columns`
    tails: Longs  # per row of the union
    cells: Longs  # per row of the union: where its entry for column 0 would be
    lines: Numbers


class Arena(NamedTuple):
    """One thread's workspace for tournaments."""

    lines: Numbers
    players: Longs
    stack: Longs  # rows like those of `Entries.rectangles`
    unreached: Numbers  # one line


def new_arena(size: int, unreached: Numbers) -> Arena:
    lines = empty_numbers(3 * size + 3, 8 * unreached.itemsize)
    return Arena(lines, np.empty(size + 1, np.int64), np.empty((66, 4), np.int64), unreached)


@inline
def _winner(judge: Judge, arena: Arena, count: int) -> int:
    """The first least of the arena's first lines."""
    players = arena.players
    for place in range(count):
        players[unsigned(place)] = place
    while count > 1:
        for pair in range(count >> 1):
            one, other = players[unsigned(2 * pair)], players[unsigned(2 * pair + 1)]
            wins = is_less(judge, arena.lines, other, arena.lines, one)
            players[unsigned(pair)] = other if wins else one
        if count & 1:
            players[count >> 1] = players[count - 1]
        count = (count + 1) >> 1
    return int(players[0])


@kernel
def step_lines(
    judge: Judge,
    arena: Arena,
    entries: Entries,
    runs: Longs,
    before: tuple[Numbers, Mask],
    after: tuple[Numbers, Longs],
) -> None:
    """Take a Bellman–Ford step in each run, from its labels and which of them are new.

    A row of `runs` has its range of rectangles, its range of labels, and what turns a vertex into
    its label. `after` takes the labels, and for each the one that it fell from, or NONE.
    """
    (labels, is_new), (out, parents), stack = before, after, arena.stack
    for run in range(len(runs)):
        offset, is_live = runs[run, 4], False
        for label in range(runs[run, 2], runs[run, 3]):
            put(out, label, labels, label)
            parents[label], is_live = NONE, is_live | is_new[label]
        for rectangle in range(runs[run, 0], runs[run, 1] if is_live else 0):
            size = 1
            for side in range(4):
                stack[0, side] = entries.rectangles[rectangle, side]
            while size:
                size -= 1
                first = stack[size, 0]
                end = stack[size, 1]
                low = stack[size, 2]
                high = stack[size, 3]
                middle = (first + end) >> 1
                for row in range(low, high):
                    tail = offset + entries.tails[row]
                    cell = entries.cells[row] + entries.columns[middle]
                    put_sum(arena.lines, row - low, labels, tail, entries.lines, cell)
                best = _winner(judge, arena, high - low)
                tail, head = offset + entries.tails[low + best], offset + entries.heads[middle]
                if is_new[tail] and is_less(judge, arena.lines, best, out, head):
                    put(out, head, arena.lines, best)
                    parents[head] = tail
                for half in (
                    (first, middle, low, low + best + 1),
                    (middle + 1, end, low + best, high),
                ):
                    for side in range(4):
                        stack[size, side] = half[side]
                    size += half[0] < half[1]


@kernel
def square_lines(
    judge: Judge, arena: Arena, rows: Longs, matrices: Numbers, out: Numbers, has_fallen: Mask
) -> None:
    """Square some matrices. Each of `rows` has its first cell, its matrix's, and the size."""
    for place in range(len(rows)):
        start, corner, size = rows[place, 0], rows[place, 1], rows[place, 2]
        for column in range(size):
            count, cell = 1, start + column
            put(arena.lines, 0, matrices, cell)
            for middle in range(size):
                put_sum(
                    arena.lines,
                    count,
                    matrices,
                    start + middle,
                    matrices,
                    corner + middle * size + column,
                )
                count += arena.lines[3 * count] < arena.unreached[0]
            best = _winner(judge, arena, count)
            put(out, cell, arena.lines, best)
            has_fallen[cell] = best > 0


@kernel
def close_lines(
    judge: Judge,
    arena: Arena,
    fronts: Longs,
    is_joint: Mask,
    arcs: tuple[Longs, Numbers],
    out: Numbers,
    has_cycle: Mask,
) -> None:
    """Run Floyd and Warshall's algorithm on small fronts, from the cells and the lines of `arcs`.

    A row of `fronts` has its first cell in `out`, its size, its range of those arcs, and its first
    slot in `is_joint`. Only joints serve as middle vertices, as in `ddg.fr.base_case`.
    """
    (cells, lines), unreached, zero = arcs, arena.unreached[0], judge.ends[4]
    for place in range(len(fronts)):
        corner, size = fronts[place, 0], fronts[place, 1]
        for cell in range(size * size):
            put(out, corner + cell, arena.unreached, 0)
        for row in range(size):
            out[3 * (corner + row * size + row)] = zero
        for arc in range(fronts[place, 2], fronts[place, 3]):
            if is_less(judge, lines, arc, out, cells[arc]):
                put(out, cells[arc], lines, arc)
        has_cycle[place] = False
        for middle in range(size):
            for row in range(size * is_joint[fronts[place, 4] + middle]):
                one, diagonal = corner + row * size + middle, corner + row * size + row
                for column in range(size * (out[3 * one] < unreached and not has_cycle[place])):
                    other, cell = corner + middle * size + column, corner + row * size + column
                    put_sum(arena.lines, 0, out, one, out, other)
                    if out[3 * other] < unreached and is_less(judge, arena.lines, 0, out, cell):
                        put(out, cell, arena.lines, 0)
                        has_cycle[place] |= cell == diagonal
