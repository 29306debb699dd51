"""Theorem 4 of Karczmarz and Sankowski: Megiddo's parametric search over the hub merges.

The merges run on lines, at a λ just above the optimum. They must meet a negative cycle, and as they
take the same branches throughout the interval, its lower end is then the optimum. The sequential
test is Fakcharoenphol and Rao's. Everything is in exact integers, to which other numbers are first
rounded up.
"""

import contextlib
import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Bytes,
    Floats,
    Indices,
    Job,
    Longs,
    Numbers,
    from_integers,
    to_integers,
    to_plain_integers,
)
from _planarsp.search.ratio import MARGIN, SPREAD_ADVICE, Optimum, RatioProblem
from _planarsp.search.weights import PRECISION_BITS, Scale, choose_width, needed_bits
from ddg.fr import (
    COLUMNS_PER_VERTEX,
    Hierarchy,
    Part,
    UnionDescriptor,
    WholeDarts,
    describe_union,
    new_loaded,
    reversed_descriptor,
    turned,
)
from ddg.ratio.interval import MISSING, TIME, WEIGHT, Interval
from ddg.ratio.level import CycleFound, LevelSearch, close_fronts, entries_of, take_lines
from ddg.ratio.line_steps import Entries
from monge.search import places
from separators.tree import IN_LEFT, IN_RIGHT, PieceTree, darts_of_arcs, front_size, pivot_count

Integers = NDArray[Any]
"""Python's own, or int64 where that is wide enough."""

BASE_FRONT = 128
"""A level whose fronts are no larger takes Floyd and Warshall's algorithm."""


def optimum_by_megiddo(problem: RatioProblem, decomposition: PieceTree, job: Job) -> Optimum | None:
    """Find the optimum in Õ(n^(9/8)) operations on numbers, whatever their size."""
    is_open = problem.weights.values < np.inf
    if problem.timed_cycle(is_open, job) is None:
        return None
    test = _Test(problem, decomposition, job)
    interval = Interval(test.has_negative_cycle)
    with contextlib.suppress(CycleFound):
        _GenericRun(test, interval, job).merge_levels()
        raise AssertionError("there is a negative cycle above the optimum")
    assert interval.low is not None
    labels, (tails, heads, _) = test.potential(), problem.arcs
    costs = _costs(test.arc_lines, interval.low).astype(object)
    is_tight = is_open & (costs + labels[tails] == labels[heads])
    best = problem.timed_cycle(is_tight, job)
    assert best is not None
    problem.require_in_range(best.ratio)
    potential = np.ldexp((labels / interval.low.denominator).astype(np.float64), test.unit)
    scaled = to_plain_integers(from_integers(labels, 256)) if problem.is_whole else None
    return Optimum(best, potential, scaled, interval.rounds, interval.tests)


def _in_units(values: Floats, is_whole: bool) -> tuple[Integers, int]:
    """Finite values as whole numbers of a unit, rounded up, and that unit as an exponent."""
    sizes, unit = np.abs(values[values != 0]), 0
    if not is_whole and len(sizes):
        unit = math.frexp(sizes.min())[1] - PRECISION_BITS
        choose_width(math.frexp(sizes.max())[1] - unit, sizes.min(), sizes.max(), SPREAD_ADVICE)
    return np.array(list(map(int, np.ceil(np.ldexp(values, -unit)).tolist())), object), unit


def _narrowed(integers: Integers) -> Integers:
    return integers.astype(np.int64) if np.abs(integers).max(initial=0) < 2**61 else integers


def _sizes(lines: Integers) -> list[int]:
    """Bounds on the magnitudes of the weights and of the times."""
    return [int(np.abs(lines[:, part]).max(initial=1)) for part in (WEIGHT, TIME)]


def _costs(lines: Integers, ratio: Fraction) -> Integers:
    (p, q), (weight, time) = ratio.as_integer_ratio(), _sizes(lines)
    own = lines.astype(np.int64 if q * weight + abs(p) * time < 2**61 else object, copy=False)
    return np.asarray(q * own[:, WEIGHT] - p * own[:, TIME])


