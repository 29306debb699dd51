"""Nested dissection by cheap cuts: straight across a part, and shortened by a flow.

A part is a range of nodes. Its cut reorders them into the left side, the right side and the
separator, so they end in an order of elimination.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Bytes,
    Indices,
    Job,
    Mask,
    Records,
    helper,
    inline,
    kernel,
    unsigned,
    widen,
)
from separators.dissection.corridors import CUT, LEFT, RIGHT, Corridor, Flow, cut_corridor
from separators.dissection.projections import (
    DIRECTIONS,
    GONE,
    Projections,
    break_ties,
    find_tops,
    new_projections,
    project_by_hops,
)
from separators.skeleton import Neighbours
from separators.tree import cut_to_leaves, record_cut

_LONGEST_CUT = 4.0  # times √edges of the whole graph, as for a cycle separator
_DEEPEST = 6  # times log₂ nodes
_LONGEST_STRAIGHT = 1.0  # times √edges of a part; a square mesh has 0.7
_LEAST_SHARE = 0.2  # of a part, on either side of a straight cut
_LAYERS = 12  # of a thin corridor, each of as many nodes as the straight cut
_LARGE = 1 << 15  # nodes of a part whose merge takes longer than counting hops
_SAMPLE = 512
_BINS = 256
_DRAWN, _STALE = 0, 2**31 - 1  # as a part's goal; any other is the size that its hops were taken in
_OLD_KEYS, _NEW_HOPS, _NO_TIES = range(3)  # the attempts at a straight cut
_THIN, _LINE = DIRECTIONS, DIRECTIONS + 1  # the attempts at a corridor, after the wide ones


class Effort(NamedTuple):
    """How hard to look for short cuts."""

    leaf_nodes: int
    least_flow: int  # nodes of a part whose straight cut is shortened
    shrinkage: int  # of a large part, at which hops are counted again; of a small one, its square
    is_thorough: bool  # whether short cuts are sought in half of the part, in every direction


class Parts(NamedTuple):
    order: Indices  # the nodes that have edges
    depths: Bytes  # per place in the order: the depth of the cut just before it, or 0
    is_cut: Mask  # per node


class _Work(NamedTuple):
    graph: Neighbours
    projections: Projections
    flow: Flow
    effort: Effort
    longest: int  # nodes of any cut
    deepest: int
    degree: float  # edges for each node


class _Workspace(NamedTuple):
    """The arrays that each task has to itself."""

    lists: tuple[Indices, Indices]  # each with a place for every node of a part, and one more
    sides: Bytes  # per place in a part, for its best cut so far
    bins: Indices


class _Straight(NamedTuple):
    score: float
    direction: int
    key: int
    size: int  # at least that of the cut


def dissect(graph: Neighbours, drawn: Projections | None, effort: Effort, job: Job) -> Parts | None:
    """Dissect, or return None at a cut longer than a planar graph needs. Overwrites `drawn`."""
    count, edges = len(graph.first_out) - 1, len(graph.heads) // 2
    limits = int(_LONGEST_CUT * edges**0.5) + 4, _DEEPEST * count.bit_length()
    degrees = np.diff(graph.first_out)
    is_hub = degrees > limits[0]  # These few go into the first cut, or hops would tell nothing.
    hubs, others = np.flatnonzero(is_hub), np.flatnonzero((degrees > 0) & ~is_hub)
    order = np.concatenate([others, hubs], dtype=np.int32)
    parts = Parts(order, np.zeros(len(order), np.uint8), is_hub)
    flow = Flow(np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.uint8))
    projections, degree = drawn or new_projections(count), edges / max(len(order), 1)
    projections.keys[:, hubs] = GONE
    work, has_missed = _Work(graph, projections, flow, effort, *limits, degree), False

    def cutter(stack: Records, most_parts: int) -> int:
        nonlocal has_missed
        size = int(stack["stop"][0] - stack["start"][0]) + 1
        if stack["depth"][0] == 1 and drawn is None:
            stack["goal"][0] = _STALE
        lists = np.empty(size, np.int32), np.empty(size, np.int32)
        space = _Workspace(lists, np.empty(size, np.uint8), np.empty(_BINS, np.int32))
        waiting = NONE if has_missed else _cut_parts(work, parts, space, stack, most_parts)
        has_missed |= waiting == NONE
        return max(waiting, 0)

    cut_to_leaves(cutter, len(others), job)
    return None if has_missed else parts


@inline
def short_cut(count: int) -> int:
    """The most nodes on a cut that is sought in half of a part. That is slow on a mesh."""
    return 64 + int(np.sqrt(count) / 2)


@kernel
def _cut_parts(
    work: _Work, parts: Parts, space: _Workspace, stack: Records, most_parts: int
) -> int:
    """A `Cutter`, which returns NONE after a cut that is too long or too deep."""
    size = 1
    while size > 0 and most_parts > 0:
        size, most_parts = size - 1, most_parts - 1
        part = stack[size]
        nodes = parts.order[part.start : part.stop]
        if len(nodes) <= work.effort.leaf_nodes:
            continue
        goal, straight, is_split = _choose_straight(work, nodes, widen(part.goal), space)
        is_cut = is_split or _try_corridors(work, nodes, straight, space) < np.inf
        if not is_cut or part.depth > work.deepest:
            return NONE
        left, right = _gather_sides(nodes, space)
        for node in nodes[left + right :]:
            parts.is_cut[node] = True
            for direction in range(DIRECTIONS):
                work.projections.keys[direction, node] = GONE
        part.stop = part.start + left + right
        if left and right:
            size = record_cut(parts.depths, stack, size, part.start + left, goal)
        else:
            size, part.goal = size + 1, goal
    return size


@inline
def _choose_straight(
    work: _Work, nodes: Indices, goal: int, space: _Workspace
) -> tuple[int, _Straight, bool]:
    """Return the goal of both sides, a straight cut, and whether the part falls apart without it.

    If it does, `space.sides` is filled.
    """
    effort, count, queue = work.effort, len(nodes), space.lists[0]
    shrinkage = effort.shrinkage * (1 if count >= _LARGE else effort.shrinkage)
    is_stale = goal == _STALE or (count >= effort.least_flow and count * shrinkage < goal)
    straight = _Straight(np.inf, 0, 0, 0)
    for attempt in range(_NEW_HOPS if is_stale else _OLD_KEYS, _NO_TIES + 1):
        if attempt == _NEW_HOPS:
            goal, middle = count, project_by_hops(work.graph, work.projections, nodes, queue)
            if middle:
                for place in range(count):
                    work.flow.sides[queue[place]] = LEFT if place < middle else RIGHT
                _keep_sides(work.flow, nodes, space.sides)
                return _STALE, straight, True
        elif attempt == _NO_TIES:
            goal = _STALE
            break_ties(work.projections, nodes, queue)
        if attempt != _OLD_KEYS:
            for node in nodes:
                find_tops(work.graph, work.projections, node)
        straight = _best_straight(work.projections, nodes)
        is_short = straight.size <= _LONGEST_STRAIGHT * np.sqrt(work.degree * count) + 4
        if straight.score < np.inf and (is_short or attempt != _OLD_KEYS):
            break
    return goal, straight, False


@inline
def _try_corridors(work: _Work, nodes: Indices, straight: _Straight, space: _Workspace) -> float:
    """Keep the best cut in `space.sides`, and return its score.

    It tries a wide corridor in each direction, then a thin one, and last the straight line.
    """
    count, best = len(nodes), np.inf
    first = _LINE if count < work.effort.least_flow else 0 if work.effort.is_thorough else _THIN
    for attempt in range(first, _LINE + 1):
        if (attempt == _THIN and best < np.inf) or (attempt == _LINE and best <= straight.score):
            continue
        direction, share, bar = straight.direction, min(_LAYERS * straight.size / count, 0.4), best
        if attempt < _THIN:
            direction, share = attempt, 0.5
            bar = min(best, _score(short_cut(count), count / 2, count))
        keys, tops = work.projections.keys[direction], work.projections.tops[direction]
        low, high = straight.key, straight.key
        if attempt != _LINE:
            low, high = _middle_keys(keys, nodes, share, space.bins)
        score = _try(work, Corridor(keys, tops, low, high), nodes, space, bar)
        if score < bar:
            best = score
            _keep_sides(work.flow, nodes, space.sides)
    return best


@helper
def _try(work: _Work, corridor: Corridor, nodes: Indices, space: _Workspace, bar: float) -> float:
    """The score of the least cut in a corridor, or inf if it is uneven or cannot beat `bar`."""
    count = len(nodes)
    most = int(min(work.longest, bar * count * count / 4))
    cut, left = cut_corridor(work.graph, corridor, work.flow, nodes, space.lists, most)
    is_balanced = 8 * max(left, count - cut - left) <= 7 * count
    return _score(cut, left + cut / 2, count) if is_balanced and cut <= most else np.inf


@inline
def _score(cut: int, left: float, count: int) -> float:
    return (cut + 0.5) / (left * (count - left))


@inline
def _keep_sides(flow: Flow, nodes: Indices, sides: Bytes) -> None:
    for place in range(len(nodes)):
        sides[place] = flow.sides[unsigned(nodes[place])]


@inline
def _best_straight(projections: Projections, nodes: Indices) -> _Straight:
    """The best balanced cut through the mean of some direction. With none, its score is inf."""
    best, count = _Straight(np.inf, 0, 0, 0), len(nodes)
    for direction in range(DIRECTIONS):
        keys, tops = projections.keys[direction], projections.tops[direction]
        total = samples = 0
        for place in range(0, count, count // _SAMPLE + 1):
            node = unsigned(nodes[unsigned(place)])
            total, samples = total + keys[node] + tops[node], samples + 2
        key = total // samples + 1
        below = clear = 0
        for each in nodes:
            below += keys[unsigned(each)] < key
            clear += tops[unsigned(each)] < key
        if min(below, count - below) >= _LEAST_SHARE * count:
            score = _score(below - clear, (below + clear) / 2, count)
            if score < best.score:
                best = _Straight(score, direction, key, below - clear)
    return best


@inline
def _middle_keys(keys: Indices, nodes: Indices, share: float, bins: Indices) -> tuple[int, int]:
    """The range of keys that holds the middle `share` of a part, judged by a sample."""
    step = len(nodes) // (16 * _SAMPLE) + 1
    least = most = widen(keys[nodes[0]])
    for place in range(0, len(nodes), step):
        key = widen(keys[unsigned(nodes[unsigned(place)])])
        least, most = min(least, key), max(most, key)
    scale = _BINS / (most - least + 1)
    for index in range(_BINS):
        bins[index] = 0
    for place in range(0, len(nodes), step):
        bins[unsigned((keys[unsigned(nodes[unsigned(place)])] - least) * scale)] += 1
    low = high = below = 0
    for index in range(_BINS):
        below += bins[index] * step
        low += 2 * below < (1 - share) * len(nodes)
        high += 2 * below < (1 + share) * len(nodes)
    start = least + int(np.ceil((low + 0.5) / scale))
    return start, max(start, least + int(np.ceil((high + 0.5) / scale)))


@inline
def _gather_sides(nodes: Indices, space: _Workspace) -> tuple[int, int]:
    """Sort stably by side, which keeps neighbours close in memory; returns the two sizes."""
    (rights, cuts), left, right, cut = space.lists, 0, 0, 0
    for place in range(len(nodes)):
        node, side = nodes[place], space.sides[place]
        nodes[unsigned(left)] = rights[unsigned(right)] = cuts[unsigned(cut)] = node
        left, right, cut = left + (side == LEFT), right + (side == RIGHT), cut + (side == CUT)
    for place in range(right):
        nodes[left + place] = rights[place]
    for place in range(cut):
        nodes[left + right + place] = cuts[place]
    return left, right
