"""The hub algorithm on lines, for all pieces of one level in lockstep.

The level is one graph, whose vertices are the fronts of its pieces, one front after another. Lines
are flat arrays of integers, three for each.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Mask,
    Numbers,
    from_floats,
    require_memory,
    to_floats,
)
from ddg.fr import Union, list_column_ranges
from ddg.hubs import Forest, HubScheme
from ddg.ratio.interval import Interval, Judge
from ddg.ratio.line_steps import (
    UNREACHED,
    Entries,
    close_lines,
    new_arena,
    square_lines,
    step_lines,
)
from monge.search import cover, places

_BYTES_PER_PAIR = 300


class CycleFound(Exception):
    """Every λ in the interval gives a negative cycle."""


def entries_of(union: Union, lines: Numbers) -> Entries:
    """`lines` are in the order of the union's own values."""
    starts, stops = list_column_ranges(union)
    columns = np.flatnonzero(starts < stops)
    starts, stops = starts[columns], stops[columns]
    is_plain = union.tails["is_plain"][starts] != 0
    plain = np.flatnonzero(is_plain)
    rectangles = np.hstack(
        [
            cover(starts, np.where(is_plain, starts, stops)),
            (plain, plain + 1, starts[plain], stops[plain]),
        ]
    )
    heads = union.heads[columns].astype(np.int64)
    rectangles = rectangles.T[np.argsort(heads[rectangles[0]], kind="stable")].copy()
    tails = union.tails["vertex"].astype(np.int64)
    cells = union.envelope.rows["cell"].astype(np.int64)
    return Entries(rectangles, columns, heads, tails, cells, lines)


def take_lines(lines: Numbers, chosen: Longs) -> Numbers:
    return lines.reshape(-1, 3).take(chosen, axis=0).ravel()


def _unreached(bits: int) -> Numbers:
    return from_floats(np.array([float(UNREACHED), 0, 0]), bits)


def close_fronts(
    sizes: Longs, is_joint: Mask, cells: Longs, lines: Numbers, interval: Interval, job: Job
) -> Numbers:
    """The base case: all distances in small fronts, from arcs at rising `cells` of them."""
    bits, corners = 8 * lines.itemsize, np.cumsum([0, *sizes**2])
    ends = np.searchsorted(cells, corners)
    fronts = np.column_stack([corners[:-1], sizes, ends[:-1], ends[1:], np.cumsum(sizes) - sizes])
    out, has_cycle = np.empty_like(lines, shape=3 * corners[-1]), np.zeros(len(sizes), np.bool_)

    def close(judge: Judge, start: int, stop: int) -> None:
        arena, own = new_arena(1, _unreached(bits)), slice(start, stop)
        close_lines(judge, arena, fronts[own], is_joint, (cells, lines), out, has_cycle[own])

    interval.settle(close, len(sizes), bits, job)
    if has_cycle.any():
        raise CycleFound
    return out


class _Table(NamedTuple):
    """The pairs of a row and a column that are in one piece, row by row."""

    rows: Longs  # per pair
    columns: Longs  # per pair
    offsets: Longs  # per row: plus a column, that is their pair
    counts: Longs  # per row


