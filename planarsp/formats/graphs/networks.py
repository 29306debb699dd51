"""What GraphML, GML and Pajek share: nodes with ids and perhaps names, and edges between them."""

import contextlib
import dataclasses
import html
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, Indices, warn
from planarsp.formats.choices import Choices
from planarsp.opening.text import Text
from planarsp.tables import UNWEIGHTED
from planarsp.tables.arcs import Arguments, Numbers, directed_arcs, numbers_in
from planarsp.tables.columns import Table
from planarsp.tables.directions import ALONG, BOTH
from planarsp.tables.ids import as_labels
from planarsp.tables.names import CAPACITIES, TIMES, WEIGHTS, is_serial
from planarsp.tables.numbers import is_number
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import option_doubt

MOST_ATTRIBUTES = 200
BOOLEAN, TEXT, FLAG = "a boolean", "text", "a flag"

_ENTITY = re.compile(r"&#?\w{1,10};")

Numbered = tuple[Numbers, Provenance]


class Items:
    """The nodes or the edges, with their attributes by name."""

    def __init__(self) -> None:
        self.lines: list[int] = []
        self.values: dict[str, dict[int, str]] = {}
        self.defaults: dict[str, str] = {}

    def put(self, name: str, item: int, value: str) -> None:
        self.values.setdefault(name, {})[item] = value

    def column(self, name: str) -> list[str]:
        values, default = self.values.get(name, {}), self.defaults.get(name, "")
        return [values.get(item, default) for item in range(len(self.lines))]


def numbers_of(text: Text, edges: Items, choices: Choices, kinds: dict[str, str]) -> Numbered:
    """The numbers, chosen like a table's columns, but for attributes of some `kinds`.

    Unasked, a `BOOLEAN` is never taken, and `TEXT` or a `FLAG` only under a usual name.
    """
    if len(names := [*{**edges.values, **edges.defaults}]) > MOST_ATTRIBUTES:
        raise text.error(None, f"the edges have more than {MOST_ATTRIBUTES} attributes")
    table = Table(text, names, list(map(edges.column, names)), edges.lines, ".")
    usual = table.matching(WEIGHTS | TIMES | CAPACITIES)
    taken = [at for at, name in enumerate(names) if kinds.get(name) == BOOLEAN]
    doubtful = [at for at, name in enumerate(names) if name in kinds and at not in taken + usual]
    choices = dataclasses.replace(choices, decimal=choices.decimal or ".")
    numbers, provenance = numbers_in(table, choices, taken + doubtful)
    for place in doubtful if choices.weight is None and "weight" not in numbers else ():
        fields = table.examples(place)
        if not is_serial(name := names[place]) and fields and all(map(is_number, fields)):
            readings = {"the weight": name, f"only {kinds[name]}": UNWEIGHTED}
            raise option_doubt(text, f"the attribute {name[:40]!r}", "weight", readings)
    return numbers, provenance


def unescaped(name: str) -> str:
    """GML and Pajek spell quotation marks and the like as HTML does."""
    return _ENTITY.sub(lambda found: html.unescape(found[0]), name)


def ends_among(text: Text, ids: list[str], nodes: Items, ends: list[str], edges: Items) -> Indices:
    """Per edge: the places of its two ends among the nodes."""
    vertices: dict[str, int] = {}
    for vertex, name in enumerate(ids):
        if vertices.setdefault(name, vertex) != vertex:
            raise text.error(nodes.lines[vertex], f"the node {name[:40]!r} is listed twice")
    try:
        return np.fromiter(map(vertices.__getitem__, ends), np.int32).reshape(-1, 2)
    except KeyError as error:
        line = edges.lines[ends.index(error.args[0]) // 2]
        raise text.error(line, f"there is no node {error.args[0][:40]!r}") from None


def vertices_of(text: Text, ids: list[str], names: Sequence[str], drawings: Any) -> Arguments:
    """The names are the labels if they tell the nodes apart, and otherwise the ids are.

    Each of the `drawings` is some columns that may be the coordinates.
    """
    vertices: Arguments = {"positions": _positions_in(drawings)}
    if any(names):
        filled = [name or own for name, own in zip(names, ids, strict=True)]
        if len({*filled}) == len(filled):
            return vertices | {"labels": as_labels(filled), "aliases": ids}
        problem = f"several nodes are called {Counter(filled).most_common(1)[0][0][:40]!r}"
        warn(f"{text.name}: {problem}, so the labels are the file's ids")
    return vertices | {"labels": as_labels(ids)}


def arcs_of(ends: Indices, is_one_way: Any, amounts: Numbered, choices: Choices) -> Arguments:
    """The edges in order, and then the reverses of those that are undirected."""
    ways = np.where(is_one_way if choices.directed is None else choices.directed, ALONG, BOTH)
    return directed_arcs(ends, np.full(len(ends), ways, np.uint8), *amounts)


def _positions_in(drawings: Iterable[Any]) -> Floats | None:
    """Positions are only a hint, so any that are missing or malformed leave the graph without."""
    for columns in drawings:
        with contextlib.suppress(ValueError):
            if (points := np.array(columns, np.float64).T).size and np.isfinite(points).all():
                return points
    return None
