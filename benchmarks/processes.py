"""The measurements that need a process of their own: memory, start-up and Ctrl-C."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import planarsp
from benchmarks import families, paths
from benchmarks.instances import graph_of
from benchmarks.measure import ROUNDS, Row, Timing, in_seconds, in_turns, peak_bytes, timed

_ROOT = Path(__file__).parents[1]


def _in_child(task: str, name: str, n: int) -> list[float]:
    """Run `task` on an instance that is made here, so that making it leaves no trace there."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.npz")
        family, _, times = name.partition(" × ")
        np.savez(file, **families.FAMILIES[family](n * int(times or 1))._asdict())
        command = [sys.executable, "-m", "benchmarks.processes", task, file]
        return list(map(float, subprocess.check_output(command, cwd=_ROOT).split()))


def memory(name: str, n: int) -> Iterator[Row]:
    seconds, peak = _in_child("memory", name, n)
    size = f"at most {peak / n / 1000:.2f} KB a vertex"
    yield Row(f"a cold oracle, {name}", in_seconds(Timing(seconds, None)), "", size)


def _measure_memory(instance: families.Instance) -> tuple[float, ...]:
    build, oracle = timed(lambda: planarsp.DistanceOracle(graph_of(instance)))
    oracle.reweight(instance.weights)
    result, peak = oracle.shortest_paths(instance.source), peak_bytes()
    planarsp.verify(oracle.graph, result)
    return build, peak


def scaling(name: str, n: int) -> Iterator[Row]:
    (small, _), (large, peak) = (_in_child("source", name, size) for size in (n, 10 * n))
    growth = f"n^{np.log10(large / small):.2f}; {peak / n / 10_000:.2f} KB a vertex"
    yield Row(f"one source at ten times the size, {name}", f"{large:.3g} s", "", growth)


def _measure_source(instance: families.Instance) -> tuple[float, ...]:
    """Both sizes count by their median, however long they take, since a first run is slower."""

    def solve() -> None:
        planarsp.shortest_paths(graph_of(instance), instance.source)

    return float(np.median([timed(solve).seconds for _ in range(ROUNDS)])), peak_bytes()


def interrupt(name: str, n: int) -> Iterator[Row]:
    returns, idles = _in_child("interrupt", name, n)
    times = f"returns in {returns:.2f} s, idle in {idles:.2f} s"
    yield Row(f'Ctrl-C, worst over a run of `"ddg"`, {name}', times, "", "")


def _measure_interrupts(instance: families.Instance) -> tuple[float, ...]:
    """Interrupt later and later, keeping what is built, until a call gets through."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    graph, delays, after = graph_of(instance), [(0.0, 0.0)], 0.05
    while True:
        timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
        due = time.perf_counter() + after
        try:
            timer.start()
            planarsp.shortest_paths(graph, instance.source, method="ddg")
            timer.cancel()
            return tuple(np.max(delays, axis=0))
        except KeyboardInterrupt:
            returned = time.perf_counter()
            while threading.active_count() > 1:
                time.sleep(0.01)
            delays.append((returned - due, time.perf_counter() - due))
            after *= 1.4


COMMANDS = {
    "--help": "",
    "sssp": "data/hills.csv --source Summit",
    "query": "data/hills.csv --source Summit --target Harbour",
    "detours": "data/hills.csv --source Summit --target Harbour",
    "mean-cycle": "data/hills.csv",
    "matrix": "data/hills.csv -o {folder}/matrix.npy",
    "flow": "data/pipes.max",
}
_FIRST_CALLS = """
import sys, time, planarsp
from benchmarks.instances import graph_of, load
instance, ask = load(sys.argv[1], 250_000), getattr(planarsp, sys.argv[2])
for _ in range(2):
    start = time.perf_counter()
    ask(graph_of(instance), *[instance.source] * (ask is planarsp.shortest_paths))
    print(time.perf_counter() - start)
"""


def _with_empty_cache(*arguments: str) -> Timing:
    with tempfile.TemporaryDirectory() as cache:
        options = {"cwd": _ROOT, "env": {**os.environ, "NUMBA_CACHE_DIR": cache}, "check": True}
        return timed(subprocess.run, [sys.executable, *arguments], capture_output=True, **options)


def startup(name: str, n: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        command = [word.format(folder=folder) for word in f"{name} {COMMANDS[name]}".split()]
        (run,) = in_turns(lambda: _with_empty_cache("-m", "planarsp", *command))
    assert b"Compiling" not in run.answer.stderr
    yield Row(f"`planarsp {name}`", in_seconds(run), "", "")


def compiling(name: str, n: int) -> Iterator[Row]:
    """How much longer the first call takes than the second."""
    if name == "all":
        yield Row(
            "`planarsp compile`", in_seconds(_with_empty_cache("-m", "planarsp", "compile")), "", ""
        )
        return
    function, family = name.split(", ")
    first, second = map(
        float, _with_empty_cache("-c", _FIRST_CALLS, family, function).answer.stdout.split()
    )
    yield Row(f"compiling for `{function}`, {family}", f"{first - second:.1f} s", "", "")


_TASKS = {"memory": _measure_memory, "source": _measure_source, "interrupt": _measure_interrupts}

if __name__ == "__main__":
    paths.warm_up()
    saved = families.Instance(**np.load(sys.argv[2]))
    task = _TASKS[sys.argv[1]]
    print(*task(saved._replace(source=int(saved.source))))
