"""Tables of points: the positions of vertices, or sites on a map."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planarsp.tables.cells import unguarded
from planarsp.tables.columns import Body, Table, as_field, as_list
from planarsp.tables.ends import has_running_ids
from planarsp.tables.ids import is_plain_integer
from planarsp.tables.names import IDS, SERIALS, SHAPES, X, normalise, words_in
from planarsp.tables.numbers import is_number
from planarsp.tables.readings import doubt

_AXES = (
    ({"x", "xcoord"}, {"y", "ycoord"}),
    ({"lon", "lng", "long", "longitude"}, {"lat", "latitude"}),
    ({"east", "easting", "e"}, {"north", "northing", "n"}),
)
_CELLS = {"row"}, {"col", "column"}
_CAPTIONS = frozenset({"name", "label"})
SITES = IDS | {
    word + end
    for word in ("site", "core", "patch")
    for end in ("", "id", "name", "no", "nr", "num", "number", "code")
}
_RENAME = "head them 'x' and 'y'"


class Points(NamedTuple):
    names: list[Any]
    coordinates: NDArray[Any]  # x and y, or a row and a column
    are_cells: bool


def has_axes(names: Iterable[Any]) -> bool:
    """Whether these are the headers of a table of points."""
    plain = {normalise(name) for name in names if isinstance(name, str)}
    return any(first & plain and second & plain for first, second in (*_AXES, _CELLS))


def positions_in(table: Table, decimal: str | None) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a table `vertex, x, y`, and their coordinates. Any pair of axes will do."""
    named = _named_axes(table)
    if len(table.fields) < 3:
        raise table.origin.error(None, "positions need three columns: vertex, x and y")
    if not named and table.names and len(table.fields) > 3:
        raise table.origin.error(None, f"cannot tell the coordinates; {_RENAME}")
    heights = [at for at in table.matching({"z", "zcoord"}) if any(table.fields[at])]
    axes = (*named[0], *heights[:1]) if named else (1, 2)
    others = [place for place in range(len(table.fields)) if place not in axes]
    if not others:
        raise table.origin.error(None, "positions need a column of vertices")
    counters = table.matching(SERIALS | X)  # R calls its row numbers X.
    leading = [place for place in others if place < max(axes) and place not in counters]
    ids = table.matching(IDS - _CAPTIONS) or table.matching(_CAPTIONS) or leading or others
    body = table.read([ids[0], *axes])
    return _fields(body, ids[0]), _coordinates(table, body, axes, decimal)


def sites_in(
    table: Table, decimal: str | None, is_on_map: Callable[[NDArray[Any]], bool]
) -> Points:
    """Read the columns x and y, or row and column. Rows without names are numbered from 1."""
    if not table.lines:
        raise table.origin.error(None, "it lists no site")
    body = table.read(range(len(table.fields)))
    rows, columns = map(table.matching, _CELLS)
    if not (pairs := _named_axes(table)) and rows and columns:
        cells = rows[0], columns[0]
        return Points(_names(table, body, cells), _coordinates(table, body, cells, decimal), True)
    if not pairs and table.names is None and len(table.fields) <= 3:
        numeric = [all(map(is_number, fields)) for fields in table.fields]
        pairs = [(at, at + 1) for at in range(len(numeric) - 1) if all(numeric[at : at + 2])]
        pairs = pairs[::-1] or [(len(numeric) - 2, len(numeric) - 1)]
    if not pairs:
        problem = "sites need the columns x and y, or row and column"
        shapes = "; a geometry in WKT or Shapely is not read" * bool(table.matching(SHAPES))
        raise table.origin.error(None, f"{problem}, so {_RENAME} (the coordinates){shapes}")
    readings = {pair: _coordinates(table, body, pair, decimal) for pair in pairs}
    fitting = [pair for pair in pairs if len(pairs) > 1 and is_on_map(readings[pair])] or pairs[:1]
    is_numbered = table.names is None and fitting[0] == (1, 2) and has_running_ids(table)
    if not is_numbered and any((readings[pair] != readings[fitting[0]]).any() for pair in fitting):
        meanings = {f"the columns {table.listing(pair)}": _RENAME for pair in fitting}
        raise doubt(table.origin, "the coordinates", meanings)
    return Points(_names(table, body, fitting[0]), readings[fitting[0]], False)


def _named_axes(table: Table) -> list[tuple[int, int]]:
    """The pairs that differ in one word, as `stop_lon` and `stop_lat` do. Bare ones lead."""
    words = list(map(words_in, table.names or ()))
    found = {
        (x, y): (len(first) > 1, y, abs(x - y))
        for (x, first), (y, second) in itertools.permutations(enumerate(words), 2)
        if len(first) == len(second)
        and len(odd := [each for each in zip(first, second, strict=True) if len({*each}) > 1]) == 1
        and any(odd[0][0] in xs and odd[0][1] in ys for xs, ys in _AXES)
    }
    return sorted(found, key=found.__getitem__)


def _coordinates(table: Table, body: Body, axes: Sequence[int], decimal: str | None) -> Any:
    columns = [table.numbers(body, place, "coordinate", decimal) for place in axes]
    return np.column_stack(columns)


def _fields(body: Body, place: int) -> list[str]:
    values = as_list(body.columns[place])
    return [unguarded(each) if isinstance(each, str) else as_field(each) for each in values]


def _names(table: Table, body: Body, axes: tuple[int, int]) -> list[Any]:
    """Only a column that is headed as names, or has no header, may give several rows one name.

    Of several, a name goes before an id.
    """
    counters = table.matching(SERIALS | X)
    others = [at for at in range(min(axes) if table.names else len(table.fields)) if at not in axes]
    leading = {at: _fields(body, at) for at in others if at not in counters}
    headed = {at: _fields(body, at) for at in table.matching(_CAPTIONS) + table.matching(SITES)}
    headed = {
        at: fields for at, fields in (headed if table.names else leading).items() if any(fields)
    }
    distinct = {at: fields for at, fields in leading.items() if len({"", *fields}) > len(fields)}
    if not (candidates := headed or distinct):
        return list(range(1, len(body.lines) + 1))
    place, names = next(iter(candidates.items()))
    if "" in names:
        raise table.origin.error(body.lines[names.index("")], "the name of the site is missing")
    for other in (at for at, fields in headed.items() if len({*fields}) > len({*names})):
        readings = {
            "one site": f"drop the column {table.name(other)!r}",
            "several": f"drop the column {table.name(place)!r}",
        }
        raise doubt(table.origin, f"rows with one {table.name(place)!r}", readings)
    ids = [name.removesuffix(".0") for name in names]
    return list(map(int, ids)) if all(map(is_plain_integer, ids)) else names
