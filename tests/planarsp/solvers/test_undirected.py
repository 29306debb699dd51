"""Cycles that may not go straight back, and ratio cuts, against brute force."""

import itertools
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import planarsp
from _planarsp.search.ratio import even_subgraphs
from planarsp import Graph, InputError, VerificationError, minimum_ratio_cut, verify

# Near ties lie far below what 24 bits can tell apart.
KINDS = {
    "small": lambda rng, count: rng.integers(-4, 9, count),
    "near ties": lambda rng, count: rng.integers(0, 3, count) * 2**40 + rng.integers(0, 9, count),
    "tenths": lambda rng, count: rng.integers(-4, 9, count) / 10,
    "spread": lambda rng, count: rng.normal(size=count) * 10.0 ** rng.integers(-9, 18, count),
}


@pytest.fixture(params=[0, 100], ids=["rounded", "exact"])
def either_library(request, monkeypatch):
    monkeypatch.setattr(even_subgraphs, "_FEW_EDGES", request.param)


def all_sums(ends, weights, times):
    """The weight and the time of each loop, and of each cycle of three or more edges."""
    bundles = {}
    for pair, *numbers in zip(ends.tolist(), weights.tolist(), times.tolist(), strict=True):
        bundles.setdefault(frozenset(pair), []).append(list(map(Fraction, numbers)))
    for cycle in nx.simple_cycles(nx.Graph(ends.tolist())):
        steps = (bundles[frozenset(pair)] for pair in nx.utils.pairwise(cycle, cyclic=True))
        for chosen in itertools.product(*steps):
            yield tuple(map(sum, zip(*chosen, strict=True)))


def assert_same(value, best, kind):
    if kind in ("small", "near ties"):
        assert isinstance(value, Fraction)
        assert value == best
    else:
        assert value == pytest.approx(float(best), rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.usefixtures("either_library")
def test_two_way_cycles_are_the_best_of_all(kind):
    for seed in range(40):
        rng, sign = np.random.default_rng(seed), (-1) ** seed
        ends = rng.integers(0, 7, (count := rng.integers(1, 14), 2))
        ends = ends[(ends[:, 0] != ends[:, 1]) | (seed % 8 == 0)]
        weights, times = KINDS[kind](rng, count)[: len(ends)], rng.integers(0, 4, len(ends))
        graph = Graph(*ends.T, weights, times=times, directed=False)
        solver = planarsp.minimum_ratio_cycle if sign > 0 else planarsp.maximum_ratio_cycle
        sums = list(all_sums(ends, sign * weights, times))
        if any(weight < -1e-12 and not time for weight, time in sums):
            with pytest.raises(InputError, match="unbounded"):
                solver(graph)
        elif ratios := [weight / time for weight, time in sums if time]:
            assert_same((result := solver(graph)).value, sign * min(ratios), kind)
            verify(graph, result)
        else:
            assert solver(graph) is None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.usefixtures("either_library")
def test_a_ratio_cut_is_the_best_of_all_splits(kind):
    for seed in range(25):
        rng, grid = np.random.default_rng(seed), nx.triangular_lattice_graph(2, 4)
        grid = nx.convert_node_labels_to_integers(grid)
        tree = nx.random_spanning_tree(grid, seed=seed) if seed < 3 else nx.bfs_tree(grid, seed % 9)
        ends = np.array([*tree.edges, *(edge for edge in grid.edges if rng.random() < 0.6)])
        weights, lengths = KINDS[kind](rng, len(ends)), rng.integers(1, 5, len(ends))
        graph = Graph(*ends.T, weights, directed=False)
        sides = np.array(list(itertools.product([False, True], repeat=len(grid))))[1:-1]
        best = min(
            sum(map(Fraction, weights[is_cut].tolist())) / int(lengths[is_cut].sum())
            for is_cut in (sides[:, ends[:, 0]] != sides[:, ends[:, 1]])[: len(sides) // 2]
        )
        assert_same((cut := minimum_ratio_cut(graph, length=lengths)).value, best, kind)
        verify(graph, cut)


@pytest.mark.parametrize("kind", KINDS)
def test_both_libraries_agree_on_a_grid(kind, monkeypatch):
    ends = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12)).edges)
    graph = Graph(*ends.T, KINDS[kind](np.random.default_rng(1), len(ends)), directed=False)
    value = planarsp.minimum_mean_cycle(graph).value
    monkeypatch.setattr(even_subgraphs, "find_spec", lambda name: None)
    assert_same(planarsp.minimum_mean_cycle(graph).value, value, kind)


def test_an_undirected_graph_goes_straight_back_only_if_asked():
    graph = nx.Graph([(0, 1, {"weight": -9}), (1, 2, {"weight": 4}), (2, 0, {"weight": 6})])
    assert planarsp.minimum_mean_cycle(graph).value == Fraction(1, 3)
    assert planarsp.minimum_mean_cycle(graph, two_way=False).value == -9
    assert planarsp.maximum_mean_cycle(nx.path_graph(3), weight=None) is None
    with pytest.raises(InputError, match="two_way=False"):
        planarsp.minimum_mean_cycle(graph, method="howard")
    with pytest.raises(InputError, match="arc 0, from 0 to 1, has no such arc back"):
        planarsp.minimum_mean_cycle(Graph([0, 1], [1, 0], [1, 2]), two_way=True)


def test_verify_refuses_what_is_not_best():
    ends = [0, 1, 2, 2, 3], [1, 2, 0, 3, 0]
    graph = Graph(*ends, [1, 1, 1, 5, 5], directed=False)
    worst = planarsp.maximum_mean_cycle(graph)
    with pytest.raises(VerificationError, match="better cycle"):
        verify(graph, replace(worst, is_maximum=False))
    other = minimum_ratio_cut(Graph(*ends, [5, 5, 5, 1, 1], directed=False))
    with pytest.raises(VerificationError, match="another cut"):
        verify(graph, replace(other, value=Fraction(5)))


def test_lengths_come_by_name_and_an_edge_may_be_one_arc():
    graph = nx.cycle_graph(4)
    for edge, weight, length in zip(graph.edges, (5, 1, 2, 5), (50, 1, 1, 40), strict=True):
        graph.edges[edge].update(weight=weight, metres=length)
    cut = minimum_ratio_cut(graph, length="metres")
    assert cut.value == Fraction(1, 9)
    verify(graph, cut)
    assert minimum_ratio_cut(Graph([0, 2], [1, 1], [4, -3])).value == -3


@pytest.mark.parametrize(
    ("graph", "length", "message"),
    [
        (Graph([0, 2], [1, 3]), None, "connected"),
        (Graph([0], [1]), [-1], "has the length -1"),
        (Graph([0], [1]), [1, 1], "shape"),
        (Graph([0], [1]), [0], "no cut has"),
        (Graph([0], [1], [np.inf]), None, "no cut has"),
        (Graph([0, 1], [1, 0], [1, 2]), None, "must be the same"),
        (Graph([0, 1], [1, 2], [-1, 2]), [0, 1], "unbounded"),
    ],
)
def test_bad_cuts_are_named(graph, length, message):
    with pytest.raises(InputError, match=message):
        minimum_ratio_cut(graph, length=length)
