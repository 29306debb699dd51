"""Kuratowski subgraphs from the `planarity` package.

Graphs go in and out as adjacency lists in text: at a million vertices that is quicker than one
Python call for each dart.

The package can embed a graph too, but takes three times as long as the left-right test.
"""

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Job,
    ensure,
    inline,
    kernel,
    require_memory,
    unsigned,
)
from separators.skeleton import Adjacency, Skeleton

_BYTES_PER_NODE = 500
_SPACE, _NEWLINE, _COLON, _MINUS, _ZERO, _ONE, _NINE = b" \n:-019"


def kuratowski_darts(skeleton: Skeleton, adjacency: Adjacency, job: Job) -> Indices:
    """The darts of a Kuratowski subgraph, in linear time. The graph is not planar."""
    import planarity

    nodes = skeleton.node_count
    require_memory(_BYTES_PER_NODE * nodes, "finding a Kuratowski subgraph")
    # No graph of 3n - 5 edges is planar, and `planarity` holds no more than 3n.
    dart_limit = min(len(adjacency.darts), 2 * 3 * nodes)
    buffer = np.empty((len(str(nodes)) + 4) * (dart_limit + 2 * nodes), np.uint8)
    length = job.call(_write_lists, skeleton.dart_tails, adjacency, dart_limit, buffer)
    graph = planarity.Graph()
    graph.gp_ReadFromString(f"N={nodes}\n{str(buffer[:length].data, 'ascii')}")
    del buffer
    ensure(graph.gp_Embed(planarity.EMBEDFLAGS_PLANAR) != planarity.OK, "the graph is planar")
    graph.gp_SortVertices()
    text = np.frombuffer(graph.gp_WriteToString(planarity.WRITE_ADJLIST).encode(), np.uint8)
    del graph
    darts, dart_to = np.empty(dart_limit, np.int32), np.empty(nodes, np.int32)
    count = job.call(_read_lists, text, skeleton.dart_tails, adjacency, dart_to, darts)
    return darts[:count]


@inline
def _write_number(number: int, text: Bytes, at: int) -> int:
    end, rest = at + 1, unsigned(number)
    power = 10
    while power <= number:
        end, power = end + 1, power * 10
    for place in range(end - 1, at - 1, -1):
        text[place] = _ZERO + rest % unsigned(10)
        rest = unsigned(rest // unsigned(10))
    return end


@kernel
def _write_lists(dart_tails: Indices, adjacency: Adjacency, dart_limit: int, text: Bytes) -> int:
    """Write a line `node: neighbour neighbour -1` for each node; returns the length."""
    at = 0
    for node in range(len(adjacency.first_out) - 1):
        at = _write_number(node, text, at)
        text[at] = _COLON
        at += 1
        for slot in range(adjacency.first_out[node], adjacency.first_out[node + 1]):
            if adjacency.darts[slot] < dart_limit:
                text[at] = _SPACE
                at = _write_number(dart_tails[adjacency.darts[slot] ^ 1], text, at + 1)
        text[at], text[at + 1], text[at + 2], text[at + 3] = _SPACE, _MINUS, _ONE, _NEWLINE
        at += 4
    return at


@kernel
def _read_lists(
    text: Bytes, dart_tails: Indices, adjacency: Adjacency, dart_to: Indices, darts: Indices
) -> int:
    """Turn a header and lines of neighbours back into darts, and return their number."""
    count, number, is_in_list = 0, NONE, False
    for character in text:
        if _ZERO <= character <= _NINE:
            number = 10 * max(number, 0) + character - _ZERO
            continue
        if character == _COLON:
            is_in_list = True
            for slot in range(adjacency.first_out[number], adjacency.first_out[number + 1]):
                dart_to[dart_tails[adjacency.darts[slot] ^ 1]] = adjacency.darts[slot]
        elif character == _MINUS:
            is_in_list = False
        elif is_in_list and number != NONE:
            darts[count] = dart_to[number]
            count += 1
        number = NONE
    return count
