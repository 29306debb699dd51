"""Which hammock each edge belongs to, and where the hammocks meet."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Cache,
    Cached,
    Indices,
    Job,
    VerificationError,
    group_by,
    kernel,
    require_memory,
)
from separators.hammocks.cores import MOST_ATTACHMENTS, with_cores
from separators.hammocks.outgrowths import find_outgrowths
from separators.hammocks.sequences import find_sequences
from separators.planar import VERTEX, embed, list_orbits
from separators.skeleton import Skeleton, build_adjacency, build_skeleton

_BYTES_PER_EDGE = 120


class Copies(NamedTuple):
    """The hammocks set apart: a node has a copy in each of its hammocks."""

    dart_copies: Indices  # per dart: the copy of its tail
    nodes: Indices  # per copy
    hammocks: Indices  # per copy
    attachments: Indices  # per hammock: a row of nodes, filled up with NONE


class Hammocks:
    """The hammock of each edge: the record behind a `HammockDecomposition`."""

    def __init__(self, skeleton: Skeleton, job: Job) -> None:
        require_memory(_BYTES_PER_EDGE * skeleton.edge_count, "finding the hammocks")
        self.skeleton, self.cache = skeleton, Cache()
        grouped, self.looks = _group_edges(skeleton, job)
        self.edge_hammocks, self.core_edges = with_cores(skeleton, grouped, job)
        self.count = len(self.core_edges)
        self.first_edges, self.edges = group_by(self.edge_hammocks, self.count, job)


@Cached
def copies_of(hammocks: Hammocks, job: Job) -> Copies:
    tails, count = hammocks.skeleton.dart_tails, hammocks.skeleton.node_count
    attachments = np.full((hammocks.count, MOST_ATTACHMENTS), NONE, np.int32)
    copies = Copies(*np.empty((3, len(tails)), np.int32), attachments)  # type: ignore[call-arg]
    latest = np.full(count, NONE, np.int32)
    total = job.call(_copy_nodes, tails, hammocks.edge_hammocks, hammocks.edges, latest, copies)
    nodes, owners = copies.nodes[:total].copy(), copies.hammocks[:total].copy()
    shared = np.flatnonzero(np.bincount(nodes)[nodes] > 1)
    places = np.arange(len(shared)) - np.searchsorted(owners[shared], owners[shared])
    attachments[owners[shared], places] = nodes[shared]
    return Copies(copies.dart_copies.copy(), nodes, owners, attachments)


def outer_order(hammocks: Hammocks, job: Job) -> tuple[Indices, Indices]:
    """The vertices round each hammock's outer face in turn, and where each hammock starts.

    A graph is outerplanar if it stays planar with a vertex joined to all others, and the
    rotation of that vertex is the order.
    """
    if hammocks.count == 0:
        return np.empty(0, np.int32), np.zeros(1, np.int32)
    copies = copies_of(hammocks, job)
    count = len(copies.nodes)
    tails = np.append(copies.dart_copies[0::2], count + copies.hammocks)
    heads = np.append(copies.dart_copies[1::2], np.arange(count, dtype=np.int32))
    joined = build_skeleton(Arcs(tails, heads, count + hammocks.count), None, job)
    if (rotation := embed(joined, build_adjacency(joined, job), job)) is None:
        raise VerificationError("a hammock is not outerplanar")
    darts = job.call(list_orbits, rotation, VERTEX)[2]
    tails, heads = (joined.node_vertices[joined.dart_tails[darts ^ side]] for side in (0, 1))
    rim = heads[tails >= count]
    first, order = group_by(copies.hammocks[rim], hammocks.count, job)
    return hammocks.skeleton.node_vertices[copies.nodes[rim[order]]], first


def _group_edges(skeleton: Skeleton, job: Job) -> tuple[Indices, int]:
    """The hammock of each edge, and how often the sequencing looked at an edge."""
    tails, nodes = skeleton.dart_tails, skeleton.node_count
    job.report("finding hammocks", 0.0)
    found = find_outgrowths(tails, build_adjacency(skeleton, job), job)
    job.report("finding hammocks", 0.5)
    sequences, looks = find_sequences(found.ends, found.is_plain, nodes, job)
    hammocks, count = found.edge_owners, int(sequences.max(initial=NONE)) + 1
    hammocks[hammocks >= 0] = sequences[hammocks[hammocks >= 0]]
    homes = np.full(nodes, NONE, np.int32)
    job.call(_adopt_hanging, tails, hammocks, homes, np.empty_like(homes), count)
    return hammocks, looks


@kernel
def _adopt_hanging(
    dart_tails: Indices, hammocks: Indices, homes: Indices, hooks: Indices, count: int
) -> None:
    """Edges that hang from a node join one of its hammocks, or a new one from `count` on."""
    for node in range(len(hooks)):
        hooks[node] = node
    for dart in range(len(dart_tails)):
        node, hammock = dart_tails[dart], hammocks[dart >> 1]
        if hammock >= 0:
            homes[node] = hammock
        elif -2 - hammock != node:
            hooks[node] = -2 - hammock
    for edge in range(len(hammocks)):
        if hammocks[edge] < 0:
            node = root = -2 - hammocks[edge]
            while hooks[root] != root:
                root = hooks[root]
            while node != root:
                hooks[node], node = root, hooks[node]
            if homes[root] == NONE:
                homes[root], count = count, count + 1
            hammocks[edge] = homes[root]


@kernel
def _copy_nodes(
    dart_tails: Indices, edge_hammocks: Indices, edges: Indices, latest: Indices, copies: Copies
) -> int:
    """Copy the nodes of `edges`, which are sorted by hammock, and return the number of copies."""
    count = 0
    for edge in edges:
        for dart in range(2 * edge, 2 * edge + 2):
            node, hammock = dart_tails[dart], edge_hammocks[edge]
            if latest[node] == NONE or copies.hammocks[latest[node]] != hammock:
                copies.nodes[count], copies.hammocks[count] = node, hammock
                latest[node], count = count, count + 1
            copies.dart_copies[dart] = latest[node]
    return count
