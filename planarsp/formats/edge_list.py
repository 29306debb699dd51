"""Tables of arcs and of positions: which column is which."""

from __future__ import annotations

import contextlib
import itertools
import re
import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.arrays import EXACT_LIMIT
from _planarsp.errors import InputError
from planarsp.formats.table import Table, normalise, read_table
from planarsp.formats.text import Text
from planarsp.formats.values import is_number, is_plain_integer, parse_column


def _with_suffixes(*words: str) -> frozenset[str]:
    suffixes = ("", "id", "node", "nodeid", "vertex", "name")
    return frozenset(word + suffix for word in words for suffix in suffixes)


TAILS = _with_suffixes("from", "source", "src", "tail", "origin", "start", "u") | {
    "node1",
    "parent",
}
HEADS = _with_suffixes("to", "target", "dst", "dest", "head", "destination", "end", "v") | {
    "node2",
    "child",
}
_WEIGHTS = frozenset({"weight", "weights", "w", "cost", "length", "distance", "dist"})
_CAPACITIES = frozenset({"capacity", "capacities", "cap"})
_TIMES = frozenset({"time", "times", "t", "transit", "transittime", "tokens", "registers"})
_NOT_WEIGHTS = frozenset({"", "id", "key", "index", "arc", "edge", "edgeid", "osmid", "unnamed:0"})
_X, _Y = frozenset({"x", "lon", "lng", "long", "longitude"}), frozenset({"y", "lat", "latitude"})
IDS = _with_suffixes("", "vertex", "node", "label") - {""} | {"osmid"}

_AMOUNT = re.compile(r"\W{0,3}[0-9][0-9.,]* ?[^0-9 ]{0,8}")

# Four such bytes in a row are a word of another script, and the pairs are UTF-8's accented letters.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]")


def read_arcs(
    text: Text, weight: str | None, time: str | None, decimal: str | None, is_network: bool
) -> dict[str, Any]:
    """The arguments of `Graph` for a table with a row for each arc."""
    table = read_table(text, is_arc_header)
    ends = find_ends(text, table)
    columns = {} if time is None else {"time": _named_column(text, table, time)}
    if weight is None and is_network and len(found_names := matching(table, _CAPACITIES)) == 1:
        columns["weight"] = found_names[0]
    elif weight is not None:
        columns["weight"] = _named_column(text, table, weight)
    elif (found := _find_weights(text, table, [*ends, *columns.values()])) is not None:
        columns["weight"] = found
    numbers = {
        f"{role}s": parse_column(text, table.column(index, role), decimal, table.usual_decimal)
        for role, index in columns.items()
    }
    if time is None:
        numbers |= _usual_times(text, table, decimal, columns.values())
    return {**_number_vertices(text, table, *ends), **numbers, "directed": True}


def _usual_times(
    text: Text, table: Table, decimal: str | None, taken: Collection[int]
) -> dict[str, Any]:
    """The one other column with a time's usual name, unless it holds dates or the like."""
    found = [index for index in matching(table, _TIMES) if index not in taken]
    with contextlib.suppress(InputError):
        if len(found) == 1:
            times = parse_column(text, table.column(found[0], "time"), decimal, table.usual_decimal)
            return {"times": times} if (np.abs(times) < EXACT_LIMIT).all() else {}
    return {}


def is_arc_header(names: list[str]) -> bool:
    """Two of the three roles make a header, so that one that lacks an end is not read as an arc."""
    return sum(bool(role & {*names}) for role in (TAILS, HEADS, _WEIGHTS - {"w"})) > 1


