"""From a table with a row for each arc, or for each edge, to the arguments of `Graph`."""

import dataclasses
import itertools
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Bytes, Indices, real_array
from planarsp.tables import directions
from planarsp.tables.amounts import Amounts, find_amounts, read_amounts
from planarsp.tables.columns import Body, Table, as_field, as_list
from planarsp.tables.directions import AGAINST, ALONG, BOTH
from planarsp.tables.ends import find_ends, may_be_two_sides, row_numbers
from planarsp.tables.ids import Labelled, label_ends
from planarsp.tables.names import ISOLATED, is_never_negative, normalise, twins
from planarsp.tables.numbers import is_nodata, is_sentinel
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import TableChoices, doubt, option, option_doubt

Arguments = dict[str, Any]
"""The keywords of `graph_of`."""

Numbers = dict[str, NDArray[Any]]
"""Per row: any "weight", "time" and "capacity", and such twins as the "reverse weight". If the
weight has no twin, a "cost" and a "reverse cost" may tell by their signs which arcs there are."""


def arcs_in(table: Table, choices: TableChoices) -> Arguments:
    """The arcs along the rows, and then any against them."""
    end_places = find_ends(table, choices)
    likely, worded = directions.direction_columns(table, choices)
    isolated_places = table.matching({normalise(ISOLATED)})[:1]
    taken = [*end_places, *isolated_places, *likely, *row_numbers(table, end_places)]
    amounts = _amounts_each_way(table, choices, taken, is_worded=bool(likely))
    has_twins = "reverse weight" in amounts.places or "reverse cost" in amounts.places
    worded = {} if has_twins or choices.directed is not None else worded
    body = table.read([*end_places, *isolated_places, *worded, *amounts.places.values()])
    body, rows, isolated = _without_isolated(body, end_places, isolated_places)
    numbers, provenance = read_amounts(table, body, choices, amounts)
    ends, labels = label_ends(body, end_places, isolated, table.usual_decimal is not None)
    if choices.bipartite:
        ends, labels = _on_two_sides(table, end_places, ends, labels)
    elif choices.bipartite is None and may_be_two_sides(table, end_places):
        provenance = _with_doubt_of_sides(table, end_places, ends, provenance)
    ways = directions.ways_of(table, body, worded, ends, choices)
    if has_twins or choices.nodata is not None:
        ways = _open_ways(table, choices, numbers, ways, provenance)
    arcs = directed_arcs(ends, ways, numbers, provenance._replace(rows=rows))
    directed = choices.is_directed(by_default=True)
    return arcs | {"labels": labels, "are_distinct": True, "directed": directed}


def numbers_in(
    table: Table, choices: TableChoices, taken: Collection[int] = ()
) -> tuple[Numbers, Provenance]:
    """Choose the numbers among the attributes of edges whose ends and directions are known."""
    amounts = find_amounts(table, choices, taken)
    return read_amounts(table, table.read([*amounts.places.values()]), choices, amounts)


def directed_arcs(
    ends: Indices, ways: Bytes | None, numbers: Numbers, provenance: Provenance
) -> Arguments:
    """The arcs along the rows, and then those against them. By default each row is one arc."""
    columns = {**numbers, "tail": ends[:, 0], "head": ends[:, 1]}
    if ways is not None and (ways != ALONG).any():
        along, against = np.flatnonzero(ways & ALONG), np.flatnonzero(ways & AGAINST)
        columns["row"] = np.arange(len(ends)) if provenance.rows is None else provenance.rows
        backward = {"tail": ends[:, 1], "head": ends[:, 0]}
        backward |= {role[8:]: numbers[role] for role in numbers if role.startswith("reverse ")}
        columns = {
            role: np.concatenate([values[along], backward.get(role, values)[against]])
            for role, values in columns.items()
        }
        is_undirected = len(backward) == 2 and bool((ways == BOTH)[ends[:, 0] != ends[:, 1]].all())
        provenance = provenance._replace(rows=columns["row"], is_undirected=is_undirected)
    arguments = {f"{role}s": columns.get(role) for role in ("tail", "head", "weight", "time")}
    return arguments | {"provenance": provenance._replace(capacities=columns.get("capacity"))}


