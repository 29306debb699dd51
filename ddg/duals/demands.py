"""Miller and Naor's reduction of a flow that meets demands to one potential on the dual."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, Mask
from _planarsp.search.weights import check_weights
from ddg.duals.edges import Edges
from ddg.duals.plane import Plane
from ddg.duals.residuals import ALLOWANCE, are_whole, circulation, require_exact, total_of
from ddg.duals.value_search import Test


class Demands(NamedTuple):
    edges: Edges
    capacities: Floats  # per dart
    amounts: Floats  # per vertex: inflow less outflow
    is_integral: bool  # whether whole numbers must be exact, or else refused


def route_by_potential(
    plane: Plane, demands: Demands, test: Test
) -> tuple[Floats | None, Mask | None]:
    """A flow along each edge's even dart; or else a set that demands more than can enter it."""
    amounts, sizes = demands.amounts, np.abs(demands.amounts)
    total = float(sizes.sum())
    capacities = np.minimum(demands.capacities, total)  # No cut through a wider dart is too small.
    is_whole = total < EXACT_LIMIT and are_whole(amounts)
    left_over = np.bincount(plane.components, amounts).astype(np.float64)
    if not is_whole:
        left_over -= ALLOWANCE * np.bincount(plane.components, sizes)
        left_over -= (imbalance := abs(total_of(amounts)))
    if left_over.max(initial=0.0) > 0:
        return None, plane.components == np.argmax(left_over)

    flows = plane.route(amounts)
    residuals = capacities - flows
    is_exact = is_whole and are_whole(capacities)
    if not is_exact:
        behind = np.abs(plane.route(sizes))
        residuals += ALLOWANCE * behind + (0.0 if is_whole else imbalance) * (behind > 0)
    weights = check_weights(residuals, plane.dual.arcs, plane.job)
    require_exact(weights, is_exact and demands.is_integral)
    if (verdict := test(weights)).cycles:
        return None, plane.entered_by(verdict.cycles[0])
    return (flows + circulation(plane, verdict.potential()))[::2].copy(), None
