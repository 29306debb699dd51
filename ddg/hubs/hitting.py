"""The greedy hitting set of a forest's paths (Lemma 8)."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Heap,
    Indices,
    Job,
    Longs,
    inline,
    kernel,
    push,
    remove_least,
    require_memory,
    widen,
)
from ddg.hubs.runs import Forest


class _Cover(NamedTuple):
    paths: Indices  # per node: the paths through it that are not hit yet
    first_children: Indices  # per node
    siblings: Indices  # per node: the next
    same_vertex: Indices  # per node: the next of the same vertex
    first_nodes: Indices  # per vertex
    scores: Longs  # per vertex: the paths through it that are not hit yet


def hitting_set(forest: Forest, vertex_count: int, job: Job) -> tuple[Indices, int]:
    """Vertices that meet each path from a root to a leaf, in ascending order, and the work.

    It takes the vertex on most paths until none is left. For k simple paths of h hops that gives
    at most 1 + n ln(k) / (h + 1) vertices, in O(k h) steps.
    """
    nodes = len(forest.parents)
    require_memory(16 * nodes, "the paths between hubs")
    lists = (np.full(count, NONE, np.int32) for count in (nodes, nodes, nodes, vertex_count))
    cover = _Cover._make([np.zeros(nodes, np.int32), *lists, np.zeros(vertex_count, np.int64)])
    places, chosen = np.full(vertex_count, NONE, np.int32), np.empty(vertex_count, np.int32)
    heap = Heap(np.empty(vertex_count, np.int64), np.empty_like(places), places)
    count, work = job.call(_choose, forest, cover, heap, chosen)
    return np.sort(chosen[:count]), work


@kernel
def _choose(forest: Forest, cover: _Cover, heap: Heap, chosen: Indices) -> tuple[int, int]:
    """Scores only fall, so the heap learns of that when their vertex comes to its top."""
    _count_paths(forest, cover)
    size, count, work = widen(0), 0, len(forest.parents)
    for vertex in range(len(cover.scores)):
        size = push(heap, size, -cover.scores[vertex], vertex)
    while size > 0 and heap.keys[0] < 0:
        vertex, score = widen(heap.items[0]), -heap.keys[0]
        size = remove_least(heap, size)
        if score > cover.scores[vertex]:
            size = push(heap, size, -cover.scores[vertex], vertex)
            continue
        chosen[count], node = vertex, widen(cover.first_nodes[vertex])
        count += 1
        while node != NONE:
            work += _hit(forest, cover, node)
            node = widen(cover.same_vertex[node])
    return count, work


@inline
def _count_paths(forest: Forest, cover: _Cover) -> None:
    for node in range(len(forest.parents) - 1, -1, -1):
        vertex, parent = forest.vertices[node], forest.parents[node]
        cover.paths[node] = max(cover.paths[node], 1)
        cover.scores[vertex] += cover.paths[node]
        cover.same_vertex[node], cover.first_nodes[vertex] = cover.first_nodes[vertex], node
        if parent != NONE:
            cover.paths[parent] += cover.paths[node]
            cover.siblings[node], cover.first_children[parent] = cover.first_children[parent], node


@inline
def _hit(forest: Forest, cover: _Cover, top: int) -> int:
    """Take out the paths through a node, above it and below it; returns the nodes visited."""
    hit, node, work = cover.paths[top], widen(forest.parents[top]), 0
    if hit == 0:
        return 0
    while node != NONE:
        cover.paths[node] -= hit
        cover.scores[forest.vertices[node]] -= hit
        node, work = widen(forest.parents[node]), work + 1
    node = top
    while True:
        is_live = cover.paths[node] > 0
        cover.scores[forest.vertices[node]] -= cover.paths[node]
        cover.paths[node], work = 0, work + 1
        if is_live and cover.first_children[node] != NONE:
            node = widen(cover.first_children[node])
            continue
        while node != top and cover.siblings[node] == NONE:
            node = widen(forest.parents[node])
        if node == top:
            return work
        node = widen(cover.siblings[node])
