"""A layer of a cost surface, with sites and paths on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Indices
from planarsp.graph.describing import describe_label

_MOST_NAMED = 40


def draw_map(
    axes: Any,
    layer: NDArray[Any],
    label: str,
    aspect: float,
    sites: dict[Any, Indices],
    paths: Sequence[Indices],
) -> None:
    """A layer of integers has zones, and -1 for none. Sites and paths are rows and columns."""
    is_zones = layer.dtype.kind != "f"
    shown = np.ma.masked_less(layer, 0) if is_zones else np.ma.masked_invalid(layer)
    colours = "tab20" if is_zones else "viridis"
    image = axes.imshow(shown, colours, aspect=aspect, interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label=label)
    for cells in paths:
        axes.plot(cells[:, 1], cells[:, 0], color="#ff3b30", linewidth=1.5)
    middles = np.array([cells[len(cells) // 2][::-1] for cells in sites.values()])
    axes.scatter(*middles.T, s=24, color="white", edgecolors="black", zorder=3)
    for name, middle in zip(sites if len(sites) <= _MOST_NAMED else (), middles, strict=False):
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
        text = describe_label(name)
        axes.annotate(text, middle, (5, 5), textcoords="offset points", bbox=box, parse_math=False)
    axes.set(xlabel="column", ylabel="row")
