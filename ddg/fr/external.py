"""External dense distance graphs, top-down (Lemma 5), and the cycles that they give (Lemma 25).

The edges outside a piece are those outside its parent and those of its sibling, so its external
graph is one merge of their two graphs.
"""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from _planarsp.runtime import NONE, Floats, Job, empty_numbers
from ddg.elimination import share_out, side_of
from ddg.fr.all_pairs import MERGES, find_potential
from ddg.fr.descriptors import UnionDescriptor, describe_union, new_loaded
from ddg.fr.dijkstra import set_potential
from ddg.fr.hierarchy import Hierarchy, Matrix, to_stored
from ddg.fr.union import Union
from separators.tree import OuterHoles, front_size, pivot_count


class Externals:
    """The external graphs over a hierarchy without a negative cycle. Origin ~p names piece p's."""

    def __init__(self, hierarchy: Hierarchy, job: Job) -> None:
        self.hierarchy, self._tree = hierarchy, hierarchy.layout.tree
        self._holes = OuterHoles(hierarchy.layout, hierarchy.decomposition.order_darts(job), job)
        nothing = np.empty(0, np.int32)
        root = Matrix(empty_numbers(0, hierarchy.scale.bits), nothing, nothing)
        self._known = {len(self._tree.left) - 1: root}

    def siblings_above(self, piece: int) -> Iterator[int]:
        """The pieces that share out the edges outside `piece`."""
        while self._tree.parent[piece] != NONE:
            yield self._sibling(piece)
            piece = int(self._tree.parent[piece])

    def matrix(self, piece: int, job: Job) -> Matrix:
        """The external graph, which is kept. The siblings above must be merged."""
        if piece not in self._known:
            parent = int(self._tree.parent[piece])
            self._known[piece] = self._descend(piece, self.matrix(parent, job), job)
        return self._known[piece]

    def prepared(self, origin: int) -> tuple[Union, int]:
        """Like `Hierarchy.prepared`, for an external graph too."""
        if origin >= 0:
            return self.hierarchy.prepared(origin)
        parent = int(self._tree.parent[~origin])
        union = new_loaded(self._descriptor(~origin, self._known[parent]))
        find_potential(union)
        set_potential(union, union.labels.distances)
        return union, parent

    def _sibling(self, piece: int) -> int:
        parent = int(self._tree.parent[piece])
        return int(self._tree.left[parent]) if piece == parent - 1 else parent - 1

    def _descriptor(self, piece: int, above: Matrix) -> UnionDescriptor:
        hierarchy, parent = self.hierarchy, int(self._tree.parent[piece])
        fronts, inner = hierarchy.layout.fronts, hierarchy.part(self._sibling(piece))
        outer = above.part(int(pivot_count(fronts, parent)) + above.places, ~parent)
        return describe_union(int(front_size(fronts, parent)), hierarchy.scale, [outer, inner])

    def _descend(self, piece: int, above: Matrix, job: Job) -> Matrix:
        places, hole_ends = self._holes.of(piece)
        fronts, parent = self.hierarchy.layout.fronts, self._tree.parent[piece]
        holders = fronts.children[fronts.first_slot[parent] : fronts.first_slot[parent + 1]]
        slots = np.flatnonzero(holders & side_of(self._tree, piece)).astype(np.int32)[places]
        merged = self.hierarchy.merge(self._descriptor(piece, above), slots, job)
        assert merged is not None, "the graph has no negative cycle"
        counts = above.work + merged.work, above.depth + merged.depth
        return Matrix(to_stored(merged.distances, len(places)), places, hole_ends, *counts)

    def reverse_distances(self, job: Job) -> Floats:
        """For each dart, the distance from its head to its tail. No external graph is kept."""
        hierarchy, root = self.hierarchy, len(self._tree.left) - 1
        out, known = np.empty(len(hierarchy.dart_arcs)), {root: self._known[root]}
        subtrees, top = share_out(self._tree, hierarchy.work, range(root + 1), job.threads)

        def visit(piece: int, job: Job) -> None:
            matrix, left = known.pop(piece), int(self._tree.left[piece])
            if left == NONE:
                self._close_leaf(piece, matrix, out)
            for child in () if left == NONE else (left, piece - 1):
                known[child] = self._descend(child, matrix, job)

        def visit_all(pieces: range) -> None:
            for piece in takewhile(lambda _: not job.is_over, reversed(pieces)):
                visit(piece, Job(0, 1))

        for piece in reversed(top):
            visit(piece, job)
        job.map(visit_all, subtrees)
        return out

    def _close_leaf(self, leaf: int, outside: Matrix, out: Floats) -> None:
        hierarchy, fronts = self.hierarchy, self.hierarchy.layout.fronts
        arcs, size = hierarchy.descriptor(leaf).arcs, int(front_size(fronts, leaf))
        part = outside.part(int(pivot_count(fronts, leaf)) + outside.places, ~leaf)
        descriptor = describe_union(size, hierarchy.scale, [part], arcs)
        merged = MERGES["dense"](descriptor, np.arange(size, dtype=np.int32), Job(0, 1))
        assert merged is not None
        backward = hierarchy.scale.to_floats(merged.distances[arcs.heads * size + arcs.tails])
        out[arcs.first_origin :][: len(backward)] = backward
