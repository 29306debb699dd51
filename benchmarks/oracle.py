"""The oracle: pairs, matrices, updates and saved indexes."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import planarsp
from benchmarks import peers
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, Timing, faster, in_turns, scaled, timed, within
from planarsp import DistanceOracle, distributed


def _each(timing: Timing, count: int) -> Timing:
    return scaled(timing, 1 / count)


def pairs(name: str, n: int) -> Iterator[Row]:
    instance, count = load(name, n), 100_000
    ends = np.random.default_rng(0).integers(0, instance.n, (2, count))
    few = ends.T[:1000].tolist()
    searched, labels = (DistanceOracle(graph_of(instance), method=m) for m in ("ddg", "labels"))
    theirs, their_paths = peers.routingkit_pairs(instance, ends[:, : len(few)])
    for oracle in (labels, searched):
        oracle.distances(*ends[:, :2]), oracle.distance(0, 1), oracle.path(0, 1)
        batch, single, path, peer, peer_path = in_turns(
            lambda o=oracle: _each(timed(o.distances, *ends), count),
            lambda o=oracle: _each(timed(lambda: [o.distance(*pair) for pair in few]), len(few)),
            lambda o=oracle: _each(timed(lambda: [o.path(*pair).weight for pair in few]), len(few)),
            lambda: _each(theirs(), len(few)),
            lambda: _each(their_paths(), len(few)),
            ours=1,
        )
        assert batch.answer[: len(few)].tolist() == single.answer == path.answer == [*peer.answer]
        yield faster(f'`"{oracle.method}"`, a pair in a batch, {name}', batch, "RoutingKit", peer)
        yield faster("the same, one `distance`", single, "RoutingKit", peer)
        yield faster("the same, one `path`", path, "RoutingKit", peer_path)

    def build(method: str) -> Timing:
        return Timing(timed(lambda: DistanceOracle(graph_of(instance), method=method)).seconds, 0)

    ours, plain = in_turns(lambda: build("labels"), lambda: build("ddg"))
    size = labels.label_bytes / instance.n / 1000
    yield within(f"building labels of {size:.2f} KB a vertex, {name}", ours, '`"ddg"`', plain)


def closures(name: str, n: int) -> Iterator[Row]:
    """Each pair has three arcs of its own shortest path closed."""
    instance, rng = load(name, n), np.random.default_rng(0)
    oracle = DistanceOracle(graph := graph_of(instance), method="ddg")
    pairs = rng.integers(0, instance.n, (40, 2)).tolist()
    cases = [(pair, rng.choice(oracle.path(*pair).arcs, 3)) for pair in pairs]

    def ask(query: Callable[..., Any]) -> Timing:
        return _each(timed(lambda: [query(*e, closed_arcs=arcs) for e, arcs in cases]), len(cases))

    bypasses, reweight = in_turns(
        lambda: timed(planarsp.bypasses, graph), lambda: timed(oracle.reweight, instance.weights)
    )
    yield within(f"`bypasses`, decomposition built, {name}", bypasses, "`reweight`", reweight)
    distance, path, d = in_turns(
        lambda: ask(oracle.distance), lambda: ask(oracle.path), peers.scipy_dijkstra(instance)
    )
    planarsp.verify(graph, path.answer[0])
    yield faster(f"a distance with three arcs of its path closed, {name}", distance, "D", d)
    yield faster("the same with its path", path, "D", d)


def extremes(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    planarsp.diameter(graph_of(load("grid", 40_000)))
    ours, d = in_turns(
        lambda: timed(lambda: planarsp.diameter(graph_of(instance))),
        peers.scipy_dijkstra(instance),
        ours=1,
    )
    yield within(f"`Graph` and `diameter`, {name}", ours, "D", d)
    every = timed(lambda: planarsp.eccentricities(graph_of(instance)))
    assert every.answer.max() == ours.answer
    yield within("the same for `eccentricities`", every, "D", d)


def matrix(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    oracle, sources = DistanceOracle(graph_of(instance)), np.arange(256)
    oracle.matrix(sources[:2])
    ours, few, peer = in_turns(
        lambda: timed(oracle.matrix, sources),
        lambda: timed(oracle.matrix, sources, sources + 256),
        peers.scipy_dijkstra(instance, sources),
        ours=2,
    )
    assert np.array_equal(ours.answer, peer.answer)
    yield faster(f"`matrix`, 256 sources to all, {name}", ours, "SciPy", peer)
    yield faster("the same to 256 targets", few, "SciPy", peer)


def update(name: str, n: int) -> Iterator[Row]:
    """Each update is followed by a random pair, so that what is pending has to be paid for."""
    instance, rng, count = load(name, n), np.random.default_rng(0), 100
    oracle, weights = DistanceOracle(graph_of(instance), method="ddg"), instance.weights.copy()
    busy = np.concatenate([oracle.path(*rng.integers(0, instance.n, 2)).arcs for _ in range(9)])

    def change(arc: int) -> float:
        weights[arc] += rng.integers(1, 1000)
        oracle.update(arc, weights[arc])
        return oracle.distance(*rng.integers(0, instance.n, 2))

    for title, arcs in (("a random arc", len(weights)), ("an arc on a long path", busy)):
        ours, peer = in_turns(
            lambda arcs=arcs: _each(timed(list, map(change, rng.choice(arcs, count))), count),
            lambda: timed(oracle.reweight, weights),
        )
        yield faster(f"`update` of {title}, then a pair, {name}", ours, "`reweight`", peer)


def saved(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "index")
        DistanceOracle(graph_of(instance)).save(file)

        def answer(make, *given) -> Timing:
            seconds, oracle = timed(make, *given)
            return Timing(seconds, oracle.distance(0, 1))

        ours, peer = in_turns(
            lambda: answer(DistanceOracle.load, file),
            lambda: answer(lambda: DistanceOracle(graph_of(instance))),
        )
        assert ours.answer == peer.answer
        job = f"`load` of {file.stat().st_size / 1e6:.0f} MB, {name}"
    yield within(job, ours, "build", peer)


def blocks(name: str, n: int) -> Iterator[Row]:
    """Blocks of the Dask array on one thread, in float32, alone and into a local Zarr store."""
    array = distributed.distance_matrix(graph_of(load(name, n)), range(240), dtype=np.float32)
    alone = in_turns(lambda: timed(array.max().compute, scheduler="sync"))[0]
    with tempfile.TemporaryDirectory() as folder:
        stored = timed(array.to_zarr(f"{folder}/zarr", compute=False).compute, scheduler="sync")
        size = sum(file.stat().st_size for file in Path(folder).rglob("*")) / array.size
    hours = (each.seconds * array.shape[1] / array.shape[0] / 3600 for each in (alone, stored))
    job, times = (
        f"all pairs of {name}, an estimate",
        "{:.1f} core-hours, or {:.1f} if saved as Zarr",
    )
    yield Row(job, times.format(*hours), "", f"{size * array.shape[1] ** 2 / 1e12:.1f} TB")
