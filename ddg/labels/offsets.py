"""Where each vertex's label lies, and how much of it two vertices share. No weight matters here.

A label has an entry for each pivot on the root path of its vertex, from the highest rank down to
the vertex itself. Falling ranks list the tree of those paths in preorder. So two ranks share one
entry less than the shortest label from the lower of them up to just before the higher.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    CHUNK,
    NONE,
    Indices,
    Longs,
    float_bits,
    inline,
    kernel,
    unsigned,
    widen,
)
from ddg.elimination import Elimination
from separators.tree import Fronts, Layout, Tree, pivot_count

START, RANK, _ONWARD, _BEFORE = range(4)
_BLOCK_BITS = 4
_BYTES_PER_VERTEX = 48  # of the label offsets
_LONGEST = 2**31 - 1


class LabelOffsets(NamedTuple):
    lengths: Indices  # per rank
    starts: Longs  # per rank, and one more: where its label starts, which is at a whole chunk
    places: Longs  # per vertex, a row: its start, its rank, and the least lengths in its block
    minima: Indices  # row k, per block of ranks: the least length in the 2**k blocks from it on


def label_lengths(layout: Layout) -> Indices:
    lengths = np.ones(len(layout.rank_vertices), np.int32)
    _measure(layout.tree, layout.fronts, np.zeros(len(layout.tree.left), np.int32), lengths)
    return lengths


def label_bytes(elimination: Elimination, *, needs_float64: bool = False) -> int:
    """What labels take in the current form of `elimination`, or in float64 whatever that is."""
    engine, lengths = elimination.engine, label_lengths(elimination.layout)
    cells = int(_starts_of(lengths)[-1]) * (1 if engine.is_symmetric else 2)
    itemsize = 8 if needs_float64 else engine.arena.itemsize
    return cells * itemsize + _BYTES_PER_VERTEX * len(lengths)


def _starts_of(lengths: Indices) -> Longs:
    return np.concatenate([[0], np.cumsum((lengths + CHUNK - 1) & -CHUNK, dtype=np.int64)])


def build_offsets(layout: Layout) -> LabelOffsets:
    lengths = label_lengths(layout)
    starts = _starts_of(lengths)
    filled = np.append(lengths, np.full(-len(lengths) % (1 << _BLOCK_BITS), _LONGEST, np.int32))
    blocks = filled.reshape(-1, 1 << _BLOCK_BITS)
    onward = np.minimum.accumulate(blocks[:, ::-1], axis=1)[:, ::-1]
    before = np.full_like(blocks, _LONGEST)
    before[:, 1:] = np.minimum.accumulate(blocks[:, :-1], axis=1)
    minima = np.tile(onward[:, 0], (len(blocks).bit_length(), 1))
    for level in range(1, len(minima)):
        half = 1 << level - 1
        minima[level, :-half] = np.minimum(minima[level - 1, :-half], minima[level - 1, half:])
    ranks = layout.vertex_ranks
    places = np.column_stack([starts[ranks], ranks, onward.ravel()[ranks], before.ravel()[ranks]])
    return LabelOffsets(lengths, starts, places, minima)


@kernel
def _measure(tree: Tree, fronts: Fronts, totals: Indices, lengths: Indices) -> None:
    for piece in range(len(totals) - 1, -1, -1):
        above = 0 if tree.parent[piece] == NONE else totals[tree.parent[piece]]
        totals[piece] = above + pivot_count(fronts, piece)
        for slot in range(pivot_count(fronts, piece)):
            lengths[fronts.first_pivot[piece] + slot] = totals[piece] - slot


@inline
def shared_length(places: Longs, minima: Indices, lengths: Indices, one: int, other: int) -> int:
    """How many entries begin the labels of both vertices."""
    is_lower = places[unsigned(one), RANK] < places[unsigned(other), RANK]
    lower, upper = unsigned(one if is_lower else other), unsigned(other if is_lower else one)
    low, high = places[lower, RANK], places[upper, RANK]
    first, end = (low >> _BLOCK_BITS) + 1, high >> _BLOCK_BITS
    if first > end:
        least = lengths[low] + 1
        for rank in range(low, high):
            least = min(least, lengths[rank])
        return widen(least - 1)
    least = min(places[lower, _ONWARD], places[upper, _BEFORE])
    if first < end:
        level = (float_bits(float(end - first)) >> 52) - 1023
        least = min(least, min(minima[level, first], minima[level, end - (1 << level)]))
    return least - 1
