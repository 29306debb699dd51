"""Closures and pending updates, which search unions of the kept graphs."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import planarsp
from _planarsp.runtime import record_of
from benchmarks import families, shapes
from benchmarks.instances import graph_of, index_of
from ddg.elimination import count_costs
from planarsp import DistanceOracle, Graph, NegativeCycleError
from tests.graphs import rounds


@pytest.fixture
def eager_to_hold(monkeypatch):
    """Small graphs then keep many pieces, and leave most updates pending."""
    monkeypatch.setattr("ddg.elimination.index._LEAST_HELD", 0)
    monkeypatch.setattr("ddg.elimination.index._UPDATES_PER_RUN", 40)
    monkeypatch.setattr("ddg.elimination.plan._LEAST_UPDATE", 0.0)
    monkeypatch.setattr("ddg.elimination.unions._STEPS_PER_CALL", 0)
    monkeypatch.setattr("ddg.elimination.unions._STEPS_PER_ARC", 10)
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_FLOAT32", 0)


def network(kind, rng):
    """A mesh with parallel arcs, a loop, an isolated vertex, one-way arcs and ties."""
    edges = shapes.mesh(400)
    arcs = np.vstack([edges, edges[:, ::-1]])
    lengths = np.tile(rng.integers(0, 9, len(edges)), 2).astype(float)
    if kind != "symmetric":
        chosen = np.append(np.flatnonzero(rng.random(len(arcs)) < 0.9), rng.integers(0, 999, 80))
        arcs, lengths = np.vstack([arcs[chosen], [[7, 7]]]), rng.integers(0, 9, len(chosen) + 1)
        heights = rng.integers(0, 50, 401)
        lengths = lengths + heights[arcs[:, 1]] - heights[arcs[:, 0]]
    weights = {"tenths": lengths / 10, "wide": lengths * 1e-9, "large": lengths * 2**19}.get(
        kind, lengths
    )
    if kind == "wide":
        weights[arcs[:, 1] == 5] -= 1e9
        weights[arcs[:, 0] == 5] += 2e9
    return Graph(*arcs.T, weights, vertex_count=401)


@pytest.mark.usefixtures("eager_to_hold")
@pytest.mark.parametrize("kind", ["symmetric", "whole", "large", "tenths", "wide"])
@pytest.mark.parametrize("seed", range(rounds(1, 10)))
def test_a_long_run_of_updates_closures_and_queries_agrees_with_fresh_solves(kind, seed):
    rng = np.random.default_rng(seed)
    oracle, pending, refused = DistanceOracle(graph := network(kind, rng), method="ddg"), 0, 0
    unit = np.median(np.abs(graph.weights)) / 4
    for _ in range(150):
        source, target = rng.integers(0, 401, 2).tolist()
        route = oracle.path(source, target)
        busy = route.arcs if route and route.arcs else [0]
        arcs = rng.choice(busy if rng.random() < 0.7 else graph.arc_count, rng.integers(1, 4))
        weights = graph.weights.copy()
        steps = rng.integers(0 if kind == "symmetric" else -2, 6, len(arcs))
        weights[arcs] += steps * (unit if kind in ("tenths", "wide") else np.ceil(unit))
        if planarsp.find_negative_cycle(changed := graph.with_weights(weights)) is None:
            oracle.update(arcs, weights[arcs])
            graph = changed
        else:
            with pytest.raises(NegativeCycleError) as caught:
                oracle.update(arcs, weights[arcs])
            planarsp.verify(changed, caught.value.cycle)
            refused += 1
        pending += index_of(oracle).is_pending
        closed = {"closed_arcs": rng.choice(busy, rng.integers(0, 3))}
        closed["closed_vertices"] = rng.choice(graph.heads[busy], rng.integers(0, 2)).tolist()
        is_closed = np.isin(graph.tails, closed["closed_vertices"])
        is_closed |= np.isin(graph.heads, closed["closed_vertices"])
        is_closed[closed["closed_arcs"]] = True
        rest = graph.with_weights(np.where(is_closed, np.inf, graph.weights))
        expected = planarsp.shortest_paths(rest, source, method="bellman-ford").path(target)
        found = oracle.path(source, target, **closed)
        assert (found is None) == (expected is None)
        if found is not None:
            planarsp.verify(graph, found)
            size = np.abs(graph.weights[expected.arcs + found.arcs]).sum() * (
                kind in ("tenths", "wide")
            )
            for weight in (found.weight, oracle.distance(source, target, **closed)):
                assert weight == pytest.approx(expected.weight, rel=0, abs=1e-9 * size)
    assert pending > 5 or kind == "wide"
    assert refused or kind == "symmetric"


def pending_oracle():
    oracle = DistanceOracle(graph_of(families.grid(2500)), method="ddg")
    for target in range(1, 99):
        oracle.update(oracle.path(0, target).arcs[0], np.inf if target == 1 else 10**6)
        if index_of(oracle).is_pending:
            return oracle
    raise AssertionError("no update reaches far")


@pytest.mark.usefixtures("eager_to_hold")
def test_what_is_pending_is_saved_and_is_merged_for_a_matrix(tmp_path):
    oracle = pending_oracle()
    oracle.save(tmp_path / "index")
    expected = planarsp.distance_matrix(oracle.graph, range(9), method="johnson")
    assert index_of(oracle).is_pending
    for each in (
        DistanceOracle.load(tmp_path / "index"),
        pickle.loads(pickle.dumps(oracle)),
        oracle,
    ):
        assert np.array_equal(each.matrix(range(9)), expected)
        assert not index_of(each).is_pending


@pytest.mark.usefixtures("eager_to_hold")
def test_what_is_pending_is_merged_once_searches_have_cost_as_much():
    oracle, searches = pending_oracle(), 0
    while index_of(oracle).is_pending:
        oracle.distance(0, 2499)
        searches += 1
    assert 1 < searches < 200


def test_an_update_stops_at_the_first_graph_that_does_not_change():
    oracle = DistanceOracle(graph := graph_of(families.grid(2500)), method="ddg")
    updater, counts = index_of(oracle).updater, []
    for arc in range(40):
        oracle.update(arc, graph.weights[arc] + 1)
        counts.append(len(updater.merged))
    assert min(counts) == 1
    assert np.mean(counts) < graph.topology.decompose(holes=False).depth / 2


def test_threads_close_arcs_at_once_without_a_copy():
    oracle = DistanceOracle(graph := graph_of(families.grid(10_000)))
    arcs = oracle.path(0, 9999).arcs

    def ask(arc):
        return oracle.distance(0, 9999, closed_arcs=[arc])

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(ask, arcs))
    assert found == planarsp.replacement_paths(graph, 0, 9999).distances.tolist()
    assert record_of(oracle).oracle._index_copy is None


def test_a_closure_costs_a_small_part_of_merging_its_root_path():
    oracle = DistanceOracle(graph_of(families.grid(90_000)), method="ddg")
    oracle.distance(0, 1, closed_arcs=oracle.path(0, 1).arcs[::50])
    assert 0 < index_of(oracle).unions.steps < index_of(oracle).elimination.costs.work[-1] / 10


def test_an_oracle_takes_cycle_separators_where_they_save_steps(monkeypatch):
    monkeypatch.setattr("ddg.elimination.forecast._LEAST_SAVED", 0)
    graph = graph_of(instance := families.delaunay(20_000), has_positions=False)
    tree, cheap = (
        record_of(DistanceOracle(graph)).oracle.spec.tree,
        graph.topology.decompose(holes=False),
    )
    assert (tree.cuts.cutter, cheap.cutter) == ("cycles", "hops")
    assert count_costs(tree.layout).work[-1] < count_costs(cheap._tree.layout).work[-1]
    assert record_of(DistanceOracle(graph_of(instance))).oracle.spec.tree.cuts.cutter == "positions"


@pytest.mark.parametrize("method", ["ddg", "treewidth"])
def test_a_potential_is_dropped_with_the_last_negative_weight(method):
    graph = Graph([0, 0, 2, 3, 0], [1, 2, 1, 2, 3], [10, 20, 101, -100, 200])
    oracle = DistanceOracle(graph, method=method)
    assert oracle.distance(0, 1, closed_arcs=[4]) == 10
    oracle.update([3], [0.5])
    oracle.update([1, 2], [1, 1])
    assert oracle.distance(0, 1, closed_arcs=[4]) == 2


@pytest.mark.usefixtures("eager_to_hold")
def test_a_cycle_is_refused_after_the_last_negative_weight_has_gone():
    ends = families.grid(36)
    there, back = (
        np.flatnonzero((one == ends.tails[0]) & (other == ends.heads[0]))
        for one, other in ((ends.tails, ends.heads), (ends.heads, ends.tails))
    )
    weights = np.full(len(ends.tails), 500.0)
    weights[there] = -100
    oracle = DistanceOracle(Graph(ends.tails, ends.heads, weights), method="ddg")
    for arcs, weight in (([len(weights) - 1], 501), (there, 0.5), (back, 1)):
        oracle.update(arcs, [weight])
    with pytest.raises(NegativeCycleError):
        oracle.update(there, [-50])
