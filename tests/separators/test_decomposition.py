import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes
from planarsp import VerificationError
from separators import Topology
from separators.tree import planar_cuts
from tests.graphs import messy_arcs, slow
from tests.separators.planar_shapes import PLANAR, hedgehog, octopus, shuffled


@pytest.mark.parametrize("name", PLANAR)
def test_every_piece_is_valid_and_has_few_holes(name):
    decomposition = shuffled(PLANAR[name](4000)).decomposition
    decomposition.validate()
    for piece in decomposition:
        assert len(piece.holes) <= 7
        assert len(piece.boundary) <= 8 * len(piece.edges) ** 0.5
        assert piece.children or len(np.unique(piece.edge_ends)) <= 2 * planar_cuts.LEAF_VERTICES


@pytest.mark.parametrize("count", [20_000, *slow(5_000, 80_000)])
@pytest.mark.parametrize("name", PLANAR)
def test_bounds_hold_as_the_graph_grows(name, count):
    decomposition = shuffled(PLANAR[name](count)).decomposition
    sizes = decomposition.boundary_sizes.astype(np.int64)
    assert sizes.max() <= 2 * count**0.5
    assert (sizes**2).sum() <= 12 * count * np.log2(count)
    assert decomposition.depth <= 1.6 * np.log2(count)
    assert decomposition.step_count <= 14 * count**1.5


@pytest.mark.parametrize("name", ["nested triangles", "tube", "wheel", "path", "tree"])
def test_thin_graphs_get_boundaries_that_do_not_grow(name):
    assert shuffled(PLANAR[name](80_000)).decomposition.boundary_sizes.max() <= 80


def test_holes_are_shared_out_before_there_are_eight():
    """They are counted by Euler's formula, since a piece has room to list only seven."""
    topology, counts = shuffled(octopus(14)), []
    faces = topology.embedding.faces()
    edge_faces, sides = faces.dart_faces.reshape(-1, 2), np.diff(faces.starts)
    for piece in (piece for piece in topology.decomposition if len(piece.edges) > 300):
        touched, own_sides = np.unique(edge_faces[piece.edges], return_counts=True)
        own_faces = len(piece.edges) - len(np.unique(piece.edge_ends)) + 2
        counts.append(own_faces - np.count_nonzero(own_sides == sides[touched]))
    assert max(counts) == 7


def test_holes_follow_the_faces_of_their_piece():
    topology = shuffled(hedgehog(600))
    embedding = topology.embedding
    tails, rotation = embedding.dart_tails.tolist(), embedding.rotation.tolist()

    def holes_by_walking(edges):
        unseen = {2 * edge + side for edge in edges for side in (0, 1)}
        while unseen:
            dart, hole = min(unseen), []
            while dart in unseen:
                unseen.remove(dart)
                dart = rotation[dart ^ 1]
                hole += [tails[dart]] * (dart >> 1 not in edges)
                while dart >> 1 not in edges:
                    dart = rotation[dart]
            if hole:
                yield hole

    def canonical(holes):
        return sorted(min(hole[k:] + hole[:k] for k in range(len(hole))) for hole in holes)

    for piece in topology.decomposition:
        found = [hole.tolist() for hole in piece.holes]
        assert canonical(found) == canonical(holes_by_walking(set(piece.edges.tolist())))
        assert np.array_equal(embedding.dart_tails.reshape(-1, 2)[piece.edges], piece.edge_ends)
        assert nx.is_connected(nx.Graph(piece.edge_ends.tolist()))
    assert max(len(piece.holes) for piece in topology.decomposition) > 1


def test_messy_graphs_are_decomposed_whether_planar_or_not():
    for seed in range(150):
        tails, heads, count = messy_arcs(np.random.default_rng(seed), most=200)
        topology = Topology(tails, heads, vertex_count=count)
        topology.decomposition.validate()
        assert sorted(topology.decomposition.elimination_order) == list(range(count))
        assert (topology.decomposition.root.holes is not None) == topology.is_planar


def test_a_few_bridges_leave_the_separators_small():
    bridges = np.random.default_rng(0).integers(0, 9000, (30, 1)) + np.array([0, 205])
    topology = shuffled(np.concatenate([shapes.grid(10_000), bridges]))
    assert not topology.is_planar
    assert topology.decomposition.step_count <= 20 * 10_000**1.5
    assert topology.decomposition.depth <= 24


def test_a_clique_is_one_leaf_and_no_edges_are_too():
    assert len(Topology(*np.triu_indices(100, 1)).decomposition) == 1
    for count in (0, 3):
        decomposition = Topology([], [], vertex_count=count).decomposition
        decomposition.validate()
        assert (len(decomposition), decomposition.depth, decomposition.root.holes) == (1, 0, [])


def test_threads_do_not_change_the_decomposition():
    edges = PLANAR["delaunay"](40_000)
    one, many = (shuffled(edges).decompose(threads=threads) for threads in (1, 5))
    assert np.array_equal(one.elimination_order, many.elimination_order)
    assert np.array_equal(one.root.edges, many.root.edges)


def test_the_validator_notices_a_wrong_boundary():
    decomposition = shuffled(shapes.grid(400)).decomposition
    fronts = decomposition._layout.fronts
    fronts.ranks[fronts.first_slot[1] - 1] = fronts.ranks[fronts.first_slot[1] - 2]
    with pytest.raises(VerificationError, match="piece 0 has a wrong boundary"):
        decomposition.validate()
