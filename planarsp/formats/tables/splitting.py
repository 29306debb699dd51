"""Delimited text: finding the delimiter, the header and the rows."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from planarsp.formats.text import Text
from planarsp.formats.values import Column, is_number

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SAMPLE_ROWS = 200
_DECLARATION = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_UNIT = re.compile(r"\s*[(\[].*[)\]]$")

Row = tuple[int, list[str]]
"""A line number and the trimmed fields, without empty ones at the end."""

Recogniser = Callable[[list[str]], bool]
"""Whether some normalised fields are a header."""


class Table(NamedTuple):
    names: list[str] | None  # as typed; None if there is no header
    columns: list[list[str]]
    lines: list[int]  # per row
    usual_decimal: str

    def column(self, index: int, role: str) -> Column:
        return Column(role, self.columns[index], self.lines)

    def rows(self, kept: Sequence[int]) -> Table:
        columns = [[column[row] for row in kept] for column in self.columns]
        return self._replace(columns=columns, lines=[self.lines[row] for row in kept])


class _Start(NamedTuple):
    """How a table begins, under one delimiter."""

    delimiter: str
    header: Row | None
    first_line: int  # of the data
    width: int
    merit: tuple[float, ...]


def normalise(name: str) -> str:
    """A column name without its case, its unit, and what separates its words."""
    return re.sub(r"[\s_.#%-]", "", _UNIT.sub("", name).casefold())


def read_table(text: Text, is_header: Recogniser, has_header: bool | None = None) -> Table:
    """Split `text` into columns. Titles above the table, comments and empty rows are skipped."""
    declared = _DECLARATION.match(text.content)
    delimiters = (declared[1],) if declared and declared[1] in _DELIMITERS else _DELIMITERS
    starts = (_find_start(text, delimiter, is_header, has_header) for delimiter in delimiters)
    start = max(starts, key=lambda start: start.merit)
    if start.width < 2:
        raise text.error(None, "found neither a known format of graph nor a table of two columns")
    names = start.header[1] if start.header else None
    fields_in_order, lines, is_comment = [], [], _comment_test(text, start.delimiter)
    for line, fields in _rows(text, start.delimiter, strict=True):
        if line < start.first_line or is_comment(fields) or fields == names:
            continue
        if len(fields) > start.width:
            problem = f"the row has {len(fields)} fields, and the table {start.width} columns"
            raise text.error(line, problem)
        fields_in_order += fields
        fields_in_order += [""] * (start.width - len(fields))
        lines.append(line)
    columns = [fields_in_order[index :: start.width] for index in range(start.width)]
    while names is None and len(columns) > 2 and not any(columns[0]):
        del columns[0]
    return Table(names, columns, lines, "," if start.delimiter == ";" else ".")


def _rows(text: Text, delimiter: str, *, strict: bool) -> Iterator[Row]:
    lines = (line + "\n" for _, line in text.lines())
    if delimiter == " ":
        lines = (line.replace("\t", " ").replace("\u00a0", " ").strip() + "\n" for line in lines)
    reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for row in reader:
            fields = list(map(str.strip, row))
            if strict and row and row[-1].endswith("\n") and reader.line_num > number:
                raise text.error(number, "a quotation mark is never closed")
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield number, fields
            number = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise text.error(number, f"the row cannot be read: {error}") from None


def _comment_test(text: Text, delimiter: str) -> Recogniser:
    """A row that starts with # or % is a comment, unless labels do too.

    That shows in the second column, or in a quoted cell that has another beside it.
    """
    gap = re.escape(delimiter)
    marks = [mark for mark in "#%" if mark in text.content]
    second = rf'^(?![#%] )[^\n{gap}]+{gap} *"?(?:{"|".join(marks)})[^\s{gap}]'
    quoted = rf'^"[#%](?:[^\s"]|"")(?:[^"]|""){{0,10000}}"{gap}[^\s{gap}]|{gap}"[#%][^\s"]'
    if marks and re.search(f"{second}|{quoted}", text.content, re.MULTILINE):
        return lambda fields: fields[0][:2].rstrip() in marks
    return lambda fields: fields[0][:1] in marks


def _find_start(
    text: Text, delimiter: str, is_header: Recogniser, has_header: bool | None
) -> _Start:
    sample = list(itertools.islice(_rows(text, delimiter, strict=False), _SAMPLE_ROWS))
    is_comment = _comment_test(text, delimiter)
    data = [row for row in sample if not is_comment(row[1])]
    widths = Counter(len(fields) for _, fields in data if len(fields) > 1)
    width, agreeing = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))

    for line, fields in sample if has_header is not False else ():
        names = fields[1:] if fields[0] == "#" and delimiter == " " else fields
        has_number = any(map(is_number, names))
        are_letters = max(map(len, names), default=0) == 1 and _shares_an_end((line, names), data)
        if (
            not has_number
            and (has_header or not are_letters)
            and is_header(list(map(normalise, names)))
        ):
            return _Start(delimiter, (line, names), line + 1, len(names), (2.0,))
        if _looks_like_data(fields, width) and not is_comment(fields):
            break

    below_titles = list(itertools.dropwhile(lambda row: _is_title(row, width, data), data))
    if not below_titles or width < 2:
        return _Start(delimiter, None, 1, 0, (0.0,))
    (line, first), rest = below_titles[0], below_titles[1:]
    has_numbers = width > 2 and is_number(below_titles[-1][1][-1])
    merit = round(agreeing / len(data), 1), has_numbers
    if has_header is None:
        is_word_row = len(first) == width and _names_numbers(first, rest)
        has_header = is_word_row and not _shares_an_end((line, first), rest)
    if has_header:
        names = first + [""] * (width - len(first))
        return _Start(delimiter, (line, names), line + 1, width, merit)
    return _Start(delimiter, None, line, width, merit)


def _looks_like_data(fields: list[str], width: int) -> bool:
    is_full = len(fields) == width and all(fields)
    return is_full and (width == 2 or is_number(fields[-1]))


def _shares_an_end(row: Row, rows: list[Row]) -> bool:
    """Whether one of the first two fields of `row` is a vertex further down, so that it is data."""
    ends = {field for line, fields in rows if line > row[0] for field in fields[:2]}
    return bool(ends.intersection(filter(None, row[1][:2])))


def _is_title(row: Row, width: int, rows: list[Row]) -> bool:
    """Whether a row above the data is clearly none of it, nor data with other separators."""
    line, fields = row
    parts = fields if len(fields) > 1 else re.split(r"[\t;,| ]+", fields[0])
    if len(parts) >= width and is_number(parts[-1]) and _shares_an_end((line, parts), rows):
        return False
    return not is_number(fields[0]) and (len(fields) == 1 or len(fields) > width)


def _names_numbers(first: list[str], rest: list[Row]) -> bool:
    """Whether `first` has no number, and words over columns of numbers: a header of other names."""
    if not rest or any(map(is_number, first)):
        return False
    columns = range(2, len(first)) or range(2)
    are_numbers = [
        all(is_number(fields[index]) for _, fields in rest if index < len(fields))
        for index in columns
        if first[index] and normalise(first[index]) not in ("nan", "inf")
    ]
    return any(are_numbers) if len(first) > 2 else all(are_numbers)
