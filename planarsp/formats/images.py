"""Photographs, scribbles and masks, through Pillow and tifffile."""

from __future__ import annotations

import contextlib
import functools
import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from _planarsp import Bytes, InputError, Mask, require_memory
from planarsp.formats import tiff
from planarsp.formats.packed import TIFF_STARTS

MOST_PIXELS = 150_000_000

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM")
_BYTES_PER_PIXEL = 100  # for all of a segmentation
_LEAST_STROKE = 6  # pixels; a lossy copy of a photograph has smaller specks of its own


def read_image(path: Path) -> NDArray[Any]:
    """The first frame, turned upright: grey or colours of any depth, perhaps with alpha."""
    samples = _tiff_samples(path)
    return samples_of(_open(path)) if samples is None else samples


def read_seeds(path: Path, photo: NDArray[Any], *, has_box: bool = False) -> Bytes:
    """Seeds from the values 0, 1 and 2, from coloured strokes, or from shades of grey."""
    samples = _tiff_samples(path)
    image = _open(path) if samples is None else _as_picture(path, samples)
    if samples is None and _is_one_channel(image):
        image = _as_picture(path, np.asarray(image))
    if image.size[::-1] != photo.shape[:2]:
        sizes = (f"{width} × {height}" for width, height in (image.size, photo.shape[1::-1]))
        raise InputError("{}: the seeds are {} pixels, and the image {}".format(path, *sizes))
    values = np.asarray(image if image.mode != "1" else image.convert("L"))
    if image.mode in ("RGB", "RGBA") and (values[..., :3] == values[..., :1]).all():
        values = values[..., 0]
    is_coded = values.ndim == 2 and np.isin(values, (0, 1, 2)).all()
    if is_coded and (image.mode != "P" or 2 * np.count_nonzero(values) < values.size):
        seeds = values.astype(np.uint8)
    elif image.mode != "P" and values.ndim == 2 and 2 < values.max() < 32:
        raise InputError(f"{path}: a seed has the value {values.max()}; use only 0, 1 and 2")
    else:
        pixels = np.asarray(image.convert("RGBA")).astype(np.int16)
        colours, is_drawn = pixels[..., :3], pixels[..., 3] > 127
        seeds = _coloured_strokes(colours, is_drawn, photo)
        is_grey = (np.ptp(colours[is_drawn], axis=1) < 32).all()
        if is_grey and not np.array_equal(values, photo):
            seeds = _grey_strokes(colours, is_drawn, path)
    if not (seeds == 1).any() and not has_box:
        raise InputError(f"{path}: no seed marks the object; use the value 1, green or white")
    return seeds


def write_mask(mask: Mask, file: IO[bytes], suffix: str) -> None:
    """White on black."""
    from PIL import Image

    Image.fromarray(255 * mask.astype(np.uint8)).save(file, "PNG" if suffix == ".png" else "TIFF")


def write_cutout(colours: Bytes, alpha: Bytes, file: IO[bytes], suffix: str) -> None:
    """The colours where `alpha` is 0 are erased, so that nothing of the background is left."""
    from PIL import Image

    samples = np.dstack([colours * (alpha > 0)[..., None], alpha])
    Image.fromarray(samples).save(file, "PNG" if suffix == ".png" else "TIFF")


def _pillow() -> Any:
    try:
        import PIL.Image
        import PIL.ImageOps
    except ImportError:
        raise InputError("reading images needs Pillow: pip install pillow") from None
    return PIL


def _require_size(path: Path, width: int, height: int) -> None:
    if width * height > MOST_PIXELS:
        raise InputError(f"{path}: the image is above the limit of {MOST_PIXELS:,} pixels")
    require_memory(_BYTES_PER_PIXEL * width * height, f"segmenting {path}")


def _tiff_samples(path: Path) -> NDArray[Any] | None:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        if file.seekable() and file.read(4) in TIFF_STARTS:
            return tiff.read_samples(path, functools.partial(_require_size, path))
    return None


