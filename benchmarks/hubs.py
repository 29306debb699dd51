"""Hubs, shortest cycles and detours: their speed, and the work and depth that they count."""

from __future__ import annotations

from collections.abc import Iterator

import numba
import numpy as np

import ddg
import planarsp
from _planarsp.runtime.job import Job
from _planarsp.search.paths.trees import one_start
from benchmarks import families, peers
from benchmarks.instances import graph_of, load, tree_of
from benchmarks.measure import Row, Timing, faster, in_turns, timed, within
from ddg.fr.shortcuts import HubHierarchy
from ddg.fr.tracing import traced_cycle
from planarsp.graph.core import digraph_of


def detours(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    corner = int(np.argmax(instance.positions.sum(axis=1)))

    def solve() -> planarsp.ReplacementPaths:
        return planarsp.replacement_paths(graph_of(instance), instance.source, corner)

    planarsp.shortest_cycles(graph_of(load(name, 40_000)))
    ours, d = in_turns(lambda: timed(solve), peers.scipy_dijkstra(instance), ours=1)
    count = len(ours.answer.distances)
    assert ours.answer.path.weight == d.answer[corner]
    assert all(ours.answer.detour(i).weight == ours.answer.distances[i] for i in (0, count // 2))
    each = Timing(d.seconds * count, None)
    yield faster(
        f"`Graph` and `replacement_paths`, {name}", ours, f"a D for each of {count:,} arcs", each
    )


def cycles(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    oracle = planarsp.DistanceOracle(graph_of(instance))
    planarsp.shortest_cycles(oracle.graph)
    ours, reweight = in_turns(
        lambda: timed(planarsp.shortest_cycles, oracle.graph),
        lambda: timed(oracle.reweight, instance.weights),
        rounds=5,
    )
    back = oracle.shortest_paths(int(instance.heads[0])).distances[instance.tails[0]]
    assert ours.answer[0] == instance.weights[0] + back
    yield within(f"`shortest_cycles`, {name} decomposed", ours, "`reweight`", reweight)


def hubs(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n // 25)

    def solve(method: str) -> Timing:
        return timed(planarsp.shortest_paths, graph_of(instance), instance.source, method=method)

    ours, dense = in_turns(lambda: solve("hubs"), lambda: solve("ddg"))
    assert np.array_equal(ours.answer.distances, dense.answer.distances)
    yield within(f'`"hubs"`, {name} ÷ 25', ours, '`"ddg"`', dense)


def fewest(name: str, n: int) -> Iterator[Row]:
    instance = families.whirl(n // 250, n // 1000)
    order = np.argsort(instance.tails, kind="stable")
    first_out = np.searchsorted(instance.tails[order], np.arange(instance.n + 1))
    star = first_out, instance.heads[order], instance.weights[order]
    planarsp.shortest_negative_cycle(graph_of(families.whirl(400, 100)))
    _fewest_from_every_source(np.zeros(1, np.int64), *star[1:])
    ours, plain = in_turns(
        lambda: timed(planarsp.shortest_negative_cycle, graph_of(instance)),
        lambda: timed(_fewest_from_every_source, *star),
        ours=1,
    )
    assert len(ours.answer.arcs) == plain.answer
    job = f"`shortest_negative_cycle` of {plain.answer:,} arcs, {name} of {instance.n:,} vertices"
    yield faster(job, ours, "Bellman–Ford from every source", plain)


@numba.njit
def _fewest_from_every_source(first_out: np.ndarray, heads: np.ndarray, weights: np.ndarray) -> int:
    """Each run scans only the labels that fell, and stops short of the best cycle so far."""
    count = len(first_out) - 1
    best, unreached = count + 1, np.iinfo(np.int64).max
    front = np.empty(count, np.int64)
    following = np.empty(count, np.int64)
    stamps = np.zeros(count, np.int64)
    stamp = 0
    for source in range(count):
        labels = np.full(count, unreached)
        labels[source], front[0], size = 0, source, 1
        for hops in range(1, best):
            before, fallen, stamp = labels[front[:size]], 0, stamp + 1
            for place in range(size):
                for slot in range(first_out[front[place]], first_out[front[place] + 1]):
                    head = heads[slot]
                    if before[place] + weights[slot] < labels[head]:
                        labels[head] = before[place] + weights[slot]
                        if stamps[head] != stamp:
                            stamps[head], following[fallen] = stamp, head
                            fallen += 1
            front, following, size = following, front, fallen
            if labels[source] < 0:
                best = hops
                break
    return best


def depth(name: str, n: int) -> Iterator[Row]:
    """Counts, not times: Theorem 1 against d, and Theorem 3 against n."""
    instance = load(name, n // 400)
    scale = instance.n * len(instance.tails)
    for d in (1, 16, 256):
        found = ddg.hub_distances(*instance[:3], depth=d)
        bound = scale + (instance.n / d) ** 3
        work = f"work {found.work:.2g} = {found.work / bound:.1f} (n m + (n/d)³)"
        job = f"all pairs of {instance.n:,} vertices, d = {d}"
        yield Row(job, work, "", f"depth {found.depth}")
    for size in (n // 400, n // 100, n // 25):
        yield _count_theorem_3(load(name, size))


def count_hub_merges(instance: families.Instance) -> tuple[int, int, int]:
    """The work of all merges, their longest chain of rounds, and one source's steps on G*.

    There is no dense base case here, which would hide the merges by hubs at these sizes.
    """
    graph = graph_of(instance)
    with Job(graph.arc_count) as job:
        hierarchy = HubHierarchy(tree_of(graph), digraph_of(graph).weights, job, base=0)
        traced_cycle(hierarchy, job)
        hierarchy.distances(one_start(hierarchy.layout.vertex_ranks[instance.source]), job)
    return *hierarchy.counts(len(hierarchy.layout.tree.left) - 1), hierarchy.steps


def _count_theorem_3(instance: families.Instance) -> Row:
    (work, rounds, steps), n = count_hub_merges(instance), instance.n
    return Row(
        f"one source of {n:,} vertices",
        f"work {work / n / np.log2(n) ** 2:.1f} n log² n",
        "",
        f"depth {rounds + steps} = {(rounds + steps) / n ** (1 / 6):.0f} n^(1/6)",
    )
