"""Where each arc's capacity goes in a network whose terminals are folded into their neighbours.

Arcs between the same two other nodes share an edge, and have one of its darts as their *place*. An
arc from a source to the node v has the place ~2v, and one from v to a sink ~(2v + 1). The next two
are for arcs from a source to a sink, and for those that can carry nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Arcs,
    Indices,
    Job,
    inline,
    kernel,
    require_memory,
    unsigned,
    widen,
)

SOURCE, SINK = 1, -1
_MIXER = 0x9E3779B1  # 2³² over the golden ratio
_LOW_BITS = 2**32 - 1


class Folding(NamedTuple):
    roles: NDArray[np.int8]  # per node: SOURCE, SINK or 0
    dart_tails: Indices
    places: Indices  # per arc


def fold_arcs(arcs: Arcs, roles: NDArray[np.int8], job: Job) -> Folding:
    """Find the edges by hashing, which takes one pass over the arcs where sorting takes four."""
    require_memory(20 * (count := len(arcs.tails)) + 8 * len(roles), "the edges of the network")
    draft = Folding(roles, np.empty(2 * count, np.int32), np.empty(count, np.int32))
    latest = np.full(1 << max(count // 2, len(roles)).bit_length(), NONE, np.int32)
    size = job.call(_hash_arcs, arcs, latest, np.empty(count, np.int32), draft)
    return draft._replace(dart_tails=draft.dart_tails[:size])


def fold_darts(
    dart_tails: Indices, dart_arcs: Indices, count: int, roles: NDArray[np.int8], job: Job
) -> Folding:
    """Take edges that are known, with an arc or NONE for each dart, out of `count` arcs."""
    folding = Folding(roles, dart_tails, np.full(count, ~(2 * len(roles) + 1), np.int32))
    job.parallel_for(_place_darts, len(dart_tails), dart_arcs, folding)
    return folding


@inline
def _direct_place(roles: NDArray[np.int8], tail: int, head: int) -> int:
    fall = roles[unsigned(tail)] - roles[unsigned(head)]
    if fall != 1:
        return ~(2 * len(roles) + int(fall <= 0))
    return ~(2 * head if roles[unsigned(tail)] else 2 * tail + 1)


@kernel
def _hash_arcs(arcs: Arcs, latest: Indices, earlier: Indices, folding: Folding) -> int:
    """Returns the number of darts. Each bucket has a `latest` edge, and each edge an `earlier` one.

    Edges that span the same gap get buckets in a row, so a regular graph stays in the cache.
    """
    (roles, ends, places), count = folding, 0
    for arc in range(len(places)):
        tail, head = widen(arcs.tails[arc]), widen(arcs.heads[arc])
        if roles[unsigned(tail)] | roles[unsigned(head)] or tail == head:
            places[arc] = _direct_place(roles, tail, head)
            continue
        low, high = min(tail, head), max(tail, head)
        offset = ((high - low) * _MIXER & _LOW_BITS) * len(latest) >> 32
        bucket = unsigned((low + offset) & (len(latest) - 1))
        dart = widen(latest[bucket])
        while dart != NONE and (ends[unsigned(dart)] != low) | (ends[unsigned(dart + 1)] != high):
            dart = widen(earlier[unsigned(dart >> 1)])
        if dart == NONE:
            dart, count = count, count + 2
            earlier[unsigned(dart >> 1)], latest[bucket] = latest[bucket], dart
            ends[unsigned(dart)], ends[unsigned(dart + 1)] = low, high
        places[arc] = dart + (tail > head)
    return count


@kernel
def _place_darts(dart_arcs: Indices, folding: Folding, start: int, stop: int) -> None:
    roles, ends, places = folding
    for dart in range(start, stop):
        tail, head = widen(ends[unsigned(dart)]), widen(ends[unsigned(dart ^ 1)])
        is_direct = roles[unsigned(tail)] | roles[unsigned(head)]
        place = _direct_place(roles, tail, head) if is_direct else dart
        if dart_arcs[unsigned(dart)] != NONE:
            places[unsigned(dart_arcs[unsigned(dart)])] = place
