"""Array types, the size limit, and the checks that stand between callers and kernels."""

import ctypes
import numbers
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from _planarsp.runtime.errors import InputError, VerificationError
from _planarsp.runtime.jit import expect_arcs
from _planarsp.runtime.memory import require_memory

Indices = NDArray[np.int32]
Unsigned = NDArray[np.uint32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Records = NDArray[Any]
Array = TypeVar("Array", bound=NDArray[Any])

NONE = -1
"""No vertex, arc, dart or piece."""

MOST_ITEMS = 500_000_000
"""The most vertices, and the most arcs: four numbers for each edge must fit 31 bits."""

EXACT_LIMIT = 2**53
"""Float64 holds every integer below this."""

FAR_AHEAD = 256
"""Steps by which a light pass over scattered items prefetches. Fewer leave it waiting on memory."""

CHUNK = 8
"""Doubles in a cache line, and in a vector. Matrices are padded to multiples of this."""

_CACHE_LINE = 8 * CHUNK
_SHORT = 1 << 16
_BYTES_PER_VERTEX = 64  # what the cheapest solver needs


class Arcs(NamedTuple):
    """A digraph without weights, already checked."""

    tails: Indices
    heads: Indices
    vertex_count: int


def read_only(array: Array) -> Array:
    """A view for callers. Kernels keep the writable array, since each flag compiles anew."""
    view = array.view()
    view.flags.writeable = False
    return view


def aligned_empty(count: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """An uninitialised array that starts on a cache line, unless it is tiny."""
    if count < _CACHE_LINE:
        return np.empty(count, dtype)
    block = np.empty(count * np.dtype(dtype).itemsize + _CACHE_LINE, np.uint8)
    return np.ndarray(
        count, dtype, block, -ctypes.addressof(ctypes.c_char.from_buffer(block.data)) % _CACHE_LINE
    )


def real_array(values: ArrayLike, name: str) -> NDArray[Any]:
    """`values` as an array of booleans, integers or floats, copied only if need be."""
    if type(values) not in (np.ndarray, list) and np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them in or drop them")
    try:
        array = np.asarray(values)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a regular array of numbers: {error}") from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind in "mM":
        raise InputError(f"{name} has the type {array.dtype}, which is not a real number")
    for index, value in enumerate(np.asarray(values, object).flat):
        if not isinstance(value, numbers.Number) or isinstance(value, complex):
            where = f"{name}[{index}]" if array.ndim == 1 else f"an entry of {name}"
            raise InputError(f"{where if array.ndim else name} is {value!r}, not a real number")
    try:
        return array.astype(np.float64)
    except (OverflowError, ValueError, TypeError) as error:
        raise InputError(f"{name} holds a number that float64 cannot: {error}") from None


def is_untyped(values: Any) -> bool:
    """Whether `values` holds Python objects, whose kinds an array of floats would forget."""
    return bool(getattr(getattr(values, "dtype", None), "kind", "O") == "O")


def index_array(values: ArrayLike, name: str, limit: int) -> Indices:
    """A fresh int32 copy of `values`, which must be whole numbers from 0 to `limit - 1`."""
    array = real_array(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, not shape {array.shape}")
    if len(array) > _SHORT:
        require_count(len(array), f"the length of {name}")
        require_memory(4 * len(array), f"a copy of {name}")
    if len(array) and not _are_indices(array, limit):
        wide = array.astype(np.float64)
        index = int(np.argmin((wide >= 0) & (wide < limit) & (wide == np.floor(wide))))
        allowed = f"a whole number from 0 to {limit - 1:,}" if limit else "an index: there are none"
        raise InputError(f"{name}[{index}] is {array[index]}, which is not {allowed}")
    return array.astype(np.int32)


def _are_indices(array: NDArray[Any], limit: int) -> bool:
    if array.dtype == np.int64:  # Without their sign, negative numbers are huge.
        return bool(_greatest(array.view(np.uint64)) < limit)
    is_whole = array.dtype.kind != "f" or (array == np.floor(array)).all()
    return bool(is_whole and array[array.argmin()] >= 0 and _greatest(array) < limit)


def _greatest(array: NDArray[Any]) -> Any:
    """Return the greatest entry. On a short array, `max` takes several times as long."""
    return array.item(array.argmax())


def require_count(count: Any, name: str) -> int:
    """`count` as an int between 0 and the size limit."""
    if not isinstance(count, int | numbers.Integral) or isinstance(count, bool) or count < 0:
        raise InputError(f"{name} must be a whole number of at least 0, not {count!r}")
    if int(count) > MOST_ITEMS:
        raise InputError(f"{name} is {count:,}, above the limit of {MOST_ITEMS:,}")
    return int(count)


def arc_arrays(tails: ArrayLike, heads: ArrayLike, vertex_count: int | None) -> Arcs:
    """Checked copies of the ends of some arcs, and the number of vertices."""
    if isinstance(vertex_count, numbers.Integral):
        require_vertex_memory(int(vertex_count))
    limit = MOST_ITEMS if vertex_count is None else require_count(vertex_count, "vertex_count")
    if isinstance(tails, list | tuple) and tails and isinstance(tails[0], str):
        raise InputError(
            f"tails[0] is {tails[0]!r}, but ends are numbers from 0: positions in labels="
        )
    tails, heads = index_array(tails, "tails", limit), index_array(heads, "heads", limit)
    if len(tails) != len(heads):
        raise InputError(f"there are {len(tails):,} tails but {len(heads):,} heads")
    expect_arcs(len(tails))
    if vertex_count is None:
        limit = max(_greatest(tails), _greatest(heads)) + 1 if len(tails) else 0
        require_vertex_memory(limit)
    return Arcs(tails, heads, limit)


def require_vertex_memory(vertex_count: int) -> None:
    """Raise `TooLargeError` if no solver could hold so many vertices."""
    require_memory(_BYTES_PER_VERTEX * vertex_count, f"a graph of {vertex_count:,} vertices")


def position_array(positions: ArrayLike, vertex_count: int, *, may_grow: bool = False) -> Floats:
    """A checked copy of a drawing: two or three finite coordinates for each vertex.

    With `may_grow`, further rows are further vertices.
    """
    if isinstance(positions, dict):
        raise InputError("positions must be an array with a row for each vertex, not a dict")
    array = np.array(real_array(positions, "positions"), np.float64, order="C")
    if may_grow and array.ndim == 2:
        vertex_count = max(vertex_count, len(array))
    if array.size == 0 and vertex_count == 0:
        return np.empty((0, 2))
    if array.shape not in ((vertex_count, 2), (vertex_count, 3)):
        raise InputError(
            f"positions must have shape ({vertex_count}, 2) or ({vertex_count}, 3), "
            f"not {array.shape}"
        )
    if not np.isfinite(array).all():
        vertex = int(np.argmin(np.isfinite(array).all(axis=1)))
        raise InputError(f"positions[{vertex}] is {array[vertex].tolist()}, which is not finite")
    return array


def ensure(holds: object, broken_rule: str) -> None:
    """Raise `VerificationError` unless `holds` is true, or true throughout."""
    if not np.all(np.asarray(holds)):
        raise VerificationError(broken_rule)
