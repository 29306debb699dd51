"""The answer of `bypasses`."""

from typing import Any

import numpy as np

from _planarsp.runtime import Floats, NegativeCycleError
from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, MOST_LISTED, arc_line, arc_rows
from planarsp.cli.answers.proofs import no_solution
from planarsp.cli.output import Answer, nullable
from planarsp.cli.rounding import without_slack
from planarsp.graph import Graph
from planarsp.graph.describing import describe_number
from planarsp.solvers import cycles

_MOST_CRITICAL = 5


def bypasses(graph: Graph, **options: Any) -> Answer:
    try:
        distances = without_slack(graph)(cycles.bypasses(graph, **options))
    except NegativeCycleError as error:
        return no_solution(graph, error.cycle, "No bypasses: a cycle is negative.", {})
    return Answer(
        _summary(graph, distances),
        lambda: {"bypasses": list(map(nullable, distances.tolist()))},
        lambda axes: plot.bypasses(graph, distances, ax=axes),
        (*ARC_COLUMNS, "bypass"),
        lambda: arc_rows(graph, list(range(graph.arc_count)), distances),
        distances,
    )


def _summary(graph: Graph, distances: Floats) -> list[str]:
    is_open, has_bypass = graph.weights < np.inf, distances < np.inf
    stranded = np.count_nonzero(is_open & ~has_bypass)
    lines = [f"Arcs with no way round: {stranded:,} of {np.count_nonzero(is_open):,}"]
    arcs = np.flatnonzero(is_open & has_bypass & (distances > graph.weights))
    arcs = arcs[np.argsort(graph.weights[arcs] - distances[arcs], kind="stable")]
    arcs = arcs[: MOST_LISTED if len(arcs) <= MOST_LISTED else _MOST_CRITICAL]
    lines += ["Costliest bypasses:"] * bool(len(arcs))
    return lines + [
        f"  {arc_line(graph, arc, distances[arc])} in place of {describe_number(weight)}"
        for arc, weight in zip(arcs.tolist(), graph.weights[arcs].tolist(), strict=True)
    ]
