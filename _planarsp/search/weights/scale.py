"""Weights as integers, since one rounded tie can mislead a Monge search about every other row.

Each weight is rounded up to a whole number of one small unit. A dart without an open arc gets a
weight above any real path. So every distance in a connected piece is finite, and the Monge
inequality holds exactly. The integers are as wide as that takes.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import WIDTHS, Floats, InputError, Numbers, from_floats, to_floats
from _planarsp.search.weights.checking import Weights

PRECISION_BITS = 34
"""The unit is this much finer than the least weight, unless all are whole."""

SPREAD_ADVICE = 'the methods "auto" and "ddg" take any spread'
_SPARE_BITS = 5  # for the sign, infinity, and sums of a label, a distance and two potentials


class Scale(NamedTuple):
    bits: int  # of each integer
    unit: int  # as an exponent of two
    missing: int  # as an exponent: the units of a missing arc, over four times any real path

    @property
    def infinity(self) -> int:
        """The label of a vertex that no search has reached, as an exponent."""
        return self.bits - 2

    @property
    def constants(self) -> Numbers:
        """Zero and infinity, for kernels that are generic in the width."""
        return _constants(self.bits)

    def to_numbers(self, values: Floats, infinity: int) -> Numbers:
        """`values` in units, rounded up, and with 2**infinity for inf."""
        whole = np.ceil(np.ldexp(values, -self.unit))
        return from_floats(np.where(values < np.inf, whole, 2.0**infinity), self.bits)

    def to_floats(self, numbers: Numbers) -> Floats:
        """The weights that `numbers` stand for: inf for a path with a missing arc."""
        whole = to_floats(numbers)
        return np.ldexp(np.where(whole < 2.0 ** (self.missing - 1), whole, np.inf), self.unit)


@functools.cache
def _constants(bits: int) -> Numbers:
    return from_floats(np.array([0, 2.0 ** (bits - 2)]), bits)


def unit_for(weights: Weights) -> int:
    return math.frexp(weights.smallest)[1] - PRECISION_BITS if weights.slack else 0


def total_exponent(values: Floats, largest: float) -> int:
    """A power of two above the sum of the finite magnitudes, which itself may overflow."""
    top = math.frexp(largest)[1]
    return top + math.frexp(np.ldexp(np.abs(values[values < np.inf]), -top).sum())[1]


def choose_scale(
    values: Floats, weights: Weights, repeats: int, advice: str = SPREAD_ADVICE
) -> Scale:
    """The scale of fewest bits for walks that take the `values` of some arcs `repeats` times.

    Raises `InputError` if the spread of the `weights` that they come from is too wide.
    """
    unit = unit_for(weights)
    top = max(total_exponent(values, weights.largest), math.frexp(weights.largest)[1])
    missing = max(top - unit, 0) + 3
    needed = needed_bits(missing, max(repeats, int(np.count_nonzero(values == np.inf))))
    return Scale(choose_width(needed, weights.smallest, weights.largest, advice), unit, missing)


def needed_bits(missing: int, repeats: int) -> int:
    return missing + repeats.bit_length() + _SPARE_BITS


def choose_width(needed: int, smallest: float, largest: float, advice: str = SPREAD_ADVICE) -> int:
    """The least width that has `needed` bits, for numbers of these magnitudes."""
    if needed > WIDTHS[-1]:
        decades = math.log10(largest) - math.log10(smallest) - (needed - WIDTHS[-1]) * 0.302
        raise InputError(
            f"the weights range in magnitude from {smallest:.3g} to {largest:.3g}, and on this "
            f"graph exact integers are limited to a spread of 1e{math.floor(decades)}; {advice}"
        )
    return min(bits for bits in WIDTHS if bits >= needed)
