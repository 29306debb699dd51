"""The answer of `cut`."""

from pathlib import Path
from typing import Any

import numpy as np

from _planarsp.runtime import record_of
from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, MOST_LISTED, arc_line, arc_rows, counted
from planarsp.cli.options import take_reading
from planarsp.cli.output import Answer, nullable
from planarsp.formats.reader import read_contents
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_number
from planarsp.graph.inputs import as_cut_network
from planarsp.solvers.cuts import minimum_cut


def cut(file: Path, **options: Any) -> Answer:
    graph, _, _ = read_contents(file, **take_reading(options), is_network=True)
    graph = as_cut_network(graph, "weight")
    weight_name = record_of(graph).provenance.weight_name
    found = minimum_cut(graph, **options)
    inside = np.flatnonzero(found.source_side).astype(np.int32)
    outside = graph.vertex_count - len(inside)
    sizes = f"from {counted(len(inside), 'vertex', 'vertices')} to {outside:,}"
    value = float(found.value)
    summary = [
        f"Minimum cut of {describe_number(value)}: {counted(len(found.arcs), 'arc')} {sizes}",
        *(f"  {arc_line(graph, arc, graph.weights[arc])}" for arc in found.arcs[:MOST_LISTED]),
        *["  ... (-o writes them all)"] * (len(found.arcs) > MOST_LISTED),
    ]
    facts = {"value": nullable(value), "method": found.method, "cut": found.arcs}
    return Answer(
        summary,
        lambda: {**facts, "source_side": labels_of(graph).of(inside)},
        lambda axes: plot.cut(graph, found, ax=axes),
        ARC_COLUMNS,
        lambda: arc_rows(graph, found.arcs),
        np.array(found.arcs, np.int64),
    ).naming_weights(weight_name)
