"""Bellman–Ford from several sources at once, in steps that each add exactly one hop.

The graph is any named tuple with a method `advance(runs)`. That takes one step from the labels of
the front, calls `note` for each vertex whose label falls, and returns its work.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Longs,
    Mask,
    Numbers,
    Records,
    aligned_empty,
    empty_numbers,
    filled,
    helper,
    inline,
    kernel,
    require_memory,
    tuple_method,
    unsigned,
    widen,
)
from _planarsp.search.weights import Scale

_COUNTS = np.dtype(
    [(name, np.int64) for name in ("front", "fallen", "touched", "first_record", "work", "depth")]
)
_TOUCHED, _FALLEN = 1, 2
_WORK_PER_CALL = 1 << 26


@tuple_method
def advance(self: Any, runs: Any) -> Any:
    return getattr(self.instance_class, "advance", None)


class Runs(NamedTuple):
    """A batch of `width` runs. A *lane* array has an entry for each run, vertex after vertex."""

    width: int
    labels: Numbers  # lanes
    links: Longs  # lanes: where a label fell in this step, `link` of how; else NONE
    front: Indices  # the vertices whose labels fell in the last step
    before: Numbers  # lanes of the front: its labels when the step began
    fallen: Indices  # the next front
    touched: Indices  # the vertices with any label
    marks: Bytes  # per vertex
    constants: Numbers  # zero and infinity
    counts: Records  # one record
    is_stopped: Mask  # one flag, which Ctrl-C raises


class Trail(NamedTuple):
    """The fronts of all steps, one *record* for each vertex of each."""

    vertices: Indices
    links: Longs  # lanes


class Forest(NamedTuple):
    """Paths that share their beginnings. A node comes after its parent."""

    vertices: Indices
    parents: Indices


def new_runs(vertex_count: int, width: int, scale: Scale, is_stopped: Mask) -> Runs:
    lanes = vertex_count * width
    require_memory(lanes * (scale.bits // 4 + 8), "the labels of Bellman–Ford")
    links = aligned_empty(lanes, np.int64)
    links[:] = NONE
    return Runs(
        width=width,
        labels=filled(lanes, scale.constants[1:]),
        links=links,
        front=np.empty(vertex_count, np.int32),
        before=empty_numbers(lanes, scale.bits),
        fallen=np.empty(vertex_count, np.int32),
        touched=np.empty(vertex_count, np.int32),
        marks=np.zeros(vertex_count, np.uint8),
        constants=scale.constants,
        counts=np.zeros(1, _COUNTS),
        is_stopped=is_stopped,
    )


def new_workspace(records: int, width: int) -> tuple[Trail, Forest]:
    require_memory(records * (16 * width + 4), "the paths between hubs")
    trail = Trail(np.empty(records, np.int32), np.empty(records * width, np.int64))
    return trail, Forest._make(np.empty(records * width, np.int32) for _ in Forest._fields)


@inline
def link(runs: Runs, place: int, arc: int) -> int:
    """Names the record of the tail, at `place` in the front, and the graph's own arc from it."""
    return (runs.counts[0].first_record + place) << 32 | arc


@inline
def note(runs: Runs, vertex: int) -> None:
    counts, mark = runs.counts[0], runs.marks[unsigned(vertex)]
    if not mark & _FALLEN:
        runs.fallen[counts.fallen], runs.marks[unsigned(vertex)] = vertex, _TOUCHED | _FALLEN
        counts.fallen += 1
    if not mark:
        runs.touched[counts.touched] = vertex
        counts.touched += 1


@helper
def _start(runs: Runs, sources: Indices) -> None:
    """Clear what the last batch touched, and give each source the label zero in its own lane."""
    counts = runs.counts[0]
    for vertex in runs.touched[: counts.touched]:
        runs.marks[vertex] = 0
        for at in range(vertex * runs.width, (vertex + 1) * runs.width):
            runs.labels[at], runs.links[at] = runs.constants[1], NONE
    counts.front = counts.fallen = counts.touched = counts.first_record = 0
    for lane in range(len(sources)):
        runs.labels[sources[lane] * runs.width + lane] = runs.constants[0]
        note(runs, widen(sources[lane]))


@helper
def _turn(runs: Runs, trail: Trail) -> bool:
    """Make the fallen vertices the front; returns whether `trail` had space to record them."""
    counts, width = runs.counts[0], runs.width
    counts.first_record = counts.first_record + counts.front
    counts.front = counts.fallen
    counts.fallen = 0
    has_space = counts.first_record + counts.front <= len(trail.vertices)
    for place in range(counts.front):
        vertex, record = runs.fallen[place], counts.first_record + place
        runs.front[place], runs.marks[vertex] = vertex, _TOUCHED
        labels, before = runs.labels[vertex * width :], runs.before[place * width :]
        for lane in range(width):
            before[lane] = labels[lane]
        if has_space:
            trail.vertices[record] = vertex
            for lane in range(width):
                trail.links[record * width + lane] = runs.links[vertex * width + lane]
                runs.links[vertex * width + lane] = NONE
    return bool(has_space)


