"""Matrices of distances, a block of sources at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    Floats,
    Idle,
    Indices,
    Job,
    Longs,
    aligned_empty,
    kernel,
    prefetch,
    require_memory,
    unsigned_long,
)

Take = Callable[[Longs, Floats], None]
"""Takes some positions among the sources, and a block with a column for each, and maybe more."""

_TILE = 512  # rows of a block; they stay in the second-level cache
_LEAST_TILED = 4096  # rows; NumPy does as well on a block that fits the cache


class Search(NamedTuple):
    """A search that is prepared for some targets."""

    rows: Indices | Longs  # per target: its row in a block
    row_count: int
    width: int  # of a block: the most sources in one run
    run: Callable[
        [Indices, Floats], Floats | None
    ]  # fills a block, or returns one of fewer columns
    keys: Indices | None = None  # per vertex: sources with near keys are cheaper in one run


class Need(NamedTuple):
    """What a search is prepared for."""

    source_count: int
    targets: Indices
    is_reversed: bool
    is_float32: bool = False  # whether the distances will be kept as such


class Totals(NamedTuple):
    """Each source's totals over all vertices."""

    greatest: Floats
    sums: Floats  # of the finite distances
    counts: Longs  # of those


class Matrices(ABC):
    """A way to find many distances. With `is_reversed`, they run from the targets."""

    vertex_count: int
    requests = 1
    """How many like the next one the caller expects to make."""

    @abstractmethod
    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        """Write the distances between vertices to `out`. Runs start from the fewer of the two."""

    @abstractmethod
    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        """Return the totals of each source, without keeping the matrix."""


class Blocks(Matrices):
    """Searches that fill a block with a column for each source."""

    @abstractmethod
    def prepare(self, need: Need, job: Job) -> Search: ...

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends = (targets, sources) if is_reversed else (sources, targets)
        search = self.prepare(Need(len(starts), ends, is_reversed, out.itemsize == 4), job)
        rows = search.rows.astype(np.int64, copy=False)
        is_plain = out.flags.c_contiguous and out.flags.aligned and out.dtype.isnative

        def take(places: Longs, block: Floats) -> None:
            if is_plain and not is_reversed and len(rows) >= _LEAST_TILED:
                _transpose(block, rows, places, out)
                return
            with np.errstate(over="ignore"):
                (out if is_reversed else out.T)[:, places] = block[rows, : len(places)]

        _run_blocks(search, starts, take, job)

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        totals = no_totals(len(sources))
        vertices = np.arange(self.vertex_count, dtype=np.int32)
        search = self.prepare(Need(len(sources), vertices, is_reversed), job)

        def take(places: Longs, block: Floats) -> None:
            parts = no_totals(search.width)
            _add_up(block, parts, len(places))
            for whole, part in zip(totals, parts, strict=True):
                whole[places] = part[: len(places)]

        _run_blocks(search, sources, take, job)
        return totals


def no_totals(count: int) -> Totals:
    return Totals(np.zeros(count), np.zeros(count), np.zeros(count, np.int64))


def _run_blocks(search: Search, sources: Indices, take: Take, job: Job) -> None:
    starts, cells = range(0, len(sources), search.width), search.row_count * search.width
    require_memory(8 * cells * min(job.threads, len(starts)), "a block of distances")
    idle = Idle(lambda: aligned_empty(cells).reshape(search.row_count, search.width))
    order = np.arange(len(sources)) if search.keys is None else np.argsort(search.keys[sources])

    def run(start: int) -> None:
        places = order[start : start + search.width]
        with idle.borrowed() as block:
            filled = search.run(sources[places], block)
            take(places, block if filled is None else filled)

    job.stream(run, starts, lambda start, _: job.report("sweeping", start / len(sources)))


@kernel
def _transpose(block: Floats, rows: Longs, places: Longs, out: NDArray[Any]) -> None:
    """Copy columns of `block` to rows of `out`, four at a time to share each row's look-up."""
    width, last = block.shape[1], len(places) - 1
    for first in range(0, len(rows), _TILE):
        end = min(first + _TILE, len(rows))
        for coming in range(end, min(end + _TILE, len(rows))):
            for cell in range(0, width, 8):
                prefetch(block, rows[coming] * width + cell)
        for lane in range(0, len(places), 4):
            a, b, c = min(lane + 1, last), min(lane + 2, last), min(lane + 3, last)
            targets = out[places[lane]], out[places[a]], out[places[b]], out[places[c]]
            for column in range(first, end):
                at = unsigned_long(column)
                row = block[unsigned_long(rows[at])]
                targets[0][at], targets[1][at] = row[unsigned_long(lane)], row[unsigned_long(a)]
                targets[2][at], targets[3][at] = row[unsigned_long(b)], row[unsigned_long(c)]


@kernel
def _add_up(block: Floats, totals: Totals, lanes: int) -> None:
    for row in range(len(block)):
        for lane in range(lanes):
            distance = np.float64(block[row, lane])
            totals.greatest[lane] = max(totals.greatest[lane], distance)
            totals.sums[lane] += distance if distance < np.inf else 0.0
            totals.counts[lane] += distance < np.inf
