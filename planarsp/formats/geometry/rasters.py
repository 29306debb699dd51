"""NumPy's `.npy` arrays, and SRTM's `.hgt` tiles of heights."""

from __future__ import annotations

import io
import math
import os
import re
import tokenize
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.arrays import Floats
from _planarsp.errors import InputError
from planarsp.formats.packed import Raw
from planarsp.graph.geometry import raster_arguments

_TILE_SIDES = (1201, 3601)
_VOID = -32768
_HEIGHTS = range(-1500, 9000)  # metres; printable bytes would make greater ones
_METRES_PER_DEGREE = 111_195
_TILE_NAME = re.compile(r"([NS])([0-8][0-9]|90)[EW][0-9]{3}", re.IGNORECASE)
_LEAST_LIST_ROWS = 50


def _surface_length(tail: Floats, head: Floats, length: Floats) -> Floats:
    return np.hypot(head - tail, length)


_WEIGHTS = {"cost": None, "length": _surface_length}


def is_npy(raw: Raw) -> bool:
    return raw.data.startswith(b"\x93NUMPY")


def is_hgt(raw: Raw, suffix: str) -> bool:
    """A tile has no header, so it is told by its size and by heights that are on Earth."""
    if len(raw.data) not in [2 * side**2 for side in _TILE_SIDES]:
        return suffix == ".hgt"
    heights = np.frombuffer(raw.data, ">i2")
    is_height = (heights >= _HEIGHTS.start) & (heights < _HEIGHTS.stop) | (heights == _VOID)
    return suffix == ".hgt" or is_height.mean() > 0.99


def array_in(raw: Raw) -> NDArray[Any]:
    """The numbers of a `.npy` file. Its header is not trusted, and nothing is unpickled."""
    stream, npy = io.BytesIO(raw.data[: 1 << 16]), np.lib.format
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        with warnings.catch_warnings(action="ignore"):
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, is_fortran, kind = read_header(stream)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise raw.error(None, f"the .npy header is damaged: {str(error)[:100]!r}") from None
    if kind.kind not in "biuf" or len(shape) != 2:
        raise raw.error(
            None, f"expected a 2-D array of real numbers, not {kind.str} of shape {shape}"
        )
    size = len(raw.data) - stream.tell()
    if min(shape) < 1 or math.prod(shape) * kind.itemsize != size:
        raise raw.error(None, f"the header promises the shape {shape}, but {size:,} bytes follow")
    values = np.frombuffer(raw.data, kind, offset=stream.tell())
    return values.reshape(shape, order="F" if is_fortran else "C")


def read_npy(raw: Raw, weight: Any, is_named: bool) -> dict[str, Any]:
    """`is_named` is whether the caller named the format."""
    cells = array_in(raw)
    if not is_named and len(cells) >= _LEAST_LIST_ROWS and cells.shape[1] in (2, 3, 4):
        problem = f"an array of shape {cells.shape} looks like a list of arcs or points"
        raise raw.error(None, f"{problem}; to read it as a raster, say so (--format npy)")
    return _arguments(raw, cells, weight or "cost", 1.0)


def read_hgt(raw: Raw, weight: Any) -> dict[str, Any]:
    """A tile spans a degree each way. Its name gives the latitude, which narrows its columns."""
    side = math.isqrt(len(raw.data) // 2)
    if side < 2 or len(raw.data) != 2 * side**2:
        raise raw.error(None, f"{len(raw.data):,} bytes are no square of 16-bit heights")
    heights = np.frombuffer(raw.data, ">i2").reshape(side, side)
    latitude = 0.0
    if named := _TILE_NAME.search(os.path.basename(raw.name)):
        latitude = int(named[2]) + (0.5 if named[1] in "Nn" else -0.5)
    step = _METRES_PER_DEGREE / (side - 1)
    spacing = step, step * abs(math.cos(math.radians(latitude)))
    return _arguments(raw, np.where(heights == _VOID, np.nan, heights), weight or "length", spacing)


def _arguments(raw: Raw, cells: NDArray[Any], weight: Any, spacing: Any) -> dict[str, Any]:
    if not callable(weight) and weight not in [*_WEIGHTS]:
        raise raw.error(
            None, f"a raster's weight is 'cost', 'length' or a function, not {weight!r}"
        )
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            return raster_arguments(cells, _WEIGHTS.get(weight, weight), spacing, False)
    except InputError as error:
        raise raw.error(None, str(error)) from None
