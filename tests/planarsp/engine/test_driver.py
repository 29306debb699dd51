"""The driver of "auto" by itself, and a guard of counted work for each cliff that it removes."""

import gc
import math
import weakref

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph

import planarsp
from _planarsp.runtime import Job, TooLargeError
from _planarsp.runtime.interpreter import interpret
from _planarsp.search.flows import GlobalMinCut, Pseudoflow, build_residual, pseudoflow
from _planarsp.search.paths import GoldbergRadzik, Johnson, LabelCorrecting, dijkstra, johnson
from _planarsp.search.ratio import RatioProblem, howard
from benchmarks import families, shapes
from benchmarks.instances import graph_of
from ddg.elimination import Index
from planarsp import Graph, backend
from planarsp.engine import driver
from planarsp.engine.driver import Entrant, Price
from planarsp.engine.methods import by_bit_parallel, by_ddg
from planarsp.graph.core import digraph_of
from separators.derived import built_tree, skeleton_of
from tests.graphs import messy_graph

POINT = digraph_of(Graph([0], [1])).structure
TURN = driver.first_turn(POINT)


def entrant(name, need, turns, **options):
    def run(budget):
        turns.append((name, budget / TURN))
        return name if budget >= need * TURN else None

    return Entrant(run, **options)


def test_searches_take_turns_on_doubling_budgets_until_one_ends():
    turns = []
    entrants = [entrant("a", 99, turns), entrant("b", 4, turns, handicap=4 * TURN)]
    assert driver.race(POINT, entrants, driver.NO_DECOMPOSITION) == "b"
    assert turns == [("a", 1), ("a", 2), ("a", 4), ("b", 1), ("b", 2), ("b", 4)]


def test_a_head_start_between_two_budgets_is_not_cut_short():
    turns = []
    entrants = [entrant("a", 3, turns), entrant("b", 99, turns, handicap=3 * TURN)]
    assert driver.race(POINT, entrants, driver.NO_DECOMPOSITION) == "a"
    assert turns == [("a", 1), ("a", 2), ("a", 4)]


def test_no_search_spends_more_than_the_price():
    turns = []
    assert driver.race(POINT, [entrant("a", 99, turns)], [Price(3 * TURN), Price(7 * TURN)]) is None
    assert [budget for _, budget in turns] == [1, 2, 3, 6, 7]


@pytest.mark.parametrize(("is_trusted", "budgets"), [(True, []), (False, [1, 2, 4, 8])])
def test_a_high_price_is_not_paid_on_a_forecast_alone(is_trusted, budgets):
    turns = []
    gloomy = entrant("a", 99, turns, forecast=lambda: math.inf)
    assert driver.race(POINT, [gloomy], [Price(64 * TURN, is_trusted)]) is None
    assert [budget for _, budget in turns] == budgets


def test_the_searches_go_on_if_the_decomposition_does_not_fit():
    def too_large():
        raise TooLargeError("no room", 1)

    assert driver.drive(POINT, [entrant("a", 99, [])], [Price(TURN)], too_large) == "a"
    with pytest.raises(TooLargeError):
        driver.drive(POINT, [Entrant(lambda _: None)], [Price(TURN)], too_large)


def network(edges):
    lengths = np.random.default_rng(0).integers(1, 1001, len(edges))
    return Graph(*edges.T, lengths, directed=False)


def structure_of(graph):
    return digraph_of(graph).structure


def passes(work, graph):
    return sum(work) / (graph.arc_count + graph.vertex_count)


@pytest.fixture
def scans(monkeypatch):
    """The work of each batch of Dijkstra's searches that ends."""
    work, run = [], Johnson._run

    def counted(*arguments):
        work.append(run(*arguments))
        return work.pop() if work[-1] == math.inf else work[-1]

    monkeypatch.setattr(Johnson, "_run", counted)
    return work


def test_label_correcting_is_given_up_within_two_passes_on_a_rough_maze(monkeypatch):
    searches, begin = [], LabelCorrecting.__init__

    def noted(search, *arguments):
        searches.append(search)
        begin(search, *arguments)

    monkeypatch.setattr(LabelCorrecting, "__init__", noted)
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    instance = families.rough_maze(40_000)
    assert planarsp.shortest_paths(graph := graph_of(instance), instance.source).method == "ddg"
    assert passes([each.work for each in searches], graph) < 2


