"""Between a plane skeleton and its dual: a spanning forest, and the dual's own rotation."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, kernel, run_of
from separators.planar.geometric import rotation_from_order
from separators.skeleton import Adjacency, Skeleton, build_adjacency

_UNSEEN = -2


class Forest(NamedTuple):
    """A spanning forest of a skeleton."""

    order: Indices  # the nodes, component by component, parents first
    parents: Indices  # per node: NONE at a root
    darts: Indices  # per node: the dart that enters it from its parent, or NONE


def spanning_forest(skeleton: Skeleton, job: Job) -> Forest:
    """Find a forest by breadth-first search, so that sums along it have few terms."""
    forest = Forest(*np.full((3, skeleton.node_count), _UNSEEN, np.int32))
    job.call(_search, skeleton.dart_tails, build_adjacency(skeleton, job), forest)
    return forest


@kernel
def _search(dart_tails: Indices, adjacency: Adjacency, forest: Forest) -> None:
    order, root, size = forest.order, 0, 0
    for done in range(len(order)):
        if done == size:
            while forest.parents[root] != _UNSEEN:
                root += 1
            order[size], forest.parents[root], forest.darts[root] = root, NONE, NONE
            size += 1
        for slot in run_of(adjacency.first_out, order[done]):
            dart = adjacency.darts[slot]
            head = dart_tails[dart ^ 1]
            if forest.parents[head] == _UNSEEN:
                order[size], forest.parents[head], forest.darts[head] = head, order[done], dart
                size += 1


def rotation_from_walks(skeleton: Skeleton, walks: Adjacency, job: Job) -> Indices:
    """The rotation of a dual's skeleton, from the `walks` around the faces that are its vertices.

    Arc `a ^ 1` is the reverse of arc a. Of parallel edges one is kept, the same at both its ends.
    """
    kept, arc_darts = skeleton.dart_arcs[0::2], np.full(len(walks.darts), NONE, np.int32)
    arc_darts[kept] = np.arange(0, 2 * len(kept), 2, dtype=np.int32)
    arc_darts[kept ^ 1] = np.arange(1, 2 * len(kept), 2, dtype=np.int32)
    darts = arc_darts[walks.darts]
    kept_before = np.zeros(len(darts) + 1, np.int32)
    np.cumsum(darts != NONE, out=kept_before[1:])
    return rotation_from_order(Adjacency(kept_before[walks.first_out], darts[darts != NONE]), job)
