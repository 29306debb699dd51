"""Pseudo sequencing: long sequences of faces become hammocks.

With its outgrowths absorbed, a hammock is two paths with rungs between them that do not cross; the
paths may also meet. One is grown from a face at a vertex of low degree, at two *fronts* of two
vertices each. A vertex leaves a front only when the hammock has all its edges, so the four on the
fronts are the attachments. Within a sequence one vertex of a front always has a single edge left,
so a right start runs to both ends. A wrong one may run through a whole fan before it stalls, so all
starts at a vertex are tried, and the longest is kept.

That takes linear time. A look at a vertex's edges is paid for when the hammock takes them all, and
the four vertices that stay on the fronts are looked at only if the hammock is long enough to pay.

This takes the place of the paper's ten tests of degrees, so the number of hammocks is not proven to
be within a constant of the least.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Mask,
    group_by,
    helper,
    inline,
    kernel,
    run_of,
    widen,
)
from separators.skeleton import Adjacency

_MOST_SEED_DEGREE = 4
_LEAST_EDGES = (24, 6)  # of the sequences that are kept in a first round, and in a second
_LOOKS_PER_EDGE = 24  # of a growing hammock, in one search of a node's edges


class _Strip(NamedTuple):
    dart_tails: Indices
    adjacency: Adjacency
    is_plain: Mask  # per edge: whether it may be a rung
    owners: Indices  # per edge: its hammock, or NONE
    missing: Indices  # per node: its edges that the growing hammock lacks
    taken: Indices  # the edges of that hammock
    fronts: Longs  # four nodes; `place ^ 1` is the other on a front
    counts: Longs  # of those edges, of the hammocks before, and of all looks at an edge


def find_sequences(ends: Indices, is_plain: Mask, node_count: int, job: Job) -> tuple[Indices, int]:
    """Find the long sequences. An edge in none is a hammock of its own.

    Returns the hammock of each edge, and the number of all looks at an edge.
    """
    adjacency = Adjacency(*group_by(ends, node_count, job))
    owners, taken = np.full((2, len(is_plain)), NONE, np.int32)
    state = np.diff(adjacency.first_out), taken, np.zeros(4, np.int64), np.zeros(3, np.int64)
    strip = _Strip(ends, adjacency, is_plain, owners, *state)
    for least in _LEAST_EDGES:
        job.call(_try_seeds, strip, least)
    is_left = owners == NONE
    owners[is_left] = strip.counts[1] + np.arange(np.count_nonzero(is_left))
    return owners, int(strip.counts[2])


@inline
def _degree(strip: _Strip, node: int) -> int:
    return len(run_of(strip.adjacency.first_out, node))


@inline
def _affordable_slots(strip: _Strip, node: int) -> range:
    """Return a node's slots, or none if the growing hammock is too short to pay for them."""
    first, degree = widen(strip.adjacency.first_out[node]), _degree(strip, node)
    degree *= degree <= _LOOKS_PER_EDGE * strip.counts[0]
    strip.counts[2] += degree
    return range(first, first + degree)


@inline
def _head(strip: _Strip, dart: int) -> int:
    return widen(strip.dart_tails[dart ^ 1])


@inline
def _is_free(strip: _Strip, dart: int) -> bool:
    return bool(strip.owners[dart >> 1] == NONE)


@inline
def _is_new(strip: _Strip, node: int) -> bool:
    return bool(strip.missing[node] == _degree(strip, node))


@helper
def _take(strip: _Strip, dart: int) -> None:
    strip.owners[dart >> 1], strip.taken[strip.counts[0]] = strip.counts[1], dart >> 1
    strip.counts[0] += 1
    strip.missing[strip.dart_tails[dart]] -= 1
    strip.missing[strip.dart_tails[dart ^ 1]] -= 1


