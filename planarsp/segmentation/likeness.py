"""How likely it is that the border between two regions is one that people would draw.

The weights are those of a logistic regression on 29 photographs of the Berkeley Segmentation
Dataset. `benchmarks/partitions.py` fits them again, and cross-validates them.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.cluster.vq import vq
from scipy.spatial.distance import cdist

from _planarsp.runtime import Floats, Indices, Longs
from planarsp.segmentation.pixels import STRESS, Colours, frame_of
from planarsp.segmentation.superpixels import borders_of, distinct_pairs

WEIGHTS = np.array([-1.88, 1.19, 0.42, 0.38, -0.53, -0.37, 0.92, -0.29, 0.98, 1.19, 1.41, -0.38])

_BINS = 32  # of each histogram
_SAMPLES, _ROUNDS = 4000, 5  # of the clustering that chooses those bins
_SAME_COLOUR, _SAME_TEXTURE = 1.5, 0.05
_DETAIL = 7  # pixels
_DERIVATIVES = (0, 1), (1, 0), (2, 0), (0, 2), (1, 1)


class Division(NamedTuple):
    """Regions of an image. All their numbers are sums, so those of a union are easily had."""

    ends: Indices  # per border: its two regions
    along: Floats  # per border: its length, and the gradient along it
    within: Floats  # per region: its size, its lightness, and its pixels at the frame
    histograms: Floats  # per region: of colour, of texture and of lightness

    def joined(self, groups: Indices) -> Division:
        pairs = groups[self.ends]
        is_left = pairs[:, 0] != pairs[:, 1]
        ends, borders = distinct_pairs(pairs[is_left])
        return Division(
            ends,
            sums_by(borders, self.along[is_left]),
            sums_by(groups, self.within),
            sums_by(groups, self.histograms),
        )

    def cues(self) -> Floats:
        """A row for each border, which `WEIGHTS` turn into the log of its odds."""
        (lengths, slopes), (sizes, lightness, at_frame) = self.along.T, self.within.T
        one, other = (self.histograms / sizes[:, None])[self.ends.T]
        gaps = ((one - other) ** 2 / (one + other + 1e-9)).reshape(-1, 3, _BINS).sum(axis=2)
        small, large = np.sort(sizes[self.ends]).T
        scale = np.log(small / sizes.sum()) / 4 + 1.5
        cues = (
            np.ones(len(small)),
            scale,
            scale**2,
            np.log(large / sizes.sum()),
            np.log(lengths / np.sqrt(small)),
            at_frame[self.ends].all(axis=1),
            np.log(slopes / lengths + 0.05),
            np.log(np.ptp((lightness / sizes)[self.ends], axis=1) + 2),
            np.log(gaps[:, 0] + 0.02),
            gaps,
        )
        return np.column_stack(cues)


def division_of(colours: Colours, owners: Indices, step: int) -> Division:
    """`colours` has one pixel for each square of `step` pixels of `owners`."""
    lightness, shape = colours[..., 0], colours.shape[:2]
    rows, columns = (np.arange(side) // step for side in owners.shape)
    cells, borders = (rows[:, None] * shape[1] + columns).ravel(), borders_of(owners)
    slopes = ndimage.gaussian_gradient_magnitude(lightness, 1).ravel()
    along = np.maximum(*(slopes[cells[pixels]] for pixels in borders.steps))
    values = None, lightness.ravel()[cells], frame_of(owners.shape).ravel()
    detail = lightness - ndimage.median_filter(lightness, _DETAIL)  # A clean edge is no texture.
    responses = np.dstack(
        [
            ndimage.gaussian_filter(detail, blur, order) * blur ** sum(order)
            for blur in (1, 2)
            for order in _DERIVATIVES
        ]
    )
    norms = np.linalg.norm(responses, axis=2, keepdims=True) + 1e-6
    kinds = (
        (colours * STRESS, _SAME_COLOUR),
        (np.abs(responses) * np.log1p(norms) / norms, _SAME_TEXTURE),
        (colours[..., :1], _SAME_COLOUR),
    )
    return Division(
        borders.ends,
        np.column_stack([borders.sums(np.ones(len(along))), borders.sums(along)]),
        np.column_stack([np.bincount(owners.ravel(), each) for each in values]),
        np.hstack([_histograms(each, width, owners.ravel(), cells) for each, width in kinds]),
    )


def sums_by(groups: NDArray[Any], rows: NDArray[Any]) -> Floats:
    shape = int(groups.max(initial=-1)) + 1, len(groups)
    members = sparse.csc_array((np.ones(len(groups)), groups, np.arange(len(groups) + 1)), shape)
    return np.asarray(members @ rows)


def _histograms(
    channels: NDArray[np.float32], width: float, owners: Indices, cells: Longs
) -> Floats:
    """The bins come from Lloyd's algorithm on a sample, and those within `width` share pixels."""
    points = channels.reshape(-1, channels.shape[2])
    sample = np.random.default_rng(0).choice(points, _SAMPLES)
    centres = sample[:_BINS].copy()
    for _ in range(_ROUNDS):
        used, nearest = np.unique(vq(sample, centres)[0], return_inverse=True)
        centres[used] = sums_by(nearest, sample) / np.bincount(nearest)[:, None]
        is_unused = ~np.isin(np.arange(_BINS), used)  # They go to colours that have no bin yet.
        centres[is_unused] = sample[np.argsort(-vq(sample, centres[used])[1])[: is_unused.sum()]]
    places = owners * _BINS + vq(points, centres)[0][cells]
    counts = np.bincount(places, minlength=_BINS * (int(owners.max()) + 1)).reshape(-1, _BINS)
    shares = np.exp(-cdist(centres, centres, "sqeuclidean") / (2 * width**2))
    return np.asarray(counts @ (shares / shares.sum(axis=1, keepdims=True)))
