"""The tree that an elimination takes, and refusing a graph that is too large before it is cut."""

import math
from contextlib import suppress

import numpy as np

from _planarsp.runtime import Job, TooLargeError, require_memory
from _planarsp.search.weights import Weights
from ddg.elimination.merge import FLOAT32_LIMIT
from ddg.elimination.plan import count_costs
from ddg.elimination.storage import ADVICE
from separators.derived import (
    Structure,
    built_tree,
    first_cut_of,
    separator_tree,
    skeleton_of,
    working_tree,
)
from separators.tree import PieceTree

# These figures are a little below what was measured, so that nothing that fits is refused.
_TREE_BYTES_PER_ARC = 28  # with the darts' weights
_SKELETON_BYTES_PER_ARC = 8
_BYTES_PER_VERTEX = 80  # with one query
_LEAST_ENTRIES = 6  # for each vertex, as on a tree
_MESH_ENTRIES = 1.6  # times s² log₂ s², for a first cut of s vertices
_MESH_CELLS = 6  # times s², in the matrices of the largest pieces
_THICKEST = 3  # times those of a grid, as with 16 neighbours

_POOR_STEPS = 16  # times m^1.5, about twice what a grid takes
_LEAST_SAVED = 1e9  # With fewer steps, no tree gains enough to compile the planarity test for.


def tree_to_merge(structure: Structure, weights: Weights, job: Job) -> PieceTree:
    """The `working_tree`; or `TooLargeError` as early as it is clear that merging will not fit.

    The counts alone settle most cases. Between those, the first cut does.
    """
    if built_tree(structure) is None:
        count, size = structure.arcs.vertex_count, 8
        if not weights.slack and weights.largest < FLOAT32_LIMIT:
            size = 4
        try:
            _require(structure, size, 2, _THICKEST * count, has_skeleton=False)
        except TooLargeError:
            copies = 2 if weights.has_negative else 1
            _require(structure, size, copies, 0, has_skeleton=False)
            cut, copies = first_cut_of(structure, job), _copies(structure, weights, job)
            _require(structure, size, copies, min(cut * cut, count), has_skeleton=True)
    return working_tree(structure, job)


def tree_for_oracle(structure: Structure, weights: Weights, job: Job) -> PieceTree:
    """The tree with fewer steps, of `tree_to_merge` and that of the cycle separators.

    An oracle merges many times, so the latter is cut wherever it is likely to win: on a large mesh
    without a drawing, or with one that gives long cuts.
    """
    tree = tree_to_merge(structure, weights, job)
    steps, edges = count_costs(tree.layout).work[-1], len(tree.layout.dart_ranks) // 2
    is_poor = tree.cuts.cutter == "hops" or steps > _POOR_STEPS * edges**1.5
    if is_poor and steps >= _LEAST_SAVED:
        with suppress(TooLargeError):
            other = separator_tree(structure, job)
            return other if count_costs(other.layout).work[-1] < steps else tree
    return tree


def _copies(structure: Structure, weights: Weights, job: Job) -> int:
    """The copies of each shortcut: two if some edges show that the weights are not symmetric."""
    skeleton = skeleton_of(structure, job)
    arcs = skeleton.dart_arcs.reshape(-1, 2)[:: skeleton.edge_count // 1000 + 1]
    pairs = np.where(arcs < 0, np.inf, weights.values[arcs])
    is_uneven = not len(skeleton.parallel_arcs) and (pairs[:, 0] != pairs[:, 1]).any()
    return 2 if weights.has_negative or is_uneven else 1


def _require(structure: Structure, size: int, copies: int, area: int, has_skeleton: bool) -> None:
    """Require the memory for floats of `size` bytes, if `area` of the vertices form a mesh."""
    arcs, count = len(structure.arcs.tails), structure.arcs.vertex_count
    entries = max(
        _MESH_ENTRIES * area * math.log2(area + 1), _LEAST_ENTRIES * min(count, arcs // 4)
    )
    per_arc = _TREE_BYTES_PER_ARC + (0 if has_skeleton else _SKELETON_BYTES_PER_ARC)
    floats = copies * entries + _MESH_CELLS * area
    need = int(size * floats) + per_arc * arcs + _BYTES_PER_VERTEX * count
    require_memory(need, "the decomposition", ADVICE)
