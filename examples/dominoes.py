"""Tile a region with dominoes, or show why it cannot be tiled.

Usage: python examples/dominoes.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib import pyplot

import planarsp


def cells_graph(is_cell):
    """The cells of a mask, joined to their neighbours."""
    grid = planarsp.Graph.from_raster(np.where(is_cell, 1.0, np.nan))
    numbers = np.cumsum(is_cell) - 1
    rows, columns = np.nonzero(is_cell)
    positions = np.column_stack([columns, -rows])
    return planarsp.Graph(numbers[grid.tails], numbers[grid.heads], positions=positions)


rows, columns = np.indices((20, 20))
ring = np.abs(np.hypot(rows - 9.5, columns - 9.5) - 6.5) < 3.5

# Two rooms, with as many black cells as white in all. The door is too narrow to even them out.
rooms = (rows < 10) & (columns < 19) & ((columns != 9) | (rows == 4) | (rows == 5))
rooms[0, [0, 2, 4]] = rooms[9, [10, 12, 14]] = False

figure, panels = pyplot.subplots(1, 2, figsize=(11, 4.2), width_ratios=(1, 1.6))
for region, axes in zip((ring, rooms), panels, strict=True):
    graph = cells_graph(region)
    try:
        answer = planarsp.perfect_matching(graph)
    except planarsp.InfeasibleError as error:
        answer = error
    planarsp.verify(graph, answer)
    planarsp.plot.matching(graph, answer, ax=axes)

figure.tight_layout()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "dominoes.png", dpi=80)
