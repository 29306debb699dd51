"""The last pass along the edge of an object: a minimum cut through the pixels near it."""

import numpy as np

from _planarsp.runtime import NONE, Bytes, Floats, Indices, Longs, Mask
from planarsp.segmentation.patches import Patches
from planarsp.segmentation.pixels import OBJECT, UNKNOWN
from planarsp.segmentation.signed import best_subset

_SMOOTHNESS = 4.0  # a flat border costs this much evidence
_TRUST = 0.25  # the evidence for a patch's own side


def along_the_edge(patches: Patches, chosen: Mask, seeds: Bytes) -> Mask:
    """The pixels of some `chosen` patches, decided anew in those on both sides of the edge."""
    mask, ends = chosen[patches.owners], patches.ends[patches.is_inner]
    is_open = np.zeros(patches.count, np.bool_)
    is_open[ends[np.not_equal(*chosen[ends.T])]] = True
    is_marked = seeds != UNKNOWN
    is_open[patches.owners[is_marked & (mask != (seeds == OBJECT))]] = True
    mask[is_marked] = seeds[is_marked] == OBJECT
    band = np.flatnonzero(is_open[patches.owners] & ~is_marked)
    evidence = _evidence(patches, chosen, band)
    mask.ravel()[band] = best_subset(*_borders(patches, band, mask, evidence), evidence)
    return mask


def _evidence(patches: Patches, chosen: Mask, band: Longs) -> Floats:
    """Judge each pixel by the most similar patch nearby, on either side."""
    owners = patches.owners.ravel()[band]
    colours = patches.picture.colours.reshape(-1, 3)[band].T.copy()
    misfits = np.full((2, len(band)), 1e4, np.float32)
    for near in patches.near.T:
        means = patches.means[near].T.astype(np.float32).take(owners, axis=1)
        squares, sides = np.square(colours - means).sum(axis=0), chosen[near][owners]
        np.minimum(misfits, np.where([~sides, sides], squares, np.float32(np.inf)), out=misfits)
    outside, inside = np.sqrt(misfits, dtype=np.float64) + 4
    return np.asarray(np.log(outside / inside) + np.where(chosen[owners], _TRUST, -_TRUST))


def _borders(patches: Patches, band: Longs, mask: Mask, evidence: Floats) -> tuple[Indices, Floats]:
    """The edges within the band, and their costs. Those that leave it go into `evidence`."""
    (height, width), numbers = mask.shape, np.full(mask.size, NONE, np.int32)
    numbers[band], (rows, columns) = np.arange(len(band)), np.divmod(band, width)
    ends, costs = [], []
    for shift, is_inside, borders in (
        (width, rows < height - 1, patches.picture.across[rows + 1, columns]),
        (1, columns < width - 1, patches.picture.down[rows, columns + 1]),
        (-width, rows > 0, patches.picture.across[rows, columns]),
        (-1, columns > 0, patches.picture.down[rows, columns]),
    ):
        own = np.flatnonzero(is_inside)
        others, cost = numbers[band[own] + shift], _SMOOTHNESS * borders[own]
        evidence[own] += (others == NONE) * np.where(mask.ravel()[band[own] + shift], cost, -cost)
        if shift > 0:
            ends.append(np.column_stack([own, others])[others != NONE])
            costs.append(cost[others != NONE])
    return np.concatenate(ends, dtype=np.int32), np.concatenate(costs)
