"""`read_graph`: telling the format, and joining a file of positions."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.errors import InputError
from _planarsp.job import Job
from _planarsp.progress import Progress
from planarsp.formats import dimacs, edge_list
from planarsp.formats.text import Text, read_text
from planarsp.graph import Graph

_FORMATS = ("dimacs", "pace", "csv")
_FOREIGN_STARTS = {
    "%%MatrixMarket": "Matrix Market",
    "<?xml": "XML",
    "<graphml": "XML",
    "{": "JSON",
}


class Contents(NamedTuple):
    graph: Graph
    terminals: dict[str, int]  # the "source" and the "sink", as far as the file names them


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: str | None = None,
    time: str | None = None,
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    directed: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> Graph:
    """Read a DIMACS or PACE `.gr` file or a CSV edge list, compressed or not.

    The file's ids are the labels: ints if all are plain integers, and otherwise all strings.
    A mistake raises `InputError` with the file, the line and the value.

    Parameters
    ----------
    format : "dimacs", "pace" or "csv"; by default the content tells.
    weight, time : the names of a table's columns.
    positions : a DIMACS `.co` file, a table `vertex, x, y`, or an array in the order of the labels.
    directed : False adds the reverse of each arc. By default only PACE files are undirected.
    encoding : by default a byte-order mark decides, then UTF-8, then Windows-1252.
    decimal : "." or ",", for a table whose numbers leave it open.
    tree_decomposition : a PACE `.td` file, for `Graph.with_tree_decomposition`.
    """
    options = format, weight, time, positions, directed, encoding, decimal
    return read_contents(path, *options, tree_decomposition, progress).graph


def read_contents(
    path: str | os.PathLike[str],
    format: str | None = None,
    weight: str | None = None,
    time: str | None = None,
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    directed: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
    is_network: bool = False,
) -> Contents:
    """`read_graph`, with what else the file says. A network's weights are its capacities."""
    if format not in (None, *_FORMATS):
        raise InputError(f"format must be one of {', '.join(map(repr, _FORMATS))}, not {format!r}")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    with Job(0, progress=progress) as job:
        text = read_text(path, encoding, job.report)
        format = format or _detect(text)
        if format == "csv":
            arguments = edge_list.read_arcs(text, weight, time, decimal, is_network)
        elif weight is None and time is None:
            arguments = dimacs.read_arcs(text, format)
        else:
            raise text.error(None, f"a {format.upper()} file has no named columns to choose from")
        if isinstance(positions, str | os.PathLike):
            points = read_text(positions, encoding, job.report)
            positions = _read_positions(points, arguments["labels"], decimal)
    if directed is not None:
        arguments["directed"] = directed
    terminals = arguments.pop("terminals", {})
    try:
        graph = Graph(**arguments, positions=positions)
    except InputError as error:
        raise text.error(None, str(error)) from None
    if tree_decomposition is not None:
        graph = graph.with_tree_decomposition(tree_decomposition)
    return Contents(graph, terminals)


def _detect(text: Text) -> str:
    for start, name in _FOREIGN_STARTS.items():
        if text.content[:100].lstrip().startswith(start):
            raise text.error(None, f"this is {name}; the formats read are DIMACS, PACE and CSV")
    return dimacs.detect(text) or "csv"


def _read_positions(text: Text, labels: Sequence[Any], decimal: str | None) -> NDArray[Any]:
    is_dimacs = dimacs.detect(text) is not None
    names, points = dimacs.read_points(text) if is_dimacs else edge_list.read_points(text, decimal)
    rows = dict(zip(names, range(len(names)), strict=True))
    try:
        return np.asarray(points[[rows[str(label)] for label in labels]], np.float64)
    except KeyError as error:
        raise text.error(None, f"there is no position for the vertex {error}") from None
