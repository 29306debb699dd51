"""Cut objects out of three photographs that come with scikit-image.

Usage: python examples/cut_out.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib import pyplot
from scipy import ndimage
from skimage import data, draw

from planarsp import plot, segmentation


def scribble(image, on_object, on_background):
    """Seeds from strokes, each (row, column, row, column)."""
    seeds = np.zeros(image.shape[:2], np.uint8)
    for value, strokes in ((1, on_object), (2, on_background)):
        for stroke in strokes:
            seeds[draw.line(*stroke)] = value
    return ndimage.maximum_filter(seeds, 5)


figure, axes = pyplot.subplots(1, 3, figsize=(12, 3.9), width_ratios=(1, 1.5, 1.27))

astronaut = data.astronaut()
seeds = scribble(
    astronaut, [(40, 220, 200, 225), (300, 100, 450, 200)], [(30, 20, 200, 50), (30, 340, 200, 480)]
)
plot.regions(astronaut, segmentation.segment(astronaut, seeds), seeds=seeds, ax=axes[0])
axes[0].set_title("From four scribbles")

coffee = data.coffee()
plot.regions(coffee, segmentation.segment(coffee), ax=axes[1]).set_title("Without seeds")

coins = data.coins()
best = segmentation.best_regions(
    segmentation.pixel_mass(coins, "flux"), *segmentation.border_costs(coins), 5
)
plot.regions(coins, best, ax=axes[2]).set_title("The five best regions by flux")

figure.tight_layout()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "cut_out.jpg", dpi=90)
