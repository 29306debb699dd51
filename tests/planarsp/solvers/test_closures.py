"""Closed arcs and vertices, bypasses, and the lightest cycle."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import planarsp
from _planarsp.runtime import record_of
from benchmarks import families, shapes
from benchmarks.instances import graph_of, index_of
from ddg.elimination import plan
from planarsp import DistanceOracle, Graph, InputError, NegativeCycleError, bypasses, minimum_cycle
from tests import reference
from tests.counting import lines_run
from tests.graphs import messy_graph, rounds, slow


def closing(graph, arcs=(), vertices=()):
    weights = graph.weights.copy()
    weights[list(arcs)] = np.inf
    weights[np.isin(graph.tails, vertices) | np.isin(graph.heads, vertices)] = np.inf
    return graph.with_weights(weights)


def bypass_by_search(graph, arc):
    tail, head = int(graph.tails[arc]), int(graph.heads[arc])
    back = np.flatnonzero((graph.tails == head) & (graph.heads == tail))
    closed = closing(graph, [arc, *back])
    return planarsp.shortest_paths(closed, tail, method="bellman-ford").distances[head]


def sound_graphs(count):
    graphs = (messy_graph(seed) for seed in itertools.count())
    return itertools.islice((g for g in graphs if planarsp.find_negative_cycle(g) is None), count)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_bypasses_agree_with_a_search_for_each_arc(scale):
    for graph in sound_graphs(rounds(12, 200)):
        graph = graph.with_weights(graph.weights * scale)
        expected = [bypass_by_search(graph, arc) for arc in range(graph.arc_count)]
        np.testing.assert_allclose(bypasses(graph), expected, rtol=0, atol=1e-6 * (scale < 1))


@pytest.mark.parametrize("question", [bypasses, planarsp.shortest_cycles])
def test_all_arcs_together_take_n_to_the_one_and_a_half(question):
    """A search for each arc, or from each vertex, would take n² log n."""
    shares = []
    for n in (64, 576):
        graph = graph_of(families.grid(n))
        expected = question(graph)
        lines, found = lines_run(question, graph, most=1000 * n**1.5)
        assert np.array_equal(found, expected)
        shares.append(lines / n**1.5)
    assert shares[1] <= shares[0]


@pytest.mark.parametrize("kind", ["symmetric", *slow("negative", "overflowing")])
def test_bypasses_on_a_deep_tree_in_every_form(kind, monkeypatch):
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_FLOAT32", 0)
    monkeypatch.setattr(plan, "_SHORTEST_TASK", 1e5)
    instance = families.delaunay(6000)
    graph = graph_of(instance)
    if kind == "symmetric":
        graph = graph.with_weights((graph.tails ^ graph.heads) % 50)
    if kind == "overflowing":
        ring = np.arange(20_000)
        graph = Graph(ring, np.roll(ring, 1), np.full(20_000, 1001), directed=False)
    one, many = (bypasses(graph, threads=threads) for threads in (1, 3))
    arcs = np.random.default_rng(0).integers(0, graph.arc_count, 40)
    assert np.array_equal(one, many)
    assert one[arcs].tolist() == [bypass_by_search(graph, arc) for arc in arcs]


def test_bypasses_of_odd_arcs():
    graph = Graph([0, 0, 0, 1, 2, 0], [1, 1, 1, 0, 2, 2], [5, 3, np.inf, 1, 4, 1])
    assert bypasses(graph).tolist() == [3, 5, 3, np.inf, 0, np.inf]
    assert bypasses(Graph([], [], vertex_count=2)).tolist() == []
    clique = Graph(*np.triu_indices(40, 1), directed=False)
    assert set(bypasses(clique)) == {2}
    with pytest.raises(NegativeCycleError):
        bypasses(Graph([0, 1], [1, 0], [1, -2]))


@pytest.mark.parametrize("two_way", [False, True])
def test_the_minimum_cycle_is_the_lightest_of_all_simple_cycles(two_way):
    for seed in range(rounds(60, 400)):
        rng = np.random.default_rng(seed)
        (tails, heads), heights = rng.integers(0, 8, (2, rng.integers(16))), rng.integers(0, 9, 8)
        weights = rng.integers(0, 9, len(tails)) + heights[heads] - heights[tails]
        graph, lightest = Graph(tails, heads, weights, vertex_count=8), {}
        for *ends, weight in zip(tails, heads, weights, strict=True):
            lightest[tuple(ends)] = min(lightest.get(tuple(ends), np.inf), weight)
        totals = [
            sum(lightest[ends] for ends in zip(cycle, np.roll(cycle, -1), strict=True))
            for cycle in nx.simple_cycles(nx.DiGraph(list(lightest)))
            if not two_way or len(cycle) != 2
        ]
        cycle = minimum_cycle(graph, two_way=two_way)
        assert (cycle and cycle.weight) == min(totals, default=None)
        if cycle:
            planarsp.verify(graph, cycle)
            assert not two_way or len(cycle.arcs) != 2


@pytest.mark.parametrize("method", ["labels", *slow("ddg", "treewidth")])
def test_queries_with_closures_agree_with_a_closed_graph(method):
    rng = np.random.default_rng(0)
    for graph in sound_graphs(rounds(8, 100)):
        oracle, count = DistanceOracle(graph, method=method), graph.vertex_count
        for _ in range(3 if graph.arc_count else 0):
            arcs, vertices = (
                rng.integers(0, graph.arc_count, 3),
                rng.integers(0, count, rng.integers(2)),
            )
            closed, given = closing(oracle.graph, arcs, vertices), {"closed_arcs": arcs}
            given["closed_vertices"], before = vertices, oracle.matrix()
            expected, (source, target) = planarsp.distance_matrix(closed), rng.integers(0, count, 2)
            assert np.array_equal(oracle.matrix(**given), expected)
            assert oracle.distance(source, target, **given) == expected[source, target]
            assert np.array_equal(
                oracle.distances(range(count), [0] * count, **given), expected[:, 0]
            )
            path = oracle.path(source, target, **given)
            reference.check_path(closed, path, source, target, expected[source, target], 0)
            planarsp.verify(closed, oracle.shortest_paths(source, **given))
            assert np.array_equal(oracle.matrix(), before)
            oracle.update(arcs[:2], oracle.graph.weights[arcs[:2]] + rng.choice([1, 50]))


def test_a_matrix_with_closures_merges_only_the_pieces_above_it_and_leaves_the_oracle_alone():
    graph = Graph(*shapes.tube(24_000, 4).T, directed=False)
    oracle = DistanceOracle(graph, method="ddg")
    elimination = index_of(oracle).elimination
    before = elimination.engine.shortcuts.outward.copy()
    for arc in (0, 9000, 40_000):
        assert oracle.matrix([graph.tails[arc]], [graph.heads[arc]], closed_arcs=[arc]) == 3
        assert (
            0
            < record_of(oracle).oracle._index_copy.index.updater.steps
            < elimination.costs.work[-1] / 8
        )
    assert np.array_equal(elimination.engine.shortcuts.outward, before)
    assert elimination.engine.is_symmetric


def test_callers_do_not_see_one_another_s_closures():
    ring = np.arange(500)
    oracle = DistanceOracle(Graph(ring, np.roll(ring, -1), directed=False), method="labels")

    def ask(arc):
        ends = arc, (arc + 1) % 500
        return oracle.distance(*ends, closed_arcs={arc}), oracle.distance(*ends)

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(ask, range(200))) == {(499, 1)}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"closed_arcs": [2]}, r"closed_arcs\[0\] is 2"),
        ({"closed_arcs": [True, False]}, "flatnonzero"),
        ({"closed_arcs": [(0, 1)]}, "not pairs of vertices"),
        ({"closed_vertices": ["x"]}, "no vertex 'x'"),
        ({"closed_vertices": "b"}, "must be a list"),
    ],
)
def test_bad_closures_are_named(given, message):
    with pytest.raises(InputError, match=message):
        DistanceOracle(Graph([0, 1], [1, 2], labels="abc")).distance("a", "c", **given)
