"""A distance as a product along the tree: from each end's leaf up to where the two paths meet."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    Longs,
    float_bits,
    helper,
    inline,
    kernel,
    unsigned_long,
    widen,
)
from ddg.elimination import slots_in_parent
from ddg.treewidth.metric_closures import INWARD, OUTWARD, MetricClosures, carry, within
from monge.tiles import padded
from separators.tree import boundary_size, front_size, pivot_count
from separators.width import MOST_LINKS, first_mark, links_between

_BLOCK_BITS = 5  # A block has more leaves than the table has rows, so the table is linear.


class Meetings(NamedTuple):
    """Of the pieces that part neighbouring leaves, a common ancestor has the greatest number."""

    partings: Indices  # per leaf but the last: the piece that parts it from the next
    blocks: Indices  # [j, i]: the greatest parting in the 2**j blocks from i on


class Places(NamedTuple):
    homes: Indices  # per rank, a row: one of its leaves, counted among leaves, and its slot there
    leaves: Indices  # the pieces
    meetings: Meetings
    table_rows: Indices  # per rank: its row and column of `table`, if it is an attachment
    table: Floats  # between attachments; empty if the pieces above the regions have links


class Workspace(NamedTuple):
    labels: Floats  # a row for each direction, and a spare one
    slots: Indices  # a row for each direction
    path: Indices
    products: Longs  # their count


def new_workspace(largest_front: int) -> Workspace:
    labels = np.full((3, padded(largest_front + 1)), np.inf)
    slots = np.empty((2, largest_front + 1), np.int32)
    return Workspace(labels, slots, np.empty(MOST_LINKS, np.int32), np.zeros(1, np.int64))


def find_meetings(leaves: Indices, parents: Indices) -> Meetings:
    partings = parents[leaves[1:] - 1]
    whole = len(partings) >> _BLOCK_BITS
    rows = [partings[: whole << _BLOCK_BITS].reshape(whole, 1 << _BLOCK_BITS).max(axis=1)]
    while 1 << len(rows) <= whole:
        step, last = 1 << len(rows) - 1, rows[-1]
        rows.append(np.append(np.maximum(last[:-step], last[step:]), last[-step:]))
    return Meetings(partings, np.array(rows, np.int32))


@inline
def _meeting(meetings: Meetings, low: int, high: int) -> int:
    """The lowest common ancestor of two leaves. Only parts of two blocks are scanned."""
    first, end, piece = (low >> _BLOCK_BITS) + 1, high >> _BLOCK_BITS, widen(NONE)
    for place in range(low, min(first << _BLOCK_BITS, high)):
        piece = max(piece, meetings.partings[unsigned_long(place)])
    for place in range(max(end, first) << _BLOCK_BITS, high):
        piece = max(piece, meetings.partings[unsigned_long(place)])
    if first < end:
        power = (float_bits(float(end - first)) >> 52) - 1023
        piece = max(
            piece, meetings.blocks[power, first], meetings.blocks[power, end - (1 << power)]
        )
    return piece


@kernel
def answer_pairs(
    metric: MetricClosures,
    places: Places,
    sources: Indices,
    targets: Indices,
    workspace: Workspace,
    out: Floats,
) -> None:
    for pair in range(len(sources)):
        ends = widen(sources[pair]), widen(targets[pair])
        if ends[0] == ends[1]:
            out[pair] = 0.0
        elif places.homes[ends[0], 0] == NONE or places.homes[ends[1], 0] == NONE:
            out[pair] = np.inf
        else:
            out[pair] = _distance(metric, places, ends, workspace)


@inline
def _distance(
    metric: MetricClosures, places: Places, ends: tuple[int, int], workspace: Workspace
) -> float:
    """Within one region, the better of the path inside it and the path through its boundary."""
    one, other = widen(places.homes[ends[0], 0]), widen(places.homes[ends[1], 0])
    regions = (
        first_mark(metric.links, widen(places.leaves[one])),
        first_mark(metric.links, widen(places.leaves[other])),
    )
    least, has_table = np.inf, len(places.table_rows) > 0
    if one == other:
        start, end = widen(places.homes[ends[0], 1]), widen(places.homes[ends[1], 1])
        least = within(metric, widen(places.leaves[one]), start, end, OUTWARD)
    elif regions[0] == regions[1] or not has_table:
        meeting = _meeting(places.meetings, min(one, other), max(one, other))
        left, right = widen(metric.tree.left[meeting]), widen(meeting) - 1
        tops = (left, right) if one < other else (right, left)
        least = _meet(metric, places, ends, tops, one < 0, workspace)
    if (regions[0] == regions[1] or has_table) and boundary_size(metric.fronts, regions[0]):
        least = min(least, _meet(metric, places, ends, regions, has_table, workspace))
    return least


@helper
def _meet(
    metric: MetricClosures,
    places: Places,
    ends: tuple[int, int],
    tops: tuple[int, int],
    by_table: bool,
    workspace: Workspace,
) -> float:
    """The best path through the boundaries of two pieces: any with the table, or else siblings."""
    fronts, parent = metric.fronts, widen(metric.tree.parent[tops[0]])
    for direction in range(2):
        _rise(metric, places, ends[direction], tops[direction], direction, workspace)
        if not by_table:
            slots_in_parent(metric.tree, fronts, tops[direction], workspace.slots[direction])
        boundary = fronts.first_slot[tops[direction]] + pivot_count(fronts, tops[direction])
        for slot in range(boundary_size(fronts, tops[direction]) * by_table):
            workspace.slots[direction, slot] = places.table_rows[fronts.ranks[boundary + slot]]
    least = np.inf
    workspace.products[0] += 1
    for row in range(boundary_size(fronts, tops[OUTWARD])):
        for column in range(boundary_size(fronts, tops[INWARD])):
            start = widen(workspace.slots[OUTWARD, row])
            end = widen(workspace.slots[INWARD, column])
            middle = places.table[start, end] if by_table else within(metric, parent, start, end, 0)
            least = min(
                least, workspace.labels[OUTWARD, row] + middle + workspace.labels[INWARD, column]
            )
    return least


@inline
def _rise(
    metric: MetricClosures,
    places: Places,
    rank: int,
    top: int,
    direction: int,
    workspace: Workspace,
) -> None:
    """Label the boundary of `top` with its distances from `rank`, or to it."""
    leaf, slot = widen(places.leaves[places.homes[rank, 0]]), widen(places.homes[rank, 1])
    labels, pivots = workspace.labels[direction], pivot_count(metric.fronts, leaf)
    for end in range(pivots, front_size(metric.fronts, leaf)):
        labels[end - pivots] = within(metric, leaf, slot, end, direction)
    count = links_between(metric.links, leaf, top, workspace.path)
    workspace.products[0] += count
    for link in workspace.path[:count]:
        for column in range(carry(metric, widen(link), direction, labels, workspace.labels[2])):
            labels[column] = workspace.labels[2, column]
