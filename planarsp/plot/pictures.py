"""Paths, cycles, numbers on vertices and on arcs, and the decomposition."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import InputError, index_array, require_count
from planarsp.graph import Graph
from planarsp.graph.core import labels_of, per_arc
from planarsp.graph.describing import describe_label, describe_number
from planarsp.graph.inputs import as_unweighted, converted
from planarsp.plot.canvas import MOST_WEIGHED, Canvas, fitting, is_small
from planarsp.plot.pieces import draw_piece, draw_pieces
from planarsp.solvers.results import (
    Cycle,
    OptimalCycle,
    Path,
    ShortestPaths,
    describe_optimum,
    describe_tree,
    tree_record,
)
from separators import Piece, RDivision, Topology

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROUTE_COLOURS = ("#e8202a", "#ff9d00", "#c51bc5", "#00a5e0", "#222222")
_MOST_BYPASSES = 1000
_SHADES = 32
_GOLDEN_SHARE = 0.618034  # so that sources near in the list get colours far apart


def paths(
    graph: Any, paths: Path | Iterable[Path], *, weight: Any = "weight", ax: Axes | None = None
) -> Axes:
    """Draw one path or several over the graph.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    paths : Path or iterable of Path
        What to draw.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, plot, shortest_path
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> plot.paths(graph, shortest_path(graph, 0, 2)).get_title()
    'Path from 0 to 2: weight 6'
    """
    canvas, routes = Canvas(converted(graph, weight), ax), _routes(paths, Path)
    _draw_routes(canvas, routes)
    if len(routes) == 1:
        start, end = (describe_label(routes[0].vertices[index]) for index in (0, -1))
        canvas.title(f"Path from {start} to {end}: weight {describe_number(routes[0].weight)}")
    return canvas.axes


def cycles(
    graph: Any,
    cycles: Cycle | OptimalCycle | Iterable[Cycle],
    *,
    weight: Any = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw one cycle or several over the graph.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    cycles : Cycle, OptimalCycle or iterable of Cycle
        What to draw. Short cycles in a large graph are drawn by themselves, with their names and
        weights, unless they can be seen at its positions. On Axes that already show the graph, a
        ring points them out.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, minimum_mean_cycle, plot
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> plot.cycles(graph, minimum_mean_cycle(graph)).get_title()
    'Minimum mean 3'
    """
    given = cycles.cycle if isinstance(cycles, OptimalCycle) else cycles
    graph, routes = converted(graph, weight), _routes(given, Cycle)
    if ax is None or not ax.has_data():
        graph, routes = _by_themselves(graph, routes)
    canvas = Canvas(graph, ax)
    _draw_routes(canvas, routes)
    for route in routes:
        points = canvas.points[canvas.graph.tails[route.arcs]]
        if not canvas.is_small and np.ptp(points, axis=0).max() < np.ptp(canvas.points[:, 0]) / 30:
            ring = {"s": 1500, "facecolors": "none", "edgecolors": "black", "zorder": 4}
            canvas.axes.scatter(*points.mean(axis=0), **ring)
    if isinstance(cycles, OptimalCycle):
        canvas.title(describe_optimum(cycles))
    elif len(routes) == 1:
        canvas.title(f"Cycle of weight {describe_number(routes[0].weight)}")
    return canvas.axes


def distances(
    graph: Any,
    distances: ShortestPaths | ArrayLike,
    *,
    weight: Any = "weight",
    ax: Axes | None = None,
    label: str = "distance",
) -> Axes:
    """Colour each vertex by its distance, or by any other number.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    distances : ShortestPaths or array_like
        A tree of paths, or a number for each vertex. `inf` is grey.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    label : str, default "distance"
        The text beside the colour bar.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, plot, shortest_paths
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> plot.distances(graph, shortest_paths(graph, 0)).get_title()
    'Distances from 0'
    """
    graph = converted(graph, weight)
    tree = distances if isinstance(distances, ShortestPaths) else None
    given = tree.distances if tree else labels_of(graph).in_order(distances, "distances", np.inf)
    values = fitting(given, "distances", graph.vertex_count)
    canvas, is_finite = Canvas(graph, ax), np.isfinite(values)
    canvas.dots(~is_finite, color="0.8")
    dots = canvas.dots(is_finite, c=values[is_finite], cmap="viridis")
    canvas.axes.figure.colorbar(dots, ax=canvas.axes, label=label, shrink=0.7)
    if tree is not None:
        subject = "Longest distances" if tree.claim == "longest" else "Distances"
        _mark_sources(canvas, tree, subject)
    return canvas.axes


