"""Formats that number their vertices, and may give labels and capacities in comments."""

import itertools
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from _planarsp.runtime import InputError, record_of
from planarsp.formats.graphs.arcs import capacities_beside, lines_of
from planarsp.formats.records import parse_rows, require_promised
from planarsp.graph import Graph
from planarsp.graph.labels import from_json, to_json
from planarsp.opening.packed import naming_damage
from planarsp.opening.text import MOST_LINE_LENGTH, Text
from planarsp.tables.provenance import Provenance

_NOTE = re.compile(r"[c%] planarsp (first-label|label|capacity|directed) (.*)")


def lines(mark: str, graph: Graph, order: Any = slice(None)) -> Iterator[str]:
    """The comments on a graph whose arcs are all written, in the `order`."""
    if record_of(graph).provenance.is_undirected:
        yield f"{mark} planarsp directed false"
    yield from label_lines(mark, graph.labels)
    if (capacities := capacities_beside(graph)) is not None:
        yield from lines_of(mark + " planarsp capacity {}", [capacities[order]])


def label_lines(mark: str, labels: Sequence[Any]) -> Iterator[str]:
    """The lines that name the labels, if these are not 1, 2, 3 and so on."""
    first = labels[0] if len(labels) else 1
    if {*map(type, labels)} <= {int} and [*labels] == [*range(first, first + len(labels))]:
        yield from [f"{mark} planarsp first-label {first}"] * (first != 1)
        return
    for label in to_json(labels):
        if len(line := f"{mark} planarsp label {json.dumps(label)}") > MOST_LINE_LENGTH:
            raise InputError(f"the label {label!r:.40} is too long for a line")
        yield line


def numbered_arcs(
    text: Text, numbers: range, columns: Sequence[Any], provenance: Provenance
) -> dict[str, Any]:
    """The arguments of `Graph` for tails and heads among `numbers`, and any weights and times.

    The "numbers" are kept beside the labels, since other files refer to them.
    """
    columns = columns[0] - numbers.start, columns[1] - numbers.start, *columns[2:]
    arcs = dict(zip(("tails", "heads", "weights", "times"), columns, strict=False))
    comments = itertools.takewhile(lambda row: row[1].lstrip()[:1] in "c%", text.lines())
    notes = [(at, found[1], found[2]) for at, line in comments if (found := _NOTE.match(line))]
    if rows := [(at, [value.strip()]) for at, kind, value in notes if kind == "capacity"]:
        require_promised(text, None, len(columns[0]), len(rows), "comments 'planarsp capacity'")
        provenance = provenance._replace(capacities=parse_rows(text, "capacity", iter(rows)).values)
    if any(kind == "directed" and value.strip() == "false" for _, kind, value in notes):
        provenance, arcs["directed"] = provenance._replace(is_undirected=True), True
    labels = _noted_labels(text, [note[1:] for note in notes if "label" in note[1]], numbers)
    return arcs | {"labels": labels, "numbers": numbers, "provenance": provenance}


def _noted_labels(text: Text, notes: list[Any], numbers: range) -> Sequence[Any]:
    """The labels that the notes give to the file's vertex numbers, or else the numbers."""
    if not notes:
        return numbers
    with naming_damage(text.name, "a comment 'planarsp label' is damaged"):
        labels = [from_json(json.loads(value)) for _, value in notes]
        if [kind for kind, _ in notes] == ["first-label"]:
            return range(labels[0], labels[0] + len(numbers))
    if len(labels) != len(numbers):
        counts = f"{len(labels):,} comments 'planarsp label' for {len(numbers):,} vertices"
        raise text.error(None, f"there are {counts}")
    return labels
