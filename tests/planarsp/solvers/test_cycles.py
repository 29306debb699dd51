"""Shortest cycles through arcs and replacement paths, against fresh searches."""

from fractions import Fraction

import numpy as np
import pytest

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of
from ddg.elimination import plan
from planarsp import Graph, InputError, NegativeCycleError, replacement_paths, shortest_cycles
from tests import reference
from tests.graphs import messy_graph, rounds, slow


def cycles_by_search(graph, arcs):
    searches = {
        head: planarsp.shortest_paths(graph, head, method="bellman-ford").distances
        for head in set(graph.heads[arcs].tolist())
    }
    return [graph.weights[arc] + searches[graph.heads[arc]][graph.tails[arc]] for arc in arcs]


@pytest.mark.parametrize("method", ["auto", "fr", "hubs"])
def test_cycles_on_messy_graphs(method):
    for seed in range(rounds(40, 100) * (4 if method == "auto" else 1)):
        graph = messy_graph(seed)
        if method != "auto" and not graph.is_planar:
            with pytest.raises(planarsp.NotPlanarError):
                shortest_cycles(graph, method=method)
        elif planarsp.find_negative_cycle(graph) is not None:
            with pytest.raises(NegativeCycleError) as caught:
                shortest_cycles(graph, method=method)
            reference.check_cycle(graph, caught.value.cycle)
        else:
            expected = np.array(cycles_by_search(graph, np.arange(graph.arc_count)))
            assert np.array_equal(shortest_cycles(graph, method=method), expected)
            tenths = shortest_cycles(graph.with_weights(graph.weights / 10), method=method)
            np.testing.assert_allclose(tenths, expected / 10, rtol=0, atol=1e-6)


@pytest.mark.parametrize("family", ["maze", "delaunay"])
def test_cycles_where_fronts_are_shared_among_threads(family, monkeypatch):
    monkeypatch.setattr(plan, "_LONGEST_TASK", 1e6)
    monkeypatch.setattr("ddg.elimination.selected_inversion.SMALLEST_SHARED_FRONT", 30)
    graph = graph_of(families.FAMILIES[family](10_000))
    arcs = np.random.default_rng(0).integers(0, graph.arc_count, 30)
    assert shortest_cycles(graph, threads=3)[arcs].tolist() == cycles_by_search(graph, arcs)
    tenths = graph.with_weights(graph.weights / 10)
    assert np.array_equal(shortest_cycles(tenths, threads=1), shortest_cycles(tenths, threads=3))


def check_replacements(graph, source, target, method="auto"):
    result = replacement_paths(graph, source, target, method=method)
    assert result.path == planarsp.shortest_paths(graph, source).path(
        target
    ) or result.path.weight == pytest.approx(
        planarsp.shortest_paths(graph, source).distance(target)
    )
    tolerance = 0 if reference.is_whole(graph) else reference.TOLERANCE
    assert len(result.distances) == (len(result.path.arcs) if result.path else 0)
    for index, distance in enumerate(result.distances):
        closed = graph.with_weights(
            np.where(np.arange(graph.arc_count) == result.path.arcs[index], np.inf, graph.weights)
        )
        arcs = reference.exact_arcs(closed, Fraction(tolerance) / 10**4)
        best, detour = (
            reference.bellman_ford(graph.vertex_count, arcs, [source]),
            result.detour(index),
        )
        assert (target not in best) == (distance == np.inf) == (detour is None)
        if detour is not None:
            planarsp.verify(closed, detour)
            assert (detour.vertices[0], detour.vertices[-1]) == (source, target)
            for found in (distance, detour.weight):
                assert abs(Fraction(found) - best[target][0]) <= tolerance * best[target][1]
    return len(result.distances)


@pytest.mark.parametrize("scale", [0.1, *slow(1)])
def test_replacements_on_messy_graphs(scale):
    arcs = 0
    for seed in range(250):
        graph = messy_graph(seed)
        graph = graph.with_weights(graph.weights * scale)
        try:
            reached = np.flatnonzero(planarsp.shortest_paths(graph, 0).distances < np.inf)
        except NegativeCycleError:
            with pytest.raises(NegativeCycleError):
                replacement_paths(graph, 0, 1)
            continue
        arcs += check_replacements(graph, 0, int(reached[-1]) if seed % 9 else 1)
    assert arcs > 300


@pytest.mark.parametrize("method", ["fr", "hubs"])
def test_replacements_by_external_graphs_take_no_elimination_and_no_search(method, monkeypatch):
    graphs = [
        graph
        for graph in map(messy_graph, range(rounds(25, 200)))
        if graph.is_planar and planarsp.find_negative_cycle(graph) is None
    ]
    for graph in graphs:
        reached = np.flatnonzero(planarsp.shortest_paths(graph, 0).distances < np.inf)
        check_replacements(graph, 0, int(reached[-1]), method)
    grid = graph_of(families.grid(200))
    expected = replacement_paths(grid, 0, 1).distances
    monkeypatch.setattr("ddg.elimination.bottom_up.Elimination.__init__", None)
    monkeypatch.setattr("planarsp.solvers.cycles.ReplacementPaths.detour", None)
    assert (
        replacement_paths(grid, 0, 1, method=method).distances.tolist() == expected.tolist() != []
    )


@pytest.mark.parametrize(
    "weights",
    [[-1e18, 1e-9, 0.3, 0.7], [1e18, -2e18, 0.3, 0.1], [-(2**52), 1 - 2**52, 2**52 + 1, 3]],
)
def test_a_huge_path_does_not_blur_a_small_detour(weights):
    assert check_replacements(Graph([0, 1, 0, 1], [1, 2, 2, 2], weights), 0, 2) == 2


def test_a_parallel_arc_stays_open_and_a_bridge_has_no_detour():
    graph = Graph([0, 0, 1, 3], [1, 1, 2, 3], [-2, 5, 1, -1], labels=["a", "b", "c", "z"])
    result = replacement_paths(graph, "a", "c")
    assert result.distances.tolist() == [6, np.inf]
    assert (result.detour(0), result.detour(-1)) == (
        planarsp.Path(["a", "b", "c"], [1, 2], 6, closed_arcs=(0,)),
        None,
    )
    assert replacement_paths(graph, "a", "z").path is None
    assert replacement_paths(graph, "a", "a").distances.shape == (0,)
    for index in (2, 0.5, True):
        with pytest.raises(InputError, match="2 arcs"):
            result.detour(index)
    assert shortest_cycles(Graph([], [])).shape == (0,)


def test_searches_take_over_when_the_decomposition_cannot_fit(monkeypatch):
    graph = graph_of(families.grid(100))
    expected = replacement_paths(graph, 0, 99).distances, planarsp.distance_matrix(graph, [3, 4])
    monkeypatch.setattr("ddg.elimination.storage._QUERY_BYTES_PER_VERTEX", 10**15)
    assert np.array_equal(replacement_paths(graph, 0, 99).distances, expected[0])
    assert np.array_equal(planarsp.distance_matrix(graph, [3, 4]), expected[1])
    with pytest.raises(planarsp.TooLargeError):
        planarsp.distance_matrix(graph, method="ddg")
