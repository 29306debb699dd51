"""A raster with its place on Earth."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp import Floats, warn
from planarsp.formats.text import Text
from planarsp.graph.rasters import Spacing, tobler

_METRES_PER_DEGREE = 111_195
_MOST_SKEW = 0.01  # radians
_RESAMPLE = "resample it with north at the top, as gdalwarp does"
_NOT_METRES = re.compile(  # a unit of the axes whose factor is not 1, in WKT 1 or 2
    r"(?s)(?:PROJECTION\[|LOCAL_CS\[|CS\[Cartesian).*?"
    r'\b(?:LENGTH)?UNIT\["([^"]*)",\s*(?!1(?:\.0*)?\s*[],])\d'
)
_WEB_MERCATOR = re.compile(r"Pseudo.Mercator|Web.Mercator", re.IGNORECASE)
_LIKE_DEGREES = 0.01  # a cell that is smaller is hardly in metres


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


def placed(text: Text, cells: NDArray[Any], georeference: Georeference, degrees: float) -> Grid:
    """The map's unit is so many `degrees`, or 0 if it is a length.

    Degrees become metres, which on a large map differ from row to row.
    """
    a, b, x, d, e, y = georeference.affine
    (height, width), steps = cells.shape, (math.hypot(b, e), math.hypot(a, d))
    if not all(0 < step < math.inf for step in steps):
        raise text.error(None, f"the size of a cell must be positive, not {steps}")
    if abs(a * b + d * e) > _MOST_SKEW * math.prod(steps):
        raise text.error(None, f"its cells are not rectangles; {_RESAMPLE}")
    if degrees and height and math.isfinite(x + y):
        latitudes = degrees * (d * width / 2 + e * (np.arange(height) + 0.5) + y)
        if (np.abs(latitudes) < 90.5).all():
            if abs(d) > _MOST_SKEW * steps[1]:
                problem = "it is in degrees, but its rows do not run from west to east"
                raise text.error(None, f"{problem}; {_RESAMPLE}")
            return Grid(cells, in_metres([degrees * at for at in steps], latitudes), georeference)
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


def warn_unless_in_metres(grid: Grid, weight: Any) -> None:
    """Tobler's function takes lengths as metres on the ground."""
    if weight is not tobler and not (isinstance(weight, str) and weight == "tobler"):
        return
    crs = grid.georeference.crs
    if crs is None and grid.spacing.height < _LIKE_DEGREES:
        problem = "has no coordinate system, and cells as small as if it were in degrees"
    elif unit := _NOT_METRES.search(crs or ""):
        problem = f"has the unit {unit[1]!r}"
    elif _WEB_MERCATOR.search(crs or ""):
        problem = "is in Web Mercator, which stretches lengths"
    else:
        return
    warn(
        f"walking times take lengths and heights as metres, but the map {problem}; reproject it, "
        "or give CostSurface its values and spacing= in metres"
    )
