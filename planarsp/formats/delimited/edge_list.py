"""Text with a row for each arc, whose first row may be a header, an arc or two counts."""

import dataclasses
import itertools
import re
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import InputError
from planarsp.formats.choices import Choices
from planarsp.formats.delimited import attributes
from planarsp.formats.delimited.splitting import padded_rows, split_rows, start_of
from planarsp.formats.delimited.start import NUMBER_AS_NAME, Start
from planarsp.formats.graphs.arcs import unpaired_arc
from planarsp.opening.text import Text
from planarsp.tables.arcs import Arguments, arcs_in
from planarsp.tables.columns import Table
from planarsp.tables.ids import is_plain_integer
from planarsp.tables.matrices import require_no_matrix
from planarsp.tables.names import is_arc_header, normalise
from planarsp.tables.numbers import is_number
from planarsp.tables.readings import option_doubt

_LEAST_COMPARED = 5  # Among fewer rows, the first often stands apart by chance.
_LEAST_SAMPLED = 10  # rows
_COLUMN_NAME = re.compile(r"[^\W\d]{2,}([ .-][^\W\d]+)*|(V|X|Var|Column|col) ?[12]|level_[01]")
_TWO_NAMES = re.compile(r"(..+|V|X)(0,\1[1]|1,\1[2])|a,b|x,y")


class _Counts(NamedTuple):
    """What a first row `N M` or `N N M` may count."""

    vertices: int
    arcs: int
    line: int
    is_short: bool  # If it lacks a field, it can be no arc, and is left out of the table.


def read_arcs(text: Text, choices: Choices) -> Arguments:
    if attributes.detect(text):
        choices = dataclasses.replace(choices, ends=choices.ends or ("1", "2"))
        return arcs_in(attributes.read_table(text), choices)
    table, start, counts = _table_in(text, choices)
    if not (choices.format or choices.ends):
        require_no_matrix(table)
    arguments = _read(table, start, counts, choices)
    if _has_bare_na(text, arguments["labels"]):
        problem = "an end is missing, since NA stands among quoted names"
        raise text.error(None, f"{problem}; if it is a vertex, quote it")
    return arguments


def read_large(path: Any, head: Text, encoding: str | None, choices: Choices) -> Arguments | None:
    """Read a large table that starts with `head`; or give None, if that does not tell enough."""
    from planarsp.formats.delimited import large

    try:
        table, start, counts = _table_in(head, choices)
    except InputError:
        return None
    is_guesswork = table.names is None and len(table.fields) > 3 and not choices.ends
    is_partial = len(table.lines) < _LEAST_SAMPLED or len(table.fields) < start.width
    if attributes.detect(head) or is_guesswork or is_partial:
        return None
    arguments = _read(large.with_rest(table, path, head, start, encoding), start, counts, choices)
    if _has_bare_na(head, arguments["labels"]):
        return None
    # What passed for a comment above the rows may be an arc, if it names a vertex further down.
    rows = padded_rows(head, start.delimiter, strict=False)
    above = itertools.takewhile(lambda row: row[0] < start.first_line and not start.header, rows)
    cells = {cell for _, row, _ in above if re.match(r"[#%]\S", row[0]) for cell in row}
    return None if cells and not cells.isdisjoint(arguments["labels"]) else arguments


def _has_bare_na(text: Text, labels: Any) -> bool:
    """R quotes every name, Namibia's code too, and writes a missing one as NA without quotes."""
    if isinstance(labels, range) or "NA" not in labels or '"NA"' in text.content:
        return False
    words = (each for each in labels if each != "NA" and not re.search(r'[,;|"\t\n]', each))
    word = next(words, "NA")
    return f'"{word}"' in text.content and (" " not in word or text.content.startswith('"'))


