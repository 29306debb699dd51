"""The proofs of corrections, timetables, batteries and conflicts."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, NONE, InfeasibleError, Job, VerificationError, ensure
from _planarsp.search.paths import ROUNDING, on_cycles, parents_of, sum_down, top_down_order
from _planarsp.search.weights import TOLERANCE
from ddg.duals import are_whole
from planarsp.certificates.paths import verify_cycle, verify_reduced, with_tolerance
from planarsp.certificates.rules import (
    arc_numbers,
    as_floats,
    ensure_arcs,
    ensure_vertices,
    per_vertex,
    vertex_numbers,
)
from planarsp.graph.core import Graph, digraph_of
from planarsp.solvers.batteries import BatteryPaths
from planarsp.solvers.corrections import Correction
from planarsp.solvers.hitting_sets import least_cover
from planarsp.solvers.optimal_cycles import checked_times, maximum_ratio_cycle
from planarsp.solvers.periodic import PeriodicSchedule
from planarsp.temporal.network import TemporalNetwork


def verify_correction(graph: Graph, result: Correction) -> None:
    arcs, costs = arc_numbers(graph, result.arcs), as_floats(result.costs, "costs")
    ensure(
        costs.shape == (graph.arc_count,) and (costs >= 0).all(), "the costs do not fit the arcs"
    )
    ensure(math.fsum(costs[arcs]) == result.cost < np.inf, f"the arcs do not cost {result.cost}")
    rest = graph.with_weights(
        np.where(np.isin(range(graph.arc_count), arcs), np.inf, graph.weights)
    )
    slack = bool(digraph_of(graph).weights.slack)
    verify_reduced(rest, with_tolerance(rest), result.potential, slack)
    for cycle in result.cycles:
        ensure(verify_cycle(graph, cycle) < 0, "one of the cycles is not negative")
    bound = least_cover(costs, [each.arcs for each in result.cycles])[1] if result.cycles else 0.0
    ensure(
        result.lower_bound <= bound * (1 + TOLERANCE), f"the cycles force only a cost of {bound}"
    )


def verify_schedule(graph: Graph, result: PeriodicSchedule) -> None:
    """No arc lowers a period or is late, and a tight arc enters each vertex, so from a cycle."""
    periods, starts = (
        per_vertex(graph, getattr(result, name), name) for name in ("periods", "starts")
    )
    tails, heads, weights, times = graph.tails, graph.heads, graph.weights, checked_times(graph)
    theirs = (own := result.graph).tails, own.heads, own.weights, checked_times(own)
    ensure(
        np.array_equal(np.array([tails, heads, weights, times]), np.array(theirs)),
        "its graph is another",
    )
    is_open, is_timed = weights < np.inf, np.isfinite(periods)
    is_stuck, is_cyclic = (
        on_cycles(digraph_of(graph).arcs, each, Job(0))
        for each in (is_open & (times == 0), is_open)
    )
    ensure_arcs(graph, ~is_stuck, "is on a cycle without tokens")
    ensure_arcs(graph, ~is_cyclic | is_timed[tails], "is on a cycle, with no period")
    ensure_arcs(graph, ~is_open | (periods[tails] <= periods[heads]), "leads to a shorter period")
    ensure_vertices(graph, np.isfinite(starts) | (periods == -np.inf), "has no finite start")
    is_whole = not digraph_of(graph).weights.slack and are_whole(times)
    if is_whole:  # A float cannot show that a fraction is exact.
        best = maximum_ratio_cycle(graph, two_way=False)
        ensure(
            best is not None and best.value == result.period, f"the period is not {result.period}"
        )
    ensure(periods.max() == float(result.period), "the period is not the greatest of the periods")
    arcs = np.flatnonzero(is_open & is_timed[tails])
    is_inner = periods[tails] == periods[heads]
    spent = periods[heads[arcs]] * times[arcs]
    gaps, sizes = np.full(graph.arc_count, np.inf), np.zeros(graph.arc_count)
    gaps[arcs] = starts[heads[arcs]] - starts[tails[arcs]] - weights[arcs] + spent
    sizes[arcs] = np.abs(weights[arcs]) + np.abs(spent)
    reach = np.minimum(np.abs(starts[tails]), sizes.sum())
    classes = np.unique(periods, return_inverse=True)[1][tails]
    totals = np.bincount(classes, sizes * is_inner)[classes]
    allowed = 16 * ROUNDING * (sizes + reach) + (0.0 if is_whole else TOLERANCE * totals)
    if is_whole and sizes.max() * Fraction(result.period).denominator >= EXACT_LIMIT / 16:
        allowed += 16 * ROUNDING * totals  # Floats do not hold the multiples of its unit.
    ensure_arcs(graph, gaps >= -allowed, "arrives after the start of its head")
    is_set = np.bincount(heads[is_inner & (gaps <= allowed)], minlength=graph.vertex_count) > 0
    ensure_vertices(graph, is_set | (periods == -np.inf), "could start earlier")
    again, share = replace(result), 0.0 if is_whole else TOLERANCE  # Another method may round them.
    if "slacks" in vars(result):
        slacks = as_floats(result.slacks, "slacks")
        is_same = slacks.shape == gaps.shape and np.isclose(
            slacks, again.slacks, share, share * totals
        )
        ensure(is_same, "slacks differ")
    if "critical_arcs" in vars(result):
        ensure(np.array_equal(result.critical_arcs, again.critical_arcs), "critical_arcs differ")


def verify_battery(graph: Graph, result: BatteryPaths) -> None:
    charges, most = per_vertex(graph, result.charges, "charges"), result.max_charge
    (source,), last = vertex_numbers(graph, [result.source]), np.asarray(result.parent_arcs)
    ensure(last.shape == charges.shape, "parent_arcs must have one entry for each vertex")
    ensure(0 <= charges[source] == result.initial_charge <= most, "the source has another charge")
    has_parent, weights, job = last != NONE, graph.weights, Job(0, 1)
    is_root = np.arange(len(last)) == source
    ensure_vertices(
        graph, has_parent == (charges != -np.inf) & ~is_root, "lacks a path or a charge"
    )
    arcs, steps = arc_numbers(graph, last[has_parent]), np.zeros(len(last))
    ensure((graph.heads[arcs] == np.flatnonzero(has_parent)).all(), "a parent arc ends elsewhere")
    left = np.minimum(charges[graph.tails] - weights, most)
    parents = parents_of(last.astype(np.int32), digraph_of(graph).arcs.tails)
    if (order := top_down_order(parents, job)) is None:
        raise VerificationError("the parent arcs form a cycle")
    steps[has_parent] = np.abs(weights[arcs])
    sizes = sum_down(order, parents, steps, job) + result.initial_charge
    is_whole = not digraph_of(graph).weights.slack and are_whole(
        np.array([charges[source], min(most, 2**52)])
    )
    allowed = (not is_whole) * TOLERANCE * (sizes[graph.tails] + sizes[graph.heads])
    holds = (np.abs(left[arcs] - charges[has_parent]) <= allowed[arcs]) & (charges[has_parent] >= 0)
    ensure(holds.all(), "a charge is not what its path leaves")
    is_better = (left >= allowed) & (left > charges[graph.heads] + allowed)
    ensure_arcs(graph, ~is_better, "leaves more charge at its head")


def verify_conflict(graph: Graph, error: InfeasibleError) -> None:
    """Rules conflict by themselves. A cycle is negative, or else holds no tokens."""
    if error.constraints is None:
        is_negative = verify_cycle(graph, error.cycle) < 0 and error.cycle.claim == "negative"
        ensure(is_negative or not checked_times(graph)[error.cycle.arcs].any(), "it holds tokens")
        return
    try:
        TemporalNetwork(graph.labels[0]).add_all(error.constraints)
    except InfeasibleError:
        return
    raise VerificationError("the rules do not conflict")
