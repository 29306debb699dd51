"""Positions for a graph that has none."""

from typing import Any

import numpy as np

from _planarsp.runtime import Floats, components_of, link_matrix
from planarsp.graph import Graph

_PIVOTS = 24
_MOST_RELAXED = 400  # vertices; relaxing takes quadratic time
_RELAXING_ROUNDS = 200
_MOST_LAID_OUT = 200  # components; smaller ones become rings


def positions_for(graph: Graph) -> Floats:
    """The graph's own positions, or a layout with its components packed in rows."""

    if graph.positions is not None:
        return graph.positions[:, :2]
    count = graph.vertex_count
    points = np.zeros((count, 2))
    if count == 0:
        return points
    links = link_matrix(graph.tails, graph.heads, count)
    links, components = links + links.T, components_of(graph.tails, graph.heads, count)
    members = np.split(
        np.argsort(components, kind="stable"), np.cumsum(np.bincount(components))[:-1]
    )
    members.sort(key=len, reverse=True)
    parts = [
        _lay_out(links[part][:, part])
        if index < _MOST_LAID_OUT and len(part) > 3
        else _ring(len(part))
        for index, part in enumerate(members)
    ]
    points[np.concatenate(members)] = np.concatenate(_pack(parts))
    return points


def _ring(count: int) -> Floats:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([-np.cos(angles), np.sin(angles)]) * np.sqrt(count) / 3


def _lay_out(links: Any) -> Floats:
    """Brandes and Pich's pivot scaling of hop distances, relaxed by stress if it is small."""
    from scipy.sparse.csgraph import dijkstra

    count = links.shape[0]
    hops, nearest = [], np.full(count, np.inf)
    for _ in range(min(_PIVOTS, count)):
        hops.append(dijkstra(links, indices=int(np.argmax(nearest)), unweighted=True))
        nearest = np.minimum(nearest, hops[-1])
    squares = np.array(hops) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    strengths, directions = np.linalg.eigh(squares @ squares.T)
    points = squares.T @ directions[:, :-3:-1] / np.maximum(strengths[:-3:-1], 1e-9) ** 0.25
    points *= np.max(hops) / np.ptp(points, axis=0).max()
    return _relax(points, dijkstra(links, unweighted=True)) if count <= _MOST_RELAXED else points


def _relax(points: Floats, hops: Floats) -> Floats:
    """Move each vertex to where the others would like it, the near ones counting most."""
    pull = np.divide(1.0, hops**2, out=np.zeros_like(hops), where=hops > 0)
    places = points @ [1, 1j] + 0.01 * np.exp(1j * np.arange(len(points)))
    for _ in range(_RELAXING_ROUNDS):
        wanted = places + hops * np.exp(1j * np.angle(places[:, None] - places))
        places = (places + 3 * (pull * wanted).sum(axis=1) / pull.sum(axis=1)) / 4
    return np.column_stack([places.real, places.imag])


def _pack(parts: list[Floats]) -> list[Floats]:
    sizes = [np.ptp(part, axis=0) + 1.0 for part in parts]
    width = max(np.sqrt(1.4 * sum(size.prod() for size in sizes)), sizes[0][0])
    placed, left, top, height = [], 0.0, 0.0, 0.0
    for part, size in zip(parts, sizes, strict=True):
        if left > 0 and left + size[0] > width:
            left, top, height = 0.0, top - height, 0.0
        placed.append(part - part.min(axis=0) + [left, top - size[1]])
        left, height = left + size[0], max(height, size[1])
    return placed
