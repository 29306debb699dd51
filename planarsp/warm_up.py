"""Small jobs that between them call every kernel, which is how `precompile` compiles them."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

import ddg
import monge
import planarsp
from _planarsp.runtime import Job, compile_from_now
from _planarsp.search.paths import settle_potential
from _planarsp.search.ratio import Howard, NewtonByLabels, RatioProblem
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of

_WIDE = 1e-7  # a weight that takes the exact methods to 128 bits
_LARGE_SIDE = 400  # threads share the merges of such a grid
_BOUNDED_SIDE = 45  # the eccentricities of such a grid are found by bounds
_PRUNED_SIDE = 120  # on such a raster, matrices take meetings and pruned sweeps
_BANDED_SIDE = 28  # Newton's method polishes a short cycle of such a grid
_HALVED_SIDE = 200  # "fr" merges the largest fronts of such a grid on the (min,+) kernel
_HUB_SIDE = 100  # "megiddo" merges the top of such a grid by hubs
_LONG_CHAIN = 5000  # such a graph is peeled
_MANY_ROWS = 400_000  # such a file is read in bulk


def _grid(side: int, is_drawn: bool = True) -> Graph:
    """Make a grid with whole weights, some negative, and times."""
    rng = np.random.default_rng(0)
    plain = Graph.from_raster(np.ones((side, side)))
    tails, heads, heights = plain.tails, plain.heads, rng.integers(0, 99, side * side)
    weights = rng.integers(1, 9, len(tails)) + heights[heads] - heights[tails]
    positions = plain.positions if is_drawn else None
    return Graph(tails, heads, weights, times=rng.integers(1, 4, len(tails)), positions=positions)


def _variants(graph: Graph) -> list[Graph]:
    """Give the graph under whole weights, decimals, a wider spread, and with a negative cycle."""
    tenths, first = graph.weights / 10, np.arange(graph.arc_count) == 0
    wide = np.where(first, _WIDE, np.abs(tenths))
    return [graph, *map(graph.with_weights, (tenths, wide, graph.weights - 999 * first))]


def _solve_all(graph: Graph, method: str) -> None:
    for each in _variants(graph):
        planarsp.find_negative_cycle(each, method=method)
        with suppress(planarsp.NegativeCycleError):
            planarsp.verify(each, planarsp.shortest_paths(each, 0, method=method))
            planarsp.shortest_paths(each, sources=[0, 1], reverse=True, method=method).origins.max()
            planarsp.feasible_potential(each, method=method)


def _query_all(graph: Graph, method: str) -> None:
    for each in _variants(graph)[:2]:
        oracle, ends = planarsp.DistanceOracle(each, method=method), range(graph.vertex_count)
        oracle.distance(0, 5)
        oracle.distance(5, 0)
        oracle.path(0, 5)
        oracle.distances(ends, ends[::-1])
        oracle.matrix()
        oracle.matrix(ends, [0], dtype=np.float32)
        oracle.shortest_paths(0)
        oracle.update([0], [999])
        oracle.reweight(each.weights)
        with tempfile.TemporaryDirectory() as folder:
            oracle.save(Path(folder, "index"))
            planarsp.DistanceOracle.load(Path(folder, "index"))


def _close_arcs(oracle: planarsp.DistanceOracle) -> None:
    oracle.path(0, 5, closed_arcs=[0], closed_vertices=[1])
    oracle.matrix([0], closed_arcs=[0], closed_vertices=[1])
    oracle.update([0], [999])


def classic_searches() -> None:
    graph = _grid(20)
    for method in ("bellman-ford", "goldberg-radzik"):
        _solve_all(graph, method)
    for each in _variants(graph)[:3]:
        planarsp.shortest_paths(each, 0, cutoff=9).distances.min()
        planarsp.shortest_path(each, 0, 5)
        planarsp.verify(each, planarsp.battery_paths(each, 0, charge=9))
        planarsp.distance_matrix(each, [0], method="johnson")
        planarsp.minimum_mean_cycle(each, method="howard")
        planarsp.minimum_ratio_cycle(each, method="howard")
        planarsp.minimum_ratio_cycle(each, method="yto")
    planarsp.csgraph.bellman_ford(graph.to_scipy(), indices=0)
    for min_only in (False, True):
        planarsp.csgraph.dijkstra(abs(graph.to_scipy()), indices=0, limit=9, min_only=min_only)
    planarsp.minimum_cycle(graph)
    if plan := planarsp.periodic_schedule(graph):
        plan.cycle(0)
    (network := planarsp.TemporalNetwork(0)).remove(network.add(0, 1, at_least=1))
    network.bounds(0, 1)
    planarsp.minimum_mean_cycle(Graph([0], [1]))
    planarsp.minimum_mean_cycle(graph.with_weights(abs(graph.weights) ** 9 + 0.1), method="howard")
    own = digraph_of(graph)
    problem = RatioProblem(own.arcs, own.weights, own.times)
    NewtonByLabels(problem, Howard(problem, Job(0)), Job(0)).run(np.inf)  # as for long cycles
    descent = digraph_of(Graph([0], [1], [-0.5]))
    settle_potential(descent.arcs, descent.weights, np.zeros(2), Job(0))  # rounding seldom needs it


def unit_weights() -> None:
    wheel = Graph([*range(1, 310), *[0] * 310], [*range(2, 311), *range(1, 311)], directed=False)
    for dtype in (np.float32, np.float64):
        planarsp.distance_matrix(wheel, [0, 1], method="bit-parallel", dtype=dtype)
    planarsp.distance_table(wheel).path(1, 9)
    for graph in (Graph(range(30), range(1, 31), directed=each) for each in (True, False)):
        for method in ("auto", "short-long", "planar"):
            planarsp.distance_table(graph, method=method).path(0, 9)


def elimination() -> None:
    for graph in (
        _grid(12),
        _grid(12, False),
        Graph.from_raster(np.ones((14, 14)), neighbours=8),
    ):
        _solve_all(graph, "ddg")
    Graph.from_mesh(np.eye(3), [[0, 1, 2]]).decomposition.validate()
    _grid(12).topology.embedding.cycle_separator()


def cutting() -> None:
    chain = Graph(range(_LONG_CHAIN), range(1, _LONG_CHAIN + 1))
    for graph in (chain, _grid(12), _grid(12, False)):
        _ = graph.topology.decompose(holes=False).step_count
    Graph(*np.random.default_rng(0).integers(0, 300, (2, 1500))).topology.decompose()
    try:
        _ = Graph(*np.triu_indices(5, 1)).topology.embedding
    except planarsp.NotPlanarError as error:
        _ = error.arcs


def _search_cover(graph: Graph) -> None:
    pieces = ddg.DenseDistanceGraphs(graph.topology, graph.weights)
    union = pieces.cover([0, 5])
    union.path(union.dijkstra(0, pieces.potential()[union.vertices]), 5)


def float32_weights() -> None:
    graph = _grid(_LARGE_SIDE // 2)
    for method in ("ddg", "labels"):
        oracle = planarsp.DistanceOracle(graph, method=method, threads=2)
        oracle.distances([0, 1], [5, 6])
        oracle.distance(0, 5)
        oracle.distance(0, 5)
        oracle.path(0, 5)
    oracle.matrix([0])
    oracle.matrix([0], dtype=np.float32)
    planarsp.diameter(graph, method="ddg")
    oracle.shortest_paths(0)
    oracle.reweight(np.ones(oracle.graph.arc_count))
    _close_arcs(oracle)
    _search_cover(graph)
    planarsp.bypasses(graph)
    tails = np.arange(2 * graph.vertex_count)  # its shortcuts fit float32, and its distances do not
    chain = Graph(tails[:-1], tails[1:], np.full(len(tails) - 1, 2**24 // len(tails) + 9))
    planarsp.DistanceOracle(chain, method="labels").matrix([0])
    planarsp.feasible_potential(graph, method="ddg")
    planarsp.find_negative_cycle(_variants(graph)[3], method="ddg")


def large_fronts() -> None:
    from ddg.elimination import warm_up_products
    from separators.derived import separator_tree

    graph = digraph_of(_grid(_LARGE_SIDE))
    with Job(graph.arc_count, 2) as job:
        warm_up_products(separator_tree(graph.structure, job), graph.weights, job)


def oracles_and_cycles() -> None:
    graph = _grid(12)
    _query_all(graph, "ddg")
    _query_all(graph, "labels")
    planarsp.eccentricities(_grid(_BOUNDED_SIDE))
    even = graph.with_weights(np.ones(graph.arc_count))
    _close_arcs(planarsp.DistanceOracle(even))
    _close_arcs(signed := planarsp.DistanceOracle(graph))
    signed.update([0], graph.weights[:1])
    for each in _variants(graph)[:3]:
        planarsp.closeness_centrality(each.with_weights(abs(each.weights) + 1), method="ddg")
        planarsp.shortest_cycles(each)
        planarsp.bypasses(each)
        planarsp.replacement_paths(each, 0, 99, method="ddg")
        planarsp.minimum_ratio_cycle(each, method="newton")
    planarsp.minimum_mean_cycle(_grid(_BANDED_SIDE), method="newton")


def surfaces() -> None:
    values = np.random.default_rng(0).random((_PRUNED_SIDE, _PRUNED_SIDE))
    surface, vertices = planarsp.raster.CostSurface(values), range(values.size)
    surface.path((0, 0), (5, 5))
    oracle = planarsp.DistanceOracle(surface.graph, method="ddg")
    oracle.matrix(vertices[:: values.size // 60], vertices[:: values.size // 60])
    for dtype in (np.float32, np.float32, np.float64):
        oracle.matrix(vertices[: 20 * _PRUNED_SIDE], dtype=dtype)
    planarsp.group_distances(_grid(6), [[0], [1]])


def flows_and_images() -> None:
    network = Graph.from_raster(np.ones((12, 12)))
    for each in (network, network.with_weights(network.weights / 10)):
        for method in ("augment", "dual"):
            planarsp.maximum_flow(each, 0, 1, method=method)
            planarsp.maximum_flow(each, 30, 99, method=method)
            planarsp.maximum_flow(each, 30, 0, method=method)
            planarsp.feasible_flow(each, {0: -0.1, 9: 0.1}, method=method)
            planarsp.minimum_cut(each, method=method)
    planarsp.maximum_flow(Graph([0, 0, 0, 1], [1, 2, 3, 4], [2, 1, 1, 1]), 0, 4)  # as on pixels
    planarsp.maximum_flow(Graph([0], [50_000]), 0, 50_000)  # large, with scattered neighbours
    planarsp.perfect_matching(network)
    with suppress(planarsp.InfeasibleError):
        planarsp.feasible_flow(network, {0: -9, 9: 9})
    image = np.pad(np.ones((9, 9)), 9)
    planarsp.segmentation.segment(image)
    planarsp.segmentation.partition(image, regions=3)
    planarsp.segmentation.segment(image, box=(5, 5, 22, 22))


def small_treewidth() -> None:
    graph = _grid(6)
    for method in ("treewidth", "hammocks"):
        _solve_all(graph, method)
        _query_all(graph, method)
    for each in _variants(graph)[:3]:
        planarsp.routing_tables(each)


def _monge_searching(graph: Graph) -> None:
    for method in ("fr", "hubs"):
        planarsp.shortest_paths(graph, 0, method=method)
        planarsp.shortest_cycles(graph, method=method)
    root = graph.decomposition.root
    for merge in ("fr", "hubs", "dense"):  # These have no dense base case.
        ddg.DenseDistanceGraphs(graph.topology, graph.weights, merge=merge).external(
            root.children[0]
        )
    ddg.DenseDistanceGraphs(graph.topology, graph.weights, merge="hubs-fr").of(root)
    _search_cover(graph)
    planarsp.find_negative_cycle(graph.with_weights(graph.weights - 9), method="fr")
    pieces = ddg.DenseDistanceGraphs(graph.topology, graph.weights)
    halves = [pieces.of(piece) for piece in graph.decomposition.root.children]
    halves[0].path(*halves[0].vertices[:2])
    halves[0].monge_blocks()
    union = ddg.GraphUnion(halves)
    union.bellman_ford_step(np.zeros(len(union.vertices)))
    union.dijkstra(union.vertices[0], pieces.potential()[union.vertices])


def monge_searching() -> None:
    _monge_searching(_grid(8))
    planarsp.find_negative_cycle(_grid(_HALVED_SIDE), method="fr")


def wide_monge_searching() -> None:
    _monge_searching(_variants(_grid(8))[2])


def face_paths() -> None:
    for each in _variants(_grid(6))[:3]:
        ddg.FacePaths(each.topology, each.weights)


def hubs() -> None:
    for each in _variants(_grid(8)):
        planarsp.shortest_negative_cycle(each.with_weights(each.weights - 9))
        with suppress(planarsp.NegativeCycleError):
            planarsp.distance_matrix(each, method="hubs")


def parametric_search() -> None:
    graph = _grid(_HUB_SIDE)
    x, y = graph.positions[graph.tails].T - _HUB_SIDE / 2  # type: ignore[index]
    dx, dy = (graph.positions[graph.heads] - graph.positions[graph.tails]).T  # type: ignore[index]
    for each in _variants(graph.with_weights(np.rint(x * dy - y * dx)))[:2]:  # The rim is the best.
        planarsp.minimum_mean_cycle(each, method="megiddo")
    planarsp.minimum_mean_cycle(Graph([0, 1, 1], [1, 0, 1], [1, 2, 9]), method="megiddo")  # a loop


def matrices_and_files() -> None:
    whole: Any = (np.arange(9)[:, None] - np.arange(9)) ** 2
    for squares in (whole, whole / 2):
        monge.smawk(squares)
        monge.min_plus(squares, squares)
        monge.klawe_kleitman(squares, ranges=(0, np.arange(9, 0, -1)))
        monge.row_minima_in_rounds(squares)
        monge.MongeHeap(squares)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "arcs.gr")
        path.write_text(f"p sp 10000 {_MANY_ROWS}\n" + "a 1000 2000 1\n" * _MANY_ROWS)
        planarsp.read_graph(path)


STAGES = (
    (elimination, classic_searches),
    (
        wide_monge_searching,
        monge_searching,
        parametric_search,
        small_treewidth,
        oracles_and_cycles,
        flows_and_images,
        hubs,
        float32_weights,
        surfaces,
        large_fronts,
        matrices_and_files,
        cutting,
        unit_weights,
        face_paths,
    ),
)
"""The later jobs find what they share in the cache. The longest come first."""


def run_job(name: str) -> None:
    compile_from_now()
    next(each for stage in STAGES for each in stage if each.__name__ == name)()