def test_searches_that_are_given_up_hold_no_memory_during_the_merges(monkeypatch):
    held, begin, merge = [], LabelCorrecting.__init__, by_ddg.paths

    def noted(search, arcs, star, *rest):
        held.extend([weakref.ref(search), weakref.ref(star.out_arcs)])
        begin(search, arcs, star, *rest)

    def checked(*arguments):
        assert {each() is None for each in held} == {True}
        return merge(*arguments)

    monkeypatch.setattr(LabelCorrecting, "__init__", noted)
    monkeypatch.setattr(by_ddg, "paths", checked)
    instance = families.rough_maze(40_000)
    assert planarsp.shortest_paths(graph_of(instance), instance.source).method == "ddg"


def test_a_few_rows_that_cost_about_as_much_as_cutting_are_not_sampled_first(scans):
    graph = network(shapes.mesh(10_000))
    planarsp.distance_matrix(graph, range(10))
    assert skeleton_of.if_built(structure_of(graph)) is None
    assert passes(scans, graph) < 11


@pytest.mark.parametrize("work_per_call", [1000, 1 << 21])
def test_one_search_through_a_hub_is_run_once(work_per_call, scans, monkeypatch):
    planarsp.csgraph.dijkstra(network(shapes.grid(20_000)).to_scipy(), indices=0, limit=1)
    monkeypatch.setattr(johnson, "WORK_PER_CALL", work_per_call)
    graph = network(np.column_stack([np.zeros(50_000, int), np.arange(1, 50_001)]))
    planarsp.csgraph.dijkstra(graph.to_scipy(), indices=0, limit=1)
    assert sum(scans) < 60_000


def test_long_detours_on_a_tree_are_not_priced_like_roads(scans):
    graph = network(shapes.tree(10_000))
    planarsp.replacement_paths(graph, 0, int(planarsp.shortest_paths(graph, 0).distances.argmax()))
    assert built_tree(structure_of(graph))
    assert passes(scans, graph) < 8


def test_detours_on_a_large_tree_wait_for_no_potential():
    graph = graph_of(families.on_edges(shapes.tree(60_000)))
    assert set(planarsp.replacement_paths(graph, graph.tails[0], graph.heads[0]).distances) == {
        np.inf
    }
    assert not digraph_of(graph).potentials


def test_detours_stop_once_a_sample_forecasts_too_much(scans):
    graph = network(shapes.mesh(1000))
    planarsp.replacement_paths(graph, 0, int(planarsp.shortest_paths(graph, 0).distances.argmax()))
    assert passes(scans, graph) < 5


def test_a_diameter_on_roads_counts_the_searches_to_come(scans):
    planarsp.diameter(graph := network(shapes.roads(10_000)))
    assert passes(scans, graph) < 5


def test_a_few_rows_of_a_small_tree_are_swept(scans):
    planarsp.distance_matrix(graph := network(shapes.tree(10_000)), range(8))
    assert passes(scans, graph) < 2


def nearest(graph, count):
    return np.argsort(planarsp.shortest_paths(graph, 0).distances)[:count]


def test_rows_that_take_ten_passes_cut_nothing():
    planarsp.distance_matrix(graph := network(shapes.mesh(10_000)), range(12), range(12))
    assert skeleton_of.if_built(structure_of(graph)) is None


def test_sweeps_to_a_few_targets_are_not_priced_as_whole_ones(scans):
    ball = nearest(graph := network(shapes.tree(50_000)), 1000)
    planarsp.distance_matrix(graph, ball, ball)
    assert passes(scans, graph) < 12


def test_policy_iteration_is_not_given_up_for_two_like_rounds(monkeypatch):
    counts = iter([4011, 2744, 900, 173, 23, 2, 2])
    monkeypatch.setattr(howard, "_improve", lambda *_: next(counts))
    own = digraph_of(network(shapes.tree(100)))
    (search := howard.Howard(RatioProblem(own.arcs, own.weights, None), Job(0))).run(7)
    assert search.rounds_left() < 2


def test_one_short_search_of_a_large_matrix_starts_no_thread(monkeypatch):
    matrix = network(shapes.tree(750_000)).to_scipy()
    monkeypatch.setattr("_planarsp.runtime.workers.Workers.submit", None)
    near = planarsp.csgraph.dijkstra(matrix, indices=0, limit=300)
    assert np.array_equal(near, csgraph.dijkstra(matrix, indices=0, limit=300))


