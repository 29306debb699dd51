"""`read_graph`: telling the format, and joining a file of positions."""

from __future__ import annotations

import functools
import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.arrays import position_array
from _planarsp.errors import InputError
from _planarsp.job import Job
from _planarsp.progress import Hook, Progress
from planarsp.formats import FORMATS, saved
from planarsp.formats.choices import Choices
from planarsp.formats.geometry import meshes, ply, rasters
from planarsp.formats.graphs import dimacs, graphml, matrix_market, metis
from planarsp.formats.packed import Raw, file_error, read_raw, suffix_of
from planarsp.formats.tables import edge_list
from planarsp.formats.text import Text, as_text
from planarsp.graph import Graph

_TEXT_READERS: dict[str, Callable[[Text, Choices], dict[str, Any]]] = {
    "dimacs": dimacs.read_dimacs,
    "pace": dimacs.read_pace,
    "metis": metis.read_arcs,
    "mtx": matrix_market.read_arcs,
    "graphml": graphml.read_arcs,
    "csv": edge_list.read_arcs,
    "obj": meshes.read_obj,
    "off": meshes.read_off,
}
_COLUMN_CHOICES = ("weight", "time", "ends", "header")
_TAKEN = {
    "csv": _COLUMN_CHOICES,
    "graphml": ("weight", "time"),
    "npy": ("weight",),
    "hgt": ("weight",),
}


class Contents(NamedTuple):
    graph: Graph
    terminals: dict[str, Any]  # the "source" and the "sink", as far as the file names them


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: str | Callable[..., ArrayLike] | None = None,
    time: str | None = None,
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    directed: bool | None = None,
    ends: Sequence[str] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> Graph:
    """Read a graph, a table of arcs, a mesh, a raster or a saved index, compressed or not.

    The file's ids are the labels: ints if all are plain integers, and otherwise all strings.
    A mistake raises `InputError` with the file, the line and the value.

    Parameters
    ----------
    format : "dimacs", "pace", "metis", "mtx", "graphml", "csv", "obj", "off", "ply", "npy" or
        "hgt"; by default the content tells.
    weight, time : columns of a table, or edge attributes of GraphML; the weight "none" is 1 on
        every arc. A raster's weight is "cost", "length", or a function as in `Graph.from_raster`.
    positions : a DIMACS `.co` file or a table `vertex, x, y`; or in the order of the labels, an
        array or a Matrix Market or `.npy` file.
    directed : False adds the reverse of each arc, unless the format holds both ways already.
    ends : the columns of a table's tails and heads. Any column may be named "1", "2" and so on.
    header : whether a table has one; by default its first rows tell.
    encoding : by default a byte-order mark decides, then UTF-8, then Windows-1252.
    decimal : "." or ",", for a table whose numbers leave it open.
    tree_decomposition : a PACE `.td` file, for `Graph.with_tree_decomposition`.

    >>> read_graph("data/small.gr")
    <Graph of 6 vertices and 9 arcs>
    """
    choices = Choices(weight, time, ends, header, directed, decimal)
    options = format, positions, encoding, tree_decomposition, progress
    return read_contents(path, *options, **choices._asdict()).graph


def read_contents(
    path: str | os.PathLike[str],
    format: str | None = None,
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    encoding: str | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
    **chosen: Any,
) -> Contents:
    """`read_graph`, with what else the file says. `chosen` are the fields of `Choices`."""
    if format not in (None, *FORMATS):
        raise InputError(f"format must be one of {', '.join(map(repr, FORMATS))}, not {format!r}")
    choices = Choices(**chosen)
    choices.check()
    with Job(0, progress=progress) as job:
        arguments = _read_arguments(path, format, encoding, choices, job)
        if isinstance(positions, str | os.PathLike):
            labels = arguments.get("labels")
            labels = range(len(arguments["positions"])) if labels is None else labels
            positions = _read_positions(read_raw(positions), labels, encoding, choices, job.report)
    if positions is not None:
        arguments["positions"] = positions
    terminals, corners = arguments.pop("terminals", {}), arguments.pop("corners", None)
    try:
        graph = Graph(**arguments)
    except InputError as error:
        raise file_error(os.fsdecode(path), None, str(error)) from None
    graph._topology._corners = corners
    if tree_decomposition is not None:
        graph = graph.with_tree_decomposition(tree_decomposition)
    return Contents(graph, terminals)


