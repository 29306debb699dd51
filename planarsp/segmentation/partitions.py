"""Splitting a whole image by ratio cuts, and then its regions, after Wang and Siskind.

A cut's ratio is the mean, along it, of the evidence that its two sides belong together. A *level*
takes cuts whose ratio is below a threshold until none is left, many at once from each matching. Its
regions are the vertices of the next level, whose evidence is better since they are larger.
"""

import heapq
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from _planarsp.runtime import (
    Arcs,
    Indices,
    InputError,
    Job,
    Progress,
    components_of,
    require_count,
    require_memory,
)
from ddg.duals import Plane, least_ratio_cut, lightest_cut
from planarsp.segmentation import likeness, pixels, scaling
from planarsp.segmentation.likeness import Division
from planarsp.segmentation.patches import grow_patches, slopes_of
from planarsp.segmentation.superpixels import checked_parts
from separators.derived import Hints, Structure

THRESHOLDS = (0.06, 0.12, 0.2, 0.3, 0.4, 0.46, 0.52, 0.58, 0.64, 0.68)  # how likely a cut is
_PATCHES, _LEAST_PATCH = 1200, 30  # how many to begin with, and their fewest pixels
_MOST_PIXELS = 250_000  # The cues of a larger image come from a smaller copy.
_MOST_ODDS = 4.0  # in logarithms; no border is taken to be surer
_BYTES_PER_PIXEL = 120


def partition(
    image: ArrayLike,
    *,
    regions: int | None = None,
    superpixels: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Indices:
    """Split a whole image into connected regions, as a person might.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    regions : int, optional
        How many regions to make. By default the image decides; a photograph gets about nine.
    superpixels : array_like of shape (H, W), optional
        Any labels, such as those of scikit-image's `slic`. Each region is then a union of their
        connected parts.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of int, of shape (H, W)
        The label of each pixel's region, from 1 and with the largest first.

    Raises
    ------
    InputError
        If the image or the superpixels cannot be used, or are too few for so many regions.

    Notes
    -----
    The time is about linear in the number of pixels.

    References
    ----------
    Wang and Siskind (2003).

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import partition
    >>> labels = partition(np.tile(np.arange(60) >= 40, (30, 1)))
    >>> labels[0, ::10].tolist()
    [1, 1, 1, 1, 2, 2]
    """
    colours = pixels.colours_of(image)
    count = None if regions is None else require_count(regions, "regions")
    if count == 0:
        raise InputError("regions must be at least 1")
    require_memory(_BYTES_PER_PIXEL * colours[..., 0].size, "the partition of this image")
    with Job(colours.size, threads, progress) as job:
        owners, division = first_division(colours, superpixels, count or 0)
        if count is not None and count > len(division.within):
            parts = f"{len(division.within):,} {'pixels' if superpixels is None else 'superpixels'}"
            raise InputError(f"{count:,} regions are more than the image's {parts}")
        groups = np.arange(len(division.within), dtype=np.int32)
        for level, coarser in levels(division, (*THRESHOLDS, *[1.0] * bool(count)), job):
            if count is not None and coarser.max() < count:
                groups = _split_into(count, level, coarser, job)[groups]
                break
            groups = coarser[groups]
    ranks = np.argsort(np.argsort(-np.bincount((labels := groups[owners]).ravel()), kind="stable"))
    return np.asarray((ranks + 1)[labels], np.int32)


def first_division(
    colours: pixels.Colours, superpixels: ArrayLike | None, least: int
) -> tuple[Indices, Division]:
    """Each pixel's superpixel, and what is known of those."""
    if superpixels is None:
        count = min(_PATCHES, colours[..., 0].size // _LEAST_PATCH)
        owners = grow_patches(slopes_of(colours * pixels.STRESS), max(count, 4 * least, 4))
    else:
        owners = checked_parts(superpixels, colours.shape[:2])
    step = scaling.step_for(colours, _MOST_PIXELS)
    return owners, likeness.division_of(scaling.shrink(colours, step), owners, step)


def nested_groups(colours: pixels.Colours, owners: Indices, job: Job) -> list[Indices]:
    """For each of the coarser levels: the region that each superpixel lies in."""
    groups = [np.arange(owners.max() + 1, dtype=np.int32)]
    for _, coarser in levels(likeness.division_of(colours, owners, 1), THRESHOLDS, job):
        groups.append(coarser[groups[-1]])
    return groups[len(groups) // 2 :]


def levels(
    division: Division, thresholds: Sequence[float], job: Job
) -> Iterator[tuple[Division, Indices]]:
    """Each level's division, and the group that each of its regions joins. At 1, all join."""
    for done, threshold in enumerate(thresholds):
        job.report("cutting regions", done / len(thresholds))
        count, ends = len(division.within), division.ends
        together = (special.logit(threshold) - division.cues() @ likeness.WEIGHTS).clip(
            -_MOST_ODDS, _MOST_ODDS
        )
        if count > 1:
            plane, borders = _plane_of(ends, count, job)
            costs = (together * np.sqrt(division.along[:, 0]))[borders]
            costs = np.rint(2**20 * costs / (np.abs(costs).max() or 1))
            is_cut = np.zeros(len(costs), np.bool_)
            while costs[is_new := lightest_cut(plane, costs)].sum() < 0:
                is_cut[is_new], costs[is_new] = True, 0.0
            ends = ends[borders[~is_cut]]
        yield division, (groups := components_of(ends[:, 0], ends[:, 1], count))
        division = division.joined(groups)


def _split_into(count: int, division: Division, groups: Indices, job: Job) -> Indices:
    """Make the least ratio cut of any group, until there are so many."""
    lengths, groups = np.sqrt(division.along[:, 0]), groups.copy()
    weights = -(division.cues() @ likeness.WEIGHTS) * lengths
    offers: list[tuple[float, int, Indices]] = []

    def offer(group: int) -> None:
        if len(inner := np.flatnonzero((groups[division.ends] == group).all(axis=1))):
            members, ends = np.unique(division.ends[inner], return_inverse=True)
            plane, borders = _plane_of(ends.astype(np.int32), len(members), job)
            side = least_ratio_cut(plane, weights[inner[borders]], lengths[inner[borders]], job)
            cut = inner[np.not_equal(*side[ends.T])]
            heapq.heappush(offers, (weights[cut].sum() / lengths[cut].sum(), group, members[side]))

    waiting = list(range(first := int(groups.max()) + 1))
    for new in range(first, count):
        for group in waiting:
            offer(group)
        _, group, members = heapq.heappop(offers)
        groups[members], waiting = new, [group, new]
    return groups


def _plane_of(ends: Indices, count: int, job: Job) -> tuple[Plane, Indices]:
    """The graph of some borders, and the border that each of its edges is."""
    plane = Plane(Structure(Arcs(ends[:, 0].copy(), ends[:, 1].copy(), count), Hints()), job)
    return plane, plane.skeleton.dart_arcs.reshape(-1, 2).max(axis=1)
