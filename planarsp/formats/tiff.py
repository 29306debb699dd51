"""TIFF images as instruments write them, in planes or of any depth, through tifffile."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, require_memory

_WHITE_IS_ZERO, _GREY, _RGB = range(3)
_PREMULTIPLIED = 1
_PREVIEW_OR_MASK = 0b101


def is_stack(file: Any) -> bool:
    """Previews, overviews and masks are no slices. ImageJ may list only the first of many."""
    first = file.pages[0]
    later = itertools.islice(file.pages, 1, 50)
    sizes = (each.size for each in later if not each.subfiletype & _PREVIEW_OR_MASK)
    return any(3 * size > first.size for size in sizes) or file.series[0].size > first.size


def samples_of(page: Any, bands: Sequence[int]) -> NDArray[Any] | None:
    """Grey or colours, then any alpha, as stored; or None for what Pillow must convert."""
    if page.photometric not in (_WHITE_IS_ZERO, _GREY, _RGB) or page.bitspersample == 1:
        return None
    if page.imagedepth > 1 or page.dtype.kind not in "iuf":
        raise InputError(
            f"the pixels are {page.dtype} of shape {page.shape}: no real numbers in 2D"
        )
    require_memory(2 * page.nbytes + 8 * math.prod(page.chunks), "the bands of this image")
    samples = np.moveaxis(page.asarray(squeeze=False)[:, 0], 0, 2)
    samples = samples.reshape(*samples.shape[:2], -1).astype(page.dtype.newbyteorder("="))
    count, extras = samples.shape[2], page.extrasamples
    alpha = [at for at, kind in enumerate(extras, count - len(extras)) if kind][:1]
    if page.photometric == _RGB and count == 4 and not extras:
        alpha = [3]
    colours = samples[..., _chosen(samples, alpha, bands)]
    most = 2**page.bitspersample - 1 if samples.dtype.kind == "u" else 1
    if _PREMULTIPLIED in extras:
        colours = colours * (most / np.where(samples[..., alpha] > 0, samples[..., alpha], most))
        colours = (colours.round().clip(0, most) if most > 1 else colours).astype(samples.dtype)
    if page.photometric == _WHITE_IS_ZERO:
        colours = (most if most > 1 else colours.max()) - colours
    blue = np.zeros_like(colours[..., : int(colours.shape[2] == 2)])  # Two dyes are red and green.
    return np.dstack([colours, blue, samples[..., alpha]])


def _chosen(samples: NDArray[Any], alpha: list[int], bands: Sequence[int]) -> list[int]:
    """Past the third, a band of one value is padding."""
    count = samples.shape[2]
    if len(bands) > 3 or not all(1 <= band <= count for band in bands):
        raise InputError(f"give --band up to three times, with numbers from 1 to {count}")
    kept = [at for at in range(count) if at not in alpha and (at < 3 or np.ptp(samples[..., at]))]
    if len(kept) > 3 and not bands:
        advice = "choose up to three, as in --band 4 or --band 1 --band 2 --band 3"
        raise InputError(f"the image has {count} bands; {advice}, or in Python pass their array")
    return [band - 1 for band in bands] or kept
