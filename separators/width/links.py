"""Alon and Schieber's structure for products along the paths of a tree.

A *link* stands for the path from a node up to an ancestor, and is the product of two shorter ones.
With O(n I_k(n)) links, any such path is a product of O(k) of them, where I_0(n) = n / 2 and I_k(n)
counts how often I_(k-1) must be applied to reach 1. With O(n) links it is a product of O(α(n)).

A *stage* marks O(n / l) nodes so that the parts between them have at most l = I_(k-1)(n) nodes and
one marked node below. It links each node to the marked ones above and below it, and the marked
nodes get a structure for k - 1. The parts go on to the next stage.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Mask,
    helper,
    inline,
    kernel,
    require_memory,
    widen,
)

MOST_LINKS = 128
"""The most links on a path: two for each distinct k, and a walk within the last part."""

_SMALLEST_PART = 3
_TOP, _UP, _BOTTOM, _DOWN, _INNER = range(5)
_FIRST_NODE, _FIRST_STAGE, _STAGES = range(3)


class Links(NamedTuple):
    """Nodes come before their parents. Link x joins the tree's node x to its parent."""

    lower: Indices  # per link: the node of the tree where it starts
    upper: Indices
    factors: Indices  # per link: its lower and its upper factor; NONE for the tree's own
    forests: Longs  # per structure: its first row of `nodes`, its first stage, its stages
    nodes: Indices  # rows: a node's parent in its structure, and the link there
    stages: Longs  # rows: its first row of `marks`, and the structure of its marked nodes
    marks: Indices  # per node of a stage, the columns named above


class _Forest(NamedTuple):
    parents: Indices
    links: Indices  # per node: to its parent


class _Made(NamedTuple):
    factors: Indices  # rows for new links
    numbers: Longs  # of the first row, and of the next


def slow_growth(k: int, n: int) -> int:
    """Return I_k(n)."""
    if k == 0:
        return (n + 1) // 2
    count = 0
    while n > 1:
        n, count = min(slow_growth(k - 1, n), n - 1), count + 1
    return count


def inverse_ackermann(n: int) -> int:
    return next(k for k in range(1, 8) if slow_growth(k, n) <= k)


