"""The method "planar": Theorem 6.5 of Chan, on an r-division."""

import numpy as np

from _planarsp.runtime import Floats, Job
from _planarsp.search.unweighted import cluster_size, table_by_clusters
from planarsp.engine.digraph import Digraph
from planarsp.engine.unit_weights import Tabled, toured
from separators.derived import tree_with_holes
from separators.tree import RDivision


def table(graph: Digraph, job: Job) -> Tabled:
    found, size = toured(graph, "planar", job), cluster_size(graph.vertex_count)
    is_alone, parts = np.ones(graph.vertex_count, np.bool_), []
    for piece in RDivision(tree_with_holes(graph.structure, job), size):
        parts.append((np.setdiff1d(piece.vertices, piece.boundary), piece.boundary))
        is_alone[piece.vertices] = False
    alone = np.flatnonzero(is_alone).astype(np.int32)
    parts += [(alone[first : first + size], alone[:0]) for first in range(0, len(alone), size)]
    return Tabled("planar", table_by_clusters(found, parts, job))


def eccentricities(graph: Digraph, job: Job) -> Floats:
    return table(graph, job).table.eccentricities(job)
