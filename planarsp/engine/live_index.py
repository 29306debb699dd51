"""An index that threads share while its weights change: the record behind a `DistanceOracle`."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import Floats, Indices, InputError, Job, Progress, SharedLock
from _planarsp.search.paths import PathTree, Starts
from _planarsp.search.weights import Change, Weights, apply_change, check_weights
from ddg.elimination import NOTHING_CLOSED, ClosedArcs, Found, Index, IndexCopy
from ddg.labels import LabelIndex, label_bytes
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import NegativeCycleFound, require_no_cycle
from planarsp.engine.table import Ability, method_for, require_option
from separators.tree import PieceTree

Answer = TypeVar("Answer")

_ENTRIES_PER_ARC = 100  # of pairs, which take as long as one arc of other work


class IndexSpec(NamedTuple):
    """All that an index needs besides the graph. None of it depends on the weights."""

    method: str
    tree: PieceTree
    k: int | None = None
    hammock_starts: Indices | None = None
    may_label: bool = False  # whether "ddg" takes up labels once they would pay


class _Searched(NamedTuple):
    """A query for some pairs, as searches on unions answer it."""

    ends: tuple[Indices, Indices]
    needs_paths: bool
    answer: Callable[[Index, list[Found]], Any]


def require_oracle_method(method: Any, k: Any) -> None:
    method_for(Ability.ORACLE, method)
    if k is not None:
        require_option(method, Ability.TAKES_K, "k")
        if not isinstance(k, numbers.Integral) or k < 1:
            raise InputError(f"k must be a whole number of at least 1, not {k!r}")


def new_oracle(graph: Digraph, method: str, k: Any, threads: int | None, job: Job) -> Oracle:
    require_oracle_method(method, k)
    graph.weights.require_in_range()
    oracle: Oracle = method_for(Ability.ORACLE, method).oracle(graph, k and int(k), threads, job)
    return oracle


def reopen_oracle(graph: Digraph, spec: IndexSpec, threads: int | None, job: Job) -> Oracle:
    """Build an oracle from a saved specification, which names the method that ran."""
    require_oracle_method(spec.method, spec.k)
    if spec.method == "auto":
        raise InputError("it names no method")
    return Oracle(graph, spec, threads, job)


class Oracle:
    """A query sees the weights before a change or after it. A copy builds an index of its own."""

    def __init__(self, graph: Digraph, spec: IndexSpec, threads: int | None, job: Job) -> None:
        self.spec, self.threads = spec, threads
        self._graph, self._lock = graph, SharedLock()
        self._index: Index | None = None  # If it is None, the next query must rebuild it.
        self._live: Weights | None = None  # since an update: the weights, in an array of our own
        self._is_behind = False  # whether `_graph` lacks an update
        self._quick: Callable[[int, int], float] | None = None  # new after each change of weights
        self._index_copy: IndexCopy | None = None
        self._copy_lock = SharedLock()
        self._install(graph, job)

    def __getstate__(self) -> dict[str, Any]:
        fresh = {"_index": None, "_live": None, "_is_behind": False, "_lock": SharedLock()}
        fresh |= {"_quick": None, "_index_copy": None, "_copy_lock": SharedLock()}
        return {**self.__dict__, **fresh, "_graph": self.graph}

    @property
    def graph(self) -> Digraph:
        """The graph with the current weights. After an update, this copies them once."""
        return self._lock.read(self._current)

    def new_job(self, threads: int | None, progress: Progress, size: int | None = None) -> Job:
        """Make a job, by default on the oracle's own threads and as large as the graph."""
        size = self._graph.arc_count if size is None else size
        return Job(size, self.threads if threads is None else threads, progress)

    @property
    def method(self) -> str:
        """The method that answers pairs at present."""
        index = self._index
        return "labels" if isinstance(index, LabelIndex) and index.labels else self.spec.method

    def label_bytes(self) -> int:
        def query(index: Index) -> int:
            needs_float64 = isinstance(index, LabelIndex) and index.needs_float64
            return label_bytes(index.elimination, needs_float64=needs_float64)

        return self._ask(query)

    def pairs(
        self,
        ends: tuple[Indices, Indices],
        threads: int | None,
        progress: Progress,
        closed_arcs: ClosedArcs | None = None,
    ) -> Floats:
        def query(index: Index) -> Floats:
            size = len(ends[0]) * (1 + index.pair_work() // _ENTRIES_PER_ARC)
            with self.new_job(threads, progress, size) as job:
                return index.pairs(*ends, job)

        searched = _Searched(ends, False, lambda _, found: np.array([each[0] for each in found]))
        return self._ask(query, closed_arcs, threads, searched=searched)

    def distance(self, source: int, target: int, closed_arcs: ClosedArcs | None = None) -> float:
        """By labels it takes no lock, but sees afterwards that no change has begun meanwhile."""
        if closed_arcs is None and (quick := self._quick) is not None:
            distance = quick(source, target)
            if quick is self._quick:
                return distance
        ends = np.array([[source], [target]], np.int32)

        def query(index: Index) -> float:
            distance = float(index.pairs(ends[0], ends[1], Job(0, 1))[0])
            self._quick = self._quick or index.quick_distance()
            return distance

        searched = _Searched((ends[0], ends[1]), False, lambda _, found: found[0].distance)
        return self._ask(query, closed_arcs, searched=searched)

    def path(
        self, source: int, target: int, closed_arcs: ClosedArcs | None = None
    ) -> tuple[Indices, float] | None:
        """The arcs of a simple shortest path, and their weight."""

        def weighed(index: Index, arcs: Indices | None) -> tuple[Indices, float] | None:
            if arcs is None:
                return None
            weights = index.elimination.weights
            steps = weights.values.take(arcs)
            return arcs, math.fsum(steps.tolist()) if weights.slack else float(steps.sum())

        ends = np.array([[source], [target]], np.int32)
        searched = _Searched((ends[0], ends[1]), True, lambda at, found: weighed(at, found[0].arcs))
        return self._ask(
            lambda index: weighed(index, index.path(source, target)), closed_arcs, searched=searched
        )

    def fill(
        self,
        sources: Indices,
        targets: Indices,
        out: NDArray[Any],
        job: Job,
        closed_arcs: ClosedArcs | None = None,
    ) -> None:
        self._ask(lambda index: index.fill(sources, targets, out, job), closed_arcs, job.threads)

    def tree(
        self, starts: Starts, is_reversed: bool, job: Job, closed_arcs: ClosedArcs | None = None
    ) -> PathTree:
        return self._ask(
            lambda index: index.tree(starts, is_reversed, job), closed_arcs, job.threads, job
        )

    def reweight(self, values: ArrayLike, job: Job) -> None:
        graph = self._graph.with_weights(check_weights(values, self._graph.arcs, job))
        self._lock.write(lambda: self._install(graph, job))

    def update(self, change: Change, threads: int | None, progress: Progress) -> None:
        """If this raises, the oracle is as it was."""
        Job(0, threads, progress)  # This checks the options, even where the change needs no job.

        def apply() -> None:
            self._rebuild(None)
            if self._live is None:
                weights = self._graph.weights
                self._live = weights._replace(values=weights.values.copy())
            self._change(self._live, change, lambda: self.new_job(threads, progress))

        self._lock.write(apply)

    def _current(self) -> Digraph:
        """The graph with the current weights. The caller holds either lock."""
        if self._is_behind and self._live is not None:
            with Job.for_one_pass(self._graph.arc_count) as job:
                weights = check_weights(self._live.values, self._graph.arcs, job)
            self._graph, self._is_behind = self._graph.with_weights(weights), False
        return self._graph

    def _ask(
        self,
        query: Callable[[Index], Answer],
        closed_arcs: ClosedArcs | None = None,
        threads: int | None = None,
        job: Job | None = None,
        searched: _Searched | None = None,
    ) -> Answer:
        """Run a query as a reader. Closed arcs take searches on unions, or else a copied index.

        Pending updates take such searches too, or else are merged first.
        """
        new_job = partial(self.new_job, threads, None)

        def attempt() -> list[Answer]:
            if (index := self._index) is None:
                return []
            if searched is not None and (closed_arcs is not None or index.is_pending):
                ends, needs_paths, answer = searched
                found = index.search(ends, closed_arcs or NOTHING_CLOSED, needs_paths, new_job)
                if found is not None:
                    return [answer(index, found)]
            if index.is_pending:
                return []
            if closed_arcs is None:
                return [query(index)]
            with self._copy_lock.mutex:
                index_copy, self._index_copy = self._index_copy or IndexCopy(index), None
                arcs = closed_arcs.all_arcs(self._graph.structure, Job(0, 1))
                closed = index_copy.close(arcs, new_job)
                self._index_copy = index_copy
                return [query(closed)]

        def catch_up() -> None:
            self._rebuild(job)
            index, self._index = cast(Index, self._index), None
            cycle = index.merge_pending(new_job)
            assert cycle is None, "the potential has shown that there is no cycle"
            self._index = index

        while not (answers := self._lock.read(attempt)):
            self._lock.write(catch_up)
        return answers[0]

    def _rebuild(self, job: Job | None) -> None:
        if self._index is None:
            with self.new_job(None, None) as own:
                self._install(self._current(), job or own)

    def _install(self, graph: Digraph, job: Job) -> None:
        graph.weights.require_in_range()
        method, index, self._index = self.spec.method, self._index, None
        self._quick = self._index_copy = None
        index = index or method_for(Ability.ORACLE, method).index(self.spec, graph.arcs, job)
        require_no_cycle(graph, index.run(graph.weights, job), method)
        self._graph, self._index, self._live, self._is_behind = graph, index, None, False

    def _change(self, before: Weights, change: Change, new_job: Callable[[], Job]) -> None:
        index, old, was_behind = self._index, before.values[change.arcs], self._is_behind
        assert index is not None
        self._index_copy = self._quick = None

        def merge(weights: Weights, is_local: bool) -> Any:
            if is_local:
                return index.update(weights, change.arcs, new_job)
            with new_job() as job:
                return index.run(weights, job)

        try:
            after = apply_change(before, change, self._graph.arcs)
            self._index, is_local = None, after.guard == before.guard
            if (arcs := merge(after, is_local)) is None:
                self._index, self._live, self._is_behind = index, after, True
                return
            refused = self._graph.with_weights(after._replace(values=after.values.copy()))
        except BaseException:
            before.values[change.arcs], self._live, self._is_behind = old, before, was_behind
            raise
        before.values[change.arcs] = old
        merge(before, is_local)
        self._index = index
        raise NegativeCycleFound(refused, arcs, self.spec.method)
