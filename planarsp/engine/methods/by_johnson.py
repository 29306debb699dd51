"""The method "johnson": a potential, and then Dijkstra's algorithm from each source."""

from _planarsp.runtime import Floats, InputError, Job
from _planarsp.search.paths import (
    Johnson,
    JohnsonMatrices,
    one_start,
)
from planarsp.engine.digraph import Digraph, turned
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle


def searches(graph: Digraph, job: Job, *, may_repair: bool = False) -> JohnsonMatrices:
    """If rounding misleads a search, that raises, or with `may_repair` Bellman–Ford takes over."""

    def facing(is_reversed: bool, job: Job) -> Johnson:
        return johnson_of(turned(graph, job) if is_reversed else graph, job)

    def repair(source: int, is_reversed: bool, job: Job) -> Floats:
        if not may_repair:
            raise InputError(
                f"the weights range in magnitude from {graph.weights.smallest:.3g} to "
                f'{graph.weights.largest:.3g}, and at that spread rounding misled "johnson" here; '
                '"auto" and "ddg" take any spread'
            )
        own = turned(graph, job) if is_reversed else graph
        return solve_without_cycle(own, one_start(source), "auto", job).tree().distances

    johnson_of(graph, job)
    return JohnsonMatrices(graph.vertex_count, facing, repair)
