"""`read_graph`: handing a file to the reader of its format."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from _planarsp.runtime import Hook, InputError, Job, Progress, record_of
from planarsp.formats import known, saved
from planarsp.formats.choices import Choices
from planarsp.formats.delimited import edge_list
from planarsp.formats.geometry import rasters, stl
from planarsp.formats.positions import read_positions
from planarsp.formats.vertex_values import read_vertex_values
from planarsp.graph import Graph
from planarsp.graph.core import graph_of
from planarsp.graph.maps import Grid
from planarsp.opening.packed import Raw, file_error, name_of, naming, read_raw
from planarsp.opening.text import Text, as_text
from planarsp.tables.arcs import Arguments

LEAST_LARGE = 1 << 20
"""A table of fewer bytes does not repay loading Arrow."""

_HEAD_LINES = 300


class Contents(NamedTuple):
    graph: Graph
    terminals: dict[str, list[Any]]  # each "source" and "sink" that the file names
    weight_name: str | None  # of the column or attribute that was taken


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: str | Callable[..., ArrayLike] | None = None,
    time: str | None = None,
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    directed: bool | None = None,
    directions: Mapping[Any, str] | None = None,
    bipartite: bool | None = None,
    ends: Sequence[str] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    weld: bool = True,
    unfold: bool = False,
    keep: str | os.PathLike[str] | ArrayLike | None = None,
    leave_out: str | os.PathLike[str] | ArrayLike | None = None,
    neighbours: int | None = None,
    band: int | None = None,
    map_unit: str | None = None,
    height_unit: str | None = None,
    nodata: float | Sequence[float] | None = None,
    through_zones: bool | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> Graph:
    """Read a graph, a table of arcs, a mesh, a raster or a saved index, compressed or not.

    Parameters
    ----------
    path : str or PathLike
        The file.
    format : str, optional
        "csv", "parquet", "feather", "matrix", "dimacs", "pace", "metis", "mtx", "graphml", "gml",
        "pajek", "tntp", "obj", "off", "ply", "stl", "gii", "npy", "hgt", "asc" or "tif". By default
        the content tells.
    weight : str or callable, optional
        A column of a table, or an edge attribute; "none" is 1 on every arc. A raster's weight is
        "cost", "length", "tobler" or a function as in `Graph.from_raster`.
    time : str, optional
        The column or the edge attribute of the times.
    positions : str, PathLike or array_like, optional
        A DIMACS `.co` file, a TNTP node file or a table `vertex, x, y`; or in the order of the
        labels, an array or a Matrix Market or `.npy` file.
    directed : bool, optional
        True makes each row or edge one arc. False adds its reverse, unless the format holds both
        ways already. By default the file tells.
    directions : mapping, optional
        What the words in a table's column of directions mean, such as `{"0": "both"}`: "forward",
        "backward", "both" or "closed".
    bipartite : bool, optional
        Whether the two ends name different things, whose labels then start with the names of their
        columns.
    ends : (str, str), optional
        The columns of a table's tails and heads. Any column may be named "1", "2" and so on.
    header : bool, optional
        Whether a table has a header; by default its first rows tell.
    encoding : str, optional
        By default UTF-8, UTF-16, UTF-32 or Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark of a table whose numbers leave it open.
    weld : bool, default True
        Whether the corners of a mesh that lie at one position are joined.
    unfold : bool, default False
        Whether a mesh's triangles are unfolded, as in `Graph.from_mesh`.
    keep : str, PathLike or array_like, optional
        A mask of the mesh's vertices to keep. It may be a file of text, `.npy` or GIFTI.
    leave_out : str, PathLike or array_like, optional
        A mask of the mesh's vertices to leave out, in place of `keep`.
    neighbours : {4, 8, 16}, optional
        The neighbours of a raster's cell; by default 4.
    band : int, optional
        The band of a GeoTIFF that has several, counted from 1.
    map_unit : str, optional
        The unit of the coordinates, such as "degree", "m" or "ft". It goes before what the input
        declares.
    height_unit : str, optional
        The unit of the heights. It goes before what the input declares.
    nodata : float or sequence of float, optional
        Values that mark barriers in a raster, besides the file's own, or missing arcs in a matrix
        or a table.
    through_zones : bool, optional
        Whether routes may pass through the zones of a TNTP network. If False, the label z is zone z
        as an origin, and -z is the same zone as a destination.
    tree_decomposition : str or PathLike, optional
        A PACE `.td` file, for `Graph.with_tree_decomposition`.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Graph
        The file's ids are its labels: ints if all are plain integers, and otherwise all strings.

    Raises
    ------
    InputError
        If the file has a mistake; the message gives the line and the value. Also if it can be read
        in two ways; the message then shows each reading with the option that chooses it.
    TooLargeError
        If the work does not fit in memory.

    Examples
    --------
    >>> from planarsp import read_graph
    >>> read_graph("data/small.gr")
    <Graph of 6 vertices and 9 arcs>
    """
    given: dict[str, Any] = {**locals(), "unfold": unfold or None}
    return read_contents(**given).graph


def read_contents(
    path: str | os.PathLike[str],
    positions: str | os.PathLike[str] | ArrayLike | None = None,
    encoding: str | None = None,
    tree_decomposition: str | os.PathLike[str] | None = None,
    progress: Progress = None,
    **chosen: Any,
) -> Contents:
    """`read_graph`, with what else the file says. `chosen` are the fields of `Choices`."""
    for name in ("keep", "leave_out"):
        if isinstance(chosen.get(name), str | os.PathLike):
            chosen[name] = read_vertex_values(chosen[name], encoding)
    choices = Choices(**{name: value for name, value in chosen.items() if value is not None})
    with Job(0, progress=progress) as job:
        arguments = _read_arguments(path, encoding, choices, job)
        if isinstance(positions, str | os.PathLike):
            positions = read_positions(positions, arguments, encoding, choices.decimal, job.report)
    if positions is not None:
        arguments["positions"] = positions
    terminals, *_ = (arguments.pop(key, {}) for key in ("terminals", "numbers", "aliases"))
    with naming(name_of(path)):
        graph = graph_of(**arguments)
    if tree_decomposition is not None:
        graph = graph.with_tree_decomposition(tree_decomposition)
    return Contents(graph, terminals, record_of(graph).provenance.weight_name)


def _read_arguments(path: Any, encoding: str | None, choices: Choices, job: Job) -> Arguments:
    if not choices.format and saved.is_saved_oracle(Path(name := name_of(path))):
        _require_options(name, "index", (), choices)
        graph = saved.load(Path(path), job).graph
        fields = "tails", "heads", "weights", "times", "labels", "positions"
        arguments = {field: getattr(graph, field) for field in fields}
        provenance = record_of(graph).provenance
        directed = provenance.is_undirected or choices.is_directed(by_default=True)
        return arguments | {"directed": directed, "provenance": provenance}
    raw = read_raw(path, LEAST_LARGE)
    if not raw.is_whole:
        head = _head_of_table(raw, encoding, choices, job.report)
        if head and (found := edge_list.read_large(path, head, encoding, choices)):
            return found
        raw = read_raw(path)
    return _read_whole(raw, encoding, choices, job.report)


def _head_of_table(raw: Raw, encoding: str | None, choices: Choices, report: Hook) -> Text | None:
    """The first lines of a large file, if they show that it is a table of arcs."""
    if (choices.format or known.binary_format(raw)) not in (None, "csv"):
        return None
    try:
        text = as_text(raw, encoding, report)
    except InputError:
        return None
    head = text._replace(content="\n".join(text.content.split("\n", _HEAD_LINES)[:-1]) + "\n")
    if (choices.format or known.text_format(head, raw.suffix, choices)) != "csv":
        return None
    _require_options(raw.name, "csv", known.TEXT["csv"].options, choices)
    return head


def _read_whole(raw: Raw, encoding: str | None, choices: Choices, report: Hook) -> Arguments:
    format = choices.format or known.binary_format(raw) or ""
    is_no_text = format not in known.TEXT or rasters.is_npy(raw) or stl.detect_binary(raw)
    file: Raw | Text = raw
    if not (is_binary := format in known.BINARY and is_no_text):
        file = as_text(raw, encoding, report)
        raw.data.clear()
        format = format or known.text_format(file, raw.suffix, choices)
    read, options, _ = (known.BINARY if is_binary else known.TEXT)[format]
    _require_options(raw.name, format, options, choices)
    found = read(file, choices)
    return rasters.arguments_of(raw.name, found, choices) if isinstance(found, Grid) else found


def _require_options(name: str, format: str, taken: tuple[str, ...], choices: Choices) -> None:
    for option in known.OPTIONS:
        if getattr(choices, option) is not None and option not in taken:
            flag = option.replace("_", "-").replace("directions", "direction")
            problem = f"this is read as {format!r}, to which --{flag} does not apply"
            raise file_error(name, None, problem)
