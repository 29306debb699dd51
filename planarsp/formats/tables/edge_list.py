"""Tables of arcs and of positions."""

from __future__ import annotations

import itertools
import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.choices import Choices
from planarsp.formats.tables import attributes
from planarsp.formats.tables.amounts import number_columns
from planarsp.formats.tables.cells import unguarded
from planarsp.formats.tables.ends import find_ends
from planarsp.formats.tables.names import (
    IDS,
    ISOLATED,
    X,
    Y,
    has_running_ids,
    is_arc_header,
    matching,
)
from planarsp.formats.tables.splitting import Table, read_table
from planarsp.formats.tables.start import Recogniser, normalise
from planarsp.formats.text import Text
from planarsp.formats.values import is_plain_integer, parse_column

_LEAST_COUNTED = 4  # arcs; with fewer, a first row often fits by chance
_COLUMN_NAME = re.compile(r"[^\W\d]{2,}([ .-][^\W\d]+)*|(V|X|Var|Column|col) ?[12]")

# Four such bytes in a row are a word of another script, and the pairs are UTF-8's accented letters.
# The signs before a letter are letters of Central Europe.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|[\xa3\xa5\xaf\xb3\xb9\xbe][a-z\xe0-\xff]"
)


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """The arguments of `Graph` for a table with a row for each arc."""
    if attributes.detect(text):
        table, choices = (
            attributes.read_table(text),
            choices._replace(ends=choices.ends or ("1", "2")),
        )
    else:
        table = read_table(text, _recogniser(choices), choices.header)
    if choices.header is None and table.names is None:
        table = _without_counts(text, table)
        _require_no_header(text, table)
    table, isolated = _without_isolated(table)
    tail, head = find_ends(text, table, choices.ends)
    taken = [tail, head, *matching(table, {normalise(ISOLATED)})]
    if table.names is None and 0 not in taken and has_running_ids(table):
        taken.append(0)
    return {
        **number_columns(text, table, choices, taken),
        **_number_vertices(text, table, tail, head, isolated),
        "directed": choices.is_directed(by_default=True),
    }


def _recogniser(choices: Choices) -> Recogniser:
    ends = {normalise(str(name)) for name in choices.ends or ()}
    return lambda names: is_arc_header(names) or (bool(ends) and ends <= {*names})


def _without_counts(text: Text, table: Table) -> Table:
    """A first row `N M` or `N N M`, above M rows that name at most N vertices, counts them."""
    if len(table.lines) <= _LEAST_COUNTED:
        return table
    vertex_count, *others = first = [column[0] for column in table.columns if column[0]] or [""]
    arc_count = str(len(table.lines) - 1)
    if others not in ([arc_count], [vertex_count, arc_count]) or not is_plain_integer(vertex_count):
        return table
    rest = table.rows(range(1, len(table.lines)))
    if len({*rest.columns[0], *rest.columns[1]}) > int(vertex_count):
        return table
    if len(first) == len(table.columns):
        problem = "this row may be an arc, or count the vertices and the arcs"
        raise text.error(table.lines[0], f"{problem}; say which (--no-header, --header)")
    return rest


def _require_no_header(text: Text, table: Table) -> None:
    """A first row that is like a header, and that no other touches, may be one."""
    first = [column[0] for column in table.columns if column]
    is_counting = first == [str(place) for place in range(len(first))]
    is_worded = len(first) == 2 and all(map(_COLUMN_NAME.fullmatch, first))
    if len(table.lines) > 1 and (is_counting or is_worded):
        ends = [*table.columns[0][1:], *table.columns[1][1:]]
        are_joined = len({*ends}) <= len(table.lines) and len(table.lines) > 2
        is_foreign = is_counting and not any(map(is_plain_integer, ends))
        if (are_joined or is_foreign) and {*first[:2]}.isdisjoint(ends):
            problem = "this row may be an arc, or a header"
            raise text.error(table.lines[0], f"{problem}; say which (--no-header, --header)")


def _without_isolated(table: Table) -> tuple[Table, list[str]]:
    """The rows of arcs, and the vertices that have rows of their own."""
    for place in matching(table, {normalise(ISOLATED)}):
        rows = list(zip(*table.columns, strict=True))
        is_vertex = [bool(row[place]) and sum(map(bool, row)) == 1 for row in rows]
        arcs = table.rows([row for row in range(len(rows)) if not is_vertex[row]])
        return arcs, list(itertools.compress(table.columns[place], is_vertex))
    return table, []


def read_points(text: Text, decimal: str | None) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a table `vertex, x, y`, and their coordinates."""
    table = read_table(text, lambda names: bool(X & {*names} and Y & {*names}))
    x, y = matching(table, X), matching(table, Y)
    axes = (x[0], y[0], *matching(table, {"z"})[:1]) if x and y else (1, 2)
    others = [index for index in range(len(table.columns)) if index not in axes]
    if len(table.columns) < 3 or not others:
        raise text.error(None, "positions need three columns: vertex, x and y")
    coordinates = [
        parse_column(text, table.column(index, role), decimal, table.usual_decimal)
        for index, role in zip(axes, "xyz", strict=False)
    ]
    names = table.columns[(matching(table, IDS) or others)[0]]
    return list(map(unguarded, names)), np.column_stack(coordinates)


def _respell(names: list[str]) -> list[str]:
    """An accent may be part of its letter or follow it. Each name keeps its first spelling."""
    if all(map(str.isascii, names)):
        return names
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFC", name), name) for name in names]


def _of_one_type(tails: list[str], heads: list[str]) -> tuple[list[str], list[str]]:
    """pandas may write one column of ids as 2 and the other as 2.0."""
    for floats, integers in ((tails, heads), (heads, tails)):
        if all(field.endswith(".0") for field in floats):
            whole = [field[:-2] for field in floats]
            if all(map(is_plain_integer, whole + integers)) and not {*whole}.isdisjoint(integers):
                return (whole, heads) if floats is tails else (tails, whole)
    return tails, heads


def _number_vertices(
    text: Text, table: Table, tail: int, head: int, isolated: list[str]
) -> dict[str, Any]:
    """Integer labels are sorted, and others come in the order in which they appear."""
    ends = [""] * (2 * len(table.lines))
    ends[0::2], ends[1::2] = _of_one_type(table.columns[tail], table.columns[head])
    ends = _respell(ends + isolated)
    names = list(dict.fromkeys(ends))
    if "" in names:
        row, is_head = divmod(ends.index(""), 2)
        raise text.error(table.lines[row], f"the {'head' if is_head else 'tail'} is missing")
    for name in names if text.is_guessed else ():
        if _NOT_WESTERN.search(name.encode("cp1252")):
            problem = f"the label {name[:40]!r} looks misread; name the encoding (--encoding)"
            lines = table.lines[ends.index(name) // 2 :]
            raise text.error(lines[0] if lines else None, problem)
    are_integers = all(map(is_plain_integer, names))
    if are_integers:
        names.sort(key=int)
    vertices = dict(zip(names, range(len(names)), strict=True))
    numbered = np.fromiter(map(vertices.__getitem__, ends), np.int32, 2 * len(table.lines))
    labels = list(map(int, names)) if are_integers else list(map(unguarded, names))
    return {"tails": numbered[0::2], "heads": numbered[1::2], "labels": labels}
