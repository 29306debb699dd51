"""The answer of `flow`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from _planarsp.runtime import InfeasibleError, InputError, record_of
from planarsp import plot
from planarsp.cli.answers.phrases import MOST_LISTED, arc_rows, counted
from planarsp.cli.answers.proofs import obstacle
from planarsp.cli.options import take_reading
from planarsp.cli.output import Answer, plain
from planarsp.cli.vertex_names import demands_in, listed_vertices
from planarsp.formats.reader import read_contents
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_label, describe_number
from planarsp.graph.inputs import as_network
from planarsp.solvers.feasible_flows import feasible_flow
from planarsp.solvers.maximum_flows import maximum_flow
from planarsp.solvers.results import Flow, terminals_of


def flow(file: Path, demands: Path | None, **options: Any) -> Answer:
    reading = take_reading(options)
    graph, terminals, _ = read_contents(file, **reading, is_network=True)
    graph = as_network(graph, "capacity")
    weight_name = record_of(graph).provenance.weight_name
    typed = {role: (options.pop(role), options.pop(f"{role}s")) for role in ("source", "sink")}
    if demands is not None:
        wanted = demands_in(graph, demands, reading["encoding"], reading["decimal"])
        try:
            answer = _demands_answer(graph, feasible_flow(graph, wanted, **options))
        except InfeasibleError as error:
            answer = obstacle(graph, error, plot.flow)
        return answer.naming_weights(weight_name)
    for role, (names, listing) in typed.items():
        if names or listing:
            labels = labels_of(graph).of(
                listed_vertices(graph, names, listing, reading["encoding"])
            )
        elif not (labels := terminals.get(role, [])):
            raise InputError(f"{file} names no {role}; give --source and --sink, or --demands")
        options |= {role: labels[0]} if len({*labels}) == 1 else {f"{role}s": labels}
    answer = _maximum_answer(graph, maximum_flow(graph, **options))
    return answer.naming_weights(weight_name)


def _maximum_answer(graph: Graph, result: Flow) -> Answer:
    assert result.source_side is not None
    side = result.source_side
    cut = np.flatnonzero(side[graph.tails] & ~side[graph.heads])
    facts: dict[str, Any] = {}
    names = []
    for role, labels in zip(("source", "sink"), terminals_of(result), strict=True):
        facts |= {role: labels[0]} if len(labels) == 1 else {f"{role}s": labels}
        names.append(describe_label(labels[0]) if len(labels) == 1 else counted(len(labels), role))
    ends = " to ".join(names)
    summary = [
        f"Maximum flow from {ends}: {describe_number(result.value)}, by {result.method}",
        f"Minimum cut of {counted(len(cut), 'arc')}",
        *_arc_lines(graph, result, cut),
    ]
    facts["cut"] = cut.tolist()
    inside = np.flatnonzero(side).astype(np.int32)
    return _flow_answer(
        graph, result, summary, lambda: {**facts, "source_side": labels_of(graph).of(inside)}
    )


def _demands_answer(graph: Graph, result: Flow) -> Answer:
    used = np.flatnonzero(result.flows)
    verdict = f"Flow of {describe_number(result.value)} that meets the demands"
    summary = [f"{verdict}, on {counted(len(used), 'arc')}", *_arc_lines(graph, result, used)]
    return _flow_answer(graph, result, summary, dict)


def _flow_answer(
    graph: Graph, result: Flow, summary: list[str], more: Callable[[], dict[str, Any]]
) -> Answer:
    facts = {"value": plain(result.value), "method": result.method}
    return Answer(
        summary,
        lambda: {**facts, **more(), "flows": list(map(plain, result.flows.tolist()))},
        lambda axes: plot.flow(graph, result, ax=axes),
        ("arc", "tail", "head", "capacity", "flow"),
        lambda: arc_rows(graph, list(range(graph.arc_count)), result.flows),
        result.flows,
    )


def _arc_lines(graph: Graph, result: Flow, arcs: Any) -> list[str]:
    lines = []
    for arc in arcs[:MOST_LISTED]:
        ends = (describe_label(graph.labels[each[arc]]) for each in (graph.tails, graph.heads))
        amounts = (describe_number(float(each[arc]), 9) for each in (result.flows, graph.weights))
        lines.append("  {} -> {}: {} of {}".format(*ends, *amounts))
    return lines + ["  ... (--json gives them all)"] * (len(arcs) > MOST_LISTED)
