"""A graph drawn on Axes, ready for an answer to go on top."""

from __future__ import annotations

import textwrap
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _planarsp.runtime import Floats, Indices, InputError, real_array
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label
from planarsp.plot.layout import positions_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 60  # vertices; more get neither names nor arrowheads
MOST_WEIGHED = 40  # arcs
_MOST_OUTLINED = 20_000  # vertices; the edges of more are too short to see
_BEND = 0.12

_canvases: weakref.WeakKeyDictionary[Any, tuple[Any, Floats, Any]] = weakref.WeakKeyDictionary()


def axes_or_new(axes: Axes | None) -> Axes:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError("planarsp.plot needs matplotlib: pip install matplotlib") from error
    if axes is not None:
        return axes
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def fitting(values: ArrayLike, name: str, count: int) -> NDArray[Any]:
    """`values` as an array, if there is one for each of `count` vertices or arcs."""
    array = real_array(values, name)
    if array.shape != (count,):
        raise InputError(f"{name} must have shape ({count},), not {array.shape}")
    return array


def is_small(graph: Graph) -> bool:
    return graph.vertex_count <= _MOST_NAMED and graph.arc_count <= 8 * _MOST_NAMED


class Canvas:
    """Lays out and draws `graph`, unless an earlier call has done so on these Axes."""

    def __init__(self, graph: Graph, axes: Any) -> None:
        axes = axes_or_new(axes)
        self.graph, self.axes = graph, axes
        self.is_small = is_small(graph)
        self.shows_weights = self.is_small and graph.arc_count <= MOST_WEIGHED
        topology, self.points, marker = _canvases.get(axes, (None, np.empty(0), None))
        if topology is graph.topology and marker() in axes.collections:
            return
        self.points = positions_for(graph)
        marker = axes.scatter([], [])  # gone if the Axes are cleared
        _canvases[axes] = graph.topology, self.points, weakref.ref(marker)
        self._draw_graph()

    @property
    def dot_size(self) -> float:
        """The marker area, in square points, at which the vertices about fill the Axes."""
        width, height = self.axes.bbox.size * 72 / self.axes.figure.dpi
        return float(np.clip(0.55 * width * height / max(self.graph.vertex_count, 1), 1.5, 170))

    def dots(self, vertices: Any, **style: Any) -> Any:
        style = {"s": self.dot_size, "linewidths": 0, "zorder": 2, **style}
        is_many = self.graph.vertex_count > _MOST_OUTLINED
        return self.axes.scatter(*self.points[vertices].T, rasterized=is_many, **style)

    def lines(self, ends: Indices, **style: Any) -> None:
        """Draw edges, given as rows of two vertices, as one broken line."""
        broken = np.full((len(ends), 3, 2), np.nan)
        broken[:, :2] = self.points[ends]
        for start in range(0, len(ends), _MOST_OUTLINED):
            part = broken[start : start + _MOST_OUTLINED].reshape(-1, 2)
            self.axes.plot(*part.T, rasterized=len(ends) > _MOST_OUTLINED, **style)

    def arrow(self, arc: int, colour: Any, width: float, layer: float) -> None:
        """Draw one arc of a small graph, bent so that it does not hide its reverse."""
        tail, head = self.points[[self.graph.tails[arc], self.graph.heads[arc]]]
        if (tail == head).all():
            ring = {"s": 600, "facecolors": "none", "edgecolors": [colour], "linewidths": width}
            self.axes.scatter(*tail, zorder=layer, **ring)
            return
        style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 8, "shrinkB": 8}
        style["connectionstyle"] = f"arc3,rad={_BEND}"
        self.axes.annotate("", head, tail, arrowprops=style, zorder=layer)

    def name(self, vertex: int, **style: Any) -> None:
        from matplotlib.patheffects import withStroke

        text = textwrap.fill(describe_label(self.graph.labels[vertex]), 24)
        placing = {"xytext": (7, 8), "textcoords": "offset points", "fontsize": 9, "zorder": 6}
        halo = [withStroke(linewidth=3, foreground="white")]
        self.axes.annotate(
            text, self.points[vertex], parse_math=False, path_effects=halo, **placing, **style
        )

    def title(self, text: str) -> None:
        self.axes.set_title(text, parse_math=False)

    def _draw_graph(self) -> None:
        graph, axes = self.graph, self.axes
        axes.set_aspect("equal", adjustable="datalim" if self.is_small else "box")
        axes.set_axis_off()
        axes.update_datalim(self.points)
        axes.margins(0.08 if self.is_small else 0.02)
        if self.is_small:
            self._draw_in_detail()
        elif graph.vertex_count <= _MOST_OUTLINED:
            ends = np.column_stack([graph.tails, graph.heads])
            self.lines(ends, color="0.8", linewidth=0.5, zorder=1)
        else:
            self.dots(slice(None), color="0.85", zorder=-1)

    def _draw_in_detail(self) -> None:
        graph = self.graph
        self.dots(slice(None), color="0.8", zorder=1.5)
        for vertex in range(graph.vertex_count):
            self.name(vertex)
        for arc, weight in enumerate(graph.weights.tolist()):
            self.arrow(arc, "0.7", 0.9, 1)
            if self.shows_weights:
                tail, head = self.points[[graph.tails[arc], graph.heads[arc]]]
                aside = _BEND / 2 * np.array([head[1] - tail[1], tail[0] - head[0]])
                box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
                style = {"fontsize": 8, "color": "0.3", "ha": "center", "va": "center", "zorder": 5}
                self.axes.text(*(tail + head) / 2 + aside, f"{weight:g}", bbox=box, **style)
