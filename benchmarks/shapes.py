"""Undirected graphs of about n vertices, as arrays with a row of two vertices for each edge.

The `SHAPES` are planar, and a careless separator loses its bounds on them.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse, spatial

from benchmarks.families import grid_arcs


def grid(n: int) -> np.ndarray:
    tails, heads, _ = grid_arcs(n)
    return np.column_stack([tails, heads])[: len(tails) // 2]


def tube(n: int, girth: int = 24, *, braced: bool = False) -> np.ndarray:
    """Rings in a row, each joined to the next; with braces, every face between is a triangle."""
    rings = np.arange(n // girth * girth).reshape(-1, girth)
    turned = np.roll(rings, 1, axis=1)
    pairs = [(rings, turned), (rings[:-1], rings[1:])] + [(rings[:-1], turned[1:])] * braced
    return np.concatenate([np.column_stack([one.ravel(), other.ravel()]) for one, other in pairs])


def nested_triangles(n: int) -> np.ndarray:
    return tube(n, 3, braced=True)


def path(n: int) -> np.ndarray:
    return np.column_stack([np.arange(n - 1), np.arange(1, n)])


def star(n: int) -> np.ndarray:
    return np.column_stack([np.zeros(n - 1, int), np.arange(1, n)])


def wheel(n: int) -> np.ndarray:
    return np.concatenate([star(n), path(n - 1) + 1, [[1, n - 1]]])


def tree(n: int) -> np.ndarray:
    children = np.arange(1, n)
    return np.column_stack([np.random.default_rng(0).integers(0, children), children])


def components(n: int) -> np.ndarray:
    """Small grids of many sizes."""
    sizes = np.random.default_rng(0).integers(2, 8, max(n // 23, 1)) ** 2
    starts = np.cumsum(sizes) - sizes
    return np.concatenate([grid(size) + start for size, start in zip(sizes, starts, strict=True)])


def mesh(n: int) -> np.ndarray:
    return _triangulate(np.random.default_rng(0).random((n, 2)))


def roads(n: int) -> np.ndarray:
    """The shortest spanning tree of random points, and a fifth of their triangulation."""
    rng = np.random.default_rng(0)
    edges = _triangulate(points := rng.random((n, 2)))
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    spanning = sparse.csgraph.minimum_spanning_tree(sparse.csr_matrix((lengths, edges.T), (n, n)))
    return _simple(
        np.vstack([np.transpose(spanning.nonzero()), edges[rng.random(len(edges)) < 0.2]])
    )


def random(n: int) -> np.ndarray:
    """A tree and 2 n random edges. It has no small separators."""
    return _simple(np.vstack([tree(n), np.random.default_rng(1).integers(0, n, (2 * n, 2))]))


def hub(n: int) -> np.ndarray:
    """A grid, and one vertex that is joined to all. It is not planar."""
    edges = grid(n) + 1
    return np.vstack([edges, star(edges.max() + 1)])


def _triangulate(points: np.ndarray) -> np.ndarray:
    first, heads = spatial.Delaunay(points).vertex_neighbor_vertices
    tails = np.repeat(np.arange(len(points)), np.diff(first))
    return np.column_stack([tails, heads])[tails < heads]


def _simple(edges: np.ndarray) -> np.ndarray:
    return np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)


SHAPES = {
    "nested triangles": nested_triangles,
    "tube": tube,
    "wheel": wheel,
    "star": star,
    "path": path,
    "tree": tree,
    "components": components,
}
