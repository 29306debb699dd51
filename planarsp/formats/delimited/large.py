"""Large tables. The first lines settle the dialect and the columns, and Arrow parses the rest.

The file passes by in blocks, so memory grows with the arcs and not with the text. A block that
holds more than plain rows, such as a comment or a mistake, is split as a small file is.
"""

import codecs
import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from _planarsp.runtime import MOST_ITEMS, Job, require_memory
from planarsp.formats.delimited.splitting import split_rows
from planarsp.formats.delimited.start import Start
from planarsp.opening.packed import BLOCK, opened
from planarsp.opening.text import MOST_LINE_LENGTH, Text, read_text, with_newlines
from planarsp.tables import arrow
from planarsp.tables.columns import Body, Table

_BLOCKS_AT_ONCE = 16
_MARKED = re.compile(rb'\n[ \t"]*[#%]')
_MARKED_LABEL = re.compile(rb'(?m)^[ \t"]*[#%]\S|\0')


class _WholeTextNeededError(Exception):
    """Only the whole text can tell what a block means."""


def with_rest(table: Table, path: Any, head: Text, start: Start, encoding: str | None) -> Table:
    """The first rows of a file, as a table that can read the others."""

    def read(places: Sequence[int]) -> Body:
        try:
            *parts, lines = zip(*_parts(path, head, start, places), strict=True)
        except (_WholeTextNeededError, UnicodeError):
            return split_rows(read_text(path, encoding, head.report), start).read(places)
        columns = dict(zip(places, map(arrow.joined, parts), strict=True))
        return Body(head, columns, np.concatenate(lines).data)

    return table._replace(reader=read)


def _parts(path: Any, head: Text, start: Start, places: Sequence[int]) -> Iterator[list[Any]]:
    """For each block: its columns, and then the line of each row."""
    line, held = start.first_line, b""
    with opened(path) as stream, Job(BLOCK) as job:
        blocks = _whole_lines(stream.blocks, head.encoding, line - 1)
        batch = [next(blocks, b"\n")]
        while batch:  # The next batch is read while this one is parsed.
            tasks: list[Any] = [partial(list, itertools.islice(blocks, _BLOCKS_AT_ONCE))]
            tasks += [partial(_by_arrow, block, start, places) for block in batch]
            coming, *parsed = job.map(operator.call, tasks)
            for block, columns in zip(batch, parsed, strict=True):
                if columns and not held:
                    count = len(columns[0])
                    yield [*columns, np.arange(line, line := line + count, dtype=np.uint32)]
                elif (held := held + block).count(b'"') % 2 == 0:  # A quoted field may go on.
                    yield _line_by_line(held, head._replace(first_line=line), start, places)
                    line, held = line + held.count(b"\n"), b""
            if len(held) > _BLOCKS_AT_ONCE * BLOCK:
                break
            if line - start.first_line > MOST_ITEMS:
                raise head.error(None, f"the table is above the limit of {MOST_ITEMS:,} arcs")
            require_memory(2 * pa.total_allocated_bytes(), "the columns of the table")
            head.report("reading", stream.share_read())
            batch = coming
    if held:
        raise _WholeTextNeededError


def _whole_lines(pieces: Iterator[bytes], encoding: str, skipped: int) -> Iterator[bytes]:
    """Blocks of UTF-8 that each end with a plain newline, from below the `skipped` lines."""
    if not codecs.lookup(encoding).name.startswith("utf-8"):
        pieces = map(str.encode, codecs.iterdecode(pieces, encoding))
    rest = b""
    for piece in itertools.chain(pieces, [b"\n"]):
        end = piece.rfind(b"\n") + 1 or piece.rstrip(b"\r").rfind(b"\r") + 1
        if not end and len(rest := rest + piece) > BLOCK + 4 * MOST_LINE_LENGTH:
            raise _WholeTextNeededError
        if end:
            block, rest = rest + memoryview(piece)[:end], piece[end:]
            if b"\r" in block:
                block = with_newlines(block.decode("latin-1")).encode("latin-1")
            *above, block = block.removeprefix(codecs.BOM_UTF8).split(b"\n", skipped)
            skipped -= len(above)
            yield from [block] * (block not in (b"", b"\n", b"\x1a\n"))


def _by_arrow(block: bytes, start: Start, places: Sequence[int]) -> list[Any] | None:
    """Some columns of a block, if each line is one row and has all its fields."""
    is_spaced = start.delimiter == " "
    if is_spaced and b'"' not in block and re.search(rb"\t| [ \n]|\n ", block):
        block = b"\n".join(b" ".join(row.split()) for row in block.split(b"\n"))
    letters, step = np.frombuffer(block, np.uint8), MOST_LINE_LENGTH // 2
    if (
        any(block.find(b"\n", at, at + step) < 0 for at in range(0, len(block), step))
        or b"\0" in block
        or (b'"' in block and np.count_nonzero(letters == ord('"')) % 2)
        or ((b"#" in block or b"%" in block) and _MARKED.search(b"\n" + block))
        or (is_spaced and (b"\t" in block or "\u00a0".encode() in block))
    ):
        return None
    names = list(map(str, range(start.cell_count)))
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(block),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(block), column_names=names),
            pyarrow.csv.ParseOptions(delimiter=start.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                check_utf8=not block.isascii(),
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[place] for place in places] + names[start.width :],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != np.count_nonzero(letters == ord("\n")):
        return None
    columns = [arrow.compacted(column.chunk(0)) for column in table.columns]
    texts = [column for column in columns if column.type == pa.string()]
    no_id = f"^(\\Q{start.header[1][places[0]] if start.header else ''}\\E)?$"
    is_unusual = (
        any(
            pc.max(pc.binary_length(each.cast("string"))).as_py() for each in columns[len(places) :]
        )
        # Arrow takes a quotation mark after a space for a letter.
        or (b'"' in block and any(pc.starts_with(each, '"').true_count for each in texts))
        or (
            columns[0].type == pa.string()
            and pc.match_substring_regex(columns[0], no_id).true_count
        )
    )
    return None if is_unusual else columns[: len(places)]


def _line_by_line(block: bytes, head: Text, start: Start, places: Sequence[int]) -> list[Any]:
    if _MARKED_LABEL.search(block):
        raise _WholeTextNeededError
    table = split_rows(head._replace(content=block.decode(), is_whole=True), start)
    if len(table.fields) < start.width:
        raise _WholeTextNeededError
    columns = (arrow.compacted(pa.array(table.fields[place], pa.string())) for place in places)
    return [*columns, np.array(table.lines, np.uint32)]
