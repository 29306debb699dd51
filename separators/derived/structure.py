"""The record behind a `Topology`."""

from __future__ import annotations

from typing import NamedTuple

from _planarsp import Arcs, Cache, Cached, Floats, Indices, Job
from separators.skeleton import Adjacency, Skeleton, build_skeleton, label_components


class Hints(NamedTuple):
    """What may give a plane embedding without a planarity test."""

    positions: Floats | None = None
    corners: Indices | None = None  # of the faces of a mesh
    walks: Adjacency | None = None  # of a dual: the arcs around each vertex, in order


class Structure:
    """Checked arcs, their hints, and one cache for all that follows from them."""

    def __init__(self, arcs: Arcs, hints: Hints, cache: Cache | None = None) -> None:
        self.arcs, self.hints, self.cache = arcs, hints, cache or Cache()


@Cached
def skeleton_of(structure: Structure, job: Job) -> Skeleton:
    return build_skeleton(structure.arcs, structure.hints.positions, job)


def component_count(structure: Structure, job: Job) -> int:
    """Of those with edges."""
    return label_components(skeleton_of(structure, job), job)[0]
