"""Counting sort, which builds every adjacency list."""

import numpy as np

from _planarsp.runtime.arrays import FAR_AHEAD, Indices
from _planarsp.runtime.jit import inline, kernel, prefetch, unsigned, widen
from _planarsp.runtime.job import Job

_CACHED_KEYS = 1 << 21


def bucket_slots(keys: Indices, key_count: int, job: Job) -> tuple[Indices, Indices]:
    """Sort stably by key: returns where each key's run starts, and the slot of each item."""
    first, slots = np.zeros(key_count + 1, np.int32), np.empty(len(keys), np.int32)
    job.call(_count, keys, first, slots)
    job.parallel_for(_add_starts, len(keys), keys, first, slots)
    return first, slots


def group_by(keys: Indices, key_count: int, job: Job) -> tuple[Indices, Indices]:
    """Sort stably by key: returns where each key's run starts, and the item in each slot."""
    first, slots = bucket_slots(keys, key_count, job)
    return first, inverse(slots, job)


@inline
def run_of(first: Indices, key: int) -> range:
    """The slots of a key."""
    return range(widen(first[key]), widen(first[key + 1]))


def inverse(permutation: Indices, job: Job) -> Indices:
    """The inverse permutation."""
    result = np.empty_like(permutation)
    job.parallel_for(_invert, len(permutation), permutation, result)
    return result


def take(values: Indices, indices: Indices, job: Job) -> Indices:
    """`values[indices]` on threads, and without NumPy's 64-bit copy of the indices."""
    result = np.empty_like(indices)
    job.parallel_for(_take, len(indices), values, indices, result)
    return result


@inline
def _look_ahead(keys: Indices, table: Indices, item: int) -> None:
    if len(table) > _CACHED_KEYS:
        prefetch(table, keys[unsigned(min(item + FAR_AHEAD, len(keys) - 1))])


@kernel
def _count(keys: Indices, first: Indices, slots: Indices) -> None:
    for item in range(len(keys)):
        _look_ahead(keys, first, item)
        key = unsigned(keys[item])
        slots[item] = first[key]
        first[key] += 1
    total = 0
    for bucket in range(len(first)):
        size = first[bucket]
        first[bucket] = total
        total += size


@kernel
def _add_starts(keys: Indices, first: Indices, slots: Indices, start: int, stop: int) -> None:
    for item in range(start, stop):
        _look_ahead(keys, first, item)
        slots[unsigned(item)] += first[unsigned(keys[unsigned(item)])]


@kernel
def _invert(permutation: Indices, result: Indices, start: int, stop: int) -> None:
    for item in range(start, stop):
        _look_ahead(permutation, result, item)
        result[unsigned(permutation[unsigned(item)])] = item


@kernel
def _take(values: Indices, indices: Indices, result: Indices, start: int, stop: int) -> None:
    for item in range(start, stop):
        _look_ahead(indices, values, item)
        result[unsigned(item)] = values[indices[unsigned(item)]]
