"""Where the numbers of a square table are: below any titles, and beside any names."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from planarsp.formats.delimited.splitting import DELIMITERS, padded_rows
from planarsp.opening.text import Text
from planarsp.tables.ids import is_plain_integer
from planarsp.tables.matrices import NO_ARC, NO_LOOP, is_entry, is_hollow
from planarsp.tables.names import is_arc_header
from planarsp.tables.numbers import is_number

MOST_TITLES = 4

_LONGEST_LINE = 1 << 24
_SAMPLE = 12  # so many rows and columns tell what the cells are like
_OF_R = re.compile(r"^[VX](?=[0-9])")  # what R puts before a digit to name a column


class Row(NamedTuple):
    line: int
    cells: list[str]  # without empty ones at the end; far down, only the first
    filled: int  # how many cells there are up to the last that is not empty
    size: int  # how many with the empty ones


class Layout(NamedTuple):
    delimiter: str
    lines: list[int]  # per row of numbers
    column_names: list[str] | None
    row_names: list[str] | None
    corner: list[list[str]]  # the first cells of the first rows, without the names
    may_differ: bool  # whether the first row and column may as well be names as numbers
    has_margin: bool  # whether the last row is empty, although the diagonal starts with a value
    is_hollow: bool  # whether the corner has the diagonal of a graph without loops
    size: int

    @property
    def share_of_numbers(self) -> float:
        """Among the cells off the diagonal, counting those that say "no arc"."""
        if not any(map(any, self.corner)):
            return 0.0
        cells = [cell for at, row in enumerate(self.corner) for cell in row[:at] + row[at + 1 :]]
        return sum(map(is_entry, cells)) / len(cells) if cells else 1.0

    @property
    def has_equal_sides(self) -> bool:
        return bool(self.row_names and self.column_names) and self.column_order() is not None

    def column_order(self) -> list[int] | slice | None:
        """The columns in the order of the rows; None if their names differ."""
        rows, columns = self.row_names, self.column_names
        if rows is None or columns is None:
            return slice(None)
        for spelt in (str, _loosely):
            rows, columns = list(map(spelt, rows)), list(map(spelt, columns))
            if rows == columns:
                return slice(None)
            places = {name: index for index, name in enumerate(columns)}
            if len(places) == len(rows) and places.keys() == {*rows}:
                return [places[name] for name in rows]
        return None


def rows_of(text: Text, delimiter: str) -> Iterator[Row]:
    """Each row that is no comment."""
    long_lined = text._replace(longest_line=_LONGEST_LINE)
    for line, cells, size in padded_rows(long_lined, delimiter, strict=False, keeps_empty=True):
        if not cells or cells[0][:2].rstrip() not in ("#", "%"):
            yield Row(line, cells, len(cells), size)


def find_layout(text: Text, has_header: bool | None) -> Layout | None:
    """The likeliest under any delimiter, if the table is square."""
    found: list[Layout] = []
    for delimiter in DELIMITERS:
        rows = _outline(text, delimiter)
        for _ in range(MOST_TITLES + 1):
            layouts = [_layout_of(delimiter, *each, has_header) for each in _trimmings(rows)]
            found += filter(None, layouts)
            first = next((at for at, row in enumerate(rows) if row.filled), None)
            if first is None or not _is_title(rows[first], rows[-1]):
                break
            if any(layouts) and rows[first].filled > 1:  # then it is no title, but the names
                break
            rows = rows[first + 1 :]
    return max(found, key=_merit, default=None)


def _merit(layout: Layout) -> tuple[float, ...]:
    names = layout.row_names or layout.column_names or [""]
    has_numbers_as_names = all(map(is_number, names))
    likeness = layout.has_equal_sides, layout.is_hollow, not has_numbers_as_names
    return layout.size > 1, layout.share_of_numbers > 0.5, *likeness, not layout.has_margin


def _outline(text: Text, delimiter: str) -> list[Row]:
    """The rows, unless they are too many for their width."""
    rows: list[Row] = []
    width = filled = 0
    for row in rows_of(text, delimiter):
        width, filled = max(width, row.size), filled + bool(row.filled)
        if filled > width + MOST_TITLES + 1 or (filled > MOST_TITLES and width < 2):
            return []
        is_sampled = filled <= _SAMPLE + MOST_TITLES + 1
        rows.append(row if is_sampled else row._replace(cells=row.cells[:1]))
    return rows


def _trimmings(rows: list[Row]) -> Iterator[tuple[list[Row], int]]:
    """Rows and a width. Empty rows and last columns may be vertices, or a spreadsheet's margin."""
    if filled := [row for row in rows if row.filled]:
        widths = dict.fromkeys([max(row.size for row in filled), max(row.filled for row in filled)])
        yield from itertools.product([rows, filled] if len(filled) < len(rows) else [rows], widths)


