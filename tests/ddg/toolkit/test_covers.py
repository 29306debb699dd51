"""Covers, searches from several sources and round closed vertices, and the public counts."""

import math
import pickle

import numpy as np
import pytest

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of
from ddg import DenseDistanceGraphs, GraphUnion
from planarsp import Graph, InputError
from tests.graphs import messy_graph


def closed_graph(graph, vertices):
    is_closed = np.isin(graph.tails, vertices) | np.isin(graph.heads, vertices)
    return graph.with_weights(np.where(is_closed, np.inf, graph.weights))


def check_paths(graph, union, routes, starts):
    for vertex, distance in zip(union.vertices, routes.distances, strict=True):
        if (arcs := union.path(routes, vertex)) is None:
            assert distance == np.inf
            continue
        stops = np.append(graph.tails[arcs], vertex)
        assert np.array_equal(stops[1:], graph.heads[arcs])
        assert starts[stops[0]] + graph.weights[arcs].sum() == pytest.approx(distance, abs=1e-5)


@pytest.mark.parametrize("factor", [1, 0.1])
@pytest.mark.parametrize("seed", range(30))
def test_a_cover_has_the_distances_of_the_graph_with_vertices_closed(seed, factor):
    rng, graph = np.random.default_rng(seed), messy_graph(seed) if seed > 3 else None
    graph = graph_of(families.delaunay(900, seed)) if graph is None else graph
    if planarsp.find_negative_cycle(graph) is not None or graph.vertex_count < 4:
        graph = graph_of(families.grid(100, seed))
    graph = graph.with_weights(graph.weights * factor)
    pieces, wanted = (
        DenseDistanceGraphs(graph.topology, graph.weights),
        rng.permutation(graph.vertex_count)[:4],
    )
    union, starts = pieces.cover(wanted), {wanted[0]: 0, wanted[1]: 3}
    potential = pieces.potential()[union.vertices]
    routes = union.dijkstra(None, potential, sources=starts, closed_vertices=wanted[2:3])
    expected = planarsp.shortest_paths(rest := closed_graph(graph, wanted[2:3]), sources=starts)
    assert routes.distances == pytest.approx(expected.distances[union.vertices], abs=1e-5)
    check_paths(rest, union, routes, starts)
    labels = np.where(union.vertices == wanted[0], 0, np.inf)
    for _ in union.vertices:
        if ((step := union.bellman_ford_step(labels)).predecessors == -1).all():
            break
        labels = step.distances
    assert labels == pytest.approx(union.dijkstra(wanted[0], potential).distances, abs=1e-5)


def test_a_cover_is_the_leaves_and_the_siblings_of_their_root_paths():
    graph = graph_of(families.grid(2500))
    tree, pieces = graph.decomposition, DenseDistanceGraphs(graph.topology, graph.weights)
    for vertex in (0, tree.root.children[0].boundary[0]):
        leaves = [piece for piece in tree if not piece.children and vertex in piece.vertices]
        assert tree.leaves_of(vertex) == leaves
        expected = [leaf.vertices for leaf in leaves]
        for piece in leaves:
            while (piece := piece.parent) is not None:
                expected += [child.boundary for child in piece.children]
        assert pieces.cover([vertex]).vertices.tolist() == sorted({*np.concatenate(expected)})


def test_the_leaves_share_out_the_arcs_but_loops():
    graph = Graph([0, 1, 1, 2, *range(2, 99)], [1, 0, 0, 2, *range(3, 100)], vertex_count=101)
    leaves = [piece for piece in graph.decomposition if not piece.children]
    assert sorted(np.concatenate([leaf.arcs for leaf in leaves])) == [0, 1, 2, *range(4, 101)]
    assert graph.decomposition.leaves_of(100) == []
    union = DenseDistanceGraphs(graph.topology, graph.weights).cover([100])
    assert union.dijkstra(100, [0]).distances.tolist() == [0]


def test_any_union_takes_several_sources_and_gives_paths():
    graph = graph_of(families.grid(400))
    pieces = DenseDistanceGraphs(graph.topology, graph.weights)
    union = GraphUnion(map(pieces.of, graph.decomposition.root.children))
    starts = {union.vertices[0]: 5, union.vertices[-1]: 0}
    routes = union.dijkstra(None, pieces.potential()[union.vertices], sources=starts)
    expected = planarsp.shortest_paths(graph, sources=starts).distances[union.vertices]
    assert np.array_equal(routes.distances, expected)
    check_paths(graph, union, routes, starts)
    line = GraphUnion([], [0, 1, 0], [1, 2, 2], [1, 1, 5])
    assert line.dijkstra(0, [0] * 3, closed_vertices=[1]).distances.tolist() == [0, np.inf, 5]


def test_mistakes_are_named():
    graph = graph_of(families.grid(400))
    union = DenseDistanceGraphs(graph.topology, graph.weights).cover([0, 1])
    zeros, other = np.zeros(len(union.vertices)), GraphUnion([], [0], [1], [1])
    for call, cause in [
        (lambda: union.dijkstra(0, zeros), "not feasible"),
        (lambda: union.dijkstra(None, zeros), "a source or sources"),
        (lambda: union.dijkstra(0, zeros, closed_vertices=[-1]), "-1 is not among"),
        (lambda: union.path(other.dijkstra(0, [0, 0]), 1), "on this union"),
        (lambda: graph.decomposition.leaves_of(400), "400"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


def test_the_public_counts_meet_lemmas_18_and_19():
    graph = graph_of(families.grid(40_000))
    pieces = DenseDistanceGraphs(graph.topology, graph.weights)
    half = pieces.of(graph.decomposition.root.children[0])
    union, size = GraphUnion([half]), len(half.vertices)
    potential = pieces.potential()[union.vertices]
    step, routes = union.bellman_ford_step(potential), union.dijkstra(union.vertices[0], potential)
    assert (step.depth, routes.depth) == (1, size)
    assert size < step.work < 60 * size < size**2 / 3
    assert size < routes.work < 1.5 * size * math.log2(size) ** 2
    assert routes.work < half.work
    assert size < half.depth < 20 * size


def test_a_cover_refuses_to_round_whole_distances():
    cover = DenseDistanceGraphs(Graph([0, 1], [1, 2]).topology, [5, 7]).cover([0, 2])
    with pytest.raises(InputError, match=r"2\*\*53"):
        cover.dijkstra(None, np.zeros(len(cover.vertices)), sources={0: 2**53 - 2})


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (0, {"closed_vertices": [False, True, False]}, "False is not among"),
        (None, {"sources": [1, True]}, "True is not among"),
        ([0], {}, r"\[0\] is not among"),
        (None, {"sources": 0}, "sources must be a list of vertices, not 0"),
        (0, {"closed_vertices": 1}, "closed_vertices must be a list of vertices, not 1"),
    ],
)
def test_a_mask_or_a_lone_vertex_is_no_list_of_vertices(source, options, message):
    union = GraphUnion([], tails=[0, 1], heads=[1, 2], weights=[4, 3])
    with pytest.raises(InputError, match=message):
        union.dijkstra(source, [0, 0, 0], **options)


def test_graphs_can_still_be_pickled_after_a_cover():
    graph = graph_of(families.grid(100, 0))
    pieces = DenseDistanceGraphs(graph.topology, graph.weights)
    pieces.cover([0])
    loaded = pickle.loads(pickle.dumps(pieces))
    union = loaded.cover([0, 99])
    routes = union.dijkstra(0, loaded.potential()[union.vertices])
    assert np.array_equal(routes.distances, pieces.shortest_paths(0).distances[union.vertices])
