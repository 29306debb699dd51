"""FR-Dijkstra: Dijkstra's algorithm on a union, in O(b log² b) for b boundary vertices.

Each block has a Monge heap. A settled vertex activates its O(log b) rows, and each column leaves
its heap once. Keys are distances less the potential, so that they never fall.

This is Fakcharoenphol and Rao's bound. The gain of a factor log² log b that Karczmarz and
Sankowski's Lemma 19 cites is not built.
"""

from typing import Any

from _planarsp.runtime import NONE, Numbers, inline, kernel, push, remove_least, unsigned, widen
from ddg.fr.union import FOR_DIJKSTRA, IS_PLAIN, Union
from monge.search import (
    Envelope,
    activate_row,
    build_tree,
    clear_rows,
    extract_column,
    reset_heap,
    row_owning,
)


@kernel
def set_potential(union: Union, potential: Numbers) -> None:
    """Prepare for searches under a feasible potential, in time linear in the entries."""
    counts, values, has_heaps = union.counts[0], union.envelope.values, False
    for index in range(counts.blocks):
        block = union.blocks[index]
        has_heaps |= block.kind & (FOR_DIJKSTRA | IS_PLAIN) == FOR_DIJKSTRA
        for row in range(block.first_row, block.end_row if block.kind & FOR_DIJKSTRA else 0):
            record = union.envelope.rows[row]
            for column in range(record.start, record.stop):
                head, cell = unsigned(union.heads[column]), unsigned(record.cell + column)
                values[cell] = values[cell] + union.potential[head] - potential[head]
    for vertex in range(counts.vertices):
        union.potential[vertex] = potential[vertex]
    build_tree(values, union.envelope.tree[: counts.cells * has_heaps])


@kernel
def search_from(union: Union, source: int) -> None:
    for vertex in range(union.counts[0].vertices):
        union.labels.distances[vertex] = union.constants[1]
    union.labels.distances[source] = union.constants[0]
    search(union)


@kernel
def search(union: Union) -> None:
    """Lower the union's distances to the least sum of one of them and a path."""
    counts, whole, labels = union.counts[0], union.envelope, union.labels
    tree = whole.tree[: counts.cells]
    envelope = Envelope(
        whole.values,
        tree,
        whole.rows,
        whole.offsets,
        whole.owners,
        whole.columns,
        whole.queue,
        whole.reads,
    )
    queue, size, unsettled = envelope.queue, _start(union), counts.vertices
    while size > 0 and unsettled > 0:
        key, item = queue.keys[0], widen(queue.items[0])
        size, vertex = remove_least(queue, size), item - counts.columns
        if item < counts.columns:
            row, vertex = row_owning(envelope, item), widen(union.heads[unsigned(item)])
            if row == NONE:
                continue
            size = extract_column(envelope, size, item)
            if (
                not labels.states[vertex]
                and key + union.potential[vertex] < labels.distances[vertex]
            ):
                labels.distances[vertex] = key + union.potential[vertex]
                labels.parents[vertex] = row
        if not labels.states[vertex]:
            labels.states[vertex], unsettled = True, unsettled - 1
            size, counts.depth = _scan(union, envelope, size, vertex), counts.depth + 1


@inline
def _start(union: Union) -> int:
    """Empty the heaps and queue the vertices with a distance; returns the size of the queue."""
    counts, envelope, labels = union.counts[0], union.envelope, union.labels
    clear_rows(envelope.owners, counts.rows)
    for index in range(counts.blocks):
        block = union.blocks[index]
        if block.kind & (FOR_DIJKSTRA | IS_PLAIN) == FOR_DIJKSTRA:
            reset_heap(envelope, widen(block.end_row), block.first_column, block.end_column)
    size = widen(0)
    for vertex in range(counts.vertices):
        labels.states[vertex], labels.parents[vertex] = False, NONE
        envelope.queue.places[counts.columns + vertex] = NONE
        if labels.distances[vertex] < union.constants[1]:
            size = _queue_vertex(union, size, vertex)
    return size


@inline
def _queue_vertex(union: Union, size: int, vertex: int) -> int:
    key = union.labels.distances[unsigned(vertex)] - union.potential[unsigned(vertex)]
    return push(union.envelope.queue, size, key, union.counts[0].columns + vertex)


@inline
def _scan(union: Union, envelope: Envelope, size: int, vertex: int) -> int:
    """By the triangle inequality, nothing is gained in the graph that has led to the vertex."""
    distance, row = union.labels.distances[vertex], widen(union.first_rows[vertex])
    parent = union.labels.parents[vertex]
    while row != NONE:
        tail = union.tails[unsigned(row)]
        is_needed = parent == NONE or tail.origin != union.tails[unsigned(parent)].origin
        if is_needed and tail.is_plain:
            size = _relax(union, size, row, distance)
        elif is_needed:
            size = activate_row(envelope, size, row, distance)
        row = widen(tail.next)
    return size


@inline
def _relax(union: Union, size: int, row: int, distance: Any) -> int:
    record, labels = union.envelope.rows[unsigned(row)], union.labels
    union.envelope.reads[0] += record.stop - record.start
    for column in range(record.start, record.stop):
        head = unsigned(union.heads[unsigned(column)])
        reduced = union.envelope.values[unsigned(record.cell + column)]
        if distance + reduced + union.potential[head] < labels.distances[head]:
            labels.distances[head] = distance + reduced + union.potential[head]
            labels.parents[head] = row
            size = _queue_vertex(union, size, widen(head))
    return size
