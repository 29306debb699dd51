"""The answers of `mean-cycle` and `ratio-cycle`."""

from fractions import Fraction
from typing import Any

import numpy as np

from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, arc_rows, counted
from planarsp.cli.answers.proofs import no_cycle
from planarsp.cli.output import Answer, plain
from planarsp.graph import Graph
from planarsp.graph.describing import describe_number, describe_route
from planarsp.solvers import optimal_cycles
from planarsp.solvers.results import OptimalCycle, describe_optimum

_SOLVERS = {
    (False, False): optimal_cycles.minimum_mean_cycle,
    (False, True): optimal_cycles.maximum_mean_cycle,
    (True, False): optimal_cycles.minimum_ratio_cycle,
    (True, True): optimal_cycles.maximum_ratio_cycle,
}


def optimal_cycle(graph: Graph, is_ratio: bool, is_maximum: bool, **options: Any) -> Answer:
    if (result := _SOLVERS[is_ratio, is_maximum](graph, **options)) is None:
        verdict = "No cycle takes any time" if is_ratio else "The graph has no cycle"
        return no_cycle(graph, verdict, "value", "cycle")
    cycle, time = result.cycle, f", time {describe_number(result.time)}" * is_ratio
    size = f"weight {describe_number(cycle.weight)}{time} and {counted(len(cycle.arcs), 'arc')}"
    times = [graph.times[cycle.arcs]] if is_ratio and graph.times is not None else []
    return Answer(
        [
            f"{describe_optimum(result)}, by {result.method}",
            f"Cycle of {size}: {describe_route([*cycle.vertices, cycle.vertices[0]])}",
        ],
        lambda: _document(graph, result),
        lambda axes: plot.cycles(graph, result, ax=axes),
        (*ARC_COLUMNS, "time") if is_ratio else ARC_COLUMNS,
        lambda: arc_rows(graph, cycle.arcs, *times),
        np.array(cycle.arcs),
    )


def _document(graph: Graph, result: OptimalCycle) -> dict[str, Any]:
    cycle, value, scaled = result.cycle, result.value, result.scaled_potential
    sums = {"weight": plain(cycle.weight), "time": plain(result.time)}
    return {
        "value": plain(float(value)),
        "fraction": list(value.as_integer_ratio()) if isinstance(value, Fraction) else None,
        "method": result.method,
        "rounds": result.rounds,
        "tests": result.tests,
        "cycle": {"vertices": cycle.vertices, "arcs": cycle.arcs, **sums},
        "vertices": list(graph.labels),
        "potential": None
        if result.potential is None
        else list(map(plain, result.potential.tolist())),
        "scaled_potential": None if scaled is None else scaled.tolist(),
    }
