"""New weights for a few arcs: only the pieces above them are merged again.

The plan keeps the upper matrices, and a subtree below those is merged whole. A piece is *due* until
it is merged again. If its graph then comes out as it was, its parent is not due on its account.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    Records,
    helper,
    inline,
    kernel,
    widen,
)
from _planarsp.search.weights import Weights, with_slack
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.merge import OVERFLOW, eliminate_pieces
from ddg.elimination.records import Engine, Workspace, boundary_graph
from monge.tiles import shifted
from separators.tree import MOST_DEPTH, Tree, boundary_size, first_below, owner_of, slot_of

_LEAST_SHARED = 5e7  # Fewer steps than this are done sooner without threads.
_MOST_COMPARED = 64  # So many changed pieces are likely to change those above them.
_CLEAN, _DUE, _MERGED = range(3)
_ROW = np.dtype(
    [
        ("first", np.int64),  # of the pieces that are merged together with it
        ("piece", np.int64),
        ("parent", np.int64),  # its row, or NONE
        ("steps", np.float64),
        ("state", np.int32),
        ("is_blocked", np.int32),
    ]
)


class Darts(NamedTuple):
    """What leads from an arc to its dart and its piece, and back."""

    arcs: Arcs
    vertex_ranks: Indices
    first_arcs: Indices  # per dart
    parallels: Indices  # two rows: a dart, rising, and another arc along it
    is_kept: Mask  # per piece


class Updater:
    """Works on an elimination that keeps matrices, and whose last run met no negative cycle."""

    def __init__(self, elimination: Elimination, arcs: Arcs) -> None:
        self._elimination, layout = elimination, elimination.layout
        order = np.argsort(layout.parallel_darts, kind="stable")
        parallels = np.array([layout.parallel_darts[order], layout.parallel_arcs[order]], np.int32)
        is_kept, self._stack = elimination.plan.is_kept, np.empty(512, np.int64)
        self.darts = Darts(arcs, layout.vertex_ranks, layout.dart_arcs, parallels, is_kept)
        self._before = np.empty(elimination.costs.largest_front**2)  # a graph, to compare with
        self._is_complete = True  # whether all pieces were merged in the current form
        self.due: set[int] = set()
        self.merged: Longs | None = None
        """The kept pieces that the last call merged, or None if it ran the whole elimination."""
        self.has_lowered = False
        """Whether the last update lowered the weight of a dart."""
        self.steps = 0.0
        """The work of the last call."""

    def update(
        self, weights: Weights, changed: Indices, budget: float, new_job: Callable[[], Job]
    ) -> Indices | None:
        """Take `weights`, which differ only at the arcs `changed`; or return a negative cycle.

        Pieces that would pass the `budget` of steps stay due. After a cycle, another update of the
        same arcs puts everything right. Weights that float32 cannot hold take a whole run.
        """
        elimination, engine = self._elimination, self._elimination.engine
        elimination.weights, given = weights, (weights.values, weights.guard, changed)
        pieces = np.empty(len(changed), np.int64)
        loop, is_two_way, self.has_lowered = _weigh_arcs(
            engine, self.darts, *given, elimination.dart_arcs, pieces, self._stack
        )
        if engine.is_symmetric and (weights.has_negative or not is_two_way):
            with new_job() as job:
                elimination.drop_symmetry(job)
        self.due |= (lowest := set(pieces.tolist()) - {NONE})
        self._is_complete &= not engine.is_float32 or elimination.may_use_float32(weights)
        if loop != NONE and self._is_complete:
            return np.array([loop], np.int32)
        return self.merge_due(budget, new_job, is_wide=len(lowest) > _MOST_COMPARED)

    def merge_due(
        self, budget: float, new_job: Callable[[], Job], *, is_wide: bool = False
    ) -> Indices | None:
        """If the change `is_wide`, all root paths are merged at once, and nothing is compared."""
        elimination = self._elimination
        if self._is_complete:
            rows = self.stale()
            rank = self._merge(rows, new_job) if is_wide else self._climb(rows, budget, new_job)
            self.due = set(rows["piece"][rows["state"] == _DUE].tolist())
            self.merged = rows["piece"][rows["state"] == _MERGED]
            if rank != OVERFLOW:
                return None if rank == NONE else elimination.cycle_at(rank, Job(0, 1))
        with new_job() as job:
            cycle = elimination.run(elimination.weights, job)
        self._is_complete, self.steps = cycle is None, float(elimination.costs.work[-1])
        self.merged = None
        self.due.clear()
        return cycle

    def stale(self) -> Records:
        """The pieces that are due and those above them, in postorder."""
        elimination, is_kept = self._elimination, self.darts.is_kept
        rows = np.empty(min(len(self.due) * (MOST_DEPTH + 1), len(is_kept)), _ROW)
        due = np.array(sorted(self.due), np.int64)
        return rows[
            : _list_stale(elimination.layout.tree, is_kept, elimination.costs.work, due, rows)
        ]

    def _climb(self, rows: Records, budget: float, new_job: Callable[[], Job]) -> int:
        """Merge due pieces from the bottom up: small ones in a kernel, and others on threads."""
        engine, row, self.steps = self._elimination.engine, 0, 0.0
        workspace = self._elimination.workspace._replace(centre=self._elimination.plan.centres[0])
        while True:
            row, rank, steps = _merge_small(
                engine, workspace, rows, row, budget - self.steps, self._before
            )
            self.steps += steps
            if rank != NONE or row == len(rows):
                return rank
            piece, parent, spent = int(rows["piece"][row]), rows["parent"][row], self.steps
            _differs(engine, piece, self._before)  # This takes the copy to compare with.
            rank = self._merge(rows[row : row + 1], new_job)
            if parent != NONE and (rank != NONE or _differs(engine, piece, self._before)):
                rows["state"][parent] = _DUE
            self.steps += spent
            if rank != NONE:
                return rank

    def _merge(self, rows: Records, new_job: Callable[[], Job]) -> int:
        rows["state"], self.steps = _DUE, float(rows["steps"].sum())
        spans = rows[["first", "piece"]].tolist()
        subtrees = [range(first, last + 1) for first, last in spans if first < last]
        with new_job() as job:
            rank = self._elimination.merge(
                subtrees, [at for first, at in spans if first == at], job
            )
        rows["state"] = _MERGED if rank == NONE else _DUE
        return rank


@kernel
def _list_stale(tree: Tree, is_kept: Mask, work: Floats, due: Longs, rows: Records) -> int:
    """Follow each due piece up to just below where the next one's root path joins it."""
    count = 0
    for place in range(len(due)):
        piece, following = due[place], due[place + 1] if place + 1 < len(due) else len(is_kept)
        while NONE < piece < following:
            row, is_lowest = rows[count], tree.left[piece] == NONE or not is_kept[piece - 1]
            row.piece, row.first = piece, first_below(tree, piece) if is_lowest else piece
            row.steps, row.parent, row.is_blocked = work[piece + 1] - work[row.first], NONE, 0
            row.state = _DUE if piece == due[place] else _CLEAN
            piece, count = widen(tree.parent[piece]), count + 1
    for below in range(count - 2, -1, -1):
        above = below + 1
        while rows[above].piece != tree.parent[rows[below].piece]:
            above = rows[above].parent
        rows[below].parent = above
    return count