class _Test:
    """The sequential test for a negative cycle at one ratio."""

    def __init__(self, problem: RatioProblem, decomposition: PieceTree, job: Job) -> None:
        self._decomposition, self._job, layout = decomposition, job, decomposition.layout
        values, is_whole = problem.weights.values, not problem.weights.slack
        open_arcs = np.flatnonzero(values < np.inf)
        values = np.where(values < np.inf, values, 0.0)
        self.weights, self.unit = _in_units(
            values if is_whole else values + MARGIN * np.abs(values), is_whole
        )
        times = problem.times_of(np.arange(len(values)))
        self.times = _in_units(times, problem.has_whole_times)[0]
        sizes = np.abs(np.concatenate([values, times]))
        self.magnitudes = sizes.min(initial=np.inf, where=sizes > 0), sizes.max()
        self.arc_lines = _narrowed(np.column_stack([0 * self.times, self.weights, self.times]))
        darts = darts_of_arcs(layout, len(values))[open_arcs]
        self.loops, self.arcs = open_arcs[darts == NONE], open_arcs[darts != NONE]
        self.darts = darts[darts != NONE]
        """The dart of each entry of `arcs`."""
        self.missing = np.setdiff1d(np.arange(len(layout.dart_arcs)), self.darts)
        self.repeats = COLUMNS_PER_VERTEX * int(np.diff(layout.fronts.first_slot).max())
        self._feasible: Hierarchy | None = None

    def scale_for(self, total: int) -> Scale:
        """The scale for paths whose real arcs add up to no more than `total`."""
        missing = total.bit_length() + 3
        needed = needed_bits(missing, max(self.repeats, len(self.missing)))
        return Scale(choose_width(needed, *self.magnitudes, SPREAD_ADVICE), 0, missing)

    def hierarchy(self, costs: Integers) -> Hierarchy:
        scale = self.scale_for(int(np.abs(costs).max(initial=0)) * len(costs))
        kind = np.int64 if scale.bits == 64 else object
        by_dart = np.full(len(self._decomposition.layout.dart_arcs), 1 << scale.missing, kind)
        np.minimum.at(by_dart, self.darts, costs[self.arcs].astype(kind))
        darts = WholeDarts(scale, from_integers(by_dart, scale.bits))
        return Hierarchy(self._decomposition, darts, self._job)

    def has_negative_cycle(self, ratio: Fraction) -> bool:
        costs = _costs(self.arc_lines, ratio)
        if (costs[self.loops] < 0).any():
            return True
        hierarchy = self.hierarchy(costs)
        if hierarchy.run(self._decomposition.piece_count - 1, self._job) != NONE:
            return True
        self._feasible = hierarchy
        return False

    def potential(self) -> Integers:
        """A potential for the costs of the last test that found no cycle."""
        assert self._feasible is not None
        labels = to_integers(self._feasible.distances(None, self._job))
        return labels[self._feasible.layout.vertex_ranks]


