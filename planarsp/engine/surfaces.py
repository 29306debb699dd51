"""Questions on a raster: by searches on its lattice, or through its graph where that is needed.

A search on the lattice costs about as much as one lane of a sweep, so layers need no decomposition.
The graph is built only for negative steps, and for a matrix of more small sites than a
decomposition costs searches.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from _planarsp.runtime import NONE, Floats, Idle, Indices, Job, TooLargeError
from _planarsp.search.paths import Groups, arcs_between, parents_of, roots_of
from _planarsp.search.raster import Lattice, LatticeSearch
from planarsp.engine.digraph import Digraph, turned
from planarsp.engine.driver import cutting_price
from planarsp.engine.groups import ROWS_PER_SEARCH, between_groups, starts_at, tree_searches
from planarsp.engine.paths import solve_without_cycle


class LatticeSurface:
    """No step is negative. A site is some distinct cells; `graph` lists the steps on demand."""

    def __init__(self, lattice: Lattice, graph: Callable[[], Digraph]) -> None:
        self._lattice, self._graph = lattice, graph
        self._idle = Idle(partial(LatticeSearch, lattice))

    def __reduce__(self) -> tuple[Any, ...]:
        return LatticeSurface, (self._lattice, self._graph)

    def layer(self, site: Indices, cutoff: float, is_reversed: bool, job: Job) -> Floats:
        with self._idle.borrowed() as search:
            return search.layer(site, cutoff, is_reversed, job)

    def layers(self, count: int, cutoff: float, job: Job) -> Callable[[Indices], Floats]:
        """A function for the layers of so many sites, each on one thread."""
        return lambda site: self.layer(site, cutoff, False, Job(0, 1))

    def owners(self, cells: Indices, marks: Indices, cutoff: float, job: Job) -> Indices:
        with self._idle.borrowed() as search:
            return search.owners(cells, marks, cutoff, job)

    def path(self, start: Indices, end: Indices, job: Job) -> tuple[Indices, float] | None:
        with self._idle.borrowed() as search:
            return search.path(start, end, job)

    def matrix(self, rows: Groups, columns: Groups, job: Job) -> Floats:
        with suppress(TooLargeError):
            if self._decomposition_wins(rows):
                return between_groups(self._graph(), rows, columns, False, job)
        out = np.empty((len(rows), len(columns)))
        if out.size:
            targets, cuts = np.concatenate(columns), np.cumsum([0, *map(len, columns[:-1])])

            def fill(row: int) -> None:
                with self._idle.borrowed() as search:
                    distances = search.distances_to(rows[row], targets, Job(0, 1))
                out[row] = np.minimum.reduceat(distances, cuts)

            job.stream(
                fill, range(len(rows)), lambda row, _: job.report("searching", row / len(out))
            )
        return out

    def _decomposition_wins(self, rows: Groups) -> bool:
        """A search relaxes all steps from a cell by one vector operation, which costs a scan."""
        cells = math.prod(self._lattice.shape)
        price = cutting_price(cells * (1 + len(self._lattice.offsets)), 1)
        are_small = sum(map(len, rows)) <= ROWS_PER_SEARCH * len(rows)
        return are_small and len(rows) * cells > price.work


class GraphSurface:
    """A raster with a negative step, as a graph. Each question may raise `NegativeCycleFound`."""

    def __init__(self, lattice: Lattice, graph: Callable[[], Digraph]) -> None:
        self._shape, self._graph = lattice.shape, graph

    def layer(self, site: Indices, cutoff: float, is_reversed: bool, job: Job) -> Floats:
        graph = turned(self._graph(), job) if is_reversed else self._graph()
        tree = solve_without_cycle(graph, starts_at(site), "auto", job).tree()
        return self._within(tree.distances, cutoff)

    def layers(self, count: int, cutoff: float, job: Job) -> Callable[[Indices], Floats]:
        search = tree_searches(self._graph(), count, job)
        return lambda site: self._within(search(site).distances, cutoff)

    def owners(self, cells: Indices, marks: Indices, cutoff: float, job: Job) -> Indices:
        distances, arcs = solve_without_cycle(self._graph(), starts_at(cells), "auto", job).tree()
        owners = np.full(len(distances), NONE, np.int32)
        owners[cells] = marks
        owners = owners[roots_of(parents_of(arcs, self._graph().arcs.tails), job)]
        return np.where(distances <= cutoff, owners, NONE).astype(np.int32).reshape(self._shape)

    def path(self, start: Indices, end: Indices, job: Job) -> tuple[Indices, float] | None:
        distances, arcs = solve_without_cycle(self._graph(), starts_at(start), "auto", job).tree()
        goal, tails = int(end[distances[end].argmin()]), self._graph().arcs.tails
        if distances[goal] == np.inf:
            return None
        return np.append(tails[arcs_between(arcs, tails, NONE, goal)], goal), float(distances[goal])

    def matrix(self, rows: Groups, columns: Groups, job: Job) -> Floats:
        return between_groups(self._graph(), rows, columns, False, job)

    def _within(self, distances: Floats, cutoff: float) -> Floats:
        return np.where(distances <= cutoff, distances, np.inf).reshape(self._shape)
