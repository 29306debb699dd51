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
from benchmarks.measure import Row, Timing, in_seconds, in_turns, timed

_ROOT = Path(__file__).parents[1]
_SCALES = {"grid": 1, "delaunay": 1, "grid × 10": 10, "grid × 20": 20}


def _in_child(task: str, name: str, n: int) -> list[float]:
    """Run `task` on an instance that is made here, so that making it leaves no trace there."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.npz")
        np.savez(file, **families.FAMILIES[name.split()[0]](n * _SCALES[name])._asdict())
        command = [sys.executable, "-m", "benchmarks.processes", task, file]
        return list(map(float, subprocess.check_output(command, cwd=_ROOT).split()))


def memory(name: str, n: int) -> Iterator[Row]:
    build, reweigh, query, per_vertex = _in_child("memory", name, n)
    times = f"build {build:.3g} s, reweight {reweigh:.3g} s, source {query:.3g} s"
    peak = f"{per_vertex / 1000:.2f} KB a vertex"
    yield Row(f"peak memory of an oracle, {name}", times, "", peak)


def _measure_memory(instance: families.Instance) -> tuple[float, ...]:
    """The peak counts the whole process: interpreter, compiled code and input too."""
    build, oracle = timed(lambda: planarsp.DistanceOracle(graph_of(instance)))
    reweigh = timed(oracle.reweight, instance.weights).seconds
    query, result = timed(oracle.shortest_paths, instance.source)
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    planarsp.verify(oracle.graph, result)
    return build, reweigh, query, 1024 * int(status["VmHWM"].split()[0]) / instance.n


def interrupt(name: str, n: int) -> Iterator[Row]:
    returns, idles = _in_child("interrupt", name, n)
    times = f"returns in {returns:.2f} s, idle in {idles:.2f} s"
    yield Row(f"Ctrl-C, worst over a run of `ddg`, {name}", times, "", "")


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
    yield Row(f"`planarsp {' '.join(command[:2])}`, empty cache", in_seconds(run), "", "")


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


if __name__ == "__main__":
    paths.warm_up()
    saved = families.Instance(**np.load(sys.argv[2]))
    task = {"memory": _measure_memory, "interrupt": _measure_interrupts}[sys.argv[1]]
    print(*task(saved._replace(source=int(saved.source))))
