"""The method "levels": Theorem 3.5 of Chan."""

from _planarsp.runtime import Floats, Job
from _planarsp.search.unweighted import table_by_levels
from planarsp.engine.digraph import Digraph
from planarsp.engine.unit_weights import Tabled, undirected


def table(graph: Digraph, job: Job) -> Tabled:
    return Tabled("levels", table_by_levels(undirected(graph, "levels", job), job))


def eccentricities(graph: Digraph, job: Job) -> Floats:
    return table(graph, job).table.eccentricities(job)
