"""NumPy's `.npy` arrays, SRTM's `.hgt` tiles, and what all raster files have in common."""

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

from _planarsp import InputError
from planarsp.formats.choices import Choices
from planarsp.formats.geometry.maps import (
    Georeference,
    Grid,
    in_metres,
    unplaced,
    warn_unless_in_metres,
)
from planarsp.formats.packed import Raw
from planarsp.formats.text import Text, place_of
from planarsp.graph.rasters import Spacing, checked_raster, raster_arguments

# Rows and columns. Beyond 50° of latitude, a tile may have half as many columns.
_TILE_SHAPES = {
    2 * math.prod(each): each for each in ((1201,) * 2, (3601,) * 2, (1201, 601), (3601, 1801))
}
_VOID = -32768
_HEIGHTS = range(-1500, 9000)  # metres; printable bytes would make greater ones
_WGS84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
_TILE_NAME = re.compile(r"([NS])([0-8][0-9]|90)[-_ ]?([EW])([0-9]{3})", re.IGNORECASE)
_LEAST_LIST_ROWS = 50


def is_npy(raw: Raw) -> bool:
    return raw.data.startswith(b"\x93NUMPY")


def is_hgt(raw: Raw) -> bool:
    """A tile has no header, so it is told by its size and by heights that are on Earth."""
    if len(raw.data) not in _TILE_SHAPES or raw.suffix == ".hgt":
        return raw.suffix == ".hgt"
    heights = np.frombuffer(raw.data, ">i2")
    is_height = (heights >= _HEIGHTS.start) & (heights < _HEIGHTS.stop) | (heights == _VOID)
    return bool(is_height.mean() > 0.99)


def array_in(raw: Raw, *, is_list: bool = False) -> NDArray[Any]:
    """The numbers of a `.npy` file. Its header is not trusted, and nothing is unpickled."""
    stream, npy = io.BytesIO(raw.data[: 1 << 16]), np.lib.format
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        with warnings.catch_warnings(action="ignore"):
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, is_fortran, kind = read_header(stream)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise raw.error(None, f"the .npy header is damaged: {str(error)[:100]!r}") from None
    dimensions = 1 if is_list else 2
    shape = (math.prod(shape),) if is_list and len(shape) == 2 and 1 in shape else shape
    if kind.kind not in "biuf" or len(shape) != dimensions:
        raise raw.error(
            None,
            f"expected a {dimensions}-D array of real numbers, not {kind.str} of shape {shape}",
        )
    size = len(raw.data) - stream.tell()
    if min(shape) < 1 or math.prod(shape) * kind.itemsize != size:
        raise raw.error(None, f"the header promises the shape {shape}, but {size:,} bytes follow")
    values = np.frombuffer(raw.data, kind, offset=stream.tell())
    return values.reshape(shape, order="F" if is_fortran else "C")


def read_npy(raw: Raw, choices: Choices) -> dict[str, Any]:
    cells, text = array_in(raw), place_of(raw)
    if not choices.format and len(cells) >= _LEAST_LIST_ROWS and cells.shape[1] in (2, 3, 4):
        problem = f"an array of shape {cells.shape} looks like a list of arcs or points"
        raise raw.error(None, f"{problem}; to read it as a raster, say so (--format npy)")
    if not choices.format and choices.weight is None and _may_be_matrix(cells):
        text.warn(
            "this square array is read as a raster, but may be an adjacency matrix; "
            "say which (--format npy, --format matrix)"
        )
    return arguments_of(text, npy_grid(raw), choices)


def npy_grid(raw: Raw) -> Grid:
    cells = array_in(raw)
    return Grid(cells, Spacing(), unplaced(len(cells), Spacing()))


def _may_be_matrix(cells: NDArray[Any]) -> bool:
    """Whether it is square, and has something but not on its diagonal."""
    if cells.shape[0] != cells.shape[1]:
        return False
    is_something = np.isfinite(cells) & (cells != 0)
    return bool(is_something.any() and not is_something.diagonal().any())


def read_hgt(raw: Raw, choices: Choices) -> dict[str, Any]:
    """As a graph, the whole tile is measured at its middle latitude."""
    grid = hgt_grid(raw)
    even = grid._replace(spacing=grid.spacing._replace(stretch=1.0))
    return arguments_of(place_of(raw), even, choices)


def hgt_grid(raw: Raw) -> Grid:
    """A tile spans a degree each way. Its name gives the latitude, which narrows its columns."""
    shape = _TILE_SHAPES.get(len(raw.data), (math.isqrt(len(raw.data) // 2),) * 2)
    if min(shape) < 2 or len(raw.data) != 2 * math.prod(shape):
        raise raw.error(None, f"{len(raw.data):,} bytes are no square of 16-bit heights")
    heights, text = np.frombuffer(raw.data, ">i2").reshape(shape), place_of(raw)
    cells, steps = np.where(heights == _VOID, np.nan, heights), [1 / (side - 1) for side in shape]
    named = _TILE_NAME.search(f"{os.path.basename(raw.member)}/{os.path.basename(raw.name)}")
    if not named:
        problem = "the name tells no latitude, so the tile is measured as if on the equator"
        text.warn(f"{problem}; call the file after its corner, as in N44W072.hgt")
        spacing = in_metres(steps, np.zeros(len(cells)))
        return Grid(cells, spacing, unplaced(len(cells), spacing), usual_weight="length")
    top = 1 + int(named[2]) * (1 if named[1] in "Nn" else -1)
    left = int(named[4]) * (1 if named[3] in "Ee" else -1)
    affine = steps[1], 0, left - steps[1] / 2, 0, -steps[0], top + steps[0] / 2
    spacing = in_metres(steps, top - steps[0] * np.arange(len(cells)))
    return Grid(cells, spacing, Georeference(affine, _WGS84, _VOID), usual_weight="length")


def arguments_of(text: Text, grid: Grid, choices: Choices) -> dict[str, Any]:
    weight, neighbours = choices.weight or grid.usual_weight, choices.neighbours or 4
    warn_unless_in_metres(grid, weight)
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            raster = checked_raster(grid.cells, weight, grid.spacing, neighbours, choices.nodata)
            arguments = raster_arguments(raster)
            arguments["positions"] += grid.origin
    except InputError as error:
        raise text.error(None, str(error)) from None
    return arguments
