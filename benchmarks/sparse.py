"""The methods for small width, few hammocks and unit weights."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse.csgraph import shortest_path

import planarsp
from benchmarks import families, peers, sparse_families
from benchmarks.instances import graph_of, index_of
from benchmarks.measure import (
    MissingError,
    Row,
    Timing,
    faster,
    in_seconds,
    in_turns,
    scaled,
    timed,
)
from separators import Topology

_FAMILIES = {
    "treewidth": sparse_families.partial_tree,
    "hammocks": sparse_families.planted_hammocks,
}
_PAIRS = 200_000


def _build(instance: families.Instance, method: str, **options: int) -> Timing:
    return timed(planarsp.DistanceOracle, graph_of(instance), method=method, **options)


def _solve(instance: families.Instance, method: str) -> Timing:
    return timed(planarsp.shortest_paths, graph_of(instance), instance.source, method=method)


def structure(method: str, n: int) -> Iterator[Row]:
    """Each run starts from a fresh `Graph`, so the decomposition counts."""
    tiny, small, large = (families.on_edges(_FAMILIES[method](n // each)) for each in (50, 10, 1))
    for each in (method, "ddg"):
        _build(tiny, each).answer.distances([0, 1], [1, 2])
        _solve(tiny, each)
    for job, run in (("one source", _solve), ("building the oracle", _build)):
        first, ours, general = in_turns(
            partial(run, small, method), partial(run, large, method), partial(run, large, "ddg")
        )
        row = faster(f'`"{method}"`, {job}', ours, '`"ddg"`', general)
        growth = np.log10(ours.seconds / first.seconds)
        yield row._replace(ours=f"{row.ours}; n^{growth:.2f} from ÷ 10")
    yield from _queries(method, large, (ours.answer, general.answer))
    if method == "hammocks":
        yield _routing(tiny, small)


def hammock_counts(planted: str, n: int) -> Iterator[Row]:
    shapes = (sparse_families.planted_hammocks(n // 50, int(planted), seed) for seed in range(20))
    ratios = [len(Topology(*edges.T).hammocks) / int(planted) for edges in shapes]
    result = f"{np.median(ratios):.1f} times as many, and at most {max(ratios):.1f}"
    yield Row(f"hammocks found for {planted} planted, on 20 seeds", "", "", result)


def _routing(tiny: families.Instance, instance: families.Instance) -> Row:
    planarsp.routing_tables(graph_of(tiny))
    run = timed(planarsp.routing_tables, graph_of(instance))
    count = f"{run.answer.interval_count / instance.n:.1f} intervals a vertex"
    return Row("`routing_tables` ÷ 10", in_seconds(run), "", count)


def _queries(
    method: str, large: families.Instance, oracles: tuple[planarsp.DistanceOracle, ...]
) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    ends, arcs = rng.integers(0, large.n, (2, _PAIRS)), rng.integers(0, len(large.tails), 50)
    ends[0, :1000] = large.source

    def ask(oracle: planarsp.DistanceOracle) -> Timing:
        return scaled(timed(oracle.distances, *ends), 1 / _PAIRS)

    def update(oracle: planarsp.DistanceOracle) -> Timing:
        return scaled(timed(list, map(oracle.update, arcs, large.weights[arcs] + 1)), 1 / len(arcs))

    ours, general = in_turns(*(partial(ask, oracle) for oracle in oracles))
    assert (ours.answer == general.answer).all()
    assert (ours.answer[:1000] == peers.scipy_dijkstra(large)().answer[ends[1, :1000]]).all()
    products = f"{index_of(oracles[0]).products / _PAIRS:.1f} products"
    yield faster(f'`"{method}"`, a pair in a batch, in {products}', ours, '`"ddg"`', general)
    ours, general = in_turns(*(partial(update, oracle) for oracle in oracles))
    yield faster(f'`"{method}"`, `update` of one arc', ours, '`"ddg"`', general)


def unit_weights(name: str, n: int) -> Iterator[Row]:
    try:
        import rustworkx
    except ImportError:
        raise MissingError("install rustworkx") from None
    edges = sparse_families.unit_disks()
    graph, rival = planarsp.Graph(*edges.T, directed=False), rustworkx.PyGraph()
    rival.extend_from_edge_list(list(map(tuple, edges.tolist())))
    matrix, ours = graph.to_scipy(), partial(planarsp.distance_matrix, graph, method="bit-parallel")
    ours()
    ours, rust = in_turns(
        partial(timed, ours),
        partial(timed, rustworkx.distance_matrix, rival, parallel_threshold=10**9),
        rounds=7,
        ours=1,
    )
    assert (ours.answer == shortest_path(matrix, unweighted=True)).all()
    assert (ours.answer == rust.answer).all()
    job = f'`"bit-parallel"`, all pairs of {graph.vertex_count:,} unit disks'
    yield faster(job, ours, "rustworkx", rust)
