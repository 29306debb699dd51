"""Bellman–Ford on a small graph in one call of a kernel, or Python would take most of the time."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Idle,
    Indices,
    Records,
    expect_arcs,
    kernel,
)
from _planarsp.search.paths.bellman_ford import Search, new_search, search_at_once
from _planarsp.search.paths.forward_star import OUT_ARC, Compressed, Star
from _planarsp.search.paths.trees import Starts
from _planarsp.search.weights import FixedPoint, fixed_point_for, ordinary_weights

_MOST_ARCS = 1 << 14
_MOST_VERTICES = 1 << 10
_MOST_SCANS = 1 << 18  # of a vertex or an arc, in one pass from each source
_MOST_PASSES = 32
_MOST_LIMBS = 2


class _Workspace(NamedTuple):
    """The arrays of a search on the largest graph that counts as small."""

    search: Search
    out_arcs: Records
    zero: Floats


def small_trees(
    given: Compressed, sources: Indices, no_parent: int
) -> tuple[Floats, Indices] | None:
    """The distances and the parents, in a row for each source.

    The result is None for all that is not ordinary: a large or a hard graph, a weight that is no
    number, or a negative cycle.
    """
    count, values = len(given.first_out) - 1, given.weights
    one_pass = count + len(values)
    if count > _MOST_VERTICES or len(values) > _MOST_ARCS or len(sources) * one_pass > _MOST_SCANS:
        return None
    expect_arcs(len(values))
    if (weights := ordinary_weights(values, count)) is None:
        return None
    if (point := fixed_point_for(weights, count)).limb_count > _MOST_LIMBS:
        return None
    rows = np.empty((len(sources), count)), np.full((len(sources), count), no_parent, np.int32)
    with _idle.borrowed() as space:
        is_done = _fill_rows(space, point, given, sources, *rows)
    return rows if is_done else None


def _new_workspace() -> _Workspace:
    return _Workspace(
        new_search(_MOST_VERTICES, np.empty((_MOST_VERTICES + 1, _MOST_LIMBS + 2), np.int64)),
        np.empty(_MOST_ARCS, OUT_ARC),
        np.zeros(1),
    )


_idle = Idle(_new_workspace)


@kernel
def _fill_rows(
    space: _Workspace,
    point: FixedPoint,
    given: Compressed,
    sources: Indices,
    distances: Floats,
    parents: Indices,
) -> bool:
    count = distances.shape[1]
    star = Star(given.first_out, space.out_arcs[: len(given.weights)])
    for tail in range(count):
        for slot in range(given.first_out[tail], given.first_out[tail + 1]):
            record = star.out_arcs[slot]
            record.head, record.weight, record.arc = given.arc_at(tail, slot)
    nodes, limbs, sums, queue, states = space.search
    search = Search(nodes[: count + 1], limbs, sums, queue, states)
    for row in range(len(sources)):
        starts = Starts(sources[row : row + 1], space.zero)
        if not search_at_once(
            star, point, search, starts, _MOST_PASSES * (count + len(given.weights))
        ):
            return False
        for vertex in range(count):
            label, parent = nodes[vertex].label, nodes[vertex].parent_arc
            if point.slack and label < np.inf:
                label = sums[vertex, _MOST_LIMBS] + sums[vertex, _MOST_LIMBS + 1]
            distances[row, vertex] = label
            if parent != NONE:
                parents[row, vertex] = parent
    return True
