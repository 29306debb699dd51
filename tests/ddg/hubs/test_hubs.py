"""Hub sets by their definition, all pairs at every depth, and the cycle of fewest arcs."""

import math

import numpy as np
import pytest

import planarsp
from _planarsp.runtime.job import Job
from _planarsp.search.paths.trees import one_start
from benchmarks import families, shapes
from benchmarks.hubs import count_hub_merges
from benchmarks.instances import graph_of, tree_of
from ddg import DenseDistanceGraphs, hub_distances
from ddg.fr import all_pairs
from ddg.fr.hierarchy import BASE_FRONTS
from ddg.fr.shortcuts import HubHierarchy
from ddg.fr.tracing import traced_cycle
from ddg.hubs import HubSearch
from planarsp import Graph, InputError, NegativeCycleError, distance_matrix
from planarsp.graph.core import digraph_of
from tests import reference
from tests.graphs import messy_graph, slow


def by_hops(graph, most):
    """The distances within 0, 1, ... hops, for whole weights."""
    arcs = np.full((graph.vertex_count,) * 2, np.inf)
    np.minimum.at(arcs, (graph.tails, graph.heads), graph.weights)
    layers = [np.where(np.eye(len(arcs)), 0, np.inf)]
    for _ in range(most):
        layers.append(np.minimum(layers[-1], (layers[-1][:, :, None] + arcs).min(axis=1)))
    return layers


def without_cycles(count):
    graphs = (messy_graph(seed) for seed in range(count))
    mazes = [graph_of(family(49)) for family in (families.maze, families.snake)]
    return [*mazes, *(graph for graph in graphs if planarsp.find_negative_cycle(graph) is None)]


@pytest.fixture
def searches(monkeypatch):
    """Every run of the hub algorithm. Another algorithm in its place leaves none."""
    made, start = [], HubSearch.__init__

    def record(search, *arguments):
        start(search, *arguments)
        made.append(search)

    monkeypatch.setattr(HubSearch, "__init__", record)
    monkeypatch.setitem(BASE_FRONTS, "hubs", 0)
    return made


def check_hub_merges(searches, n, passes=1):
    """Lemma 21 for each merge, and that together they are so many passes over a decomposition.

    Squaring alone takes too much work, and Bellman–Ford alone too many rounds.
    """
    assert len(searches) >= passes * n / 20
    sizes, work, depth = np.transpose([(len(s.hub_sets[0]), s.work, s.depth) for s in searches])
    assert (work / (sizes**2 * np.log2(sizes))).max() <= 30
    assert (depth / np.cbrt(sizes)).max() <= 7
    assert (sizes**2).sum() <= 8 * passes * n * math.log2(n)


def inner_pieces(graph):
    return len(graph.decomposition) // 2


def test_hub_sets_meet_their_definition_and_their_bound():
    for graph in without_cycles(80):
        count = graph.vertex_count
        arrays, layers = (graph.tails, graph.heads, graph.weights), by_hops(graph, count)
        hub_sets = hub_distances(*arrays, vertex_count=count, depth=count).hub_sets
        assert len(hub_sets) == count.bit_length() or len(hub_sets[-1]) == 0
        for level, hubs in enumerate(hub_sets):
            hops = 2**level
            through = [
                (layers[k][:, hubs, None] + layers[hops - k][hubs]).min(axis=1, initial=np.inf)
                for k in range(hops + 1)
            ]
            is_minimal = layers[hops] < layers[hops - 1]
            assert (np.min(through, axis=0) == layers[hops])[is_minimal].all()
    for family in (families.maze, families.snake):
        hub_sets = hub_distances(*family(1024)[:3], depth=256).hub_sets
        shares = [len(hubs) * 2**level / 1024 for level, hubs in enumerate(hub_sets)]
        assert len(shares) == 9
        assert max(shares) <= math.log2(1024) / 2, shares


def test_all_pairs_are_right_at_every_depth():
    for graph in without_cycles(40):
        expected = by_hops(graph, graph.vertex_count)[-1]
        for depth in range(1, graph.vertex_count + 1):
            assert np.array_equal(distance_matrix(graph, method="hubs", depth=depth), expected)


