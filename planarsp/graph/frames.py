"""Tables in memory: frames, dicts of columns, arrays, and lists of rows."""

import dataclasses
import itertools
import numbers
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from _planarsp.runtime import InputError
from planarsp.tables.arcs import Arguments, arcs_in
from planarsp.tables.columns import (
    LONG,
    SAMPLE_ROWS,
    Body,
    Table,
    Values,
    as_list,
    as_sample,
    is_missing,
    typed_numbers,
)
from planarsp.tables.indexes import index_first
from planarsp.tables.matrices import arcs_in_matrix, require_no_matrix
from planarsp.tables.names import HEADS, TAILS, is_arc_header, names_both_ends, normalise
from planarsp.tables.points import SITES
from planarsp.tables.readings import Memory, TableChoices

_NOT_COLUMNS = "for a dict of each vertex's neighbours, pass networkx.DiGraph(the_dict)"

Columns = tuple[list[str] | None, list[Any]]
"""The names, if there are any, and columns that can be sliced."""


def arcs_in_frame(rows: Any, choices: TableChoices) -> Arguments:
    """The columns are found as in a file, but keep their own values."""
    rows = rows.compute() if hasattr(type(rows), "__dask_graph__") else rows
    if choices.ends is None and hasattr(rows, "iloc") and (square := _indexed_square(rows)):
        return _matrix_arguments(*square, choices)
    if isinstance(rows, Set) and callable(rows):  # NetworkX's `G.edges` may list keys too.
        rows = list(rows())
    names, columns = _columns_of(rows, choices)
    if len(columns) < 2:
        raise InputError("a table of arcs needs two columns, for the tails and the heads")
    table = _table_of(names, columns)
    if choices.ends is None:
        may_name_sides = names and len(columns[0]) == len(names) - 1 and names != ["0", "1", "2"]
        if names and may_name_sides and (square := _square(columns[0], names[1:], columns[1:])):
            return _matrix_arguments(*square, choices)
        is_keyed = isinstance(rows, Mapping) and not is_arc_header(names or ())
        if is_keyed and not {*(names or ())}.isdisjoint(itertools.chain(*table.fields)):
            raise InputError(
                f"the keys of this dict may be vertices; {_NOT_COLUMNS}, or give ends="
            )
        if hasattr(rows, "shape") or (type(rows) is list and {*map(type, rows[:4])} == {list}):
            require_no_matrix(table)
    return arcs_in(table, _by_name(choices, names or []))


def table_of_sites(frame: Any) -> Table:
    """A frame or a dict of columns. An index that has a name or holds text counts as a column."""
    if hasattr(frame, "iloc") and frame.index.nlevels == 1:
        has_names = frame.index.name or frame.index.dtype.kind == "O"
        is_named = has_names and SITES.isdisjoint(normalise(str(name)) for name in frame.columns)
        frame = frame.reset_index(names="name") if is_named else frame.reset_index(drop=True)
    elif isinstance(frame, Mapping):
        frame = {name: np.ravel(values) for name, values in frame.items()}
    return _table_of(*_columns_of(frame))


def _table_of(names: list[str] | None, columns: list[Any]) -> Table:
    starts = (getattr(column, "iloc", column)[:SAMPLE_ROWS] for column in columns)
    fields = [list(map(as_sample, as_list(start))) for start in starts]
    rows = range(len(columns[0]) if columns else 0)

    def read(places: Sequence[int]) -> Body:
        return Body(Memory(), {place: _values_of(columns[place]) for place in places}, rows)

    return Table(Memory(), names, fields, rows[:SAMPLE_ROWS], None, read)


def _values_of(column: Any) -> Values:
    kind, is_own = getattr(column, "dtype", np.dtype(object)), isinstance(column, np.ndarray)
    if np.ma.is_masked(column) or getattr(column, "ndim", 1) != 1:
        return as_list(column)
    if isinstance(kind, np.dtype) and kind.kind in "iuf":
        return np.asarray(column)
    has_type = hasattr(column, "type") or not (is_own or isinstance(kind, np.dtype))
    if has_type or (len(column) > LONG and type(next(iter(column))) in (str, np.str_)):
        from planarsp.tables import arrow

        if (values := arrow.column_of(column)) is not None:
            return values
    return as_list(column)


def _by_name(choices: TableChoices, names: list[str]) -> TableChoices:
    """An int may be the name of a frame's column. As a place, it might count from 0 or from 1."""

    def name(given: Any) -> Any:
        return str(given) if isinstance(given, numbers.Integral) and str(given) in names else given

    ends = choices.ends and list(map(name, choices.ends))
    return dataclasses.replace(
        choices, ends=ends, weight=name(choices.weight), time=name(choices.time)
    )


def _indexed_square(frame: Any) -> tuple[list[Any], list[Any]] | None:
    """A pandas frame with the same names along both sides, unless it may as well be a few arcs."""
    if not hasattr(frame, "columns"):
        return None
    is_numbered = list(frame.columns) in ([0, 1], [0, 1, 2]) and frame.columns.name is None
    if len(frame) == len(frame.columns) and not is_numbered:
        columns = [frame.iloc[:, at] for at in range(len(frame))]
        if square := _square(frame.index, list(map(str, frame.columns)), columns):
            return square
    is_pivoted = frame.index.name is not None and frame.columns.name is not None
    if is_pivoted and not names_both_ends(frame.columns):
        raise InputError(
            "the rows and the columns of this matrix have different names; give both the same, "
            "or pass its arcs as frame.stack().dropna()"
        )
    return None


