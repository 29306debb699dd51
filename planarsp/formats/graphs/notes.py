"""Formats that number their vertices, and may give their labels in comments."""

import itertools
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from _planarsp.runtime import InputError
from planarsp.formats.packed import naming_damage
from planarsp.formats.text import MOST_LINE_LENGTH, Text
from planarsp.graph.labels import from_json, to_json

_NOTE = re.compile(r"[c%] planarsp (first-label|label) (.*)")


def label_notes(mark: str, labels: Sequence[Any]) -> Iterator[str]:
    """The lines that name the labels, if these are not 1, 2, 3 and so on."""
    first = labels[0] if len(labels) else 1
    if {*map(type, labels)} <= {int} and [*labels] == [*range(first, first + len(labels))]:
        yield from [f"{mark} planarsp first-label {first}"] * (first != 1)
        return
    for label in to_json(labels):
        if len(line := f"{mark} planarsp label {json.dumps(label)}") > MOST_LINE_LENGTH:
            raise InputError(f"the label {label!r:.40} is too long for a line")
        yield line


def numbered_arcs(text: Text, numbers: range, *columns: Any) -> dict[str, Any]:
    """The arguments of `Graph` for tails and heads among `numbers`, and any weights and times.

    The "numbers" are kept beside the labels, since other files refer to them.
    """
    columns = columns[0] - numbers.start, columns[1] - numbers.start, *columns[2:]
    arcs = dict(zip(("tails", "heads", "weights", "times"), columns, strict=False))
    return arcs | {"labels": _noted_labels(text, numbers), "numbers": numbers}


def _noted_labels(text: Text, numbers: range) -> Sequence[Any]:
    """The labels that the notes give to the file's vertex numbers, or else the numbers."""
    comments = itertools.takewhile(lambda row: row[1].lstrip()[:1] in "c%", text.lines())
    if not (notes := [found.groups() for _, line in comments if (found := _NOTE.match(line))]):
        return numbers
    with naming_damage(text.name, "a comment 'planarsp label' is damaged"):
        labels = [from_json(json.loads(value)) for _, value in notes]
        if [kind for kind, _ in notes] == ["first-label"]:
            return range(labels[0], labels[0] + len(numbers))
    if len(labels) != len(numbers):
        counts = f"{len(labels):,} comments 'planarsp label' for {len(numbers):,} vertices"
        raise text.error(None, f"there are {counts}")
    return labels
