"""Comparing linear functions of λ just above the optimum, without knowing where that is.

A *line* is three integers (missing, weight, time), which stand for the cost weight − λ time of a
path with so many missing arcs. Fewer missing arcs always win.

A kernel runs a whole step of the generic algorithm. Where two lines cross inside the interval, it
notes that, and goes on with a guess. The interval is then narrowed, and the step runs again. Each
run settles at least one more round of the step's independent comparisons, so there are no more runs
than rounds, and as a rule there is one.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    Job,
    Longs,
    Numbers,
    empty_numbers,
    from_integers,
    inline,
    kernel,
    to_floats,
    to_integers,
    unsigned_long,
)

MISSING, WEIGHT, TIME = range(3)
_FIRST_CROSSINGS = 1 << 16


class Judge(NamedTuple):
    """What one thread needs to compare lines."""

    ends: Numbers  # the numerator and denominator of the lower end and of the upper, and zero
    crossings: Numbers  # pairs (weight, time)
    found: Longs  # how many, even past the end of their array


class Interval:
    """An open interval with low <= λ* < high, on which every comparison so far has one outcome.

    `has_negative_cycle` is the sequential test, which says whether a ratio is above λ*.
    """

    def __init__(self, has_negative_cycle: Callable[[Fraction], bool]) -> None:
        self._has_negative_cycle = has_negative_cycle
        self.low: Fraction | None = None
        self.high: Fraction | None = None
        self.rounds = self.tests = 0

    def ends(self) -> tuple[int, int, int, int]:
        """Both as a numerator and a denominator, which is 0 at infinity."""
        low = (-1, 0) if self.low is None else self.low.as_integer_ratio()
        return *low, *((1, 0) if self.high is None else self.high.as_integer_ratio())

    def inner_point(self) -> Fraction:
        """The mediant of the ends, which has few digits."""
        ends = self.ends()
        return Fraction(ends[0] + ends[2], max(ends[1] + ends[3], 1))

    def settle(
        self, step: Callable[[Judge, int, int], Any], count: int, bits: int, job: Job
    ) -> None:
        """Run `step` on parts of `count` items, until it has had to guess nothing."""

        def run(start: int, stop: int, most: int = _FIRST_CROSSINGS) -> Numbers:
            judge = Judge(ends, empty_numbers(2 * most, bits), np.zeros(1, np.int64))
            step(judge, start, stop)
            found = int(judge.found[0])
            return judge.crossings[: 2 * found] if found <= most else run(start, stop, found)

        while count:
            ends = from_integers(np.array([*self.ends(), 0], object), bits)
            self.rounds = self.rounds + 1
            parts = job.split(run, range(count))
            if not len(crossings := np.concatenate(parts).view(type(ends))):
                return
            self._narrow(crossings)

    def has_negative(self, lines: Numbers, job: Job) -> bool:
        """Narrow the interval until no line changes sign in it; returns whether one is negative."""
        signs, bits = np.zeros(len(lines) // 3, np.bool_), 8 * lines.itemsize
        self.settle(
            lambda judge, *span: _find_signs(judge, lines, signs, *span), len(signs), bits, job
        )
        return bool(signs.any())

    def _narrow(self, crossings: Numbers) -> None:
        """Search the crossings in the order of their floats. The next run finds any that tie."""
        weights, times = to_floats(crossings).reshape(-1, 2).T
        order = np.unique(weights / times, return_index=True)[1].tolist()
        first, end = 0, len(order)
        while first < end:
            middle = (first + end) // 2
            point = Fraction(*to_integers(crossings[2 * order[middle] :][:2]))
            if (self.low is None or self.low < point) and (self.high is None or point < self.high):
                self.tests += 1
                if self._has_negative_cycle(point):
                    self.high = point
                else:
                    self.low = point
            is_above = self.high is not None and point >= self.high
            first, end = (first, middle) if is_above else (middle + 1, end)


@inline
def is_less(judge: Judge, lines: Numbers, one: int, others: Numbers, other: int) -> bool:
    """Compare two lines, each given by an array and its number there."""
    at, to = unsigned_long(3 * one), unsigned_long(3 * other)
    missing, weight = lines[at] - others[to], lines[3 * one + WEIGHT] - others[3 * other + WEIGHT]
    return _is_negative(judge, missing, weight, lines[3 * one + TIME] - others[3 * other + TIME])


@inline
def _is_negative(judge: Judge, missing: Any, weight: Any, time: Any) -> bool:
    ends, zero = judge.ends, judge.ends[4]
    is_real = missing == zero
    if not is_real or time == zero:
        return bool((weight if is_real else missing) < zero)
    low, high = weight * ends[1] - time * ends[0], weight * ends[3] - time * ends[2]
    if ((low < zero) & (high > zero)) | ((low > zero) & (high < zero)):
        place = 2 * judge.found[0]
        if place < len(judge.crossings):
            judge.crossings[place], judge.crossings[place + 1] = weight, time
        judge.found[0] += 1
    return bool((low < zero) | (high < zero))


@inline
def put_sum(
    out: Numbers, place: int, lines: Numbers, one: int, others: Numbers, other: int
) -> None:
    for part in range(3):
        total = lines[unsigned_long(3 * one + part)] + others[unsigned_long(3 * other + part)]
        out[unsigned_long(3 * place + part)] = total


@inline
def put(out: Numbers, place: int, lines: Numbers, one: int) -> None:
    for part in range(3):
        out[unsigned_long(3 * place + part)] = lines[unsigned_long(3 * one + part)]


@kernel
def _find_signs(judge: Judge, lines: Numbers, signs: Any, start: int, stop: int) -> None:
    for line in range(start, stop):
        at = 3 * line
        signs[line] = _is_negative(judge, lines[at], lines[at + WEIGHT], lines[at + TIME])
