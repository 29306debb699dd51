"""A file of positions beside a graph."""

import functools
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Hook, position_array
from planarsp.formats import columnar
from planarsp.formats.delimited.splitting import read_table
from planarsp.formats.geometry import rasters
from planarsp.formats.graphs import dimacs, matrix_market, tntp
from planarsp.opening.packed import Raw, naming, read_raw
from planarsp.opening.text import Text, as_text
from planarsp.tables.ids import integer_id
from planarsp.tables.points import has_axes, positions_in


def read_positions(
    path: Any, graph: dict[str, Any], encoding: str | None, decimal: str | None, report: Hook
) -> NDArray[Any]:
    """A row for each vertex of the graph that has these arguments.

    Beside its "labels", a graph's file may have "numbers" that count its vertices off, and ids of
    its own as "aliases". The file of positions may use any of them.
    """
    raw, labels = read_raw(path), graph.get("labels")
    labels = range(len(graph["positions"])) if labels is None else labels
    namings = [labels, graph.get("aliases")]
    if rasters.is_npy(raw):
        points = rasters.array_in(raw)
    elif columnar.detect(raw):
        points = _matched(raw, *positions_in(columnar.read_table(raw), decimal), namings)
    elif matrix_market.detect(text := as_text(raw, encoding, report)):
        points = matrix_market.read_dense(text)
    elif dimacs.detect(text):
        ids, points = dimacs.read_points(text)
        is_from_zero = len(ids) == len(labels) and all(each in range(len(ids)) for each in labels)
        shifted = [label + 1 for label in labels] if is_from_zero else None  # DIMACS counts from 1.
        points = _matched(text, ids, points, [graph.get("numbers"), *namings, shifted])
    else:
        table = read_table(tntp.without_row_ends(text), has_axes)
        points = _matched(text, *positions_in(table, decimal), namings)
    with naming(raw.name):
        return position_array(points, len(labels))


def _matched(text: Raw | Text, ids: list[str], points: Any, namings: list[Any]) -> NDArray[Any]:
    """The points in the order of the vertices, under the first naming that the ids cover."""
    spelt = functools.partial(unicodedata.normalize, "NFC")
    rows: dict[str, int] = {}
    for row, name in enumerate(map(spelt, ids)):
        if (first := rows.setdefault(name, row)) != row and (points[first] != points[row]).any():
            raise text.error(None, f"the vertex {name[:40]!r} has two different positions")
    for name in [name for name in rows if "e+" in name or name.endswith(".0")]:
        if (integer := integer_id(name.removesuffix(".0"))) is not None:
            rows.setdefault(str(integer), rows[name])
    missing = []
    for names in (each for each in namings if each is not None):
        try:
            return np.asarray(points[[rows[spelt(str(label))] for label in names]], np.float64)
        except KeyError as error:
            missing.append(error)
    raise text.error(None, f"there is no position for the vertex {missing[0]}")
