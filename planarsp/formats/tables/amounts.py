"""Which columns of a table are the weights and the times."""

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
from planarsp.formats.tables.names import (
    CAPACITIES,
    TIMES,
    WEIGHTS,
    listing,
    matching,
    named_column,
    serials,
)
from planarsp.formats.tables.splitting import Table
from planarsp.formats.text import Text
from planarsp.formats.values import is_number, parse_column

_UNWEIGHTED = "none"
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
    columns = {} if time is None else {"time": named_column(text, table, time)}
    if weight is not None:
        if weight != _UNWEIGHTED or matching(table, {_UNWEIGHTED}):
            columns["weight"] = named_column(text, table, weight)
    elif choices.is_network and len(capacities := matching(table, CAPACITIES)) == 1:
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
    found = [index for index in matching(table, TIMES) if index not in taken]
    with contextlib.suppress(InputError):
        if len(found) == 1:
            times = parse_column(text, table.column(found[0], "time"), decimal, table.usual_decimal)
            return {"times": times} if (np.abs(times) < EXACT_LIMIT).all() else {}
    return {}


def _find_weights(text: Text, table: Table, taken: list[int], choices: Choices) -> int | None:
    """The column with a weight's usual name, or else the only other one that holds numbers."""
    others = [index for index in range(len(table.columns)) if index not in taken]
    if table.names is None and len(others) < 2:
        return others[0] if others else None
    numeric = [
        index
        for index in set(others) - set(serials(table))
        if _holds_amounts(list(itertools.islice(filter(None, table.columns[index]), 100)))
    ]
    usual = [] if choices.is_network else matching(table, WEIGHTS)  # a length is no capacity
    for candidates in (matching(table, {"weight"}), usual, numeric):
        found = [index for index in candidates if index in others]
        if len(found) > 1:
            names = listing(table, found)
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
