"""One piece of the decomposition, as the union of its children's graphs or of a leaf's arcs."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Longs, Numbers, Records, helper, inline, kernel, widen
from _planarsp.search.weights import Scale
from ddg.elimination import slots_in_parent
from ddg.fr.bellman_ford import HAS_CYCLE, settle, start_from_zero
from ddg.fr.descriptors import GRAPH, UnionDescriptor, load
from ddg.fr.dijkstra import search, search_from, set_potential
from ddg.fr.union import PlainArcs, Union
from separators.tree import (
    LEAF_VERTICES,
    MOST_HOLES,
    Fronts,
    Holes,
    Tree,
    boundary_size,
    front_size,
    pivot_count,
)

LEAF_DARTS = 6 * LEAF_VERTICES


class Store(NamedTuple):
    """Every piece's dense distance graph, and what they are made from."""

    tree: Tree
    fronts: Fronts
    holes: Holes
    hole_ends: Indices  # the rows of `holes.ends`, one after another
    scale: Scale
    dart_weights: Numbers
    first_cell: Longs  # per piece, and one more: where its matrix starts
    values: Numbers
    potentials: Numbers  # per slot of each front
    counts: Longs  # per piece, a row: the work and the depth of its merge
    side: int  # as a `UnionDescriptor` has it


class Listing(NamedTuple):
    """The arrays for the union descriptor of one piece."""

    graphs: Records
    vertices: Indices
    slots: Indices


class PieceWorkspace(NamedTuple):
    """What one thread has to itself. The vertices of its union are the slots of a front."""

    union: Union
    listing: Listing
    workspace: Indices  # two rows, each as long as a front


def new_listing(largest_front: int) -> Listing:
    """Allocate a listing for any piece whose front is no larger."""
    length = max(2 * largest_front, LEAF_DARTS)
    return Listing(np.empty(2, GRAPH), np.empty(length, np.int32), np.empty(length, np.int32))


@helper
def describe_piece(store: Store, listing: Listing, piece: int) -> UnionDescriptor:
    """The piece's union, without a copy of any entry. It runs in kernels and as plain Python.

    An entry's origin is its child, or in a leaf its dart.
    """
    graphs, first, end = _list_members(store, listing, piece)
    tails, weights = store.fronts.dart_slots[first:end], store.dart_weights[first:end]
    arcs = PlainArcs(tails, listing.vertices[: end - first], weights, first)
    entries = listing.graphs[:graphs], store.values, listing.vertices, store.hole_ends
    size = int(front_size(store.fronts, piece))
    return UnionDescriptor(size, store.scale, *entries, arcs, store.side)


@kernel
def _list_members(store: Store, listing: Listing, piece: int) -> tuple[int, int, int]:
    """List two children, or the heads of a leaf's darts; returns how many, and the darts' range."""
    left = widen(store.tree.left[piece])
    if left == NONE:
        first, end = 2 * store.tree.first_edge[piece], 2 * store.tree.end_edge[piece]
        for dart in range(first, end):
            listing.vertices[dart - first] = store.fronts.dart_slots[dart ^ 1]
        return 0, first, end
    row, holes = 0, store.holes
    for side, child in enumerate((left, piece - 1)):
        graph = listing.graphs[side]
        size = slots_in_parent(store.tree, store.fronts, child, listing.slots)
        graph.origin, graph.first_cell = child, store.first_cell[child]
        graph.first_row, graph.end_row = row, row + size
        graph.first_hole, graph.end_hole = child * MOST_HOLES, (child + 1) * MOST_HOLES
        for place in holes.places[holes.first[child] : holes.first[child + 1]]:
            listing.vertices[row], row = listing.slots[place], row + 1
    return 2, 0, 0


@kernel
def prepare_search(store: Store, workspace: PieceWorkspace, piece: int) -> None:
    """Load a merged piece, and give it its potential."""
    load(workspace.union, describe_piece(store, workspace.listing, piece))
    set_potential(workspace.union, store.potentials[store.fronts.first_slot[piece] :])


@kernel
def merge_pieces(store: Store, workspace: PieceWorkspace, first: int, end: int) -> int:
    """Merge small pieces by the merge "fr"; returns the first with a negative cycle, or NONE."""
    distances, reads = workspace.union.labels.distances, workspace.union.envelope.reads
    for piece in range(first, end):
        reads[0] = workspace.union.counts[0].depth = 0
        load(workspace.union, describe_piece(store, workspace.listing, piece))
        start_from_zero(workspace.union)
        if (
            settle(workspace.union, front_size(store.fronts, piece) + 1, workspace.workspace)
            == HAS_CYCLE
        ):
            return piece
        for slot in range(front_size(store.fronts, piece)):
            store.potentials[store.fronts.first_slot[piece] + slot] = distances[slot]
        set_potential(workspace.union, distances)
        store.counts[piece, 1] = workspace.union.counts[0].depth + front_size(store.fronts, piece)
        for row in range(boundary_size(store.fronts, piece)):
            search_from(workspace.union, _slot_of_row(store, piece, row))
            _keep_row(store, piece, row, distances)
        store.counts[piece, 0] = reads[0]
    return NONE


@kernel
def keep_front(store: Store, piece: int, distances: Numbers) -> None:
    """From the distances between all slots, keep the piece's graph and a potential."""
    size = front_size(store.fronts, piece)
    potential = store.potentials[store.fronts.first_slot[piece] :]
    for row in range(size):
        for slot in range(size):
            if row == 0 or distances[row * size + slot] < potential[slot]:
                potential[slot] = distances[row * size + slot]
    for row in range(boundary_size(store.fronts, piece)):
        _keep_row(store, piece, row, distances[_slot_of_row(store, piece, row) * size :])


@inline
def _slot_of_row(store: Store, piece: int, row: int) -> int:
    place = store.holes.places[store.holes.first[piece] + row]
    return widen(pivot_count(store.fronts, piece) + place)


@inline
def _keep_row(store: Store, piece: int, row: int, by_slot: Numbers) -> None:
    size = boundary_size(store.fronts, piece)
    last = store.first_cell[piece] + (row + 1) * size - 1
    for index in range(size):
        store.values[last - index] = by_slot[_slot_of_row(store, piece, index)]


@kernel
def spread(
    store: Store, workspace: PieceWorkspace, labels: Numbers, first: int, end: int, step: int
) -> None:
    """In each piece of a range, lower the labels of its front, by rank, along its paths."""
    distances = workspace.union.labels.distances
    for piece in range(first, end, step):
        prepare_search(store, workspace, piece)
        ranks = store.fronts.ranks[
            store.fronts.first_slot[piece] : store.fronts.first_slot[piece + 1]
        ]
        for slot in range(len(ranks)):
            distances[slot] = labels[ranks[slot]]
        search(workspace.union)
        for slot in range(len(ranks)):
            if distances[slot] < labels[ranks[slot]]:
                labels[ranks[slot]] = distances[slot]
