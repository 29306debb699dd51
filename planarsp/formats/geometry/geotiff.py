"""GeoTIFF rasters and the sidecars of maps, as GDAL reads them through rasterio."""

import contextlib
import math
import uuid
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, require_memory
from planarsp.formats.choices import Choices
from planarsp.formats.geometry.sidecars import read_sidecars
from planarsp.formats.records import counts_in
from planarsp.graph.maps import MOST_SHIFT, Georeference, Grid, library, unplaced
from planarsp.graph.rasters import is_nodata, require_raster_memory
from planarsp.opening.packed import TIFF_STARTS, Raw
from planarsp.tables.readings import Origin


def detect(raw: Raw) -> bool:
    return raw.data.startswith(TIFF_STARTS)


def read_geotiff(raw: Raw, choices: Choices) -> Grid:
    """One band, with what the file and its sidecars say of it."""
    with opened(raw, "GTiff", bytes(raw.data), read_sidecars(raw.name, "GTiff")) as dataset:
        band = _chosen_band(raw, dataset, choices.band)
        counts_in(raw, 0, [str(dataset.height * dataset.width)], "")
        require_raster_memory(dataset.shape, 0)
        block = dataset.count * math.prod(dataset.block_shapes[0])
        require_memory(8 * block, "a block of the raster")
        return grid_in(raw, dataset, band, dataset.read(band, masked=True))


@contextlib.contextmanager
def opened(file: Origin, driver: str, data: bytes, sidecars: dict[str, bytes]) -> Iterator[Any]:
    """GDAL gets copies in memory, so that it sees no other file.

    It would open a mask or overviews with any driver, and some formats name further files or hosts.
    """
    purpose = "GeoTIFF" if driver == "GTiff" else f"its {' and '.join(sidecars)}"
    rasterio, folder = library("rasterio", f"{file.name}: reading {purpose}"), uuid.uuid4().hex
    if not sidecars.get(".msk", TIFF_STARTS[0]).startswith(TIFF_STARTS):
        raise file.error(None, "the .msk file beside it is no TIFF; remove it")
    files = {"map.tif": data}
    for end in filter(sidecars.get, sidecars):
        files[f"map.tif{end}" if end in (".aux.xml", ".msk") else f"map{end}"] = sidecars[end]
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.ExitStack() as stack:
            made = (rasterio.MemoryFile(content, folder, name) for name, content in files.items())
            copies = list(map(stack.enter_context, made))
            dataset = stack.enter_context(rasterio.open(copies[0].name, driver=driver))
            if dataset.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
                raise file.error(None, "it names another file as its OVERVIEW_FILE; remove that")
            yield dataset
    except (InputError, MemoryError):
        raise
    except Exception as error:  # GDAL's errors have no common base
        problem = str(error.__cause__ or error).rpartition(".tif")[2].lstrip("f:,' ")
        raise file.error(None, f"the file is damaged: {problem[:200]!r}") from None


def _chosen_band(file: Origin, dataset: Any, band: Any) -> int:
    """They are counted from 1."""
    if pages := len(dataset.subdatasets):
        raise file.error(None, f"a raster has one page, and this has {pages:,}; save one of them")
    bands = [each for each in dataset.indexes if each not in _alpha_bands(dataset)]
    if (band is None and len(bands) != 1) or dataset.dtypes[0].startswith("complex"):
        problem = f"a raster has one band of real numbers, and this has {len(bands)}"
        advice = "choose one (band=, --band), or for a picture, use segment"
        raise file.error(None, f"{problem} of {dataset.dtypes[0]}; {advice}")
    if band is not None and (np.ndim(band) or band not in dataset.indexes):
        raise file.error(None, f"the bands are 1 to {dataset.count}, so there is no band {band!r}")
    return int(band or bands[0])


def _alpha_bands(dataset: Any) -> list[int]:
    return [band for band, kind in enumerate(dataset.colorinterp, 1) if kind.name == "alpha"]


def grid_in(file: Origin, dataset: Any, band: int, cells: NDArray[Any]) -> Grid:
    """GDAL's own mask is only one of the mask file, the nodata and an alpha band of integers."""
    facts = dataset.nodatavals, dataset.scales, dataset.offsets, dataset.units
    nodata, scale, offset, unit = (each[band - 1] for each in facts)
    is_void = is_nodata(np.ma.getdata(cells), nodata)
    if alphas := {*_alpha_bands(dataset)} - {band}:
        is_void |= dataset.read(min(alphas)) == 0
    cells = np.ma.array(cells, mask=is_void)
    cells = cells if (scale, offset) == (1, 0) else cells.astype(np.float64) * scale + offset
    return Grid(cells, _place_of(file, dataset)._replace(nodata=nodata), height_unit=unit)


def _place_of(file: Origin, dataset: Any) -> Georeference:
    """Control points serve if they lie on an even grid."""
    from rasterio.transform import from_gcps

    affine, crs, points = dataset.transform, dataset.crs, []
    if affine.is_identity:
        points, crs = dataset.gcps
        if not (points or dataset.rpcs):
            return unplaced(dataset.height)
        affine = from_gcps(points) if points else affine
    place = Georeference(affine[:6], crs.to_wkt(version="WKT2_2019") if crs else None)
    shifts = [np.subtract(place.place(at.x, at.y), (at.row, at.col)) for at in points]
    if dataset.transform.is_identity and not (shifts[1:] and np.abs(shifts).max() < MOST_SHIFT):
        problem = "it is placed by control points or a sensor model, and not on an even grid"
        raise file.error(None, f"{problem}; resample it, as gdalwarp does")
    return place
