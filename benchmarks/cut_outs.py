"""The quality and the speed of `segment`, against GrabCut and the masks that people drew."""

from __future__ import annotations

import functools
import statistics
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from benchmarks.images import load, overlap
from benchmarks.measure import Median, Row, faster, in_turns, timed
from planarsp.segmentation import Segmenter, evidence, finding, pixels, segment
from planarsp.segmentation.outline import best_mask
from planarsp.segmentation.patches import Patches, Picture

NAMES = (
    *("106024", "124084", "153093", "181079", "189080", "208001", "209070", "24077", "37073"),
    *("376043", "bool", "memorial", "music", "person3", "stone1", "teddy"),
)
_FOLDS = 4
_EMPHASIS = (1, 1.7, 1, 1, 1, 1)  # on closeness
_PATCHES = 1500
_MARGIN, _LOOSE_MARGIN = 10, 100  # pixels between an object and its box


class Photograph(NamedTuple):
    image: np.ndarray
    seeds: np.ndarray
    truth: np.ndarray


def regression(cues: list[np.ndarray], shares: list[np.ndarray], stress: Any = 1) -> np.ndarray:
    """Logistic, by Newton's method, with a small ridge. The mean `stress` on a row is 1."""
    rows, targets = np.concatenate(cues), np.concatenate(shares)
    weights, ridge = np.zeros(rows.shape[1]), 1e-3 * len(targets)
    for _ in range(10):
        chances = 1 / (1 + np.exp(-rows @ weights))
        curvature = (rows.T * stress * chances * (1 - chances)) @ rows + ridge * np.eye(
            len(weights)
        )
        weights -= np.linalg.solve(
            curvature, rows.T @ (stress * (chances - targets)) + ridge * weights
        )
    return weights


def fit(photographs: list[Photograph]) -> tuple[np.ndarray, np.ndarray]:
    """The first and the second weights of the cues."""
    second = []
    all_patches = [
        Patches(Picture(pixels.colours_of(each.image)), _PATCHES) for each in photographs
    ]
    pairs = list(zip(all_patches, photographs, strict=True))
    shares = [patches.mean_of(each.truth / 255) for patches, each in pairs]
    marked = [finding.mark(patches, each.seeds) for patches, each in pairs]
    first = [evidence.first_cues(patches, marks) for patches, marks, _ in marked]
    weights = regression(first, shares) * _EMPHASIS
    for (patches, marks, is_free), cues in zip(marked, first, strict=True):
        mask = best_mask(patches, cues @ weights + finding.BIAS, marks.is_object, is_free)
        second.append(evidence.second_cues(patches, marks, cues @ weights, mask))
    return weights, regression(second, shares)


@contextmanager
def _under(weights: tuple[np.ndarray, np.ndarray]) -> Iterator[None]:
    own = evidence.FIRST_WEIGHTS, evidence.SECOND_WEIGHTS
    evidence.FIRST_WEIGHTS, evidence.SECOND_WEIGHTS = weights
    yield
    evidence.FIRST_WEIGHTS, evidence.SECOND_WEIGHTS = own


