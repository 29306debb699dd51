"""The simple undirected graph under a set of arcs.

Edge e has the darts 2e and 2e + 1, one for each direction: a dart's twin is `dart ^ 1`, and its
edge is `dart >> 1`.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    bucket_slots,
    group_by,
    inline,
    inverse,
    kernel,
    prefetch,
    require_memory,
    unsigned,
    widen,
)
from separators.locality import local_order

_BYTES_PER_ARC = 32
_BYTES_PER_VERTEX = 24


class Skeleton(NamedTuple):
    """A simple graph, renumbered so that neighbours lie close in memory.

    Its vertices are called nodes, to tell the new numbers from the caller's.
    """

    node_vertices: Indices  # per node: the caller's number for it
    dart_tails: Indices  # per dart: the node that it leaves
    dart_arcs: Indices  # per dart: the first arc that runs along it, or NONE
    parallel_arcs: Indices  # the other arcs, loops aside
    parallel_darts: Indices  # per parallel arc: its dart
    loops: Indices  # the arcs from a vertex to itself

    @property
    def node_count(self) -> int:
        return len(self.node_vertices)

    @property
    def edge_count(self) -> int:
        return len(self.dart_tails) // 2

    def edge_arcs(self, edges: Indices) -> Indices:
        """One arc along each of `edges`."""
        return np.maximum(self.dart_arcs[2 * edges], self.dart_arcs[2 * edges + 1])


class Adjacency(NamedTuple):
    """The darts of a skeleton, grouped by tail."""

    first_out: Indices  # per node, and one more: where its darts start
    darts: Indices


class Neighbours(NamedTuple):
    """A simple graph as lists of neighbours."""

    first_out: Indices  # per node, and one more: where its list starts
    heads: Indices


class _Grouped(NamedTuple):
    """Every arc, listed under its lower node."""

    first: Indices  # per node, and one more: its first row of `entries`
    entries: Indices  # two columns: the other end; the arc if it leaves this end, or else ~arc


def build_skeleton(arcs: Arcs, positions: Floats | None, job: Job) -> Skeleton:
    """Merge parallel and opposite arcs into edges, and set loops aside. Takes linear time.

    The edges are in the order of their lower nodes, which their even darts leave.
    """
    count, nodes = len(arcs.tails), arcs.vertex_count
    require_memory(_BYTES_PER_ARC * count + _BYTES_PER_VERTEX * nodes, "the undirected graph")
    order = local_order(arcs, positions, job)
    vertex_nodes, lower = inverse(order, job), np.empty(count, np.int32)
    job.parallel_for(_find_lower_ends, count, arcs, vertex_nodes, lower)
    first, slots = bucket_slots(lower, nodes, job)
    del lower
    grouped = _Grouped(first, np.empty((count, 2), np.int32))
    job.parallel_for(_group_arcs, count, arcs, vertex_nodes, slots, grouped.entries)
    del slots
    draft = Skeleton(order, *(np.empty(share * count, np.int32) for share in (2, 2, 1, 1, 1)))
    vertex_nodes.fill(NONE)
    edges, parallels, loops = job.call(_make_edges, grouped, draft, vertex_nodes)
    return Skeleton(
        order,
        draft.dart_tails[: 2 * edges],
        draft.dart_arcs[: 2 * edges],
        draft.parallel_arcs[:parallels].copy(),
        draft.parallel_darts[:parallels].copy(),
        np.sort(draft.loops[:loops]),
    )


def build_adjacency(skeleton: Skeleton, job: Job) -> Adjacency:
    """Group the darts by tail."""
    return Adjacency(*group_by(skeleton.dart_tails, skeleton.node_count, job))


def list_neighbours(dart_tails: Indices, node_count: int, job: Job) -> Neighbours:
    """Each node's neighbours, in the order of their edges."""
    graph = Neighbours(np.zeros(node_count + 2, np.int32), np.empty_like(dart_tails))
    job.call(_list_neighbours, dart_tails, graph)
    return graph._replace(first_out=graph.first_out[:-1])


def label_components(skeleton: Skeleton, job: Job) -> tuple[int, Indices]:
    """How many components have edges, and the number of each edge's, counted as they come."""
    roots = np.arange(skeleton.node_count, dtype=np.int32)
    labels = np.empty(skeleton.edge_count, np.int32)
    return job.call(_label_components, skeleton.dart_tails, roots, labels), labels


