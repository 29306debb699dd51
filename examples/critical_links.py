"""The most critical links of a road network: those whose closure costs the most.

    python examples/critical_links.py ChicagoRegional_net.tntp ChicagoRegional_node.tntp

Those two files are in the repository TransportationNetworks of the Transportation Networks for
Research Core Team. Any other graph file serves too, and without one the example takes the hills
of `data/hills.csv`.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse.csgraph import connected_components

import planarsp

TRIPS = 5000
CANDIDATES = 300  # the busiest arcs, each of which is closed in turn
SHOWN = 8


def main(file: str | Path, positions: str | None = None) -> None:
    zones = {"through_zones": False} if ".tntp" in Path(file).name else {}
    graph = planarsp.read_graph(file, positions=positions, **zones)
    parts = connected_components(graph.to_scipy(), connection="strong")[1]
    is_inside = parts == np.bincount(parts).argmax()  # this leaves out zones and dead ends
    is_road = is_inside[graph.tails] & is_inside[graph.heads]
    bypasses = np.where(is_road, planarsp.bypasses(graph), np.nan)
    print(f"{graph}; {np.count_nonzero(bypasses == np.inf):,} roads have no way round")

    oracle = planarsp.DistanceOracle(graph, method="labels")
    ends = np.random.default_rng(0).choice(np.flatnonzero(is_inside), (TRIPS, 2))
    trips = [oracle.path(graph.labels[start], graph.labels[end]) for start, end in ends]
    users: list[list[planarsp.Path]] = [[] for _ in range(graph.arc_count)]
    for trip in trips:
        for arc in trip.arcs:
            users[arc].append(trip)

    delays = np.full(graph.arc_count, np.nan)
    for arc in np.argsort([-len(each) for each in users])[:CANDIDATES]:
        sources, targets = ([trip.vertices[end] for trip in users[arc]] for end in (0, -1))
        closed = oracle.distances(sources, targets, closed_arcs=[arc])
        extra = closed - [trip.weight for trip in users[arc]]
        delays[arc] = extra[extra < np.inf].sum()  # a trip that ends on the arc may be cut off
    for arc in np.argsort(-delays)[:SHOWN]:
        print(
            f"closing {graph.labels[graph.tails[arc]]} -> {graph.labels[graph.heads[arc]]} delays "
            f"{len(users[arc]):,} of {TRIPS:,} random trips, by {delays[arc]:.4g} in all"
        )

    figure, (local, overall) = plt.subplots(1, 2, figsize=(14, 8), layout="constrained")
    planarsp.plot.bypasses(graph, bypasses, ax=local)
    planarsp.plot.arcs(graph, delays, ax=overall, label="delay of all trips")
    overall.set_title("The busiest arcs, by the cost of closing each")
    figure.savefig("critical_links.png", dpi=110)
    print("Drew critical_links.png")


if __name__ == "__main__":
    main(*sys.argv[1:] or [Path(__file__).parents[1] / "data/hills.csv"])
