"""Multiple-source shortest paths, against exact Bellman–Ford and in counted steps."""

import math

import networkx as nx
import numpy as np
import pytest

from _planarsp.runtime import to_integers
from benchmarks import shapes
from ddg import FacePaths
from ddg.mssp import first_tree
from planarsp import Graph, InputError, NegativeCycleError, NotPlanarError, VerificationError
from separators import Topology
from tests import reference
from tests.counting import lines_run
from tests.graphs import distances_by_scipy, messy_graph, rounds


@pytest.mark.parametrize("scale", [1, 0.1])
def test_every_source_of_any_face_on_messy_graphs(scale):
    """They have ties, zero cycles, one-way and closed arcs, bridges and several components."""
    built = 0
    for seed in range(rounds(60, 500)):
        graph, rng = messy_graph(seed), np.random.default_rng(seed)
        if not graph.is_planar or not graph.topology.embedding.edge_count:
            continue
        faces, expected = graph.topology.embedding.faces(), reference.all_pairs(graph)
        face = int(rng.choice(faces.dart_faces))
        if expected is None:
            with pytest.raises(NegativeCycleError) as caught:
                FacePaths(graph.topology, graph.weights * scale, face)
            assert graph.weights[caught.value.cycle].sum() < 0
            continue
        paths, built = FacePaths(graph.topology, graph.weights * scale, face), built + 1
        corners = graph.topology.embedding.dart_tails[
            faces.darts[faces.starts[face] : faces.starts[face + 1]]
        ]
        assert paths.sources.tolist() == list(dict.fromkeys(corners.tolist()))
        found = paths.distances(paths.sources[:, None], np.arange(graph.vertex_count))
        wanted = expected[0][paths.sources] * scale
        np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-8 * (scale != 1))
        paths.validate()
        for source, target in zip(
            paths.sources, rng.integers(0, graph.vertex_count, 9), strict=False
        ):
            arcs = paths.path(source, target)
            assert (np.inf if arcs is None else graph.weights[arcs].sum()) == expected[0][
                source, target
            ]
            if arcs is not None:
                assert [source, *graph.heads[arcs]] == [*graph.tails[arcs], target]
                assert len(set(graph.heads[arcs]) - {source}) == len(arcs)
    assert built > 25


@pytest.mark.parametrize("most", [0, 1, 1000])
def test_each_dart_enters_the_tree_once_despite_ties(most):
    graph, rng = Graph.from_raster(np.ones((60, 60))), np.random.default_rng(0)
    heights = rng.integers(0, 1000, graph.vertex_count)
    lengths = rng.integers(min(most, 1), most + 1, graph.arc_count)
    graph = graph.with_weights(lengths + heights[graph.heads] - heights[graph.tails])
    paths = FacePaths(graph.topology, graph.weights)
    assert len(paths.sources) == 236
    history = paths._history
    assert len(history._darts) - graph.vertex_count <= graph.arc_count + 236
    arrays = history._first, history._times, history._darts, *sum(history._jumps, ())
    assert sum(each.nbytes for each in arrays) <= 24 * graph.arc_count * math.log2(236)
    for source in paths.sources[::40]:
        expected = distances_by_scipy(graph, heights, source)
        assert (paths.distances(source, range(graph.vertex_count)) == expected).all()


def test_the_rule_for_ties_leaves_one_shortest_path_between_any_two_vertices(monkeypatch):
    """Counts of pivots hardly show that rule on small graphs, so this looks at the lengths."""
    seen, lengths_of = [], first_tree._lengths

    def noted(plane, *rest):
        seen.append((plane.tails, (found := lengths_of(plane, *rest))[0]))
        return found

    monkeypatch.setattr(first_tree, "_lengths", noted)
    graph = Graph.from_raster(np.ones((7, 7)))
    FacePaths(graph.topology, graph.weights)
    ((tails, lengths),) = seen
    arcs = zip(
        tails.tolist(), tails[np.arange(len(tails)) ^ 1].tolist(), to_integers(lengths), strict=True
    )
    (network := nx.DiGraph()).add_weighted_edges_from(arcs)
    for source in network:
        predecessors = nx.dijkstra_predecessor_and_distance(network, source)[0]
        assert max(map(len, predecessors.values())) == 1


def test_building_takes_n_log_n_steps_where_the_cotree_is_a_long_path():
    """On a wheel without its hub's shortcuts, a plain walk along the dual paths is quadratic."""
    lines = []
    for count in rounds((40, 320), (100, 800)):
        edges = shapes.tube(2 * count, count)
        topology = Graph(*edges.T, directed=False).topology
        assert topology.is_planar
        lines.append(lines_run(FacePaths, topology, np.ones(2 * len(edges)), range(count))[0])
    assert lines[1] <= 8 * 1.6 * lines[0]


def test_a_distance_takes_one_jump_for_each_halving_of_the_sources():
    """A walk up the tree from the far end of this ladder would read 300 entries."""
    graph, reads = Graph.from_raster(np.ones((2, 300))), []

    class Counted(np.ndarray):
        def __getitem__(self, index):
            reads.append(np.size(index))
            return np.asarray(self)[index]

    paths = FacePaths(graph.topology, graph.weights)
    history = paths._history
    history._jumps = [type(each)(*(part.view(Counted) for part in each)) for each in history._jumps]
    history._darts = history._tails = None
    assert paths.distance(0, 599) == 300
    assert 0 < sum(reads) <= 2 * math.ceil(math.log2(600))


def test_a_wide_spread_is_exact_or_refused():
    square = Topology([0, 1, 2, 3], [1, 2, 3, 0])
    assert FacePaths(square, [1e-9, 1e18, 2e-9, 1], 0).distance(2, 1) == 2e-9 + 1 + 1e-9
    with pytest.raises(InputError, match="spread"):
        FacePaths(square, [1e-90, 1e90, 1, 1], 0)


def test_the_validator_sees_a_wrong_distance():
    graph = Graph.from_raster(np.ones((5, 5)))
    paths = FacePaths(graph.topology, graph.weights)
    paths._history._jumps[0].distances[25] += 1
    with pytest.raises(VerificationError):
        paths.validate()


def test_mistakes_are_named():
    graph = Graph.from_raster(np.ones((4, 4)))
    paths = FacePaths(graph.topology, graph.weights, [0, 3, 15])
    for message, call in {
        "5 is not on the face": lambda: paths.distance(5, 0),
        r"targets\[0\] is 16": lambda: paths.path(0, 16),
        "do not pair up": lambda: paths.distances([0, 1], [1, 2, 3]),
        "distances takes many": lambda: paths.path(0, [1, 2]),
        "not 'outer'": lambda: FacePaths(graph.topology, graph.weights, "outer"),
        "no face 10": lambda: FacePaths(graph.topology, graph.weights, 10),
        "no face of the embedding has all": lambda: FacePaths(
            graph.topology, graph.weights, [0, 10]
        ),
        "pass its .topology": lambda: FacePaths(graph, graph.weights),
        "no edge": lambda: FacePaths(Topology([0], [0]), [1]),
    }.items():
        with pytest.raises(InputError, match=message):
            call()
    with pytest.raises(NotPlanarError):
        FacePaths(Topology(*np.triu_indices(5, 1)), np.ones(10))
