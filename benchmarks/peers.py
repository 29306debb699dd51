"""The peers. Each function prepares one outside the clock, and returns a timed run of it."""

from __future__ import annotations

import contextlib
import multiprocessing
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pymetis
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.families import Instance
from benchmarks.measure import MissingError, Timing, timed

TIME_LIMIT, SHORT_LIMIT = 120, 15  # seconds; a peer that passes its limit counts as that

_BUILD = Path(__file__).parents[1] / "build" / "benchmarks"


def lengths_of(instance: Instance) -> np.ndarray:
    """The weights with the hidden potential removed."""
    return (
        instance.weights + instance.potential[instance.tails] - instance.potential[instance.heads]
    )


def _matrix(instance: Instance) -> csr_array:
    entries = lengths_of(instance).astype(float), (instance.tails, instance.heads)
    return csr_array(entries, shape=(instance.n, instance.n))


def scipy_dijkstra(instance: Instance, sources: np.ndarray | None = None) -> Callable[[], Timing]:
    """D. Its answer is the distances under the instance's own weights."""
    starts = instance.source if sources is None else sources
    matrix, shift = _matrix(instance), instance.potential - instance.potential[starts][..., None]

    def run() -> Timing:
        seconds, distances = timed(dijkstra, matrix, indices=starts)
        return Timing(seconds, distances + shift)

    return run


def native(
    job: str,
    instance: Instance,
    times: np.ndarray | None = None,
    limit: float = TIME_LIMIT,
    sink: int = 0,
) -> Callable[[], Timing]:
    """A job of `native_peers.cpp`. Past the limit it has no answer."""
    source, program = Path(__file__).with_name("native_peers.cpp"), _BUILD / "native_peers"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        _BUILD.mkdir(parents=True, exist_ok=True)
        command = ["g++", "-O3", "-march=native", "-DNDEBUG", "-w", source, "-o", program]
        try:
            subprocess.run(command, check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            raise MissingError("install g++, liblemon-dev and libboost-graph-dev") from None
    columns = [*instance[:3], np.ones_like(instance.tails) if times is None else times]
    file = _BUILD / "graph.bin"
    np.concatenate([[instance.n, len(instance.tails)], *columns], dtype=np.int64).tofile(file)

    command = [program, job, file, str(instance.source), str(sink)]

    def run() -> Timing:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return Timing(*map(float, subprocess.check_output(command, timeout=limit).split()))
        return Timing(limit, None)

    return run


def limited(prepare: Callable[[], Callable[[], Any]], limit: float) -> Callable[[], Timing]:
    """Time what `prepare` returns, in a child process that is stopped at the limit."""
    context = multiprocessing.get_context("fork")

    def work(results: Any) -> None:
        job = prepare()
        results.send(None)
        results.send(tuple(timed(job)))

    def run() -> Timing:
        ours, theirs = context.Pipe()
        (child := context.Process(target=work, args=(theirs,))).start()
        ours.recv()
        timing = Timing(*ours.recv()) if ours.poll(limit) else Timing(limit, None)
        child.kill()
        child.join()
        return timing

    return run


def metis(instance: Instance) -> Callable[[], Timing]:
    """Nested dissection. Its answer is each vertex's rank."""
    matrix, index = _matrix(instance), pymetis.zero_copy_dtype()
    graph = pymetis.CSRAdjacency(matrix.indptr.astype(index), matrix.indices.astype(index))

    def run() -> Timing:
        seconds, (_, ranks) = timed(pymetis.nested_dissection, graph)
        return Timing(seconds, np.array(ranks))

    return run


def elimination_steps(instance: Instance, ranks: np.ndarray) -> int:
    """The (min,+) steps of eliminating in this order, with no step spent on a structural zero."""
    ends = ranks[instance.tails], ranks[instance.heads]
    matrix = csr_array((np.ones(len(instance.tails)), ends), shape=(instance.n, instance.n))
    return int((_later_neighbours(matrix.indptr, matrix.indices) ** 2).sum())


@numba.njit
def _later_neighbours(starts: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """The column counts of the filled graph, by climbing the elimination tree from each row."""
    n = len(starts) - 1
    parents, last_rows, counts = np.full(n, n), np.full(n, -1), np.zeros(n, np.int64)
    for row in range(n):
        for column in neighbours[starts[row] : starts[row + 1]]:
            while column < row and last_rows[column] != row:
                last_rows[column], parents[column] = row, min(parents[column], row)
                counts[column] += 1
                column = parents[column]
    return counts


def _customised(instance: Instance) -> Any:
    try:
        from routingkit_cch import CCH, CCHMetric
    except ImportError:
        raise MissingError("install routingkit-cch") from None
    order = np.argsort(metis(instance)().answer).tolist()
    hierarchy = CCH(order, instance.tails.tolist(), instance.heads.tolist(), False)
    return CCHMetric(hierarchy, lengths_of(instance).tolist())


def routingkit_pairs(instance: Instance, ends: np.ndarray) -> tuple[Callable[[], Timing], ...]:
    """One query for each column (source, target): for its distance, and for its path's arcs."""
    metric, pairs = _customised(instance), ends.T.tolist()
    from routingkit_cch import CCHQuery

    query, shifts = CCHQuery(metric), np.diff(instance.potential[ends], axis=0)[0]

    def run() -> Timing:
        seconds, found = timed(lambda: [query.run(*pair).distance for pair in pairs])
        return Timing(seconds, np.nan_to_num(np.array(found, float), nan=np.inf) + shifts)

    return run, lambda: timed(lambda: [len(query.run(*pair).arc_path) for pair in pairs])


def routingkit(instance: Instance, target: int) -> Callable[[], Timing]:
    """Customisation under a METIS order. Its answer is the distance to `target`.

    The binding takes the weights as a list. Converting it is timed apart, by a call that is then
    refused for its last item, and left out.
    """
    metric, lengths = _customised(instance), lengths_of(instance).tolist()
    from routingkit_cch import CCHQuery

    spoilt = [*lengths[:-1], None]
    shift = instance.potential[target] - instance.potential[instance.source]

    def convert_only() -> None:
        with contextlib.suppress(TypeError):
            metric.reset(spoilt)

    def run() -> Timing:
        seconds = timed(metric.reset, lengths).seconds - timed(convert_only).seconds
        return Timing(seconds, CCHQuery(metric).run(instance.source, target).distance + shift)

    return run
