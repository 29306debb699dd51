"""How a maximum flow pairs its arcs into edges, and folds its terminals away."""

import numpy as np
import pytest

from _planarsp.runtime import Job
from _planarsp.runtime.interpreter import interpret
from _planarsp.search.flows import folding
from _planarsp.search.flows.folding import _hash_arcs as hash_arcs
from planarsp import Graph, maximum_flow, verify
from planarsp.engine import driver
from planarsp.engine.methods import by_augment
from planarsp.graph.core import digraph_of
from tests.graphs import rounds


@pytest.mark.parametrize("is_scattered", [False, True])
def test_augmented_flows_are_right_whether_arcs_are_paired_by_hashing_or_by_sorting(
    is_scattered, monkeypatch
):
    """The arcs are parallel, opposite, loops, and between terminals."""
    monkeypatch.setattr(driver, "is_large", lambda _: True)
    monkeypatch.setattr(by_augment, "is_scattered", lambda _: is_scattered)
    for seed in range(rounds(60, 2000)):
        rng = np.random.default_rng(seed)
        tails, heads, capacities = rng.integers(0, 9, (3, 60))
        graph = Graph(tails, heads, capacities, vertex_count=9)
        verify(graph, flow := maximum_flow(graph, sources=[0, 1], sinks=[2, 3], method="augment"))
        used = set(zip(tails[flow.flows > 0], heads[flow.flows > 0], strict=True))
        assert not used & {pair[::-1] for pair in used}


@pytest.mark.parametrize(
    "ends",
    [
        (np.zeros(2000, int), np.arange(1, 2001)),
        (np.arange(2000), 3999 - np.arange(2000)),
        np.triu_indices(64, 1),
        (256 * np.arange(200), 256 * np.arange(1, 201)),
    ],
    ids=["hub", "ladder", "complete", "strided"],
)
def test_hashing_meets_few_other_edges_on_the_way_to_that_of_an_arc(ends, monkeypatch):
    graph, looks = Graph(np.append(*ends), np.append(*ends[::-1])), []
    monkeypatch.setattr(folding, "unsigned", lambda at: looks.append(at) or at)
    monkeypatch.setattr(folding, "_hash_arcs", lambda *given: interpret(hash_arcs.py_func, given))
    roles = np.zeros(graph.vertex_count, np.int8)
    assert (
        len(folding.fold_arcs(digraph_of(graph).arcs, roles, Job(0)).dart_tails) == graph.arc_count
    )
    assert len(looks) < 12 * graph.arc_count
