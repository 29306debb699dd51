"""The method "dual": flows and cuts of a planar graph, as paths and cycles between its faces."""

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Job
from ddg.duals import (
    ALLOWANCE,
    Plane,
    are_whole,
    circulation,
    lightest_pair,
    require_exact,
    total_of,
)
from planarsp.engine.bypasses import lightest_cycle
from planarsp.engine.digraph import Digraph, weigh
from planarsp.engine.flows import Demands, GreatestFlow, Routing, Split, Terminals
from planarsp.engine.methods import by_hassin, by_newton
from planarsp.engine.paths import solve
from planarsp.engine.two_terminals import TwoTerminals


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    network = TwoTerminals(graph, terminals, job)
    return by_hassin.flow_if_on_a_face(network, job) or by_newton.flow_between(network, job)


def route(demands: Demands, job: Job, method: str = "dual") -> Routing:
    """Miller and Naor's reduction. Any other `method` is the one that runs on the dual."""
    plane, amounts = Plane(demands.edges.structure, job), demands.amounts
    sizes = np.abs(amounts)
    total = float(sizes.sum())
    capacities = np.minimum(demands.capacities, total)  # No cut through a wider dart is too small.
    is_whole = total < EXACT_LIMIT and are_whole(amounts)
    left_over = np.bincount(plane.components, amounts).astype(np.float64)
    if not is_whole:
        left_over -= ALLOWANCE * np.bincount(plane.components, sizes)
        left_over -= (imbalance := abs(total_of(amounts)))
    if left_over.max(initial=0.0) > 0:
        return Routing(method, None, plane.components == np.argmax(left_over))

    flows = plane.route(amounts)
    residuals = capacities - flows
    is_exact = is_whole and are_whole(capacities)
    if not is_exact:
        behind = np.abs(plane.route(sizes))
        residuals += ALLOWANCE * behind + (0.0 if is_whole else imbalance) * (behind > 0)
    dual = weigh(plane.dual, residuals, job)
    require_exact(dual.weights, is_exact and demands.is_integral)
    solution = solve(dual, None, "auto" if method == "dual" else method, job)
    if solution.cycle is not None:
        return Routing(method, None, plane.entered_by(solution.cycle))
    return Routing(method, (flows + circulation(plane, solution.potential()))[::2].copy(), None)


def split(graph: Digraph, job: Job) -> Split:
    """The lightest cycle of the dual that does not just go back along its edge."""
    plane = Plane(graph.structure, job)
    if plane.components.any():
        return Split("dual", plane.components == 0)
    capacities = plane.dart_sums(graph.weights.values)
    found = lightest_cycle(weigh(plane.dual, capacities, job), True, job, may_search=False)[1]
    cycles = [
        each for each in (found, lightest_pair(plane.dual.arcs, capacities)) if each is not None
    ]
    if not cycles:  # Every cut is unlimited.
        return Split("dual", np.arange(graph.vertex_count) == 0)
    return Split(
        "dual", ~plane.entered_by(min(cycles, key=lambda darts: total_of(capacities[darts])))
    )
