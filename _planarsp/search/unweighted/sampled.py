"""Theorems 6.2 and 6.3 of Chan, on digraphs: a long path meets a sample, and a short one is found.

The sample is checked as in Remark 6.4, so the answers are certain, and only the time is not.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import NONE, Floats, Indices, Job, Longs, widen
from _planarsp.search.unweighted.level_records import WORDS, Notes, from_words, read_planes
from _planarsp.search.unweighted.levels import levels_up_to
from _planarsp.search.unweighted.tables import Table, Toured, rows_from
from _planarsp.search.unweighted.word_parallel_bfs import Entries, all_batches, run_batches, search

_LENGTH_FACTOR = 16  # with less, the sample is most of any graph that fits in memory
_SAMPLE_FACTOR = 2  # so that the first sample nearly always passes


class Sample(NamedTuple):
    """Vertices that meet some shortest path between any two that are `length` apart."""

    vertices: Indices
    length: int
    towards: NDArray[Any]  # per vertex and member: the level of the member, plus one

    def levels(self, sources: Indices) -> Indices:
        """Return the levels from `sources` to the members, in the form that `Entries` takes."""
        return np.ascontiguousarray(self.towards[sources].T, np.int32) - 1


class _Split(NamedTuple):
    planes: Longs  # of the short levels, as in `Whole`
    plane_count: int
    towards: NDArray[Any]  # as in `Sample`
    onwards: NDArray[Any]  # per vertex and member: the level from the member, plus one

    def level_between(self, source, target):  # type: ignore[no-untyped-def]
        first = ((source >> 6) * len(self.towards) + target) * self.plane_count
        short = read_planes(self.planes, first, self.plane_count, source)
        if short:
            return short - 1
        least = far = 2 * len(self.towards) + 2
        for member in range(self.towards.shape[1]):
            there, onward = widen(self.towards[source, member]), widen(self.onwards[target, member])
            least = min(least, there + onward if there and onward else far)
        return NONE if least == far else least - 2


def short_length(vertex_count: int) -> int:
    """The L of Theorems 6.2 and 6.3."""
    bits = math.log2(vertex_count + 4)
    return math.ceil(_LENGTH_FACTOR * (bits / math.log2(bits)) ** 2)


def checked_sample(graph: Toured, job: Job) -> Sample:
    """Lemma 4.3. A sample that misses a path makes way for one of twice the size."""
    count, length = graph.vertex_count, short_length(graph.vertex_count)
    size = math.ceil(_SAMPLE_FACTOR * count * math.log(count + 1) / length)
    rng = np.random.default_rng(0)
    while True:
        vertices = np.sort(rng.permutation(count)[:size]).astype(np.int32)
        sample = Sample(vertices, length, rows_from(graph.sides.turned(), vertices, job))
        if _meets_all_paths(graph, sample, job):
            return sample
        size *= 2


def table_by_sample(graph: Toured, job: Job) -> Table:
    """Theorem 6.3. A pair that is far apart takes a step for each member of the sample."""
    sample = checked_sample(graph, job)
    planes, _, plane_count = levels_up_to(graph, sample.length, job)
    onwards = rows_from(graph.sides, sample.vertices, job)
    return Table(graph, _Split(planes, plane_count, sample.towards, onwards), job)


def eccentricities_by_sample(graph: Toured, job: Job) -> Floats:
    """Theorem 6.2. Each search skips all but the last L levels before its farthest member."""
    sample, greatest = checked_sample(graph, job), np.empty(graph.vertex_count)
    depth = 2 * sample.length

    def measure(sources: Indices) -> None:
        levels = sample.levels(sources)
        farthest, lanes = levels.max(axis=0), len(sources)
        skipped = np.maximum(farthest - sample.length, 0)
        notes = Notes(alive=np.zeros((depth + 1, WORDS), np.int64))
        entries = Entries(sources, 0, sample.vertices, np.maximum(levels - skipped, 0), depth)
        reaches_all = np.bitwise_and.reduce(search(graph.sides, entries, notes).ever)
        last = depth - from_words(notes.alive, lanes)[::-1].argmax(axis=0)
        is_finite = from_words(reaches_all, lanes) & (levels != NONE).all(axis=0)
        greatest[sources] = np.where(is_finite, np.maximum(last + skipped, farthest), np.inf)

    run_batches(measure, all_batches(graph.vertex_count), graph.sides, 0, job)
    return greatest[graph.places]


def _meets_all_paths(graph: Toured, sample: Sample, job: Job) -> bool:
    misses: list[bool] = []

    def check(sources: Indices) -> None:
        plain = Entries(sources, depth=sample.length)
        through = Entries(sources, NONE, sample.vertices, sample.levels(sources), sample.length)
        at_length = search(graph.sides, plain, Notes()).now
        met = search(graph.sides, through, Notes()).ever
        misses.append(bool((at_length & ~met).any()))

    run_batches(check, all_batches(graph.vertex_count), graph.sides, 24 * WORDS, job)
    return not any(misses)
