"""The answer of `detours`."""

from __future__ import annotations

from typing import Any

import numpy as np

from _planarsp.runtime import Floats, NegativeCycleError
from planarsp import plot
from planarsp.cli.answers.phrases import ARC_COLUMNS, MOST_LISTED, arc_line, arc_rows, route_lines
from planarsp.cli.answers.proofs import no_paths
from planarsp.cli.output import Answer, nullable, plain
from planarsp.cli.rounding import without_slack
from planarsp.cli.vertex_names import label_of
from planarsp.graph import Graph
from planarsp.solvers.cycles import replacement_paths
from planarsp.solvers.results import Path


def detours(graph: Graph, source: str, target: str, method: str, **options: Any) -> Answer:
    start, end = label_of(graph, source), label_of(graph, target)
    try:
        result = replacement_paths(graph, start, end, method=method, **options)
    except NegativeCycleError as error:
        return no_paths(graph, [start], error.cycle)
    path, distances = result.path, without_slack(graph)(result.distances)
    arcs = [] if path is None else path.arcs

    def document() -> dict[str, Any]:
        return {
            "source": start,
            "target": end,
            "distance": path and plain(path.weight),
            "path": path and {"vertices": path.vertices, "arcs": arcs},
            "distances": list(map(nullable, distances.tolist())),
        }

    def draw(axes: Any) -> None:
        values, costliest = np.full(graph.arc_count, np.nan), _costliest(distances)
        if path is None:
            plot.paths(graph, [], ax=axes).set_title("The target is out of reach")
            return
        values[arcs] = distances
        plot.arcs(graph, values, ax=axes, label="distance with this arc closed")
        title = "The cost of closing each arc"
        if costliest is not None and (detour := result.detour(costliest, **options)):
            plot.paths(graph, detour, ax=axes)
            title += f"\nIn red, without {arc_line(graph, arcs[costliest], detour.weight)}"
        axes.set_title(title, parse_math=False)

    return Answer(
        _summary(graph, end, path, distances),
        document,
        draw,
        (*ARC_COLUMNS, "distance"),
        lambda: arc_rows(graph, arcs, distances),
        distances,
    )


def _costliest(distances: Floats) -> int | None:
    finite = np.flatnonzero(distances < np.inf)
    return int(finite[np.argmax(distances[finite])]) if len(finite) else None


def _summary(graph: Graph, target: Any, path: Path | None, distances: Floats) -> list[str]:
    summary = route_lines(target, path)
    if path is None:
        return summary
    if len(path.arcs) <= MOST_LISTED:
        pairs = zip(path.arcs, distances, strict=True)
        return summary + [f"  without {arc_line(graph, *pair)}" for pair in pairs]
    if (index := _costliest(distances)) is not None:
        summary.append(
            f"Costliest detour, without {arc_line(graph, path.arcs[index], distances[index])}"
        )
    return [*summary, f"Arcs with no way round: {np.count_nonzero(distances == np.inf):,}"]
