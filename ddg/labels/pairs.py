"""Pairs by labels. The kernels take no named tuple, since one costs microseconds to hand over."""

from _planarsp.runtime import Floats, Indices, Longs, inline, kernel, prefetch, unsigned
from ddg.labels.offsets import START, shared_length
from monge.tiles import least_sum

_LOOKAHEAD = 8
_AHEAD = (0, 16, 32)  # entries of a coming label that are fetched

Lookup = tuple[Longs, Indices, Indices, Floats, Floats]
"""The `places`, `minima` and `lengths` of the offsets, then the outward and the inward labels."""


@kernel
def meet_one(
    places: Longs,
    minima: Indices,
    lengths: Indices,
    outward: Floats,
    inward: Floats,
    source: int,
    target: int,
) -> float:
    return _meet(places, minima, lengths, outward, inward, source, target)


@kernel
def meet_all(
    lookup: Lookup, sources: Indices, targets: Indices, out: Floats, start: int, stop: int
) -> None:
    places, minima, lengths, outward, inward = lookup
    for pair in range(start, stop):
        near, far = min(pair + _LOOKAHEAD, stop - 1), min(pair + 2 * _LOOKAHEAD, stop - 1)
        prefetch(places, 4 * sources[far])
        prefetch(places, 4 * targets[far])
        for offset in _AHEAD:
            prefetch(outward, places[unsigned(sources[near]), START] + offset)
            prefetch(inward, places[unsigned(targets[near]), START] + offset)
        out[pair] = _meet(places, minima, lengths, outward, inward, sources[pair], targets[pair])


@inline
def _meet(
    places: Longs,
    minima: Indices,
    lengths: Indices,
    outward: Floats,
    inward: Floats,
    source: int,
    target: int,
) -> float:
    if source == target:
        return 0.0
    count = shared_length(places, minima, lengths, source, target)
    return least_sum(outward, places[source, START], inward, places[target, START], count)
