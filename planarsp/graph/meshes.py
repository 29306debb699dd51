"""The graphs of meshes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import Floats, Indices, InputError, Longs, Mask, real_array, require_memory
from planarsp.graph.labels import Labels

_ROUNDING = 1e-12  # of a typical coordinate
_BYTES_PER_PAIR = 250  # of triangles, while they are unfolded


def mesh_arguments(
    points: Floats,
    corners: Indices,
    *,
    weld: bool,
    unfold: bool = False,
    is_kept: Mask | None = None,
) -> dict[str, Any]:
    """The arguments of `graph_of` for a mesh, by the corners of its faces.

    With `weld`, the first vertex at each position takes all edges there, and the others hang on it
    by an edge of length 0, which keeps a planar surface planar.
    """
    sides, places = corners[:, 1:], points
    if weld:
        firsts = first_at_each_position(points)
        if is_kept is not None and (is_split := is_kept != is_kept[firsts]).any():
            vertex = int(is_split.argmax())
            raise InputError(
                f"the mask keeps only one of its rows {firsts[vertex]} and {vertex}, whose "
                "vertices are welded; mark both alike, or do not weld (weld=False, --no-weld)"
            )
        if len(later := np.flatnonzero(firsts != np.arange(len(points)))):
            corners, places = firsts[corners], points[firsts]
            sides = np.concatenate([corners[:, 1:], np.column_stack([firsts[later], later])])
    is_kept = np.ones(len(points), np.bool_) if is_kept is None else is_kept
    pairs = np.sort(_keys(sides[is_kept[sides].all(axis=1) & (sides[:, 0] != sides[:, 1])]))
    tails, heads = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], 1 << 32)
    with np.errstate(over="ignore"):
        edges: tuple[Any, ...] = tails, heads, _lengths(places[tails] - places[heads])
    if unfold:
        across = _across_sides(places, corners[is_kept[corners].all(axis=1)])
        edges = tuple(map(np.concatenate, zip(edges, across, strict=True)))
    if np.isinf(edges[2]).any():
        raise InputError("a side of the mesh is longer than the largest float; scale the mesh down")
    return {
        **dict(zip(("tails", "heads", "weights"), edges, strict=True)),
        "positions": points,
        "directed": False,
        "corners": corners if is_kept.all() and not unfold else None,
    }


def kept_vertices(keep: ArrayLike | None, leave_out: ArrayLike | None, ids: range) -> Mask | None:
    """Find the kept vertices from masks that have a truth value, or 0 or 1, for each vertex."""
    is_kept, count = None, len(ids)
    for name, given in (("keep", keep), ("leave_out", leave_out)):
        if given is None:
            continue
        mask = real_array(Labels(ids).in_order(given, name), name)
        rule = "True or False, or 1 or 0, for each vertex"
        if mask.shape != (count,):
            hint = "; if its first line is a header, remove it" * (mask.shape == (count + 1,))
            raise InputError(f"{name} must be {rule}: shape ({count},), not {mask.shape}{hint}")
        if not (is_valid := (mask == 0) | (mask == 1)).all():
            raise InputError(f"{name} must be {rule}, but holds {mask[is_valid.argmin()]}")
        is_kept = (mask == (name == "keep")) & (True if is_kept is None else is_kept)
    return is_kept


def require_triangles(lengths: Longs) -> None:
    """Refuse to unfold faces whose numbers of corners are not 3."""
    if (lengths > 3).any():
        face = int(np.argmax(lengths > 3))
        raise InputError(
            f"only triangles can be unfolded, and face {face} has {lengths[face]} corners; "
            "triangulate the mesh first"
        )


def _lengths(arrows: Floats) -> Floats:
    """Each arrow is scaled by a power of two, so that no square overflows or vanishes."""
    powers = np.frexp(np.abs(arrows).max(axis=1))[1]
    return np.ldexp(np.linalg.norm(np.ldexp(arrows, -powers[:, None]), axis=1), powers)


def _keys(sides: Indices) -> Longs:
    """One number for a side in either direction."""
    return np.minimum(*sides.T).astype(np.int64) << 32 | np.maximum(*sides.T)


def _across_sides(points: Floats, corners: Indices) -> tuple[Any, Any, Floats]:
    """Edges between the far corners of triangles that share a side, where the line crosses it.

    The side is the x axis, and the two triangles are laid on either side of it. Where more than
    two meet, each is paired with every other.
    """
    corners = corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]
    corners = corners[np.argsort(_keys(corners[:, 1:]), kind="stable")]
    first, second = _equal_pairs(_keys(corners[:, 1:]))
    is_pair = corners[first, 0] != corners[second, 0]
    (one, start, end), other = corners[first[is_pair]].T, corners[second[is_pair], 0]
    with np.errstate(all="ignore"):
        side = points[end] - points[start]
        length = _lengths(side)
        (x, y), (far_x, far_y) = (
            _laid_flat(points[corner] - points[start], side / length[:, None])
            for corner in (one, other)
        )
        share, power = np.frexp(y)
        crossing = x + (far_x - x) * share / np.ldexp(y + far_y, -power)
        is_inside = (crossing >= 0) & (crossing <= length)
        return one[is_inside], other[is_inside], np.hypot(far_x - x, y + far_y)[is_inside]


def _equal_pairs(keys: Longs) -> tuple[Longs, Longs]:
    """Each two places at which the sorted `keys` are equal."""
    ends = np.searchsorted(keys, keys, "right")
    counts = ends - np.arange(len(keys)) - 1
    require_memory(_BYTES_PER_PAIR * int(counts.sum()), "unfolding the triangles")
    first = np.repeat(np.arange(len(keys)), counts)
    return first, np.arange(len(first)) + (ends - np.cumsum(counts))[first]


def _laid_flat(arrows: Floats, axes: Floats) -> tuple[Floats, Floats]:
    """How far each arrow goes along its unit axis, and how far away from it."""
    along = (arrows * axes).sum(axis=1)
    return along, _lengths(arrows - along[:, None] * axes)


def first_at_each_position(points: Floats) -> Indices:
    """Per vertex: the first vertex with its coordinates, but for rounding.

    CAD programs compute a corner anew for each face, and so write both 0 and 3e-16.
    """
    if not len(points):
        return np.empty(0, np.int32)
    gap = _ROUNDING * np.quantile(np.abs(points).max(axis=1), 0.5, method="lower")
    ranks = np.array([_ranks(axis, gap) for axis in points.T])
    order = np.lexsort(ranks).astype(np.int32)
    is_new = np.diff(ranks[:, order], prepend=-1).any(axis=0)
    firsts = np.empty_like(order)
    firsts[order] = order[is_new][np.cumsum(is_new) - 1]
    return firsts


def _ranks(values: Floats, gap: float) -> Indices:
    """Per value: its place in sorted order, shared with neighbours that are within `gap`."""
    order, ranks = np.argsort(values), np.zeros(len(values), np.int32)
    with np.errstate(over="ignore"):
        ranks[order[1:]] = np.cumsum(np.diff(values[order]) > gap)
    return ranks
