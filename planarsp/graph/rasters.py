"""Rasters: their cells, the weights of their steps, and their graphs."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp import Floats, InputError, Job, Mask, real_array, require_count, require_memory, warn
from _planarsp.classic import Lattice, Steps, build_lattice, list_steps, of_lengths

StepWeight = Callable[[Floats, Floats, Floats], ArrayLike]

_BYTES_PER_ARC = 80
_USUAL_VOIDS = (-9999, -32767, -32768, -99999, -(2**31), 1 - 2**31)
_NEAR_FLOAT32_LIMIT = 1e38
_TOP_WALKING_SPEED = 6 / 3.6  # m/s


class Spacing(NamedTuple):
    height: float = 1.0  # between rows
    width: float = 1.0  # between columns
    stretch: Floats | float = 1.0  # per row, of the width, as latitude gives it on a globe


class Raster(NamedTuple):
    """Checked input."""

    cells: Floats  # NaN is a barrier
    spacing: Spacing
    neighbours: int
    weight: StepWeight | None  # None: the cells are costs
    nodata: Any  # as given

    def lattice(self) -> Lattice:
        """With the cells as costs."""
        height, width, stretch = self.spacing
        widths = width * np.broadcast_to(stretch, len(self.cells))
        return build_lattice(self.cells, height, widths, self.neighbours)

    def weigh(self, steps: Steps) -> ArrayLike:
        """Call the weight function on steps that weigh their lengths."""
        flat = self.cells.ravel()
        assert self.weight is not None
        if (weights := self.weight(flat[steps.tails], flat[steps.heads], steps.weights)) is None:
            raise InputError("the weight function returned None")
        return weights


def tobler(tails: ArrayLike, heads: ArrayLike, lengths: ArrayLike) -> Floats:
    """The seconds that it takes to walk between two heights, by Tobler's hiking function.

    Heights and lengths are in metres. The speed is 6 exp(−3.5 |slope + 0.05|) km/h, so walking is
    quickest slightly downhill. Pass it as `weight=`.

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
    values: ArrayLike, weight: Any, spacing: Spacing, neighbours: Any, nodata: Any
) -> Raster:
    given = real_array(values.data if np.ma.isMaskedArray(values) else values, "values")
    if given.ndim != 2:
        raise InputError(f"a raster must have two dimensions, not shape {given.shape}")
    if isinstance(weight, str) and weight in _WEIGHTS:
        weight = _WEIGHTS[weight]
    if not (weight is None or callable(weight)):
        raise InputError(
            "weight must be a function of (tails, heads, lengths): a raster takes 'tobler', "
            f"'cost', 'length' or a function, not {weight!r:.60}"
        )
    if np.ndim(neighbours) or neighbours not in (4, 8, 16):
        raise InputError(f"neighbours must be 4, 8 or 16, not {neighbours!r:.60}")
    require_raster_memory(given.shape, 0)
    cells = given.astype(np.float64, order="C")
    cells[np.ma.getmask(values) | is_nodata(given, nodata)] = np.nan
    is_suspect = cells < 0 if weight is None else _is_usual_void(cells)
    if is_suspect.any():
        _warn_of_barriers(cells, is_suspect, "cost" if weight is None else "value")
    return Raster(cells, spacing, int(neighbours), weight, nodata)


def checked_spacing(spacing: Any) -> Spacing:
    steps = real_array(spacing, "spacing").astype(np.float64)
    if steps.shape not in ((), (2,)) or not ((steps > 0) & (steps < np.inf)).all():
        raise InputError(f"spacing must be one or two positive numbers, not {spacing!r}")
    return Spacing(*np.broadcast_to(steps, 2).tolist())


def raster_arguments(raster: Raster) -> dict[str, Any]:
    """The arguments of `graph_of`."""
    require_raster_memory(raster.cells.shape, raster.neighbours)
    lattice = of_lengths(raster.lattice()) if raster.weight else raster.lattice()
    with Job(raster.neighbours * raster.cells.size) as job:
        steps = list_steps(lattice, lattice.costs, job)
    arguments = arguments_of_steps(raster, steps)
    return {**arguments, "weights": raster.weigh(steps)} if raster.weight else arguments


def arguments_of_steps(raster: Raster, steps: Steps) -> dict[str, Any]:
    """The positions draw the raster with row 0 on top."""
    (rows, columns), (height, width, _) = raster.cells.shape, raster.spacing
    positions = np.empty((rows, columns, 2))
    positions[..., 0] = np.arange(columns) * width
    positions[..., 1] = np.arange(rows)[::-1, None] * height
    drawn = positions.reshape(-1, 2)
    return {**steps._asdict(), "positions": drawn, "negative_cells": negative_cells(raster)}


def negative_cells(raster: Raster) -> Mask | None:
    """Of a raster of costs that has some."""
    is_negative = raster.cells < 0
    return is_negative if raster.weight is None and is_negative.any() else None


def require_raster_memory(shape: tuple[int, ...], neighbours: int) -> None:
    """For a graph with so many `neighbours`; with 0, for the cells alone."""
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


def _is_usual_void(cells: Floats) -> Mask:
    return np.isin(cells, _USUAL_VOIDS) | (cells < -_NEAR_FLOAT32_LIMIT)


def _warn_of_barriers(cells: Floats, is_suspect: Mask, noun: str) -> None:
    count, least = np.count_nonzero(is_suspect), float(cells[is_suspect].min())
    shown = f"{least:g}" if float(f"{least:g}") == least else repr(least)
    warn(
        f"the raster has a negative {noun} in {count:,} of its cells, down to {shown}, which is "
        f"taken as it stands; if it marks a barrier, say so (nodata={shown}, --nodata {shown})"
    )
