"""The answer of `segment`."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from _planarsp.runtime import Bytes, InputError, Mask
from planarsp import plot, segmentation
from planarsp.cli.answers.phrases import counted
from planarsp.cli.output import Answer
from planarsp.formats import images, masks
from planarsp.segmentation.strokes import seeds_in


def segment(
    file: Path, output: Path | None, seeds: Path | None = None, cutout: bool = False, **options: Any
) -> Answer:
    logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # It remarks on every odd tag.
    photo = images.read_image(file, options.pop("page"), options.pop("band"))
    suffix, readings = output.suffix.lower() if output else ".npy", options.pop("seeds_as")
    place = {} if suffix == ".npy" else masks.georeference_of(file, photo)
    sidecar = masks.png_sidecar(place) if place and suffix == ".png" else None
    if cutout and suffix == ".png" and photo.samples.dtype not in (np.uint8, np.uint16):
        raise InputError(f"a PNG cannot hold the image's {photo.samples.dtype}; write a .tif")
    marks = None if seeds is None else _read_seeds(seeds, photo, readings, bool(options["box"]))
    image, is_void = _without_nodata(photo)
    labels = _solve(image, marks, options) * ~is_void
    if labels.dtype != bool and is_void.any():  # A label may have had only pixels without data.
        labels = np.searchsorted(np.union1d(labels, 0), labels).astype(labels.dtype)
    mask, (height, width) = labels != 0, labels.shape
    count = ndimage.label(mask)[1] if labels.dtype == bool else int(labels.max())
    area = int(mask.sum())
    facts: dict[str, Any] = {"width": width, "height": height, "pixels": area, "parts": count}
    found = f"Object of {counted(area, 'pixel')} in {counted(count, 'part')}"
    if labels.dtype != bool:
        facts["sizes"] = np.bincount(labels.ravel())[1:].tolist()
        noun = "object" if "polarity" in options else "region"
        found = f"{counted(count, noun)} of {counted(area, 'pixel')}"
    summary = [f"{found}: {area / mask.size:.1%} of {width} × {height}"]
    if marks is not None:
        _, inside, outside = np.bincount(marks.ravel(), minlength=3).tolist()
        facts |= {"object_seeds": inside, "background_seeds": outside}
        summary.append(f"Seeds: {inside:,} pixels on the object, {outside:,} on the background")

    def save(target: IO[bytes], suffix: str) -> None:
        """GDAL ignores the orientation tag, so a georeference is that of the pixels as stored."""
        colours = masks.at_full_range(image) if suffix == ".png" else image
        samples = masks.cut_out(colours, mask) if cutout else _as_samples(labels, suffix)
        samples = images.as_stored(samples, photo.orientation if place else 1)
        target.write(masks.as_png(samples) if suffix == ".png" else masks.as_tiff(samples, place))

    return Answer(
        summary,
        lambda: facts,
        lambda axes: plot.regions(image, labels, seeds=marks, ax=axes),
        array=labels,
        save=save,
        sidecar=sidecar,
    )


def _solve(image: NDArray[Any], marks: Bytes | None, options: dict[str, Any]) -> NDArray[Any]:
    """A mask, or labels."""
    if options.pop("partition", False):
        return segmentation.partition(image, **options)
    if options.pop("objects", False):
        return segmentation.find_objects(image, count=options.pop("regions"), **options)
    if "at" in options:
        return segmentation.region_at(image, options.pop("at"), **options).mask
    return segmentation.segment(image, marks, **options)


def _as_samples(labels: NDArray[Any], suffix: str) -> NDArray[Any]:
    if labels.dtype == bool:
        return np.uint8(255) * labels[..., None]
    if labels.max() >= 2**16 and suffix == ".png":
        raise InputError(f"a PNG cannot hold {labels.max():,} labels; write a .tif")
    return labels[..., None].astype(np.uint16 if labels.max() < 2**16 else np.uint32)


def _read_seeds(path: Path, photo: images.Picture, readings: Sequence[str], has_box: bool) -> Bytes:
    marks = images.read_image(path)
    try:
        seeds = seeds_in(marks, photo, readings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not (seeds == 1).any() and not has_box:
        raise InputError(f"{path}: no seed marks the object; use the value 1, green or white")
    return seeds


def _without_nodata(photo: images.Picture) -> tuple[NDArray[Any], Mask]:
    """Pixels without data take the usual colour, so that they do not stand out.

    If all others are alike, they are the object, and the rest is left as its ground.
    """
    samples, is_void = photo.samples, photo.is_void
    if is_void is None:
        return samples, np.zeros(samples.shape[:2], np.bool_)
    if is_void.all() or not np.ptp(valid := samples[~is_void], axis=0).any():
        return samples, is_void
    usual = np.median(valid, axis=0).astype(samples.dtype)
    return np.where(is_void[..., None], usual, samples), is_void
