"""Which column of a table is which."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from _planarsp.arrays import EXACT_LIMIT
from _planarsp.errors import InputError
from planarsp.formats.choices import Choices
from planarsp.formats.tables.splitting import Table
from planarsp.formats.tables.start import normalise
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
_SERIALS = frozenset({"", "key", "index", "arc", "edge", "no", "nr", "row", "unnamed:0"})
_ID = re.compile(r"(?i:(.*[\W_]|[fgou]?|edge|link|osm|object)id)|.*[a-z]I[dD]")
_PAIRS = [("from", "to"), ("source", "target"), ("src", "dst"), ("start", "end")]
_PAIRS += [("origin", "destination"), ("source", "destination")]
_NOT_PLACES = re.compile(r".*(time|date|year|lat|latitude|lon|lng|longitude)|x|y|ed|edat")
X, Y = frozenset({"x", "lon", "lng", "long", "longitude"}), frozenset({"y", "lat", "latitude"})
IDS = _with_suffixes("", "vertex", "node", "label") - {""} | {"osmid"}

ISOLATED = "isolated_vertex"
"""The column for vertices without arcs, each in a row of its own."""

UNWEIGHTED = "none"
"""As the name of the weight, it makes every weight 1."""

# Money, a number with a unit, and lengths of time such as "1h 5m" and "0 days 00:05:00".
_AMOUNT = re.compile(
    r"(\W{0,3}|[A-Z]{3} -?)[0-9][0-9.,]* ?[^0-9 ]{0,8}"
    r"|([0-9]+ ?[dhms][a-z]{0,6},? ?){1,4}|([0-9]+ days?,? )?[0-9]+(:[0-9.]+){1,2}"
)
_ORDINAL = re.compile(r"[0-9]+(st|nd|rd|th)\b")


def number_columns(
    text: Text, table: Table, choices: Choices, taken: Sequence[int]
) -> dict[str, Any]:
    """The "weights" and the "times", as far as the columns that are not `taken` hold them."""
    weight, time, decimal = choices.weight, choices.time, choices.decimal
    columns = {} if time is None else {"time": _named_column(text, table, time)}
    if weight is not None:
        if weight != UNWEIGHTED or matching(table, {UNWEIGHTED}):
            columns["weight"] = _named_column(text, table, weight)
    elif choices.is_network and len(capacities := matching(table, _CAPACITIES)) == 1:
        columns["weight"] = capacities[0]
    elif (found := _find_weights(text, table, [*taken, *columns.values()], choices)) is not None:
        columns["weight"] = found
    numbers = {}
    for role, index in columns.items():
        try:
            column = table.column(index, role)
            numbers[f"{role}s"] = parse_column(text, column, decimal, table.usual_decimal)
        except InputError as error:
            if role == "time" or weight is not None or any(map(is_number, column.fields[:100])):
                raise
            raise InputError(f"{error}; to do without weights, say so (--weight none)") from None
    if time is None:
        numbers |= _usual_times(text, table, decimal, [*taken, *columns.values()])
    return numbers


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
    roles = sum(bool(role & {*names}) for role in (TAILS, HEADS, _WEIGHTS - {"w"}))
    return roles > 1 or bool(_paired(names))


def _paired(names: list[str]) -> list[tuple[int, int]]:
    """The columns whose names differ only in such words as "from" and "to"."""
    places = {name: index for index, name in enumerate(names)}
    return [
        (index, places[other])
        for index, name in enumerate(names)
        for tail, head in _PAIRS
        for rest, other in (
            (name.removeprefix(tail), head + name.removeprefix(tail)),
            (name.removesuffix(tail), name.removesuffix(tail) + head),
        )
        if rest != name and other in places and not _NOT_PLACES.fullmatch(rest)
    ]


def _serials(table: Table) -> list[int]:
    """The columns that name or number the rows."""
    found = [index for index, name in enumerate(table.names or ()) if _ID.fullmatch(name)]
    is_of_r = (table.names or [""])[0] in ("X", "...1") and has_running_ids(table)
    return [*found, *matching(table, _SERIALS), *[0] * is_of_r]


def matching(table: Table, names: Collection[str]) -> list[int]:
    return [index for index, name in enumerate(table.names or ()) if normalise(name) in names]


def _listing(table: Table, indices: Collection[int]) -> str:
    names = table.names or [str(place + 1) for place in range(len(table.columns))]
    return ", ".join(repr(name[:40]) for index, name in enumerate(names) if index in indices)


def find_ends(text: Text, table: Table, ends: Sequence[str] | None = None) -> tuple[int, int]:
    if ends is not None:
        return _named_column(text, table, ends[0]), _named_column(text, table, ends[1])
    tails, heads = matching(table, TAILS), matching(table, HEADS)
    if len(tails) == len(heads) == 1:
        return tails[0], heads[0]
    if len(tails) > 1 or len(heads) > 1:
        names = _listing(table, tails + heads)
        raise text.error(None, f"any of {names} may be the two ends; choose two (--ends)")
    if len(pairs := _paired(list(map(normalise, table.names or ())))) == 1:
        return pairs[0]
    if table.names is None and len(table.columns) == 4 and _is_id_and_ends(table):
        return 1, 2
    if (matching(table, IDS), matching(table, X)) in (([0], [1]), ([0], [2])) and matching(
        table, Y
    ):
        raise text.error(
            None, "this table has positions (--positions); or choose the ends (--ends)"
        )
    first = int(len(table.columns) > 2 and 0 in matching(table, {"", "unnamed:0"}))
    is_in_order = tails in ([], [first]) and heads in ([], [first + 1])
    is_in_order &= not {first, first + 1} & {*matching(table, _WEIGHTS | _SERIALS | {"id"})}
    is_in_order &= (
        len(table.columns) == 2 or first not in _serials(table) or first + 1 in _serials(table)
    )
    if len(table.columns) > first + 3 or not is_in_order:
        raise text.error(
            None,
            f"cannot tell which of the {len(table.columns)} columns are the two ends; give them "
            "the headers 'from' and 'to', or choose them by name or number (--ends)",
        )
    return first, first + 1


def has_running_ids(table: Table) -> bool:
    """Whether the first column numbers the rows: it rises, perhaps behind one prefix."""
    prefix = "".join(table.columns[0][:1]).rstrip("0123456789")
    ids = [field.removeprefix(prefix) for field in table.columns[0]]
    return all(map(is_plain_integer, ids)) and all(
        map(int.__lt__, map(int, ids), map(int, ids[1:]))
    )


def _is_id_and_ends(table: Table) -> bool:
    """Whether the rows are `id u v length`, and cannot as well be `u v weight time`."""
    ids, tails, heads, last = table.columns
    if not has_running_ids(table):
        return False
    if all(map(is_plain_integer, tails)) and not all(map(is_plain_integer, heads)):
        return False
    could_be_arcs = len({*ids, *tails}) <= len(ids) + 1 and not any(map(str.__eq__, ids, tails))
    if not could_be_arcs:
        return True
    is_odd = len({*tails}) == len(tails) or {*tails}.isdisjoint(heads)
    return len({*tails, *heads}) <= len(ids) + 1 and not (
        is_odd and all(map(is_plain_integer, last))
    )


def _named_column(text: Text, table: Table, name: str) -> int:
    """By its header, or else by its number from 1."""
    if not isinstance(name, str):
        raise InputError(f"a column is named by its header, or as '1', '2' and so on, not {name!r}")
    numbers = [str(place + 1) for place in range(len(table.columns))]
    exact = [index for index, typed in enumerate(table.names or ()) if typed == name]
    found = exact or matching(table, {normalise(name)})
    if not found and name in numbers:
        return numbers.index(name)
    if len(found) != 1:
        names = _listing(table, range(len(table.columns))) or "none"
        raise text.error(None, f"there must be one column {name!r}; the columns are {names}")
    return found[0]


def _find_weights(text: Text, table: Table, taken: list[int], choices: Choices) -> int | None:
    """The column with a weight's usual name, or else the only other one that holds numbers."""
    others = [index for index in range(len(table.columns)) if index not in taken]
    if table.names is None and len(others) < 2:
        return others[0] if others else None
    numeric = [
        index
        for index in set(others) - set(_serials(table))
        if _holds_amounts(list(itertools.islice(filter(None, table.columns[index]), 100)))
    ]
    usual = [] if choices.is_network else matching(table, _WEIGHTS)  # a length is no capacity
    for candidates in (matching(table, {"weight"}), usual, numeric):
        found = [index for index in candidates if index in others]
        if len(found) > 1:
            names = _listing(table, found)
            raise text.error(
                None, f"any of {names} may be the weight; choose one, or none (--weight)"
            )
        if found:
            return found[0]
    return None


def _holds_amounts(fields: list[str]) -> bool:
    """Numbers with a unit count too, so that they are refused rather than taken for a remark."""
    amounts = [field for field in fields if _AMOUNT.fullmatch(field) and not _ORDINAL.match(field)]
    return any(map(is_number, fields)) or 2 * len(amounts) >= len(fields) > 0
