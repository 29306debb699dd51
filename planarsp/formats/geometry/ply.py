"""PLY meshes, as text or binary."""

import re
import struct
from typing import Any, NamedTuple

import numpy as np

from planarsp.formats.choices import Choices
from planarsp.formats.geometry import meshes
from planarsp.formats.records import Ragged, Rows, counts_in, parse_rows
from planarsp.opening.packed import Raw
from planarsp.opening.text import Text, as_text

_START = re.compile(rb"(\xef\xbb\xbf)?ply[ \t]*[\r\n]")
_END = re.compile(rb"[\r\n]end_header[ \t]*(\r\n|\r|\n|$)")
_MOST_HEADER_BYTES = 1 << 20
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_NAMES = "char uchar short ushort int uint float double"
_SIZED_NAMES = "int8 uint8 int16 uint16 int32 uint32 float32 float64"
_CODES = dict(zip(f"{_NAMES} {_SIZED_NAMES}".split(), 2 * "bBhHiIfd", strict=True))
_WANTED = {
    "vertex": ("x", "y", "z"),
    "face": ("vertex_indices", "vertex_index"),
    "edge": ("vertex1", "vertex2"),
}


class _Property(NamedTuple):
    name: str
    code: str  # as `struct` and NumPy have it
    count_code: str = ""  # of a list


class _Element(NamedTuple):
    name: str
    count: int  # type: ignore[assignment]
    properties: list[_Property]

    def wanted(self) -> list[int]:
        """The places of the properties that we need, in our order."""
        names = [each.name for each in self.properties]
        return [names.index(name) for name in _WANTED.get(self.name, ()) if name in names]


def detect(raw: Raw) -> bool:
    return _START.match(raw.data[:100]) is not None


def read_ply(raw: Raw, choices: Choices) -> dict[str, Any]:
    if not (end := _END.search(raw.data, 0, _MOST_HEADER_BYTES)):
        raise raw.error(None, "the PLY header does not end")
    text = as_text(raw._replace(data=raw.data[: end.end()]), "latin-1")
    order, elements = _read_header(text)
    if order:
        parts = _read_binary(raw, end.end(), order, elements)
    else:
        parts = _read_ascii(as_text(raw, "latin-1"), elements)
    points = parts.get("vertex")
    if points is None or len(sizes := np.unique(points.lengths)) != 1 or sizes[0] not in (2, 3):
        raise raw.error(None, "the PLY file has no vertices with the properties x and y")
    joins = [parts.get(name) or parse_rows(text, "value", iter([])) for name in ("face", "edge")]
    faces = Ragged(*map(np.concatenate, zip(*joins, strict=True)))
    return meshes.arguments_of(text, points.values.reshape(-1, sizes[0]), faces, choices)


def _read_header(text: Text) -> tuple[str, list[_Element]]:
    order, elements = None, []
    for line, (word, *fields) in list(text.records("\0"))[1:-1]:
        codes = [_CODES.get(field) for field in fields[fields[:1] == ["list"] : -1]]
        if word == "format" and fields and fields[0] in _ORDERS:
            order = _ORDERS[fields[0]]
        elif word == "element" and len(fields) == 2:
            (count,) = counts_in(text, line, fields[1:], "element NAME COUNT")
            elements.append(_Element(fields[0], count, []))
        elif word == "property" and elements and len(codes) == 1 + (fields[:1] == ["list"]):
            if None in codes or {"f", "d"} & {*codes[:-1]}:
                raise text.error(line, f"the type in {' '.join(fields)[:60]!r} is not known")
            elements[-1].properties.append(_Property(fields[-1], *map(str, codes[::-1])))
        elif word not in ("comment", "obj_info"):
            raise text.error(line, f"{' '.join([word, *fields])[:60]!r} is no part of a PLY header")
    if order is None:
        raise text.error(None, "the PLY header names no format")
    if any(each.name == "tristrips" for each in elements):
        raise text.error(None, "triangle strips are not read; save the mesh with faces")
    return order, [each for each in elements if each.count and each.properties]


def _read_ascii(text: Text, elements: list[_Element]) -> dict[str, Ragged]:
    rows = text.records("\0")
    next((row for row in rows if row[1] == ["end_header"]), None)
    parts = {}
    for element in elements:
        own = meshes.taken(text, rows, element.count, f"of {element.name[:40]!r}")
        parts[element.name] = parse_rows(text, "value", _wanted_fields(text, element, own))
    meshes.require_end(text, rows)
    return parts


def _wanted_fields(text: Text, element: _Element, rows: Rows) -> Rows:
    wanted = element.wanted()
    for line, fields in rows:
        at, values = 0, []
        for each in element.properties:
            own = meshes.counted_list(text, line, fields[at:]) if each.count_code else None
            values.append(fields[at : at + 1] if own is None else own)
            at += 1 + len(own or ())
        if at != len(fields):
            problem = f"the line has {len(fields)} values, and the header calls for {at}"
            raise text.error(line, problem)
        yield line, [field for place in wanted for field in values[place]]


def _read_binary(raw: Raw, at: int, order: str, elements: list[_Element]) -> dict[str, Ragged]:
    parts = {}
    for element in elements:
        try:
            found = _uniform(raw.data, at, order, element) or _each(raw.data, at, order, element)
        except struct.error:
            problem = f"the header promises {element.count:,} of {element.name[:40]!r}"
            raise raw.error(None, f"{problem}, but the file is cut short") from None
        at, values, lengths = found
        parts[element.name] = Ragged(values, lengths, np.zeros(len(lengths), np.int64))
    if raw.data[at:].strip():
        raise raw.error(None, f"{len(raw.data) - at:,} bytes follow what the header promises")
    return parts


def _record(data: bytearray, at: int, order: str, element: _Element) -> tuple[int, list[Any]]:
    """The end of one record, and the values of each property."""
    values = []
    for each in element.properties:
        count = 1
        if each.count_code:
            (count,) = struct.unpack_from(order + each.count_code, data, at)
            at += struct.calcsize(order + each.count_code)
        values.append(struct.unpack_from(layout := f"{order}{count}{each.code}", data, at))
        at += struct.calcsize(layout)
    return at, values


def _uniform(data: bytearray, at: int, order: str, element: _Element) -> tuple[Any, ...] | None:
    """All records at once, if each list is as long as in the first.

    A property that is no list has no count, which is a field of length 0 here.
    """
    sizes = list(map(len, _record(data, at, order, element)[1]))
    layout = []
    for place, (_, code, count_code) in enumerate(element.properties):
        layout.append((f"count {place}", order + (count_code or "B"), (len(count_code),)))
        layout.append((str(place), order + code, (sizes[place],)))
    if (end := at + element.count * np.dtype(layout).itemsize) > len(data):
        return None
    table = np.frombuffer(data, layout, element.count, at)
    if any((table[f"count {place}"] != size).any() for place, size in enumerate(sizes)):
        return None
    columns = [table[str(place)] for place in element.wanted()]
    with np.errstate(invalid="ignore"):
        values = np.hstack([np.empty((element.count, 0)), *columns])
    return end, values.ravel(), np.full(element.count, values.shape[1])


def _each(data: bytearray, at: int, order: str, element: _Element) -> tuple[Any, ...]:
    if element.count > len(data) - at:
        raise struct.error
    wanted, flat, ends = element.wanted(), [], [0]
    for _ in range(element.count):
        at, values = _record(data, at, order, element)
        flat += [value for place in wanted for value in values[place]]
        ends.append(len(flat))
    return at, np.array(flat, np.float64), np.diff(ends)
