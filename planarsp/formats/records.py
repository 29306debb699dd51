"""Lines of numbers, and the counts that a header promises of them."""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, MOST_ITEMS, Bytes, Longs, kernel
from planarsp.opening.text import Text
from planarsp.tables.numbers import Column, parse_column
from planarsp.tables.readings import Origin

COUNT = re.compile(r"[0-9]{1,30}")

Roles = tuple[str, ...]
Rows = Iterator[tuple[int, list[str]]]
"""Each as its line and its fields."""

_IDS = ("tail", "head", "vertex")
_LEAST_SCANNED = 4 << 20  # characters; a smaller file does not repay compiling
_MOST_DIGITS = 15  # so that every number is exact in a float
_NEWLINE, _SPACE, _TAB, _MINUS, _ZERO = b"\n \t-0"
_ROWS_AT_ONCE = 256  # few enough to be freed before the garbage collector looks at them


class Ragged(NamedTuple):
    """Rows of numbers, end to end."""

    values: NDArray[Any]
    lengths: NDArray[np.int64]  # per row
    lines: NDArray[np.int64]  # per row

    def line_of(self, place: int) -> int:
        """The line of `values[place]`."""
        return int(self.lines[np.searchsorted(np.cumsum(self.lengths), place, "right")])


def _is_comment(line: str) -> bool:
    return line.lstrip()[:1] in ("", "c", "#", "%")


def opening(text: Text, count: int) -> list[tuple[int, str]]:
    """The first lines that are not comments."""
    lines = ((number, line.strip()) for number, line in text.lines() if not _is_comment(line))
    return list(itertools.islice(lines, count))


def counts_in(file: Origin, line: int, fields: list[str], expected: str) -> list[int]:
    """The counts of a header, within the limit."""
    if not all(map(COUNT.fullmatch, fields)):
        raise file.error(line, f"expected '{expected}', with counts, not {' '.join(fields)[:60]!r}")
    if (most := max(map(int, fields))) > MOST_ITEMS:
        raise file.error(line, f"{most:,} is above the limit of {MOST_ITEMS:,} vertices or arcs")
    return list(map(int, fields))


def require_promised(text: Text, line: int | None, count: int, found: int, what: str) -> None:
    if found != count:
        raise text.error(line, f"the header promises {count:,} {what}, but the file has {found:,}")


def require_arcs(text: Text, ends: list[Longs], vertices: range, count: int) -> None:
    """The records below a header must be as many as it says, and join its vertices."""
    require_promised(text, opening(text, 1)[0][0], count, len(ends[0]), "arcs")
    for column in ends:
        require_among(text, column, vertices, lambda record: opening(text, record + 2)[-1][0])


def first_stranger(values: NDArray[Any], vertices: range) -> int | None:
    """The place of the first value that is not among `vertices`."""
    wide = values if values.dtype == np.int64 else values.astype(np.float64)
    is_known = (wide >= vertices.start) & (wide < vertices.stop)
    is_known = is_known if wide is values else is_known & (wide == np.floor(wide))
    return None if is_known.all() else int(np.argmin(is_known))


def require_among(file: Origin, values: Any, vertices: range, line_of: Callable[..., int]) -> None:
    """`line_of` tells the line of a place among the values."""
    if (place := first_stranger(values, vertices)) is not None:
        problem = f"vertex {values[place]:.16g} is not among the file's {len(vertices):,}"
        raise file.error(line_of(place), f"{problem}, counted from {vertices.start}")


def parse_rows(text: Text, role: str, rows: Rows) -> Ragged:
    parts = [[np.empty(0, np.int64)] * 3]
    while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        lines = np.array([line for line, _ in batch], np.int64)
        lengths = np.array([len(fields) for _, fields in batch], np.int64)
        fields = [field for _, row in batch for field in row]
        column = Column(role, fields, np.repeat(lines, lengths).tolist())
        parts.append([parse_column(text, column, None, "."), lengths, lines])
    return Ragged(*map(np.concatenate, zip(*parts, strict=True)))


