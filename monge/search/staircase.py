"""Klawe and Kleitman's row minima of a falling staircase, in O(m α(n) + n) comparisons.

Row i has the columns before `limits[i]`, and the limits do not rise. *Slice* i is the columns that
row i is the last to have. A *stepsize-a approximation* gives each group of a rows the limit of its
last row; one row of each group is searched, and the others are filled in in linear time.

A search of order s covers the staircase by approximations of ever smaller stepsize, on blocks of
the stepsize before, and searches each by order s - 1. Order 0 halves the blocks, so its parts are
rectangles. Order s shrinks a block of a rows to the number of levels that order s - 1 needs for it:
there are log n levels, then log* n, and so on. SMAWK on each slice tells beforehand on which level
each column can win, so a column is handed down once, not once a level.

One problem of each order is open at a time, which takes the place of recursion.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Longs, Records, helper, inline, widen
from monge.search.order import TURNED, Search, prefers
from monge.search.smawk import smawk, stack_size

_MOST_LEVELS = 4  # α(n) is the least order with no more levels than this
_STEP_PER_ORDER = 8  # the first approximation has this stepsize for each order, to pay for them
_EXPONENTS = 33  # of blocks: there are fewer than 2**32 rows


def _tabulate_levels() -> tuple[Longs, Longs]:
    """By order and a block's exponent of two: the exponent of its steps, and its levels."""
    steps, levels = [[max(e - 1, 0) for e in range(_EXPONENTS)]], [list(range(_EXPONENTS))]
    while levels[-1][-1] > _MOST_LEVELS:
        pairs = zip(steps[0], levels[-1], strict=True)
        steps.append([min(half, max(count - 1, 0).bit_length()) for half, count in pairs])
        levels.append([0])
        for exponent in range(1, _EXPONENTS):
            levels[-1].append(1 + levels[-1][steps[-1][exponent]])
    return np.array(steps), np.array(levels)


_STEPS, _LEVELS = _tabulate_levels()
_FRAME_COUNT = len(_LEVELS) + 2

_FRAME = np.dtype(
    (
        np.record,
        [
            ("row_count", np.int64),
            ("column_count", np.int64),
            ("level", np.int64),
            ("exponent", np.int64),  # of the level's blocks
            ("block", np.int64),  # the first row of the part that is handed down
            ("step", np.int64),  # the stepsize of that part
        ],
    )
)


class Workspace(NamedTuple):
    """Frame s + 1 holds the open problem of order s. Each array has a row for each frame."""

    frames: Records
    rows: Longs
    limits: Longs
    columns: Longs
    best: Longs  # per row: its best column so far, or NONE
    cuts: Longs  # per slice and level: the place of its best column in that level's last row
    probes: Longs  # the rows of one call of SMAWK
    answers: Longs  # the answers of that call
    stack: Longs


def new_workspace(row_count: int, column_count: int) -> Workspace:
    most, by_row = row_count + _EXPONENTS, (_FRAME_COUNT, row_count)
    slices = _FRAME_COUNT, row_count // _STEP_PER_ORDER, _bit_length(row_count) + 1
    return Workspace(
        frames=np.zeros(_FRAME_COUNT, _FRAME),
        rows=np.empty(by_row, np.int64),
        limits=np.empty(by_row, np.int64),
        columns=np.empty((_FRAME_COUNT, column_count), np.int64),
        best=np.empty(by_row, np.int64),
        cuts=np.empty(slices, np.int64),
        probes=np.empty(most, np.int64),
        answers=np.empty(most, np.int64),
        stack=np.empty(stack_size(most), np.int64),
    )


