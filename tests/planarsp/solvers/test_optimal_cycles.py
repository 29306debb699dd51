import dataclasses
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import planarsp
from _planarsp.runtime import Job
from _planarsp.search.ratio import RatioProblem, YoungTarjanOrlin
from benchmarks import families
from ddg.ratio import newton
from ddg.ratio.level import LevelSearch
from planarsp import Graph, InputError, VerificationError
from planarsp.engine import driver
from planarsp.engine.methods import classic_ratios
from planarsp.graph.core import digraph_of
from separators.derived import renumbered
from tests.graphs import cut_at_random, delaunay_edges, messy_arcs, rounds, slow
from tests.reference import bellman_ford

METHODS = ["auto", "howard", "yto", "newton", "megiddo"]
SOLVERS = {
    (False, 1): planarsp.minimum_mean_cycle,
    (False, -1): planarsp.maximum_mean_cycle,
    (True, 1): planarsp.minimum_ratio_cycle,
    (True, -1): planarsp.maximum_ratio_cycle,
}


def all_cycles(graph):
    """The arcs of every simple cycle, each from its least vertex."""
    arcs = [arc for arc in range(graph.arc_count) if graph.weights[arc] < math.inf]
    paths = [[arc] for arc in arcs if graph.heads[arc] >= graph.tails[arc]]
    for path in paths:
        start, end = graph.tails[path[0]], graph.heads[path[-1]]
        if start == end:
            yield path
            continue
        paths += [
            [*path, arc]
            for arc in arcs
            if graph.tails[arc] == end and start <= graph.heads[arc] not in graph.heads[path]
        ]


def exact_sum(values):
    return sum(map(Fraction, values.tolist()))


def methods_for(graph):
    return METHODS if graph.is_planar else METHODS[:-1]


def check_proof(graph, result, tolerance=0):
    """Repeat the claim in fractions: the cycle has the value, and under it none is negative."""
    times = graph.times if result.is_ratio else np.ones(graph.arc_count)
    value, arcs = Fraction(result.value), result.cycle.arcs
    attained = exact_sum(graph.weights[arcs]) / exact_sum(times[arcs])
    assert abs(value - attained) <= tolerance * abs(attained) / 1000
    assert isinstance(result.value, float if tolerance else Fraction)
    sign, costs = -1 if result.is_maximum else 1, []
    for arc in np.flatnonzero(graph.weights < math.inf):
        weight, spent = Fraction(graph.weights[arc]), value * Fraction(times[arc])
        cost = sign * (weight - spent) + tolerance * (abs(weight) + abs(spent))
        costs.append((graph.tails[arc], graph.heads[arc], cost))
    if tolerance:
        assert result.scaled_potential is None
        assert bellman_ford(graph.vertex_count, costs, range(graph.vertex_count)) is not None
    else:
        labels = result.scaled_potential.tolist()
        assert all(value.denominator * c + labels[u] >= labels[v] for u, v, c in costs)
    planarsp.verify(graph, result)


@pytest.mark.parametrize("block", [0, *slow(1, 2)])
def test_every_method_agrees_with_enumeration(block):
    outcomes = set()
    for seed in range(50 * block, 50 * block + 50):
        rng = np.random.default_rng(seed)
        count, arcs = rng.integers(1, 8), rng.integers(0, 14)
        weights = rng.integers(rng.choice([-9, -1, 0]), rng.choice([2, 20]), arcs).astype(float)
        weights[rng.random(arcs) < 0.1] = np.inf
        times = rng.integers(rng.integers(2), rng.choice([2, 9]), arcs)
        graph = Graph(*rng.integers(0, count, (2, arcs)), weights, vertex_count=count, times=times)
        cycles = list(all_cycles(graph))
        for (is_ratio, sign), solver in SOLVERS.items():
            sums = [
                (sign * exact_sum(weights[c]), int(times[c].sum()) if is_ratio else len(c))
                for c in cycles
            ]
            ratios = [weight / time for weight, time in sums if time]
            for method in methods_for(graph):
                if any(weight < 0 == time for weight, time in sums):
                    with pytest.raises(InputError, match="unbounded"):
                        solver(graph, method=method)
                    outcomes.add("unbounded")
                elif (result := solver(graph, method=method)) is None:
                    assert not ratios
                    outcomes.add(None)
                else:
                    assert result.value == sign * min(ratios)
                    assert method in ("auto", result.method)
                    check_proof(graph, result)
                    outcomes.add("optimum")
    assert len(outcomes) == 3


