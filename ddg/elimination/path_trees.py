"""Trees of shortest paths and potentials, from the labels of a sweep."""

from __future__ import annotations

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    FAR_AHEAD,
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    kernel,
    prefetch,
    unsigned,
)
from _planarsp.search.paths import (
    PathTree,
    Starts,
    build_star,
    parent_weights,
    run_dijkstra,
    settle_potential,
    sum_down,
    top_down_order,
)
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.sweeps import sweep
from separators.tree import of_twins


def swept_tree(elimination: Elimination, starts: Starts, job: Job) -> PathTree:
    """Shortest paths from some vertices, in time linear in the shortcuts.

    Whole weights have no slack against rounding, so a sweep on them leaves out the fractions of the
    starting distances. Those only decide between ties, which is done afterwards.
    """
    layout, weights = elimination.layout, elimination.weights
    starts = starts._replace(vertices=layout.vertex_ranks[starts.vertices])
    swept = starts if weights.slack else starts._replace(distances=np.floor(starts.distances))
    has_fractions = (swept.distances != starts.distances).any()
    labels = sweep(elimination, swept, job)
    ranks = range(count := len(labels))
    darts, parents, arcs = (np.full(count, NONE, np.int32) for _ in range(3))

    def order_tree() -> Indices | None:
        ends = layout.dart_ranks, elimination.dart_arcs
        job.split(_name_parents, ranks, darts, *ends, parents, arcs)
        return top_down_order(parents, job)

    given = layout.dart_ranks, elimination.engine.dart_weights, labels
    job.call(_choose_darts, *given, swept.spread(count, np.inf), darts)
    if has_fractions or (order := order_tree()) is None:
        darts = _grow_from_starts(elimination, labels, starts, job)
        order = order_tree()
    assert order is not None
    if weights.slack or has_fractions:
        steps = np.where(
            arcs == NONE, starts.spread(count, 0), parent_weights(arcs, weights.values)
        )
        labels = np.where(labels < np.inf, sum_down(order, parents, steps, job), np.inf)
    tree = PathTree(np.empty_like(labels), np.empty_like(arcs))
    job.split(_list_by_vertex, ranks, layout.vertex_ranks, PathTree(labels, arcs), tree)
    return tree


def swept_potential(elimination: Elimination, arcs: Arcs, job: Job) -> Floats:
    """A feasible potential: each vertex's distance from the nearest vertex, itself included."""
    labels = sweep(elimination, None, job)[elimination.layout.vertex_ranks]
    return settle_potential(arcs, elimination.weights, labels, job)


def _grow_from_starts(
    elimination: Elimination, labels: Floats, starts: Starts, job: Job
) -> Indices:
    """Parent darts for when the best darts into some vertices form a cycle of weight zero.

    Dijkstra's algorithm on the reduced weights always gives a tree, and under rounding it gives
    the one that strays least from the labels.
    """
    tails, weights = elimination.layout.dart_ranks, elimination.engine.dart_weights
    heads = of_twins(tails)
    from_tails, to_heads = labels[tails], labels[heads]
    with np.errstate(invalid="ignore"):
        reduced = np.maximum((from_tails - to_heads) + weights, 0.0)
    is_exact = not elimination.weights.slack and np.abs(starts.distances).max() < EXACT_LIMIT / 2
    darts = np.flatnonzero(reduced == 0 if is_exact else reduced < np.inf)
    star = build_star(Arcs(tails[darts], heads[darts], len(labels)), reduced[darts], job)
    lags = np.maximum(starts.distances - labels[starts.vertices], 0.0)
    chosen = run_dijkstra(star, starts._replace(distances=lags), job).parent_arcs
    return np.append(darts, NONE)[chosen].astype(np.int32)


@kernel
def _choose_darts(
    dart_ranks: Indices, dart_weights: Floats, labels: Floats, best: Floats, darts: Indices
) -> None:
    """Give each rank the dart that reaches it soonest, if that is sooner than its `best`."""
    for dart in range(len(dart_ranks)):
        tail, head = unsigned(dart_ranks[dart]), unsigned(dart_ranks[unsigned(dart ^ 1)])
        arrival, known, kept = labels[tail] + dart_weights[dart], best[head], darts[head]
        darts[head] = kept + (dart - kept) * (arrival < known)  # A branch is unpredictable.
        best[head] = min(known, arrival)


@kernel
def _name_parents(
    darts: Indices,
    dart_ranks: Indices,
    dart_arcs: Indices,
    parents: Indices,
    arcs: Indices,
    start: int,
    stop: int,
) -> None:
    for rank in range(start, stop):
        dart = darts[rank]
        parents[rank] = NONE if dart == NONE else dart_ranks[dart]
        arcs[rank] = NONE if dart == NONE else dart_arcs[dart]


@kernel
def _list_by_vertex(
    vertex_ranks: Indices, by_rank: PathTree, by_vertex: PathTree, start: int, stop: int
) -> None:
    for vertex in range(start, stop):
        coming = vertex_ranks[min(vertex + FAR_AHEAD, stop - 1)]
        prefetch(by_rank.distances, coming)
        prefetch(by_rank.parent_arcs, coming)
        by_vertex.distances[vertex] = by_rank.distances[vertex_ranks[vertex]]
        by_vertex.parent_arcs[vertex] = by_rank.parent_arcs[vertex_ranks[vertex]]
