"""An index that answers pairs by products along the tree, in place of upward searches.

The tree is cut into *regions*, whose links hold the distances inside them. With small treewidth a
region has up to √p of the p pieces, and the O(√p) pieces above have links of true distances. A new
weight changes one region and those pieces, so an update takes O(t³ √n) time, or I_k(n) times that.
With hammocks each is a region, and a table holds the distances between their attachments.

These updates are our own design, and not Chaudhuri and Zaroliagis's.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Longs,
    Mask,
    group_by,
    require_memory,
)
from _planarsp.search.weights import Weights
from ddg.elimination import Index
from ddg.treewidth.metric_closures import MetricClosures, close_fronts, multiply_links
from ddg.treewidth.pair_products import Places, answer_pairs, find_meetings, new_workspace
from separators.tree import Layout, PieceTree, Tree, boundary_size, darts_of_arcs, front_size
from separators.width import build_links

_PAIRS_PER_TASK = 1 << 14
_PIECES_PER_TASK = 1 << 13
_ENTRIES_PER_PAIR = 2000  # of upward searches, which take as long as a pair here


class ProductIndex(Index):
    """`hammock_starts` are the positions of the hammocks' first edges; `k` is None for α(n)."""

    may_hold = False

    def __init__(
        self,
        decomposition: PieceTree,
        arcs: Arcs,
        job: Job,
        k: int | None = None,
        hammock_starts: Indices | None = None,
    ) -> None:
        super().__init__(decomposition, arcs, job, picks_form=False)
        layout, self._has_table = decomposition.layout, hammock_starts is not None
        tree, count = layout.tree, len(layout.tree.left)
        self._leaves = np.flatnonzero(tree.left == NONE).astype(np.int32)
        firsts = self._leaves[np.searchsorted(tree.first_edge[self._leaves], tree.first_edge)]
        sizes = np.arange(count) + 1 - firsts
        is_above = _above_regions(tree, sizes, hammock_starts)
        is_upper = np.append(is_above, True)[tree.parent]
        self._roots = np.flatnonzero(is_upper & ~is_above).astype(np.int32)
        self._firsts, self._above = firsts[self._roots], np.flatnonzero(is_above).astype(np.int32)
        parents = np.where(is_upper & self._has_table, np.int32(NONE), tree.parent)
        links = build_links(parents, is_upper, int(sizes[self._roots].max()), k, job)

        # A link belongs to the region of its lower end, or else to the pieces above, or to none.
        regions = len(self._roots)
        groups = np.where(is_upper, regions, np.searchsorted(self._roots, np.arange(count)))
        groups = np.where(links.upper == NONE, regions + 1, groups[links.lower]).astype(np.int32)
        self._first_links, self._grouped = group_by(groups, regions + 2, job)
        boundaries = np.append(boundary_size(layout.fronts, np.arange(count)), 0)
        squares = front_size(layout.fronts, np.arange(count)) ** 2 * ~(is_above & self._has_table)
        cells = np.append(squares, 2 * boundaries[links.lower] * boundaries[links.upper])
        starts = np.cumsum(cells) - cells
        is_in_table = np.append(is_above & self._has_table, False)  # Isolated vertices come last.
        self._attachments = np.flatnonzero(is_in_table.repeat(np.diff(layout.fronts.first_pivot)))
        need = int(cells.sum()) + len(self._attachments) ** 2
        require_memory(8 * need, "the table of products along the tree")
        self._metric = MetricClosures(
            *(tree, layout.fronts, self.elimination.engine.shortcuts, links, is_upper & ~is_above),
            *(starts[:count], starts[count:], np.empty(int(cells.sum()) + CHUNK)),
        )
        self._places = self._find_places(layout)
        self._arc_darts = darts_of_arcs(layout, len(arcs.tails))
        self._first_edges = tree.first_edge[self._roots]
        self.products = 0
        """How many products the last batch of pairs took."""
        self.renewed = 0
        """How many links the last change of weights multiplied."""

    def _find_places(self, layout: Layout) -> Places:
        tree, leaves, count = layout.tree, self._leaves, len(self._attachments)
        homes = np.full((self.vertex_count, 2), NONE, np.int32)
        darts = np.full(self.vertex_count, NONE, np.int32)
        darts[layout.dart_ranks] = np.arange(len(layout.dart_ranks), dtype=np.int32)
        held = darts[darts != NONE]
        homes[darts != NONE, 0] = np.searchsorted(tree.first_edge[leaves], held >> 1, "right") - 1
        homes[darts != NONE, 1] = layout.fronts.dart_slots[held]
        rows = np.zeros(self.vertex_count * self._has_table, np.int32)
        rows[self._attachments] = np.arange(count)
        meetings = find_meetings(leaves, tree.parent)
        return Places(homes, leaves, meetings, rows, np.empty((count, count)))

    def run(self, weights: Weights, job: Job) -> Indices | None:
        if (cycle := super().run(weights, job)) is None:
            self._renew(np.arange(len(self._roots)), job)
        return cycle

    def update(
        self, weights: Weights, changed: Indices, new_job: Callable[[], Job]
    ) -> Indices | None:
        if (cycle := super().update(weights, changed, new_job)) is None:
            edges = self._arc_darts[changed] >> 1
            regions = np.searchsorted(self._first_edges, edges[edges != NONE], "right") - 1
            is_small = len(regions) <= 8 and len(self._attachments) < 500
            with Job(0, 1) if is_small else new_job() as job:
                self._renew(np.unique(regions), job)
        return cycle

    def _renew(self, regions: Longs, job: Job) -> None:
        """Runs of neighbouring regions go together, and the pieces above them are one more task."""
        roots, firsts, first_links = self._roots, self._firsts, self._first_links
        is_start = (np.diff(regions, prepend=-2) > 1) | (
            np.diff(roots[regions] // _PIECES_PER_TASK, prepend=-1) > 0
        )
        runs = [
            (run[0], run[-1] + 1)
            for run in np.split(regions, np.flatnonzero(is_start)[1:])
            if len(run)
        ]

        def renew(run: tuple[int, int]) -> int:
            pieces = self._above[::-1].copy()
            if run[0] < len(roots):
                pieces = np.arange(roots[run[1] - 1], firsts[run[0]] - 1, -1, dtype=np.int32)
                pieces = pieces[np.isin(pieces, self._above, invert=True)]
            workspace = new_workspace(self.elimination.costs.largest_front)
            chosen = self._grouped[first_links[run[0]] : first_links[run[1]]]
            close_fronts(self._metric, pieces, workspace.slots[0])
            multiply_links(self._metric, chosen, workspace.slots[0], workspace.labels[0])
            return len(chosen)

        job.report("multiplying links", 0.0)
        self.renewed = sum(
            job.map(renew, runs + [(len(roots), len(roots) + 1)] * (not self._has_table))
        )
        if len(self._attachments):
            vertices = self.elimination.layout.rank_vertices[self._attachments]
            self.fill(vertices, vertices, self._places.table, job)

    def pair_work(self) -> int:
        return _ENTRIES_PER_PAIR

    def pairs(self, sources: Indices, targets: Indices, job: Job) -> Floats:
        found, ends = np.empty(len(sources)), (self._ranks[sources], self._ranks[targets])

        def answer(start: int) -> int:
            workspace = new_workspace(self.elimination.costs.largest_front)
            starts, stops, out = (each[start : start + _PAIRS_PER_TASK] for each in (*ends, found))
            answer_pairs(self._metric, self._places, starts, stops, workspace, out)  # type: ignore[arg-type]
            return int(workspace.products[0])

        self.products = sum(job.map(answer, range(0, len(found), _PAIRS_PER_TASK)))
        return found


def _above_regions(tree: Tree, sizes: Indices, hammock_starts: Indices | None) -> Mask:
    if hammock_starts is None:
        return np.greater(sizes, max(math.isqrt(len(sizes)), 1))
    passed = np.searchsorted(hammock_starts, tree.first_edge, "right")
    return np.logical_and(
        np.searchsorted(hammock_starts, tree.end_edge) > passed, tree.left != NONE
    )
