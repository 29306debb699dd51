"""A matrix between scattered vertices: each end climbs once, and pairs meet at shared pivots."""

from __future__ import annotations

import numpy as np

from _planarsp import Floats, Indices, Job, Longs, aligned_empty, kernel, require_memory
from ddg.dense.climbs import Ladder, holds
from ddg.dense.lanes import LANES, Goals, climb_all
from monge.tiles import Block, relax_strip_row
from separators.tree import first_below, pieces_above, pivot_count

_PIVOTS_TOGETHER = 128  # their lanes stay in the first-level cache


def climb_goals(ladder: Ladder, ranks: Indices, job: Job) -> Floats:
    """A row for each of some rising ranks: the labels of its root path."""
    require_memory(16 * len(ranks) * ladder.length, "the climbs of the targets")
    parts = job.map(
        lambda first: climb_all(ladder, ranks[first : first + LANES])[0],
        range(0, len(ranks), LANES),
    )
    return np.concatenate(parts).reshape(-1)


def meet_lanes(
    ladder: Ladder, goals: Goals, labels: Floats, sources: Indices, block: Floats
) -> None:
    """Fill `block`, a row of `LANES` for each goal. `labels` are their climbs, the other way."""
    block.fill(np.inf)
    block[:, : len(sources)][goals.ranks[:, None] == sources] = 0.0
    pieces = pieces_above(ladder.tree, ladder.fronts, sources)
    ends = np.searchsorted(goals.ranks, ladder.fronts.first_pivot[pieces + 1])
    climbs, room = climb_all(ladder, sources), aligned_empty(LANES * _PIVOTS_TOGETHER)
    _meet(ladder, (pieces, ends), climbs, (labels, goals.ranks), room, block.reshape(-1))


@kernel
def _meet(
    ladder: Ladder,
    passed: tuple[Longs, Longs],
    climbed: tuple[Floats, Longs],
    goals: tuple[Floats, Indices],
    room: Floats,
    block: Floats,
) -> None:
    """`passed` are the pieces above a source, and for each where the goals below it end."""
    (pieces, ends), (climbs, owners), (labels, ranks) = passed, climbed, goals
    for index, piece in enumerate(pieces):
        lowest = ladder.fronts.first_pivot[first_below(ladder.tree, piece)]
        end = ladder.starts[piece] + pivot_count(ladder.fronts, piece)
        for first in range(ladder.starts[piece], end, _PIVOTS_TOGETHER):
            count = min(_PIVOTS_TOGETHER, end - first)
            for lane in range(LANES):
                is_below = lane < len(owners) and holds(ladder.tree, piece, owners[lane])
                for slot in range(count):
                    room[LANES * slot + lane] = climbs[lane, first + slot] if is_below else np.inf
            goal = ends[index] - 1
            while goal >= 0 and ranks[goal] >= lowest:
                terms = Block(labels, goal * ladder.length + first, 1)
                relax_strip_row(
                    Block(block, LANES * goal, LANES), terms, Block(room, 0, LANES), count
                )
                goal -= 1
