"""Writing cells so that a label stays text, and reading them back."""

import re
from typing import Any

NO_NAMES = frozenset(
    {"N/A", "NaN", "NULL", "<NA>", "\\N", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#DIV/0!"}
)
"""What programs write for a missing value, and what is no word or code as `None` and `NA` are."""

_FORMULA = re.compile(r"'*[-+=@\t\r\n ＝＋－＠]")  # noqa: RUF001
_NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?")


def guarded(text: str) -> str:
    """The text, behind an apostrophe if it would be taken for a formula or a missing value."""
    is_formula = _FORMULA.match(text) and not _NUMBER.fullmatch(text)
    return "'" + text if is_formula or text.lstrip("'") in NO_NAMES else text


def text_cell(text: str) -> str:
    return '"' + guarded(text).replace('"', '""') + '"'


def unguarded(field: str) -> str:
    """A label without the apostrophe that `guarded` gave it."""
    return field[1:] if field[:1] == "'" and guarded(field[1:]) == field else field


def cell(value: Any) -> str:
    """None is an empty cell."""
    if isinstance(value, int | float):
        return str(value)
    return "" if value is None else text_cell(str(value))
