"""Objects that are lighter or darker than their ground, such as cells, grains and coins.

The sum of the Laplacian over a region is the flux of the gradient through its outline. So its ratio
to the outline's length is the region's mean contrast, which uneven light hardly changes. One
minimum cut finds all regions whose ratio is above the noise.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from _planarsp.runtime import Floats, Job, Mask, require_memory
from planarsp.segmentation import scaling
from planarsp.segmentation.pixels import Colours, without_hot_pixels
from planarsp.segmentation.signed import best_subset, grid_edges

_BLURS = (1.0, 1.5, 2.0, 3.0, 4.5)  # in pixels
_EDGE, _CLEAR_EDGE = 4.0, 7.0  # gradients, in units of the noise
_LEAST_NOISE = 0.015  # of the steepest gradient
_LEVEL = 1.3  # the ratio that the minimum cut asks for, in units of the noise
_CHANCE = 16.0  # Noise adds this to the ratio of an outline, over the root of its length in blurs.
_CLOSED = 0.85  # the share of an outline that must have contrast
_GAP = 3  # pixels; a hole whose mouth is twice as wide is still filled
_LONG = 100  # blurs; a longer outline can choose its way through the noise, and so earns no more
_FILLED = 0.5  # the share of each side of its box that an object spans
_LEAST_MARGIN, _MOST_PIXELS = 30, 200_000  # of the window round a box
_BYTES_PER_PIXEL = 400


class Blob(NamedTuple):
    window: tuple[slice, slice]
    mask: Mask  # within the window
    worth: float  # how far it stands out
    is_clear: bool  # whether noise alone would not do that


def blobs_of(shades: NDArray[np.float32], signs: list[int], job: Job) -> list[Blob]:
    """All candidates, the best first. They may overlap. The sign of light ones is 1."""
    require_memory(_BYTES_PER_PIXEL * shades[..., 0].size, "the search for objects")
    grey = without_hot_pixels(grey_of(shades)).astype(np.float64)
    if grey.min() == grey.max():
        return []
    blur, smooth, noise = _blurred(grey)
    ends, inflows = grid_edges(*grey.shape), -ndimage.laplace(smooth) / noise
    at_frame = 4 - np.bincount(ends.ravel(), minlength=grey.size)

    def find(sign: int) -> list[Blob]:
        gains = sign * inflows.ravel() - _LEVEL * at_frame
        parts = ndimage.label(
            best_subset(ends, np.full(len(ends), _LEVEL), gains).reshape(grey.shape)
        )[0]
        found = (
            _measured(smooth, window, parts[window] == label, sign / noise, blur)
            for label, window in enumerate(ndimage.find_objects(parts), 1)
        )
        return [blob for blob in found if blob is not None]

    job.report("finding objects", 0.0)
    blobs = [blob for each in job.map(find, signs) for blob in each]
    return sorted(blobs, key=lambda blob: (not blob.is_clear, -blob.worth))


def blobs_holding(colours: Colours, is_seed: Mask, job: Job) -> Mask:
    mask = np.zeros_like(is_seed)
    for blob in blobs_of(colours, [1, -1], job):
        if blob.is_clear and (is_seed[blob.window] & ~mask[blob.window])[blob.mask].any():
            mask[blob.window] |= blob.mask
    return mask


def one_of_several(colours: Colours, is_boxed: Mask, job: Job) -> Mask | None:
    """The object that fills a box, if others beyond it have its shade, which misleads a cut-out."""
    box = window_round(is_boxed, 0)
    if is_boxed.mean() > 1 / 3 or min(sides := is_boxed[box].shape) < 3:
        return None
    around = window_round(is_boxed, max(*sides, _LEAST_MARGIN))
    small = scaling.shrink(colours[around], step := scaling.step_for(colours[around], _MOST_PIXELS))
    is_inside, mask = is_boxed[around][::step, ::step], np.zeros(small.shape[:2], np.bool_)
    for blob in blobs_of(small, [1, -1], job):
        is_wide = (step * np.array(blob.mask.shape) >= _FILLED * np.array(sides)).all()
        is_wide &= blob.mask.sum() >= np.pi / 4 * _FILLED**2 * is_inside.sum()
        if blob.is_clear and is_wide and is_inside[blob.window][blob.mask].mean() > _CLOSED:
            mask[blob.window] = blob.mask
            break
    if not (is_inside & ~mask).any() or not mask.any():
        return None
    own, ground = (np.median(small[each], axis=0) for each in (mask, is_inside & ~mask))
    is_alike = (colours[~is_boxed] - (own + ground) / 2) @ (own - ground) > 0
    if is_alike.sum() < step**2 * mask.sum() / 4:
        return None
    whole = np.zeros_like(is_boxed)
    whole[around] = scaling.enlarge(mask, small, colours[around], step)
    return whole & is_boxed


def window_round(mask: Mask, margin: int) -> tuple[slice, ...]:
    spans = (np.flatnonzero(mask.any(axis=axis))[[0, -1]] for axis in (1, 0))
    return tuple(slice(max(low - margin, 0), high + 1 + margin) for low, high in spans)


def grey_of(shades: NDArray[np.float32]) -> NDArray[np.float32]:
    """The mix of the channels that varies most, with light as high."""
    if shades.shape[2] == 1:
        return shades[..., 0]
    sample = shades.reshape(-1, 3)[:: shades.size // 150_000 | 1]
    axis = np.linalg.svd(sample - sample.mean(axis=0), full_matrices=False)[2][0]
    return np.asarray(shades @ (axis if axis.sum() >= 0 else -axis))


def _blurred(grey: Floats) -> tuple[float, Floats, float]:
    """The least blur that shows edges clearly, or else the best; that image, and its noise."""
    tried = []
    for blur in (each for each in _BLURS if each <= max(min(grey.shape) / 12, 1)):
        smooth = ndimage.gaussian_filter(grey, blur)
        steps = np.abs(np.append(np.diff(smooth, axis=0), np.diff(smooth, axis=1)))
        usual = np.median(steps[:: steps.size // 50_000 | 1]) / 0.675  # a normal deviation
        noise = float(max(usual, _LEAST_NOISE * steps.max()))
        if len(edges := steps[steps > _EDGE * noise]) and np.median(edges) > _CLEAR_EDGE * noise:
            return blur, smooth, noise
        tried.append((steps.max() / noise, (blur, smooth, noise)))
    return max(tried, key=lambda each: each[0])[1]


def _measured(smooth: Floats, window: Any, part: Mask, scale: float, blur: float) -> Blob | None:
    """A part with its holes filled, unless much of its outline then lacks contrast."""
    closed = ndimage.binary_closing(np.pad(part, _GAP), iterations=_GAP)[_GAP:-_GAP, _GAP:-_GAP]
    mask = _filled(part)
    if (holes := _filled(closed) & ~closed & ~mask).any():
        mask = _filled(part | closed & ndimage.maximum_filter(holes, 4 * _GAP + 1))
    steps = scale * contrasts_round(smooth, window, mask)
    seen = steps[steps != 0]  # An object may go on beyond the frame.
    if 2 * len(seen) <= len(steps) or np.mean(seen > _LEVEL / 2) < _CLOSED:
        return None
    excess, length = (np.median(seen) - _LEVEL) / _CHANCE, len(seen) / blur
    return Blob(window, mask, excess * np.sqrt(length), excess * np.sqrt(min(length, _LONG)) > 1)


def _filled(mask: Mask) -> Mask:
    return np.asarray(ndimage.label(~np.pad(mask, 1))[0][1:-1, 1:-1] != 1)


def contrasts_round(grey: NDArray[Any], window: Any, mask: Mask) -> Floats:
    """How much lighter each pixel at the outline is than its neighbour outside; 0 at the frame."""
    rows, columns = (np.arange(each.start - 1, each.stop + 1) for each in window)
    around = grey[np.ix_(rows.clip(0, grey.shape[0] - 1), columns.clip(0, grey.shape[1] - 1))]
    framed = np.zeros(around.shape, np.int8)
    framed[1:-1, 1:-1] = mask
    signs = [np.diff(framed, axis=axis) for axis in (0, 1)]
    return np.concatenate(
        [(np.diff(around, axis=axis) * signs[axis])[signs[axis] != 0] for axis in (0, 1)]
    )
