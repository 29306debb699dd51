"""The answer of `sssp`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from _planarsp.runtime import Indices, InputError, NegativeCycleError
from _planarsp.search.paths import parents_of
from planarsp import plot
from planarsp.cli.answers.phrases import MOST_LISTED, counted, route_lines
from planarsp.cli.answers.proofs import no_paths
from planarsp.cli.options import alone
from planarsp.cli.output import Answer, nullable, plain
from planarsp.cli.vertex_names import label_of, listed_vertices
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_label, describe_number
from planarsp.solvers.paths import longest_paths, shortest_paths
from planarsp.solvers.results import ShortestPaths, describe_tree, tree_record


def sssp(
    graph: Graph,
    source: Sequence[str],
    sources: Path | None,
    start: Sequence[tuple[str, float]],
    target: str | None,
    longest: bool,
    encoding: str | None,
    charge: float | None,
    max_charge: float | None,
    **options: Any,
) -> Answer:
    if not (source or sources or start):
        raise InputError("give --source, --sources or --start")
    listed = listed_vertices(graph, source, sources, encoding) if source or sources else None
    starts = dict.fromkeys([] if listed is None else labels_of(graph).of(listed), 0.0)
    for typed, distance in start:
        if starts.setdefault(label_of(graph, typed), distance) != distance:
            raise InputError(f"the source {typed!r} is given two starting distances")
    is_single = len(starts) == 1 and not (sources or start)
    given = {"source": next(iter(starts))} if is_single else {"sources": starts}
    end = None if target is None else label_of(graph, target)
    if charge is not None:
        if len(starts) > 1 or start:
            raise InputError("a battery starts from one --source")
        options = alone(
            "--charge", options | {"longest": longest}, "longest", "cutoff", "reverse", "method"
        )
        from planarsp.cli.answers.schedules import battery

        most = np.inf if max_charge is None else max_charge
        return battery(graph, next(iter(starts)), end, charge=charge, max_charge=most, **options)
    if max_charge is not None:
        raise InputError("--max-charge needs --charge")
    try:
        result = (longest_paths if longest else shortest_paths)(graph, **given, **options)
    except NegativeCycleError as error:
        return no_paths(graph, list(starts), error.cycle, options["reverse"])
    return _tree_answer(graph, result, None if is_single else list(starts), end)


def _tree_answer(
    graph: Graph, result: ShortestPaths, sources: list[Any] | None, target: Any
) -> Answer:
    path = None if target is None else result.path(target)
    reached = int(np.count_nonzero(result.distances < np.inf))
    question = tree_record(result).question
    link = "successor" if question.is_reversed else "predecessor"
    names = (link,) if sources is None else (link, "origin")

    def columns() -> list[list[Any]]:
        parents = parents_of(
            result.parent_arcs, graph.heads if question.is_reversed else graph.tails
        )
        origins = [] if sources is None else [_picked(sources, result.origins)]
        return [_picked(graph.labels, parents), *origins]

    def document() -> dict[str, Any]:
        common = {"source": result.source} if sources is None else {"sources": sources}
        common |= {"method": result.method, "reached": reached}
        if target is not None:
            route = path and {"vertices": path.vertices, "arcs": path.arcs}
            distance = nullable(result.distance(target))
            return {**common, "target": target, "distance": distance, "path": route}
        distances = list(map(nullable, result.distances.tolist()))
        table = {f"{name}s": column for name, column in zip(names, columns(), strict=True)}
        return {**common, "vertices": list(graph.labels), "distances": distances, **table}

    def draw(axes: Any) -> None:
        plot.distances(graph, result, ax=axes)
        if path is not None:
            plot.paths(graph, path, ax=axes)

    kind = "Longest" if question.is_longest else "Shortest"
    word = "from" if question.is_reversed else "to"
    summary = [
        f"{kind} paths {describe_tree(result)} by {result.method}: "
        f"{reached:,} of {counted(graph.vertex_count, 'vertex', 'vertices')} reached"
    ]
    if target is None:
        summary += _distance_lines(graph, result, word)
    elif path is None and question.cutoff < np.inf:
        summary += [f"Distance {word} {describe_label(target)}: inf (not within the cutoff)"]
    else:
        summary += route_lines(target, path, result.distance(target), word)
    return Answer(
        summary,
        document,
        draw,
        ("vertex", "distance", *names),
        lambda: zip(graph.labels, map(plain, result.distances.tolist()), *columns(), strict=True),
        result.distances,
    )


def _picked(labels: Sequence[Any], places: Indices) -> list[Any]:
    return [None if place < 0 else labels[place] for place in places.tolist()]


def _distance_lines(graph: Graph, result: ShortestPaths, word: str) -> list[str]:
    distances, labels, lines = result.distances, graph.labels, []
    if graph.vertex_count <= MOST_LISTED:
        for label, distance in zip(labels, distances.tolist(), strict=True):
            has_origin = len(result.sources) > 1 and distance < np.inf
            origin = f" ({describe_label(result.origin(label))})" if has_origin else ""
            lines.append(f"  {describe_label(label)}: {describe_number(distance)}{origin}")
    elif distances.min() < np.inf:
        farthest = int(np.argmax(np.where(distances < np.inf, distances, -np.inf)))
        for name, vertex in (("Least", int(np.argmin(distances))), ("Greatest", farthest)):
            number, label = describe_number(distances[vertex]), describe_label(labels[vertex])
            lines.append(f"{name} distance: {number}, {word} {label}")
    return lines
