"""STL meshes, as text or binary. Each triangle has its own corners, and no vertex has an id."""

import dataclasses
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.choices import Choices
from planarsp.formats.geometry import meshes
from planarsp.formats.records import Rows, counts_in
from planarsp.graph.meshes import first_at_each_position
from planarsp.opening.packed import Raw, stl_size
from planarsp.opening.text import Text, detector

_WIDE_START = re.compile(rb"(\xff\xfe|\xfe\xff)?\0{0,3}s\0{1,3}o\0{1,3}l\0", re.IGNORECASE)
_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


detect_text = detector(r"(?i)\s*+solid\b.*+\s++(color\b.*+\s++)?(facet|endsolid)\b")


def detect_binary(raw: Raw) -> bool:
    """The header may say anything, even "solid", so the size or the name tells."""
    if len(raw.data) < _HEADER_BYTES or b"\0" not in raw.data[80:1000]:
        return False
    if raw.is_whole and len(raw.data) == stl_size(raw.data):
        return True
    return raw.suffix == ".stl" and not _WIDE_START.match(raw.data[:20])


def read_binary(raw: Raw, choices: Choices) -> dict[str, Any]:
    count = int.from_bytes(raw.data[80:_HEADER_BYTES], "little")
    counts_in(raw, 0, [str(3 * count)], "")
    if len(raw.data) < (end := stl_size(raw.data)) or raw.data[end:].strip(b"\0\r\n "):
        promise = f"the header promises {count:,} triangles"
        found = (len(raw.data) - _HEADER_BYTES) / _FACET.itemsize
        raise raw.error(None, f"{promise}, but there are {found:,.0f}")
    corners = np.frombuffer(raw.data, _FACET, count, _HEADER_BYTES)["corners"]
    return _arguments(raw, corners.reshape(-1, 3), choices)


def read_text(text: Text, choices: Choices) -> dict[str, Any]:
    return _arguments(text, meshes.points_in(text, _corner_rows(text)), choices)


def _corner_rows(text: Text) -> Rows:
    count, line, word = 0, 0, ""
    for line, (first, *fields) in text.records("\0"):
        if (word := first.lower()) == "vertex":
            count += 1
            yield line, fields
        elif word == "endfacet" and count != 3:
            raise text.error(line, f"the facet has {count} vertices, and needs three")
        elif word == "endfacet":
            count = 0
    if count or not word.startswith("endsolid"):
        raise text.error(line, "the file is cut short: 'endsolid' is missing")


def _arguments(file: Raw | Text, corners: NDArray[Any], choices: Choices) -> dict[str, Any]:
    """Welded, the vertices are the different positions, in the order in which they appear."""
    points, vertices = corners, np.arange(len(corners), dtype=np.int32)
    if choices.weld and np.isfinite(corners).all():  # `arguments_of` refuses other coordinates.
        firsts = first_at_each_position(corners.astype(np.float64))
        is_first = firsts == vertices
        points, vertices = points[is_first], (np.cumsum(is_first, dtype=np.int32) - 1)[firsts]
    faces = meshes.triangles_of(vertices)
    return meshes.arguments_of(file, points, faces, dataclasses.replace(choices, weld=False))
