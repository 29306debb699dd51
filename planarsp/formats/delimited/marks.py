"""Rows that start with # or % and no space: remarks, rows that are commented out, or data."""

from collections.abc import Callable, Iterator

from planarsp.formats.delimited.start import Start
from planarsp.formats.text import Text
from planarsp.tables.numbers import is_number

_SAMPLE_ROWS = 200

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

    A row is data if its first cell is a label elsewhere. It is commented out if that cell belongs
    to the table without its mark, and no label has one. Any other that looks like data is in doubt.
    """
    samples = [[*filter(None, column[:_SAMPLE_ROWS])] for column in columns]
    numeric = [place for place, cells in enumerate(samples) if cells and all(map(is_number, cells))]
    fitting = {
        line: row
        for line, row in marked.items()
        if all(is_number(row[place] or "0") for place in numeric if place)
    }
    cells = set[str]().union(*columns) if fitting else set()
    labels = cells.union(*(row[1:] for row in fitting.values()))
    has_marks = any(row[0] in labels for row in fitting.values())
    has_numbers = any(map(is_number, samples[0]))
    for line, (first, *rest) in fitting.items():
        bare = first.lstrip("#%")
        is_known = not has_marks and (has_numbers if is_number(bare) else bare in cells)
        has_amount = len(rest) > 1 and any(map(is_number, rest))
        is_no_prose = start.delimiter != " " and (has_amount or start.header is not None)
        has_label = any(cell in cells and not is_number(cell) for cell in rest if cell)
        if first in labels or (is_vertex and is_vertex(first)):
            yield line
        elif (is_no_prose or has_label) and not (is_known or (is_vertex and is_vertex(bare))):
            problem = (
                f"{first[:40]!r} may start a comment (put a space after the {first[0]}), "
                "or a row of data (put the cell in quotation marks)"
            )
            raise text.error(line, problem)
