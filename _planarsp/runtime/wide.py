"""Integers of 128 and 256 bits, which kernels add, multiply and compare like any other number."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime.arrays import Floats, aligned_empty
from _planarsp.runtime.jit import instruction

WIDTHS = (64, 128, 256)
"""The widths of integers, in bits. Kernels are compiled anew for each."""

Numbers = NDArray[Any]
"""A flat array of one of the widths, or of another type that a kernel is generic in."""

_DIGIT = 2.0**32
_DTYPES = {bits: np.dtype([("words", np.uint64, bits // 64)]) for bits in WIDTHS}


class WideArray(np.ndarray[Any, Any]):
    """Little-endian integers in two's complement. To NumPy they are opaque records."""

    __numba_array_subtype_dispatch__ = True


def empty_numbers(count: int, bits: int) -> Numbers:
    if bits == 64:
        return aligned_empty(count, np.int64)
    return aligned_empty(count, _DTYPES[bits]).view(WideArray)


def filled(count: int, value: Numbers) -> Numbers:
    """`count` copies of the one number in `value`."""
    numbers = empty_numbers(count, 8 * value.itemsize)
    numbers[:] = value
    return numbers


def from_floats(whole: Floats, bits: int) -> Numbers:
    """The exact value of each whole float."""
    numbers = empty_numbers(len(whole), bits)
    for place, digits in enumerate(_digits(numbers).T):
        digits[:] = np.floor(whole / _DIGIT**place) % _DIGIT
    return numbers


def to_floats(numbers: Numbers) -> Floats:
    """Each number, exactly if a float can hold it, and else within a few roundings."""
    if numbers.itemsize == 8:
        return numbers.astype(np.float64)
    *lower, top = _digits(numbers).T
    total = top.astype(np.int32).astype(np.float64)
    for digits in reversed(lower):
        total = total * _DIGIT + digits
    return total


def to_integers(numbers: Numbers) -> NDArray[np.object_]:
    """Each number as a Python int."""
    *lower, top = _digits(numbers).T
    total = top.astype(np.int32).astype(object)
    for digits in reversed(lower):
        total = (total << 32) + digits.astype(object)
    return total


def to_plain_integers(numbers: Numbers) -> NDArray[Any]:
    """The numbers as int64 if the difference of any two fits that, and else as Python ints."""
    if np.abs(to_floats(numbers)).max(initial=0) >= 2**61:
        return to_integers(numbers)
    return np.asarray(numbers).view(np.int64)[:: numbers.itemsize // 8].copy()


def from_integers(integers: Iterable[int], bits: int) -> Numbers:
    if bits == 64:
        return np.array(integers, np.int64)
    cells = b"".join([each.to_bytes(bits // 8, "little", signed=True) for each in integers])
    numbers = empty_numbers(8 * len(cells) // bits, bits)
    numbers.view(np.uint8).data[:] = cells
    return numbers


@instruction("_planarsp.runtime.emitters")
def exactly_as(numbers: Numbers, whole: float) -> Any:
    """A whole float as an integer of the width of `numbers`. Infinity gives any value."""
    return int(whole) if abs(whole) < np.inf else 0


@instruction("_planarsp.runtime.emitters")
def as_float(number: Any) -> float:
    """An integer of any width as a float, if it fits 64 bits. A larger one gives any value."""
    return float(number)


def _digits(numbers: Numbers) -> NDArray[np.uint32]:
    return np.asarray(numbers).view(np.uint32).reshape(len(numbers), numbers.itemsize // 4)
