"""Packed tables of all pairs, r-divisions, and the paths from one face."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numba
import numpy as np
from scipy.sparse.csgraph import shortest_path

import ddg
import monge
import planarsp
from benchmarks import families, peers
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, Timing, faster, in_seconds, in_turns, timed
from ddg import FacePaths
from separators import r_division

_SAMPLE = 100  # sources of the peer, whose time is scaled up
_PAIRS = 10**6


def _unit_graph(name: str, n: int, one_way: float = 0.0) -> planarsp.Graph:
    instance = load(name, n)
    is_kept = np.random.default_rng(0).random(len(instance.tails)) >= one_way
    return planarsp.Graph(instance.tails[is_kept], instance.heads[is_kept], vertex_count=instance.n)


def _table_row(graph: planarsp.Graph, method: str, job: str, rounds: int) -> tuple[Row, Timing]:
    count, small = graph.vertex_count, graph.vertex_count // 50
    is_small = (graph.tails < small) & (graph.heads < small)
    planarsp.distance_table(
        planarsp.Graph(graph.tails[is_small], graph.heads[is_small]), method=method
    ).path(0, 1)
    sources = np.arange(_SAMPLE) * count // _SAMPLE
    ours, scipy = in_turns(
        partial(timed, planarsp.distance_table, graph, method=method),
        partial(timed, shortest_path, graph.to_scipy(), unweighted=True, indices=sources),
        rounds=rounds,
        ours=1,
    )
    assert all(
        (ours.answer.row(each) == row).all()
        for each, row in zip(sources, scipy.answer, strict=True)
    )
    row = faster(job, ours, "SciPy", Timing(scipy.seconds * count / _SAMPLE, None))
    bits = 8 * ours.answer.nbytes / count**2
    return row._replace(result=f"{row.result}; {bits:.2f} bits a pair"), ours


def tables(name: str, n: int) -> Iterator[Row]:
    graph = _unit_graph(name, n // 20)
    row, (_, table) = _table_row(graph, "auto", f"`distance_table`, {name} ÷ 20", 1)
    yield row
    ends = np.random.default_rng(0).integers(0, graph.vertex_count, (2, _PAIRS))
    pair = timed(table.distances, *ends).seconds / _PAIRS
    path = timed(list, map(table.path, *ends[:, :1000].tolist())).seconds / 1000
    yield Row("a pair in a batch; a path", f"{1e9 * pair:.0f} ns; {1e6 * path:.0f} µs", "", "")


def table_methods(name: str, n: int) -> Iterator[Row]:
    for one_way, methods in {
        0.0: ("levels", "short-long", "hybrid", "planar"),
        0.1: ("bit-parallel", "short-long", "planar"),
    }.items():
        graph = _unit_graph(name, n // 50, one_way)
        for method in methods:
            job = f'`"{method}"`, {name} ÷ 50{" as a digraph" * bool(one_way)}'
            yield _table_row(graph, method, job, 1)[0]


def divisions(name: str, n: int) -> Iterator[Row]:
    r_division(graph_of(load(name, n // 50)).topology, 100)
    topology = graph_of(load(name, n)).topology
    for r, job in ((1000, f"`r_division`, {name}"), (100, "another on its decomposition")):
        seconds, division = timed(r_division, topology, r)
        boundary = np.mean([len(piece.boundary) for piece in division]) / r**0.5
        sizes = f"{len(division) * r / n:.2f} n / r pieces, with {boundary:.1f} √r on the boundary"
        yield Row(f"{job}, r = {r:,}", in_seconds(Timing(seconds, None)), "", sizes)


def _face_paths(instance: families.Instance) -> Timing:
    return timed(lambda: FacePaths(graph_of(instance).topology, instance.weights))


def faces(name: str, n: int) -> Iterator[Row]:
    """From arrays, with the potential. The peer gets the weights without the hidden one."""
    _face_paths(load(name, n // 10))
    instance = load(name, n)
    sources = np.flatnonzero(np.bincount(instance.tails) < 4)  # The rim is the largest face.
    sample = sources[:: len(sources) // 10]
    ours, scipy = in_turns(
        partial(_face_paths, instance), peers.scipy_dijkstra(instance, sample), ours=1
    )
    seconds, found = timed(ours.answer.distances, sample[:, None], np.arange(instance.n))
    assert np.array_equal(found, scipy.answer)
    each = Timing(scipy.seconds * len(sources) / len(sample), None)
    yield faster(f"`FacePaths` for {len(sources):,} sources, {name}", ours, "a D for each", each)
    yield Row("a pair in a batch", f"{1e9 * seconds / found.size:.0f} ns", "", "")


def covers(name: str, n: int) -> Iterator[Row]:
    instance, rng = load(name, n), np.random.default_rng(0)
    graph = graph_of(instance)
    graphs = ddg.DenseDistanceGraphs(graph.topology, graph.weights)
    potential, first = graphs.potential(), timed(graphs.cover, [0])

    def search() -> ddg.Routes:
        source, _, failed = vertices = rng.choice(instance.n, 3, replace=False)
        union = graphs.cover(vertices)
        return union.dijkstra(source, potential[union.vertices], closed_vertices=[failed])

    ours, d = in_turns(lambda: timed(search), peers.scipy_dijkstra(instance), rounds=7)
    yield faster(
        f"`cover` of three vertices and a search, after a first of {in_seconds(first)}",
        ours,
        "D",
        d,
    )


def row_minima(_: str, n: int) -> Iterator[Row]:
    entry = numba.njit(lambda row, column: (3 * row - 2 * column) ** 2)
    first = timed(monge.smawk, entry, shape=(9, 9))
    (ours,) = in_turns(lambda: timed(monge.smawk, entry, shape=(n, n)))
    yield Row(
        f"`smawk` on a compiled function, {n:,} rows",
        in_seconds(ours),
        "",
        f"compiled in {in_seconds(first)}",
    )
