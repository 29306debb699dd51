"""The names of the vertices."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from _planarsp.arrays import Indices
from _planarsp.errors import InputError


class Labels:
    """Distinct labels, and the vertex that each one names. A range is kept as a range."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self.values: Sequence[Any]
        self._vertices: dict[Any, int] = {}
        if isinstance(labels, range):
            self.values = labels
            return
        try:
            self.values = tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)
            self._vertices = dict(zip(self.values, range(len(self.values)), strict=True))
        except TypeError as error:
            raise InputError(f"labels must be a sequence of hashable values: {error}") from None
        if len(self._vertices) < len(self.values):
            label, count = Counter(self.values).most_common(1)[0]
            raise InputError(f"the label {label!r} names {count} vertices; labels must differ")

    def find(self, label: Any) -> int | None:
        """The vertex of `label`, if it has one."""
        try:
            if not isinstance(self.values, range):
                return self._vertices.get(label)
            if isinstance(label, numbers.Real) and label == (whole := int(label)):  # type: ignore[call-overload]
                return self.values.index(whole)
        except (TypeError, ValueError, OverflowError):
            pass
        return None

    def vertex(self, label: Any) -> int:
        """The vertex of `label`, or `InputError`."""
        if (vertex := self.find(label)) is None:
            raise InputError(f"there is no vertex {label!r}; {self._describe()}")
        return vertex

    def vertices(self, labels: Iterable[Any], name: str) -> Indices:
        """The vertices of a list of labels, or `InputError`."""
        if isinstance(labels, str | bytes) or not np.iterable(labels):
            raise InputError(f"{name} must be a list of labels, not {labels!r:.60}")
        given = labels.tolist() if isinstance(labels, np.ndarray) and labels.ndim > 1 else labels
        given = given if isinstance(given, np.ndarray) else list(given)
        if len(given) and isinstance(given[0], bool | np.bool_) and not self._has_booleans():
            raise InputError(f"{name} must be labels; for a mask, pass the labels that it selects")
        if isinstance(values := self.values, range) and values.step == 1 and len(given):
            is_plain = isinstance(given, np.ndarray) or set(map(type, given)) == {int}
            numbers = np.asarray(given if is_plain else [None])
            if numbers.dtype.kind in "iu" and abs(values.start) < 2**62:
                is_known = int(numbers.min()) in values and int(numbers.max()) in values
                if is_known:
                    return (numbers.astype(np.int64) - values.start).astype(np.int32)
        listed = given.tolist() if isinstance(given, np.ndarray) else given
        if isinstance(labels, np.ndarray) and labels.ndim == 2:
            listed = list(map(tuple, listed))
        return np.array(list(map(self.vertex, listed)), np.int32)

    def of(self, vertices: Indices) -> list[Any]:
        """The labels of some vertices."""
        return list(map(self.values.__getitem__, vertices.tolist()))

    def _has_booleans(self) -> bool:
        found = (self.find(label) for label in (False, True))
        return any(at is not None and isinstance(self.values[at], bool) for at in found)

    def _describe(self) -> str:
        values = self.values
        if len(values) == 0:
            return "the graph has no vertices"
        if len(values) <= 5:
            return f"the labels are {', '.join(map(repr, values))}"
        return f"the labels are {values[0]!r}, {values[1]!r}, {values[2]!r}, ..., {values[-1]!r}"
