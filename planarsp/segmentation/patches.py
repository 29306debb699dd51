"""An image as a planar graph of small patches that follow its edges. No stroke changes it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import KDTree

from _planarsp.runtime import Arcs, Floats, Indices, Job, Mask
from _planarsp.search.paths import Starts, build_star, run_dijkstra
from _planarsp.search.raster import LatticeSearch, build_lattice
from planarsp.graph import Graph
from planarsp.segmentation import pixels
from planarsp.segmentation.pixels import Colours
from planarsp.segmentation.superpixels import framed_borders

_PATCH_COUNTS = (2200, 1500, 1000)
_COMPACTNESS = 0.3  # the cost of a step on flat ground, against the mean of the gradient
_NEAR_PATCHES = 10
_KERNEL = 4.0  # the width of a colour's neighbourhood, in Lab
_SIDE_IN_COLOUR = 60.0  # the difference in colour that counts as much as the side of the image


class Picture:
    """What is known of each pixel."""

    def __init__(self, colours: Colours) -> None:
        self.colours, self.side = colours * pixels.STRESS, float(np.sqrt(colours[..., 0].size))
        self.across, self.down = pixels.costs_of(colours)
        self.slopes = slopes = slopes_of(self.colours)
        self.steepness = np.pad(
            slopes / (ndimage.uniform_filter(slopes, 15) + 0.3 * slopes.mean() + 1e-9), 1
        )
        """The gradient against that nearby, with a frame."""


def patchings_of(colours: Colours, job: Job) -> list[Patches]:
    """Several divisions, the finest first. Each errs in other places, so their mean is steadier."""
    picture = Picture(colours)
    return job.map(lambda count: Patches(picture, count), _PATCH_COUNTS)


class Patches:
    """About `count` of them. The number after the last stands for all outside the frame."""

    def __init__(self, picture: Picture, count: int) -> None:
        self.picture, slopes = picture, picture.slopes
        self.owners = grow_patches(slopes, count)
        """Per pixel: its patch."""
        self.sizes = np.bincount(self.owners.ravel()).astype(np.float64)
        self.count = len(self.sizes)
        self.means = np.column_stack(
            [self.mean_of(picture.colours[..., band]) for band in range(3)]
        )
        indices: Any = np.indices(slopes.shape)
        self.places = np.column_stack([self.mean_of(each) for each in indices]) / picture.side
        self._list_borders()
        self.near = KDTree(self.places).query(
            self.places, [*range(1, min(_NEAR_PATCHES, self.count) + 1)]
        )[1]
        looks = np.column_stack([self.means, 6 * np.log(self.mean_of(slopes) + 1)])
        gaps, self.apart = _squared_distances(looks), _squared_distances(self.places)
        self.unlike = np.float32(_SIDE_IN_COLOUR**2) * self.apart
        """Per pair of patches: the square of their distance in colour and place."""
        self.unlike += gaps
        gaps += np.float32(4 * _KERNEL**2)
        self.alike = np.reciprocal(np.square(gaps) * gaps, out=gaps)
        """Per pair of patches: a kernel of their colours."""

    def mean_of(self, per_pixel: NDArray[Any]) -> Floats:
        return np.bincount(self.owners.ravel(), per_pixel.ravel()) / self.sizes

    def taken_from(self, other: Patches, values: Floats | Mask) -> Floats:
        """The means of some values of other patches."""
        return (
            values.astype(np.float64) if other is self else self.mean_of(values.take(other.owners))
        )

    def nearness(self, steps: Floats, is_object: Mask, is_background: Mask) -> Floats:
        """Rate patches from 1 to −1 by their distances from two sets, under border lengths."""
        star = build_star(self._arcs, np.tile(steps, 2), job := Job(0))
        starts = (np.flatnonzero(each).astype(np.int32) for each in (is_object, is_background))
        near, far = (
            run_dijkstra(star, Starts(at, np.zeros(len(at))), job).distances for at in starts
        )
        return (far - near) / (far + near + 1e-30)

    def jumps(self, values: Floats) -> Floats:
        """For each inner border: how much some values of the patches differ, against the mean."""
        one, other = values.reshape(self.count, -1)[self.ends[self.is_inner].T]
        sizes = np.linalg.norm(one - other, axis=1)
        return np.asarray(sizes / (sizes.sum() / max(len(sizes), 1) + 1e-9))

    def _list_borders(self) -> None:
        borders, costs = framed_borders(self.owners, self.picture.across, self.picture.down)
        self.ends = borders.ends
        """Per border: its two patches."""
        self.is_inner: Mask = self.ends[:, 1] < self.count
        self.is_at_frame = np.bincount(self.ends[~self.is_inner, 0], minlength=self.count) > 0
        tails, heads = self.ends[self.is_inner].T
        self._arcs = Arcs(np.append(tails, heads), np.append(heads, tails), self.count)
        self.costs: Floats = costs
        """Per border. It is low where the gradient stands out, and the two patches differ."""
        steep = np.maximum(*(self.picture.steepness.ravel()[each] for each in borders.steps))
        steepness = (borders.sums(steep) / np.bincount(borders.owners))[self.is_inner]
        self.costs[self.is_inner] *= 2 / (1 + (steepness * self.jumps(self.means)) ** 2)
        self.costs[~self.is_inner] /= 4  # an object may go on beyond the frame
        self.graph = Graph(self.ends[:, 0], self.ends[:, 1], self.costs)


def slopes_of(colours: Colours) -> Floats:
    smooth, squares = ndimage.uniform_filter(colours, (2, 2, 0)), np.zeros(colours.shape[:2])
    for axis in (0, 1):
        steps = np.diff(smooth, axis=axis, append=smooth.take([-1], axis))
        squares += np.einsum("ijk,ijk->ij", steps, steps)
    return np.sqrt(squares)


def grow_patches(slopes: Floats, count: int) -> Indices:
    """Each pixel joins the seed that it reaches with the least change in colour."""
    height, width = slopes.shape
    gap = max(np.sqrt(slopes.size / count), 1.0)
    gap = max(gap, max(height, width) / count) if min(height, width) < gap else gap
    rows, columns = (
        np.arange(min(gap, side) / 2, side, gap).astype(int) for side in (height, width)
    )
    seeds = (rows[:, None] * width + columns).ravel()
    if gap >= 4:  # off the edges
        shifts = np.add.outer(width * np.arange(-1, 2), np.arange(-1, 2)).ravel()
        around = (seeds[:, None] + shifts).clip(0, slopes.size - 1)
        seeds = np.unique(around[np.arange(len(seeds)), slopes.ravel()[around].argmin(axis=1)])
    costs = slopes + _COMPACTNESS * slopes.mean() + 1e-3
    search = LatticeSearch(build_lattice(costs, 1.0, np.ones(height), 4))
    return search.owners(
        seeds.astype(np.int32), np.arange(len(seeds), dtype=np.int32), np.inf, Job(0)
    )


def _squared_distances(points: Floats) -> NDArray[np.float32]:
    squares = np.zeros((len(points),) * 2, np.float32)
    for axis in points.T.astype(np.float32):
        gaps = np.subtract.outer(axis, axis)
        squares += np.square(gaps, out=gaps)
    return squares