class LevelSearch(HubScheme):
    """Raises `CycleFound` where the scheme would report a negative cycle.

    A matrix has the entries of each piece alone, so its rows and its columns go piece by piece.
    """

    def __init__(
        self, sizes: Longs, load: Callable[[bool], Entries], interval: Interval, job: Job
    ) -> None:
        super().__init__(int(sizes.sum()), job)
        self._owners, self._interval = np.repeat(np.arange(len(sizes)), sizes), interval
        self._entries = [load(False), load(True)]
        self._vertices, self._largest = self.hub_sets[0], int(sizes.max())
        self._bits = 8 * self._entries[0].lines.itemsize
        self._unreached = _unreached(self._bits)

    def _ranges(self, rows: Indices | Longs, columns: Indices | Longs) -> tuple[Longs, Longs]:
        """For each of some vertices, the range of other ones that are in its piece."""
        owners, own = self._owners[columns], self._owners[rows]
        return np.searchsorted(owners, own), np.searchsorted(owners, own, "right")

    def _table(self, rows: Indices | Longs, columns: Indices | Longs) -> _Table:
        """The pairs from two lists of vertices, which may repeat."""
        first, end = self._ranges(rows, columns)
        counts = end - first
        require_memory(_BYTES_PER_PAIR * int(counts.sum()), "a step of the parametric search")
        pairs = np.repeat(np.arange(len(rows)), counts)
        return _Table(pairs, first[pairs] + places(counts), np.cumsum(counts) - end, counts)

    def _start(self, sources: Indices) -> tuple[_Table, Numbers, Mask]:
        """A label for each source and vertex, and which of them are new."""
        runs = self._table(sources, self._vertices)
        labels = np.tile(self._unreached, len(runs.rows))
        is_new = sources[runs.rows] == runs.columns
        labels[3 * np.flatnonzero(is_new)] = self._unreached[1:2]
        return runs, labels, is_new

    def _step(
        self, sources: Indices, runs: _Table, labels: Numbers, is_new: Mask, is_reversed: bool
    ) -> tuple[Numbers, Longs]:
        """The labels after one more entry, and the label that each fell from, or NONE."""
        entries, ends = self._entries[is_reversed], np.cumsum(runs.counts)
        rectangles = self._ranges(sources, entries.heads[entries.rectangles[:, 0]])
        rows = np.column_stack([*rectangles, ends - runs.counts, ends, runs.offsets])
        after = np.empty_like(labels), np.empty(len(is_new), np.int64)

        def step(judge: Judge, start: int, stop: int) -> None:
            arena = new_arena(self._largest, self._unreached)
            step_lines(judge, arena, entries, rows[start:stop], (labels, is_new), after)

        self._interval.settle(step, len(sources), self._bits, self._job)
        if (after[1][runs.offsets + sources] != NONE).any():
            raise CycleFound
        return after

    def _explore(self, sources: Indices, hops: int) -> tuple[Forest, None]:
        (runs, labels, is_new), trail = self._start(sources), []
        for _ in range(2 * hops):
            labels, parents = self._step(sources, runs, labels, is_new, False)
            is_new = parents != NONE
            trail.append(parents)
        paths = [np.flatnonzero(trail[hops - 1] != NONE)]
        for parents in reversed(trail[:hops]):
            paths.append(parents[paths[-1]])
        vertices = runs.columns[np.concatenate(paths[::-1])].astype(np.int32)
        above = np.arange(len(vertices), dtype=np.int32) - np.int32(len(paths[0]))
        return Forest(vertices, np.maximum(above, NONE)), None

    def _reach(
        self,
        ends: tuple[Indices, Indices, Indices],
        shortcuts: Numbers,
        hops: int,
        is_reversed: bool,
    ) -> Numbers:
        sources, targets, hubs = ends
        (runs, labels, is_new), known = self._start(sources), self._table(hubs, sources)
        starts = runs.offsets[known.columns] + hubs[known.rows]
        labels.reshape(-1, 3)[starts] = shortcuts.reshape(-1, 3)
        is_new[starts] = to_floats(shortcuts[::3].copy()) < UNREACHED
        for _ in range(hops):
            if is_new.any():
                labels, parents = self._step(sources, runs, labels, is_new, is_reversed)
                is_new = parents != NONE
        wanted = self._table(sources, targets)
        return take_lines(labels, runs.offsets[wanted.rows] + targets[wanted.columns])

    def _between(self, hubs: Indices, hops: int) -> Numbers:
        near = self._reach((hubs, hubs, hubs[:0]), self._unreached[:0], hops + 1, False)
        pairs, firsts = self._table(hubs, hubs), self._ranges(hubs, hubs)[0]
        starts = pairs.offsets + firsts
        rows = np.column_stack([starts, starts[firsts], pairs.counts])
        has_fallen, out = np.ones(len(pairs.rows), np.bool_), np.empty_like(near)

        def square(judge: Judge, start: int, stop: int) -> None:
            arena = new_arena(self._largest + 1, self._unreached)
            square_lines(judge, arena, rows[start:stop], near, out, has_fallen)

        while has_fallen.any():
            self._interval.settle(square, len(hubs), self._bits, self._job)
            if has_fallen[pairs.rows == pairs.columns].any():
                raise CycleFound
            near, out = out, near
        return near

    def _pick(
        self, square: Numbers, hubs: Indices, chosen: Indices, is_transposed: bool
    ) -> Numbers:
        offsets, wanted = self._table(hubs, hubs).offsets, self._table(hubs, chosen)
        ends = wanted.rows, np.searchsorted(hubs, chosen)[wanted.columns]
        rows, columns = ends[::-1] if is_transposed else ends
        return take_lines(square, offsets[rows] + columns)
