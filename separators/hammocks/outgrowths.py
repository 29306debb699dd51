"""Pseudo absorption: each outerplanar outgrowth becomes one edge.

An ear is divided where other ears end on it, and at the ends of chords that cross or that pass over
such a vertex. What lies between two dividing vertices is a path with nested chords: an outgrowth.
A block that nothing divides is outerplanar, and goes with the vertex from which it hangs.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Mask, helper, inline, kernel, run_of, widen
from separators.hammocks.ears import Ears, expand_ear, find_ears
from separators.skeleton import Adjacency

_HANGING = -2


class Outgrowths(NamedTuple):
    ends: Indices  # two for each outgrowth, a single edge too
    is_plain: Mask  # per outgrowth: whether it is a single edge
    edge_owners: Indices  # per edge: its outgrowth; or -2 - v, if it hangs from the node v


class _Graph(NamedTuple):
    dart_tails: Indices
    adjacency: Adjacency


class _Ear(NamedTuple):
    """The ear at hand. A position counts its nodes from 0 to its length."""

    darts: Indices
    positions: Indices  # per node: NONE off the ear
    reach: Indices  # two rows, per position: the least and the greatest that its edges lead to
    escapes: Indices  # two rows: the next position that leads before it; the last that leads after
    stack: Indices
    portions: Indices  # per position: whether it divides; then the dividing ones up to it


def find_outgrowths(dart_tails: Indices, adjacency: Adjacency, job: Job) -> Outgrowths:
    nodes, edges = len(adjacency.first_out) - 1, len(dart_tails) // 2
    ears, pair = find_ears(dart_tails, adjacency, job), np.empty((2, nodes + 2), np.int32)
    arrays = pair, pair.copy(), *pair.copy()
    ear = _Ear(np.empty(edges, np.int32), np.full(nodes, NONE, np.int32), *arrays)
    found = Outgrowths(
        np.empty(2 * edges, np.int32), np.ones(edges, np.bool_), np.full(edges, NONE, np.int32)
    )
    count = job.call(_divide_ears, _Graph(dart_tails, adjacency), ears, ear, found)
    rest = np.flatnonzero(found.edge_owners == NONE)
    rest_ends = dart_tails.reshape(-1, 2)[rest]
    found.edge_owners[rest] = _parallel_to(found.ends[: 2 * count], rest_ends)
    alone = found.edge_owners[rest] == NONE
    found.edge_owners[rest[alone]] = count + np.arange(np.count_nonzero(alone))
    ends = np.append(found.ends[: 2 * count], rest_ends[alone])
    return found._replace(ends=ends, is_plain=found.is_plain[: len(ends) // 2])


def _parallel_to(ends: Indices, others: Indices) -> Indices:
    """For each of some edges, an outgrowth between the same nodes, or NONE."""
    keys, wanted = (np.sort(each.reshape(-1, 2)).view(np.int64)[:, 0] for each in (ends, others))
    order = np.argsort(keys)
    found = np.append(order, NONE)[np.searchsorted(keys, wanted, sorter=order)]
    return np.where(np.append(keys, NONE)[found] == wanted, found, NONE).astype(np.int32)


@kernel
def _divide_ears(graph: _Graph, ears: Ears, ear: _Ear, found: Outgrowths) -> int:
    """Divide the ears last to first, so that what hangs from one is known; count outgrowths."""
    tails, count = graph.dart_tails, 0
    for number in range(len(ears.is_spliced) - 1, -1, -1):
        if ears.is_spliced[number]:
            continue
        length = expand_ear(tails, ears, number, ear.darts)
        start, end = tails[ear.darts[0]], tails[ear.darts[length - 1] ^ 1]
        is_bridge = ears.starts[number + 1] - ears.starts[number] == 1
        ear.positions[end] = length
        for position in range(length):
            ear.positions[tails[ear.darts[position]]] = position
        _find_reach(graph, ear, found.edge_owners, length, is_bridge)
        _find_dividers(graph, ear, length)
        is_end_free = start == end or (is_bridge and ear.reach[0, length] != NONE)
        if is_end_free and ear.portions[length] == 2:
            _claim(graph, ear, found, length, _HANGING - start)
        else:
            _claim(graph, ear, found, length, count)
            count += ear.portions[length] - 1
        ear.positions[end] = NONE
        for position in range(length):
            ear.positions[tails[ear.darts[position]]] = NONE
    return count


@inline
def _slots_at(graph: _Graph, ear: _Ear, position: int) -> range:
    return run_of(graph.adjacency.first_out, widen(graph.dart_tails[ear.darts[position - 1] ^ 1]))


@inline
def _chord_end(graph: _Graph, ear: _Ear, length: int, position: int, dart: int) -> int:
    """The position to which a chord leads; NONE off the ear, and `position` along it."""
    is_along = position < length and dart == ear.darts[position]
    is_own = is_along or dart == ear.darts[position - 1] ^ 1
    return position if is_own else widen(ear.positions[graph.dart_tails[dart ^ 1]])


@helper
def _find_reach(graph: _Graph, ear: _Ear, owners: Indices, length: int, is_bridge: bool) -> None:
    """Fill `ear.reach`. An edge that leaves the ear, and does not hang from it, leads to NONE."""
    for position in range(1, length + is_bridge):
        low = high = position
        for slot in _slots_at(graph, ear, position):
            dart = widen(graph.adjacency.darts[slot])
            if owners[dart >> 1] > _HANGING:
                other = _chord_end(graph, ear, length, position, dart)
                low, high = min(low, other), max(high, other)
        ear.reach[0, position], ear.reach[1, position] = low, high


@helper
def _find_escapes(ear: _Ear, length: int, side: int) -> None:
    """Fill `ear.escapes`. A chord is crossed if a position within it leads beyond an end."""
    size, sign = 0, 1 - 2 * side
    for step in range(length + 1):
        position = length - step if side else step
        while (
            0 < step < length
            and size
            and sign * (ear.stack[size - 1] - ear.reach[side, position]) > 0
        ):
            size -= 1
            ear.escapes[side, ear.stack[size]] = position
        ear.stack[size], size = position, size + 1
        ear.escapes[side, position] = 0 if side else length


@helper
def _find_dividers(graph: _Graph, ear: _Ear, length: int) -> None:
    counts = ear.stack
    for side in range(2):
        _find_escapes(ear, length, side)
    for position in range(length + 1):
        ear.portions[position] = position in (0, length) or ear.reach[0, position] == NONE
    for is_second in (False, True):
        for position in range(1, length):
            for slot in _slots_at(graph, ear, position):
                dart = widen(graph.adjacency.darts[slot])
                other = _chord_end(graph, ear, length, position, dart)
                low, high = min(position, other), max(position, other)
                if low in (NONE, high):
                    continue
                is_crossed = ear.escapes[0, low] < high or ear.escapes[1, high] > low
                if counts[high - 1] > counts[low] if is_second else is_crossed:
                    ear.portions[low] = ear.portions[high] = 1
        for position in range(length + 1):
            counts[position] = ear.portions[position] + (counts[position - 1] if position else 0)
    for position in range(length + 1):
        ear.portions[position] = counts[position]


@helper
def _claim(graph: _Graph, ear: _Ear, found: Outgrowths, length: int, first: int) -> None:
    """Give the portions the owners from `first` on; or all the same, if they hang."""
    for position in range(length):
        dart, owner = ear.darts[position], first + ear.portions[position] - 1
        found.edge_owners[dart >> 1] = owner
        is_inner = position > 0 and ear.portions[position] == ear.portions[position - 1]
        if owner >= 0:
            found.ends[2 * owner + 1] = graph.dart_tails[dart ^ 1]
            found.is_plain[owner] = not is_inner
            if not is_inner:
                found.ends[2 * owner] = graph.dart_tails[dart]
        if is_inner:
            for slot in _slots_at(graph, ear, position):
                chord = widen(graph.adjacency.darts[slot])
                if found.edge_owners[chord >> 1] == NONE:
                    found.edge_owners[chord >> 1] = owner
