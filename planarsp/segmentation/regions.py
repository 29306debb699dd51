"""Exact ratio cuts. A cut is a cycle of the dual, weighted by the mass that it encloses.

The weights are antisymmetric, after Jermyn and Ishikawa, so going along an edge and back gains
nothing, and one search covers both signs of the mass.

The mass of each vertex is routed along a spanning forest, or in an image down its column, so the
amount that crosses a dual cycle is the mass that it encloses, with a sign for its direction.
"""

import functools
import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from _planarsp.runtime import (
    EXACT_LIMIT,
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    Mask,
    NotPlanarError,
    Progress,
    expect_arcs,
    real_array,
    require_count,
    require_memory,
)
from _planarsp.search.weights import FLOAT_LIMIT, SLACK, check_weights
from ddg.duals import Plane, are_whole
from planarsp.engine import Ability, Digraph, instant_cycle, least_ratio, method_for
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.inputs import as_graph
from planarsp.segmentation.contours import contours_of
from planarsp.segmentation.pixels import require_each
from planarsp.segmentation.signed import best_positive
from planarsp.segmentation.superpixels import checked_parts, framed_borders
from planarsp.solvers.cuts import edge_sums
from planarsp.solvers.questions import require_not_negative
from separators.derived import Hints, Structure

_BYTES_PER_PIXEL = 400  # before the decomposition, which has a check of its own
_SHAPES_KEPT = 2
_LEAST_SPREAD = 1000  # pixels
_MOST_SPREAD = 2.0**40  # of the sums down a column
_REGION_GRAPHS = "for the regions of an image, give their labels to ratio_region as superpixels="

_Network = tuple[Indices, Floats, Floats, int]  # edges, their costs, masses, and the outside


@dataclass(frozen=True, eq=False)
class Region:
    """A set of vertices or pixels. It is empty, with ratio 0, if no region has any mass.

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import ratio_region
    >>> region = ratio_region([[3, 3, -1]], np.ones((2, 3)), np.ones((1, 4)))
    >>> region.mass, region.cost, region.ratio
    (6.0, 6.0, Fraction(1, 1))
    """

    mask: Mask = field(repr=False)
    """Whether each vertex or pixel is inside."""
    ratio: Fraction | float
    """`abs(mass) / cost`: exact if all masses and costs are whole."""
    mass: float
    """The sum inside, with its sign."""
    cost: float
    """The cost of its boundary."""

    @property
    def contours(self) -> list[Floats]:
        """The closed outlines of a set of pixels, each as points (row, column).

        They are those of `skimage.measure.find_contours` at 0.5, and go on along the frame.
        """
        if self.mask.ndim != 2:
            raise InputError("only a region of pixels has contours, and this is one of vertices")
        return contours_of(self.mask)


