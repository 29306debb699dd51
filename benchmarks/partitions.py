"""Ratio cuts of whole photographs, against the partitions that people drew for Berkeley's set."""

from __future__ import annotations

import statistics
import sys
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np
from scipy import io, sparse

import planarsp
from _planarsp.runtime import Job
from benchmarks.cut_outs import regression
from benchmarks.instances import public_file
from benchmarks.measure import Row, Timing, faster, in_turns, timed
from planarsp.segmentation import likeness, partition, partitions, pixels
from planarsp.segmentation.signed import grid_edges

_FOLDS = 4
_FINE_LEVELS = 2  # whose borders are too many and too easy to learn from


def _photographs() -> Iterator[tuple[np.ndarray, list[np.ndarray]]]:
    from PIL import Image

    for path in sorted(public_file("bsds/3096.jpg").parent.glob("*.jpg")):
        drawn = io.loadmat(path.with_suffix(".mat"))["groundTruth"][0]
        yield np.asarray(Image.open(path)), [each["Segmentation"][0, 0] for each in drawn]


def _table(labels: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    return sparse.csr_array((np.ones(labels.size), (labels.ravel(), drawn.ravel()))).toarray()


def covering(labels: np.ndarray, drawn: list[np.ndarray]) -> float:
    """The best IoU of each drawn region, weighted by its size, in the mean over the people."""
    scores = []
    for table in (_table(labels, each) for each in drawn):
        unions = np.maximum(table.sum(axis=0) + table.sum(axis=1)[:, None] - table, 1)
        scores.append((table / unions).max(axis=0) @ table.sum(axis=0) / labels.size)
    return float(np.mean(scores))


def _lessons(image: np.ndarray, drawn: list[np.ndarray]) -> Iterator[tuple[np.ndarray, ...]]:
    """For each level's borders: their cues, the share of people who drew them, and a stress."""
    owners, first = partitions.first_division(pixels.colours_of(image), None, 0)
    tables = [_table(owners, each) for each in drawn]
    with Job(image.size) as job:
        for level, (own, groups) in enumerate(partitions.levels(first, partitions.THRESHOLDS, job)):
            if level >= _FINE_LEVELS:
                sides = np.array([each.argmax(axis=1)[own.ends] for each in tables])
                stress = np.sqrt(own.along[:, 0] * own.within[own.ends, 0].min(axis=1))
                yield own.cues(), (sides[..., 0] != sides[..., 1]).mean(axis=0), stress
            tables = [likeness.sums_by(groups, each) for each in tables]


def _fit(lessons: list[list[tuple[np.ndarray, ...]]]) -> np.ndarray:
    cues, shares, stress = zip(*(level for each in lessons for level in each), strict=True)
    return regression(cues, shares, (stress := np.concatenate(stress)) / stress.mean())


def quality(name: str, n: int) -> Iterator[Row]:
    from skimage.segmentation import felzenszwalb

    photographs, scores = list(_photographs()), []
    lessons = [list(_lessons(*each)) for each in photographs]
    print("The weights, fitted to all:", _fit(lessons).round(2).tolist(), file=sys.stderr)
    for at, (image, drawn) in enumerate(photographs):
        others = [each for place, each in enumerate(lessons) if (place - at) % _FOLDS]
        with mock.patch.object(likeness, "WEIGHTS", _fit(others)):
            unseen = partition(image)
        runs = timed(partition, image), timed(felzenszwalb, image, 800, 0.8, 500)
        found = (covering(labels, drawn) for labels in (unseen, *(run.answer for run in runs)))
        scores.append([*found, *(run.seconds for run in runs)])
    unseen, ours, theirs, *seconds = zip(*scores, strict=True)
    covered = f"{np.mean(ours):.3f}; cross-validated {np.mean(unseen):.3f}"
    yield Row("covering of `partition`", covered, f"`felzenszwalb` {np.mean(theirs):.3f}")
    own, peer = (Timing(statistics.median(each), None) for each in seconds)
    yield faster("its time", own, "`felzenszwalb`", peer)


def _cut(ends: np.ndarray, weights: np.ndarray) -> planarsp.Cut:
    return planarsp.minimum_ratio_cut(planarsp.Graph(*ends.T, weights, directed=False))


def pixel_cuts(name: str, n: int) -> Iterator[Row]:
    """The first six photographs, each with weights that are whole and with some that are not."""
    seconds: dict[str, list[float]] = {"255 − d": [], "exp(−d / 20)": []}
    planarsp.minimum_ratio_cut(planarsp.Graph(*grid_edges(200, 200).T, np.arange(79600) % 97))
    for image, _ in list(_photographs())[:6]:
        ends = grid_edges(*image.shape[:2])
        steps = np.ptp(np.rint(image.mean(axis=2)).ravel()[ends], axis=1)
        for times, weights in zip(
            seconds.values(), (255 - steps, np.exp(-steps / 20)), strict=True
        ):
            times.append(in_turns(partial(timed, _cut, ends, weights))[0].seconds)
    for kind, times in seconds.items():
        spread = f"{statistics.median(times):.2g} s, at most {max(times):.2g} s"
        yield Row(f"`minimum_ratio_cut` of the pixels, weights {kind}", spread, "", "")
