"""Searches of the whole union round some kept pieces, under the caller's own potential."""

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, Longs
from ddg.elimination.records import boundary_graph
from ddg.elimination.union_search import (
    MARKED,
    MEMBERS,
    Closures,
    Cover,
    Ranked,
    lay_out,
    read_routes,
    search_cover,
)
from ddg.elimination.unions import Unions

_NOTHING = np.empty(0, np.int32)


class CoverSearch:
    """For unions that keep every piece. A *step* is a row (the rank before, piece or ~arc)."""

    def __init__(self, unions: Unions, leaves: Indices) -> None:
        ranked = unions.ranked(lambda: Job(0, 1))
        assert ranked is not None
        self._unions, self._ranked, self._leaves = unions, ranked, leaves
        self._engine = unions.elimination.engine
        with unions.idle.borrowed() as cover:
            self._lay_out(cover, ranked, _NOTHING)
            marked = cover.marked[: cover.counts[MARKED]]
            first_pivot = self._engine.fronts.first_pivot
            self._members = cover.members["piece"][: cover.counts[MEMBERS]].tolist()
            pivots = (np.arange(*first_pivot[piece : piece + 2]) for piece in marked.tolist())
            self.ranks = np.concatenate([_NOTHING, *pivots])

    def search(
        self, ranks: Indices, potential: Floats, starts: tuple[Indices, Floats], closed: Indices
    ) -> tuple[Floats, Indices, int, float]:
        """The distances and steps of all `ranks`, the work, and the excess of `search_cover`."""
        by_rank = np.empty(len(self._ranked.zones))
        by_rank[ranks] = potential
        distances = np.empty(len(ranks))
        steps = np.empty((len(ranks), 2), np.int32)
        with self._unions.idle.borrowed() as cover:
            ranked = self._ranked._replace(potential=by_rank)
            closures = self._lay_out(cover, ranked, closed)
            entries, scans, excess = search_cover(
                self._engine, ranked, self._unions.darts, cover, closures, starts, (NONE, 0.0)
            )
            read_routes(self._engine, cover, ranks, distances, steps)
        return distances, steps, entries + scans, excess

    def step(self, ranks: Indices, labels: Floats) -> tuple[Floats, Indices, int]:
        """The least sum of a label and an entry or arc into each rank, its step, and the work."""
        ranked, fronts, order = self._ranked, self._engine.fronts, np.argsort(ranks)

        def places(some: Indices) -> Longs:
            return order[np.searchsorted(ranks, some, sorter=order)]

        spans = (ranked.out_darts[slice(*ranked.first_out[rank : rank + 2])] for rank in ranks)
        darts = np.concatenate([_NOTHING, *spans])
        darts = darts[np.isin(ranked.dart_ranks[darts ^ 1], ranks)]
        tails, heads = places(ranked.dart_ranks[darts]), places(ranked.dart_ranks[darts ^ 1])
        offers = [
            (
                labels[tails] + self._engine.dart_weights[darts],
                tails,
                heads,
                ~ranked.dart_arcs[darts],
            )
        ]
        work = len(darts)
        for piece in self._members:
            front = fronts.ranks[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
            if len(own := places(front[front >= fronts.first_pivot[piece + 1]])):
                arena, start, stride = boundary_graph(self._engine, piece, 0)
                cells = start + stride * np.arange(len(own))[:, None] + np.arange(len(own))
                sums, work = labels[own, None] + arena[cells], work + cells.size
                offers.append(
                    (sums.min(axis=0), own[sums.argmin(axis=0)], own, np.full(len(own), piece))
                )
        sums, tails, heads, how = (np.concatenate(column) for column in zip(*offers, strict=True))
        best = np.argsort(sums, kind="stable")
        best = best[np.unique(heads[best], return_index=True)[1]]
        distances, steps = np.full(len(ranks), np.inf), np.full((len(ranks), 2), NONE, np.int32)
        distances[heads[best]] = sums[best]
        steps[heads[best]] = np.c_[ranks[tails[best]], how[best]]
        return distances, steps, work

    def _lay_out(self, cover: Cover, ranked: Ranked, closed: Indices) -> Closures:
        weights = self._unions.elimination.weights
        closures = Closures(_NOTHING, closed, weights.values, weights.guard)
        lay_out(self._engine, ranked, self._unions.darts, cover, self._leaves, closures)
        return closures