def _table_in(text: Text, choices: Choices) -> tuple[Table, Start, _Counts | None]:
    ends = {normalise(str(name)) for name in choices.ends or ()}

    def is_header(names: list[str]) -> bool:
        return is_arc_header(names) or (bool(ends) and ends <= {*names})

    start = start_of(text, is_header, choices.header)
    table = split_rows(text, start)
    first = [fields[0] for fields in table.fields if fields and fields[0]]
    is_bare = choices.header is None and table.names is None and all(map(is_plain_integer, first))
    if not (is_bare and len(first) in (2, 3) and first[0] == first[-2] and int(first[-1]) > 0):
        return table, start, None
    counts = _Counts(int(first[0]), int(first[-1]), table.lines[0], len(first) < len(table.fields))
    if counts.is_short:
        start = start._replace(first_line=counts.line + 1)
        table = table._replace(fields=[each[1:] for each in table.fields], lines=table.lines[1:])
    return table, start, counts


def _read(table: Table, start: Start, counts: _Counts | None, choices: Choices) -> Arguments:
    arguments = arcs_in(table, choices)
    if choices.header is not None or table.names is not None:
        return arguments
    ends = np.column_stack([arguments["tails"], arguments["heads"]])
    if counts:
        vertex_count, arc_count, line, is_short = counts
        below = ends[not is_short :]
        are_right = len(below) == arc_count and len(np.unique(below)) <= vertex_count
        if is_short and not are_right:
            problem = f"the weight is missing, unless the row miscounts the {len(below):,} arcs"
            raise table.origin.error(line, problem)
        if are_right and not is_short:
            raise _doubt(table, "the counts of the vertices and the arcs")
    if _is_like_header(table, start, ends, arguments["labels"]):
        raise _doubt(table, "a header")
    return arguments


def _is_like_header(table: Table, start: Start, ends: Any, labels: Any) -> bool:
    """Whether the first row has the look of one, and stands apart from the other rows."""
    if len(ends) < 2:
        return False
    first = [fields[0] for fields in table.fields]
    is_counting = first == [str(place) for place in range(len(first))]
    # Only an arc that completes a symmetric graph is not pandas' 0,1,2, which has no spaces.
    if is_counting and len(first) > 2 and start.delimiter != " ":
        return unpaired_arc(ends[:, 0], ends[:, 1], np.zeros(len(ends))) is not None
    if is_counting and len(ends) >= _LEAST_COMPARED and _is_odd_arc(table):
        return True
    words = (label for label in labels if not is_plain_integer(label))
    is_over_integers = labels[0] == first[0] and [*itertools.islice(words, 3)] == first[:2]
    may_be_names = is_arc_header(first) or all(map(NUMBER_AS_NAME.fullmatch, first[2:]))
    is_worded = may_be_names and all(map(_COLUMN_NAME.fullmatch, first[:2]))
    is_apart = is_over_integers or first[:2] == ["i", "j"] or _are_lone_names(first, labels)
    if not (is_counting or is_worded or is_apart) or np.isin(ends[1:], ends[0]).any():
        return False
    are_joined = len(labels) - len({*first[:2]}) <= len(ends) > 2
    integers = (label for label in labels if is_plain_integer(str(label)))
    is_over_words = is_counting and all(str(label) in first[:2] for label in integers)
    return are_joined or is_apart or is_over_words


def _are_lone_names(first: list[str], labels: Any) -> bool:
    """Whether the row starts like `gene1,gene2` or `x,y`, and no other vertex is called so."""
    found = _TWO_NAMES.fullmatch(",".join(first[:2]))
    if not found or any(map(is_number, first)):
        return False
    like = re.compile(re.escape(found[1]) if found[1] else r".[0-9]*$")
    return sum(bool(like.match(str(label))) for label in labels) == 2


def _is_odd_arc(table: Table) -> bool:
    """Whether, of the first rows, only the very first is repeated or has a short weight."""
    first, *rest = zip(*(fields[:_LEAST_SAMPLED] for fields in table.fields), strict=True)
    pairs = {row[:2] for row in rest}
    is_repeated = first[:2] in pairs and len(pairs) == len(rest)
    return is_repeated or (len(first) > 2 and all(len(row[2]) > 2 for row in rest))


def _doubt(table: Table, alternative: str) -> InputError:
    readings = {"an arc": False, alternative: True}
    return option_doubt(table.origin, "this row", "header", readings, table.lines[0])
