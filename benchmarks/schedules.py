"""Conflicts, temporal networks, timetables and batteries."""

from __future__ import annotations

import gzip
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of, public_file
from benchmarks.measure import Row, Timing, faster, in_seconds, in_turns, timed, within
from planarsp import Graph, TemporalNetwork

EARLIEST_ENDS = {"PSP1": 1246, "PSP2": 1616, "PSP3": 1637}
_SAMPLES = 20


def lags_of(name: str) -> list[tuple[int, int, int]]:
    """Each task, a successor, and the least time between their starts."""
    with gzip.open(public_file(f"schedules/{name}.sch.gz"), "rt") as file:
        lines = [line.replace("[", "").replace("]", "").split() for line in file]
    rows = (list(map(int, line)) for line in lines[1 : int(lines[0][0]) + 3])
    return [
        (task, later, lag)
        for task, _, count, *rest in rows
        for later, lag in zip(rest[:count], rest[count:], strict=True)
    ]


def spoiled(lags: list[tuple[int, int, int]], seed: int = 0) -> Graph:
    """Five lags that lie on cycles are raised past their slack."""
    earlier, later, least = np.transpose(lags)
    slacks = planarsp.shortest_cycles(Graph(later, earlier, -least))
    rng = np.random.default_rng(seed)
    chosen = rng.choice(np.flatnonzero(slacks < np.inf), 5, replace=False)
    least[chosen] += slacks[chosen].astype(int) + rng.integers(1, 100, 5)
    return Graph(later, earlier, -least)


def _fresh(arrays: np.ndarray) -> np.ndarray:
    return planarsp.feasible_potential(Graph(arrays[1], arrays[0], -arrays[2]))


def _one_by_one(lags: list[tuple[int, int, int]]) -> None:
    network = TemporalNetwork(0)
    for earlier, later, lag in lags:
        network.add(earlier, later, at_least=lag)


def _with_windows(lags: list[tuple[int, int, int]]) -> int:
    (network := TemporalNetwork(0)).add_all(lags)
    network.latest()
    return max(network.earliest().values())


def _by_networkx(lags: list[tuple[int, int, int]]) -> int:
    (graph := nx.DiGraph()).add_weighted_edges_from((one, other, -lag) for one, other, lag in lags)
    nx.single_source_bellman_ford_path_length(graph.reverse(copy=False), 0)
    return -min(nx.single_source_bellman_ford_path_length(graph, 0).values())


def projects(name: str, n: int) -> Iterator[Row]:
    arrays = np.transpose(lags := lags_of(name))
    (run,) = in_turns(partial(timed, planarsp.break_negative_cycles, spoiled(lags)))
    proof = f"{len(run.answer.arcs)} arcs, and a lower bound of {run.answer.lower_bound:g}"
    yield Row(f"`break_negative_cycles`, five lags of {name} spoiled", in_seconds(run), "", proof)
    sizes = np.linspace(1, len(lags), _SAMPLES).astype(int)
    each = np.mean(
        [in_turns(partial(timed, _fresh, arrays[:, :size]))[0].seconds for size in sizes]
    )
    (ours,) = in_turns(partial(timed, _one_by_one, lags))
    yield faster(
        "its rules one by one", ours, "a fresh solve after each", Timing(each * len(lags), 0)
    )
    ours, peer = in_turns(
        partial(timed, _with_windows, lags), partial(timed, _by_networkx, lags), rounds=9
    )
    assert ours.answer == peer.answer == EARLIEST_ENDS[name]
    yield faster("`add_all`, and all windows", ours, "NetworkX", peer)


def edits(name: str, n: int) -> Iterator[Row]:
    """Tasks on a grid wait for their neighbours, and an edit makes one wait a little longer."""
    rng, side = np.random.default_rng(0), int((n / 10) ** 0.5)
    cells = np.arange(side * side).reshape(side, side)
    earlier, later = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    arrays = np.array([earlier, later, rng.integers(1, 100, len(later))])
    (network := TemporalNetwork(0)).add_all(arrays.T.tolist())

    def edit(one: int, other: int, lag: int) -> None:
        rule = network.add(one, other, at_least=lag + 5)
        network.window(other)
        network.remove(rule)
        network.window(other)

    chosen = arrays.T[rng.integers(0, len(later), 1000)].tolist()
    first = timed(edit, *chosen[0])
    seconds = [timed(edit, *each).seconds / 2 for each in chosen]
    (peer,) = in_turns(partial(timed, _fresh, arrays))
    for average in (np.median, np.mean):
        title = f"an edit and a window among {side * side:,} events, {average.__name__}"
        yield faster(title, Timing(float(average(seconds)), None), "a fresh solve", peer)
    yield Row("the first edit, which builds what the others repair", in_seconds(first), "", "")


def timetables(name: str, n: int) -> Iterator[Row]:
    if name.startswith("swirl"):
        instance, times = families.swirl(n // 10)
        graph = graph_of(instance)
    else:
        graph = planarsp.read_graph(next(public_file("cycle_ratio").glob(f"**/{name}*")))
        times = graph.times

    def cold(solver: object) -> object:
        return solver(Graph(graph.tails, graph.heads, graph.weights, times=times))

    solvers = planarsp.periodic_schedule, planarsp.maximum_ratio_cycle
    ours, peer = in_turns(*(partial(timed, cold, solver) for solver in solvers), rounds=15)
    yield within(f"period and starts, {name}", ours, "ratio cycle", peer)
    lengths = graph.with_weights(ours.answer._gaps[0].weights.values + 1).to_scipy()
    sources = np.linspace(0, graph.vertex_count - 1, _SAMPLES).astype(int)
    slacks, sample = in_turns(
        lambda: timed(getattr, cold(planarsp.periodic_schedule), "slacks"),
        partial(timed, csgraph.dijkstra, lengths, indices=sources),
        ours=1,
    )
    every = Timing(sample.seconds * graph.vertex_count / _SAMPLES, None)
    yield faster("all slacks", slacks, "a Dijkstra from each vertex", every)


def batteries(name: str, n: int) -> Iterator[Row]:
    """The charge reaches every vertex."""
    graph = graph_of(families.grid(n))
    potential = planarsp.feasible_potential(graph)
    lengths = graph.with_weights(graph.weights + potential[graph.tails] - potential[graph.heads])
    ours, peer = in_turns(
        partial(timed, planarsp.battery_paths, graph, 0, charge=1e8, max_charge=1e8),
        partial(timed, csgraph.dijkstra, lengths.to_scipy(), indices=0),
        ours=1,
    )
    yield within("`battery_paths`, potential known, grid", ours, "D", peer)