def _as_picture(path: Path, samples: NDArray[Any]) -> Any:
    """Seeds of any depth as bytes. Codes keep their values, and -1, for left out, is background."""
    is_left_out = samples == -1
    if samples.dtype.kind == "u" and samples.ndim == 2 and (samples == 1).any():
        is_wrapped = samples == np.iinfo(samples.dtype).max  # -1, saved without a sign
        is_left_out = is_wrapped & (is_wrapped | (samples <= 2)).all()
    samples = np.nan_to_num(np.where(is_left_out, 2, samples).astype(np.float64))
    if (least := samples.min(initial=0)) < 0:
        raise InputError(f"{path}: a seed has the value {least:g}; use only -1, 0, 1 and 2")
    most = samples.max(initial=0)
    is_coded = most < 256 and (samples == np.floor(samples)).all()
    shades = samples if is_coded else samples / (most or 1) * 255
    return _pillow().Image.fromarray(np.clip(shades, 0, 255).round().astype(np.uint8))


def _open(path: Path) -> Any:
    """Given a name, Pillow maps a plain TIFF into memory, and then turns it wrongly."""
    pillow = _pillow()
    try:
        with warnings.catch_warnings(action="ignore"), open(path, "rb") as file:
            image = pillow.Image.open(file, formats=_FORMATS)
            _require_size(path, image.width, image.height)
            return pillow.ImageOps.exif_transpose(image)
    except pillow.Image.DecompressionBombError:
        raise InputError(
            f"{path}: the image is above the limit of {MOST_PIXELS:,} pixels"
        ) from None
    except pillow.Image.UnidentifiedImageError:
        raise InputError(f"{path}: this is no PNG, JPEG or TIFF image that can be read") from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        problem = getattr(error, "strerror", None) or f"the image is damaged: {error}"
        raise InputError(f"{path}: {problem}") from None


def _is_one_channel(image: Any) -> bool:
    return bool(image.mode[0] in "IF" or (image.mode == "L" and not image.has_transparency_data))


def samples_of(image: Any) -> NDArray[Any]:
    """The pixels of a Pillow image of any mode."""
    if _is_one_channel(image):
        return np.asarray(image)
    return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))


def _coloured_strokes(colours: NDArray[np.int16], is_drawn: Mask, photo: NDArray[Any]) -> Bytes:
    """Strokes may lie on a copy of the photograph, whose own colours then count for nothing."""
    is_lossy = False
    if photo.dtype == np.uint8 and is_drawn.all():
        change = np.abs(colours - np.atleast_3d(photo)[..., : photo.ndim * 2 - 3]).max(axis=2)
        if (change < 48).mean() >= 0.8:
            is_drawn = change >= 48
            is_lossy = (change == 0).mean() < 0.8 and (colours == colours[0, 0]).mean() < 0.8
    least, middle, most = np.moveaxis(np.sort(colours, axis=2), 2, 0)
    is_vivid = is_drawn & (most - least >= 80) & (most - middle >= (70 if is_lossy else 40))
    seeds = (is_vivid * np.where(colours.argmax(axis=2) == 1, 1, 2)).astype(np.uint8)
    for kind in (1, 2) if is_lossy else ():
        parts = ndimage.label(seeds == kind, np.ones((3, 3)))[0]
        seeds[(parts > 0) & (np.bincount(parts.ravel()) < _LEAST_STROKE)[parts]] = 0
    return seeds


def _grey_strokes(colours: NDArray[np.int16], is_drawn: Mask, path: Path) -> Bytes:
    """Black is the background of a trimap, whose grey is wide or flat, and otherwise paper."""
    is_white, is_black = (
        is_drawn & (colours.min(axis=2) > 223),
        is_drawn & (colours.max(axis=2) < 32),
    )
    is_other = ~(is_white | is_black)
    shades = np.bincount(colours[is_other, 0], minlength=1)
    if is_other.mean() >= 0.02 or 2 * shades.max() > shades.sum():
        return (is_white + 2 * is_black).astype(np.uint8)
    if is_white.mean() > 0.9:
        raise InputError(f"{path}: white marks the object, and nearly all is white; draw in green")
    return is_white.astype(np.uint8)
