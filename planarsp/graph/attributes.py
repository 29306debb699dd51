"""Graphs from objects whose numbers have names: NetworkX's and igraph's graphs, and frames.

The attributes of the edges are the columns of a table, so they are chosen by the same rule.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, position_array, warn
from planarsp.graph.frames import arcs_in_frame
from planarsp.graph.interchange import Attribute, check_attributes, is_networkx
from planarsp.tables import UNWEIGHTED
from planarsp.tables.amounts import capacity_columns
from planarsp.tables.arcs import Arguments, directed_arcs, numbers_in
from planarsp.tables.columns import Body, Table
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import Memory, TableChoices, doubt

_FUNCTIONS = {"weight": "the weight function", "time": "the time function"}


def frame_arguments(graph: Any, weight: Any, time: Any, *, is_network: bool = False) -> Arguments:
    return arcs_in_frame(graph, _choices(weight, time, is_network, ()))


def networkx_arguments(
    graph: Any, weight: Attribute, time: Attribute, *, is_network: bool = False
) -> Arguments:
    """As in NetworkX, None closes an arc, and an edge without a capacity has no limit."""
    if not is_networkx(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    check_attributes(weight=weight, time=time)
    vertices = {node: vertex for vertex, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    rows = np.tile(np.arange(len(edges), dtype=np.int32), 1 if graph.is_directed() else 2)
    if not graph.is_directed():  # A function may weigh each direction apart.
        edges += [(head, tail, data) for tail, head, data in edges]
    found = dict.fromkeys(itertools.chain.from_iterable(edge[2] for edge in edges))
    keys = {str(key): key for key in found}
    given = {"weight": weight, "time": time}
    functions = {_FUNCTIONS[role]: each for role, each in given.items() if callable(each)}
    origin = Memory(lambda arc: f"arc {arc}, the edge {edges[arc][:2]}")
    choices = _choices(weight, time, is_network, keys)
    unlimited: list[str] = []

    def values(name: str) -> list[Any]:
        if name in functions:
            column = [functions[name](*edge) for edge in edges]
        else:
            key, lacking = keys[name], math.inf if name in unlimited else math.nan
            column = [edge[2].get(key, lacking) for edge in edges]
        is_text = isinstance(next((each for each in column if each is not None), ""), str)
        is_closable = not is_text or name in (*functions, "weight", choices.weight)
        return [math.inf if each is None and is_closable else each for each in column]

    table = _table(origin, [*keys, *functions], values, len(edges))
    unlimited += [*map(table.name, capacity_columns(table)), *[str(choices.weight)] * is_network]
    numbers, provenance = numbers_in(table, choices) if edges else ({}, Provenance())
    if is_network and choices.weight is None and provenance.weight_name not in unlimited:
        if name := provenance.weight_name:
            readings = {repr(name): f"capacity={name!r}", "unlimited": "capacity=lambda *_: None"}
            raise doubt(origin, "the capacity", readings)
        numbers["weight"] = np.full(len(edges), np.inf)
    ends = np.array([[vertices[edge[end]] for edge in edges] for end in range(2)], np.int32).T
    provenance = provenance._replace(rows=rows, is_undirected=not graph.is_directed())
    return directed_arcs(ends, None, numbers, provenance) | {
        "labels": list(vertices),
        "positions": _positions([data for _, data in graph.nodes(data=True)]),
    }


def igraph_arguments(
    graph: Any, weight: Attribute, time: Attribute, *, is_network: bool = False
) -> Arguments:
    """Its labels are any names, or else its ids."""
    ends, names = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2), graph.es.attributes()
    origin = Memory(lambda edge: f"edge {edge}, {graph.es[edge].tuple}")
    table = _table(origin, names, graph.es.__getitem__, len(ends))
    choices = _choices(weight, time, is_network, names)
    amounts = numbers_in(table, choices) if len(ends) else ({}, Provenance())
    has_axes = {"x", "y"} <= {*graph.vs.attributes()}
    return directed_arcs(ends, None, *amounts) | {
        "labels": _igraph_labels(graph),
        "positions": _positions([each.attributes() for each in graph.vs]) if has_axes else None,
        "directed": graph.is_directed(),
    }


def _choices(weight: Any, time: Any, is_network: bool, names: Any) -> TableChoices:
    """A solver's default names its role, and leaves the column to the table."""

    def chosen(role: str, name: Any) -> Any:
        if callable(name):
            return _FUNCTIONS[role]
        return str(name) if name is not None and str(name) in names else name

    is_default = weight == ("capacity" if is_network else "weight")
    weight = None if is_default else UNWEIGHTED if weight is None else chosen("weight", weight)
    time = None if time == "time" and "time" not in names else chosen("time", time)
    return TableChoices(weight, time, is_network=is_network)


def _table(origin: Memory, names: list[str], values: Callable[[str], Any], count: int) -> Table:
    """It has no sample, so an attribute is read only if the rule asks for it."""

    def read(places: Sequence[int]) -> Body:
        return Body(origin, {place: values(names[place]) for place in places}, range(count))

    return Table(origin, names, [[] for _ in names], (), None, read)


def _igraph_labels(graph: Any) -> Sequence[Any]:
    if "name" in graph.vs.attributes():
        names = list(graph.vs["name"])
        are_hashable = all(isinstance(name, Hashable) for name in names)
        if are_hashable and len({*names} - {None}) == len(names):
            return names
        warn("the names of the vertices are not all there and different, so the labels are the ids")
    return range(graph.vcount())


def _positions(nodes: list[dict[str, Any]]) -> Floats | None:
    """Positions are only a hint, so any that are missing or malformed leave the graph without."""
    try:
        points = [node["pos"] if "pos" in node else (node["x"], node["y"]) for node in nodes]
        return position_array(np.array(points, np.float64), len(nodes))
    except (KeyError, TypeError, ValueError):
        return None
