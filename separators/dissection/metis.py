"""METIS's nested dissection, for graphs that have neither cheap cuts nor a plane embedding."""

from __future__ import annotations

import numpy as np

from _planarsp import Job, require_memory
from separators.skeleton import Skeleton, list_neighbours
from separators.tree import Cuts, cut_along

_BYTES_PER_DART = 100


def cut_by_metis(skeleton: Skeleton, job: Job) -> Cuts:
    """The depth is logarithmic, but the boundaries carry no bound."""
    import pymetis

    graph = list_neighbours(skeleton.dart_tails, skeleton.node_count, job)
    require_memory(_BYTES_PER_DART * len(graph.heads), "the nested dissection")
    lists = pymetis.CSRAdjacency(*(each.astype(pymetis.zero_copy_dtype()) for each in graph))
    order, _ = pymetis.nested_dissection(lists, options=pymetis.Options(seed=0))
    return cut_along(np.array(order, np.int32), graph, skeleton.dart_tails, "metis", job)