def ratio_cut(
    graph: Any,
    mass: ArrayLike,
    outside: Any,
    *,
    weight: Any = "weight",
    sign: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Region:
    """Find the set of vertices of a planar graph with the greatest |mass| for the cost of its cut.

    An edge is one arc, or an arc each way with the same weight. Parallel edges add up.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    mass : array_like of shape (n,)
        A number of either sign for each vertex.
    outside : label
        A vertex that the region never holds.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the costs of cutting, where `inf` forbids it. None
        counts each arc as 1.
    sign : {1, -1}, optional
        Count only regions whose mass has this sign. The best may then have holes, and take some
        minimum cuts to find.
    method : str, default "auto"
        One of the methods of `planarsp.minimum_ratio_cycle`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Region
        The best set, with its ratio.

    Raises
    ------
    InputError
        If a cost is negative or differs between the two ways, or some mass can be cut out for
        nothing.
    NotPlanarError
        If the graph is not planar.

    Notes
    -----
    It takes the time of one `planarsp.minimum_ratio_cycle` on the dual.

    References
    ----------
    Jermyn and Ishikawa (2001).

    Examples
    --------
    >>> from planarsp import Graph
    >>> from planarsp.segmentation import ratio_cut
    >>> path = Graph([0, 1, 2], [1, 2, 3], [4, 1, 2], directed=False)
    >>> region = ratio_cut(path, [0, 5, 2, 1], outside=0)
    >>> region.mask.tolist(), region.ratio
    ([False, False, True, True], Fraction(3, 1))
    """
    method_for(Ability.RATIO, method)
    graph = as_graph(graph, weight)
    masses = _masses(labels_of(graph).in_order(mass, "mass", 0), (graph.vertex_count,))
    root = labels_of(graph).vertex(outside)
    require_not_negative(graph, "cost")
    with Job(graph.arc_count, threads, progress) as job:
        try:
            plane = Plane(digraph_of(graph).structure, job)
        except NotPlanarError as error:
            raise NotPlanarError(f"{error}; {_REGION_GRAPHS}", error.arcs) from None
        demands = _balanced(graph, masses, root, plane.components)

        def inside(darts: Indices) -> Mask:
            side = plane.entered_by(darts)
            return (plane.components == plane.components[root]) & ~side if side[root] else side

        costs = np.repeat(edge_sums(graph, plane, graph.weights, "cost"), 2)
        given = plane.dual, plane.route(demands), costs.copy(), masses, inside, method, job
        return _of_sign(
            sign,
            lambda: _best_region(*given),
            lambda: (plane.tails_of(np.s_[:]).reshape(-1, 2), costs[::2], masses, root),
            job,
        )


def ratio_region(
    mass: ArrayLike,
    horizontal_cost: ArrayLike,
    vertical_cost: ArrayLike,
    *,
    superpixels: ArrayLike | None = None,
    sign: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = None,
) -> Region:
    """Find the set of pixels with the greatest |mass| for the cost of its boundary.

    Parameters
    ----------
    mass : array_like of shape (H, W)
        A number of either sign for each pixel.
    horizontal_cost : array_like of shape (H + 1, W)
        Entry (i, j) is the cost of the border above pixel (i, j). The frame is included.
    vertical_cost : array_like of shape (H, W + 1)
        Entry (i, j) is the cost of the border to the left of pixel (i, j).
    superpixels : array_like of shape (H, W), optional
        Any labels, such as those of scikit-image's `slic`, `felzenszwalb` or `watershed`. The
        region is then a union of their connected parts.
    sign : {1, -1}, optional
        Count only regions whose mass has this sign. The best may then have holes, and take some
        minimum cuts to find.
    method : str, default "auto"
        One of the methods of `planarsp.minimum_ratio_cycle`.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Region
        The best set, with its ratio. It is connected, and without a `sign` has no holes.

    Raises
    ------
    InputError
        If a shape is wrong, a cost is negative, or some mass can be cut out for nothing.
    TooLargeError
        If the work does not fit in memory.

    Notes
    -----
    It takes the time of one `planarsp.minimum_ratio_cycle` on the grid of the pixels' corners. A
    decomposition is seldom needed, and those of the last two shapes are kept.

    References
    ----------
    Jermyn and Ishikawa (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import ratio_region
    >>> region = ratio_region([[3, 3, -1]], np.ones((2, 3)), np.ones((1, 4)))
    >>> region.mask.tolist(), region.ratio
    ([[True, True, False]], Fraction(1, 1))
    """
    method_for(Ability.RATIO, method)
    masses = _masses(mass, None)
    height, width = masses.shape
    across = _costs(horizontal_cost, "horizontal_cost", (height + 1, width))
    down = _costs(vertical_cost, "vertical_cost", (height, width + 1))
    require_memory(_BYTES_PER_PIXEL * masses.size, f"an image of {masses.size:,} pixels")
    if superpixels is not None:
        parts = checked_parts(superpixels, masses.shape)
        ends, costs, sums, outside = _region_graph(parts, across, down, masses)
        options: Any = {"sign": sign, "method": method, "threads": threads, "progress": progress}
        region = ratio_cut(Graph(ends[:, 0], ends[:, 1], costs), sums, outside, **options)
        return replace(region, mask=region.mask[parts])
    half = across.size + down.size
    weights, costs = np.empty(2 * half), np.concatenate([across.ravel(), down.ravel()] * 2)
    np.concatenate([each.ravel() for each in _outflows(masses)], out=weights[:half])
    np.subtract(0.0, weights[:half], out=weights[half:])

    def inside(arcs: Indices) -> Mask:
        is_crossed = np.zeros(half, np.bool_)
        is_crossed[arcs % half] = True
        return np.logical_xor.accumulate(is_crossed[: masses.size].reshape(height, width), axis=0)

    with Job(len(weights), threads, progress) as job:
        region = _of_sign(
            sign,
            lambda: _best_region(
                _corners(height, width), weights, costs, masses, inside, method, job
            ),
            lambda: _region_graph(
                np.arange(masses.size, dtype=np.int32).reshape(masses.shape), across, down, masses
            ),
            job,
        )
    return replace(region, mask=region.mask.ravel()[: masses.size].reshape(masses.shape))


def best_regions(
    mass: ArrayLike,
    horizontal_cost: ArrayLike,
    vertical_cost: ArrayLike,
    count: int,
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> list[Region]:
    """Find regions in turn, each the `ratio_region` of the mass that the earlier ones leave.

    Parameters
    ----------
    mass : array_like of shape (H, W)
        A number of either sign for each pixel.
    horizontal_cost : array_like of shape (H + 1, W)
        Entry (i, j) is the cost of the border above pixel (i, j). The frame is included.
    vertical_cost : array_like of shape (H, W + 1)
        Entry (i, j) is the cost of the border to the left of pixel (i, j).
    count : int
        The most regions to find.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    list of Region
        Their ratios never rise. A later region may reach over an earlier one, whose mass is gone.

    Raises
    ------
    InputError
        If a shape is wrong, a cost is negative, or some mass can be cut out for nothing.

    Notes
    -----
    It takes the time of `ratio_region` for each region.

    References
    ----------
    Jermyn and Ishikawa (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import best_regions
    >>> regions = best_regions([[8, 0, 0, -4]], np.ones((2, 4)), np.ones((1, 5)), 3)
    >>> [region.mass for region in regions]
    [8.0, -4.0]
    """
    left, regions = _masses(mass, None), []
    for _ in range(require_count(count, "count")):
        best = ratio_region(
            left, horizontal_cost, vertical_cost, threads=threads, progress=progress
        )
        if not best.mask.any():
            break
        regions.append(best)
        left = np.where(best.mask, 0.0, left)
    return regions


def _region_graph(parts: Indices, across: Floats, down: Floats, masses: Floats) -> _Network:
    """Parts that share a side are neighbours, and the last vertex is what lies beyond the frame."""
    outside = int(parts.max()) + 1
    borders, costs = framed_borders(parts, across, down)
    sums = np.bincount(parts.ravel(), masses.ravel(), outside + 1).astype(np.float64)
    return borders.ends, costs, sums, outside


def _of_sign(
    sign: Any, of_either: Callable[[], Region], network: Callable[[], _Network], job: Job
) -> Region:
    """The best region of either sign is much quicker to find, and often has the right one."""
    if sign is None:
        return of_either()
    if not isinstance(sign, numbers.Real) or sign not in (1, -1):
        raise InputError(f"sign must be 1 or -1, not {sign!r:.60}")
    with suppress(InputError):  # Mass of the other sign may be free.
        if (region := of_either()).mass * float(sign) >= 0:
            return region
    ends, costs, masses, outside = network()
    mask, mass, cost = best_positive(ends, costs, float(sign) * masses, outside, job)
    if mass and not cost:
        raise _free_mass(f"number {int(mask.argmax())} of the masses", float(sign) * mass)
    is_whole = are_whole(masses) and are_whole(costs[costs < np.inf])
    ratio = Fraction(mass) / Fraction(cost or 1)
    return Region(mask, ratio if is_whole else float(ratio), float(sign) * mass + 0.0, cost)


def _best_region(
    dual: Structure,
    weights: Floats,
    costs: Floats,
    masses: Floats,
    inside: Callable[[Indices], Mask],
    method: str,
    job: Job,
) -> Region:
    """The costs are the times of a ratio cycle. Overwrites them and the weights."""
    if costs.max(initial=0.0) == np.inf:
        weights[costs == np.inf], costs[costs == np.inf] = np.inf, 1.0
    graph = Digraph(dual, check_weights(weights, dual.arcs, job), costs)
    graph.weights.require_in_range()
    if (arcs := instant_cycle(graph, job)) is not None:
        first = np.argwhere(inside(arcs))[0].tolist()
        raise _free_mass(f"mass{first}", math.fsum(masses[inside(arcs)]))
    optimum = least_ratio(graph, method, job, is_region=True)[1].optimum
    is_whole = not graph.weights.slack and are_whole(costs)
    if optimum is None or optimum.best.ratio >= 0:
        return Region(np.zeros(masses.shape, np.bool_), Fraction(0) if is_whole else 0.0, 0.0, 0.0)
    mask, cost = inside(optimum.best.arcs), math.fsum(costs[optimum.best.arcs].tolist())
    mass = math.fsum(masses[mask].tolist())
    return Region(mask, -optimum.best.ratio if is_whole else abs(mass) / cost, mass, cost)


def _free_mass(member: str, mass: float) -> InputError:
    return InputError(
        f"the ratio is unbounded: {member} lies in a region of mass {mass:g} whose whole boundary "
        "has zero cost; add a small cost to every border"
    )


def _masses(given: ArrayLike, shape: tuple[int] | None) -> Floats:
    array = real_array(given, "mass")
    if shape is not None and array.shape != shape:
        raise InputError(f"mass must have shape {shape}, one for each vertex, not {array.shape}")
    if shape is None and (array.ndim != 2 or array.size == 0):
        raise InputError(f"mass must have rows and columns of pixels, not shape {array.shape}")
    masses = array.astype(np.float64, copy=False)
    require_each(np.isfinite(masses), masses, "mass", "masses must be finite")
    with np.errstate(over="ignore"):
        total = np.abs(masses).sum()
    limit = FLOAT_LIMIT if array.dtype.kind == "f" else EXACT_LIMIT
    if total >= limit:
        raise InputError(f"the masses add up to {total:.3g}, past the limit of {limit:.3g}")
    return masses


def _costs(given: ArrayLike, name: str, shape: tuple[int, int]) -> Floats:
    costs = real_array(given, name).astype(np.float64, copy=False)
    if costs.shape != shape:
        raise InputError(f"{name} must have shape {shape}, frame included, not {costs.shape}")
    require_each(costs >= 0, costs, name, "a cost is a number that is not negative")
    return costs


def _balanced(graph: Graph, masses: Floats, root: int, components: Indices) -> Floats:
    """The masses, with `root` taking away those of its component. Others must have none."""
    demands = masses.copy()
    demands[root] = 0.0
    totals, sizes = np.bincount(components, demands), np.bincount(components, np.abs(demands))
    demands[root], totals[components[root]] = -totals[components[root]], 0.0
    is_free = np.abs(totals) > (0.0 if are_whole(masses) else SLACK) * sizes
    if is_free.any():
        label = graph.labels[int(np.argmax(is_free[components]))]
        raise InputError(
            f"the ratio is unbounded: the vertex {label!r} has no path to the outside, so its "
            "component has mass and a boundary of zero cost"
        )
    return demands


def _outflows(masses: Floats) -> tuple[Floats, Floats]:
    """Weights to the right and down, whose sum round each pixel is its mass.

    Sums down the columns would do. A potential from Poisson's equation then spreads them out, since
    only the arcs whose own ratio beats the best cycle's make work for the parametric search.
    """
    height, width = masses.shape
    right = np.zeros((height + 1, width))
    np.cumsum(masses, axis=0, out=right[1:])
    if masses.size < _LEAST_SPREAD or not 0 < (scale := np.abs(right).max()) < _MOST_SPREAD:
        return right, np.zeros((height, width + 1))
    shape = [fft.next_fast_len(side + 1, real=True) for side in masses.shape]
    sources = np.zeros(shape, np.float32)
    sources[: height + 1, : width + 1] = np.diff(right / scale, axis=1, prepend=0, append=0)
    sources[height + 1 :] = sources[height]
    rows, columns = (2 - 2 * np.cos(np.pi * np.arange(side) / side) for side in shape)
    spectrum = fft.dctn(sources, overwrite_x=True)
    spectrum /= np.maximum(np.add.outer(rows, columns, dtype=np.float32), np.float32(1e-12))
    spectrum[0, 0] = 0
    padded = fft.idctn(spectrum, overwrite_x=True)
    potential = scale * padded[: height + 1, : width + 1].astype(float)
    if are_whole(masses):
        np.rint(potential, out=potential)
    return right + np.diff(potential, axis=1), np.diff(potential, axis=0)


@functools.lru_cache(_SHAPES_KEPT)
def _corners(height: int, width: int) -> Structure:
    """The corners of the pixels, with arcs to the right, down, to the left and up."""
    corners = np.arange((height + 1) * (width + 1), dtype=np.int32).reshape(height + 1, -1)
    starts = corners[:, :-1].ravel(), corners[:-1].ravel()
    ends = starts[0] + 1, starts[1] + (width + 1)
    arcs = Arcs(np.concatenate([*starts, *ends]), np.concatenate([*ends, *starts]), corners.size)
    expect_arcs(require_count(len(arcs.tails), "the number of borders between pixels"))
    return Structure(arcs, Hints(np.indices(corners.shape, float).reshape(2, -1).T.copy()))
