"""Images of many like objects, each with the labels that are right."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import ndimage

from benchmarks.cut_outs import box_of, grab_cut_in
from benchmarks.images import overlap
from benchmarks.measure import Row, Timing, faster, in_turns, timed
from planarsp.segmentation import Segmenter, find_objects, region_at


def cells(
    side: int, count: int, seed: int = 0, *, noise: float = 0.05, gap: float = 3.0
) -> tuple[np.ndarray, np.ndarray]:
    """Ellipses of several sizes and contrasts, under noise and light that falls to a half.

    Under a negative `gap` they may overlap by so many pixels.
    """
    rng, (rows, columns) = np.random.default_rng(seed), np.indices((side, side))
    labels, placed = np.zeros((side, side), np.int32), np.empty((0, 3))
    while len(placed) < count:
        long = rng.uniform(9, 18)
        centre, short = rng.uniform(long + 2, side - long - 2, 2), long * rng.uniform(0.7, 1)
        if (np.hypot(*(placed[:, :2] - centre).T) > placed[:, 2] + long + gap).all():
            placed = np.vstack([placed, [*centre, long]])
            near = tuple(slice(int(at - long), int(at + long) + 2) for at in centre)
            offsets = rows[near] - centre[0] + 1j * (columns[near] - centre[1])
            offsets *= np.exp(1j * rng.uniform(0, np.pi))
            labels[near][np.hypot(offsets.real / long, offsets.imag / short) < 1] = len(placed)
    scene = 0.2 + np.append(0, rng.uniform(0.3, 0.7, count))[labels]
    light = 1 - 0.25 * (rows + columns) / side
    image = ndimage.gaussian_filter(scene, 1) * light + 0.2 * columns / side
    return image + rng.normal(0, noise, image.shape), labels


def coins() -> tuple[np.ndarray, np.ndarray]:
    """scikit-image's coins, with the labels from the watershed of its own tutorial."""
    from skimage import data, filters, segmentation

    image = data.coins()
    markers = np.select([image < 30, image > 150], [1, 2])
    is_coin = ndimage.binary_fill_holes(segmentation.watershed(filters.sobel(image), markers) == 2)
    labels = ndimage.label(is_coin)[0]
    return image, ndimage.label(is_coin & (np.bincount(labels.ravel()) > 500)[labels])[0]


def overlaps(found: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """The intersection over union of each true object, in a row, with each that was found."""
    table = np.zeros((truth.max() + 1, int(found.max()) + 1))
    np.add.at(table, (truth, found.astype(int)), 1)
    return (table / np.maximum(table.sum(axis=0) + table.sum(axis=1)[:, None] - table, 1))[1:, 1:]


def _otsu_and_watershed(image: np.ndarray) -> np.ndarray:
    from skimage import feature, filters, segmentation

    smooth = ndimage.gaussian_filter(image.astype(float), 2)
    mask = ndimage.binary_fill_holes(smooth > filters.threshold_otsu(smooth))
    depths, markers = ndimage.distance_transform_edt(mask), np.zeros(image.shape, int)
    peaks = feature.peak_local_max(ndimage.gaussian_filter(depths, 2), 10, exclude_border=False)
    markers[*peaks.T] = np.arange(len(peaks)) + 1
    return segmentation.watershed(-depths, markers, mask=mask)


def quality(name: str, n: int) -> Iterator[Row]:
    """An object counts as found at an IoU of 0.85, and a false one meets none at 0.5."""
    image, truth = (
        coins() if name == "coins" else cells(1024, 300, gap=3 if name == "cells" else -8)
    )

    def score(run: Timing) -> str:
        table = overlaps(run.answer, truth)
        found, false = (table.max(axis=1) >= 0.85).sum(), (table.max(axis=0) < 0.5).sum()
        return f"{found} of {truth.max()}, {false} false, {run.seconds:.2g} s"

    runs = in_turns(*(partial(timed, each, image) for each in (find_objects, _otsu_and_watershed)))
    row = faster(f"`find_objects`, {name}", runs[0], "", runs[1])
    yield row._replace(ours=score(runs[0]), peer=f"Otsu and watershed {score(runs[1])}")
    masks = [truth == label + 1 for label in range(min(truth.max(), 50))]
    segmenter = Segmenter(image)
    colour = np.dstack([np.uint8(255 * (image - image.min()) / np.ptp(image))] * 3)

    def found(solver: Callable[[np.ndarray], np.ndarray]) -> str:
        count = sum(overlap(solver(mask), 255 * mask) >= 0.85 for mask in masks)
        return f"{count} of {len(masks)}"

    clicked = found(lambda mask: region_at(image, np.argwhere(mask).mean(axis=0)).mask)
    boxed = found(lambda mask: segmenter.segment(box=box_of(255 * mask, 5)))
    peer = name == "coins" and found(lambda mask: grab_cut_in(colour, box_of(255 * mask, 5)))
    yield Row(
        "each by a click; by a box", f"{clicked}; {boxed}", f"`grabCut` {peer}" if peer else "", ""
    )