def test_a_small_matrix_of_groups_starts_no_thread(monkeypatch):
    monkeypatch.setattr("_planarsp.runtime.workers.Workers.submit", None)
    groups = np.arange(200).reshape(8, -1).tolist()
    planarsp.group_distances(network(shapes.components(10_000)), groups, threads=2)


def test_the_depth_of_a_unit_matrix_is_found_without_a_heap(scans):
    graph = Graph(*shapes.hub(40_000).T, directed=False)
    planarsp.distance_matrix(graph, range(1, 201), range(20_000, 20_200))
    assert passes(scans, graph) < 1


def test_one_long_search_does_not_spoil_a_sample():
    """The first source lies in a grid, and each other one has a single edge."""
    grid = shapes.grid(2500)
    graph = network(np.vstack([grid, grid.max() + 1 + np.arange(200).reshape(-1, 2)]))
    planarsp.distance_matrix(graph, [0, *range(2500, 2700, 2)])
    assert skeleton_of.if_built(structure_of(graph)) is None


def test_searches_that_are_soon_over_start_no_thread(monkeypatch):
    monkeypatch.setattr("_planarsp.runtime.workers.Workers.submit", None)
    planarsp.distance_matrix(network(shapes.components(1000)), range(0, 900, 3), threads=2)


def test_short_detours_cut_nothing(scans):
    graph = network(shapes.random(3000))
    found = planarsp.replacement_paths(graph, 0, 2999)
    assert skeleton_of.if_built(structure_of(graph)) is None
    assert passes(scans, graph) <= 2 * len(found.distances)
    assert found.distances.tolist() == [
        found.detour(at).weight for at in range(len(found.distances))
    ]


def test_long_detours_on_a_small_graph_take_the_decomposition(scans):
    graph = network(shapes.grid(1000))
    planarsp.replacement_paths(graph, 0, graph.vertex_count - 1)
    assert passes(scans, graph) < 10


def test_all_pairs_of_small_components_cut_nothing():
    planarsp.closeness_centrality(graph := network(shapes.components(1000)))
    assert built_tree(structure_of(graph)) is None


def test_the_lightest_cycle_takes_no_pass_for_each_arc_without_separators(scans):
    graph = network(shapes.random(3000))
    cycle = planarsp.minimum_cycle(graph)
    assert (cycle.method, built_tree(structure_of(graph))) == ("dijkstra", None)
    assert passes(scans, graph) < graph.arc_count / 100


@pytest.mark.parametrize("shape", [shapes.grid, shapes.components])
def test_near_ends_and_small_components_cut_nothing(shape, scans):
    graph = network(shape(20_000))
    ends = np.argsort(planarsp.shortest_paths(graph, 7000).distances)[:40]
    targets = ends if shape is shapes.grid else None
    expected = csgraph.dijkstra(graph.to_scipy(), indices=ends)[:, targets].squeeze()
    assert np.array_equal(planarsp.distance_matrix(graph, ends, targets), expected)
    assert skeleton_of.if_built(structure_of(graph)) is None
    assert passes(scans, graph) < 2


def test_a_large_tree_takes_one_pass_and_no_heap():
    graph = network(shapes.tree(60_000))
    found, plain = (planarsp.shortest_paths(graph, 7, method=by) for by in ("auto", "dijkstra"))
    assert found.method == "bellman-ford"
    assert np.array_equal(found.distances, plain.distances)
    far = int(plain.distances.argmax())
    assert planarsp.shortest_path(graph, 7, far).weight == plain.distances[far]


def test_many_sources_of_a_large_graph_take_no_heap():
    graph, sources = network(shapes.grid(60_000)), range(0, 59_000, 1000)
    found = planarsp.shortest_paths(graph, sources=sources)
    assert found.method == "bellman-ford"
    expected = csgraph.dijkstra(graph.to_scipy(), indices=sources, min_only=True)
    assert np.array_equal(found.distances, expected)


def test_a_large_tree_is_priced_by_its_cuts_alone(scans):
    graph = network(shapes.tree(60_000))
    prices = driver.dual_prices(structure_of(graph), lambda: True, lambda: False)
    assert passes([price.work for price in prices], graph) < 2
    planarsp.distance_matrix(graph, range(6))
    assert built_tree(structure_of(graph))
    assert passes(scans, graph) < 1


