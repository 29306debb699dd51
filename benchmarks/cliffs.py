"""Every public question, crossed with shapes, sizes and extents, beside a plain peer.

A cell is a cliff if it takes over a millisecond, and over twice as long as its peer or as the best
named method. All start from arrays, but the drop-ins, which start from SciPy's matrix.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import planarsp
from benchmarks import shapes
from benchmarks.measure import Row, Timing, faster

SHAPES = {
    "grid": shapes.grid,
    "roads": shapes.roads,
    "mesh": shapes.mesh,
    "tree": shapes.tree,
    "random": shapes.random,
    "hub": shapes.hub,
    "components": shapes.components,
}
_LEAST_SECONDS, _MOST_SECONDS, _MOST_RATIO = 1e-3, 10.0, 2.0
_FEW, _MANY, _NEAR = 8, 200, 50  # sources, and the vertices of a small ball
_PAIRS = 10_000
_MOST_FOR_ALL_PAIRS = 10**4
_MOST_WITHOUT_SEPARATORS = 10**4  # METIS heeds no time limit.
_DECOMPOSING = ("ddg", "newton", "dual")


class Cell(NamedTuple):
    title: str
    ask: Callable[..., Any]  # takes `method` if there are `methods`, and always `progress`
    methods: tuple[str, ...] = ()
    peer: Callable[[float], float] | None = None  # its seconds, roughly if far above those given


class _PastLimit(Exception):
    pass


class _Network:
    """Shuffled edges with lengths from 1 to 1,000, which a potential makes `signed`."""

    def __init__(self, edges: np.ndarray) -> None:
        rng, self.n = np.random.default_rng(0), int(edges.max()) + 1
        edges = rng.permutation(self.n).astype(np.int32)[rng.permutation(edges)]
        self.tails, self.heads = np.concatenate([edges, edges[:, ::-1]]).T.copy()
        self.lengths = np.tile(rng.integers(1, 1001, len(edges)), 2).astype(float)
        heights = rng.integers(0, 100_000, self.n)
        self.signed = self.lengths - heights[self.tails] + heights[self.heads]
        self.times = rng.integers(1, 101, len(self.tails)).astype(float)
        self.many = rng.choice(self.n, min(_MANY, self.n), replace=False)
        self.few, self.source = self.many[:_FEW], int(self.many[0])
        distances = csgraph.dijkstra(self.matrix, indices=self.source)
        reached = np.argsort(distances)[: np.isfinite(distances).sum()]
        self.ball, self.far = reached[: min(_NEAR, len(reached) // 2 + 1)], int(reached[-1])
        self.near, self.radius = int(self.ball[-1]), distances[self.ball[-1]]

    @cached_property
    def matrix(self) -> Any:
        return self.new_matrix()

    @cached_property
    def seconds_to_make(self) -> float:
        return _plain_seconds(self.new_matrix)

    def new_matrix(self, kind: type = float) -> Any:
        entries = self.lengths.astype(kind, copy=False), (self.tails, self.heads)
        return sparse.csr_array(entries, shape=(self.n, self.n))

    def ask(self, solver: Any, weights: np.ndarray, *given: Any, **options: Any) -> Any:
        def call(**more: Any) -> Any:
            times = self.times if "ratio" in solver.__name__ else None
            graph = planarsp.Graph(self.tails, self.heads, weights, times=times)
            return solver(graph, *given, **options, **more)

        return call

    def cell(
        self, title: str, ask: Any, methods: tuple[str, ...], count: int = 1, **options: Any
    ) -> Cell:
        """A cell whose peer is `count` of SciPy's searches. If they are slow, a few are timed."""
        sources = options.pop("indices", self.many)

        def searches(size: int) -> float:
            search = partial(_plain_seconds, csgraph.dijkstra, self.matrix, **options)
            is_joint = options.get("min_only")
            return size * search(indices=sources) if is_joint else search(indices=sources[:size])

        def peer(ours: float) -> float:
            for size in sorted({1, min(count, _FEW), min(count, len(sources))}):
                seconds = self.seconds_to_make + searches(size) * count / size
                if seconds > (ours if size > 1 else 4 * ours):
                    break
            return seconds

        return Cell(title, ask, methods, peer)