def _amounts_each_way(
    table: Table, choices: TableChoices, taken: list[int], is_worded: bool
) -> Amounts:
    """Any column may have a twin for the reverse arc, as pgRouting's `cost` has `reverse_cost`."""
    pairs, lone = twins(table.names or ())
    costs = [place for place in table.matching({"cost"}) if place in pairs]
    if len(costs) == 1 and choices.weight is None and not choices.is_network:
        choices = dataclasses.replace(choices, weight=table.name(costs[0]))
    found, provenance = find_amounts(table, choices, [*taken, *pairs.values()])
    partners = {twin: place for place, twin in pairs.items()}
    places = {role: partners.get(place, place) for role, place in found.items()}
    if places.get("capacity") in pairs:  # Its twin may have other arcs than the weights have.
        how = option(table.origin, "weight", table.name(places.pop("capacity")))
        refusal = table.origin.error(None, f"there is a capacity each way; read it with {how}")
        provenance = provenance._replace(refusals={**provenance.refusals, "capacity": str(refusal)})
    places |= {f"reverse {role}": pairs[place] for role, place in places.items() if place in pairs}
    costs = costs or [place for place in pairs if "cost" in normalise(table.name(place))]
    if costs and "reverse weight" not in places:
        places |= {"cost": costs[0], "reverse cost": pairs[costs[0]]}
    is_settled = is_worded or choices.directed is not None or "reverse weight" in places or costs
    for place in () if is_settled else lone:
        if is_never_negative(name := table.name(place)) or "weight" in normalise(name):
            readings = {
                "the way back": "name its partner likewise, as `cost` is to `reverse_cost`",
                "of no bearing": option(table.origin, "directed", True),
            }
            raise doubt(table.origin, f"the column {name!r}", readings)
    weight_name = table.name(places["weight"]) if "weight" in places else None
    return Amounts(places, provenance._replace(weight_name=weight_name))


def _open_ways(
    table: Table, choices: TableChoices, numbers: Numbers, ways: Bytes | None, known: Provenance
) -> Bytes | None:
    """Per row: the arcs that neither the sign of a twin nor `nodata` takes away."""
    role = "cost" if "cost" in numbers else "weight"
    if role not in numbers:
        return ways
    along, against = numbers[role], numbers.get(f"reverse {role}", numbers[role])
    columns = real_array(along, role), real_array(against, role)
    nodata = [] if choices.nodata is None else choices.nodata
    pair, is_open = np.array(columns), np.array([~is_nodata(each, nodata) for each in columns])
    if f"reverse {role}" not in numbers:
        return is_open[0] * (np.uint8(ALONG) if ways is None else ways)
    negative = np.unique(pair[pair < 0])
    if role == "cost" or is_never_negative(str(known.weight_name)):
        is_open &= pair >= 0
    elif len(negative) == 1 and is_sentinel(negative[0]):
        readings = {
            "no arc": option(table.origin, "nodata", int(negative[0])),
            "a weight": option(table.origin, "directed", True),
        }
        if choices.directed is None and choices.nodata is None:
            subject = f"{negative[0]:.0f} in {known.weight_name!r} or its twin"
            raise doubt(table.origin, subject, readings)
    return np.asarray(is_open[0] * ALONG + is_open[1] * AGAINST, np.uint8)


def _without_isolated(
    body: Body, ends: tuple[int, int], places: list[int]
) -> tuple[Body, Indices | None, list[Any]]:
    """The rows of arcs, their numbers, and the vertices that have rows of their own."""
    if not places:
        return body, None, []
    vertices, tails, heads = (as_list(body.columns[place]) for place in (*places, *ends))
    is_vertex = [
        bool(as_field(vertex)) and not as_field(tail) and not as_field(head)
        for vertex, tail, head in zip(vertices, tails, heads, strict=True)
    ]
    kept = np.flatnonzero(np.logical_not(is_vertex))
    return body.rows(kept), kept.astype(np.int32), list(itertools.compress(vertices, is_vertex))


def _on_two_sides(table: Table, places: tuple[int, int], ends: Indices, labels: Any) -> Labelled:
    """Each label starts with the name of its column, so that nurse 2 is not shift 2."""
    codes, sided = np.unique(
        ends.astype(np.int64) + np.array([0, len(labels)]), return_inverse=True
    )
    sides = (divmod(code, len(labels)) for code in codes.tolist())
    names = [f"{table.name(places[side])} {labels[vertex]}" for side, vertex in sides]
    return sided.reshape(-1, 2).astype(np.int32), names


def _with_doubt_of_sides(
    table: Table, places: tuple[int, int], ends: Indices, provenance: Provenance
) -> Provenance:
    if not np.isin(ends[:, 0], ends[:, 1]).any():
        return provenance
    sides = {"two sides that share numbers": True, "one set of vertices": False}
    refusal = option_doubt(table.origin, f"the columns {table.listing(places)}", "bipartite", sides)
    return provenance._replace(refusals={**provenance.refusals, "matching": str(refusal)})
