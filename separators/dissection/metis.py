"""METIS's nested dissection, for graphs that have neither cheap cuts nor a plane embedding."""

import numpy as np

from _planarsp.runtime import Job, require_memory
from separators.skeleton import Skeleton, list_neighbours
from separators.tree import Cuts, cut_along

_BYTES_PER_DART = 100


def cut_by_metis(skeleton: Skeleton, job: Job) -> Cuts:
    """Cut along METIS's order. The depth is logarithmic, but the boundaries carry no bound.

    METIS has no wheels for some platforms. There the order is Cuthill and McKee's, whose cuts are
    longer, and the cutter is called "bandwidth".
    """
    graph = list_neighbours(skeleton.dart_tails, skeleton.node_count, job)
    require_memory(_BYTES_PER_DART * len(graph.heads), "the nested dissection")
    try:
        import pymetis
    except ImportError:
        from scipy.sparse import csgraph, csr_array

        entries = np.ones(len(graph.heads), np.int8), graph.heads, graph.first_out
        matrix = csr_array(entries, shape=(skeleton.node_count,) * 2)
        order, cutter = csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True), "bandwidth"
    else:
        lists = pymetis.CSRAdjacency(*(each.astype(pymetis.zero_copy_dtype()) for each in graph))
        order = pymetis.nested_dissection(lists, options=pymetis.Options(seed=0))[0]
        cutter = "metis"
    return cut_along(np.array(order, np.int32), graph, skeleton.dart_tails, cutter, job)