@helper
def _step(graph: Any, runs: Runs, hops: int) -> bool:
    """Take step number `hops`, unless nothing can fall any more."""
    counts = runs.counts[0]
    if counts.front == 0 or runs.is_stopped[0]:
        return False
    counts.work += graph.advance(runs)
    counts.depth = max(counts.depth, hops)
    return True


@kernel
def explore(
    graph: Any, runs: Runs, sources: Indices, hops: tuple[int, int], trail: Trail, forest: Forest
) -> tuple[int, int, int, int]:
    """Collect the minimal paths of `hops[0]` hops, and look for cycles of up to `hops[1]`.

    Stops after a while, or when it is short of space. Returns how many sources are done, the nodes
    of the forest, and the fewest hops of a negative cycle through one and its source, or NONE.
    """
    limit = runs.counts[0].work + _WORK_PER_CALL
    nodes = 0
    no_trail = Trail(trail.vertices[:0], trail.links)
    for first in range(0, len(sources), runs.width):
        batch = sources[first : first + runs.width]
        _start(runs, batch)
        spent = runs.counts[0].work
        if spent > limit or not _turn(runs, trail):
            return first, nodes, NONE, NONE
        for hop in range(1, hops[1] + 1):
            if not _step(graph, runs, hop):
                break
            has_space = _turn(runs, trail if hop <= hops[0] else no_trail)
            records = runs.counts[0].first_record + runs.counts[0].front
            has_space &= nodes + records * runs.width <= len(forest.parents)
            if hop <= hops[0] and not has_space:
                runs.counts[0].work = spent  # The batch is run again.
                return first, nodes, NONE, NONE
            for lane in range(len(batch)):
                if runs.labels[batch[lane] * runs.width + lane] < runs.constants[0]:
                    return first + len(batch), nodes, hop, batch[lane]
            if hop == hops[0]:
                nodes = _keep_paths(runs, trail, forest, nodes)
    return len(sources), nodes, NONE, NONE


@helper
def _keep_paths(runs: Runs, trail: Trail, forest: Forest, nodes: int) -> int:
    """Copy the paths that end in the front. A link that is copied becomes -2 - its node."""
    width, first = runs.width, runs.counts[0].first_record
    for end in range(first * width, (first + runs.counts[0].front) * width):
        if trail.links[end] == NONE:
            continue
        lane, at, length = end % width, end, 0
        while trail.links[at] >= 0:
            at, length = (trail.links[at] >> 32) * width + lane, length + 1
        if trail.links[at] == NONE:
            forest.vertices[nodes], forest.parents[nodes] = trail.vertices[at // width], NONE
            trail.links[at], nodes = -2 - nodes, nodes + 1
        joint, at = -2 - trail.links[at], end
        for node in range(nodes + length - 1, nodes - 1, -1):
            forest.vertices[node] = trail.vertices[at // width]
            forest.parents[node] = node - 1 if node > nodes else joint
            parent = (trail.links[at] >> 32) * width + lane
            trail.links[at], at = -2 - node, parent
        nodes += length
    return nodes


@kernel
def reach(
    graph: Any,
    runs: Runs,
    ends: tuple[Indices, Indices, Indices],
    shortcuts: Numbers,
    hops: int,
    out: Numbers,
    first: int,
    end: int,
) -> None:
    """Fill rows of `out` with the distances within `hops`, plus one shortcut at the start.

    `ends` are the sources, the targets and the hubs; `shortcuts` has a row for each hub, with its
    distance from each source.
    """
    (sources, targets, hubs), width = ends, runs.width
    no_trail = Trail(runs.front[:0], runs.links)
    for start in range(first, end, width):
        count = min(width, end - start)
        _start(runs, sources[start : start + count])
        for index in range(len(hubs)):
            for lane in range(count):
                distance, at = shortcuts[index * len(sources) + start + lane], hubs[index] * width
                if distance < runs.labels[at + lane]:
                    runs.labels[at + lane] = distance
                    note(runs, widen(hubs[index]))
        for hop in range(1, hops + 1):
            _turn(runs, no_trail)
            if not _step(graph, runs, hop):
                break
        for lane in range(count):
            row = out[(start + lane) * len(targets) :]
            for index in range(len(targets)):
                row[index] = runs.labels[targets[index] * width + lane]
