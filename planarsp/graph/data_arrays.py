"""Arrays as grids. An xarray `DataArray` declares fill values, coordinates and units."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, real_array
from planarsp.graph.maps import MOST_SHIFT, WGS84, Georeference, Grid, system_of, unplaced
from planarsp.graph.rasters import is_nodata
from planarsp.graph.spacing import metres_in

USUAL_SPACING = float("1")
"""The default of `spacing`. Its identity tells it from a 1 that the caller gives."""

_FILLS = ("_FillValue", "missing_value", "nodata", "nodatavals")
_LONGITUDES = {"lon", "long", "longitude", "degrees_east", "degree_east"}
_LATITUDES = {"lat", "latitude", "degrees_north", "degree_north"}
_GIVE_SPACING = "resample it to an even grid, or give the size of its cells (spacing=)"


def is_data_array(values: Any) -> bool:
    return hasattr(values, "coords") and hasattr(values, "dtype")


def grid_of(values: Any, spacing: Any = USUAL_SPACING) -> Grid:
    """A `spacing` that is given goes before the array's coordinates."""
    steps = real_array(spacing, "spacing").astype(np.float64)
    if steps.shape not in ((), (2,)) or not ((steps > 0) & (steps < np.inf)).all():
        raise InputError(f"spacing must be one or two positive numbers, not {spacing!r}")
    if is_data_array(values) and values.ndim > 2:
        values = values.squeeze([name for name in values.dims[:-2] if values.sizes[name] == 1])
    cells = real_array(values.data if np.ma.isMA(values) else values, "values")
    if cells.ndim != 2:
        raise InputError(f"a raster must have two dimensions, not shape {cells.shape}")
    place = unplaced(len(cells), *np.broadcast_to(steps, 2).tolist())
    if not is_data_array(values):
        return Grid(np.ma.array(cells, mask=np.ma.getmask(values)), place)
    attrs, unit = values.attrs, None
    if spacing is USUAL_SPACING:
        place, unit = _place_of(values) or (place, None)
    fills = [fill for key in _FILLS for fill in np.ravel(attrs.get(key)) if fill is not None]
    place = place._replace(nodata=float(fills[0]) if fills else None)
    is_depth = attrs.get("positive") == "down"
    return Grid(_decoded(cells, fills, attrs), place, unit, attrs.get("units"), is_depth)


def _decoded(cells: NDArray[Any], fills: list[Any], attrs: dict[str, Any]) -> NDArray[Any]:
    """Decode by the CF conventions. What xarray has decoded is not among the attributes."""
    masked = np.ma.array(cells, mask=is_nodata(cells, fills))
    if not {"scale_factor", "add_offset"} & attrs.keys():
        return masked
    return masked.astype(np.float64) * attrs.get("scale_factor", 1) + attrs.get("add_offset", 0)


def _place_of(array: Any) -> tuple[Georeference, str | None] | None:
    """The georeference and the unit of the coordinates, or None if there are none."""
    axes = [_axis(array, name) for name in array.dims]
    if axes[0] is None or axes[1] is None or not array.size:
        if any(_words(each) & _LATITUDES and each.ndim == 2 for each in array.coords.values()):
            raise InputError(f"its latitudes vary along both dimensions; {_GIVE_SPACING}")
        return None
    down, across = _step(axes[0]), _step(axes[1])
    down, across = down or -abs(across) or -1.0, across or abs(down) or 1.0
    top, left = float(axes[0][0]) - down / 2, float(axes[1][0]) - across / 2
    is_transposed = _words(axes[0]) & {"x", "easting", *_LONGITUDES}
    affine: tuple[float, ...]
    affine = (0, down, top, across, 0, left) if is_transposed else (across, 0, left, 0, down, top)
    holders = [each.attrs for each in (*array.coords.values(), array)]
    texts = [attrs.get(key) for attrs in holders for key in ("crs_wkt", "spatial_ref", "crs")]
    crs = next((system_of(str(text)).to_wkt() for text in texts if text), None)
    words = _words(axes[0]) | _words(axes[1])
    crs = crs or (WGS84 if words & _LONGITUDES and words & _LATITUDES else None)
    units = [axis.attrs.get("units") for axis in axes if axis is not None]
    if crs is None and all(units) and units[0] != units[1]:
        raise InputError(f"its coordinates are in {units[0]} and {units[1]}; {_GIVE_SPACING}")
    if crs is None:
        return Georeference(affine), units[1]
    if units[1] and crs != WGS84 and (system := system_of(crs)).is_projected:
        scale = metres_in(units[1], "map") / system.axis_info[0].unit_conversion_factor
        affine = affine if abs(scale - 1) < 1e-4 else tuple(scale * each for each in affine)
    return Georeference(affine, crs), None


def _axis(array: Any, dimension: Any) -> Any:
    """The numbers along a dimension, or None."""
    along = [each for each in array.coords.values() if each.dims == (dimension,)]
    named = [at for at in along if at.name == dimension or _words(at) & (_LONGITUDES | _LATITUDES)]
    return min(
        (each for each in named if each.dtype.kind in "iuf"),
        key=lambda each: each.name != dimension,
        default=None,
    )


def _words(axis: Any) -> set[str]:
    words = axis.name, *map(axis.attrs.get, ("standard_name", "units", "axis"))
    return {str(word).lower() for word in words}


def _step(axis: Any) -> float:
    """Give the step from one coordinate to the next, or 0 if there is only one."""
    given = np.asarray(axis, np.float64)
    given = np.unwrap(given, period=360) if _words(axis) & _LONGITUDES and len(given) > 2 else given
    step = float(given[-1] - given[0]) / max(len(given) - 1, 1)
    error = np.abs(np.diff(given) - step).max(initial=0)
    rounding = np.spacing(np.abs(axis.values).max()) if axis.dtype.kind == "f" else 0
    if not error <= MOST_SHIFT / 5 * abs(step) + rounding or (len(given) > 1 and not step):
        raise InputError(f"its coordinates {axis.name!r} are not evenly spaced; {_GIVE_SPACING}")
    return step
