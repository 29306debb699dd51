"""Trees given by parents: their order, sums along them, and their paths."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    NONE,
    Bytes,
    Floats,
    Indices,
    Job,
    Mask,
    ensure,
    kernel,
    prefetch,
    widen,
)
from _planarsp.search.weights import two_sum

_NEW, _ON_PATH, _LISTED = range(3)


class Starts(NamedTuple):
    """Distinct vertices at which paths may begin, each with a finite distance."""

    vertices: Indices
    distances: Floats

    def spread(self, count: int, elsewhere: float) -> Floats:
        """The distances, by vertex."""
        labels = np.full(count, elsewhere, np.float64)
        labels[self.vertices] = self.distances
        return labels


def one_start(vertex: int) -> Starts:
    return Starts(np.array([vertex], np.int32), np.zeros(1))


def every_start(count: int) -> Starts:
    return Starts(np.arange(count, dtype=np.int32), np.zeros(count))


class PathTree(NamedTuple):
    """Shortest paths from one source.

    Parameters
    ----------
    distances : numpy.ndarray of float, shape (n,)
        Each vertex's distance, or `inf` if it is out of reach.
    parent_arcs : numpy.ndarray of int, shape (n,)
        The last arc of each vertex's path, or -1 if it has none.

    Examples
    --------
    >>> from ddg import DenseDistanceGraphs
    >>> from separators import Topology
    >>> tree = DenseDistanceGraphs(Topology([0, 1], [1, 2]), [4, -3]).shortest_paths(0)
    >>> tree.distances.tolist(), tree.parent_arcs.tolist()
    ([0.0, 4.0, 1.0], [-1, 0, 1])
    """

    distances: Floats  # per vertex: inf if it is out of reach
    parent_arcs: Indices  # per vertex: the last arc of its path, or -1


def parents_of(parent_arcs: Indices, tails: Indices) -> Indices:
    """Each vertex's parent, or NONE."""
    parents = np.full(len(parent_arcs), NONE, np.int32)
    has_parent = parent_arcs != NONE
    parents[has_parent] = tails[parent_arcs[has_parent]]
    return parents


def parent_weights(parent_arcs: Indices, weights: Floats) -> Floats:
    """The weight of each vertex's parent arc, or 0."""
    if len(weights) == 0:
        return np.zeros(len(parent_arcs))
    return np.where(parent_arcs != NONE, weights[parent_arcs], 0.0)


def top_down_order(parents: Indices, job: Job) -> Indices | None:
    """The vertices, each after its parent; None if the parents form a cycle."""
    order = np.empty_like(parents)
    is_forest = job.call(order_forest, parents, np.zeros(len(parents), np.uint8), order)
    return order if is_forest else None


def sum_down(order: Indices, parents: Indices, steps: Floats, job: Job) -> Floats:
    """Each vertex's sum of the finite `steps` from its root, added in twice the precision."""
    return _summed(order, np.column_stack([steps, parents]), job)


def _summed(order: Indices, rows: Floats, job: Job) -> Floats:
    job.call(_sum_down, order, rows)
    return rows[:, 0] + rows[:, 1]


def sum_paths(
    parent_arcs: Indices,
    tails: Indices,
    weights: Floats,
    slack: float,
    job: Job,
    starts: Starts | None = None,
) -> Floats:
    """The weight, plus `slack`, of each vertex's path in a forest, whose roots may be `starts`."""
    rows = np.zeros((len(parent_arcs), 2))
    if starts is not None:
        rows[starts.vertices, 0] = starts.distances
    job.parallel_for(_list_steps, len(rows), parent_arcs, tails, weights, slack, rows)
    order = top_down_order(rows[:, 1].astype(np.int32), job)
    assert order is not None
    return _summed(order, rows, job)


def sum_forest(parents: Indices, steps: Floats, job: Job) -> Floats:
    order = top_down_order(parents, job)
    assert order is not None
    return sum_down(order, parents, steps, job)


