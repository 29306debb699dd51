"""All pairs in some packed form, and the distances and paths that are read from it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    inverse,
    kernel,
    require_memory,
    run_of,
    take,
    tuple_method,
    widen,
)
from _planarsp.search.paths import arcs_between
from _planarsp.search.unweighted.adjacency import (
    Lists,
    Sides,
    centres_of,
    one_way_arc,
    sides_of,
    tour_of,
)
from _planarsp.search.unweighted.level_records import Notes
from _planarsp.search.unweighted.word_parallel_bfs import (
    Entries,
    levels_of,
    row_batches,
    run_batches,
    search,
)

Packed = Any
"""A named tuple of arrays and numbers, with the method `level_between(source, target)`."""

_MOST_SCANNED = 300  # arcs; in a planar graph, the hubs' trees then take under 1/4 bit a pair


@tuple_method
def level_between(self: Any, source: Any, target: Any) -> Any:
    return getattr(self.instance_class, "level_between", None)


class Toured:
    """A graph that is numbered along its tour, so that near numbers are near vertices."""

    def __init__(self, arcs: Arcs, job: Job) -> None:
        tour = tour_of(sides_of(arcs, job), job)
        self.vertex_count = count = arcs.vertex_count
        self.places = inverse(tour.vertices, job)
        """The number here of each of the caller's vertices."""
        self.arcs = Arcs(
            take(self.places, arcs.tails, job), take(self.places, arcs.heads, job), count
        )
        self.sides = sides_of(self.arcs, job)
        self.one_way_arc = one_way_arc(self.sides, job)
        """An arc that has no reverse, or NONE if the graph is symmetric."""
        self.components = tour.roots[tour.vertices]
        """A name for the component of each vertex, if the graph is symmetric."""


class Table:
    """A path steps to a neighbour that is one nearer. From a hub it follows the hub's own tree.

    So each step takes a bounded number of look-ups. Vertices are the caller's.
    """

    def __init__(self, graph: Toured, packed: Packed, job: Job) -> None:
        self._packed, self._places, self._tails = packed, graph.places, graph.arcs.tails
        self._lists = graph.sides.outward
        self._hubs = np.flatnonzero(graph.sides.degrees > _MOST_SCANNED).astype(np.int32)
        self._trees = _trees_from(graph, self._hubs, job)

    @property
    def nbytes(self) -> int:
        parts = *self._packed, *self._lists, self._places, self._tails, self._trees
        return sum({id(each): getattr(each, "nbytes", 0) for each in parts}.values())

    def distances(self, sources: Indices, targets: Indices, job: Job) -> Floats:
        ends, out = (self._places[sources], self._places[targets]), np.empty(len(sources))
        job.split(_look_up, range(len(out)), self._packed, *ends, out)
        return out

    def row(self, source: int, job: Job) -> Floats:
        vertices = np.arange(len(self._places), dtype=np.int32)
        return self.distances(np.full_like(vertices, source), vertices, job)

    def eccentricities(self, job: Job) -> Floats:
        rows = range(len(self._places))
        return np.array(job.map(lambda source: self.row(source, Job(0, 1)).max(), rows), np.float64)

    def path(self, source: int, target: int) -> Indices | None:
        """Return the arcs of a shortest path, or None."""
        ends = np.array([source], np.int32), np.array([target], np.int32)
        if (length := self.distances(*ends, Job(0, 1))[0]) == np.inf:
            return None
        arcs = np.empty(int(length), np.int32)
        start, end = self._places[[source, target]].tolist()
        done, hub = _walk(self._packed, self._lists, start, end, _MOST_SCANNED, arcs)
        if done < len(arcs):
            tree = self._trees[np.searchsorted(self._hubs, hub)]
            arcs[done:] = arcs_between(tree, self._tails, hub, end)
        return arcs


def packed_rows(levels: Indices, vertex_count: int) -> NDArray[Any]:
    """Each level plus one, in the fewest bytes."""
    return np.add(levels, 1, dtype=_row_type(vertex_count), casting="unsafe")


def rows_from(sides: Sides, sources: Indices, job: Job) -> NDArray[Any]:
    """Return each level plus one, with a row for each vertex and a column for each source."""
    count, kind = sides.vertex_count, _row_type(sides.vertex_count)
    require_memory(kind.itemsize * count * len(sources), "a table of distances")
    rows = np.empty((count, len(sources)), kind)

    def keep(places: Longs) -> None:
        levels = levels_of(sides, Entries(sources[places]))
        rows[:, places[0] : places[-1] + 1] = packed_rows(levels, count).T

    batches = row_batches(np.zeros(len(sources), np.int32), count)
    run_batches(keep, batches, sides, 8 * max(map(len, batches), default=0), job)
    return rows


def _row_type(vertex_count: int) -> np.dtype[Any]:
    return np.dtype(np.uint16 if vertex_count < 2**16 else np.uint32)


def _trees_from(graph: Toured, hubs: Indices, job: Job) -> Indices:
    """The parent arcs from each hub."""
    count, is_symmetric = graph.vertex_count, graph.one_way_arc == NONE
    require_memory(4 * count * len(hubs), "the paths from the vertices of high degree")
    trees = np.empty((len(hubs), count), np.int32)

    def grow(places: Longs) -> None:
        parents = np.full((len(places), count), NONE, np.int32)
        search(graph.sides, Entries(hubs[places]), Notes(parents=parents))
        trees[places] = parents

    if len(hubs):
        groups = centres_of(graph.sides, hubs, job) if is_symmetric else np.zeros_like(hubs)
        batches = row_batches(groups, count)
        run_batches(grow, batches, graph.sides, 4 * max(map(len, batches)), job)
    return trees


@kernel
def _look_up(
    packed: Packed, sources: Indices, targets: Indices, out: Floats, start: int, stop: int
) -> None:
    for pair in range(start, stop):
        found = packed.level_between(widen(sources[pair]), widen(targets[pair]))
        out[pair] = np.inf if found == NONE else found


@kernel
def _walk(
    packed: Packed, lists: Lists, vertex: int, target: int, most_scanned: int, arcs: Indices
) -> tuple[int, int]:
    """Fill in `arcs` as far as the first hub; returns their count, and where they end."""
    for done in range(len(arcs)):
        if len(run_of(lists.first, vertex)) > most_scanned:
            return done, vertex
        slot = widen(lists.first[vertex])
        while packed.level_between(widen(lists.others[slot]), target) != len(arcs) - done - 1:
            slot += 1
        arcs[done], vertex = lists.arcs[slot], widen(lists.others[slot])
    return len(arcs), vertex
