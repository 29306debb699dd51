"""Where a table starts under one delimiter: past its titles, and with or without a header."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from planarsp.tables.names import normalise
from planarsp.tables.numbers import is_number

NUMBER_AS_NAME = re.compile(r"0|(19|20)[0-9]{2}")
"""What may head a column: pandas' name for one that has none, or a year."""

_COUNTERS = ("id", "index", "edge", "arc", "node", "vertex")
_RECOGNISED = (2.0,)

Row = tuple[int, list[str]]
"""A line number and the trimmed fields, without empty ones at the end."""

Recogniser = Callable[[list[str]], bool]
"""Whether some normalised fields are a header."""


class Sample(NamedTuple):
    """The first rows of a file."""

    delimiter: str
    rows: list[Row]
    data: list[Row]  # those that are no comments
    padding: int  # how many cells most of those have, empty ones included


class Start(NamedTuple):
    delimiter: str
    header: Row | None
    first_line: int  # of the data
    width: int
    merit: tuple[float, ...]  # of this delimiter
    cell_count: int = 0  # in most rows, with the empty cells that a spreadsheet puts at their ends


def find_start(sample: Sample, is_header: Recogniser, has_header: bool | None) -> Start:
    delimiter, data = sample.delimiter, sample.data
    width, agreeing = _usual_width(data)
    if has_header is not False and (header := _known_header(sample, is_header, has_header)):
        below = [row for row in data if row[0] > header[0]]
        fits = delimiter != " " or not below or _usual_width(below)[0] == len(header[1])
        merit = _RECOGNISED if fits else (round(agreeing / len(data), 1), -1)
        return Start(delimiter, header, header[0] + 1, len(header[1]), merit)

    width = max([width, *(len(fields) for _, fields in data if len(fields) <= sample.padding)])
    rows = data if width > 1 else []
    below_titles = list(itertools.dropwhile(lambda row: _is_title(row, width, data), rows))
    if not below_titles:
        return Start(delimiter, None, 1, 0, (0.0,))
    (line, first), rest = below_titles[0], below_titles[1:]
    if width == sample.padding and delimiter != " ":  # a row may end in empty cells
        agreeing = sum(1 < len(fields) <= width for _, fields in data)
    is_cut = delimiter == " " and 2 * sum(_is_cut(fields) for _, fields in rows) > len(rows)
    has_weights = width > 2 and is_number(below_titles[-1][1][-1]) and not is_cut
    merit = round(agreeing / len(data), 1), has_weights
    if has_header is None:
        words = [normalise(name) for name in first if not NUMBER_AS_NAME.fullmatch(name)]
        is_usual = (
            len(words) > 1 and bool(rest) and not any(map(is_number, words)) and is_header(words)
        )
        is_word_row = len(first) == width and (is_usual or _names_numbers(first, rest))
        is_of_pandas = len(first) > 2 and first == ["", *map(str, range(width - 1))]
        has_header = is_of_pandas or (is_word_row and not _shares_an_end((line, first), rest))
    if has_header:
        names = first + [""] * (width - len(first))
        return Start(delimiter, (line, names), line + 1, len(names), merit)
    return Start(delimiter, None, line, width, merit)


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of fields above one, and how many rows have it."""
    widths = Counter(len(fields) for _, fields in rows if len(fields) > 1)
    return max(widths.items(), key=lambda item: item[::-1], default=(0, 0))


def _is_cut(words: list[str]) -> bool:
    """Whether a delimiter stands in them, as in `Room 1,Room 2`, but not as in `(0,1) (0,2) 5`."""
    are_split = [bool(re.search("[;|]|,$" if is_number(word) else "[;|,]", word)) for word in words]
    return any(are_split) and not all(are_split[:2])


def _known_header(sample: Sample, is_header: Recogniser, has_header: bool | None) -> Row | None:
    """A row of usual names, above all that is clearly data."""
    (width, _), data, is_late = _usual_width(sample.data), dict(sample.data), False
    for line, fields in sample.rows:
        names = fields[1:] if fields[0] in ("#", "%") and sample.delimiter == " " else fields
        plain = list(map(normalise, names))
        if len(names) > 1 and not any(map(is_number, names)) and is_header(plain):
            # Between spaces, prose may have such words too.
            signs = width in (0, len(names)), plain[0] in _COUNTERS or is_header(plain[:2])
            is_prose = sample.delimiter == " " and not (any if line in data else all)(signs)
            is_doubtful = (is_late or max(map(len, names)) == 1) and line in data and not has_header
            if not is_prose and not (is_doubtful and _shares_an_end((line, names), sample.data)):
                return line, names
        if line in data and len(fields) == width and all(fields):
            if is_number(fields[-1]) if width > 2 else _shares_an_end((line, fields), sample.data):
                return None
            is_late |= width == 2
    return None


def _shares_an_end(row: Row, rows: list[Row]) -> bool:
    """Whether one of the first two fields of `row` is a vertex further down, so that it is data."""
    ends = {field for line, fields in rows if line > row[0] for field in fields[:2]}
    return bool(ends.intersection(filter(None, row[1][:2])))


def _is_title(row: Row, width: int, rows: list[Row]) -> bool:
    """Whether a row above the data is clearly none of it, nor data with other separators."""
    line, fields = row
    if is_number(fields[0]) or 1 < len(fields) <= width:
        return False
    if len(fields) == 1:
        parts = re.split(r"[\t;,| ]+", fields[0])
        is_full = len(parts) >= width and is_number(parts[-1])
        return not (is_full and _shares_an_end((line, parts), rows))
    is_like_data = not is_number(rows[-1][1][0]) and is_number(fields[-1])
    return not (is_like_data or _shares_an_end(row, rows))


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
