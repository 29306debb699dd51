"""NumPy's `.npy` arrays, SRTM's `.hgt` tiles, and what all raster files have in common."""

import io
import math
import os
import re
from typing import Any
from warnings import catch_warnings

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.choices import Choices
from planarsp.graph.maps import WGS84, Georeference, Grid, unplaced
from planarsp.graph.rasters import checked_raster, raster_arguments
from planarsp.opening.packed import Raw, naming, naming_damage
from planarsp.tables.matrices import arcs_in_matrix
from planarsp.tables.readings import option_doubt

# Rows and columns. Beyond 50° of latitude, a tile may have half as many columns.
_SHAPES = (1201, 1201), (3601, 3601), (1201, 601), (3601, 1801)
_TILE_SHAPES = {2 * math.prod(each): each for each in _SHAPES}  # by their sizes in bytes
_VOID = -32768
_HEIGHTS = range(-1500, 9000)  # metres; printable bytes would make greater ones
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
    with naming_damage(raw.name, "the .npy header is damaged"), catch_warnings(action="ignore"):
        is_first = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, is_fortran, kind = read_header(stream)
    dimensions = 1 if is_list else 2
    shape = (math.prod(shape),) if is_list and len(shape) == 2 and 1 in shape else shape
    if kind.kind not in "biuf" or len(shape) != dimensions:
        problem = f"expected a {dimensions}-D array of real numbers"
        raise raw.error(None, f"{problem}, not {kind.str} of shape {shape}")
    size = len(raw.data) - stream.tell()
    if min(shape) < 1 or math.prod(shape) * kind.itemsize != size:
        raise raw.error(None, f"the header promises the shape {shape}, but {size:,} bytes follow")
    values = np.frombuffer(raw.data, kind, offset=stream.tell())
    return values.reshape(shape, order="F" if is_fortran else "C")


def read_npy(raw: Raw, choices: Choices) -> Grid:
    cells = array_in(raw)
    if not choices.format and len(cells) >= _LEAST_LIST_ROWS and cells.shape[1] in (2, 3, 4):
        problem = f"an array of shape {cells.shape} looks like a list of arcs or points"
        raise raw.error(None, f"{problem}; to read it as a raster, say so (--format npy)")
    if not choices.format and choices.weight is None and _may_be_matrix(cells):
        readings = {"a raster": "npy", "an adjacency matrix": "matrix"}
        raise option_doubt(raw, "this square array with an empty diagonal", "format", readings)
    return Grid(cells, unplaced(len(cells)))


def read_matrix(raw: Raw, choices: Choices) -> dict[str, Any]:
    return arcs_in_matrix(raw, array_in(raw), None, choices)


def _may_be_matrix(cells: NDArray[Any]) -> bool:
    """Whether it is square, and has something but not on its diagonal."""
    if cells.shape[0] != cells.shape[1]:
        return False
    is_something = np.isfinite(cells) & (cells != 0)
    return bool(is_something.any() and not is_something.diagonal().any())


def read_hgt(raw: Raw, choices: Choices) -> Grid:
    """A tile spans a degree each way. Its name gives the latitude, which narrows its columns."""
    shape = _TILE_SHAPES.get(len(raw.data), (math.isqrt(len(raw.data) // 2),) * 2)
    if min(shape) < 2 or len(raw.data) != 2 * math.prod(shape):
        raise raw.error(None, f"{len(raw.data):,} bytes are no square of 16-bit heights")
    heights = np.frombuffer(raw.data, ">i2").reshape(shape)
    cells, steps = np.where(heights == _VOID, np.nan, heights), [1 / (side - 1) for side in shape]
    named = _TILE_NAME.search(f"{os.path.basename(raw.member)}/{os.path.basename(raw.name)}")
    if not named:
        problem = "the name tells no latitude, on which the width of the cells depends"
        raise raw.error(None, f"{problem}; call the file after its corner, as in N44W072.hgt")
    top = 1 + int(named[2]) * (1 if named[1] in "Nn" else -1)
    left = int(named[4]) * (1 if named[3] in "Ee" else -1)
    affine = steps[1], 0, left - steps[1] / 2, 0, -steps[0], top + steps[0] / 2
    return Grid(cells, Georeference(affine, WGS84, _VOID), usual_weight="length")


def arguments_of(name: str, grid: Grid, choices: Choices) -> dict[str, Any]:
    reading = choices.neighbours or 4, choices.nodata, choices.map_unit, choices.height_unit
    with naming(name), np.errstate(invalid="ignore", over="ignore"):
        return raster_arguments(checked_raster(grid, choices.weight, *reading))
