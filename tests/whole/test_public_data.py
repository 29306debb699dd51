"""Real road networks, under a hidden potential or with energy weights, and circuits."""

import re

import networkx as nx
import numpy as np
import pytest
import scipy.io

import planarsp
from tests.graphs import distances_by_scipy


def check(graph, potential, source):
    oracle = planarsp.DistanceOracle(graph)
    result = oracle.shortest_paths(graph.labels[source])
    expected = distances_by_scipy(graph, potential, source)
    tolerance = 0 if (graph.weights == np.floor(graph.weights)).all() else 1e-9
    np.testing.assert_allclose(result.distances, expected, rtol=tolerance, atol=tolerance)
    assert graph.weights.min() < 0
    assert np.isfinite(expected).mean() > 0.5
    planarsp.verify(graph, result)


def check_hidden(graph, lengths):
    potential = np.random.default_rng(0).integers(0, 100_000, graph.vertex_count)
    check(
        graph.with_weights(lengths - potential[graph.tails] + potential[graph.heads]), potential, 1
    )


@pytest.mark.parametrize(
    ("name", "vertices", "arcs", "is_planar"),
    [
        ("FLA.gr.xz", 1070376, 2 * 1343951, True),
        ("NY.gr.xz", 264346, 2 * 365050, True),
        ("rome99.gr", 3353, 8870, False),
        ("bremen_dist.gr.gz", 40461, 86475, False),
    ],
)
def test_road_files(public_data, name, vertices, arcs, is_planar):
    graph = planarsp.read_graph(public_data / "road" / name)
    assert (graph.vertex_count, graph.arc_count, graph.is_planar) == (vertices, arcs, is_planar)
    check_hidden(graph, graph.weights * np.random.default_rng(1).integers(1, 1001, arcs))


def test_california(public_data):
    edges, nodes = public_data / "road/cal.cedge.gz", public_data / "road/cal.cnode.gz"
    graph = planarsp.read_graph(edges, positions=nodes, directed=False)
    assert np.array_equal(graph.weights, np.tile(np.loadtxt(edges)[:, 3], 2))
    assert np.array_equal(graph.positions, np.loadtxt(nodes)[:, 1:])
    assert graph.is_planar
    check_hidden(graph, graph.weights)


def test_energy_on_amherst(public_data):
    network = nx.read_graphml(public_data / "road/amherst_bike.graphml.gz")
    heights = {node: float(data["elevation"]) for node, data in network.nodes(data=True)}

    def energy(tail, head, data):
        climb = heights[head] - heights[tail]
        return 0.01 * float(data["length"]) + (climb if climb > 0 else 0.7 * climb)

    graph = planarsp.Graph.from_networkx(network, weight=energy)
    assert not graph.is_planar
    read = planarsp.read_graph(public_data / "road/amherst_bike.graphml.gz")
    assert np.array_equal(read.positions, graph.positions)
    assert sorted(read.weights) == sorted(float(each[2]) for each in network.edges(data="length"))
    check(graph, 0.7 * np.array(list(heights.values())), 0)


def test_every_graph_has_the_counts_in_the_readme(public_data):
    row = r"\| (\S+) \|.*\| (\d+) vertices, (\d+) (arcs|edges)(.*)"
    rows = re.findall(row, (public_data / "README.md").read_text())
    assert len(rows) > 30
    for name, vertices, count, kind, rest in rows:
        graph = planarsp.read_graph(public_data / name, directed=False if "cedge" in name else None)
        found = graph.arc_count if kind == "arcs" else np.count_nonzero(graph.tails <= graph.heads)
        assert (graph.vertex_count, found) == (int(vertices), int(count)), name
        for loops in re.findall(r"(\d+) loops", rest):
            assert np.count_nonzero(graph.tails == graph.heads) == int(loops)
        assert graph.vertex_count > 10**5 or graph.is_planar == ("not planar" not in rest)


def test_coordinates_and_heights(public_data):
    files = public_data / "mesh2d/whitaker3.mtx.gz", public_data / "mesh2d/whitaker3_coord.mtx"
    graph = planarsp.read_graph(files[0], positions=files[1])
    assert np.array_equal(graph.positions, scipy.io.mmread(files[1]))
    tile = planarsp.read_graph(public_data / "dem/N44W072.hgt.gz", weight=lambda tail, *_: tail)
    assert (tile.vertex_count, tile.weights.min(), tile.weights.max()) == (1201**2, 115, 1908)


def test_published_cycle_ratios(public_data):
    """The folder's README lists Dasdan's values, to two decimals; a star allows 0.01 more."""
    row = r"\| (cycle_ratio/\S+) .*min ratio ([\d.]+)(\*?); max ratio ([\d.]+)(\*?)"
    rows = re.findall(row, (public_data / "README.md").read_text())
    assert len(rows) == len(list((public_data / "cycle_ratio").iterdir()))
    for name, least, is_least_loose, greatest, is_greatest_loose in rows:
        graph = planarsp.read_graph(public_data / name)
        for solver, published, is_loose in (
            (planarsp.minimum_ratio_cycle, least, is_least_loose),
            (planarsp.maximum_ratio_cycle, greatest, is_greatest_loose),
        ):
            for method in ["auto", "howard", "newton"] + ["megiddo"] * graph.is_planar:
                result = solver(graph, method=method)
                assert abs(result.value - float(published)) <= (0.0151 if is_loose else 0.0051)
                planarsp.verify(graph, result)
