"""Adjacency matrices: which cells are arcs, and which small tables may be one."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Mask
from planarsp.tables import UNWEIGHTED
from planarsp.tables.arcs import Arguments
from planarsp.tables.columns import Table
from planarsp.tables.ends import as_matrix, is_text
from planarsp.tables.names import is_arc_header
from planarsp.tables.numbers import is_nodata, is_number, is_sentinel
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import Origin, TableChoices, doubt, option, option_doubt

NO_ARC = frozenset({*"-–—", "", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "NULL", "null"})
NO_LOOP = NO_ARC | {"x", "X"}
TRUTHS = dict.fromkeys(("TRUE", "True", "true"), "1")
TRUTHS |= dict.fromkeys(("FALSE", "False", "false"), "0")

_ZERO = re.compile(r"(?i)-?0([.,]0*)?(e[-+]0+)?|inf(inity)?|∞|false")
_TOTAL = re.compile(r"(?i)((grand|row|column)\W?)?(totals?|sums?)|all|gesamt|summe|Σ")
_BY_DEFAULT = ["0", "1", "2"]  # pandas calls three columns so.


def is_entry(cell: str) -> bool:
    return cell in NO_ARC or cell in TRUTHS or is_number(cell)


def is_hollow(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the diagonal is that of a graph without loops."""
    return all(row[at] in NO_LOOP or _ZERO.fullmatch(row[at]) for at, row in enumerate(rows))


def is_symmetric(rows: Sequence[Sequence[str]]) -> bool:
    """Whether it is so, and has one value along the diagonal."""
    is_even = len({row[at] for at, row in enumerate(rows)}) == 1
    return is_even and [*map(tuple, rows)] == [*zip(*rows, strict=True)]


def require_no_matrix(table: Table) -> None:
    """Three rows of three numbers may be three arcs, or the matrix of three vertices."""
    if len(table.lines) > 4 or is_arc_header(table.names or ()):
        return
    has_numbering = table.names is not None and table.names[0] == ""
    rows = [list(row) for row in zip(*table.fields[has_numbering:], strict=True)]
    rows = rows[1:] if len(rows) == 4 and rows[0] == _BY_DEFAULT else rows
    if len(rows) != 3 or len(rows[0]) != 3 or not all(all(map(is_entry, row)) for row in rows):
        return
    if is_hollow(rows) or is_symmetric(rows):
        ends = table.name(has_numbering), table.name(has_numbering + 1)
        as_arcs = ("format", "csv") if is_text(table) else ("ends", ends)
        readings = {"arcs": option(table.origin, *as_arcs), "an adjacency matrix": as_matrix(table)}
        raise doubt(table.origin, f"these {len(table.lines)} rows", readings)


def arcs_in_matrix(
    origin: Origin, cells: NDArray[Any], labels: Sequence[Any] | None, choices: TableChoices
) -> Arguments:
    """The cell in row i and column j is the arc from i to j. An empty cell is NaN."""
    if cells.shape[0] != cells.shape[1]:
        raise origin.error(None, "the matrix must be square, not {:,} × {:,}".format(*cells.shape))
    if choices.weight not in (None, UNWEIGHTED):
        raise origin.error(None, f"a matrix has no column {choices.weight!r} of weights")
    for row, column in np.argwhere(cells == -np.inf):
        raise origin.error(None, f"the cell in row {row} and column {column} is -inf")
    cells, labels = _without_totals(origin, cells, range(len(cells)) if labels is None else labels)
    is_arc = _arc_cells(origin, cells, choices.nodata)
    tails, heads = np.nonzero(is_arc)
    weights = cells[tails, heads]
    if choices.directed is None and _fills_one_triangle(cells, is_arc):
        ways = {"one-way arcs": True, "edges that hold both ways": False}
        raise option_doubt(origin, "the one triangle that is filled", "directed", ways)
    is_paired = bool((is_arc == is_arc.T).all() and (weights == cells[heads, tails]).all())
    return {
        "tails": tails,
        "heads": heads,
        "weights": None if choices.weight else weights,
        "labels": labels,
        "directed": is_paired or choices.is_directed(by_default=True),
        "provenance": Provenance(tails.astype(np.int32), choices.directed is False),
    }


