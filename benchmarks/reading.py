"""Reading files, against NumPy and pandas."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planarsp
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, faster, in_turns, timed

_SHAPE = "LINESTRING (13.3888 52.5170, 13.3901 52.5178)"
_PEAK = """
import sys, planarsp
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
planarsp.read_graph(sys.argv[1])
before = peak()
arcs = planarsp.read_graph(sys.argv[2]).arc_count
print(1024 * (peak() - before) / arcs)
"""


def dimacs(name: str, n: int) -> Iterator[Row]:
    """NumPy is told the header, the columns and their type; we also build the `Graph`."""
    graph = graph_of(load(name, n))
    with tempfile.TemporaryDirectory() as folder:
        for kind, weights in ((np.int64, graph.weights), (np.float64, graph.weights / 10)):
            planarsp.write_graph(graph.with_weights(weights), file := Path(folder, "graph.gr"))
            ours, peer = in_turns(
                partial(timed, planarsp.read_graph, file),
                partial(timed, np.loadtxt, file, kind, skiprows=2, usecols=(1, 2, 3)),
                ours=1,
            )
            assert np.array_equal(ours.answer.weights, peer.answer[:, 2])
            job = f"`read_graph`, DIMACS with {kind.__name__} weights"
            yield faster(job, ours, "`loadtxt`", peer)


def _with_text_ids(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(**{end: "node_" + frame[end].astype(str) for end in ("from", "to")})


TABLES: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "numeric ids": lambda frame: frame,
    "numeric ids and floats of 17 digits": lambda frame: frame.assign(weight=frame.weight / 7),
    "ids of ten digits": lambda frame: frame.assign(
        **{end: 5 * 10**9 + 7919 * frame[end].astype(int) for end in ("from", "to")}
    ),
    "text ids": _with_text_ids,
    "two quoted columns more": lambda frame: frame.assign(name="Main St, North", geometry=_SHAPE),
}


def _by_pandas(file: Path) -> Any:
    frame = pd.read_csv(file, usecols=["from", "to", "weight"])
    return frame, pd.factorize(pd.concat([frame["from"], frame["to"]]))


def tables(name: str, n: int) -> Iterator[Row]:
    """Two million arcs. pandas is told which columns to keep; we also build the `Graph`."""
    tails, heads, weights = load("grid", n // 2)[:3]
    frame = TABLES[name](pd.DataFrame({"from": tails, "to": heads, "weight": weights.astype(int)}))
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(file := Path(folder, "arcs.csv"), index=False)
        frame[:100_000].to_csv(small := Path(folder, "small.csv"), index=False)
        planarsp.read_graph(small)
        ours, peer = in_turns(
            partial(timed, planarsp.read_graph, file),
            partial(timed, _by_pandas, file),
            rounds=5,
            ours=1,
        )
        peak = float(subprocess.check_output([sys.executable, "-c", _PEAK, small, file]))
    assert np.array_equal(ours.answer.weights, frame.weight)
    assert np.array_equal(np.array(ours.answer.labels)[ours.answer.heads], frame.to)
    row = faster(f"`read_graph`, CSV with {name}", ours, "pandas", peer)
    yield row._replace(ours=f"{row.ours}, {peak:.0f} bytes an arc")


def frames(name: str, n: int) -> Iterator[Row]:
    """Two million rows of text ids, as Arrow's strings or as Python's."""
    tails, heads, weights = load("grid", n // 2)[:3]
    frame = _with_text_ids(pd.DataFrame({"from": tails, "to": heads, "weight": weights}))
    frame = frame.astype({"from": name, "to": name})
    ours, peer = in_turns(
        partial(timed, planarsp.Graph.from_edges, frame),
        partial(timed, lambda: pd.factorize(pd.concat([frame["from"], frame["to"]]))),
        rounds=5,
        ours=1,
    )
    assert np.array_equal(np.array(ours.answer.labels)[ours.answer.heads], frame.to)
    yield faster(f"`Graph.from_edges`, text ids of dtype {name}", ours, "`factorize`", peer)
