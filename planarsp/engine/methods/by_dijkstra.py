"""The method "dijkstra"."""

import numpy as np

from _planarsp.runtime import Job
from _planarsp.search.paths import Starts, every_start, run_dijkstra
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import ArcRefused
from planarsp.engine.paths import Solution, star_of


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    if graph.weights.has_negative:
        arc = int(np.argmax(graph.weights.values < 0))
        raise ArcRefused(arc, "Dijkstra's algorithm takes no negative weights")
    return Solution(
        "dijkstra",
        None,
        lambda: run_dijkstra(star_of(graph, job), starts or every_start(graph.vertex_count), job),
        lambda: np.zeros(graph.vertex_count),
    )
