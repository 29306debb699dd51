"""Orders of the vertices in which neighbours lie close together. Any order gives right results."""

import numpy as np

from _planarsp.runtime import (
    FAR_AHEAD,
    Arcs,
    Floats,
    Indices,
    Job,
    Mask,
    bucket_slots,
    group_by,
    inline,
    kernel,
    prefetch,
    unsigned,
)

_LEAST_DRAWN = 1 << 13  # vertices; fewer fit the cache in any order
_SAMPLE = 1 << 12
_SAMPLED_ARCS = 256
_LOOKAHEAD = 8


def local_order(arcs: Arcs, positions: Floats | None, job: Job) -> Indices:
    """A large graph goes along a curve that fills its drawing, or stays as it is if that is as good
    as row by row. Any other goes breadth-first."""
    if arcs.vertex_count >= _LEAST_DRAWN:
        if positions is not None:
            return _curve_order(positions, job)
        if typical_gap(arcs) <= 2 * arcs.vertex_count**0.5:
            return np.arange(arcs.vertex_count, dtype=np.int32)
    first_out, slots = bucket_slots(arcs.tails, arcs.vertex_count, job)
    heads, order = np.empty_like(slots), np.empty(arcs.vertex_count, np.int32)
    job.parallel_for(_place_heads, len(slots), arcs.heads, slots, heads)
    job.call(_search, first_out, heads, np.zeros(len(order), np.bool_), order)
    return order


def typical_gap(arcs: Arcs) -> int:
    """Three fifths of the arcs have ends whose numbers differ by at most this."""
    step = len(arcs.tails) // _SAMPLED_ARCS | 1
    gaps = np.sort(np.abs(arcs.tails[::step] - arcs.heads[::step]))
    return int(gaps[len(gaps) * 3 // 5]) if len(gaps) else 0


def _curve_order(positions: Floats, job: Job) -> Indices:
    """Morton's order of square cells that hold a few vertices each. Outliers join the rim."""
    bits = min((len(positions).bit_length() - 1) // 2, 15)
    sample = positions[np.random.default_rng(0).integers(0, len(positions), _SAMPLE)] / 2
    low, high = np.quantile(sample, [0.001, 0.999], axis=0, method="nearest")
    frame = np.array([2 * low, (1 << bits) / 2 / np.maximum(high - low, 1e-300)])
    across, down = np.argsort(low - high, kind="stable")[:2].tolist()
    cells = np.empty(len(positions), np.int32)
    job.parallel_for(_find_cells, len(cells), positions, frame, (across, down), bits, cells)
    return group_by(cells, 1 << 2 * bits, job)[1]


@kernel
def _find_cells(
    positions: Floats,
    frame: Floats,
    axes: tuple[int, int],
    bits: int,
    cells: Indices,
    start: int,
    stop: int,
) -> None:
    for vertex in range(start, stop):
        cell = 0
        for axis in axes:
            place = (positions[vertex, axis] - frame[0, axis]) * frame[1, axis]
            cell = 2 * cell + _spread(int(min(max(place, 0.0), (1 << bits) - 1.0)))
        cells[vertex] = cell


@inline
def _spread(number: int) -> int:
    """Put a zero before each of 16 bits."""
    number = (number | number << 8) & 0x00FF00FF
    number = (number | number << 4) & 0x0F0F0F0F
    number = (number | number << 2) & 0x33333333
    return (number | number << 1) & 0x55555555


@kernel
def _place_heads(heads: Indices, slots: Indices, placed: Indices, start: int, stop: int) -> None:
    for arc in range(start, stop):
        prefetch(placed, slots[min(arc + FAR_AHEAD, stop - 1)])
        placed[unsigned(slots[arc])] = heads[arc]


@kernel
def _search(first_out: Indices, heads: Indices, is_met: Mask, queue: Indices) -> None:
    root = size = 0
    for done in range(len(queue)):
        if done == size:
            while is_met[root]:
                root += 1
            queue[size], is_met[root], size = root, True, size + 1
        prefetch(first_out, queue[min(done + 2 * _LOOKAHEAD, size - 1)])
        prefetch(heads, first_out[queue[min(done + _LOOKAHEAD, size - 1)]])
        for head in heads[first_out[queue[done]] : first_out[queue[done] + 1]]:
            if size < len(queue):
                queue[size], size = head, size + (not is_met[unsigned(head)])
                is_met[unsigned(head)] = True
