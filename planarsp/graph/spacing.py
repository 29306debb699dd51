"""How long the steps on a map are, by its units and its coordinate system."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import Floats, InputError
from planarsp.graph.maps import WGS84, Grid, library, system_of

_METRES_PER_DEGREE = 111_195  # on the sphere of the Earth's mean radius
_MOST_SKEW = 0.01  # radians
_MOST_DISTORTION = 0.01  # of lengths, by a projection
_SAMPLED_ROWS = 1025
_REGIONAL = 1e7  # metres or feet; a projected map that is narrower does not span all longitudes
_RESAMPLE = "resample it with north at the top, as gdalwarp does"
_SPELLINGS = {  # Each is replaced in turn.
    r"[\W_]": "",
    "above.*|asl$": "",
    "s$": "",
    "meter": "metre",
    "feet": "foot",
    "ftu$|footu$|usfoot": "usft",
}


class Spacing(NamedTuple):
    height: float  # between rows
    width: float  # between columns
    stretch: Floats | float = 1.0  # per row, of the width, as latitude gives it on a globe
    height_stretch: Floats | float = 1.0  # likewise of the height, as a projection gives it
    period: int = 0  # the columns round the globe, on a map of all longitudes
    rise: float = 1.0  # what one unit of the cells' heights is in the unit of the steps
    turn: float = 0.0  # a full circle, on a map whose coordinates are angles


def spacing_of(grid: Grid, has_heights: bool, wants_metres: bool) -> Spacing:
    """Angles become metres. Other units stay, unless the weight `wants_metres`.

    Between heights a step is measured on the ground, and otherwise on the map.
    """
    (a, b, _, d, e, _), crs = grid.georeference.affine, grid.georeference.crs
    down, across = math.hypot(b, e), math.hypot(a, d)
    if not (0 < down < math.inf and 0 < across < math.inf):
        raise InputError(f"the size of a cell must be positive, not {(down, across)}")
    if abs(a / across * (b / down) + d / across * (e / down)) > _MOST_SKEW:
        raise InputError(f"its cells are not rectangles; {_RESAMPLE}")
    spacing, unit, system = Spacing(down, across), 1.0, None
    is_regional = (crs or "").startswith("PROJCS") and across * grid.cells.shape[1] < _REGIONAL
    if str(grid.map_unit or "").startswith("deg") or (crs == WGS84 and not grid.map_unit):
        spacing = _on_a_sphere(grid, spacing, 1.0, _METRES_PER_DEGREE)
    elif grid.map_unit:
        unit = metres_in(grid.map_unit, "map") if has_heights else 1.0
    elif crs is None:
        _require_unlike_degrees(grid, across, has_heights)
    elif has_heights or not is_regional:
        system = system_of(crs)
        spacing, unit = _in_system(grid, spacing, system, has_heights)
    if not has_heights:
        return spacing
    scale = unit if wants_metres else 1.0
    rise = _metres_up(grid, system, unit, wants_metres) * scale / unit
    return spacing._replace(height=spacing.height * scale, width=spacing.width * scale, rise=rise)


def _in_system(grid: Grid, plain: Spacing, system: Any, has_heights: bool) -> tuple[Spacing, float]:
    """The spacing, and the metres in its unit."""
    unit = system.axis_info[0].unit_conversion_factor
    if system.is_geographic:
        radius = (2 * system.ellipsoid.semi_major_metre + system.ellipsoid.semi_minor_metre) / 3
        metres = float(f"{math.radians(radius):.6g}")
        return _on_a_sphere(grid, plain, round(math.degrees(unit), 12), metres), 1.0
    if not (system.is_projected and grid.cells.size):
        return plain, unit
    pyproj = library("pyproj", "the map's coordinate system")
    try:
        inverse = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
    except pyproj.exceptions.ProjError:  # The projection has no inverse.
        return plain, unit
    degrees = math.degrees(system.geodetic_crs.axis_info[0].unit_conversion_factor)
    height, width = grid.cells.shape
    rows, columns = np.meshgrid(
        np.linspace(0, height - 1, min(height, _SAMPLED_ROWS)), np.linspace(0, width - 1, 5)
    )

    def angles(down: float, across: float) -> Floats:
        points = grid.georeference.middles(rows + down, columns + across)
        return np.multiply(inverse.transform(*points), degrees)

    with np.errstate(invalid="ignore", divide="ignore"):
        west, east = angles(0, -0.25), angles(0, 0.25)
        widths = 2 * np.abs((east[0] - west[0] + 180) % 360 - 180)
        if width > 2 and np.ptp(widths) < 1e-6 * widths.min() and np.ptp(west[1], 0).max() < 1e-6:
            plain = plain._replace(period=_period(widths.mean(), width))
        if not has_heights:
            return plain, unit
        moves = np.array([(1, 0), (0, 1), (1, 1)])
        ground = [system.get_geod().inv(*angles(*-m / 4), *angles(*m / 4))[2] for m in moves]
        return _on_the_ground(plain, 2 * np.array(ground) / unit, rows[0], system.name), unit


def _on_the_ground(plain: Spacing, ground: Floats, rows: Floats, name: str) -> Spacing:
    """`ground` has the length of a step down, across and diagonally, by some columns and `rows`."""

    def fits(down: Any, across: Any) -> bool:
        lengths = np.reshape([down, across, np.hypot(down, across)], (3, 1, -1))
        return not (np.abs(ground / lengths - 1) > _MOST_DISTORTION).any()

    if fits(plain.height, plain.width):
        return plain
    middle = (ground[:2].min(axis=1) + ground[:2].max(axis=1)) / 2
    if not (np.isfinite(middle).all() and fits(*middle)):
        raise InputError(
            f"the projection {name!r} distorts lengths by over {_MOST_DISTORTION:.0%}; reproject "
            "the map to degrees or UTM, or measure it as it is drawn (map_unit='m', --map-unit m)"
        )
    down, across = (np.interp(np.arange(rows[-1] + 1), rows, each) for each in middle)
    return plain._replace(stretch=across / plain.width, height_stretch=down / plain.height)


def _on_a_sphere(grid: Grid, plain: Spacing, degrees: float, metres: float) -> Spacing:
    """The map's unit is so many `degrees`, and a degree of latitude so many `metres`."""
    height, width = grid.cells.shape
    if abs(grid.georeference.affine[3]) > _MOST_SKEW * plain.width:
        problem = "it is in degrees, but its rows do not run from west to east"
        raise InputError(f"{problem}; transpose it, or {_RESAMPLE}")
    latitudes = degrees * grid.georeference.middles(np.arange(height or 1), (width - 1) / 2)[1]
    if not (farthest := np.abs(latitudes).max()) < 90.5:
        raise InputError(
            f"it is in degrees, but lies beyond a pole, at the latitude {farthest:g}; correct its "
            "georeference, or say if its coordinates are lengths (map_unit='m', --map-unit m)"
        )
    narrowing = abs(math.cos(math.radians(latitudes.mean())))
    stretch = np.abs(np.cos(np.radians(latitudes))) / narrowing
    down, across = (metres * (degrees * step) for step in plain[:2])
    period = _period(degrees * plain.width, width)
    return Spacing(down, across * narrowing, stretch, period=period, turn=360 / degrees)


