"""Queries on unions of an elimination's kept graphs, and the potential that they need.

Raising a weight keeps a potential feasible. After lowering one, a search from its head lowers the
potential where it must. If that search ends, no cycle is negative, whatever is not merged yet.
"""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from _planarsp.runtime import (
    Floats,
    Idle,
    Indices,
    Job,
    Longs,
    Once,
    group_by,
    inline,
    kernel,
    push,
    remove_least,
    unsigned,
    widen,
)
from _planarsp.search.paths import make_potential
from _planarsp.search.weights import TOLERANCE, with_slack
from ddg.elimination.assembly import mirror
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.merge import holds_large
from ddg.elimination.records import Engine, boundary_graph
from ddg.elimination.sweeps import sweep
from ddg.elimination.union_search import (
    STAMP,
    Closures,
    Cover,
    Ranked,
    lay_out,
    new_cover,
    search_cover,
    touch,
    trace_hops,
)
from ddg.elimination.unpack import unpack_chain
from ddg.elimination.updates import Darts
from monge.tiles import shifted
from separators.tree import boundary_size

# Measured costs, in (min,+) steps.
_STEPS_PER_ENTRY, _STEPS_PER_ARC, _STEPS_PER_CALL = 14, 700, 2e6
_REPAIRED_SHARE = 8  # A repair that scans more than this share of the arcs is given up.
_ROUND_UP = 2.0**-52


class Found(NamedTuple):
    distance: float
    arcs: Indices | None  # if they were asked for, and there is a path


class Unions:
    """Threads may search at once. Nothing but its own workspace is written by a search."""

    def __init__(self, elimination: Elimination, darts: Darts) -> None:
        self.elimination = elimination
        self.darts = darts
        self._kept = np.flatnonzero(darts.is_kept)
        self.idle = Idle(partial(new_cover, elimination.layout.fronts, self._kept))
        self._lists: Once[tuple[Indices, Indices, Indices]] = Once()
        self._potential: Once[Floats] = Once()  # empty if float32 has rounded a kept graph
        self._depth = 0.0  # of the potential below zero
        self.steps = 0.0
        """What the searches have cost, which its reader may reset."""

    def forget(self) -> None:
        """The next search prepares anew, which takes every piece to be merged."""
        self._potential = Once()

    def ranked(self, new_job: Callable[[], Job]) -> Ranked | None:
        """Prepare for searches, if that is possible and not done."""
        if not len(potential := self._potential.get(lambda: self._prepare(new_job))):
            return None
        first_out, out_darts, zones = self._lists.get(self._list_darts)
        darts = self.elimination.layout.dart_ranks, self.elimination.dart_arcs
        return Ranked(first_out, out_darts, *darts, zones, potential)

    def follow(self, lowered: Indices, merged: Longs | None) -> bool:
        """Take note of arcs that may break the potential, and of merged pieces, or None for all.

        Returns whether searches can go on, in which case there is no negative cycle.
        """
        engine, potential = self.elimination.engine, self._potential.value
        is_kept_up = self.elimination.weights.has_negative or not self._depth  # by repairs
        if potential is not None and len(potential) and merged is not None and is_kept_up:
            is_exact = _complete(engine, merged, 0, len(merged))
            if is_exact and (not len(lowered) or self._is_repaired(lowered)):
                return True
        self.forget()
        return False

    def _is_repaired(self, lowered: Indices) -> bool:
        engine, weights = self.elimination.engine, self.elimination.weights
        ranked = cast(Ranked, self.ranked(lambda: Job(0, 1)))
        margin, most = self._margin(ranked), len(ranked.out_darts) // _REPAIRED_SHARE + 99
        lowering = lowered, weights.values, weights.guard, margin
        with self.idle.borrowed() as cover:
            self._depth = max(
                self._depth, _repair(engine, ranked, self.darts, cover, lowering, most)
            )
        return self._depth < np.inf and self._margin(ranked) <= 1.5 * margin

    def find(
        self,
        ends: tuple[int, int],
        closed: tuple[Indices, Indices],
        due: Collection[int],
        needs_path: bool,
        new_job: Callable[[], Job],
    ) -> Found | None:
        """Search between two vertices, without some arcs, some vertices and the `due` graphs.

        Returns None where rounding may have misled the search.
        """
        elimination, ranks = self.elimination, self.elimination.layout.vertex_ranks
        if ends[0] == ends[1]:
            return Found(0.0, np.empty(0, np.int32))
        if (ranked := self.ranked(new_job)) is None:
            return None
        engine, weights, (source, target) = elimination.engine, elimination.weights, ranks[[*ends]]
        closures = Closures(np.sort(closed[0]), ranks[closed[1]], weights.values, weights.guard)
        pieces = np.array([ranked.zones[source], ranked.zones[target], *due], np.int32)
        starts, goal = (np.array([source]), np.zeros(1)), (int(target), self._margin(ranked))
        with self.idle.borrowed() as cover:
            lay_out(engine, ranked, self.darts, cover, pieces, closures)
            entries, scans, excess = search_cover(
                engine, ranked, self.darts, cover, closures, starts, goal
            )
            self.steps += _STEPS_PER_CALL + _STEPS_PER_ENTRY * entries + _STEPS_PER_ARC * scans
            node = cover.nodes[target]
            distance = float(node["distance"]) if node["stamp"] == cover.counts[STAMP] else np.inf
            if excess > TOLERANCE / 8 * max(abs(distance), weights.smallest) * bool(weights.slack):
                return None
            if not needs_path or distance == np.inf:
                return Found(distance, None)
            hops = cover.hops[: trace_hops(engine, cover, int(target))][::-1].copy()
        arcs = unpack_chain(engine, elimination.dart_arcs, weights, int(source), hops)
        return Found(distance, arcs)

    def pays_for(self, count: int) -> bool:
        """Whether so many searches cost less than merging a root path."""
        largest = self.elimination.costs.largest_front
        each = _STEPS_PER_CALL + 4 * _STEPS_PER_ENTRY * largest**2
        return count <= 1 or count * each <= largest**3

    def _margin(self, ranked: Ranked) -> float:
        weights = self.elimination.weights
        if not weights.has_negative:
            return 0.0
        return make_potential(ranked.potential, self._depth, 1.0, weights).margin

    def _prepare(self, new_job: Callable[[], Job]) -> Floats:
        elimination = self.elimination
        with new_job() as job:
            if not all(
                job.split(_complete, range(len(self._kept)), elimination.engine, self._kept)
            ):
                return np.empty(0)
            count = len(elimination.layout.vertex_ranks)
            is_signed = elimination.weights.has_negative
            potential = sweep(elimination, None, job) if is_signed else np.zeros(count)
        self._depth = -float(potential.min(initial=0))
        return potential

    def _list_darts(self) -> tuple[Indices, Indices, Indices]:
        """An isolated vertex is in the zone of no piece, and so past the last."""
        layout, kept = self.elimination.layout, np.append(self._kept, len(self.darts.is_kept))
        counts = np.diff(layout.fronts.first_pivot[kept + 1], prepend=0)
        first_out, out_darts = group_by(layout.dart_ranks, len(layout.vertex_ranks), Job(0, 1))
        return first_out, out_darts, kept.astype(np.int32).repeat(counts)


