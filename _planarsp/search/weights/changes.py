"""Weights that change in place, a few at a time, without a look at the others."""

from collections.abc import Iterator, Set
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    index_array,
    kernel,
    real_array,
)
from _planarsp.search.weights.checking import FLOAT_LIMIT, Weights, are_integers, check_weights


class Change(NamedTuple):
    arcs: Indices
    values: Floats  # an arc that is listed twice takes the later one
    is_exact: bool  # whether they were given as integers


def check_arcs(arcs: Any, name: str, arc_count: int) -> Indices:
    """The number of one arc, or a list, a set or an iterator of them."""
    listed = list(arcs) if isinstance(arcs, Set | Iterator) else arcs
    numbers = np.atleast_1d(real_array(listed, name))
    if numbers.dtype == np.bool_:
        raise InputError(
            f"{name} must be the numbers of arcs; for a mask, pass np.flatnonzero(mask)"
        )
    if numbers.ndim == 2 and numbers.shape[1] == 2:
        raise InputError(f"{name} must be the numbers of arcs, not pairs of vertices")
    return index_array(numbers, name, arc_count)


def check_change(arcs: Any, weights: Any, arc_count: int) -> Change:
    """One arc or a list of them, and one weight for each or for all."""
    chosen = check_arcs(arcs, "arcs", arc_count)
    if isinstance(arcs, Set) and np.ndim(weights):
        raise InputError("a set of arcs has no order, so it takes one weight for all")
    array = real_array(weights, "weights")
    if array.shape not in ((), chosen.shape):
        raise InputError(f"there are {len(chosen):,} arcs, but weights has shape {array.shape}")
    values = np.empty(len(chosen))
    values[:] = array
    if not (is_valid := values > -np.inf).all():
        at = int(np.argmin(is_valid))
        rule = "only numbers and +inf are allowed"
        raise InputError(f"arc {chosen[at]} would have the weight {values[at]}; {rule}")
    return Change(chosen, values, are_integers(weights if array.ndim else [weights], array))


def apply_change(weights: Weights, change: Change, arcs: Arcs) -> Weights:
    """Overwrite `weights.values`. The record may overstate the magnitudes and `has_negative`."""
    least, smallest, largest, has_fraction = _write(weights.values, change.arcs, change.values)
    if not has_fraction and weights.slack:
        has_fraction = not are_whole(weights.values)
    smallest, largest = min(smallest, weights.smallest), max(largest, weights.largest)
    limit = FLOAT_LIMIT if has_fraction else EXACT_LIMIT
    if has_fraction == bool(weights.slack) and largest * arcs.vertex_count < limit:
        has_negative = weights.has_negative or least < 0
        return Weights(weights.values, has_negative, smallest, largest, weights.slack, "")
    is_exact = change.is_exact and not weights.slack
    checked = check_weights(weights.values, arcs, Job(0, 1), is_exact=is_exact)
    checked.require_in_range()
    return checked._replace(values=weights.values)


@kernel
def _write(values: Floats, arcs: Indices, new: Floats) -> tuple[float, float, float, bool]:
    for index in range(len(arcs)):
        values[arcs[index]] = new[index]
    least, smallest, largest, has_fraction = 0.0, np.inf, 0.0, False
    for arc in arcs:
        least, size = min(least, values[arc]), abs(values[arc])
        if 0 < size < np.inf:
            smallest, largest = min(smallest, size), max(largest, size)
            has_fraction |= np.floor(size) != size
    return least, smallest, largest, has_fraction


@kernel
def are_whole(values: Floats) -> bool:
    """Whether no value has a fraction. It stops at the first that has."""
    arc = 0
    while arc < len(values) and np.floor(values[arc]) == values[arc]:
        arc += 1
    return arc == len(values)
