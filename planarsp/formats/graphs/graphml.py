"""GraphML, as NetworkX, OSMnx, igraph and yEd write it. Edge attributes are a table's columns."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from planarsp.formats.choices import Choices
from planarsp.formats.elements import Walk
from planarsp.formats.graphs import arcs, networks
from planarsp.formats.graphs.networks import Items
from planarsp.graph import Graph
from planarsp.graph.labels import as_names
from planarsp.opening.text import Text, detector
from planarsp.tables.readings import option_doubt

_CAPTION = "label"  # the attribute that yEd's text on a node or an edge becomes
_AXES = (("x", "y", "z"), ("x", "y"), ("lon", "lat"), ("yEd x", "yEd y"))
_PLAIN_CHILDREN = {("graphml", ""), ("default", "key")}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HEXADECIMAL = re.compile(r"[-+]?0x[0-9a-f]+(\.[0-9a-f]*)?p[-+]?[0-9]{1,4}", re.IGNORECASE)
_MADE_UP_ID = re.compile(r"n[0-9]+(::n[0-9]+)*")
_TRUTHS = {"true": "1", "false": "0"}
_ONE_WAY, _BOTH_WAYS = ("directed", "true", "1"), ("undirected", "false", "0")


detect = detector(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", 1000)


class _Key(NamedTuple):
    name: str
    kind: str  # of the items that have it
    type: str
    is_drawing: bool  # whether it holds yEd's graphics


class _Document(Walk):
    """Collects what the parser meets. Each open element is a tag, and what its children need."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.parser.SkippedEntityHandler = self.refuse_entity
        self.items = {"node": Items(), "edge": Items()}
        self.ids: list[str] = []
        self.ends: list[str] = []
        self.directions: list[bool | None] = []  # per edge; None where the file does not say
        self.keys: dict[str, _Key] = {}
        self.has_graph = False

    def enter(self, tag: str, given: dict[str, str], before: str) -> tuple[str, Any]:
        tag, parent = tag.rpartition(":")[2], self.open[-1] if self.open else ("", ())
        if not self.open and tag != "graphml":
            raise self.error(f"this XML is not GraphML: it starts with {tag[:40]!r}")
        if parent[0] == "caption":
            self.leave(parent, before)
        try:
            return self._enter(tag, given, *parent)
        except KeyError as error:
            raise self.error(f"the {tag} lacks its {error}") from None

    def _enter(self, tag: str, given: dict[str, str], parent: str, state: Any) -> tuple[str, Any]:
        if tag == "data" and parent in self.items:
            key = self.keys.get(given["key"]) or _Key(given["key"], parent, "", False)
            return "drawing" if key.is_drawing else tag, (self.items[parent], state, key)
        if parent == "drawing":
            for axis in "xy" if tag == "Geometry" else ():
                state[0].put(f"yEd {axis}", state[1], given.get(axis, ""))
            return "caption" if tag in ("NodeLabel", "EdgeLabel") else parent, state
        if tag in self.items and parent == "graph":
            if tag == "node":
                self.ids.append(given["id"])
            else:
                self.ends += given["source"], given["target"]
                self.directions.append(self._direction(given.get("directed"), state))
                if "weight" in given:
                    self.items[tag].put("weight", len(self.directions) - 1, given["weight"])
            self.items[tag].lines.append(self.parser.CurrentLineNumber)
            return tag, len(self.items[tag].lines) - 1
        if tag == "graph" and parent in ("graphml", *self.items):
            if parent == "graphml" and self.has_graph:
                raise self.error("this is a second graph; the file must hold one")
            self.has_graph = True
            outer = (state for tag, state in reversed(self.open) if tag == "graph")
            return tag, self._direction(given.get("edgedefault"), next(outer, None))
        if tag == "key" and parent == "graphml":
            is_drawing = given.get("yfiles.type", "").endswith("graphics")
            name, kind = given.get("attr.name", given["id"]), given.get("for", "all")
            self.keys[given["id"]] = _Key(name, kind, given.get("attr.type", ""), is_drawing)
            return tag, self.keys[given["id"]]
        if tag == "hyperedge":
            raise self.error("hyperedges are not read")
        return (tag, state) if (tag, parent) in _PLAIN_CHILDREN else ("", None)

    def _direction(self, word: str | None, otherwise: bool | None) -> bool | None:
        if not word:
            return otherwise
        if (plain := word.strip().lower()) not in _ONE_WAY + _BOTH_WAYS:
            raise self.error(f"{word[:40]!r} says neither directed nor undirected")
        return plain in _ONE_WAY

    def leave(self, entered: tuple[str, Any], content: str) -> None:
        tag, state = entered
        if tag == "data" and state[2].name != "geometry":
            state[0].put(state[2].name, state[1], _typed(content, state[2]))
        elif tag == "caption" and content and state[1] not in state[0].values.get(_CAPTION, ()):
            state[0].put(_CAPTION, state[1], content)
        elif tag == "default":
            for kind, items in self.items.items():
                if state.kind in (kind, "all"):
                    items.defaults[state.name] = _typed(content, state)


