"""The method "labels", and when "auto" takes it up."""

import pickle

import numpy as np
import pytest

import planarsp
from benchmarks import families, shapes
from benchmarks.instances import graph_of, index_of
from ddg.labels import filling, index
from planarsp import DistanceOracle, Graph
from tests import reference
from tests.graphs import messy_graph, rounds


def check_pairs(oracle, count=3000):
    graph, rng = oracle.graph, np.random.default_rng(0)
    starts = rng.integers(0, graph.vertex_count, 10)
    expected = planarsp.distance_matrix(graph, starts, method="johnson")
    rows, targets = rng.integers(0, 10, count), rng.integers(0, graph.vertex_count, count)
    found = oracle.distances(starts[rows], targets)
    np.testing.assert_allclose(found, expected[rows, targets], rtol=0, atol=1e-3)
    for source, target, distance in zip(starts[rows[:30]], targets, found, strict=False):
        assert oracle.distance(source, target) == distance
        path = oracle.path(source, target)
        assert path.weight == pytest.approx(distance, abs=1e-3)
        planarsp.verify(graph, path)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_all_pairs_and_paths_of_messy_graphs(scale):
    for seed in range(rounds(30, 300)):
        graph = messy_graph(seed)
        if planarsp.find_negative_cycle(graph) is None:
            distances, sizes = (each * scale for each in reference.all_pairs(graph))
            graph = graph.with_weights(graph.weights * scale)
            oracle = DistanceOracle(graph, method="labels")
            ends = np.indices(distances.shape).reshape(2, -1)
            found = oracle.distances(*ends).reshape(distances.shape)
            reference.check_distances(graph, found, distances, sizes)
            for pair in map(tuple, ends.T[::37].tolist()):
                reference.check_path(graph, oracle.path(*pair), *pair, distances[pair], sizes[pair])


def test_labels_follow_the_weights_through_every_form(monkeypatch):
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_FLOAT32", 0)
    instance = families.delaunay(3000)
    oracle = DistanceOracle(graph_of(instance), method="labels")
    even = (instance.tails ^ instance.heads) % 7
    for weights, size in ((instance.weights, 8), (even, 4), (instance.weights / 10, 16)):
        oracle.reweight(weights)
        labels = index_of(oracle).labels
        assert sum(
            each.nbytes for each in {id(each): each for each in labels}.values()
        ) == size * len(labels[0])
        assert oracle.label_bytes >= size * len(labels[0])
        check_pairs(oracle)
        oracle.update(range(0, 900, 7), weights[:900:7] + 500)
        check_pairs(oracle)
        with pytest.raises(planarsp.NegativeCycleError):
            oracle.update(5, -(10**6))
        check_pairs(oracle)
    check_pairs(pickle.loads(pickle.dumps(oracle)))


@pytest.mark.slow
def test_labels_widen_where_only_they_outgrow_float32(monkeypatch):
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_FLOAT32", 0)
    for weight in range(150_001, 900_000, 150_000):
        oracle = DistanceOracle(
            Graph(range(99), range(1, 100), np.full(99, weight)), method="labels"
        )
        assert oracle.distances([0] * 100, range(100)).tolist() == [weight * k for k in range(100)]
        assert oracle.label_bytes >= sum(each.nbytes for each in index_of(oracle).labels)
    oracle.reweight(np.arange(99))
    assert index_of(oracle).labels.outward.dtype == np.float32


def test_an_update_fills_only_the_labels_below_its_highest_change(monkeypatch):
    graph = Graph(*shapes.tube(8000, 4).T, directed=False)
    oracle, filled, fill = DistanceOracle(graph, method="labels"), [], filling._fill
    oracle.update(0, 2)
    monkeypatch.setattr(
        filling, "_fill", lambda *given: filled.append(given[-1] - given[-2]) or fill(*given)
    )
    oracle.update(3000, 2)
    assert sum(filled) < len(index_of(oracle).elimination.layout.tree.left) / 4
    check_pairs(oracle)


def test_labels_that_cannot_fit_say_what_they_need(monkeypatch):
    graph = graph_of(families.grid(10_000))
    need = DistanceOracle(graph, method="ddg").label_bytes
    monkeypatch.setattr("_planarsp.runtime.memory._ALWAYS_FITS", 0)
    monkeypatch.setattr("_planarsp.runtime.memory.available_bytes", lambda: need // 2)
    with pytest.raises(planarsp.TooLargeError, match='"labels" needs') as caught:
        DistanceOracle(graph, method="labels")
    assert 0.95 * need < caught.value.bytes_needed <= need


def test_auto_takes_up_labels_once_they_have_been_paid_for(monkeypatch, tmp_path):
    instance = families.grid(10_000)
    DistanceOracle(graph_of(instance)).save(tmp_path / "index")
    oracle = DistanceOracle.load(tmp_path / "index")
    check_pairs(oracle)
    assert oracle.method == "ddg"
    stages, ends = set(), np.zeros(200_000, int)
    oracle.distances(ends, ends, progress=lambda stage, _: stages.add(stage))
    assert stages == {"labelling"}
    check_pairs(oracle)
    assert oracle.method == "labels"
    oracle.update(0, instance.weights[0] + 1)
    check_pairs(oracle)
    assert oracle.method == "ddg"
    room = oracle.label_bytes
    monkeypatch.setattr(index, "available_bytes", lambda: 3 * room)
    monkeypatch.setattr(index, "_LEAST_COST", 0)
    check_pairs(oracle, 40_000)
    assert oracle.method == "ddg"
