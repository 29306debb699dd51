"""Parquet and Feather files, whose columns have names and types. Arrow reads them."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from _planarsp.runtime import MOST_ITEMS, require_memory
from planarsp.formats.choices import Choices
from planarsp.opening.packed import COLUMNAR_STARTS, Raw, naming_damage, require_unpacked_size
from planarsp.tables.arcs import Arguments, arcs_in
from planarsp.tables.columns import SAMPLE_ROWS, Body, Table, Values, as_field, as_sample
from planarsp.tables.indexes import index_first
from planarsp.tables.matrices import require_no_matrix

_UNREADABLE = "Arrow cannot read the file"
_ROWS_AT_ONCE = 1 << 16
_FRAME_STARTS = 0x184D2204, 0xFD2FB528  # LZ4 and Zstandard start so.
_BYTES_PER_ROW = 16  # The ends and the weight of an arc take so many.


def detect(raw: Raw) -> str | None:
    found = (name for name, start in COLUMNAR_STARTS.items() if raw.data.startswith(start))
    return next(found, None)


def read_arcs(raw: Raw, choices: Choices) -> Arguments:
    table = read_table(raw, choices)
    if choices.ends is None:
        require_no_matrix(table)
    return arcs_in(table, choices)


def read_table(raw: Raw, choices: Choices | None = None) -> Table:
    """Its rows count from 1, and columns of text are read as those of any other file."""
    import pyarrow

    with naming_damage(raw.name, _UNREADABLE):
        fragment, size = (_parquet if detect(raw) == "parquet" else _feather)(raw.data)
        count = fragment.count_rows()
        names, counters = index_first(raw, fragment.physical_schema, count, choices)
    if count > MOST_ITEMS:
        raise raw.error(None, f"its {count:,} rows are above the limit of {MOST_ITEMS:,} arcs")
    require_unpacked_size(raw.name, max(size, _BYTES_PER_ROW * count), len(raw.data))
    raw, lines = raw._replace(unit="row"), range(1, count + 1)

    def batches(places: Sequence[int], size: int) -> Iterator[Any]:
        options = {"batch_size": size, "batch_readahead": 0, "use_threads": False}
        wanted, unpacked, done = [names[at] for at in places], 0, 0
        stored = [name for name in wanted if name not in counters]
        for batch in fragment.to_batches(columns=stored, **options):
            batch.validate(full=True)  # Arrow trusts a Feather file's offsets.
            unpacked += sum(map(_unpacked_size, batch.columns))
            require_unpacked_size(raw.name, unpacked, len(raw.data))
            require_memory(2 * unpacked, f"reading {raw.name}")
            rows, done = slice(done, done + len(batch)), done + len(batch)
            columns = [counters[name][rows] if name in counters else batch[name] for name in wanted]
            yield pyarrow.record_batch(list(map(pyarrow.array, columns)), names=wanted)

    def read(places: Sequence[int]) -> Body:
        with naming_damage(raw.name, _UNREADABLE):
            table = pyarrow.Table.from_batches(batches(places, _ROWS_AT_ONCE)) if count else None
            columns = map(_values_of, table.columns) if table else ([] for _ in places)
            return Body(raw, dict(zip(places, columns, strict=True)), lines)

    with naming_damage(raw.name, _UNREADABLE):
        first = next(filter(len, batches(range(len(names)), SAMPLE_ROWS)), None)
        starts = [each.to_pylist() for each in first.columns] if first else [[] for _ in names]
        fields = [[as_sample(_spelt(value)) for value in start] for start in starts]
    return Table(raw, names, fields, lines[: len(first or ())], ".", read)


def _parquet(data: bytearray) -> tuple[Any, int]:
    """The file and its size unpacked. Text that it holds as codes stays so until it is weighed."""
    import pyarrow.dataset

    buffer = pyarrow.py_buffer(data)
    footer = pyarrow.dataset.ParquetFileFormat().make_fragment(buffer).metadata
    groups = list(map(footer.row_group, range(footer.num_row_groups)))
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    coded = {chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}
    fragment = pyarrow.dataset.ParquetFileFormat(dictionary_columns=coded).make_fragment(buffer)
    return fragment, sum(chunk.total_uncompressed_size for chunk in chunks)


def _feather(data: bytearray) -> tuple[Any, int]:
    """Give a Feather file's fragment and unpacked size, which precedes each compressed buffer."""
    import pyarrow.dataset

    fragment = pyarrow.dataset.IpcFileFormat().make_fragment(pyarrow.py_buffer(data))
    words = np.frombuffer(data, "<u8", len(data) // 8)
    sizes = words[:-1][np.isin(words[1:].view("<u4")[::2], _FRAME_STARTS)]
    is_compressed = len(sizes) >= len(fragment.physical_schema)
    return fragment, int(sizes[sizes < 1 << 48].sum()) * is_compressed


def _unpacked_size(column: Any) -> int:
    """A column of codes takes the space of the words that they stand for."""
    import pyarrow.compute

    if not hasattr(column, "dictionary") or not re.search("string|binary", str(column.type)):
        return int(column.nbytes)
    lengths = pyarrow.compute.binary_length(column.dictionary.cast(pyarrow.large_binary()))
    return int(pyarrow.compute.sum(lengths.take(column.indices)).as_py() or 0)


def _values_of(column: Any) -> Values:
    """What is neither all numbers nor all text is spelt out, as a CSV file would have it."""
    from planarsp.tables import arrow

    values = arrow.column_of(column)
    return list(map(_spelt, column.to_pylist())) if values is None else values


def _spelt(value: Any) -> str:
    """Bytes are text if they can be, and a decimal has no zeros that only its scale adds."""
    if isinstance(value, bytes):
        text = value.decode(errors="surrogateescape")
        return text if text.isprintable() else f"0x{value.hex()}"
    if isinstance(value, Decimal):
        whole, _, fraction = f"{value:f}".partition(".")
        return f"{whole}.{fraction.rstrip('0')}".rstrip(".")
    return as_field(value)
