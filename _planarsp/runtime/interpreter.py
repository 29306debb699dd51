"""Running a kernel as plain Python.

NumPy's scalars are slow, and overflow where compiled code would widen them. So the kernel gets
views of its arrays that give Python's own numbers. They check every index and every store.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    with np.errstate(all="ignore"):
        return _plain_result(function(*map(_view, arguments)))


def element_count(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(element_count, value))
    return value.size if isinstance(value, np.ndarray) else 0


def _view(value: Any) -> Any:
    if isinstance(value, tuple):
        return _mapped(_view, value)
    if isinstance(value, np.generic):
        return value if isinstance(value, np.uint64) else value.item()
    if not isinstance(value, np.ndarray) or value.dtype == np.uint64:  # Hashes must wrap round.
        return value
    if value.dtype.names == ("words",):
        return _WideNumbers(value)
    if value.dtype.names:
        return _Records(value)
    return _Table(value) if value.ndim > 1 else _cells(value)


def _cells(array: NDArray[Any]) -> Any:
    """Return an indexable view, even of an unaligned array from another process."""
    if array.flags.aligned:
        return array.data
    raw: Any = array.view(np.uint8).data
    return raw.cast("B").cast(array.dtype.char, array.shape)


def _plain_result(value: Any) -> Any:
    if isinstance(value, tuple):
        return _mapped(_plain_result, value)
    return value.item() if isinstance(value, np.generic) else value


def _mapped(function: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    """Map `function` over a tuple, and keep the class of a named tuple."""
    return tuple.__new__(type(items), map(function, items))


class _Array:
    def __init__(self, array: NDArray[Any]) -> None:
        self._array, self.shape = array, array.shape

    def __len__(self) -> int:
        return self.shape[0]


class _Table(_Array):
    """A view of an array of two or more dimensions."""

    def __init__(self, array: NDArray[Any]) -> None:
        super().__init__(array)
        self._cells = _cells(array)

    def __getitem__(self, key: Any) -> Any:
        try:
            return self._cells[key] if type(key) is tuple else _view(self._array[key])
        except (TypeError, NotImplementedError):  # Some axis is kept.
            return _view(self._array[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        is_cell = type(key) is tuple and len(key) == len(self.shape)
        (self._cells if is_cell else self._array)[key] = value


class _WideNumbers(_Array):
    def __init__(self, array: NDArray[Any]) -> None:
        super().__init__(array)
        self._bytes, self._size = np.asarray(array).view(np.uint8).data, array.itemsize

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return _WideNumbers(self._array[index])
        return int.from_bytes(self._bytes[self._span(index)], "little", signed=True)

    def __setitem__(self, index: int, value: int) -> None:
        self._bytes[self._span(index)] = int(value).to_bytes(self._size, "little", signed=True)

    def _span(self, index: int) -> slice:
        start = range(len(self))[index] * self._size
        return slice(start, start + self._size)


class _Records(_Array):
    def __init__(self, array: NDArray[Any]) -> None:
        super().__init__(array)
        self._kind = _record_class(names := array.dtype.names or ())
        self._columns = [_column(array[name]) for name in names]

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return _Records(self._array[index])
        if not -self.shape[0] <= index < self.shape[0]:
            raise IndexError(f"there is no record {index}")
        return self._kind((self._columns, index))


def _column(field: NDArray[Any]) -> Any:
    return field.data if field.flags.aligned else field


@functools.cache
def _record_class(names: tuple[str, ...]) -> type:
    """A record is a pair of the columns and its index, with a property for each field."""

    def field(place: int) -> property:
        def store(record: Any, value: Any) -> None:
            columns, index = record
            columns[place][index] = value

        def fetch(record: Any) -> Any:
            columns, index = record
            return columns[place][index]

        return property(fetch, store)

    members: dict[str, Any] = {name: field(place) for place, name in enumerate(names)}
    members["__getitem__"] = lambda record, name: getattr(record, name)
    return type("Record", (tuple,), {"__slots__": (), **members})
