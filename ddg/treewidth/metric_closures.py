"""The metric closure of every front, and the products of those along links.

These are Lemmas 3.2 and 3.1 of Chaudhuri and Zaroliagis (1998).

Elimination has absorbed the pieces bottom-up. Top-down, a front's boundary gets its distances from
the parent, and the pivots follow from the last to the first. The root of a *region* takes nothing
from its parent, so no weight outside a region changes what is stored for it.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Longs,
    Mask,
    helper,
    inline,
    kernel,
    unsigned_long,
    widen,
)
from ddg.elimination import Shortcuts, entries_before, slots_in_parent
from monge.tiles import least_sum, relax_run
from separators.tree import Fronts, Tree, boundary_size, front_size, pivot_count
from separators.width import Links

OUTWARD, INWARD = range(2)


class MetricClosures(NamedTuple):
    """A link has two matrices, with a row for each boundary vertex of its lower piece and a column
    for each of its upper: the distances upward, and then those downward."""

    tree: Tree
    fronts: Fronts
    shortcuts: Shortcuts
    links: Links
    is_region_root: Mask  # per piece
    front_starts: Longs  # per piece: where its square matrix lies in `cells`
    link_starts: Longs  # per link: where its two matrices lie in `cells`
    cells: Floats


@inline
def within(metric: MetricClosures, piece: int, start: int, end: int, direction: int) -> float:
    """The distance between two slots of a front: from `start`, or `INWARD` to it."""
    row, column = (end, start) if direction == INWARD else (start, end)
    cell = metric.front_starts[piece] + row * front_size(metric.fronts, piece) + column
    return float(metric.cells[cell])


@kernel
def close_fronts(metric: MetricClosures, pieces: Indices, slots: Indices) -> None:
    """Find the distances within the fronts of `pieces`, which come parents first."""
    for piece in pieces:
        _inherit(metric, widen(piece), slots)
        for pivot in range(pivot_count(metric.fronts, widen(piece)) - 1, -1, -1):
            _close_pivot(metric, widen(piece), pivot)


@inline
def _inherit(metric: MetricClosures, piece: int, slots: Indices) -> None:
    cells, start = metric.cells, metric.front_starts[piece]
    size, pivots = front_size(metric.fronts, piece), pivot_count(metric.fronts, piece)
    for cell in range(start, start + size * size):
        cells[unsigned_long(cell)] = np.inf
    for slot in range(size):
        cells[start + slot * size + slot] = 0.0
    parent = widen(metric.tree.parent[piece])
    if parent != NONE and not metric.is_region_root[piece]:
        count = slots_in_parent(metric.tree, metric.fronts, piece, slots)
        for row in range(count):
            for column in range(count):
                known = within(metric, parent, widen(slots[row]), widen(slots[column]), OUTWARD)
                cells[start + (pivots + row) * size + pivots + column] = known


@inline
def _close_pivot(metric: MetricClosures, piece: int, pivot: int) -> None:
    """A path from a pivot starts with a shortcut to a later slot, and one to it ends with one."""
    cells, shortcuts, size = metric.cells, metric.shortcuts, front_size(metric.fronts, piece)
    start, later = metric.front_starts[piece], size - pivot - 1
    entry = shortcuts.first_entry[piece] + entries_before(pivot, size)
    own = start + pivot * size + pivot + 1
    for step in range(later):
        row = own + (step + 1) * size
        cells[row - 1] = least_sum(cells, row, shortcuts.inward, entry, later)
        term = shortcuts.outward[entry + step]
        for slot in range(later):
            at = unsigned_long(own + slot)
            cells[at] = min(cells[at], term + cells[unsigned_long(row + slot)])


@inline
def _shape(metric: MetricClosures, link: int) -> tuple[int, int]:
    lower, upper = widen(metric.links.lower[link]), widen(metric.links.upper[link])
    return boundary_size(metric.fronts, lower), boundary_size(metric.fronts, upper)


@helper
def carry(
    metric: MetricClosures, link: int, direction: int, labels: Floats, carried: Floats
) -> int:
    """Multiply the labels of a link's lower boundary into those of its upper; returns their
    number. `carried` has space for whole chunks."""
    rows, columns = _shape(metric, link)
    start = metric.link_starts[link] + direction * rows * columns
    for column in range(columns):
        carried[column] = np.inf
    for row in range(rows):
        relax_run(carried, 0, metric.cells, start + row * columns, (0, columns), labels[row])
    return columns


@kernel
def multiply_links(
    metric: MetricClosures, chosen: Indices, slots: Indices, row_buffer: Floats
) -> None:
    """Work out the `chosen` links, which are in rising order, so that factors come first."""
    for link in chosen:
        if metric.links.factors[link, 0] == NONE:
            _gather_link(metric, widen(link), slots)
        else:
            _multiply_link(metric, widen(link), row_buffer)


@inline
def _gather_link(metric: MetricClosures, piece: int, slots: Indices) -> None:
    parent, cell = widen(metric.tree.parent[piece]), metric.link_starts[piece]
    count, fronts = slots_in_parent(metric.tree, metric.fronts, piece, slots), metric.fronts
    for direction in range(2):
        for slot in slots[:count]:
            for end in range(pivot_count(fronts, parent), front_size(fronts, parent)):
                metric.cells[cell] = within(metric, parent, widen(slot), end, direction)
                cell += 1


@inline
def _multiply_link(metric: MetricClosures, link: int, row_buffer: Floats) -> None:
    lower, upper = widen(metric.links.factors[link, 0]), widen(metric.links.factors[link, 1])
    (rows, middle), cell = _shape(metric, lower), metric.link_starts[link]
    for row in range(2 * rows):
        labels = metric.cells[metric.link_starts[lower] + row * middle :]
        for column in range(carry(metric, upper, row // rows, labels, row_buffer)):
            metric.cells[cell], cell = row_buffer[column], cell + 1
