"""Cycles that may not go straight back, and the cuts that are such cycles of the dual."""

from fractions import Fraction

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, InputError, Job, Longs, Mask
from _planarsp.search.ratio import (
    RatioProblem,
    TwoWayOptimum,
    TwoWaySearch,
    lightest_even_set,
    pair_keys,
)
from _planarsp.search.weights import check_weights
from ddg.duals import Plane
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import ArcRefused
from planarsp.engine.table import Ability, method_for


def least_two_way_ratio(
    graph: Digraph, method: str, job: Job
) -> tuple[RatioProblem, TwoWayOptimum]:
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    return problem, method_for(Ability.TWO_WAY, method).two_way(problem, _twins(problem), job)


def cycle_below(graph: Digraph, ratio: Fraction, job: Job) -> list[int] | None:
    """The arcs of a cycle that beats `ratio` without going straight back, if there is one."""
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    cycles = TwoWaySearch(problem, _twins(problem), job).cycles_below(ratio)
    return cycles[0].tolist() if cycles else None


def least_ratio_cut(plane: Plane, weights: Floats, lengths: Floats, job: Job) -> Mask:
    """One side of the best cut of a connected graph, whose edges have these weights and lengths."""
    ends, edges = _simple_dual(plane)
    arcs = Arcs(ends.ravel(), ends[:, ::-1].ravel(), int(ends.max()) + 1)
    values, times = (np.append(each, 0.0)[edges].repeat(2) for each in (weights, lengths))
    problem = RatioProblem(arcs, checked := check_weights(values, arcs, job), times)
    checked.require_in_range()
    twins = np.flatnonzero(values < np.inf).astype(np.int32).reshape(-1, 2)
    best, instant, _ = method_for(Ability.TWO_WAY, "auto").two_way(problem, twins, job)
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


def _twins(problem: RatioProblem) -> Indices:
    """Pair each open arc with one back of the same weight and time. A loop is its own twin."""
    (tails, heads, _), weights = problem.arcs, problem.weights.values
    arcs = np.flatnonzero(weights < np.inf).astype(np.int32)
    keys = problem.times_of(arcs), weights[arcs], pair_keys(np.column_stack([tails, heads])[arcs])
    order = np.lexsort(keys)
    is_new = np.any([np.diff(each[order], prepend=-1) != 0 for each in keys], axis=0)
    arcs, kinds = arcs[order], np.cumsum(is_new)
    ways = np.sign(heads[arcs] - tails[arcs])
    if (is_left_over := np.bincount(kinds, ways)[kinds] * ways > 0).any():
        raise ArcRefused(
            int(arcs[is_left_over].min()),
            "two_way needs the same weight and time both ways",
            "two_way=False takes each arc as it is",
            "has no such arc back",
        )
    return np.column_stack([arcs[ways >= 0], arcs[ways <= 0]])
