"""ESRI's ASCII grids: a few lines of header, and then the cells, row by row from the north."""

import math
import re
import warnings
from contextlib import suppress

import numpy as np

from _planarsp.runtime import Floats, Mask
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import geotiff
from planarsp.formats.geometry.sidecars import prj_text, read_sidecars
from planarsp.formats.records import counts_in
from planarsp.graph.maps import Georeference, Grid
from planarsp.graph.rasters import is_nodata
from planarsp.opening.text import Text
from planarsp.tables.numbers import parse_number

_KEYS = r"ncols|nrows|[xy]llc(?:orner|enter)|cellsize|d[xy]|nodata_value"
_ENTRY = re.compile(rf"\s*+({_KEYS})[ \t]++(\S++)", re.IGNORECASE)
_USUAL_NODATA = -9999.0  # the format's default
_VOID = re.compile(r"[-+]?(nan?|null|\*|1\.#[a-z]+0*)", re.IGNORECASE)
_ARCINFO = re.compile(r"^\s*Projection\s", re.IGNORECASE | re.MULTILINE)
_ZUNITS = re.compile(r"^\s*Zunits\s+(?!NO\b)(\S+)", re.IGNORECASE | re.MULTILINE)
_DECLARES = re.compile(rb"<(SRS|GeoTransform|NoDataValue|Scale|Offset|UnitType)\b")


def detect(text: Text) -> bool:
    return {"ncols", "nrows"} <= _read_header(text)[0].keys()


def _read_header(text: Text) -> tuple[dict[str, tuple[int, str]], int]:
    """Each entry's line and value, and the place after them."""
    entries, at = {}, 0
    while (found := _ENTRY.match(text.content, at, 10_000)) and found[1].lower() not in entries:
        entries[found[1].lower()], at = (text.line_at(found.start(1)), found[2]), found.end()
    return entries, at


def read_asc(text: Text, choices: Choices) -> Grid:
    entries, end = _read_header(text)

    def number(*keys: str, default: float | None = None) -> float:
        for key in (key for key in keys if key in entries):
            return _number(text, entries[key][0], keys[0], entries[key][1])
        if default is None:
            raise text.error(None, f"the header lacks its {keys[0]}")
        return default

    if not {"ncols", "nrows"} <= entries.keys():
        raise text.error(1, "expected a header with ncols and nrows")
    sides = [(key, *entries[key]) for key in ("nrows", "ncols")]
    height, width = (counts_in(text, line, [field], f"{key} N")[0] for key, line, field in sides)
    counts_in(text, entries["nrows"][0], [str(height * width)], "")
    dx, dy = number("cellsize", "dx"), number("cellsize", "dy")
    if not (0 < dx < np.inf and 0 < dy < np.inf):
        raise text.error(None, f"the cellsize must be a positive number, not {min(dx, dy):g}")
    left, bottom = (
        number(f"{axis}llcorner", default=number(f"{axis}llcenter", default=step / 2) - step / 2)
        for axis, step in (("x", dx), ("y", dy))
    )
    body = text._replace(content=text.content[end:], first_line=text.line_at(end)).with_long_lines()
    cells = np.concatenate([np.empty(0), *(_cells(text, *chunk) for chunk in body.chunks())])
    if len(cells) != height * width:
        problem = f"the header promises {height:,} × {width:,} cells"
        raise text.error(None, f"{problem}, but there are {len(cells):,}")
    cells[_is_void(cells, nodata := number("nodata_value", default=_USUAL_NODATA))] = np.nan
    place = Georeference((dx, 0, left, 0, -dy, bottom + height * dy), None, nodata)
    return _with_sidecars(text, cells.reshape(height, width), place)


def _with_sidecars(text: Text, cells: Floats, place: Georeference) -> Grid:
    """GDAL reads all but a `.prj` of well-known text. It needs only the grid's header for that."""
    sidecars = read_sidecars(text.name, "AAIGrid")
    prj = prj_text(sidecars.get(".prj", b""))
    is_arcinfo = bool(_ARCINFO.search(prj))
    crs = None if is_arcinfo or prj[:1] in "{" else prj  # ArcGIS writes a GUID if it knows none.
    if not (is_arcinfo or ".msk" in sidecars or _DECLARES.search(sidecars.get(".aux.xml", b""))):
        return Grid(cells, place._replace(crs=crs))
    start = header_of(cells.shape, place) + b"0.0\n"
    with geotiff.opened(text, "AAIGrid", start, sidecars) as dataset:
        is_hidden = ".msk" in sidecars and dataset.read_masks(1) == 0
        grid = geotiff.grid_in(text, dataset, 1, np.ma.array(cells, mask=is_hidden))
    place = place._replace(affine=grid.georeference.affine, crs=crs or grid.georeference.crs)
    if place.crs is None and is_arcinfo:
        raise text.error(None, "GDAL cannot read the .prj file beside it; correct or remove that")
    zunits = _ZUNITS.search(prj)
    return Grid(grid.cells, place, height_unit=zunits[1] if zunits else grid.height_unit)


def header_of(shape: tuple[int, ...], place: Georeference) -> bytes:
    """Make the header of a grid with north at the top, as far as the line of its nodata."""
    (a, _, x, _, e, y), (height, width) = place.affine, shape
    size = {"cellsize": a} if math.isclose(a, -e, rel_tol=1e-12) else {"dx": a, "dy": -e}
    header = {"ncols": width, "nrows": height, "xllcorner": x, "yllcorner": y + e * height}
    return "".join(f"{key} {value}\n" for key, value in (header | size).items()).encode()


def _is_void(cells: Floats, nodata: float) -> Mask:
    """GDAL writes a float32 with other digits in the header than in the cells."""
    with np.errstate(over="ignore"):
        return is_nodata(cells if nodata.is_integer() else cells.astype(np.float32), nodata)


def _cells(text: Text, line: int, chunk: str) -> Floats:
    """A comma is a decimal mark, as ArcGIS writes it in much of Europe."""
    with suppress(ValueError, DeprecationWarning), warnings.catch_warnings(action="error"):
        return np.fromstring(chunk.replace(",", "."), sep=" ") if chunk.strip() else np.empty(0)
    rows = enumerate(chunk.split("\n"), line)
    return np.array([_number(text, at, "cell", field) for at, row in rows for field in row.split()])


def _number(text: Text, line: int, role: str, field: str) -> float:
    if _VOID.fullmatch(field):
        return np.nan
    if field.lower() == "-inf":
        return -np.inf
    if (value := parse_number(field, "," if "," in field else ".")) is None:
        raise text.error(line, f"the {role} {field[:40]!r} is not a number")
    return float(str(value))
