"""The fewest nodes that separate the two ends of a part, within a corridor across it.

This is Schild and Sommer's Inertial Flow. Nodes below the corridor are sources and those above it
sinks, and any of them may be cut. Paths that share no node are a bipartite matching: each node but
a source is an *entrance*, each but a sink an *exit*, and an exit may take the entrance of a
neighbour or its own. So one augmenting search from each source finds a maximum flow, and the
searches that fail leave the side of the sources marked.
"""

from typing import NamedTuple

from _planarsp.runtime import NONE, Bytes, Indices, inline, unsigned, widen
from separators.skeleton import Neighbours

LEFT, RIGHT, CUT = range(3)
_UNSEEN = -2


class Corridor(NamedTuple):
    """The nodes with keys from `low` up to `high`. If the two are equal, it is a straight line."""

    keys: Indices
    tops: Indices
    low: int
    high: int


class Flow(NamedTuple):
    """The state of a flow at each node. Parts that share no node may use it side by side."""

    mates: Indices  # the exit that takes its entrance; NONE for its own, or none at a sink
    parents: Indices  # the entrance from which a search came to it: NONE for the source, or _UNSEEN
    sides: Bytes


@inline
def cut_corridor(
    graph: Neighbours,
    corridor: Corridor,
    flow: Flow,
    nodes: Indices,
    lists: tuple[Indices, Indices],
    most: int,
) -> tuple[int, int]:
    """Fill `flow.sides` for `nodes`; returns the sizes of the cut and of the left side.

    It gives up once the cut has more than `most` nodes. Each of the `lists` holds all `nodes`.
    """
    sources, met = lists
    count = left = cut = 0
    for node in nodes:
        at = unsigned(node)
        is_below = corridor.keys[at] < corridor.low
        flow.mates[at], flow.parents[at], flow.sides[at] = NONE, _UNSEEN, RIGHT - is_below
        sources[unsigned(count)] = node
        count, left = count + (is_below & (corridor.tops[at] >= corridor.low)), left + is_below
    for source in sources[:count]:
        sink, size = _search(graph, corridor, flow, source, met)
        if sink == NONE:
            left += _claim(flow, met[:size])
            continue
        _augment(flow, source, sink)
        for entrance in met[:size]:
            flow.parents[unsigned(entrance)] = _UNSEEN
        flow.sides[source], cut, left = CUT, cut + 1, left - 1
        if cut > most:
            break
    return cut, left


@inline
def _exit_of(flow: Flow, entrance: int) -> int:
    mate = widen(flow.mates[unsigned(entrance)])
    return entrance if mate == NONE else mate


@inline
def _search(
    graph: Neighbours, corridor: Corridor, flow: Flow, source: int, met: Indices
) -> tuple[int, int]:
    """List the entrances that `source` reaches, up to a free sink; returns it and their number.

    It runs towards the sinks for as long as it can, and otherwise goes on breadth-first.
    """
    entrance, node, done, size = widen(NONE), source, 0, 0
    while True:
        ahead, highest = widen(NONE), widen(corridor.keys[unsigned(node)])
        end = graph.first_out[unsigned(node + 1)]
        for slot in range(graph.first_out[unsigned(node)], end + 1):
            head = unsigned(graph.heads[unsigned(slot)] if slot < end else node)
            key = widen(corridor.keys[head])
            if key >= corridor.low and flow.parents[head] == _UNSEEN:
                flow.parents[head], met[unsigned(size)], size = entrance, head, size + 1
                if flow.mates[head] == NONE and key > highest:
                    ahead, highest = widen(head), key
        if highest >= corridor.high:
            return ahead, size
        if ahead == NONE:
            if done == size:
                return NONE, size
            ahead, done = widen(met[unsigned(done)]), done + 1
        entrance, node = ahead, _exit_of(flow, ahead)


@inline
def _augment(flow: Flow, source: int, entrance: int) -> None:
    while entrance != NONE:
        before = widen(flow.parents[entrance])
        mate = source if before == NONE else _exit_of(flow, before)
        flow.mates[entrance], entrance = NONE if mate == entrance else mate, before


@inline
def _claim(flow: Flow, met: Indices) -> int:
    """Mark what a failed search met, which no later path passes; return the left side's gain."""
    for entrance in met:
        flow.sides[unsigned(entrance)] = CUT
    for entrance in met:
        flow.sides[unsigned(_exit_of(flow, entrance))] = LEFT
    return len(met)
