"""A union of dense distance graphs and plain arcs, cut into Monge blocks.

A graph's matrix has its rows in the order of the holes, and its columns in the opposite order.
Paths that cross can swap their ends, so the entries of one hole form two Monge triangles, either
side of the diagonal. Bellman–Ford searches those. Dijkstra's algorithm halves them into rectangles.

Between two holes, shortest paths wind around. Unroll the piece, so that the second hole repeats
for ever: the paths from one vertex end in one turn's worth of its copies, and that window only
moves forward from each row to the next. Each turn is the piece cut open along a shortest path, as
in Mozes and Wulff-Nilsen, and its part of the windows is a Monge staircase. At most three are met.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Heap,
    Indices,
    Longs,
    Numbers,
    Records,
    TooLargeError,
    empty_numbers,
    helper,
    inline,
    require_memory,
    unsigned_long,
    widen,
)
from _planarsp.search.weights import Scale
from monge.search import COLUMN, MOST_VALUES, ROW, Envelope, Workspace, new_row_set, new_workspace

SMALLEST_SEARCHED = 16
"""The least side of the squares along the diagonal that are relaxed entry by entry."""

FOR_STEPS, FOR_DIJKSTRA, IS_PLAIN, IS_FALLING = 1, 2, 4, 8
"""What a block is. Those for steps cover each entry once, and so do those for Dijkstra."""

_BOTH = FOR_STEPS | FOR_DIJKSTRA
_TURNS = 3
_FAR = 1 << 40

_COUNTS = np.dtype(
    [(name, np.int64) for name in ("vertices", "cells", "blocks", "rows", "columns", "depth")]
)
_BLOCK = np.dtype(
    [(name, np.int32) for name in ("kind", "first_row", "end_row", "first_column", "end_column")]
)
_TAIL = np.dtype(
    [
        ("vertex", np.int32),
        ("origin", np.int32),  # the caller's name for the graph or the arc
        ("next", np.int32),  # another row of its vertex for Dijkstra's algorithm, or NONE
        ("is_plain", np.int32),
    ]
)


class Part(NamedTuple):
    """One dense distance graph."""

    values: Numbers
    vertices: Indices  # per row: its vertex in the union
    hole_ends: Indices
    origin: int


class PlainArcs(NamedTuple):
    tails: Indices
    heads: Indices
    weights: Numbers
    first_origin: int  # the origins count up from here


class UnionLabels(NamedTuple):
    """What a search knows of each vertex of a union."""

    distances: Numbers
    parents: Indices  # the row whose entry gave the distance, or NONE
    states: Bytes  # for a search's own use


class Union(NamedTuple):
    """The blocks' rows and columns are numbered through. One thread fills it many times."""

    counts: Records  # one record: how much is in use, and the steps and settled vertices so far
    blocks: Records
    envelope: Envelope  # its values are the entries, less the potential of their heads
    tails: Records  # per row
    heads: Indices  # per column: its vertex
    first_rows: Indices  # per vertex: the start of its list of rows
    potential: Numbers  # per vertex
    constants: Numbers  # zero and infinity
    labels: UnionLabels
    cuts: Longs  # per row of the part that is being added: where its window starts
    column_ranges: Longs  # three rows, per column: its first row, its end row, its best row
    workspace: Workspace


def _counters(kind: Any) -> Any:
    """One record of zeros. It has a cache line to itself, or threads would fight over that."""
    return np.zeros(33, kind)[16:17]


