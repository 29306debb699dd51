"""Which columns of a table are the weights, the times and the capacities.

A number is never used in another role than its own. One graph may be asked many questions, so a
role that the table cannot fill is not an error yet: its refusal is kept until a solver needs it.
"""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, InputError, real_array
from planarsp.tables import UNWEIGHTED
from planarsp.tables.columns import Body, Table
from planarsp.tables.ends import serials
from planarsp.tables.names import (
    CAPACITIES,
    TIMES,
    WEIGHTS,
    is_capacity,
    is_length,
    normalise,
    words_in,
)
from planarsp.tables.numbers import is_number
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import TableChoices, option, option_doubt

_CURRENCY = r"\W{0,3}|-?([A-Z]{1,3}[$£¥]\s?|([A-Z]{3}|kr|Rs|Rp|Fr)\.?\s)-?"
_UNIT = r"[^0-9 ]{0,8}|[a-z/]+|(?i:[a-z ]*(meter|metre|mile|second|minute|hour)s?)"
# These are money, a number with a unit, a fraction that is no year or date, and lengths of time
# such as "1h 5m" and "0 days 00:05:00".
_AMOUNT = re.compile(
    rf"({_CURRENCY})[0-9]([0-9.,]|['’\s][0-9]{{3}})*\s?({_UNIT})"  # noqa: RUF001
    r"|(?!(.*/)?(19|20)[0-9]{2}\b)-?[1-9][0-9]*/[1-9][0-9]*"
    r"|([0-9]+ ?[dhms][a-z]{0,6},? ?){1,4}|(-?[0-9]+ days?,? \+?)?[0-9]+(:[0-9.]+){1,2}"
)
_ORDINAL = re.compile(r"[0-9]+(st|nd|rd|th)\b")
_OF_GMNS = frozenset({"fromnodeid", "tonodeid"})


class Amounts(NamedTuple):
    places: dict[str, int]  # of the "weight", "time", "capacity" and "lanes" that the table has
    provenance: Provenance


def find_amounts(table: Table, choices: TableChoices, taken: Collection[int]) -> Amounts:
    """The columns that are `taken` have other roles, and count only if the caller names them."""
    is_untimed = choices.time == UNWEIGHTED and not table.matching({UNWEIGHTED})
    places = {} if choices.time is None or is_untimed else {"time": table.place(choices.time)}
    free = [at for at in range(len(table.fields)) if at not in taken and at not in places.values()]
    capacities = [at for at in capacity_columns(table) if at in free]
    if choices.weight is None:
        weights = (
            capacities if choices.is_network and capacities else _weights(table, free, choices)
        )
        if len(weights) > 1:
            raise _doubt(table, "capacity" if choices.is_network else "weight", weights)
    else:
        is_unweighted = choices.weight == UNWEIGHTED and not table.matching({UNWEIGHTED})
        weights = [] if is_unweighted else [table.place(choices.weight)]
        if is_unweighted or choices.is_network or weights[0] in capacities:
            capacities = [at for at in capacities if at in weights]
    if weights:
        places["weight"] = weights[0]
    refusals = _misuses(table, choices, places.get("weight"), capacities)
    if choices.time is None:
        others = [at for at in free if at not in weights]
        times = [at for at in table.matching(TIMES) if at in others]
        if len(times) == 1:
            places["time"] = times[0]
        elif times := times or _numbered(table, [at for at in others if at not in capacities]):
            refusals["time"] = str(_doubt(table, "time", times))
    if capacities and "capacity" not in refusals:
        places |= _capacity_places(table, capacities[0], weights)
    name = table.name(weights[0]) if weights else None
    is_named = choices.weight is not None or normalise(name or "") == "weight"
    return Amounts(places, Provenance(None, False, name, is_named, None, refusals))


def capacity_columns(table: Table) -> list[int]:
    """The columns called `capacity`, or else those with that word in their names."""
    found = [place for place, name in enumerate(table.names or ()) if is_capacity(name)]
    return table.called("capacity") or table.matching(CAPACITIES) or found


def _weights(table: Table, free: list[int], choices: TableChoices) -> list[int]:
    """The columns with a weight's usual name, or else those that hold numbers."""
    if table.names is None and len(free) < 2:
        return free
    for named in (table.called("weight"), [] if choices.is_network else table.matching(WEIGHTS)):
        if found := [place for place in named if place in free]:
            return found
    ids = serials(table)
    found = [place for place in free if place not in ids and _holds_amounts(table, place)]
    return [at for at in found if at not in table.matching({"tokens", "registers"})] or found


