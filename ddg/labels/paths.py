"""Paths by labels: from each end, step to the neighbour whose label leads on to the same pivot.

Cycles of weight zero, or rounding, can lead such a walk into a dead end. It then gives up, and the
caller unpacks shortcuts instead.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    group_by,
    helper,
    kernel,
    unsigned,
    widen,
)
from ddg.elimination import Elimination
from ddg.labels.offsets import RANK, START, LabelOffsets, shared_length
from ddg.labels.pairs import Lookup

DEAD_END = -2
_ROUNDING = 2.0**-46

_Steps = tuple[Longs, Indices, Floats, Indices]
"""The `nodes`, `steps` and `dart_weights` of a `_Walk`, then the arc of each dart."""


class Walker:
    """Finds paths by labels. It stays valid under new weights, and threads may share it."""

    def __init__(self, elimination: Elimination, offsets: LabelOffsets) -> None:
        tails = elimination.layout.dart_ranks
        first_out, darts = group_by(tails, len(offsets.lengths), Job(0, 1))
        self._nodes = np.column_stack([offsets.starts, first_out])
        self._steps = np.column_stack([tails[darts ^ 1], darts])
        self._elimination = elimination
        self._idle: list[tuple[Mask, Indices]] = []

    def walk(self, lookup: Lookup, source: int, target: int) -> Indices | int:
        """The arcs of a simple shortest path between two vertices; or NONE, or DEAD_END."""
        elimination, size = self._elimination, len(self._nodes) - 1
        try:
            workspace = self._idle.pop()
        except IndexError:
            workspace = np.zeros(size, np.bool_), np.empty((2, size), np.int32)
        graph = self._nodes, self._steps, elimination.engine.dart_weights, elimination.dart_arcs
        margin = _ROUNDING * bool(elimination.weights.slack)
        count = _find_path(lookup, graph, workspace, source, target, margin)
        found = count if count < 0 else workspace[1][0, :count].copy()
        self._idle.append(workspace)
        return found


class _Walk(NamedTuple):
    nodes: Longs  # per rank, and one more: where its label starts, and its first step
    steps: Indices  # rows: the head and the dart
    dart_weights: Floats
    is_seen: Mask  # per rank; all false between walks
    darts: Indices  # of the path
    ranks: Indices  # that it has left
    place: int  # of the pivot in the labels
    length: int  # of that pivot's own label
    margin: float


@kernel
def _find_path(
    lookup: Lookup,
    graph: _Steps,
    workspace: tuple[Mask, Indices],
    source: int,
    target: int,
    margin: float,
) -> int:
    """Fill `trail[0]` with arcs; returns their number. The lowest pivot keeps the path simple."""
    places, minima, lengths, outward, inward = lookup
    nodes, steps, dart_weights, dart_arcs = graph
    is_seen, trail = workspace
    least, best = np.inf, NONE
    for entry in range(shared_length(places, minima, lengths, source, target) - 1, -1, -1):
        total = np.float64(outward[places[source, START] + entry])
        total += inward[places[target, START] + entry]
        least, best = (total, entry) if total < least else (least, best)
    if best == NONE:
        return NONE
    walk = _Walk(nodes, steps, dart_weights, is_seen, trail[0], trail[1], best, best + 1, margin)
    middle, has_arrived = _follow(walk, lengths, outward, places[source, RANK], 0, 0)
    count = middle
    if has_arrived:
        count, has_arrived = _follow(walk, lengths, inward, places[target, RANK], 1, middle)
    for place in range(count):
        is_seen[walk.ranks[place]] = False
        walk.ranks[place] = walk.darts[place if place < middle else middle + count - 1 - place]
    for place in range(count):
        walk.darts[place] = dart_arcs[unsigned(walk.ranks[place])]
    return count if has_arrived else DEAD_END


@helper
def _follow(
    walk: _Walk, lengths: Indices, labels: Floats, rank: int, side: int, count: int
) -> tuple[int, bool]:
    """Walk from `rank` to the pivot, against the darts if `side` is 1; returns the new count."""
    left: Any = np.float64(labels[walk.nodes[rank, 0] + walk.place])
    while lengths[rank] > walk.length:
        if walk.is_seen[rank]:
            return count, False
        best, chosen, rest = np.inf, NONE, 0.0
        for step in range(walk.nodes[rank, 1], walk.nodes[rank + 1, 1]):
            head = unsigned(walk.steps[step, 0])
            if not walk.is_seen[head] and lengths[head] >= walk.length:
                further = labels[walk.nodes[head, 0] + walk.place]
                total = walk.dart_weights[unsigned(walk.steps[step, 1] ^ side)] + further
                if total < best:
                    best, chosen, rest = total, step, further
        if not best <= left + walk.margin * abs(left):
            return count, False
        walk.darts[count], walk.ranks[count] = walk.steps[chosen, 1] ^ side, rank
        walk.is_seen[rank], rank, left, count = True, widen(walk.steps[chosen, 0]), rest, count + 1
    return count, True
