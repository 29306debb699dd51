"""The drop-ins against NetworkX and SciPy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse

import planarsp
from benchmarks.instances import load
from benchmarks.measure import Row, faster, in_turns, timed

_NETWORKX_CALLS = ("single_source_bellman_ford_path_length", "single_source_bellman_ford")


def backend(name: str, n: int) -> Iterator[Row]:
    instance, network = load(name, n), nx.DiGraph()
    network.add_weighted_edges_from(zip(*(each.tolist() for each in instance[:3]), strict=True))
    for call in _NETWORKX_CALLS:
        run = partial(timed, getattr(nx, call), network, instance.source)
        ours, peer = in_turns(partial(run, backend="planarsp"), run, ours=1)
        lengths = [each.answer if "length" in call else each.answer[0] for each in (ours, peer)]
        assert lengths[0] == lengths[1]
        yield faster(f"`{call}`, {name}", ours, "NetworkX", peer)


def csgraph(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    matrix = sparse.csr_array((instance.weights, instance[:2]))
    for call, indices in (("bellman_ford", instance.source), ("johnson", None)):
        ours, peer = in_turns(
            *(
                partial(timed, getattr(module, call), matrix, indices=indices)
                for module in (planarsp.csgraph, sparse.csgraph)
            ),
            ours=1,
        )
        assert np.array_equal(ours.answer, peer.answer)
        sources = "all sources" if indices is None else "one source"
        yield faster(f"`csgraph.{call}`, {sources}, {name}", ours, "SciPy", peer)