@kernel
def _merge_small(
    engine: Engine, workspace: Workspace, rows: Records, start: int, budget: float, before: Floats
) -> tuple[int, int, float]:
    """Go on to a row that needs threads; returns it, a rank as `eliminate_pieces` does, and steps.

    A piece is not merged while one below it is due.
    """
    steps = 0.0
    for place in range(start, len(rows)):
        row = rows[place]
        parent = rows[place if row.parent == NONE else row.parent]
        if row.is_blocked or (row.state == _DUE and steps + row.steps > budget):
            parent.is_blocked = 1
        elif row.state == _DUE and row.steps >= _LEAST_SHARED:
            return place, NONE, steps
        elif row.state == _DUE:
            _differs(engine, row.piece, before)  # This takes the copy to compare with.
            by_product = place < 0  # It is never true; a literal would compile another variant.
            rank = eliminate_pieces(engine, workspace, row.first, row.piece + 1, by_product)
            if rank != NONE or _differs(engine, row.piece, before):
                parent.state = _DUE
            if rank != NONE:
                return place, rank, steps
            row.state, steps = _MERGED, steps + row.steps
    return len(rows), NONE, steps


@kernel
def _differs(engine: Engine, piece: int, copy: Floats) -> bool:
    """Overwrite `copy` with the graph of a kept piece; returns whether that has changed it."""
    graph, size, changes = boundary_graph(engine, piece, 0), boundary_size(engine.fronts, piece), 0
    for row in range(size):
        first = row if engine.is_symmetric else 0
        entries = graph.values[shifted(graph, row, first).start :][: size - first]
        kept = copy[row * size : (row + 1) * size]
        for column in range(len(entries)):
            changes += kept[column] != entries[column]
            kept[column] = entries[column]
    return changes > 0


