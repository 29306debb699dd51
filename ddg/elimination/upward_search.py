"""Upward searches, which label the root path of a vertex by chains of rising shortcuts.

Up to `BATCH` vertices search together, and those that meet in a piece share its shortcuts' loads.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Floats,
    Indices,
    Longs,
    aligned_empty,
    helper,
    inline,
    kernel,
    unsigned_long,
    widen,
)
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.plan import entries_before
from ddg.elimination.records import Shortcuts
from monge.tiles import STRIP, Block, padded, relax_packed, relax_run, stride_for
from separators.tree import IN_LEFT, IN_RIGHT, Fronts, Tree, front_size, owner_of, pivot_count

BATCH = CHUNK


class SearchSpace(NamedTuple):
    """The fronts of any root path lie one after another in a short array of labels."""

    tree: Tree
    fronts: Fronts
    shortcuts: Shortcuts
    starts: Longs  # per piece: where its front lies
    length: int  # of that array
    most_entries: int  # that one upward search reads

    def turned(self) -> SearchSpace:
        """The search space of the graph with every arc reversed."""
        return self._replace(shortcuts=self.shortcuts.turned())


class BatchWorkspace(NamedTuple):
    """The arrays of a batch of upward searches, its *members*."""

    labels: Floats  # per member, a row of the search space's length
    owners: Longs  # per member: the piece where it starts
    pieces: Longs  # per member: where it is now; past the root at the end
    terms: Floats  # per pivot of a chunk, a row: the label of each member there


def new_batch(space: SearchSpace, size: int = BATCH) -> BatchWorkspace:
    """Allocate the workspace of `size` searches, which is 1 or `BATCH`."""
    floats = aligned_empty(size * space.length + CHUNK * BATCH)
    places = np.empty(2 * size, np.int64)
    return BatchWorkspace(
        floats[CHUNK * BATCH :], places[:size], places[size:], floats[: CHUNK * BATCH]
    )


def build_search_space(elimination: Elimination) -> SearchSpace:
    """Lay out the fronts of all root paths. The layout stays valid under new weights."""
    tree, fronts, shortcuts = *elimination.layout[:2], elimination.engine.shortcuts
    starts = np.zeros(len(tree.left), np.int64)
    sizes = _stack_fronts(tree, fronts, shortcuts.first_entry, starts, np.zeros_like(starts))
    return SearchSpace(tree, fronts, shortcuts, starts, *sizes)


@kernel
def _stack_fronts(
    tree: Tree, fronts: Fronts, first_entry: Longs, starts: Longs, entries: Longs
) -> tuple[int, int]:
    length = most = 0
    for piece in range(len(starts) - 1, -1, -1):
        end = starts[piece] + padded(front_size(fronts, piece) + 1)
        passed = entries[piece] + first_entry[piece + 1] - first_entry[piece]
        length, most = max(length, end), max(most, passed)
        if tree.left[piece] != NONE:
            for child in (widen(tree.left[piece]), piece - 1):
                starts[child], entries[child] = end, passed
    return stride_for(length), most


@inline
def side_of(tree: Tree, piece: int) -> int:
    """The flag of a piece among its parent's slots."""
    return IN_RIGHT if tree.parent[piece] == piece + 1 else IN_LEFT


@inline
def slots_in_parent(tree: Tree, fronts: Fronts, piece: int, slots: Indices) -> int:
    """List where a piece's boundary lies in its parent's front; returns its size.

    `slots` needs a place more than that, unless the boundary is the whole front.
    """
    parent, side, count = widen(tree.parent[piece]), side_of(tree, piece), 0
    holders = fronts.children[fronts.first_slot[parent] :]
    for slot in range(front_size(fronts, parent)):
        slots[count] = slot
        count += holders[slot] & side != 0
    return count


@inline
def holds(tree: Tree, piece: int, other: int) -> bool:
    """Whether `other` is in the subtree of `piece`."""
    return other <= piece and bool(tree.first_edge[other] >= tree.first_edge[piece])


