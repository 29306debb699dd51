"""Corrections, timetables and batteries, against brute force."""

import dataclasses
import itertools
import json
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import planarsp
from _planarsp.runtime import Arcs, Job
from _planarsp.search.paths import strong_components
from benchmarks import families, schedules
from benchmarks.instances import MissingError, graph_of, public_file
from planarsp import Graph, InfeasibleError, InputError, VerificationError, verify
from planarsp.solvers import timetables
from tests.graphs import rounds
from tests.planarsp.cli.test_commands import run

SEEDS = range(rounds(25, 200))


def all_cycles(ends):
    """The arcs of each simple cycle."""
    for cycle in nx.simple_cycles(nx.DiGraph(ends.tolist())):
        pairs = nx.utils.pairwise(cycle, cyclic=True)
        yield from map(
            list, itertools.product(*(np.flatnonzero((ends == at).all(axis=1)) for at in pairs))
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_correction_is_the_cheapest_of_all(seed):
    rng = np.random.default_rng(seed)
    ends, weights = rng.integers(0, 5, (10, 2)), rng.integers(-5, 6, 10)
    costs, graph = (
        rng.choice([0, 1, 1, 2, 3.5, np.inf], 10),
        Graph(*ends.T, weights / (1 + 9 * (seed % 2))),
    )
    masks = np.array(list(itertools.product([False, True], repeat=10)))
    for cycle in (each for each in all_cycles(ends) if weights[each].sum() < 0):
        masks = masks[masks[:, cycle].any(axis=1)]
    if (least := np.where(masks, costs, 0).sum(axis=1).min()) == np.inf:
        with pytest.raises(InfeasibleError, match="kept") as caught:
            planarsp.break_negative_cycles(graph, cost=costs)
        return verify(graph, caught.value)
    result, hasty = (
        planarsp.break_negative_cycles(graph, cost=costs, rounds=each) for each in (99, 0)
    )
    assert hasty.lower_bound <= result.lower_bound == result.cost == least <= hasty.cost
    verify(graph, result)
    verify(graph, hasty)
    with pytest.raises(VerificationError, match="force only"):
        verify(graph, replace(result, lower_bound=least + 1))


def test_costs_follow_the_rows_even_if_the_arcs_are_as_many():
    columns = {"from": [*"bb"], "to": [*"aa"], "weight": [1, -5], "oneway": ["-1", "yes"]}
    result = planarsp.break_negative_cycles(frame := pd.DataFrame(columns), cost=[np.inf, 1])
    assert Graph.from_edges(frame).arc_rows[result.arcs].tolist() == [1]


def test_the_column_of_costs_is_not_the_weight_as_well():
    frame = pd.DataFrame({"from": [*"ab"], "to": [*"ba"], "lag": [1, -2], "cost": [9, 1]})
    with pytest.raises(InputError, match="name the weights"):
        planarsp.break_negative_cycles(frame, cost="cost")
    assert planarsp.break_negative_cycles(frame, cost="cost", weight="lag").arcs == [1]


def test_a_battery_spends_no_length_unless_it_is_named():
    frame = pd.DataFrame({"from": [*"ab"], "to": [*"bc"], "energy": [6, 6], "distance": [1, 1]})
    with pytest.raises(InputError, match="no energy"):
        planarsp.battery_paths(frame, "a", charge=10)
    for name, left in (("energy", -np.inf), ("distance", 8)):
        assert planarsp.battery_paths(frame, "a", charge=10, weight=name).charge("c") == left


def test_costs_come_from_a_column():
    frame = pd.DataFrame({"from": [*"ab"], "to": [*"ba"], "weight": [1, -2], "trust": [1, np.inf]})
    assert planarsp.break_negative_cycles(frame, cost="trust").arcs == [0]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_timetable_has_the_periods_and_slacks_of_all_cycles(seed):
    rng, scale = np.random.default_rng(seed), 1 + 9 * (seed % 2)
    ends, weights = (
        rng.integers(0, 7, (count := rng.integers(4, 16), 2)),
        rng.integers(-3, 9, count),
    )
    times = rng.choice([0, 1, 1, 1, 2, 3], count)
    graph, cycles = Graph(*ends.T, weights / scale, times=times), list(all_cycles(ends))
    if any(not times[each].any() for each in cycles):
        with pytest.raises(InfeasibleError, match="deadlock") as caught:
            planarsp.periodic_schedule(graph)
        return verify(graph, caught.value)
    if (plan := planarsp.periodic_schedule(graph)) is None:
        assert not cycles
        return None
    ratios = [Fraction(int(weights[each].sum()), int(times[each].sum())) for each in cycles]
    periods, slacks = np.full(graph.vertex_count, -np.inf), np.full(count, np.inf)
    for arcs, ratio in zip(cycles, ratios, strict=True):
        reached = [*nx.dfs_preorder_nodes(nx.DiGraph(ends.tolist()), ends[arcs[0], 0])]
        periods[reached] = np.maximum(periods[reached], float(ratio))
        slacks[arcs] = np.minimum(
            slacks[arcs], float((max(ratios) - ratio) * int(times[arcs].sum()))
        )
    assert plan.period == (max(ratios) if scale == 1 else pytest.approx(max(ratios) / scale))
    assert plan.periods == pytest.approx(periods / scale)
    assert plan.slacks == pytest.approx(slacks / scale, abs=1e-8)
    assert plan.critical_arcs == np.flatnonzero(slacks == 0).tolist()
    for arc, slack in enumerate(plan.slacks):
        cycle = plan.cycle(arc)
        left = np.inf if cycle is None else plan.period * times[cycle.arcs].sum() - cycle.weight
        assert left == pytest.approx(slack, abs=1e-8)
    for vertex in np.flatnonzero(periods > -np.inf):
        own = (ends[:, 1] == vertex) & (periods[ends[:, 0]] == periods[vertex])
        arrivals = plan.starts[ends[own, 0]] + (weights[own] - periods[vertex] * times[own]) / scale
        assert plan.starts[vertex] == pytest.approx(arrivals.max(), abs=1e-8)
    for (tail, head), weight, time in zip(ends, weights / scale, times, strict=True):
        for turn in range(1, 4) if periods[tail] > -np.inf else ():
            left = plan.starts[tail] + (turn - 1) * plan.periods[tail]
            assert plan.starts[head] + (turn - 1 + time) * plan.periods[head] > left + weight - 1e-8
    verify(graph, plan)
    with pytest.raises(VerificationError):
        verify(graph, replace(plan, periods=plan.periods - 1))


def chain_of_rings(rng, sizes, largest, scale):
    """Rings with chords. Each feeds a later one, and arcs that hold no token lead forward."""
    firsts, ends = np.cumsum([0, *sizes]), []
    for first, size in zip(firsts, sizes, strict=False):
        ring = first + np.arange(size)
        ends += [np.c_[ring, np.roll(ring, -1)], rng.choice(ring, (size, 2))]
        ends.append([[first, rng.integers(first, firsts[-1])]])
    tails, heads = np.concatenate(ends).T
    times = rng.integers(tails >= heads, 4)
    weights = rng.integers(-largest // 4, largest, len(tails))
    return Graph(tails, heads, weights if scale == 1 else weights / scale, times=times)


@pytest.mark.parametrize(("largest", "scale"), [(9, 1), (9, 10), (10**11, 1), (10**6, 7)])
@pytest.mark.parametrize("sizes", [[1, 2, 5] * 30, [3, 9000, 1, 40]], ids=["small", "large"])
def test_each_component_has_its_own_ratio_or_that_of_a_slower_one_upstream(sizes, largest, scale):
    graph = chain_of_rings(np.random.default_rng(largest), sizes, largest, scale)
    verify(graph, plan := planarsp.periodic_schedule(graph))
    periods, firsts = np.full(graph.vertex_count, -np.inf), np.cumsum([0, *sizes])
    for first, end in itertools.pairwise(firsts):
        is_entering = (first <= graph.heads) & (graph.heads < end)
        inner = np.where(is_entering & (graph.tails >= first), graph.weights, np.inf)
        own = planarsp.maximum_ratio_cycle(graph.with_weights(inner)).value
        periods[first:end] = max(own, periods[graph.tails[is_entering]].max())
    assert plan.periods == pytest.approx(periods, rel=1e-9 * (scale > 1), abs=0)
    assert set(plan.cycle(plan.critical_arcs[0]).arcs) <= set(plan.critical_arcs)


def test_slacks_are_verified_whichever_method_rounds_them():
    graph = chain_of_rings(np.random.default_rng(0), [9] * 5, 99, 10)
    slacks = (plan := planarsp.periodic_schedule(graph)).slacks
    vars(plan)["slacks"] = np.nextafter(slacks, np.inf)
    verify(graph, plan)
    vars(plan)["slacks"] = slacks + 1e-3
    with pytest.raises(VerificationError, match="slacks differ"):
        verify(graph, plan)


def test_small_components_take_no_call_each(monkeypatch):
    calls, least_ratio = [], timetables.least_ratio
    monkeypatch.setattr(
        timetables, "least_ratio", lambda *given: calls.append(1) or least_ratio(*given)
    )
    for scale in (1, 10):
        graph = chain_of_rings(np.random.default_rng(0), [1, 2, 5] * 50, 99, scale)
        assert len(set(planarsp.periodic_schedule(graph).periods)) > 20
    assert not calls


@pytest.mark.parametrize("seed", SEEDS)
def test_strong_components_are_numbered_against_the_arcs(seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, 40, (2, 70), np.int32)
    is_used = rng.random(70) < 0.8
    numbers = strong_components(Arcs(tails, heads, 40), is_used, Job(0))
    found = {frozenset(np.flatnonzero(numbers == each)) for each in set(numbers) - {0}}
    reference = nx.DiGraph(zip(tails[is_used], heads[is_used], strict=True))
    assert found == set(map(frozenset, nx.strongly_connected_components(reference)))
    assert (numbers[tails] >= numbers[heads])[is_used].all()


def test_a_large_arc_elsewhere_blurs_neither_the_critical_arcs_nor_the_proof():
    assert planarsp.periodic_schedule(
        Graph([0, 1, 2], [1, 2, 1], [1e7, 0.1, 0.2])
    ).critical_arcs == [1, 2]
    graph = Graph([0, 1, 2, 0], [1, 0, 2, 2], [0.1, 0.2, 1e9 + 0.5, 1])
    verify(graph, plan := planarsp.periodic_schedule(graph))
    with pytest.raises(VerificationError):
        verify(graph, replace(plan, starts=plan.starts + np.array([0, 0.9, 0])))
    mixed = Graph([0, 1, 2], [1, 0, 2], [1, 0, 0.1], times=[1, 2, 1])
    verify(mixed, plan := planarsp.periodic_schedule(mixed))
    assert plan.period == 1 / 3


def test_without_times_the_period_is_the_greatest_mean():
    arcs = [("a", "b", 3), ("b", "a", 4)]
    (network := nx.DiGraph()).add_weighted_edges_from(arcs)
    for graph in (
        network,
        pd.DataFrame(arcs, columns=["from", "to", "weight"]),
        Graph.from_edges(arcs),
    ):
        plan = planarsp.periodic_schedule(graph)
        assert plan.period == Fraction(7, 2)
        verify(graph, plan)


def relaxed(graph, source, charge, most):
    charges = np.where(np.arange(graph.vertex_count) == source, float(charge), -np.inf)
    for _ in range(graph.vertex_count):
        left = np.minimum(charges[graph.tails] - graph.weights, most)
        np.maximum.at(charges, graph.heads[left >= 0], left[left >= 0])
    return charges


@pytest.mark.parametrize("seed", SEEDS)
def test_a_battery_agrees_with_repeated_relaxation(seed):
    rng = np.random.default_rng(seed)
    (tails, heads), heights = rng.integers(0, 30, (2, 110)), rng.integers(0, 20, 30)
    weights = (rng.integers(0, 4, 110) + heights[heads] - heights[tails]) / (1 + 6.3 * (seed % 2))
    charge, most = (weights.max() * each for each in (0.55, [0.55, 0.71, np.inf][seed % 3]))
    graph = Graph([*tails, 30], [*heads, 30], [*weights, -1])
    result = planarsp.battery_paths(graph, tails[0], charge=charge, max_charge=most)
    assert result.charges == pytest.approx(relaxed(graph, tails[0], charge, most))
    verify(graph, result)
    verify(graph, result.path(int(result.charges.argmax())))
    with pytest.raises(planarsp.NegativeCycleError):
        planarsp.battery_paths(graph, 30, charge=1)


def test_charges_are_verified_where_many_paths_nearly_tie():
    heights = np.random.default_rng(0).integers(0, 4, (60, 60))
    graph = Graph.from_raster(heights, weight=lambda start, end, length: (end - start) / 7 + 0.01)
    verify(graph, planarsp.battery_paths(graph, 0, charge=2.5, max_charge=2.6))


def test_verify_sees_a_place_that_a_battery_misses():
    graph = Graph([0, 1], [1, 2], [2, 3])
    short = planarsp.battery_paths(graph.with_weights([2, 4]), 0, charge=5)
    with pytest.raises(VerificationError, match="leaves more charge"):
        verify(graph, short)


def test_public_roads_and_projects():
    try:
        roads = planarsp.read_graph(public_file("road/andorra.graphml.gz"), weight="kwh")
    except MissingError as error:
        pytest.skip(str(error))
    for source, charge in ((0, 1), (700, 4)):
        result = planarsp.battery_paths(roads, roads.labels[source], charge=charge, max_charge=4)
        assert result.charges == pytest.approx(relaxed(roads, source, charge, 4))
    for name, end in schedules.EARLIEST_ENDS.items():
        (network := planarsp.TemporalNetwork(0)).add_all(schedules.lags_of(name))
        assert network.window(1001)[0] == end


def test_a_short_cycle_of_a_large_graph_is_drawn_by_itself():
    graph = graph_of(families.grid(10_000))
    cycle = planarsp.minimum_cycle(graph)
    texts = {each.get_text() for each in planarsp.plot.cycles(graph, cycle).texts}
    assert {*map(str, cycle.vertices), f"{graph.weights[cycle.arcs[0]]:g}"} <= texts


def test_the_commands_give_rows_tables_and_ranges(tmp_path):
    (rules := tmp_path / "rules.csv").write_text("from,to,weight\na,b,2\nb,a,-5\na,c,1\nc,b,1\n")
    drawn = "--plot", tmp_path / "drawn.png"
    assert "Drop 1 arc; no fewer will do\n  row 2: b -> a: -5" in run(
        "negative-cycle", rules, "--break", *drawn
    )
    tables = tmp_path / "starts.csv", tmp_path / "slacks.csv"
    command = (
        "ratio-cycle",
        "data/circuit.csv",
        "--schedule",
        "-o",
        tables[0],
        "--slacks",
        tables[1],
    )
    assert "Period 23/2" in run(*command, *drawn)
    assert pd.read_csv(tables[0]).period.eq(11.5).all()
    assert pd.read_csv(tables[1]).slack.eq(0).sum() == 4
    rules.write_text("from,to,weight,tokens\na,b,2,0\nb,a,5,0\n")
    assert "Deadlock" in run("ratio-cycle", rules, "--schedule", status=1)
    command = "sssp", rules, "--source", "b", "--charge"
    assert json.loads(run(*command, 6, "--max-charge", 9, "--json"))["charges"] == [1, 6]
    assert "out of range" in run(*command, 4, "--target", "a", *drawn)
    assert "--cutoff does not go with --charge" in run(*command, 4, "--cutoff", 0, status=2)


@pytest.mark.parametrize("others", [{"trains": [1, 2]}, {"time": [1, 2], "tokens": [4, 5]}])
def test_tokens_are_not_taken_as_one_while_a_column_may_hold_them(others, tmp_path):
    frame = pd.DataFrame({"from": [*"ab"], "to": [*"ba"], "weight": [30, 30], **others})
    with pytest.raises(InputError, match=f"the time .*{(name := next(iter(others)))}"):
        planarsp.periodic_schedule(frame)
    assert planarsp.periodic_schedule(frame, time=None).period == 30
    frame.to_csv(file := tmp_path / "rail.csv", index=False)
    assert "--time" in run("ratio-cycle", file, "--schedule", status=2)
    assert "Period 20" in run("ratio-cycle", file, "--schedule", "--time", name)
    assert "Period 30" in run("ratio-cycle", file, "--schedule", "--time", "none")


def test_a_slower_part_waits_for_the_faster_parts_before_it():
    graph = Graph([0, 0, 1, 1, 2], [0, 1, 1, 2, 2], [1, 100, 2, 10, 3], times=[1, 0, 1, 2, 1])
    verify(graph, plan := planarsp.periodic_schedule(graph))
    assert (plan.periods.tolist(), plan.starts.tolist()) == ([1, 2, 3], [0, 100, 104])
    with pytest.raises(VerificationError, match="arrives after"):
        verify(graph, replace(plan, starts=np.zeros(3)))


def test_no_arc_is_dropped_just_because_that_is_free():
    graph = Graph([0, 0, 1], [1, 1, 0], [-3, -3, 2])
    verify(graph, result := planarsp.break_negative_cycles(graph, cost=[0, 5, 1]))
    assert result.arcs == [2]


def test_a_window_without_an_earliest_time_is_a_bar_from_the_start():
    (plan := planarsp.TemporalNetwork("o")).add_all([("o", "a", 15), ("x", "y", 1)])
    bars = planarsp.plot.schedule(plan).collections[0].get_segments()
    assert [bar[:, 0].tolist() for bar in bars] == [
        [0, 14],
        [0, pytest.approx(15)],
        [15, pytest.approx(15)],
    ]


def test_large_arcs_between_components_do_not_round_the_starts():
    graph = planarsp.Graph([0, 0, 1], [0, 1, 2], [0.5, 1e13, -1e13], times=[1, 0, 0])
    assert planarsp.periodic_schedule(graph).starts.tolist() == [0, 1e13, 0]


def test_a_schedule_with_many_tokens_is_verified():
    weights, times = [332302032, 229603534, 3, 9, 7, 9], [20000038, 70000133, 1, 3, 20000038, 0]
    graph = planarsp.Graph([0, 4, 1, 0, 6, 0], [4, 1, 0, 6, 2, 2], weights, times=times)
    planarsp.verify(graph, result := planarsp.periodic_schedule(graph))
    with pytest.raises(planarsp.VerificationError):
        planarsp.verify(graph, dataclasses.replace(result, starts=result.starts + np.eye(7)[4]))


def test_huge_whole_numbers_do_not_round_the_starts():
    graph = Graph([0, 1, 2], [1, 0, 2], [10**14, 3, 20], times=[10**13 + 1, 3, 1])
    verify(graph, plan := planarsp.periodic_schedule(graph))
    assert plan.starts[1] == pytest.approx(3 * Fraction(10**14 + 3, 10**13 + 4) - 3, rel=1e-12)


def test_periods_that_tie_as_typed_keep_the_arcs_between_them():
    graph = Graph([0, 0, 1, 2], [0, 1, 2, 1], [0.3, 5, 0.1, 0.2], times=[1, 0, 0, 1])
    verify(graph, plan := planarsp.periodic_schedule(graph))
    assert len(set(plan.periods)) == 1
    assert plan.starts == pytest.approx([0, 5, 5.1])
