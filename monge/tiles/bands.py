"""The (min,+) product with a Monge right factor, on the vector tile.

In each row of the product the best term moves monotonically with the column. It is found in the
first column of each strip, the *anchors*, by halving; a strip then needs only the terms between
those of its two anchors. Eight rows share one range, which is short if the left factor is Monge
too. A product of n × n matrices takes O(n² log n) steps.

Infinite entries are fine if the inequality holds for them too. An anchor that no finite sum reaches
then rules out no term.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import CHUNK, Floats, Longs, helper, inline, kernel, unsigned_long, widen
from monge.tiles.dense import STRIP, Panel, relax_chunk_row, relax_strip
from monge.tiles.vectors import Block, lanes_at_most, shifted

_ROWS_TOGETHER = 16  # so that both the reads and the writes of a gather fill their cache lines


class Factor(NamedTuple):
    """A right factor whose first `monge_depth` rows are Monge. Other rows are taken in full."""

    panel: Panel
    anchors: Floats  # the first column of each strip, then the last column; one after another
    strip_count: int
    monge_depth: int
    tolerance: float  # bounds how far rounding has broken the inequality; 0 if sums are exact


class Band(NamedTuple):
    """`CHUNK` rows of a left factor, and the workspace to multiply them."""

    terms: Floats  # transposed: a chunk for each row of the right factor
    least: Floats  # one chunk
    bounds: Longs  # per anchor, a row: the first and the last term that may be best


@kernel
def gather_panel(
    values: Floats,
    row_cells: Longs,
    column_cells: Longs,
    panel: Panel,
    first_row: int,
    end_row: int,
) -> None:
    """Fill rows of `panel` with `values[row_cells[i] + column_cells[j]]`, and pad them with inf."""
    for first in range(first_row, end_row, _ROWS_TOGETHER):
        for strip in range(0, len(column_cells), STRIP):
            columns = column_cells[strip : strip + STRIP]
            for row in range(first, min(first + _ROWS_TOGETHER, end_row)):
                target, cell = panel.values[strip * panel.depth + row * STRIP :], row_cells[row]
                for lane in range(len(columns)):
                    target[lane] = values[unsigned_long(max(cell + columns[lane], 0))]
                for lane in range(len(columns), STRIP):
                    target[lane] = np.inf


@kernel
def copy_anchors(factor: Factor, column_count: int) -> None:
    depth = factor.panel.depth
    for anchor in range(factor.strip_count + 1):
        column = min(anchor * STRIP, column_count - 1)
        first = column // STRIP * STRIP * depth + column % STRIP
        for row in range(depth):
            factor.anchors[anchor * depth + row] = factor.panel.values[first + row * STRIP]


@helper
def relax_band(out: Block, band: Band, factor: Factor) -> None:
    """Lower `CHUNK` rows of `out` to the product of `band` and `factor`."""
    find_bounds(band, factor)
    terms, depth = Block(band.terms, 0, CHUNK), factor.panel.depth
    for strip in range(factor.strip_count):
        right = Block(factor.panel.values, strip * STRIP * depth, STRIP)
        searched = band.bounds[strip, 0], band.bounds[strip + 1, 1] + 1
        for first, end in (searched, (factor.monge_depth, depth)):
            if first < end:
                cells = shifted(out, 0, strip * STRIP)
                relax_strip(cells, shifted(terms, first, 0), shifted(right, first, 0), end - first)


@kernel
def find_bounds(band: Band, factor: Factor) -> int:
    """Bound the best terms at every anchor; returns the terms that the strips then take."""
    count, bounds, lanes = factor.strip_count + 1, band.bounds, _finite_lanes(band, factor)
    step = 1
    while 2 * step <= count:
        step *= 2
    while step > 0:
        for anchor in range(step - 1, count, 2 * step):
            first = bounds[anchor - step, 0] if anchor >= step else 0
            last = bounds[anchor + step, 1] if anchor + step < count else factor.monge_depth - 1
            bounds[anchor, 0], bounds[anchor, 1] = _shrink(band, factor, anchor, first, last, lanes)
        step //= 2
    total = factor.strip_count * (factor.panel.depth - factor.monge_depth)
    for strip in range(factor.strip_count):
        total += bounds[strip + 1, 1] + 1 - bounds[strip, 0]
    return total


@inline
def _finite_lanes(band: Band, factor: Factor) -> int:
    """Return the rows of the band that have a finite term, as bits."""
    lanes = 0
    for lane in range(CHUNK):
        for term in range(factor.monge_depth):
            if band.terms[term * CHUNK + lane] < np.inf:
                lanes |= 1 << lane
                break
    return lanes


@inline
def _shrink(
    band: Band, factor: Factor, anchor: int, first: int, last: int, lanes: int
) -> tuple[int, int]:
    """The range that holds each lane's first best term, or under rounding all that come close."""
    if first >= last or lanes == 0:
        return (first, last) if lanes else (widen(0), widen(-1))
    column, least = anchor * factor.panel.depth, band.least
    for lane in range(CHUNK):
        least[lane] = np.inf
    sources = Block(factor.anchors, column + first, 1), Block(band.terms, first * CHUNK, CHUNK)
    relax_chunk_row(Block(least, 0, CHUNK), *sources, last + 1 - first)
    for lane in range(CHUNK):
        if least[lane] == np.inf and lanes >> lane & 1:
            return first, last
        least[lane] += factor.tolerance
    while _hits(band, factor, column, first) & lanes == 0:
        first += 1
    if factor.tolerance > 0:
        while _hits(band, factor, column, last) & lanes == 0:
            last -= 1
        return first, last
    last = first - 1
    while lanes != 0:
        last += 1
        lanes &= ~_hits(band, factor, column, last)
    return first, last


@inline
def _hits(band: Band, factor: Factor, column: int, term: int) -> int:
    entry = factor.anchors[unsigned_long(column + term)]
    return int(lanes_at_most(band.terms, term * CHUNK, entry, band.least))
