"""Distances over a folded surface with a wall left out, and between its parcels.

The surface is made up here. For a cortex, take `read_graph("lh.surf.gii", unfold=True, keep=...)`.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial import ConvexHull

import planarsp

VERTICES, PARCELS = 8000, 40


def directions(count: int) -> np.ndarray:
    """Points that lie evenly on a sphere, along a spiral."""
    heights, turns = np.linspace(-1, 1, 2 * count + 1)[1::2], np.arange(count) * 2.39996
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])


def main() -> None:
    ball = directions(VERTICES)
    faces, (x, y, z) = ConvexHull(ball).simplices, ball.T
    folds = 1 + 0.07 * np.sin(9 * x + 3 * np.sin(5 * z)) * np.cos(8 * y + 4 * z)
    points, is_wall = ball * folds[:, None] * (80, 55, 55), ball @ (0.3, -0.95, 0) > 0.93
    graph = planarsp.Graph.from_mesh(points, faces, unfold=True, leave_out=is_wall)

    seed = int(np.argmax(ball @ (-0.6, -0.7, 0.3)))
    distances = planarsp.shortest_paths(graph, seed).distances
    parcels = np.argmax(ball @ directions(PARCELS).T, axis=1)
    groups = [np.flatnonzero((parcels == parcel) & ~is_wall) for parcel in range(PARCELS)]
    means = planarsp.group_distances(graph, groups, statistic="mean")
    print(f"{graph}; parcels lie up to {means.max():.0f} mm apart")

    figure = plt.figure(figsize=(11, 4.4), layout="constrained")
    solid, table = figure.add_subplot(121, projection="3d"), figure.add_subplot(122)
    kept = faces[~is_wall[faces].any(axis=1)]
    surface = solid.plot_trisurf(*points.T, triangles=kept, cmap="turbo", antialiased=False)
    surface.set_array(distances[kept].mean(axis=1))
    surface.autoscale()
    solid.set_box_aspect((80, 55, 55), zoom=1.5)
    solid.set_title("Distance from one vertex, round the hole")
    solid.view_init(10, -85)
    solid.set_axis_off()
    figure.colorbar(surface, label="mm", shrink=0.8)
    figure.colorbar(table.imshow(means), label="mm", shrink=0.8)
    table.set(title="Mean distance between parcels", xlabel="parcel", ylabel="parcel")
    figure.savefig("folded_surface.png", dpi=100)
    print("Drew folded_surface.png")


if __name__ == "__main__":
    main()
