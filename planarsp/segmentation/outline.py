"""From regions to a whole object.

A mask's *worth* is its evidence less the cost of its outline. The best ratio region of the evidence
that the mask still misses is added, or carved out, wherever that raises the worth.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from _planarsp import Floats, Mask
from planarsp.segmentation.patches import Patches
from planarsp.segmentation.regions import ratio_cut

_OUTLINE = 0.1  # a flat border costs this much evidence, times the side of the image
_MOST_TURNS = 24  # of adding and carving, each of which solves one ratio cut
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
        elif not outline.improve(region.mask, is_adding):
            tried[is_adding] |= region.mask
    for is_adding in (True, False, True, False):  # many small parts, all at once
        outline.improve(outline.moves(is_adding)[0] > 0, is_adding)
    return outline.mask[:-1]


class _Outline:
    """A mask that only ever gains in worth. Its last entry is for what lies outside the frame."""

    def __init__(self, patches: Patches, evidence: Floats, start: Mask, is_free: Mask) -> None:
        self._ends, self._costs = patches.ends, _OUTLINE * patches.side * patches.costs
        self._evidence = np.append(evidence * patches.sizes, 0.0)
        self.mask, self._is_free = np.append(start, False), np.append(is_free, False)

    def moves(self, is_adding: bool) -> tuple[Floats, Floats]:
        """Masses and costs under which changing a set of patches gains its mass less its cost."""
        is_there = self.mask == is_adding
        gains = (1 if is_adding else -1) * self._evidence + self._sum_borders(is_there, self._costs)
        is_gone = np.not_equal(*is_there[self._ends.T])
        return np.where(self._is_free & ~is_there, gains, 0.0), np.where(
            is_gone, _FREE, self._costs
        )

    def improve(self, region: Mask, is_adding: bool) -> bool:
        """Change each connected part of `region` that gains; returns whether any did."""
        gains, costs = self.moves(is_adding)
        region = region & self._is_free & (self.mask != is_adding)
        inner = self._ends[region[self._ends].all(axis=1)].T
        links = csr_array((np.ones(inner.shape[1]), inner), (len(region),) * 2)
        parts = connected_components(links, directed=False)[1]
        gains -= self._sum_borders(~region, costs)
        is_changed = region & (np.bincount(parts, gains) > 0)[parts]
        self.mask ^= is_changed
        return bool(is_changed.any())

    def _sum_borders(self, is_counted: Mask, costs: Floats) -> Floats:
        """Each patch's borders with the counted ones."""
        shares = costs[:, None] * is_counted[self._ends[:, ::-1]]
        return np.bincount(self._ends.ravel(), shares.ravel(), len(is_counted)).astype(np.float64)
