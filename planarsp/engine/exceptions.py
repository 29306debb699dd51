"""What stops a question, in arc numbers. The layer above puts it into the user's labels."""

from collections.abc import Iterator
from contextlib import contextmanager

from _planarsp.runtime import Indices, TooLargeError
from planarsp.engine.digraph import Digraph


class NegativeCycleFound(Exception):
    def __init__(self, graph: Digraph, arcs: Indices, method: str) -> None:
        self.graph, self.arcs, self.method = graph, arcs, method


class ArcRefused(Exception):
    """A method `takes` something else than `arc`, whose `fault` is by default its weight."""

    def __init__(
        self, arc: int, takes: str, advice: str = 'use the method "auto"', fault: str = ""
    ) -> None:
        self.arc, self.takes, self.advice, self.fault = arc, takes, advice, fault


def require_no_cycle(graph: Digraph, arcs: Indices | None, method: str) -> None:
    if arcs is not None:
        if graph.is_turned:
            graph, arcs = graph.with_weights(graph.weights), arcs[::-1]
        raise NegativeCycleFound(graph, arcs, method)


@contextmanager
def naming_the_cause(cause: str) -> Iterator[None]:
    """Add what makes a method's matrices large to its `TooLargeError`."""
    try:
        yield
    except TooLargeError as error:
        raise TooLargeError(f"{cause}, so {error}", error.bytes_needed) from None
