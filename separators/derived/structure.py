"""The record behind a `Topology`."""

from typing import Any, NamedTuple

from _planarsp.runtime import (
    Arcs,
    Cache,
    Cached,
    Facade,
    Floats,
    Indices,
    InputError,
    Job,
    group_by,
    inverse,
    record_of,
    take,
)
from separators.locality import local_order, typical_gap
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


def structure_of(topology: Any) -> Structure:
    """The record behind what a user has passed as a `Topology`."""
    if isinstance(topology, Facade) and isinstance(structure := record_of(topology), Structure):
        return structure
    advice = "; pass its .topology" if hasattr(topology, "topology") else ""
    raise InputError(f"expected a separators.Topology, not {type(topology).__name__}{advice}")


@Cached
def skeleton_of(structure: Structure, job: Job) -> Skeleton:
    return build_skeleton(structure.arcs, structure.hints.positions, job)


class Renumbered(NamedTuple):
    """A copy of a graph with neighbours close in memory, and its arcs sorted by tail."""

    structure: Structure
    vertices: Indices  # per vertex of the original: its new number
    arcs: Indices  # per new arc: the original one


@Cached
def renumbered(structure: Structure, job: Job) -> Renumbered:
    (tails, heads, count), positions = structure.arcs, structure.hints.positions
    order = local_order(structure.arcs, positions, job)
    numbers = inverse(order, job)
    ends = take(numbers, tails, job), take(numbers, heads, job)
    arcs = group_by(ends[0], count, job)[1]
    hints = Hints(None if positions is None else positions.take(order, axis=0))
    twin = Structure(Arcs(take(ends[0], arcs, job), take(ends[1], arcs, job), count), hints)
    return Renumbered(twin, numbers, arcs)


def is_scattered(structure: Structure) -> bool:
    """Whether the ends of most arcs lie far apart in memory."""
    return typical_gap(structure.arcs) > structure.arcs.vertex_count // 16


def component_count(structure: Structure, job: Job) -> int:
    """Count the components that have edges."""
    return label_components(skeleton_of(structure, job), job)[0]
