"""The method "short-long": Theorem 4.4 of Chan, or on a digraph Theorems 6.2 and 6.3."""

from _planarsp.runtime import NONE, Floats, Job
from _planarsp.search.unweighted import ShortLong, eccentricities_by_sample, table_by_sample
from planarsp.engine.digraph import Digraph
from planarsp.engine.unit_weights import Tabled, toured


def table(graph: Digraph, job: Job) -> Tabled:
    if (found := toured(graph, "short-long", job)).one_way_arc == NONE:
        return Tabled("short-long", ShortLong(found, job).table(job))
    return Tabled("short-long", table_by_sample(found, job))


def eccentricities(graph: Digraph, job: Job) -> Floats:
    if (found := toured(graph, "short-long", job)).one_way_arc == NONE:
        return ShortLong(found, job).eccentricities(job)
    return eccentricities_by_sample(found, job)
