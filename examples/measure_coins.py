"""Find the coins in a photograph, measure them, and split another photograph into regions.

Usage: python examples/measure_coins.py [PICTURE]
"""

import sys

import matplotlib.pyplot as plt
from skimage import color, data, measure

from planarsp import plot, segmentation

coins, cup = data.coins(), data.coffee()
labels = segmentation.find_objects(coins)
print("label  pixels  row  column  shade")
for coin in measure.regionprops(labels, coins):
    row, column = coin.centroid
    print(f"{coin.label:5} {coin.area:7.0f} {row:4.0f} {column:7.0f} {coin.intensity_mean:6.0f}")

figure, axes = plt.subplots(1, 3, figsize=(12, 3.2), layout="constrained")
plot.regions(coins, labels, ax=axes[0]).set_title("find_objects")
plot.regions(coins, segmentation.region_at(coins, (195, 212)), ax=axes[1]).set_title("region_at")
regions = segmentation.partition(cup)
plot.regions(color.label2rgb(regions, cup, alpha=0.2), regions, ax=axes[2]).set_title("partition")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "measure_coins.jpg", dpi=90)
