"""The file of a saved oracle. docs/reference/index-format.md describes the format."""

import contextlib
import json
import math
import os
import struct
import zlib
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Job, VerificationError, record_of, require_memory
from planarsp.engine import IndexSpec
from planarsp.formats.atomic import whole_or_nothing
from planarsp.formats.suffixes import require_index_name
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, graph_of
from planarsp.graph.labels import from_json, to_json
from planarsp.opening.packed import naming
from planarsp.tables.provenance import Provenance
from separators.tree import Portable, from_portable, to_portable

MAGIC = b"\x89PLANARSP\r\n\x1a"
VERSION = 2

_START = struct.Struct("<12sIII")  # magic, version, length of the header, checksum of all three
_MOST_HEADER_BYTES = 1 << 16
_REQUIRED = {"tails": "<i4", "heads": "<i4", "weights": "<f8"}
_REQUIRED |= dict.fromkeys(Portable._fields, "<i4") | {"cut_depths": "u1"}
_TYPES = _REQUIRED | {"times": "<f8", "positions": "<f8", "labels": "u1", "hammock_starts": "<i4"}
_TYPES |= {"arc_rows": "<i4", "capacities": "<f8"}
_OF_GRAPH = ("tails", "heads", "weights", "times", "positions")
_TOLD = {"is_undirected": bool, "weight_name": str, "is_weight_named": bool, "refusals": dict}


class Saved(NamedTuple):
    graph: Graph
    spec: IndexSpec


