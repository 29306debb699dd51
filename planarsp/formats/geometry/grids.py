"""ESRI's ASCII grids: a few lines of header, and then the cells, row by row from the north."""

from __future__ import annotations

import contextlib
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from _planarsp import Floats, Mask
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import rasters
from planarsp.formats.geometry.maps import Georeference, Grid, placed
from planarsp.formats.graphs.records import counts_in
from planarsp.formats.packed import unpacked_name
from planarsp.formats.text import Text
from planarsp.formats.values import parse_number
from planarsp.graph.rasters import is_nodata

_KEYS = r"ncols|nrows|[xy]llc(?:orner|enter)|cellsize|d[xy]|nodata_value"
_ENTRY = re.compile(rf"\s*+({_KEYS})[ \t]++(\S++)", re.IGNORECASE)
_USUAL_NODATA = -9999.0  # the format's default
_LONGEST_LINE = 1 << 28
_LONGEST_PRJ = 1 << 16
_VOID = re.compile(r"[-+]?(nan?|null|\*|1\.#[a-z]+0*)", re.IGNORECASE)
_GEOGRAPHIC = re.compile(r"\W*(GEOGCS|GEOGCRS|Projection\s+GEOGRAPHIC)", re.IGNORECASE)


def detect(text: Text) -> bool:
    return {"ncols", "nrows"} <= _read_header(text)[0].keys()


def _read_header(text: Text) -> tuple[dict[str, tuple[int, str]], int]:
    """Each entry's line and value, and the place after them."""
    entries, at = {}, 0
    while (found := _ENTRY.match(text.content, at, 10_000)) and found[1].lower() not in entries:
        entries[found[1].lower()], at = (text.line_at(found.start(1)), found[2]), found.end()
    return entries, at


def read_asc(text: Text, choices: Choices) -> dict[str, Any]:
    return rasters.arguments_of(text, asc_grid(text), choices)


def asc_grid(text: Text) -> Grid:
    entries, end = _read_header(text)

    def number(*keys: str, default: float | None = None) -> float:
        line, field = next((entries[key] for key in keys if key in entries), (0, None))
        if field is None and default is not None:
            return default
        if field is None:
            raise text.error(None, f"the header lacks its {keys[0]}")
        return _number(text, line, keys[0], field)

    if not {"ncols", "nrows"} <= entries.keys():
        raise text.error(1, "expected a header with ncols and nrows")
    height, width = (
        counts_in(text, entries[key][0], [entries[key][1]], f"{key} N")[0]
        for key in ("nrows", "ncols")
    )
    counts_in(text, entries["nrows"][0], [str(height * width)], "")
    dx, dy = number("cellsize", "dx"), number("cellsize", "dy")
    if not (0 < dx < np.inf and 0 < dy < np.inf):
        raise text.error(None, f"the cellsize must be a positive number, not {min(dx, dy):g}")
    left, bottom = (
        number(f"{axis}llcorner", default=number(f"{axis}llcenter", default=step / 2) - step / 2)
        for axis, step in (("x", dx), ("y", dy))
    )
    body = "\n" * text.content.count("\n", 0, end) + text.content[end:]
    chunks = text._replace(content=body, longest_line=_LONGEST_LINE).chunks()
    cells = np.concatenate([np.empty(0), *(_cells(text, *chunk) for chunk in chunks)])
    if len(cells) != height * width:
        problem = f"the header promises {height:,} × {width:,} cells"
        raise text.error(None, f"{problem}, but there are {len(cells):,}")
    cells[_is_void(cells, nodata := number("nodata_value", default=_USUAL_NODATA))] = np.nan
    affine, crs = (dx, 0, left, 0, -dy, bottom + height * dy), _coordinate_system(text.name)
    degrees = 1.0 if _GEOGRAPHIC.match(crs or "") else 0.0
    return placed(text, cells.reshape(height, width), Georeference(affine, crs, nodata), degrees)


def _is_void(cells: Floats, nodata: float) -> Mask:
    """GDAL writes a float32 with other digits in the header than in the cells."""
    with np.errstate(over="ignore"):
        return is_nodata(cells if nodata.is_integer() else cells.astype(np.float32), nodata)


def _coordinate_system(name: str) -> str | None:
    """The grid itself has none; a `.prj` file beside it may."""
    with contextlib.suppress(OSError, ValueError):
        if (path := Path(unpacked_name(name)).with_suffix(".prj")).is_file():
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                return file.read(_LONGEST_PRJ).strip() or None
    return None


def _cells(text: Text, line: int, chunk: str) -> Floats:
    """A comma is a decimal mark, as ArcGIS writes it in much of Europe."""
    try:
        with warnings.catch_warnings(action="error"):
            return np.fromstring(chunk.replace(",", "."), sep=" ") if chunk.strip() else np.empty(0)
    except (ValueError, DeprecationWarning):
        pass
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