@helper
def rising_minima(search: Search, span: tuple[int, int], best: Longs, space: Workspace) -> None:
    """Fill `best` for a span of rows whose ranges move rightward: SMAWK alone can do that."""
    first_row, end_row = span
    first, end = search.starts[first_row], search.stops[end_row - 1]
    rows, columns = space.rows[0, : end_row - first_row], space.columns[0, : end - first]
    for index in range(len(rows)):
        rows[index] = first_row + index
    for place in range(len(columns)):
        columns[place] = first + place
    if first < end:
        smawk(search, rows, columns, best[first_row:end_row], space.stack)
    for row in range(first_row, end_row):
        if search.starts[row] == search.stops[row]:
            best[row] = NONE


@helper
def falling_minima(search: Search, span: tuple[int, int], best: Longs, space: Workspace) -> None:
    """Fill `best` for a span of rows whose ranges move leftward.

    Rows that reach one column are split there into a falling staircase and one that is turned.
    """
    first_row, end_row = span
    while first_row < end_row:
        split, last = search.starts[first_row], first_row
        while last + 1 < end_row and search.stops[last + 1] >= split:
            last += 1
        for row in range(first_row, last + 1):
            best[row] = NONE
        for turn in (TURNED, 0):
            view = Search(search.matrix, search.starts, search.stops, turn)
            top = _load(view, first_row, last + 1, split, space)
            if space.frames[top].column_count > 0:
                _search_staircase(view, top, space)
                for index in range(last + 1 - first_row):
                    row, column = space.rows[top, index] ^ turn, space.best[top, index]
                    if column != NONE:
                        _improve(search, row, column ^ turn, best)
        first_row = last + 1


@inline
def _improve(search: Search, row: int, column: int, best: Longs) -> None:
    if best[row] == NONE or prefers(search, row, best[row], column):
        best[row] = column


