"""Tables that name vertices of a graph that is known: lists, pairs and demands."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.delimited.splitting import read_table
from planarsp.opening.text import Text
from planarsp.tables.columns import Table
from planarsp.tables.ends import find_ends
from planarsp.tables.names import HEADS, IDS, TAILS, is_arc_header, normalise
from planarsp.tables.numbers import Column, parse_column
from planarsp.tables.readings import TableChoices

_DEMANDS = frozenset({"demand", "demands", "netdemand"})
_SUPPLIES = frozenset({"supply", "supplies", "netsupply"})


class Known(NamedTuple):
    """What the graph's labels tell about a field."""

    is_vertex: Callable[[str], bool]
    has_integers: bool


def read_names(text: Text, known: Known) -> Column:
    """A vertex on each line, perhaps below a header."""
    lines = [(line.strip().rstrip(",;"), number) for number, line in text.lines()]
    rows = [(_unquoted(name), number) for name, number in lines if name]
    if rows and not known.is_vertex(first := rows[0][0]):
        is_word = known.has_integers and not any(map(str.isdigit, first))
        if is_word or normalise(first) in IDS | TAILS | HEADS:
            del rows[0]
    if not rows:
        raise text.error(None, "it lists no vertex")
    return Column("vertex", *zip(*rows, strict=True))


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if len(name) > 1 and name[0] == name[-1] == '"' else name


def read_pairs(text: Text, known: Known) -> list[Column]:
    """The sources and the targets of a table of pairs."""
    table = read_table(text, is_arc_header, known.is_vertex)
    _require_no_lost_row(text, table, known)
    is_plain = len(table.matching(TAILS)) == len(table.matching(HEADS)) == 1
    if len(table.fields) > 2 and not is_plain:
        raise text.error(None, "with more than two columns, head two of them 'source' and 'target'")
    return list(map(table.column, find_ends(table, TableChoices()), ("source", "target")))


def read_demands(text: Text, known: Known, decimal: str | None) -> tuple[Column, NDArray[Any]]:
    """Vertices and their demands. Supplies, in a column of that name, count against them."""
    table = read_table(text, lambda names: bool((_DEMANDS | _SUPPLIES) & {*names}), known.is_vertex)
    _require_no_lost_row(text, table, known)
    signs = dict.fromkeys(table.matching(_DEMANDS), 1)
    signs |= dict.fromkeys(table.matching(_SUPPLIES), -1)
    if not signs and len(table.fields) == 2:
        signs = {1: 1}
    others = [index for index in range(len(table.fields)) if index not in signs]
    vertices = table.matching(IDS) or others
    if not signs or len(signs) > len({*signs.values()}) or len(vertices) != 1:
        raise text.error(None, "cannot tell the columns; head two of them 'vertex' and 'demand'")
    parts = []
    for index, sign in signs.items():
        column = table.column(index, "demand" if sign > 0 else "supply")
        if len(signs) == 2:  # a row fills one or the other
            column = column._replace(fields=[field or "0" for field in column.fields])
        amounts = parse_column(text, column, decimal, table.usual_decimal or ".")
        if not (is_finite := np.abs(amounts) < np.inf).all():
            raise text.error(table.lines[int(is_finite.argmin())], f"the {column.role} is infinite")
        parts.append(sign * amounts)
    return table.column(vertices[0], "vertex"), sum(parts[1:], parts[0])


def _require_no_lost_row(text: Text, table: Table, known: Known) -> None:
    """What was taken for a title or a header must not be a row that starts with a vertex."""
    for number, line in text.lines():
        if table.lines and number >= table.lines[0]:
            return
        fields = [_unquoted(field.strip()) for field in re.split(r"[\t;,|]", line)]
        is_usual = any(normalise(field) in TAILS | HEADS | _DEMANDS | _SUPPLIES for field in fields)
        if fields[0] and not is_usual and known.is_vertex(fields[0]):
            raise text.error(number, f"the row {line.strip()[:60]!r} does not fit the table")