def _is_title(row: Row, last: Row) -> bool:
    """Words, or the number of vertices alone."""
    if row.filled == 1 and is_plain_integer(row.cells[0]):
        return int(row.cells[0]) in (last.size, last.size - 1) and row.cells[0] != "0"
    is_data = all(map(is_entry, row.cells[1:] or row.cells))
    return not (is_data or is_arc_header(row.cells[:_SAMPLE]))


def _layout_of(
    delimiter: str, rows: list[Row], width: int, has_header: bool | None
) -> Layout | None:
    """The sides follow from the shape. A square that is all numbers has none, unless told."""
    if width < 2 or abs(len(rows) - width) > 1:
        return None
    top, sides = _padded(rows[0].cells, width), [_padded(row.cells, 1)[0] for row in rows]
    may_differ = False
    lacks_corner = rows[0].size < width and rows[0].cells == sides[1:]
    if has_header is None and (lacks_corner or not all(map(is_entry, top[1:]))):
        has_header = True
    elif has_header is None and len(rows) == width:
        has_header, may_differ = _has_numbers_as_names(top, sides, rows[1].cells)
    skipped = int(len(rows) > width if has_header is None else has_header)
    size = len(rows) - skipped
    if size < 1 or width - size not in (0, 1):
        return None
    if rows[0].size == size < width:  # R leaves out the corner
        top = top[:size]
    names = top[-size:] if skipped else None, sides[skipped:] if width > size else None
    if "" in (names[0] or ()) or "" in (names[1] or ()):
        return None
    body, count = rows[skipped:], min(size, _SAMPLE)
    corner = [_padded(row.cells[width - size :], count) for row in body[:count]]
    has_margin = bool(corner[0][0]) and not rows[-1].filled
    lines = [row.line for row in body]
    return Layout(delimiter, lines, *names, corner, may_differ, has_margin, is_hollow(corner), size)


def _has_numbers_as_names(top: list[str], sides: list[str], second: list[str]) -> tuple[bool, bool]:
    """Tell whether a square's first row of numbers is likely names, and if that is in doubt.

    The first row and column of a symmetric matrix agree, just as names would.
    """
    corner, names, diagonal = top[0], list(map(_loosely, top[1:])), _padded(second, 2)[1]
    if not is_entry(corner) and (corner != diagonal or corner not in NO_LOOP):
        return True, False
    if len({*names} - NO_ARC) < len(names) or {*names} != {*map(_loosely, sides[1:])}:
        return False, False
    if corner in NO_ARC and corner != diagonal:
        return True, False
    if not all(map(is_plain_integer, names)):
        return False, False
    steps = {int(after) - int(before) for before, after in itertools.pairwise(names)}
    if corner in NO_ARC:
        return min(steps, default=0) > 0, True
    return False, len(steps) == 1 and min(steps) > 0 and len(names) > 2


def _padded(cells: list[str], count: int) -> list[str]:
    return cells[:count] + [""] * (count - len(cells))


def _loosely(name: str) -> str:
    """A name without what R, pandas or a typist may change along one side."""
    return re.sub(r"\W", ".", _OF_R.sub("", name).removesuffix(".0")).casefold()