@inline
def inverse_ackermann(row_count: int) -> int:
    order, exponent = 0, _bit_length(row_count // _STEP_PER_ORDER)
    while _LEVELS[order, exponent] > _MOST_LEVELS:
        order += 1
    return order


@inline
def _bit_length(count: int) -> int:
    length = 0
    while count >> length:
        length += 1
    return length


@inline
def _load(view: Search, first_row: int, end_row: int, split: int, space: Workspace) -> int:
    """Put the staircase on one side of `split` into the top frame, and return that."""
    top = inverse_ackermann(end_row - first_row) + 2
    first_column = TURNED + 1 - split if view.turn else split
    for index in range(end_row - first_row):
        row = end_row - 1 - index if view.turn else first_row + index
        space.rows[top, index], space.best[top, index] = row ^ view.turn, NONE
        space.limits[top, index] = TURNED + 1 - view.starts[row] if view.turn else view.stops[row]
    frame = space.frames[top]
    frame.row_count, frame.column_count = end_row - first_row, space.limits[top, 0] - first_column
    for place in range(frame.column_count):
        space.columns[top, place] = first_column + place
    return top


@inline
def _search_staircase(search: Search, top: int, space: Workspace) -> None:
    """Search one approximation, and then the thin border beyond it entry by entry."""
    frame, limits = space.frames[top], space.limits[top]
    step, first_column = _STEP_PER_ORDER * (top - 1), space.columns[top, 0]
    frame.block, frame.step, groups = 0, step, frame.row_count // step
    if groups > 0:
        space.frames[top - 1].column_count = limits[step - 1] - first_column
        for place in range(limits[step - 1] - first_column):
            space.columns[top - 1, place] = first_column + place
        _search_part(search, top, groups, space)
    for index in range(frame.row_count):
        group_end = (index // step + 1) * step
        start = limits[group_end - 1] if group_end <= frame.row_count else first_column
        row, winner = space.rows[top, index], space.best[top, index]
        for column in range(start, limits[index]):
            if winner == NONE or prefers(search, row, winner, column):
                winner = column
        space.best[top, index] = winner


@helper
def _search_part(search: Search, top: int, groups: int, space: Workspace) -> None:
    """Search the part that `top` hands down, and its parts in turn."""
    depth = top
    while True:
        if groups > 0:
            depth -= 1
            if _open(depth, groups, space):
                _cut_slices(search, depth, space)
        else:
            depth += 1
            _fill(search, depth, space)
            if depth == top:
                return
        groups = _next_part(depth, space)


@inline
def _open(depth: int, groups: int, space: Workspace) -> bool:
    """Take each group's first row from the frame above; returns whether they need a search."""
    frame, above = space.frames[depth], space.frames[depth + 1]
    for group in range(groups):
        first = above.block + group * above.step
        space.rows[depth, group], space.best[depth, group] = space.rows[depth + 1, first], NONE
        space.limits[depth, group] = space.limits[depth + 1, first + above.step - 1]
    needs_search = groups > 1 and frame.column_count > 0
    frame.row_count, frame.level = groups, 1
    frame.exponent = _bit_length(groups) if needs_search else 0
    frame.block = -(1 << frame.exponent)
    return needs_search


@helper
def _cut_slices(search: Search, depth: int, space: Workspace) -> None:
    """Search each slice in the first row, and in the last row that it has on each level."""
    frame, columns, end = space.frames[depth], space.columns[depth], 0
    count = _LEVELS[depth - 1, frame.exponent] + 1
    for index in range(frame.row_count - 1, -1, -1):
        start, cuts, exponent = end, space.cuts[depth, index], frame.exponent
        while end < frame.column_count and columns[end] < space.limits[depth, index]:
            end += 1
        if start == end:
            cuts[0] = NONE
            continue
        for level in range(count):
            last_row = max(((index + 1) >> exponent << exponent) - 1, 0)
            space.probes[level] = space.rows[depth, last_row]
            exponent = _STEPS[depth - 1, exponent]
        smawk(search, space.probes[:count], columns[start:end], space.answers, space.stack)
        for level in range(count):
            while columns[start] < space.answers[level]:
                start += 1
            cuts[level] = start


@helper
def _next_part(depth: int, space: Workspace) -> int:
    """Hand down the columns of the frame's next part; returns its groups, or 0 at the end."""
    frame = space.frames[depth]
    while frame.exponent > 0:
        frame.block += 1 << frame.exponent
        frame.step = 1 << _STEPS[depth - 1, frame.exponent]
        end = min(frame.block + (1 << frame.exponent) - 1, frame.row_count)
        if end - frame.block >= frame.step:
            size = 0
            for index in range(end - 1, frame.block + frame.step - 2, -1):
                cuts = space.cuts[depth, index]
                if cuts[0] != NONE:
                    for place in range(cuts[frame.level - 1], cuts[frame.level] + 1):
                        space.columns[depth - 1, size] = space.columns[depth, place]
                        size += 1
            space.frames[depth - 1].column_count = size
            return (end - frame.block) // frame.step
        frame.level, frame.exponent = frame.level + 1, _STEPS[depth - 1, frame.exponent]
        frame.block = -(1 << frame.exponent)
    return widen(0)


@helper
def _fill(search: Search, depth: int, space: Workspace) -> None:
    """Finish the part below, whose groups have their first rows searched, from the bottom up.

    A first row's answer rules out the earlier columns for its group, and the later ones for all
    groups above. So each column is given to SMAWK once, the answers aside.
    """
    frame, part, live = space.frames[depth], space.frames[depth - 1], space.columns[depth - 1]
    size = taken = 0
    for group in range(part.row_count - 1, -1, -1):
        while taken < part.column_count and live[taken] < space.limits[depth - 1, group]:
            live[size] = live[taken]
            size, taken = size + 1, taken + 1
        if size == 0:
            continue
        start, first = size - 1, frame.block + group * frame.step
        while start > 0 and live[start] > space.best[depth - 1, group]:
            start -= 1
        rows, best = space.rows[depth, first : first + frame.step], space.best[depth, first:]
        smawk(search, rows, live[start:size], space.answers, space.stack)
        for index in range(frame.step):
            if best[index] == NONE or prefers(
                search, rows[index], best[index], space.answers[index]
            ):
                best[index] = space.answers[index]
        size = start + 1