def read_records(text: Text, letter: str, roles: Roles, header_line: int) -> list[NDArray[Any]]:
    """A column for each role. The fields of a record follow its `letter`, if there is one.

    Each chunk is read in the quickest of three ways that it allows.
    """
    blocks = [[np.empty(0, np.int64)] * len(roles)]
    for number, chunk in text.chunks():
        if number <= header_line:
            chunk = "".join(chunk.split("\n", header_line + 1 - number)[header_line + 1 - number :])
            number = header_line + 1
        columns = _scan(chunk, letter, roles) if len(text.content) >= _LEAST_SCANNED else None
        if columns is None:
            lines = text.split(number, chunk)
            columns = _load(lines, letter, roles) or _parse_each(text, number, lines, letter, roles)
        blocks.append(columns)
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]


def _scan(chunk: str, letter: str, roles: Roles) -> list[NDArray[Any]] | None:
    """Read a chunk of plain integers with a kernel, which is quicker than Arrow."""
    characters = np.frombuffer(bytearray(chunk + "\n", "utf-8", "replace"), np.uint8)
    table = np.empty((len(roles), np.count_nonzero(characters == _NEWLINE)), np.int64)
    count = _scan_integers(characters, ord(letter or "\0"), table)
    return _in_range(list(table[:, :count]), roles) if count > 0 else None


@kernel
def _scan_integers(characters: Bytes, letter: int, table: Longs) -> int:
    """Fill a column of `table` from each record, and count them; or -1 for anything unusual."""
    at, count = 0, 0
    while at < len(characters):
        if characters[at] == _NEWLINE:
            at += 1
            continue
        if letter and (characters[at] != letter or characters[at + 1] not in (_SPACE, _TAB)):
            return -1
        at += letter > 0
        for field in range(len(table)):
            while characters[at] == _SPACE or characters[at] == _TAB:
                at += 1
            is_negative = characters[at] == _MINUS
            at += is_negative
            start, value = at, 0
            while _ZERO <= characters[at] <= _ZERO + 9:
                value = 10 * value + np.int64(characters[at]) - _ZERO  # type: ignore[assignment]
                at += 1
            if not 0 < at - start <= _MOST_DIGITS or characters[at] == _MINUS:
                return -1
            table[field, count] = -value if is_negative else value
        while characters[at] == _SPACE or characters[at] == _TAB:
            at += 1
        if characters[at] != _NEWLINE:
            return -1
        count += 1
    return count


def _load(lines: list[str], letter: str, roles: Roles) -> list[NDArray[Any]] | None:
    """Read lines with NumPy, unless one has a mistake or an unusual number."""
    lines = [line for line in lines if line[:1] not in "c#%" and not line.isspace()]
    for number_type in ("i8", "f8") if lines else ():
        fields = [("letter", "U2")] if letter else []
        fields += [(role, "i8" if role in _IDS else number_type) for role in roles]
        with contextlib.suppress(ValueError):
            table = np.loadtxt(lines, fields, comments=None, ndmin=1)
            is_lettered = not letter or (table["letter"] == letter).all()
            return _in_range([table[role].copy() for role in roles], roles) if is_lettered else None
    return None


def _in_range(columns: list[NDArray[Any]], roles: Roles) -> list[NDArray[Any]] | None:
    for role, column in zip(roles, columns, strict=True):
        low, high = (-1, MOST_ITEMS + 1) if role in _IDS else (-EXACT_LIMIT, EXACT_LIMIT)
        if not (low < column.min() and column.max() < high):
            return None
    return columns


def _parse_each(text: Text, first: int, lines: list[str], letter: str, roles: Roles) -> list[Any]:
    rows = {at: line.split() for at, line in enumerate(lines, first) if not _is_comment(line)}
    for number, fields in rows.items():
        if (letter and fields.pop(0) != letter) or len(fields) != len(roles):
            shape, line = f"{letter} {' '.join(roles).upper()}".lstrip(), lines[number - first]
            raise text.error(number, f"expected '{shape}', not {line.strip()[:60]!r}")
        for role, field in zip(roles, fields, strict=True):
            if role in _IDS and not (COUNT.fullmatch(field) and int(field) <= MOST_ITEMS):
                rule = f"a whole number from 0 to the limit of {MOST_ITEMS:,}"
                raise text.error(number, f"the {role} {field[:40]!r} is not {rule}")
    fields_by_role = ([row[at] for row in rows.values()] for at in range(len(roles)))
    columns = map(Column, roles, fields_by_role, itertools.repeat([*rows]))
    return [parse_column(text, column, None, ".") for column in columns]
