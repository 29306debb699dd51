"""Writing cells so that a label stays text, and reading them back."""

import re
from typing import Any

_FORMULA = re.compile(r"'*[-+=@\t\r\n ＝＋－＠]")  # noqa: RUF001
_NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?")


def guarded(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def text_cell(text: str) -> str:
    return '"' + guarded(text).replace('"', '""') + '"'


def unguarded(field: str) -> str:
    """A label without the apostrophe that `guarded` gave it."""
    is_guarded = field[:1] == "'" and _FORMULA.match(field) and not _NUMBER.fullmatch(field[1:])
    return field[1:] if is_guarded else field


def cell(value: Any) -> str:
    """None is an empty cell."""
    if isinstance(value, int | float):
        return str(value)
    return "" if value is None else text_cell(str(value))
