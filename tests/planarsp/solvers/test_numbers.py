"""The number contract, under every method."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import planarsp
from planarsp import Graph, InputError, find_negative_cycle, shortest_paths
from tests import reference
from tests.graphs import messy_arcs, rounds, slow
from tests.reference import METHODS

SCALES = [1e-300, 1e-12, 1e-7, 1e-3, 1, 3, 100, 1e6, 1e11, 1e18, 1e290]


@pytest.mark.parametrize(
    ("scale", "method"),
    [
        pytest.param(scale, method, marks=[pytest.mark.slow] * is_slow)
        for scale, method in itertools.product(SCALES, METHODS)
        for is_slow in [method in ("fr", "hubs") and scale != 1]
    ],
)
def test_height_differences_have_no_cycle_until_an_arc_is_lowered(scale, method):
    rng = np.random.default_rng(0)
    heights = rng.integers(0, 100_001, (45, 45)) / 100
    graph = Graph.from_raster(heights, weight=lambda tail, head, _: (head - tail) * scale)
    assert find_negative_cycle(graph, method=method) is None
    planarsp.verify(graph, potential=planarsp.feasible_potential(graph, method=method))
    result = shortest_paths(graph, 0, method=method)
    planarsp.verify(graph, result)
    assert result.distances / scale == pytest.approx(heights.ravel() - heights[0, 0], abs=1e-9)
    for arc in rng.integers(0, graph.arc_count, 3):
        weights = graph.weights.copy()
        weights[arc] -= 0.001 * scale
        lowered = graph.with_weights(weights)
        cycle = find_negative_cycle(lowered, method=method)
        assert arc in cycle.arcs
        reference.check_cycle(lowered, cycle)


@pytest.mark.parametrize("decades", [12, *slow(0, 27, 280)])
def test_any_spread_of_magnitudes(decades):
    """Each cycle is either surely positive, zero up to rounding, or surely negative."""
    cycles, refusals = 0, set()
    for seed in range(rounds(40, 120)):
        rng = np.random.default_rng(seed)
        tails, heads, count = messy_arcs(rng, most=45)
        scales = 10.0 ** rng.choice([-decades, -decades / 3, 0.3, decades / 3], count + len(tails))
        heights = rng.integers(-3, 4, count) * scales[:count]
        lengths = rng.choice([0, 0, 0.1, 0.7, 3], len(tails)) * scales[count:]
        lengths[rng.random(len(tails)) < rng.choice([0, 0.03])] *= -1
        graph = Graph(tails, heads, heights[heads] - heights[tails] + lengths, vertex_count=count)
        loose, tight = (reference.exact_arcs(graph, Fraction(1, 10**digits)) for digits in (9, 13))
        must_find = reference.bellman_ford(count, loose, range(count)) is None
        may_find = reference.bellman_ford(count, tight, range(count)) is None
        cycles += must_find
        for method in reference.methods_for(graph):
            if method in rounds(("hubs",), ()):  # its widest integers take long to compile
                continue
            try:
                cycle = find_negative_cycle(graph, method=method)
            except InputError as error:
                refusals.add((method, "limited to a spread of 1e" in str(error)))
                continue
            assert must_find <= (cycle is not None) <= may_find
            if cycle is not None:
                reference.check_cycle(graph, cycle)
                continue
            reference.check_potential(graph, planarsp.feasible_potential(graph, method=method))
            if not may_find:
                expected = reference.bellman_ford(count, tight, [0])
                reference.check_tree(graph, shortest_paths(graph, 0, method=method), expected)
    assert cycles > 0
    limited = rounds(["fr"], ["fr", "hubs"]) if decades > 100 else []
    assert refusals == {(method, True) for method in limited}


@pytest.mark.parametrize("method", METHODS)
def test_flat_ground_gives_a_tree(method):
    heights = np.random.default_rng(0).integers(0, 3, (6, 6)).repeat(8, 0).repeat(8, 1) * 0.1
    graph = Graph.from_raster(heights, weight=lambda tail, head, _: head - tail)
    result = shortest_paths(graph, 1000, method=method)
    planarsp.verify(graph, result)
    assert result.distances == pytest.approx(heights.ravel() - heights.flat[1000], abs=1e-15)


@pytest.mark.parametrize("method", METHODS)
def test_integers_are_exact_up_to_the_limit(method):
    big = 2**52
    graph = Graph([0, 1, 2, 3], [1, 2, 3, 0], [big, big - 1, -big, 1 - big])
    assert shortest_paths(graph, 0, method=method).distances.tolist() == [
        0,
        big,
        2 * big - 1,
        big - 1,
    ]
    assert find_negative_cycle(graph.with_weights([big - 1, big - 1, -big, 1 - big])).weight == -1


@pytest.mark.parametrize("method", [*METHODS, "dijkstra"])
@pytest.mark.parametrize("closed", [1, np.inf])
def test_integers_past_the_limit_are_refused_and_floats_are_not(method, closed):
    weights = [2**52 + 1, 2**52, closed]
    for directed in (True, False):
        with pytest.raises(InputError, match=r"2\*\*53"):
            shortest_paths(
                Graph([0, 1, 2], [1, 2, 3], weights, directed=directed), 0, method=method
            )
    graph = Graph([0, 1, 2], [1, 2, 3], np.array(weights, float))
    assert shortest_paths(graph, 0, method=method).distance(2) == 2.0**53


@pytest.mark.parametrize(
    "weights", [[2**53 + 1], [-(2**63)], [10**30], [10**400], np.array([2**64 - 1], np.uint64)]
)
def test_an_integer_that_float64_would_round_is_refused(weights):
    with pytest.raises(InputError, match=r"2\*\*53|float64"):
        Graph([0], [1], weights)


def test_sums_that_would_overflow_are_refused():
    with pytest.raises(InputError, match="limit of 1e"):
        shortest_paths(Graph([0, 1], [1, 2], [1.5e308, 1.5e308]), 0)


@pytest.mark.parametrize("method", METHODS)
def test_the_smallest_floats(method):
    graph = Graph([0, 1, 2], [1, 2, 1], [1e300, 5e-324, -1e-323])
    if method in ("fr", "hubs"):
        with pytest.raises(InputError, match="spread"):
            find_negative_cycle(graph, method=method)
        graph = graph.with_weights([1e-300, 5e-324, -1e-323])
    assert find_negative_cycle(graph, method=method).arcs == [1, 2]
