"""A raster with its place on Earth, as a file or an array declares it."""

import contextlib
import importlib
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import Floats, InputError

WGS84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
MOST_SHIFT = 0.1  # of a cell, between two places that count as one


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
        power = math.frexp(max(map(abs, (a, b, d, e))))[1]  # The area must not overflow or vanish.
        a, b, d, e = (math.ldexp(each, -power) for each in (a, b, d, e))
        area = math.ldexp(a * e - b * d, power) or math.nan
        return (a * (y - top) - d * (x - left)) / area, (e * (x - left) - b * (y - top)) / area


class Grid(NamedTuple):
    cells: NDArray[Any]  # NaN or masked where there is no data
    georeference: Georeference
    map_unit: str | None = None  # of the coordinates; it goes before that of their system
    height_unit: str | None = None  # of the cells, should they be heights
    is_depth: bool = False
    usual_weight: str = "cost"


def unplaced(height: int, down: float = 1.0, across: float = 1.0) -> Georeference:
    """Put the middle of the bottom left cell at (0, 0), as a raster's graph is drawn."""
    return Georeference((across, 0, -across / 2, 0, -down, (height - 0.5) * down), is_placed=False)


def library(name: str, purpose: str, extra: str = "geotiff") -> Any:
    """Import a library that an extra installs."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(f'{purpose} needs {name}: pip install "planarsp[{extra}]"') from None


def system_of(crs: str) -> Any:
    """The coordinate system as a `pyproj.CRS`."""
    pyproj = library("pyproj", "the map's coordinate system")
    try:
        return pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"the coordinate system {crs[:60]!r} is not known; correct it") from None


def is_same_system(one: str, other: str) -> bool:
    """One system has many texts. Those that put a map in the same place count as the same."""
    if one == other:
        return True
    first, second = (system_of(crs).to_2d() for crs in (one, other))
    first, second = (crs.source_crs if crs.is_bound else crs for crs in (first, second))
    if first.equals(second, ignore_axis_order=True):
        return True
    return (text := esri_text(first)) is not None and text == esri_text(second)


def esri_text(system: Any) -> str | None:
    """Give the text of a `.prj` file, if that can hold the system. It has no order of axes."""
    with contextlib.suppress(RuntimeError):  # pyproj's errors derive from it.
        return system.to_wkt("WKT1_ESRI")
    return None


def aligned_cells(grid: Grid, shape: tuple[int, ...], place: Georeference) -> NDArray[Any]:
    """The cells of a grid that must lie on a map."""
    own, advice = grid.georeference, "resample it to the map's grid"
    if grid.cells.shape != shape:
        raise InputError(f"its shape is {grid.cells.shape}, and the map's {shape}; {advice}")
    if not (own.is_placed and place.is_placed):
        return grid.cells
    if own.crs and place.crs and not is_same_system(own.crs, place.crs):
        names = system_of(own.crs).name, system_of(place.crs).name
        raise InputError(f"its coordinate system is {names[0]}, and the map's {names[1]}; {advice}")
    for corner in ((0, 0), (shape[0], 0), (0, shape[1])):
        point = map(float, own.middles(*corner))
        shift = np.abs(np.subtract(place.place(*point), corner) - 0.5).max()
        if not shift < MOST_SHIFT:
            raise InputError(f"it lies {shift:.3g} cells beside the map; {advice}")
    return grid.cells
