"""METIS and Chaco: a header, and then the neighbours of each vertex on its own line."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from _planarsp.runtime import InputError
from planarsp.formats.choices import Choices
from planarsp.formats.graphs import arcs, notes
from planarsp.formats.records import Rows, counts_in, parse_rows, require_among
from planarsp.graph import Graph
from planarsp.opening.text import Text
from planarsp.tables.numbers import is_number
from planarsp.tables.provenance import Provenance

SUFFIXES = (".graph", ".metis", ".chaco")

_HEADER = re.compile(r"[0-9]+ [0-9]+( 0?[01]{1,3}( [0-9]+)?)?")
_SAMPLE_ROWS = 200
_MOST_WEIGHT = 2**31 - 1
_TABLE_SUFFIXES = (".csv", ".tsv", ".edges", ".edgelist")


def _rows(text: Text) -> Rows:
    """The header and the rows below it. An empty one is a vertex without neighbours."""
    lines = text.with_long_lines().lines()
    rows = ((number, line.split()) for number, line in lines if line.lstrip()[:1] not in ("%", "#"))
    return itertools.dropwhile(lambda row: not row[1], rows)


def detect(text: Text, suffix: str) -> bool:
    """Whether it is METIS rather than a table of numbers, whose rows all have one width."""
    header, *rows = [fields for _, fields in itertools.islice(_rows(text), _SAMPLE_ROWS)] or [[]]
    if not _HEADER.fullmatch(" ".join(header)[:100]):
        return False
    if not all(is_number(field) for fields in rows for field in fields[:9]):
        return False
    widths = {len(fields) for fields in rows if fields}
    if text.content.startswith("% METIS") or len(widths) > 2:
        return True
    is_table = widths <= {len(header)}
    if not text.is_whole:  # with one width, the counts must fit a graph of one degree
        fits = any(2 * int(header[1]) == degree * int(header[0]) for degree in range(1, 9))
        return not is_table or suffix in SUFFIXES or (fits and int(header[0]) > len(rows))
    if int(header[0]) > text.content.count("\n"):
        return suffix in SUFFIXES and not is_table
    try:
        arguments = read_arcs(text, Choices(directed=not is_table))
    except InputError:
        return len(widths) > 1 and (suffix in SUFFIXES or 1 in widths)
    tails, heads = arguments["tails"], arguments["heads"]
    if len(widths) <= 1 and suffix not in SUFFIXES:  # it could be a table, so all must agree
        is_simple = len({*zip(tails, heads, strict=True)}) == len(tails) and (tails != heads).all()
        is_paired = arcs.unpaired_arc(tails, heads, arguments["weights"]) is None
        if not (is_simple and is_paired and len(tails)):
            return False
    if is_table and suffix in _TABLE_SUFFIXES:
        raise text.error(None, "this is both a table and a METIS graph; say which (--format)")
    return True


def read_arcs(text: Text, choices: Choices) -> dict[str, Any]:
    """Each neighbour is an arc. The header may count edges or arcs."""
    rows = _rows(text)
    line, header = next(rows, (0, []))
    if not _HEADER.fullmatch(" ".join(header)[:100]):
        problem = f"expected METIS's 'VERTICES EDGES [FORMAT]', not {' '.join(header)[:60]!r}"
        raise text.error(line, problem)
    count, promised, *options = counts_in(text, line, header, "VERTICES EDGES")
    has_sizes, has_masses, has_weights = map(int, f"{options[0] if options else 0:03}")
    skipped = has_sizes + has_masses * max([*options[1:2], 1])
    lists = parse_rows(text, "neighbour", ((number, fields[skipped:]) for number, fields in rows))
    if len(lists.lengths) < count - 1 or lists.lengths[count:].any():
        found = len(np.trim_zeros(lists.lengths, "b"))
        problem = f"the METIS header promises {count:,} vertices, but {found:,} lines follow"
        raise text.error(line, f"{problem}; if this is a table, say so (--format csv)")
    step = 1 + has_weights
    if (is_odd := lists.lengths % step > 0).any():
        raise text.error(int(lists.lines[np.argmax(is_odd)]), "a neighbour lacks its weight")
    heads, vertices = lists.values[::step], range(1, count + 1)
    require_among(text, heads, vertices, lambda arc: lists.line_of(step * arc))
    heads = heads.astype(np.int64)
    tails = np.repeat(np.arange(len(lists.lengths)) + 1, lists.lengths // step)
    weights = lists.values[1::2] if has_weights else np.ones(len(heads), np.int64)
    if len(heads) not in (promised, 2 * promised, 2 * promised - np.count_nonzero(tails == heads)):
        problem = f"the header promises {promised:,} edges, but {len(heads):,} neighbours follow"
        raise text.error(line, problem)
    if not choices.directed and (arc := arcs.unpaired_arc(tails, heads, weights)) is not None:
        problem = f"vertex {heads[arc]} does not list vertex {tails[arc]} in return"
        raise text.error(lists.line_of(step * arc), f"{problem}; to allow that, say --directed")
    provenance = Provenance((tails - 1).astype(np.int32), is_undirected=not choices.directed)
    return notes.numbered_arcs(
        text.with_long_lines(), vertices, [tails, heads, weights], provenance
    )


def _require_accepted(graph: Graph) -> None:
    """METIS takes simple graphs with some edge, and adds up positive weights in 32 bits."""
    arcs.require_no_times(graph, "METIS")
    arcs.require_undirected(graph, "METIS")
    if not len(weights := graph.weights):
        raise arcs.cannot_hold("METIS", "a graph without edges")
    is_counted = (weights >= 1) & (weights == np.floor(weights)) & (weights < np.inf)
    arcs.refuse_any(graph, "METIS", graph.tails == graph.heads, "which is a loop")
    arcs.refuse_any(graph, "METIS", ~is_counted, "whose weight is no positive integer")
    arcs.require_no_parallels(graph, "METIS")
    if weights.max() > _MOST_WEIGHT or weights.sum() > _MOST_WEIGHT:
        raise arcs.cannot_hold("METIS", f"weights that add up to more than {_MOST_WEIGHT:,}")


def lines(graph: Graph) -> Iterator[str]:
    _require_accepted(graph)
    has_weights, edge_count = bool((graph.weights != 1).any()), graph.arc_count // 2
    yield "% METIS"
    order = np.argsort(graph.tails, kind="stable")
    yield from notes.lines("%", graph, order)
    yield f"{graph.vertex_count} {edge_count}{' 1' * has_weights}"
    columns = graph.heads[order] + 1, graph.weights[order].astype(np.int64)
    entries = map(("{} {}" if has_weights else "{}").format, *(each.tolist() for each in columns))
    for degree in np.bincount(graph.tails, minlength=graph.vertex_count).tolist():
        yield " ".join(itertools.islice(entries, degree))
