"""Theorem 6.5 of Chan: all pairs of a digraph that falls into small clusters with short borders.

A path to a vertex of a cluster enters it for the last time at a gate, a vertex of its border. Which
gate serves which vertex depends only on a short code: the order in which the source reaches the
gates, and the gaps between them. So many sources share one list of gates.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Arcs,
    Bytes,
    Indices,
    Job,
    Longs,
    group_by,
    inline,
    kernel,
    require_memory,
    widen,
)
from _planarsp.search.unweighted.adjacency import sides_of
from _planarsp.search.unweighted.tables import Table, Toured, rows_from
from _planarsp.search.unweighted.word_parallel_bfs import Entries, levels_of

_FAR = 255  # more than any level within a cluster
_PRIME = 2**31 - 1


class Cluster(NamedTuple):
    """Some vertices and their gates, fewer than 255 in all. No arc of it leaves them."""

    vertices: Indices
    gates: Indices


class _Solved(NamedTuple):
    inner: Bytes  # from each gate and then each own vertex, to each own vertex
    codes: Indices  # per source: its row of `choices`
    choices: Bytes  # per code and own vertex: the place of its gate


class _Gated(NamedTuple):
    homes: Indices  # per vertex: its cluster, or NONE for a gate
    places: Indices  # per vertex: among those of its cluster, or among all gates
    towards: NDArray[Any]  # per vertex and gate: the level of the gate, plus one
    sizes: Longs  # per cluster
    first_gate: Longs  # per cluster, and one more
    gates: Indices  # their places among all gates
    first_inner: Longs  # these are the parts of `_Solved`, cluster after cluster
    inner: Bytes
    codes: Indices
    first_choice: Longs
    choices: Bytes

    def level_between(self, source, target):  # type: ignore[no-untyped-def]
        home, place = self.homes[target], self.places[target]
        if home == NONE:
            return widen(self.towards[source, place]) - 1
        size, first_gate, least = self.sizes[home], self.first_gate[home], NONE
        column, gate_count = self.first_inner[home] + place, self.first_gate[home + 1] - first_gate
        if self.homes[source] == home:
            direct = widen(self.inner[column + (gate_count + self.places[source]) * size])
            least = NONE if direct == _FAR else direct
        choice = widen(
            self.choices[self.first_choice[home] + self.codes[home, source] * size + place]
        )
        if choice != _FAR:
            there = widen(self.towards[source, self.gates[first_gate + choice]])
            through = there - 1 + widen(self.inner[column + choice * size])
            least = through if there and (least == NONE or through < least) else least
        return least


def cluster_size(vertex_count: int) -> int:
    """The L of the theorem, with which a code fits a few words."""
    bits = math.log2(vertex_count + 4)
    return max(math.ceil(4 * (bits / math.log2(bits)) ** 2), 24)


def table_by_clusters(graph: Toured, parts: Sequence[tuple[Indices, Indices]], job: Job) -> Table:
    """Each part is the caller's vertices of a `Cluster`. Every vertex is in one, or is a gate."""
    count = graph.vertex_count
    clusters = [Cluster(*(graph.places[each] for each in part)) for part in parts if len(part[0])]
    homes, places = np.full((2, count), NONE, np.int32)
    for home, (vertices, _) in enumerate(clusters):
        homes[vertices], places[vertices] = home, np.arange(len(vertices))
    gates = np.flatnonzero(homes == NONE).astype(np.int32)
    places[gates] = np.arange(len(gates))
    towards = rows_from(graph.sides.turned(), gates, job)
    require_memory(8 * count * len(clusters), "a table of distances")
    solved = job.map(lambda each: _solve(graph, each, towards[:, places[each.gates]]), clusters)
    first_gate, own_gates = _joined([places[each.gates] for each in clusters], np.int32)
    packed = _Gated(
        homes,
        places,
        towards,
        np.array([len(each.vertices) for each in clusters], np.int64),
        first_gate,
        own_gates,
        *_joined([each.inner for each in solved], np.uint8),
        np.array([each.codes for each in solved], np.int32).reshape(len(solved), count),
        *_joined([each.choices for each in solved], np.uint8),
    )
    return Table(graph, packed, job)


