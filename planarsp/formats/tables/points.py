"""Tables of points: the positions of vertices, or sites on a map."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp import InputError, real_array
from planarsp.formats.tables.cells import unguarded
from planarsp.formats.tables.names import IDS, SERIALS, X, Y, listing, matching
from planarsp.formats.tables.splitting import Table, read_table
from planarsp.formats.tables.start import normalise
from planarsp.formats.text import Text
from planarsp.formats.values import is_plain_integer, parse_column

_CAPTIONS = frozenset({"name", "label"})  # they give way to a column of ids
_LAST_WORD = re.compile(r".*[ _.]")
_MISSING = frozenset({"nan", "None", "<NA>"})
_ROWS, _COLUMNS = frozenset({"row"}), frozenset({"col", "column"})
_SITES = IDS | {
    word + end
    for word in ("site", "core", "patch")
    for end in ("", "id", "name", "no", "nr", "num", "number", "code")
}


class Points(NamedTuple):
    names: list[Any]
    coordinates: NDArray[Any]  # x and y, or a row and a column
    are_cells: bool


def read_points(text: Text, decimal: str | None) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a table `vertex, x, y`, and their coordinates."""
    table = read_table(text, lambda names: bool(X & {*names} and Y & {*names}))
    axes = _named_axes(table) or (1, 2)
    others = [index for index in range(len(table.columns)) if index not in axes]
    if len(table.columns) < 3 or not others:
        raise text.error(None, "positions need three columns: vertex, x and y")
    if table.names and len(table.columns) > 3 and not _named_axes(table):
        text.warn(f"{listing(table, axes)} are read as the coordinates; call those 'x' and 'y'")
    coordinates = [
        parse_column(text, table.column(index, role), decimal, table.usual_decimal)
        for index, role in zip(axes, "xyz", strict=False)
    ]
    counters = matching(table, SERIALS | X)  # R calls its row numbers X
    leading = [index for index in others if index < max(axes) and index not in counters]
    ids = matching(table, IDS - _CAPTIONS) or matching(table, _CAPTIONS) or leading or others
    return list(map(unguarded, table.columns[ids[0]])), np.column_stack(coordinates)


def read_sites(text: Text, decimal: str | None) -> Points:
    """From the columns x and y, or row and column. Rows that have no names are numbered from 1."""
    both = ((X, Y), (_ROWS, _COLUMNS))
    table = read_table(text, lambda names: any(a & {*names} and b & {*names} for a, b in both))
    if not table.lines:
        raise text.error(None, "it lists no site")
    if (found := _site_axes(table)) is None:
        if len(table.columns) > 3:
            raise text.error(None, "cannot tell the coordinates; head two columns 'x' and 'y'")
        found = (len(table.columns) - 2, len(table.columns) - 1), False
        if table.names:
            text.warn(f"{listing(table, found[0])} are read as x and y; call those 'x' and 'y'")
    coordinates = [
        parse_column(text, table.column(index, "coordinate"), decimal, table.usual_decimal)
        for index in found[0]
    ]
    return Points(_site_names(table, found[0], text), np.column_stack(coordinates), found[1])


def has_axes(names: Iterable[Any]) -> bool:
    """Whether a dict with these keys holds the columns of a table."""
    found = {name.lower() for name in names if isinstance(name, str)}
    return bool(found >= {"x", "y"} or (found & _ROWS and found & _COLUMNS))


def points_in_frame(frame: Any) -> Points:
    """Or in a dict of columns. An index that has a name or holds text counts as a column."""
    if hasattr(frame, "reset_index") and _is_named_by_index(frame):
        frame = frame.reset_index(names="name")
    names = list(getattr(frame, "columns", frame))
    cells = (map(str, np.ravel(frame[name]).tolist()) for name in names)
    columns = [["" if cell in _MISSING else cell for cell in column] for column in cells]
    if len({*map(len, columns)}) > 1:
        raise InputError("the columns of the sites differ in length")
    table = Table(list(map(str, names)), columns, [0] * len(columns[0] if columns else ()), ".")
    if (found := _site_axes(table)) is None:
        raise InputError(f"sites need the columns x and y, or row and column, not {names!r:.100}")
    coordinates = [real_array(np.ravel(frame[names[at]]), str(names[at])) for at in found[0]]
    text = Text("the table of sites", "", lambda stage, share: None)
    return Points(_site_names(table, found[0], text), np.column_stack(coordinates), found[1])


def _is_named_by_index(frame: Any) -> bool:
    has_names = frame.index.nlevels == 1 and (frame.index.name or frame.index.dtype.kind == "O")
    return bool(has_names) and not {normalise(str(name)) for name in frame.columns} & _SITES


def _site_axes(table: Table) -> tuple[tuple[int, ...], bool] | None:
    """The two columns, and whether they count cells."""
    if axes := _named_axes(table):
        return axes[:2], False
    rows, columns = matching(table, _ROWS), matching(table, _COLUMNS)
    return ((rows[0], columns[0]), True) if rows and columns else None


def _site_names(table: Table, axes: tuple[int, ...], text: Text) -> list[Any]:
    """Only a column that is headed as names, or has no header, may give several rows one name.

    Of several, a name goes before an id.
    """
    leading = [index for index in range(min(axes)) if index not in matching(table, SERIALS | X)]
    headed = [*matching(table, _CAPTIONS), *matching(table, _SITES)] if table.names else leading
    headed = [index for index in dict.fromkeys(headed) if any(table.columns[index])]
    distinct = [at for at in leading if len({"", *table.columns[at]}) > len(table.lines)]
    if not (candidates := [*headed, *distinct]):
        return list(range(1, len(table.lines) + 1))
    names = list(map(unguarded, table.columns[candidates[0]]))
    if "" in names:
        raise text.error(table.lines[names.index("")], "the name of the site is missing")
    if any(len({*table.columns[index]}) > len({*names}) for index in headed):
        text.warn(
            f"rows with one {listing(table, candidates[:1])} are taken as one site; if they are "
            "not, drop that column"
        )
    ids = [name.removesuffix(".0") for name in names]
    return list(map(int, ids)) if all(map(is_plain_integer, ids)) else names


def _named_axes(table: Table) -> tuple[int, ...]:
    """By their whole names, or else by their last words, as in `stop_lon`."""
    last_words = [_LAST_WORD.sub("", name) for name in table.names or ()]
    for named in (table, table._replace(names=last_words)):
        if (x := matching(named, X)) and (y := matching(named, Y)):
            z = [index for index in matching(named, {"z"}) if any(table.columns[index])]
            return min(x, key=lambda index: abs(index - y[0])), y[0], *z[:1]
    return ()
