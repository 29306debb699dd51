"""Exact sums of weights, for algorithms that round relative to whole distances.

A sum is a whole float, the coarse part, plus a fraction written in limbs of 62 bits. Whole
weights need no limb, most floats need one, and any spread of magnitudes is covered by enough.
"""

import math
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Longs, float_bits, inline
from _planarsp.search.weights.checking import Weights, with_slack

_LIMB_BITS = 62
_LIMB_MASK = 2**_LIMB_BITS - 1
_COARSE_BITS = 51  # for the sum along any path
_RESOLUTION_BITS = 4  # the last bit is this much finer than the least slack


class FixedPoint(NamedTuple):
    """Each weight gets the slack, and is multiplied by 2**scale."""

    slack: float
    scale: int
    limb_count: int
    factor: float  # 2**scale, or NaN if no float is


WHOLE = FixedPoint(0.0, 0, 0, 1.0)


def fixed_point_for(weights: Weights, vertex_count: int) -> FixedPoint:
    if not weights.slack:
        return WHOLE
    scale = _COARSE_BITS - math.frexp(weights.largest)[1] - vertex_count.bit_length()
    finest = math.frexp(weights.smallest)[1] + math.frexp(weights.slack)[1] - _RESOLUTION_BITS
    limb_count = max(math.ceil(-(finest + scale) / _LIMB_BITS), 0)
    return FixedPoint(weights.slack, scale, limb_count, 2.0**scale if scale < 1024 else math.nan)


@inline
def may_improve(coarse: float, weight: float, point: FixedPoint, known: float) -> bool:
    """A quick test, false only if the arc is closed or arrives above the `known` coarse part."""
    return (weight < np.inf) & (
        not coarse + weight * point.factor > known + 2.0 * (point.slack > 0)
    )


@inline
def coarse_part(weight: float, point: FixedPoint) -> float:
    if point.slack == 0:
        return weight
    return float(_digits(weight, point, 0))


@inline
def add_fraction(fraction: Longs, weight: float, point: FixedPoint, total: Longs) -> int:
    """Add a finite weight's fractional part to `fraction`, into `total`; return the carry."""
    carry = 0
    for limb in range(point.limb_count - 1, -1, -1):
        value = fraction[limb] + (_digits(weight, point, limb + 1) & _LIMB_MASK) + carry
        total[limb], carry = value & _LIMB_MASK, value >> _LIMB_BITS
    return carry


@inline
def copy_fraction(fraction: Longs, point: FixedPoint, target: Longs) -> None:
    for limb in range(point.limb_count):
        target[limb] = fraction[limb]


@inline
def is_smaller(
    coarse: float, fraction: Longs, point: FixedPoint, other_coarse: float, other_fraction: Longs
) -> bool:
    if coarse != other_coarse:
        return coarse < other_coarse
    for limb in range(point.limb_count):
        if fraction[limb] != other_fraction[limb]:
            return bool(fraction[limb] < other_fraction[limb])
    return False


@inline
def _digits(weight: float, point: FixedPoint, limbs: int) -> int:
    """The low 62 bits, at least, of the scaled weight, rounded down after so many limbs."""
    bits = float_bits(with_slack(weight, point.slack))
    exponent, sign = bits >> 52 & 0x7FF, bits >> 63
    mantissa = ((bits & (1 << 52) - 1 | min(exponent, 1) << 52) ^ sign) - sign
    shift = max(exponent, 1) - 1075 + point.scale + _LIMB_BITS * limbs
    return mantissa << min(shift, _LIMB_BITS) if shift >= 0 else mantissa >> min(-shift, 63)
