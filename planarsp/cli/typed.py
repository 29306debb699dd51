"""The vertices that a user means, by what is typed on the command line or in a table."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from _planarsp.arrays import Indices
from _planarsp.errors import InputError
from planarsp.formats import edge_list
from planarsp.formats.text import Text, read_text
from planarsp.formats.values import Column, is_plain_integer
from planarsp.graph import Graph


def label_of(graph: Graph, typed: str) -> Any:
    """The label that the user means, or `InputError`."""
    return graph.labels[_finder(graph)(typed)]


def listed_vertices(graph: Graph, typed: Sequence[str], file: Path | None) -> Indices:
    """Those that are typed, and then those in a file with one on each line. By default all."""
    if not typed and file is None:
        return np.arange(graph.vertex_count, dtype=np.int32)
    vertices = np.array(list(map(_finder(graph), typed)), np.int32)
    if file is None:
        return vertices
    text = text_of(file)
    column = edge_list.read_names(text, lambda name: graph._labels.find(name) is not None)
    return np.append(vertices, vertices_in(graph, text, column))


def paired_vertices(graph: Graph, file: Path) -> list[Indices]:
    """The two ends of each row of a table."""
    text = text_of(file)
    return [vertices_in(graph, text, column) for column in edge_list.read_pairs(text)]


def text_of(file: Path) -> Text:
    return read_text(file, None, lambda stage, share: None)


def vertices_in(graph: Graph, text: Text, column: Column) -> Indices:
    find, vertices = _finder(graph), []
    for field, line in zip(column.fields, column.lines, strict=True):
        try:
            vertices.append(find(field))
        except InputError as error:
            problem = str(error) if field else f"the {column.role} is missing"
            raise text.error(line, problem) from None
    return np.array(vertices, np.int32)


def _finder(graph: Graph) -> Callable[[str], int]:
    """A saved index may have labels that are floats or tuples. They are typed as they print."""
    labels = graph._labels
    spellings: dict[str, Any] = {}
    has_integers = graph.vertex_count > 0 and isinstance(graph.labels[0], int)

    def spelling(label: Any) -> str:
        text = unicodedata.normalize("NFC", str(label))
        return text.replace(" ", "") if text.startswith("(") else text

    def find(typed: str) -> int:
        label = int(typed) if has_integers and is_plain_integer(typed) else typed
        if (vertex := labels.find(label)) is not None:
            return vertex
        if not spellings and not isinstance(labels.values, range):
            spellings.update(zip(map(spelling, labels.values), labels.values, strict=True))
        return labels.vertex(spellings.get(spelling(typed), label))

    return find
