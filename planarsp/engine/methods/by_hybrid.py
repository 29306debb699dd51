"""The method "hybrid": Theorem 5.1 of Chan."""

from _planarsp.runtime import Floats, Job
from _planarsp.search.unweighted import ShortLong
from planarsp.engine.digraph import Digraph
from planarsp.engine.unit_weights import Tabled, undirected


def table(graph: Digraph, job: Job) -> Tabled:
    return Tabled("hybrid", _thinned(graph, job).table(job))


def eccentricities(graph: Digraph, job: Job) -> Floats:
    return _thinned(graph, job).eccentricities(job)


def _thinned(graph: Digraph, job: Job) -> ShortLong:
    return ShortLong(undirected(graph, "hybrid", job), job, is_hybrid=True)