def _typed(content: str, key: _Key) -> str:
    """A value as a table would have it."""
    if key.type == "boolean":
        return _TRUTHS.get(content.lower(), content)
    if key.type in ("double", "float") and _HEXADECIMAL.fullmatch(content):
        with contextlib.suppress(OverflowError):
            return repr(float.fromhex(content))
    return content


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """The edges in order, and then the reverses of those that are undirected."""
    document = _Document(text._replace(content=text.content.lstrip()))
    document.parse()
    if not document.has_graph:
        raise text.error(None, "it holds no graph")
    nodes, edges = document.items.values()
    ends = networks.ends_among(text, document.ids, nodes, document.ends, edges)
    if choices.directed is None and None in document.directions:
        readings = {"directed": True, "undirected": False}
        raise option_doubt(text, "a graph with no edgedefault", "directed", readings)
    numbers = networks.numbers_of(text, edges, choices, _kinds(document))
    drawings = ([*map(nodes.column, axes)] for axes in _AXES)
    vertices = networks.vertices_of(text, document.ids, _node_names(document), drawings)
    return networks.arcs_of(ends, document.directions, numbers, choices) | vertices


def _kinds(document: _Document) -> dict[str, str]:
    """The edge attributes that are declared as something else than numbers."""
    types = {key.name: key.type for key in document.keys.values() if key.kind in ("edge", "all")}
    return {
        name: networks.BOOLEAN if type == "boolean" else networks.TEXT
        for name, type in {_CAPTION: "string", **types}.items()
        if type in ("boolean", "string") or type.startswith("vector")
    }


def _node_names(document: _Document) -> list[str]:
    """igraph and yEd make up the ids, and keep the user's names beside them."""
    nodes, keys = document.items["node"], document.keys
    if not all(map(_MADE_UP_ID.fullmatch, document.ids)):
        return []
    if any(key.is_drawing for key in keys.values()):
        return nodes.column(_CAPTION)
    is_of_igraph = any(keys[each].name == "name" for each in ("v_name", "name") if each in keys)
    return nodes.column("name") if is_of_igraph else []


def lines(graph: Graph) -> Iterator[str]:
    names = as_names(graph.labels)
    if odd := next(filter(_NOT_XML.search, names), None):
        raise arcs.cannot_hold("GraphML", f"the label {odd!r:.60}")
    from xml.sax.saxutils import quoteattr  # it imports all of urllib

    ids = np.array(list(map(quoteattr, names)), object)
    axes = [] if graph.positions is None else list(graph.positions.T)
    numbers, ends, are_edges = arcs.named_columns(graph)
    columns = {"node": dict(zip("xyz", axes, strict=False)), "edge": numbers}
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for kind, named in columns.items():
        for key, column in named.items():
            type = "long" if column.dtype.kind == "i" else "double"
            yield f'<key id="{key}" for="{kind}" attr.name="{key}" attr.type="{type}"/>'
    yield f'<graph edgedefault="{"un" * are_edges}directed">'
    node, edge = ("".join(map('<data key="{}">{{}}</data>'.format, at)) for at in columns.values())
    yield from arcs.lines_of(f"<node id={{}}>{node}</node>", [ids, *axes])
    values = [*ids[ends], *numbers.values()]
    yield from arcs.lines_of(f"<edge source={{}} target={{}}>{edge}</edge>", values)
    yield "</graph>\n</graphml>"
