"""Checked weights, and the arithmetic that keeps the number contract.

Whole weights whose path sums stay below 2**53 are exact in float64. Every other weight w is
solved as w + SLACK * |w|. That is far more than rounding can take off a cycle, so a cycle that is
zero as typed counts as positive; and far less than the tolerance, so no promised cycle is missed.
"""

from __future__ import annotations

import contextlib
import math
import numbers
import struct
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    Longs,
    inline,
    is_untyped,
    kernel,
    real_array,
)

Real = TypeVar("Real", float, Floats)

TOLERANCE = 1e-9
"""What the number contract promises, as a share of the sum of absolute weights."""

SLACK = 2.0**-36
"""The slack covers 2**17 roundings in a row, more than any elimination tree is high."""

FLOAT_LIMIT = 1e307

_Survey = tuple[int, int, int, int, int]

_MAGNITUDE_BITS = 2**63 - 1
_INFINITY_BITS = 0x7FF << 52


class Weights(NamedTuple):
    values: Floats  # per arc; inf is a closed arc
    has_negative: bool
    smallest: float  # the least magnitude, zeros aside
    largest: float  # the greatest magnitude, closed arcs aside
    slack: float  # 0 if the weights are whole and their sums exact, or else SLACK
    refusal: str  # why their sums are out of range, or empty

    @property
    def guard(self) -> float:
        """The slack on darts. Without a negative weight, no rounding makes a cycle negative."""
        return self.slack if self.has_negative else 0.0

    def slackened(self) -> Floats:
        """The weights that solvers use, as `with_slack` gives them."""
        return self.values * np.where(self.values > 0, 1.0 + self.slack, 1.0 - self.slack)

    def negated(self) -> Weights:
        """The weights with the other sign. Closed arcs stay closed."""
        values = np.where(self.values < np.inf, 0.0 - self.values, np.inf)
        return self._replace(values=values, has_negative=bool(values.min(initial=0) < 0))

    def require_in_range(self) -> None:
        """Raise `InputError` if sums along paths cannot keep the number contract."""
        if self.refusal:
            raise InputError(self.refusal)


@inline
def with_slack(weight: float, slack: float) -> float:
    """The weight that solvers use. An infinite one stays infinite, even with no slack."""
    return weight * (1.0 + slack if weight > 0 else 1.0 - slack)


@inline
def two_sum(first: Real, second: Real) -> tuple[Real, Real]:
    """The rounded sum of two finite floats and what the rounding lost, after Knuth."""
    total = first + second
    kept = total - first
    return total, (first - (total - kept)) + (second - kept)


def check_weights(given: ArrayLike, arcs: Arcs, job: Job, *, is_exact: bool = False) -> Weights:
    """Copy and survey one weight for each arc. NaN and -inf raise `InputError`.

    With `is_exact`, whole floats stand for integers, and so are never rounded.
    """
    array = real_array(given, "weights")
    if array.shape != arcs.tails.shape:
        raise InputError(f"weights must have shape {arcs.tails.shape}, not {array.shape}")
    values = np.empty(len(array))

    def survey_part(start: int, stop: int) -> _Survey:
        part = values[start:stop]
        with np.errstate(over="ignore") if array.itemsize > 8 else contextlib.nullcontext():
            part[:] = array[start:stop]
        return _survey(part, part.view(np.int64))

    parts = job.parallel_for(survey_part, len(array))
    if (weights := _surveyed(values, *(parts[0] if len(parts) == 1 else _joined(parts)))) is None:
        arc = int(np.argmin(values > -np.inf))
        raise InputError(
            f"arc {arc} has the weight {values[arc]}; only numbers and +inf are allowed"
        )
    if _is_clearly_in_range(weights, arcs.vertex_count):
        return weights
    return _judge_large(
        weights, not weights.slack and (is_exact or are_integers(given, array)), arcs
    )


def ordinary_weights(values: Floats, vertex_count: int) -> Weights | None:
    """Survey a contiguous array where it is; None if it takes `check_weights` to judge it."""
    weights = _surveyed(values, *_survey(values, values.view(np.int64)))
    return weights if weights and _is_clearly_in_range(weights, vertex_count) else None


