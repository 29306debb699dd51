"""Masks and cut-outs as PNG or TIFF, with the depth and the georeference of their image."""

import io
import warnings
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, Mask
from planarsp.formats.atomic import sidecars
from planarsp.formats.images import Picture
from planarsp.graph.maps import library
from planarsp.opening.packed import naming_damage


def georeference_of(path: Path, photo: Picture) -> dict[str, Any]:
    """Give the georeference as arguments of `rasterio.open`; none if the image is no map."""
    if not photo.is_geotiff and not sidecars(path):
        return {}
    rasterio = library("rasterio", f"{path}: keeping the georeference")
    damage = naming_damage(path, "the georeference cannot be read")
    with damage, warnings.catch_warnings(action="ignore"), rasterio.open(path.absolute()) as image:
        (points, crs), affine = image.gcps, image.transform
        place = {"crs": image.crs or crs, "gcps": points, "rpcs": image.rpcs}
        place["transform"] = None if affine.is_identity else affine
    return {name: value for name, value in place.items() if value}


def png_sidecar(place: dict[str, Any]) -> bytes:
    """The `.aux.xml` file in which GDAL looks for the georeference of a PNG."""
    if "transform" not in place:
        raise InputError("a PNG cannot keep the image's control points; write a .tif")
    crs = escape(place["crs"].to_wkt()) if "crs" in place else ""
    affine = ",".join(map(repr, place["transform"].to_gdal()))
    text = f"<PAMDataset><SRS>{crs}</SRS><GeoTransform>{affine}</GeoTransform></PAMDataset>\n"
    return text.encode()


def cut_out(samples: NDArray[Any], mask: Mask) -> NDArray[Any]:
    """Add the mask as alpha. What is clear is erased, so that nothing of the background is left."""
    if samples.shape[2] in (1, 3):
        opaque = 1 if samples.dtype.kind == "f" else np.iinfo(samples.dtype).max
        samples = np.dstack([samples, np.full(mask.shape, opaque, samples.dtype)])
    return np.where(mask[..., None] & (samples[..., -1:] > 0), samples, 0)


def at_full_range(samples: NDArray[Any]) -> NDArray[Any]:
    """In a PNG white is the greatest number, so a camera's 10, 12 or 14 bits are shifted up."""
    if samples.dtype != np.uint16:
        return samples
    colours, alpha = np.split(samples, [3 if samples.shape[2] > 2 else 1], axis=2)
    return np.dstack([colours << (16 - max(int(colours.max()).bit_length(), 8)) // 2 * 2, alpha])


def as_png(samples: NDArray[Any]) -> bytes:
    imagecodecs = library("imagecodecs", "writing PNG", "image")
    return bytes(imagecodecs.png_encode(np.ascontiguousarray(samples)))


def as_tiff(samples: NDArray[Any], place: dict[str, Any]) -> bytes:
    height, width, count = samples.shape
    photometric, has_alpha = "rgb" if count > 2 else "minisblack", count > 1
    if not place:
        tifffile = library("tifffile", "writing TIFF", "image")
        tags: Any = {"photometric": photometric, "extrasamples": ["unassalpha"] * has_alpha}
        tifffile.imwrite(file := io.BytesIO(), samples if has_alpha else samples[..., 0], **tags)
        return file.getvalue()
    tags = {"photometric": photometric.upper(), "alpha": "YES" if has_alpha else "NO", **place}
    rasterio = library("rasterio", "writing GeoTIFF")
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as file:
        with file.open("GTiff", width, height, count, dtype=samples.dtype, **tags) as image:
            image.write(np.moveaxis(samples, 2, 0))
        return bytes(file.read())
