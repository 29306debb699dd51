"""Numbers, as people write them."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Mask, real_array
from planarsp.tables.readings import Origin, option_doubt

_DASHES = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_INTEGER = re.compile(r"[-+]?[0-9]{1,400}")
_INFINITY = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_ACCOUNTING = re.compile(r"\(([0-9.,' ]+)\)")
_PLAIN_CHARACTERS = re.compile(r"[-+0-9.eE]*")
_SENTINEL = re.compile(r"-(1|9{2,}|32768|2147483648)|9{3,}|10{6,}|2147483647")


def _number_pattern(point: str, separator: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{separator}' ][0-9]{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Column(NamedTuple):
    """Some fields of a file, each with its line."""

    role: str
    fields: Sequence[str]
    lines: Sequence[int]


def parse_number(field: str, decimal: str) -> int | float | None:
    """The value of `field` under a decimal mark, or None. Digits may be grouped in threes."""
    field = field.translate(_DASHES)
    if accounting := _ACCOUNTING.fullmatch(field):
        field = "-" + accounting[1]
    if _INFINITY.fullmatch(field):
        return math.inf
    if not _NUMBERS[decimal].fullmatch(field):
        return None
    plain = re.sub(r"[,' ]" if decimal == "." else r"[.' ]", "", field).replace(",", ".")
    if _INTEGER.fullmatch(plain):
        return int(plain)
    return float(plain) if math.isfinite(float(plain)) else None


def is_number(field: str) -> bool:
    return any(parse_number(field, decimal) is not None for decimal in _NUMBERS)


def parse_column(origin: Origin, column: Column, decimal: str | None, usual: str) -> NDArray[Any]:
    """The numbers of a column; integers stay integers, beside `inf` too.

    If `decimal` is None, a field that only one mark can explain decides it. Without such a field,
    1,234 or 1.234 is read as a fraction if its mark is the `usual` one, and is otherwise refused.
    """
    if (decimal or usual) == "." and (plain := _parse_plain(column.fields)) is not None:
        return plain
    decimal = decimal or find_decimal(origin, column, usual) or usual
    values = []
    for field, line in zip(column.fields, column.lines, strict=True):
        value = parse_number(field, decimal)
        if value is None:
            problem = f"{field[:40]!r} is not a number" if field else "is missing"
            if is_number(field):
                problem += f" with the decimal mark {decimal!r}"
            raise origin.error(line, f"the {column.role} {problem}")
        values.append(value)
    if any(isinstance(value, float) and value < math.inf for value in values):
        return np.array([float(str(value)) for value in values])
    for value, line in zip(values, column.lines, strict=True):
        if EXACT_LIMIT <= abs(value) < math.inf:
            limit = "integers are exact only below 2**53; write it as a float to allow rounding"
            raise origin.error(line, f"the {column.role} {value} is too large: {limit}")
    return np.array(values, object if math.inf in values else np.int64)


def _parse_plain(fields: Sequence[str]) -> NDArray[Any] | None:
    """The quick way, for a column that holds nothing unusual."""
    joined = "".join(fields)
    if not _PLAIN_CHARACTERS.fullmatch(joined):
        return None
    try:
        values = np.fromiter(map(float, fields), np.float64, len(fields))
    except ValueError:
        return None
    if not (np.abs(values) < EXACT_LIMIT).all():
        return None
    return values if any(mark in joined for mark in ".eE") else values.astype(np.int64)


def find_decimal(origin: Origin, column: Column, usual: str) -> str | None:
    """The mark that alone explains some field, if there is such a field."""
    doubtful = None
    for field, line in zip(column.fields, column.lines, strict=True):
        if "." in field or "," in field:
            fitting = [mark for mark in _NUMBERS if parse_number(field, mark) is not None]
            if len(fitting) == 1:
                return fitting[0]
            if fitting and usual not in field:
                doubtful = doubtful or (line, field)
    if doubtful:
        marks = {"a fraction": "," if usual == "." else ".", "thousands": usual}
        line, field = doubtful
        raise option_doubt(origin, f"the {column.role} {field!r}", "decimal", marks, line)
    return None


def is_nodata(values: NDArray[Any], nodata: Any) -> Mask:
    """Few decimals are exact in float32, so they are compared in the type of the values."""
    kind = values.dtype if values.dtype.kind == "f" else None
    return np.isin(values, np.asarray(real_array(nodata, "nodata"), kind))


def is_sentinel(value: float) -> bool:
    """Whether programs often write this number where there is none, as they do -1 and 9999."""
    return float(value).is_integer() and _SENTINEL.fullmatch(str(int(value))) is not None
