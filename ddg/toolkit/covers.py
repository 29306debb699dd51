"""The unions that `DenseDistanceGraphs.cover` gives, which refer to an index's strict graphs."""

import numpy as np

from _planarsp.runtime import NONE, Floats, Indices, InputError, read_only
from _planarsp.search.weights import TOLERANCE
from ddg.elimination import CoverSearch, Index, unpack_chain
from ddg.toolkit.searches import GraphUnion, Routes, are_exact, counted, require_exact


class Cover(GraphUnion):
    """Strict graphs are not Monge, so its searches read whole rows."""

    def __init__(self, index: Index, leaves: Indices, vertices: Indices) -> None:
        self._elimination, layout = index.elimination, index.elimination.layout
        self._cover = CoverSearch(index.unions, leaves)
        self.vertices = read_only(np.union1d(layout.rank_vertices[self._cover.ranks], vertices))
        self._ranks, self._piece_count = layout.vertex_ranks[self.vertices], len(layout.tree.left)
        self._limit = 2.0**1020

    def _step(self, labels: Floats) -> Routes:
        distances, steps, work = self._cover.step(self._ranks, labels)
        return self._routes_of(labels, distances, steps, work, 1)

    def _search(
        self, starts: Indices, labels: Floats, potential: Floats, closed: Indices
    ) -> Routes:
        ranks, weights = self._ranks, self._elimination.weights
        found = self._cover.search(ranks, potential, (ranks[starts], labels), ranks[closed])
        distances, steps, work, excess = found
        size = np.abs(distances).max(initial=weights.smallest, where=distances < np.inf)
        if excess > min(TOLERANCE / 8 * size, np.inf if weights.slack else 0.5):
            raise InputError("the potential is not feasible, or too coarse for these weights")
        return self._routes_of(labels, distances, steps, work, int((distances < np.inf).sum()))

    def _routes_of(
        self, labels: Floats, distances: Floats, steps: Indices, work: int, depth: int
    ) -> Routes:
        if not self._elimination.weights.slack and are_exact(labels):
            require_exact(distances)
        tails, how = steps.T
        before = np.where(tails == NONE, NONE, self._elimination.layout.rank_vertices[tails])
        origins = np.where(tails == NONE, NONE, np.where(how < 0, self._piece_count + ~how, how))
        return counted(Routes(distances, before, origins), work, depth)

    def _arcs_along(self, vertices: Indices, origins: Indices) -> Indices:
        elimination, ranks = self._elimination, self._elimination.layout.vertex_ranks[vertices]
        how = np.where(origins < self._piece_count, origins, ~(origins - self._piece_count))
        hops = np.column_stack([ranks[1:], how]).astype(np.int32)
        given = elimination.engine, elimination.dart_arcs, elimination.weights
        return unpack_chain(*given, int(ranks[0]), hops)
