"""The vertices that a user means, by what is typed on the command line or in a table."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from _planarsp.runtime import Indices, InputError
from planarsp.formats.delimited import lists
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.opening.text import Text, read_text
from planarsp.tables.cells import unguarded
from planarsp.tables.ids import ROUNDED, is_plain_integer
from planarsp.tables.numbers import Column

# As NumPy, pandas and spreadsheets write ids.
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,15}(\.0+|(\.[0-9]+)?[eE]\+?0*[01]?[0-9])")


def label_of(graph: Graph, typed: str) -> Any:
    """The label that the user means, or `InputError`."""
    return graph.labels[_finder(graph)(typed)]


def listed_vertices(
    graph: Graph, typed: Sequence[str], file: Path | None, encoding: str | None
) -> Indices:
    """List the typed vertices, and then those of a file with one on each line; by default all."""
    if not typed and file is None:
        return np.arange(graph.vertex_count, dtype=np.int32)
    vertices = np.array(list(map(_finder(graph), typed)), np.int32)
    if file is None:
        return vertices
    text = text_of(file, encoding)
    column = lists.read_names(text, _known(graph))
    return np.append(vertices, vertices_in(graph, text, column))


def paired_vertices(graph: Graph, file: Path, encoding: str | None) -> list[Indices]:
    """The two ends of each row of a table."""
    text = text_of(file, encoding)
    return [vertices_in(graph, text, column) for column in lists.read_pairs(text, _known(graph))]


def demands_in(graph: Graph, file: Path, encoding: str | None, decimal: str | None) -> Any:
    """A number for each vertex, from a table that lists some. Rows of one vertex add up."""
    text = text_of(file, encoding)
    column, amounts = lists.read_demands(text, _known(graph), decimal)
    demands = np.zeros(graph.vertex_count, amounts.dtype)
    np.add.at(demands, vertices_in(graph, text, column), amounts)
    return demands


def text_of(file: Path, encoding: str | None) -> Text:
    return read_text(file, encoding, lambda stage, share: None)


def vertices_in(graph: Graph, text: Text, column: Column) -> Indices:
    find, vertices = _finder(graph), []
    for field, line in zip(column.fields, column.lines, strict=True):
        try:
            vertices.append(find(field))
        except InputError as error:
            problem = str(error) if field else f"the {column.role} is missing"
            if text.is_guessed and not field.isascii():
                problem += "; if that looks misread, name the encoding (--encoding)"
            elif line == column.lines[0]:
                problem += f"; if this line is a header, call the column {column.role!r}"
            raise text.error(line, problem) from None
    return np.array(vertices, np.int32)


def _known(graph: Graph) -> lists.Known:
    find = _finder(graph)

    def is_vertex(typed: str) -> bool:
        try:
            return find(typed) >= 0
        except InputError:
            return False

    return lists.Known(is_vertex, _has_integers(graph))


def _has_integers(graph: Graph) -> bool:
    return graph.vertex_count > 0 and isinstance(graph.labels[0], int)


def _finder(graph: Graph) -> Callable[[str], int]:
    """A saved index may have labels that are floats or tuples. They are typed as they print."""
    labels = labels_of(graph)
    spellings: dict[str, Any] = {}
    has_integers = _has_integers(graph)

    def spelling(label: Any) -> str:
        text = unicodedata.normalize("NFC", str(label))
        return text.replace(" ", "") if text.startswith("(") else text

    def find(typed: str) -> int:
        label = int(typed) if has_integers and is_plain_integer(typed) else typed
        if (vertex := labels.find(label)) is not None:
            return vertex
        if (vertex := labels.find(unguarded(typed))) is not None:
            return vertex
        if has_integers and ROUNDED.fullmatch(typed):
            raise InputError(
                f"{typed!r} may be an id that a spreadsheet has rounded; give it in full"
            )
        if has_integers and _WHOLE_FLOAT.fullmatch(typed) and float(typed).is_integer():
            return labels.vertex(int(float(typed)))
        if not spellings and not isinstance(labels.values, range):
            spellings.update(zip(map(spelling, labels.values), labels.values, strict=True))
        return labels.vertex(
            spellings.get(spelling(typed), spellings.get(spelling(f"({typed})"), label))
        )

    return find
