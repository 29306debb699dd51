"""GraphML, as OSMnx and NetworkX write it. Its edge attributes are the columns of a table."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

import numpy as np

from _planarsp.arrays import Floats
from _planarsp.errors import InputError
from planarsp.formats.choices import Choices
from planarsp.formats.graphs import arcs
from planarsp.formats.tables.amounts import number_columns
from planarsp.formats.tables.splitting import Table
from planarsp.formats.text import Text
from planarsp.formats.values import is_plain_integer
from planarsp.graph import Graph
from planarsp.graph.labels import as_names

MOST_DEPTH = 100

_BLOCK = 1 << 20
_AXES = (("x", "y", "z"), ("x", "y"), ("lon", "lat"))
_PLAIN_CHILDREN = {("graphml", ""), ("default", "key")}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Items:
    """The nodes or the edges, with their attributes by name."""

    def __init__(self) -> None:
        self.lines: list[int] = []
        self.values: dict[str, dict[int, str]] = defaultdict(dict)
        self.defaults: dict[str, str] = {}

    def column(self, name: str) -> list[str]:
        values, default = self.values[name], self.defaults.get(name, "")
        return [values.get(item, default) for item in range(len(self.lines))]


class _Document:
    """Collects what the parser meets. No tree is built, and no entity is expanded."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.items = {"node": _Items(), "edge": _Items()}
        self.ids: list[str] = []
        self.ends: list[str] = []
        self.is_one_way: list[bool] = []
        self._keys: dict[str, tuple[str, str]] = {}  # the name, and the kind of item
        self._open: list[tuple[str, Any]] = []  # each tag, and what its children need of it
        self._characters: list[str] = []
        self._has_graph = False
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def parse(self) -> None:
        content = self.text.content.lstrip()
        try:
            for start in range(0, len(content), _BLOCK):
                self._parser.Parse(content[start : start + _BLOCK].encode(errors="replace"))
                self.text.report("reading", min((start + _BLOCK) / len(content), 1.0))
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"the XML is damaged: {expat.ErrorString(error.code)}"
            raise self.text.error(error.lineno, problem) from None
        if not self._has_graph:
            raise self.text.error(None, "it holds no graph")

    def _error(self, message: str) -> InputError:
        return self.text.error(self._parser.CurrentLineNumber, message)

    def _refuse_entity(self, name: str, *_: Any) -> None:
        raise self._error(f"the XML entity {name[:40]!r} is refused, as all entities are")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._open[-1] if self._open else ("", None)
        if len(self._open) >= MOST_DEPTH:
            raise self._error(f"the XML is nested deeper than the limit of {MOST_DEPTH}")
        if not self._open and tag != "graphml":
            raise self._error(f"this XML is not GraphML: it starts with {tag[:40]!r}")
        self._characters.clear()
        try:
            self._open.append(self._enter(tag, given, *parent))
        except KeyError as error:
            raise self._error(f"the {tag} lacks its {error}") from None

    def _enter(self, tag: str, given: dict[str, str], parent: str, state: Any) -> tuple[str, Any]:
        if tag == "data" and parent in self.items:
            return tag, (parent, state, self._keys.get(given["key"], (given["key"],))[0])
        if tag in self.items and parent == "graph":
            if tag == "node":
                self.ids.append(given["id"])
            else:
                self.ends += given["source"], given["target"]
                self.is_one_way.append(given.get("directed", state) in ("true", "1", "directed"))
            self.items[tag].lines.append(self._parser.CurrentLineNumber)
            return tag, len(self.items[tag].lines) - 1
        if tag == "graph" and parent in ("graphml", *self.items):
            if parent == "graphml" and self._has_graph:
                raise self._error("this is a second graph; the file must hold one")
            self._has_graph = True
            return tag, given.get("edgedefault", "directed")
        if tag == "key" and parent == "graphml":
            self._keys[given["id"]] = given.get("attr.name", given["id"]), given.get("for", "all")
            return tag, self._keys[given["id"]]
        if tag == "hyperedge":
            raise self._error("hyperedges are not read")
        return (tag, state) if (tag, parent) in _PLAIN_CHILDREN else ("", None)

    def _end(self, _: str) -> None:
        tag, state = self._open.pop()
        if tag == "data" and state[2] != "geometry":
            kind, item, name = state
            self.items[kind].values[name][item] = "".join(self._characters).strip()
        elif tag == "default":
            for kind, items in self.items.items():
                if state[1] in (kind, "all"):
                    items.defaults[state[0]] = "".join(self._characters).strip()
        self._characters.clear()


