"""Cutting without an embedding."""

import sys
from importlib.util import find_spec

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph

import planarsp
from _planarsp.runtime import Job
from benchmarks import families, shapes
from benchmarks.instances import graph_of
from separators import Topology
from separators.dissection import corridors, cutters
from separators.skeleton import list_neighbours
from tests.graphs import delaunay_edges, distances_by_scipy, messy_arcs, rounds, slow
from tests.separators.planar_shapes import PLANAR, shuffled


def spiral(count):
    turns = np.sqrt(np.arange(count))
    return np.column_stack([turns * np.cos(4 * turns), turns * np.sin(4 * turns)])


DRAWINGS = {
    "none": lambda count: None,
    "equal": lambda count: np.ones((count, 2)),
    "collinear": lambda count: np.arange(count)[:, None] * np.array([1.0, 2.0]),
    "random": lambda count: np.random.default_rng(0).random((count, 3)) * [1, 1, 0.1],
    "spiral": spiral,
    "extreme": lambda count: spiral(count) * 10.0 ** np.linspace(-300, 305, count)[:, None],
}


def road_edges(count):
    """A thinned triangulation with a river through it, whose edges are chains."""
    rng = np.random.default_rng(0)
    edges, points = delaunay_edges(count // 2, rng)
    is_across = (points[edges[:, 0], 0] < 0.4) != (points[edges[:, 1], 0] < 0.4)
    edges = edges[rng.random(len(edges)) < np.where(is_across, 0.03, 0.45)]
    middles = count // 2 + np.arange(count // 3)
    halves = [np.column_stack([edges[: len(middles), end], middles]) for end in (0, 1)]
    return np.concatenate([*halves, edges[len(middles) :]])


def steps_by_sets(edges, order):
    """Of eliminating in `order`, with no step spent on a missing entry."""
    graph, steps = {vertex: set() for vertex in order}, 0
    for one, other in edges.tolist():
        graph[one].add(other)
        graph[other].add(one)
    for vertex in order:
        steps += len(later := graph.pop(vertex)) ** 2
        for other in later:
            graph[other] = (graph[other] | later) - {vertex, other}
    return steps


def test_messy_graphs_give_valid_trees_under_any_drawing():
    for seed in range(rounds(120, 600)):
        tails, heads, count = messy_arcs(np.random.default_rng(seed), most=300)
        positions = list(DRAWINGS.values())[seed % len(DRAWINGS)](count)
        tree = Topology(tails, heads, vertex_count=count, positions=positions).decompose(
            holes=False
        )
        tree.validate()
        assert sorted(tree.elimination_order) == list(range(count))


@pytest.mark.parametrize("count", [20_000, *slow(3000, 160_000)])
@pytest.mark.parametrize("name", PLANAR)
def test_bounds_hold_on_awkward_shapes_under_misleading_drawings(name, count):
    edges = PLANAR[name](count)
    for drawing in DRAWINGS.values():
        tree = shuffled(edges, drawing(edges.max() + 1)).decompose(holes=False)
        sizes = tree.boundary_sizes.astype(np.int64)
        assert sizes.max() <= 4 * count**0.5
        assert (sizes**2).sum() <= 24 * count * np.log2(count)
        assert tree.depth <= 2 * np.log2(count)
        assert tree.step_count <= 50 * count**1.5


@pytest.mark.parametrize(
    ("name", "most_steps"), [("grid", 10), ("delaunay", 9), ("raster", 20), ("bridges", 11)]
)
def test_drawings_give_short_cuts_at_any_scale_of_their_axes(name, most_steps):
    instance = families.FAMILIES[name](40_000)
    for scale in ([1, 1], [0.003, 1.7e4]):
        graph = graph_of(instance._replace(positions=instance.positions * scale + 100))
        tree = graph.topology.decompose(holes=False)
        assert tree.cutter == "positions"
        assert tree.step_count <= most_steps * instance.n**1.5


def test_roads_take_fewer_steps_than_in_the_order_of_metis():
    pymetis = pytest.importorskip("pymetis")

    edges = road_edges(20_000)
    tree = (topology := Topology(*edges.T)).decompose(holes=False)
    tree.validate()
    network = nx.empty_graph(topology.vertex_count)
    network.add_edges_from(edges.tolist())
    theirs = pymetis.nested_dissection([list(network[vertex]) for vertex in network])[0]
    ours = steps_by_sets(edges, tree.elimination_order.tolist())
    assert tree.cutter == "peeling"
    assert ours <= tree.step_count
    assert ours <= steps_by_sets(edges, list(theirs))


def test_the_steps_of_a_complete_graph_are_counted_exactly():
    edges = np.column_stack(np.triu_indices(12, 1))
    tree = Topology(*edges.T).decompose(holes=False)
    assert tree.step_count == steps_by_sets(edges, tree.elimination_order.tolist())


def test_a_corridor_is_cut_at_the_fewest_nodes():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        network = nx.gnm_random_graph(count := 30, int(rng.integers(25, 90)), seed=seed)
        keys, (low, high) = rng.integers(0, 9, count, np.int32), sorted(rng.integers(1, 9, 2))
        tops = np.array([keys[[node, *network[node]]].max() for node in network])
        graph = list_neighbours(np.array(network.edges, np.int32).ravel(), count, Job(0))
        flow = corridors.Flow(*np.empty((2, count), np.int32), np.empty(count, np.uint8))
        nodes, *lists = np.tile(np.arange(count, dtype=np.int32), (3, 1))
        corridor = corridors.Corridor(keys, tops, low, high)
        cut, left = corridors.cut_corridor(graph, corridor, flow, nodes, lists, count)
        assert [left, cut] == [
            np.sum(flow.sides == side) for side in (corridors.LEFT, corridors.CUT)
        ]
        assert all(set(flow.sides[list(ends)]) != {0, 1} for ends in network.edges)
        assert corridors.RIGHT not in flow.sides[keys < low]
        assert corridors.LEFT not in flow.sides[keys >= high]
        network.add_nodes_from("st")
        network.add_edges_from(("s", node) for node in range(count) if keys[node] < low)
        network.add_edges_from(("t", node) for node in range(count) if keys[node] >= high)
        assert cut == nx.node_connectivity(network, "s", "t")


def test_where_cheap_cuts_miss_the_bound_cycles_or_metis_take_over(monkeypatch):
    expander = np.array(nx.random_regular_graph(6, 5000, seed=0).edges)
    assert shuffled(expander).decompose(holes=False).cutter == (
        "metis" if find_spec("pymetis") else "bandwidth"
    )
    assert shuffled(shapes.grid(2500)).decompose(holes=False).cutter == "hops"
    monkeypatch.setattr(cutters, "_MOST_FRONT", 0.5)
    topology = shuffled(shapes.grid(2500))
    assert topology.decompose(holes=False) is topology.decomposition
    assert topology.decomposition.cutter == "cycles"


def test_a_tree_that_is_built_is_used():
    topology = shuffled(shapes.grid(900))
    assert topology.decomposition is topology.decompose(holes=False)


@pytest.mark.parametrize("has_positions", [True, False])
def test_elimination_asks_for_no_planarity_test(has_positions, monkeypatch):
    monkeypatch.setattr("separators.derived.planarity.embed", None)
    instance = families.FAMILIES["rough bridges"](20_000)
    graph = graph_of(instance, has_positions=has_positions)
    result = planarsp.shortest_paths(graph, instance.source)
    assert result.method == "ddg"
    expected = distances_by_scipy(graph, instance.potential, instance.source)
    assert np.array_equal(result.distances, expected)


def test_bridges_everywhere_are_refuted_on_a_small_part(monkeypatch):
    from separators.derived import planarity

    sizes, whole_test = [], planarity.embed

    def counted(skeleton, *others):
        sizes.append(skeleton.edge_count)
        return whole_test(skeleton, *others)

    monkeypatch.setattr(planarity, "embed", counted)
    graph = graph_of(families.bridges(40_000))
    with pytest.raises(planarsp.NotPlanarError) as caught:
        _ = graph.topology.embedding
    arcs = caught.value.arcs
    assert not nx.is_planar(nx.Graph(zip(graph.tails[arcs], graph.heads[arcs], strict=True)))
    assert max(sizes) < graph.arc_count / 20


@pytest.mark.parametrize("name", ["undrawn", *slow("drawn", "roads")])
def test_threads_do_not_change_the_tree(name):
    edges, points = delaunay_edges(80_000, np.random.default_rng(0))
    given = {"drawn": (edges, points), "undrawn": (edges,), "roads": (road_edges(80_000),)}[name]
    one, many = (shuffled(*given).decompose(holes=False, threads=threads) for threads in (1, 5))
    assert np.array_equal(one.elimination_order, many.elimination_order)
    assert np.array_equal(one.root.edges, many.root.edges)


def test_without_metis_every_answer_is_right(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    rng = np.random.default_rng(0)
    graph = planarsp.Graph(*rng.integers(900, size=(2, 4000)), rng.integers(1, 99, 4000))
    graph.decomposition.validate()
    assert graph.decomposition.cutter == "bandwidth"
    found = planarsp.DistanceOracle(graph, method="ddg").matrix(range(9))
    assert np.array_equal(found, csgraph.dijkstra(graph.to_scipy(), indices=range(9)))
