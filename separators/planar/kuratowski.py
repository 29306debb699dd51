"""Checking a witness that a graph is not planar."""

from collections import defaultdict
from collections.abc import Iterable

from _planarsp.runtime import ensure


def validate_kuratowski(edges: Iterable[tuple[int, int]]) -> None:
    """Raise `VerificationError` unless `edges` are exactly a subdivision of K5 or K3,3."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for one, other in edges:
        ensure(one != other, "the witness has a loop")
        neighbours[one].append(other)
        neighbours[other].append(one)
    branches = {vertex for vertex, around in neighbours.items() if len(around) != 2}
    degrees = sorted(len(neighbours[branch]) for branch in branches)
    ensure(degrees in ([4] * 5, [3] * 6), "the witness has the degrees of neither K5 nor K3,3")

    joined: dict[int, set[int]] = {branch: set() for branch in branches}
    on_paths = set(branches)
    for branch in branches:
        for vertex in neighbours[branch]:
            previous = branch
            while vertex not in branches:
                on_paths.add(vertex)
                previous, vertex = vertex, sum(neighbours[vertex]) - previous
            joined[branch].add(vertex)
    ensure(len(on_paths) == len(neighbours), "the witness has a cycle apart from its paths")
    for branch, ends in joined.items():
        if len(branches) == 5:
            ensure(ends == branches - {branch}, "the paths of the witness do not form K5")
        else:
            is_complete = len(ends) == 3 and all(joined[end] == branches - ends for end in ends)
            ensure(is_complete, "the paths of the witness do not form K3,3")
