"""The backend against NetworkX itself, and NetworkX's own tests against the backend."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from _planarsp.backend_info import FUNCTIONS
from planarsp import backend
from tests.graphs import messy_arcs
from tests.whole.test_processes import python

OURS = {"backend": "planarsp"}
KINDS = [nx.DiGraph, nx.MultiDiGraph, nx.Graph, nx.MultiGraph]
NUMBERS = [
    int,
    lambda value: value / 4,
    lambda value: Fraction(value, 3),
    lambda value: Decimal(value) / 10,
]


def messy_network(seed):
    """With ties, zero cycles, odd nodes and missing weights; some have a negative cycle."""
    rng = np.random.default_rng(seed)
    tails, heads, count = messy_arcs(rng, 14)
    network, number = KINDS[seed % 4](), NUMBERS[seed // 4 % 4]
    nodes = [[vertex, str(vertex), (vertex, 0)][vertex % 3] for vertex in range(count)]
    network.add_nodes_from(nodes)
    heights = rng.integers(0, 6, count) * network.is_directed()
    for tail, head in zip(tails, heads, strict=True):
        value = rng.integers(0, 3) - 3 * (rng.random() < 0.02) + heights[head] - heights[tail]
        network.add_edge(
            nodes[tail], nodes[head], **{"cost": number(int(value))} if value != 1 else {}
        )
    return network


def outcome(function, *arguments, **options):
    try:
        result = function(*arguments, weight="cost", **options)
        return dict(result) if function.__name__.startswith("all_pairs") else result
    except nx.NetworkXException as error:
        return type(error)


def both(function, *arguments):
    return outcome(function, *arguments, **OURS), outcome(function, *arguments)


def weight_of(network, path):
    parallels = (
        network[u][v].values() if network.is_multigraph() else [network[u][v]]
        for u, v in pairwise(path)
    )
    return sum(min(data.get("cost", 1) for data in each) for each in parallels)


def measured(network, paths):
    """Paths may differ in ties, but not in their ends or their weight."""
    if isinstance(paths, dict):
        return {key: measured(network, each) for key, each in paths.items()}
    return paths if isinstance(paths, type) else (paths[0], paths[-1], weight_of(network, paths))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(160))
def test_results_and_exceptions_are_networkx_s(seed):
    network = messy_network(seed)
    source, target = (
        [*network, "absent"][index % (len(network) + 1)] for index in (seed, 7 * seed + 1)
    )
    for function, arguments in (
        (nx.single_source_bellman_ford_path_length, [source]),
        (nx.bellman_ford_path_length, [source, target]),
        (nx.all_pairs_bellman_ford_path_length, []),
        (nx.negative_edge_cycle, []),
    ):
        ours, theirs = both(function, network, *arguments)
        assert ours == theirs
    for function, arguments in (
        (nx.single_source_bellman_ford_path, [source]),
        (nx.bellman_ford_path, [source, target]),
        (nx.all_pairs_bellman_ford_path, []),
        (nx.johnson, []),
    ):
        ours, theirs = both(function, network, *arguments)
        assert measured(network, ours) == measured(network, theirs)

    ours, theirs = both(nx.bellman_ford_predecessor_and_distance, network, source)
    radzik = outcome(nx.goldberg_radzik, network, source, **OURS)
    if isinstance(theirs, type):
        assert ours == radzik == theirs
    else:
        assert ours[1] == radzik[1] == theirs[1]
        assert {v: {*each} for v, each in ours[0].items()} == {
            v: {*each} for v, each in theirs[0].items()
        }
        assert all(u in ours[0][v] if v != source else u is None for v, u in radzik[0].items())

    cycle = outcome(nx.find_negative_cycle, network, source, **OURS)
    lengths = outcome(nx.single_source_bellman_ford_path_length, network, source)
    if lengths is nx.NetworkXUnbounded:
        assert cycle[0] == cycle[-1]
        assert weight_of(network, cycle) < 0
    else:
        assert cycle is (nx.NetworkXError if source in network else nx.NodeNotFound)

    ours, theirs = both(nx.floyd_warshall_numpy, network, list(network)[::-1])
    if outcome(nx.negative_edge_cycle, network):
        assert ours is nx.NetworkXUnbounded
    else:
        np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_ints_stay_ints_and_a_changed_weight_is_seen():
    network = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0.5})])
    lengths = nx.single_source_bellman_ford_path_length(network, "a", **OURS)
    assert list(map(type, lengths.values())) == [int, int, float]
    network["a"]["b"]["weight"] = -1
    assert nx.single_source_bellman_ford(network, "a", "c", **OURS) == (-0.5, ["a", "b", "c"])
    hidden = nx.single_source_bellman_ford(
        network, "a", weight=lambda u, v, _: 3 if u == "a" else None, **OURS
    )
    assert hidden == ({"a": 0, "b": 3}, {"a": ["a"], "b": ["a", "b"]})


@pytest.mark.parametrize("weights", [(2**70, 1), (2**52, 2**52), (Fraction(1, 3**40), 1)])
def test_numbers_past_the_exact_range_are_left_to_networkx(weights):
    network = nx.DiGraph([(0, 1, {"weight": weights[0]}), (1, 2, {"weight": weights[1]})])
    with pytest.raises(NotImplementedError):
        nx.bellman_ford_path_length(network, 0, 2, **OURS)
    with nx.config(backend_priority=["planarsp"]):
        assert nx.bellman_ford_path_length(network, 0, 2) == sum(weights)


def test_nan_is_left_to_networkx():
    network = nx.DiGraph([(0, 1, {"weight": 1}), (1, 2, {"weight": np.nan})])
    with nx.config(backend_priority=["planarsp"]):
        assert nx.bellman_ford_path(network, 0, 1) == [0, 1]


@pytest.mark.parametrize("seed", range(40))
def test_planarity(seed):
    network = nx.disjoint_union(
        messy_network(seed), KINDS[seed % 4](nx.gnm_random_graph(8, seed // 2, seed))
    )
    is_planar, proof = nx.check_planarity(network, counterexample=True, **OURS)
    assert is_planar == nx.is_planar(network) == nx.is_planar(network, **OURS)
    edges = {frozenset(edge) for edge in network.edges() if edge[0] != edge[1]}
    if is_planar:
        proof.check_structure()
        assert (set(proof), set(map(frozenset, proof.edges))) == (set(network), edges)
    else:
        assert set(map(frozenset, proof.edges)) <= edges
        assert not nx.is_planar(proof)


@pytest.mark.process
def test_importing_networkx_loads_no_numba():
    script = "import sys, networkx as nx; print(*nx.johnson.backends, 'numba' in sys.modules)"
    *backends, has_numba = python("-c", script).stdout.split()
    assert ("planarsp" in backends, has_numba) == (True, "False")


PRIORITY_SCRIPT = """
import inspect, logging, sys
import networkx as nx

