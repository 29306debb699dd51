"""Maximum flows against four solvers, minimum cuts against igraph, and matchings against SciPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import planarsp
from benchmarks import families, images, peers
from benchmarks.instances import graph_of, public_file
from benchmarks.measure import Row, Timing, faster, in_turns, timed
from planarsp.segmentation import pixels

_FLOW_LIMIT = 60  # seconds
_LONG_RUN = 5  # seconds; such a peer runs once
_ZONES = 1790
_JOBS = {
    "sides": "from side to side",
    "discs": "between two discs",
    "points": "between two vertices",
    "zones": "between zones of ChicagoRegional",
    **{name: f"on the photograph {name}" for name in images.IMAGES},
}


def network(name: str, n: int) -> tuple[families.Instance, int]:
    """`grid` with its lengths as capacities and no drawing, and the sink."""
    grid = families.grid(n)
    tails, heads, capacities = grid.tails, grid.heads, peers.lengths_of(grid)
    (x, y), last, terminals = grid.positions.T, grid.positions.max(), [grid.n, grid.n + 1]
    if name == "sides":
        left, right = np.flatnonzero(x == 0), np.flatnonzero(x == last)
        tails = np.concatenate([tails, np.full_like(left, grid.n), right])
        heads = np.concatenate([heads, left, np.full_like(right, grid.n + 1)])
        capacities = np.append(capacities, np.full(2 * len(left), 10**6))
    else:
        merged, radius = np.arange(grid.n), last / 10 if name == "discs" else 0
        for terminal, centre in zip(terminals, (last // 4, last - last // 4), strict=True):
            merged[np.hypot(x - centre, y - centre) <= radius] = terminal
        is_kept = merged[tails] != merged[heads]
        tails = merged[tails][is_kept]
        heads = merged[heads][is_kept]
        capacities = capacities[is_kept]
    nowhere = np.zeros((grid.n + 2, 0))
    return families.Instance(tails, heads, capacities, nowhere, grid.n, nowhere), grid.n + 1


def graph_cut(evidence: np.ndarray, smoothness: Any) -> families.Instance:
    """Each pixel is tied to both terminals, which come last. `smoothness` is per other arc."""
    grid, count = planarsp.Graph.from_raster(np.zeros(evidence.shape)), evidence.size
    pixels, odds = np.arange(count), np.exp(evidence.ravel())
    tails = np.concatenate([grid.tails, np.full(count, count), pixels])
    heads = np.concatenate([grid.heads, pixels, np.full(count, count + 1)])
    costs = [np.broadcast_to(smoothness, grid.arc_count), np.log1p(odds), np.log1p(1 / odds)]
    capacities, nowhere = np.rint(100 * np.concatenate(costs)).astype(int), np.zeros((count + 2, 0))
    return families.Instance(tails, heads, capacities, nowhere, count, nowhere)


def _photograph(name: str) -> tuple[families.Instance, int]:
    image, seeds, _ = images.load(name)
    colours = pixels.colours_of(image)
    evidence = pixels.log_odds(colours, seeds == 1, seeds == 2)[pixels.bins_of(colours)]
    across, down = pixels.costs_of(colours)
    borders = np.tile(np.append(down[:, 1:-1], across[1:-1]), 2)
    instance = graph_cut(evidence + 9 * (seeds == 1) - 9 * (seeds == 2), 20 * borders)
    return instance, instance.source + 1


def _zones() -> tuple[families.Instance, int]:
    """From the hundred westmost zones to the hundred eastmost."""
    files = (public_file(f"road/ChicagoRegional_{kind}.tntp.gz") for kind in ("net", "node"))
    graph = planarsp.read_graph(
        next(files), positions=next(files), weight="capacity", through_zones=True
    )
    by_x, count = np.argsort(graph.positions[:_ZONES, 0]), graph.vertex_count
    tails = np.concatenate([graph.tails, np.full(100, count), by_x[-100:]])
    heads = np.concatenate([graph.heads, by_x[:100], np.full(100, count + 1)])
    capacities = np.append(np.rint(graph.weights), np.full(200, 10**6)).astype(int)
    nowhere = np.zeros((count + 2, 0))
    return families.Instance(tails, heads, capacities, nowhere, count, nowhere), count + 1


def _by_pymaxflow(instance: families.Instance, sink: int) -> int:
    """The terminals' arcs become terminal links."""
    import maxflow

    tails, heads, capacities = instance[:3]
    graph = maxflow.Graph[int](instance.n, len(tails))
    nodes, is_inner = graph.add_nodes(instance.n), np.maximum(tails, heads) < instance.source
    inner = capacities[is_inner]
    graph.add_edges(tails[is_inner], heads[is_inner], inner, np.zeros_like(inner))
    ties = ((heads, tails == instance.source), (tails, heads == sink))
    links = (
        np.bincount(ends[tied], capacities[tied], instance.n).astype(int) for ends, tied in ties
    )
    graph.add_grid_tedges(nodes, *links)
    return graph.maxflow()


def _by_or_tools(instance: families.Instance, sink: int) -> int:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(*instance[:3])
    solver.solve(instance.source, sink)
    return solver.optimal_flow()


