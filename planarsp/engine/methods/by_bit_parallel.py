"""The method "bit-parallel": a breadth-first search with a bit for each source."""

from _planarsp.runtime import NONE, Job
from _planarsp.search.paths import Matrices
from _planarsp.search.unweighted import BitParallel, table_by_levels, table_of_digraph
from planarsp.engine.digraph import Digraph
from planarsp.engine.unit_weights import Tabled, toured, unit_arcs


def searches(graph: Digraph, job: Job) -> Matrices:
    return BitParallel(unit_arcs(graph, '"bit-parallel"', 'use the method "auto"'), job)


def table(graph: Digraph, job: Job, method: str = "bit-parallel") -> Tabled:
    if (found := toured(graph, method, job)).one_way_arc == NONE:
        return Tabled("levels", table_by_levels(found, job))
    return Tabled("bit-parallel", table_of_digraph(found, job))
