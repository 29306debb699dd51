"""The up and down sweeps.

Some shortest path to each vertex is a chain of shortcuts whose ranks first rise and then fall, so
one pass in each direction finds every distance.
"""

import numpy as np

from _planarsp.runtime import Floats, Job, Longs, inline, kernel, unsigned
from _planarsp.search.paths import Starts
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.plan import entries_before
from ddg.elimination.records import Shortcuts
from monge.tiles import least_sum
from separators.tree import Fronts, front_size, pieces_above, pivot_count


def sweep(elimination: Elimination, starts: Starts | None, job: Job) -> Floats:
    """The distance to each rank, under the weights with slack, from some ranks or from all."""
    tree, fronts, plan = elimination.layout.tree, elimination.layout.fronts, elimination.plan
    count = int(fronts.first_pivot[-1])
    labels = np.zeros(count) if starts is None else starts.spread(count, np.inf)
    given = fronts, elimination.engine.shortcuts, labels
    local = np.empty(elimination.costs.largest_front)
    job.call(_sweep_up, *given, local, pieces_above(tree, fronts, starts and starts.vertices))
    for piece in reversed(plan.top):
        _sweep_down(*given, local, piece, piece + 1)
    job.map(
        lambda pieces: _sweep_down(*given, np.empty_like(local), pieces.start, pieces.stop),
        plan.subtrees,
    )
    return labels


@inline
def _gather(fronts: Fronts, piece: int, labels: Floats, local: Floats) -> None:
    ranks = fronts.ranks[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
    for slot in range(len(ranks)):
        local[slot] = labels[unsigned(ranks[slot])]


@kernel
def _sweep_up(
    fronts: Fronts, shortcuts: Shortcuts, labels: Floats, local: Floats, pieces: Longs
) -> None:
    for piece in pieces:
        size = front_size(fronts, piece)
        _gather(fronts, piece, labels, local)
        for pivot in range(pivot_count(fronts, piece)):
            row = shortcuts.outward[shortcuts.first_entry[piece] + entries_before(pivot, size) :]
            label, later = local[pivot], local[pivot + 1 : size]
            for slot in range(len(later)):
                later[slot] = min(later[slot], label + row[slot])
        for slot in range(size):
            labels[fronts.ranks[fronts.first_slot[piece] + slot]] = local[slot]


@kernel
def _sweep_down(
    fronts: Fronts, shortcuts: Shortcuts, labels: Floats, local: Floats, first: int, end: int
) -> None:
    for piece in range(end - 1, first - 1, -1):
        size = front_size(fronts, piece)
        _gather(fronts, piece, labels, local)
        for pivot in range(pivot_count(fronts, piece) - 1, -1, -1):
            run = shortcuts.first_entry[piece] + entries_before(pivot, size)
            through = least_sum(shortcuts.inward, run, local, pivot + 1, size - pivot - 1)
            local[pivot] = min(local[pivot], through)
            labels[fronts.first_pivot[piece] + pivot] = local[pivot]
