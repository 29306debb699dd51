"""The steps from some cells of a lattice that are better than what is known.

Whether a step is better cannot be foreseen, so nothing here branches on it. Each step's arrival is
written to its *slot*, which is `SLOTS` times the cell's place plus the direction. Only the
better slots are listed.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import CHUNK, Floats, Indices, inline, instruction, unsigned_long, widen
from _planarsp.search.raster.lattice import (
    FIRST_KNIGHT,
    Lattice,
    knight_sum,
    plain_sum,
    table_weight,
)

SLOTS = 2 * FIRST_KNIGHT

_EMITTERS = "_planarsp.search.raster.relaxation_emitters"


class Relaxations(NamedTuple):
    arrivals: Floats  # per slot
    slots: Indices


def new_relaxations(cells: int) -> Relaxations:
    return Relaxations(np.empty(SLOTS * cells), np.empty(SLOTS * cells, np.int32))


@inline
def list_relaxations(
    lattice: Lattice, distances: Floats, index: int, relaxed: Relaxations, slot: int, size: int
) -> int:
    """Append a cell's improving slots, from `slot` on, to the first `size`; return the size."""
    count, own, better = len(lattice.offsets), distances[unsigned_long(index)], 0
    if len(lattice.table):
        for move in range(count):
            arrival = own + table_weight(lattice, index, move)
            relaxed.arrivals[unsigned_long(slot + move)] = arrival
            better |= _is_better(lattice, distances, index, move, arrival) << move
    else:
        row = int((index + 0.5) * (1 / lattice.stride))
        better = relax_adjacent(lattice, distances, (index, row), relaxed.arrivals, slot)
        if count > FIRST_KNIGHT:
            better |= _relax_knights(lattice, distances, (index, row), relaxed.arrivals, slot)
    size = list_bits(better & ((1 << CHUNK) - 1), slot, relaxed.slots, size)
    return list_bits(better >> CHUNK, slot + CHUNK, relaxed.slots, size) if count > CHUNK else size


@instruction(_EMITTERS)
def relax_adjacent(
    lattice: Lattice, distances: Floats, place: tuple[int, int], arrivals: Floats, slot: int
) -> int:
    """Write the arrivals but for knight's moves; returns the better directions as bits.

    `place` is a cell index and its row. Compiled, the eight steps are one vector.
    """
    (index, row), better = place, 0
    for move in range(min(len(lattice.offsets), FIRST_KNIGHT)):
        weight = plain_sum(lattice, lattice.costs, index, move) * lattice.shares[row, move]
        arrival = arrivals[slot + move] = distances[index] + weight
        better |= _is_better(lattice, distances, index, move, arrival) << move
    return better


@instruction(_EMITTERS)
def list_bits(byte: int, first: int, items: Indices, size: int) -> int:
    """Append `first` plus the place of each bit; return the new size. It may write eight."""
    for place in range(CHUNK):
        items[size] = first + place
        size += byte >> place & 1
    return size


@inline
def _relax_knights(
    lattice: Lattice, distances: Floats, place: tuple[int, int], arrivals: Floats, slot: int
) -> int:
    (index, row), better = place, 0
    own, shares = distances[unsigned_long(index)], lattice.shares[unsigned_long(row)]
    for move in range(FIRST_KNIGHT, SLOTS):  # A loop of a fixed length is unrolled.
        arrival = own + knight_sum(lattice, lattice.costs, index, move) * shares[move]
        arrivals[unsigned_long(slot + move)] = arrival
        better |= _is_better(lattice, distances, index, move, arrival) << move
    return better


@inline
def _is_better(lattice: Lattice, distances: Floats, index: int, move: int, arrival: float) -> int:
    return widen(arrival < distances[unsigned_long(index + lattice.offsets[move])])
