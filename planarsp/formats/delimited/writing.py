"""A graph, or its positions, as a table."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError
from planarsp.formats.graphs import arcs
from planarsp.graph import Graph
from planarsp.graph.labels import as_names
from planarsp.tables.cells import text_cell
from planarsp.tables.ids import as_read, is_plain_integer
from planarsp.tables.names import ISOLATED

# Reading trims cells, evens out line ends and skips comments.
_ALTERED = re.compile(r"\A(\s|\Z|[#%](\s|\Z))|\s\Z|[\0\r\ud800-\udfff]|.{10000}", re.DOTALL)


def _cells(graph: Graph) -> NDArray[Any]:
    names = as_names(graph.labels)
    if all(map(is_plain_integer, names)):
        return np.array(names, object)
    for name in names:
        if _ALTERED.search(name, 0, 10_001):
            raise arcs.cannot_hold("a table", f"the label {name!r:.60}")
    with contextlib.suppress(InputError):
        if len(as_read(names)) == len(names):
            return np.array(list(map(text_cell, names)), object)
    raise arcs.cannot_hold("a table", "labels that spell one number or one word in two ways")


def arc_lines(graph: Graph, delimiter: str) -> Iterator[str]:
    """Vertices without arcs follow in a column of their own."""
    cells, (numbers, ends, are_edges) = _cells(graph), arcs.named_columns(graph)
    if are_edges:
        numbers["directed"] = np.full(ends.shape[1], "false")
    names = ["from", "to", *numbers]
    isolated = np.delete(cells, ends.ravel())
    more = [ISOLATED] if len(isolated) else []
    yield delimiter.join(names + more)
    template = delimiter.join(["{}"] * len(names) + [""] * len(more))
    yield from arcs.lines_of(template, [*cells[ends], *numbers.values()])
    yield from arcs.lines_of(delimiter * len(names) + "{}", [isolated])


def point_lines(graph: Graph, delimiter: str) -> Iterator[str]:
    if graph.positions is None:
        raise InputError("the graph has no positions to write")
    axes = list(graph.positions.T)
    yield delimiter.join(["vertex", *"xyz"[: len(axes)]])
    yield from arcs.lines_of(delimiter.join(["{}"] * (1 + len(axes))), [_cells(graph), *axes])