def roots_of(parents: Indices, job: Job) -> Indices:
    """The root above each vertex of a forest."""
    order = top_down_order(parents, job)
    ensure(order is not None, "the parent arcs form a cycle")
    roots = np.empty_like(parents)
    job.call(_pass_roots_down, order, parents, roots)
    return roots


def with_ancestors(parents: Indices, is_chosen: Mask) -> Mask:
    is_kept = is_chosen.copy()
    _mark_ancestors(parents, is_kept)
    return is_kept


def arcs_between(parent_arcs: Indices, tails: Indices, ancestor: int, vertex: int) -> Indices:
    """The arcs of the tree path from `ancestor` down to `vertex`. NONE stands for its root."""
    given = parent_arcs, tails, ancestor, vertex
    length = _walk_up(*given, np.empty(0, np.int32))
    ensure(length != NONE, "the parent arcs do not lead back to the source")
    path = np.empty(length, np.int32)
    _walk_up(*given, path)
    return path


@kernel
def order_forest(parents: Indices, states: Bytes, order: Indices) -> bool:
    """Walk up from each vertex to a listed one, stacking the path at the far end of `order`."""
    listed = 0
    for start in range(len(parents) - 1, -1, -1):
        vertex, top = start, len(order)
        while vertex != NONE and states[vertex] == _NEW:
            top -= 1
            order[top], states[vertex] = vertex, _ON_PATH
            vertex = parents[vertex]
        if vertex != NONE and states[vertex] == _ON_PATH:
            return False
        for place in range(top, len(order)):
            order[listed] = order[place]
            states[order[listed]] = _LISTED
            listed += 1
    return True


@kernel
def _list_steps(
    parent_arcs: Indices,
    tails: Indices,
    weights: Floats,
    slack: float,
    rows: Floats,
    start: int,
    stop: int,
) -> None:
    for vertex in range(start, stop):
        coming, arc = parent_arcs[min(vertex + FAR_AHEAD, stop - 1)], parent_arcs[vertex]
        prefetch(tails, coming)
        prefetch(weights, coming)
        rows[vertex, 1] = float(NONE if arc == NONE else tails[arc])
        if arc != NONE:
            rows[vertex, 0] = weights[arc] + slack * abs(weights[arc])


@kernel
def _pass_roots_down(order: Indices, parents: Indices, roots: Indices) -> None:
    for vertex in order:
        roots[vertex] = vertex if parents[vertex] == NONE else roots[parents[vertex]]


@kernel
def _mark_ancestors(parents: Indices, is_kept: Mask) -> None:
    for vertex in range(len(parents)):
        above = parents[vertex]
        while is_kept[vertex] and above != NONE and not is_kept[above]:
            is_kept[above], above = True, parents[above]


@kernel
def _sum_down(order: Indices, rows: Floats) -> None:
    """Each row has a step and a parent, and gets the rounded sum and its error in their place."""
    for place, vertex in enumerate(order):
        prefetch(rows, 2 * widen(order[min(place + 32, len(order) - 1)]))
        prefetch(rows, 2 * int(rows[order[min(place + 16, len(order) - 1)], 1]))
        step, parent = rows[vertex, 0], int(rows[vertex, 1])
        high, low = (0.0, 0.0) if parent == NONE else (rows[parent, 0], rows[parent, 1])
        total, lost = two_sum(high, step)
        rows[vertex, 0], rows[vertex, 1] = total, low + lost


@kernel
def _walk_up(
    parent_arcs: Indices, tails: Indices, ancestor: int, vertex: int, path: Indices
) -> int:
    """Count the arcs up to `ancestor`, and fill `path` from its end with those that fit.

    Callers can edit the parent arcs of a result, so a broken tree gives NONE.
    """
    length = 0
    while vertex != ancestor:
        if max(vertex, length) >= len(parent_arcs):
            return NONE
        if not 0 <= parent_arcs[vertex] < len(tails):
            return length if parent_arcs[vertex] == ancestor == NONE else NONE
        length += 1
        if length <= len(path):
            path[len(path) - length] = parent_arcs[vertex]
        vertex = tails[parent_arcs[vertex]]
    return length