def _square(side: Any, names: list[str], columns: list[Any]) -> tuple[list[Any], list[Any]] | None:
    """The labels of an adjacency matrix, and its columns in their order."""
    labels, named = as_list(side), dict(zip(names, columns, strict=True))
    if len(named) == len(labels) > 1 and named.keys() == {*map(str, labels)}:
        return labels, [named[str(label)] for label in labels]
    return None


def _matrix_arguments(labels: list[Any], columns: list[Any], choices: TableChoices) -> Arguments:
    body, cells = Body(Memory(), {}, range(len(labels))), []
    for label, values in zip(labels, map(_values_of, columns), strict=True):
        if not isinstance(values, np.ndarray):
            is_empty = list(map(is_missing, values := as_list(values)))
            filled = [0 if is_missing(value) else value for value in values]
            values = np.where(is_empty, np.nan, typed_numbers(body, filled, "weight", str(label)))
        cells.append(values if values.dtype.kind != "O" else values.astype(np.float64))
    return arcs_in_matrix(Memory(), np.column_stack(cells), labels, choices)


def _columns_of(rows: Any, choices: TableChoices | None = None) -> Columns:
    """Only a table of arcs has `choices`."""
    names, columns = (_of_pandas if hasattr(rows, "iloc") else _of_others)(rows, choices)
    if len({*map(len, columns)}) > 1:
        advice = f"; {_NOT_COLUMNS}" * isinstance(rows, Mapping)
        raise InputError(f"the columns have different lengths: {[*map(len, columns[:9])]}{advice}")
    return names, columns


def _of_pandas(frame: Any, choices: TableChoices | None) -> Columns:
    """The index counts if it may hold the ends, as it does in OSMnx and after `groupby`."""
    if not hasattr(frame, "columns"):
        frame = frame.to_frame("weight" if frame.name is None else frame.name)
    wanted = [*(choices.ends or ()), choices.weight, choices.time] if choices else []
    may_be_ends = choices and frame.index.nlevels > 1 and not choices.ends
    levels = {
        name: at
        for at, own in enumerate(frame.index.names)
        if (name := f"level_{at}" if own is None else own) not in frame
        if name in wanted or ((own is not None or may_be_ends) and not names_both_ends(frame))
    }
    columns = list(map(frame.index.get_level_values, levels.values()))
    columns += [frame.iloc[:, at] for at in range(len(frame.columns))]
    return list(map(str, [*levels, *frame.columns])), columns


def _of_others(rows: Any, choices: TableChoices | None) -> Columns:
    """Polars hands on its columns one by one, since Arrow lacks some of its types."""
    if hasattr(rows, "collect_schema"):
        rows = rows.lazy().collect().to_dict()
    elif hasattr(rows, "__arrow_c_stream__"):
        import pyarrow

        rows = pyarrow.table(rows)
        order, counters = index_first(Memory(), rows.schema, len(rows), choices)
        if order == rows.column_names:  # Their names may repeat.
            return order, list(rows.columns)
        return order, [list(counters[name]) if name in counters else rows[name] for name in order]
    names = getattr(rows, "columns", None) or getattr(getattr(rows, "dtype", None), "names", None)
    if names or isinstance(rows, Mapping):
        return list(map(str, names or rows)), [_column(rows[name]) for name in names or rows]
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        return None, list((np.asarray(rows) if isinstance(rows, np.matrix) else rows).T)
    if isinstance(rows, str | bytes) or not np.iterable(rows):
        raise InputError(f"expected a frame, a dict of columns or rows, not {type(rows).__name__}")
    return _transposed(list(rows))


def _column(values: Any) -> Any:
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not np.iterable(values):
        raise InputError(f"a dict must hold a list or an array under each name; {_NOT_COLUMNS}")
    is_array = hasattr(values, "to_numpy") or isinstance(values, np.ndarray | list | tuple)
    return values if is_array else list(values)


def _transposed(rows: list[Any]) -> Columns:
    """Rows are tuples, perhaps named or ending in a dict as NetworkX's do, or dicts."""
    if not rows:
        return None, [[], []]
    if all(isinstance(row, Mapping) for row in rows):
        keys = list(dict.fromkeys(itertools.chain.from_iterable(rows)))
        return list(map(str, keys)), [[row.get(key) for row in rows] for key in keys]
    for place, row in enumerate(rows if not {*map(type, rows)} <= {tuple, list} else ()):
        is_row = hasattr(row, "__len__") and np.iterable(row)
        if not is_row or isinstance(row, str | bytes | Set | Mapping):
            raise InputError(f"row {place} is {row!r:.60}, not a tuple (u, v) or (u, v, weight)")
    if len({*map(len, rows)}) > 1:
        place = next(at for at, row in enumerate(rows) if len(row) != len(rows[0]))
        raise InputError(f"row {place} has {len(rows[place])} values, and row 0 has {len(rows[0])}")
    names = list(getattr(rows[0], "_fields", ())) or None
    rows = [row if isinstance(row, tuple | list) else as_list(row) for row in rows]
    columns: list[Any] = [[row[at] for row in rows] for at in range(len(rows[0]))]
    if len(columns) == 3 and all(isinstance(each, Mapping) for each in columns[2]):
        names, attributes = _transposed(columns[2])
        named = zip(names or (), attributes, strict=True)
        kept = {name: column for name, column in named if normalise(name) not in TAILS | HEADS}
        return ["source", "target", *kept], [*columns[:2], *kept.values()]
    return names, columns