@kernel
def _complete(engine: Engine, pieces: Longs, start: int, stop: int) -> bool:
    """Fill in both triangles of some kept graphs; returns whether all their entries are exact."""
    for piece in pieces[start:stop]:
        graph, size = boundary_graph(engine, piece, 0), boundary_size(engine.fronts, piece)
        if engine.is_symmetric:
            mirror(graph, size)
        for row in range(size if engine.is_float32 else 0):
            first = shifted(graph, row, 0).start
            if holds_large(graph.values[first : first + size]):
                return False
    return True


@kernel
def _repair(
    engine: Engine,
    ranked: Ranked,
    darts: Darts,
    cover: Cover,
    lowering: tuple[Indices, Floats, float, float],
    most_scans: int,
) -> float:
    """Lower the potential until some arcs hold by a margin; returns how deep, or inf to give up.

    `lowering` has those arcs, the weights of all, their slack and the margin.
    """
    (changed, values, slack, margin), potential = lowering, ranked.potential
    cover.counts[STAMP] += 1
    size, depth = 0, 0.0
    for is_check in (False, True):
        for arc in changed:
            tail = widen(darts.vertex_ranks[darts.arcs.tails[arc]])
            head = widen(darts.vertex_ranks[darts.arcs.heads[arc]])
            arrival = potential[tail] + with_slack(values[arc], slack) - 2 * margin
            if tail != head and is_check and arrival + margin < potential[head]:
                return np.inf
            if tail != head and not is_check:
                size = _lower(cover, potential, size, head, arrival)
        while size > 0:
            rank = widen(cover.heap.items[0])
            size, depth = remove_least(cover.heap, size), max(depth, -potential[rank])
            for dart in ranked.out_darts[ranked.first_out[rank] : ranked.first_out[rank + 1]]:
                arrival = potential[rank] + engine.dart_weights[unsigned(dart)]
                arrival += _ROUND_UP * abs(arrival) if margin else 0.0
                size = _lower(cover, potential, size, ranked.dart_ranks[dart ^ 1], arrival)
                most_scans -= 1
            if most_scans < 0:
                return np.inf
    return depth


@inline
def _lower(cover: Cover, potential: Floats, size: int, rank: int, value: float) -> int:
    """A node's distance is its old potential, so the greatest drop comes first."""
    if not value < potential[unsigned(rank)]:
        return size
    node = touch(cover, rank)
    if node.distance == np.inf:
        node.distance = potential[rank]
    potential[rank] = value
    return push(cover.heap, size, value - node.distance, rank)
