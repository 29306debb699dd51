"""A table, wherever it came from, and the numbers and the different values of its columns."""

from __future__ import annotations

import itertools
import numbers
import re
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Indices, InputError
from planarsp.tables.names import normalise
from planarsp.tables.numbers import Column, parse_column
from planarsp.tables.readings import Origin

SAMPLE_ROWS = 200
LONG = 50_000
"""A column of more values repays loading Arrow."""

_BLANK = re.compile(r"(?i)^([-–—?.]*|[#<]?n[./]?a[.>]?|nan|null|none|\\N|unknown|missing)$")

Values = Any
"""A whole column: a list, a NumPy array of numbers, or an Arrow array of text without nulls."""


class Body(NamedTuple):
    """Some whole columns of a table, by their places."""

    origin: Origin
    columns: dict[int, Values]
    lines: Sequence[int]  # per row

    def rows(self, kept: NDArray[np.int64]) -> Body:
        columns = {
            place: [values[row] for row in kept] if isinstance(values, list) else values.take(kept)
            for place, values in self.columns.items()
        }
        return Body(self.origin, columns, [self.lines[row] for row in kept])


class Table(NamedTuple):
    """The roles of the columns are found from their names and their first rows, as text."""

    origin: Origin
    names: list[str] | None  # as typed; None if there is no header
    fields: list[list[str]]  # per column; all rows, unless there is a `reader`
    lines: Sequence[int]  # per row of the fields
    usual_decimal: str | None  # None if the values have types, so that text is no number
    reader: Callable[[Sequence[int]], Body] | None = None

    def read(self, places: Sequence[int]) -> Body:
        if self.reader:
            return self.reader(list(dict.fromkeys(places)))
        return Body(self.origin, {place: self.fields[place] for place in places}, self.lines)

    def column(self, place: int, role: str) -> Column:
        return Column(role, self.fields[place], self.lines)

    def examples(self, place: int) -> list[str]:
        """Some fields that are not blank, as NA is. A column that starts so is read to its end."""
        fields: Any = self.fields[place]
        if self.reader and all(map(_BLANK.match, fields)):
            values = self.read([place]).columns[place]
            if not isinstance(values, list | np.ndarray):
                from planarsp.tables import arrow

                values = arrow.without(values, _BLANK.pattern)[:100]
            fields = filter(None, map(as_sample, as_list(values)))
        return list(itertools.islice(itertools.filterfalse(_BLANK.match, fields), 100))

    def matching(self, names: Collection[str]) -> list[int]:
        return [place for place, name in enumerate(self.names or ()) if normalise(name) in names]

    def called(self, name: str) -> list[int]:
        """The columns with exactly this header, or else with one like it."""
        exact = [place for place, typed in enumerate(self.names or ()) if typed == name]
        return exact or self.matching({normalise(name)})

    def name(self, place: int) -> str:
        """A column's header, or else its number from 1."""
        return (self.names[place] if self.names else "") or str(place + 1)

    def listing(self, places: Collection[int]) -> str:
        return ", ".join(repr(self.name(place)[:40]) for place in sorted(places)[:30])

    def place(self, name: str) -> int:
        """The column with this header, or else with this number from 1."""
        if not isinstance(name, str):
            rule = "a column is named by its header, or as '1', '2' and so on"
            raise InputError(f"{rule}, not {name!r}")
        places = range(len(self.fields))
        found = self.called(name) or [place for place in places if str(place + 1) == name]
        if len(found) != 1:
            problem = f"there must be one column or attribute {name!r}"
            raise self.origin.error(None, f"{problem}; there are {self.listing(places) or 'none'}")
        return found[0]

    def numbers(self, body: Body, place: int, role: str, decimal: str | None) -> NDArray[Any]:
        """The numbers of a column. Integers stay integers, beside `inf` too."""
        values, usual = body.columns[place], self.usual_decimal
        if isinstance(values, np.ndarray) and values.dtype.kind == "i" and usual:
            is_exact = max(values.max(initial=0), -int(values.min(initial=0))) < EXACT_LIMIT
            values = values if is_exact else list(map(str, values.tolist()))
        if usual is None or isinstance(values, np.ndarray):
            return typed_numbers(body, values, role, self.name(place))
        if isinstance(values, list):
            return parse_column(body.origin, Column(role, values, body.lines), decimal, usual)
        from planarsp.tables import arrow

        if (plain := arrow.plain_numbers(values, decimal or usual)) is not None:
            return plain
        codes, fields = coded(values)
        lines = [body.lines[row] for row in np.unique(codes, return_index=True)[1].tolist()]
        return parse_column(body.origin, Column(role, fields, lines), decimal, usual)[codes[:, 0]]


def is_missing(value: Any) -> bool:
    is_null = value is None or type(value).__name__ in ("NAType", "NaTType")
    return is_null or (isinstance(value, float | np.floating) and value != value)


def as_field(value: Any) -> str:
    """A value as a file would have it."""
    return "" if is_missing(value) else str(value)


def as_sample(value: Any) -> str:
    """The start of a field. That tells a column's role, but does not tell two ids apart."""
    return as_field(value)[:100]


def as_list(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        return list(values)  # NumPy would turn nanoseconds into plain integers.
    for method in ("to_list", "tolist", "to_pylist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def typed_numbers(body: Body, values: Values, role: str, name: str) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and (values > -np.inf).all():
        return values
    values = as_list(values)
    kinds = {*map(type, values)}
    if kinds == {int} and max(map(abs, values)) < EXACT_LIMIT:
        return np.array(values, np.int64)
    if kinds <= {float} and ((array := np.array(values, float)) > -np.inf).all():
        return array
    for row, value in enumerate(values):
        if is_missing(value):
            raise body.origin.error(body.lines[row], f"the {role} is missing from {name!r}")
        is_real = isinstance(value, int | float | numbers.Number | np.bool_)
        if not is_real or isinstance(value, complex | np.timedelta64) or value == -np.inf:
            problem = f"the {role} {value!r:.40} is not a number"
            if "timedelta" in type(value).__name__.lower():
                problem += "; divide each timedelta by one unit of time"
            raise body.origin.error(body.lines[row], problem)
    return np.array(values, object)


def numbered(values: Sequence[Hashable]) -> tuple[Indices, list[Any]]:
    """A code for each value, and the different values in the order in which they appear."""
    distinct = list(dict.fromkeys(values))
    codes = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(codes.__getitem__, values), np.int32, len(values)), distinct


def coded(*columns: Values) -> tuple[Indices, list[Any]]:
    """`numbered` for columns side by side, which are read row by row."""
    if not any(isinstance(values, list | np.ndarray) for values in columns):
        from planarsp.tables import arrow

        return arrow.coded(columns)
    cells: list[Any] = [None] * (len(columns) * len(columns[0]))
    for place, values in enumerate(columns):
        cells[place :: len(columns)] = as_list(values)
    try:
        codes, distinct = numbered(cells)
    except TypeError:  # Lists cannot be labels, but OSMnx has some among its directions.
        codes, distinct = np.arange(len(cells), dtype=np.int32), cells
    return codes.reshape(-1, len(columns)), distinct