def messy_timed_graph(seed, weight_unit=1, time_unit=1):
    rng = np.random.default_rng(seed)
    tails, heads, count = messy_arcs(rng, 120)
    times = rng.integers(0, rng.choice([2, 30]), len(tails))
    lengths = rng.integers(0, rng.choice([2, 1000]), len(tails)) + 400 * (tails == heads)
    heights = rng.integers(0, rng.choice([1, 1000]), count)
    weights = lengths - rng.integers(3) * times + heights[heads] - heights[tails]
    return Graph(tails, heads, weights * weight_unit, vertex_count=count, times=times * time_unit)


@pytest.mark.parametrize("seed", range(40))
def test_messy_graphs_have_proofs(seed):
    graph = messy_timed_graph(seed)
    for solver in (planarsp.minimum_ratio_cycle, planarsp.maximum_mean_cycle):
        results = [solver(graph, method=method) for method in methods_for(graph)]
        assert len({result and result.value for result in results}) == 1
        for result in filter(None, results):
            check_proof(graph, result)


@pytest.mark.parametrize("units", [(0.1, 1), (1, 0.3), (1e-120 / 3, 1e100 / 7), (1e200 / 3, 1.1)])
def test_other_numbers_keep_the_contract(units):
    for seed in range(rounds(3, 8)):
        graph, whole = messy_timed_graph(seed, *units), messy_timed_graph(seed)
        expected = planarsp.minimum_ratio_cycle(whole)
        for method in methods_for(graph) if expected else ():
            result = planarsp.minimum_ratio_cycle(graph, method=method)
            assert result.value / units[0] * units[1] == pytest.approx(expected.value, abs=1e-6)
            check_proof(graph, result, Fraction(1, 10**9))


@pytest.mark.slow
def test_any_spread_is_solved_or_refused_with_the_limit():
    rng = np.random.default_rng(0)
    edges = delaunay_edges(40, rng)[0]
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    for decades in (9, 100):
        weights, times = rng.random((2, len(tails))) * 10.0 ** rng.integers(
            -decades, decades // 2, (2, len(tails))
        )
        graph = Graph(tails, heads, weights * rng.choice([1, 1, 1, -1], len(tails)), times=times)
        for method in METHODS:
            if decades == 100 and method in ("howard", "yto", "megiddo"):
                with pytest.raises(InputError, match=r'spread of 1e\d+; the methods "auto" and "n'):
                    planarsp.minimum_ratio_cycle(graph, method=method)
            else:
                result = planarsp.minimum_ratio_cycle(graph, method=method)
                check_proof(graph, result, Fraction(1, 10**9))


@pytest.mark.parametrize("method", METHODS)
def test_a_cycle_that_is_better_below_rounding_is_found(method):
    big = 2**48
    for order in (slice(None), slice(None, None, -1)):
        weights, times = [big + 1, 0, big + 2, 0][order], [big, 0, big + 1, 0][order]
        graph = Graph([0, 1, 1, 2], [1, 0, 2, 1], weights, times=times)
        least, greatest = (SOLVERS[True, sign](graph, method=method) for sign in (1, -1))
        assert (least.value, greatest.value) == (Fraction(big + 2, big + 1), Fraction(big + 1, big))
        check_proof(graph, least)
        check_proof(graph, greatest)


