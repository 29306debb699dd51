"""The names of the vertices."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any, cast

import numpy as np

from _planarsp.runtime import Arcs, Indices, InputError

_MOST_SCANS = 4  # so many searches through all labels cost less than their dict
_MOST_NESTING = 32
_MOST_BITS = 14_000  # Python refuses to turn a much larger int into text.


class Labels:
    """Distinct labels, and the vertex that each one names. A range is kept as a range."""

    _scans = 0
    _start: int | None = None  # of labels that count up by one, if NumPy can add it to a vertex

    def __init__(self, labels: Iterable[Hashable], *, are_distinct: bool = False) -> None:
        """If the caller knows that they `are_distinct`, no dict is built until it pays."""
        self.values: Sequence[Any]
        self._vertices: dict[Any, int] = {}
        if isinstance(labels, range):
            self.values = labels
            self._start = labels.start if labels.step == 1 and abs(labels.start) < 2**62 else None
            return
        try:
            self.values = tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)
            if not are_distinct and len(self._index()) < len(self.values):
                label, count = Counter(self.values).most_common(1)[0]
                raise InputError(f"the label {label!r} names {count} vertices; labels must differ")
        except TypeError as error:
            raise InputError(f"labels must be a sequence of hashable values: {error}") from None

    def _index(self) -> dict[Any, int]:
        if not self._vertices:
            self._vertices = dict(zip(self.values, range(len(self.values)), strict=True))
        return self._vertices

    def find(self, label: Any) -> int | None:
        """The vertex of `label`, if it has one."""
        try:
            if not isinstance(self.values, range):
                if self._vertices or self._scans >= _MOST_SCANS or type(label) not in (int, str):
                    return self._index().get(label)
                self._scans += 1
                return self.values.index(label)
            if type(label) is int:
                return self.values.index(label)
            if isinstance(label, numbers.Real) and label == (whole := int(label)):  # type: ignore[call-overload]
                return self.values.index(whole)
        except (TypeError, ValueError, OverflowError):
            pass
        return None

    def vertex(self, label: Any) -> int:
        """The vertex of `label`, or `InputError`."""
        if type(label) is int and type(values := self.values) is range and label in values:
            return values.index(label)
        if (vertex := self.find(label)) is None:
            raise InputError(f"there is no vertex {label!r}; {self._hint(label)}")
        return vertex

    def vertices(self, labels: Iterable[Any], name: str) -> Indices:
        """The vertices of a list of labels, or `InputError`."""
        if isinstance(labels, str | bytes) or not np.iterable(labels):
            raise InputError(f"{name} must be a list of labels, not {labels!r:.60}")
        given = labels.tolist() if isinstance(labels, np.ndarray) and labels.ndim > 1 else labels
        given = given if isinstance(given, np.ndarray) else list(given)
        if len(given) and isinstance(given[0], bool | np.bool_) and not self._has_booleans():
            raise InputError(f"{name} must be labels; for a mask, pass the labels that it selects")
        if self._start is not None and len(given):
            is_plain = isinstance(given, np.ndarray) or set(map(type, given)) == {int}
            numbers = np.asarray(given if is_plain else [None])
            are_whole, values = numbers.dtype.kind in "iu", self.values
            if are_whole and int(numbers.min()) in values and int(numbers.max()) in values:
                return (numbers.astype(np.int64) - self._start).astype(np.int32)
        listed = given.tolist() if isinstance(given, np.ndarray) else given
        if isinstance(labels, np.ndarray) and labels.ndim == 2:
            listed = list(map(tuple, listed))
        return np.array(list(map(self.vertex, listed)), np.int32)

    def pairs(
        self, sources: Iterable[Any], targets: Iterable[Any], other: str
    ) -> tuple[Indices, Indices]:
        """The vertices of two lists of one length, or an `InputError` that advises `other`."""
        starts, ends = self.vertices(sources, "sources"), self.vertices(targets, "targets")
        if len(starts) != len(ends):
            raise InputError(
                f"there are {len(starts):,} sources but {len(ends):,} targets; distances goes pair "
                f"by pair, and {other}"
            )
        return starts, ends

    def in_order(self, values: Any, name: str, missing: Any = None) -> Any:
        """A value for each vertex. Those of pandas go by their index, unless it only counts rows.

        A vertex that the index leaves out gets `missing`, unless that is None.
        """
        if not has_index(values):
            return values
        keys, count = values.index.tolist(), len(self.values)
        rows = dict(zip(map(self.find, keys), range(len(keys)), strict=True))
        if None not in rows and len(rows) == len(keys) == count:
            return values.iloc[[rows[vertex] for vertex in range(count)]]
        if self._counts_rows(values.index):
            return values  # The caller refuses a wrong length.
        if None in rows:
            key = keys[rows[None]]
            problem = f"there is no vertex {key!r:.60}; {self._hint(key)}"
        elif len(rows) < len(keys):
            problem = f"it names {values.index[values.index.duplicated()].tolist()[0]!r:.60} twice"
        elif missing is None or values.ndim > 1:
            problem = f"it leaves out {self.values[min({*range(count)} - {*rows})]!r:.60}"
        else:
            given = values.tolist()
            return [given[rows[vertex]] if vertex in rows else missing for vertex in range(count)]
        raise InputError(
            f"the index of {name} is read as labels, but {problem}. Mend the index, or pass "
            ".to_numpy() if the values are in the order of the labels"
        )

    def _counts_rows(self, index: Any) -> bool:
        """Whether `index` is 0, 1, 2 and so on, or what a filter left of that among names."""
        if index.tolist() == list(range(len(index))):
            return True
        is_rising = index.dtype.kind in "iu" and index.is_monotonic_increasing and index.is_unique
        return is_rising and not any(str(label)[:1].isdigit() for label in self.values)

    def of(self, vertices: Indices) -> list[Any]:
        """The labels of some vertices."""
        if self._start is not None:
            return cast(list[Any], (vertices + np.int64(self._start)).tolist())
        return list(map(self.values.__getitem__, vertices.tolist()))

    def _has_booleans(self) -> bool:
        found = (self.find(label) for label in (False, True))
        return any(at is not None and isinstance(self.values[at], bool) for at in found)

    def _hint(self, wanted: Any) -> str:
        values, folded = self.values, str(wanted).strip().casefold()
        for label in () if isinstance(values, range) else values:
            if isinstance(label, str) and label.casefold() == folded:
                return f"did you mean {label!r}?"
        if len(values) == 0:
            return "the graph has no vertices"
        if len(values) <= 5:
            return f"the labels are {', '.join(map(repr, values))}"
        return f"the labels are {values[0]!r}, {values[1]!r}, {values[2]!r}, ..., {values[-1]!r}"


def has_index(values: Any) -> bool:
    """Whether it is a Series or a frame of pandas."""
    return hasattr(values, "iloc")


def in_arc_order(values: Any, name: str, labels: Labels, arcs: Arcs) -> Any:
    """A value for each arc. A Series goes by its index if that holds the ends of the arcs."""
    if not has_index(values):
        return values
    index, count = values.index, len(arcs.tails)
    if index.nlevels > 1 and len(index) and labels.find(index[0][0]) is not None:
        ends = list(zip(labels.of(arcs.tails), labels.of(arcs.heads), strict=True))
        rows = {key[:2]: row for row, key in enumerate(index)}
        if len(rows) == len(index) and rows.keys() == {*ends}:
            return values.iloc[[rows[pair] for pair in ends]]
        if [key[:2] for key in index] != ends:
            raise InputError(
                f"the index of {name} must name each arc once by its tail and head; or pass "
                ".to_numpy() if the values are in the order of the arcs"
            )
    elif not index.is_monotonic_increasing and {*index} == {*range(count)}:
        raise InputError(
            f"the Series of {name} has the arcs' numbers in another order; pass .sort_index() to "
            "go by its index, or .to_numpy() to go by its order"
        )
    return values


def require_one_order(*columns: Any) -> None:
    """Refuse Series that hold the same rows in different orders."""
    indexes = [column.index for column in columns if has_index(column)]
    if any(not one.equals(other) and {*one} == {*other} for one, other in pairwise(indexes)):
        raise InputError(
            "the Series have one index in different orders; pass .sort_index() of each to go by "
            "the index, or .to_numpy() to go by their order"
        )


def as_names(labels: Sequence[Any]) -> list[str]:
    """The labels as text, for a format that has nothing else."""
    names = list(map(str, labels))
    if len({*names}) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"several labels would be written as {name!r:.60}")
    return names


def to_json(labels: Sequence[Any]) -> list[Any]:
    """The labels as values that JSON gives back unchanged, with lists for tuples."""
    if set(map(type, labels)) <= {float, str}:
        return list(labels)
    return [_encoded(label, label, _MOST_NESTING) for label in labels]


def _encoded(part: Any, label: Any, depth_left: int) -> Any:
    if type(part) is tuple and depth_left:
        return [_encoded(each, label, depth_left - 1) for each in part]
    if type(part) is int and part.bit_length() > _MOST_BITS:
        raise InputError(f"a label cannot be saved: it has more than {_MOST_BITS:,} bits")
    if type(part) in (int, float, str):
        return part
    if isinstance(part, np.str_ | np.integer | np.float64 | np.float32):
        return part.item()
    raise InputError(
        f"the label {label!r:.60} cannot be saved, for its {type(part).__name__}: labels must be "
        f"ints, floats, strings, or tuples of these up to {_MOST_NESTING} deep"
    )


def from_json(label: Any) -> Any:
    if type(label) is list:
        return tuple(map(from_json, label))
    if type(label) not in (int, float, str):
        raise ValueError(f"it has the label {label!r:.60}")
    return label
