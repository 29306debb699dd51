import numpy as np
import pytest
from matplotlib.figure import Figure

import planarsp
from benchmarks import families, shapes
from benchmarks.instances import graph_of
from planarsp import Graph, plot
from planarsp.plot.layout import positions_for
from separators import r_division
from tests.graphs import slow


@pytest.fixture
def axes():
    figure = Figure()
    yield figure.subplots()
    figure.draw_without_rendering()


def test_a_path_is_drawn_through_its_vertices_over_the_distances(axes):
    graph = graph_of(families.grid(400))
    result = planarsp.shortest_paths(graph, 0)
    assert plot.distances(graph, result, ax=axes) is axes
    assert any(np.array_equal(dots.get_array(), result.distances) for dots in axes.collections)
    plot.paths(graph, result.path(99), ax=axes)
    assert np.array_equal(axes.lines[-1].get_xydata(), graph.positions[result.path(99).vertices])


def test_a_cycle_is_closed(axes):
    graph = graph_of(families.swirl(400)[0])
    cycle = planarsp.find_negative_cycle(graph)
    plot.cycles(graph, cycle, ax=axes)
    stops = [*cycle.vertices, cycle.vertices[0]]
    assert np.array_equal(axes.lines[-1].get_xydata(), graph.positions[stops])


def test_a_topology_a_division_and_a_piece_are_drawn(axes):
    topology = graph_of(families.grid(900)).topology
    division, piece = r_division(topology, 100), topology.decomposition.root.children[0]
    assert plot.decomposition(topology, depth=1, ax=axes).get_title().startswith("Pieces: 2;")
    axes.clear()
    assert plot.decomposition(division, ax=axes).get_title().startswith(f"Pieces: {len(division)};")
    axes.clear()
    assert plot.decomposition(piece, ax=axes).get_title().endswith(f"holes: {len(piece.holes)}")
    for line, hole in zip(axes.lines[1:], piece.holes, strict=True):
        assert np.array_equal(line.get_xydata()[:-1], graph_of(families.grid(900)).positions[hole])


def test_the_decomposition_shows_its_top_pieces(axes):
    plot.decomposition(graph_of(families.grid(900)), depth=2, ax=axes)
    assert axes.get_title().startswith("Pieces: 4;")


def test_labels_are_not_markup(axes):
    graph = Graph([0, 1], [1, 1], [1, -1], labels=[r"$\oops$", "b"])
    plot.cycles(graph, planarsp.find_negative_cycle(graph), ax=axes)
    assert r"$\oops$" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("name", ["components", "path", "wheel"])
@pytest.mark.parametrize("count", [30, *slow(6000)])
def test_a_layout_spreads_out_a_graph_without_positions(name, count):
    points = positions_for(Graph(*shapes.SHAPES[name](count).T))
    assert np.isfinite(points).all()
    assert np.ptp(points) > 1


def test_nothing_to_draw_is_named(axes):
    with pytest.raises(planarsp.InputError, match="not None"):
        plot.paths(Graph([0], [1]), None, ax=axes)
    assert plot.decomposition(Graph([], []), ax=axes) is axes


def test_each_source_gets_a_colour_and_a_star():
    graph = planarsp.Graph.from_raster(np.ones((20, 20)))
    tree = planarsp.shortest_paths(graph, sources=[0, 19, 399], cutoff=12)
    axes = plot.origins(graph, tree)
    assert (
        axes.get_title(loc="left") + axes.get_title()
        == "Origins of the paths from 3 sources within 12"
    )
    grey, coloured, stars = axes.collections[-3:]
    assert len(grey.get_offsets()) == np.isinf(tree.distances).sum()
    assert (len(set(coloured.get_array())), len(stars.get_offsets())) == (3, 3)
    with pytest.raises(planarsp.InputError, match="ShortestPaths"):
        plot.origins(graph, tree.origins)


TOLLS = {"u": list("abcd"), "v": list("bcda"), "toll": [11, 12, 13, 14], "wait": [21, 22, 23, 24]}
DRAWN = {
    "arcs": lambda graph: [graph.weights],
    "bypasses": lambda graph: [planarsp.bypasses(graph)],
    "cut": lambda graph: [planarsp.minimum_cut(graph)],
    "cycles": lambda graph: [planarsp.minimum_cycle(graph)],
    "decomposition": lambda graph: [],
    "distances": lambda graph: [planarsp.shortest_paths(graph, "a")],
    "flow": lambda graph: [planarsp.maximum_flow(graph, "a", "c")],
    "matching": lambda graph: [planarsp.perfect_matching(graph)],
    "origins": lambda graph: [planarsp.shortest_paths(graph, sources=["a", "c"])],
    "paths": lambda graph: [planarsp.shortest_path(graph, "a", "c")],
}


@pytest.mark.parametrize("weight", ["toll", "wait", None])
@pytest.mark.parametrize("name", sorted({*plot.__all__} - {"regions", "schedule"}))
def test_every_plot_of_a_graph_shows_the_weights_that_are_named(name, weight, axes):
    answers = DRAWN[name](Graph.from_edges(TOLLS, weight=weight or "none"))
    getattr(plot, name)(TOLLS, *answers, weight=weight, ax=axes)
    shown = [int(text.get_text()) for text in axes.texts if text.get_text().isdigit()]
    assert shown == TOLLS.get(weight, [1] * 4)


RING = Graph([0, 1, 2], [1, 2, 0], [4, 2, 3])
LINE, TURNED = Graph([0, 1, 2], [1, 2, 3]), Graph([1, 2, 0], [0, 1, 2])
ONE_ARC = Graph([0], [1], vertex_count=3)


@pytest.mark.parametrize(
    ("name", "graph", "solve", "complaint"),
    [
        ("cut", LINE, planarsp.minimum_cut, r"source_side must have shape \(4,\), not \(3,\)"),
        ("flow", LINE, lambda ring: planarsp.maximum_flow(ring, 0, 2), "source_side must have"),
        ("flow", LINE, lambda ring: planarsp.feasible_flow(ring, [-1, 0, 1]), "demands must have"),
        ("distances", ONE_ARC, lambda ring: planarsp.shortest_paths(ring, 0), "parent_arcs"),
        ("origins", ONE_ARC, lambda ring: planarsp.shortest_paths(ring, 0), "parent_arcs"),
        ("paths", TURNED, lambda ring: planarsp.shortest_path(ring, 0, 2), "other vertices"),
        ("cycles", TURNED, planarsp.minimum_cycle, "other vertices"),
        ("matching", RING, lambda ring: [(0, 1, 2)], "expected pairs"),
        ("matching", RING, lambda ring: None, "expected pairs"),
    ],
)
def test_an_answer_that_does_not_fit_the_graph_is_refused(name, graph, solve, complaint, axes):
    with pytest.raises(planarsp.InputError, match=complaint):
        getattr(plot, name)(graph, solve(RING), ax=axes)