@pytest.mark.parametrize("method", METHODS)
def test_large_whole_numbers_stay_exact(method):
    for seed in range(6):
        base, rng = messy_timed_graph(seed), np.random.default_rng(seed)
        weights = base.weights * 2**32 + rng.integers(0, 3, base.arc_count)
        times = base.times * 2**46 + rng.integers(1, 3, base.arc_count)
        graph = Graph(base.tails, base.heads, weights, times=times)
        if method in methods_for(graph) and (result := SOLVERS[True, 1](graph, method=method)):
            check_proof(graph, result)


def swirl_graph(count, factor=1, seed=0):
    instance, times = families.swirl(count, seed)
    return Graph(
        *instance[:2], instance.weights * factor, times=times, positions=instance.positions
    )


def test_long_cycles_take_few_newton_steps_on_any_threads():
    graph = swirl_graph(40_000)
    for solver in (planarsp.minimum_mean_cycle, planarsp.minimum_ratio_cycle):
        one, two = (solver(graph, method="newton", threads=threads) for threads in (1, 2))
        assert one.cycle == two.cycle
        assert len(one.cycle.arcs) > 50
        assert one.rounds <= 10
        for result in (one, solver(graph), solver(graph, method="howard")):
            assert result.value == one.value
            planarsp.verify(graph, result)


@pytest.mark.parametrize("factor", [1, 0.1])
def test_bands_spare_eliminations_on_a_large_mesh(factor, monkeypatch):
    monkeypatch.setattr("_planarsp.search.ratio.newton._MOST_STEPS", 0)
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    graph, results = swirl_graph(40_000, factor), []
    for share in (0, 1):
        monkeypatch.setattr("_planarsp.search.ratio.bands._MOST_SHARE", share)
        results.append(planarsp.minimum_ratio_cycle(graph))
        planarsp.verify(graph, results[-1])
    assert {each.method for each in results} == {"newton"}
    assert results[1].value == results[0].value
    assert results[1].tests < results[0].tests


def test_newton_halves_the_interval_when_its_steps_are_many(monkeypatch):
    monkeypatch.setattr(newton, "PLAIN_STEPS", 0)
    for factor in (1, 0.1):
        graph = swirl_graph(900, factor)
        result = planarsp.minimum_ratio_cycle(graph, method="newton")
        assert result.tests == 2 * result.rounds - 1 > 1
        planarsp.verify(graph, result)


def is_near_the_eighth_root(hops, n):
    """The nearest power of two is within a factor of √2."""
    return abs(math.log2(hops) - math.log2(n) / 8) <= 0.5


@pytest.fixture
def no_base_case(monkeypatch):
    monkeypatch.setattr("ddg.ratio.megiddo.BASE_FRONT", 0)


@pytest.mark.usefixtures("no_base_case")
def test_megiddo_takes_the_same_tests_at_any_scale(monkeypatch):
    hops, between = set(), LevelSearch._between

    def record(search, hubs, count):
        hops.add(count)
        return between(search, hubs, count)

    monkeypatch.setattr(LevelSearch, "_between", record)
    plain, scaled = (
        planarsp.minimum_ratio_cycle(swirl_graph(625, factor), method="megiddo")
        for factor in (1, 10**6)
    )
    assert scaled.value == plain.value * 10**6
    assert (plain.rounds, plain.tests) == (scaled.rounds, scaled.tests)
    assert 0 < plain.tests <= 4 * math.log2(625)
    assert plain.rounds <= 625 ** (1 / 8) * math.log2(625) ** 2
    assert [is_near_the_eighth_root(count, 625) for count in hops] == [True]
    check_proof(swirl_graph(625), plain)


@pytest.mark.parametrize("n", [100, 2500, 10_000])
@pytest.mark.usefixtures("no_base_case")
def test_megiddo_balances_tests_and_squaring_at_the_eighth_root(n, monkeypatch):
    """Counts would show the balance only on far larger graphs, so this stops at the choice."""

    class Chosen(Exception):
        pass

    def stop(search, depth):
        raise Chosen(depth)

    monkeypatch.setattr(LevelSearch, "find_hubs", stop)
    with pytest.raises(Chosen) as caught:
        planarsp.minimum_ratio_cycle(swirl_graph(n), method="megiddo")
    assert is_near_the_eighth_root(*caught.value.args, n)


