"""The bounds of r-divisions."""

import numpy as np
import pytest

from benchmarks import shapes
from planarsp import InputError, NotPlanarError, VerificationError
from separators import Topology, r_division
from tests.counting import lines_run
from tests.graphs import delaunay_edges, rounds
from tests.separators.planar_shapes import PLANAR


@pytest.mark.parametrize("shape", [*PLANAR, "delaunay"])
def test_pieces_are_few_and_small_with_short_boundaries(shape):
    rng = np.random.default_rng(0)
    edges = delaunay_edges(6000, rng)[0] if shape == "delaunay" else PLANAR[shape](6000)
    topology = Topology(*edges.T)
    for r in (30, 200, 1500, 10**6):
        (division := r_division(topology, r)).validate()
        pieces = max(topology.vertex_count / r, 1)
        assert len(division) <= 6 * pieces
        assert max(len(piece.vertices) for piece in division) <= r
        assert sum(len(piece.boundary) for piece in division) <= 12 * pieces * r**0.5
    assert len(division) == 1


def test_a_small_piece_with_a_long_boundary_is_cut_further(monkeypatch):
    """The real factor is seldom met, so this takes one that a grid's pieces pass."""
    topology = Topology(*shapes.grid(6000).T)
    loose = r_division(topology, 400)
    monkeypatch.setattr("separators.tree.division._BOUNDARY_FACTOR", 2)
    (strict := r_division(topology, 400)).validate()
    longest = [max(len(piece.boundary) for piece in each) for each in (strict, loose)]
    assert longest[0] <= 40 < longest[1]


def test_a_division_takes_n_log_n_steps():
    """On a tube, cutting off one piece after another is quadratic."""
    topologies = (Topology(*shapes.tube(count, 10).T) for count in rounds((300, 2400), (900, 7200)))
    small, large = (lines_run(r_division, each, 30)[0] for each in topologies)
    assert large <= 8 * 1.7 * small


def test_odd_input():
    assert len(r_division(Topology([0], [0]), 50)) == 0
    path = Topology(range(99), range(1, 100))
    division = r_division(path, 2)
    assert division.most_vertices == 24
    assert [piece.index for piece in division[:2]] == [division[0].index, division[1].index]
    division.validate()
    division._indices.pop()
    with pytest.raises(VerificationError, match="share out"):
        division.validate()
    for r in (1, 2.5, None):
        with pytest.raises(InputError, match="r must be"):
            r_division(path, r)
    with pytest.raises(NotPlanarError):
        r_division(Topology(*np.triu_indices(5, 1)), 50)