logging.basicConfig(stream=sys.stdout)
logging.getLogger("networkx").setLevel(logging.DEBUG)
for name in sys.argv[1:]:
    function = getattr(nx, name, None) or getattr(nx.algorithms.planarity, name)
    ends = {"source": 0, "sources": [0], "target": 1, "_s": 0, "_t": 1}
    ends = {end: ends[end] for end in inspect.signature(function).parameters if end in ends}
    try:
        function((nx.Graph if name == "stoer_wagner" else nx.DiGraph)([(0, 1)]), **ends)
    except nx.NetworkXException:
        pass
"""
RETURN_GRAPHS = {name for name in FUNCTIONS if name.startswith(("check_", "get_"))}


def dispatched(log):
    return set(re.findall(r"Using backend 'planarsp' for call to ['`](\w+)", log))


@pytest.mark.process
@pytest.mark.parametrize(
    ("variable", "called", "expected"),
    [
        ("PRIORITY", FUNCTIONS, set(FUNCTIONS) - RETURN_GRAPHS),
        ("PRIORITY_GENERATORS", FUNCTIONS, RETURN_GRAPHS),
    ],
)
def test_what_each_priority_in_the_environment_covers(variable, called, expected):
    environment = {f"NETWORKX_BACKEND_{variable}": "planarsp"}
    assert dispatched(python("-c", PRIORITY_SCRIPT, *called, **environment).stdout) == expected


@pytest.mark.process
@pytest.mark.slow
def test_networkx_s_own_tests(tmp_path):
    """Its plugin hides what a backend does not run, so the calls are counted too."""
    modules = ["shortest_paths.tests.test_weighted", "shortest_paths.tests.test_dense_numpy"]
    modules += ["shortest_paths.tests.test_generic", "tests.test_planarity"]
    modules += ["flow.tests.test_maxflow", "connectivity.tests.test_stoer_wagner"]
    options = [
        "-q",
        "-p",
        "no:cacheprovider",
        "--log-file=log",
        "--log-file-level=DEBUG",
        "--pyargs",
    ]
    printed = python(
        *("-m", "pytest", *options, *(f"networkx.algorithms.{name}" for name in modules)),
        cwd=tmp_path,
        NETWORKX_TEST_BACKEND="planarsp",
        NETWORKX_FALLBACK_TO_NX=True,
    ).stdout
    assert re.search(r"\d{3} passed, 2 xfailed", printed)
    log = (tmp_path / "log").read_text()
    assert dispatched(log) >= set(FUNCTIONS) - {"is_planar"}
    assert "Backend 'planarsp' raised" not in log


def without_negative_weights(seed):
    network = messy_network(seed)
    for *_, data in network.edges(data=True):
        data.update({name: abs(value) for name, value in data.items()})
    if seed % 5 == 0 and seed // 4 % 4 < 2 and network.number_of_edges():
        next(iter(network.edges(data=True)))[2]["cost"] = float("inf")
    return network


@pytest.mark.parametrize("seed", range(64))
def test_the_dijkstra_family_gives_networkx_s_results(seed):
    network = without_negative_weights(seed)
    source, other, *_, target = network
    for cutoff in (None, -1, 0, NUMBERS[seed // 4 % 4](3)):
        ours, theirs = both(nx.multi_source_dijkstra, network, {source, other}, None, cutoff)
        assert ours[0] == theirs[0]
        assert list(ours[0].values()) == sorted(theirs[0].values())
        assert {node: weight_of(network, path) for node, path in ours[1].items()} == theirs[0]
        ours, theirs = both(nx.all_pairs_dijkstra_path_length, network, cutoff)
        assert ours == theirs
        ours, theirs = both(nx.dijkstra_predecessor_and_distance, network, source, cutoff)
        assert [set(ours[0][node]) for node in ours[1]] == [
            set(theirs[0][node]) for node in ours[1]
        ]
        ours, theirs = both(nx.single_source_dijkstra, network, source, target, cutoff)
        assert ours is theirs or ours[0] == theirs[0] == weight_of(network, ours[1])
    for ends in ((source, target), (source, None), (None, target), (source, "nowhere")):
        ours, theirs = both(nx.shortest_path_length, network, *ends)
        assert ours == theirs
    ours, theirs = both(nx.shortest_path, network, None, target)
    assert all((path[0], path[-1]) == (node, target) for node, path in ours.items())
    assert ours.keys() == theirs.keys()


def test_the_dijkstra_family_is_right_with_negative_weights():
    network = nx.DiGraph()
    network.add_weighted_edges_from([(0, 1, 9), (1, 2, -7), (0, 2, 5)])
    assert nx.dijkstra_path(network, 0, 2, **OURS) == [0, 1, 2]
    assert nx.single_source_dijkstra_path(network, 0, 2, **OURS) == {0: [0], 2: [0, 1, 2]}


def test_a_priority_leaves_early_stops_to_networkx():
    network = nx.path_graph(1000)
    assert backend.should_run("shortest_path", (network, 0), {}) is True
    assert backend.should_run("bellman_ford_path", (network, 0, 2), {}) is True
    assert "stops early" in backend.should_run("shortest_path", (network, 0), {"target": 2})
    assert "stops early" in backend.should_run("all_pairs_dijkstra", (network, 4), {})


@pytest.mark.parametrize("seed", [0, 2, 4, 6, 8, 10, 12, 14, 16, 18])
def test_flows_and_cuts_give_networkx_s_results(seed):
    network, number = nx.gnm_random_graph(9, 22, seed, seed % 4 == 0), NUMBERS[seed // 4 % 4]
    for place, (*_, data) in enumerate(network.edges(data=True)):
        data.update({"capacity": number(1 + place * seed % 5)} if place % 9 else {})
    if number is not NUMBERS[3]:  # NetworkX mixes decimals with floats
        assert nx.minimum_cut(network, 0, 8, **OURS) == nx.minimum_cut(network, 0, 8)
    value, flows = nx.maximum_flow(network, 0, 8, **OURS)
    assert isinstance(value, type(number(1)))
    assert sum(row.get(8, 0) for row in flows.values()) == value
    if not network.is_directed():
        ours, side = nx.stoer_wagner(network, "capacity", **OURS)
        assert (
            ours
            == nx.stoer_wagner(network, "capacity")[0]
            == nx.cut_size(network, *side, "capacity")
        )
