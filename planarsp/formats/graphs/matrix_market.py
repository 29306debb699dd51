"""Matrix Market: a sparse matrix is a graph, and a dense one its positions."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsp.formats import records
from planarsp.formats.choices import Choices
from planarsp.formats.graphs import arcs, notes
from planarsp.graph import Graph
from planarsp.opening.text import Text
from planarsp.tables.provenance import Provenance

_BANNER = re.compile(r"%MatrixMarket\s.*", re.IGNORECASE)
_WITHIN = 1000  # characters from the start
_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")
_SYMMETRIES = ("general", "symmetric", "skew-symmetric")


def detect(text: Text) -> bool:
    return _BANNER.search(text.content, 0, _WITHIN) is not None


def _read_header(text: Text) -> tuple[bool, str, str, int, list[int]]:
    """Whether it is dense, its field and its symmetry, the line of its sizes, and the sizes."""
    found = _BANNER.search(text.content, 0, _WITHIN)
    banner = found[0].lower().split() if found else []
    if len(banner) != 5 or banner[2] not in ("coordinate", "array"):
        raise text.error(1, "expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'")
    for word, known in zip(banner[3:], (_FIELDS, _SYMMETRIES), strict=True):
        if word not in known:
            raise text.error(1, f"the matrix is {word[:40]!r}, not one of {', '.join(known)}")
    is_dense = banner[2] == "array"
    expected = "ROWS COLUMNS" if is_dense else "ROWS COLUMNS ENTRIES"
    line, sizes = next(iter(records.opening(text, 1)), (0, ""))
    if len(sizes.split()) != len(expected.split()):
        raise text.error(line, f"expected '{expected}', not {sizes[:60]!r}")
    counts = records.counts_in(text, line, sizes.split(), expected)
    return is_dense, banner[3], banner[4], line, counts


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """Each entry is an arc from its row to its column. Symmetry adds those that it implies."""
    is_dense, field, symmetry, line, sizes = _read_header(text)
    if is_dense:
        problem = "a dense array cannot tell an arc of weight 0 from no arc"
        advice = "say --format matrix, or if it holds coordinates, give it beside a graph"
        raise text.error(1, f"{problem}; save it as a sparse one, {advice} (--positions)")
    rows, columns, count = sizes
    if rows != columns:
        raise text.error(line, f"the matrix must be square, not {rows:,} × {columns:,}")
    roles = ("tail", "head") if field == "pattern" else ("tail", "head", "weight")
    tails, heads, *values = records.read_records(text, "", roles, line)
    records.require_arcs(text, [tails, heads], range(1, rows + 1), count)
    weights = values[0] if values else np.ones(count, np.int64)
    is_paired = symmetry == "general" and choices.directed is False
    is_paired = is_paired and arcs.unpaired_arc(tails, heads, weights) is None
    provenance = Provenance(is_undirected=is_paired)
    if symmetry != "general":
        off = np.flatnonzero(tails != heads)
        entries = np.append(np.arange(count), off).astype(np.int32)
        provenance = Provenance(entries, is_undirected=symmetry == "symmetric")
        tails, heads = np.append(tails, heads[off]), np.append(heads, tails[off])
        weights = np.append(weights, weights[off] if symmetry == "symmetric" else -weights[off])
    arguments = notes.numbered_arcs(text, range(1, rows + 1), [tails, heads, weights], provenance)
    directed = symmetry != "general" or is_paired or choices.is_directed(by_default=True)
    return {"directed": directed} | arguments


def read_dense(text: Text) -> NDArray[Any]:
    """The file lists one column after the other; if symmetric, each from the diagonal down."""
    is_dense, _, symmetry, line, (rows, columns, *_) = _read_header(text)
    is_half = symmetry == "symmetric" and rows == columns
    if not is_dense or not (is_half or symmetry == "general"):
        raise text.error(1, "expected a general or symmetric array, with a row for each vertex")
    (values,) = records.read_records(text, "", ("entry",), line)
    count = rows * (rows + 1) // 2 if is_half else rows * columns
    records.require_promised(text, line, count, len(values), "numbers")
    if not is_half:
        return values.reshape(columns, rows).T
    cells, upper = np.empty((rows, rows), values.dtype), np.triu_indices(rows)
    cells[upper] = cells[upper[::-1]] = values
    return cells


def lines(graph: Graph) -> Iterator[str]:
    arcs.require_no_times(graph, "Matrix Market")
    arcs.require_no_parallels(graph, "Matrix Market, whose readers add up repeated entries,")
    weights = arcs.weights_and_times(graph)["weight"]
    field = "integer" if weights.dtype.kind == "i" else "real"
    yield f"%%MatrixMarket matrix coordinate {field} general"
    yield from notes.lines("%", graph)
    yield f"{graph.vertex_count} {graph.vertex_count} {graph.arc_count}"
    yield from arcs.lines_of("{} {} {}", [graph.tails + 1, graph.heads + 1, weights])
