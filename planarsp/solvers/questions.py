"""How a solver asks the engine, and puts what stops it into the user's labels."""

from collections.abc import Iterator
from contextlib import contextmanager

from _planarsp.runtime import InputError, Job, Progress
from planarsp.engine import ArcRefused, Digraph, NegativeCycleFound, matrix_size
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, with_digraph
from planarsp.graph.describing import describe_arc
from planarsp.solvers.results import make_cycle, negative_cycle_error


@contextmanager
def asking(graph: Graph, threads: int | None, progress: Progress) -> Iterator[tuple[Digraph, Job]]:
    """The graph's record and a job of its size, `in_labels`."""
    digraph = digraph_of(graph)
    with in_labels(graph), Job(digraph.arc_count, threads, progress) as job:
        yield digraph, job


@contextmanager
def asking_all(
    graph: Graph, threads: int | None, progress: Progress, searches: int | None = None
) -> Iterator[tuple[Digraph, Job]]:
    """Like `asking`, for so many searches, or else for one from every vertex."""
    digraph = digraph_of(graph)
    with (
        in_labels(graph),
        Job(matrix_size(digraph, searches or graph.vertex_count), threads, progress) as job,
    ):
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
