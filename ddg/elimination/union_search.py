"""Dijkstra's algorithm on a union of the stored strict dense distance graphs.

Mark the root paths of some pieces. The graphs of their unmarked children, with the arcs between
the vertices that are pivots in or under the marked ones, have the distances of the whole graph,
whatever has become of those arcs. This is the query of Fakcharoenphol and Rao, and of
Charalampopoulos, Mozes and Tebeka, on strict graphs and so without holes.

Each graph, a *member*, keeps a vector of labels. Settling a vertex is one vector pass over its row,
and only each member's least label waits in the heap. A vertex is settled once. Where a rounded
potential has let that happen too soon, the search adds up by how much.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Indices,
    Longs,
    Records,
    aligned_empty,
    helper,
    inline,
    kernel,
    prefetch,
    push,
    remove_least,
    require_memory,
    unsigned,
    widen,
)
from _planarsp.search.weights import with_slack
from ddg.elimination.records import Engine, boundary_graph
from ddg.elimination.updates import Darts, kept_above, lightest_arc
from monge.tiles import least_sum, padded, relax_run, shifted
from separators.tree import Fronts, boundary_size, pivot_count

_NODE = np.dtype(
    [
        ("distance", np.float64),
        ("stamp", np.int64),  # of the search that the other fields are from
        ("order", np.int32),  # in which it was settled, from 1 on; 0 before, or _CLOSED
        ("first_slot", np.int32),  # of its list of places in the vectors
        ("tail", np.int32),  # of the plain arc that led here, or NONE
        ("via", np.int32),  # that arc; or else a slot, or NONE at a source
        ("has_closed_arc", np.int32),
    ]
)
_SLOT = np.dtype([(name, np.int32) for name in ("rank", "member", "next")])
_MEMBER = np.dtype([(name, np.int64) for name in ("piece", "start", "size")])
_CLOSED, _RUN, _AHEAD = -1, 64, 256
STAMP, MARKED, MEMBERS, SLOTS = range(4)


class Ranked(NamedTuple):
    """The graph on its ranks, and its potential."""

    first_out: Indices
    out_darts: Indices
    dart_ranks: Indices
    dart_arcs: Indices  # per dart: its lightest arc
    zones: Indices  # per rank: the lowest kept piece in or under which it is a pivot
    potential: Floats


class Closures(NamedTuple):
    """What one search leaves out."""

    arcs: Indices  # rising
    ranks: Indices
    values: Floats  # of all arcs
    slack: float


class Cover(NamedTuple):
    """The workspace of one search after another. Stamps spare clearing it."""

    nodes: Records  # per rank
    marks: Longs  # per piece, and one more: the stamp of the last search that marked it
    marked: Indices
    members: Records
    slots: Records
    labels: Floats  # per slot
    offsets: Floats  # per slot: minus the potential, or inf once its vertex is settled
    heap: Heap  # of ranks, and then of members
    hops: Indices  # rows (head, piece or ~arc) of a path, from its end
    stack: Longs
    counts: Longs


def new_cover(fronts: Fronts, kept: Longs) -> Cover:
    """Only the pages that a search touches cost anything."""
    count, pieces = int(fronts.first_pivot[-1]), len(fronts.first_slot) - 1
    slots, items = int(np.sum(padded(boundary_size(fronts, kept) + 1))), count + len(kept)
    require_memory(48 * items, "a search on a union")
    return Cover(
        np.zeros(count, _NODE),
        np.zeros(pieces + 1, np.int64),
        np.empty(len(kept), np.int32),
        np.empty(len(kept), _MEMBER),
        np.empty(slots, _SLOT),
        aligned_empty(slots),
        aligned_empty(slots),
        Heap(np.empty(items + 1), np.empty(items + 1, np.int32), np.empty(items, np.int32)),
        np.empty((count, 2), np.int32),
        np.empty(512, np.int64),
        np.zeros(4, np.int64),
    )


@inline
def touch(cover: Cover, rank: int) -> Any:
    """The record of a rank, which starts afresh in each search."""
    node = cover.nodes[unsigned(rank)]
    if node.stamp != cover.counts[STAMP]:
        node.stamp = cover.counts[STAMP]
        node.distance = np.inf
        node.order = 0
        node.has_closed_arc = 0
        node.first_slot = node.tail = node.via = cover.heap.places[unsigned(rank)] = NONE
    return node


@helper
def _mark_path(engine: Engine, cover: Cover, piece: int) -> None:
    counts = cover.counts
    while NONE < piece < len(engine.is_stacked) and cover.marks[piece] != counts[STAMP]:
        cover.marks[piece], cover.marked[counts[MARKED]] = counts[STAMP], piece
        counts[MARKED], piece = counts[MARKED] + 1, widen(engine.tree.parent[piece])


@kernel
def lay_out(
    engine: Engine, ranked: Ranked, darts: Darts, cover: Cover, pieces: Indices, closed: Closures
) -> None:
    """Begin a search: mark some kept pieces and those of the closed arcs, and list the members."""
    counts = cover.counts
    counts[STAMP], counts[MARKED], counts[MEMBERS], counts[SLOTS] = counts[STAMP] + 1, 0, 0, 0
    for piece in pieces:
        _mark_path(engine, cover, piece)
    for rank in closed.ranks:
        touch(cover, rank).order = _CLOSED
        _mark_path(engine, cover, ranked.zones[rank])
    for arc in closed.arcs:
        touch(cover, darts.vertex_ranks[darts.arcs.tails[arc]]).has_closed_arc = 1
        _mark_path(engine, cover, kept_above(engine, darts, arc, cover.stack)[0])
    for piece in cover.marked[: counts[MARKED]]:
        left = widen(engine.tree.left[piece])
        for child in (left, widen(piece) - 1):
            if left != NONE and darts.is_kept[left] and cover.marks[child] != counts[STAMP]:
                _add_member(engine, ranked, cover, child)


@inline
def _add_member(engine: Engine, ranked: Ranked, cover: Cover, piece: int) -> None:
    counts, fronts = cover.counts, engine.fronts
    member, start, size = counts[MEMBERS], counts[SLOTS], boundary_size(fronts, piece)
    record = cover.members[member]
    record.piece, record.start, record.size = piece, start, size
    cover.heap.places[len(cover.nodes) + member] = NONE
    for place in range(size):
        rank = fronts.ranks[fronts.first_slot[piece] + pivot_count(fronts, piece) + place]
        node, slot = touch(cover, rank), cover.slots[start + place]
        slot.rank = rank
        slot.member = member
        slot.next = node.first_slot
        node.first_slot = start + place
        cover.labels[start + place] = np.inf
        cover.offsets[start + place] = np.inf if node.order else -ranked.potential[rank]
    counts[MEMBERS], counts[SLOTS] = member + 1, start + padded(size + 1)


@kernel
def search_cover(
    engine: Engine,
    ranked: Ranked,
    darts: Darts,
    cover: Cover,
    closed: Closures,
    starts: tuple[Indices, Floats],
    goal: tuple[int, float],
) -> tuple[int, int, float]:
    """Search until the keys have passed that of a rank by a margin, or with NONE to the end.

    Returns the entries read, the arcs scanned, and by how much vertices were settled too soon.
    """
    heap, potential, (target, margin) = cover.heap, ranked.potential, goal
    size = order = entries = scans = 0
    excess = 0.0
    for place, rank in enumerate(starts[0]):
        if touch(cover, rank).order == 0:
            cover.nodes[rank].distance = starts[1][place]
            size = push(heap, size, starts[1][place] - potential[rank], rank)
    while size > 0:
        key, rank = heap.keys[0], widen(heap.items[0])
        if target != NONE and key >= touch(cover, target).distance - potential[target] + margin:
            break
        size = remove_least(heap, size)
        if rank >= len(cover.nodes):
            member, rank = rank - len(cover.nodes), _take_least(cover, rank - len(cover.nodes), key)
            if rank == NONE:
                size = _queue_member(cover, size, member)
        if rank != NONE and cover.nodes[rank].order == 0:
            cover.nodes[rank].order = order = order + 1
            _prefetch_scans(engine, ranked, cover, rank)
            size, read = _scan_rows(engine, cover, size, rank)
            size, late = _scan_arcs(engine, ranked, darts, cover, closed, size, rank)
            entries, excess = entries + read, excess + late
            scans += ranked.first_out[rank + 1] - ranked.first_out[rank]
    for member in range(cover.counts[MEMBERS]):
        start = cover.members[member].start
        for slot in range(start, start + cover.members[member].size):
            node = cover.nodes[cover.slots[slot].rank]
            excess += max(node.distance - cover.labels[slot], 0.0) if node.order > 0 else 0.0
    return entries, scans, excess


@inline
def _take_least(cover: Cover, member: int, key: float) -> int:
    """Label the rank that has a member's `key`; returns it, or NONE if it is settled by now."""
    start = cover.members[member].start
    end = cover.members[member].start + cover.members[member].size
    for first in range(start, end, _RUN):
        if least_sum(cover.labels, first, cover.offsets, first, min(_RUN, end - first)) <= key:
            slot = first
            while cover.labels[unsigned(slot)] + cover.offsets[unsigned(slot)] > key:
                slot += 1
            node = cover.nodes[cover.slots[slot].rank]
            if cover.labels[slot] < node.distance:
                node.distance, node.tail, node.via = cover.labels[slot], NONE, slot
            return widen(cover.slots[slot].rank)
    return widen(NONE)