def _joined(parts: list[NDArray[Any]], kind: type) -> tuple[Longs, NDArray[Any]]:
    starts = np.cumsum([0, *(each.size for each in parts)])
    return starts, np.concatenate([np.empty(0, kind), *(each.ravel() for each in parts)])


def _solve(graph: Toured, cluster: Cluster, towards: NDArray[Any]) -> _Solved:
    """Solve one cluster. `towards` has the columns of its gates."""
    count, (gate_count, size), alone = graph.vertex_count, map(len, cluster[::-1]), Job(0, 1)
    inner = _inner_levels(graph, cluster)
    keys = np.where(towards > 0, towards.astype(np.int32), count + _FAR).ravel()
    encoded, numbers = np.zeros((count, 2 * gate_count), np.uint8), np.empty(count, np.int32)
    order = group_by(keys, count + _FAR + 1, alone)[1]
    _encode(keys, order, size + 1, np.zeros((2, count), np.int32), encoded)
    firsts = np.empty(count, np.int32)
    distinct = _number(encoded, np.full(2 * count + 1, NONE, np.int32), firsts, numbers)
    choices = np.full((distinct, size), _FAR, np.uint8)
    _choose(encoded[firsts[:distinct]], inner, np.empty(size, np.int32), choices)
    return _Solved(inner, numbers, choices)


def _inner_levels(graph: Toured, cluster: Cluster) -> Bytes:
    """Return the levels along the paths that meet no gate after their start."""
    members, inward = np.concatenate(cluster[::-1]), graph.sides.inward
    spans = [
        inward.others[inward.first[each] : inward.first[each + 1]] for each in cluster.vertices
    ]
    heads = np.repeat(np.arange(len(cluster.gates), len(members)), list(map(len, spans)))
    order = np.argsort(members)
    tails = order[np.searchsorted(members, np.concatenate(spans), sorter=order)]
    sides = sides_of(Arcs(tails.astype(np.int32), heads.astype(np.int32), len(members)), Job(0, 1))
    levels = levels_of(sides, Entries(np.arange(len(members), dtype=np.int32)))
    return np.ascontiguousarray(levels[:, len(cluster.gates) :] & _FAR, np.uint8)


@kernel
def _encode(keys: Indices, order: Indices, most_gap: int, space: Indices, encoded: Bytes) -> None:
    """A source's code is its gates from the nearest on, each with its gap to the one before."""
    lengths, latest = space[0], space[1]
    for item in order:
        source, gate = divmod(widen(item), encoded.shape[1] >> 1)
        gap = min(keys[item] - latest[source], most_gap) if lengths[source] else 0
        encoded[source, lengths[source]], encoded[source, lengths[source] + 1] = gate, gap
        lengths[source], latest[source] = lengths[source] + 2, keys[item]


@kernel
def _number(encoded: Bytes, slots: Indices, firsts: Indices, numbers: Indices) -> int:
    """Give equal codes one number, by hashing; returns how many differ."""
    distinct = 0
    for source in range(len(encoded)):
        slot = 0
        for letter in encoded[source]:
            slot = (slot * 1_000_003 + widen(letter)) % _PRIME
        slot = slot * 1_000_003 % _PRIME % len(slots)
        while slots[slot] != NONE and _differ(encoded[source], encoded[firsts[slots[slot]]]):
            slot = (slot + 1) % len(slots)
        if slots[slot] == NONE:
            slots[slot], firsts[distinct], distinct = distinct, source, distinct + 1
        numbers[source] = slots[slot]
    return distinct


@inline
def _differ(first: Bytes, second: Bytes) -> bool:
    bits = 0
    for place in range(len(first)):
        bits |= widen(first[place] ^ second[place])
    return bits != 0


@kernel
def _choose(encoded: Bytes, inner: Bytes, least: Indices, choices: Bytes) -> None:
    for code in range(len(encoded)):
        offset, chosen = 0, choices[code]
        for place in range(0, encoded.shape[1], 2):
            gate, offset = encoded[code, place], offset + widen(encoded[code, place + 1])
            for vertex in range(len(chosen)):
                through = offset + widen(inner[gate, vertex])
                if inner[gate, vertex] != _FAR and (
                    chosen[vertex] == _FAR or through < least[vertex]
                ):
                    chosen[vertex], least[vertex] = gate, through
