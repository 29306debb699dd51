"""Eccentricities and the diameter by bounds, against whole matrices."""

import numpy as np
import pytest

import planarsp
from _planarsp.search.paths import matrix_blocks as blocks
from benchmarks import families
from benchmarks.instances import graph_of
from planarsp import Graph
from tests.graphs import messy_graph, rounds


@pytest.mark.parametrize("scale", [1, 0.1])
def test_bounds_give_the_maxima_of_the_matrix_on_messy_graphs(scale, monkeypatch):
    monkeypatch.setattr("_planarsp.search.paths.eccentricity_bounds._BATCH", 4)
    monkeypatch.setattr("_planarsp.search.paths.eccentricity_bounds._ROUND_COST", 4)
    monkeypatch.setattr("_planarsp.search.paths.eccentricity_bounds._MOST_WASTE", 9)
    for seed in range(rounds(60, 600)):
        graph = messy_graph(seed)
        if planarsp.find_negative_cycle(graph) is None:
            graph = graph.with_weights(graph.weights * scale)
            expected, margin = planarsp.distance_matrix(graph).max(axis=1), 1e-6 * (scale < 1)
            np.testing.assert_allclose(planarsp.eccentricities(graph), expected, 0, margin)
            np.testing.assert_allclose(planarsp.diameter(graph), expected.max(), 0, margin)


@pytest.mark.parametrize(
    ("name", "function", "most_share"),
    [
        ("grid", planarsp.diameter, 0.1),
        ("grid", planarsp.eccentricities, 0.5),
        ("ring", planarsp.eccentricities, 1.15),
    ],
)
def test_few_searches_settle_a_map_and_none_is_lost_on_a_ring(
    name, function, most_share, monkeypatch
):
    ring = np.arange(4000)
    graph = graph_of(families.grid(4900)) if name == "grid" else Graph(ring, np.roll(ring, 1))
    expected, searches, run = planarsp.distance_matrix(graph).max(axis=1), [], blocks._run_blocks

    def counted(search, sources, *others):
        searches.append(len(sources))
        run(search, sources, *others)

    monkeypatch.setattr(blocks, "_run_blocks", counted)
    found = function(graph)
    assert np.array_equal(found, expected if np.ndim(found) else expected.max())
    assert sum(searches) <= most_share * graph.vertex_count