@helper
def _queue_member(cover: Cover, size: int, member: int) -> int:
    """A key in the heap may stay too low, which `_take_least` finds out."""
    record, item = cover.members[member], len(cover.nodes) + member
    key = least_sum(cover.labels, record.start, cover.offsets, record.start, record.size)
    place = cover.heap.places[item]
    if key < (np.inf if place == NONE else cover.heap.keys[place]):
        return push(cover.heap, size, key, item)
    return size


@inline
def _prefetch_scans(engine: Engine, ranked: Ranked, cover: Cover, rank: int) -> None:
    """Load the rows and the arcs of a vertex all at once, since each lies far from the others."""
    slot = widen(cover.nodes[rank].first_slot)
    while slot != NONE:
        record = cover.members[cover.slots[slot].member]
        row = shifted(boundary_graph(engine, record.piece, 0), slot - record.start, 0)
        for cell in range(row.start, row.start + min(record.size, _AHEAD), 16):
            prefetch(row.values, cell)
        slot = widen(cover.slots[slot].next)
    for dart in ranked.out_darts[ranked.first_out[rank] : ranked.first_out[rank + 1]]:
        prefetch(ranked.dart_ranks, dart)
        prefetch(ranked.dart_arcs, dart)
        prefetch(engine.dart_weights, dart)


