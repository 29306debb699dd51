"""Everything about a graph that does not depend on weights, each part built on first use."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.arrays import Floats, Indices, arc_arrays, position_array, read_only
from _planarsp.buckets import inverse
from _planarsp.errors import NotPlanarError
from _planarsp.job import Job
from _planarsp.locks import Once
from _planarsp.memory import require_memory
from _planarsp.progress import Progress
from separators.hammocks.cuts import cut_hammocks
from separators.hammocks.decomposition import HammockDecomposition
from separators.planar import boyer_myrvold, geometric
from separators.planar.dual import rotation_from_walks
from separators.planar.embedding import Embedding
from separators.planar.mesh import face_corners
from separators.planar.orbits import FACE, is_planar_rotation, orbits
from separators.skeleton import Adjacency, Skeleton, build_adjacency, build_skeleton, darts_of_arcs
from separators.tree.decomposition import Decomposition
from separators.tree.fronts import build_layout
from separators.tree.general_cuts import cut_general
from separators.tree.planar_cuts import cut_plane
from separators.width import finding
from separators.width.bags import Bags, TreeDecomposition

_BYTES_PER_EDGE = 130  # while cutting


class _Verdict(NamedTuple):
    rotation: Indices | None  # None if the graph is not planar
    origin: str  # what decided it
    obstruction: Indices | None = None  # the darts of a Kuratowski subgraph, if they came free


class Topology:
    """The simple undirected graph under some arcs, with its embedding and its decomposition.

    Arcs between the same two vertices share one edge, and a loop has none. `positions`, of shape
    (n, 2), and the `faces` of a mesh are hints: where they give a plane embedding, no planarity
    test runs, and otherwise they are ignored.

    >>> square = Topology([0, 1, 2, 3, 1], [1, 2, 3, 0, 0])
    >>> square.is_planar, square.embedding.edge_count, len(square.decomposition)
    (True, 4, 1)
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        vertex_count: int | None = None,
        positions: ArrayLike | None = None,
        faces: ArrayLike | Sequence[Sequence[int]] | None = None,
    ) -> None:
        self._tails, self._heads, count = arc_arrays(tails, heads, vertex_count)
        self._positions: Floats | None = None
        if positions is not None:
            self._positions = position_array(positions, count, may_grow=vertex_count is None)
            count = len(self._positions)
        self._vertex_count = count
        self._corners = None if faces is None else face_corners(faces, count)
        self._walks: Adjacency | None = None  # of a dual: the arcs around each vertex, in order
        self._dual: Once[Topology] = Once()
        self._skeleton: Once[Skeleton] = Once()
        self._verdict: Once[_Verdict] = Once()
        self._embedding: Once[Embedding] = Once()
        self._decomposition: Once[Decomposition] = Once()
        self._bags: Once[Bags] = Once()  # of nodes
        self._is_narrow: Once[bool] = Once()
        self._balanced: Once[Decomposition] = Once()
        self._hammocks: Once[HammockDecomposition] = Once()
        self._hammock_tree: Once[tuple[Decomposition, Indices]] = Once()

    def __repr__(self) -> str:
        return f"<Topology of {self._vertex_count:,} vertices and {len(self._tails):,} arcs>"

    @property
    def vertex_count(self) -> int:
        return self._vertex_count

    @property
    def arc_darts(self) -> Indices:
        """The dart along which each arc runs, or -1 for a loop. Its edge is `dart >> 1`."""
        with self._job() as job:
            skeleton = self._get_skeleton(job)
        parallel = skeleton.parallel_arcs, skeleton.parallel_darts
        return read_only(darts_of_arcs(skeleton.dart_arcs, *parallel, len(self._tails)))

    @property
    def is_planar(self) -> bool:
        with self._job() as job:
            return self._get_verdict(job).rotation is not None

    @property
    def embedding(self) -> Embedding:
        """A plane embedding, or else `NotPlanarError` with the arcs of a Kuratowski subgraph."""
        with self._job() as job:
            return self._embedding.get(lambda: self._embed(job))

    @property
    def decomposition(self) -> Decomposition:
        """The tree of pieces: by cycle separators, or along METIS's if the graph is not planar."""
        return self.decompose()

    def decompose(self, *, threads: int | None = None, progress: Progress = None) -> Decomposition:
        """Build `decomposition` now, if it is not built. It is the same for any `threads`."""
        with self._job(threads, progress) as job:
            return self._get_decomposition(job)

    @property
    def tree_decomposition(self) -> TreeDecomposition:
        """By minimum degree; or if that passes the width 40, the fronts of `decomposition`."""
        with self._job() as job:
            return TreeDecomposition._of(self._bags_of_vertices(job))

    @property
    def hammocks(self) -> HammockDecomposition:
        """The hammock-on-ears decomposition, of any graph."""
        with self._job() as job:
            return self._get_hammocks(job)

    def _with_bags(self, bags: Bags, job: Job) -> Topology:
        """A copy with a tree decomposition that has been checked."""
        twin, nodes = copy.copy(self), inverse(self._get_skeleton(job).node_vertices, job)
        twin._bags, twin._is_narrow, twin._balanced = Once(), Once(), Once()
        twin._bags.value = bags._replace(vertices=nodes[bags.vertices])
        return twin

    def _get_bags(self, job: Job) -> Bags:
        def find() -> Bags:
            skeleton = self._get_skeleton(job)
            if (bags := finding.by_degree(skeleton, finding.MOST_WIDTH, job)) is not None:
                return bags
            self._balanced.value = self._get_decomposition(job)
            return finding.from_fronts(self._balanced.value._layout, skeleton, job)

        return self._bags.get(find)

    def _bags_of_vertices(self, job: Job) -> Bags:
        bags = self._get_bags(job)
        return bags._replace(vertices=self._get_skeleton(job).node_vertices[bags.vertices])

    def _has_small_width(self, job: Job) -> bool:
        """It looks no further than it must, so it is quick where the answer is no."""

        def test() -> bool:
            bags = self._bags.value or finding.if_narrow(self._get_skeleton(job), job)
            return bags is not None and self._bags.get(lambda: bags).width <= finding.SMALL_WIDTH

        return self._is_narrow.get(test)

    def _get_balanced(self, job: Job) -> Decomposition:
        """The tree of pieces that follows the tree decomposition."""
        bags, skeleton = self._get_bags(job), self._get_skeleton(job)
        return self._balanced.get(lambda: finding.balance(bags, skeleton, job))

    def _get_hammocks(self, job: Job) -> HammockDecomposition:
        return self._hammocks.get(lambda: HammockDecomposition(self._get_skeleton(job), job))

    def _get_hammock_tree(self, job: Job) -> tuple[Decomposition, Indices]:
        """A tree of pieces over the hammocks, and the position of the first edge of each."""

        def find_bags(tails: Indices, heads: Indices, count: int) -> Bags:
            return Topology(tails, heads, vertex_count=count)._bags_of_vertices(job)

        def build() -> tuple[Decomposition, Indices]:
            cuts, starts = cut_hammocks(self._get_hammocks(job), find_bags, job)
            return Decomposition(
                build_layout(self._get_skeleton(job), cuts, job), cuts, None
            ), starts

        return self._hammock_tree.get(build)

    def _job(self, threads: int | None = None, progress: Progress = None) -> Job:
        return Job(len(self._tails), threads, progress)

    def _get_skeleton(self, job: Job) -> Skeleton:
        arcs = self._tails, self._heads, self._vertex_count
        return self._skeleton.get(lambda: build_skeleton(*arcs, job))

    def _get_verdict(self, job: Job) -> _Verdict:
        return self._verdict.get(lambda: self._test_planarity(job))

    def _get_decomposition(self, job: Job) -> Decomposition:
        return self._decomposition.get(lambda: self._decompose(job))

    def _get_planar_decomposition(self, job: Job) -> Decomposition:
        """The decomposition, for work that needs its holes; or else `NotPlanarError`."""
        self._get_rotation(job)
        return self._get_decomposition(job)

    def _get_rotation(self, job: Job) -> Indices:
        rotation = self._get_verdict(job).rotation
        return self._embed(job)._rotation if rotation is None else rotation

    def _get_dual(self, job: Job) -> Topology:
        """The faces, and for each dart an arc from its face to its twin's; or `NotPlanarError`."""

        def build() -> Topology:
            faces, starts, darts = job.call(orbits, self._get_rotation(job), FACE)
            dual = Topology(faces, faces.reshape(-1, 2)[:, ::-1].ravel())
            dual._walks = Adjacency(starts, darts)
            return dual

        return self._dual.get(build)

    def _test_planarity(self, job: Job) -> _Verdict:
        job.report("embedding", 0.0)
        skeleton = self._get_skeleton(job)
        if skeleton.edge_count == 0:
            return _Verdict(np.empty(0, np.int32), "count")
        if self._walks is not None:
            return _Verdict(rotation_from_walks(skeleton, self._walks, job), "dual")
        if boyer_myrvold.exceeds_euler_bound(skeleton):
            return _Verdict(None, "count")
        adjacency = build_adjacency(skeleton, job)
        job.report("embedding", 0.3)
        for hint in self._hints(skeleton, adjacency, job):
            if is_planar_rotation(skeleton, adjacency, hint[0], job):
                return _Verdict(*hint)
        is_planar, darts = boyer_myrvold.embed_or_refute(skeleton, adjacency, job)
        if not is_planar:
            return _Verdict(None, "planarity", darts.copy())
        ordered = Adjacency(adjacency.first_out, darts)
        return _Verdict(geometric.rotation_from_order(ordered, job), "planarity")

    def _hints(
        self, skeleton: Skeleton, adjacency: Adjacency, job: Job
    ) -> Iterator[tuple[Indices, str]]:
        if (corners := self._corners) is not None:
            yield geometric.rotation_from_faces(skeleton, adjacency, corners, job), "faces"
        if (points := self._positions) is not None:
            yield geometric.rotation_from_positions(skeleton, adjacency, points, job), "positions"

    def _embed(self, job: Job) -> Embedding:
        skeleton, verdict = self._get_skeleton(job), self._get_verdict(job)
        if verdict.rotation is not None:
            tails = skeleton.node_vertices[skeleton.dart_tails]
            return Embedding(tails, verdict.rotation, vertex_count=self._vertex_count)
        darts = verdict.obstruction
        if darts is None:
            _, darts = boyer_myrvold.embed_or_refute(skeleton, build_adjacency(skeleton, job), job)
        arcs = np.sort(skeleton.edge_arcs(np.unique(darts >> 1)))
        message = f"the graph is not planar: {len(arcs)} arcs form a subdivision of K5 or K3,3"
        raise NotPlanarError(message, arcs)

    def _decompose(self, job: Job) -> Decomposition:
        rotation, skeleton = self._get_verdict(job).rotation, self._get_skeleton(job)
        require_memory(_BYTES_PER_EDGE * skeleton.edge_count, "decomposing the graph")
        job.report("decomposing", 0.0)
        if rotation is None:
            cuts = cut_general(skeleton, build_adjacency(skeleton, job), job)
        else:
            cuts = cut_plane(rotation, skeleton.component_starts, job)
        return Decomposition(build_layout(skeleton, cuts, job), cuts, rotation)
