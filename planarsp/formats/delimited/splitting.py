"""Delimited text: finding the delimiter, the header and the rows."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Container, Iterator

from planarsp.formats.delimited.marks import IsVertex, marked_data
from planarsp.formats.delimited.start import Recogniser, Sample, Start, find_start
from planarsp.opening import foreign
from planarsp.opening.text import Text
from planarsp.tables.columns import Table

DELIMITERS = ("\t", ";", ",", "|", " ")
_MARKS = ("#", "%")
_SAMPLE_ROWS = 200
_DECLARATION = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_OF_R = re.compile(r'"\w[\w. ]{0,99}"(?=([ \t,;]))(?:\1"[\w. ]{1,99}"){1,99}\n"1"\1[^\n]{1,9999}\n')
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")


def read_table(text: Text, is_header: Recogniser, is_vertex: IsVertex = None) -> Table:
    """Split `text` into columns. Titles above the table, comments and empty rows are skipped."""
    return split_rows(text, start_of(text, is_header, None), is_vertex)


def start_of(text: Text, is_header: Recogniser, has_header: bool | None) -> Start:
    """The start under the delimiter that explains the first rows best."""
    foreign.refuse_text(text, text.content)
    text = _with_row_names(text)
    declared = _DECLARATION.match(text.content)
    delimiters = (declared[1],) if declared and declared[1] in DELIMITERS else DELIMITERS
    samples = {each: _sample(text, each) for each in delimiters}
    starts = [find_start(sample, is_header, has_header) for sample in samples.values()]
    tabbed = [fields for _, fields in samples[delimiters[0]].data if len(fields) > 1]
    shared = {row[0] for row in tabbed} & {row[1] for row in tabbed}
    are_arcs = starts[0].merit >= (0.8,) and bool(shared)
    has_weights = starts[0].merit >= (0.8, True) and starts[0].width > 2
    if (has_weights or are_arcs) and starts[0].width < starts[-1].width:
        del starts[-1]  # Between tabs, spaces are parts of labels.
    start = max(starts, key=lambda start: start.merit)
    if start.width < 2:
        raise text.error(None, "found neither a known format of graph nor a table of two columns")
    return start._replace(cell_count=max(start.width, samples[start.delimiter].padding))


def split_rows(
    text: Text, start: Start, is_vertex: IsVertex = None, kept: Container[int] = ()
) -> Table:
    """The rows on the `kept` lines are data, although they start as comments do."""
    names = start.header[1] if start.header else None
    cells, lines, marked, is_comment = [], [], {}, _comment_test(text, start.delimiter)
    for line, fields, count in padded_rows(text, start.delimiter, strict=True):
        if (line < start.first_line or is_comment(fields) or fields == names) and line not in kept:
            is_full = 1 < len(fields) <= start.width <= count and not _is_remark(fields)
            if (
                is_full
                and is_comment(fields)
                and fields != names
                and (not names or line >= start.first_line)
            ):
                marked[line] = fields + [""] * (start.width - len(fields))
            continue
        if len(fields) > start.width:
            problem = f"the row has {len(fields)} fields, and the table {start.width} columns"
            raise text.error(line, problem)
        cells += fields
        cells += [""] * (start.width - len(fields))
        lines.append(line)
    columns = [cells[place :: start.width] for place in range(start.width)]
    if marked and not kept and (data := {*marked_data(text, start, columns, marked, is_vertex)}):
        return split_rows(text, start, kept=data)
    while names is None and len(columns) > 2 and lines and not any(columns[0]):
        del columns[0]
    return Table(text, names, columns, lines, usual_decimal(start.delimiter))


def usual_decimal(delimiter: str) -> str:
    return "," if delimiter == ";" else "."


def padded_rows(
    text: Text, delimiter: str, *, strict: bool, keeps_empty: bool = False
) -> Iterator[tuple[int, list[str], int]]:
    """Each `Row`, and its number of cells with the empty ones."""
    lines = (line + "\n" for _, line in text.lines())
    if delimiter == " ":
        lines = (line.replace("\t", " ").replace("\u00a0", " ").strip() + "\n" for line in lines)
    reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), text.first_line
    try:
        for row in reader:
            fields = list(map(str.strip, row))
            if row and row[-1].endswith("\n") and not text.is_whole:
                return  # the row may go on past the end of the text
            after = text.first_line + reader.line_num
            if strict and row and row[-1].endswith("\n") and after > number + 1:
                raise text.error(number, "a quotation mark is never closed")
            while fields and not fields[-1]:
                fields.pop()
            if fields or (keeps_empty and len(row) > 1):
                yield number, fields, len(row)
            number = after
    except csv.Error as error:
        if strict:
            raise text.error(number, f"the row cannot be read: {error}") from None


def _comment_test(text: Text, delimiter: str) -> Recogniser:
    """A row that starts with # or % is a comment; if labels do too, only before a space."""
    if _has_marked_labels(text, delimiter):
        return _is_remark
    return lambda fields: fields[0][:1] in _MARKS and not _SPREADSHEET_ERROR.fullmatch(fields[0])


def _is_remark(fields: list[str]) -> bool:
    return fields[0][:2].rstrip() in _MARKS


def _has_marked_labels(text: Text, delimiter: str) -> bool:
    """Look for marked labels in the second column, or in a quoted cell beside another."""
    gap = re.escape(delimiter)
    second = rf'^(?![#%] )[^\n{gap}]+{gap} *"?[#%][^\s{gap}]'
    quoted = rf'^"[#%](?:[^\s"]|"")(?:[^"]|""){{0,10000}}"{gap}[^\s{gap}]|{gap}"[#%][^\s"]'
    has_marks = any(mark in text.content for mark in _MARKS)
    return has_marks and re.search(f"{second}|{quoted}", text.content, re.MULTILINE) is not None


def _sample(text: Text, delimiter: str) -> Sample:
    padded = list(itertools.islice(padded_rows(text, delimiter, strict=False), _SAMPLE_ROWS))
    rows, is_comment = [row[:2] for row in padded], _comment_test(text, delimiter)
    cells = Counter(count for _, fields, count in padded if not is_comment(fields))
    padding = max(cells, key=lambda count: (cells[count], -count), default=0)
    return Sample(delimiter, rows, [row for row in rows if not is_comment(row[1])], padding)


def _with_row_names(text: Text) -> Text:
    """R's `write.table` numbers the rows, and leaves that column out of its header."""
    if found := _OF_R.match(text.content):
        header, *rest = csv.reader(found[0].split("\n")[:2], delimiter=found[1])
        if [*map(len, rest)] == [len(header) + 1]:
            return text._replace(content=f'""{found[1]}{text.content}')
    return text
