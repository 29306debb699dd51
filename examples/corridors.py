"""Least-cost paths and corridors between habitats, on a landscape that is made up here."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from scipy import ndimage

from planarsp.raster import CostSurface

SHAPE = (300, 400)
CELL = 100  # metres
HABITATS = {"North wood": (40, 60), "Marsh": (250, 50), "Ridge": (60, 340), "Heath": (255, 330)}
WIDTH = 0.06  # a corridor has the ways that cost at most this share more than the best


def landscape() -> np.ndarray:
    """Resistance to movement: woods and fields, lakes, and a motorway with two crossings."""
    rng = np.random.default_rng(4)
    cover, water = (ndimage.gaussian_filter(rng.normal(size=SHAPE), size) for size in (7, 16))
    resistance = np.exp(1.5 + 0.8 * cover / cover.std())
    resistance[water > 1.7 * water.std()] = np.nan
    rows, columns = np.indices(SHAPE)
    is_road = np.abs(columns - 200 - 25 * np.sin(rows / 50)) < 2.5
    resistance[is_road & (np.abs(np.abs(rows - 150) - 70) > 3)] = 500
    resistance[tuple(np.transpose(list(HABITATS.values())))] = 1
    return resistance


def main() -> None:
    surface = CostSurface(landscape(), neighbours=16, spacing=CELL)
    figure, (land, links) = plt.subplots(1, 2, figsize=(12, 4.4), layout="constrained")
    figure.colorbar(land.imshow(surface.values, "YlOrBr", LogNorm(1, 100)), label="resistance")
    excess = np.full(SHAPE, np.inf)
    for (name, start), (other, end) in itertools.combinations(HABITATS.items(), 2):
        path = surface.path(start, end)
        print(f"{name} to {other}: {path.weight / 1000:.0f} km of the easiest ground")
        land.plot(*path.cells.T[::-1], color="navy", linewidth=1.2)
        excess = np.minimum(excess, surface.corridor(start, end) / path.weight - 1)
    links.imshow(surface.values, "Greys", LogNorm(1, 1000))
    corridors = links.imshow(100 * np.ma.masked_greater(excess, WIDTH), "viridis_r")
    figure.colorbar(corridors, label="% above the least cost")
    for axes, title in ((land, "Least-cost paths"), (links, "Corridors")):
        axes.set(title=title, xticks=[], yticks=[])
        for name, (row, column) in HABITATS.items():
            axes.annotate(name, (column, row), ha="center", bbox={"facecolor": "white", "pad": 2})
    figure.savefig("corridors.png", dpi=100)
    print("Drew corridors.png")


if __name__ == "__main__":
    main()