def _grab_cut(image: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    import cv2

    marks = np.uint8([cv2.GC_PR_BGD, cv2.GC_FGD, cv2.GC_BGD])[seeds]
    cv2.grabCut(image, marks, None, np.zeros((1, 65)), np.zeros((1, 65)), 5, cv2.GC_INIT_WITH_MASK)
    return marks % 2 == 1


def grab_cut_in(image: np.ndarray, box: tuple[int, ...]) -> np.ndarray:
    import cv2

    marks, (top, left, bottom, right) = np.zeros(image.shape[:2], np.uint8), np.maximum(box, 1)
    marks[top:bottom, left:right] = cv2.GC_PR_FGD
    cv2.grabCut(image, marks, None, np.zeros((1, 65)), np.zeros((1, 65)), 5, cv2.GC_INIT_WITH_MASK)
    return marks % 2 == 1


def box_of(truth: np.ndarray, margin: int = _MARGIN) -> tuple[int, ...]:
    cells = np.argwhere(truth == 255)
    return (*(cells.min(axis=0) - margin), *(cells.max(axis=0) + 1 + margin))


def _spread(overlaps: list[float]) -> str:
    return f"{np.mean(overlaps):.3f}, at worst {min(overlaps):.2f}"


def quality(name: str, n: int) -> Iterator[Row]:
    photographs, unseen = [Photograph(*load(each)) for each in NAMES], []
    for fold in range(_FOLDS):
        with _under(fit([each for at, each in enumerate(photographs) if at % _FOLDS != fold])):
            unseen += [
                overlap(segment(*each[:2]), each.truth) for each in photographs[fold::_FOLDS]
            ]
    yield Row("IoU from scribbles, cross-validated", _spread(unseen))
    weights = "; ".join(str(each.round(2).tolist()) for each in fit(photographs))
    print("The weights, fitted to all:", weights, file=sys.stderr)
    boxed = [[overlap(mask, each.truth) for mask in _from_a_box(each)] for each in photographs]
    peer = [
        overlap(grab_cut_in(each.image, box_of(each.truth)), each.truth) for each in photographs
    ]
    jobs = (
        "a box",
        "a box and scribbles",
        "a loose box and scribbles",
        "a box and three corrections",
    )
    for job, overlaps in zip(jobs, zip(*boxed, strict=True), strict=True):
        yield Row(
            f"IoU from {job}", _spread(overlaps), f"`grabCut` {_spread(peer)}" * (job == "a box")
        )


def _from_a_box(photograph: Photograph) -> tuple[np.ndarray, ...]:
    """A correction is a dot in the middle of the largest mistake."""
    (image, seeds, truth), dots = photograph, np.zeros_like(photograph.seeds)
    cut_out = functools.partial(Segmenter(image).segment, box=box_of(truth))
    first = mask = cut_out()
    for _ in range(3):
        is_wrong = np.array([(truth == 255) & ~mask, (truth == 0) & mask])
        depths = [ndimage.distance_transform_edt(np.pad(each, 1))[1:-1, 1:-1] for each in is_wrong]
        kind, *middle = np.unravel_index(np.argmax(depths), is_wrong.shape)
        dot = tuple(slice(max(at - 3, 0), at + 4) for at in middle)
        dots[dot][is_wrong[kind][dot]] = kind + 1
        mask = cut_out(dots)
    return first, cut_out(seeds), cut_out(seeds, box=box_of(truth, _LOOSE_MARGIN)), mask


def speed(name: str, n: int) -> Iterator[Row]:
    """The times are medians over the photographs, of one run each."""
    runs, overlaps = [], []
    segment(*load(NAMES[0])[:2])
    for image, seeds, truth in map(load, NAMES):
        fewer = np.where(
            (seeds == 2) & (np.cumsum(seeds == 2).reshape(seeds.shape) < 200), 0, seeds
        )
        (segmenter := Segmenter(image)).segment(fewer)
        given = image, seeds
        rivals = (segment, *given), (segmenter.segment, seeds), (_grab_cut, *given)
        runs.append(
            in_turns(*(lambda each=each: timed(*each) for each in rivals), rounds=1, ours=1)
        )
        overlaps.append([overlap(run.answer, truth) for run in runs[-1]])
    first, again, peer = (
        Median(statistics.median(run.seconds for run in each), None)
        for each in zip(*runs, strict=True)
    )
    first.one_core = statistics.median(each[0].one_core for each in runs)
    ours, _, theirs = np.transpose(overlaps).tolist()
    yield Row("IoU of `segment` from scribbles", _spread(ours), f"`grabCut` {_spread(theirs)}", "")
    yield faster("its time", first, "`grabCut`", peer)
    yield faster("one more stroke in a `Segmenter`", again, "the first call", first)