def _path_cells(net: _Network, kind: str, weights: np.ndarray) -> Iterator[Cell]:
    is_signed, source = kind == "signed", net.source
    named = ("bellman-ford", "goldberg-radzik", "ddg") + ("dijkstra",) * (not is_signed)
    ask = partial(net.ask, planarsp.shortest_paths, weights)

    def cell(title: str, call: Any, methods: tuple[str, ...], *count: int, **options: Any) -> Cell:
        made = net.cell(f"{title}, {kind}", call, methods, *count, **options)
        return made._replace(peer=None) if is_signed else made

    yield cell("`shortest_paths`", ask(source), named)
    yield cell(
        "`shortest_paths` with a small cutoff",
        ask(source, cutoff=net.radius),
        named,
        limit=net.radius,
    )
    yield cell(
        "`shortest_paths` from many together",
        ask(sources=net.many),
        named,
        indices=net.many,
        min_only=True,
    )
    path = partial(net.ask, planarsp.shortest_path, weights, source)
    yield cell("`shortest_path`, near", path(net.near), named, limit=net.radius)
    yield cell("`shortest_path`, far", path(net.far), named)
    if is_signed:
        yield cell("`longest_paths`", net.ask(planarsp.longest_paths, -weights, source), named)
        for solver in (planarsp.find_negative_cycle, planarsp.feasible_potential):
            yield cell(f"`{solver.__name__}`", net.ask(solver, weights), named)
    named, matrix = ("johnson", "ddg"), partial(net.ask, planarsp.distance_matrix, weights)
    yield cell("`distance_matrix`, few to all", matrix(net.few), named, _FEW)
    if net.n * _MANY <= 10**8:
        yield cell("`distance_matrix`, many to all", matrix(net.many), named, len(net.many))
    yield cell("`distance_matrix`, many to many", matrix(net.many, net.many), named, len(net.many))
    near = {"indices": net.ball, "limit": 2 * net.radius}
    yield cell("`distance_matrix`, near", matrix(net.ball, net.ball), named, len(net.ball), **near)
    groups = np.array_split(net.many, _FEW)
    call = net.ask(planarsp.group_distances, weights, groups)
    yield cell("`group_distances`", call, (), _FEW, indices=groups[0], min_only=True)
    if net.n <= _MOST_FOR_ALL_PAIRS:
        for solver in (planarsp.eccentricities, planarsp.diameter, planarsp.closeness_centrality):
            yield cell(f"`{solver.__name__}`", net.ask(solver, weights), named, net.n)
    for extent, target in (("near", net.near), ("far", net.far)):
        arcs = len(path(target)().arcs)
        call = net.ask(planarsp.replacement_paths, weights, source, target)
        yield cell(f"`replacement_paths`, {extent}", call, ("ddg",), arcs + 1)


def _cycle_cells(net: _Network, has_separators: bool) -> Iterator[Cell]:
    lengths, longest = net.lengths, net.lengths.max()
    cycles = net.ask(planarsp.shortest_cycles, lengths)
    yield net.cell("`shortest_cycles`", cycles, ("ddg",), net.n, limit=longest)
    girth = net.ask(planarsp.minimum_cycle, lengths, two_way=True)
    yield net.cell("`minimum_cycle`", girth, (), net.n, limit=0)
    if has_separators or net.n <= _MOST_WITHOUT_SEPARATORS:
        yield net.cell("`bypasses`", net.ask(planarsp.bypasses, lengths), (), net.n)
    spoilt = np.append(-1 - longest, lengths[1:])
    yield net.cell(
        "`shortest_negative_cycle`", net.ask(planarsp.shortest_negative_cycle, spoilt), (), net.n
    )
    for solver in (planarsp.minimum_mean_cycle, planarsp.maximum_ratio_cycle):
        yield Cell(f"`{solver.__name__}`", net.ask(solver, net.signed), ("howard", "yto", "newton"))


def _flow_cells(net: _Network) -> Iterator[Cell]:
    def peer(sink: int, _: float) -> float:
        if net.n > _MOST_FOR_ALL_PAIRS:  # It takes minutes, and heeds no time limit.
            return math.inf
        return _plain_seconds(
            lambda: csgraph.maximum_flow(net.new_matrix(np.int32), net.source, sink)
        )

    named = "augment", "dual"
    for extent, sink in (("near", net.near), ("far", net.far)):
        call = net.ask(planarsp.maximum_flow, net.lengths, net.source, sink)
        yield Cell(f"`maximum_flow`, {extent}", call, named, partial(peer, sink))
    flows = np.floor(net.lengths * net.times / 100)
    demands = np.bincount(net.heads, flows) - np.bincount(net.tails, flows)
    yield Cell("`feasible_flow`", net.ask(planarsp.feasible_flow, net.lengths, demands), named)
    for kind, weights in (("lengths", net.lengths), ("unit", np.ones(len(net.tails)))):
        yield Cell(f"`minimum_cut`, {kind}", net.ask(planarsp.minimum_cut, weights), named)
    yield Cell("`perfect_matching`", net.ask(planarsp.perfect_matching, net.lengths), named)


