"""Sites as users give them, checked and turned into the numbers of their cells."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Indices, InputError, real_array
from planarsp.formats.delimited.splitting import read_table
from planarsp.formats.geometry.layers import grid_or_text
from planarsp.graph.describing import describe_label
from planarsp.graph.frames import table_of_sites
from planarsp.graph.inputs import is_table
from planarsp.graph.maps import Grid, aligned_cells
from planarsp.raster.terrain import Terrain
from planarsp.tables.columns import Table
from planarsp.tables.names import words_in
from planarsp.tables.points import has_axes, sites_in

Sites = dict[Any, Indices]
"""By name: the distinct cells of each, which are open."""

_SITE = "a cell (row, column), a list of cells, or a boolean mask"


def one_site(terrain: Terrain, site: Any, name: str) -> Indices:
    """A mask may cover barriers, which then do not count. A cell that is listed may not be one."""
    shape, site = terrain.raster.cells.shape, _as_cells(terrain.plain(site, name), name)
    if is_table(site):
        if not (parts := list(many_sites(terrain, site).values())):
            raise InputError(f"{name} has no cell")
        return np.unique(np.concatenate(parts))
    try:
        given = real_array(np.ma.filled(site, 0) if np.ma.isMA(site) else _listed(site), name)
    except InputError:
        raise InputError(f"{name} must be {_SITE}, not {site!r:.60}") from None
    if given.dtype == np.bool_:
        if given.shape != shape:
            raise InputError(f"{name} is a mask of shape {given.shape}, and the map has {shape}")
        return _open_part(terrain, np.flatnonzero(given), name)
    if not given.size:
        raise InputError(f"{name} has no cell")
    if given.ndim > 2 or given.shape[-1:] != (2,):
        advice = "; compare it with a number to make a mask" if given.shape == shape else ""
        raise InputError(f"{name} must be {_SITE}, not of shape {given.shape}{advice}")
    cells = given.reshape(-1, 2)

    def require(holds: Any, problem: str) -> None:
        if not holds.all():
            raise InputError(f"{name}, the cell {tuple(cells[holds.argmin()].tolist())}, {problem}")

    hint = "for coordinates, use .cell(x, y)"
    require((cells == np.floor(cells)).all(axis=1), f"is not a row and a column; {hint}")
    size = f"{shape[0]:,} rows and {shape[1]:,} columns"
    require(((cells >= 0) & (cells < shape)).all(axis=1), f"is off the map of {size}")
    rows, columns = cells.astype(np.int64).T
    require(~np.isnan(terrain.raster.cells[rows, columns]), "is on a barrier")
    return np.unique(rows * shape[1] + columns).astype(np.int32)


def _as_cells(site: Any, name: str) -> Any:
    """A pair of arrays is rows and columns, as `numpy.where` gives them; or two cells."""
    if not (isinstance(site, tuple) and len(site) == 2):
        return site
    if not all(isinstance(each, np.ndarray) and each.ndim == 1 for each in site):
        return site
    if len(site[0]) != len(site[1]):
        return site
    if len(site[0]) == 2 and site[0][1] != site[1][0]:
        raise InputError(
            f"{name} may be two cells, or their rows and columns as numpy.where gives them; pass "
            "list(...) for the first, or numpy.column_stack(...) for the second"
        )
    return np.column_stack(site)


def _listed(site: Any) -> Any:
    return list(site) if isinstance(site, Iterable) and not hasattr(site, "shape") else site


def _open_part(terrain: Terrain, cells: NDArray[Any], name: str) -> Indices:
    if not len(cells):
        raise InputError(f"{name} has no cell")
    if not (is_open := ~np.isnan(terrain.raster.cells.ravel()[cells])).any():
        first = divmod(int(cells[0]), terrain.raster.cells.shape[1])
        raise InputError(f"{name}, at the cell {first}, lies wholly on barriers")
    return np.asarray(cells[is_open], np.int32)


def many_sites(terrain: Terrain, sites: Any, word: str = "site", **reading: Any) -> Sites:
    """Check several sites. Those of a list are named by their positions."""
    shape, sites = terrain.raster.cells.shape, terrain.plain(sites, f"the {word}s")
    if isinstance(sites, str | os.PathLike):
        return _in_file(terrain, sites, **reading)
    if has_axes(sites) if isinstance(sites, Mapping) else is_table(sites):
        return _at_points(terrain, table_of_sites(sites), None)
    if isinstance(sites, np.ndarray) and sites.shape == shape and shape[1] != 2:
        if sites.dtype == np.bool_:
            raise InputError(f"a mask is one {word}; pass a list of them, or a layer of numbers")
        return _numbered(terrain, sites)
    if not isinstance(sites, Iterable):
        raise InputError(f"expected a list of {word}s, not {sites!r:.60}")
    sites = _as_cells(sites, f"the pair of {word}s")
    named = dict(sites) if isinstance(sites, Mapping) else dict(enumerate(sites))
    if named and all(isinstance(site, numbers.Number) for site in named.values()):
        raise InputError(f"expected a list of {word}s, such as [(0, 0), (2, 5)], not {sites!r:.60}")
    return _each_named(terrain, named, word)


def _each_named(terrain: Terrain, named: dict[Any, Any], word: str) -> Sites:
    return {key: one_site(terrain, named[key], f"{word} {describe_label(key)}") for key in named}


def cell_at(terrain: Terrain, x: Any, y: Any, name: str = "the point") -> tuple[int, int]:
    """A point on the far rim belongs to the last cell. Longitudes count round the globe."""
    if not all(isinstance(each, numbers.Real) for each in (x, y)):
        raise InputError(f"x and y must be numbers, not {x!r:.40} and {y!r:.40}")
    shape, georeference = terrain.raster.cells.shape, terrain.georeference
    for turns in (0, 1, -1):
        place = georeference.place(float(x) + turns * terrain.raster.spacing.turn, float(y))
        if all(0 <= at <= size > 0 for at, size in zip(place, shape, strict=True)):
            return min(math.floor(place[0]), shape[0] - 1), min(math.floor(place[1]), shape[1] - 1)
    xs, ys = georeference.middles(*(np.array([(0, 0, 1, 1), (0, 1, 0, 1)]).T * shape - 0.5).T)
    raise InputError(
        f"{name} at x = {x:.10g}, y = {y:.10g} is off the map, where x runs from "
        f"{xs.min():.10g} to {xs.max():.10g} and y from {ys.min():.10g} to {ys.max():.10g}"
    )


def _at_points(terrain: Terrain, table: Table, decimal: str | None) -> Sites:
    """Points with one name are one site."""

    def is_on_map(coordinates: NDArray[Any]) -> bool:
        try:
            return all(cell_at(terrain, x, y) for x, y in coordinates.tolist())
        except InputError:
            return False

    points, cells = sites_in(table, decimal, is_on_map), dict[Any, list[Any]]()
    words = {word for name in table.names or () for word in words_in(name)}
    is_projected = terrain.georeference.crs and not terrain.raster.spacing.turn
    are_small = not points.are_cells and (np.abs(points.coordinates) <= (360, 90)).all()
    if is_projected and are_small and words & {"lat", "latitude"}:
        problem = "the sites are in longitude and latitude, and the map is projected"
        advice = "give them in the map's coordinates, with only the columns 'x' and 'y' for those"
        raise table.origin.error(None, f"{problem}; {advice}")
    try:
        for key, (first, second) in zip(points.names, points.coordinates.tolist(), strict=True):
            name = f"site {describe_label(key)}"
            cell = (first, second) if points.are_cells else cell_at(terrain, first, second, name)
            cells.setdefault(key, []).append(cell)
        return _each_named(terrain, cells, "site")
    except InputError as error:
        raise table.origin.error(None, str(error)) from None


def _numbered(terrain: Terrain, layer: NDArray[Any]) -> Sites:
    """Each positive number is a site."""
    values = real_array(np.ma.filled(layer, 0), "the layer of sites").ravel()
    cells = np.flatnonzero(values > 0)
    is_open, is_void = ~np.isnan(terrain.raster.cells.ravel()), np.ma.getmaskarray(layer).ravel()
    is_void = (is_void | np.isnan(values)) & is_open
    zeros = np.count_nonzero(np.ma.filled(layer == 0, False).ravel() & is_open)
    blanks = np.count_nonzero(is_void | (values < 0) & is_open)
    if 0 < zeros < blanks or (is_void.any() and 0 < zeros <= len(cells)):
        raise InputError(
            "the layer of sites has empty cells, so those that hold 0 may be a site, or no site; "
            "add 1 to every number for the first, or set the empty cells to 0 for the second"
        )
    cells = cells[np.argsort(values[cells], kind="stable")]
    keys, firsts = np.unique(values[cells], return_index=True)
    if not len(keys):
        raise InputError("the layer of sites has no positive number")
    if not (is_whole := (keys == np.floor(keys)) & (keys < np.inf)).all():
        raise InputError(f"the number of a site must be whole, not {keys[is_whole.argmin()]}")
    parts = zip(map(int, keys), np.split(cells, firsts[1:]), strict=True)
    return {key: _open_part(terrain, part, f"site {key}") for key, part in parts}


def _in_file(
    terrain: Terrain, path: Any, encoding: str | None = None, decimal: str | None = None
) -> Sites:
    if not isinstance(found := grid_or_text(path, None, encoding), Grid):
        return _at_points(terrain, read_table(found, has_axes), decimal)
    try:
        return _numbered(terrain, aligned_cells(found, terrain.lattice.shape, terrain.georeference))
    except InputError as error:
        raise InputError(f"{os.fsdecode(path)}: {error}") from None
