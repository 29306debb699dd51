"""How a solver asks the engine, and puts what stops it into the user's labels."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from _planarsp.runtime import InputError, Job, Progress
from planarsp.engine import ArcRefused, Digraph, NegativeCycleFound, matrix_size
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, with_digraph
from planarsp.graph.describing import describe_arc
from planarsp.solvers.results import make_cycle, negative_cycle_error


@contextmanager
def asking(
    graph: Graph, threads: int | None, progress: Progress, searches: int = 1
) -> Iterator[tuple[Digraph, Job]]:
    """The graph's record and a job for so many searches of it, `in_labels`."""
    digraph = digraph_of(graph)
    with in_labels(graph), Job(matrix_size(digraph, searches), threads, progress) as job:
        yield digraph, job


@contextmanager
def in_labels(graph: Graph) -> Iterator[None]:
    """Raise the public errors for the engine's findings."""
    try:
        yield
    except NegativeCycleFound as found:
        weighted = with_digraph(graph, found.graph)
        cycle = make_cycle(weighted, found.arcs, found.method)
        raise negative_cycle_error(weighted, cycle) from None
    except ArcRefused as refusal:
        arc, weight = describe_arc(graph, refusal.arc), graph.weights[refusal.arc]
        fault = refusal.fault or f"has the weight {weight:g}"
        raise InputError(f"{refusal.takes}, and {arc} {fault}; {refusal.advice}") from None


def require_not_negative(graph: Graph, role: str) -> None:
    """Refuse a negative weight, where weights are capacities or costs."""
    if digraph_of(graph).weights.has_negative:
        arc = int(np.argmax(graph.weights < 0))
        problem = f"has the negative {role} {graph.weights[arc]:g}"
        raise InputError(f"{describe_arc(graph, arc)} {problem}")
