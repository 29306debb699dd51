"""The first rules of a network, if they are many and whole: kept as columns, and solved at once.

An object for each rule takes longer to make than all windows do, so that waits until it is needed.
"""

from __future__ import annotations

import struct
from collections import UserList, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, count, repeat
from operator import countOf, itemgetter
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Floats, Indices, InputError, NegativeCycleError
from planarsp.graph import Graph
from planarsp.solvers.paths import feasible_potential, shortest_paths
from planarsp.temporal.constraints import Constraint, five_columns, is_given


class Batch:
    """Rule r has the arc 2r + 1 from its earlier event to its later one, and the arc 2r back."""

    def __init__(
        self, columns: list[Any], ends: Indices, weights: Floats, events: dict[Any, int]
    ) -> None:
        """It raises `NegativeCycleError` on a conflict, and `InputError` if sums would round."""
        self._columns, self.ends, self.weights, self.events = columns, ends, weights, events
        arcs = np.flatnonzero(weights < np.inf)
        tails, heads, whole = ends[arcs ^ 1], ends[arcs], weights[arcs].astype(np.int64)
        forth = Graph(tails, heads, whole, vertex_count=len(events))
        back = Graph(heads, tails, whole, vertex_count=len(events))
        times = np.array([shortest_paths(forth, 0).distances, -shortest_paths(back, 0).distances])
        if (is_open := np.isinf(times)).all(axis=0).any():
            feasible_potential(forth)
        self._times = np.where(is_open, 0, times).astype(np.int64).astype(object)
        self._times[is_open] = times[is_open]

    def __len__(self) -> int:
        return len(self._columns[0])

    def __iter__(self) -> Iterator[Constraint]:
        return iter(self._rules)

    def times(self, way: int, start: int, stop: int) -> list[Any]:
        """The latest times of some events, or by way 1 the earliest."""
        return list(self._times[way, start:stop])

    @cached_property
    def _rules(self) -> list[Constraint]:
        rows = zip(*five_columns(self._columns), strict=False)
        return list(map(tuple.__new__, repeat(Constraint), rows))


def batch_of(columns: list[Any], known: dict[Any, int]) -> Batch | None:
    """New events follow the `known`. None if a rule needs a closer look, or if some conflict."""
    events = defaultdict(count(len(known)).__next__, known)
    named, weights = [None] * (2 * len(columns[0])), np.full((2, len(columns[0])), np.nan)
    named[::2], named[1::2] = columns[:2]
    with suppress(TypeError, struct.error, InputError, NegativeCycleError):
        for side, column in enumerate(columns[2:4]):
            weights[side] = _whole_bounds(column)
        ends, names = _packed(itemgetter(*named)(events), "i"), chain(*columns[4:])
        are_named = {*map(type, events)} <= {int, str} or all(map(is_given, events))
        are_plain = are_named and {*map(type, names)} <= {int, str, NoneType}
        if are_plain and 0 < np.fmax(*np.abs(weights)).max() < EXACT_LIMIT:
            weights[0] *= -1
            return Batch(columns, ends, np.fmin(weights, np.inf).T.ravel(), dict(events))
    return None


def _whole_bounds(column: list[Any]) -> NDArray[Any]:
    """None becomes NaN."""
    if countOf(map(type, column), int) == len(column):
        return _packed(column, "q")
    if not all(issubclass(kind, int | np.integer | NoneType) for kind in {*map(type, column)}):
        raise TypeError
    filled = [0 if each is None else each for each in column]
    return np.where([each is None for each in column], np.nan, _packed(filled, "q"))


def _packed(integers: Sequence[Any], code: str) -> NDArray[Any]:
    """`struct` is three times as quick at this as NumPy."""
    return np.frombuffer(struct.Struct(f"{len(integers)}{code}").pack(*integers), code)


class LazyRules(UserList[Constraint]):
    """A list that is filled when it is first used. Its copies are plain lists."""

    def __init__(self, rules: Iterable[Constraint]) -> None:
        self._given = rules

    @cached_property
    def data(self) -> list[Constraint]:  # type: ignore[override]
        return list(self._given)

    def copy(self) -> Any:
        return self.data.copy()

    __copy__ = copy
