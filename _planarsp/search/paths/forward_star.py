"""The forward star: weighted arcs grouped by tail."""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Mask,
    Records,
    aligned_empty,
    bucket_slots,
    kernel,
    prefetch,
    require_memory,
    run_of,
    tuple_method,
    unsigned,
    widen,
)

OUT_ARC = np.dtype([("weight", np.float64), ("head", np.uint32), ("arc", np.int32)])


class Star(NamedTuple):
    """One record for each arc, so that scanning a vertex touches one or two cache lines."""

    first_out: Indices  # per vertex, and one more: its first record
    out_arcs: Records

    def arc_at(self, tail: int, slot: int) -> tuple[int, float, int]:
        """The head, the weight and the number of an arc."""
        record = self.out_arcs[unsigned(slot)]
        return record.head, record.weight, record.arc


class Compressed(NamedTuple):
    """The arrays of a CSR matrix as they stand. An arc goes by the number of its tail."""

    first_out: Indices
    out_arcs: Indices  # their heads
    weights: Floats

    def arc_at(self, tail: int, slot: int) -> tuple[int, float, int]:
        return unsigned(self.out_arcs[unsigned(slot)]), self.weights[unsigned(slot)], tail


Adjacency = Star | Compressed


@tuple_method
def arc_at(self: Any, tail: Any, slot: Any) -> Any:
    return getattr(self.instance_class, "arc_at", None)


def build_star(arcs: Arcs, weights: Floats, job: Job) -> Star:
    """Group the arcs by tail, each vertex's in input order."""
    require_memory(20 * len(weights) + 4 * arcs.vertex_count, "the adjacency lists")
    first_out, slots = bucket_slots(arcs.tails, arcs.vertex_count, job)
    out_arcs = aligned_empty(len(weights), OUT_ARC)
    job.parallel_for(_place_arcs, len(weights), arcs.heads, weights, slots, out_arcs)
    return Star(first_out, out_arcs)


def reached_from(star: Star, sources: Indices, job: Job) -> Mask:
    """Which vertices some distinct `sources` reach along open arcs."""
    return np.asarray(hops_from(star, sources, job) != NONE)


def hops_from(star: Star, sources: Indices, job: Job) -> Indices:
    """The fewest open arcs from some distinct `sources` to each vertex, or NONE."""
    count = len(star.first_out) - 1
    hops, queue = np.full(count, NONE, np.int32), np.empty(count, np.int32)
    hops[sources], queue[: len(sources)] = 0, sources
    job.call(_search, star, hops, queue, len(sources))
    return hops


@kernel
def _place_arcs(
    heads: Indices, weights: Floats, slots: Indices, out_arcs: Records, start: int, stop: int
) -> None:
    for arc in range(start, stop):
        prefetch(out_arcs, slots[min(arc + FAR_AHEAD, stop - 1)])
        record = out_arcs[slots[arc]]
        record.weight, record.head, record.arc = weights[arc], heads[arc], arc


@kernel
def _search(star: Star, hops: Indices, queue: Indices, size: int) -> None:
    done = 0
    while done < size:
        prefetch(star.first_out, queue[min(done + 16, size - 1)])
        prefetch(star.out_arcs, star.first_out[queue[min(done + 8, size - 1)]])
        vertex, done = widen(queue[done]), done + 1
        for slot in run_of(star.first_out, vertex):
            record = star.out_arcs[unsigned(slot)]
            if record.weight < np.inf and hops[record.head] == NONE:
                queue[size], hops[record.head] = record.head, hops[vertex] + 1
                size += 1
