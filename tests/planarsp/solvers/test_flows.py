import json
import math
import pickle
import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import planarsp
from _planarsp.runtime import Job
from benchmarks import flows as families
from benchmarks.instances import graph_of
from ddg.duals import Terminals, value_search
from planarsp import (
    Graph,
    InfeasibleError,
    InputError,
    VerificationError,
    feasible_flow,
    maximum_flow,
    minimum_cut,
    perfect_matching,
    verify,
)
from planarsp.engine import driver, flows as engine_flows
from planarsp.engine.methods import by_augment
from planarsp.graph.core import digraph_of
from separators.derived import planarity
from tests.graphs import messy_arcs, rounds
from tests.planarsp.cli.test_commands import DATA, run

PIPES = Graph([0, 0, 1], [1, 2, 2], [4, 1, 2])


def networks(count, is_planar):
    """With zero and unlimited capacities; a third have tenths."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        tails, heads, size = messy_arcs(rng, 80)
        if not is_planar and seed % 2:
            tails, heads = rng.integers(0, size, (2, size * rng.choice([2, 4, 20])))
        capacities = rng.integers(0, rng.choice([2, 5, 1000]), len(tails)).astype(float)
        capacities[rng.random(len(tails)) < rng.choice([0, 0.05, 0.3])] = np.inf
        scale = 10 if seed % 3 == 0 else 1
        graph = Graph(tails, heads, capacities / scale, vertex_count=size)
        if not is_planar or graph.is_planar:
            yield graph, rng, scale


def value_by_networkx(graph, scale, source, sink, more=()):
    merged = nx.DiGraph()
    merged.add_nodes_from([source, sink])
    arcs = zip(
        graph.tails.tolist(), graph.heads.tolist(), np.rint(graph.weights * scale), strict=True
    )
    for tail, head, capacity in [*arcs, *more]:
        known = merged.get_edge_data(tail, head, {"capacity": 0})["capacity"]
        merged.add_edge(tail, head, capacity=known + capacity)
    return nx.maximum_flow_value(merged, source, sink)


@pytest.mark.parametrize(("method", "plain_steps"), [("augment", 16), ("dual", 16), ("newton", 0)])
def test_maximum_flows_agree_with_networkx(method, plain_steps, monkeypatch):
    monkeypatch.setattr(value_search, "PLAIN_STEPS", plain_steps)
    ran = set()
    for graph, rng, scale in networks(rounds(100, 600), method not in ("auto", "augment")):
        ends = rng.choice(graph.vertex_count, 2, replace=False).tolist()
        try:
            expected = value_by_networkx(graph, scale, *ends)
        except nx.NetworkXUnbounded:
            with pytest.raises(InputError, match="unbounded"):
                maximum_flow(graph, *ends, method=method)
            continue
        flow = maximum_flow(graph, *ends, method=method)
        verify(graph, flow)
        assert flow.value * scale == pytest.approx(expected, rel=1e-12 * (scale > 1))
        assert scale > 1 or (flow.flows == np.floor(flow.flows)).all()
        ran.add(flow.method)
    assert ran == ({"newton", "hassin"} if method == "dual" else {method})


@pytest.mark.parametrize("method", ["fr", "hubs"])
def test_a_binary_search_takes_logarithmically_many_tests(method, monkeypatch):
    """On the chain each test reports the widest cut that it may, so Newton's steps take 200."""
    methods, solve = [], engine_flows.solve

    def noted(dual, starts, name, job):
        methods.append((found := solve(dual, starts, name, job)).method)
        return found

    monkeypatch.setattr(engine_flows, "solve", noted)
    for graph, rng, scale in networks(rounds(12, 200), True):
        ends, _ = rng.choice(graph.vertex_count, 2, replace=False).tolist(), methods.clear()
        with suppress(nx.NetworkXUnbounded):
            expected = value_by_networkx(graph, scale, *ends)
            verify(graph, flow := maximum_flow(graph, *ends, method=method))
            assert flow.value * scale == pytest.approx(expected, rel=1e-12 * (scale > 1))
            assert {flow.method, *methods} == {method}

    tails, middles = np.repeat(np.arange(200), 2), 201 + np.arange(400)
    capacities = np.repeat(np.arange(1000, 800, -1), 2)
    chain = Graph([*tails, *middles], [*middles, *tails + 1], [*capacities, *2 * capacities])
    cuts = chain.topology.arc_darts[:400].reshape(200, 2)

    def widest_violated(dual, starts, name, job):
        found, violated = noted(dual, starts, name, job), dual.weights.values[cuts].sum(axis=1) < 0
        return found._replace(cycle=cuts[violated.argmax()]) if violated.any() else found

    monkeypatch.setattr(engine_flows, "solve", widest_violated)
    methods.clear()
    assert maximum_flow(chain, 0, 200, method=method).value == 2 * 801
    assert len(methods) <= 2 * math.log2(2000) + 2


