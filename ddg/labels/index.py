"""An index that answers pairs by labels: always, or once pairs would have paid for them."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Once,
    SharedLock,
    TooLargeError,
    available_bytes,
    bound,
)
from _planarsp.search.weights import Weights
from ddg.elimination import Index
from ddg.labels.filling import Labels, fill_labels, new_labels
from ddg.labels.offsets import LabelOffsets, build_offsets, label_bytes, label_lengths
from ddg.labels.pairs import Lookup, meet_all, meet_one
from ddg.labels.paths import Walker
from separators.tree import PieceTree

MEMORY_SHARE = 0.25
"""The share of the free memory that labels may take unless they were asked for."""

# Measured costs, in entries that an upward search reads.
_CALL_COST = 100_000  # what Python spends more on a pair by upward searches
_CELL_COST = 12  # of a label, most of it for fresh memory
_STEP_COST = 0.5
_LEAST_COST = 1e9  # A smaller gain is not worth compiling for.
_ENTRIES_PER_PAIR = 400  # by labels


class LabelIndex(Index):
    """Unless it `is_eager`, new weights drop the labels until pairs have paid for them again."""

    def __init__(self, tree: PieceTree, arcs: Arcs, job: Job, *, is_eager: bool) -> None:
        super().__init__(tree, arcs, job)
        self.labels: Labels | None = None
        self._is_eager, self.may_hold = is_eager, not is_eager
        self._threads, self._lock, self._spent = job.threads, SharedLock(), 0.0
        self._offsets: Once[LabelOffsets] = Once()
        self._walker: Once[Walker] = Once()
        self._price: Once[float] = Once()
        self.needs_float64 = False  # whether labels have outgrown float32
        self._is_behind = False  # whether an update that met a cycle has changed shortcuts

    def run(self, weights: Weights, job: Job) -> Indices | None:
        self.needs_float64 = False
        if self._needs_filling(cycle := super().run(weights, job)):
            self._fill(self._root(), job)
        return cycle

    def update(
        self, weights: Weights, changed: Indices, new_job: Callable[[], Job]
    ) -> Indices | None:
        cycle = super().update(weights, changed, new_job)
        top = self._root() if self._is_behind else self._highest_change()
        if self._needs_filling(cycle) and top is not None:
            with new_job() as job:
                self._fill(top, job)
        return cycle

    def pair_work(self) -> int:
        return super().pair_work() if self.labels is None else _ENTRIES_PER_PAIR

    def quick_distance(self) -> Callable[[int, int], float] | None:
        if self.labels is None:
            return None
        return bound(meet_one, self._lookup(self.labels), (0, 0))

    def pairs(self, sources: Indices, targets: Indices, job: Job) -> Floats:
        if (labels := self._labels_for(len(sources), job if len(sources) > 1 else None)) is None:
            return super().pairs(sources, targets, job)
        out = np.empty(len(sources))
        job.split(meet_all, range(len(out)), self._lookup(labels), sources, targets, out)
        return out

    def path(self, source: int, target: int) -> Indices | None:
        if source != target and (labels := self._labels_for(1, None)) is not None:
            walker = self._walker.get(lambda: Walker(self.elimination, self._built_offsets()))
            found = walker.walk(self._lookup(labels), source, target)
            if not isinstance(found, int):
                return found
            if found == NONE:
                return None
        return super().path(source, target)

    def _root(self) -> int:
        return len(self.elimination.layout.tree.left) - 1

    def _highest_change(self) -> int | None:
        """A piece whose subtree holds all that the last update merged, if it merged anything."""
        tree, merged = self.elimination.layout.tree, self.updater.merged
        if merged is None or not len(merged):
            return self._root() if merged is None else None
        piece = int(merged[-1])
        while tree.first_edge[piece] > tree.first_edge[merged[0]]:
            piece = int(tree.parent[piece])
        return piece

    def _built_offsets(self) -> LabelOffsets:
        return self._offsets.get(lambda: build_offsets(self.elimination.layout))

    def _lookup(self, labels: Labels) -> Lookup:
        lengths, _, places, minima = self._built_offsets()
        return places, minima, lengths, *labels

    def _needs_filling(self, cycle: Indices | None) -> bool:
        """Take note of new weights, under which elimination has met this `cycle` or none."""
        self._is_behind = cycle is not None
        if not self._is_eager:
            self.labels, self._spent = None, 0.0
        return self._is_eager and cycle is None

    def _fill(self, top: int, job: Job) -> None:
        """Fill the labels below the piece `top`; or all, if they need another form."""
        elimination, offsets, labels = self.elimination, self._built_offsets(), self.labels
        self.labels, engine = None, elimination.engine
        while True:
            kind = np.dtype(np.float64) if self.needs_float64 else engine.arena.dtype
            form = labels and (labels.outward.dtype, labels.inward is labels.outward)
            if labels is None or form != (kind, engine.is_symmetric):
                del labels
                if not self._is_eager and not self._fits_share():
                    return
                labels, top = new_labels(elimination, offsets, kind), self._root()
            if fill_labels(elimination, offsets, labels, top, job):
                self.labels = labels
                return
            self.needs_float64 = True

    def _labels_for(self, pairs: int, job: Job | None) -> Labels | None:
        """Charge for so many pairs, and build the labels if that has paid for them."""
        if self.labels is not None:
            return self.labels
        with self._lock.mutex:
            self._spent += _CALL_COST + pairs * super().pair_work() / 2
            is_worth_a_look = self.labels is None and self._spent >= _LEAST_COST
            if is_worth_a_look and self._spent >= self._price.get(self._count_price):
                self._buy(job)
            return self.labels

    def _count_price(self) -> float:
        lengths = label_lengths(self.elimination.layout)
        shortcuts = float(self.elimination.costs.first_entry[-1])
        return (
            2
            * float(lengths.sum() / max(len(lengths), 1))
            * (_CELL_COST * len(lengths) + _STEP_COST * shortcuts)
        )

    def _fits_share(self) -> bool:
        need = label_bytes(self.elimination, needs_float64=self.needs_float64)
        return need <= MEMORY_SHARE * available_bytes()

    def _buy(self, job: Job | None) -> None:
        """A single pair has no job, so the index's own threads do the work."""
        self._spent, size = 0.0, len(self.elimination.layout.dart_arcs)
        with suppress(TooLargeError), Job(size, self._threads) as own:
            self._fill(self._root(), job or own)
