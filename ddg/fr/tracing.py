"""Trees, potentials, paths and negative cycles from a hierarchy, in the arcs of the graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Arcs, Floats, Indices, Job, Mask, Numbers, kernel, to_integers
from _planarsp.search.paths import (
    PathTree,
    Starts,
    build_star,
    run_dijkstra,
    settle_potential,
    sum_paths,
)
from ddg.elimination import negative_loop
from ddg.fr.all_pairs import find_potential
from ddg.fr.descriptors import new_loaded
from ddg.fr.dijkstra import search_from
from ddg.fr.hierarchy import Hierarchy
from ddg.fr.union import Union

Pair = tuple[int, int]
"""The ranks of two vertices."""

Preparer = Callable[[int], tuple[Union, int]]
"""Gives the union behind a dense distance graph, as `Hierarchy.prepared` does."""


class _Hop(NamedTuple):
    """An entry of a union."""

    origin: int  # a dense distance graph, or in a leaf a dart
    ends: Pair


def traced_cycle(hierarchy: Hierarchy, job: Job) -> Indices | None:
    """Merge every piece; returns the arcs of a simple negative cycle if there is one."""
    if (loop := negative_loop(hierarchy.layout, hierarchy.weights)) is not None:
        return loop
    return cycle_below(hierarchy, len(hierarchy.layout.tree.left) - 1, job)


def cycle_below(hierarchy: Hierarchy, root: int, job: Job) -> Indices | None:
    """Merge the pieces under `root`; returns the arcs of a simple negative cycle in it, if any."""
    if (piece := hierarchy.run(root, job)) == NONE:
        return None
    union = new_loaded(hierarchy.descriptor(piece))
    find_potential(union)
    route = _parent_cycle(union, _ranks(hierarchy, piece))
    walk = _expand(hierarchy, piece, [route], hierarchy.prepared)[0]
    for darts in _split_walk(hierarchy, walk):
        if to_integers(hierarchy.store.dart_weights[darts]).sum() < 0:
            return hierarchy.dart_arcs[darts]
    raise AssertionError("a negative closed walk holds a negative simple cycle")


def traced_tree(hierarchy: Hierarchy, arcs: Arcs, starts: Starts, job: Job) -> PathTree:
    """Shortest paths from `starts`. The tree is grown along tight arcs, which may form cycles."""
    layout, scale = hierarchy.layout, hierarchy.scale
    ranks = layout.vertex_ranks[starts.vertices]
    labels = hierarchy.distances(starts._replace(vertices=ranks), job)
    first_labels = scale.to_numbers(starts.distances, scale.infinity)
    roots = starts.vertices[to_integers(labels[ranks]) == to_integers(first_labels)]
    is_tight = np.empty(len(layout.dart_ranks), np.bool_)
    job.call(_mark_tight, layout.dart_ranks, hierarchy.store.dart_weights, labels, is_tight)
    tight = hierarchy.dart_arcs[is_tight & (hierarchy.dart_arcs != NONE)]
    costs = np.full(len(arcs.tails), np.inf)
    costs[tight[hierarchy.weights.values[tight] < np.inf]] = 1
    hops, parent_arcs = run_dijkstra(
        build_star(arcs, costs, job), Starts(roots, np.zeros(len(roots))), job
    )
    sums = sum_paths(parent_arcs, arcs.tails, hierarchy.weights.values, 0.0, job, starts)
    return PathTree(np.where(hops < np.inf, sums, np.inf), parent_arcs)


def traced_potential(hierarchy: Hierarchy, arcs: Arcs, job: Job) -> Floats:
    """A feasible potential: each vertex's distance from the nearest vertex, itself included."""
    labels = hierarchy.scale.to_floats(hierarchy.distances(None, job))
    return settle_potential(arcs, hierarchy.weights, labels[hierarchy.layout.vertex_ranks], job)


def paths_within(
    hierarchy: Hierarchy, origin: int, pairs: Iterable[Pair], prepare: Preparer
) -> dict[Pair, list[int]]:
    """The darts of a shortest simple path in a piece, or outside it, for each pair of ranks."""
    union, piece = prepare(origin)
    pairs, ranks, routes = sorted(pairs), _ranks(hierarchy, piece), []
    slots = {rank: slot for slot, rank in enumerate(ranks)}
    for source, group in groupby(pairs, lambda pair: pair[0]):
        search_from(union, slots[source])
        routes += [list(_trace_back(union, ranks, slots[target]))[::-1] for _, target in group]
    walks = _expand(hierarchy, origin, routes, prepare)
    return {pair: _split_walk(hierarchy, walk)[-1] for pair, walk in zip(pairs, walks, strict=True)}


def _ranks(hierarchy: Hierarchy, piece: int) -> list[int]:
    fronts = hierarchy.layout.fronts
    return list(fronts.ranks[fronts.first_slot[piece] : fronts.first_slot[piece + 1]].tolist())


def _trace_back(union: Union, ranks: list[int], slot: int) -> Iterator[_Hop]:
    """The entries that lead to `slot`, backwards, for as long as there are parents."""
    while (row := union.labels.parents[slot]) != NONE:
        head, slot = ranks[slot], union.tails["vertex"][row]
        yield _Hop(int(union.tails["origin"][row]), (ranks[slot], head))


def _parent_cycle(union: Union, ranks: list[int]) -> list[_Hop]:
    seen: set[_Hop] = set()
    for slot in range(len(ranks)):
        hops: list[_Hop] = []
        for hop in _trace_back(union, ranks, slot):
            if hop in seen:
                if hop in hops:
                    return hops[hops.index(hop) :][::-1]
                break
            seen.add(hop)
            hops.append(hop)
    raise AssertionError("Bellman–Ford ended on a cycle of parents")


def _expand(
    hierarchy: Hierarchy, origin: int, routes: list[list[_Hop]], prepare: Preparer
) -> list[list[int]]:
    """The darts behind each route. Each child is asked once, for all its entries."""
    if origin >= 0 and hierarchy.layout.tree.left[origin] == NONE:
        return [[hop.origin for hop in route] for route in routes]
    wanted = defaultdict(set)
    for hop in chain.from_iterable(routes):
        wanted[hop.origin].add(hop.ends)
    paths = {
        child: paths_within(hierarchy, child, pairs, prepare) for child, pairs in wanted.items()
    }
    return [[dart for hop in route for dart in paths[hop.origin][hop.ends]] for route in routes]


def _split_walk(hierarchy: Hierarchy, walk: list[int]) -> list[list[int]]:
    """The simple cycles that a walk closes, and last the simple path that is left."""
    ranks, darts = hierarchy.layout.dart_ranks, np.array(walk, np.int32)
    cycles, path = [], []
    places = dict.fromkeys(ranks[darts[:1]].tolist(), 0)
    for dart, head in zip(walk, ranks[darts ^ 1].tolist(), strict=True):
        path.append(dart)
        if (place := places.setdefault(head, len(path))) < len(path):
            cycles.append(path[place:])
            del path[place:]
            while len(places) > place + 1:
                places.popitem()
    return [*cycles, path]


@kernel
def _mark_tight(dart_ranks: Indices, weights: Numbers, labels: Numbers, is_tight: Mask) -> None:
    for dart in range(len(dart_ranks)):
        is_tight[dart] = labels[dart_ranks[dart]] + weights[dart] == labels[dart_ranks[dart ^ 1]]
