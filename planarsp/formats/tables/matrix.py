"""Adjacency matrices: as a table, with or without names along its sides, or as an array."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp import Mask, require_memory
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import rasters
from planarsp.formats.graphs import matrix_market
from planarsp.formats.packed import Raw
from planarsp.formats.tables.amounts import UNWEIGHTED
from planarsp.formats.tables.cells import unguarded
from planarsp.formats.tables.layout import (
    MOST_TITLES,
    NO_ARC,
    NO_LOOP,
    TRUTHS,
    Layout,
    find_layout,
    rows_of,
)
from planarsp.formats.tables.names import is_arc_header
from planarsp.formats.tables.splitting import DELIMITERS, Table, usual_decimal
from planarsp.formats.tables.start import normalise
from planarsp.formats.text import Text, place_of
from planarsp.formats.values import Column, as_labels, find_decimal, is_number, parse_column
from planarsp.graph.rasters import is_nodata

_MOST_OF_ARCS = 3  # columns: tail, head and weight. A fourth may be their ids.
_LEAST_WIDE = 20  # columns; a large file of fewer is no matrix
_BYTES_PER_CELL = 20  # two floats and some masks, even for a cell that the file leaves out
_BY_DEFAULT = re.compile(r"0,1(,2)?|[VX]1,[VX]2(,[VX]3)?")  # the columns of pandas and of R


def detect(text: Text) -> bool:
    """Whether it is likelier a matrix than arcs, by the names along its sides or its diagonal."""
    if not text.is_whole:
        rows = (row for each in DELIMITERS for row in itertools.islice(rows_of(text, each), 5))
        least = max(text.content.count("\n") - MOST_TITLES, _LEAST_WIDE)
        return any(row.size > least for row in rows)
    if (layout := find_layout(text, None)) is None or layout.size < 2:
        return False
    if layout.has_equal_sides and layout.share_of_numbers > 0.5:
        is_named = not all(map(is_number, layout.row_names or ()))
        return is_named or layout.is_hollow or layout.size > _MOST_OF_ARCS
    return layout.size > _MOST_OF_ARCS and layout.is_hollow and _may_be_matrix(layout)


def _may_be_matrix(layout: Layout) -> bool:
    names = list(map(normalise, layout.column_names or ()))
    return layout.share_of_numbers == 1 and not is_arc_header(names)


def warn_if_square(text: Text, table: Table) -> None:
    """For a table that is read as arcs."""
    if len(table.lines) > _MOST_OF_ARCS + 1 or not (layout := find_layout(text, None)):
        return
    names = ",".join(layout.column_names or ())
    is_first_row_an_arc = names and table.names is None and not _BY_DEFAULT.fullmatch(names)
    is_like_matrix = layout.size > 2 and (layout.is_hollow or layout.is_symmetric)
    if is_like_matrix and _may_be_matrix(layout) and not is_first_row_an_arc:
        text.warn(
            f"these {len(table.lines)} rows are read as arcs, but may be an adjacency matrix; "
            "say which (--format csv, --format matrix)"
        )


def read_text(text: Text, choices: Choices) -> dict[str, Any]:
    """The arguments of `Graph`. The cell in row i and column j is the arc from i to j."""
    if matrix_market.detect(text):
        return arguments_of(text, matrix_market.read_dense(text), None, choices)
    if (layout := find_layout(text, choices.header)) is None:
        raise text.error(None, "this is no square matrix of numbers, with or without names")
    if (order := layout.column_order()) is None:
        strangers = sorted({*(layout.row_names or ())} ^ {*(layout.column_names or ())})
        problem = "the rows and the columns of the matrix have different names"
        raise text.error(None, problem + "".join(f", such as {n[:40]!r}" for n in strangers[:1]))
    require_memory(_BYTES_PER_CELL * layout.size**2, "the cells of the matrix")
    names = layout.row_names or layout.column_names
    is_bare = not names or _BY_DEFAULT.fullmatch(",".join(layout.column_names or ()))
    if is_bare and not choices.format and layout.size <= _MOST_OF_ARCS + 1:
        text.warn(
            f"these {layout.size} rows are read as an adjacency matrix, but may be arcs; "
            "say which (--format matrix, --ends)"
        )
    elif layout.may_differ:
        read, other = ("names", "weights") if names else ("weights", "names")
        problem = f"the first row and column are read as {read}, but may be {other}"
        text.warn(f"{problem}; say which (--header, --no-header)")
    labels = None if names is None else as_labels(list(map(unguarded, names)))
    return arguments_of(text, _cells(text, layout, choices.decimal)[:, order], labels, choices)


def read_array(raw: Raw, choices: Choices) -> dict[str, Any]:
    return arguments_of(place_of(raw), rasters.array_in(raw), None, choices)


def arguments_of(
    text: Text, cells: NDArray[Any], labels: Sequence[Any] | None, choices: Choices
) -> dict[str, Any]:
    """The arguments of `Graph` for a square array."""
    if cells.shape[0] != cells.shape[1]:
        raise text.error(None, "the matrix must be square, not {:,} × {:,}".format(*cells.shape))
    if choices.weight not in (None, UNWEIGHTED):
        raise text.error(None, f"a matrix has no column {choices.weight!r} of weights")
    is_arc = _arcs_in(text, cells, choices.nodata)
    tails, heads = np.nonzero(is_arc)
    weights = cells[tails, heads]
    is_paired = (is_arc == is_arc.T).all() and (weights == cells[heads, tails]).all()
    is_half = 2 * len(tails) == cells.size - len(cells) > 2
    if choices.directed is None and is_half and ((tails < heads).all() or (tails > heads).all()):
        problem = "only one triangle of the matrix is filled, and is read as one-way arcs"
        text.warn(f"{problem}; say which is meant (--directed, --undirected)")
    return {
        "tails": tails,
        "heads": heads,
        "weights": None if choices.weight else weights,
        "labels": range(len(cells)) if labels is None else labels,
        "directed": bool(is_paired) or choices.is_directed(by_default=True),
    }


def _arcs_in(text: Text, cells: NDArray[Any], nodata: Any) -> Mask:
    """NaN and `inf` are no arcs. Where neither stands off the diagonal, nor is 0."""
    if (cells == -np.inf).any():
        row, column = np.argwhere(cells == -np.inf)[0]
        raise text.error(None, f"the cell in row {row} and column {column} is -inf")
    is_arc = (cells < np.inf) & ~is_nodata(cells, nodata)
    is_loop = is_arc.diagonal() & (cells.diagonal() != 0)
    np.fill_diagonal(is_arc, False)
    count = int(np.count_nonzero(is_arc))
    if nodata is None and count == cells.size - len(cells):
        is_arc &= cells != 0
        if len(negative := cells[cells < 0]) > 1 and (negative == -1).all():
            text.warn("-1 is read as a weight; say what means no arc (--nodata -1, --nodata 0)")
    elif nodata is None and 3 * np.count_nonzero(is_arc & (cells == 0)) >= max(count, 4):
        problem = "0 is read as an arc of weight 0, since other cells are empty or inf"
        text.warn(f"{problem}; say what means no arc (--nodata 0, --nodata inf)")
    np.fill_diagonal(is_arc, is_loop)
    return is_arc


def _cells(text: Text, layout: Layout, decimal: str | None) -> NDArray[Any]:
    """An empty cell is `inf`."""
    usual, skipped = usual_decimal(layout.delimiter), int(bool(layout.row_names))
    lines, rows = {*layout.lines}, list[NDArray[Any]]()
    for line, cells, *_ in rows_of(text, layout.delimiter):
        if line not in lines:
            continue
        cells, at = cells[skipped:], len(rows)
        if layout.delimiter == " " and len(cells) < layout.size:
            raise text.error(line, f"the row has fewer cells than the {layout.size:,} columns")
        if at < len(cells) and cells[at] in NO_LOOP:
            cells[at] = ""
        places = [place for place, cell in enumerate(cells) if cell not in NO_ARC]
        fields = [cells[place] for place in places]
        column = Column("weight", list(map(TRUTHS.get, fields, fields)), [line] * len(places))
        if not decimal and (decimal := find_decimal(text, column, usual)) not in (None, usual):
            return _cells(text, layout, decimal)  # the rows above have taken the usual mark
        values = parse_column(text, column, decimal, usual)
        if len(places) < layout.size or values.dtype == object:
            values, given = np.full(layout.size, np.inf), values
            values[places] = given
        rows.append(values)
    return np.array(rows)