def _other_cells(net: _Network, has_separators: bool) -> Iterator[Cell]:
    extents = {
        "one": {"indices": net.source},
        "one, small limit": {"indices": net.source, "limit": net.radius},
        "few": {"indices": net.few},
        "few, predecessors": {"indices": net.few, "return_predecessors": True},
        "many, small limit": {"indices": net.many[: 10**8 // net.n], "limit": net.radius},
        "nearest of many, small limit": {
            "indices": net.many,
            "limit": net.radius,
            "min_only": True,
        },
    }
    for extent, options in extents.items():
        ours, peer = (
            partial(each.dijkstra, net.matrix, **options) for each in (planarsp.csgraph, csgraph)
        )
        yield Cell(
            f"`csgraph.dijkstra`, {extent}",
            lambda progress, ours=ours: ours(),
            (),
            lambda _, peer=peer: _plain_seconds(peer),
        )

    def oracle(graph: planarsp.Graph, progress: Any) -> Any:
        pairs = np.random.default_rng(0).integers(0, net.n, (2, _PAIRS))
        return planarsp.DistanceOracle(graph, progress=progress).distances(*pairs)

    if has_separators or net.n <= _MOST_WITHOUT_SEPARATORS:
        yield net.cell("an oracle and many pairs", net.ask(oracle, net.lengths), (), _PAIRS)
    ones = np.ones(len(net.tails))
    rows = net.ask(planarsp.distance_matrix, ones, net.many, net.many)
    named = "bit-parallel", "johnson", "ddg"
    yield net.cell("`distance_matrix`, unit", rows, named, len(net.many), unweighted=True)
    if net.n <= _MOST_FOR_ALL_PAIRS:
        table = net.ask(planarsp.distance_table, ones)
        yield net.cell("`distance_table`", table, ("levels", "planar"), net.n, unweighted=True)


def _seconds(call: Callable[..., Any], limit: float, least_runs: int = 1) -> float:
    """The least of some runs. It is inf past the limit, and NaN if the input is refused."""
    best, spent = math.inf, 0.0
    for run in range(1, 6):
        start = time.perf_counter()

        def check(*_: Any, end: float = start + limit) -> None:
            if time.perf_counter() > end:
                raise _PastLimit

        try:
            with contextlib.suppress(planarsp.InfeasibleError):
                call(progress=check)
            best = min(best, time.perf_counter() - start)
        except _PastLimit:
            pass  # A first run may be slow, so a short one is tried again.
        except (planarsp.InputError, planarsp.NotPlanarError, planarsp.TooLargeError):
            return math.nan
        if (spent := spent + time.perf_counter() - start) > 0.15 and run >= least_runs:
            break
    return best


def _plain_seconds(call: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    return _seconds(lambda progress: call(*arguments, **options), math.inf)


def _compare(cell: Cell, may_decompose: bool, runs: int = 1) -> tuple[float, str, float]:
    """Our time, and the quickest rival with its time. A named one stops once it has lost."""
    ours, rivals = _seconds(cell.ask, _MOST_SECONDS, runs), {"": math.inf}
    if ours > _LEAST_SECONDS:
        if cell.peer is not None:
            rivals["SciPy"] = cell.peer(min(ours, _MOST_SECONDS))
        for method in cell.methods:
            if may_decompose or method not in _DECOMPOSING:
                limit = min(ours / _MOST_RATIO, _MOST_SECONDS, *rivals.values())
                rivals[f'`"{method}"`'] = _seconds(partial(cell.ask, method=method), limit, runs)
    name = min(rivals, key=rivals.__getitem__)
    if ours == math.inf and rivals[name] > _MOST_SECONDS / _MOST_RATIO:
        ours = math.nan  # No way is quick enough to be measured.
    return ours, name, rivals[name]


def _cells(net: _Network, has_separators: bool) -> Iterator[Cell]:
    yield from _path_cells(net, "lengths", net.lengths)
    yield from _path_cells(net, "signed", net.signed)
    yield from _cycle_cells(net, has_separators)
    yield from _flow_cells(net)
    yield from _other_cells(net, has_separators)


def cliffs(name: str, n: int) -> Iterator[Row]:
    """A row for each cliff of a shape or of "all", up to n, and one that counts the cells."""
    count = found = 0
    sizes = [10**power for power in range(2, round(math.log10(n)) + 1)]
    for shape, size in itertools.product(SHAPES if name == "all" else [name], sizes):
        has_separators = shape != "random"
        for cell in _cells(_Network(SHAPES[shape](size)), has_separators):
            may_decompose = has_separators or size <= _MOST_WITHOUT_SEPARATORS
            ours, rival, theirs = _compare(cell, may_decompose)
            for _ in range(2):
                if ours > _MOST_RATIO * theirs:  # A slow spell or fresh memory may have done that.
                    ours, rival, theirs = _compare(cell, may_decompose, runs=2)
            count += not math.isnan(ours)
            if ours > _MOST_RATIO * theirs:
                found += 1
                job = f"{cell.title}{', stopped' * (ours == math.inf)}, {shape} of {size:,}"
                yield faster(job, Timing(min(ours, _MOST_SECONDS), 0), rival, Timing(theirs, 0))
    yield Row("all cells", f"{count:,} cells", "", f"{found} cliffs")
