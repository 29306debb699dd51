"""Giving each hammock a *core*: a part that joins all its attachments and passes through none.

Contracting the cores makes the compressed graph a minor of the graph. So it is planar if the graph
is, and the graph's separators serve it too.
"""

import numpy as np

from _planarsp.runtime import Indices, Job, Longs
from separators.skeleton import Skeleton, label_components

MOST_ATTACHMENTS = 4
_SETS = 1 << MOST_ATTACHMENTS  # of a hammock's attachments, as bits


def with_cores(skeleton: Skeleton, edge_hammocks: Indices, job: Job) -> tuple[Indices, Indices]:
    """Split each hammock without a core into at most six that have one.

    Returns the new hammock of each edge, and an edge of each hammock's core.
    """
    tails, dart_hammocks = skeleton.dart_tails, np.repeat(edge_hammocks, 2)
    homes, is_shared = np.empty(skeleton.node_count, np.int32), np.zeros(skeleton.node_count, bool)
    homes[tails] = dart_hammocks
    is_shared[tails[homes[tails] != dart_hammocks]] = True
    darts = np.flatnonzero(is_shared[tails])
    count, parts = _parts_between(skeleton, darts, job)
    edges, touched = np.empty(count, np.int32), np.zeros(count, np.int64)
    edges[parts] = np.arange(len(parts), dtype=np.int32)
    np.bitwise_or.at(touched, parts[darts >> 1], 1 << _places(dart_hammocks[darts], tails[darts]))
    firsts = edge_hammocks[edges].astype(np.int64) * _SETS
    is_present = np.zeros(_SETS * (int(edge_hammocks.max(initial=-1)) + 1), np.bool_)
    is_present[firsts + touched] = True
    joined = touched.copy()
    for wider in range(1, _SETS):
        joined[is_present[firsts + wider] & (touched & ~wider == 0)] = wider
    is_present[:] = False
    is_present[firsts + joined] = True
    numbers = (np.cumsum(is_present, dtype=np.int32) - 1)[firsts + joined]
    core_edges = np.empty(np.count_nonzero(is_present), np.int32)
    core_edges[numbers[joined == touched]] = edges[joined == touched]
    return numbers[parts], core_edges


def _parts_between(skeleton: Skeleton, darts: Longs, job: Job) -> tuple[int, Indices]:
    """The components of the edges, once each of these darts has a tail of its own."""
    tails, count = skeleton.dart_tails.copy(), skeleton.node_count + len(darts)
    tails[darts] = np.arange(skeleton.node_count, count)
    apart = skeleton._replace(node_vertices=np.empty(count, np.int32), dart_tails=tails)
    return label_components(apart, job)


def _places(hammocks: Indices, nodes: Indices) -> Longs:
    """Number the nodes of each hammock from 0."""
    places, first = np.zeros(len(nodes), np.int64), np.empty(hammocks.max(initial=0) + 1, np.int32)
    left = np.arange(len(nodes))
    while len(left):
        first[hammocks[left]] = nodes[left]
        left = left[first[hammocks[left]] != nodes[left]]
        places[left] += 1
    return places
