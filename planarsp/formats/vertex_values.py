"""Files with a value for each vertex, in order: masks, and the groups of vertices."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.geometry import gifti, rasters
from planarsp.opening import foreign
from planarsp.opening.packed import read_raw
from planarsp.opening.text import Text, as_text
from planarsp.tables.numbers import Column, is_number, parse_column

_TRUTHS = {"true": "1", "false": "0"}
_MISSING = frozenset({"na", "nan", "n/a", "#n/a"})
_GAPS = re.compile(r"\s*[,;\s]\s*")


def read_vertex_values(path: Any, encoding: str | None, *, has_names: bool = False) -> NDArray[Any]:
    """Read a value or a name for each vertex, from a column or a row of text, .npy or GIFTI."""
    raw = read_raw(path)
    if rasters.is_npy(raw):
        return rasters.array_in(raw, is_list=True)
    text = as_text(raw, encoding)
    if gifti.detect(text):
        return gifti.read_values(text)
    foreign.refuse_text(text, text.content)
    rows = _rows(text)
    fields = [_TRUTHS.get(field.lower(), field) for _, field in rows]
    is_missing = np.array([field.lower() in _MISSING for field in fields], np.bool_) & has_names
    are_words = ~np.array(list(map(is_number, fields)), np.bool_) & ~is_missing
    if has_names and are_words[1:].any():
        return np.array([field for _, field in rows])
    first = int(len(fields) > 1 and are_words[0])
    numbers = ["0" if is_missing[at] else fields[at] for at in range(first, len(fields))]
    column = Column("value", numbers, [line for line, _ in rows[first:]])
    values = parse_column(text, column, None, ".")
    return np.where(is_missing[first:], np.nan, values) if is_missing.any() else values


def without_header(values: NDArray[Any], count: int) -> NDArray[Any]:
    """A name too many is a header, if no vertex has it."""
    has_extra = len(values) == count + 1 and values.dtype.kind == "U"
    return values[1:] if has_extra and values[0] not in values[1:] else values


def _rows(text: Text) -> list[tuple[int, str]]:
    """Each value with its line. A first column that only numbers the rows is dropped."""
    lines = text._replace(longest_line=len(text.content)).lines()
    rows = [(number, line.strip().rstrip(",;")) for number, line in lines if line[:2] != "# "]
    while rows and not rows[-1][1]:
        rows.pop()
    if len(rows) == 1:
        rows = [(rows[0][0], field) for field in _GAPS.split(rows[0][1])]
    parts = [_GAPS.split(line, maxsplit=1) for _, line in rows]
    counters = [part[0].strip('"') for part in parts[1:]]
    if len(rows) > 2 and all(len(part) == 2 for part in parts[1:]) and _count_up(counters):
        rows = [(row[0], part[-1]) for row, part in zip(rows, parts, strict=True)]
        rows = rows if parts[0][0].strip('"').isdigit() else rows[1:]
    for number, field in rows:
        if not field:
            raise text.error(number, "the value is missing")
        if re.search(r"[,;\t]", field) and not field.startswith('"'):
            raise text.error(number, f"expected one value on each line, not {field[:40]!r}")
    return [(number, field.strip('"')) for number, field in rows]


def _count_up(fields: list[str]) -> bool:
    starts = (start for start in range(3) if fields[0] == str(start))
    return any(fields == list(map(str, range(start, start + len(fields)))) for start in starts)
