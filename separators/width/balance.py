"""From a tree decomposition of width t to a tree of pieces of logarithmic depth.

The edges are lined up along the heavy paths of the tree of bags. A stretch of one heavy path, with
all that hangs from it, meets the rest only in its first and last bags. So a piece has at most
2t + 2 boundary vertices, and its front at most 3t + 3, unless it is a leaf.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Bytes, Indices, Job, Records, helper, kernel, widen
from separators.tree import LEAF_VERTICES, Cuts, Line, cut_to_leaves, link_line, record_cut
from separators.width.bags import Bags

MOST_LEVEL = 64


class Lineup(NamedTuple):
    items: Indices  # per position
    levels: Bytes  # per position: how many heavy paths lie above the gap before it


class _Places(NamedTuple):
    """Where the subtree of each bag lies, and that of a root above all."""

    sizes: Indices  # the items in its subtree
    heavy: Indices  # its largest child
    cursors: Indices  # the next free position in its subtree
    ends: Indices
    levels: Bytes


class _Rule(NamedTuple):
    levels: Bytes
    least_leaf_level: int  # a piece with a gap below this level is always cut
    leaf_vertices: int


def line_up(bags: Bags, cliques: Indices, vertex_count: int, job: Job) -> Lineup:
    """Order some items, each of which is a row of vertices that share a bag."""
    item_bags, count = bags.tops(vertex_count)[cliques].min(axis=1), len(bags.parents)
    parents = np.where(bags.parents == NONE, np.int32(count), bags.parents)
    own = np.bincount(item_bags, minlength=count + 1).astype(np.int32)
    heavy, cursors, ends = np.full((3, count + 1), NONE, np.int32)
    places = _Places(own.copy(), heavy, cursors, ends, np.zeros(count + 1, np.uint8))
    lineup = Lineup(np.empty(len(cliques), np.int32), np.full(len(cliques), MOST_LEVEL, np.uint8))
    job.call(_place_items, parents, own, item_bags, places, lineup)
    return lineup


def cut_lineup(
    lineup: Lineup, dart_tails: Indices, width: int, job: Job, least_leaf_level: int = 0
) -> Cuts:
    """Cut each piece near its middle, at a gap of its lowest level. The items are edges."""
    cuts = Cuts(lineup.items, np.zeros(len(lineup.items), np.uint8))
    line = link_line(dart_tails, lineup.items, job)
    rule = _Rule(lineup.levels, least_leaf_level, max(LEAF_VERTICES, 2 * width + 2))
    cut_to_leaves(
        lambda stack, most: _cut_pieces(line, rule, cuts.depths, stack, most), len(cuts.edges), job
    )
    return cuts


@kernel
def _place_items(
    parents: Indices, own: Indices, item_bags: Indices, places: _Places, lineup: Lineup
) -> None:
    """A subtree is its root's own items, the light subtrees, and then the heavy one."""
    sizes, heavy, cursors = places.sizes, places.heavy, places.cursors
    for bag in range(len(parents)):
        parent = parents[bag]
        sizes[parent] += sizes[bag]
        if parent < len(parents) and (heavy[parent] == NONE or sizes[bag] > sizes[heavy[parent]]):
            heavy[parent] = bag
    cursors[-1] = 0
    for bag in range(len(parents) - 1, -1, -1):
        parent, level = parents[bag], places.levels[parents[bag]]
        is_light = heavy[parent] != bag
        start = cursors[parent] if is_light else places.ends[parent] - sizes[bag]
        cursors[parent] += sizes[bag] * is_light
        cursors[bag], places.ends[bag] = start + own[bag], start + sizes[bag]
        places.levels[bag] = level + is_light
        if sizes[bag]:
            lineup.levels[start] = min(lineup.levels[start], level)
        own[bag] = start  # From here on, this is where the bag's next item goes.
    for item in range(len(item_bags)):
        bag = item_bags[item]
        position, own[bag] = own[bag], own[bag] + 1
        lineup.items[position] = item
        lineup.levels[position] = min(lineup.levels[position], places.levels[bag])


@kernel
def _cut_pieces(line: Line, rule: _Rule, depths: Bytes, stack: Records, most_pieces: int) -> int:
    size = 1
    while size > 0 and most_pieces > 0:
        size, most_pieces = size - 1, most_pieces - 1
        middle = _best_gap(line, rule, widen(stack[size].start), widen(stack[size].stop))
        if middle != NONE:
            size = record_cut(depths, stack, size, middle, 0)
    return size


@helper
def _best_gap(line: Line, rule: _Rule, start: int, stop: int) -> int:
    """Where to cut a range of edges, or NONE if it is a leaf."""
    lowest = widen(255)
    for level in rule.levels[start + 1 : stop]:
        lowest = min(lowest, level)
    if lowest >= rule.least_leaf_level:
        vertices, dart = 0, 2 * start
        while dart < 2 * stop and vertices <= rule.leaf_vertices:
            vertices, dart = vertices + (line.previous[dart] < start), dart + 1
        if vertices <= rule.leaf_vertices:
            return NONE
    below = above = (start + stop) // 2
    while rule.levels[below] != lowest and rule.levels[above] != lowest:
        below, above = max(below - 1, start + 1), min(above + 1, stop - 1)
    return below if rule.levels[below] == lowest else above
