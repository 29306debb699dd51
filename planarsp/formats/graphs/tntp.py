"""TNTP, the format of Transportation Networks for Research: metadata, and then a table of links."""

import bisect
import dataclasses
import re
from typing import Any

import numpy as np

from _planarsp.runtime import Longs, require_vertex_memory
from planarsp.formats.choices import Choices
from planarsp.formats.records import counts_in, first_stranger, require_promised
from planarsp.opening.text import Text, detector
from planarsp.tables.arcs import Arguments, directed_arcs, numbers_in
from planarsp.tables.columns import Table
from planarsp.tables.names import HEADS, TAILS, normalise
from planarsp.tables.numbers import Column, parse_column
from planarsp.tables.readings import option_doubt

_TAG = re.compile(r"<([^>]*)>(.*)")
_ROW_END = re.compile(r"[ \t]?;[ \t]*+$", re.MULTILINE)
_HEADER = re.compile(
    r"(?i)\s*+(?![0-9])(.*\t.*\t|(\S+\s+){3}.*;$|(init|tail|from)[ _node]+(term|head|to))"
)
_USUAL_ORDER = re.compile(r"(?i)\bcap\w*\W+(\S+\)\s+)?len")
_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
_NODES, _LINKS, _FIRST_THRU = "NUMBER OF NODES", "NUMBER OF LINKS", "FIRST THRU NODE"


detect = detector(r"(?i)(?:\s*+~.*+)*+\s*+<(NUMBER OF|FIRST THRU) \w+>")


def without_row_ends(text: Text) -> Text:
    """A node file is an ordinary table, but for the semicolon that ends each row."""
    if not _ROW_END.search(text.content, 0, 1000) or re.search(r";.*\S", text.content[:1000]):
        return text
    return text._replace(content=_ROW_END.sub("", text.content).removeprefix("~"))


def read_arcs(text: Text, choices: Choices) -> Arguments:
    """The arguments of `Graph`."""
    counts, table = _read_table(text)
    require_promised(text, None, counts.get(_LINKS, len(table.lines)), len(table.lines), "links")
    named = table.matching(TAILS | {"initnode"}) + table.matching(HEADS | {"termnode"})
    ends = named if len(named) == 2 else [0, 1]
    ids = np.concatenate([_nodes(text, each) for each in map(table.column, ends, ("tail", "head"))])
    labels: Any = range(1, counts[_NODES] + 1)
    places = ids - 1
    if ids.max(initial=0) > len(labels) or ids.min(initial=1) < 1:  # some files leave gaps
        if len(labels := np.unique(ids)) > counts[_NODES]:
            problem = f"the header promises {counts[_NODES]:,} nodes"
            raise text.error(None, f"{problem}, but the links join {len(labels):,}")
        places, labels = np.searchsorted(labels, ids), labels.tolist()
    amounts = numbers_in(table, dataclasses.replace(choices, decimal="."), ends)
    arguments = directed_arcs(places.reshape(2, -1).T, None, *amounts)
    arguments |= {"labels": labels, "directed": choices.is_directed(by_default=True)}
    return _with_zones(text, arguments, counts.get(_FIRST_THRU, 1), choices)


def _read_table(text: Text) -> tuple[dict[str, int], Table]:
    counts: dict[str, int] = {}
    comment, rows, lines = "", list[list[str]](), []
    for number, line in text.lines():
        if (line := line.strip()).startswith("~"):
            if not rows and (_HEADER.match(line[1:]) or not _HEADER.match(comment)):
                comment = line[1:]
        elif tag := _TAG.match(line):
            if (name := tag[1].upper()) in (_NODES, _LINKS, _FIRST_THRU):
                counts[name] = counts_in(text, number, tag[2].split()[:1] or [""], f"<{name}> N")[0]
        elif fields := line.partition("~")[0].replace(";", " ").split():
            if _NODES not in counts:
                raise text.error(None, f"this is no TNTP network, for it lacks <{_NODES}>")
            if len(fields) < 2 or len(fields) != len(rows[0] if rows else fields):
                raise text.error(number, f"this link's {len(fields)} fields do not fit the table")
            rows.append(fields)
            lines.append(number)
    if _NODES not in counts:
        raise text.error(None, f"this is no TNTP network, for it lacks <{_NODES}>")
    columns = [list(column) for column in zip(*rows, strict=True)] or [[] for _ in _COLUMNS]
    return counts, Table(text, _column_names(comment, len(columns)), columns, lines, ".")


def _column_names(comment: str, width: int) -> list[str]:
    """The names in the header if it has all; or else the format's own, unless it has others."""
    is_header = _HEADER.match(comment)
    for separator in (r"\t", r"\s\s", r"\s(?![(\[])"):
        names = list(filter(None, map(str.strip, re.split(separator, comment.replace(";", "")))))
        if len(names) == width and (is_header or {"length", "capacity"} & {*map(normalise, names)}):
            return names
    own = _COLUMNS if not is_header or _USUAL_ORDER.search(comment) else ()
    return [*own, *(str(place + 1) for place in range(len(own), width))][:width]


def _nodes(text: Text, column: Column) -> Longs:
    values = parse_column(text, column, ".", ".")
    if (row := first_stranger(values, range(2**53))) is not None:
        problem = f"the {column.role} {column.fields[row][:40]!r} is no node's number"
        raise text.error(column.lines[row], problem)
    return values.astype(np.int64)


def _with_zones(text: Text, arguments: Arguments, first_thru: int, choices: Choices) -> Arguments:
    """Nodes below the first thru node are zones, where a route may only start or end."""
    labels = arguments["labels"]
    first = bisect.bisect_left(labels, 1)
    zones = labels[first : bisect.bisect_left(labels, first_thru)]
    if not zones or choices.through_zones:
        return arguments
    tails, heads = arguments["tails"], arguments["heads"]
    is_zone = (first <= heads) & (heads < first + len(zones))
    if choices.through_zones is None:
        # A zone that touches only one node offers no way through.
        pairs = np.column_stack([np.append(tails, heads), np.append(heads, tails)])
        touching = np.unique(pairs[np.isin(pairs[:, 0], heads[is_zone])], axis=0)[:, 0]
        if not np.isin(touching[1:][np.diff(touching) == 0], tails).any():
            return arguments
        apart = "only the ends of routes, which reach the zone z as -z"
        readings = {apart: False, "ordinary vertices": True}
        raise option_doubt(text, f"the {len(zones):,} zones", "through_zones", readings)
    if choices.directed is False:
        raise text.error(None, "zones are kept apart only on directed links; drop --undirected")
    require_vertex_memory(4 * len(labels))
    return arguments | {
        "heads": np.where(is_zone, heads - first + len(labels), heads),
        "labels": [*labels, *(-zone for zone in zones)],
        "aliases": [*labels, *zones],
    }
