"""All that an oracle asks of one decomposition under changing weights."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from _planarsp import Arcs, Floats, Indices, Job, Once, TooLargeError
from _planarsp.classic import Blocks, PathTree, Search, Starts
from _planarsp.weights import Weights
from ddg.dense.climbs import Ladder, build_ladder
from ddg.dense.elimination import Elimination
from ddg.dense.lanes import LANES, Goals, find_goals, sweep_lanes
from ddg.dense.pairs import pair_distances, path_between
from ddg.dense.path_trees import swept_tree
from ddg.dense.pruned import Pruned, prune
from ddg.dense.updates import Updater
from separators.tree import PieceTree

LEAST_PRUNED = 100_000  # entries; fewer gain too little to compile for
_PRUNING_COST = 4  # eliminations


class _Sweeps:
    """What the sweeps under one set of weights have cost, and have come to."""

    def __init__(self) -> None:
        self.steps, self.pruned = 0.0, Once[Pruned]()


class Index(Blocks):
    """Queries take vertices, and may follow a `run` or an `update` that returned no cycle."""

    def __init__(
        self,
        tree: PieceTree,
        arcs: Arcs,
        job: Job,
        *,
        is_updatable: bool = True,
        is_thrifty: bool = True,
    ) -> None:
        elimination = Elimination(tree, job, is_updatable=is_updatable, is_thrifty=is_thrifty)
        self._take(elimination, arcs)

    def _take(self, elimination: Elimination, arcs: Arcs) -> None:
        self.elimination, self._arcs = elimination, arcs
        self.vertex_count, self._ranks = arcs.vertex_count, elimination.layout.vertex_ranks
        self._rungs, self.updater = build_ladder(elimination), Updater(elimination, arcs)
        self._sweeps = _Sweeps()

    def scratch_copy(self) -> Index:
        """A plain index under the same weights, whose updates leave this one as it is."""
        twin = Index.__new__(Index)
        Index._take(twin, self.elimination.copy(), self._arcs)
        return twin

    @property
    def _ladder(self) -> Ladder:
        return self._rungs._replace(shortcuts=self.elimination.engine.shortcuts)

    def run(self, weights: Weights, job: Job) -> Indices | None:
        self._sweeps = _Sweeps()
        return self.elimination.run(weights, job)

    def update(
        self, weights: Weights, changed: Indices, new_job: Callable[[], Job]
    ) -> Indices | None:
        """As `Updater.update`."""
        self._sweeps = _Sweeps()
        return self.updater.update(weights, changed, new_job)

    def quick_distance(self) -> Callable[[int, int], float] | None:
        """A function for one pair that needs no room, if there is one.

        It stays within its arrays whatever is done to the index, but is right only until then.
        """
        return None

    def pair_work(self) -> int:
        """The most entries that one pair reads."""
        return 2 * self._rungs.most_entries

    def pairs(self, sources: Indices, targets: Indices, job: Job) -> Floats:
        return pair_distances(self._ladder, self._ranks[sources], self._ranks[targets], job)

    def path(self, source: int, target: int) -> Indices | None:
        ends = int(self._ranks[source]), int(self._ranks[target])
        return path_between(self.elimination, self._ladder, *ends)

    def tree(self, starts: Starts, is_reversed: bool, job: Job) -> PathTree:
        elimination = self.elimination.turned() if is_reversed else self.elimination
        return swept_tree(elimination, starts, job)

    def prepare(self, count: int, targets: Indices, is_reversed: bool, job: Job) -> Search:
        ladder = self._ladder.turned() if is_reversed else self._ladder
        is_goal, ranks = np.zeros(self.vertex_count, np.bool_), self._ranks[targets]
        is_goal[ranks] = True
        goals = find_goals(ladder, np.flatnonzero(is_goal).astype(np.int32))
        if (pruned := self._pruned_if_worth(count, goals, job)) is not None:
            sweep = (pruned.turned() if is_reversed else pruned).sweep
            return Search(
                ranks,
                self.vertex_count,
                LANES,
                lambda sources, block: sweep(self._ranks[sources], block),
            )
        is_all = len(goals.ranks) == self.vertex_count
        is_narrow = self.elimination.engine.is_narrow

        def run(sources: Indices, block: Floats) -> Any:
            nonlocal is_narrow
            half: Any = block.reshape(-1).view(np.float32)[: block.size].reshape(block.shape)
            if is_narrow and sweep_lanes(ladder, self._ranks[sources], goals, half):
                return half
            is_narrow = False
            sweep_lanes(ladder, self._ranks[sources], goals, block)
            return block

        rows = ranks if is_all else np.searchsorted(goals.ranks, ranks)
        return Search(rows, len(goals.ranks), LANES, run)

    def _pruned_if_worth(self, count: int, goals: Goals, job: Job) -> Pruned | None:
        """Once the sweeps since the last change of weights, with these, would have paid for it."""
        elimination, sweeps = self.elimination, self._sweeps
        first_entry, work, _ = elimination.costs
        entries = int((first_entry[goals.pieces + 1] - first_entry[goals.pieces]).sum())
        if 2 * entries < first_entry[-1] or entries < LEAST_PRUNED:
            return None
        sweeps.steps += count * entries / (2 if elimination.engine.is_narrow else 1)
        if sweeps.steps > _PRUNING_COST * work[-1]:
            with suppress(TooLargeError):
                return sweeps.pruned.get(lambda: prune(elimination.tree, elimination.weights, job))
        return None