@helper
def search_upward(
    space: SearchSpace, entries: Floats, ranks: Indices, batch: BatchWorkspace
) -> None:
    """Label the root path of each of `ranks`. One without edges has no piece for an owner."""
    fronts, end = space.fronts, len(space.starts)
    for member in range(len(ranks)):
        piece = owner_of(fronts, widen(ranks[member]))
        batch.owners[member] = batch.pieces[member] = piece
        if piece != end:
            start = member * space.length + space.starts[piece]
            for slot in range(front_size(fronts, piece)):
                batch.labels[start + slot] = np.inf
            batch.labels[start + ranks[member] - fronts.first_pivot[piece]] = 0.0
    while True:
        piece, present = end, 0
        for place in batch.pieces[: len(ranks)]:
            present = 1 if place < piece else present + (place == piece)
            piece = min(piece, place)
        if piece == end:
            return
        is_shared = present > 1 and front_size(fronts, piece) >= CHUNK + STRIP
        if is_shared:
            _relax_together(space, entries, piece, batch, len(ranks))
        for member in range(len(ranks)):
            if batch.pieces[member] == piece:
                if not is_shared:
                    _relax_alone(space, entries, piece, batch.labels, member * space.length)
                batch.pieces[member] = _rise(space, piece, batch.labels, member * space.length)


@inline
def _row_of(space: SearchSpace, piece: int, pivot: int, size: int) -> int:
    """Where a pivot's shortcut to slot 0 would be."""
    return int(space.shortcuts.first_entry[piece] + entries_before(pivot, size) - pivot - 1)


@inline
def _relax_alone(
    space: SearchSpace, entries: Floats, piece: int, labels: Floats, offset: int
) -> None:
    start, size = offset + space.starts[piece], front_size(space.fronts, piece)
    for pivot in range(pivot_count(space.fronts, piece)):
        row = _row_of(space, piece, pivot, size)
        relax_run(labels, start, entries, row, (pivot + 1, size), labels[start + pivot])


@inline
def _relax_together(
    space: SearchSpace, entries: Floats, piece: int, batch: BatchWorkspace, count: int
) -> None:
    """Relax a chunk of pivots at a time. The tile takes the whole chunks of slots after them."""
    size, pivots = front_size(space.fronts, piece), pivot_count(space.fronts, piece)
    for cell in range(CHUNK * BATCH):
        batch.terms[cell] = np.inf
    for first in range(0, pivots, CHUNK):
        low = min(first + CHUNK, size)
        high = max(low, size & -CHUNK)
        for pivot in range(first, min(low, pivots)):
            row = _row_of(space, piece, pivot, size)
            for member in range(count):
                if batch.pieces[member] == piece:
                    start = member * space.length + space.starts[piece]
                    term = batch.labels[start + pivot]
                    batch.terms[BATCH * (pivot - first) + member] = term
                    relax_run(batch.labels, start, entries, row, (pivot + 1, low), term)
                    if high < size:
                        relax_run(batch.labels, start, entries, row, (high, size), term)
        out = Block(batch.labels, space.starts[piece] + low, space.length)
        rows = Block(entries, _row_of(space, piece, first, size) + low, size - first - 2)
        relax_packed(out, Block(batch.terms, 0, BATCH), rows, min(low, pivots) - first, high - low)


@inline
def _rise(space: SearchSpace, piece: int, labels: Floats, offset: int) -> int:
    """Carry the boundary's labels to the parent's front; returns the parent."""
    fronts, parent = space.fronts, widen(space.tree.parent[piece])
    if parent == NONE:
        return len(space.starts)
    at = offset + space.starts[piece] + pivot_count(fronts, piece)
    start, flags = offset + space.starts[parent], fronts.children[fronts.first_slot[parent] :]
    side = side_of(space.tree, piece)
    for slot in range(front_size(fronts, parent)):
        is_held, label = flags[slot] & side != 0, labels[unsigned_long(at)]
        labels[unsigned_long(start + slot)] = label if is_held else np.inf
        at += is_held
    return parent
