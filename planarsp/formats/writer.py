"""`write_graph`."""

import bz2
import contextlib
import gzip
import lzma
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

from _planarsp.runtime import InputError, record_of
from planarsp.formats.atomic import path_of, resolved, sync, whole_or_nothing
from planarsp.formats.delimited import writing
from planarsp.formats.graphs import dimacs, graphml, matrix_market, metis
from planarsp.formats.suffixes import promised_by
from planarsp.graph import Graph
from planarsp.graph.inputs import converted
from planarsp.opening.packed import suffix_of, unpacked_name

_TABLES = (".csv", ".tsv", ".txt", ".edges", ".edgelist")
_WRITERS: dict[str, tuple[Callable[[Graph], Iterator[str]], tuple[str, ...]]] = {
    "dimacs": (dimacs.dimacs_lines, (".gr", ".dimacs", ".d")),
    "pace": (dimacs.pace_lines, ()),
    "metis": (metis.lines, metis.SUFFIXES),
    "mtx": (matrix_market.lines, (".mtx",)),
    "graphml": (graphml.lines, (".graphml",)),
    "csv": (partial(writing.arc_lines, delimiter=","), _TABLES),
}
_SUFFIXES = {suffix: format for format, (_, suffixes) in _WRITERS.items() for suffix in suffixes}
_PACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb", preset=1),
}


def write_graph(
    graph: Any,
    path: str | os.PathLike[str],
    *,
    weight: Any = "weight",
    time: Any = None,
    format: str | None = None,
    positions: str | os.PathLike[str] | None = None,
) -> None:
    """Write a graph so that `read_graph` gives its labels, its arcs and their numbers again.

    Tables and GraphML hold labels as text, which is read like any file's ids, and a table does not
    keep their order. The numbers are the weights, and any times and capacities.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    path : str or PathLike
        The file. Its name tells the format, as in `roads.gr` or `roads.csv.gz`.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    time : str or callable, optional
        The edge attribute or the column of the times.
    format : str, optional
        "dimacs", "pace", "metis", "mtx", "graphml" or "csv", in place of the name's.
    positions : str or PathLike, optional
        The path of a further table `vertex,x,y`. Only GraphML holds positions itself.

    Raises
    ------
    InputError
        If the format is unknown, or cannot hold the graph, or if the input's capacities could not
        be read. An existing file is then untouched.

    Examples
    --------
    >>> import planarsp
    >>> from planarsp import Graph, write_graph
    >>> write_graph(Graph([0], [1], [-2.5], labels=["a", "b"]), "pair.gr")
    >>> planarsp.read_graph("pair.gr").labels
    ('a', 'b')
    """
    graph, path = converted(graph, weight, time), path_of(path)
    if mistake := record_of(graph).provenance.refusals.get("writing"):
        how = "to leave the capacities out, write graph.with_weights(graph.weights)"
        raise InputError(f"cannot write {path}: {mistake}; {how}")
    suffix = suffix_of(path.name)
    if format is None and (format := _SUFFIXES.get(suffix)) is None:
        raise InputError(f"cannot write {path}: end it in {', '.join(_SUFFIXES)}, or give format=")
    if format not in [*_WRITERS]:
        raise InputError(f"format must be one of {', '.join(map(repr, _WRITERS))}, not {format!r}")
    promised = promised_by(Path(unpacked_name(path.name)))
    if promised and _SUFFIXES.get(promised) != format.replace("pace", "dimacs"):
        raise InputError(f"cannot write {path} as {format!r}, since its name promises {promised}")
    is_tabbed = format == "csv" and suffix not in ("", ".csv")
    files = {path: writing.arc_lines(graph, "\t") if is_tabbed else _WRITERS[format][0](graph)}
    if positions is not None:
        if resolved(path_of(positions)) == resolved(path):
            raise InputError(f"cannot write both the graph and its positions to {path}")
        if (kind := promised_by(Path(unpacked_name(str(positions))))) not in ("", ".csv", ".tsv"):
            raise InputError(f"cannot write positions to {positions}: end it in .csv or .tsv")
        files[path_of(positions)] = writing.point_lines(graph, "\t" if kind == ".tsv" else ",")
    with contextlib.ExitStack() as stack:
        for target, lines in files.items():
            _write(target, lines, file := stack.enter_context(whole_or_nothing(target)))
            sync(file)


def _write(path: Path, lines: Iterator[str], file: IO[bytes]) -> None:
    if path.suffix.lower() == ".zip":
        raise InputError(f"cannot write {path}: compress it as {', '.join(_PACKERS)} instead")
    with _PACKERS.get(path.suffix.lower(), contextlib.nullcontext)(file) as stream:
        stream.writelines(f"{line}\n".encode() for line in lines)
