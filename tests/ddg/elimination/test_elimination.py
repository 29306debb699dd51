import numpy as np
import pytest

import ddg
import planarsp
from _planarsp.runtime import CHUNK, NONE, Job
from benchmarks import families, shapes
from benchmarks.instances import graph_of, tree_of
from ddg.elimination import bottom_up, plan
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.records import boundary_graph
from planarsp.graph.core import digraph_of
from separators import Topology
from separators.tree import Portable, from_portable
from tests.graphs import distances_by_scipy, messy_arcs, slow
from tests.reference import check_cycle


@pytest.fixture
def small_tasks(monkeypatch):
    """Share out even small pieces, so that the top of the tree is exercised."""
    monkeypatch.setattr(plan, "_SHORTEST_TASK", 1)
    monkeypatch.setattr(plan, "_LONGEST_TASK", 1e5)
    monkeypatch.setattr("ddg.elimination.bottom_up.SMALLEST_SHARED_FRONT", 10)
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_DROPPED", 0)


def test_shortcuts_are_those_of_plain_gaussian_elimination():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        tails, heads, count = messy_arcs(rng, most=150)
        weights = rng.integers(0, 50, len(tails))
        elimination = ddg.DenseDistanceGraphs(
            Topology(tails, heads, vertex_count=count), weights
        )._elimination
        ranks, fronts = elimination.layout.vertex_ranks, elimination.layout.fronts
        matrix = np.full((count, count), np.inf)
        np.minimum.at(matrix, (ranks[tails], ranks[heads]), weights)
        for pivot in range(count):
            later = slice(pivot + 1, None)
            through = matrix[later, pivot, None] + matrix[pivot, later]
            matrix[later, later] = np.minimum(matrix[later, later], through)
        outward, inward = [], []
        for piece in range(len(fronts.first_slot) - 1):
            front = fronts.ranks[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
            for pivot in range(*fronts.first_pivot[piece : piece + 2]):
                outward += matrix[pivot, front[front > pivot]].tolist()
                inward += matrix[front[front > pivot], pivot].tolist()
        assert elimination.engine.shortcuts.outward.tolist() == outward
        assert elimination.engine.shortcuts.inward.tolist() == inward


@pytest.mark.parametrize("name", ["delaunay", *slow("maze", "grid", "snake", "rough maze")])
def test_families_are_right_and_alike_on_any_threads(name):
    instance = families.FAMILIES[name](70_000)
    graph = graph_of(instance)
    trees = [
        ddg.DenseDistanceGraphs(graph.topology, graph.weights, threads=threads).shortest_paths(
            instance.source, threads=threads
        )
        for threads in (1, 2, 7)
    ]
    expected = distances_by_scipy(graph, instance.potential, instance.source)
    for tree in trees:
        assert np.array_equal(tree.distances, expected)
        assert np.array_equal(tree.parent_arcs, trees[0].parent_arcs)


@pytest.mark.usefixtures("small_tasks")
def test_one_source_keeps_only_the_outward_shortcuts_above_it():
    graph, job = graph_of(families.grid(20_000)), Job(0)
    elimination = Elimination(tree_of(graph), job, sources=np.array([7], np.int32))
    assert elimination.run(digraph_of(graph).weights, job) is None
    _, outward, inward, *_ = elimination.engine.shortcuts
    assert 0 < np.count_nonzero(outward) < np.count_nonzero(inward) / 4


@pytest.mark.parametrize("name", ["grid", "delaunay", "rough maze"])
@pytest.mark.parametrize("factor", [1, 0.1, 25])
@pytest.mark.usefixtures("small_tasks")
def test_one_source_finds_paths_and_cycles_without_the_other_shortcuts(name, factor, monkeypatch):
    """Times 25, float32 overflows on the maze. The cycles close at many heights of the tree."""
    monkeypatch.setattr("ddg.elimination.bottom_up.LEAST_FLOAT32", 0)
    instance, rng = families.FAMILIES[name](20_000), np.random.default_rng(0)
    graph = graph_of(instance).with_weights(instance.weights * factor)
    planarsp.verify(graph, planarsp.shortest_paths(graph, 0, method="ddg"))
    for start, end in rng.integers(0, instance.n, (4, 2)).tolist():
        path = planarsp.shortest_path(graph, start, end)
        end = path.vertices[rng.integers(1, len(path.vertices)) // rng.choice([1, 20]) or 1]
        gain = planarsp.shortest_path(graph, start, end).weight + 1
        spoilt = planarsp.Graph(
            *map(np.append, (graph.tails, graph.heads, graph.weights), (end, start, -gain))
        )
        with pytest.raises(planarsp.NegativeCycleError) as caught:
            planarsp.shortest_paths(spoilt, 0, method="ddg")
        planarsp.verify(spoilt, caught.value.cycle)


@pytest.mark.parametrize("name", shapes.SHAPES)
@pytest.mark.usefixtures("small_tasks")
def test_awkward_shapes(name):
    instance = families.on_edges(shapes.SHAPES[name](20_000))
    graph = graph_of(instance)
    graphs = ddg.DenseDistanceGraphs(graph.topology, graph.weights)
    expected = distances_by_scipy(graph, instance.potential, instance.source)
    assert np.array_equal(graphs.shortest_paths(instance.source).distances, expected)
    planarsp.verify(graph, potential=graphs.potential())


@pytest.mark.parametrize("count", [63, 64, 65, 200, 333])
@pytest.mark.usefixtures("small_tasks")
def test_cliques_cross_the_block_sizes(count):
    instance = families.on_edges(np.column_stack(np.triu_indices(count, 1)))
    graph = graph_of(instance)
    expected = distances_by_scipy(graph, instance.potential, 0)
    assert np.array_equal(planarsp.shortest_paths(graph, 0, method="ddg").distances, expected)


@pytest.mark.parametrize("size", [2, 8, 9, 16, 17, 24, 25, 40])
def test_components_give_empty_fronts_and_boundaries_that_lie_in_the_arena(size):
    """Each leaf is a path of its own. A chunk is read even from a boundary that is empty."""
    tails = np.flatnonzero(np.arange(4 * size) % size).astype(np.int32)
    graph, job = planarsp.Graph(tails, tails - 1, tails), Job(0)
    depths, none = np.zeros(len(tails), np.uint8), tails[:0]
    depths[:: size - 1] = 0, 2, 1, 2
    darts = np.column_stack([range(len(tails)), [NONE] * len(tails)]).astype(np.int32).ravel()
    parts = Portable(np.arange(4 * size, dtype=np.int32), darts, none, none, none, depths)
    elimination = Elimination(from_portable(parts, tails, tails - 1, job), job)
    engine, (centre,) = elimination.engine, elimination.plan.centres
    assert np.diff(engine.fronts.first_slot).tolist() == [size, size, 0, size, size, 0, 0]
    engine.arena[:] = np.nan
    assert elimination.run(digraph_of(graph).weights, job) is None
    assert engine.shortcuts.inward[engine.shortcuts.inward != np.inf].tolist() == tails.tolist()
    for piece in range(7):
        assert 0 <= boundary_graph(engine, piece, centre).start <= len(engine.arena) - CHUNK


@pytest.mark.usefixtures("small_tasks")
def test_one_thread_lays_a_dense_leaf(monkeypatch):
    """On many threads, several parts begin at the first row, and all but one are empty."""
    graph, assemble = planarsp.Graph(*np.triu_indices(70, 1)), bottom_up.assemble_rows
    job, has_written = Job(10**6, 64), []

    def watched(engine, piece, front, *others):
        engine.arena[:] = np.nan
        assemble(engine, piece, front, *others)
        has_written.append(not np.isnan(engine.arena).all())

    monkeypatch.setattr(bottom_up, "assemble_rows", watched)
    monkeypatch.setattr(job, "_pool", None)
    Elimination(tree_of(graph), job).run(digraph_of(graph).weights, job)
    assert sum(has_written) == 1 < len(has_written)


@pytest.mark.usefixtures("small_tasks")
def test_a_graph_that_is_one_long_task_can_be_updated():
    oracle = planarsp.DistanceOracle(planarsp.Graph(*np.triu_indices(70, 1)), method="ddg")
    oracle.update([1], [5])
    assert oracle.distance(0, 2) == 2


@pytest.mark.parametrize("seed", [0, *slow(1, 2, 3)])
@pytest.mark.usefixtures("small_tasks")
def test_long_negative_cycles_are_alike_on_any_threads(seed):
    graph = graph_of(families.swirl(12_000, seed)[0])
    cycles = [planarsp.find_negative_cycle(graph, method="ddg", threads=n) for n in (1, 2, 5)]
    assert cycles[0] == cycles[1] == cycles[2]
    check_cycle(graph, cycles[0])


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_cycle_through_every_vertex_is_unpacked(scale):
    count = 50_000
    weights = np.append(np.ones(count - 1), -count) * scale
    graph = planarsp.Graph(np.arange(count), np.roll(np.arange(count), -1), weights)
    assert planarsp.find_negative_cycle(graph, method="ddg").arcs == list(range(count))


def test_buffers_can_be_reused_after_a_cycle_and_on_other_threads():
    instance = families.grid(20_000)
    graph = graph_of(instance)
    with Job(graph.arc_count, 1) as job:
        elimination = Elimination(tree_of(graph), job)
        assert elimination.run(digraph_of(graph).weights, job) is None
        expected = elimination.engine.shortcuts.inward.copy()
    with Job(graph.arc_count, 4) as job:
        assert (
            elimination.run(digraph_of(graph.with_weights(graph.weights - 99)).weights, job)
            is not None
        )
        assert elimination.run(digraph_of(graph).weights, job) is None
    assert np.array_equal(elimination.engine.shortcuts.inward, expected)


def test_errors_of_the_package_alone():
    with pytest.raises(planarsp.NegativeCycleError) as caught:
        ddg.DenseDistanceGraphs(Topology([0, 1, 1], [1, 0, 0]), [1, 5, -2])
    assert sorted(caught.value.cycle) == [0, 2]
    with pytest.raises(planarsp.InputError, match="is 2"):
        ddg.DenseDistanceGraphs(Topology([0], [1]), [1]).shortest_paths(2)
