"""Where an answer goes: the terminal, a file of results, a picture."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import json
import math
import signal
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import click

from _planarsp.runtime import InputError, require_memory
from planarsp.formats.atomic import DRAFT_PREFIX, resolved, save_npy, sync, whole_or_nothing
from planarsp.formats.suffixes import promised_by, require_index_name
from planarsp.tables.cells import cell

STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGXCPU")]

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_TABLE_SUFFIXES = (".csv", ".tsv", ".parquet", ".feather", ".npy")
_BYTES_PER_CELL = 100  # of a table that is held in memory for Arrow
_PICTURE_INCHES = (9, 6.5)


@dataclass(frozen=True)
class Answer:
    """One answer in every form. The costly forms are made only if they are asked for."""

    summary: list[str]
    document: Callable[[], dict[str, Any]]
    draw: Callable[[Any], object]  # on matplotlib Axes
    header: Sequence[str] = ()  # of the full result; none if there is no result to write
    rows: Callable[[], Iterable[Sequence[Any]]] = tuple
    array: Any = None  # the full result for a .npy file
    status: int = 0
    save: Callable[[IO[bytes], str], object] | None = None  # takes the place of rows; by suffix
    save_array: Callable[[IO[bytes]], object] | None = None  # takes the place of a large array
    header_labels: Sequence[Any] = ()  # further columns, named after vertices
    sidecar: bytes | None = None  # the content of the result's .aux.xml file
    slacks: Callable[[], Answer] | None = None  # a second table

    def naming_weights(self, column: str | None) -> Answer:
        """The same answer, with the column that was taken as the weight."""
        if column is None:
            return self
        summary = [*self.summary, f"Weights: the column {column!r}"]
        return replace(
            self, summary=summary, document=lambda: {**self.document(), "weight_column": column}
        )


def _are_one_file(path: Path, other: Path) -> bool:
    """Names that differ in case are one file on some disks."""
    are_files = path.is_file() and other.is_file()
    return path.samefile(other) if are_files else resolved(path) == resolved(other)


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    result: Path | None
    picture: Path | None
    slacks: Path | None = None

    def check(self, inputs: Iterable[Path], suffixes: Iterable[str] | None) -> None:
        """Refuse before the work what would fail, or destroy an input, after it.

        No `suffixes` are those of a table, and an empty list those of an index.
        """
        taken = list(inputs)
        for path in filter(None, (self.result, self.picture, self.slacks)):
            if not resolved(path).parent.is_dir():
                raise InputError(f"cannot write {path}: there is no folder {path.parent}")
            if any(_are_one_file(path, other) for other in taken):
                raise InputError(f"cannot write {path}: this command already uses that file")
            taken.append(path)
        if self.result is not None:
            name = self.result.name.lower()
            is_table = name != "-" and promised_by(self.result) in ("", *_TABLE_SUFFIXES)
            if suffixes is None and not is_table:
                others = ", ".join(_TABLE_SUFFIXES[1:])
                raise InputError(f"-o writes a CSV or {others}, and cannot write {self.result}")
            if suffixes == ():
                require_index_name(self.result)
            if suffixes and not self.result.suffix.lower().endswith(tuple(suffixes)):
                raise InputError(f"-o needs a name that ends in {', '.join(suffixes)}")
        if self.slacks is not None and promised_by(self.slacks) not in ("", *_TABLE_SUFFIXES):
            raise InputError(f"--slacks writes a table, and cannot write {self.slacks}")
        if self.picture is None:
            return
        if self.picture.suffix.lower() not in _PICTURE_SUFFIXES:
            raise InputError(f"--plot needs a name that ends in {', '.join(_PICTURE_SUFFIXES)}")
        if importlib.util.find_spec("matplotlib") is None:
            raise InputError("--plot needs matplotlib: pip install matplotlib")

    def deliver(self, answer: Answer) -> None:
        """No file is replaced until every form of the answer is complete."""
        result = self.result if answer.header or answer.save else None
        tables = {} if result is None else {result: answer}
        if self.slacks is not None and answer.slacks is not None:
            tables[self.slacks] = answer.slacks()
        notes, extras = [f"Wrote {path}" for path in tables], {}
        if self.picture is not None:
            extras[self.picture], is_legible = _picture(answer, self.picture.suffix.lower())
            remark = "" if is_legible else "; matplotlib's font lacks some letters of the labels"
            notes.append(f"Drew {self.picture}{remark}")
        if result is not None and answer.sidecar is not None:
            extras[Path(f"{result}.aux.xml")] = answer.sidecar
        text = _as_json(answer.document()) if self.as_json else "\n".join(answer.summary + notes)
        with self._handling_signals(), contextlib.ExitStack() as stack:
            for path, content in extras.items():
                (file := stack.enter_context(whole_or_nothing(path))).write(content)
                sync(file)
            for path, table in tables.items():
                file = stack.enter_context(whole_or_nothing(path))
                try:
                    _write_result(table, file, promised_by(path))
                    sync(file)
                except UnicodeEncodeError as error:
                    problem = f"UTF-8 has no {error.object[error.start]!r}, which a label holds"
                    raise InputError(f"cannot write {path}: {problem}; use --json") from None
        try:
            click.echo(text, err=str(self.result) in ("/dev/stdout", "/dev/fd/1"))
        except OSError as error:
            raise InputError(f"cannot write to standard output: {error.strerror}") from None

    def remove_drafts(self) -> None:
        for path in filter(None, (self.result, self.picture, self.slacks)):
            for folder in (path.parent, resolved(path).parent):
                for draft in folder.glob(f"{DRAFT_PREFIX}*"):
                    draft.unlink(missing_ok=True)

    @contextlib.contextmanager
    def _handling_signals(self) -> Iterator[None]:
        """A handler waits for native code to return, so it is set only while there are drafts."""

        def stop(number: int, _: object) -> None:
            self.remove_drafts()
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

        with contextlib.ExitStack() as stack:
            for number in STOP_SIGNALS:
                if signal.getsignal(number) == signal.SIG_DFL:
                    with contextlib.suppress(ValueError):  # This is not the main thread.
                        stack.callback(signal.signal, number, signal.signal(number, stop))
            yield


def plain(value: float) -> int | float:
    """A number for a file: whole ones without a point, others with every digit."""
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def nullable(value: float) -> int | float | None:
    """A number for JSON, which has no infinity."""
    return plain(value) if math.isfinite(value) else None


def _as_json(document: dict[str, Any]) -> str:
    try:
        return json.dumps(document, allow_nan=False)
    except ValueError:
        raise InputError("JSON cannot hold a label with inf or nan; write a CSV with -o") from None


def _write_result(answer: Answer, file: IO[bytes], suffix: str) -> None:
    if answer.save is not None and (suffix != ".npy" or answer.array is None):
        answer.save(file, suffix)
    elif suffix == ".npy" and answer.save_array is not None:
        answer.save_array(file)
    elif suffix == ".npy":
        save_npy(file, answer.array)
    elif suffix in (".parquet", ".feather"):
        file.write(_by_arrow(answer, suffix))
    else:
        delimiter = "\t" if suffix == ".tsv" else ","
        header = delimiter.join([*answer.header, *map(cell, answer.header_labels)])
        file.write(f"{header}\n".encode())
        file.writelines(f"{delimiter.join(map(cell, row))}\n".encode() for row in answer.rows())


def _by_arrow(answer: Answer, suffix: str) -> Any:
    """A column of labels that are not all numbers, or all text, becomes text."""
    import pyarrow
    from pyarrow import feather, parquet

    from planarsp.graph.labels import as_names

    def column_of(values: list[Any]) -> Any:
        if all(each is None or isinstance(each, int | float) for each in values):
            with contextlib.suppress(pyarrow.ArrowException, OverflowError):
                return pyarrow.array(values)
        as_names(list({*values} - {None}))
        return pyarrow.array([None if each is None else str(each) for each in values], "str")

    names, cells = [*answer.header, *as_names(answer.header_labels)], list[Any]()
    if len({*names}) < len(names):
        raise InputError(f"a vertex is called like a column of the {suffix} file; write a CSV")
    for count, row in enumerate(answer.rows()):
        if count.bit_count() == 1:
            require_memory(_BYTES_PER_CELL * len(cells), f"a {suffix} file", "write a CSV or .npy")
        cells += row
    table = pyarrow.table([column_of(cells[at :: len(names)]) for at in range(len(names))], names)
    write = parquet.write_table if suffix == ".parquet" else feather.write_feather
    write(table, sink := pyarrow.BufferOutputStream())
    return sink.getvalue()


def _picture(answer: Answer, suffix: str) -> tuple[bytes, bool]:
    """The content of the file, and whether the font has every letter."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=_PICTURE_INCHES, layout="constrained")
    with warnings.catch_warnings(record=True) as caught:
        answer.draw(figure.subplots())
        figure.savefig(picture := io.BytesIO(), format=suffix[1:], dpi=120, bbox_inches="tight")
    others = [each for each in caught if "Glyph" not in str(each.message)]
    for each in others:
        warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    return picture.getvalue(), len(others) == len(caught)