def origins(
    graph: Any, tree: ShortestPaths, *, weight: Any = "weight", ax: Axes | None = None
) -> Axes:
    """Colour each vertex by the source that is nearest to it.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    tree : ShortestPaths
        Paths from several sources. A vertex that none reaches is grey.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, plot, shortest_paths
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> plot.origins(graph, shortest_paths(graph, sources=[0, 1])).get_title()
    'Origins of the paths from 2 sources'
    """
    graph = converted(graph, weight)
    if not isinstance(tree, ShortestPaths) or len(tree.distances) != graph.vertex_count:
        raise InputError(f"expected the ShortestPaths of this graph, not {tree!r:.60}")
    canvas, is_reached = Canvas(graph, ax), tree.origins >= 0
    canvas.dots(~is_reached, color="0.8")
    hues = tree.origins[is_reached] * _GOLDEN_SHARE % 1
    canvas.dots(is_reached, c=hues, cmap="turbo", vmin=-0.1, vmax=1.05)
    _mark_sources(canvas, tree, "Origins of the paths")
    return canvas.axes


def _mark_sources(canvas: Canvas, tree: ShortestPaths, subject: str) -> None:
    if canvas.is_small:
        parent_arcs = tree.parent_arcs[tree.parent_arcs >= 0]
        for arc in index_array(parent_arcs, "parent_arcs", canvas.graph.arc_count):
            canvas.arrow(arc, "0.2", 1.4, 2)
    sources = tree_record(tree).question.starts.vertices
    size = max(140 / max(len(sources) / 20, 1), 20)
    star = {"marker": "*", "s": size, "color": "white", "edgecolors": "black", "linewidths": 0.8}
    canvas.dots(sources, zorder=5, **star)
    canvas.title(f"{subject} {describe_tree(tree)}")


def arcs(
    graph: Any,
    values: ArrayLike,
    *,
    weight: Any = "weight",
    ax: Axes | None = None,
    label: str = "value",
) -> Axes:
    """Colour each arc by a number, such as the weight of its lightest cycle.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    values : array_like of shape (m,)
        A number for each arc. `inf` is black, and NaN is left out.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    label : str, default "value"
        The text beside the colour bar.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, plot, shortest_cycles
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> ax = plot.arcs(graph, shortest_cycles(graph), label="lightest cycle")
    """
    graph = converted(graph, weight)
    values = fitting(per_arc(graph, values, "values"), "values", graph.arc_count)
    canvas, finite = Canvas(graph, ax), np.flatnonzero(np.isfinite(values))
    from matplotlib.cm import ScalarMappable

    colours = ScalarMappable(cmap="plasma")
    colours.set_array(values[finite] if len(finite) else np.zeros(1))
    colours.autoscale()
    label += "; black is infinite" * bool(np.isinf(values).any())
    canvas.axes.figure.colorbar(colours, ax=canvas.axes, label=label, shrink=0.7)
    ends = np.column_stack([graph.tails, graph.heads])
    width = float(np.clip(150 / np.sqrt(len(finite) + 1), 0.4, 3.5))
    shares = np.asarray(colours.norm(values[finite].astype(float)))
    shades = np.minimum(shares * _SHADES, _SHADES - 1).astype(int)
    groups: list[tuple[Any, Any]] = [("0.1", np.flatnonzero(np.isinf(values)))]
    for shade in np.unique(shades):
        groups.append((colours.cmap((shade + 0.5) / _SHADES), finite[shades == shade]))
    for colour, chosen in groups:
        if not canvas.is_small:
            canvas.lines(ends[chosen], color=colour, linewidth=width, zorder=4)
        for arc in chosen.tolist() if canvas.is_small else ():
            canvas.arrow(arc, colour, 2.4, 3)
    return canvas.axes


def bypasses(
    graph: Any, distances: ArrayLike, *, weight: Any = "weight", ax: Axes | None = None
) -> Axes:
    """Colour each arc by how much longer its bypass is; of a large graph, the costliest tenth.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    distances : array_like of shape (m,)
        The result of `planarsp.bypasses`. An arc without a bypass is black.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind, or does not fit the graph.

    Examples
    --------
    >>> from planarsp import Graph, bypasses, plot
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> plot.bypasses(graph, bypasses(graph)).get_title()
    'The cost of closing each arc'
    """
    graph = converted(graph, weight)
    values = fitting(per_arc(graph, distances, "distances"), "distances", graph.arc_count)
    extra = values - np.where(graph.weights < np.inf, graph.weights, np.nan)
    title = "The cost of closing each arc"
    if len(finite := extra[np.isfinite(extra)]) > _MOST_BYPASSES:
        extra[extra < np.quantile(finite, 0.9)] = np.nan
        title = "The tenth of the arcs with the costliest bypasses"
    axes = arcs(graph, extra, ax=ax, label="extra cost of the bypass")
    axes.set_title(title)
    return axes


