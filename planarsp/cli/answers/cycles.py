"""The answer of `cycles`."""

from typing import Any

import numpy as np

from _planarsp.runtime import NegativeCycleError
from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, MOST_LISTED, arc_line, arc_rows
from planarsp.cli.answers.proofs import no_solution
from planarsp.cli.output import Answer, nullable
from planarsp.cli.rounding import without_slack
from planarsp.graph import Graph
from planarsp.solvers.cycles import shortest_cycles


def cycles(graph: Graph, **options: Any) -> Answer:
    try:
        weights = without_slack(graph)(shortest_cycles(graph, **options))
    except NegativeCycleError as error:
        return no_solution(graph, error.cycle, "No shortest cycles: a cycle is negative.", {})
    arcs, on_cycles = list(range(graph.arc_count)), np.flatnonzero(weights < np.inf)
    summary = [f"Arcs on a cycle: {len(on_cycles):,} of {graph.arc_count:,}"]
    if graph.arc_count <= MOST_LISTED:
        summary += [f"  {arc_line(graph, arc, weights[arc])}" for arc in arcs]
    elif len(on_cycles):
        for name, choose in (("Lightest", np.argmin), ("Heaviest", np.argmax)):
            arc = int(on_cycles[choose(weights[on_cycles])])
            summary.append(f"{name}, through {arc_line(graph, arc, weights[arc])}")
    return Answer(
        summary,
        lambda: {"cycles": list(map(nullable, weights.tolist()))},
        lambda axes: plot.arcs(graph, weights, ax=axes, label="weight of the cycle").set_title(
            "Lightest cycle through each arc"
        ),
        (*ARC_COLUMNS, "cycle"),
        lambda: arc_rows(graph, arcs, weights),
        weights,
    )
