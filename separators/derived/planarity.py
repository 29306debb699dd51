"""Whether a structure is planar, and its embedding and dual if it is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Arcs, Cached, Indices, Job, NotPlanarError, arc_arrays
from separators.derived.structure import Hints, Structure, skeleton_of
from separators.planar import (
    FACE,
    Embedding,
    embed,
    is_planar_rotation,
    kuratowski_darts,
    list_orbits,
    rotation_from_faces,
    rotation_from_positions,
    rotation_from_walks,
)
from separators.skeleton import Adjacency, Skeleton, build_adjacency, build_skeleton

_SAMPLE_EDGES = (1 << 12, 1 << 16)
_SAMPLE_SHARE = 16  # so that a planar graph loses little


class Verdict(NamedTuple):
    rotation: Indices | None  # None if the graph is not planar
    origin: str  # what decided it


def _hinted_verdict(skeleton: Skeleton, hints: Hints, job: Job) -> Verdict:
    """Decide by counts, or by hints that Euler's formula confirms. Failing that, no origin."""
    if skeleton.edge_count == 0:
        return Verdict(np.empty(0, np.int32), "count")
    if hints.walks is not None:
        return Verdict(rotation_from_walks(skeleton, hints.walks, job), "dual")
    if skeleton.node_count >= 3 and skeleton.edge_count > 3 * skeleton.node_count - 6:
        return Verdict(None, "count")
    if hints.corners is not None or hints.positions is not None:
        adjacency = build_adjacency(skeleton, job)
        for rotation, origin in _suggestions(hints, skeleton, adjacency, job):
            if is_planar_rotation(skeleton, adjacency, rotation, job):
                return Verdict(rotation, origin)
    return Verdict(None, "")


def hinted_rotation(skeleton: Skeleton, hints: Hints, job: Job) -> Indices | None:
    """A plane embedding, if it takes no planarity test."""
    return _hinted_verdict(skeleton, hints, job).rotation


@Cached
def verdict_of(structure: Structure, job: Job) -> Verdict:
    job.report("embedding", 0.0)
    skeleton = skeleton_of(structure, job)
    if (verdict := _hinted_verdict(skeleton, structure.hints, job)).origin:
        return verdict
    job.report("embedding", 0.3)
    if _crossed_part(skeleton, job) is not None:
        return Verdict(None, "planarity")
    return Verdict(embed(skeleton, build_adjacency(skeleton, job), job), "planarity")


def is_planar(structure: Structure, job: Job) -> bool:
    return verdict_of(structure, job).rotation is not None


def rotation_of(structure: Structure, job: Job) -> Indices:
    """Return the rotation, or raise `NotPlanarError` with the arcs of a Kuratowski subgraph."""
    if (rotation := verdict_of(structure, job).rotation) is not None:
        return rotation
    skeleton = skeleton_of(structure, job)
    part = _crossed_part(skeleton, job) or skeleton
    edges = np.unique(kuratowski_darts(part, build_adjacency(part, job), job) >> 1)
    arcs = np.sort(skeleton.edge_arcs(edges if part is skeleton else part.edge_arcs(edges)))
    message = f"the graph is not planar: {len(arcs)} arcs form a subdivision of K5 or K3,3"
    raise NotPlanarError(message, arcs)


@Cached
def embedding_of(structure: Structure, job: Job) -> Embedding:
    """Return a plane embedding, or raise `NotPlanarError`."""
    rotation, skeleton = rotation_of(structure, job), skeleton_of(structure, job)
    tails = skeleton.node_vertices[skeleton.dart_tails]
    return Embedding(tails, rotation, vertex_count=structure.arcs.vertex_count)


@Cached
def dual_of(structure: Structure, job: Job) -> Structure:
    """The faces, and for each dart an arc from its face to its twin's; or `NotPlanarError`."""
    faces, starts, darts = job.call(list_orbits, rotation_of(structure, job), FACE)
    arcs = arc_arrays(faces, faces.reshape(-1, 2)[:, ::-1].ravel(), None)
    return Structure(arcs, Hints(walks=Adjacency(starts, darts)))


def _crossed_part(skeleton: Skeleton, job: Job) -> Skeleton | None:
    """The graph whose arcs are the first edges, which lie close together, if it is not planar.

    Most large graphs that are not planar are so everywhere.
    """
    for size in _SAMPLE_EDGES:
        if _SAMPLE_SHARE * size <= skeleton.edge_count:
            nodes, ends = np.unique(skeleton.dart_tails[: 2 * size], return_inverse=True)
            tails, heads = ends.astype(np.int32).reshape(-1, 2).T.copy()
            part = build_skeleton(Arcs(tails, heads, len(nodes)), None, job)
            if embed(part, build_adjacency(part, job), job) is None:
                return part
    return None


def _suggestions(
    hints: Hints, skeleton: Skeleton, adjacency: Adjacency, job: Job
) -> Iterator[tuple[Indices, str]]:
    if hints.corners is not None:
        yield rotation_from_faces(skeleton, adjacency, hints.corners, job), "faces"
    if hints.positions is not None:
        yield rotation_from_positions(skeleton, adjacency, hints.positions, job), "positions"
