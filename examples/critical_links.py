"""The most critical links of a road network: those whose closure forces the longest way round.

    python examples/critical_links.py ChicagoRegional_net.tntp ChicagoRegional_node.tntp

Those two files are in the repository TransportationNetworks of the Transportation Networks for
Research Core Team. Any other graph file serves too, and without one the example takes the hills
of `data/hills.csv`.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import planarsp

TRIPS = 20_000
SHOWN = 5


def main(file: str | Path, positions: str | None = None) -> None:
    zones = {"through_zones": False} if ".tntp" in Path(file).name else {}
    graph = planarsp.read_graph(file, positions=positions, **zones)
    bypasses = planarsp.bypasses(graph)
    print(f"{graph}; {np.count_nonzero(bypasses == np.inf):,} arcs have no way round")

    oracle = planarsp.DistanceOracle(graph, method="labels")
    ends = np.random.default_rng(0).integers(0, graph.vertex_count, (2, TRIPS))
    sources, targets = ([graph.labels[vertex] for vertex in side] for side in ends)
    usual = oracle.distances(sources, targets)

    extra = np.where(bypasses < np.inf, bypasses - graph.weights, -np.inf)
    shown: list[int] = []
    for arc in np.argsort(-extra)[: 2 * SHOWN]:
        tail, head = graph.tails[arc], graph.heads[arc]
        if arc in shown:
            continue
        road = np.flatnonzero(
            np.isin(graph.tails, [tail, head]) & np.isin(graph.heads, [tail, head])
        )
        shown.extend(road)
        closed = oracle.distances(sources, targets, closed_arcs=road)
        delayed = np.count_nonzero(~np.isclose(closed, usual))
        print(
            f"closing {graph.labels[tail]} - {graph.labels[head]}: the bypass is {extra[arc]:.3g} "
            f"longer, and {delayed:,} of {TRIPS:,} random trips take longer"
        )

    figure, axes = plt.subplots(figsize=(8, 9), layout="constrained")
    planarsp.plot.bypasses(graph, bypasses, ax=axes)
    figure.savefig("critical_links.png", dpi=110)
    print("Drew critical_links.png")


if __name__ == "__main__":
    main(*sys.argv[1:] or [Path(__file__).parents[1] / "data/hills.csv"])
