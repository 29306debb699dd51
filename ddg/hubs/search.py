"""The hub algorithm on exact integers, with its runs compiled and on threads."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Numbers, empty_numbers, require_memory
from ddg.hubs import runs
from ddg.hubs.runs import Forest, Runs
from ddg.hubs.scheme import HubScheme, ShortCycle
from ddg.hubs.squaring import metric_closure
from ddg.hubs.steps import Steppable

BYTES_PER_DISTANCE = 32
"""The memory of a distance in 64 bits, with the copies that turn it into a float."""

_WORK_PER_TASK = 1 << 26
_TASKS_PER_THREAD = 4
_FIRST_RECORDS_PER_VERTEX = 8


class HubSearch(HubScheme):
    """One run of the algorithm. It counts its work, and its depth in steps and squarings."""

    def __init__(self, graph: Steppable, job: Job) -> None:
        super().__init__(graph.vertex_count, job)
        self._graph = graph
        self._idle: dict[bool, list[tuple[Any, Runs]]] = defaultdict(list)
        self._is_stopped = np.zeros(1, np.bool_)
        self._records = _FIRST_RECORDS_PER_VERTEX * graph.vertex_count

    def cycle_through(self, hubs: Indices, most: int) -> ShortCycle | None:
        """The negative cycle of fewest hops, up to `most`, if `hubs` meet every negative cycle."""
        return self._run(hubs, (0, most))[1]

    def cycle_arcs(self, cycle: ShortCycle) -> Indices:
        """The arcs along `cycle`, which is simple since none has fewer hops."""
        source, hops, done = np.array([cycle.hub], np.int32), (cycle.hops, cycle.hops), 0
        with self._phase(), self._worker(False) as (stepper, state):
            while not done:
                trail, forest = runs.new_workspace(self._records, state.width)
                done = self._job.call(runs.explore, stepper, state, source, hops, trail, forest)[0]
                self._records *= 1 if done else 4
            first = int(state.counts["first_record"][0])
        record, arcs = first + int(np.argmax(trail.vertices[first:] == cycle.hub)), []
        for _ in range(cycle.hops):
            record, arc = divmod(int(trail.links[record * state.width]), 1 << 32)
            arcs.append(arc)
        return np.asarray(stepper.arcs[arcs[::-1]])

    def _between(self, hubs: Indices, hops: int) -> Numbers | None:
        nothing = hubs[:0], empty_numbers(0, self._graph.scale.bits)
        near = self._reach((hubs, hubs, nothing[0]), nothing[1], hops + 1, False)
        distances, squarings = metric_closure(near, len(hubs), self._graph.scale, self._job)
        self.work, self.depth = self.work + squarings * len(hubs) ** 3, self.depth + squarings
        return distances

    def _pick(
        self, square: Numbers, hubs: Indices, chosen: Indices, is_transposed: bool
    ) -> Numbers:
        square = square.reshape(len(hubs), len(hubs))
        return (square.T if is_transposed else square)[:, np.searchsorted(hubs, chosen)].flatten()

    def _explore(self, sources: Indices, hops: int) -> tuple[Forest, ShortCycle | None]:
        return self._run(sources, (hops, 2 * hops))

    def _run(self, sources: Indices, hops: tuple[int, int]) -> tuple[Forest, ShortCycle | None]:
        cycles: list[ShortCycle] = []

        def explore(task: slice) -> list[Forest]:
            left, parts, records = sources[task], [], self._records
            with self._worker(False) as (stepper, state):
                while len(left) and not self._is_stopped[0]:
                    workspace = runs.new_workspace(records, state.width)
                    limits = (0, min(cycles).hops) if cycles else hops
                    done, nodes, *cycle = runs.explore(stepper, state, left, limits, *workspace)
                    cycles.extend([ShortCycle(*cycle)] if cycle[0] != NONE else [])
                    parts.append(Forest._make(array[:nodes].copy() for array in workspace[1]))
                    left, records = left[done:], records if done else 4 * records
            self._records = max(self._records, records)
            return parts

        with self._phase():
            tasks = self._job.map(explore, self._tasks(len(sources), hops[1]))
        return _joined([part for parts in tasks for part in parts]), min(cycles, default=None)

    def _reach(
        self,
        ends: tuple[Indices, Indices, Indices],
        shortcuts: Numbers,
        hops: int,
        is_reversed: bool,
    ) -> Numbers:
        count, bits = len(ends[0]) * len(ends[1]), self._graph.scale.bits
        require_memory(count * (BYTES_PER_DISTANCE - 8 + bits // 8), "the distances between hubs")
        out = empty_numbers(count, bits)

        def reach(task: slice) -> None:
            with self._worker(is_reversed) as worker:
                runs.reach(*worker, ends, shortcuts, hops, out, task.start, task.stop)

        with self._phase():
            self._job.map(reach, self._tasks(len(ends[0]), hops))
        return out

    def _tasks(self, count: int, hops: int) -> list[slice]:
        """Whole batches of sources, so that no result depends on the threads."""
        graph, threads = self._graph, self._job.threads
        share = count // (_TASKS_PER_THREAD * threads) if threads > 1 else count
        affordable = max(_WORK_PER_TASK // (hops * graph.step_work + 1), count // 1000)
        size = (min(share, affordable) // graph.width + 1) * graph.width
        return [slice(start, min(start + size, count)) for start in range(0, count, size)]

    @contextlib.contextmanager
    def _worker(self, is_reversed: bool) -> Iterator[tuple[Any, Runs]]:
        graph, idle = self._graph, self._idle[is_reversed]
        try:
            worker = idle.pop()
        except IndexError:
            state = runs.new_runs(graph.vertex_count, graph.width, graph.scale, self._is_stopped)
            worker = graph.new_stepper(is_reversed), state
        yield worker
        idle.append(worker)

    @contextlib.contextmanager
    def _phase(self) -> Iterator[None]:
        """Count the runs inside as side by side, and stop them on Ctrl-C."""
        try:
            yield
        except BaseException:
            self._is_stopped[0] = True
            raise
        counts = [state.counts for workers in self._idle.values() for _, state in workers]
        self.work += sum(int(each["work"][0]) for each in counts)
        self.depth += max((int(each["depth"][0]) for each in counts), default=0)
        for each in counts:
            each["work"] = each["depth"] = 0


def _joined(parts: list[Forest]) -> Forest:
    first = 0
    for part in parts:
        part.parents[part.parents != NONE] += first
        first += len(part.parents)
    return Forest._make(map(np.concatenate, zip(*parts, strict=True)))