def read_points(text: Text, decimal: str | None) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a table `vertex, x, y`, and their coordinates."""
    table = read_table(text, lambda names: bool(_X & {*names} and _Y & {*names}))
    x, y = matching(table, _X), matching(table, _Y)
    if len(table.columns) < 3:
        raise text.error(None, "positions need three columns: vertex, x and y")
    axes = (x[0], y[0]) if x and y else (1, 2)
    others = [index for index in range(len(table.columns)) if index not in axes]
    coordinates = [
        parse_column(text, table.column(index, role), decimal, table.usual_decimal)
        for index, role in zip(axes, "xy", strict=True)
    ]
    return table.columns[(matching(table, IDS) or others)[0]], np.column_stack(coordinates)


def matching(table: Table, names: Collection[str]) -> list[int]:
    return [index for index, name in enumerate(table.names or ()) if normalise(name) in names]


def _listing(table: Table, indices: Collection[int]) -> str:
    return ", ".join(repr(name) for index, name in enumerate(table.names or ()) if index in indices)


def find_ends(text: Text, table: Table) -> tuple[int, int]:
    tails, heads = matching(table, TAILS), matching(table, HEADS)
    if len(tails) == len(heads) == 1:
        return tails[0], heads[0]
    if len(tails) > 1 or len(heads) > 1:
        names = _listing(table, tails + heads)
        raise text.error(None, f"any of {names} may be the two ends; rename all but two")
    is_in_order = tails in ([], [0]) and heads in ([], [1])
    is_in_order &= not {0, 1} & {*matching(table, _WEIGHTS | _NOT_WEIGHTS)}
    if len(table.columns) > 3 or not is_in_order:
        raise text.error(
            None,
            f"cannot tell which of the {len(table.columns)} columns are the two ends; "
            "give them the headers 'from' and 'to'",
        )
    return 0, 1


def _named_column(text: Text, table: Table, name: str) -> int:
    if table.names is None:
        raise text.error(None, f"there is no column {name!r}, since the table has no header")
    exact = [index for index, typed in enumerate(table.names) if typed == name]
    found = exact or matching(table, {normalise(str(name))})
    if len(found) != 1:
        names = _listing(table, range(len(table.names)))
        raise text.error(None, f"there must be one column {name!r}; the columns are {names}")
    return found[0]


def _find_weights(text: Text, table: Table, taken: list[int]) -> int | None:
    """The column with a weight's usual name, or else the only other one that holds numbers."""
    others = [index for index in range(len(table.columns)) if index not in taken]
    if table.names is None:
        return others[0] if others else None
    numeric = [
        index
        for index in set(others) - set(matching(table, _NOT_WEIGHTS))
        if _holds_amounts(list(itertools.islice(filter(None, table.columns[index]), 100)))
    ]
    for candidates in (matching(table, {"weight"}), matching(table, _WEIGHTS), numeric):
        found = [index for index in candidates if index in others]
        if len(found) > 1:
            names = _listing(table, found)
            raise text.error(None, f"any of {names} may be the weight; choose one (--weight)")
        if found:
            return found[0]
    return None


def _holds_amounts(fields: list[str]) -> bool:
    """Numbers with a unit count too, so that they are refused rather than taken for a remark."""
    return any(map(is_number, fields)) or (bool(fields) and all(map(_AMOUNT.fullmatch, fields)))


def _respell(names: list[str]) -> list[str]:
    """An accent may be part of its letter or follow it. Each name keeps its first spelling."""
    if all(map(str.isascii, names)):
        return names
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFC", name), name) for name in names]


def _number_vertices(text: Text, table: Table, tail: int, head: int) -> dict[str, Any]:
    """Integer labels are sorted, and others come in the order in which they appear."""
    ends = [""] * (2 * len(table.lines))
    ends[0::2], ends[1::2] = table.columns[tail], table.columns[head]
    ends = _respell(ends)
    names = list(dict.fromkeys(ends))
    if "" in names:
        row, is_head = divmod(ends.index(""), 2)
        raise text.error(table.lines[row], f"the {'head' if is_head else 'tail'} is missing")
    for name in names if text.is_guessed else ():
        if _NOT_WESTERN.search(name.encode("cp1252")):
            problem = f"the label {name[:40]!r} looks misread; name the encoding (--encoding)"
            raise text.error(table.lines[ends.index(name) // 2], problem)
    are_integers = all(map(is_plain_integer, names))
    if are_integers:
        names.sort(key=int)
    vertices = dict(zip(names, range(len(names)), strict=True))
    numbered = np.fromiter(map(vertices.__getitem__, ends), np.int32, len(ends))
    labels = list(map(int, names)) if are_integers else names
    return {"tails": numbered[0::2], "heads": numbered[1::2], "labels": labels}
