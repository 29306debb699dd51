import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array

import planarsp
from _planarsp.runtime.facades import record_of
from benchmarks import families
from benchmarks.instances import graph_of
from planarsp import Graph, InputError, find_negative_cycle, shortest_paths
from separators.derived.piece_trees import built_tree
from tests import reference
from tests.graphs import distances_by_scipy, messy_graph, slow
from tests.reference import METHODS

HARD_CASES = json.loads((Path(__file__).parents[2] / "hard_cases.json").read_text())["cases"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["kind"])
def test_hard_case(case, method):
    graph = Graph(*zip(*case["arcs"], strict=True), vertex_count=case["vertex_count"])
    if method not in reference.methods_for(graph):
        return
    cycle = find_negative_cycle(graph, method=method)
    assert (cycle is not None) == case["has_negative_cycle"]
    if cycle is None:
        reference.check_potential(graph, planarsp.feasible_potential(graph, method=method))
    else:
        reference.check_cycle(graph, cycle)
        with pytest.raises(planarsp.NegativeCycleError):
            planarsp.feasible_potential(graph, method=method)
    if case["distances_from_0"] == "negative cycle":
        with pytest.raises(planarsp.NegativeCycleError) as caught:
            shortest_paths(graph, 0, method=method)
        reference.check_cycle(graph, caught.value.cycle)
    else:
        result = shortest_paths(graph, 0, method=method)
        expected = [np.inf if value is None else value for value in case["distances_from_0"]]
        assert result.distances.tolist() == pytest.approx(expected, rel=1e-14, abs=0)
        planarsp.verify(graph, result)


@pytest.mark.parametrize("batch", [0, *slow(*range(1, 25))])
def test_messy_graphs_agree_with_the_exact_reference(batch):
    seeds = range(80 * batch, 80 * (batch + 1))
    skipped = () if batch < 6 else ("hubs",)  # it takes as long as all the others together
    assert (
        5 < sum(reference.check_solvers(messy_graph(seed), 0, None, skipped) for seed in seeds) < 50
    )


def test_dijkstra_agrees_with_the_exact_reference():
    for seed in range(300):
        graph = messy_graph(seed)
        graph = graph.with_weights(np.abs(graph.weights) * (0.1 if seed % 2 else 1))
        expected = reference.bellman_ford(graph.vertex_count, reference.exact_arcs(graph), [0])
        reference.check_tree(graph, shortest_paths(graph, 0, method="dijkstra"), expected)


@pytest.mark.parametrize("method", METHODS)
def test_graphs_without_arcs_or_vertices(method):
    assert find_negative_cycle(Graph([], []), method=method) is None
    assert planarsp.feasible_potential(Graph([], []), method=method).shape == (0,)
    reference.check_solvers(Graph([], [], vertex_count=2), 1, [method])
    reference.check_solvers(Graph([0], [0], [0.5]), 0, [method])
    reference.check_solvers(Graph([0, 1], [1, 0], [np.inf, np.inf]), 0, [method])


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("grid", "bellman-ford"),
        ("delaunay", "bellman-ford"),
        ("maze", "goldberg-radzik"),
        ("snake", "goldberg-radzik"),
        ("rough maze", "ddg"),
    ],
)
def test_auto_decomposes_only_when_label_correcting_is_slow(name, method):
    instance = families.FAMILIES[name](40_000)
    graph = graph_of(instance)
    result = shortest_paths(graph, instance.source)
    assert result.method == method
    assert (built_tree(record_of(graph.topology)) is not None) == (method == "ddg")
    expected = distances_by_scipy(graph, instance.potential, instance.source)
    assert np.array_equal(result.distances, expected)
    assert shortest_paths(graph.with_weights(np.abs(graph.weights)), 0).method == "dijkstra"


def test_when_the_decomposition_cannot_fit_only_auto_goes_on(monkeypatch):
    instance = families.maze(40_000)
    graph = graph_of(instance)
    assert len(graph.decomposition) > 1
    monkeypatch.setattr("_planarsp.runtime.memory._ALWAYS_FITS", 0)
    monkeypatch.setattr("_planarsp.runtime.memory.available_bytes", lambda: 10**7)
    with pytest.raises(planarsp.TooLargeError, match="bellman-ford") as caught:
        shortest_paths(graph, instance.source, method="ddg")
    assert caught.value.bytes_needed > 10**7
    result = shortest_paths(graph, instance.source)
    assert result.method == "goldberg-radzik"
    planarsp.verify(graph, result)


def test_results_speak_in_labels():
    graph = Graph([0, 1, 0], [1, 2, 2], [5, -2, 4], labels=["a", ("b", 1), 7, None])
    result = shortest_paths(graph, "a")
    assert result.path(7) == planarsp.Path(["a", ("b", 1), 7], [0, 1], 3)
    assert result.path("a") == planarsp.Path(["a"], [], 0)
    assert (result.path(None), result.distance(None)) == (None, np.inf)
    assert result.to_dict() == {"a": 0, ("b", 1): 5, 7: 3}
    assert result.parent_arcs.tolist() == [-1, 0, 1, -1]


def test_solvers_take_networkx_and_scipy():
    network = nx.DiGraph([("x", "y", {"weight": -2}), ("y", "z", {"weight": 1})])
    assert shortest_paths(network, "x").to_dict() == {"x": 0, "y": -2, "z": -1}
    assert find_negative_cycle(network.to_undirected()).vertices == ["x", "y"]
    matrix = coo_array(([0, 8, 3], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    assert shortest_paths(matrix, 0).distances.tolist() == [0, 0, 3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"source": 2}, "no vertex 2"),
        ({"source": -1}, "no vertex -1"),
        ({"source": "0"}, "no vertex '0'"),
        ({"source": 0.5}, "no vertex 0.5"),
        ({"source": [0]}, r"no vertex \[0\]"),
        ({"method": "fast"}, "'hammocks', not 'fast'"),
        ({"method": "dijkstra"}, "arc 0, from 0 to 1, has the weight -1"),
        ({"threads": 0}, "threads must be"),
        ({"progress": "yes"}, "progress must be"),
        ({"graph": np.eye(2)}, "not ndarray"),
    ],
)
def test_bad_arguments_name_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        shortest_paths(**{"graph": Graph([0], [1], [-1]), "source": 0, **options})


def test_dijkstra_finds_no_cycles():
    with pytest.raises(InputError, match="not 'dijkstra'"):
        find_negative_cycle(Graph([0], [1]), method="dijkstra")


def test_progress_is_reported_stage_by_stage():
    reports = []
    graph = graph_of(families.grid(40_000))
    shortest_paths(graph, 0, method="ddg", progress=lambda *report: reports.append(report))
    assert list(dict(reports)) == ["decomposing", "merging pieces"]
    assert all(0 <= share <= 1 for _, share in reports)
    assert reports[-1][1] == pytest.approx(1)


def test_edited_parent_arcs_cannot_hang_a_path():
    result = shortest_paths(Graph([0, 1, 2], [1, 2, 1]), 0)
    for arc in (2, 99, -1):
        result.parent_arcs[1] = arc
        with pytest.raises(planarsp.VerificationError):
            result.path(2)