def _joined(parts: list[_Survey]) -> _Survey:
    invalid, negative, fraction, highs, lows = zip(
        (0, 0, 0, 0, _INFINITY_BITS), *parts, strict=True
    )
    return max(invalid), max(negative), max(fraction), max(highs), min(lows)


def _surveyed(
    values: Floats, invalid: int, negative: int, fraction: int, high: int, low: int
) -> Weights | None:
    largest, smallest = struct.unpack("2d", struct.pack("2q", high, low))
    slack = SLACK if fraction else 0.0
    return None if invalid else Weights(values, bool(negative), smallest, largest, slack, "")


def _is_clearly_in_range(weights: Weights, vertex_count: int) -> bool:
    return weights.largest * vertex_count < (FLOAT_LIMIT if weights.slack else EXACT_LIMIT)


def with_starts(weights: Weights, distances: Floats, arcs: Arcs) -> Weights:
    """Survey `weights` again, as if an arc with each of `distances` could begin a path."""
    if not np.count_nonzero(distances):
        return weights
    sizes = np.abs(distances[distances != 0])
    headroom = EXACT_LIMIT - (highest := float(sizes.max()))
    is_whole = not weights.slack and (sizes == np.floor(sizes)).all()
    is_small = weights.largest * arcs.vertex_count < headroom
    is_exact = is_whole and (is_small or path_bound(weights.values, arcs) < headroom)
    return weights._replace(
        smallest=min(weights.smallest, float(sizes.min())),
        largest=max(weights.largest, highest),
        slack=0.0 if is_exact else SLACK,
    )


def _judge_large(weights: Weights, is_exact: bool, arcs: Arcs) -> Weights:
    """Decide on weights that the quick bound, the largest times the vertex count, cannot clear."""
    limit = f"integer weights are exact only while sums stay below 2**53 = {EXACT_LIMIT:,}"
    advice = "scale them down, or pass floats to get answers within 1e-9"
    if is_exact and weights.largest >= EXACT_LIMIT:
        arc = int(np.argmax(np.abs(weights.values) == weights.largest))
        raise InputError(
            f"arc {arc} has a weight near {weights.values[arc]:.3g}: {limit}; {advice}"
        )
    bound = path_bound(weights.values, arcs)
    if bound < EXACT_LIMIT:
        return weights
    reach = f"the weights along a path could add up to {bound:.3g}"
    if is_exact:
        return weights._replace(refusal=f"{reach}: {limit}; {advice}")
    if bound >= FLOAT_LIMIT:
        return weights._replace(
            refusal=f"{reach}, past the limit of {FLOAT_LIMIT}; scale them down"
        )
    return weights._replace(slack=SLACK)


def path_bound(values: Floats, arcs: Arcs) -> float:
    """A bound on the weight of a simple path or cycle, which leaves and enters a vertex once."""
    finite = np.where(values < np.inf, values, 0.0)

    def total(ends: Indices, signed: Floats) -> float:
        greatest = np.zeros(arcs.vertex_count)
        np.maximum.at(greatest, ends, signed)
        with np.errstate(over="ignore"):
            return float(greatest.sum())

    return max(min(total(arcs.tails, each), total(arcs.heads, each)) for each in (finite, -finite))


def are_integers(given: Any, array: Any) -> bool:
    """Whether the caller gave integers, perhaps in a list with inf for the closed arcs."""
    if array.dtype.kind != "f":
        return True
    return is_untyped(given) and all(
        isinstance(value, numbers.Integral) or value == math.inf for value in given
    )


@kernel
def _survey(values: Floats, bits: Longs) -> _Survey:
    """Survey the weights. Magnitudes go by their bits, as LLVM vectorises only integer minima."""
    invalid = negative = fraction = largest = 0
    smallest = _INFINITY_BITS
    for arc in range(len(values)):
        value, magnitude = values[arc], bits[arc] & _MAGNITUDE_BITS
        invalid |= not value > -np.inf
        negative |= value < 0
        fraction |= np.floor(value) != value
        largest = max(largest, magnitude if magnitude < _INFINITY_BITS else 0)
        smallest = min(smallest, magnitude if magnitude > 0 else _INFINITY_BITS)
    return invalid, negative, fraction, largest, smallest
