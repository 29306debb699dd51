"""What an elimination costs, which subtrees go to which task, and where each matrix lives."""

from typing import Any, Literal, NamedTuple

import numpy as np

from _planarsp.runtime import CHUNK, NONE, Bytes, Floats, Longs, Mask, inline, kernel, widen
from monge.tiles import padded, stride_for
from separators.tree import Fronts, Layout, Tree, first_below, front_size, pivot_count

# Measured costs, in (min,+) steps of the dense kernel.
_STEPS_PER_CELL = 25
_STEPS_PER_ENTRY = 80
_STEPS_PER_PIECE = 2000

_LONGEST_TASK = 1e10  # With no more steps than this, Ctrl-C is never kept waiting.
_SHORTEST_TASK = 1e7
_FEWEST_TASKS = 10  # Less work than these does not repay starting threads.
_TASKS_PER_THREAD = 6
_LEAST_UPDATE = 4e5  # steps; a cheaper subtree is merged, or searched arc by arc, in no time

_KEPT_SHARE = 64  # On a mesh this keeps a few hundred pieces.
_INNER, _TOP, _KEPT = range(3)

Keeps = Literal["none", "upper", "all"]
"""Which pieces keep their matrices, for updates and for searches on unions."""


class Costs(NamedTuple):
    """Running sums over the pieces in postorder, so that a subtree's share is one difference."""

    first_entry: Longs  # per piece, and one more: where its pivots' rows start in storage
    work: Floats  # per piece, and one more: the time of all earlier pieces, in steps
    largest_front: int


class Plan(NamedTuple):
    """Subtrees run side by side, and then the top pieces one by one, each on all threads.

    All matrices lie in one arena. Each subtree's root keeps a place at its start. The other
    matrices lie on two stacks that grow away from a centre, for even and for odd depths, so a
    piece is built on one while its children wait on the other, and nothing is ever moved.
    A plan for updates keeps places for the top pieces too, and for more below them.
    """

    subtrees: list[range]  # the most costly first
    top: list[int]  # in postorder
    front_starts: Longs  # per piece: in the arena, or if it is stacked from its thread's centre
    is_stacked: Mask  # per piece
    is_kept: Mask  # per piece: whether it keeps its place for updates, on any number of threads
    centres: list[int]  # per thread
    arena_size: int


def count_costs(layout: Layout) -> Costs:
    count = len(layout.tree.left) + 1
    first_entry, work = np.zeros(count, np.int64), np.zeros(count)
    return Costs(first_entry, work, _sum_costs(layout.fronts, first_entry, work))


def share_out(
    tree: Tree, work: Floats, whole: range, threads: int
) -> tuple[list[range], list[int]]:
    """Cut a subtree into short tasks, the most costly first, and the pieces above them."""
    share = (work[whole.stop] - work[whole.start]) / (_TASKS_PER_THREAD * threads)
    share = share if threads > 1 else np.inf
    longest = min(max(share, _SHORTEST_TASK), _LONGEST_TASK)
    subtrees, top, waiting = [], [], [whole]
    while waiting:
        pieces = waiting.pop()
        if work[pieces.stop] - work[pieces.start] <= longest:
            subtrees.append(pieces)
            continue
        top.append(pieces[-1])
        if (left := int(tree.left[pieces[-1]])) != NONE:
            waiting += [range(pieces.start, left + 1), range(left + 1, pieces[-1])]
    subtrees.sort(key=lambda pieces: work[pieces.start] - work[pieces.stop])
    return subtrees, top[::-1]