@inline
def _scan_rows(engine: Engine, cover: Cover, size: int, rank: int) -> tuple[int, int]:
    slot, read = widen(cover.nodes[rank].first_slot), 0
    while slot != NONE:
        member = widen(cover.slots[slot].member)
        record, cover.offsets[slot] = cover.members[member], np.inf
        row = shifted(boundary_graph(engine, record.piece, 0), slot - record.start, 0)
        span, distance = (widen(0), record.size), cover.nodes[rank].distance
        relax_run(cover.labels, record.start, row.values, row.start, span, distance)
        size, read = _queue_member(cover, size, member), read + record.size
        slot = widen(cover.slots[slot].next)
    return size, read


@inline
def _scan_arcs(
    engine: Engine,
    ranked: Ranked,
    darts: Darts,
    cover: Cover,
    closed: Closures,
    size: int,
    rank: int,
) -> tuple[int, float]:
    node, excess = cover.nodes[rank], 0.0
    for dart in ranked.out_darts[ranked.first_out[rank] : ranked.first_out[rank + 1]]:
        head = widen(ranked.dart_ranks[unsigned(dart ^ 1)])
        if cover.marks[unsigned(ranked.zones[unsigned(head)])] != cover.counts[STAMP]:
            continue
        arc, weight = widen(ranked.dart_arcs[unsigned(dart)]), engine.dart_weights[unsigned(dart)]
        if node.has_closed_arc and arc != NONE:
            arc = lightest_arc(darts, dart, closed.values, closed.arcs)
            weight = np.inf if arc == NONE else with_slack(closed.values[arc], closed.slack)
        other, arrival = touch(cover, head), node.distance + weight
        if arrival < other.distance and other.order > 0:
            excess += other.distance - arrival
        elif arrival < other.distance and other.order == 0:
            other.distance, other.tail, other.via = arrival, rank, arc
            size = push(cover.heap, size, arrival - ranked.potential[unsigned(head)], head)
    return size, excess


@helper
def _step_back(engine: Engine, cover: Cover, rank: int) -> tuple[int, int]:
    """The rank before, or NONE, and the piece or the ~arc that leads on from it."""
    node = touch(cover, rank)
    if node.tail != NONE or node.via == NONE:
        return widen(node.tail), ~widen(node.via)
    record = cover.members[cover.slots[node.via].member]
    column = shifted(boundary_graph(engine, record.piece, 0), 0, node.via - record.start)
    for row in range(record.size):
        tail = cover.nodes[cover.slots[record.start + row].rank]
        entry = column.values[column.start + row * column.stride]
        if 0 < tail.order < node.order and tail.distance + entry == node.distance:
            return widen(cover.slots[record.start + row].rank), record.piece
    return widen(NONE), widen(NONE)


@kernel
def trace_hops(engine: Engine, cover: Cover, rank: int) -> int:
    """List the hops that lead to a rank; returns their number."""
    count, hops = 0, cover.hops
    while True:
        tail, how = _step_back(engine, cover, rank)
        if tail == NONE:
            return count
        hops[count, 0], hops[count, 1], rank, count = rank, how, tail, count + 1


@kernel
def read_routes(engine: Engine, cover: Cover, ranks: Indices, out: Floats, steps: Indices) -> None:
    """Fill in the distance of each rank, and a row (the rank before, piece or ~arc)."""
    for place, rank in enumerate(ranks):
        steps[place, 0], steps[place, 1] = _step_back(engine, cover, rank)
        out[place] = cover.nodes[rank].distance
