"""Wang and Siskind's ratio cuts, as undirected cycles of the dual."""

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, InputError, Job, Longs, Mask
from _planarsp.search.ratio import RatioProblem, TwoWaySearch, lightest_even_set, pair_keys
from _planarsp.search.weights import check_weights
from ddg.duals.plane import Plane


def least_ratio_cut(plane: Plane, weights: Floats, lengths: Floats, job: Job) -> Mask:
    """One side of the best cut of a connected graph, whose edges have these weights and lengths."""
    ends, edges = _simple_dual(plane)
    arcs = Arcs(ends.ravel(), ends[:, ::-1].ravel(), int(ends.max()) + 1)
    values, times = (np.append(each, 0.0)[edges].repeat(2) for each in (weights, lengths))
    problem = RatioProblem(arcs, checked := check_weights(values, arcs, job), times)
    checked.require_in_range()
    twins = np.flatnonzero(values < np.inf).astype(np.int32).reshape(-1, 2)
    best, instant, _ = TwoWaySearch(problem, twins, job).run()
    if instant is not None:
        raise InputError("the ratio is unbounded: a cut of negative weight has no length")
    if best is None:
        raise InputError("no cut has both a finite weight and a length")
    crossed = edges[best.arcs >> 1]
    return plane.entered_by(2 * crossed[crossed < len(weights)])


def lightest_cut(plane: Plane, costs: Floats) -> Mask:
    """The edges of the lightest cut, which may be empty, under small integers of either sign."""
    ends, edges = _simple_dual(plane)
    costs, is_cut = np.append(costs, 0.0)[edges], np.zeros(len(edges), np.bool_)
    is_loop = ends[:, 0] == ends[:, 1]
    is_cut[is_loop] = costs[is_loop] < 0
    is_cut[~is_loop] = lightest_even_set(ends[~is_loop], costs[~is_loop])
    return is_cut[: plane.skeleton.edge_count]


def _simple_dual(plane: Plane) -> tuple[Indices, Longs]:
    """The dual's edges, with a vertex in the middle of each parallel one, and their numbers.

    The second halves come last, and have the number after the last edge's.
    """
    ends = plane.dual.arcs.tails.reshape(-1, 2).copy()
    is_repeat = ends[:, 0] != ends[:, 1]
    is_repeat[np.unique(pair_keys(ends), return_index=True)[1]] = False
    middles = plane.dual.arcs.vertex_count + np.arange(is_repeat.sum(), dtype=np.int32)
    halves, ends[is_repeat, 1] = np.column_stack([middles, ends[is_repeat, 1]]), middles
    return np.vstack([ends, halves]), np.minimum(np.arange(len(ends) + len(halves)), len(ends))
