"""Negative cycles of an undirected graph, on which a negative edge is no cycle.

A set of edges is *even* if it meets each vertex an even number of times, and so falls into cycles.
The lightest one is the negative edges, changed along a lightest T-join of the vertices that they
meet an odd number of times. That is a perfect matching, after Edmonds and Johnson. PyMatching finds
it quickly on small integers, and NetworkX slowly on any.

Dart 2 e runs along edge e from its first end, and dart 2 e + 1 back.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Longs, Mask, components_of

Costs = NDArray[Any]
"""Floats, which are taken as exact, or Python's integers."""

_LARGEST = 2**23  # PyMatching keeps integers of 24 bits as they are.
_FEW_EDGES = 100  # NetworkX takes less time for so many than PyMatching takes to load.


def negative_cycles(ends: Longs, costs: Costs, known: Longs) -> list[Longs]:
    """The darts of some negative cycles, unless there is none. Two parallel edges are no cycle.

    The `known` edges are those of a cycle that costs about nothing.
    """
    is_negative = costs < 0
    if len(loops := np.flatnonzero(is_negative & (ends[:, 0] == ends[:, 1]))):
        return list(2 * loops[:, None])
    if not is_negative.any():
        return []
    edges = np.flatnonzero((costs < -2 * costs[is_negative].sum()) & (ends[:, 0] != ends[:, 1]))
    edges = edges[np.argsort(costs[edges], kind="stable")]
    edges = edges[np.unique(pair_keys(ends[edges]), return_index=True)[1]]
    own = np.unique(ends[edges], return_inverse=True)[1].reshape(-1, 2)
    cycles = _of_simple_graph(own, costs[edges], np.isin(edges, known))
    return [2 * edges[darts >> 1] + (darts & 1) for darts in cycles]


def pair_keys(ends: NDArray[Any]) -> Longs:
    """A number for each edge, which parallel edges share."""
    first, second = ends.T.astype(np.int64)
    return np.asarray(np.minimum(first, second) << 32 | np.maximum(first, second))


def lightest_even_set(ends: NDArray[Any], costs: Floats) -> Mask:
    """The graph has no loops or parallel edges. The costs are integers below 2²⁴ in size."""
    if not (len(ends) and find_spec("pymatching")):
        return _by_networkx(ends, costs)
    from pymatching import Matching
    from scipy.sparse import csc_array

    is_negative, count = costs < 0, int(ends.max()) + 1
    columns = np.ones(ends.size, np.uint8), np.sort(ends).ravel(), np.arange(0, ends.size + 1, 2)
    matching = Matching.from_check_matrix(csc_array(columns), np.abs(costs))
    join = matching.decode(np.bincount(ends[is_negative].ravel(), minlength=count) & 1)
    return np.asarray(is_negative != join)


def _of_simple_graph(ends: Longs, costs: Costs, is_close: Mask) -> list[Longs]:
    """Narrow the search down to *close* edges under rounded costs, and search those exactly.

    Close edges are rounded up. The others are lowered by more than a run of close ones can gain. So
    a negative cycle that leaves the close edges stays negative, and its edges become close too.
    """
    largest = np.abs(costs).max()
    if len(ends) <= _FEW_EDGES:
        return _negative(ends, costs, _by_networkx(ends, costs))
    if largest <= _LARGEST and not (costs % 1).any():
        return _negative(ends, costs, lightest_even_set(ends, costs.astype(np.float64)))
    units = _LARGEST * (costs / largest).astype(np.float64)
    while True:
        parts = components_of(ends[is_close, 0], ends[is_close, 1], int(ends.max()) + 1)
        rounded = np.where(is_close, np.ceil(units), np.floor(units) - np.bincount(parts).max())
        found = _negative(ends, rounded, lightest_even_set(ends, rounded))
        if cycles := [darts for darts in found if _total(costs[darts >> 1]) < 0]:
            return cycles
        if not found:
            break
        is_close[np.concatenate(found) >> 1] = True
    # A part in which no vertex has three edges is one cycle or none, and needs no matching.
    degrees = np.bincount(ends[is_close].ravel(), minlength=len(parts))
    is_even = is_close & ~np.isin(parts, parts[degrees % 2 + (degrees > 2) > 0])[ends[:, 0]]
    rest = is_close & ~is_even
    is_even[rest] = _by_networkx(ends[rest], costs[rest])
    return _negative(ends, costs, is_even)


def _by_networkx(ends: Longs, costs: Costs) -> Mask:
    is_even = costs < 0
    if not len(odd := np.flatnonzero(np.bincount(ends[is_even].ravel()) & 1).tolist()):
        return is_even
    import networkx as nx

    sizes = [Fraction(abs(cost)) for cost in costs.tolist()]
    scale, graph, closure = max(size.denominator for size in sizes), nx.Graph(), nx.Graph()
    for edge, (pair, size) in enumerate(zip(ends.tolist(), sizes, strict=True)):
        graph.add_edge(*pair, weight=int(size * scale), edge=edge)
    for place, one in enumerate(odd):
        lengths = nx.single_source_dijkstra_path_length(graph, one)
        closure.add_weighted_edges_from(
            (one, at, lengths[at]) for at in odd[:place] if at in lengths
        )
    for pair in nx.min_weight_matching(closure):
        for step in itertools.pairwise(nx.dijkstra_path(graph, *pair)):
            is_even[graph.edges[step]["edge"]] ^= True
    return is_even


def _total(costs: Costs) -> float:
    """A sum whose sign is exact."""
    return float(sum(costs) if costs.dtype == object else math.fsum(costs.tolist()))


def _negative(ends: Longs, costs: Costs, is_even: Mask) -> list[Longs]:
    return [darts for darts in _cycles_of(ends, is_even) if _total(costs[darts >> 1]) < 0]


def _cycles_of(ends: Longs, is_even: Mask) -> Iterator[Longs]:
    """Walk along unused edges, and take a cycle off the walk whenever it meets itself."""
    leaving: dict[int, dict[int, int]] = defaultdict(dict)
    edges = np.flatnonzero(is_even)
    for edge, (first, second) in zip(edges.tolist(), ends[edges].tolist(), strict=True):
        leaving[first][2 * edge], leaving[second][2 * edge + 1] = second, first
    for vertex in leaving:
        places, walk = {vertex: 0}, []
        while leaving[vertex]:
            dart, vertex = leaving[vertex].popitem()
            del leaving[vertex][dart ^ 1]
            walk.append(dart)
            if (start := places.setdefault(vertex, len(walk))) < len(walk):
                yield np.array(walk[start:])
                del walk[start:]
                while len(places) > start + 1:
                    places.popitem()