def _period(degrees: float, width: int) -> int:
    """Count the columns round the globe. Headers round their width in `degrees`, as to 0.0833."""
    period = 360 / degrees
    return min(round(period), width) if period < max(width + 0.5, 1.0005 * width) else 0


def _require_unlike_degrees(grid: Grid, step: float, has_heights: bool) -> None:
    """A map without a coordinate system is measured as it is drawn, unless it may be in degrees."""
    place, (height, width) = grid.georeference, grid.cells.shape
    xs, ys = place.middles([0, height - 1], [0, width - 1])
    if not place.is_placed or np.abs(xs).max() > 360 or np.abs(ys).max() > 90:
        return
    is_local = np.abs([xs, ys]).min(axis=1).max() < step
    is_global = abs(xs.min() + 180) < step and _period(step, width)
    if is_global or (has_heights and step < (0.01 if is_local else 1)):
        raise InputError(
            f"it has no coordinate system, and its cells of {step:g} may be in degrees or in "
            "metres; say which (map_unit='degree' or 'm', --map-unit degree or m)"
        )


def _metres_up(grid: Grid, system: Any, unit: float, wants_metres: bool) -> float:
    """Give the metres in one unit of the heights. The map's own `unit` is so many metres."""
    vertical = system.axis_info[2:] if system else []
    sign = -1 if grid.is_depth or any(axis.direction == "down" for axis in vertical) else 1
    if grid.height_unit:
        return sign * metres_in(grid.height_unit, "height")
    if vertical:
        return float(sign * vertical[0].unit_conversion_factor)
    if abs(unit - 1) > _MOST_DISTORTION and (wants_metres or unit > 1):
        known = np.ma.masked_invalid(grid.cells)
        if known.min() < known.max():
            raise InputError(
                f"the map's unit is {unit:.6g} m, and its heights may be in that unit or in "
                "metres; say which (height_unit='ft' or 'm', --height-unit ft or m)"
            )
    return sign * unit


def metres_in(name: str, role: str) -> float:
    """Give the metres in the unit with this name. The `role` is "map" or "height"."""
    if (plain := _plain(name)) in ("m", "metre"):
        return 1.0
    for unit in library("pyproj", f"the unit {name!r}").get_units_map(category="linear").values():
        if plain in (_plain(unit.name), _plain(unit.proj_short_name or unit.name)):
            return float(unit.conv_factor)
    raise InputError(
        f"{name!r:.60} is no known unit of length; name one, such as m or ft "
        f"({role}_unit=, --{role}-unit)"
    )


def _plain(name: str) -> str:
    name = str(name).lower()
    for pattern, spelling in _SPELLINGS.items():
        name = re.sub(pattern, spelling, name)
    return name
