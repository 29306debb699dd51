"""The dual of a residual graph, and the numbers that flows must keep to.

Any flow that meets the demands differs from the one along the spanning forest by a circulation,
and a circulation is a potential on the faces. It keeps the capacities if that potential is
feasible for the residual capacities; a negative cycle of the dual is a cut that is too small.
"""

import math

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, InputError
from _planarsp.search.weights import FLOAT_LIMIT, SLACK, Weights
from ddg.duals.plane import Plane

ALLOWANCE = 4 * SLACK
"""The share of the demands behind a dart by which it may overflow, unless all numbers are whole.

So a cut that is exactly full as typed is never reported as too small."""


def are_whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())


def total_of(values: Floats) -> float:
    """The sum, rounded once; `inf` if it is too large."""
    if np.abs(values).max(initial=0) < EXACT_LIMIT / (len(values) + 1) and are_whole(values):
        return float(values.sum())
    try:
        return math.fsum(values[values != 0].tolist())
    except OverflowError:
        return math.inf


def require_headroom(amount: float, what: str) -> None:
    if amount >= FLOAT_LIMIT:
        raise InputError(f"{what} {amount:.3g}, past the limit of {FLOAT_LIMIT}; scale them down")


def inexact_error() -> InputError:
    return InputError(
        "whole flows are exact only while sums of capacities across the graph stay below "
        f"2**53 = {EXACT_LIMIT:,}; scale the numbers down"
    )


def require_exact(residuals: Weights, must_be_exact: bool) -> None:
    residuals.require_in_range()
    if must_be_exact and residuals.slack:
        raise inexact_error()


def circulation(plane: Plane, potential: Floats) -> Floats:
    """The flow on each dart that a potential on the faces stands for."""
    faces = plane.dual.arcs
    return potential[faces.heads] - potential[faces.tails]