def is_saved_oracle(path: Path) -> bool:
    """Tell a saved index by its first bytes. A pipe is never one, and is not read."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return len(start := file.read(len(MAGIC))) > 1 and MAGIC.startswith(start)
    return False


def write_saved(saved: Saved, file: IO[bytes]) -> None:
    graph, (method, tree, k, hammock_starts, may_label) = saved
    header: dict[str, Any] = {"method": method, "vertex_count": graph.vertex_count}
    arrays: dict[str, Any] = {name: getattr(graph, name, None) for name in _TYPES}
    arrays |= to_portable(tree)._asdict() | {"hammock_starts": hammock_starts}
    provenance = record_of(graph).provenance
    arrays |= {"arc_rows": provenance.rows, "capacities": provenance.capacities}
    header |= {name: value for name in _TOLD if (value := getattr(provenance, name))}
    header |= {} if k is None else {"k": k}
    header |= {"may_label": True} if may_label else {}
    if isinstance(labels := graph.labels, range):
        header["label_range"], arrays["labels"] = [labels.start, labels.step], None
    else:
        listed = json.dumps(to_json(labels), separators=(",", ":"))
        arrays["labels"] = np.frombuffer(listed.encode(), np.uint8)
    stored, header["arrays"] = [], []
    for name in (name for name, array in arrays.items() if array is not None):
        stored.append(data := _bytes_of(array := np.ascontiguousarray(arrays[name], _TYPES[name])))
        header["arrays"].append({"name": name, "shape": array.shape, "crc32": zlib.crc32(data)})
    text = json.dumps(header).encode()
    file.write(_START.pack(MAGIC, VERSION, len(text), _header_checksum(VERSION, text)) + text)
    file.writelines(stored)


def save(saved: Saved, path: Path) -> None:
    require_index_name(path)
    with whole_or_nothing(path) as file:
        write_saved(saved, file)


def load(path: Path, job: Job) -> Saved:
    """Raises `InputError` for a file that is foreign, newer, truncated or damaged."""
    with naming(path, (OSError, ValueError, _RefusedError)), path.open("rb") as file:
        try:
            header = _read_header(file)
            return _assemble(header, _read_arrays(file, header["arrays"], job), job)
        except (VerificationError, ValueError, TypeError, KeyError, RecursionError) as error:
            raise _RefusedError(f"the index is damaged: {error}") from None


class _RefusedError(Exception):
    """The file is not damaged, but cannot be read."""


def _header_checksum(version: int, text: bytes) -> int:
    return zlib.crc32(text, zlib.crc32(_START.pack(MAGIC, version, len(text), 0)[:-4]))


def _bytes_of(array: NDArray[Any]) -> memoryview:
    return array.reshape(-1).view(np.uint8).data


def _read_header(file: IO[bytes]) -> Any:
    start = file.read(_START.size)
    if not start.startswith(MAGIC[: len(start)]):
        raise _RefusedError("this is not a planarsp index, but a foreign file")
    if len(start) < _START.size:
        raise _RefusedError(f"the index is truncated: it ends after {len(start)} bytes")
    _, version, length, checksum = _START.unpack(start)
    if version > VERSION:
        problem = f"the index has format version {version}, which is newer than this planarsp reads"
        raise _RefusedError(f"{problem} ({VERSION}); upgrade planarsp")
    text = file.read(min(length, _MOST_HEADER_BYTES))
    if len(text) < length <= _MOST_HEADER_BYTES:
        raise _RefusedError("the index is truncated: it ends within its header")
    if version < 1 or len(text) != length or _header_checksum(version, text) != checksum:
        raise ValueError("its header fails the checksum")
    return json.loads(text)


def _read_arrays(file: IO[bytes], entries: list[Any], job: Job) -> dict[str, NDArray[Any]]:
    size = 0
    for name, shape in ((each["name"], each["shape"]) for each in entries):
        is_flat = len(shape) == 1 + (name == "positions")
        if not is_flat or not all(isinstance(side, int) and side >= 0 for side in shape):
            raise ValueError(f"its {name} have the shape {shape}")
        size += np.dtype(_TYPES[name]).itemsize * math.prod(shape)
    if (missing := file.tell() + size - os.fstat(file.fileno()).st_size) > 0:
        raise _RefusedError(f"the index is truncated: {missing:,} bytes are missing")
    if missing < 0:
        raise ValueError(f"{-missing:,} bytes follow its end")
    require_memory(size, "the saved index")
    arrays = {each["name"]: np.empty(each["shape"], _TYPES[each["name"]]) for each in entries}
    for array in arrays.values():
        file.readinto(_bytes_of(array))  # type: ignore[attr-defined]
    sums = job.map(lambda entry: zlib.crc32(_bytes_of(arrays[entry["name"]])), entries)
    for entry, checksum in zip(entries, sums, strict=True):
        if checksum != entry["crc32"]:
            raise ValueError(f"its {entry['name']} fail the checksum")
    if absent := _REQUIRED.keys() - arrays.keys():
        raise ValueError(f"it has no {min(absent)}")
    return arrays


def _assemble(header: Any, arrays: dict[str, Any], job: Job) -> Saved:
    parts = Portable(*(arrays[name] for name in Portable._fields))
    if (count := header["vertex_count"]) != len(parts.vertex_order):
        raise ValueError("its vertices are miscounted")
    if "labels" in arrays:
        labels: Any = [from_json(label) for label in json.loads(arrays["labels"].tobytes())]
    else:
        start, step = header["label_range"]
        labels = range(start, start + step * count, step)
    rows, capacities = arrays.get("arc_rows"), arrays.get("capacities")
    if any(each is not None and each.shape != arrays["tails"].shape for each in (rows, capacities)):
        raise ValueError("its rows or its capacities are miscounted")
    told = {name: kind(header[name]) for name, kind in _TOLD.items() if name in header}
    graph = graph_of(
        **{name: arrays[name] for name in _OF_GRAPH if name in arrays},
        provenance=Provenance(rows, capacities=capacities, **told),
        vertex_count=count,
        labels=labels,
    )
    method, starts = str(header["method"]), arrays.get("hammock_starts")
    if (starts is None) == (method == "hammocks") or (
        starts is not None and (np.diff(starts.astype(np.int64)) <= 0).any()
    ):
        raise ValueError("its hammocks do not fit")
    tree = from_portable(parts, *digraph_of(graph).arcs[:2], job)
    return Saved(graph, IndexSpec(method, tree, header.get("k"), starts, "may_label" in header))