def test_bellman_ford_ends_if_few_labels_are_out_of_date(monkeypatch):
    """A hub changes all labels late, so that the share which stays forecasts a long search."""
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    monkeypatch.setattr(GoldbergRadzik, "__init__", None)
    graph = graph_of(families.on_edges(shapes.hub(60_000)))
    assert planarsp.find_negative_cycle(graph) is None
    assert skeleton_of.if_built(structure_of(graph)) is None


def test_unit_weights_of_great_depth_are_swept_at_any_price(monkeypatch):
    monkeypatch.setattr(driver, "STEPS_PER_SCAN", 3)
    monkeypatch.setattr(by_bit_parallel, "searches", None)
    graph = network(shapes.grid(20_000))
    graph = graph.with_weights(np.ones(graph.arc_count))
    assert planarsp.distance_matrix(graph, range(0, 19_000, 20), range(1, 19_000, 20)).min() == 1


def test_calls_on_one_matrix_share_a_workspace_until_it_is_deleted(monkeypatch):
    made, make = [], dijkstra.new_labels

    def noted(count):
        made.append(weakref.ref((labels := make(count)).seen))
        return labels

    monkeypatch.setattr(dijkstra, "new_labels", noted)
    matrix = network(shapes.grid(20_000)).to_scipy()
    for source, is_joint in enumerate([False, True, False]):
        options = {"indices": [source], "limit": 900, "min_only": is_joint}
        ours, theirs = (each.dijkstra(matrix, **options) for each in (planarsp.csgraph, csgraph))
        assert np.array_equal(ours, theirs)
    del matrix
    gc.collect()
    assert [each() for each in made] == [None]


def test_a_workspace_never_serves_another_matrix_at_the_same_address(monkeypatch):
    monkeypatch.setattr(dijkstra, "id", lambda _: 0, raising=False)
    matrices = [network(shapes.path(count)).to_scipy() for count in (30, 3000)]
    for matrix in matrices:
        ours, theirs = (
            each.dijkstra(matrix, indices=0, limit=1e9) for each in (planarsp.csgraph, csgraph)
        )
        assert np.array_equal(ours, theirs)


def test_pseudoflow_never_walks_over_the_risen_children_of_a_hub(monkeypatch):
    """Each neighbour of the hub has a surplus, and a deficit of any size behind it."""
    spokes, looks = np.arange(1, 1001), []
    tails = np.column_stack([0 * spokes, spokes, spokes, spokes + 1000]).astype(np.int32).ravel()
    excess = np.r_[-250.0, np.full(1000, 3), -np.random.default_rng(0).integers(0, 7, 1000)]
    capacities = np.tile([5.0, 5, 2, 2], 1000)
    residual = build_residual(tails, capacities, len(excess), Job(0))
    search = Pseudoflow(residual, excess, Job(0))
    monkeypatch.setattr(pseudoflow, "unsigned", lambda at: looks.append(at) or at)
    assert interpret(pseudoflow._advance.py_func, (search._forest, 10**9, 0))
    assert len(looks) < 10 * search.work


def test_pseudoflow_makes_its_labels_exact_shortly_before_it_would_be_given_up(monkeypatch):
    """Else a surplus that is shut in would still be rising when the budget ends."""
    tails = np.column_stack([np.arange(999), np.arange(1, 1000)]).astype(np.int32).ravel()
    excess = np.r_[1.0, np.zeros(998), -1]
    residual = build_residual(tails, np.ones(len(tails)), 1000, Job(0))
    monkeypatch.setattr(
        pseudoflow, "_advance", lambda forest, limit, _: forest.state["work"].fill(limit)
    )
    search, relabelled = Pseudoflow(residual, excess, Job(0)), []
    monkeypatch.setattr(pseudoflow, "_relabel_all", lambda _: relabelled.append(search.work))
    assert search.run(8 * 3000)
    assert relabelled == [pytest.approx(6 * 3000, rel=0.01)]


def test_sweeps_that_cost_more_than_searches_are_never_taken(monkeypatch):
    graph = network(shapes.random(6000))
    monkeypatch.setattr(Index, "run", lambda *_: pytest.fail("the pieces were merged"))
    assert planarsp.distance_matrix(graph, range(3000), range(3000)).max() > 0


def test_unit_weights_round_a_hub_share_their_passes():
    graph = network(shapes.hub(5000))
    graph = graph.with_weights(np.ones(graph.arc_count))
    assert planarsp.distance_matrix(graph, range(0, 4000, 20), range(1, 4000, 20)).max() == 2
    assert skeleton_of.if_built(structure_of(graph)) is None


