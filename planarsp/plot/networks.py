"""Flows, matchings, and the vertices that rule them out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from _planarsp.runtime import InfeasibleError, InputError, Mask
from planarsp.graph.core import labels_of
from planarsp.graph.describing import describe_number
from planarsp.graph.inputs import as_cut_network, as_network, as_unweighted
from planarsp.plot.canvas import Canvas, fitting
from planarsp.plot.pictures import arcs
from planarsp.solvers.matchings import neighbours_of
from planarsp.solvers.results import Cut, Flow, terminals_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RED, _BLUE, _GREEN = "#e8202a", "#00a5e0", "#1a9850"


def flow(
    graph: Any, flow: Flow | InfeasibleError, *, weight: Any = "weight", ax: Axes | None = None
) -> Axes:
    """Colour the arcs that carry flow, and mark the minimum cut.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    flow : Flow or InfeasibleError
        What to draw. Of an error, its vertices are marked.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the numbers on the arcs. By default they are the
        capacities that the solver took. None counts each arc as 1.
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
    >>> from planarsp import Graph, maximum_flow, plot
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> ax = plot.flow(graph, maximum_flow(graph, 0, 2))
    """
    if not isinstance(flow, Flow | InfeasibleError):
        raise InputError(f"expected a Flow or an InfeasibleError to draw, not {flow!r:.60}")
    capacity = flow.capacity if weight == "weight" else weight
    canvas = Canvas(graph := as_network(graph, capacity), ax)
    if isinstance(flow, InfeasibleError):
        canvas.dots(labels_of(graph).vertices(flow.vertices, "vertices"), color=_RED, zorder=3)
        canvas.title("No flow: the red vertices demand more than can reach them")
        return canvas.axes
    arcs(graph, np.where(flow.flows > 0, flow.flows, np.nan), ax=canvas.axes, label="flow")
    if canvas.shows_weights and capacity == flow.capacity:
        canvas.axes.text(0, 0, "The numbers are capacities.", transform=canvas.axes.transAxes)
    size, value = max(canvas.dot_size, 25), describe_number(flow.value)
    if flow.demands is not None:
        demands = fitting(flow.demands, "demands", graph.vertex_count)
        canvas.dots(demands < 0, color=_GREEN, s=size, zorder=5)
        canvas.dots(demands > 0, color=_BLUE, s=size, zorder=5)
        canvas.title(f"Flow of {value} from the green vertices to the blue")
        return canvas.axes
    assert flow.source_side is not None
    _mark_cut(canvas, fitting(flow.source_side, "source_side", graph.vertex_count))
    for labels, colour in zip(terminals_of(flow), (_GREEN, _BLUE), strict=True):
        ends = labels_of(graph).vertices(labels, "ends")
        canvas.dots(ends, color=colour, s=170 if len(ends) == 1 else size, zorder=5)
    canvas.title(f"Maximum flow {value} from green to blue; × marks the minimum cut")
    return canvas.axes


def cut(graph: Any, cut: Cut, *, weight: Any = "weight", ax: Axes | None = None) -> Axes:
    """Mark the smaller side of a minimum cut, and its arcs.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    cut : Cut
        The result of `planarsp.minimum_cut`.
    weight : str, callable or None, default "weight"
        The `weight` that the solver was given.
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
    >>> from planarsp import Graph, minimum_cut, plot
    >>> graph = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
    >>> ax = plot.cut(graph, minimum_cut(graph))
    """
    if not isinstance(cut, Cut):
        raise InputError(f"expected a Cut to draw, not {cut!r:.60}")
    canvas = Canvas(as_cut_network(graph, weight), ax)
    side = fitting(cut.source_side, "source_side", canvas.graph.vertex_count)
    is_smaller = side == (2 * side.sum() <= len(side))
    canvas.dots(is_smaller, color=_GREEN, s=max(canvas.dot_size, 25), zorder=5)
    _mark_cut(canvas, side)
    kind = "Minimum cut" if cut.lengths is None else "Ratio cut"
    value = describe_number(float(cut.value))
    canvas.title(f"{kind} of {value} round the green vertices, marked ×")
    return canvas.axes


def _mark_cut(canvas: Canvas, source_side: Mask) -> None:
    tails, heads = canvas.graph.tails, canvas.graph.heads
    is_cut = source_side[tails] & ~source_side[heads]
    middles = (canvas.points[tails[is_cut]] + canvas.points[heads[is_cut]]) / 2
    canvas.axes.scatter(
        *middles.T, marker="x", color="black", s=max(canvas.dot_size, 25) / 2, zorder=6
    )


def matching(
    graph: Any,
    pairs: Iterable[tuple[Any, Any]] | InfeasibleError,
    *,
    weight: Any = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw the pairs of a matching.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    pairs : iterable of (label, label), or InfeasibleError
        What to draw. Of an error, its Hall set and the neighbours of that are marked.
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
        If what is to be drawn is of another kind, or a label names no vertex.

    Examples
    --------
    >>> from planarsp import Graph, perfect_matching, plot
    >>> graph = Graph([0, 1, 2], [1, 2, 3])
    >>> plot.matching(graph, perfect_matching(graph)).get_title()
    'Matched pairs: 2'
    """
    canvas = Canvas(graph := as_unweighted(graph, weight), ax)
    if isinstance(pairs, InfeasibleError):
        is_member = np.zeros(graph.vertex_count, np.bool_)
        is_member[labels_of(graph).vertices(pairs.vertices, "vertices")] = True
        canvas.dots(is_neighbour := neighbours_of(graph, is_member), color=_BLUE, zorder=3)
        canvas.dots(is_member, color=_RED, zorder=3)
        counts = f"{is_member.sum():,} red, and only {is_neighbour.sum():,} blue beside them"
        canvas.title(f"No perfect matching: {counts}")
        return canvas.axes
    try:
        labels = [label for first, second in pairs for label in (first, second)]
    except (TypeError, ValueError):
        raise InputError(f"expected pairs of labels to draw, not {pairs!r:.60}") from None
    ends = labels_of(graph).vertices(labels, "pairs")
    if canvas.is_small:
        partners = np.full(graph.vertex_count, -1)
        partners[ends] = ends.reshape(-1, 2)[:, ::-1].ravel()
        for arc in np.flatnonzero(partners[graph.tails] == graph.heads).tolist():
            canvas.arrow(arc, _RED, 2.5, 3)
    else:
        width = float(np.clip(np.sqrt(canvas.dot_size) / 2, 0.6, 5))
        canvas.lines(ends.reshape(-1, 2), color=_RED, linewidth=width, zorder=3)
    canvas.title(f"Matched pairs: {len(ends) // 2:,}")
    return canvas.axes
