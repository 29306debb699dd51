"""The method "fr" as it is assembled: Monge searching above a dense base case."""

import numpy as np
import pytest

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of
from ddg.fr import Hierarchy
from ddg.fr.hierarchy import BASE_FRONTS
from planarsp import Graph
from tests.graphs import distances_by_scipy


@pytest.fixture
def hierarchies(monkeypatch):
    made, begin = [], Hierarchy.__init__

    def noted(hierarchy, *arguments, **options):
        begin(hierarchy, *arguments, **options)
        made.append(hierarchy)

    monkeypatch.setattr(Hierarchy, "__init__", noted)
    return made


@pytest.mark.parametrize("base", [0, 40])
def test_merges_above_the_base_case_read_far_fewer_entries_than_squaring(
    base, hierarchies, monkeypatch
):
    """Without a base case whole subtrees are merged in one kernel, and else piece by piece."""
    monkeypatch.setitem(BASE_FRONTS, "fr", base)
    planarsp.find_negative_cycle(graph_of(families.grid(14_400)), method="fr", threads=1)
    (hierarchy,) = hierarchies
    fronts, sizes, work = hierarchy._fronts, hierarchy._sizes, hierarchy.store.counts[:, 0]
    is_large = fronts > 60
    assert is_large.sum() > 30
    assert (work >= sizes * fronts)[is_large].all()
    assert (work <= 1.5 * (sizes + 8) * fronts * np.log2(fronts) ** 2)[is_large].all()


def test_a_feasible_flow_by_fr_merges_the_dual(hierarchies):
    network = Graph.from_raster(np.ones((30, 30)))
    planarsp.verify(network, planarsp.feasible_flow(network, {0: -1, 899: 1}, method="fr"))
    (hierarchy,) = hierarchies
    assert (hierarchy._kind, len(hierarchy.layout.rank_vertices)) == ("fr", 29 * 29 + 1)
    assert hierarchy._is_merged.all()


@pytest.mark.parametrize("method", ["fr", "hubs"])
@pytest.mark.parametrize(("base", "most_plain"), [(0, 192), (30, 192), (999, 16)])
def test_each_base_case_gives_the_same_answers(method, base, most_plain, monkeypatch):
    monkeypatch.setitem(BASE_FRONTS, method, base)
    for module in ("base_case", "hierarchy"):
        monkeypatch.setattr(f"ddg.fr.{module}.MOST_PLAIN", most_plain)
    graph = graph_of(instance := families.delaunay(1200))
    expected = distances_by_scipy(graph, instance.potential, 0)
    assert np.array_equal(planarsp.shortest_paths(graph, 0, method=method).distances, expected)
    cycles = planarsp.shortest_cycles(graph, method=method)
    assert np.array_equal(cycles, planarsp.shortest_cycles(graph))
    ring = graph_of(families.whirl(900, 30))
    planarsp.verify(ring, planarsp.find_negative_cycle(ring, method=method))