@pytest.mark.parametrize("base", [0, 24, 999])
@pytest.mark.parametrize("seed", [0, *slow(1, 2, 3)])
def test_megiddo_on_pieces_with_many_holes(seed, base, monkeypatch):
    """Only a cycle round the hull is cheap, so the generic run must be right up to the root."""
    monkeypatch.setattr("ddg.ratio.megiddo.BASE_FRONT", base)
    rng = np.random.default_rng(seed)
    edges, points = delaunay_edges(250, rng)
    arcs = np.concatenate([edges, edges[:, ::-1]])
    (tails, heads), centred = arcs[rng.random(len(arcs)) < 0.9].T, points - 0.5
    swept = centred[tails, 0] * centred[heads, 1] - centred[tails, 1] * centred[heads, 0]
    weights = np.rint(-1e5 * swept) + rng.integers(0, 50, len(tails))
    lengths = 1 + np.rint(100 * np.hypot(*(centred[tails] - centred[heads]).T))
    graph = Graph(tails, heads, weights, times=lengths)
    cut_at_random(graph.topology, rng)
    assert max(len(piece.holes) for piece in graph.decomposition) > 1
    check_proof(graph, planarsp.minimum_ratio_cycle(graph, method="megiddo"))


def test_mistakes_are_named():
    ring = [0, 1], [1, 0]
    for graph, solver, message in [
        (Graph(*ring), planarsp.minimum_ratio_cycle, "no times"),
        (Graph(*ring, times=[1, -2]), planarsp.maximum_ratio_cycle, "arc 1, .* negative time -2"),
        (Graph(*ring, [1, -3], times=[0, 0]), planarsp.minimum_ratio_cycle, "-2: 0 -> 1 -> 0"),
        (Graph(*ring, [1, 3], times=[0, 0]), planarsp.maximum_ratio_cycle, "weight 4: 0 -> 1"),
        (Graph(*ring, [2**52, 2**52 + 1]), planarsp.minimum_mean_cycle, r"below 2\*\*53"),
        (Graph(*ring, [1e300] * 2, times=[1e-300] * 2), planarsp.minimum_ratio_cycle, "limit"),
        (nx.DiGraph([(0, 1)]), planarsp.minimum_ratio_cycle, "no times"),
    ]:
        for method in METHODS:
            with pytest.raises(InputError, match=message):
                solver(graph, method=method)
    with pytest.raises(
        InputError, match="'howard', 'yto', 'newton', 'megiddo', 'matching', not 'karp'"
    ):
        planarsp.minimum_mean_cycle(Graph(*ring), method="karp")
    with pytest.raises(planarsp.NotPlanarError):
        planarsp.minimum_mean_cycle(nx.complete_graph(5), two_way=False, method="megiddo")


@pytest.mark.parametrize("method", METHODS)
def test_a_timeless_cycle_that_is_zero_as_typed_is_ordinary(method):
    graph = Graph([0, 1, 2, 1], [1, 2, 0, 0], [0.1, 0.7, -0.8, 0.4], times=[0, 0, 0, 2])
    assert planarsp.minimum_ratio_cycle(graph, method=method).value == 0.25
    assert planarsp.maximum_ratio_cycle(graph, method=method).value == 0.25
    assert planarsp.minimum_mean_cycle(Graph([], []), method=method) is None


def test_networkx_gives_its_times():
    network = nx.DiGraph(
        [("a", "b", {"weight": 3, "time": 0}), ("b", "a", {"weight": 1, "time": 3})]
    )
    result = planarsp.maximum_ratio_cycle(network)
    assert (result.value, result.time, result.cycle.vertices) == (Fraction(4, 3), 3, ["a", "b"])
    planarsp.verify(network, result)


