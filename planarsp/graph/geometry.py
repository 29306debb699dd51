"""The graphs of rasters and meshes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.arrays import Floats, Indices, real_array, require_count
from _planarsp.errors import InputError
from _planarsp.memory import require_memory

_BYTES_PER_RASTER_ARC = 80


def raster_arguments(
    values: ArrayLike,
    weight: Callable[[Floats, Floats, Floats], ArrayLike] | None,
    spacing: Any,
    diagonals: bool,
) -> dict[str, Any]:
    """The arguments of `Graph` for a raster. Its positions draw it with row 0 on top."""
    cells = real_array(values.data if np.ma.isMaskedArray(values) else values, "values")
    if cells.ndim != 2:
        raise InputError(f"a raster must have two dimensions, not shape {cells.shape}")
    if not (weight is None or callable(weight)):
        raise InputError(
            f"weight must be a function of (tails, heads, lengths), not {weight!r:.60}"
        )
    steps = real_array(spacing, "spacing").astype(np.float64)
    if steps.shape not in ((), (2,)) or not ((steps > 0) & (steps < np.inf)).all():
        raise InputError(f"spacing must be one or two positive numbers, not {spacing!r}")
    row_step, column_step = np.broadcast_to(steps, 2)
    need = _BYTES_PER_RASTER_ARC * (8 if diagonals else 4) * cells.size
    require_memory(need, f"a raster of shape {cells.shape}")

    flat = np.where(np.ma.getmask(values), np.nan, cells.astype(np.float64)).ravel()
    count = require_count(cells.size, "the number of cells")
    index = np.arange(count, dtype=np.int32).reshape(cells.shape)
    sides = [(index[:, :-1], index[:, 1:], column_step), (index[:-1], index[1:], row_step)]
    if diagonals:
        across = np.hypot(row_step, column_step)
        sides += [
            (index[:-1, :-1], index[1:, 1:], across),
            (index[:-1, 1:], index[1:, :-1], across),
        ]
    one, other = (np.concatenate([side[end].ravel() for side in sides]) for end in (0, 1))
    lengths = np.concatenate([np.full(side[0].size, side[2]) for side in sides])
    is_kept = ~(np.isnan(flat[one]) | np.isnan(flat[other]))
    one, other, lengths = one[is_kept], other[is_kept], np.tile(lengths[is_kept], 2)
    tails, heads = np.concatenate([one, other]), np.concatenate([other, one])
    rows, columns = np.indices(cells.shape).reshape(2, -1)
    if (weights := (weight or _mean_cost)(flat[tails], flat[heads], lengths)) is None:
        raise InputError("the weight function returned None")
    return {
        "tails": tails,
        "heads": heads,
        "weights": weights,
        "positions": np.column_stack([columns * column_step, (len(cells) - 1 - rows) * row_step]),
    }


def _mean_cost(tail: Floats, head: Floats, length: Floats) -> Floats:
    return (tail + head) / 2 * length


def mesh_arguments(points: Floats, corners: Indices) -> dict[str, Any]:
    """The arguments of `Graph` for a mesh, by the corners of its faces."""
    sides = np.sort(corners[:, 1:], axis=1).astype(np.int64)
    sides = sides[sides[:, 0] != sides[:, 1]]
    tails, heads = np.divmod(np.unique(sides[:, 0] * len(points) + sides[:, 1]), len(points) or 1)
    with np.errstate(over="ignore"):
        lengths = np.linalg.norm(points[tails] - points[heads], axis=1)
    return {
        "tails": tails,
        "heads": heads,
        "weights": lengths,
        "positions": points,
        "directed": False,
    }