class _GenericRun:
    """Every piece's dense distance graph on lines, a level at a time from the leaves."""

    def __init__(self, test: _Test, interval: Interval, job: Job) -> None:
        self._test, self._interval, self._job = test, interval, job
        self._shapes = test.hierarchy(0 * test.weights)  # Only its holes and places are used.
        self._store, self._layout = self._shapes.store, self._shapes.layout
        kind = np.int64 if max(_sizes(test.arc_lines)) * len(test.arc_lines) < 2**60 else object
        self._lines = np.zeros((len(self._store.values), 3), kind)

    def merge_levels(self) -> None:
        """Merge level after level. This ends by raising `CycleFound`."""
        loops = self._test.arc_lines[self._test.loops]
        if self._interval.has_negative(self._as_numbers(loops, 1), self._job):
            raise CycleFound
        depth = 1 << max(round(math.log2(len(self._layout.rank_vertices)) / 8), 1)
        heights = _heights(self._layout.tree.left)
        for height in range(heights[-1] + 1):
            self._job.report("searching parametrically", height / (heights[-1] + 1))
            pieces = np.flatnonzero(heights == height)
            sizes = front_size(self._layout.fronts, pieces)
            cells, rows, columns = self._cells(pieces)
            if height and sizes.max() > BASE_FRONT:
                found = self._merge_by_hubs(pieces, sizes, depth)
            else:
                arcs = self._of_children(pieces, sizes) if height else self._of_arcs(pieces, sizes)
                order = np.argsort(arcs[0], kind="stable")
                lines = self._as_numbers(arcs[1][order], 2 * int(sizes.max()))
                is_joint = ~np.isin(self._holders(pieces, sizes), (IN_LEFT, IN_RIGHT))
                given = sizes, is_joint, arcs[0][order], lines
                fronts = close_fronts(*given, self._interval, self._job)
                owners = np.repeat(np.arange(len(pieces)), self._counts(pieces) ** 2)
                pivots = pivot_count(self._layout.fronts, pieces)[owners]
                found = take_lines(
                    fronts, _cells_of(sizes, owners, pivots + rows, pivots + columns)
                )
            self._lines[cells] = to_plain_integers(found).reshape(-1, 3)

    def _as_numbers(self, lines: Integers, hops: int) -> Numbers:
        """Integers in which sums of so many lines can be compared at any of their crossings."""
        ends, (weight, time) = self._interval.ends(), (2 * hops * size for size in _sizes(lines))
        product = weight * max(time, *ends[1::2]) + time * max(weight, *map(abs, ends[::2]))
        bits = choose_width(product.bit_length() + 1, *self._test.magnitudes, SPREAD_ADVICE)
        return from_integers(lines.ravel() if bits == 64 else lines.ravel().astype(object), bits)

    def _counts(self, pieces: Longs | Indices) -> Longs:
        return np.diff(self._store.holes.first)[pieces].astype(np.int64)

    def _cells(self, pieces: Longs | Indices) -> tuple[Longs, Indices, Indices]:
        """The cells of some graphs, and the places on the boundary of each one's tail and head."""
        counts, holes = self._counts(pieces), self._store.holes
        own = places(counts**2)
        size = counts.repeat(counts**2)
        first = holes.first[pieces].repeat(counts**2)
        ends = holes.places[first + own // size], holes.places[first + size - 1 - own % size]
        return self._store.first_cell[pieces].repeat(counts**2) + own, *ends

    def _holders(self, pieces: Longs, sizes: Longs) -> Bytes:
        """For each slot of some fronts, the children that hold it."""
        fronts = self._layout.fronts
        return np.asarray(fronts.children[fronts.first_slot[pieces].repeat(sizes) + places(sizes)])

    def _of_arcs(self, leaves: Longs, sizes: Longs) -> tuple[Longs, Integers]:
        """The cells of the leaves' arcs, missing ones too, in their fronts; and their lines."""
        layout, test = self._layout, self._test
        darts = np.concatenate([test.darts, test.missing])
        owners = np.searchsorted(layout.tree.first_edge[leaves], darts >> 1, "right") - 1
        lines = np.concatenate(
            [test.arc_lines[test.arcs], np.tile([1, 0, 0], (len(test.missing), 1))]
        )
        slots = layout.fronts.dart_slots
        return _cells_of(sizes, owners, slots[darts], slots[darts ^ 1]), lines

    def _of_children(self, pieces: Longs, sizes: Longs) -> tuple[Longs, Integers]:
        """The same for the entries of the pieces' children."""
        flags, found = self._holders(pieces, sizes), []
        for side, children in ((IN_LEFT, self._layout.tree.left[pieces]), (IN_RIGHT, pieces - 1)):
            counts, (cells, *ends) = self._counts(children), self._cells(children)
            slots = places(sizes)[flags & side != 0]
            owners = np.arange(len(pieces)).repeat(counts**2)
            rows, columns = (slots[(np.cumsum(counts) - counts)[owners] + each] for each in ends)
            found.append((_cells_of(sizes, owners, rows, columns), cells))
        targets, cells = np.hstack(found)
        return targets, self._lines[cells]

    def _merge_by_hubs(self, pieces: Longs, sizes: Longs, depth: int) -> Numbers:
        starts, holes, counts = np.cumsum(sizes) - sizes, self._store.holes, self._counts(pieces)
        descriptor, lines = self._describe(pieces, starts, int(sizes.sum()))

        def load(is_reversed: bool) -> Entries:
            own = [each[turned(math.isqrt(len(each)))] for each in lines] if is_reversed else lines
            union = new_loaded(reversed_descriptor(descriptor) if is_reversed else descriptor)
            hops = 8 * (depth + 1) * int(sizes.max())
            return entries_of(union, self._as_numbers(np.concatenate(own), hops))

        search = LevelSearch(sizes, load, self._interval, self._job)
        search.find_hubs(depth)
        offsets = np.repeat(starts + pivot_count(self._layout.fronts, pieces), counts)
        rows = offsets + holes.places[np.repeat(holes.first[pieces], counts) + places(counts)]
        found = search.distances(rows, rows[np.cumsum(counts).repeat(counts) - 1 - places(counts)])
        assert found is not None
        return found

    def _describe(
        self, pieces: Longs, starts: Longs, count: int
    ) -> tuple[UnionDescriptor, list[Integers]]:
        """The union's blocks depend on the values, so it gets those at one λ in the interval."""
        parts, lines, first_cell = [], [], self._store.first_cell
        for piece, start in zip(pieces.tolist(), starts.tolist(), strict=True):
            for child in (int(self._layout.tree.left[piece]), piece - 1):
                part = self._shapes.part(child)
                parts.append(part._replace(vertices=part.vertices + np.int32(start)))
                lines.append(self._lines[first_cell[child] : first_cell[child + 1]])
        crossings = np.concatenate(list(map(_crossings, parts, lines)))
        self._interval.has_negative(self._as_numbers(crossings, 1), self._job)
        values = _costs(every := np.concatenate(lines), self._interval.inner_point())
        scale = self._test.scale_for(int(np.abs(values).max(initial=0)))
        missing = every[:, MISSING].astype(np.int64 if scale.bits == 64 else object)
        numbers = from_integers(values + (missing << scale.missing), scale.bits)
        own = np.split(numbers, np.cumsum(list(map(len, lines)))[:-1])
        parts = [part._replace(values=values) for part, values in zip(parts, own, strict=True)]
        return describe_union(count, scale, parts), lines


def _cells_of(sizes: Longs, owners: Longs, rows: Longs, columns: Longs) -> Longs:
    """Where some entries are in square matrices that lie one after another."""
    return np.asarray((np.cumsum(sizes**2) - sizes**2)[owners] + rows * sizes[owners] + columns)


def _heights(left: Indices) -> Longs:
    heights: list[int] = []
    for child in left.tolist():
        heights.append(0 if child == NONE else 1 + max(heights[child], heights[-1]))
    return np.array(heights)


def _crossings(part: Part, lines: Integers) -> Integers:
    """The Monge inequalities between two holes, whose signs say where paths start to wind."""
    size, ends = len(part.vertices), np.unique(part.hole_ends)
    holes = np.searchsorted(ends, np.arange(size), "right")
    if not size or holes[0] == holes[-1]:
        return lines[:0]
    following = np.arange(1, size + 1)
    following[ends[holes] == following] = np.unique(holes, return_index=True)[1]
    matrix: Any = lines.reshape(size, size, 3)[:, ::-1]
    steps = matrix[following] - matrix
    return np.asarray((steps[:, following] - steps)[holes[:, None] != holes])
