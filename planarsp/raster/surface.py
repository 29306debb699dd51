"""`CostSurface`: the questions that people ask of a raster, in cells and layers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Facade,
    Floats,
    Indices,
    InputError,
    Job,
    Progress,
    facade_of,
    read_only,
    real_array,
    require_memory,
)
from planarsp.engine import NegativeCycleFound
from planarsp.formats.atomic import path_of, whole_or_nothing
from planarsp.formats.geometry import layers
from planarsp.formats.geometry.routes import Route, write_routes
from planarsp.graph import Graph
from planarsp.graph.data_arrays import USUAL_SPACING, grid_of
from planarsp.graph.rasters import (
    StepWeight,
    checked_cells,
    checked_raster,
    is_nodata,
    tobler as tobler,
)
from planarsp.raster.sites import cell_at, many_sites, one_site
from planarsp.raster.terrain import Terrain
from planarsp.solvers.questions import in_labels
from planarsp.solvers.sources import checked_cutoff

_CELLS_AT_ONCE = 1 << 21  # for each thread, in the layers that `each` works ahead


@dataclass(frozen=True, eq=False)
class CellPath:
    """A least-cost path on a `CostSurface`.

    Examples
    --------
    >>> from planarsp.raster import CostSurface
    >>> path = CostSurface([[1, 1, 3]]).path((0, 0), (0, 2))
    >>> path.cells.tolist(), path.weight
    ([[0, 0], [0, 1], [0, 2]], 3.0)
    """

    cells: Indices
    """The row and the column of each cell from the start to the end, of shape (k, 2)."""
    weight: float
    """The sum of the costs of its steps."""

    def __repr__(self) -> str:
        first, last = map(tuple, self.cells[[0, -1]].tolist())
        size = f"{len(self.cells):,} cells and weight {self.weight:g}"
        return f"<CellPath from {first} to {last}, of {size}>"


class CostSurface(Facade[Terrain]):
    """A raster on which each step to a neighbouring cell has a cost.

    A *site* is a cell (row, column), a list of cells, or a boolean mask. Several sites are a list
    or a dict of those, or anything that `sites` takes. Where one site is wanted, a dict or a frame
    of several counts as all their cells. A *layer* is an array of the raster's shape.

    Parameters
    ----------
    values : array_like or xarray.DataArray
        The cells. One that is NaN, `inf`, masked or among `nodata` is a barrier, and no step
        crosses it. A `DataArray` gives its fill value, scale and units, and unless `spacing` is
        given, its coordinates and their system.
    neighbours : {4, 8, 16}, default 8
        How many cells a step can reach. 16 add the knight's moves, each of which crosses four
        cells.
    spacing : float or (float, float), optional
        The distance between rows and between columns. By default it is 1, or comes from the
        coordinates of a `DataArray`.
    nodata : float or sequence of float, optional
        Values that mark barriers. NaN among them says that all other values are meant as they
        stand.
    weight : callable or str, optional
        `weight(tail_values, head_values, lengths)` is called on arrays, and gives the weights of
        the steps, which may depend on the direction or be negative. For heights, "length" is the
        distance over the ground, and "tobler" the time on foot. By default the values are costs,
        and a step weighs its length times the mean of the cells that it crosses.
    map_unit : str, optional
        The unit of the coordinates, such as "degree", "m" or "ft". It goes before what the input
        declares.
    height_unit : str, optional
        The unit of the heights. It goes before what the input declares.

    Raises
    ------
    InputError
        If a cost is negative, or a value such as −9999 often marks a barrier, and `nodata` does not
        settle it.
    TooLargeError
        If the work does not fit in memory.

    Examples
    --------
    >>> from planarsp.raster import CostSurface
    >>> surface = CostSurface([[1, 1, 1], [1, 9, 1]], neighbours=4)
    >>> surface.distances((1, 0)).tolist()
    [[1.0, 2.0, 3.0], [0.0, 5.0, 4.0]]
    >>> surface.path((1, 0), (1, 2)).cells.tolist()
    [[1, 0], [0, 0], [0, 1], [0, 2], [1, 2]]
    """

    def __init__(
        self,
        values: ArrayLike,
        *,
        neighbours: int = 8,
        spacing: float | tuple[float, float] = USUAL_SPACING,
        nodata: float | Sequence[float] | None = None,
        weight: StepWeight | str | None = None,
        map_unit: str | None = None,
        height_unit: str | None = None,
    ) -> None:
        reading = weight, neighbours, nodata, map_unit, height_unit
        super().__init__(Terrain(checked_raster(grid_of(values, spacing), *reading)))

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        neighbours: int = 8,
        band: int | None = None,
        nodata: float | Sequence[float] | None = None,
        weight: StepWeight | str | None = None,
        map_unit: str | None = None,
        height_unit: str | None = None,
    ) -> CostSurface:
        """Read a GeoTIFF, `.asc`, `.npy` or `.hgt` file, with its georeference and its nodata.

        Lengths are in the units of the map, or in metres if those are degrees. A map of all
        longitudes wraps round.

        Parameters
        ----------
        path : str or PathLike
            The file.
        neighbours : {4, 8, 16}, default 8
            How many cells a step can reach. 16 add the knight's moves, each of which crosses four
            cells.
        band : int, optional
            The band of a GeoTIFF that has several, counted from 1.
        nodata : float or sequence of float, optional
            Values that mark barriers. NaN among them says that all other values are meant as they
            stand.
        weight : callable or str, optional
            As in `CostSurface`. For an `.hgt` tile it is by default "length".
        map_unit : str, optional
            The unit of the coordinates, such as "degree", "m" or "ft". It goes before what the
            input declares.
        height_unit : str, optional
            The unit of the heights. It goes before what the input declares.

        Returns
        -------
        CostSurface
            The map.

        Raises
        ------
        InputError
            If the file has a mistake, or can be read in two ways.
        TooLargeError
            If the work does not fit in memory.

        Examples
        --------
        >>> import numpy as np
        >>> from planarsp.raster import CostSurface
        >>> np.save("costs.npy", np.ones((2, 3)))
        >>> CostSurface.read("costs.npy")
        <CostSurface of 2 × 3 cells with 8 neighbours>
        """
        grid = layers.read_grid(path, band)
        try:
            raster = checked_raster(grid, weight, neighbours, nodata, map_unit, height_unit)
            return facade_of(cls, Terrain(raster))
        except InputError as error:
            raise InputError(f"{os.fsdecode(path)}: {error}") from None

    def __repr__(self) -> str:
        (rows, columns), neighbours = self.shape, self._record.raster.neighbours
        return f"<CostSurface of {rows:,} × {columns:,} cells with {neighbours} neighbours>"

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._record.lattice.shape

    @property
    def values(self) -> Floats:
        """The cells as a layer, with NaN for barriers."""
        return read_only(self._record.raster.cells)

    @property
    def graph(self) -> Graph:
        """The steps as arcs, built on first use. A cell is the vertex `row * width + column`."""
        return self._record.graph()

    def with_values(self, values: ArrayLike) -> CostSurface:
        """Give the same map other values, under the same `nodata`.

        Parameters
        ----------
        values : array_like
            A layer. The nodata of the map's file counts only where the old values had a barrier.

        Returns
        -------
        CostSurface
            A surface that shares this one's decomposition, unless it opens a barrier.

        Raises
        ------
        InputError
            If the shape is wrong, or `CostSurface` would refuse the values.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.with_values([[2, 2, 2]]).distances((0, 0)).tolist()
        [[0.0, 2.0, 4.0]]
        """
        own, values = self._record, self._record.plain(values, "values")
        given = np.ma.asarray(values if np.ma.isMA(values) else real_array(values, "values"))
        if given.shape != self.shape:
            raise InputError(f"values must have shape {self.shape}, not {given.shape}")
        is_void = np.isnan(self.values) & is_nodata(given.data, own.georeference.nodata)
        masked = np.ma.array(real_array(given.data, "values"), mask=np.ma.getmask(given) | is_void)
        cells = checked_cells(masked, own.raster.weight, own.raster.nodata)
        return facade_of(type(self), Terrain(own.raster._replace(cells=cells), own))

    def cell(self, x: float, y: float) -> tuple[int, int]:
        """Find the cell at a point, which is given in the map's coordinates.

        Without a georeference, (0, 0) is the middle of the bottom left cell.

        Parameters
        ----------
        x : float
            The easting or the longitude.
        y : float
            The northing or the latitude.

        Returns
        -------
        (int, int)
            The row and the column.

        Raises
        ------
        InputError
            If the point is off the map.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> CostSurface([[1, 1], [1, 1]]).cell(0, 0)
        (1, 0)
        """
        return cell_at(self._record, x, y)

    def sites(self, source: Any) -> dict[Any, Indices]:
        """Find the cells of some sites.

        Parameters
        ----------
        source : layer, frame, str or PathLike
            A layer or a raster file in which each positive number is a site. Or a frame or a table
            file with the columns x and y, or row and column, and perhaps a name.

        Returns
        -------
        dict
            By each site's name, its rows and columns as an array of shape (k, 2).

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.

        Examples
        --------
        >>> import numpy as np
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.sites(np.array([[0, 7, 7]]))[7].tolist()
        [[0, 1], [0, 2]]
        """
        found = many_sites(self._record, source)
        return {name: self._rows_and_columns(cells) for name, cells in found.items()}

    def distances(
        self,
        site: Any,
        *,
        cutoff: float | None = None,
        reverse: bool = False,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Floats:
        """Find the accumulated cost from a site's nearest cell to each cell.

        Parameters
        ----------
        site : site
            A cell (row, column), a list of cells, or a boolean mask.
        cutoff : float, optional
            A distance above this is reported as `inf`.
        reverse : bool, default False
            Whether the paths run to the site.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray
            A layer, which is `inf` on barriers, out of reach and above `cutoff`.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.

        Notes
        -----
        Without negative costs it takes O(n log n) time at worst for n cells.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.distances((0, 0), cutoff=2).tolist()
        [[0.0, 1.0, inf]]
        """
        cells, limit = one_site(self._record, site, "the site"), checked_cutoff(cutoff)
        with self._asking(threads, progress) as job:
            return self._record.engine.layer(cells, limit, bool(reverse), job)

    def each(
        self,
        sites: Any,
        *,
        cutoff: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Iterator[Floats]:
        """Find the `distances` from one site after another.

        Parameters
        ----------
        sites : list, dict, layer, frame or path
            Several sites: a list or a dict of them, or anything that `CostSurface.sites` takes.
        cutoff : float, optional
            A distance above this is reported as `inf`.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        iterator of ndarray
            A layer for each site. Only a few are held at a time.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.

        Notes
        -----
        It takes the time of `distances` for each site.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> [layer.tolist() for layer in surface.each([(0, 0), (0, 2)])]
        [[[0.0, 1.0, 3.0]], [[3.0, 2.0, 0.0]]]
        """
        waiting, limit = list(many_sites(self._record, sites).values()), checked_cutoff(cutoff)
        with self._asking(threads, progress) as job:
            layer_of = self._record.engine.layers(len(waiting), limit, job)
        return self._in_batches(layer_of, waiting, job.threads, progress)

    def allocation(
        self,
        sites: Any,
        *,
        cutoff: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Indices:
        """Find the site that reaches each cell at the least cost.

        Parameters
        ----------
        sites : list, dict, layer, frame or path
            Several sites: a list or a dict of them, or anything that `CostSurface.sites` takes.
        cutoff : float, optional
            A cell that costs more than this belongs to no site.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray of int32
            A layer of positions in `sites`, with -1 for none.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.

        Notes
        -----
        It takes one search from all sites together.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.allocation([(0, 0), (0, 2)]).tolist()
        [[0, 0, 1]]
        """
        found, limit = list(many_sites(self._record, sites).values()), checked_cutoff(cutoff)
        cells, firsts = np.unique(
            np.concatenate([np.empty(0, np.int32), *found]), return_index=True
        )
        marks = np.repeat(np.arange(len(found), dtype=np.int32), list(map(len, found)))[firsts]
        with self._asking(threads, progress) as job:
            return self._record.engine.owners(cells, marks, limit, job)

    def path(
        self, start: Any, end: Any, *, threads: int | None = None, progress: Progress = None
    ) -> CellPath | None:
        """Find a least-cost path between two sites.

        Parameters
        ----------
        start : site
            Where the path starts: a cell (row, column), a list of cells, or a boolean mask.
        end : site
            Where the path ends.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        CellPath or None
            None if the end is out of reach.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.

        Notes
        -----
        Without negative costs it takes O(n log n) time at worst for n cells.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.path((0, 0), (0, 2))
        <CellPath from (0, 0) to (0, 2), of 3 cells and weight 3>
        """
        ends = one_site(self._record, start, "the start"), one_site(self._record, end, "the end")
        with self._asking(threads, progress) as job:
            found = self._record.engine.path(*ends, job)
        return found and CellPath(self._rows_and_columns(found[0]), found[1])

    def corridor(
        self, start: Any, end: Any, *, threads: int | None = None, progress: Progress = None
    ) -> Floats:
        """Find the least cost of a route between two sites through each cell.

        Parameters
        ----------
        start : site
            Where the path starts: a cell (row, column), a list of cells, or a boolean mask.
        end : site
            Where the path ends.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray
            A layer, which is `inf` where no route passes.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.

        Notes
        -----
        It takes twice the time of `distances`.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.corridor((0, 0), (0, 1)).tolist()
        [[1.0, 1.0, 5.0]]
        """
        first = one_site(self._record, start, "the start")
        last = one_site(self._record, end, "the end")
        with self._asking(threads, progress) as job:
            there = self._record.engine.layer(first, np.inf, False, job)
            return np.add(there, self._record.engine.layer(last, np.inf, True, job), out=there)

    def matrix(
        self,
        sites: Any,
        targets: Any = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Floats:
        """Find the least cost from each of `sites` to each of `targets`.

        Parameters
        ----------
        sites : list, dict, layer, frame or path
            Several sites: a list or a dict of them, or anything that `CostSurface.sites` takes.
        targets : list, dict, layer, frame or path, optional
            The sites of the columns; by default `sites`.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray
            A row for each site and a column for each target; `inf` where there is no path.

        Raises
        ------
        InputError
            If a site is empty, off the map or on a barrier.
        NegativeCycleError
            If the search meets a cycle of steps with a negative cost.
        TooLargeError
            If the work does not fit in memory.

        Notes
        -----
        At worst it takes the time of `distances` for each site.

        Examples
        --------
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.matrix([(0, 0), (0, 2)]).tolist()
        [[0.0, 3.0], [3.0, 0.0]]
        """
        rows = list(many_sites(self._record, sites).values())
        columns = (
            rows if targets is None else [*many_sites(self._record, targets, "target").values()]
        )
        require_memory(8 * len(rows) * len(columns), "a matrix between so many sites")
        with self._asking(threads, progress) as job:
            return self._record.engine.matrix(rows, columns, job)

    def write(self, path: str | os.PathLike[str], layer: Any) -> None:
        """Write a layer as GeoTIFF, `.asc` or `.npy`, or paths as GeoJSON.

        A raster file gets the map's georeference, and its nodata where the layer is `inf` or NaN,
        or -1 in integers.

        Parameters
        ----------
        path : str or PathLike
            The file, whose suffix tells the format.
        layer : array_like, CellPath, list or dict
            A layer; or for GeoJSON a `CellPath`, or a list or a dict of them.

        Raises
        ------
        InputError
            If the suffix is unknown, or the layer does not fit the map or the format.

        Examples
        --------
        >>> import numpy as np
        >>> from planarsp.raster import CostSurface
        >>> surface = CostSurface([[1, 1, 3]])
        >>> surface.write("costs.npy", surface.distances((0, 0)))
        >>> np.load("costs.npy").tolist()
        [[0.0, 1.0, 3.0]]
        """
        target, georeference = path_of(path), self._record.georeference
        if (suffix := target.suffix.lower()) in layers.ROUTE_SUFFIXES:
            routes = _routes(layer)
            with whole_or_nothing(target) as file:
                write_routes(file, routes, georeference)
            return
        if suffix not in layers.SUFFIXES:
            known = ", ".join((*layers.SUFFIXES, *layers.ROUTE_SUFFIXES))
            raise InputError(f"cannot write {target}: the name must end in {known}")
        if isinstance(layer, CellPath):
            raise InputError(f"cannot write a path to {target}: the name must end in .geojson")
        values = layers.checked_layer(self._record.plain(layer, "the layer"), self.shape)
        with whole_or_nothing(target) as file:
            layers.write_layer(file, target, values, georeference)

    def _rows_and_columns(self, cells: Indices) -> Indices:
        return np.column_stack(np.divmod(cells, self.shape[1])).astype(np.int32)

    def _in_batches(
        self,
        layer_of: Callable[[Indices], Floats],
        sites: list[Indices],
        threads: int,
        progress: Progress,
    ) -> Iterator[Floats]:
        step = threads * max(_CELLS_AT_ONCE // max(self.values.size, 1), 1)
        with Job(0, 1, progress) as whole:
            for first in range(0, len(sites), step):
                whole.report("searching", first / len(sites))
                with self._asking(threads, None) as job:
                    ready = job.map(layer_of, sites[first : first + step])[::-1]
                while ready:
                    yield ready.pop()

    @contextmanager
    def _asking(self, threads: int | None, progress: Progress) -> Iterator[Job]:
        try:
            with Job(self.values.size * self._record.raster.neighbours, threads, progress) as job:
                yield job
        except NegativeCycleFound:
            with in_labels(self.graph):
                raise


def _routes(paths: Any) -> list[Route]:
    if isinstance(paths, dict):
        named = [(path, {"name": name}) for name, path in paths.items()]
    else:
        named = [(path, {}) for path in (paths if isinstance(paths, list | tuple) else [paths])]
    for path, _ in named:
        if not (path is None or isinstance(path, CellPath)):
            raise InputError(f"GeoJSON takes paths, not {type(path).__name__}")
    return [route_of(*each) for each in named]


def route_of(path: CellPath | None, names: dict[str, Any]) -> Route:
    if path is None:
        return Route(None, {**names, "cost": None})
    return Route(path.cells, {**names, "cost": path.weight})
