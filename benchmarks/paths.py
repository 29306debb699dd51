"""Shortest paths and the decomposition, timed inside one process."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import csr_array

import monge
import planarsp
from benchmarks import families, peers, shapes
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, Timing, faster, in_turns, timed, within


def warm_up() -> None:
    """Compile, or load from the cache, every kernel that is timed."""
    instance = families.grid(40_000)
    for graph in (graph_of(instance), graph_of(instance, has_positions=False)):
        for weights in (graph.weights / 10, graph.weights):
            for method in ("bellman-ford", "goldberg-radzik", "ddg"):
                planarsp.shortest_paths(graph.with_weights(weights), 0, method=method)
    planarsp.shortest_paths(graph.with_weights(np.abs(graph.weights)), 0)


def easy(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    ours, lemon = in_turns(
        lambda: timed(planarsp.shortest_paths, graph_of(instance), instance.source),
        peers.native("lemon-bellman-ford", instance),
        ours=1,
    )
    assert lemon.answer in (None, ours.answer.distances.sum())
    yield faster(f"`shortest_paths`, {name}", ours, "LEMON's Bellman–Ford", lemon)


def hard(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)

    def solve(has_positions: bool) -> planarsp.ShortestPaths:
        graph = graph_of(instance, has_positions=has_positions)
        return planarsp.shortest_paths(graph, instance.source)

    drawn, undrawn, d = in_turns(
        lambda: timed(solve, True),
        lambda: timed(solve, False),
        peers.scipy_dijkstra(instance),
        ours=2,
    )
    assert all(np.array_equal(ours.answer.distances, d.answer) for ours in (drawn, undrawn))
    yield within(f"`Graph` and `shortest_paths`, {name}", drawn, "D", d)
    if name.startswith("rough"):
        yield within("the same without positions", undrawn, "D", d)


def methods(name: str, n: int) -> Iterator[Row]:
    """Each method from a fresh graph, and what weights that are not whole cost."""
    instance = load(name, n)
    cases = {
        '`"dijkstra"`, potential removed': ("dijkstra", peers.lengths_of(instance)),
        '`"bellman-ford"`, weights in tenths': ("bellman-ford", instance.weights / 10),
        '`"goldberg-radzik"`': ("goldberg-radzik", instance.weights),
        '`"ddg"`': ("ddg", instance.weights),
    }

    def solve(method: str, weights: np.ndarray) -> Timing:
        graph = graph_of(instance._replace(weights=weights))
        return timed(planarsp.shortest_paths, graph, instance.source, method=method)

    rivals = (partial(solve, *case) for case in cases.values())
    *timings, d = in_turns(*rivals, peers.scipy_dijkstra(instance), ours=len(cases))
    for (title, (_, weights)), ours in zip(cases.items(), timings, strict=True):
        planarsp.verify(graph_of(instance._replace(weights=weights)), ours.answer)
        yield within(f"{title}, {name}", ours, "D", d)


def planted(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    spoilt = families.with_negative_cycle(instance)

    def report() -> planarsp.Cycle | None:
        try:
            planarsp.shortest_paths(graph_of(spoilt), instance.source)
        except planarsp.NegativeCycleError as error:
            return error.cycle
        return None

    ours, d = in_turns(lambda: timed(report), peers.scipy_dijkstra(instance), ours=1)
    planarsp.verify(graph_of(spoilt), ours.answer)
    yield within(f"reporting a planted negative cycle, {name}", ours, "D", d)


def decompose(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)

    def build(has_positions: bool, holes: bool) -> Timing:
        topology = graph_of(instance, has_positions=has_positions).topology
        return timed(topology.decompose, holes=holes)

    cases = {f"cutting, {name}": (True, False)}
    if instance.positions.size:
        cases["the same without positions"] = False, False
    if name in ("grid", "delaunay", "FLA"):
        cases["the same by cycle separators"] = True, True
    *timings, metis = in_turns(
        *(partial(build, *case) for case in cases.values()), peers.metis(instance), ours=len(cases)
    )
    theirs = peers.elimination_steps(instance, metis.answer)
    for title, ours in zip(cases, timings, strict=True):
        row = faster(title, ours, "METIS", metis)
        steps = peers.elimination_steps(instance, np.argsort(ours.answer.elimination_order))
        yield row._replace(result=f"{row.result}; {steps / theirs:.0%} of its steps")


def reweight(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    oracle, target = planarsp.DistanceOracle(graph_of(instance)), instance.n // 2
    oracle.reweight(instance.weights)
    ours, peer = in_turns(
        lambda: timed(oracle.reweight, instance.weights),
        peers.routingkit(instance, target),
        rounds=3 if instance.n > 10**5 else 21,
        ours=1,
    )
    assert oracle.shortest_paths(instance.source).distance(target) == peer.answer
    yield faster(f"`reweight`, {name}", ours, "RoutingKit", peer)


def forms(name: str, n: int) -> Iterator[Row]:
    """What symmetric weights and small whole ones save. Each case has an oracle of its own."""
    instance = load(name, n)
    uneven = peers.lengths_of(instance)
    matrix = csr_array((uneven, (instance.tails, instance.heads)))
    even = matrix.maximum(matrix.T)[instance.tails, instance.heads]
    graph, cases = graph_of(instance), (even, uneven, even / 10, uneven / 10)
    oracles = [planarsp.DistanceOracle(graph.with_weights(weights)) for weights in cases]
    rivals = (partial(timed, o.reweight, w) for o, w in zip(oracles, cases, strict=True))
    timings = in_turns(*rivals)
    for oracle in oracles:
        planarsp.verify(oracle.graph, oracle.shortest_paths(instance.source))
    yield faster(f"`reweight`, symmetric weights, {name}", timings[0], "unsymmetric", timings[1])
    yield faster("the same, weights in tenths", timings[2], "unsymmetric", timings[3])


def query(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    oracle = planarsp.DistanceOracle(graph_of(instance))
    ours, d = in_turns(
        lambda: timed(oracle.shortest_paths, instance.source),
        peers.scipy_dijkstra(instance),
        ours=1,
    )
    assert np.array_equal(ours.answer.distances, d.answer)
    yield within(f"one more source, {name}", ours, "D", d)


def kernel(name: str, n: int) -> Iterator[Row]:
    from threadpoolctl import threadpool_limits

    side = 2 * round(n**0.5)
    left, right = np.random.default_rng(0).random((2, side, side))
    monge.min_plus(left[:9], right)
    with threadpool_limits(1):
        ours, dgemm = in_turns(
            lambda: timed(monge.min_plus, left, right, threads=1),
            lambda: timed(np.matmul, left, right),
            rounds=9,
        )
    assert np.array_equal(ours.answer[0], (left[0, :, None] + right).min(axis=0))
    mine, theirs = (f"{side**3 / each.seconds / 1e9:.1f} G steps/s" for each in (ours, dgemm))
    share = dgemm.seconds / ours.seconds
    job = f"`min_plus`, {side} × {side}, one thread"
    yield Row(job, mine, f"`dgemm` {theirs}", f"**{share:.2f}×**" if share < 1 else f"{share:.2f}×")


def awkward(name: str, n: int) -> Iterator[Row]:
    def solve(instance: families.Instance) -> Timing:
        return timed(planarsp.shortest_paths, graph_of(instance), instance.source, method="ddg")

    made = [families.on_edges(make(n // 5)) for make in (shapes.grid, *shapes.SHAPES.values())]
    grid, *others = runs = in_turns(*(partial(solve, each) for each in made))
    for instance, run in zip(made, runs, strict=True):
        assert np.array_equal(run.answer.distances, peers.scipy_dijkstra(instance)().answer)
    worst, shape = max(zip(others, shapes.SHAPES, strict=True), key=lambda pair: pair[0].seconds)
    yield within(f'`"ddg"`, worst of {len(others)} odd shapes: {shape} ÷ 5', worst, "grid", grid)