@pytest.mark.parametrize("unit", [1, 0.1])
def test_verify_refuses_a_forged_optimum(unit):
    graph = Graph([0, 1, 2, 1], [1, 2, 0, 0], np.array([1, 1, 2, 3]) * unit, times=[1, 0, 2, 6])
    least, greatest = planarsp.minimum_ratio_cycle(graph), planarsp.maximum_ratio_cycle(graph)
    forgeries = [
        (dataclasses.replace(greatest, is_maximum=False), "negative .*reduced"),
        (dataclasses.replace(least, value=least.value - Fraction(1, 10**6)), "has the value"),
        (dataclasses.replace(least, cycle=greatest.cycle), "takes 3.0, not 7.0"),
        (dataclasses.replace(least, potential=least.potential[::-1]), "negative reduced"),
    ]
    if unit == 1:
        shifted = least.scaled_potential + np.array([1, 0, 0])
        forgeries.append((dataclasses.replace(least, scaled_potential=shifted), "scaled reduced"))
        forgeries.append((dataclasses.replace(least, scaled_potential=None), "one entry"))
    for forged, message in forgeries:
        with pytest.raises(VerificationError, match=message):
            planarsp.verify(graph, forged)


def test_the_parametric_search_proves_its_own_answer_in_few_passes():
    graph = swirl_graph(2500, 1)
    for each in (graph, graph.with_weights(graph.weights / 7)):
        digraph = digraph_of(each)
        problem = RatioProblem(digraph.arcs, digraph.weights, digraph.times)
        search = YoungTarjanOrlin(problem, np.empty(0), Job(0))
        assert search.run(15 * (graph.arc_count + graph.vertex_count))
        expected = planarsp.minimum_ratio_cycle(each, method="howard").value
        assert search.proved().best.ratio == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("factor", "least_work", "method"),
    [(1, 10**6, "newton"), (0.1, 10**6, "yto"), (0.1, 0, "newton")],
)
def test_auto_picks_the_search_for_a_long_cycle_on_a_renumbered_graph(
    factor, least_work, method, monkeypatch
):
    monkeypatch.setattr(driver, "SMALL_PASS", 1000)
    monkeypatch.setattr(driver, "_LEAST_PRICE", least_work)
    monkeypatch.setattr(driver, "LARGE_PASS", least_work)
    result = planarsp.minimum_ratio_cycle(graph := swirl_graph(10_000, factor))
    planarsp.verify(graph, result)
    assert renumbered.if_built(digraph_of(graph).structure)
    assert (result.method, result.tests > 0) == (method, least_work == 0)


@pytest.mark.parametrize("unit", [1, 2**38 + 1])
def test_steps_by_bellman_ford_prove_the_optimum_or_give_up(unit, monkeypatch):
    """The larger unit takes some costs or labels past what floats hold."""
    monkeypatch.setattr(classic_ratios.ClassicRatioSearches, "entrants", newton_first)
    monkeypatch.setattr(driver, "SMALL_PASS", 0)
    methods = set()
    for seed in range(rounds(40, 400)):
        graph = messy_timed_graph(seed, unit)
        if digraph_of(graph).weights.refusal:
            continue
        for solver in (planarsp.minimum_ratio_cycle, planarsp.maximum_mean_cycle):
            if (result := solver(graph)) is not None:
                check_proof(graph, result)
                methods.add(result.method)
    assert "newton" in methods
    assert (len(methods) > 1) == (unit > 1)


def newton_first(searches):
    searches._has_long_cycle = searches.howard.best is not None
    return [driver.Entrant(searches._take_newton_steps), driver.Entrant(searches._improve_policy)]


def test_a_long_cycle_on_whole_numbers_needs_no_decomposition(monkeypatch):
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    result = planarsp.minimum_ratio_cycle(graph := swirl_graph(40_000))
    planarsp.verify(graph, result)
    assert (result.method, result.tests) == ("newton", 0)
    assert result.rounds <= 10


def test_a_result_shows_only_the_ends_of_a_long_list():
    best = planarsp.minimum_mean_cycle(Graph(range(1000), [*range(1, 1000), 0]))
    shown = "[0, 1, 2, 3, 4, (990 more), 995, 996, 997, 998, 999]"
    assert f"Cycle(vertices={shown}, arcs={shown}, weight=1000.0" in repr(best)
