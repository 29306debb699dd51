"""Distances and paths between pairs, by upward searches from both ends that meet at pivots."""

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, Job, helper, inline, kernel, widen
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.unpack import unpack_chain
from ddg.elimination.upward_search import (
    BATCH,
    BatchWorkspace,
    SearchSpace,
    holds,
    new_batch,
    search_upward,
)
from monge.tiles import least_sum
from separators.tree import front_size, owner_of, pivot_count, slot_of

_ENTRIES_PER_TASK = 1 << 28


def pair_distances(space: SearchSpace, sources: Indices, targets: Indices, job: Job) -> Floats:
    """The distances between ranks. Pairs are sorted so that the ends of a batch lie close."""
    found, count = np.empty(len(sources)), len(sources)
    if count == 1:
        _answer_pairs(space, sources, targets, new_batch(space, 1), new_batch(space, 1), found)
        return found
    bands = max(int(np.sqrt(count / BATCH)), 1)
    band = sources.astype(np.int64) * bands // max(int(space.fronts.first_pivot[-1]), 1)
    order = np.argsort((band << 32) + targets)
    sources, targets = sources[order], targets[order]
    step = max(min(_ENTRIES_PER_TASK // (space.most_entries + 1), count // job.threads), BATCH)

    def answer(start: int) -> None:
        span, batches = slice(start, start + step), (new_batch(space), new_batch(space))
        _answer_pairs(space, sources[span], targets[span], *batches, found[span])

    job.stream(answer, range(0, count, step), lambda start, _: job.report("meeting", start / count))
    distances = np.empty(count)
    distances[order] = found
    return distances


def path_between(
    elimination: Elimination, space: SearchSpace, source: int, target: int
) -> Indices | None:
    """The arcs of a simple shortest path between two ranks."""
    ends, hops = np.array([source, target], np.int32), np.empty((2 * space.length, 2), np.int32)
    if (count := _trace_pair(space, ends, new_batch(space, 1), new_batch(space, 1), hops)) < 0:
        return None
    engine, arcs = elimination.engine, elimination.dart_arcs
    return unpack_chain(engine, arcs, elimination.weights, source, hops[:count])


@inline
def _meet(
    space: SearchSpace, outward: BatchWorkspace, inward: BatchWorkspace, member: int
) -> tuple[float, int]:
    """The distance, and the lowest piece whose pivots give it."""
    least, best, piece = np.inf, NONE, outward.owners[member]
    while NONE < piece < len(space.starts):
        if holds(space.tree, piece, inward.owners[member]):
            start = member * space.length + space.starts[piece]
            pivots = pivot_count(space.fronts, piece)
            total = least_sum(outward.labels, start, inward.labels, start, pivots)
            least, best = (total, piece) if total < least else (least, best)
        piece = widen(space.tree.parent[piece])
    return least, best


@kernel
def _answer_pairs(
    space: SearchSpace,
    sources: Indices,
    targets: Indices,
    outward: BatchWorkspace,
    inward: BatchWorkspace,
    out: Floats,
) -> None:
    for first in range(0, len(sources), BATCH):
        search_upward(space, space.shortcuts.outward, sources[first : first + BATCH], outward)
        search_upward(space, space.shortcuts.inward, targets[first : first + BATCH], inward)
        for pair in range(first, min(first + BATCH, len(sources))):
            is_same = sources[pair] == targets[pair]
            out[pair] = 0.0 if is_same else _meet(space, outward, inward, pair - first)[0]


@kernel
def _trace_pair(
    space: SearchSpace,
    ends: Indices,
    outward: BatchWorkspace,
    inward: BatchWorkspace,
    hops: Indices,
) -> int:
    """Fill `hops` with the rows (head, piece) of a chain; returns their number, or NONE."""
    source, target = widen(ends[0]), widen(ends[1])
    if source == target:
        return 0
    search_upward(space, space.shortcuts.outward, ends[:1], outward)
    search_upward(space, space.shortcuts.inward, ends[1:], inward)
    least, piece = _meet(space, outward, inward, 0)
    if piece == NONE:
        return NONE
    forward, backward, slot = outward.labels, inward.labels, 0
    while forward[space.starts[piece] + slot] + backward[space.starts[piece] + slot] != least:
        slot += 1
    rising = _descend(space, space.shortcuts.outward, forward, source, (piece, slot), hops)
    for low in range(rising // 2):
        for column in range(2):
            high = rising - 1 - low
            hops[low, column], hops[high, column] = hops[high, column], hops[low, column]
    rest = hops[rising:]
    falling = _descend(space, space.shortcuts.inward, backward, target, (piece, slot), rest)
    for hop in range(falling):
        rest[hop, 0] = rest[hop + 1, 0] if hop + 1 < falling else target
    return rising + falling


@helper
def _descend(
    space: SearchSpace,
    entries: Floats,
    labels: Floats,
    end: int,
    top: tuple[int, int],
    hops: Indices,
) -> int:
    """Trace the upward search from `end` to a slot, as rows (higher rank, piece) of shortcuts."""
    tree, fronts, (piece, slot), count = space.tree, space.fronts, top, 0
    owner, rank = owner_of(fronts, end), widen(fronts.ranks[fronts.first_slot[piece] + slot])
    while rank != end:
        start, size = space.starts[piece], front_size(fronts, piece)
        if piece != owner:
            child = widen(tree.left[piece]) if owner <= tree.left[piece] else piece - 1
            below = slot_of(fronts, child, rank)
            if below != NONE and labels[space.starts[child] + below] == labels[start + slot]:
                piece, slot = child, below
                continue
        pivot, cell = 0, space.shortcuts.first_entry[piece] + slot - 1
        while labels[start + pivot] + entries[cell] != labels[start + slot]:
            pivot, cell = pivot + 1, cell + size - pivot - 2
        hops[count, 0], hops[count, 1] = rank, piece
        count, slot, rank = count + 1, pivot, fronts.first_pivot[piece] + pivot
    return count
