"""The answer of `segment`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from _planarsp import Bytes, Mask
from planarsp import plot, segmentation
from planarsp.cli.answers.phrases import counted
from planarsp.cli.output import Answer
from planarsp.formats import images
from planarsp.segmentation import pixels

_DEPTHS = (8, 10, 12, 14, 16, 32, 64)  # cameras save 12 bits in files of 16


def segment(file: Path, seeds: Path | None, cutout: bool, **options: Any) -> Answer:
    image = images.read_image(file)
    marks = None if seeds is None else images.read_seeds(seeds, image, has_box=bool(options["box"]))
    mask = segmentation.segment(image, marks, **options)
    (height, width), area = mask.shape, int(mask.sum())
    facts = {"width": width, "height": height, "pixels": area, "parts": ndimage.label(mask)[1]}
    summary = [
        f"Object of {counted(area, 'pixel')} in {counted(facts['parts'], 'part')}: "
        f"{area / mask.size:.1%} of {width} × {height}"
    ]
    if marks is not None:
        _, inside, outside = np.bincount(marks.ravel(), minlength=3).tolist()
        facts |= {"object_seeds": inside, "background_seeds": outside}
        summary.append(f"Seeds: {inside:,} pixels on the object, {outside:,} on the background")
    return Answer(
        summary,
        lambda: facts,
        lambda axes: plot.regions(image, mask, seeds=marks, ax=axes),
        array=mask,
        save=partial(_write_cutout, image, mask) if cutout else partial(images.write_mask, mask),
    )


def _write_cutout(image: NDArray[Any], mask: Mask, file: IO[bytes], suffix: str) -> None:
    """At 8 bits a channel. What was clear in the image stays so."""
    channels = np.atleast_3d(image)
    has_alpha = channels.shape[2] in (2, 4)
    colours = _as_bytes(channels[..., :-1] if has_alpha else channels)
    alpha = _as_bytes(channels[..., -1:])[..., 0] if has_alpha else np.uint8(255)
    images.write_cutout(colours, mask * alpha, file, suffix)


def _as_bytes(samples: NDArray[Any]) -> Bytes:
    """Unsigned integers have the least usual depth that holds them. Others are stretched."""
    if samples.dtype.kind == "u":
        depth = next(bits for bits in _DEPTHS if int(samples.max()) >> bits == 0)
        return np.asarray(np.rint(samples * (255 / (2**depth - 1))), np.uint8)
    return np.asarray(np.rint(255 * pixels.shades_of(samples)), np.uint8)