def _by_pseudoflow(instance: families.Instance, sink: int) -> int:
    import thinhpf

    solver = thinhpf.hpf(instance.n, len(instance.tails))
    solver.add_node(instance.n)
    solver.set_source(instance.source)
    solver.set_sink(sink)
    solver.add_edges(
        *(each.astype(np.uint32) for each in instance[:2]), instance.weights.astype(np.int32)
    )
    solver.mincut()
    return solver.compute_maxflow()


def maximum_flows(name: str, n: int) -> Iterator[Row]:
    """Each peer runs once, and stops at the best time so far. The best then takes turns with us.

    On a small network a peer first runs untimed, or its first writes after the fork would decide.
    """
    instance, sink = _OTHERS[name]() if name in _OTHERS else network(name, n)
    small, small_sink = network("discs", 40_000)
    planarsp.maximum_flow(graph_of(small), small.source, small_sink)

    def rival(peer: str, limit: float) -> Callable[[], Timing]:
        if peer == "LEMON":
            return peers.native("lemon-preflow", instance, None, limit + 1, sink)

        def prepare() -> Callable[[], int]:
            _PEERS[peer](*((instance, sink) if name in _OTHERS else network("discs", 400)))
            return lambda: _PEERS[peer](instance, sink)

        return peers.limited(prepare, limit)

    def solve() -> planarsp.Flow:
        return planarsp.maximum_flow(graph_of(instance), instance.source, sink)

    best, first = "each over", Timing(_FLOW_LIMIT, None)
    for peer in (*_PEERS, "LEMON"):
        if (run := rival(peer, first.seconds)()).answer is not None and run.seconds < first.seconds:
            best, first = peer, run

    def again() -> Timing:
        """In this process, since after a fork both sides would pay for their first writes."""
        if first.seconds > _LONG_RUN:
            return first
        return timed(_PEERS[best], instance, sink) if best in _PEERS else rival(best, _FLOW_LIMIT)()

    ours, theirs = in_turns(
        lambda: timed(solve), again, rounds=3 if instance.n > 500_000 else 11, ours=1
    )
    planarsp.verify(graph_of(instance), ours.answer)
    assert theirs.answer in (None, ours.answer.value)
    yield faster(f"maximum flow {_JOBS[name]}", ours, best, theirs)


_PEERS = {"thinhpf": _by_pseudoflow, "OR-Tools": _by_or_tools, "PyMaxflow": _by_pymaxflow}
_OTHERS = {"zones": _zones, **{name: partial(_photograph, name) for name in images.IMAGES}}


def minimum_cuts(name: str, n: int) -> Iterator[Row]:
    import igraph

    instance = families.delaunay(n // 10)
    is_edge = instance.tails < instance.heads
    tails, heads, weights = (each[is_edge] for each in (*instance[:2], peers.lengths_of(instance)))

    def ours(method: str) -> planarsp.Cut:
        graph = planarsp.Graph(tails, heads, weights, directed=False)
        return planarsp.minimum_cut(graph, method=method)

    def theirs() -> float:
        return igraph.Graph(np.column_stack([tails, heads]).tolist()).mincut_value(
            capacity=weights.tolist()
        )

    assert ours("auto").value == ours("dual").value
    run, peer = in_turns(
        lambda: timed(ours, "auto"), peers.limited(lambda: theirs, peers.SHORT_LIMIT), ours=1
    )
    assert peer.answer in (None, run.answer.value)
    rival = "igraph over" if peer.answer is None else "igraph"
    yield faster(f"`minimum_cut`, {name}", run, rival, peer)


def aztec_diamond(cells: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The arcs from each black cell to its neighbours, and the colours, numbered at random."""
    order = round(np.sqrt(cells / 2))
    y, x = np.indices((2 * order, 2 * order))
    is_cell = np.abs(x + 0.5 - order) + np.abs(y + 0.5 - order) <= order
    first, second, _ = families.grid_arcs(is_cell.size)
    is_cell, is_black = is_cell.ravel(), ((x + y) % 2 == 0).ravel()
    is_arc = is_cell[first] & is_cell[second] & is_black[first]
    numbers = np.zeros(is_cell.size, np.int32)
    numbers[is_cell] = np.random.default_rng(0).permutation(is_cell.sum())
    colours = is_black[is_cell][np.argsort(numbers[is_cell])]
    return numbers[first[is_arc]], numbers[second[is_arc]], colours


def dominoes(name: str, n: int) -> Iterator[Row]:
    planarsp.perfect_matching(planarsp.Graph(*aztec_diamond(40_000)[:2]), method="ddg")
    planarsp.perfect_matching(planarsp.Graph(*aztec_diamond(40_000)[:2]))
    tails, heads, is_black = aztec_diamond(n // 10)
    places = np.where(is_black, np.cumsum(is_black), np.cumsum(~is_black)) - 1
    matrix = csr_array((np.ones(len(tails)), (places[tails], places[heads])))

    def count_matched() -> int:
        return int((maximum_bipartite_matching(matrix) >= 0).sum())

    ours, peer = in_turns(
        lambda: timed(lambda: planarsp.perfect_matching(planarsp.Graph(tails, heads))),
        peers.limited(lambda: count_matched, peers.SHORT_LIMIT),
        ours=1,
    )
    planarsp.verify(planarsp.Graph(tails, heads), ours.answer)
    assert peer.answer in (None, len(ours.answer))
    rival = "SciPy over" if peer.answer is None else "SciPy"
    yield faster(f"perfect matching, Aztec diamond of {len(is_black):,} cells", ours, rival, peer)
