"""The answers of `negative-cycle --break`, `ratio-cycle --schedule` and `sssp --charge`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from _planarsp.runtime import InfeasibleError, NegativeCycleError, record_of
from planarsp import plot
from planarsp.cli.answers.phrases import (
    ARC_COLUMNS,
    MOST_LISTED,
    arc_line,
    arc_rows,
    counted,
    route_lines,
)
from planarsp.cli.answers.proofs import no_cycle, no_paths, no_solution
from planarsp.cli.output import Answer, nullable, plain
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label, describe_number, describe_route
from planarsp.solvers.batteries import battery_paths
from planarsp.solvers.corrections import Correction, break_negative_cycles
from planarsp.solvers.periodic import periodic_schedule
from planarsp.solvers.results import make_cycle

_MOST_IN_TITLE = 4  # arcs


def correction(graph: Graph, **options: Any) -> Answer:
    are_one_way = np.bincount(graph.arc_rows, graph.tails - graph.heads)  # as in a METIS file
    by_rows = record_of(graph).provenance.is_undirected and not are_one_way.any()
    result = _negative_rows(graph) if by_rows else break_negative_cycles(graph, **options)
    arcs, rows = result.arcs, graph.arc_rows[result.arcs].astype(np.float64) + 1
    bound = result.lower_bound
    proof = "no fewer will do" if bound == result.cost else f"at least {bound:g} must go"
    verdict = f"Drop {counted(len(arcs), 'row' if by_rows else 'arc')}; {proof}"
    lines = [
        f"  row {row:.0f}: {arc_line(graph, arc, graph.weights[arc])}"
        for arc, row in zip(arcs, rows, strict=True)
    ]
    header, title = (*ARC_COLUMNS, "row"), "\n".join([verdict, *lines[:_MOST_IN_TITLE]])

    def draw(axes: Any) -> None:
        plot.cycles(graph, result.cycles[: len(arcs)], ax=axes).set_title(title, parse_math=False)

    return Answer(
        [verdict, *lines] if arcs else ["No negative cycle, so nothing to drop."],
        lambda: {
            "arcs": [dict(zip(header, row, strict=True)) for row in arc_rows(graph, arcs, rows)],
            "lower_bound": plain(bound),
            "cycles": [cycle.arcs for cycle in result.cycles],
            "vertices": list(graph.labels),
            "potential": list(map(plain, result.potential.tolist())),
        },
        draw,
        header,
        lambda: arc_rows(graph, arcs, rows),
        np.array(arcs, np.int64),
    )


def _negative_rows(graph: Graph) -> Correction:
    """An undirected row of negative weight is a negative cycle, so just these rows must go."""
    rows: dict[int, list[int]] = {}
    for arc in np.flatnonzero(graph.weights < 0).tolist():
        rows.setdefault(graph.arc_rows[arc], []).append(arc)
    arcs, is_loop = [both[0] for both in rows.values()], graph.tails == graph.heads
    walks = (both[:1] if is_loop[both[0]] else both for both in rows.values())
    cycles = [make_cycle(graph, np.array(walk), "auto") for walk in walks]
    potential, costs = np.zeros(graph.vertex_count), np.ones(graph.arc_count)
    return Correction(arcs, float(len(arcs)), float(len(arcs)), potential, cycles, costs)


def timetable(graph: Graph, **options: Any) -> Answer:
    try:
        result = periodic_schedule(graph, **options)
    except InfeasibleError as error:
        return no_solution(graph, error.cycle, "Deadlock: a cycle holds no tokens.", {}, "Stuck")
    if result is None:
        return no_cycle(graph, "The graph has no cycle", "period")
    critical, order = result.critical_arcs, np.argsort(result.starts, kind="stable")
    cycle = result.cycle(critical[0])
    assert cycle is not None
    summary = [
        f"Period {result.period}, with {counted(len(critical), 'critical arc')}",
        f"Critical cycle: {describe_route([*cycle.vertices, cycle.vertices[0]])}",
    ]
    if graph.vertex_count <= MOST_LISTED:
        starts = ((graph.labels[at], float(result.starts[at])) for at in order)
        summary += [f"  {describe_label(label)}: {describe_number(at)}" for label, at in starts]
    columns = result.starts.tolist(), result.periods.tolist()

    def slacks() -> Iterator[tuple[Any, ...]]:
        return arc_rows(graph, list(range(graph.arc_count)), result.slacks)

    return Answer(
        summary,
        lambda: {
            "period": plain(float(result.period)),
            "vertices": list(graph.labels),
            "starts": list(map(nullable, columns[0])),
            "periods": list(map(nullable, columns[1])),
            "critical_arcs": critical,
            "slacks": list(map(nullable, result.slacks.tolist())),
        },
        lambda axes: plot.schedule(result, ax=axes),
        ("vertex", "start", "period"),
        lambda: zip(graph.labels, *(map(plain, each) for each in columns), strict=True),
        result.starts,
        slacks=lambda: Answer([], dict, print, (*ARC_COLUMNS, "slack"), slacks, result.slacks),
    )


def battery(graph: Graph, source: Any, target: Any, **options: Any) -> Answer:
    try:
        result = battery_paths(graph, source, **options)
    except NegativeCycleError as error:
        return no_paths(graph, [source], error.cycle)
    charges, path = result.charges.tolist(), None if target is None else result.path(target)
    reached = sum(map(math.isfinite, charges))
    summary = [
        f"From {describe_label(source)} with a charge of {describe_number(result.initial_charge)}: "
        f"{reached:,} of {counted(graph.vertex_count, 'vertex', 'vertices')} in range"
    ]
    facts: dict[str, Any] = {
        "vertices": list(graph.labels),
        "charges": list(map(nullable, charges)),
    }
    if target is not None:
        left = describe_number(result.charge(target)) if path else "out of range"
        summary.append(f"Charge at {describe_label(target)}: {left}")
        summary += route_lines(target, path)[1:]
        route = path and {"vertices": path.vertices, "arcs": path.arcs}
        facts = {"target": target, "charge": nullable(result.charge(target)), "path": route}
    before = [None if arc < 0 else graph.labels[graph.tails[arc]] for arc in result.parent_arcs]

    def draw(axes: Any) -> None:
        plot.distances(graph, np.abs(result.charges), ax=axes, label="charge")
        plot.paths(graph, [path] if path else [], ax=axes)

    return Answer(
        summary,
        lambda: {"source": source, "reached": reached, **facts},
        draw,
        ("vertex", "charge", "predecessor"),
        lambda: zip(graph.labels, map(plain, charges), before, strict=True),
        result.charges,
    )