@kernel
def _weigh_arcs(
    engine: Engine,
    darts: Darts,
    values: Floats,
    slack: float,
    changed: Indices,
    dart_arcs: Indices,
    pieces: Longs,
    stack: Longs,
) -> tuple[int, bool, bool]:
    """Weigh the arcs' darts again, and fill in their lowest kept `pieces`.

    Returns any negative loop, whether symmetric weights are so still, and whether one has dropped.
    """
    loop, uneven, has_lowered = NONE, 0, False
    for place, arc in enumerate(changed):
        pieces[place], dart = kept_above(engine, darts, arc, stack)
        if dart == NONE:
            loop = arc if values[arc] < 0 else loop
            continue
        if len(darts.parallels[0]):
            dart_arcs[dart] = lightest_arc(darts, dart, values, changed[:0])
        uneven -= engine.dart_weights[dart] != engine.dart_weights[dart ^ 1]
        weight = with_slack(values[dart_arcs[dart]], slack)
        has_lowered |= weight < engine.dart_weights[dart]
        engine.dart_weights[dart] = weight
        uneven += engine.dart_weights[dart] != engine.dart_weights[dart ^ 1]
    return loop, uneven <= 0, has_lowered


@helper
def kept_above(engine: Engine, darts: Darts, arc: int, stack: Longs) -> tuple[int, int]:
    """The lowest kept piece that holds an arc, and its dart. For a loop both are NONE."""
    tail = darts.vertex_ranks[darts.arcs.tails[arc]]
    head = darts.vertex_ranks[darts.arcs.heads[arc]]
    if tail == head:
        return widen(NONE), widen(NONE)
    piece, dart = _find_dart(engine, tail, head, stack)
    while not darts.is_kept[piece]:
        piece = widen(engine.tree.parent[piece])
    return piece, dart


@inline
def _find_dart(engine: Engine, tail: int, head: int, pieces: Longs) -> tuple[int, int]:
    """Search the pieces that hold both ranks, for the leaf and the dart between them."""
    tree, fronts = engine.tree, engine.fronts
    pieces[0], size = owner_of(fronts, min(tail, head)), 1
    while size > 0:
        size -= 1
        piece = pieces[size]
        start, end = slot_of(fronts, piece, tail), slot_of(fronts, piece, head)
        if start != NONE and end != NONE and tree.left[piece] != NONE:
            pieces[size], pieces[size + 1], size = tree.left[piece], piece - 1, size + 2
        elif start != NONE and end != NONE:
            for dart in range(2 * tree.first_edge[piece], 2 * tree.end_edge[piece]):
                if fronts.dart_slots[dart] == start and fronts.dart_slots[dart ^ 1] == end:
                    return piece, dart
    return NONE, NONE


@helper
def lightest_arc(darts: Darts, dart: int, values: Floats, closed: Indices) -> int:
    """The first lightest arc along a dart that has one, or NONE if all are among the `closed`."""
    keys, arcs, best = darts.parallels[0], darts.parallels[1], widen(NONE)
    place, arc = _first_from(keys, dart), widen(darts.first_arcs[dart])
    while True:
        at = _first_from(closed, arc)
        if (at == len(closed) or closed[at] != arc) and (
            best == NONE or values[arc] < values[best]
        ):
            best = arc
        if place == len(keys) or keys[place] != dart:
            return best
        arc, place = widen(arcs[place]), place + 1


@inline
def _first_from(rising: Indices, value: int) -> int:
    low, high = 0, len(rising)
    while low < high:
        probe = (low + high) >> 1
        low, high = (probe + 1, high) if rising[probe] < value else (low, probe)
    return low
