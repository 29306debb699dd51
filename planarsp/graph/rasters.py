"""Rasters: their cells, the weights of their steps, and their graphs."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import (
    Floats,
    InputError,
    Job,
    Mask,
    real_array,
    require_count,
    require_memory,
)
from _planarsp.search.raster import Lattice, Steps, build_lattice, list_steps, of_lengths
from planarsp.graph.maps import WGS84, Georeference, Grid
from planarsp.graph.spacing import Spacing, metres_in, spacing_of

StepWeight = Callable[[Floats, Floats, Floats], ArrayLike]

_BYTES_PER_ARC = 80
_USUAL_VOIDS = (-9999, -32767, -32768, -99999, -999999, -(2**31), 1 - 2**31)
_GREATEST_INTEGERS = (32767, 65535, 2**31 - 1, 2**32 - 1)
_VOID_HEIGHTS = (-999, 9999, 99999, *_GREATEST_INTEGERS)  # besides those
_GREATEST = (3.4028235e38, 1.7976931348623157e308, 9.96921e36)  # of floats, and netCDF's fill value
_NEAR_FLOAT32_LIMIT = 1e38
_TOP_WALKING_SPEED = 6 / 3.6  # m/s


class Raster(NamedTuple):
    """Checked input."""

    cells: Floats  # NaN is a barrier
    georeference: Georeference
    spacing: Spacing
    neighbours: int
    weight: StepWeight | None  # None: the cells are costs
    nodata: Any  # as given

    @property
    def has_repeats(self) -> bool:
        """Whether the last columns lie on the first, as those at −180° and 180° do."""
        return 0 < self.spacing.period < self.cells.shape[1]

    def lattice(self) -> Lattice:
        """Build the lattice that has the cells as costs."""
        spacing, (rows, columns) = self.spacing, self.cells.shape
        widths = spacing.width * np.broadcast_to(spacing.stretch, max(rows, 1))[:rows]
        heights, wraps = spacing.height * spacing.height_stretch, 0 < spacing.period == columns
        return build_lattice(self.cells, heights, widths, self.neighbours, wraps)

    def weigh(self, steps: Steps) -> Any:
        """Call the weight function on steps that weigh their lengths."""
        flat, rise = self.cells.ravel(), self.spacing.rise
        flat = flat if rise == 1 else flat * rise
        assert self.weight is not None
        if (weights := self.weight(flat[steps.tails], flat[steps.heads], steps.weights)) is None:
            raise InputError("the weight function returned None")
        return weights


def tobler(tails: ArrayLike, heads: ArrayLike, lengths: ArrayLike) -> Floats:
    """Give the time that it takes to walk between two heights, by Tobler's hiking function.

    The speed is 6 exp(−3.5 |slope + 0.05|) km/h, so walking is quickest slightly downhill. Pass
    this function as the `weight` of a raster.

    Parameters
    ----------
    tails : array_like
        The heights at which the steps start, in metres.
    heads : array_like
        The heights at which they end, in metres.
    lengths : array_like
        Their horizontal lengths, in metres.

    Returns
    -------
    ndarray
        The time of each step, in seconds.

    References
    ----------
    Tobler (1993).

    Examples
    --------
    >>> from planarsp.raster import tobler
    >>> tobler(0, [0, 10, -10], 100).round().tolist()
    [71.0, 101.0, 71.0]
    """
    with np.errstate(over="ignore"):
        slopes = np.subtract(heads, tails, dtype=np.float64) / lengths
        seconds = np.exp(3.5 * np.abs(slopes + 0.05)) * lengths / _TOP_WALKING_SPEED
    return np.where(seconds > _NEAR_FLOAT32_LIMIT, np.inf, seconds)


def _surface_length(tails: Floats, heads: Floats, lengths: Floats) -> Floats:
    with np.errstate(invalid="ignore", over="ignore"):
        return np.hypot(heads - tails, lengths)


_WEIGHTS: dict[str, StepWeight | None] = {"cost": None, "length": _surface_length, "tobler": tobler}


def checked_raster(
    grid: Grid,
    weight: Any,
    neighbours: Any,
    nodata: Any,
    map_unit: str | None = None,
    height_unit: str | None = None,
) -> Raster:
    """The units that are given go before those of the grid."""
    weight = grid.usual_weight if weight is None else weight
    if isinstance(weight, str) and weight in _WEIGHTS:
        weight = _WEIGHTS[weight]
    if not (weight is None or callable(weight)):
        raise InputError(
            "weight must be a function of (tails, heads, lengths): a raster takes 'tobler', "
            f"'cost', 'length' or a function, not {weight!r:.60}"
        )
    if np.ndim(neighbours) or neighbours not in (4, 8, 16):
        raise InputError(f"neighbours must be 4, 8 or 16, not {neighbours!r:.60}")
    cells, place = checked_cells(grid.cells, weight, nodata), grid.georeference
    grid = grid._replace(cells=cells, map_unit=map_unit or grid.map_unit)
    grid = grid._replace(height_unit=height_unit or grid.height_unit)
    if map_unit not in (None, "degree", "degrees"):
        metres_in(str(map_unit), "map")
    has_heights = weight in (tobler, _surface_length)
    if height_unit and not has_heights:
        raise InputError("a unit of heights applies only to the weights 'length' and 'tobler'")
    spacing = spacing_of(grid, has_heights, weight is tobler)
    place = place._replace(crs=WGS84) if spacing.turn and not place.crs else place
    return Raster(cells, place, spacing, int(neighbours), weight, nodata)


def checked_cells(given: NDArray[Any], weight: StepWeight | None, nodata: Any) -> Floats:
    """A copy with NaN for barriers. A `nodata` that is empty or holds NaN names all of them."""
    require_raster_memory(given.shape, 0)
    cells = np.ma.getdata(given).astype(np.float64, order="C")
    cells[np.ma.getmask(given) | is_nodata(np.ma.getdata(given), nodata)] = np.nan
    if nodata is not None and (not np.size(nodata) or np.isnan(np.asarray(nodata, float)).any()):
        return cells
    if len(doubtful := _likely_voids(cells, weight)):
        value = float(doubtful.min())
        shown = f"{value:g}" if float(f"{value:g}") == value else repr(value)
        raise InputError(
            f"{len(doubtful):,} of the raster's cells have a {'value' if weight else 'cost'} such "
            f"as {shown}, which may mark a barrier (nodata={shown}, --nodata {shown}) or be meant "
            "as it stands (nodata=math.nan, --nodata nan); say which"
        )
    return cells


def _likely_voids(cells: Floats, weight: StepWeight | None) -> Floats:
    """The values that programs write for missing data, where they lie apart from all others."""
    huge = cells[(cells > 1e36) | (cells < -1e36)]
    huge = huge[np.isclose(np.abs(huge)[:, None] / _GREATEST, 1, rtol=1e-3).any(axis=1)]
    if weight is None:
        top = np.fmax.reduce(cells, axis=None, initial=0)
        is_apart = top in _GREATEST_INTEGERS and not ((cells > top / 10) & (cells < top)).any()
        return np.concatenate([cells[cells < 0], huge[huge > 0], [top] * is_apart])
    usual = _USUAL_VOIDS + _VOID_HEIGHTS * (weight in (tobler, _surface_length))
    found = cells[is_usual := np.isin(cells, usual)]
    is_other = ~is_usual & np.isfinite(cells)
    least, greatest = cells.min(initial=0, where=is_other), cells.max(initial=0, where=is_other)
    return np.append(found[(found / 1.1 < least) | (found / 1.1 > greatest)], huge)


def raster_arguments(raster: Raster) -> dict[str, Any]:
    """The arguments of `graph_of`."""
    require_raster_memory(raster.cells.shape, raster.neighbours)
    lattice = of_lengths(raster.lattice()) if raster.weight else raster.lattice()
    with Job(raster.neighbours * raster.cells.size) as job:
        steps = list_steps(lattice, lattice.costs, job)
    steps = steps._replace(weights=raster.weigh(steps)) if raster.weight else steps
    return arguments_of_steps(raster, with_repeats(raster, steps, raster.cells))


def with_repeats(raster: Raster, steps: Steps, frame: NDArray[Any]) -> Steps:
    """Add steps of weight 0 between the cells that lie at one place and are open in `frame`."""
    if not raster.has_repeats:
        return steps
    period, flat = raster.spacing.period, raster.cells.ravel()
    is_open = ~np.isnan(frame[:, :-period]) & ~np.isnan(frame[:, period:])
    firsts = np.ravel_multi_index(np.nonzero(is_open), frame.shape)
    tails, heads = np.append(firsts, firsts + period), np.append(firsts + period, firsts)
    weights = np.where(np.isnan(flat[tails]) | np.isnan(flat[heads]), np.inf, 0)
    ends: tuple[Any, Any] = np.append(steps.tails, tails), np.append(steps.heads, heads)
    return Steps(*ends, np.append(steps.weights, weights))


def arguments_of_steps(raster: Raster, steps: Steps) -> dict[str, Any]:
    """The positions draw the raster with row 0 on top, in the map's coordinates if they can."""
    (rows, columns), (down, across, *_) = raster.cells.shape, raster.spacing
    (a, b, x, d, e, y), origin = raster.georeference.affine, (0.0, 0.0)
    if b == d == 0 and e < 0 < a and not raster.spacing.turn:
        down, across, origin = -e, a, (x + a / 2, y + e * (rows - 0.5))
    positions = np.empty((rows, columns, 2))
    positions[..., 0] = np.arange(columns) * across + origin[0]
    positions[..., 1] = np.arange(rows)[::-1, None] * down + origin[1]
    drawn = positions.reshape(-1, 2)
    return {**steps._asdict(), "positions": drawn, "negative_cells": negative_cells(raster)}


def negative_cells(raster: Raster) -> Mask | None:
    """Mark the negative cells of a raster of costs, if it has any."""
    is_negative = raster.cells < 0
    return is_negative if raster.weight is None and is_negative.any() else None


def require_raster_memory(shape: tuple[int, ...], neighbours: int) -> None:
    """Check the memory for a graph with so many `neighbours`; with 0, for the cells alone."""
    count = math.prod(shape)
    require_memory(max(_BYTES_PER_ARC * neighbours, 56) * count, f"a raster of shape {shape}")
    require_count(count, "the number of cells")


def is_nodata(cells: NDArray[Any], nodata: Any) -> Mask:
    """Values are compared in the type of the cells, since few decimals are exact in float32.

    Programs spell the least float32 with anything from two digits to seventeen.
    """
    values = real_array([] if nodata is None else nodata, "nodata")
    with np.errstate(over="ignore"):
        if cells.dtype.kind != "f":
            return np.isin(cells, values)
        is_void = np.isin(cells, values.astype(cells.dtype))
        for value in values.astype(np.float64).ravel():
            if _NEAR_FLOAT32_LIMIT < abs(value) < np.inf:
                is_void |= np.abs(cells.astype(np.float64) / value - 1) < 1e-3
        return is_void
