"""A four-way heap whose keys can be lowered, for keys of any type."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from _planarsp.runtime.arrays import NONE, Indices
from _planarsp.runtime.jit import inline, unsigned, widen


class Heap(NamedTuple):
    """A heap whose user keeps its size. The children of place i are 4i + 1 to 4i + 4."""

    keys: NDArray[Any]
    items: Indices
    places: Indices  # per item: NONE if it is not in the heap


@inline
def push(heap: Heap, size: int, key: Any, item: int) -> int:
    """Add `item`, or lower its key to `key`; returns the new size."""
    place = widen(heap.places[unsigned(item)])
    if place == NONE:
        place, size = widen(size), size + 1
    while place > 0 and heap.keys[unsigned((place - 1) >> 2)] > key:
        above = (place - 1) >> 2
        _put(heap, place, heap.keys[unsigned(above)], heap.items[unsigned(above)])
        place = above
    _put(heap, place, key, item)
    return size


@inline
def remove_least(heap: Heap, size: int) -> int:
    """Remove the item at place 0; returns the new size."""
    size -= 1
    keys, key, item, removed = heap.keys, heap.keys[size], heap.items[size], heap.items[0]
    place = 0
    while 4 * place + 1 < size:
        first = least = 4 * place + 1
        for step in range(1, 4):
            child = min(first + step, size)  # The old copy of `key` stands in for a missing child.
            least = child if keys[unsigned(child)] < keys[unsigned(least)] else least
        if keys[unsigned(least)] >= key:
            break
        _put(heap, place, keys[unsigned(least)], heap.items[unsigned(least)])
        place = least
    _put(heap, place, key, item)
    heap.places[unsigned(removed)] = NONE
    return size


@inline
def _put(heap: Heap, place: Any, key: Any, item: int) -> None:
    heap.keys[unsigned(place)], heap.items[unsigned(place)] = key, item
    heap.places[unsigned(item)] = place
