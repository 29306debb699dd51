"""The dense distance graphs of all pieces, bottom-up on threads, and distances from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, Longs, Numbers, empty_numbers, require_memory
from _planarsp.search.paths import Starts
from _planarsp.search.weights import Scale, Weights, choose_scale
from ddg.elimination import share_out, weigh_darts
from ddg.fr.all_pairs import MERGES, Merged
from ddg.fr.base_case import MOST_PLAIN, merge_densely, merge_small_pieces, new_cells
from ddg.fr.descriptors import UnionDescriptor, part_of
from ddg.fr.pieces import (
    LEAF_DARTS,
    PieceWorkspace,
    Store,
    describe_piece,
    keep_front,
    merge_pieces,
    new_listing,
    prepare_search,
    spread,
)
from ddg.fr.union import SMALLEST_SEARCHED, Part, Union, new_union
from separators.tree import PieceTree, first_below, front_size, pieces_above

_STEPS_PER_LABEL = 40_000  # what a search spends on one vertex, in steps of the dense kernel
_PLAIN_SIDE = 128  # of the squares in FR-Dijkstra's own base case

BASE_FRONTS = {"fr": 1024, "hubs": 256}
"""The largest fronts that each method merges densely."""

COLUMNS_PER_VERTEX = 64
"""Bounds how often one Bellman–Ford step can lower a label."""


class WholeDarts(NamedTuple):
    """The weights of the darts as integers, for a hierarchy that is asked for no arcs."""

    scale: Scale
    numbers: Numbers


class Matrix(NamedTuple):
    """A dense distance graph on a piece's boundary."""

    values: Numbers  # as a `Part` has them
    places: Indices  # per row
    hole_ends: Indices
    work: int = 0  # of the merges that made it
    depth: int = 0

    def part(self, vertices: Indices, origin: int) -> Part:
        return Part(self.values, vertices, self.hole_ends, origin)


def to_stored(distances: Numbers, size: int) -> Numbers:
    """A square matrix with its columns reversed."""
    return distances.reshape(size, size)[:, ::-1].flatten()


