"""Plot counted work against Karczmarz and Sankowski's Lemmas 18 and 19 and Theorems 3 and 4.

Usage: python examples/counted_work.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib import pyplot, ticker

import planarsp
from ddg import DenseDistanceGraphs, GraphUnion


def whirlpool(side):
    """A grid with random lengths, and a gain for going round its centre that favours the rim."""
    grid = planarsp.Graph.from_raster(np.ones((side, side)))
    (x, y), (far_x, far_y) = (
        (grid.positions[ends] - side / 2).T for ends in (grid.tails, grid.heads)
    )
    lengths = np.random.default_rng(0).integers(1, 100, grid.arc_count)
    return grid.with_weights(lengths), grid.with_weights(
        lengths + np.rint(50 * (x * far_y - y * far_x))
    )


def searches(side):
    """The boundary of half a grid, and what a step and FR-Dijkstra read of its graph."""
    graph = whirlpool(side)[0]
    half = DenseDistanceGraphs(graph.topology, graph.weights).of(
        graph.decomposition.root.children[0]
    )
    union, zeros = GraphUnion([half]), np.zeros(len(half.vertices))
    return (
        len(zeros),
        union.bellman_ford_step(zeros).work,
        union.dijkstra(half.vertices[0], zeros).work,
    )


def merges(side):
    graph = whirlpool(side)[0]
    whole = DenseDistanceGraphs(graph.topology, graph.weights, merge="hubs").of(
        graph.decomposition.root
    )
    return graph.vertex_count, whole.work, whole.depth


def parametric(side):
    result = planarsp.minimum_mean_cycle(whirlpool(side)[1], method="megiddo")
    return side**2, result.tests


b, step, dijkstra = np.array([searches(side) for side in (40, 80, 160, 320)]).T
n, work, depth = np.array([merges(side) for side in (20, 40, 80, 160)]).T
m, tests = np.array([parametric(side) for side in (20, 40, 80, 160)]).T
panels = [
    ("Lemma 18: reads of a step", "b", b, step, "b α(b)", b),
    ("Lemma 19: reads of Dijkstra", "b", b, dijkstra, "b log² b", b * np.log2(b) ** 2),
    ("Theorem 3: work", "n", n, work, "n log² n", n * np.log2(n) ** 2),
    ("Theorem 3: depth", "n", n, depth, "n^(1/6) log n", n ** (1 / 6) * np.log2(n)),
    ("Theorem 4: tests", "n", m, tests, "n^(1/8) log n", m ** (1 / 8) * np.log2(m)),
]
figure, axes = pyplot.subplots(1, len(panels), figsize=(16, 3), layout="constrained")
for ax, (title, name, sizes, counts, bound, shape) in zip(axes, panels, strict=True):
    factor = (counts / shape).max()
    ax.loglog(sizes, counts, "o-", label="counted")
    ax.loglog(sizes, factor * shape, "--", label=f"{factor:.2g} {bound}")
    ax.set(title=title, xlabel=name, xticks=sizes, xticklabels=[f"{size:,}" for size in sizes])
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.legend(frameon=False)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "counted_work.png", dpi=90)
