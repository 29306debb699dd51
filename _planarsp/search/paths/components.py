"""Strong components in topological order, by Gabow's path-based search."""

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    group_by,
    inline,
    kernel,
    unsigned,
    widen,
)


def strong_components(arcs: Arcs, is_used: Mask, job: Job) -> Indices:
    """Number the components of the used arcs from 1, so that no such arc leads to a higher number.

    A vertex that none of them touches has the number 0.
    """
    return _components_of(arcs, np.flatnonzero(is_used), job)


def on_cycles(arcs: Arcs, is_used: Mask, job: Job) -> Mask:
    """The arcs that lie on a cycle of the used arcs."""
    is_on_cycle = np.zeros(len(is_used), np.bool_)
    if len(used := np.flatnonzero(is_used)):
        numbers = _components_of(arcs, used, job)
        is_on_cycle[used] = numbers.take(arcs.tails[used]) == numbers.take(arcs.heads[used])
    return is_on_cycle


def _components_of(arcs: Arcs, used: Longs, job: Job) -> Indices:
    count = arcs.vertex_count
    numbers, stacks = np.zeros(count, np.int32), np.empty((3, count), np.int32)
    lists = np.full(count, NONE, np.int32), np.empty_like(arcs.tails)
    job.call(_number_components, arcs, used, lists, stacks, numbers)
    return numbers


def pass_down(uppers: Indices, lowers: Indices, steps: Floats, values: Floats, job: Job) -> None:
    """Lower each value to the least that some path brings it, along arcs to lower numbers."""
    order = group_by(uppers, len(values), job)[1]
    job.call(_pass_down, uppers, lowers, steps, order, values)


@kernel
def _pass_down(
    uppers: Indices, lowers: Indices, steps: Floats, order: Indices, values: Floats
) -> None:
    for arc in order[::-1]:
        values[lowers[arc]] = min(values[lowers[arc]], values[uppers[arc]] + steps[arc])


@kernel
def _number_components(
    arcs: Arcs, used: Longs, lists: tuple[Indices, Indices], stacks: Indices, numbers: Indices
) -> None:
    """`lists` link the arcs of each tail: its last arc, and per arc the one before."""
    latest, earlier = lists
    for arc in used:
        tail = unsigned(arcs.tails[arc])
        earlier[arc], latest[tail] = latest[tail], arc
    count = 0
    for arc in used:
        if numbers[unsigned(arcs.tails[arc])] == 0:
            count = _search_from(widen(arcs.tails[arc]), arcs.heads, lists, stacks, numbers, count)


@inline
def _search_from(
    start: int,
    heads: Indices,
    lists: tuple[Indices, Indices],
    stacks: Indices,
    numbers: Indices,
    count: int,
) -> int:
    """Number the components that `start` reaches, after `count` others; return the new count.

    A vertex waits for its component on a stack, and meanwhile has the number of its place there,
    which is below 0. `firsts` holds the first place of each component along the path.
    """
    (latest, earlier), path, waiting, firsts = lists, stacks[0], stacks[1], stacks[2]
    path[0], depth, size, last = start, 1, 0, -1
    while depth:
        vertex = unsigned(path[unsigned(depth - 1)])
        if numbers[vertex] == 0:
            numbers[vertex] = firsts[unsigned(last + 1)] = size - len(waiting)
            waiting[unsigned(size)], size, last = vertex, size + 1, last + 1
        arc = latest[vertex]
        while arc != NONE and numbers[unsigned(heads[unsigned(arc)])] != 0:
            while firsts[unsigned(last)] > numbers[unsigned(heads[unsigned(arc)])]:
                last -= 1
            arc = earlier[unsigned(arc)]
        if arc != NONE:
            latest[vertex], path[unsigned(depth)] = earlier[unsigned(arc)], heads[unsigned(arc)]
            depth += 1
            continue
        if firsts[unsigned(last)] == numbers[vertex]:
            last, count = last - 1, count + 1
            while numbers[vertex] < 0:
                size -= 1
                numbers[unsigned(waiting[unsigned(size)])] = count
        depth -= 1
    return count