@kernel
def _try_seeds(strip: _Strip, least: int) -> None:
    """Keep the longest of all starts at a node, if that has `least` edges."""
    for node in range(len(strip.missing)):
        darts = strip.adjacency.darts[strip.adjacency.first_out[node] :][: _degree(strip, node)]
        best_size, best_rung, best_along = least - 1, NONE, NONE
        for pair in range(len(darts) ** 2 if len(darts) <= _MOST_SEED_DEGREE else 0):
            rung, along = widen(darts[pair // len(darts)]), widen(darts[pair % len(darts)])
            if _is_free(strip, rung) and _is_free(strip, along):
                _grow(strip, node, rung, along)
                if strip.counts[0] > best_size:
                    best_size, best_rung, best_along = strip.counts[0], rung, along
                _finish(strip, widen(NONE))
        if best_rung != NONE:
            _grow(strip, node, best_rung, best_along)
            _finish(strip, strip.counts[1])
            strip.counts[1] += 1


@helper
def _finish(strip: _Strip, owner: int) -> None:
    for edge in strip.taken[: strip.counts[0]]:
        strip.owners[edge] = owner
        strip.missing[strip.dart_tails[2 * edge]] += 1
        strip.missing[strip.dart_tails[2 * edge + 1]] += 1
    strip.counts[0] = 0


@helper
def _grow(strip: _Strip, node: int, rung: int, along: int) -> None:
    """Start from a rung and the edge along a path from it; or from edges between two nodes."""
    fronts, across, ahead = strip.fronts, _head(strip, rung), _head(strip, along)
    if across != ahead and not strip.is_plain[rung >> 1]:
        return
    _take(strip, rung)
    if along != rung:
        _take(strip, along)
    fronts[0], fronts[1] = ahead, across
    fronts[2], fronts[3] = node, node if across == ahead else across
    before = 0
    while strip.counts[0] > before:
        before = strip.counts[0]
        for place in range(0, 4, 2):
            while _advance_front(strip, place):
                pass


@inline
def _advance_front(strip: _Strip, first: int) -> bool:
    """One front runs until it stalls, so that the other is not searched again at each step."""
    has_moved = False
    for place in range(first, first + 2):
        while _advance(strip, place):
            has_moved = True
    return has_moved


@helper
def _between(strip: _Strip, one: int, other: int, is_rung: bool) -> int:
    """A free dart between two nodes, which is plain or is not; or NONE."""
    if _degree(strip, other) < _degree(strip, one):
        one, other = other, one
    for slot in _affordable_slots(strip, one):
        dart = widen(strip.adjacency.darts[slot])
        is_kind = strip.is_plain[dart >> 1] == is_rung
        if _head(strip, dart) == other and is_kind and _is_free(strip, dart):
            return dart
    return NONE


@helper
def _advance(strip: _Strip, place: int) -> bool:
    """Move one node of a front on, or add a rung; returns whether that could be done."""
    fronts = strip.fronts
    node, partner = fronts[place], fronts[place ^ 1]
    if node == partner:
        return _leave_pinch(strip, place)
    if strip.missing[node] == 0:
        fronts[place] = partner
        return True
    is_shared = node == fronts[place ^ 2] or node == fronts[place ^ 3]
    for is_rung in (True, False):
        dart = _between(strip, node, partner, is_rung)
        if dart != NONE and (is_rung or is_shared or strip.missing[node] == 1):
            _take(strip, dart)
            fronts[place] = node if is_rung else partner
            return True
    dart = NONE
    if strip.missing[node] == 1:
        dart = _to_a_new_node(strip, node, 1 << 31)
    elif is_shared and strip.missing[partner] > 1:
        dart = _under_a_rung(strip, node, partner)
    return _move(strip, place, dart)


@inline
def _move(strip: _Strip, place: int, dart: int) -> bool:
    if dart != NONE:
        _take(strip, dart)
        strip.fronts[place] = _head(strip, dart)
    return dart != NONE


@helper
def _to_a_new_node(strip: _Strip, node: int, most_degree: int) -> int:
    for slot in _affordable_slots(strip, node):
        dart = widen(strip.adjacency.darts[slot])
        head = _head(strip, dart)
        is_low = strip.missing[head] <= most_degree
        if _is_free(strip, dart) and is_low and _is_new(strip, head):
            return dart
    return NONE


@helper
def _under_a_rung(strip: _Strip, node: int, partner: int) -> int:
    """A node on both fronts has edges to both sides. Its next on this side has the next rung."""
    is_fewer = _degree(strip, node) <= _degree(strip, partner)
    most_looks = strip.counts[2] + 4 * _LOOKS_PER_EDGE * strip.counts[0]
    for slot in _affordable_slots(strip, node if is_fewer else partner):
        if strip.counts[2] > most_looks:
            break
        dart = widen(strip.adjacency.darts[slot])
        head = _head(strip, dart)
        if _is_new(strip, head) and _between(strip, head, partner, dart >= 0) != NONE:
            for is_plain in (True, False):
                along = _between(strip, node, head, is_plain)
                if along != NONE:
                    return along if strip.dart_tails[along] == node else along ^ 1
    return NONE


@helper
def _leave_pinch(strip: _Strip, place: int) -> bool:
    """Where the paths meet, one goes on along the outermost edge of a fan."""
    node = strip.fronts[place]
    if strip.missing[node] == 0:
        return False
    most_degree = 1 << 31 if strip.missing[node] <= 2 else 2
    return _move(strip, place, _to_a_new_node(strip, node, most_degree))