@pytest.mark.parametrize("method", ["augment", "dual", "ddg"])
def test_feasible_flows_agree_with_networkx(method):
    verdicts = set()
    for graph, rng, scale in networks(rounds(100, 600), method not in ("auto", "augment")):
        sent = np.minimum(np.rint(graph.weights * scale), rng.integers(0, 9, graph.arc_count))
        ends = np.append(graph.heads, graph.tails)
        demands = np.bincount(ends, np.append(sent, -sent), graph.vertex_count)
        demands[rng.choice(graph.vertex_count, 2, replace=False)] += rng.integers(3) * np.array(
            [1, -1]
        )
        terminals = [("s", v, -d) if d < 0 else (v, "t", d) for v, d in enumerate(demands)]
        is_feasible = value_by_networkx(graph, scale, "s", "t", terminals) == demands.clip(0).sum()
        try:
            answer = feasible_flow(graph, demands / scale, method=method)
        except InfeasibleError as error:
            answer = pickle.loads(pickle.dumps(error))
        verify(graph, answer)
        assert isinstance(answer, planarsp.Flow) == is_feasible
        verdicts.add(bool(is_feasible))
    assert verdicts == {True, False}


def test_matchings_agree_with_networkx():
    verdicts = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        cells = nx.grid_2d_graph(*(2 * rng.integers(1, 6, 2)))
        cells.remove_edges_from([edge for edge in cells.edges if rng.random() < seed % 4 / 10])
        cells.remove_nodes_from([node for node in cells if rng.random() < (seed % 5 == 0) / 20])
        black = [node for node in cells if sum(node) % 2]
        is_perfect = len(nx.bipartite.maximum_matching(cells, black)) == len(cells)
        try:
            answer = perfect_matching(
                cells, method=["auto", "dual"][seed % 2] if seed > 20 else "hubs"
            )
            assert nx.is_perfect_matching(cells, set(answer))
        except InfeasibleError as error:
            answer, hall = error, error.vertices
            assert len({sum(node) % 2 for node in hall}) == 1
            assert len({other for node in hall for other in cells[node]}) < len(hall)
        verify(cells, answer)
        assert isinstance(answer, list) == is_perfect
        verdicts.add(is_perfect)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("name", "method"), [("sides", "hassin"), ("discs", "newton")])
def test_large_networks_are_the_same_on_any_threads(name, method, monkeypatch):
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    monkeypatch.setattr(driver, "EMBEDDING_PASSES", 1)
    monkeypatch.setattr(driver, "CUT_PASSES", 0.1)
    instance, sink = families.network(name, 20_000)
    graph = graph_of(instance)
    one = maximum_flow(graph, instance.source, sink, threads=1)
    two = maximum_flow(graph_of(instance), instance.source, sink, threads=2)
    verify(graph, one)
    assert (one.method, one.flows.tolist()) == (method, two.flows.tolist())
    assert maximum_flow(graph, instance.source, sink, method="augment").value == one.value
    sevenths = graph.with_weights(graph.weights / 7)
    verify(sevenths, flow := maximum_flow(sevenths, instance.source, sink))
    assert flow.value == pytest.approx(one.value / 7, rel=1e-9)


@pytest.mark.parametrize("method", ["augment", "hassin", "newton"])
@pytest.mark.parametrize("small", [3, 1e-9, 1e-300])
def test_huge_capacities_beside_small_ones(method, small):
    graph = Graph([0, 1, 0, 2, 1], [1, 3, 2, 3, 2], [1e18, small, small, 1e18, small])
    verify(graph, flow := maximum_flow(graph, 0, 3, method=method))
    assert flow.value == pytest.approx(3 * small, rel=1e-12)
    verify(graph, feasible_flow(graph, [-3 * small, 0, 0, 3 * small]))