def new_union(vertex_count: int, sizes: Longs, holes: Longs, arcs: int, scale: Scale) -> Union:
    """Allocate for graphs of these `sizes` and numbers of `holes`, and for `arcs` plain arcs."""
    largest = int(sizes.max(initial=1))
    per_vertex = largest.bit_length() + 2 + _TURNS * holes
    blocks = int((sizes // 2 + holes * (_TURNS * holes + 2 * largest.bit_length())).sum()) + arcs
    lines, cells = int(sizes @ per_vertex) + arcs + blocks + 1, int(sizes @ sizes) + arcs
    need = (cells + 2 * lines) * (scale.bits // 8 + 4) + 100 * lines
    require_memory(need, "a union of dense distance graphs")
    if cells > MOST_VALUES:
        raise TooLargeError(f"a union holds at most {MOST_VALUES:,} entries, not {cells:,}", need)

    def numbers(count: int) -> Numbers:
        return empty_numbers(count, scale.bits)

    def indices(count: int) -> Indices:
        return np.empty(count, np.int32)

    items = lines + vertex_count
    envelope = Envelope(
        numbers(cells),
        indices(cells),
        np.empty(lines, ROW),
        numbers(lines),
        new_row_set(lines),
        np.empty(lines, COLUMN),
        Heap(numbers(items), indices(items), indices(items)),
        _counters(np.int64),
    )
    return Union(
        _counters(_COUNTS),
        np.empty(blocks, _BLOCK),
        envelope,
        np.empty(lines, _TAIL),
        indices(lines),
        indices(vertex_count),
        numbers(vertex_count),
        scale.constants,
        UnionLabels(numbers(vertex_count), indices(vertex_count), np.empty(vertex_count, np.uint8)),
        np.empty(largest, np.int64),
        np.empty((3, lines), np.int64),
        new_workspace(largest, largest),
    )


@inline
def empty_union(union: Union, vertex_count: int) -> None:
    """Empty the union."""
    counts = union.counts[0]
    counts.vertices, counts.cells, counts.blocks, counts.rows = vertex_count, 0, 0, 0
    counts.columns = 1
    for vertex in range(vertex_count):
        union.first_rows[vertex], union.potential[vertex] = NONE, union.constants[0]


@inline
def add_graph(union: Union, part: Part, side: int) -> None:
    """Add a graph and its blocks, in time linear in its entries. Plain ones have this `side`."""
    counts, size = union.counts[0], len(part.vertices)
    for cell in range(size * size):
        union.envelope.values[unsigned_long(counts.cells + cell)] = part.values[unsigned_long(cell)]
    for hole in range(len(part.hole_ends)):
        rows = _hole(part, hole)
        for other in range(len(part.hole_ends) if rows[0] < rows[1] else 0):
            if other == hole:
                _add_hole(union, part, rows[0], rows[1], side)
            elif _hole(part, other)[0] < _hole(part, other)[1]:
                _add_between(union, part, rows, _mirrored(part, _hole(part, other)))
    counts.cells += size * size


@inline
def _hole(part: Part, hole: int) -> tuple[int, int]:
    return widen(part.hole_ends[hole - 1] if hole else 0), widen(part.hole_ends[hole])


@inline
def _mirrored(part: Part, rows: tuple[int, int]) -> tuple[int, int]:
    """The columns of the vertices of some rows."""
    return len(part.vertices) - rows[1], len(part.vertices) - rows[0]


@inline
def _add_hole(union: Union, part: Part, first: int, end: int, side: int) -> None:
    whole, hole, is_small = (-_FAR, _FAR), (first, end), end - first <= SMALLEST_SEARCHED
    for row in range(first, end):
        union.cuts[row] = len(part.vertices) - 1 - row
    plain = IS_PLAIN | (_BOTH if is_small else FOR_DIJKSTRA)
    for start in range(first, end, side):
        square = start, min(start + side, end)
        _add_block(union, part, plain, square, _mirrored(part, square), whole)
    for window in ((-_FAR, 0), (1, _FAR)):
        if not is_small:
            _add_block(
                union, part, widen(FOR_STEPS | IS_FALLING), hole, _mirrored(part, hole), window
            )
    while side < end - first:
        for middle in range(first + side, end, 2 * side):
            one, other = (middle - side, middle), (middle, min(middle + side, end))
            for rows, heads in ((one, other), (other, one)):
                _add_block(union, part, widen(FOR_DIJKSTRA), rows, _mirrored(part, heads), whole)
        side *= 2


@inline
def _add_between(union: Union, part: Part, rows: tuple[int, int], columns: tuple[int, int]) -> None:
    """Start each row's window as early as it can be, with the Monge inequality in the overlap.

    By induction it starts no later than the true one, and the true ones move by at most a turn.
    """
    size, width, values = len(part.vertices), columns[1] - columns[0], part.values
    if values[rows[0] * size + columns[0]] == union.constants[1]:
        return  # The holes are in different components, as outside a piece they can be.
    cut = 0
    for row in range(rows[0], rows[1]):
        start, lower = cut + (width - 1) * (row > rows[0]), row * size + columns[0]
        while start > cut:
            left, right = lower + (start - 1) % width, lower + start % width
            if values[left - size] + values[right] > values[right - size] + values[left]:
                break
            start -= 1
        cut, union.cuts[row] = start, columns[0] + start
    assert cut <= (_TURNS - 1) * width, "the windows between two holes move by at most two turns"
    for shift in range(0, cut + width, width):
        _add_block(union, part, widen(_BOTH), rows, columns, (-shift, width - shift))


@helper
def _add_block(
    union: Union,
    part: Part,
    kind: int,
    rows: tuple[int, int],
    columns: tuple[int, int],
    window: tuple[int, int],
) -> None:
    """Add the entries that lie within `window` of their rows' cuts."""
    counts, size = union.counts[0], len(part.vertices)
    shift = counts.columns - columns[0]
    for column in range(columns[0], columns[1]):
        union.heads[shift + column] = part.vertices[size - 1 - column]
    for index in range(rows[0], rows[1]):
        row = counts.rows + index - rows[0]
        record, cut = union.envelope.rows[row], union.cuts[index]
        record.cell = counts.cells + index * size - shift
        record.start = shift + min(max(cut + window[0], columns[0]), columns[1])
        record.stop = shift + min(max(cut + window[1], columns[0]), columns[1])
        _link(union, row, part.vertices[index], part.origin, kind)
    _close_block(union, kind, rows[1] - rows[0], columns[1] - columns[0])


@inline
def add_arcs(union: Union, arcs: PlainArcs) -> None:
    """Each arc is a block of one entry."""
    counts, (tails, heads, weights, origin) = union.counts[0], arcs
    for arc in range(len(tails)):
        record, column = union.envelope.rows[counts.rows], counts.columns
        record.cell, record.start, record.stop = counts.cells - column, column, column + 1
        union.heads[column], union.envelope.values[counts.cells] = heads[arc], weights[arc]
        counts.cells += 1
        _link(union, counts.rows, tails[arc], origin + arc, widen(_BOTH | IS_PLAIN))
        _close_block(union, widen(_BOTH | IS_PLAIN), widen(1), widen(1))


@inline
def _link(union: Union, row: int, vertex: int, origin: int, kind: int) -> None:
    tail, record = union.tails[row], union.envelope.rows[row]
    tail.vertex, tail.origin, tail.is_plain = vertex, origin, kind & IS_PLAIN
    if kind & FOR_DIJKSTRA and record.start < record.stop:
        tail.next, union.first_rows[vertex] = union.first_rows[vertex], row


@inline
def _close_block(union: Union, kind: int, row_count: int, column_count: int) -> None:
    """Record the block, and leave the spare row and column that the Monge heap needs."""
    counts = union.counts[0]
    block = union.blocks[counts.blocks]
    block.kind, block.first_row, block.first_column = kind, counts.rows, counts.columns
    block.end_row, block.end_column = counts.rows + row_count, counts.columns + column_count
    counts.blocks, counts.rows = counts.blocks + 1, block.end_row + 1
    counts.columns = block.end_column + 1
