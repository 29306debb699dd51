"""Rows that start with # or % and no space: remarks, rows that are commented out, or data."""

import functools
from collections.abc import Callable, Iterator

from planarsp.formats.delimited.start import Start
from planarsp.opening.text import Text
from planarsp.tables.columns import SAMPLE_ROWS
from planarsp.tables.numbers import is_number

IsVertex = Callable[[str], bool] | None
"""The test for a label, if the table is about a graph that is known."""


def marked_data(
    text: Text,
    start: Start,
    columns: list[list[str]],
    marked: dict[int, list[str]],
    is_vertex: IsVertex,
) -> Iterator[int]:
    """The lines of the `marked` rows that are data. The `columns` hold the other rows.

    A row is data if its first cell is a label elsewhere. If no label has a mark, a row is a
    comment among ids that are numbers, or if its cell belongs to the table without the mark. Any
    other that looks like data is in doubt.
    """
    samples = [[*filter(None, column[:SAMPLE_ROWS])] for column in columns]
    numeric = [place for place, cells in enumerate(samples) if cells and all(map(is_number, cells))]

    def fits(row: list[str]) -> bool:
        return all(is_number(row[place] or "0") for place in numeric if place)

    @functools.cache
    def prose() -> set[int]:
        """The lines with a space after a delimiter, unless the table starts with such a line."""
        spaced = {number for number, line in text.lines() if f"{start.delimiter} " in line}
        top = start.header[0] if start.header else start.first_line
        return set() if top in spaced else spaced

    cells = set[str]().union(*columns)
    labels = cells | {
        cell for row in marked.values() for cell in row[1:] if cell[:1] in "#%" and fits(row)
    }
    has_marks = any(row[0] in labels and fits(row) for row in marked.values())
    has_numbers = any(map(is_number, samples[0]))
    for line, row in marked.items():
        first, bare, rest = row[0], row[0].lstrip("#%"), row[1:]
        if first in labels or (is_vertex and is_vertex(first)):
            yield from [line] * fits(row)
            continue
        is_known = not has_marks and (
            0 in numeric or (has_numbers if is_number(bare) else bare in cells)
        )
        if is_known or not fits(row) or (is_vertex and is_vertex(bare)):
            continue
        has_amount = len(rest) > 1 and any(map(is_number, rest))
        is_no_prose = start.delimiter != " " and (has_amount or start.header is not None)
        has_label = any(cell in cells and not is_number(cell) for cell in rest if cell)
        if has_label or (is_no_prose and line not in prose()):
            problem = (
                f"{first[:40]!r} may start a comment (put a space after the {first[0]}), "
                "or a row of data (put the cell in quotation marks)"
            )
            raise text.error(line, problem)
