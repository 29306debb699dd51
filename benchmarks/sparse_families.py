"""Seeded graphs of small width, of few hammocks, and unit disks, as rows of two vertices."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree


def partial_tree(n: int, width: int = 4, seed: int = 0) -> np.ndarray:
    """Each vertex joins most of a recent clique, so that the tree of bags is long and branches."""
    rng = np.random.default_rng(seed)
    cliques = [list(range(width + 1))] * (width + 1)
    steps, places = rng.geometric(0.2, n).tolist(), rng.integers(0, width + 1, n).tolist()
    for vertex in range(width + 1, n):
        clique = cliques[max(vertex - steps[vertex], 0)].copy()
        clique[places[vertex]] = vertex
        cliques.append(clique)
    edges = np.column_stack([np.repeat(np.arange(n), width + 1), np.ravel(cliques)])
    return edges[(edges[:, 0] > edges[:, 1]) & (rng.random(len(edges)) < 0.8)]


def outerplanar(n: int, rng: np.random.Generator, chord_share: float = 0.7) -> np.ndarray:
    """The cycle 0, 1, ..., n - 1 with some chords of a random triangulation."""
    chords, spans = [np.empty((0, 2), int)], np.array([[0, n - 1]])
    while len(spans := spans[spans[:, 1] - spans[:, 0] > 1]):
        chords.append(spans)
        middles = rng.integers(spans[:, 0] + 1, spans[:, 1])
        spans = np.concatenate([np.c_[spans[:, 0], middles], np.c_[middles, spans[:, 1]]])
    inner = np.concatenate(chords)[1:]
    rim = np.c_[np.arange(n), np.roll(np.arange(n), -1)]
    return np.concatenate([rim, inner[rng.random(len(inner)) < chord_share]])


def strip(n: int, rng: np.random.Generator, longest_fan: int = 3) -> tuple[np.ndarray, list[int]]:
    """Two paths with rungs that do not cross, and the four ends."""
    is_top = np.repeat(np.arange(n) % 2, rng.integers(1, longest_fan + 1, n))[: n - 2]
    tops = np.append(0, np.cumsum(is_top))
    bottoms = np.append(0, np.cumsum(1 - is_top)) + tops[-1] + 1
    path = np.c_[np.arange(n - 1), np.arange(1, n)]
    rungs = np.c_[tops, bottoms][rng.random(n - 1) < 0.7]
    return np.concatenate([np.delete(path, tops[-1], 0), rungs]), [0, tops[-1], bottoms[0], n - 1]


def planted_hammocks(n: int, count: int = 20, seed: int = 0) -> np.ndarray:
    """Strips and branching outerplanar graphs, each glued at four vertices to random hubs."""
    rng, size, parts = np.random.default_rng(seed), n // count, []
    hubs = max(count, 4)
    for number in range(count):
        if number % 2:
            edges, ends = outerplanar(size, rng), rng.choice(size, 4, replace=False)
        else:
            edges, ends = strip(size, rng, rng.choice([1, 3, 30]))
        names = hubs + number * size + np.arange(size)
        names[ends] = rng.choice(hubs, 4, replace=False)
        parts.append(names[edges])
    return np.unique(np.concatenate(parts), return_inverse=True)[1].reshape(-1, 2)


def unit_disks(n: int = 1800, radius: float = 0.2, seed: int = 0) -> np.ndarray:
    points = np.random.default_rng(seed).random((n, 2))
    return KDTree(points).query_pairs(radius, output_type="ndarray")
