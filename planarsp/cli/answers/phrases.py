"""The lines and rows that several commands share."""

from collections.abc import Iterator
from typing import Any

from _planarsp.runtime import Floats
from planarsp.cli.output import plain
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_label, describe_number, describe_route
from planarsp.solvers.results import Path

MOST_LISTED = 10
ARC_COLUMNS = ("arc", "tail", "head", "weight")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def route_lines(
    target: Any, path: Path | None, distance: float | None = None, word: str = "to"
) -> list[str]:
    """The `distance` is the path's weight, unless the path starts at some distance."""
    if path is None:
        return [f"Distance {word} {describe_label(target)}: inf (unreachable)"]
    total = describe_number(path.weight if distance is None else distance)
    return [
        f"Distance {word} {describe_label(target)}: {total}",
        f"Path of {counted(len(path.arcs), 'arc')}: {describe_route(path.vertices)}",
    ]


def arc_line(graph: Graph, arc: int, value: float) -> str:
    ends = [graph.labels[graph.tails[arc]], graph.labels[graph.heads[arc]]]
    return f"{describe_route(ends)}: {describe_number(float(value))}"


def arc_rows(graph: Graph, arcs: list[int], *columns: Floats) -> Iterator[tuple[Any, ...]]:
    """The `ARC_COLUMNS` of each arc, and then its entry in each of the further `columns`."""
    tails, heads = (labels_of(graph).of(ends[arcs]) for ends in (graph.tails, graph.heads))
    numbers = (map(plain, each.tolist()) for each in (graph.weights[arcs], *columns))
    return zip(arcs, tails, heads, *numbers, strict=True)
