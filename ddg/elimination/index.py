"""All that an oracle asks of one decomposition under changing weights."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, Job
from _planarsp.search.paths import Blocks, Need, PathTree, Search, Starts
from _planarsp.search.weights import Weights
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.many_sweeps import ManySweeps
from ddg.elimination.pairs import pair_distances, path_between
from ddg.elimination.path_trees import swept_tree
from ddg.elimination.plan import Keeps
from ddg.elimination.unions import Found, Unions
from ddg.elimination.updates import Updater
from ddg.elimination.upward_search import SearchSpace, build_search_space
from separators.tree import PieceTree

_UPDATES_PER_RUN = 180  # An update merges at once what costs less than this share of a whole run.
_LEAST_HELD = 5e7  # steps


class Index(Blocks):
    """Queries take vertices, and may follow a `run` or an `update` that returned no cycle.

    An update that reaches far may be left pending. Until `merge_pending`, only `search` is right.
    """

    may_hold = True
    """Whether updates may be left pending."""

    def __init__(
        self,
        tree: PieceTree,
        arcs: Arcs,
        job: Job,
        *,
        keeps: Keeps = "upper",
        picks_form: bool = True,
    ) -> None:
        elimination = Elimination(tree, job, keeps=keeps, picks_form=picks_form)
        self._take(elimination, arcs)

    def _take(self, elimination: Elimination, arcs: Arcs) -> None:
        self.elimination, self._arcs = elimination, arcs
        self.vertex_count, self._ranks = arcs.vertex_count, elimination.layout.vertex_ranks
        self._first_space = build_search_space(elimination)
        self.updater = Updater(elimination, arcs)
        self.unions = Unions(elimination, self.updater.darts)
        self._sweeps = ManySweeps(self.elimination)
        work = elimination.costs.work
        self._budget = max(work[-1] / _UPDATES_PER_RUN, _LEAST_HELD)
        self._reaches_far = bool(np.diff(work).max() > self._budget)

    def plain_copy(self) -> Index:
        """A plain index under the same weights, whose updates leave this one as it is."""
        twin = Index.__new__(Index)
        Index._take(twin, self.elimination.copy(), self._arcs)
        twin.may_hold = False
        return twin

    @property
    def _space(self) -> SearchSpace:
        return self._first_space._replace(shortcuts=self.elimination.engine.shortcuts)

    def run(self, weights: Weights, job: Job) -> Indices | None:
        self._sweeps = ManySweeps(self.elimination)
        self.unions.forget()
        self.updater.due.clear()
        return self.elimination.run(weights, job)

    def update(
        self, weights: Weights, changed: Indices, new_job: Callable[[], Job]
    ) -> Indices | None:
        """Take new weights for the arcs `changed`, as `Updater.update` does."""
        self._sweeps, updater = ManySweeps(self.elimination), self.updater
        holds = self.may_hold and self._reaches_far
        if holds and not updater.due:
            self.unions.ranked(new_job)
            self.unions.steps = 0.0
        cycle = updater.update(weights, changed, self._budget if holds else np.inf, new_job)
        lowered = changed if updater.has_lowered and weights.has_negative else changed[:0]
        if not self._follow(lowered, cycle) and cycle is None and updater.due:
            return self.merge_pending(new_job)
        return cycle

    def merge_pending(self, new_job: Callable[[], Job]) -> Indices | None:
        cycle = self.updater.merge_due(np.inf, new_job)
        self._follow(np.empty(0, np.int32), cycle)
        return cycle

    def _follow(self, changed: Indices, cycle: Indices | None) -> bool:
        return self.unions.follow(changed, self.updater.merged if cycle is None else None)

    @property
    def is_pending(self) -> bool:
        return bool(self.updater.due)

    def search(
        self,
        ends: tuple[Indices, Indices],
        closed: tuple[Indices, Indices],
        needs_paths: bool,
        new_job: Callable[[], Job],
    ) -> list[Found] | None:
        """Answer pairs on unions, without some arcs and vertices; None if merging is the way.

        That is so once the searches have cost as much as merging what is pending.
        """
        unions, updater = self.unions, self.updater
        if not unions.pays_for(len(ends[0])) or (
            updater.due and unions.steps > updater.stale()["steps"].sum()
        ):
            return None
        pairs = zip(ends[0].tolist(), ends[1].tolist(), strict=True)
        found = [unions.find(pair, closed, updater.due, needs_paths, new_job) for pair in pairs]
        return None if any(each is None for each in found) else cast(list[Found], found)

    def quick_distance(self) -> Callable[[int, int], float] | None:
        """A function for one pair that needs no workspace, if there is one.

        It stays within its arrays whatever is done to the index, but is right only until then.
        """
        return None

    def pair_work(self) -> int:
        """The most entries that one pair reads."""
        return 2 * self._first_space.most_entries

    def pairs(self, sources: Indices, targets: Indices, job: Job) -> Floats:
        return pair_distances(self._space, self._ranks[sources], self._ranks[targets], job)

    def path(self, source: int, target: int) -> Indices | None:
        ends = int(self._ranks[source]), int(self._ranks[target])
        return path_between(self.elimination, self._space, *ends)

    def tree(self, starts: Starts, is_reversed: bool, job: Job) -> PathTree:
        elimination = self.elimination.turned() if is_reversed else self.elimination
        return swept_tree(elimination, starts, job)

    def prepare(self, need: Need, job: Job) -> Search:
        return self._sweeps.prepare(self._space, need, job)
