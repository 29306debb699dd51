"""Photographs, scribbles and masks, through Pillow."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.arrays import Bytes, Mask
from _planarsp.errors import InputError
from _planarsp.memory import require_memory

MOST_PIXELS = 150_000_000

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM")
_BYTES_PER_PIXEL = 100  # for all of a segmentation
_PURE = 100  # the least lead of a stroke's channel over the other two


def read_image(path: Path) -> NDArray[Any]:
    """The first frame, turned upright: grey of any depth, or else RGB or RGBA bytes."""
    return _samples(_open(path))


def read_seeds(path: Path, photo: NDArray[Any]) -> Bytes:
    """Seeds from the values 0, 1 and 2, from coloured strokes, or from shades of grey."""
    image = _open(path)
    if image.size[::-1] != photo.shape[:2]:
        sizes = (f"{width} × {height}" for width, height in (image.size, photo.shape[1::-1]))
        raise InputError("{}: the seeds are {} pixels, and the image {}".format(path, *sizes))
    values = np.asarray(image if image.mode != "1" else image.convert("L"))
    if image.mode in ("RGB", "RGBA") and (values[..., :3] == values[..., :1]).all():
        values = values[..., 0]
    is_coded = values.ndim == 2 and np.isin(values, (0, 1, 2)).all()
    if is_coded and (image.mode != "P" or 2 * np.count_nonzero(values) < values.size):
        seeds = values.astype(np.uint8)
    else:
        seeds = _strokes(np.asarray(image.convert("RGBA")).astype(np.int16), photo)
    if not (seeds == 1).any():
        raise InputError(f"{path}: no seed marks the object; use the value 1, green or white")
    return seeds


def write_mask(mask: Mask, file: IO[bytes], suffix: str) -> None:
    """White on black."""
    from PIL import Image

    Image.fromarray(255 * mask.astype(np.uint8)).save(file, "PNG" if suffix == ".png" else "TIFF")


def _open(path: Path) -> Any:
    try:
        from PIL import Image, ImageOps
    except ImportError:
        raise InputError("reading images needs Pillow: pip install pillow") from None
    too_large = InputError(f"{path}: the image is above the limit of {MOST_PIXELS:,} pixels")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as image:
            if image.width * image.height > MOST_PIXELS:
                raise too_large
            require_memory(_BYTES_PER_PIXEL * image.width * image.height, f"segmenting {path}")
            return ImageOps.exif_transpose(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except Image.UnidentifiedImageError:
        raise InputError(f"{path}: this is no PNG, JPEG or TIFF image that can be read") from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        problem = getattr(error, "strerror", None) or f"the image is damaged: {error}"
        raise InputError(f"{path}: {problem}") from None


def _samples(image: Any) -> NDArray[Any]:
    if image.mode[0] in "IF" or (image.mode == "L" and not image.has_transparency_data):
        return np.asarray(image)
    return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))


def _strokes(pixels: NDArray[np.int16], photo: NDArray[Any]) -> Bytes:
    """Strokes may lie on a copy of the photograph, whose own colours then count for nothing."""
    colours, is_drawn = pixels[..., :3], pixels[..., 3] > 127
    if photo.dtype == np.uint8:
        is_same = np.abs(colours - np.atleast_3d(photo)[..., : photo.ndim * 2 - 3]).max(axis=2) < 48
        is_drawn &= ~is_same | (is_same.mean() < 0.8) | (not is_drawn.all())
    ordered = np.sort(colours, axis=2)
    is_pure = is_drawn & (ordered[..., 2] - ordered[..., 1] >= _PURE)
    if is_pure.any():
        return (is_pure * np.where(colours.argmax(axis=2) == 1, 1, 2)).astype(np.uint8)
    is_white, is_black = is_drawn & (ordered[..., 0] > 223), is_drawn & (ordered[..., 2] < 32)
    is_paper = (is_white | is_black).mean() > 0.98  # strokes on black, and not a trimap
    return (is_white + 2 * (is_black & ~is_paper)).astype(np.uint8)
