"""The kinds of merge against each other: elimination, the Monge product, and FR-Dijkstra."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np

import planarsp
from _planarsp.runtime.job import Job
from benchmarks import families, peers
from benchmarks.instances import graph_of, index_of, load, tree_of
from benchmarks.measure import ROUNDS, Row, Timing, faster, in_turns, timed, within
from ddg.elimination import monge_product as product
from ddg.elimination.bottom_up import Elimination
from ddg.elimination.patterns import make_patterns
from ddg.fr.hierarchy import Hierarchy
from ddg.fr.pieces import merge_pieces
from planarsp.graph.core import digraph_of

PICTURE = Path(__file__).parents[1] / "build" / "benchmarks" / "merges.png"

_SMALLEST_BOUNDARY = 40


def _solve(method: str, instance: families.Instance) -> Timing:
    timing = timed(planarsp.shortest_paths, graph_of(instance), instance.source, method=method)
    assert np.array_equal(timing.answer.distances, peers.scipy_dijkstra(instance)().answer)
    return timing


def fr(name: str, n: int) -> Iterator[Row]:
    whole = load(name, n)
    ours, dense = in_turns(lambda: _solve("fr", whole), lambda: _solve("ddg", whole))
    yield within(f'`"fr"`, {name}', ours, '`"ddg"`', dense)


def products(name: str, n: int) -> Iterator[Row]:
    """The weights phase with and without Monge products. A name ends in its multiple of n."""
    family, _, times = name.partition(" × ")
    instance = families.FAMILIES[family](n * int(times))
    oracle = planarsp.DistanceOracle(graph_of(instance._replace(weights=instance.weights / 10)))
    chosen, dense = index_of(oracle).elimination.products, product.Products({})

    def reweight(choice: product.Products) -> Timing:
        index_of(oracle).elimination.products = choice
        seconds = timed(oracle.reweight, instance.weights / 10).seconds
        return Timing(seconds, oracle.shortest_paths(instance.source).distances)

    ours, plain = in_turns(lambda: reweight(chosen), lambda: reweight(dense))
    np.testing.assert_allclose(ours.answer, plain.answer, rtol=0, atol=1e-6)
    yield faster(f"`reweight` with Monge products, {name} in tenths", ours, "without", plain)


def merges(name: str, n: int) -> Iterator[Row]:
    """Time one merge of each kind on one thread, down a chain of pieces, and draw the times."""
    graph = graph_of(families.FAMILIES[name](4 * n))
    tree, chain = graph.decomposition, []
    piece = tree[int(np.argmax(tree.boundary_sizes))]
    while len(piece.boundary) >= _SMALLEST_BOUNDARY:
        chain.insert(0, piece.index)
        piece = max(piece.children, key=lambda child: len(child.boundary))
    kinds = {
        "elimination": _eliminations(graph, chain, by_product=False),
        "a Monge product": _eliminations(graph, chain, by_product=True),
        "Bellman–Ford and FR-Dijkstra": fr_merges(graph, chain),
    }
    _draw(tree.boundary_sizes[chain], kinds)
    dense, *others = (Timing(seconds[-1], None) for seconds in kinds.values())
    for kind, ours in zip(list(kinds)[1:], others, strict=True):
        size = f"{tree.boundary_sizes[chain[-1]]:,} boundary vertices"
        yield within(f"{kind}, {size}", ours, "elimination", dense)


def _eliminations(graph: planarsp.Graph, chain: list[int], *, by_product: bool) -> list[float]:
    """Each piece is timed in its turn within whole runs, so the caches are as they would be."""
    spent: dict[int, list[float]] = {piece: [] for piece in chain}

    class Timed(Elimination):
        def _eliminate_piece(self, engine, piece, *arguments):
            seconds, rank = timed(super()._eliminate_piece, engine, piece, *arguments)
            spent.get(piece, []).append(seconds)
            return rank

    job = Job(0, 1)
    elimination = Timed(tree_of(graph), job)
    patterns = make_patterns(tree_of(graph), np.array(chain), job)
    elimination.products = product.Products(patterns if by_product else dict.fromkeys(chain))
    with mock.patch.object(product, "_MOST_SHARE", np.inf):
        for _ in range(1 + ROUNDS):
            elimination.run(digraph_of(graph).weights, job)
    return [statistics.median(seconds[1:]) for seconds in spent.values()]


def fr_merges(graph: planarsp.Graph, chain: list[int]) -> list[float]:
    with Job(graph.arc_count) as job:
        hierarchy = Hierarchy(tree_of(graph), digraph_of(graph).weights, job)
        hierarchy.run(_above(graph, chain), job)

    def again(piece: int) -> float:
        workspace = hierarchy.new_workspace([piece])
        given = hierarchy.store, workspace, piece, piece + 1
        return in_turns(lambda: timed(merge_pieces, *given))[0][0]

    return list(map(again, chain))


def _above(graph: planarsp.Graph, pieces: list[int]) -> int:
    """Their lowest common ancestor."""
    top, lowest = graph.decomposition[max(pieces)], graph.decomposition[min(pieces)]
    while not np.isin(lowest.edges[0], top.edges):
        top = top.parent
    return top.index


def _draw(sizes: np.ndarray, kinds: dict[str, list[float]]) -> None:
    from matplotlib.figure import Figure

    axes = Figure(figsize=(7, 4.4), layout="constrained").subplots()
    for kind, seconds in kinds.items():
        axes.loglog(sizes, seconds, "o-", label=kind)
    axes.set(
        xlabel="boundary vertices of the piece", ylabel="seconds", title="One merge, on one thread"
    )
    axes.grid(which="both", alpha=0.25)
    axes.legend()
    PICTURE.parent.mkdir(parents=True, exist_ok=True)
    axes.figure.savefig(PICTURE, dpi=100)
