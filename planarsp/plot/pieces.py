"""Pieces of a decomposition, with their boundaries and holes."""

from typing import Any

import numpy as np

from _planarsp.runtime import Indices
from planarsp.graph import Graph
from planarsp.plot.canvas import Canvas
from separators.tree import Piece, positions_of


def draw_pieces(pieces: list[Piece], graph: Graph | None, axes: Any) -> Any:
    """Without a `graph`, the pieces' own edges are drawn."""
    canvas, vertices = _canvas(pieces, axes) if graph is None else (Canvas(graph, axes), None)
    from matplotlib import colormaps

    def places(some: Indices) -> Any:
        return some if vertices is None else np.searchsorted(vertices, some)

    width = float(np.clip(np.sqrt(canvas.dot_size) / 4, 0.4, 2.5))
    for index, piece in enumerate(pieces):
        colour = colormaps["tab20"](7 * index % 20)
        canvas.lines(places(piece.edge_ends), color=colour, linewidth=width, zorder=2)
    boundary = np.unique(np.concatenate([np.empty(0, int), *(piece.boundary for piece in pieces)]))
    canvas.dots(places(boundary), color="black", s=max(canvas.dot_size / 2, 4), zorder=3)
    canvas.title(f"Pieces: {len(pieces):,}; boundary vertices: {len(boundary):,}")
    return canvas.axes


def draw_piece(piece: Piece, axes: Any) -> Any:
    """A dashed line joins the boundary vertices of each hole in their order."""
    (canvas, vertices), holes = _canvas([piece], axes), piece.holes
    style = {"s": max(canvas.dot_size, 12), "zorder": 3}
    canvas.dots(np.searchsorted(vertices, piece.boundary), color="black", **style)
    for number, hole in enumerate(holes or (), 1):
        ring = np.searchsorted(vertices, np.append(hole, hole[0]))
        canvas.dots(ring, color=f"C{number}", **style)
        canvas.axes.plot(*canvas.points[ring].T, "--", color=f"C{number}", label=f"hole {number}")
    if holes:
        canvas.axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    counts = f"edges: {len(piece.edges):,}; boundary vertices: {len(piece.boundary):,}"
    canvas.title(
        f"Piece {piece.index}; {counts}" + ("" if holes is None else f"; holes: {len(holes)}")
    )
    return canvas.axes


def _canvas(pieces: list[Piece], axes: Any) -> tuple[Canvas, Indices]:
    """A drawing of the pieces' edges, and the vertex that each of its points stands for."""
    ends = np.concatenate([np.empty((0, 2), np.int32), *(piece.edge_ends for piece in pieces)])
    vertices, places = np.unique(ends, return_inverse=True)
    positions = positions_of(pieces[0]) if len(ends) else None
    own = None if positions is None else positions[vertices]
    graph = Graph(*places.reshape(-1, 2).T, directed=False, labels=vertices.tolist(), positions=own)
    return Canvas(graph, axes), vertices
