"""A rule on two events, from a row of the user's, and in a planner's words."""

import math
import re
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from functools import reduce
from itertools import repeat, zip_longest
from operator import countOf, iadd
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import InputError
from planarsp.graph.describing import describe_label
from planarsp.graph.inputs import is_table

_BOUNDS = "atleast", "atmost", "minimum", "maximum"  # which may be misspelt
_BOUND_WORD = re.compile(
    r"\b(max|min(\b|im|lag)|(at)?(least|most)|lower|upper|[lu]b\b|earliest|latest|deadline|due\b)"
)


class Constraint(NamedTuple):
    """The rule that `at_least <= later - earlier <= at_most`.

    Examples
    --------
    >>> from planarsp import TemporalNetwork
    >>> print(TemporalNetwork("start").add("dig", "pour", at_least=3, name="drying"))
    drying: pour is at least 3 after dig
    """

    earlier: Any
    """The label of the event that the rule counts from."""
    later: Any
    """The label of the event that it counts to."""
    at_least: Any = None
    """The least time between them, or None."""
    at_most: Any = None
    """The most time between them, or None."""
    name: Any = None
    """What the user calls it, or None."""

    def __str__(self) -> str:
        bounds = ("at least", self.at_least), ("at most", self.at_most)
        span = " and ".join(f"{words} {bound}" for words, bound in bounds if bound is not None)
        rule = f"{describe_label(self.later)} is {span} after {describe_label(self.earlier)}"
        if any(isinstance(bound, date | np.datetime64) for _, bound in bounds):
            span = span.replace("at least", "no earlier than").replace("at most", "no later than")
            rule = f"{describe_label(self.later)} is {span}"
        return rule if self.name is None else f"{describe_label(self.name)}: {rule}"


def constraint_of(earlier: Any, later: Any, least: Any, most: Any, name: Any) -> Constraint:
    """An empty cell, or an infinite bound on its own side, is no bound."""
    least, most, name = _given(least, -math.inf), _given(most, math.inf), _given(name, None)
    rule = Constraint(earlier, later, least, most, name)
    try:
        hash(rule)
    except TypeError:
        raise InputError(f"events, bounds and names must be hashable, unlike in {rule!r}") from None
    if not (is_given(earlier) and is_given(later)):
        raise InputError(f"a rule needs two events, and one is missing from {rule!r}")
    return rule


def is_given(event: Any) -> bool:
    return _given(event, None) is not None


def five_columns(columns: list[Any]) -> list[Any]:
    """Those that are left out hold None without end."""
    return [*columns, repeat(None), repeat(None)][:5]


def constraints_in(columns: list[Any]) -> list[Constraint]:
    return list(map(constraint_of, *five_columns(columns)))


def columns_of(rows: Any) -> list[Any]:
    """The first three to five fields of the rules, as lists of our own."""
    if isinstance(rows, str | bytes) or not (is_table(rows) or hasattr(rows, "__iter__")):
        raise InputError(f"rows must be a table or a list of tuples, not {rows!r:.60}")
    return _table_columns(rows) if is_table(rows) else _row_columns(rows)


def _row_columns(rows: Any) -> list[Any]:
    """Other iterables than lists may change a row once they have given it."""
    is_listed = isinstance(rows, list) and rows and type(rows[0]) in (tuple, list)
    is_even = is_listed and all(
        countOf(map(trait, rows), trait(rows[0])) == len(rows) for trait in (type, len)
    )
    if not (is_even and 3 <= len(rows[0]) <= 5):
        rows = [_five_fields(row, place) for place, row in enumerate(rows)]
    cells, width = reduce(iadd, rows, list[Any]()), len(rows[0]) if rows else 3
    return [cells[place::width] for place in range(width)]


def _five_fields(row: Any, place: int) -> tuple[Any, ...]:
    if type(row) not in (tuple, list, Constraint) and not isinstance(row, Mapping):
        row = _by_names(row)
    if isinstance(row, Mapping):
        _require_columns(list(row))
        row = [row.get(name) for name in Constraint._fields]
    if isinstance(row, str) or not hasattr(row, "__len__") or not 3 <= len(row) <= 5:
        fields = ", ".join(Constraint._fields)
        raise InputError(f"row {place} is {row!r:.60}, not the first three to five of {fields}")
    return (*row, None, None)[:5]


def _by_names(row: Any) -> Any:
    """A named tuple, a record or a Series is a dict, unless its names leave the order to tell."""
    names = row.keys() if hasattr(row, "keys") else getattr(row, "_fields", None)
    if names is None and not (names := getattr(getattr(row, "dtype", None), "names", None)):
        return row
    names, cells = list(names), _cells(row)
    if names[:1] in (["Index"], ["index"]):
        names, cells = names[1:], cells[1:]
    misplaced = [name for name, field in zip_longest(names, Constraint._fields) if name != field]
    is_named = "earlier" in names or {*misplaced} & {*Constraint._fields}
    return dict(zip(names, cells, strict=True)) if is_named else cells


def _cells(line: Any) -> list[Any]:
    """Frames would widen a float32, which then prints other digits."""
    cells = line.to_pylist() if hasattr(line, "to_pylist") else list(line)
    is_float = type(next((cell for cell in cells if is_given(cell)), None)) is float
    if is_float and hasattr(line, "__array__") and np.asarray(line).dtype in ("f2", "f4"):
        return list(np.asarray(line))
    return cells


def _given(value: Any, unbounded: float | None) -> Any:
    if value is None or type(value) in (int, str):
        return value
    is_missing = type(value).__name__ == "NAType" or (value != value) is True
    if hasattr(value, "dtype") and not value.shape:
        is_missing = bool(value != value)
    is_unbounded = isinstance(value, float | np.floating) and value == unbounded
    return None if is_missing or is_unbounded else value


def _table_columns(table: Any) -> list[Any]:
    is_arrow = hasattr(table, "to_pydict")
    names = list(table.column_names if is_arrow else getattr(table, "columns", table))
    _require_columns(names)
    columns = {name: _cells(table[name]) for name in Constraint._fields if name in names}
    if len(lengths := {*map(len, columns.values())}) > 1:
        raise InputError(f"the columns have different lengths: {sorted(lengths)}")
    empty = [None] * lengths.pop()
    return [columns.get(name, empty) for name in Constraint._fields]


def _require_columns(names: list[Any]) -> None:
    """Other columns may stand beside them, but none that looks like a bound if one is left out."""
    missing = {"at_least", "at_most"} - {*names}
    if len(missing) == 2 or not {"earlier", "later"} <= {*names}:
        needed = "earlier, later, and at_least or at_most"
        raise InputError(f"the columns must include {needed}, spelt so; they are {names!r:.200}")
    for name in names if missing else ():
        if name not in Constraint._fields and _is_like_bound(str(name)):
            raise InputError(
                f"the column {name!r} looks like a bound, but only at_least and at_most, spelt so, "
                f"are read; rename it, or drop it, or add an empty column {missing.pop()}"
            )


def _is_like_bound(name: str) -> bool:
    words = " ".join(re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)).lower()
    is_misspelt = get_close_matches(words.replace(" ", ""), _BOUNDS, 1, 0.8)
    return bool(is_misspelt or _BOUND_WORD.search(words))
