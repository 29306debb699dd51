"""GeoTIFF rasters, through rasterio."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp import InputError, require_memory, warn
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import rasters
from planarsp.formats.geometry.maps import Georeference, Grid, placed
from planarsp.formats.graphs.records import counts_in
from planarsp.formats.packed import TIFF_STARTS, Raw
from planarsp.formats.text import Text, place_of
from planarsp.graph.rasters import require_raster_memory


def library(purpose: str) -> Any:
    try:
        import rasterio
    except ImportError:
        raise InputError(f"{purpose} needs rasterio: pip install rasterio") from None
    return rasterio


def crs_of(place: Georeference) -> Any:
    """Rasterio's form of a map's coordinate system, or None."""
    if place.crs is None:
        return None
    rasterio = library("converting a coordinate system")
    with rasterio.Env(), contextlib.suppress(rasterio.errors.CRSError):
        return rasterio.CRS.from_wkt(place.crs)
    warn(f"the coordinate system {place.crs[:40]!r} is not well-known text, and is left out")
    return None


def differ_in_crs(one: Georeference, other: Georeference) -> bool:
    """As far as can be told. One system has many texts."""
    if None in (one.crs, other.crs) or one.crs == other.crs or not find_spec("rasterio"):
        return False
    first, second = crs_of(one), crs_of(other)
    return bool(first and second and first != second and first.to_dict() != second.to_dict())


def esri_text(crs: str) -> str:
    """For a `.prj` file. One that came from such a file stays as it is."""
    if crs.partition("[")[0].endswith("CRS"):
        rasterio = library("converting a coordinate system")
        with rasterio.Env(), contextlib.suppress(rasterio.errors.CRSError):
            return str(rasterio.CRS.from_wkt(crs).to_wkt(version="WKT1_ESRI"))
    return crs


def read_geotiff(raw: Raw, choices: Choices) -> dict[str, Any]:
    return rasters.arguments_of(place_of(raw), geotiff_grid(raw, choices.band), choices)


def geotiff_grid(raw: Raw, band: int | None) -> Grid:
    """One band, with the file's nodata, mask, scale and cell size."""
    rasterio, text = library(f"{raw.name}: reading GeoTIFF"), place_of(raw)
    try:
        with warnings.catch_warnings(action="ignore"), _opened(rasterio, raw) as dataset:
            band = _chosen_band(text, dataset, band)
            cells = _read_cells(text, dataset, band)
            crs = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None
            nodata, is_placed = dataset.nodatavals[band - 1], not dataset.transform.is_identity
            georeference = Georeference(dataset.transform[:6], crs, nodata, is_placed)
            is_angular = dataset.crs and dataset.crs.is_geographic
            degrees = round(math.degrees(dataset.crs.units_factor[1]), 12) if is_angular else 0.0
    except (InputError, MemoryError):
        raise
    except Exception as error:  # GDAL's errors have no common base
        problem = str(error.__cause__ or error).rpartition(".tif")[2].lstrip("f:,' ")
        raise raw.error(None, f"the TIFF file is damaged: {problem[:200]!r}") from None
    return placed(text, cells, georeference, degrees)


@contextlib.contextmanager
def _opened(rasterio: Any, raw: Raw) -> Iterator[Any]:
    """A plain file is opened in its folder, where a world file or an `.aux.xml` may add to it."""
    path = Path(raw.name).absolute()
    with contextlib.ExitStack() as stack:
        if path.is_file() and stack.enter_context(path.open("rb")).read(4) in TIFF_STARTS:
            yield stack.enter_context(rasterio.open(path, driver="GTiff"))
        else:
            memory = stack.enter_context(rasterio.MemoryFile(bytes(raw.data)))
            yield stack.enter_context(memory.open(driver="GTiff"))


def _chosen_band(text: Text, dataset: Any, band: Any) -> int:
    """They are counted from 1."""
    if pages := len(dataset.subdatasets):
        raise text.error(None, f"a raster has one page, and this has {pages:,}; save one of them")
    count = sum(each.name != "alpha" for each in dataset.colorinterp)
    if (band is None and count != 1) or dataset.dtypes[0].startswith("complex"):
        problem = f"a raster has one band of real numbers, and this has {count}"
        advice = "choose one (band=, --band), or for a picture, use segment"
        raise text.error(None, f"{problem} of {dataset.dtypes[0]}; {advice}")
    if band is not None and (np.ndim(band) or band not in dataset.indexes):
        raise text.error(None, f"the bands are 1 to {dataset.count}, so there is no band {band!r}")
    return int(band or 1)


def _read_cells(text: Text, dataset: Any, band: int) -> NDArray[Any]:
    counts_in(text, 0, [str(dataset.height * dataset.width)], "")
    require_raster_memory(dataset.shape, 0)
    require_memory(8 * math.prod(dataset.block_shapes[0]), "a block of the raster")
    cells, scale, offset = (
        dataset.read(band, masked=True),
        dataset.scales[band - 1],
        dataset.offsets[band - 1],
    )
    return cells if (scale, offset) == (1, 0) else cells.astype(np.float64) * scale + offset
