"""A raster with its place on Earth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp import Floats
from planarsp.formats.text import Text
from planarsp.graph.rasters import Spacing

_METRES_PER_DEGREE = 111_195


class Georeference(NamedTuple):
    """The cell corner (row, column) lies at (a column + b row + x, d column + e row + y)."""

    affine: tuple[float, ...]  # a, b, x, d, e, y
    crs: str | None = None  # the coordinate system, as well-known text
    nodata: float | None = None
    is_placed: bool = True  # or else the affine map is made up

    def middles(self, rows: ArrayLike, columns: ArrayLike) -> tuple[Floats, Floats]:
        """The x and the y of some cells."""
        (a, b, x, d, e, y), down, across = self.affine, np.add(rows, 0.5), np.add(columns, 0.5)
        return a * across + b * down + x, d * across + e * down + y

    def place(self, x: float, y: float) -> tuple[float, float]:
        """How many rows and columns a point lies from the first corner. NaN if cells are flat."""
        a, b, left, d, e, top = self.affine
        if b == d == 0 and a and e:
            return (y - top) / e, (x - left) / a
        area = (a * e - b * d) or math.nan
        return (a * (y - top) - d * (x - left)) / area, (e * (x - left) - b * (y - top)) / area


class Grid(NamedTuple):
    cells: NDArray[Any]  # NaN or masked where the file has no data
    spacing: Spacing
    georeference: Georeference
    origin: tuple[float, ...] = (0.0, 0.0)  # of a drawing: the middle of the bottom left cell
    usual_weight: str = "cost"


def unplaced(height: int, spacing: Spacing) -> Georeference:
    """With the middle of the bottom left cell at (0, 0), as a raster's graph is drawn."""
    down, across, _ = spacing
    return Georeference((across, 0, -across / 2, 0, -down, (height - 0.5) * down), is_placed=False)


def placed(text: Text, cells: NDArray[Any], georeference: Georeference, is_degrees: bool) -> Grid:
    """Degrees become metres, which on a large map differ from row to row."""
    a, b, x, d, e, y = georeference.affine
    (height, width), steps = cells.shape, (math.hypot(b, e), math.hypot(a, d))
    if not all(0 < step < math.inf for step in steps):
        raise text.error(None, f"the size of a cell must be positive, not {steps}")
    if is_degrees and height and math.isfinite(x + y):
        latitudes = d * width / 2 + e * (np.arange(height) + 0.5) + y
        if (np.abs(latitudes) < 90.5).all():
            return Grid(cells, in_metres(steps, latitudes), georeference)
        text.warn(
            "it claims to be in degrees, but lies beyond a pole, so it is measured in its own "
            "units; correct its coordinate system"
        )
    is_upright = b == d == 0 and e < 0 < a
    origin = (x + a / 2, y + e * (height - 0.5)) if is_upright else (0, 0)
    return Grid(cells, Spacing(*steps), georeference, origin)


def in_metres(degrees: Sequence[float], latitudes: Floats) -> Spacing:
    """A spacing between rows and between columns, over the ground at the latitude of each row."""
    narrowing = abs(math.cos(math.radians(latitudes.mean())))
    stretch = np.abs(np.cos(np.radians(latitudes))) / narrowing
    height, width = (_METRES_PER_DEGREE * step for step in degrees)
    return Spacing(height, width * narrowing, stretch)