@inline
def _prefetch_ends(arcs: Arcs, nodes: Indices, arc: int) -> None:
    prefetch(nodes, arcs.tails[unsigned(arc)])
    prefetch(nodes, arcs.heads[unsigned(arc)])


@kernel
def _find_lower_ends(arcs: Arcs, nodes: Indices, lower: Indices, start: int, stop: int) -> None:
    for arc in range(start, stop):
        _prefetch_ends(arcs, nodes, min(arc + FAR_AHEAD, stop - 1))
        lower[arc] = min(nodes[unsigned(arcs.tails[arc])], nodes[unsigned(arcs.heads[arc])])


@kernel
def _group_arcs(
    arcs: Arcs, nodes: Indices, slots: Indices, entries: Indices, start: int, stop: int
) -> None:
    for arc in range(start, stop):
        _prefetch_ends(arcs, nodes, min(arc + FAR_AHEAD, stop - 1))
        prefetch(entries, 2 * slots[min(arc + FAR_AHEAD, stop - 1)])
        tail, head = nodes[unsigned(arcs.tails[arc])], nodes[unsigned(arcs.heads[arc])]
        slot = unsigned(slots[arc])
        entries[slot, 0], entries[slot, 1] = max(tail, head), arc ^ -int(tail > head)


@kernel
def _make_edges(
    grouped: _Grouped, skeleton: Skeleton, latest_edges: Indices
) -> tuple[int, int, int]:
    """Returns the numbers of edges, of parallel arcs and of loops.

    Whether an arc is the first of its edge is unpredictable, so both cases take the same steps.
    """
    edges = parallels = loops = 0
    tails, dart_arcs = skeleton.dart_tails, skeleton.dart_arcs
    for node in range(len(latest_edges)):
        first_edge = edges
        for entry in range(grouped.first[node], grouped.first[node + 1]):
            other, arc = unsigned(grouped.entries[entry, 0]), grouped.entries[entry, 1]
            if other == node:
                skeleton.loops[loops], loops = arc, loops + 1
                continue
            dart_arcs[unsigned(2 * edges)] = dart_arcs[unsigned(2 * edges + 1)] = NONE
            tails[unsigned(2 * edges)], tails[unsigned(2 * edges + 1)] = node, other
            is_new = latest_edges[other] < first_edge
            edge = latest_edges[other] = max(latest_edges[other], edges * is_new)
            edges += is_new
            dart, arc = unsigned(2 * edge + (arc < 0)), max(arc, ~arc)
            if dart_arcs[dart] == NONE:
                dart_arcs[dart] = arc
            else:
                skeleton.parallel_arcs[parallels], skeleton.parallel_darts[parallels] = arc, dart
                parallels += 1
    return edges, parallels, loops


@kernel
def _list_neighbours(dart_tails: Indices, graph: Neighbours) -> None:
    first = graph.first_out
    for tail in dart_tails:
        first[unsigned(tail + 2)] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for dart in range(len(dart_tails)):
        cursor = unsigned(dart_tails[dart] + 1)
        graph.heads[unsigned(first[cursor])] = dart_tails[unsigned(dart ^ 1)]
        first[cursor] += 1


@kernel
def _label_components(dart_tails: Indices, roots: Indices, labels: Indices) -> int:
    for edge in range(len(labels)):
        one, other = _root(roots, dart_tails[2 * edge]), _root(roots, dart_tails[2 * edge + 1])
        roots[max(one, other)] = min(one, other)
    for node in range(len(roots)):
        roots[node] = roots[roots[node]]
    count = 0  # From a component's first edge on, its root holds ~label.
    for edge in range(len(labels)):
        node = dart_tails[2 * edge]
        root = node if roots[node] < 0 else roots[node]
        if roots[root] == root:
            roots[root], count = ~count, count + 1
        labels[edge] = ~roots[root]
    return count


@inline
def _root(roots: Indices, node: int) -> int:
    while roots[unsigned(node)] != node:
        above = widen(roots[unsigned(roots[unsigned(node)])])
        roots[unsigned(node)] = above
        node = above
    return node