def _without_totals(
    origin: Origin, cells: NDArray[Any], labels: Sequence[Any]
) -> tuple[NDArray[Any], Sequence[Any]]:
    """A first or last row and column that hold the sums of the others are no vertex."""
    for at, rest in ((-1, slice(-1)), (0, slice(1, None))) if len(cells) > 2 else ():
        is_named, corner = _TOTAL.fullmatch(str(labels[at])), cells[at, at]
        inner = np.nan_to_num(cells[rest, rest], posinf=0)
        margins = np.nan_to_num([*cells[rest, at], *cells[at, rest], corner], posinf=0)
        across, down = inner.sum(1, np.float64), inner.sum(0, np.float64)
        are_sums = np.isclose(margins, [*across, *down, down.sum()], rtol=1e-3)
        if are_sums[:-1].all() and (is_named or (are_sums[-1] and np.count_nonzero(inner) > 2)):
            return cells[rest, rest], range(len(inner)) if type(labels) is range else labels[rest]
        is_like_totals = are_sums[:-1].all() and len({*margins}) > 3
        is_word = str(labels[at]).casefold() in ("all", "sum") and not 0 < corner < np.inf
        if is_like_totals or (is_named and not is_word):
            readings = {"totals": "remove them", "a vertex": "rename it"}
            raise doubt(origin, f"the row and the column {labels[at]!r}", readings)
    return cells, labels


def _arc_cells(origin: Origin, cells: NDArray[Any], nodata: Any) -> Mask:
    """NaN and `inf` are no arcs. Where neither stands off the diagonal, nor is 0."""
    is_arc = cells < np.inf
    if nodata is not None:
        is_arc &= ~is_nodata(cells, nodata)
    is_loop = is_arc.diagonal() & (cells.diagonal() != 0)
    np.fill_diagonal(is_arc, False)
    if nodata is None:
        values = cells[is_arc]
        zeros, gaps = int((values == 0).sum()), cells.size - len(cells) - len(values)
        has_blanks = np.count_nonzero(cells != cells) > np.count_nonzero(np.isnan(cells.diagonal()))
        suspects = _sentinels(values, max(gaps, zeros > 0))
        suspects += [0] * bool(has_blanks and zeros and (zeros >= gaps or 3 * zeros >= len(values)))
        for value in suspects:
            readings = {"no arc": value, "a weight": float("inf") if gaps or not zeros else 0}
            raise option_doubt(origin, f"{value} in this matrix", "nodata", readings)
        is_arc &= (cells != 0) | (gaps > 0)
    np.fill_diagonal(is_arc, is_loop)
    return is_arc


def _sentinels(values: NDArray[Any], gaps: int) -> list[int]:
    """Numbers such as -1 and 9999, if they stand apart from all others and outnumber the `gaps`."""
    low, high = values.min(initial=0), values.max(initial=0)
    is_low_apart = low < 0 and not ((low < values) & (values < 0)).any()
    is_high_apart = float(high) > 10 * float(values.max(initial=0, where=values < high)) > 0
    return [
        int(value)
        for value, is_apart in ((low, is_low_apart), (high, is_high_apart))
        if is_apart and is_sentinel(value) and np.count_nonzero(values == value) > gaps
    ]


def _fills_one_triangle(cells: NDArray[Any], is_arc: Mask) -> bool:
    """Whether one triangle has no arcs and the other is full, or one is blank and the other not."""
    lower, is_blank = np.tri(len(cells), k=-1, dtype=np.bool_), cells != cells
    return len(cells) > 2 and any(
        not is_arc[empty].any()
        and (is_arc[full].all() or (is_blank[empty].all() and is_blank[full].mean() < 0.25))
        for full, empty in ((lower, lower.T), (lower.T, lower))
    )
