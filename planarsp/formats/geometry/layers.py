"""Raster files for a cost surface: reading one with its georeference, and writing layers on it."""

import math
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, Mask, real_array
from planarsp.formats.atomic import save_npy, sync
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import grids, sidecars
from planarsp.formats.known import BINARY, binary_format
from planarsp.graph.maps import Georeference, Grid, library, system_of
from planarsp.opening.packed import read_raw
from planarsp.opening.text import Text, as_text

SUFFIXES = (".tif", ".tiff", ".asc", ".npy")
ROUTE_SUFFIXES = (".geojson", ".json")

_USUAL_NODATA = -9999


def grid_or_text(path: Any, band: int | None, encoding: str | None) -> Grid | Text:
    raw = read_raw(path)
    choices = Choices(format=binary_format(raw), band=band)
    if choices.format != "tif" and band not in (None, 1):
        raise raw.error(None, "only a GeoTIFF has bands")
    if choices.format in ("tif", "npy", "hgt"):
        return BINARY[choices.format].read(raw, choices)
    text = as_text(raw, encoding)
    return grids.read_asc(text, choices) if grids.detect(text) else text


def read_grid(path: Any, band: int | None) -> Grid:
    if isinstance(found := grid_or_text(path, band, None), Text):
        raise found.error(None, "this is no raster: expected GeoTIFF, an ESRI grid, .npy or .hgt")
    return found


def checked_layer(layer: Any, shape: tuple[int, int]) -> NDArray[Any]:
    """Give the layer as float64, float32 or int32. Masked cells become NaN."""
    if np.ma.is_masked(layer):
        layer = layer.astype(np.float64).filled(np.nan)
    values = real_array(layer, "the layer")
    if values.shape != shape:
        raise InputError(f"the layer must have shape {shape}, not {values.shape}")
    if values.dtype.kind != "f" and (values == values.astype(np.int32)).all():
        return values.astype(np.int32)
    return values if values.dtype == np.float32 else values.astype(np.float64, copy=False)


def write_layer(file: IO[bytes], path: Path, layer: NDArray[Any], place: Georeference) -> None:
    """`file` will become `path`, whose suffix is among `SUFFIXES`."""
    if (suffix := path.suffix.lower()) == ".npy":
        save_npy(file, layer)
    elif suffix == ".asc":
        _write_asc(file, path, layer, place)
    else:
        write_bands(file, path, [layer], [""], place._replace(nodata=_nodata_for(layer, place)))


def _is_void(layer: NDArray[Any]) -> Mask:
    return ~np.isfinite(layer) if layer.dtype.kind == "f" else layer == -1


def _nodata_for(layer: NDArray[Any], place: Georeference) -> float:
    """The map's own, unless the layer's type cannot hold it or a value is too near for GDAL."""
    own, spare = place.nodata, math.nan if layer.dtype.kind == "f" else -1
    with np.errstate(all="ignore"):
        stored = spare if own is None else np.array(own).astype(layer.dtype).item()
        if own is None or not math.isclose(stored, own, rel_tol=1e-6):
            return spare
        is_used = np.isclose(layer, stored, rtol=1e-5, atol=1e-30) & ~_is_void(layer)
    return spare if is_used.any() else stored


def write_bands(
    file: IO[bytes],
    path: Path,
    layers: Iterable[NDArray[Any]],
    names: Sequence[str],
    place: Georeference,
) -> None:
    """A GeoTIFF with a band for each name. Only the compressed file is held in memory."""
    rasterio = library("rasterio", "writing GeoTIFF")
    first, nodata = next(layers := iter(layers)), place.nodata
    assert nodata is not None
    profile = {
        **{"height": first.shape[0], "width": first.shape[1], "count": len(names)},
        **{"dtype": first.dtype, "nodata": nodata, "crs": place.crs and system_of(place.crs)},
        **{"compress": "deflate", "zlevel": 1, "interleave": "band", "bigtiff": "if_safer"},
    }
    alone = rasterio.Env(GDAL_PAM_ENABLED=False)
    with warnings.catch_warnings(action="ignore"), alone, rasterio.MemoryFile() as memory:
        with memory.open("GTiff", transform=rasterio.Affine(*place.affine), **profile) as dataset:
            for band, name in enumerate(names, 1):
                layer = first if band == 1 else next(layers)
                dataset.write(np.where(_is_void(layer), nodata, layer).astype(layer.dtype), band)
                dataset.set_band_description(band, name)
        with memory.open("GTiff") as dataset:
            if place.crs and not dataset.crs:
                raise InputError(f"cannot write {path}: GeoTIFF cannot hold its coordinate system")
        file.write(memory.getbuffer())


def _write_asc(file: IO[bytes], path: Path, layer: NDArray[Any], place: Georeference) -> None:
    """The coordinate system goes to a `.prj` file beside it."""
    a, b, _, d, e, _ = place.affine
    if not (b == d == 0 and e < 0 < a):
        raise InputError(f"cannot write {path}: an ESRI grid has north at the top; write a .tif")
    if not math.isfinite(nodata := _nodata_for(layer, place)):
        nodata = min(_USUAL_NODATA, 2 * math.floor(layer.min(initial=0, where=~_is_void(layer))))
    void = repr(int(nodata) if abs(nodata) < 2**31 and nodata == int(nodata) else nodata)
    file.write(grids.header_of(layer.shape, place) + f"NODATA_value {void}\n".encode())
    for row in layer:
        file.write(" ".join(np.where(_is_void(row), void, row.astype(str))).encode() + b"\n")
    sync(file)
    sidecars.write_prj(path, place.crs)
