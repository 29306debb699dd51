"""Long columns, by Arrow. Nothing imports this file for a short one, since Arrow loads slowly."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Floats, Indices, Job

_TEXT = pa.string(), pa.large_string(), pa.string_view()


def column_of(values: Any) -> Any:
    """Any library's column as `Values`; or None, unless it is all text or all numbers."""
    try:
        is_stream = hasattr(values, "__arrow_c_stream__") and not hasattr(values, "iloc")
        column = pa.chunked_array(values) if is_stream else pa.array(values)
        column = pa.chunked_array([column]) if isinstance(column, pa.Array) else column
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError, ValueError):
        return None
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if column.null_count or not len(column):
        return None
    if kind in _TEXT:
        if pa.types.is_dictionary(column.type):  # Arrow cannot look codes up among Polars' views.
            column = column.cast(pa.dictionary(column.type.index_type, pa.large_string()))
        return column if column.type == pa.string() else column.cast(pa.large_string())
    is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
    return column.to_numpy() if is_number else None


def coded(columns: Sequence[Any]) -> tuple[Indices, list[str]]:
    """Do what `columns.coded` does, on Arrow's columns."""
    with Job(len(columns[0])) as job:
        own_codes, own_words = zip(*job.map(_encoded, columns), strict=True)
    merged, words = _encoded(pa.chunked_array([each.cast(pa.large_string()) for each in own_words]))
    places = np.split(merged, np.cumsum([*map(len, own_words[:-1])], dtype=int))
    codes = np.column_stack([*map(np.take, places, own_codes)]).ravel()
    firsts = np.full(len(words), len(codes), np.int32)
    np.minimum.at(firsts, codes, np.arange(len(codes), dtype=np.int32))
    order = np.argsort(firsts, kind="stable")
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    distinct = np.array(words.to_pylist(), object)[order].tolist()
    return ranks[codes].reshape(-1, len(columns)), distinct


def _array(numbers: Any) -> NDArray[Any]:
    """Arrow's other ways to and from Python load pandas, which takes longer than most files."""
    return np.from_dlpack(numbers)


def _encoded(column: Any) -> tuple[Indices, Any]:
    chunks = column.dictionary_encode().chunks
    return np.concatenate([_array(chunk.indices) for chunk in chunks]), chunks[-1].dictionary


def compacted(fields: Any) -> Any:
    """Text as integers if each is spelt as its integer is, and otherwise trimmed."""
    with contextlib.suppress(ValueError):
        fields[:1].cast(pa.int64())  # Failing on every field takes long.
        sizes = np.abs(_array(integers := fields.cast(pa.int64())))
        least, most = (len(str(size)) for size in (sizes.min(), sizes.max()))
        digits = least * len(sizes) + sum(
            np.count_nonzero(sizes >= 10**k) for k in range(least, most)
        )
        spelt = fields.buffers()[2].to_pybytes()
        is_plain = len(spelt) == digits + np.count_nonzero(_array(integers) < 0)
        if is_plain and b"x" not in spelt and b"X" not in spelt:
            return integers
    return pc.utf8_trim_whitespace(fields)


def joined(parts: Sequence[Any]) -> Any:
    """Columns that were `compacted`, end to end, as `Values`."""
    if all(part.type == pa.int64() for part in parts):
        return np.concatenate([*map(_array, parts)])
    return pa.chunked_array([part.cast(pa.string()) for part in parts])


def without(column: Any, pattern: str) -> Any:
    return column.filter(pc.invert(pc.match_substring_regex(column, pattern)))


def plain_numbers(column: Any, mark: str) -> Floats | None:
    """What `parse_column` would give, unless the column holds something unusual."""

    def parse(fields: Any) -> Floats:
        if mark == ",":
            fields = pc.replace_substring(pc.replace_substring(fields, ".", "?"), ",", ".")
        values = _array(fields.cast(pa.float64()))
        unusual = np.count_nonzero(~(np.abs(values) < EXACT_LIMIT))
        if unusual and unusual != pc.starts_with(fields, "inf").true_count:
            raise pa.ArrowInvalid
        return values

    try:
        with Job(len(column)) as job:
            values = np.concatenate(job.map(parse, column.chunks))
    except pa.ArrowInvalid:
        return None
    # Only `parse_column` tells integers from whole floats, which matters if their sums may round.
    finite = values[values < np.inf] if values.max() == np.inf else values
    is_small = max(finite.max(initial=0), -finite.min(initial=0)) * len(values) < EXACT_LIMIT
    return values if is_small or (finite % 1).any() else None
