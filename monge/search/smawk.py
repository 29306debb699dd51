"""The algorithm of Aggarwal, Klawe, Moran, Shor and Wilber, without recursion."""

from _planarsp.runtime import Longs, helper, inline
from monge.search.order import Search, prefers


@inline
def stack_size(row_count: int) -> int:
    return 2 * row_count + 64


@helper
def smawk(search: Search, rows: Longs, columns: Longs, best: Longs, stack: Longs) -> None:
    """Set `best[i]` to the best of `columns` in `rows[i]`, in O(rows + columns) comparisons.

    Both lists ascend, and `columns` is not empty. Each level halves the rows and keeps one column
    for each; `stack` holds the levels' columns, each list followed by its length.
    """
    step, top = 1, 0
    while step <= len(rows):
        size = _reduce(search, rows, step, columns, stack[top:])
        columns, stack[top + size] = stack[top : top + size], size
        step, top = 2 * step, top + size + 1
    while step > 1:
        step, size = step // 2, stack[top - 1]
        top -= size + 1
        _interpolate(search, rows, step, stack[top : top + size], best)


@inline
def _reduce(search: Search, rows: Longs, step: int, columns: Longs, kept: Longs) -> int:
    """Keep a column for each of every `step` rows; `kept[k]` wins none of the first k of them."""
    size, most = 0, len(rows) // step
    for column in columns:
        while size > 0 and len(columns) > most:
            if not prefers(search, rows[size * step - 1], kept[size - 1], column):
                break
            size -= 1
        if size < most:
            kept[size] = column
            size += 1
    return size


@inline
def _interpolate(search: Search, rows: Longs, step: int, columns: Longs, best: Longs) -> None:
    """Search every other row of a level, between the answers of its two neighbours."""
    place = 0
    for index in range(step - 1, len(rows), 2 * step):
        last = best[index + step] if index + step < len(rows) else columns[len(columns) - 1]
        winner = columns[place]
        while columns[place] < last:
            place += 1
            if prefers(search, rows[index], winner, columns[place]):
                winner = columns[place]
        best[index] = winner