@pytest.mark.parametrize("method", ["auto", "hubs"])
@pytest.mark.parametrize("scale", [0.1, *slow(1, 2**30)])
def test_some_sources_and_targets(method, scale):
    instance, rng = families.maze(900), np.random.default_rng(0)
    graph = graph_of(instance._replace(weights=instance.weights * scale))
    sources, targets = rng.integers(0, 900, 21), rng.integers(0, 900, 50)
    expected = [planarsp.shortest_paths(graph, source).distances[targets] for source in sources]
    for depth in (1, 2, 8, 64, None) if method == "hubs" else (None,):
        if depth != 1 or scale == 1:
            found = distance_matrix(graph, sources, targets, method=method, depth=depth)
            np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6 * (scale == 0.1))


def test_threads_change_nothing_and_depth_trades_against_squaring():
    instance = families.maze(900)
    one, three = (hub_distances(*instance[:3], depth=32, threads=count) for count in (1, 3))
    assert np.array_equal(one.distances, three.distances)
    assert (one.work, one.depth) == (three.work, three.depth)
    shallow = hub_distances(*instance[:3], depth=2)
    assert shallow.depth < one.depth <= 7 * 32 + 12
    assert shallow.work > 3 * one.work


def test_work_and_depth_meet_theorem_1():
    for n, d in [(256, 2), (256, 16), (1024, 16), (1024, 64)]:
        instance, log = families.maze(n), math.log2(n)
        found = hub_distances(*instance[:3], depth=d)
        assert found.work <= log**2 * (n * len(instance.tails) + (n / d) ** 3)
        assert found.depth <= 7 * d + 2 * log


def test_work_and_depth_meet_theorem_3(searches):
    for n in (625, 10_000):
        searches.clear()
        work, depth, _ = count_hub_merges(families.maze(n))
        check_hub_merges(searches, n)
        assert sum(search.work for search in searches) == work <= 20 * n * math.log2(n) ** 2
        assert max(search.depth for search in searches) < depth <= 60 * n ** (1 / 6)


def test_flows_and_matchings_take_one_pass_of_hub_merges(searches):
    """Corollary 22 (1) and (2). A grid has about as many faces as vertices."""
    n, rng = 2500, np.random.default_rng(0)
    tails, heads, _ = families.grid_arcs(n)
    flows = rng.integers(0, 100, len(tails))
    demands = np.bincount(heads, flows) - np.bincount(tails, flows)
    network = Graph(tails, heads, flows + rng.integers(0, 3, len(tails)))
    planarsp.verify(network, planarsp.feasible_flow(network, demands, method="hubs"))
    check_hub_merges(searches, n)
    searches.clear()
    assert len(planarsp.perfect_matching(Graph(*shapes.grid(n).T), method="hubs")) == n // 2
    check_hub_merges(searches, n)


def test_all_shortest_cycles_take_three_hub_merges_for_each_piece(searches):
    """Corollary 24 and Lemma 25: its own graph, and the external graph of each child."""
    graph = graph_of(families.maze(2500))
    planarsp.shortest_cycles(graph, method="hubs")
    assert len(searches) == 3 * inner_pieces(graph)
    check_hub_merges(searches, 2500, passes=3)


def test_an_external_graph_takes_one_merge_with_few_searches_by_dijkstra(searches, monkeypatch):
    """Lemmas 5 and 23: FR-Dijkstra starts only from hubs for about log² b hops."""
    sources, search_from_each = [], all_pairs._search_from_each

    def counted(union, vertices, out, first, end):
        sources.append(end - first)
        search_from_each(union, vertices, out, first, end)

    monkeypatch.setattr(all_pairs, "_search_from_each", counted)
    graph = graph_of(families.snake(1600))
    graphs = DenseDistanceGraphs(graph.topology, graph.weights, merge="hubs-fr")
    for piece in graph.decomposition:
        graphs.external(piece)
    assert 2 * inner_pieces(graph) <= len(searches) <= 3 * inner_pieces(graph)
    assert 0 < sum(sources) == sum(len(search.hub_sets[-1]) for search in searches)
    for search in searches:
        size, hops = len(search.hub_sets[0]), 2 ** (len(search.hub_sets) - 1)
        assert hops <= math.log2(size + 1) ** 2 + 1
        assert len(search.hub_sets[-1]) <= 2 * size / math.log2(size)


