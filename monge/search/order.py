"""The one question that SMAWK and the staircase search ask: which of two entries is less."""

from typing import Any, NamedTuple

from _planarsp.runtime import Longs, inline, tuple_method

TURNED = 2**31 - 1
"""An exclusive or with this mask reverses rows or columns, and keeps them non-negative."""


@tuple_method
def entry(self: Any, row: Any, column: Any) -> Any:
    """Compiled searches call the `entry` that a matrix's own class defines."""
    return getattr(self.instance_class, "entry", None)


class Search(NamedTuple):
    """A Monge matrix whose row i has the columns `starts[i]` to `stops[i] - 1`."""

    matrix: Any  # a named tuple with the method `entry(row, column)`
    starts: Longs
    stops: Longs
    turn: int  # 0, or TURNED to see the matrix turned half way round, which is Monge too


@inline
def prefers(search: Search, row: int, left: int, right: int) -> bool:
    """Whether `row` takes the column `right` over the earlier column `left`.

    Ties go to the column that comes first in the matrix as it was given. Outside a row's range,
    the nearer column wins; if the ranges move rightward, the matrix stays totally monotone.
    """
    if search.turn:
        row, left, right = row ^ TURNED, right ^ TURNED, left ^ TURNED
    is_less = left < search.starts[row]
    if not is_less and right < search.stops[row]:
        is_less = search.matrix.entry(row, right) < search.matrix.entry(row, left)
    return is_less != (search.turn != 0)