def make_plan(layout: Layout, costs: Costs, threads: int, keeps: Keeps) -> Plan:
    tree = layout.tree
    threads = threads if costs.work[-1] > _FEWEST_TASKS * _SHORTEST_TASK else 1
    subtrees, top = share_out(tree, costs.work, range(len(tree.left)), threads)
    zones = np.full(len(tree.left), _INNER, np.uint8)
    zones[top], zones[[pieces[-1] for pieces in subtrees]] = _TOP, _KEPT
    is_kept = np.full(len(zones), keeps == "all")
    if keeps == "upper":
        _keep_upper(tree, costs.work, _LEAST_UPDATE, np.zeros(len(zones)), is_kept)
    if keeps != "none":
        zones[top] = zones[is_kept] = _KEPT
    starts, reach = np.zeros(len(zones), np.int64), np.zeros((2, 2), np.int64)
    tops = np.zeros((len(zones), 3), np.int64)
    kept = _place_matrices(tree, layout.fronts, zones, tops, starts, reach)
    (inner_up, inner_down), (top_up, top_down) = reach.tolist()
    starts[zones == _TOP] += kept + top_down
    span, workers = inner_up + inner_down, min(threads, len(subtrees) or 1)
    centres = [kept + worker * span + inner_down for worker in range(workers)]
    size = kept + max(workers * span, top_up + top_down) + 2 * CHUNK  # Merges read past a run.
    return Plan(subtrees, top, starts, zones == _INNER, is_kept, centres, size)


@inline
def entries_before(pivot: int | Longs, size: int) -> Any:
    """How many entries lie to the right of the diagonal in the first `pivot` rows of a front."""
    return pivot * size - (pivot * (pivot + 1) >> 1)


@kernel
def _sum_costs(fronts: Fronts, first_entry: Longs, work: Floats) -> int:
    largest = 0
    for piece in range(len(work) - 1):
        size, pivots = front_size(fronts, piece), pivot_count(fronts, piece)
        entries = entries_before(pivots, size)
        steps = (float(size) ** 3 - float(size - pivots) ** 3) / 3
        handling = _STEPS_PER_CELL * size * size + _STEPS_PER_ENTRY * entries + _STEPS_PER_PIECE
        first_entry[piece + 1] = first_entry[piece] + entries
        work[piece + 1] = work[piece] + steps + handling
        largest = max(largest, size)
    return largest


@kernel
def _keep_upper(tree: Tree, work: Floats, least: float, path_costs: Floats, is_kept: Mask) -> None:
    """Keep the root, and both children of each piece that costs much beside the pieces above it."""
    is_kept[len(is_kept) - 1] = True
    for piece in range(len(is_kept) - 1, -1, -1):
        left = tree.left[piece]
        if is_kept[piece] and left != NONE:
            path = path_costs[piece] + work[piece + 1] - work[piece]
            if work[piece] - work[first_below(tree, piece)] > max(path / _KEPT_SHARE, least):
                is_kept[left] = is_kept[piece - 1] = True
            path_costs[left] = path_costs[piece - 1] = path


@kernel
def _place_matrices(
    tree: Tree, fronts: Fronts, zones: Bytes, tops: Longs, starts: Longs, reach: Longs
) -> int:
    """Place every matrix, from the root down; returns the space that the kept ones take.

    A row of `tops` is the heights of the two stacks when its piece is built, and the stack that
    it goes on. `reach` takes the greatest heights, inside subtrees and at the top.
    """
    kept = 0
    for piece in range(len(zones) - 1, -1, -1):
        zone, side, cells = zones[piece], tops[piece, 2], cell_count(fronts, piece)
        if zone == _KEPT:
            starts[piece], kept = kept, kept + cells
            tops[piece, 0] = tops[piece, 1] = 0
        else:
            starts[piece] = -(tops[piece, 1] + cells) if side else tops[piece, 0]
            reach[zone, side] = max(reach[zone, side], tops[piece, side] + cells)
        left = widen(tree.left[piece])
        if left != NONE:
            for child in (left, piece - 1):
                tops[child, 0], tops[child, 1] = tops[piece, 0], tops[piece, 1]
                tops[child, 2] = 1 - side
            if zones[left] != _KEPT:
                tops[piece - 1, 1 - side] += cell_count(fronts, left)
    return kept


@inline
def cell_count(fronts: Fronts, piece: Any) -> Any:
    size = front_size(fronts, piece)
    return padded(size) * stride_for(size)