@pytest.mark.parametrize("method", ["augment", "dual"])
def test_a_cut_that_is_full_as_typed_is_enough(method):
    assert Fraction(0.1) + Fraction(0.2) > Fraction(0.3)
    graph = Graph([0, 1, 1], [1, 2, 3], [0.3, 1, 1])
    verify(graph, feasible_flow(graph, [-0.3, 0, 0.1, 0.2], method=method))
    with pytest.raises(InfeasibleError):
        feasible_flow(graph, [-0.30000001, 0, 0.1, 0.20000001], method=method)


def test_networkx_capacities_are_unlimited_where_missing():
    roads = nx.DiGraph([("a", "b", {"weight": 1}), ("b", "c", {"capacity": 5, "lanes": 2})])
    assert maximum_flow(roads, "a", "c").value == 5
    verify(roads, flow := maximum_flow(roads, "a", "c", capacity="lanes"))
    assert (flow.value, flow.source, flow.sink) == (2, "a", "c")
    with pytest.raises(InfeasibleError) as caught:
        feasible_flow(roads, {"a": -3, "c": 3}, capacity="lanes")
    verify(roads, caught.value)
    assert caught.value.vertices == ["c"]
    assert maximum_flow(roads, "a", "c", capacity=lambda *edge: 7).value == 7
    with pytest.raises(InputError, match="attribute 'lane'; there are"):
        maximum_flow(roads, "a", "c", capacity="lane")


def test_empty_graphs_and_closed_arcs():
    assert perfect_matching(Graph([], [])) == []
    assert feasible_flow(Graph([], [], vertex_count=2), [0, 0]).value == 0
    assert maximum_flow(Graph([], [], vertex_count=2), 0, 1).source_side.tolist() == [True, False]
    square = Graph([0, 1, 2, 3, 0], [1, 2, 3, 0, 2], [np.inf, 1, 1, 1, np.inf])
    assert perfect_matching(square) == [(0, 3), (2, 1)]


