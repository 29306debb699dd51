"""Mean and ratio cycles against Howard's algorithm, and parametric search against Newton's."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

import planarsp
from benchmarks import families, peers
from benchmarks.instances import graph_of, load, public_file
from benchmarks.measure import ROUNDS, Row, Timing, faster, in_turns, timed, within

CIRCUITS = {
    **{name: f"{name}.d.gz" for name in ("s38584", "bigkey")},
    **{name: f"{name}.d" for name in ("dsip", "s5378", "s9234", "mm30a", "phase_decoder", "sbc")},
    "grid.d": "grid.d",
}


def _timed_instance(name: str, n: int) -> tuple[families.Instance, np.ndarray]:
    if name.startswith("swirl"):
        return families.swirl(n // 10 if "÷" in name else n)
    if name not in CIRCUITS:
        instance = load(name, n)
        return instance, np.random.default_rng(0).integers(1, 101, len(instance.tails))
    graph = planarsp.read_graph(public_file(f"cycle_ratio/{CIRCUITS[name]}"))
    weights, nowhere = graph.weights.astype(np.int64), np.zeros((graph.vertex_count, 0))
    instance = families.Instance(graph.tails, graph.heads, weights, nowhere, 0, nowhere)
    return instance, graph.times.astype(np.int64)


def means(name: str, n: int) -> Iterator[Row]:
    yield _against_howard(
        f"minimum mean, {name}", _timed_instance(name, n)[0], None, peers.SHORT_LIMIT
    )


def ratios(name: str, n: int) -> Iterator[Row]:
    limit = peers.TIME_LIMIT if name == "swirl" else peers.SHORT_LIMIT
    yield _against_howard(f"minimum ratio, {name}", *_timed_instance(name, n), limit)


def _against_howard(
    job: str, instance: families.Instance, times: np.ndarray | None, limit: float
) -> Row:
    """Building the `Graph` counts, and so does any decomposition."""
    small = graph_of(families.swirl(40_000)[0])
    for method in ("auto", "newton", "howard", "yto"):
        planarsp.minimum_mean_cycle(small, method=method)
    solve = planarsp.minimum_mean_cycle if times is None else planarsp.minimum_ratio_cycle
    rivals = {"Boost": peers.native("boost-ratio", instance, times, limit)}
    if times is None:
        rivals["LEMON"] = peers.native("lemon-howard", instance, None, limit)

    def run() -> Timing:
        if instance.n < 50_000:  # the peer's process has just emptied the caches
            solve(graph_of(instance, times=times))
        return timed(lambda: solve(graph_of(instance, times=times)))

    ours, *theirs = in_turns(
        run,
        *rivals.values(),
        rounds=ROUNDS if instance.n > 50_000 else 21,
        ours=1,
    )
    planarsp.verify(graph_of(instance, times=times), ours.answer)
    peer, name = min(zip(theirs, rivals, strict=True), key=lambda pair: pair[0].seconds)
    if peer.answer is None:
        name = "each over" if times is None else f"{name} over"
    elif not math.isclose(peer.answer, ours.answer.value, rel_tol=1e-9):
        job += f", where {name} wrongly gives {peer.answer:.4g} for {float(ours.answer.value):.4g}"
    return faster(job, ours, name, peer)


def megiddo(name: str, n: int) -> Iterator[Row]:
    instance, times = families.swirl(n // 100)

    def solve(method: str) -> Timing:
        return timed(planarsp.minimum_ratio_cycle, graph_of(instance, times=times), method=method)

    ours, newton = in_turns(lambda: solve("megiddo"), lambda: solve("newton"))
    assert ours.answer.value == newton.answer.value
    title = f'`"megiddo"`, {name} ÷ 100, in {ours.answer.tests} tests'
    yield within(title, ours, '`"newton"`', newton)
