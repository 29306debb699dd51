"""The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's three searches.

A depth-first search directs tree edges down and the others back up. The graph is planar if each
back edge can be put to the left or to the right of the tree so that none cross. The *low* of an
edge is the least height to which it, or a back edge below it, returns.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Records,
    group_by,
    inline,
    kernel,
    require_memory,
    take,
    widen,
)
from separators.skeleton import Adjacency, Skeleton

_BYTES_PER_EDGE = 100
_LEFT, _RIGHT = range(2)
_LOWEST, _HIGHEST = range(2)

_NODE = np.dtype(
    [
        ("height", np.int32),
        ("parent", np.int32),  # the dart down to it
        ("cursor", np.int32),  # its next slot in the current search
        ("bottom", np.int32),  # the size of the stack when the test entered it
    ]
)
_EDGE = np.dtype(
    [
        ("low", np.int32),
        ("second_low", np.int32),
        ("low_edge", np.int32),  # a back edge that returns to its low
        ("reference", np.int32),  # the edge by which its side is given, or NONE
        ("is_opposite", np.int32),  # to that edge; without one, whether it is on the left
    ]
)


class _Search(NamedTuple):
    dart_tails: Indices
    nodes: Records
    edges: Records  # and a spare one, which NONE indexes
    darts: Indices  # per edge: the one in the direction of the search
    stack: Indices  # [pair, side, end]: two runs of back edges that must take opposite sides


class _Rings(NamedTuple):
    """The darts around each node, as doubly linked lists."""

    after: Indices
    before: Indices
    flanks: Indices  # [node, side]: the dart beside which the next back edge is put


def embed(skeleton: Skeleton, adjacency: Adjacency, job: Job) -> Indices | None:
    """The rotation of a plane embedding, or None if there is none. Takes linear time."""
    count, edge_count, tails = skeleton.node_count, skeleton.edge_count, skeleton.dart_tails
    require_memory(_BYTES_PER_EDGE * edge_count, "the planarity test")
    nodes, edges = np.full(count, NONE, _NODE), np.empty(edge_count + 1, _EDGE)
    darts, nesting = np.full((2, edge_count), NONE, np.int32)
    search = _Search(tails, nodes, edges, darts, np.empty((edge_count + 2, 2, 2), np.int32))
    job.call(_orient, search, adjacency, nesting)
    inner_last = take(darts, group_by(nesting, 2 * count + 1, job)[1], job)
    first, order = group_by(take(tails, inner_last, job), count, job)
    outgoing = Adjacency(first, take(inner_last, order, job))
    if not job.call(_choose_sides, search, outgoing):
        return None
    rings = _Rings(*np.empty((2, len(tails)), np.int32), np.empty((count, 2), np.int32))  # type: ignore[call-arg]
    job.call(_order_outgoing, search, outgoing, rings, order)
    job.call(_insert_incoming, search, Adjacency(first, order), rings)
    return rings.after.copy()


@inline
def _enter(search: _Search, lists: Adjacency, node: int) -> int:
    search.nodes[node].cursor = lists.first_out[node]
    return node


@inline
def _next_dart(search: _Search, lists: Adjacency, node: int) -> int:
    """Take the next dart of a node, or return NONE once it has none left."""
    own = search.nodes[node]
    if own.cursor == lists.first_out[node + 1]:
        return NONE
    own.cursor += 1
    return widen(lists.darts[own.cursor - 1])


@kernel
def _orient(search: _Search, adjacency: Adjacency, nesting: Indices) -> None:
    nodes, tails = search.nodes, search.dart_tails
    for root in range(len(nodes)):
        if nodes[root].height != NONE:
            continue
        nodes[root].height, node = 0, _enter(search, adjacency, root)
        while True:
            dart = _next_dart(search, adjacency, node)
            if dart == NONE:
                if node == root:
                    break
                dart = widen(nodes[node].parent)
                node = widen(tails[dart])
                _pass_lows_up(search, dart >> 1, node, nesting)
            elif search.darts[dart >> 1] == NONE:
                edge, head = search.edges[dart >> 1], widen(tails[dart ^ 1])
                search.darts[dart >> 1], edge.reference, edge.is_opposite = dart, NONE, False
                edge.low = edge.second_low = nodes[node].height
                if nodes[head].height == NONE:
                    nodes[head].height, nodes[head].parent = nodes[node].height + 1, dart
                    node = _enter(search, adjacency, head)
                else:
                    edge.low = nodes[head].height
                    _pass_lows_up(search, dart >> 1, node, nesting)


@inline
def _pass_lows_up(search: _Search, number: int, tail: int, nesting: Indices) -> None:
    """Of two edges with one low, the one with a second return must lie inside."""
    edge, node = search.edges[number], search.nodes[tail]
    nesting[number] = 2 * edge.low + (edge.second_low < node.height)
    above = search.edges[node.parent >> 1]
    if edge.low == above.low:
        above.second_low = min(above.second_low, edge.second_low)
    else:
        others = min(above.second_low, edge.second_low)
        above.second_low = min(max(above.low, edge.low), others)
        above.low = min(above.low, edge.low)


@kernel
def _choose_sides(search: _Search, outgoing: Adjacency) -> bool:
    """Give each edge its side relative to another; returns False if that is impossible."""
    nodes, tails, size = search.nodes, search.dart_tails, 0
    for root in range(len(nodes)):
        if nodes[root].parent != NONE:
            continue
        node = _enter(search, outgoing, root)
        while True:
            dart, bottom = _next_dart(search, outgoing, node), size
            if dart == NONE:
                if node == root:
                    break
                dart, bottom = widen(nodes[node].parent), widen(nodes[node].bottom)
                node = widen(tails[dart])
                size = _drop_returns(search, dart >> 1, widen(nodes[node].height), size)
            elif nodes[tails[dart ^ 1]].parent == dart:
                node = _enter(search, outgoing, widen(tails[dart ^ 1]))
                nodes[node].bottom = size
                continue
            else:
                search.edges[dart >> 1].low_edge = dart >> 1
                _set_run(search, size, _LEFT, widen(NONE), widen(NONE))
                _set_run(search, size, _RIGHT, dart >> 1, dart >> 1)
                size += 1
            if search.edges[dart >> 1].low >= nodes[node].height:
                continue
            above = widen(nodes[node].parent >> 1)
            if dart == outgoing.darts[outgoing.first_out[node]]:
                search.edges[above].low_edge = search.edges[dart >> 1].low_edge
            else:
                size = _constrain(search, dart >> 1, above, bottom, size)
                if size == NONE:
                    return False
    return True


@inline
def _set_run(search: _Search, pair: int, side: int, lowest: int, highest: int) -> None:
    search.stack[pair, side, _LOWEST], search.stack[pair, side, _HIGHEST] = lowest, highest


@inline
def _join(search: _Search, run: tuple[int, int], pair: int, side: int) -> tuple[int, int]:
    """A run with one of the stack added below it."""
    lowest, highest = search.stack[pair, side, _LOWEST], search.stack[pair, side, _HIGHEST]
    if highest == NONE:
        return run
    search.edges[run[_LOWEST]].reference = highest
    return widen(lowest), widen(highest) if run[_HIGHEST] == NONE else run[_HIGHEST]


@inline
def _returns_above(search: _Search, pair: int, side: int, height: int) -> bool:
    highest = search.stack[pair, side, _HIGHEST]
    return bool(highest != NONE and search.edges[highest].low > height)


@inline
def _constrain(search: _Search, edge: int, above: int, bottom: int, size: int) -> int:
    """Put an edge's returns on one side, and those of its elder siblings that they would cross on
    the other. Returns the new size of the stack, or NONE if that is impossible."""
    edges, stack = search.edges, search.stack
    left = right = widen(NONE), widen(NONE)
    while size > bottom:
        size -= 1
        side = widen(stack[size, _LEFT, _HIGHEST] == NONE)
        if stack[size, 1 - side, _HIGHEST] != NONE:
            return NONE
        lowest = edges[stack[size, side, _LOWEST]]
        if lowest.low > edges[above].low:
            right = _join(search, right, size, side)
        else:
            lowest.reference = edges[above].low_edge
    while size > 0:
        crosses_left = _returns_above(search, size - 1, widen(_LEFT), widen(edges[edge].low))
        crosses_right = _returns_above(search, size - 1, widen(_RIGHT), widen(edges[edge].low))
        if crosses_left and crosses_right:
            return NONE
        if not crosses_left and not crosses_right:
            break
        size, side = size - 1, widen(crosses_right)
        left, right = _join(search, left, size, side), _join(search, right, size, 1 - side)
    _set_run(search, size, _LEFT, left[_LOWEST], left[_HIGHEST])
    _set_run(search, size, _RIGHT, right[_LOWEST], right[_HIGHEST])
    return size + (left[_HIGHEST] != NONE or right[_HIGHEST] != NONE)


@inline
def _drop_returns(search: _Search, edge: int, height: int, size: int) -> int:
    """Going back up a tree edge, forget the back edges that end at its tail; returns the size."""
    edges, stack = search.edges, search.stack
    while size > 0 and _lowest_return(search, size - 1) == height:
        size -= 1
        edges[stack[size, _LEFT, _LOWEST]].is_opposite = True
    if size == 0:
        return size
    top = stack[size - 1]
    for side in range(2):
        while top[side, _HIGHEST] != NONE and edges[top[side, _HIGHEST]].low == height:
            top[side, _HIGHEST] = edges[top[side, _HIGHEST]].reference
        if top[side, _HIGHEST] == NONE and top[side, _LOWEST] != NONE:
            last = edges[top[side, _LOWEST]]
            last.reference, last.is_opposite = top[1 - side, _LOWEST], True
            top[side, _LOWEST] = NONE
    if edges[edge].low < height:
        left, right = top[_LEFT, _HIGHEST], top[_RIGHT, _HIGHEST]
        is_left = left != NONE and (right == NONE or edges[left].low > edges[right].low)
        edges[edge].reference = left if is_left else right
    return size


@inline
def _lowest_return(search: _Search, pair: int) -> int:
    left, right = search.stack[pair, _LEFT, _LOWEST], search.stack[pair, _RIGHT, _LOWEST]
    left, right = right if left == NONE else left, left if right == NONE else right
    return widen(min(search.edges[left].low, search.edges[right].low))


@inline
def _is_left(search: _Search, edge: int) -> bool:
    """Follow the references to their end, and leave each edge on the way with its own side."""
    edges, is_left, other = search.edges, 0, edge
    while other != NONE:
        is_left, other = is_left ^ edges[other].is_opposite, widen(edges[other].reference)
    other = edge
    while other != NONE:
        own = edges[other]
        own.is_opposite, is_left = is_left, is_left ^ own.is_opposite
        other, own.reference = widen(own.reference), NONE
    return bool(edges[edge].is_opposite)


@inline
def _put_after(rings: _Rings, known: int, dart: int) -> None:
    following = rings.after[known]
    rings.after[known], rings.before[following] = dart, dart
    rings.after[dart], rings.before[dart] = following, known


@kernel
def _order_outgoing(search: _Search, outgoing: Adjacency, rings: _Rings, ordered: Indices) -> None:
    """Link each node's dart to its parent, its left darts innermost first, and its right ones."""
    for node in range(len(search.nodes)):
        first, end = outgoing.first_out[node], outgoing.first_out[node + 1]
        middle = widen(first)
        for dart in outgoing.darts[first:end]:
            middle += _is_left(search, widen(dart >> 1))
        left = right = middle
        for dart in outgoing.darts[first:end]:
            is_left = search.edges[dart >> 1].is_opposite
            left, right = left - is_left, right + 1 - is_left
            ordered[left if is_left else right - 1] = dart
        parent = search.nodes[node].parent
        if parent != NONE or first < end:
            last = widen(ordered[first] if parent == NONE else parent ^ 1)
            rings.after[last] = rings.before[last] = last
            for dart in ordered[first + (parent == NONE) : end]:
                _put_after(rings, last, widen(dart))
                last = widen(dart)


@kernel
def _insert_incoming(search: _Search, outgoing: Adjacency, rings: _Rings) -> None:
    """A back edge arrives beside the tree edge by which the search has left its head."""
    nodes, tails, flanks = search.nodes, search.dart_tails, rings.flanks
    for root in range(len(nodes)):
        node = _enter(search, outgoing, root) if nodes[root].parent == NONE else NONE
        while node != NONE:
            dart = _next_dart(search, outgoing, node)
            if dart == NONE:
                node = NONE if node == root else widen(tails[nodes[node].parent])
                continue
            head = widen(tails[dart ^ 1])
            if nodes[head].parent == dart:
                flanks[node, _LEFT] = flanks[node, _RIGHT] = dart
                node = _enter(search, outgoing, head)
            elif search.edges[dart >> 1].is_opposite:
                _put_after(rings, widen(rings.before[flanks[head, _LEFT]]), dart ^ 1)
                flanks[head, _LEFT] = dart ^ 1
            else:
                _put_after(rings, widen(flanks[head, _RIGHT]), dart ^ 1)