def test_many_far_ends_are_swept_after_a_small_sample(scans):
    graph = network(shapes.grid(20_000))
    planarsp.distance_matrix(graph, range(0, 20_000, 200))
    assert built_tree(structure_of(graph)) is not None
    assert passes(scans, graph) < 1


@pytest.mark.parametrize(("shape", "limit"), [(shapes.grid, 900), (shapes.components, np.inf)])
def test_the_drop_in_searches_scipy_s_own_arrays(shape, limit, scans, monkeypatch):
    matrix = (graph := network(shape(20_000))).to_scipy()
    monkeypatch.delattr(planarsp.csgraph, "Graph")
    options = {"indices": range(0, 19_000, 500), "limit": limit}
    ours, theirs = (each.dijkstra(matrix, **options) for each in (planarsp.csgraph, csgraph))
    assert np.array_equal(ours, theirs)
    assert passes(scans, graph) < 1


def test_a_potential_is_left_to_the_second_early_stop():
    instance = families.grid(10_000)
    graph, known = graph_of(instance), []
    for _ in range(2):
        planarsp.verify(graph, planarsp.shortest_paths(graph, instance.source, cutoff=0))
        known.append(bool(digraph_of(graph).potentials))
    assert known == [False, True]


def test_a_minimum_cut_scans_a_hub_seldom():
    edges = shapes.hub(10_000)
    tails = (edges.max() - edges).astype(np.int32).ravel()
    search = GlobalMinCut(tails, np.ones(len(tails)), int(tails.max()) + 1, 1, 3.0, Job(0))
    assert search.run(20 * len(tails))


def test_a_hub_does_not_spoil_cheap_cuts_or_bellman_ford():
    graph = graph_of(instance := families.on_edges(shapes.hub(20_000)))
    assert graph.topology.decompose(holes=False).cutter == "hops"
    result = planarsp.shortest_paths(graph, instance.source, method="ddg")
    planarsp.verify(graph, result)


def test_bounds_on_eccentricities_waste_little_where_they_fail(monkeypatch):
    stored, fill = [], Index.fill

    def counted(index, sources, targets, *rest):
        stored.append(min(len(sources), len(targets)))
        fill(index, sources, targets, *rest)

    monkeypatch.setattr(Index, "fill", counted)
    ring = Graph(range(4000), np.roll(range(4000), 1), np.full(4000, 2), directed=False)
    assert set(planarsp.eccentricities(ring)) == {4000}
    assert 0 < sum(stored) < 4000 / 20


def test_a_priority_leaves_a_search_of_small_reach_to_networkx():
    pairs, path = nx.Graph(np.arange(2000).reshape(-1, 2).tolist()), nx.path_graph(2000)
    for name in ("shortest_path_length", "single_source_bellman_ford_path"):
        assert "few nodes" in backend.should_run(name, (pairs, 0), {})
        assert backend.should_run(name, (path, 0), {}) is True


@pytest.mark.parametrize("big", [1e9, 1e18])
def test_a_cycle_whose_sum_cancels_does_not_pass_for_the_lightest(big):
    weights = [big, 5e-17 * big, -big, 5e-18 * big, 5e-18 * big]
    cycle = planarsp.minimum_cycle(Graph([0, 1, 2, 3, 4], [1, 2, 0, 4, 3], weights))
    assert sorted(cycle.arcs) == [3, 4]


@pytest.mark.parametrize("seed", range(40))
def test_plain_searches_and_the_decomposition_agree(seed, monkeypatch):
    graph = messy_graph(seed)
    if planarsp.find_negative_cycle(graph):
        graph = graph.with_weights(abs(graph.weights))

    def answers():
        cycles = [planarsp.minimum_cycle(graph, two_way=each) for each in (False, True)]
        return [
            *planarsp.shortest_cycles(graph),
            *planarsp.bypasses(graph),
            *(cycle.weight if cycle else np.inf for cycle in cycles),
            *planarsp.replacement_paths(graph, 0, graph.vertex_count - 1).distances,
            *planarsp.distance_matrix(graph).ravel(),
        ]

    monkeypatch.setattr(driver, "tree_prices", lambda *_, **__: driver.NO_DECOMPOSITION)
    plain = answers()
    monkeypatch.setattr(driver, "tree_prices", lambda *_, **__: ())
    assert answers() == plain