class _Builder:
    def __init__(self, count: int, job: Job) -> None:
        self._job, self._count = job, count
        self.factors = [np.full((count, 2), NONE, np.int32)]
        self.forests: list[list[int]] = []
        self.nodes: list[Indices] = []
        self.stages: list[tuple[int, int]] = []
        self.marks: list[Indices] = []

    def add(self, forest: _Forest, k: int | None, size: int, first: Mask | None = None) -> int:
        """A structure for trees of up to `size` nodes. `first` marks a stage before its own."""
        number, count = len(self.forests), len(forest.parents)
        self.forests.append([sum(map(len, self.nodes)), 0, 0])
        self.nodes.append(np.column_stack(forest))
        was_marked, stages = np.zeros(count, np.bool_), []
        if first is not None:
            stages.append(self._stage(forest, was_marked, first, k, count))
        while k != 0 and size > _SMALLEST_PART and not was_marked.all():
            inner = inverse_ackermann(size) if k is None else k - 1
            part = inner if k is None else min(slow_growth(inner, size), size - 1)
            is_new, sums = np.zeros(count, np.bool_), np.zeros((count, 2), np.int32)
            self._job.call(_mark, forest.parents, was_marked, part, sums, is_new)
            stages.append(self._stage(forest, was_marked, is_new, inner, 2 * size // part))
            size = 0 if k is None else part
        self.forests[number][1:] = len(self.stages), len(stages)
        self.stages += stages
        return number

    def _stage(
        self, forest: _Forest, was_marked: Mask, is_new: Mask, k: int | None, size: int
    ) -> tuple[int, int]:
        count, marked = len(forest.parents), int(np.count_nonzero(is_new))
        require_memory(40 * count, "the links of the tree")
        marks = np.full((count, 5), NONE, np.int32)
        marks[is_new, _INNER] = np.arange(marked)
        made = _Made(np.empty((2 * count, 2), np.int32), np.full(2, self._count))
        inner = _Forest(*np.full((2, marked), NONE, np.int32))
        self._job.call(_link_stage, forest, was_marked, marks, inner, made)
        self.factors.append(made.factors[: made.numbers[1] - self._count].copy())
        self._count, first_row = int(made.numbers[1]), sum(map(len, self.marks))
        self.marks.append(marks)
        was_marked |= is_new
        return first_row, self.add(inner, k, min(size, marked))


def build_links(parents: Indices, is_upper: Mask, size: int, k: int | None, job: Job) -> Links:
    """Link a tree, with `k` or else α(n). Its first stage marks `is_upper`, which is a subtree at
    the root that leaves parts of up to `size` nodes."""
    own, builder = np.arange(len(parents), dtype=np.int32), _Builder(len(parents), job)
    builder.add(_Forest(parents, own), k, size, is_upper)
    factors = np.concatenate(builder.factors)
    lower, upper = np.resize(own, len(factors)), np.resize(parents, len(factors))
    job.call(_find_ends, factors, lower, upper)
    nodes, marks = np.concatenate(builder.nodes), np.concatenate(builder.marks)
    return Links(
        lower, upper, factors, np.array(builder.forests), nodes, np.array(builder.stages), marks
    )


@kernel
def _mark(parents: Indices, was_marked: Mask, part: int, sums: Indices, is_new: Mask) -> None:
    """The columns of `sums` count a node's part so far, and the marked nodes just below it."""
    for node in range(len(parents)):
        if not was_marked[node]:
            is_new[node] = sums[node, 0] >= part or sums[node, 1] > 1
            if parents[node] != NONE:
                sums[parents[node], 0] += 0 if is_new[node] else sums[node, 0] + 1
                sums[parents[node], 1] += 1 if is_new[node] else sums[node, 1]


@inline
def _product(made: _Made, lower: int, upper: int) -> int:
    """Make a link for the product of two. NONE stands for the empty path."""
    if lower == NONE or upper == NONE:
        return max(lower, upper)
    row = made.numbers[1] - made.numbers[0]
    made.factors[row, 0], made.factors[row, 1] = lower, upper
    made.numbers[1] += 1
    return made.numbers[1] - 1


@kernel
def _link_stage(
    forest: _Forest, was_marked: Mask, marks: Indices, inner: _Forest, made: _Made
) -> None:
    """A node's top is the nearest marked node from it upward, of this stage or an earlier one."""
    for node in range(len(marks) - 1, -1, -1):
        parent, place = forest.parents[node], marks[node, _INNER]
        top, up = NONE if parent == NONE else widen(marks[parent, _TOP]), NONE
        if not was_marked[node] and top != NONE and not was_marked[top]:
            up = _product(made, widen(forest.links[node]), widen(marks[parent, _UP]))
        if place != NONE and up != NONE:
            inner.parents[place], inner.links[place] = marks[top, _INNER], up
        is_marked = was_marked[node] or place != NONE
        marks[node, _TOP], marks[node, _UP] = (node, NONE) if is_marked else (top, up)
    for node in range(len(marks)):
        parent = forest.parents[node]
        if marks[node, _INNER] != NONE:
            marks[node, _BOTTOM] = node
        if marks[node, _BOTTOM] != NONE and parent != NONE and marks[parent, _TOP] != parent:
            marks[parent, _BOTTOM] = marks[node, _BOTTOM]
            marks[parent, _DOWN] = _product(
                made, widen(marks[node, _DOWN]), widen(forest.links[node])
            )


@kernel
def _find_ends(factors: Indices, lower: Indices, upper: Indices) -> None:
    for link in range(len(factors)):
        if factors[link, 0] != NONE:
            lower[link], upper[link] = lower[factors[link, 0]], upper[factors[link, 1]]


@inline
def first_mark(links: Links, node: int) -> int:
    """The lowest of the upper nodes from `node` upward."""
    return widen(links.marks[node, _TOP])


@helper
def links_between(links: Links, node: int, ancestor: int, path: Indices) -> int:
    """List the links from `node` up to `ancestor`; returns their number. Later ones wait at the
    far end of `path`."""
    forest, count, waiting = 0, 0, len(path)
    while node != ancestor:
        stage = _parting_stage(links, forest, node, ancestor)
        if stage == NONE:
            row = links.forests[forest, _FIRST_NODE] + node
            node, path[count], count = widen(links.nodes[row, 0]), links.nodes[row, 1], count + 1
            continue
        marks = links.marks[links.stages[stage, 0] :]
        if marks[node, _UP] != NONE:
            path[count], count = marks[node, _UP], count + 1
        if marks[ancestor, _DOWN] != NONE:
            path[waiting - 1], waiting = marks[ancestor, _DOWN], waiting - 1
        forest, node = links.stages[stage, 1], widen(marks[marks[node, _TOP], _INNER])
        ancestor = widen(marks[marks[ancestor, _BOTTOM], _INNER])
    for place in range(waiting, len(path)):
        path[count], count = path[place], count + 1
    return count


@inline
def _parting_stage(links: Links, forest: int, node: int, ancestor: int) -> int:
    """The first stage that marks a node of the path, or NONE."""
    low = links.forests[forest, _FIRST_STAGE]
    high = end = low + links.forests[forest, _STAGES]
    while low < high:
        probe = (low + high) >> 1
        top = links.marks[links.stages[probe, 0] + node, _TOP]
        low, high = (low, probe) if NONE < top <= ancestor else (probe + 1, high)
    return low if low < end else NONE
