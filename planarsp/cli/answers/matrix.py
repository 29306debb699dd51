"""The answer of `matrix`."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, InputError, Job, record_of, require_memory
from _planarsp.search.paths import Matrices
from ddg.elimination import LANES
from planarsp.cli.answers.phrases import MOST_LISTED, counted
from planarsp.cli.answers.subject import Subject, on_a_subject
from planarsp.cli.answers.tables import corner_lines, draw_table, table_answer
from planarsp.cli.output import Answer, nullable, plain
from planarsp.cli.rounding import without_slack
from planarsp.cli.vertex_names import listed_vertices
from planarsp.engine import Oracle, matrix_size, prepare_searches
from planarsp.formats.vertex_values import read_vertex_values, without_header
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.solvers.matrices import group_distances
from planarsp.solvers.questions import in_labels

_ENTRIES_AT_ONCE = 1 << 24
_MOST_DRAWN = 1000  # rows or columns
_JSON_BYTES_PER_ENTRY = 60


@on_a_subject
def matrix(
    subject: Subject,
    source: Sequence[str],
    sources: Path | None,
    target: Sequence[str],
    targets: Path | None,
    float32: bool,
    method: str,
    groups: Path | None,
    mean: bool,
    **options: Any,
) -> Answer:
    graph = subject.graph
    if groups is not None:
        return _between_groups(subject, groups, "mean" if mean else "least", float32, options)
    starts = listed_vertices(graph, source, sources, subject.encoding)
    ends = listed_vertices(graph, target, targets, subject.encoding)
    searches = min(len(starts), len(ends))
    digraph = digraph_of(graph)
    new_job = functools.partial(Job, matrix_size(digraph, searches), **options)
    with in_labels(graph), new_job() as job:
        loaded = subject.loaded and record_of(subject.loaded).oracle
        blocks = loaded or prepare_searches(digraph, method, job)
    kind = np.dtype("f4" if float32 else "f8")
    table = _Matrix(graph, blocks, starts, ends, kind, new_job, without_slack(graph))
    summary = [f"Matrix of {counted(len(starts), 'source')} and {counted(len(ends), 'target')}"]
    return Answer(
        summary + table.corner(),
        table.document,
        table.draw,
        ("source",),
        table.rows,
        save_array=table.save_array,
        header_labels=labels_of(graph).of(ends),
    )


def _between_groups(
    subject: Subject, file: Path, statistic: str, float32: bool, options: dict[str, Any]
) -> Answer:
    graph, count = subject.graph, subject.graph.vertex_count
    groups = without_header(read_vertex_values(file, subject.encoding, has_names=True), count)
    if len(groups) != count:
        sizes = f"{counted(len(groups), 'value')}, and the graph has {count:,} vertices"
        hint = "; if its first line is a header, remove it" * (len(groups) == count + 1)
        raise InputError(f"{file}: it has {sizes}{hint}")
    values = without_slack(graph)(group_distances(graph, groups, statistic=statistic, **options))
    names = [_group_name(name) for name in np.unique(groups).tolist()]
    title = f"{statistic.capitalize()} distances between {counted(len(names), 'group')}"
    answer = table_answer(title, "group", names, values)
    return replace(answer, array=values.astype(np.float32)) if float32 else answer


def _group_name(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return plain(value) if np.isfinite(value) else str(value)


class _Matrix(NamedTuple):
    """It is worked out as it is written, some rows at a time, so it need not fit in memory."""

    graph: Graph
    blocks: Matrices | Oracle
    starts: Indices
    ends: Indices
    kind: np.dtype[Any]
    new_job: Callable[[], Job]
    rounded: Callable[[Floats], Floats]

    def part(self, starts: Indices, ends: Indices, job: Job) -> NDArray[Any]:
        has_slack = digraph_of(self.graph).weights.guard
        out = np.empty((len(starts), len(ends)), np.float64 if has_slack else self.kind)
        self.blocks.fill(starts, ends, out, job)
        for row in out if has_slack else ():
            row[:] = self.rounded(row)
        with np.errstate(over="ignore"):
            return out.astype(self.kind, copy=False)

    def bands(self) -> Iterator[NDArray[Any]]:
        with self.new_job() as job:
            step = LANES * max(_ENTRIES_AT_ONCE // (LANES * len(self.ends) + 1), job.threads)
            for first in range(0, len(self.starts), step):
                job.report("writing rows", first / len(self.starts))
                with Job(self.graph.arc_count * step, job.threads) as quiet:
                    yield self.part(self.starts[first : first + step], self.ends, quiet)

    def numbers(self) -> Iterator[list[float]]:
        for band in self.bands():
            for row in band:  # a float32 keeps its short decimal form
                yield (row if self.kind.itemsize == 8 else row.astype(str).astype(float)).tolist()

    def rows(self) -> Iterator[list[Any]]:
        for label, row in zip(labels_of(self.graph).of(self.starts), self.numbers(), strict=True):
            yield [label, *map(plain, row)]

    def save_array(self, file: IO[bytes]) -> None:
        shape = len(self.starts), len(self.ends)
        header = {"descr": self.kind.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
        for band in self.bands():
            file.write(band.data)

    def document(self) -> dict[str, Any]:
        need = _JSON_BYTES_PER_ENTRY * len(self.starts) * len(self.ends)
        require_memory(need, "this matrix as JSON", "write it with -o, and leave out --json")
        return {
            "sources": labels_of(self.graph).of(self.starts),
            "targets": labels_of(self.graph).of(self.ends),
            "distances": [list(map(nullable, row)) for row in self.numbers()],
        }

    def names(self) -> tuple[list[Any], list[Any]]:
        return labels_of(self.graph).of(self.starts), labels_of(self.graph).of(self.ends)

    def corner(self) -> list[str]:
        starts, ends = self.starts[:MOST_LISTED], self.ends[:MOST_LISTED]
        values = self._replace(kind=np.dtype("f8")).part(starts, ends, Job(0, 1))
        return corner_lines(*self.names(), values)

    def draw(self, axes: Any) -> None:
        starts, ends = (each[:: len(each) // _MOST_DRAWN + 1] for each in (self.starts, self.ends))
        with self.new_job() as job:
            sample = self.part(starts, ends, job)
        draw_table(axes, *self.names(), sample)
