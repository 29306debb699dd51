"""Pajek networks: `*Vertices`, and then sections of arcs, of edges, of their lists, or a matrix."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from _planarsp.runtime import require_vertex_memory
from planarsp.formats.choices import Choices
from planarsp.formats.graphs import arcs, networks
from planarsp.formats.records import COUNT, counts_in, parse_rows, require_among
from planarsp.opening.text import Text, detector
from planarsp.tables.numbers import is_number
from planarsp.tables.provenance import Provenance

_VERTEX = re.compile(r'([0-9]{1,10})(?:\s+(?:"([^"]*)"|(\S+))(\s.*)?)?')
# A name is followed by coordinates, a span of time, a shape or a style. A whole number before two
# fractions is rather the end of a name, as in `Route 66 0.1 0.2`.
_AFTER_NAME = re.compile(
    r"(?i)\s+(?!([2-9]|[1-9][0-9]+)(\s+0?\.[0-9]+){2})([-+.,0-9e]+\s+[-+.0-9]|[\[%]|(nan|none)\s"
    r"|(ellipse|box|diamond|triangle|cross|empty|house|man|woman)\b"
    r"|([xys]_(fact|size)|[ibl]c|bw|l[ar]|l?phi|fos|font|shape|url|[rq])\s)"
)
_OF_PROJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_NAMED_SIZE = 10  # a vertex with a name takes as much memory as so many without

Lines = Iterator[tuple[int, str]]


detect = detector(r"(?i)(?:\s*+(?:%|/\*).*+)*+\s*+\*(network|vertices)\b")


def _sections(text: Text) -> Iterator[tuple[int, list[str], Lines]]:
    """The line and the words of each heading, and the lines below it."""
    stripped = ((at, line.strip()) for at, line in text.with_long_lines().lines())
    lines = (each for each in stripped if each[1] and not each[1].startswith(("%", "/*")))
    heading = 0, ""

    def heading_above(line: tuple[int, str]) -> tuple[int, str]:
        nonlocal heading
        heading = line if line[1][0] == "*" else heading
        return heading

    for (number, words), group in itertools.groupby(lines, heading_above):
        yield number, words.lower().split() or [""], itertools.islice(group, 1, None)


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """The arguments of `Graph`. Of a project file, the network is read and the rest passed over."""
    counts: list[int] = []
    vertices, links, is_network = {}, [_NO_LINKS], True
    for line, (kind, *rest), lines in _sections(text):
        is_network = kind == "*network" or (is_network and kind not in _OF_PROJECTS)
        if kind in _READERS and not is_network:
            raise text.error(line, f"{kind} must stand with its network, before any partition")
        if kind == "*network" or not is_network:
            continue
        if kind == "*vertices":
            if counts:
                raise text.error(line, "this is a second network; the file must hold one")
            counts = counts_in(text, line, rest[:2] or [""], "*Vertices COUNT")
            require_vertex_memory(counts[0])
            vertices = _read_vertices(text, lines, counts[0])
        elif not counts or kind not in _READERS:
            expected = "*Arcs, *Edges, their lists or *Matrix" if counts else "'*Vertices COUNT'"
            raise text.error(line, f"expected {expected}, not {kind[:40]!r}")
        else:
            ends, weights = _READERS[kind](text, lines, counts)
            is_one_way = not kind.startswith("*edges") and (kind != "*matrix" or len(counts) == 1)
            is_halved = kind == "*matrix" and is_one_way and choices.directed is False
            if is_halved and arcs.unpaired_arc(ends[:, 0], ends[:, 1], weights) is None:
                is_upper = ends[:, 0] <= ends[:, 1]  # A symmetric matrix holds each edge twice.
                ends, weights = ends[is_upper], weights[is_upper]
            links.append((ends, weights, np.full(len(ends), is_one_way)))
    if not counts:
        raise text.error(None, "expected '*Vertices COUNT'")
    ends, weights, ways = map(np.concatenate, zip(*links, strict=True))
    amounts = {"weight": weights}, Provenance()
    return networks.arcs_of(ends.astype(np.int32) - 1, ways, amounts, choices) | vertices


def _read_vertices(text: Text, lines: Lines, count: int) -> dict[str, Any]:
    """A vertex that has no line is called by its number."""
    numbers, rows = range(1, count + 1), {}
    for line, content in lines:
        found = _VERTEX.fullmatch(content)
        if not found or int(found[1]) not in numbers or int(found[1]) in rows:
            problem = f"expected a new vertex from 1 to {count:,}, not {content[:60]!r}"
            raise text.error(line, problem)
        if found[3] and found[4] and not _AFTER_NAME.match(found[4]):
            problem = "put the whole name in quotation marks, and write any within it as &#34;"
            raise text.error(
                line, f"cannot tell where the name ends in {content[:60]!r}; {problem}"
            )
        name = networks.unescaped(found[2] or found[3] or "")
        rows[int(found[1])] = name, (found[4] or "").split()[:2]
    if not rows:
        return {"labels": numbers}
    require_vertex_memory(_NAMED_SIZE * count)
    names, points = zip(*(rows.get(number, ("", [])) for number in numbers), strict=True)
    is_drawn = {*map(len, points)} == {2} and len({*map(tuple, points)}) > 1
    drawings = [[*zip(*points, strict=True)]] if is_drawn else []
    return networks.vertices_of(text, [*map(str, numbers)], names, drawings) | {"numbers": numbers}


def _read_pairs(text: Text, lines: Lines, counts: list[int]) -> tuple[Any, Any]:
    def fields_of(line: int, content: str) -> tuple[int, list[str]]:
        fields = content.split(None, 4)
        if fields[0].endswith(":"):  # the number of a relation
            del fields[0]
        if len(fields) < 2 or not all(map(COUNT.fullmatch, fields[:2])):
            raise text.error(line, f"expected 'TAIL HEAD [WEIGHT]', not {content[:60]!r}")
        return line, [*fields[:2], _weight_among(fields[2:])]

    rows = parse_rows(text, "weight", itertools.starmap(fields_of, lines))
    table = rows.values.reshape(-1, 3)
    require_among(text, table[:, :2].ravel(), range(1, counts[0] + 1), rows.lines.repeat(2).item)
    return table[:, :2], table[:, 2]


def _weight_among(fields: list[str]) -> str:
    """In place of a weight there may be a span of time, or a style such as `c Blue`."""
    if not fields or fields[0][0] == "[":
        return "1"
    is_style = len(fields) > 1 and fields[0].isalpha() and fields[0].lower() not in ("nan", "na")
    return "1" if is_style and not is_number(fields[0]) else fields[0]


def _read_lists(text: Text, lines: Lines, counts: list[int]) -> tuple[Any, Any]:
    rows = parse_rows(text, "vertex", ((line, content.split()) for line, content in lines))
    rows = rows._replace(values=np.abs(rows.values))  # Pajek draws a negative id's line dotted.
    require_among(text, rows.values, range(1, counts[0] + 1), rows.line_of)
    starts = np.cumsum(rows.lengths) - rows.lengths
    tails, heads = np.repeat(rows.values[starts], rows.lengths - 1), np.delete(rows.values, starts)
    return np.column_stack([tails, heads]), np.ones(len(heads), np.int64)


def _read_matrix(text: Text, lines: Lines, counts: list[int]) -> tuple[Any, Any]:
    """With two modes, the rows are the first and the columns the second."""
    values = parse_rows(text, "weight", ((line, content.split()) for line, content in lines)).values
    first = counts[1] if len(counts) == 2 else 0
    height, width = first or counts[0], counts[0] - first
    if width < 1 or len(values) != height * width:
        problem = f"the header promises a matrix of {height:,} × {width:,}"
        raise text.error(None, f"{problem}, but there are {len(values):,} numbers")
    places = np.flatnonzero(values)
    return np.column_stack([places // width + 1, places % width + first + 1]), values[places]


# Per link: its ends, counted from 1, its weight, and whether it is one-way.
_NO_LINKS: Any = np.empty((0, 2), np.int64), np.empty(0, np.int64), np.empty(0, np.bool_)
_READERS = {
    **dict.fromkeys(("*arcs", "*edges"), _read_pairs),
    **dict.fromkeys(("*arcslist", "*edgeslist"), _read_lists),
    "*matrix": _read_matrix,
}