class Hierarchy:
    """The true dense distance graphs of a planar graph's pieces, by one kind of merge.

    Fronts of up to `base` vertices are merged densely. Other leaves take Bellman–Ford and Dijkstra.
    After `run` has found a negative cycle, only the pieces below that one have their graphs.
    """

    def __init__(
        self,
        decomposition: PieceTree,
        weights: Weights | WholeDarts,
        job: Job,
        kind: str = "fr",
        base: int | None = None,
    ) -> None:
        self._kind, self._base = kind, BASE_FRONTS[kind] if base is None else base
        self.decomposition, self.layout = decomposition, (layout := decomposition.layout)
        pieces = np.arange(decomposition.piece_count)
        sizes = decomposition.boundary_sizes.astype(np.int64)
        self._sizes, self._fronts = sizes, front_size(layout.fronts, pieces)
        scale, dart_weights = self._weigh(weights, job) if isinstance(weights, Weights) else weights
        self.scale = scale
        first_cell = np.concatenate([[0], np.cumsum(sizes**2)])
        counts = int(first_cell[-1]), len(layout.fronts.ranks)
        need = (sum(counts) + len(dart_weights)) * scale.bits // 8
        require_memory(need, "the dense distance graphs", 'the method "ddg" needs less')
        holes = decomposition.list_holes(pieces, job)
        self.store = Store(
            layout.tree,
            layout.fronts,
            holes,
            holes.ends.ravel(),
            scale,
            dart_weights,
            first_cell,
            empty_numbers(counts[0], scale.bits),
            empty_numbers(counts[1], scale.bits),
            np.zeros((len(pieces), 2), np.int64),
            _PLAIN_SIDE if kind == "fr" and self._base else SMALLEST_SEARCHED,
        )
        costs = self._fronts * (sizes + 2.0) * _STEPS_PER_LABEL
        costs = np.where(self._fronts > self._base, costs, self._fronts**2.0 * (self._fronts + 100))
        self.work = np.concatenate([[0.0], np.cumsum(costs)])
        self._nowhere = np.zeros(len(pieces), np.int64)
        self._is_merged = np.zeros(len(pieces), np.bool_)

    def _weigh(self, weights: Weights, job: Job) -> WholeDarts:
        values = np.empty(len(self.layout.dart_arcs))
        self.weights, self.dart_arcs = weights, weigh_darts(self.layout, weights, values, job)
        scale = choose_scale(values, weights, COLUMNS_PER_VERTEX * int(self._fronts.max()))
        return WholeDarts(scale, scale.to_numbers(values, scale.missing))

    def merge(self, descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
        chosen = merge_densely if descriptor.vertex_count <= self._base else MERGES[self._kind]
        return chosen(descriptor, vertices, job)

    def new_workspace(self, pieces: Sequence[int]) -> PieceWorkspace:
        """Allocate a workspace for the union of any of `pieces`."""
        parents = np.asarray(pieces)
        lefts = self.layout.tree.left[parents]
        children = np.array([lefts, parents - 1])[:, lefts != NONE]
        holes = np.count_nonzero(np.diff(self.store.holes.ends[children], prepend=0), axis=-1)
        sizes, count = self._sizes[children].max(axis=1, initial=0), self._fronts[parents].max()
        union = new_union(count, sizes, holes.max(axis=1, initial=0), LEAF_DARTS, self.scale)
        return PieceWorkspace(union, new_listing(count), np.empty((2, count), np.int32))

    def run(self, root: int, job: Job) -> int:
        """Merge what is not merged under `root`; returns the first piece with a cycle, or NONE."""
        if self._is_merged[root]:
            return NONE
        pieces = range(first_below(self.layout.tree, root), root + 1)
        if not self._is_merged[pieces.start : root].any():
            failed = self._merge_subtree(pieces, job)
        elif (failed := self.run(int(self.layout.tree.left[root]), job)) == NONE:
            failed = self.run(root - 1, job)
            failed = self._merge_piece(root, job) if failed == NONE else failed
        if failed == NONE:
            self._is_merged[pieces.start : pieces.stop] = True
        return failed

    def _merge_subtree(self, pieces: range, job: Job) -> int:
        work, failed, done = self.work, pieces.stop, 0.0

        def run_subtree(task: range) -> int:
            if self._kind == "fr" and not self._base and task.start < failed:
                return merge_pieces(self.store, self.new_workspace(task), task.start, task.stop)
            first = task.start
            is_large = self._fronts[task.start : task.stop] > min(self._base, MOST_PLAIN)
            for piece in [*(first + np.flatnonzero(is_large)).tolist(), task.stop]:
                if first >= failed or job.is_over:
                    break
                if first < piece and (found := self._merge_small(first, piece)) != NONE:
                    return found
                if piece < task.stop and self._merge_piece(piece, Job(0, 1)) != NONE:
                    return piece
                first = piece + 1
            return NONE

        def finish(task: range, piece: int) -> None:
            nonlocal failed, done
            failed = failed if piece == NONE else min(failed, piece)
            done += work[task.stop] - work[task.start]
            job.report(
                "merging pieces", min(done / max(work[pieces.stop] - work[pieces.start], 1), 1)
            )

        subtrees, top = share_out(self.layout.tree, work, pieces, job.threads)
        job.stream(run_subtree, subtrees, finish)
        for piece in top:
            if piece < failed:
                finish(range(piece, piece + 1), self._merge_piece(piece, job))
        return failed if failed in pieces else NONE

    def _merge_small(self, first: int, end: int) -> int:
        largest, constants = int(self._fronts[first:end].max()), self.scale.constants
        space = self._space_for_fronts(largest), new_cells(largest)
        return merge_small_pieces(self.store, new_listing(largest), constants, *space, first, end)

    def _space_for_fronts(self, largest: int) -> tuple[Numbers, Longs]:
        """An array, and for each piece where in it the distances of its front go."""
        return empty_numbers(largest**2, self.scale.bits), self._nowhere

    def _merge_piece(self, piece: int, job: Job) -> int:
        """Merge one piece, on all threads; returns it if it has a negative cycle, or NONE."""
        if self.layout.tree.left[piece] == NONE and self._fronts[piece] > self._base:
            return merge_pieces(self.store, self.new_workspace([piece]), piece, piece + 1)
        store, slots = self.store, np.arange(self._fronts[piece], dtype=np.int32)
        if self._kind == "fr" and len(slots) > self._base:  # Its potential needs no rows of pivots.
            slots = slots[len(slots) - self._sizes[piece] :][self.matrix(piece).places]
        if (merged := self.merge(self.descriptor(piece), slots, job)) is None:
            return piece
        store.counts[piece] = merged.work, merged.depth
        if merged.potential is None:
            self._keep(piece, merged.distances)
        else:
            self.matrix(piece).values[:] = to_stored(merged.distances, len(slots))
            store.potentials[store.fronts.first_slot[piece] :][: len(merged.potential)] = (
                merged.potential
            )
        return NONE

    def _keep(self, piece: int, distances: Numbers) -> None:
        keep_front(self.store, piece, distances)

    def counts(self, root: int) -> tuple[int, int]:
        """The work of the merges above a subtree's leaves, and the depth of their longest chain."""
        first, left = first_below(self.layout.tree, root), self.layout.tree.left
        inner = first + np.flatnonzero(left[first : root + 1] != NONE)
        chains: dict[int, int] = {}
        for piece, child, depth in np.c_[inner, left[inner], self.store.counts[inner, 1]].tolist():
            chains[piece] = depth + max(chains.pop(child, 0), chains.pop(piece - 1, 0))
        return int(self.store.counts[inner, 0].sum()), chains.get(root, 0)

    def matrix(self, piece: int) -> Matrix:
        store, holes = self.store, self.store.holes
        values = store.values[store.first_cell[piece] : store.first_cell[piece + 1]]
        return Matrix(
            values, holes.places[holes.first[piece] : holes.first[piece + 1]], holes.ends[piece]
        )

    def part(self, piece: int) -> Part:
        """The piece's graph on its parent's front."""
        parent = int(self.layout.tree.parent[piece])
        return part_of(self.descriptor(parent), int(piece == parent - 1))

    def descriptor(self, piece: int) -> UnionDescriptor:
        """The union of the piece's children, or of a leaf's arcs."""
        return describe_piece(self.store, new_listing(self._fronts[piece]), piece)

    def prepared(self, piece: int) -> tuple[Union, int]:
        """A merged piece's union, ready for FR-Dijkstra, and the piece whose front it is on."""
        workspace = self.new_workspace([piece])
        prepare_search(self.store, workspace, piece)
        return workspace.union, piece

    def distances(self, starts: Starts | None, job: Job) -> Numbers:
        """The distance to each rank, from some ranks or from all: up the tree, and down again."""
        tree, numbers = self.layout.tree, self._first_labels(starts)

        def search(pieces: range) -> None:
            workspace = self.new_workspace(pieces)
            spread(self.store, workspace, numbers, pieces.start, pieces.stop, pieces.step)

        subtrees, top = share_out(tree, self.work, range(len(tree.left)), job.threads)
        rising = [*subtrees, *(range(piece, piece + 1) for piece in top)]
        if starts is not None:
            above = pieces_above(tree, self.layout.fronts, starts.vertices).tolist()
            rising = [range(piece, piece + 1) for piece in above]
        job.report("searching", 0.0)
        for pieces in [*rising, *(range(piece, piece + 1) for piece in reversed(top))]:
            job.call(search, pieces)
        job.map(search, (pieces[::-1] for pieces in subtrees))
        return numbers

    def _first_labels(self, starts: Starts | None) -> Numbers:
        count = len(self.layout.rank_vertices)
        labels = np.zeros(count) if starts is None else starts.spread(count, np.inf)
        return self.scale.to_numbers(labels, self.scale.infinity)
