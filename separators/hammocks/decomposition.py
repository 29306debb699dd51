"""Hammock decompositions, as their users see them."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from _planarsp.arrays import NONE, Indices, ensure
from _planarsp.buckets import group_by
from _planarsp.jit import kernel
from _planarsp.job import Job
from _planarsp.locks import Once
from _planarsp.memory import require_memory
from separators.hammocks.outgrowths import find_outgrowths
from separators.hammocks.sequences import find_sequences
from separators.planar import boyer_myrvold
from separators.skeleton import Skeleton, build_adjacency, build_skeleton

_BYTES_PER_EDGE = 120
MOST_ATTACHMENTS = 4


class Hammock(NamedTuple):
    """A connected outerplanar subgraph, in the caller's vertices."""

    edge_ends: Indices  # a row for each edge
    attachments: Indices  # its vertices that have edges outside it


class Copies(NamedTuple):
    """The hammocks set apart: a node has a copy in each of its hammocks."""

    dart_copies: Indices  # per dart: the copy of its tail
    nodes: Indices  # per copy
    hammocks: Indices  # per copy
    attachments: Indices  # per hammock: a row of nodes, filled up with NONE


class HammockDecomposition:
    """The edges, split into outerplanar *hammocks* that meet the rest in at most four vertices.

    It is a sequence of `Hammock`. Get one from `Topology.hammocks`. Their number is within a
    constant factor of the least possible, and it is 1 for a connected outerplanar graph.
    """

    def __init__(self, skeleton: Skeleton, job: Job) -> None:
        require_memory(_BYTES_PER_EDGE * skeleton.edge_count, "finding the hammocks")
        self._skeleton = skeleton
        self._edge_hammocks, self._count = _group_edges(skeleton, job)
        self._first_edges, self._edges = group_by(self._edge_hammocks, self._count, job)
        self._copies: Once[Copies] = Once()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Hammock:
        index, vertices = range(len(self))[operator.index(index)], self._skeleton.node_vertices
        edges = self._edges[self._first_edges[index] : self._first_edges[index + 1]]
        nodes = self._set_apart(Job(0, 1)).attachments[index]
        ends = self._skeleton.dart_tails.reshape(-1, 2)[edges]
        return Hammock(vertices[ends], np.sort(vertices[nodes[nodes != NONE]]))

    def __iter__(self) -> Iterator[Hammock]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<HammockDecomposition of {len(self):,} hammocks>"

    def validate(self) -> None:
        """Check the attachments and that each hammock is outerplanar, or raise."""
        pairs = np.repeat(self._edge_hammocks, 2).astype(np.int64) << 32 | self._skeleton.dart_tails
        hammocks, nodes = np.divmod(np.unique(pairs), 1 << 32)
        shared = np.bincount(hammocks[np.bincount(nodes)[nodes] > 1])
        ensure(shared <= MOST_ATTACHMENTS, "a hammock meets the rest in more than four vertices")
        self._outer_order(Job(0, 1))

    def _set_apart(self, job: Job) -> Copies:
        def build() -> Copies:
            tails, count = self._skeleton.dart_tails, self._skeleton.node_count
            room = np.empty((3, len(tails)), np.int32)
            copies = Copies(*room, np.full((len(self), MOST_ATTACHMENTS), NONE, np.int32))  # type: ignore[call-arg]
            latest, edges = np.full(count, NONE, np.int32), self._edges
            total = job.call(_copy_nodes, tails, self._edge_hammocks, edges, latest, copies)
            nodes, hammocks = copies.nodes[:total].copy(), copies.hammocks[:total].copy()
            shared = np.flatnonzero(np.bincount(nodes)[nodes] > 1)
            places = np.arange(len(shared)) - np.searchsorted(hammocks[shared], hammocks[shared])
            copies.attachments[hammocks[shared], places] = nodes[shared]
            return Copies(copies.dart_copies.copy(), nodes, hammocks, copies.attachments)

        return self._copies.get(build)

    def _outer_order(self, job: Job) -> tuple[Indices, Indices]:
        """The vertices round each hammock's outer face in turn, and where each hammock starts.

        A graph is outerplanar if it stays planar with a vertex joined to all others, and the
        rotation of that vertex is the order.
        """
        if len(self) == 0:
            return np.empty(0, np.int32), np.zeros(1, np.int32)
        copies = self._set_apart(job)
        count = len(copies.nodes)
        tails = np.append(copies.dart_copies[0::2], count + copies.hammocks)
        heads = np.append(copies.dart_copies[1::2], np.arange(count, dtype=np.int32))
        joined = build_skeleton(tails, heads, count + len(self), job)
        is_planar, darts = boyer_myrvold.embed_or_refute(joined, build_adjacency(joined, job), job)
        ensure(is_planar, "a hammock is not outerplanar")
        tails, heads = (joined.node_vertices[joined.dart_tails[darts ^ side]] for side in (0, 1))
        rim = heads[tails >= count]
        first, order = group_by(copies.hammocks[rim], len(self), job)
        return self._skeleton.node_vertices[copies.nodes[rim[order]]], first


def _group_edges(skeleton: Skeleton, job: Job) -> tuple[Indices, int]:
    tails, nodes = skeleton.dart_tails, skeleton.node_count
    job.report("finding hammocks", 0.0)
    found = find_outgrowths(tails, build_adjacency(skeleton, job), job)
    job.report("finding hammocks", 0.5)
    sequences = find_sequences(found.ends, found.is_plain, nodes, job)
    hammocks, count = found.edge_owners, int(sequences.max(initial=NONE)) + 1
    hammocks[hammocks >= 0] = sequences[hammocks[hammocks >= 0]]
    homes = np.full(nodes, NONE, np.int32)
    return hammocks, job.call(_adopt_hanging, tails, hammocks, homes, np.empty_like(homes), count)


@kernel
def _adopt_hanging(
    dart_tails: Indices, hammocks: Indices, homes: Indices, hooks: Indices, count: int
) -> int:
    """Edges that hang from a node join one of its hammocks, or a new one; returns the count."""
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
    return count


@kernel
def _copy_nodes(
    dart_tails: Indices, edge_hammocks: Indices, edges: Indices, latest: Indices, copies: Copies
) -> int:
    """`edges` are in the order of their hammocks; returns the number of copies."""
    count = 0
    for edge in edges:
        for dart in range(2 * edge, 2 * edge + 2):
            node, hammock = dart_tails[dart], edge_hammocks[edge]
            if latest[node] == NONE or copies.hammocks[latest[node]] != hammock:
                copies.nodes[count], copies.hammocks[count] = node, hammock
                latest[node], count = count, count + 1
            copies.dart_copies[dart] = latest[node]
    return count
