"""An open ear decomposition of every block, with the first stage of finding outgrowths.

The ears are Schmidt's chains of a depth-first search: a back edge, and then tree edges up to a
vertex that an earlier ear has. A block's first ear is closed, and a bridge counts as an ear. An
ear whose ends are consecutive on an earlier one takes that edge's place, and the edge is a chord.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Mask, helper, inline, kernel, widen
from separators.skeleton import Adjacency

OFF_EARS, ON_AN_EAR = -1, -2


class Ears(NamedTuple):
    """The ears with more than one edge, and the bridges, in their order."""

    starts: Indices  # per ear, and one more
    darts: Indices  # along each ear
    is_spliced: Mask  # per ear: whether it has taken an edge's place
    edge_ears: Indices  # per edge: the ear in its place, or ON_AN_EAR, or OFF_EARS


class _Search(NamedTuple):
    order: Indices  # the nodes in preorder
    places: Indices  # per node: in that order
    ups: Indices  # per node: the dart to its parent, or NONE
    cursors: Indices  # per node: its next dart; later, its dart from the node whose turn it is
    is_reached: Mask  # per node: by an ear


def find_ears(dart_tails: Indices, adjacency: Adjacency, job: Job) -> Ears:
    nodes, edges = len(adjacency.first_out) - 1, len(dart_tails) // 2
    order, places, ups = np.full((3, nodes), NONE, np.int32)
    search = _Search(order, places, ups, adjacency.first_out[:-1].copy(), np.zeros(nodes, np.bool_))
    job.call(_search_depth_first, dart_tails, adjacency, search)
    search.cursors[:] = 0
    starts, darts = np.zeros(nodes + 1, np.int32), np.empty(edges, np.int32)
    ears = Ears(starts, darts, np.zeros(nodes, np.bool_), np.full(edges, OFF_EARS, np.int32))
    count = job.call(_list_ears, dart_tails, adjacency, search, ears)
    return ears._replace(starts=starts[: count + 1], is_spliced=ears.is_spliced[:count])


@kernel
def _search_depth_first(dart_tails: Indices, adjacency: Adjacency, search: _Search) -> None:
    count = 0
    for root in range(len(search.order)):
        node = root if search.places[root] == NONE else NONE
        while node != NONE:
            if search.places[node] == NONE:
                search.order[count], search.places[node], count = node, count, count + 1
            if search.cursors[node] == adjacency.first_out[node + 1]:
                node = NONE if node == root else widen(dart_tails[search.ups[node] ^ 1])
                continue
            back = adjacency.darts[search.cursors[node]] ^ 1
            search.cursors[node] += 1
            if search.places[dart_tails[back]] == NONE:
                node = widen(dart_tails[back])
                search.ups[node] = back


@kernel
def _list_ears(dart_tails: Indices, adjacency: Adjacency, search: _Search, ears: Ears) -> int:
    count = 0
    for node in search.order:
        if not search.is_reached[node] and search.ups[node] != NONE:
            ears.darts[ears.starts[count]] = search.ups[node] ^ 1
            ears.edge_ears[search.ups[node] >> 1] = ON_AN_EAR
            ears.starts[count + 1], count = ears.starts[count] + 1, count + 1
        search.is_reached[node] = True
        darts = adjacency.darts[adjacency.first_out[node] : adjacency.first_out[node + 1]]
        for dart in darts:
            search.cursors[dart_tails[dart ^ 1]] = dart
        for dart in darts:
            head = dart_tails[dart ^ 1]
            if not search.is_reached[head] and search.ups[head] != dart ^ 1:
                _add_ear(dart_tails, search, ears, count, widen(dart))
                count += 1
    return count


@inline
def _add_ear(dart_tails: Indices, search: _Search, ears: Ears, ear: int, dart: int) -> None:
    start, end = dart_tails[dart], ears.starts[ear]
    while True:
        ears.darts[end], ears.edge_ears[dart >> 1], end = dart, ON_AN_EAR, end + 1
        node = dart_tails[dart ^ 1]
        if search.is_reached[node]:
            break
        search.is_reached[node], dart = True, widen(search.ups[node])
    ears.starts[ear + 1], across = end, search.cursors[node]
    is_edge = dart_tails[across] == start and dart_tails[across ^ 1] == node
    if is_edge and ears.edge_ears[across >> 1] == ON_AN_EAR:
        ears.edge_ears[across >> 1], ears.is_spliced[ear] = ear, True


@helper
def expand_ear(dart_tails: Indices, ears: Ears, ear: int, path: Indices) -> int:
    """List an ear's darts with all that is spliced into it; returns their number.

    Those that are still to come wait at the far end of `path`, which has a place for each edge.
    """
    length, waiting = 0, _push(ears, ear, 0, path, len(path))
    while waiting < len(path):
        dart, waiting = path[waiting], waiting + 1
        inner = widen(ears.edge_ears[dart >> 1])
        if inner == ON_AN_EAR:
            path[length], length = dart, length + 1
        else:
            is_turned = dart_tails[ears.darts[ears.starts[inner]]] != dart_tails[dart]
            waiting = _push(ears, inner, widen(is_turned), path, waiting)
    return length


@inline
def _push(ears: Ears, ear: int, turn: int, path: Indices, waiting: int) -> int:
    first, end = ears.starts[ear], ears.starts[ear + 1]
    for step in range(end - first):
        path[waiting - 1 - step] = ears.darts[first + step if turn else end - 1 - step] ^ turn
    return waiting - (end - first)
