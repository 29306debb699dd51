"""From regions to a whole object.

A mask's *worth* is its evidence less the cost of its outline. The best ratio region of the evidence
that the mask still misses is trimmed to the part that raises the worth most, and added. Regions are
carved out in the same way.

The one best region is often only an object's most distinct part, and it has no holes.
"""

import numpy as np

from _planarsp.runtime import Floats, Mask
from planarsp.segmentation.patches import Patches
from planarsp.segmentation.regions import ratio_cut
from planarsp.segmentation.signed import best_subset

_OUTLINE = 0.1  # a flat border costs this much evidence, times the side of the image
_MOST_TURNS = 8  # of adding and carving, each of which solves one ratio cut
_FREE = 1e-3  # the cost of a border that a move would remove


def best_mask(patches: Patches, evidence: Floats, start: Mask, is_free: Mask) -> Mask:
    """Only the free patches of `start` change."""
    outline = _Outline(patches, evidence, start, is_free)
    tried = {is_adding: np.zeros(patches.count + 1, np.bool_) for is_adding in (True, False)}
    for turn in range(_MOST_TURNS):
        is_adding = turn % 2 == 0 if len(tried) == 2 else True in tried
        gains, costs = outline.moves(is_adding)
        masses = np.maximum(gains, 0) * ~tried[is_adding]
        region = ratio_cut(patches.graph.with_weights(costs), masses, patches.count, threads=1)
        if region.ratio <= 1:
            del tried[is_adding]
            if not tried:
                break
        else:
            outline.improve(region.mask, is_adding)
            tried[is_adding] |= region.mask
    for is_adding in (True, False):  # small parts, all at once
        outline.improve(outline.at_the_edge() | (outline.moves(is_adding)[0] > 0), is_adding)
    return outline.mask[:-1]


class _Outline:
    """A mask that only ever gains in worth. Its last entry is for what lies outside the frame."""

    def __init__(self, patches: Patches, evidence: Floats, start: Mask, is_free: Mask) -> None:
        self._ends, self._costs = patches.ends, _OUTLINE * patches.picture.side * patches.costs
        self._evidence = np.append(evidence * patches.sizes, 0.0)
        self.mask, self._is_free = np.append(start, False), np.append(is_free, False)

    def moves(self, is_adding: bool) -> tuple[Floats, Floats]:
        """Masses and costs under which changing a set of patches gains its mass less its cost."""
        is_there = self.mask == is_adding
        gains = (1 if is_adding else -1) * self._evidence + self._sum_borders(is_there, self._costs)
        is_gone = np.not_equal(*is_there[self._ends.T])
        costs = np.where(is_gone, _FREE, self._costs)
        return np.where(self._is_free & ~is_there, gains, 0.0), costs

    def improve(self, region: Mask, is_adding: bool) -> None:
        """Change the subset of `region` that gains most."""
        gains, costs = self.moves(is_adding)
        region = region & self._is_free & (self.mask != is_adding)
        is_inner = np.logical_and(*region[self._ends.T])
        gains = np.where(region, gains - self._sum_borders(~region, costs), 0.0)
        self.mask ^= region & best_subset(self._ends[is_inner], costs[is_inner], gains)

    def at_the_edge(self) -> Mask:
        is_near = np.zeros_like(self.mask)
        is_near[self._ends[np.not_equal(*self.mask[self._ends.T])]] = True
        return is_near

    def _sum_borders(self, is_counted: Mask, costs: Floats) -> Floats:
        """Each patch's borders with the counted ones."""
        one, other = self._ends.T
        sums = np.bincount(one, costs * is_counted[other], len(is_counted))
        return np.asarray(sums + np.bincount(other, costs * is_counted[one], len(is_counted)))