OCTAHEDRON = nx.octahedral_graph()
nx.set_edge_attributes(OCTAHEDRON, 1, "capacity")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: maximum_flow(PIPES, 1, 1), "the same vertex, 1"),
        (lambda: maximum_flow(PIPES, [0, 1], 2), "as sources="),
        (lambda: maximum_flow(PIPES, 0, sinks=[]), "sinks is empty"),
        (lambda: maximum_flow(PIPES, sources=[0, 1], sinks=[2, 1]), "the same vertex, 1"),
        (lambda: maximum_flow(OCTAHEDRON, 1, sinks=[0, 5], method="dual"), "round one face"),
        (lambda: minimum_cut(Graph([0], [0])), "two vertices"),
        (lambda: maximum_flow(PIPES, 0, 7), "no vertex 7"),
        (lambda: maximum_flow(PIPES.with_weights([1, -2, 1]), 0, 2), "arc 1.* negative capacity"),
        (lambda: maximum_flow(PIPES.with_weights([np.inf, 1, np.inf]), 0, 2), "0 -> 1 -> 2"),
        (lambda: maximum_flow(PIPES.with_weights([2**52 + 1] * 3), 0, 2), "2\\*\\*53"),
        (lambda: maximum_flow(OCTAHEDRON, 0, 5, method="hassin"), "share no face"),
        (lambda: feasible_flow(PIPES, [-1, 0, 2]), "sum to 1"),
        (lambda: feasible_flow(PIPES, [-1, 1]), r"shape \(3,\)"),
        (lambda: feasible_flow(PIPES, [np.nan, 0, 0]), "demand of 0 is nan"),
        (lambda: feasible_flow(PIPES, [-(2**60), 0, 2**60]), "2\\*\\*53"),
        (lambda: perfect_matching(nx.cycle_graph(5)), "odd length 5, . - . - . - . - . - ."),
        (lambda: perfect_matching(Graph([0, 1], [1, 1])), "odd length 1, 1 - 1"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_odd_cycle_is_named_whichever_way_its_arcs_run():
    for seed in range(20):
        ring = np.random.default_rng(seed).permutation(9)
        ends = np.random.default_rng(seed).permuted([ring, np.roll(ring, 1)], axis=0)
        with pytest.raises(InputError, match="odd length 9"):
            perfect_matching(Graph(*ends))


def test_only_the_dual_needs_a_planar_graph():
    graph = Graph.from_networkx(nx.complete_bipartite_graph(3, 3))
    for call in (
        partial(maximum_flow, graph, 0, 1),
        partial(maximum_flow, graph, sources=[0, 1], sink=2),
        partial(feasible_flow, graph, {0: -3, 1: 3}),
        partial(perfect_matching, graph),
        partial(minimum_cut, graph),
    ):
        verify(graph, call())
        with pytest.raises(planarsp.NotPlanarError) as caught:
            call(method="dual")
        verify(graph, caught.value)


@pytest.mark.parametrize("method", ["augment", "dual"])
def test_many_terminals_agree_with_networkx(method):
    answered = 0
    for graph, rng, scale in networks(rounds(80, 400), method == "dual"):
        ends = rng.permutation(graph.vertex_count)[: rng.integers(2, 7)].tolist()
        sources, sinks = ends[::2], ends[1::2]
        more = [*(("s", v, np.inf) for v in sources), *((v, "t", np.inf) for v in sinks)]
        try:
            flow = maximum_flow(graph, sources=sources, sinks=sinks, method=method)
        except InputError as error:
            assert re.search("unbounded|one face", str(error))  # noqa: PT017
            continue
        verify(graph, flow)
        assert flow.value * scale == pytest.approx(value_by_networkx(graph, scale, "s", "t", more))
        answered += 1
    assert answered > 15


def passes_to_augment(graph, source, sink):
    searches, terminals = [], Terminals(np.array([source]), np.array([sink]), None)
    by_augment.flow(
        digraph_of(graph), terminals, Job(0), lambda search: searches.append(search) or search.run()
    )
    return sum(each.work for each in searches) / (graph.arc_count + graph.vertex_count)


@pytest.mark.parametrize("name", ["sides", "discs"])
def test_a_long_cut_takes_few_passes(name):
    """Breadth-first augmenting paths take hundreds."""
    instance, sink = families.network(name, 40_000)
    assert passes_to_augment(graph_of(instance), instance.source, sink) <= 30


def test_a_graph_cut_takes_as_few_passes_with_the_labels_swapped():
    rng = np.random.default_rng(0)
    evidence = 12 * ndimage.gaussian_filter(rng.normal(size=(90, 90)), 5) - 0.5
    networks = (families.graph_cut(sign * evidence, 3) for sign in (1, -1))
    passes = [passes_to_augment(graph_of(each), each.source, each.source + 1) for each in networks]
    assert max(passes) <= 1.2 * min(passes)


def test_a_surplus_that_is_shut_in_does_not_climb_past_every_label():
    """A grid hangs on the sink by a thin edge, and so does a long path."""
    grid, path = Graph.from_raster(np.ones((30, 30))), np.arange(899, 3000)
    tails, heads = np.append(grid.tails, path), np.append(grid.heads, path + 1)
    graph = Graph(tails, heads, np.where(heads > 899, 1, 9), directed=False)
    assert passes_to_augment(graph, 0, 900) <= 30


def test_the_lowest_label_gives_way_on_a_path_with_a_surplus_at_every_vertex(monkeypatch):
    path = np.arange(1500)
    tails, heads = np.append(path, np.full(1500, 1502)), np.append(path + 1, path)
    weights = np.repeat([2000, 1, 2000], [1500, 1500, 1])
    graph = Graph(np.append(tails, 1500), np.append(heads, 1501), weights, vertex_count=4000)
    assert planarsp.maximum_flow(graph, 1502, 1501, method="augment").value == 1500
    assert passes_to_augment(graph, 1502, 1501) <= 60
    monkeypatch.setattr("_planarsp.search.flows.terminals._LOWEST_PASSES", 10**6)
    assert passes_to_augment(graph, 1502, 1501) > 200


@pytest.mark.parametrize("kind", ["whole", "spread", "huge"])
def test_augmented_flows_are_proved_and_have_no_cycle_at_any_spread(kind):
    for graph, rng, _ in networks(rounds(120, 3000), False):
        count = graph.arc_count
        weights = {
            "whole": rng.choice([0, 1, 3, 7, 2**44 + 1, np.inf], count),
            "spread": 10 ** rng.uniform(-12, 20, count) * rng.choice([0, 1, 1, 1], count),
            "huge": rng.choice([0.1, 0.7, 1e-300, 1e18, 1e300, np.inf], count),
        }[kind]
        graph, ends = graph.with_weights(weights), rng.permutation(graph.vertex_count)[:5].tolist()
        try:
            flow = maximum_flow(graph, sources=ends[::2], sinks=ends[1::2], method="augment")
        except InputError as error:
            assert "unbounded" in str(error)  # noqa: PT017
            continue
        verify(graph, flow)
        used = np.column_stack([graph.tails, graph.heads])[flow.flows > 0]
        assert nx.is_directed_acyclic_graph(nx.DiGraph(used.tolist()))


def test_near_the_limit_auto_answers_whatever_the_dual_does(monkeypatch):
    monkeypatch.setattr("_planarsp.search.flows.terminals._LOWEST_PASSES", 0)
    methods = set()
    for seed in range(4000, 4000 + rounds(200, 3000)):  # Pseudoflow is inexact on seed 4023.
        rng, graph = np.random.default_rng(seed), Graph.from_raster(np.ones((3, 4)))
        graph = graph.with_weights(rng.integers(1, 2**53, graph.arc_count))
        try:
            expected = maximum_flow(graph, 1, 11, method="dual").value
        except InputError:
            continue
        verify(graph, flow := maximum_flow(graph, 1, 11))
        assert flow.value == expected
        methods.add(flow.method)
    assert methods == {"augment", "hassin"}


def test_a_surplus_that_goes_round_cycles_stays_exact():
    tails, heads = [3, 7, 5, 2, 6, 4, 2, 2, 0, 7, 4], [0, 6, 1, 4, 2, 0, 5, 4, 7, 3, 2]
    unit = 42891425022547
    capacities = np.full(11, np.inf)
    capacities[[3, 7, 9]] = 2 * unit, 52 * unit, 58 * unit
    demands = [unit * each for each in (-100, 96, 3, 1, 0, 0, 0, 0)]
    flows = feasible_flow(Graph(tails, heads, capacities), demands, method="augment").flows
    for tail, head, flow in zip(tails, heads, map(int, flows), strict=True):
        demands[tail] += flow
        demands[head] -= flow
    assert demands == [0] * 8


def test_the_sides_of_a_drawing_need_no_planarity_test(monkeypatch):
    monkeypatch.setattr(planarity, "embed", None)
    graph = Graph.from_raster(np.random.default_rng(0).integers(1, 99, (9, 14)))
    sides = {"sources": range(0, 9 * 14, 14), "sinks": range(13, 9 * 14, 14)}
    verify(graph, flow := maximum_flow(graph, **sides, method="hassin"))
    assert flow.value == maximum_flow(graph, **sides, method="augment").value


def test_auto_augments_a_near_cut_and_an_image_in_few_passes(monkeypatch):
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    instance, sink = families.network("points", 20_000)
    graph = graph_of(instance)
    verify(graph, flow := maximum_flow(graph, instance.source, sink))
    assert flow.method == "augment"
    assert planarity.verdict_of.if_built(digraph_of(graph).structure) is None
    image = families.graph_cut(np.random.default_rng(0).normal(size=(60, 70)), 1.5)
    verify(graph := graph_of(image), maximum_flow(graph, image.source, image.source + 1))


def test_forged_certificates_fail():
    flow, path = maximum_flow(PIPES, 0, 2), Graph([0, 1, 2], [1, 2, 3])
    starved = InfeasibleError("", [2])
    starved.demands = np.array([-3, 0, 3])
    for graph, forged, message in [
        (PIPES, replace(flow, flows=np.array([3, 1, 3]), value=4), "more than its capacity"),
        (PIPES, replace(flow, flows=np.array([3, 1, 2])), "does not get its demand"),
        (PIPES, replace(flow, flows=np.array([1, 1, 1]), value=2), "the cut has the capacity 3"),
        (PIPES, replace(flow, source_side=np.ones(3, bool)), "does not part"),
        (PIPES, replace(minimum_cut(PIPES), value=1), "weighs 0"),
        (PIPES, starved, "can take in 3"),
        (path, InfeasibleError("", [0, 2]), "enough"),
        (path, [(0, 1)], "2 is not matched"),
        (path, [(0, 1), (1, 2)], "matched twice"),
        (path, [(0, 3), (1, 2)], "no open arc"),
    ]:
        with pytest.raises(VerificationError, match=message):
            verify(graph, forged)


def test_the_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = json.loads(run("flow", DATA / "pipes.max", "--json", "-o", "f.csv", "--plot", "f.png"))
    assert (found["value"], found["source_side"], found["cut"]) == (16, [1, 2, 3, 5], [3, 6, 8])
    assert Path("f.csv").read_text().startswith("arc,tail,head,capacity,flow\n0,1,2,11,")
    Path("net.csv").write_text("from,to,cost,capacity\nwell,tank,9,4\ntank,tap,9,2.5\n")
    Path("wants.csv").write_text("Town\nNode;Supply;Demand\nwell;2,5;\ntap;;2,5\n", "utf-16")
    assert "Flow of 2.5" in run("flow", "net.csv", "--demands", "wants.csv", "--plot", "f.png")
    Path("wants.csv").write_text("well,-3\ntap,3\n")
    proof = run("flow", "net.csv", "--demands", "wants.csv", "--plot", "f.png", status=1)
    assert "{tap} must take in 3, but can take in only 2.5" in proof
    assert "names no sink" in run("flow", "net.csv", "--source", "well", status=2)
    many = (
        "flow",
        "net.csv",
        "--source",
        "well",
        "--sink",
        "tap",
        "--sink",
        "tank",
        "--plot",
        "f.png",
    )
    assert "from well to 2 sinks: 4, by hassin" in run(*many, "--method", "dual")
    assert "cut of 2.5" in run("cut", "net.csv", "--undirected", "-o", "c.csv", "--plot", "c.png")
    assert len(Path("c.csv").read_text().split()) == 2
    assert "2 to 1" in run("match", "net.csv", "--plot", "m.png", status=1)
    Path("net.csv").write_text("from,to\na,b\nb,c\nc,d\n")
    assert "2 pairs" in run("match", "net.csv", "-o", "m.csv", "--plot", "m.png")
    assert Path("m.csv").read_text() == 'first,second\n"a","b"\n"c","d"\n'


def test_a_series_of_demands_goes_by_its_index():
    line = Graph.from_edges([("a", "b", 5), ("b", "c", 3)])
    for demands in ({"a": -2, "c": 2, "b": 0}, {"c": 2, "a": -2}, [-2, 0, 2]):
        assert feasible_flow(line, pd.Series(demands)).flows.tolist() == [2, 2]
    assert feasible_flow(PIPES, pd.Series({2: 1, 1: -1})).flows.tolist() == [0, 0, 1]
    assert feasible_flow(PIPES, pd.Series([0, 1, -1], [2, 1, 0])).flows.tolist() == [1, 0, 0]
    with pytest.raises(InputError, match="shape"):
        feasible_flow(PIPES, pd.Series([-1, 1]))
    for index, message in (("aB", "no vertex 'B'"), ("aa", "twice")):
        with pytest.raises(InputError, match=message):
            feasible_flow(line, pd.Series([-2, 2], list(index)))


def test_auto_goes_on_augmenting_where_the_dual_would_round(monkeypatch):
    monkeypatch.setattr(driver, "EMBEDDING_PASSES", 0)
    monkeypatch.setattr(driver, "_LEAST_PRICE", 0)
    monkeypatch.setattr(driver, "LARGE_PASS", 0)
    grid, rng = Graph.from_raster(np.ones((4, 60))), np.random.default_rng(0)
    sent = rng.integers(0, 10**13, grid.arc_count)
    demands = (np.bincount(grid.heads, sent) - np.bincount(grid.tails, sent)).astype(int)
    graph = grid.with_weights(np.where(rng.random(len(sent)) < 0.2, np.inf, sent))
    with pytest.raises(InputError, match="2\\*\\*53"):
        feasible_flow(graph, demands, method="dual")
    verify(graph, flow := feasible_flow(graph, demands))
    assert (flow.method, feasible_flow(PIPES, [-1, 0, 1]).method) == ("augment", "dual")


def test_a_dimacs_file_may_name_several_sources(tmp_path):
    (file := tmp_path / "two.max").write_text("p max 3 2\nn 1 s\nn 2 s\nn 3 t\na 1 3 4\na 2 3 5\n")
    assert "from 2 sources to 3: 9" in run("flow", file)