def _numbered(table: Table, places: list[int]) -> list[int]:
    """The columns that start with a number, and do not merely number the rows."""
    ids = serials(table)
    return [at for at in places if at not in ids and any(map(is_number, table.fields[at][:1]))]


def _holds_amounts(table: Table, place: int) -> bool:
    """Numbers with a unit count too, so that they are refused rather than taken for a remark."""
    fields = table.examples(place)
    amounts = [field for field in fields if _AMOUNT.fullmatch(field) and not _ORDINAL.match(field)]
    numbers = list(filter(is_number, fields))
    is_text = table.usual_decimal is not None  # There, one number among mistakes is enough.
    return bool(is_text and numbers) or 2 * max(len(amounts), len(numbers)) >= len(fields) > 0


def _doubt(table: Table, role: str, places: list[int]) -> InputError:
    keyword = "weight" if table.origin.name and role != "time" else role
    names = {repr(name[:40]): name for name in map(table.name, places)}
    readings = {**names, "1 on every arc": UNWEIGHTED}
    return option_doubt(table.origin, f"the {role}", keyword, readings)


def _misuses(
    table: Table, choices: TableChoices, weight: int | None, capacities: list[int]
) -> dict[str, str]:
    """The refusals for the roles that these weights and capacities cannot fill."""
    name = "" if weight is None else table.name(weight)
    is_chosen, refusals = choices.weight is not None, {}
    if weight in capacities and not is_chosen:
        problem = f"the only numbers are in {name!r}, and a capacity is no length"
        refusals["length"] = f"{_doubt(table, 'weight', [weight])}, since {problem}"
    is_other = is_chosen and not is_length(name) and normalise(name) != "weight"
    if len(capacities) > 1 or (capacities and is_other and weight not in capacities):
        both = capacities if weight is None or not is_other else [weight, *capacities]
        readings = {repr(each): each for each in map(table.name, both)}
        refusal = option_doubt(table.origin, "the capacity", "weight", readings)
        refusals["capacity"] = f"{refusal}; choose as you read it"
    elif weight is not None and not capacities and not is_chosen and is_length(name):
        problem = f"{name!r} is no capacity by its name; any other column may be named too"
        refusals["capacity"] = f"{_doubt(table, 'capacity', [weight])}, since {problem}"
    return refusals


def _capacity_places(table: Table, capacity: int, weights: list[int]) -> dict[str, int]:
    """GMNS gives the capacity of one lane, and so does a column whose name says so."""
    words = words_in(table.name(capacity).replace("(", " "))
    is_per_lane = len(table.matching(_OF_GMNS)) == 2 or "lane" in words
    if is_per_lane and (lanes := table.matching({"lanes", "numberoflanes", "numlanes", "nlanes"})):
        return {"capacity": capacity, "lanes": lanes[0]}
    return {} if capacity in weights else {"capacity": capacity}


def read_amounts(
    table: Table, body: Body, choices: TableChoices, amounts: Amounts
) -> tuple[dict[str, NDArray[Any]], Provenance]:
    """The numbers by their roles. A mistake in those that nobody asked for becomes a refusal."""
    numbers, refusals = {}, dict(amounts.provenance.refusals)
    for role, place in amounts.places.items():
        need = {"lanes": "capacity"}.get(role, role.removeprefix("reverse "))
        is_optional = need == "capacity" or (need == "time" and choices.time is None)
        try:
            numbers[role] = table.numbers(body, place, role, choices.decimal)
            limit = np.inf if numbers[role].dtype.kind == "f" else EXACT_LIMIT
            if is_optional and need == "time" and not (np.abs(numbers[role]) < limit).all():
                raise body.origin.error(None, f"a time in {table.name(place)!r} is too large")
        except InputError as error:
            if is_optional:
                refusals.setdefault(need, str(error))
                refusals |= {"writing": str(error)} if need == "capacity" else {}
            elif role != "weight" or choices.weight or normalise(table.name(place)) in WEIGHTS:
                raise
            else:
                how = option(table.origin, "weight", UNWEIGHTED)
                raise InputError(f"{error}; to do without weights, say so ({how})") from None
    for need in {"time", "capacity"} & {*refusals}:
        numbers = {role: values for role, values in numbers.items() if not role.endswith(need)}
    if (lanes := numbers.pop("lanes", None)) is not None and "capacity" in numbers:
        per_lane = np.where(lanes == 0, 0, real_array(numbers["capacity"], "capacity"))
        numbers["capacity"] = per_lane * real_array(lanes, "lanes").astype(np.float64)
    return numbers, amounts.provenance._replace(refusals=refusals)
