"""Row minima in polylogarithmically many rounds of independent comparisons.

The ranges are covered by rectangles. In all of them at once, the middle row is searched by a
tournament, which splits the columns between the upper and the lower rows.
"""

from collections.abc import Callable

import numpy as np

from _planarsp.runtime import Longs, Mask

IsLess = Callable[[Longs, Longs, Longs], Mask]
"""Settles a round: for rows and two columns of each, the earlier first, where the later is less."""


def search_in_rounds(starts: Longs, stops: Longs, is_less: IsLess) -> Longs:
    """Returns each row's first least column. No range is empty, and their ends are monotone."""
    found = _halve(cover(starts, stops), is_less)
    by_row = found[1][np.lexsort(found[::-1])]
    return _tournament(np.arange(len(starts)), np.bincount(found[0]), by_row, is_less)


def _halve(rectangles: Longs, is_less: IsLess) -> Longs:
    """Returns two rows: each row of each rectangle, and its first least column in there."""
    found = [np.empty((2, 0), np.int64)]
    first_row, end_row, first_column, end_column = rectangles
    while len(first_row):
        middle, widths = (first_row + end_row) // 2, end_column - first_column
        candidates = np.repeat(first_column, widths) + places(widths)
        best = _tournament(middle, widths, candidates, is_less)
        found.append(np.array([middle, best]))
        above = first_row, middle, first_column, best + 1
        halves = np.hstack([above, (middle + 1, end_row, best, end_column)])
        first_row, end_row, first_column, end_column = halves[:, halves[0] < halves[1]]
    return np.hstack(found)


def cover(starts: Longs, stops: Longs) -> Longs:
    """Give each aligned run of rows the columns that they share and the run above does not.

    A row or a column is in O(log n) rectangles. Returns their four sides, as rows.
    """
    rectangles, size = [], 1 << (len(starts) - 1).bit_length()
    taken = np.zeros((2, 1), np.int64)
    while size:
        firsts = np.arange(0, len(starts), size)
        ends = np.minimum(firsts + size, len(starts))
        shared = np.array([np.maximum.reduceat(starts, firsts), np.minimum.reduceat(stops, firsts)])
        taken = taken.repeat(2, axis=1)[:, : len(firsts)]
        taken = np.where(taken[0] < taken[1], taken, shared[1])
        rectangles += [(firsts, ends, shared[0], taken[0]), (firsts, ends, taken[1], shared[1])]
        taken, size = shared, size // 2
    sides = np.hstack(rectangles)
    return sides[:, sides[2] < sides[3]]


def places(counts: Longs) -> Longs:
    """Return the numbers from 0 to count - 1, for one count after another."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _tournament(rows: Longs, counts: Longs, columns: Longs, is_less: IsLess) -> Longs:
    """Returns the best of each row's run of ascending `columns`."""
    while len(columns) > len(rows):
        is_second = places(counts) % 2 == 1
        seconds = np.flatnonzero(is_second)
        wins = is_less(np.repeat(rows, counts // 2), columns[seconds - 1], columns[seconds])
        columns[seconds[wins] - 1] = columns[seconds[wins]]
        columns, counts = columns[~is_second], (counts + 1) // 2
    return columns
