"""Planar graphs on which a careless cutter loses its bounds."""

import networkx as nx
import numpy as np

from benchmarks import shapes
from separators import Topology
from tests.graphs import delaunay_edges


def stacked_triangles(count):
    """Each new vertex goes into a random triangle, which makes degrees very uneven."""
    rng, faces, edges = np.random.default_rng(0), [(0, 1, 2)], [(0, 1), (1, 2), (2, 0)]
    for vertex in range(3, count):
        a, b, c = faces[index := rng.integers(len(faces))]
        faces[index] = a, b, vertex
        faces += [(b, c, vertex), (c, a, vertex)]
        edges += [(a, vertex), (b, vertex), (c, vertex)]
    return np.array(edges)


def hedgehog(count):
    """A triangulation with tubes growing out of its faces, each of which leaves a hole when cut."""
    faces, edges, size = [(0, 1, 2), (2, 1, 0)], [(0, 1), (1, 2), (2, 0)], 3
    while size < count:
        ring = faces.pop(0)
        for _ in range(12):
            inner, size = (size, size + 1, size + 2), size + 3
            for k in range(3):
                edges += [(inner[k], inner[k - 1]), (inner[k], ring[k]), (inner[k], ring[k - 1])]
            last, ring = ring, inner
        faces += [(ring[k], last[k], last[k - 1]) for k in range(3)]
    return np.array(edges)


def studded_tube(count, girth):
    """A tube with a vertex in each square, which keeps breadth-first branches from joining.

    They run side by side from end to end, so each balanced fundamental cycle is as long as that.
    """
    rings = np.arange(count // 2 // girth * girth).reshape(-1, girth)
    turned, studs = np.roll(rings, 1, axis=1), rings.size + rings[:-1].ravel()
    corners = rings[:-1], rings[1:], turned[:-1], turned[1:]
    spokes = [np.column_stack([studs, corner.ravel()]) for corner in corners]
    return np.concatenate([shapes.tube(rings.size, girth), *spokes])


def octopus(arms):
    """Ever longer tubes on a small body. A cut that balances edges takes one and leaves a hole."""
    parts, size = [shapes.tube(18 * arms, 6, braced=True)], 18 * arms
    for arm in range(arms):
        count = 3 * int(20 * 1.5**arm)
        names = np.append(18 * arm + np.array([1, 6, 7]), size + np.arange(count))
        parts.append(names[shapes.nested_triangles(count + 3)])
        size += count
    return np.concatenate(parts)


PLANAR = {
    **shapes.SHAPES,
    "grid": shapes.grid,
    "delaunay": lambda count: delaunay_edges(count, np.random.default_rng(0))[0],
    "wide tube": lambda count: shapes.tube(count, int(count**0.5 / 4), braced=True),
    "stacked triangles": stacked_triangles,
    "hedgehog": hedgehog,
    "studded tube": lambda count: studded_tube(count, 8),
    "two hubs": lambda count: np.array(nx.complete_bipartite_graph(2, count).edges),
}


def shuffled(edges, positions=None):
    rng = np.random.default_rng(0)
    names = rng.permutation(edges.max() + 1)
    positions = None if positions is None else positions[np.argsort(names)]
    return Topology(*names[rng.permutation(edges)].T, positions=positions)
