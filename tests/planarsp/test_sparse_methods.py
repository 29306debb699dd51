"""Small treewidth, hammocks and word-parallel search, beyond the suites that all methods pass."""

import json

import numpy as np
import pytest

import planarsp
from _planarsp.facades import record_of
from benchmarks import families, sparse_families
from benchmarks.instances import graph_of, index_of
from planarsp import DistanceOracle, Graph, InputError
from separators import Decomposition, TreeDecomposition
from tests.graphs import distances_by_scipy
from tests.planarsp.cli.test_commands import run

FAMILIES = {"treewidth": sparse_families.partial_tree, "hammocks": sparse_families.planted_hammocks}


@pytest.mark.parametrize("k", [None, 1, 2, 99])
@pytest.mark.parametrize("method", FAMILIES)
def test_pairs_stay_right_through_updates_and_saving(method, k, tmp_path):
    instance, rng = families.on_edges(FAMILIES[method](8000)), np.random.default_rng(0)
    oracle = DistanceOracle(graph_of(instance), method=method, k=k)
    for source in rng.integers(0, instance.n, 4).tolist():
        arcs = rng.integers(0, len(instance.tails), rng.choice([1, 300]))
        oracle.update(arcs, oracle.graph.weights[arcs] + rng.choice([500, np.inf], len(arcs)))
        expected = distances_by_scipy(oracle.graph, instance.potential, source)
        assert (oracle.distances([source] * instance.n, range(instance.n)) == expected).all()
    oracle.save(tmp_path / "index")
    loaded = DistanceOracle.load(tmp_path / "index")
    assert (loaded.distances([source] * instance.n, range(instance.n)) == expected).all()
    assert index_of(loaded).products == index_of(oracle).products


@pytest.mark.parametrize("method", FAMILIES)
def test_steps_are_linear_in_n(method):
    steps = []
    for n in (5_000, 80_000):
        oracle = DistanceOracle(graph_of(families.on_edges(FAMILIES[method](n))), method=method)
        steps.append(Decomposition(record_of(oracle).oracle.blueprint.tree).step_count / n)
    assert steps[1] <= 1.1 * steps[0]


def test_products_are_flat_in_n_and_updates_sublinear():
    products, renewed = [], []
    for n in (10_000, 160_000):
        instance, rng = families.on_edges(sparse_families.partial_tree(n)), np.random.default_rng(0)
        oracle = DistanceOracle(graph_of(instance), method="treewidth" if n < 10**5 else "auto")
        oracle.distances(*rng.integers(0, n, (2, 1000)))
        oracle.update([0], [np.inf])
        products.append(index_of(oracle).products / 1000)
        renewed.append(index_of(oracle).renewed)
    assert products[1] <= min(products[0] + 4, 14)
    assert renewed[1] <= 6 * renewed[0]


def test_a_given_decomposition_is_checked_and_used(tmp_path):
    graph = Graph([0, 1, 2], [1, 2, 3], [1, -2, 3], labels=range(1, 5))
    (file := tmp_path / "path.td").write_text("c two bags\ns td 2 3 4\nb 1 1 2 3\nb 2 3 4\n1 2\n")
    given = graph.with_tree_decomposition(file)
    assert (given.topology.tree_decomposition.width, graph.topology.tree_decomposition.width) == (
        2,
        1,
    )
    assert planarsp.shortest_paths(given, 1, method="treewidth").distance(4) == 2
    (tmp_path / "path.gr").write_text("p tw 4 3\n1 2\n2 3\n3 4\n")
    command = "info", tmp_path / "path.gr", "--width", "--hammocks", "--json"
    facts = json.loads(run(*command, "--tree-decomposition", file))
    assert (facts["width"], facts["hammocks"]) == (2, 1)
    for content, message in [
        ("s td 2 2 4\nb 1 1 2\nb 2 3 4\n1 2\n", "no bag holds both 2 and 3"),
        ("s td 1 2 4\nb 1 1 9\n", "line 2: there is no vertex 9"),
        ("s td 2 4 4\nb 1 1 2 3 4\n", "promises 2 bags"),
        ("p tw 4 3\n", "line 1: expected 's td"),
    ]:
        file.write_text(content)
        with pytest.raises(InputError, match=message):
            graph.with_tree_decomposition(file)


def test_too_large_a_width_is_given():
    count = 300_000
    graph = Graph(range(count - 1), range(1, count))
    graph = graph.with_tree_decomposition(TreeDecomposition([range(count)], []))
    for call in (DistanceOracle, planarsp.find_negative_cycle):
        with pytest.raises(planarsp.TooLargeError, match="width 299,999"):
            call(graph, method="treewidth")


@pytest.mark.parametrize("name", ["ex005", "ex044", "ex081", "contiki_uip_uip_process"])
def test_public_decompositions_and_ours(public_data, name):
    files = [next((public_data / "treewidth").glob(f"{name}.{kind}*")) for kind in ("gr", "td")]
    ours, theirs = (
        planarsp.read_graph(files[0]),
        planarsp.read_graph(files[0], tree_decomposition=files[1]),
    )
    assert ours.topology.tree_decomposition.width <= 2 * theirs.topology.tree_decomposition.width
    rng = np.random.default_rng(0)
    heights = rng.integers(0, 1000, ours.vertex_count)
    weights = rng.integers(0, 9, ours.arc_count) + heights[ours.heads] - heights[ours.tails]
    expected = distances_by_scipy(ours.with_weights(weights), heights, 0)
    for graph in (ours.with_weights(weights), theirs.with_weights(weights)):
        assert (planarsp.shortest_paths(graph, 1, method="treewidth").distances == expected).all()
        oracle = DistanceOracle(graph, method="treewidth")
        assert (oracle.distances([1] * len(expected), graph.labels) == expected).all()


def test_mistakes_are_named():
    graph = Graph([0, 1], [1, 2], [1, 0])
    with pytest.raises(InputError, match="at least 1"):
        DistanceOracle(graph, method="treewidth", k=0)
    with pytest.raises(InputError, match="take k"):
        DistanceOracle(graph, k=2)
