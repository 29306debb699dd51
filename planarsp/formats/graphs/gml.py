"""GML, as NetworkX, igraph, Gephi and yEd write it. Edge attributes are the columns of a table."""

import re
from collections.abc import Iterator
from typing import Any

from planarsp.formats.choices import Choices
from planarsp.formats.elements import MOST_DEPTH
from planarsp.formats.graphs import networks
from planarsp.formats.graphs.networks import Items
from planarsp.opening.text import Text, detector

_PAIR = re.compile(r'(?:\s|#.*+)*+(?:(\])|([A-Za-z_][\w.]*+)\s*+(\[|"[^"]*+"|[^\s"\[\]]++)|\Z)')
_AXES = (("x", "y"), ("graphics x", "graphics y"))
_OF_NUMPY = re.compile(r"NP\.FLOAT64\((.*)\)")  # as NetworkX writes a float of NumPy 2
_CAPTIONS = ("label", "name")  # of an edge; they may look like numbers


detect = detector(
    r'(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[^\s"\[]++)))*+\s*+graph\s*+\['
)


def _pairs(text: Text) -> Iterator[tuple[int, tuple[str, ...], str]]:
    """The line, the keys from the top down, and the value; which is "[" for a list."""
    content, at, line = text.content, 0, 1
    keys: tuple[str, ...] = ()
    while found := _PAIR.match(content, at):
        line, at = line + content.count("\n", at, found.end()), found.end()
        closing, key, value = found.groups()
        if key:
            yield line, (*keys, key), value
            if value == "[" and len(keys := (*keys, key)) > MOST_DEPTH:
                raise text.error(line, f"lists are nested deeper than the limit of {MOST_DEPTH}")
        elif closing and keys:
            keys = keys[:-1]
        elif closing:
            raise text.error(line, "this ']' closes nothing")
        elif keys:
            raise text.error(line, "the file is cut short: a '[' is never closed")
        else:
            return
    rest = content[at : at + 200].lstrip()
    line += content[at : at + 200].removesuffix(rest).count("\n")
    raise text.error(line, f"expected a key and its value, not {rest[:40]!r}")


def _plain(value: str) -> str:
    if value[0] == "N" and (found := _OF_NUMPY.fullmatch(value)):
        return found[1]
    return networks.unescaped(value[1:-1]) if value[0] == '"' else value


def _read_items(text: Text) -> tuple[Items, Items, set[str]]:
    """The nodes, the edges, and the edge attributes that are text."""
    nodes, edges, texts, graphs = Items(), Items(), {*_CAPTIONS}, 0
    kinds: dict[tuple[str, ...], Items] = {("graph", "node"): nodes, ("graph", "edge"): edges}
    for line, keys, value in _pairs(text):
        items = kinds.get(keys[:2])
        if keys == ("graph",) and (graphs := graphs + 1) > 1:
            raise text.error(line, "this is a second graph; the file must hold one")
        if keys == ("graph", "directed"):
            edges.defaults["directed"] = _plain(value)
        elif items is not None and len(keys) == 2:
            items.lines.append(line)
        elif items is not None and (len(keys) == 3 if items is edges else value != "["):
            name, item, plain = " ".join(keys[2:]), len(items.lines) - 1, _plain(value)
            if items is edges and edges.values.get(name, {}).get(item, plain) != plain:
                plain = f"[..., {plain}]"  # A repeated key is a list, which is no number.
            items.put(name, item, plain)
            if items is edges and value[0] == '"':
                texts.add(keys[2])
    if not graphs:
        raise text.error(None, "it holds no graph")
    return nodes, edges, texts


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """An edge is undirected unless it says `directed 1`, as in Gephi's files, or its graph does."""
    nodes, edges, texts = _read_items(text)
    ids = _required(text, nodes, "node", "id")
    pairs = zip(*(_required(text, edges, "edge", end) for end in ("source", "target")), strict=True)
    ends = networks.ends_among(text, ids, nodes, [end for pair in pairs for end in pair], edges)
    is_one_way = [each.casefold() not in ("", "0", "false") for each in edges.column("directed")]
    for name in ("source", "target", "directed"):
        edges.values.pop(name, None)
        edges.defaults.pop(name, None)
    # GML has no booleans, so NetworkX and igraph write them as numbers.
    flags = [name for name, each in edges.values.items() if {*each.values()} in ({"0"}, {"0", "1"})]
    kinds = dict.fromkeys(flags, networks.FLAG) | dict.fromkeys(texts, networks.TEXT)
    numbers = networks.numbers_of(text, edges, choices, kinds)
    names = nodes.column("label" if "label" in nodes.values else "name")
    vertices = networks.vertices_of(text, ids, names, ([*map(nodes.column, at)] for at in _AXES))
    return networks.arcs_of(ends, is_one_way, numbers, choices) | vertices


def _required(text: Text, items: Items, kind: str, key: str) -> list[str]:
    if "" in (column := items.column(key)):
        raise text.error(items.lines[column.index("")], f"the {kind} lacks its {key}")
    return column