def _read_arguments(
    path: Any, named: str | None, encoding: str | None, choices: Choices, job: Job
) -> dict[str, Any]:
    """The arguments of `Graph`, with any "terminals" and "corners"."""
    if not named and isinstance(path, str | os.PathLike) and saved.is_saved_oracle(Path(path)):
        _require_taken(os.fsdecode(path), "index", choices)
        graph = saved.load(Path(path), job).graph
        fields = "tails", "heads", "weights", "times", "labels", "positions"
        directed = choices.is_directed(by_default=True)
        return {field: getattr(graph, field) for field in fields} | {"directed": directed}
    raw = read_raw(path)
    format = named or _binary_format(raw)
    if format is None or format in _TEXT_READERS:
        text = as_text(raw, encoding, job.report)
        raw.data.clear()
        format = format or _text_format(text)
        _require_taken(text.name, format, choices)
        return _TEXT_READERS[format](text, choices)
    _require_taken(raw.name, format, choices)
    if format == "ply":
        return ply.read_ply(raw, job.report)
    if format == "npy":
        return rasters.read_npy(raw, choices.weight, named is not None)
    return rasters.read_hgt(raw, choices.weight)


def _binary_format(raw: Raw) -> str | None:
    if rasters.is_npy(raw):
        return "npy"
    if ply.detect(raw):
        return "ply"
    if raw.data.startswith(saved.MAGIC):
        raise raw.error(None, "an index is read only from a plain file; unpack it first")
    return "hgt" if rasters.is_hgt(raw, suffix_of(raw.name)) else None


def _text_format(text: Text) -> str:
    if matrix_market.detect(text):
        return "mtx"
    if graphml.detect(text):
        return "graphml"
    if re.match(r"\s*(\{\s*[\"}]|\[\s*[\[{])", text.content[:1000]):
        raise text.error(None, "this is JSON, which is not read")
    if metis.detect(text, suffix_of(text.name)):
        return "metis"
    return meshes.detect(text) or dimacs.detect(text) or "csv"


def _require_taken(name: str, format: str, choices: Choices) -> None:
    for choice in _COLUMN_CHOICES:
        if getattr(choices, choice) is not None and choice not in _TAKEN.get(format, ()):
            problem = f"this is read as {format!r}, to which --{choice} does not apply"
            raise file_error(name, None, problem)


def _read_positions(
    raw: Raw, labels: Sequence[Any], encoding: str | None, choices: Choices, report: Hook
) -> NDArray[Any]:
    if rasters.is_npy(raw):
        points = rasters.array_in(raw)
    elif matrix_market.detect(text := as_text(raw, encoding, report)):
        points = matrix_market.read_points(text)
    else:
        points = _named_positions(text, labels, choices.decimal)
    try:
        return position_array(points, len(labels))
    except InputError as error:
        raise raw.error(None, str(error)) from None


def _named_positions(text: Text, labels: Sequence[Any], decimal: str | None) -> NDArray[Any]:
    is_dimacs = dimacs.detect(text) is not None
    names, points = dimacs.read_points(text) if is_dimacs else edge_list.read_points(text, decimal)
    spelt = functools.partial(unicodedata.normalize, "NFC")
    rows = dict(zip(map(spelt, names), range(len(names)), strict=True))
    try:
        return np.asarray(points[[rows[spelt(str(label))] for label in labels]], np.float64)
    except KeyError as error:
        raise text.error(None, f"there is no position for the vertex {error}") from None
