"""The answer of `query`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError
from planarsp import plot
from planarsp.cli.answers.phrases import MOST_LISTED, counted, route_lines
from planarsp.cli.answers.subject import Subject, on_a_subject
from planarsp.cli.output import Answer, nullable, plain
from planarsp.cli.rounding import without_slack
from planarsp.cli.vertex_names import label_of, paired_vertices
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_label, describe_number


@on_a_subject
def query(
    subject: Subject,
    source: str | None,
    target: str | None,
    pairs: Path | None,
    closed_arc: Sequence[tuple[str, str]],
    closed_vertex: Sequence[str],
    **options: Any,
) -> Answer:
    graph = subject.graph
    closed: dict[str, Any] = {
        "closed_arcs": [arc for ends in closed_arc for arc in _arcs_between(graph, *ends)],
        "closed_vertices": [label_of(graph, name) for name in closed_vertex],
    }
    if pairs is not None:
        sources, targets = map(labels_of(graph).of, paired_vertices(graph, pairs, subject.encoding))
        distances = subject.oracle(**options).distances(sources, targets, progress=True, **closed)
        return _pairs_answer(sources, targets, without_slack(graph)(distances))
    assert source is not None
    assert target is not None
    start, end = label_of(graph, source), label_of(graph, target)
    path = subject.oracle(**options).path(start, end, **closed)
    distance = np.inf if path is None else path.weight
    given = {name: items for name, items in closed.items() if items}
    route = path and {"vertices": path.vertices, "arcs": path.arcs}
    return Answer(
        route_lines(end, path),
        lambda: {
            "source": start,
            "target": end,
            "distance": nullable(distance),
            "path": route,
            **given,
        },
        lambda axes: plot.paths(_closed(graph, **closed), path or [], ax=axes),
        ("source", "target", "distance"),
        lambda: [(start, end, plain(distance))],
        np.array([distance]),
    )


def _closed(graph: Graph, closed_arcs: list[int], closed_vertices: list[Any]) -> Graph:
    vertices, weights = labels_of(graph).vertices(closed_vertices, "vertices"), graph.weights.copy()
    weights[closed_arcs] = np.inf
    weights[np.isin(graph.tails, vertices) | np.isin(graph.heads, vertices)] = np.inf
    return graph.with_weights(weights)


def _arcs_between(graph: Graph, tail: str, head: str) -> list[int]:
    labels = [label_of(graph, name) for name in (tail, head)]
    start, end = map(labels_of(graph).vertex, labels)
    if not len(arcs := np.flatnonzero((graph.tails == start) & (graph.heads == end))):
        raise InputError("there is no arc from {} to {}".format(*map(describe_label, labels)))
    return list(arcs.tolist())


def _pairs_answer(sources: list[Any], targets: list[Any], distances: NDArray[Any]) -> Answer:
    reached = distances[distances < np.inf]
    summary = [f"{counted(len(distances), 'pair')}, {len(distances) - len(reached):,} out of reach"]
    for at, distance in enumerate(distances[:MOST_LISTED].tolist()):
        start, end = describe_label(sources[at]), describe_label(targets[at])
        summary.append(f"  {start} to {end}: {describe_number(distance)}")
    summary += ["  ... (-o writes them all)"] * (len(distances) > MOST_LISTED)

    def draw(axes: Any) -> None:
        axes.hist(reached, bins=50)
        axes.set(xlabel="distance", ylabel="pairs")

    return Answer(
        summary,
        lambda: {
            "sources": sources,
            "targets": targets,
            "distances": list(map(nullable, distances.tolist())),
        },
        draw,
        ("source", "target", "distance"),
        lambda: zip(sources, targets, map(plain, distances.tolist()), strict=True),
        distances,
    )
