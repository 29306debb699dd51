"""The answers that show why there is no solution."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from _planarsp.runtime import InfeasibleError
from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, arc_rows, counted
from planarsp.cli.output import Answer, plain
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label, describe_number, describe_route
from planarsp.solvers.results import Cycle, causes_of


def no_paths(graph: Graph, sources: list[Any], cycle: Cycle, is_reversed: bool = False) -> Answer:
    kind, sign = ("longest", "positive") if cycle.weight > 0 else ("shortest", "negative")
    name = describe_label(sources[0]) if len(sources) == 1 else "a source"
    reason = f"a {sign} cycle reaches {name}" if is_reversed else f"{name} reaches a {sign} cycle"
    question = {"source": sources[0]} if len(sources) == 1 else {"sources": sources}
    return no_solution(graph, cycle, f"No {kind} paths: {reason}.", question)


def no_solution(
    graph: Graph, cycle: Cycle, verdict: str, question: dict[str, Any], kind: str | None = None
) -> Answer:
    proof = cycle_answer(graph, cycle, kind)
    return replace(
        proof,
        summary=[verdict, *proof.summary],
        document=lambda: {**question, **proof.document()},
        header=(),
        status=1,
    )


def cycle_answer(graph: Graph, cycle: Cycle, kind: str | None = None) -> Answer:
    closed = [*cycle.vertices, cycle.vertices[0]]
    size = f"weight {describe_number(cycle.weight)} and {counted(len(cycle.arcs), 'arc')}"
    record = {"vertices": cycle.vertices, "arcs": cycle.arcs, "weight": plain(cycle.weight)}
    causes = [f"T{cause[1:]}." for cause in causes_of(graph, cycle) if cycle.weight < 0]
    kind = kind or ("Positive" if cycle.weight > 0 else "Negative")
    return Answer(
        [f"{kind} cycle of {size}: {describe_route(closed)}", *causes],
        lambda: {"method": cycle.method, "cycle": record},
        lambda axes: plot.cycles(graph, cycle, ax=axes),
        ARC_COLUMNS,
        lambda: arc_rows(graph, cycle.arcs),
        np.array(cycle.arcs),
    )


def no_cycle(graph: Graph, verdict: str, *keys: str) -> Answer:
    """In JSON, each of the `keys` is null."""
    return Answer(
        [f"{verdict}."],
        lambda: dict.fromkeys(keys),
        lambda axes: plot.cycles(graph, [], ax=axes).set_title(verdict),
        status=1,
    )


def obstacle(graph: Graph, error: InfeasibleError, draw: Callable[..., Any]) -> Answer:
    reason = str(error)
    return Answer(
        [reason[0].upper() + reason[1:]],
        lambda: {"reason": reason, "vertices": error.vertices},
        lambda axes: draw(graph, error, ax=axes),
        status=1,
    )
