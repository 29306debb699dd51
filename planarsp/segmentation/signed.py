"""Regions whose mass must have one sign. No cycle can tell that, so these take minimum cuts."""

import math
from fractions import Fraction

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Floats, Indices, Job, Mask, components_of
from _planarsp.search.flows import Pseudoflow, build_residual
from _planarsp.search.weights import SLACK
from ddg.duals import are_whole, inexact_error


def best_subset(ends: Indices, costs: Floats, gains: Floats) -> Mask:
    """The nodes with the most `gains` less the costs of the edges that leave them."""
    job = Job(0)
    network = build_residual(ends.ravel(), np.repeat(costs, 2), len(gains), job)
    search = Pseudoflow(network, gains, job)
    search.run()
    return search.surplus_side()


def grid_edges(height: int, width: int) -> Indices:
    """The pairs of pixels that share a side: first those between rows, and then the others."""
    cells = np.arange(height * width, dtype=np.int32).reshape(height, width)
    firsts = cells[:-1].ravel(), cells[:, :-1].ravel()
    return np.column_stack([np.append(*firsts), np.append(firsts[0] + width, firsts[1] + 1)])


def best_positive(
    ends: Indices, costs: Floats, masses: Floats, outside: int, job: Job
) -> tuple[Mask, float, float]:
    """The connected set with the most mass for the cost of its cut, with those two sums.

    These are Dinkelbach's steps. The cost is 0 if no set has any mass, or the ratio is unbounded.
    """
    is_whole = are_whole(masses) and are_whole(costs[costs < np.inf])
    best, is_open = (np.zeros(len(masses), np.bool_), 0.0, 0.0), np.arange(len(masses)) != outside
    is_inner = (ends != outside).all(axis=1)
    ratio: Fraction | float = 0.0
    while True:
        job.report("minimum cuts", 0.0)
        price, scale = ratio.as_integer_ratio() if is_whole else (float(ratio) * (1 + SLACK), 1)
        gains = float(scale) * np.where(is_open, masses, 0.0)
        if (most := 2 * np.abs(gains).sum()) >= EXACT_LIMIT / 8 and is_whole:
            raise inexact_error()
        prices = np.minimum(float(price) * np.nan_to_num(costs, posinf=0), most)
        prices[costs == np.inf] = most
        gains -= np.bincount(ends[~is_inner].ravel(), prices[~is_inner].repeat(2), len(gains))
        chosen = is_open & best_subset(ends[is_inner], prices[is_inner], gains)
        found = _best_part(ends, costs, masses, chosen)
        if found[1] > 0 and not found[2]:
            return found
        new = found[1] and Fraction(found[1]) / Fraction(found[2])
        if new <= ratio:
            return best
        best, ratio = found, new


def _best_part(
    ends: Indices, costs: Floats, masses: Floats, mask: Mask
) -> tuple[Mask, float, float]:
    is_inner, is_cut = mask[ends].all(axis=1), np.not_equal(*mask[ends.T])
    parts = components_of(ends[is_inner, 0], ends[is_inner, 1], len(mask))
    count = parts.max() + 1
    owners = parts[ends[is_cut][mask[ends[is_cut]]]]
    with np.errstate(all="ignore"):
        ratios = np.bincount(parts, masses * mask) / np.bincount(owners, costs[is_cut], count)
    if not ratios[part := np.nan_to_num(ratios).argmax()] > 0:
        return np.zeros_like(mask), 0.0, 0.0
    return parts == part, math.fsum(masses[parts == part]), math.fsum(costs[is_cut][owners == part])
