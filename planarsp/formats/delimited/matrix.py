"""Adjacency matrices as text, with or without names along their sides."""

import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import require_memory
from planarsp.formats.choices import Choices
from planarsp.formats.delimited.layout import MOST_TITLES, Layout, find_layout, rows_of
from planarsp.formats.delimited.splitting import DELIMITERS, usual_decimal
from planarsp.formats.graphs import matrix_market
from planarsp.opening.text import Text
from planarsp.tables.cells import unguarded
from planarsp.tables.ids import as_labels, is_plain_integer
from planarsp.tables.matrices import NO_ARC, NO_LOOP, TRUTHS, arcs_in_matrix, is_symmetric
from planarsp.tables.names import is_arc_header
from planarsp.tables.numbers import Column, find_decimal, is_number, parse_column
from planarsp.tables.readings import doubt, option, option_doubt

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
    is_numeric = layout.share_of_numbers == 1 and not is_arc_header(layout.column_names or ())
    return layout.size > _MOST_OF_ARCS and layout.is_hollow and is_numeric


def read_text(text: Text, choices: Choices) -> dict[str, Any]:
    """The arguments of `Graph`. The cell in row i and column j is the arc from i to j."""
    if matrix_market.detect(text):
        return arcs_in_matrix(text, matrix_market.read_dense(text), None, choices)
    if (layout := find_layout(text, choices.header)) is None:
        raise text.error(None, "this is no square matrix of numbers, with or without names")
    if (order := layout.column_order()) is None:
        strangers = sorted({*(layout.row_names or ())} ^ {*(layout.column_names or ())})
        problem = "the rows and the columns of the matrix have different names"
        raise text.error(None, problem + "".join(f", such as {n[:40]!r}" for n in strangers[:1]))
    require_memory(_BYTES_PER_CELL * layout.size**2, "the cells of the matrix")
    names = layout.row_names or layout.column_names
    if not choices.format and _may_be_arcs(layout):
        as_arcs = option(text, "ends", tuple((layout.column_names or "12")[:2]))
        readings = {"arcs": as_arcs, "an adjacency matrix": option(text, "format", "matrix")}
        raise doubt(text, f"these {layout.size} rows", readings)
    if layout.may_differ:
        has_header = {"names": True, "weights": False}
        raise option_doubt(text, "the first row and column", "header", has_header)
    labels = None if names is None else as_labels(list(map(unguarded, names)))
    return arcs_in_matrix(text, _cells(text, layout, choices.decimal)[:, order], labels, choices)


def _may_be_arcs(layout: Layout) -> bool:
    """Whether a small matrix without names of its own starts with two columns of ids.

    Four rows of arcs are never symmetric by chance.
    """
    names = layout.column_names or layout.row_names
    if layout.size > _MOST_OF_ARCS + 1 or (names and not _BY_DEFAULT.fullmatch(",".join(names))):
        return False
    has_ids = all(is_plain_integer(cell) for row in layout.corner for cell in row[:2])
    return has_ids and not (layout.size > _MOST_OF_ARCS and is_symmetric(layout.corner))


def _cells(text: Text, layout: Layout, decimal: str | None) -> NDArray[Any]:
    """An empty cell is NaN."""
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
            values, given = np.full(layout.size, np.nan), values
            values[places] = given
        rows.append(values)
    return np.array(rows)
