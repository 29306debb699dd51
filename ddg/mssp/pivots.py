"""Moving the source round the face, and the darts that enter its tree on the way.

To move from u to v, the tree is hung from v by the dart from v to u, shortened until no other dart
is better. That dart then grows back to its length, as in Cabello, Chambers and Erickson's account.
The darts that lose slack meanwhile are the down darts of one path in the cotree, and the first to
have none enters the tree. Shortest paths are unique and cannot cross, so each dart enters once.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Job,
    ensure,
    helper,
    inline,
    kernel,
    require_memory,
    widen,
)
from _planarsp.search.weights import Weights
from ddg.mssp.cotree import UP, cell, cut, expose, hang, least_slack, set_node, shift, tightest
from ddg.mssp.first_tree import DartGraph, Trees, first_trees

_PIVOTS_PER_CALL = 1 << 18


class Changes(NamedTuple):
    """Changes of parent by time, which counts corners of the face. Each node has one at time 0."""

    times: Indices
    nodes: Indices
    darts: Indices  # its parent dart from then on, or NONE


def changes_round(
    plane: DartGraph, face: int, values: Floats, weights: Weights, potential: Floats, job: Job
) -> Changes:
    """Move the source round the face. `values` are per dart, and the `potential` per node."""
    trees, walk = first_trees(plane, face, values, weights, potential, job), plane.walk(face)
    size = count = len(potential)
    most = count + len(values) + len(walk)
    require_memory(12 * most, "the changes of the tree")
    changes, time = Changes(*np.zeros((3, most + count), np.int32)), 1
    changes.nodes[:count], changes.darts[:count] = np.arange(count), trees.parents
    while time < len(walk):
        job.report("pivoting", time / len(walk))
        limit = min(size + _PIVOTS_PER_CALL, most)
        time, size = job.call(_go_round, plane, walk, trees, changes, time, size, limit)
        ensure(size <= most, "a dart has entered the tree twice")
    return Changes(*(each[:size] for each in changes))


@kernel
def _go_round(
    plane: DartGraph,
    walk: Indices,
    trees: Trees,
    changes: Changes,
    time: int,
    size: int,
    limit: int,
) -> tuple[int, int]:
    while time < len(walk) and size <= limit:
        end = _move(plane, trees, widen(walk[time - 1]), changes.nodes, size)
        for change in range(size, end):
            changes.times[change] = time
            changes.darts[change] = trees.parents[changes.nodes[change]]
        time, size = time + 1, end
    return time, size


@inline
def _move(plane: DartGraph, trees: Trees, step: int, changed: Indices, size: int) -> int:
    """Move the source along a dart, and add to the `changed` nodes; returns their new count."""
    cotree, parents, zero = trees.cotree, trees.parents, trees.cotree.constants[0]
    old, new, beyond = plane.tails[step], plane.tails[step ^ 1], widen(plane.faces[step ^ 1])
    lacking = trees.lengths[step] + trees.lengths[step ^ 1]
    if parents[new] != step:
        edge = _node_of(plane, step)
        expose(cotree, beyond)
        cut(cotree, edge)
        lacking = cotree.cells[cell(edge, UP)]
        _leave_tree(plane, trees, widen(parents[new]), zero)
    parents[old], parents[new], changed[size], changed[size + 1] = step ^ 1, NONE, old, new
    size += 2
    while True:
        expose(cotree, beyond)
        slack = least_slack(cotree, beyond)
        if slack >= lacking:
            shift(cotree, beyond, lacking)
            return size
        shift(cotree, beyond, slack)
        lacking, edge = lacking - slack, tightest(cotree, beyond)
        cut(cotree, edge)
        dart = cotree.nodes[edge].dart
        head = plane.tails[dart ^ 1]
        _leave_tree(plane, trees, widen(parents[head]), lacking if head == old else zero)
        parents[head] = dart
        if head == old:
            return size
        changed[size], size = head, size + 1


@helper
def _leave_tree(plane: DartGraph, trees: Trees, dart: int, slack: Any) -> None:
    """Join the two parts of the cotree by a dart's edge. The lower holds the dart's own face."""
    edge, both_ways = _node_of(plane, dart), trees.lengths[dart] + trees.lengths[dart ^ 1]
    expose(trees.cotree, plane.faces[dart ^ 1])
    set_node(trees.cotree, edge, plane.faces[dart ^ 1], dart ^ 1, both_ways - slack, slack)
    hang(trees.cotree, plane.faces[dart], edge)


@inline
def _node_of(plane: DartGraph, dart: int) -> int:
    return len(plane.first_dart) - 1 + (dart >> 1)
