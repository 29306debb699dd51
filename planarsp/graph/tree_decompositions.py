"""Tree decompositions in PACE's `.td` format."""

from collections.abc import Iterator, Sequence
from typing import Any

from planarsp.opening.packed import naming
from planarsp.opening.text import Text, read_text
from separators import TreeDecomposition


def readings(path: Any, labels: Sequence[Any]) -> Iterator[TreeDecomposition]:
    """PACE counts the vertices from 1, in their order; but a file may also name them by label.

    Only one of the readings need fit the graph.
    """
    text = read_text(path, None)
    bags, edges = _read_bags(text)
    named, count = {vertex for _, bag in bags for vertex in bag}, len(labels)
    namings = [dict(zip(each, range(count), strict=True)) for each in (range(1, count + 1), labels)]
    known = [each for each in namings if named <= each.keys()]
    for line, bag in () if known else bags:
        for vertex in {*bag} - namings[1].keys():
            raise text.error(line, f"there is no vertex {vertex}")
    for each in known:
        with naming(text.name):
            yield TreeDecomposition([list(map(each.__getitem__, bag)) for _, bag in bags], edges)


def _read_bags(text: Text) -> tuple[list[tuple[int, list[int]]], list[list[int]]]:
    """Each bag as its line and its ids, and the edges."""
    bags = {}
    edges, promised = [], None
    for at, line in text.lines():
        if not (fields := line.split()) or fields[0] == "c":
            continue
        if promised is None:
            if fields[:2] != ["s", "td"] or len(fields) != 5:
                raise text.error(at, f"expected 's td BAGS LARGEST VERTICES', not {line[:60]!r}")
            promised = _number(text, at, fields[2])
        elif fields[0] == "b" and len(fields) > 1:
            bag, *vertices = (_number(text, at, field) for field in fields[1:])
            if bag in bags or not 1 <= bag <= promised:
                raise text.error(at, f"bag {bag} is listed twice, or is not among the header's")
            bags[bag] = at, vertices
        elif len(fields) == 2:
            edges.append([_number(text, at, field) - 1 for field in fields])
            if not all(0 <= bag < promised for bag in edges[-1]):
                raise text.error(at, f"the edge {line.strip()!r} names a bag that there is not")
        else:
            raise text.error(at, f"expected 'b BAG VERTEX...' or 'BAG BAG', not {line[:60]!r}")
    if len(bags) != promised:
        raise text.error(None, f"the header promises {promised} bags, but there are {len(bags):,}")
    return [bags[bag] for bag in sorted(bags)], edges


def _number(text: Text, line: int, field: str) -> int:
    if not (field.isascii() and field.isdigit() and len(field) < 20):
        raise text.error(line, f"{field[:40]!r} is not a whole number")
    return int(field)
