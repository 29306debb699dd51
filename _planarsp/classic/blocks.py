"""Matrices of distances, a block of sources at a time."""

from __future__ import annotations

import queue
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp import (
    Floats,
    Indices,
    Job,
    Longs,
    aligned_empty,
    kernel,
    prefetch,
    require_memory,
    unsigned_long,
)

Take = Callable[[slice, Floats], None]
"""Takes some positions among the sources, and a block with a column for each, and maybe more."""

_TILE = 64
_LEAST_TILED = 4096  # rows; NumPy does as well on a block that fits the cache


class Search(NamedTuple):
    """A search that is prepared for some targets."""

    rows: Indices | Longs  # per target: its row in a block
    row_count: int
    width: int  # of a block: the most sources in one run
    run: Callable[[Indices, Floats], Floats | None]  # fills a block, or returns a narrower one


class Totals(NamedTuple):
    """Per source, over all vertices."""

    greatest: Floats
    sums: Floats  # of the finite distances
    counts: Longs  # of those


class Matrices(ABC):
    """A way to find many distances. With `is_reversed`, they run from the targets."""

    vertex_count: int

    @abstractmethod
    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        """Write the distances between vertices to `out`. Runs start from the fewer of the two."""

    @abstractmethod
    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        """Without keeping the matrix."""


class Blocks(Matrices):
    """Searches that fill a block with a column for each source."""

    @abstractmethod
    def prepare(self, count: int, targets: Indices, is_reversed: bool, job: Job) -> Search:
        """For `count` sources."""

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends = (targets, sources) if is_reversed else (sources, targets)
        search = self.prepare(len(starts), ends, is_reversed, job)
        rows = search.rows.astype(np.int64, copy=False)
        is_plain = out.flags.c_contiguous and out.flags.aligned and out.dtype.isnative

        def take(span: slice, block: Floats) -> None:
            if is_plain and not is_reversed and len(rows) >= _LEAST_TILED:
                _transpose(block, rows, out[span])
                return
            with np.errstate(over="ignore"):
                (out if is_reversed else out.T)[:, span] = block[rows, : span.stop - span.start]

        _run_blocks(search, starts, take, job)

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        totals = no_totals(len(sources))
        vertices = np.arange(self.vertex_count, dtype=np.int32)
        search = self.prepare(len(sources), vertices, is_reversed, job)

        def take(span: slice, block: Floats) -> None:
            parts = no_totals(search.width)
            _add_up(block, parts, span.stop - span.start)
            for whole, part in zip(totals, parts, strict=True):
                whole[span] = part[: span.stop - span.start]

        _run_blocks(search, sources, take, job)
        return totals


def no_totals(count: int) -> Totals:
    return Totals(np.zeros(count), np.zeros(count), np.zeros(count, np.int64))


def _run_blocks(search: Search, sources: Indices, take: Take, job: Job) -> None:
    starts, cells = range(0, len(sources), search.width), search.row_count * search.width
    require_memory(8 * cells * min(job.threads, len(starts)), "a block of distances")
    idle: queue.SimpleQueue[Floats] = queue.SimpleQueue()

    def run(start: int) -> None:
        try:
            block = idle.get_nowait()
        except queue.Empty:
            block = aligned_empty(cells).reshape(search.row_count, search.width)
        span = slice(start, min(start + search.width, len(sources)))
        filled = search.run(sources[span], block)
        take(span, block if filled is None else filled)
        idle.put(block)

    job.stream(run, starts, lambda start, _: job.report("sweeping", start / len(sources)))


@kernel
def _transpose(block: Floats, rows: Longs, out: NDArray[Any]) -> None:
    width = block.shape[1]
    for first in range(0, len(rows), _TILE):
        end = min(first + _TILE, len(rows))
        for lane in range(len(out)):
            for coming in range(end + lane, min(end + _TILE, len(rows)), len(out)):
                for cell in range(0, width, 8):
                    prefetch(block, rows[coming] * width + cell)
            target = out[lane]
            for column in range(first, end):
                target[unsigned_long(column)] = block[
                    unsigned_long(rows[unsigned_long(column)]), lane
                ]


@kernel
def _add_up(block: Floats, totals: Totals, lanes: int) -> None:
    for row in range(len(block)):
        for lane in range(lanes):
            distance = np.float64(block[row, lane])
            totals.greatest[lane] = max(totals.greatest[lane], distance)
            totals.sums[lane] += distance if distance < np.inf else 0.0
            totals.counts[lane] += distance < np.inf
