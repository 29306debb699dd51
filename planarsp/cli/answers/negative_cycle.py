"""The answer of `negative-cycle`."""

from typing import Any

from _planarsp.runtime import Floats, InputError, NegativeCycleError, VerificationError
from planarsp import plot
from planarsp.certificates.dispatch import verify
from planarsp.cli.answers.proofs import cycle_answer
from planarsp.cli.output import Answer, plain
from planarsp.cli.rounding import without_slack
from planarsp.graph import Graph
from planarsp.solvers.paths import feasible_potential, shortest_negative_cycle


def negative_cycle(graph: Graph, fewest_arcs: bool, method: str, **options: Any) -> Answer:
    if fewest_arcs and method != "auto":
        raise InputError("--fewest-arcs has an algorithm of its own, and takes no --method")
    try:
        potential = feasible_potential(graph, method=method, **options)
    except NegativeCycleError as error:
        shortest = shortest_negative_cycle(graph, **options) if fewest_arcs else None
        return cycle_answer(graph, shortest or error.cycle)
    potential = _without_slack(graph, potential)
    values = list(map(plain, potential.tolist()))
    return Answer(
        ["No negative cycle. The proof is a feasible potential, which -o and --json give."],
        lambda: {"cycle": None, "vertices": list(graph.labels), "potential": values},
        lambda axes: plot.distances(graph, potential, ax=axes, label="potential").set_title(
            "No negative cycle"
        ),
        ("vertex", "potential"),
        lambda: zip(graph.labels, values, strict=True),
        potential,
    )


def _without_slack(graph: Graph, potential: Floats) -> Floats:
    """Unless the proof needs it."""
    rounded = without_slack(graph)(potential)
    try:
        verify(graph, potential=rounded)
    except VerificationError:
        return potential
    return rounded
