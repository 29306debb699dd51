"""The formats that are read: how each is told by its content, its options and its reader."""

from collections.abc import Callable
from typing import Any, NamedTuple

from planarsp.formats import columnar, saved
from planarsp.formats.choices import Choices
from planarsp.formats.delimited import edge_list, matrix
from planarsp.formats.geometry import geotiff, gifti, grids, meshes, ply, rasters, stl
from planarsp.formats.graphs import dimacs, gml, graphml, matrix_market, metis, pajek, tntp
from planarsp.opening import foreign
from planarsp.opening.packed import Raw
from planarsp.opening.text import Text


class Format(NamedTuple):
    read: Callable[[Any, Choices], Any]  # gives the arguments of `graph_of`, or a raster's `Grid`
    options: tuple[str, ...] = ()  # those of `OPTIONS` that apply
    detect: Callable[[Any], bool] | None = None  # if no other format has to be weighed against it


_UNITS = ("map_unit", "height_unit")
_ATTRIBUTES, _RASTER = ("weight", "time"), ("weight", "nodata", "neighbours", *_UNITS)
_MESH, _MATRIX = ("unfold", "keep", "leave_out"), ("weight", "header", "nodata")
_TABLE = (*_ATTRIBUTES, "ends", "directions", "bipartite", "nodata")

OPTIONS = (*_TABLE, "header", "through_zones", "neighbours", "band", *_MESH, *_UNITS)
BINARY = {
    "npy": Format(rasters.read_npy, _RASTER, rasters.is_npy),
    "ply": Format(ply.read_ply, _MESH, ply.detect),
    "tif": Format(geotiff.read_geotiff, (*_RASTER, "band"), geotiff.detect),
    "hgt": Format(rasters.read_hgt, _RASTER, rasters.is_hgt),
    "stl": Format(stl.read_binary, _MESH, stl.detect_binary),
    **dict.fromkeys(("parquet", "feather"), Format(columnar.read_arcs, _TABLE)),
    "matrix": Format(rasters.read_matrix, _MATRIX),
}
TEXT = {
    "mtx": Format(matrix_market.read_arcs, (), matrix_market.detect),
    "gii": Format(gifti.read_gifti, _MESH, gifti.detect),
    "graphml": Format(graphml.read_arcs, _ATTRIBUTES, graphml.detect),
    "gml": Format(gml.read_arcs, _ATTRIBUTES, gml.detect),
    "pajek": Format(pajek.read_arcs, (), pajek.detect),
    "tntp": Format(tntp.read_arcs, (*_ATTRIBUTES, "through_zones"), tntp.detect),
    "asc": Format(grids.read_asc, _RASTER, grids.detect),
    "stl": Format(stl.read_text, _MESH, stl.detect_text),
    "metis": Format(metis.read_arcs),
    "obj": Format(meshes.read_obj, _MESH),
    "off": Format(meshes.read_off, _MESH),
    "dimacs": Format(dimacs.read_dimacs, ("weight",)),
    "pace": Format(dimacs.read_pace),
    "matrix": Format(matrix.read_text, _MATRIX),
    "csv": Format(edge_list.read_arcs, (*_TABLE, "header")),
}


def _detected(formats: dict[str, Format], file: Raw | Text) -> str | None:
    return next((name for name, each in formats.items() if each.detect and each.detect(file)), None)


def binary_format(raw: Raw) -> str | None:
    """None if it may be text."""
    if raw.data.startswith(saved.MAGIC):
        raise raw.error(None, "an index is read only from a plain file; unpack it first")
    return _detected(BINARY, raw) or columnar.detect(raw)


def text_format(text: Text, suffix: str, choices: Choices) -> str:
    """Of the start of a file, "csv" is certain, and any other answer may yet change."""
    foreign.refuse_text(text, text.content, suffix)
    if found := _detected(TEXT, text):
        return found
    may_be_matrix = not (choices.ends or choices.time) and choices.weight in (None, "none")
    if metis.detect(text, suffix):
        is_matrix = suffix not in metis.SUFFIXES and text.is_whole and matrix.detect(text)
        return "matrix" if may_be_matrix and is_matrix else "metis"
    found = meshes.detect(text, suffix) or dimacs.detect(text)
    return found or ("matrix" if may_be_matrix and matrix.detect(text) else "csv")
