"""Arcs, numbers, labels and routes as the words of a message."""

from typing import Any

from planarsp.graph.core import Graph

_MOST_SHOWN = 12


def describe_arc(graph: Graph, arc: int) -> str:
    """The start of a sentence about an arc."""
    tail, head = graph.labels[graph.tails[arc]], graph.labels[graph.heads[arc]]
    return f"arc {arc}, from {tail!r} to {head!r},"


def describe_number(value: float, digits: int = 12) -> str:
    """A whole number in full, and any other to so many digits."""
    return str(int(value)) if value.is_integer() and abs(value) <= 2**53 else f"{value:.{digits}g}"


def describe_label(label: Any) -> str:
    """A label as text that cannot steer a terminal."""
    return str(label) if str(label).isprintable() else repr(label)


def describe_route(vertices: list[Any], link: str = " -> ") -> str:
    """Some vertices joined by arrows, without the middle if there are many."""
    if len(vertices) > _MOST_SHOWN:
        half = _MOST_SHOWN // 2 - 1
        vertices = [*vertices[:half], f"({len(vertices) - 2 * half:,} more)", *vertices[-half:]]
    return link.join(map(describe_label, vertices))