def test_the_cycle_of_fewest_arcs_meets_theorem_2(searches):
    """Bellman–Ford from every vertex takes a further factor of the cycle's length."""
    for girth in (32, 256):
        graph = graph_of(families.whirl(4 * girth, girth))
        assert len(planarsp.shortest_negative_cycle(graph).arcs) == girth
        n, search = graph.vertex_count, searches.pop()
        assert search.work <= 2 * n * graph.arc_count * math.log2(n)
        assert girth <= search.depth <= 4 * girth


def test_few_negative_arcs_are_the_only_hubs(searches):
    graph = Graph(*shapes.wheel(2000).T, np.full(3998, 5), directed=False)
    weights = np.where((graph.tails == 7) & (graph.heads == 8), -11, graph.weights)
    assert planarsp.shortest_negative_cycle(graph.with_weights(weights)).weight == -6
    assert sum(each.work for each in searches) < 10 * graph.arc_count


def test_the_cycle_has_the_fewest_arcs():
    found = 0
    for seed in range(600):
        graph = messy_graph(seed)
        layers = by_hops(graph, graph.vertex_count if seed < 60 else 0)
        cycle = planarsp.shortest_negative_cycle(graph)
        assert not any((layer.diagonal() < 0).any() for layer in layers) or cycle is not None
        if cycle is not None:
            found += 1
            reference.check_cycle(graph, cycle)
            assert (by_hops(graph, len(cycle.arcs) - 1)[-1].diagonal() == 0).all()
            for method, depth in (("hubs", 1), ("hubs", 4), ("ddg", None)):
                with pytest.raises(NegativeCycleError) as caught:
                    distance_matrix(graph, method=method, depth=depth)
                reference.check_cycle(graph, caught.value.cycle)
    assert found > 100


@pytest.mark.parametrize("scale", [1, 0.1])
@pytest.mark.parametrize("girth", [3, 16, 17, 100, 257])
def test_long_cycles_are_found_at_any_depth(girth, scale):
    instance = families.whirl(4 * girth, girth)
    graph = graph_of(instance._replace(weights=instance.weights * scale))
    cycle = planarsp.shortest_negative_cycle(graph)
    reference.check_cycle(graph, cycle)
    assert len(cycle.arcs) == girth
    with pytest.raises(NegativeCycleError):
        distance_matrix(graph, method="hubs", depth=4)


def test_the_shortcut_graph_needs_logarithmically_many_steps():
    instance = families.snake(2500)
    graph = graph_of(instance)
    with Job(0) as job:
        hierarchy = HubHierarchy(tree_of(graph), digraph_of(graph).weights, job)
        assert traced_cycle(hierarchy, job) is None
        hierarchy.distances(one_start(hierarchy.layout.vertex_ranks[instance.source]), job)
    assert 2 < hierarchy.steps <= 2 * graph.decomposition.depth + 2 * 20


def test_empty_graphs_and_mistakes():
    assert planarsp.shortest_negative_cycle(Graph([], [])) is None
    graph = Graph([0], [1], [-1], labels=["a", "b"])
    for method in ("auto", "hubs"):
        assert distance_matrix(Graph([], []), method=method).shape == (0, 0)
        assert distance_matrix(graph, [], ["b"], method=method).shape == (0, 1)
        assert distance_matrix(graph, ["a", "a"], ["b"], method=method).tolist() == [[-1], [-1]]
    for options, cause in [
        ({"depth": 2}, 'only the method "hubs"'),
        ({"method": "hubs", "depth": 0}, "at least 1"),
        ({"sources": "a"}, "list of labels"),
        ({"targets": ["c"]}, "no vertex 'c'"),
        ({"method": "fr"}, "not 'fr'"),
    ]:
        with pytest.raises(InputError, match=cause):
            distance_matrix(graph, **options)


def test_limits_are_met_before_the_work():
    assert planarsp.shortest_negative_cycle(Graph([0, 0], [0, 1], [-1, 1e300])).arcs == [0]
    with pytest.raises(InputError, match=r"spread of 1e\d+; the search for any negative cycle"):
        planarsp.shortest_negative_cycle(Graph([0, 1, 1], [1, 0, 2], [1, -2, 1e-80]))
    with pytest.raises(planarsp.TooLargeError, match="matrix of distances"):
        hub_distances([0], [1], [1], vertex_count=10**7)
