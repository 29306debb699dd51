"""The cheapest items that meet every conflict, where conflicts are found as they are needed."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from _planarsp.runtime import Floats, Job, Mask

Conflict = Sequence[int]
Finder = Callable[[Mask, Floats], tuple[list[Conflict], Mask]]
"""Takes the dropped items, and each item's price. It drops the item of least price from each
conflict that is left, and returns those conflicts, and all that is dropped then."""

ROUNDS = 500

_MOST_NODES = 200  # of one branch and bound
_GAP = 1e-9  # of the cost, within which a bound counts as reached


def cheapest_drop(
    costs: Floats, find: Finder, rounds: int, job: Job
) -> tuple[Mask, list[Conflict], float]:
    """The items to drop, the conflicts that bound their cost from below, and that bound.

    Each round solves for the known conflicts, and looks for those that its answer leaves.
    """
    known: list[Conflict] = []
    counts, bound, forcing = np.zeros(len(costs)), 0.0, 0
    best = is_dropped = np.zeros(len(costs), np.bool_)
    for done in range(rounds + 1):
        found, is_dropped = find(is_dropped, costs / (1 + counts))
        if not done or costs[is_dropped].sum() < costs[best].sum():
            best = is_dropped
        total = math.fsum(costs[best])
        if done == rounds or not found or total <= bound * (1 + _GAP):
            break
        job.report("choosing what to drop", bound / total)
        known += found
        np.add.at(counts, np.concatenate(found), 1)
        is_dropped, least = least_cover(costs, known)
        if least > bound:
            bound, forcing = least, len(known)
    is_doubtful = (costs == 0) | (total > bound * (1 + _GAP))
    best = _minimal(best, is_doubtful, costs, find)
    total = math.fsum(costs[best])
    if total <= bound * (1 + _GAP):
        return best, (known[:forcing] if total else known or found), total
    return best, known[:forcing], bound


def least_cover(costs: Floats, conflicts: Sequence[Conflict]) -> tuple[Mask, float]:
    """Items of finite cost that meet each conflict, and a bound below the cost of any such."""
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import csr_array

    is_chosen, members = np.zeros(len(costs), np.bool_), np.concatenate(conflicts)
    rows = np.arange(len(conflicts)).repeat([*map(len, conflicts)])[costs[members] < np.inf]
    items, columns = np.unique(members[costs[members] < np.inf], return_inverse=True)
    own = costs[items]
    unit = max(own[own > 0].min(initial=own.max()), own.max() / 1e12) or 1.0
    result = milp(
        own / unit,
        integrality=1,
        bounds=(0, 1),
        constraints=LinearConstraint(csr_array((np.ones(len(rows)), (rows, columns))), 1),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": 0},
    )
    is_chosen[items if result.x is None else items[result.x > 0.5]] = True
    if result.success:
        return is_chosen, math.fsum(costs[is_chosen])
    bound = max(result.mip_dual_bound or 0.0, 0.0) * unit * (1 - 1e-6)
    return is_chosen, float(math.ceil(bound) if (own % 1 == 0).all() else bound)


def _minimal(is_dropped: Mask, is_doubtful: Mask, costs: Floats, find: Finder) -> Mask:
    """Put back each doubtful item that is not needed, the dearest first."""
    is_dropped, items = is_dropped.copy(), np.flatnonzero(is_dropped & is_doubtful)
    for item in items[np.argsort(-costs[items], kind="stable")]:
        is_dropped[item] = False
        prices = np.where(np.arange(len(costs)) == item, -1.0, costs)
        is_dropped[item] = bool(find(is_dropped, prices)[0])
    return is_dropped
