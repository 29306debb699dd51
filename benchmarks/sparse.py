"""The methods for small width, few hammocks and unit weights."""

from __future__ import annotations

import resource
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse.csgraph import shortest_path

import planarsp
from benchmarks import families, peers, sparse_families
from benchmarks.instances import graph_of, index_of
from benchmarks.measure import MissingError, Row, Timing, faster, in_seconds, in_turns, timed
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
        first, second, general = in_turns(
            partial(run, small, method),
            partial(run, large, method),
            partial(run, large, "ddg"),
            rounds=5,
        )
        growth = np.log10(second.seconds / first.seconds)
        times = f"{in_seconds(first)}, {in_seconds(second)}"
        name = f"`{method}`, {job}"
        yield Row(f"{name}, at 10⁵ and 10⁶", times, "", f"n^{growth:.2f}")
        yield faster(f"{name}, at 10⁶", second, "`ddg`", general)
    yield _own_growth(method, small, large)
    oracles = first.answer, second.answer, general.answer
    yield from _queries(method, large, oracles)
    if method == "hammocks":
        yield _routing(tiny, small)


def _own_growth(method: str, *instances: families.Instance) -> Row:
    """A large table is fresh memory, which the system must hand out; a small one is reused."""

    def run(instance: families.Instance) -> Timing:
        graph, before = graph_of(instance), resource.getrusage(resource.RUSAGE_SELF).ru_utime
        planarsp.DistanceOracle(graph, method=method, threads=1)
        return Timing(resource.getrusage(resource.RUSAGE_SELF).ru_utime - before, None)

    first, second = in_turns(*(partial(run, each) for each in instances), rounds=5)
    times, growth = f"{in_seconds(first)}, {in_seconds(second)}", np.log10(second[0] / first[0])
    return Row("the same on one thread, without the system's time", times, "", f"n^{growth:.2f}")


def hammock_counts(planted: str, n: int) -> Iterator[Row]:
    shapes = (sparse_families.planted_hammocks(n // 50, int(planted), seed) for seed in range(20))
    ratios = [len(Topology(*edges.T).hammocks) / int(planted) for edges in shapes]
    result = f"{np.median(ratios):.1f} as many, and at most {max(ratios):.1f}"
    yield Row(f"hammocks found for {planted} planted, on 20 seeds", "", "", result)


def _routing(*instances: families.Instance) -> Row:
    planarsp.routing_tables(graph_of(instances[0]))
    runs = [timed(planarsp.routing_tables, graph_of(each)) for each in instances]
    sizes = " and ".join(f"{each.n:,}" for each in instances)
    count = f"{runs[-1].answer.interval_count / instances[-1].n:.1f} intervals a vertex"
    return Row(f"`routing_tables` at {sizes}", ", ".join(map(in_seconds, runs)), "", count)


def _queries(
    method: str, large: families.Instance, oracles: tuple[planarsp.DistanceOracle, ...]
) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    ends = [rng.integers(0, oracle.graph.vertex_count, (2, _PAIRS)) for oracle in oracles[:2]]
    ends[1][0, :1000] = large.source
    runs = zip(oracles, (*ends, ends[1]), strict=True)
    _, ours, general, search = in_turns(
        *(partial(timed, oracle.distances, *pairs) for oracle, pairs in runs),
        peers.scipy_dijkstra(large),
    )
    assert (ours.answer == general.answer).all()
    assert (ours.answer[:1000] == search.answer[ends[1][1, :1000]]).all()
    products = ", ".join(f"{index_of(oracle).products / _PAIRS:.1f}" for oracle in oracles[:2])
    yield Row(f"`{method}`, products for a pair at 10⁵ and 10⁶", "", "", products)
    yield faster(f"`{method}`, a pair in a batch", Timing(ours.seconds / _PAIRS, 0), "D", search)
    yield faster(f"`{method}`, {_PAIRS:,} pairs", ours, "`ddg`", general)
    arcs = rng.integers(0, len(large.tails), 50).tolist()

    def update(oracle: planarsp.DistanceOracle) -> Timing:
        seconds = sum(timed(oracle.update, arc, large.weights[arc] + 1).seconds for arc in arcs)
        return Timing(seconds / len(arcs), None)

    ours, general = in_turns(*(partial(update, oracle) for oracle in oracles[1:]))
    yield faster(f"`{method}`, update of one arc", ours, "`ddg`", general)
    topology = oracles[1].graph.topology
    found = topology.tree_decomposition if method == "treewidth" else topology.hammocks
    yield Row(f"`{method}`, what it found", "", "", repr(found).strip("<>"))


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
    ours, scipy, rust = in_turns(
        partial(timed, ours),
        partial(timed, shortest_path, matrix, unweighted=True),
        partial(timed, rustworkx.distance_matrix, rival),
        rounds=7,
    )
    assert (ours.answer == scipy.answer).all()
    assert (ours.answer == rust.answer).all()
    job = f"`bit-parallel`, all pairs of {graph.vertex_count:,} disks with {len(edges):,} edges"
    yield faster(job, ours, "SciPy", scipy)
    yield faster("the same", ours, "rustworkx", rust)