def decomposition(
    graph: Any, *, depth: int = 4, weight: Any = "weight", ax: Axes | None = None
) -> Axes:
    """Colour the pieces of the separator decomposition, and mark their boundaries.

    Parameters
    ----------
    graph : Graph, graph_like, Topology, RDivision or Piece
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs. From
        `separators`, a `Topology` is drawn like a graph, an `RDivision` shows its own pieces, and a
        `Piece` is drawn alone, with a colour for each of its holes.
    depth : int, default 4
        How many cuts below the root the pieces of a graph or a topology lie.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If the depth is not a count.

    Examples
    --------
    >>> from planarsp import Graph, plot
    >>> plot.decomposition(Graph([0, 1], [1, 2]), depth=0).get_title()
    'Pieces: 1; boundary vertices: 0'
    """
    depth, drawn = require_count(depth, "depth"), graph
    if isinstance(drawn, Piece):
        return draw_piece(drawn, ax)
    if isinstance(drawn, RDivision):
        return draw_pieces(list(drawn), None, ax)
    graph = None if isinstance(drawn, Topology) else as_unweighted(drawn, weight)
    tree = (drawn if graph is None else graph.topology).decompose(holes=False)
    pieces = [tree.root]
    for _ in range(min(depth, tree.depth)):
        pieces = [part for piece in pieces for part in piece.children or (piece,)]
    return draw_pieces(pieces, graph, ax)


def _routes(given: Any, kind: type) -> list[Any]:
    routes = list(given) if isinstance(given, Iterable) else [given]
    for route in routes:
        if not isinstance(route, kind):
            raise InputError(f"expected a {kind.__name__} to draw, not {route!r:.60}")
    return routes


def _by_themselves(graph: Graph, cycles: list[Any]) -> tuple[Graph, list[Any]]:
    """The graph of some cycles, round a circle, if they would be lost in the whole."""
    listed = index_array([arc for each in cycles for arc in each.arcs], "arcs", graph.arc_count)
    arcs, points = list(dict.fromkeys(listed.tolist())), graph.positions
    if not 0 < len(arcs) <= MOST_WEIGHED or is_small(graph):
        return graph, cycles
    if (
        points is not None
        and np.ptp(points[graph.tails[arcs]], axis=0).max() >= np.ptp(points[:, 0]) / 30
    ):
        return graph, cycles
    places = {vertex: at for at, vertex in enumerate(dict.fromkeys(graph.tails[arcs].tolist()))}
    tails, heads = (
        [places.setdefault(at, len(places)) for at in each[arcs].tolist()]
        for each in (graph.tails, graph.heads)
    )
    angles = 2 * np.pi * np.arange(len(places)) / len(places)
    labels = [graph.labels[at] for at in places]
    circle = np.column_stack([np.sin(angles), np.cos(angles)])
    own = Graph(tails, heads, graph.weights[arcs], labels=labels, positions=circle)
    return own, [replace(each, arcs=[*map(arcs.index, each.arcs)]) for each in cycles]


def _draw_routes(canvas: Canvas, routes: list[Path | Cycle]) -> None:
    graph = canvas.graph
    for index, route in enumerate(routes):
        colour = _ROUTE_COLOURS[index % len(_ROUTE_COLOURS)]
        chosen = index_array(route.arcs, "arcs", graph.arc_count)
        if labels_of(graph).of(graph.tails[chosen]) != list(route.vertices[: len(chosen)]):
            raise InputError(f"the arcs of {route!r:.60} join other vertices in this graph")
        if canvas.is_small:
            for arc in chosen.tolist():
                canvas.arrow(arc, colour, 2.4, 3)
            continue
        stops = np.append(labels_of(graph).vertex(route.vertices[0]), graph.heads[chosen])
        for tint, width in (("white", 4.5), (colour, 2.2)):
            line = {"color": tint, "linewidth": width, "solid_capstyle": "round", "zorder": 3}
            canvas.axes.plot(*canvas.points[stops].T, **line)
        ends = np.unique(stops[[0, -1]])
        canvas.dots(ends, s=45, color=colour, edgecolors="white", linewidths=1, zorder=4)
        for vertex in ends.tolist():
            canvas.name(vertex, fontweight="bold")
