"""Reading a file against NumPy, and the drop-ins against NetworkX and SciPy."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

import planarsp
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, faster, in_turns, timed, within

_NETWORKX_CALLS = ("single_source_bellman_ford_path_length", "single_source_bellman_ford")


def reading(name: str, n: int) -> Iterator[Row]:
    """NumPy is told the header, the columns and their type; we also build the `Graph`."""
    graph = graph_of(load(name, n))
    with tempfile.TemporaryDirectory() as folder:
        for kind, weights in ((np.int64, graph.weights), (np.float64, graph.weights / 10)):
            planarsp.write_graph(graph.with_weights(weights), file := Path(folder, "graph.gr"))
            ours, peer = in_turns(
                partial(timed, planarsp.read_graph, file),
                partial(timed, np.loadtxt, file, kind, skiprows=2, usecols=(1, 2, 3)),
            )
            assert np.array_equal(ours.answer.weights, peer.answer[:, 2])
            job = f"`read_graph`, DIMACS with {kind.__name__} weights, {name}"
            yield within(job, ours, "`loadtxt`", peer, 2)


def backend(name: str, n: int) -> Iterator[Row]:
    instance, network = load(name, n), nx.DiGraph()
    network.add_weighted_edges_from(zip(*(each.tolist() for each in instance[:3]), strict=True))
    for call in _NETWORKX_CALLS:
        run = partial(timed, getattr(nx, call), network, instance.source)
        ours, peer = in_turns(partial(run, backend="planarsp"), run)
        lengths = [each.answer if "length" in call else each.answer[0] for each in (ours, peer)]
        assert lengths[0] == lengths[1]
        yield faster(f"`{call}`, {name}", ours, "NetworkX", peer, 10)


def csgraph(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    matrix = sparse.csr_array((instance.weights, instance[:2]))
    for call, indices in (("bellman_ford", instance.source), ("johnson", None)):
        ours, peer = in_turns(
            *(
                partial(timed, getattr(module, call), matrix, indices=indices)
                for module in (planarsp.csgraph, sparse.csgraph)
            )
        )
        assert np.array_equal(ours.answer, peer.answer)
        sources = "all sources" if indices is None else "one source"
        yield faster(f"`csgraph.{call}`, {sources}, {name}", ours, "SciPy", peer)
