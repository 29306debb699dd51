"""One breadth-first search from many sources: Lemmas 3.2, 4.2 and 6.1 of Chan.

A level costs the arcs of the vertices that gained a source on the level before. So sources within
c of each other take O(c m) steps together, and no sources take more than they would one by one.

Sets of sources are bit vectors throughout. Chan's short searches pack sorted lists into words, to
save a factor of log n / log log n. Below 2**74 vertices such a word would hold one element, and
this search visits a vertex only where it gains at least one source.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Job,
    Longs,
    Mask,
    inline,
    kernel,
    require_memory,
    run_of,
    unsigned,
    unsigned_long,
    widen,
)
from _planarsp.search.unweighted.adjacency import Lists, Sides
from _planarsp.search.unweighted.level_records import (
    LANES,
    WORDS,
    Notes,
    Sets,
    bit_of,
    note_level,
    note_parents,
)

Batch = TypeVar("Batch")

_BLOCK_ENTRIES = 1 << 25
_BYTES_PER_VERTEX = 24 * WORDS + 9


class Entries(NamedTuple):
    """Where and when each lane enters the graph. On the level NONE it does not."""

    sources: Indices  # per lane
    source_level: int = 0
    specials: Indices = np.empty(0, np.int32)
    levels: Indices = np.empty((0, 0), np.int32)  # per special vertex and lane
    depth: int = 2**31  # the last level of the search


class _Workspace(NamedTuple):
    sets: Sets
    queue: Indices  # the vertices with a bit in `sets.now`
    touched: Indices  # those with one in `sets.next`
    is_touched: Mask
    latest: Indices  # per level: the last of its entries at special vertices, or NONE
    earlier: Indices  # per such entry: the one before it on its level


def search(sides: Sides, entries: Entries, notes: Notes) -> Sets:
    """Returns the lanes that each vertex has gained: at all, and on the level `entries.depth`."""
    count = sides.vertex_count
    last = min(max(int(entries.levels.max(initial=0)), entries.source_level), entries.depth)
    queue, touched = np.empty((2, count + 1), np.int32)
    chains = np.full(last + 1, NONE, np.int32), np.empty(entries.levels.size, np.int32)
    sets = Sets(*np.zeros((3, count, WORDS), np.int64))
    space = _Workspace(sets, queue, touched, np.zeros(count, np.bool_), *chains)
    _search(sides, entries, notes, space)
    return sets


def levels_of(sides: Sides, entries: Entries) -> Indices:
    """Return the levels of all vertices, in a row for each source."""
    levels = np.full((len(entries.sources), sides.vertex_count), NONE, np.int32)
    search(sides, entries, Notes(levels))
    return levels


def row_batches(groups: Indices, vertex_count: int) -> list[Longs]:
    """Split the positions of each group into batches whose rows fit in one block."""
    width = min(max(_BLOCK_ENTRIES // (vertex_count + 1), 64), LANES)
    order = np.argsort(groups, kind="stable")
    return [
        part
        for group in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
        for part in (np.array_split(group, -(-len(group) // width)) if len(group) else ())
    ]


def all_batches(vertex_count: int) -> list[Indices]:
    """All vertices in their order. Each batch starts on a multiple of `LANES`."""
    vertices = np.arange(vertex_count, dtype=np.int32)
    return [vertices[first : first + LANES] for first in range(0, vertex_count, LANES)]


def run_batches(
    run: Callable[[Batch], None], batches: Sequence[Batch], sides: Sides, size: int, job: Job
) -> None:
    """Run all batches. Each takes a search, and `size` more bytes for each vertex."""
    need = (size + _BYTES_PER_VERTEX) * sides.vertex_count
    require_memory(need * min(job.threads, len(batches)), "a block of distances")
    job.stream(
        lambda task: run(batches[task]),
        range(len(batches)),
        lambda task, _: job.report("searching", task / len(batches)),
    )


@kernel
def _search(sides: Sides, entries: Entries, notes: Notes, space: _Workspace) -> int:
    """Search, and return the work: the arcs of the vertices that gain a lane, on all levels."""
    _chain_entries(entries, space)
    count = size = level = work = 0
    while count or size or level < len(space.latest):
        count = _enter(entries, space, level, count)
        if len(notes.parents):
            note_parents(notes.parents, sides.inward, space.sets, space.touched[:count])
        size, arcs = _settle(sides.outward, space, size, count)
        note_level(notes, space.sets.now, space.queue[:size], level)
        if level == entries.depth:
            break
        if 4 * arcs > len(sides.inward.others) + len(sides.inward.first):
            count = _pull(sides.inward, space, len(entries.sources))
        else:
            count = _push(sides.outward, space, size)
        level, work = level + 1, work + arcs
    return work


@inline
def _chain_entries(entries: Entries, space: _Workspace) -> None:
    lanes = entries.levels.shape[1]
    for special in range(len(entries.specials)):
        for lane in range(lanes):
            level, entry = entries.levels[special, lane], special * lanes + lane
            if 0 <= level < len(space.latest):
                space.earlier[entry], space.latest[level] = space.latest[level], entry


@inline
def _enter(entries: Entries, space: _Workspace, level: int, count: int) -> int:
    if level == entries.source_level:
        for lane in range(len(entries.sources)):
            space.sets.next[entries.sources[lane], lane >> 6] |= bit_of(lane)
            count = _touch(space, count, widen(entries.sources[lane]))
    entry = widen(space.latest[level]) if level < len(space.latest) else NONE
    while entry != NONE:
        special, lane = divmod(entry, len(entries.sources))
        space.sets.next[entries.specials[special], lane >> 6] |= bit_of(lane)
        count, entry = _touch(space, count, entries.specials[special]), widen(space.earlier[entry])
    return count


@inline
def _touch(space: _Workspace, count: int, vertex: int) -> int:
    is_new = not space.is_touched[unsigned_long(vertex)]
    space.touched[unsigned_long(count)] = vertex
    space.is_touched[unsigned_long(vertex)] = True
    return count + is_new


@inline
def _settle(outward: Lists, space: _Workspace, size: int, count: int) -> tuple[int, int]:
    """Queue the touched vertices that gain a lane; returns how many they are, and their arcs."""
    ever, now, coming = space.sets
    for vertex in space.queue[:size]:
        for word in range(WORDS):
            now[unsigned(vertex), word] = 0
    size = arcs = 0
    for vertex in space.touched[:count]:
        at, gained = unsigned(vertex), 0
        for word in range(WORDS):
            bits = now[at, word] = coming[at, word] & ~ever[at, word]
            ever[at, word], coming[at, word], gained = ever[at, word] | bits, 0, gained | bits
        space.is_touched[at], space.queue[unsigned_long(size)] = False, vertex
        size += gained != 0
        arcs += (gained != 0) * len(run_of(outward.first, widen(at)))
    return size, arcs


@inline
def _push(outward: Lists, space: _Workspace, size: int) -> int:
    count, sets = 0, space.sets
    for vertex in space.queue[:size]:
        at = unsigned(vertex)
        now = sets.now[at, 0], sets.now[at, 1], sets.now[at, 2], sets.now[at, 3]
        for slot in run_of(outward.first, widen(at)):
            head = unsigned(outward.others[unsigned_long(slot)])
            for word in range(WORDS):
                sets.next[head, word] |= now[word]
            count = _touch(space, count, widen(head))
    return count


@inline
def _pull(inward: Lists, space: _Workspace, sources: int) -> int:
    """Gather the lanes of each vertex that lacks some, for a level with much of the graph."""
    count, (ever, now, coming) = 0, space.sets
    for vertex in range(len(now)):
        lacking = 0
        for word in range(WORDS):
            lanes = min(max(sources - 64 * word, 0), 64)
            lacking |= ~ever[vertex, word] & (-1 if lanes == 64 else (1 << lanes) - 1)
        if lacking:
            first = second = third = fourth = 0
            for tail in inward.others[inward.first[vertex] : inward.first[vertex + 1]]:
                at = unsigned(tail)
                first, second = first | now[at, 0], second | now[at, 1]
                third, fourth = third | now[at, 2], fourth | now[at, 3]
            coming[vertex, 0], coming[vertex, 1] = first, second
            coming[vertex, 2], coming[vertex, 3] = third, fourth
            count = _touch(space, count, vertex)
    return count
