"""The region that a search had to explore, and the potential that shows that it was enough."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, NONE, Floats, Indices, Job
from _planarsp.search.paths.potentials import ROUNDING
from _planarsp.search.paths.trees import PathTree, Starts, parents_of, sum_forest, with_ancestors
from _planarsp.search.weights import Weights


class Potential(NamedTuple):
    """A feasible potential, which is `sign` times `values`. Without values it is 0."""

    values: Floats
    sign: float
    lowest: float
    slack: float  # on the weights
    margin: float  # the most by which rounding lets the reduced weight of a path be negative


ZERO_POTENTIAL = Potential(np.empty(0), 1.0, 0.0, 0.0, 0.0)


def make_potential(values: Floats, depth: float, sign: float, weights: Weights) -> Potential:
    """Wrap `values` that lie between 0 and minus `depth`, as those of `settle_potential` do."""
    is_exact = not weights.slack and depth + weights.largest * len(values) < EXACT_LIMIT
    per_arc = 4 * weights.slack * weights.largest + 4 * ROUNDING * (depth + weights.largest)
    margin = 0.0 if is_exact else len(values) * per_arc
    return Potential(values, sign, -depth if sign > 0 else 0.0, weights.slack, margin)


class Explored(NamedTuple):
    """The part of a tree of paths that a search had to find."""

    vertices: Indices  # rising
    distances: Floats
    parent_arcs: Indices
    potential: Potential  # it shows that no path out of these comes back below the cutoff

    def tree(self, vertex_count: int) -> PathTree:
        tree = PathTree(np.full(vertex_count, np.inf), np.full(vertex_count, NONE, np.int32))
        tree.distances[self.vertices] = self.distances
        tree.parent_arcs[self.vertices] = self.parent_arcs
        return tree

    def distance_to(self, vertex: int) -> float:
        place = self.vertices.searchsorted(np.int32(vertex))
        is_here = place < len(self.vertices) and self.vertices[place] == vertex
        return float(self.distances[place]) if is_here else np.inf

    def arcs_to(self, vertex: int, tails: Indices) -> Indices:
        """The path to one of the vertices."""
        arcs, step = [], np.int32(vertex)
        while (arc := self.parent_arcs[self.vertices.searchsorted(step)]) != NONE:
            arcs.append(arc)
            step = tails[arc]
        return np.array(arcs[::-1], np.int32)


def all_explored(tree: PathTree) -> Explored:
    vertices = np.flatnonzero(tree.distances < np.inf).astype(np.int32)
    return Explored(vertices, tree.distances[vertices], tree.parent_arcs[vertices], ZERO_POTENTIAL)


def cut_off(tree: PathTree, tails: Indices, cutoff: float) -> PathTree:
    """Drop the distances above `cutoff`, and the arcs that lead only to those."""
    is_near = tree.distances <= cutoff
    is_kept = with_ancestors(parents_of(tree.parent_arcs, tails), is_near)
    return PathTree(
        np.where(is_near, tree.distances, np.inf),
        np.where(is_kept, tree.parent_arcs, np.int32(NONE)),
    )


def summed(found: Explored, starts: Starts, tails: Indices, weights: Floats, job: Job) -> Explored:
    """The region with distances from the weights themselves, without slack."""
    vertices, _, arcs, _ = found
    parents, steps = np.full(len(arcs), NONE, np.int32), np.zeros(len(arcs))
    is_seen = np.isin(starts.vertices, vertices)
    steps[np.searchsorted(vertices, starts.vertices[is_seen])] = starts.distances[is_seen]
    children = np.flatnonzero(arcs != NONE)
    parents[children] = np.searchsorted(vertices, tails[arcs[children]])
    steps[children] = weights[arcs[children]]
    return found._replace(distances=sum_forest(parents, steps, job))
