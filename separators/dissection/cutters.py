"""The cheap ways of cutting, which need no embedding, and the bound that their trees must keep.

Elimination is right on any division of the edges, so these are tried before cycle separators.
"""

import numpy as np

from _planarsp.runtime import Floats, Job
from separators.dissection.leaves import cuts_of_parts
from separators.dissection.parts import Effort, Parts, dissect, short_cut
from separators.dissection.projections import project_drawing
from separators.skeleton import Neighbours, Skeleton, list_neighbours
from separators.tree import MOST_SPARSE, Cuts, Layout, cut_along
from separators.width import peel

_MESH = Effort(leaf_nodes=12, least_flow=500, shrinkage=3, is_thorough=False)
_CORE = Effort(leaf_nodes=3, least_flow=16, shrinkage=1, is_thorough=True)

_LEAST_PEELED = 1 << 12  # edges; fewer are merged at once on any tree
_PEELED_DEGREE = 4
_LARGE_CORE = 0.15  # of the nodes; it may be that of a mesh, such as a honeycomb

# A square grid has a front of 1.1 √m, 4.5 m log₂ m cells and 3.3 m^1.5 steps.
_MOST_FRONT, _MOST_CELLS, _MOST_STEPS = 6, 16, 32
_LEAF_FRONT = 32


def cut_cheaply(skeleton: Skeleton, positions: Floats | None, job: Job) -> Cuts | None:
    """Cut without an embedding; return None if some cut is longer than a planar graph needs."""
    graph = list_neighbours(skeleton.dart_tails, skeleton.node_count, job)
    if _is_sparse(skeleton):
        return _cut_by_peeling(skeleton, graph, job)
    parts, cutter = _dissect_mesh(skeleton, graph, positions, _MESH, job)
    return parts and cuts_of_parts(parts, graph, skeleton.dart_tails, cutter, job)


def first_cut_size(skeleton: Skeleton, positions: Floats | None, job: Job) -> int:
    """The nodes on the cheap cut through a whole mesh; 0 if the graph is none, or has no such."""
    if _is_sparse(skeleton):
        return 0
    graph = list_neighbours(skeleton.dart_tails, skeleton.node_count, job)
    parts, _ = _dissect_mesh(skeleton, graph, positions, _only_first(_MESH, graph), job)
    return 0 if parts is None else int(np.count_nonzero(parts.is_cut))


def keeps_bound(layout: Layout) -> bool:
    """Whether fronts, memory and time are within constants of what cycle separators guarantee."""
    edges = len(layout.dart_ranks) // 2 + _LEAF_FRONT**2
    fronts = np.diff(layout.fronts.first_slot).astype(np.float64)
    steps = (fronts**2 * np.diff(layout.fronts.first_pivot[:-1])).sum()
    return bool(
        fronts.max() <= _MOST_FRONT * edges**0.5
        and (fronts**2).sum() <= _MOST_CELLS * edges * np.log2(edges)
        and steps <= _MOST_STEPS * edges**1.5
    )


def _only_first(effort: Effort, graph: Neighbours) -> Effort:
    return effort._replace(leaf_nodes=7 * int(np.count_nonzero(np.diff(graph.first_out))) // 8)


def _is_sparse(skeleton: Skeleton) -> bool:
    if not _LEAST_PEELED <= skeleton.edge_count <= MOST_SPARSE * skeleton.node_count:
        return False
    has_edges = np.zeros(skeleton.node_count, np.bool_)
    has_edges[skeleton.dart_tails] = True
    return bool(skeleton.edge_count <= MOST_SPARSE * np.count_nonzero(has_edges))


def _dissect_mesh(
    skeleton: Skeleton, graph: Neighbours, positions: Floats | None, effort: Effort, job: Job
) -> tuple[Parts | None, str]:
    drawn = None
    if positions is not None and skeleton.edge_count:
        drawn = project_drawing(skeleton, graph, positions, job)
    return dissect(graph, drawn, effort, job), "hops" if drawn is None else "positions"


def _cut_by_peeling(skeleton: Skeleton, graph: Neighbours, job: Job) -> Cuts | None:
    """Peel trees and chains, and cut the rest. On roads that is small enough for many flows.

    Roads have cuts far below √n, at rivers and ridges, which only a flow through a wide corridor
    finds. Peeling leaves a tenth to a quarter of a large network.
    """
    core = peel(skeleton.dart_tails, skeleton.node_count, _PEELED_DEGREE, job)
    rest = list_neighbours(core.ends, len(core.vertices), job)
    is_mesh = False
    if len(core.vertices) > _LARGE_CORE * skeleton.node_count:
        first = dissect(rest, None, _only_first(_CORE, rest), job)
        is_mesh = not first or int(first.is_cut.sum()) > short_cut(len(core.vertices))
    parts = dissect(rest, None, _MESH._replace(leaf_nodes=3) if is_mesh else _CORE, job)
    if parts is None:
        return None
    is_listed = np.zeros(len(core.vertices), np.bool_)
    is_listed[parts.order] = True
    order = np.concatenate([core.peeled, core.vertices[~is_listed], core.vertices[parts.order]])
    return cut_along(order, graph, skeleton.dart_tails, "peeling", job)
