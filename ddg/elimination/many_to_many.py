"""A matrix between scattered vertices: one upward search per end, meeting at shared pivots."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, Longs, aligned_empty, kernel, require_memory
from ddg.elimination.lanes import LANES, Goals, new_upward_labels, search_all_upward
from ddg.elimination.upward_search import SearchSpace, holds
from monge.tiles import Block, relax_strip_row
from separators.tree import first_below, pieces_above, pivot_count

_PIVOTS_TOGETHER = 128  # their lanes stay in the first-level cache


class UpwardSearches(NamedTuple):
    labels: Floats  # per search, a row: the labels of its root path
    owners: Longs  # per search: the piece where it starts


def search_from_goals(space: SearchSpace, ranks: Indices, job: Job) -> UpwardSearches:
    """Search upward from each of some rising ranks."""
    require_memory(8 * len(ranks) * space.length, "the upward searches from the targets")
    labels = new_upward_labels(space, len(ranks))
    owners = job.map(
        lambda first: search_all_upward(space, ranks[first : first + LANES], labels[first:]),
        range(0, len(ranks), LANES),
    )
    return UpwardSearches(labels, np.concatenate(owners))


def meet_lanes(
    space: SearchSpace, goals: Goals, upward: UpwardSearches, sources: Indices, block: Floats
) -> None:
    """Fill `block`, a row of `LANES` for each goal. `upward` are the goals' backward searches."""
    block.fill(np.inf)
    rows, lanes = np.nonzero(goals.ranks[:, None] == sources)
    block[rows, lanes] = 0.0
    if space.shortcuts.outward is space.shortcuts.inward and len(lanes) == len(sources):
        rows = rows[np.argsort(lanes)]
        own = UpwardSearches(upward.labels[rows], upward.owners[rows])  # Both directions are alike.
    else:
        own = UpwardSearches(
            labels := new_upward_labels(space, LANES), search_all_upward(space, sources, labels)
        )
    pieces = pieces_above(space.tree, space.fronts, sources)
    ends = np.searchsorted(goals.ranks, space.fronts.first_pivot[pieces + 1])
    workspace = aligned_empty(LANES * _PIVOTS_TOGETHER)
    met = (upward.labels.reshape(-1), goals.ranks)
    _meet(space, (pieces, ends), own, met, workspace, block.reshape(-1))


@kernel
def _meet(
    space: SearchSpace,
    passed: tuple[Longs, Longs],
    searched: UpwardSearches,
    goals: tuple[Floats, Indices],
    workspace: Floats,
    block: Floats,
) -> None:
    """`passed` are the pieces above a source, and for each where the goals below it end."""
    (pieces, ends), (upward, owners), (labels, ranks) = passed, searched, goals
    for index, piece in enumerate(pieces):
        lowest = space.fronts.first_pivot[first_below(space.tree, piece)]
        end = space.starts[piece] + pivot_count(space.fronts, piece)
        for first in range(space.starts[piece], end, _PIVOTS_TOGETHER):
            count = min(_PIVOTS_TOGETHER, end - first)
            for lane in range(LANES):
                is_below = lane < len(owners) and holds(space.tree, piece, owners[lane])
                for slot in range(count):
                    workspace[LANES * slot + lane] = (
                        upward[lane, first + slot] if is_below else np.inf
                    )
            goal = ends[index] - 1
            while goal >= 0 and ranks[goal] >= lowest:
                terms = Block(labels, goal * space.length + first, 1)
                relax_strip_row(
                    Block(block, LANES * goal, LANES), terms, Block(workspace, 0, LANES), count
                )
                goal -= 1
