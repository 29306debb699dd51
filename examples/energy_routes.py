"""The range of an electric vehicle that regains energy downhill.

The terrain is the elevation model of the Jacksboro fault, Tennessee, that ships with matplotlib.
Descents have negative weights, so Dijkstra's algorithm does not apply.
"""

import matplotlib.cbook
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LightSource

import planarsp

MASS = 1800  # kg
GRAVITY = 9.81  # m/s²
ROLLING = 0.02  # resistance, as a share of the weight
DRIVE_EFFICIENCY = 0.85
BRAKE_EFFICIENCY = 0.65
CHARGE, MAX_CHARGE = 2.5, 3.0  # kWh
JOULES_PER_KWH = 3.6e6
SPACING = (92.6, 74.4)  # metres between rows and between columns: 3 arc-seconds at 36.6° north


def energy(start: np.ndarray, end: np.ndarray, length: np.ndarray) -> np.ndarray:
    """The kWh that the battery gives, or regains, between two heights `length` apart."""
    at_wheels = MASS * GRAVITY * (end - start + ROLLING * length) / JOULES_PER_KWH
    return np.where(at_wheels > 0, at_wheels / DRIVE_EFFICIENCY, at_wheels * BRAKE_EFFICIENCY)


def main() -> None:
    heights = matplotlib.cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    graph = planarsp.Graph.from_raster(heights, weight=energy, spacing=SPACING)
    print(f"{graph}; {np.mean(graph.weights < 0):.0%} of the arcs regain energy")

    summit = int(np.argmax(heights))
    cells = np.ravel_multi_index(([20, 15, 150, 330], [20, 380, 395, 30]), heights.shape)
    reach = planarsp.battery_paths(graph, summit, charge=CHARGE, max_charge=MAX_CHARGE)
    planarsp.verify(graph, reach)
    print(f"{np.mean(reach.charges >= 0):.0%} of the terrain is in range of the summit")
    for cell in cells:
        left = reach.charge(cell)
        outcome = f"{left:.2f} kWh left" if left >= 0 else "out of range"
        print(f"cell {cell} at {heights.flat[cell]} m: {outcome}")
    routes = [route for route in map(reach.path, cells) if route is not None]

    figure, (terrain, battery) = plt.subplots(1, 2, figsize=(12, 5.6), layout="constrained")
    relief = LightSource().shade(heights, plt.get_cmap("gist_earth"), blend_mode="soft", vmin=0)
    width, height = graph.positions.max(axis=0)
    terrain.imshow(relief, extent=(0, width, 0, height))
    planarsp.plot.distances(graph, np.abs(reach.charges), ax=battery, label="kWh")
    for axes, title in ((terrain, "Routes from the summit"), (battery, "Charge left")):
        planarsp.plot.paths(graph, routes, ax=axes).set_title(title)
    figure.savefig("energy_routes.png", dpi=100)
    print("Drew energy_routes.png")


if __name__ == "__main__":
    main()