def detect(text: Text) -> bool:
    return re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", text.content[:1000]) is not None


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """The edges in order, and then the reverses of those that are undirected."""
    document = _Document(text)
    document.parse()
    nodes, edges = document.items.values()
    vertices: dict[str, int] = {}
    for vertex, name in enumerate(document.ids):
        if vertices.setdefault(name, vertex) != vertex:
            raise text.error(nodes.lines[vertex], f"the node {name[:40]!r} is listed twice")
    try:
        ends = np.fromiter(map(vertices.__getitem__, document.ends), np.int32).reshape(-1, 2)
    except KeyError as error:
        line = edges.lines[document.ends.index(error.args[0]) // 2]
        raise text.error(line, f"there is no node {error.args[0][:40]!r}") from None
    names = [*{**edges.values, **edges.defaults}]
    table = Table(names, list(map(edges.column, names)), edges.lines, ".")
    numbers = number_columns(text, table, choices._replace(decimal=choices.decimal or "."), ())
    is_one_way = np.array(document.is_one_way, bool)
    back = np.flatnonzero(
        ~is_one_way if choices.directed is None else [not choices.directed] * len(ends)
    )
    are_integers = all(map(is_plain_integer, vertices))
    return {
        "tails": np.append(ends[:, 0], ends[back, 1]),
        "heads": np.append(ends[:, 1], ends[back, 0]),
        "labels": list(map(int, vertices)) if are_integers else list(vertices),
        "positions": _positions(nodes),
        **{role: np.append(values, values[back]) for role, values in numbers.items()},
    }


def _positions(nodes: _Items) -> Floats | None:
    """Positions are only a hint, so any that are missing or malformed leave the graph without."""
    for axes in _AXES if nodes.lines else ():
        try:
            points = np.array([nodes.column(axis) for axis in axes], np.float64).T
        except ValueError:
            continue
        if np.isfinite(points).all():
            return points
    return None


def lines(graph: Graph) -> Iterator[str]:
    names = as_names(graph.labels)
    if odd := next(filter(_NOT_XML.search, names), None):
        raise arcs.cannot_hold("GraphML", f"the label {odd!r:.60}")
    ids = np.array(list(map(quoteattr, names)), object)
    axes = [] if graph.positions is None else list(graph.positions.T)
    numbers = arcs.number_columns(graph)
    attributes = {"node": "xyz"[: len(axes)], "edge": ("weight", "time")[: len(numbers)]}
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for (kind, keys), columns in zip(attributes.items(), (axes, numbers), strict=True):
        for key, column in zip(keys, columns, strict=True):
            type = "long" if column.dtype.kind == "i" else "double"
            yield f'<key id="{key}" for="{kind}" attr.name="{key}" attr.type="{type}"/>'
    yield '<graph edgedefault="directed">'
    node, edge = (
        "".join(f'<data key="{key}">{{}}</data>' for key in keys) for keys in attributes.values()
    )
    yield from arcs.lines_of(f"<node id={{}}>{node}</node>", [ids, *axes])
    ends = ids[graph.tails], ids[graph.heads]
    yield from arcs.lines_of(f"<edge source={{}} target={{}}>{edge}</edge>", [*ends, *numbers])
    yield "</graph>\n</graphml>"
