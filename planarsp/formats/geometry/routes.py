"""Paths on a map as GeoJSON, which RFC 7946 wants in longitude and latitude."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from _planarsp import Indices, InputError
from planarsp.formats.geometry import geotiff
from planarsp.formats.geometry.maps import Georeference


class Route(NamedTuple):
    cells: Indices | None  # rows and columns; None if there is no path
    properties: dict[str, Any]


def write_routes(file: IO[bytes], routes: Sequence[Route], place: Georeference) -> None:
    """A line through the middles of each route's cells, or in the map's own coordinates."""
    crs = None if place.crs is None else geotiff.crs_of(place)
    crs = crs if crs and (crs.is_geographic or crs.is_projected) else None
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": None if cells is None else _line(cells, place, crs),
        }
        for cells, properties in routes
    ]
    document = {"type": "FeatureCollection", "features": features}
    file.write(json.dumps(document, allow_nan=False, default=_plain).encode() + b"\n")


def _line(cells: Indices, place: Georeference, crs: Any) -> dict[str, Any]:
    """A line has at least two points."""
    points: Any = place.middles(*np.repeat(cells, 1 + (len(cells) == 1), axis=0).T)
    if crs is not None:
        from rasterio.warp import transform

        try:
            points = transform(crs, "EPSG:4326", *points)
        except Exception as error:  # GDAL's errors have no common base
            raise InputError(f"the map has no longitude and latitude: {error!s:.200}") from None
        points = (
            np.where(np.abs(points[0]) > 180, np.add(points[0], 180) % 360 - 180, points[0]),
            points[1],
        )
    return {"type": "LineString", "coordinates": np.column_stack(points).tolist()}


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else str(value)
