"""Paths on a map as GeoJSON, which RFC 7946 wants in longitude and latitude."""

import itertools
import json
import math
from collections.abc import Callable, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from _planarsp.runtime import Floats, Indices, InputError
from planarsp.graph.maps import Georeference, library, system_of


class Route(NamedTuple):
    cells: Indices | None  # rows and columns; None if there is no path
    properties: dict[str, Any]


def write_routes(file: IO[bytes], routes: Sequence[Route], place: Georeference) -> None:
    """A line through the middles of each route's cells, or in the map's own coordinates."""
    to_degrees = _to_degrees(place)
    features = []
    for cells, properties in routes:
        line = None if cells is None else _line(cells, place, to_degrees)
        features.append({"type": "Feature", "properties": properties, "geometry": line})
    document = {"type": "FeatureCollection", "features": features}
    file.write(json.dumps(document, allow_nan=False, default=_plain).encode() + b"\n")


def _to_degrees(place: Georeference) -> Callable[..., Any] | None:
    if place.crs is None or not (system := system_of(place.crs)).geodetic_crs:
        return None
    pyproj = library("pyproj", "writing GeoJSON")
    try:
        return pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"the map has no longitude and latitude: {error!s:.200}") from None


def _line(cells: Indices, place: Georeference, to_degrees: Any) -> dict[str, Any]:
    """A line has at least two points."""
    points = np.column_stack(place.middles(*np.repeat(cells, 1 + (len(cells) == 1), axis=0).T))
    parts = [points.tolist()]
    if to_degrees:
        x, y = to_degrees(*points.T)
        if not (np.abs(y) < 90.5).all():
            raise InputError("the path has no longitude and latitude: it lies off the globe")
        parts = _cut_at_antimeridian(np.where(np.abs(x) > 180, (x + 180) % 360 - 180, x), y)
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0]}


def _cut_at_antimeridian(x: Floats, y: Floats) -> list[list[list[float]]]:
    jumps = np.flatnonzero(np.abs(np.diff(x)) > 180)
    parts = [part.tolist() for part in np.split(np.column_stack([x, y]), jumps + 1)]
    for before, after in itertools.pairwise(parts):
        (x0, y0), (x1, y1) = before[-1], after[0]
        edge = math.copysign(180, x0)
        latitude = y0 + (y1 - y0) * (edge - x0) / ((x1 + 2 * edge - x0) or 1)
        before.append([edge, latitude])
        after.insert(0, [-edge, latitude])
    return parts


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else str(value)
