"""Many sources, cutoffs, reversed and longest paths, and paths to one target."""

import dataclasses
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest

import planarsp
from _planarsp.search.paths import Dijkstra
from benchmarks import families, peers
from benchmarks.instances import graph_of
from planarsp import Graph, InputError, longest_paths, shortest_path, shortest_paths, verify
from tests import reference
from tests.graphs import messy_graph, rounds, slow

TOWN = Graph([0, 1, 0, 2, 4], [1, 2, 2, 3, 3], [9, -7, 5, 1, 1], labels="abcde")


def seeded_graph(seed):
    """Whole weights, eighths, or none that is negative. Sums of all these are exact."""
    graph = messy_graph(seed)
    return graph.with_weights([graph.weights, graph.weights / 8, abs(graph.weights)][seed % 3])


def seeded_question(graph, seed):
    rng = np.random.default_rng(seed)
    chosen = rng.choice(graph.vertex_count, min(rng.integers(1, 5), graph.vertex_count), False)
    starts = rng.integers(-40, 40, len(chosen)) * rng.choice([0, 1, 0.25])
    cutoff = rng.choice([None, None, -3, 0, 6, 150])
    sources = dict(zip(chosen.tolist(), starts.tolist(), strict=True))
    return {"sources": sources, "cutoff": cutoff, "reverse": bool(rng.integers(2))}


def exact_distances(graph, sources, reverse, sign):
    """From an extra vertex with an arc to each source; None on a cycle."""
    root, step = graph.vertex_count, -1 if reverse else 1
    arcs = [(*arc[:2][::step], sign * arc[2]) for arc in reference.exact_arcs(graph)]
    arcs += [(root, source, sign * Fraction(start)) for source, start in sources.items()]
    best = reference.bellman_ford(root + 1, arcs, [root])
    return best and [float(sign * best[v][0]) if v in best else math.inf for v in range(root)]


def check_question(graph, ask, question, sign=1):
    """Returns whether there is an answer."""
    sources, cutoff, reverse = question.values()
    if (expected := exact_distances(graph, sources, reverse, sign)) is None:
        with pytest.raises(planarsp.NegativeCycleError) as caught:
            ask(**question)
        assert sign * caught.value.cycle.weight < 0
        verify(graph, caught.value.cycle)
        return False
    result = ask(**question)
    expected = [d if cutoff is None or d <= cutoff else math.inf for d in expected]
    assert result.to_dict() == {v: d for v, d in enumerate(expected) if d < math.inf}
    paths = list(map(result.path, graph.labels))  # before the arrays are filled
    assert result.distances.tolist() == expected
    assert paths == list(map(result.path, graph.labels))
    for vertex, path in enumerate(paths):
        assert (path is None) == (expected[vertex] == math.inf) == (result.origins[vertex] == -1)
        if path is not None:
            origin, end = path.vertices[-1 if reverse else 0], path.vertices[0 if reverse else -1]
            assert (origin, end) == (list(sources)[result.origins[vertex]], vertex)
            assert sources[origin] + path.weight == expected[vertex]
            verify(graph, path)
    assert result.source is None
    verify(graph, result)
    return True


def cases(method, batch):
    count = rounds(1, 3) * (50 if method == "auto" else 8 if method == "hubs" else 20)
    for seed in range(150 * batch, 150 * batch + count):
        graph = seeded_graph(seed)
        if method == "dijkstra":
            graph = graph.with_weights(abs(graph.weights))
        if method not in ("fr", "hubs") or graph.is_planar:
            yield graph, seeded_question(graph, seed)


@pytest.mark.parametrize("batch", [0, *slow(1, 2, 3)])
@pytest.mark.parametrize("method", ["dijkstra", *reference.METHODS])
def test_every_method_answers_every_question(method, batch):
    outcomes = [
        check_question(graph, partial(shortest_paths, graph, method=method), question)
        for graph, question in cases(method, batch)
    ]
    assert sum(outcomes) > len(outcomes) / 2


@pytest.mark.parametrize("method", reference.METHODS)
def test_longest_paths(method):
    outcomes = []
    for graph, question in cases(method, 0):
        other = graph.with_weights(np.where(graph.weights < np.inf, -graph.weights, np.inf))
        ask = partial(longest_paths, other, method=method)
        outcomes.append(check_question(other, ask, question, -1))
    assert sum(outcomes) > len(outcomes) / 2


@pytest.mark.parametrize("method", reference.ORACLE_METHODS)
def test_the_oracle_answers_them_too(method):
    for graph, question in cases(method, 0):
        if planarsp.find_negative_cycle(graph) is None:
            oracle = planarsp.DistanceOracle(graph, method=method)
            assert check_question(graph, oracle.shortest_paths, question)


def test_a_potential_from_an_earlier_call_changes_no_answer():
    for graph, question in cases("auto", 1):
        planarsp.find_negative_cycle(graph)
        for reverse in (True, False, True):
            ask = partial(shortest_paths, graph)
            check_question(graph, ask, question | {"reverse": reverse, "cutoff": 5})


@pytest.mark.parametrize("method", ["dijkstra", *reference.METHODS])
def test_the_path_between_two_vertices(method):
    for graph, question in cases(method, 0):
        source = next(iter(question["sources"]))
        expected = exact_distances(graph, {source: 0}, False, 1)
        for target in range(0, graph.vertex_count, 3 if method == "auto" else 20):
            if expected is None:
                with pytest.raises(planarsp.NegativeCycleError):
                    shortest_path(graph, source, target, method=method)
                continue
            path = shortest_path(graph, source, target, method=method)
            reference.check_path(graph, path, source, target, expected[target], 0)
            if path is not None:
                verify(graph, path)


def test_heights_that_cancel_do_not_mislead_an_early_stop():
    """Each cycle is zero but for rounding, and the potential dwarfs the differences of paths."""
    rng = np.random.default_rng(1)
    tails, heads, _ = families.grid_arcs(100)
    for scale, lengths in ((1, 0), (1e6, 1e-3), (1e-9, 1)):
        heights = scale * rng.random(100)
        graph = Graph(tails, heads, heights[heads] - heights[tails] + lengths * rng.random(360))
        whole = shortest_paths(graph, 0)
        for target in range(100):
            path = shortest_path(graph, 0, target)
            assert path.weight == pytest.approx(whole.distance(target), abs=1e-9 * (scale + 9))
        cutoff = np.sort(whole.distances)[49:51].mean()
        near = shortest_paths(graph, 0, cutoff=cutoff)
        assert set(near.to_dict()) == set(np.flatnonzero(whole.distances <= cutoff))
        verify(graph, near)


def test_a_path_may_pass_the_cutoff_and_come_back():
    near = shortest_paths(TOWN, "a", cutoff=2)
    assert near.to_dict() == {"a": 0, "c": 2}
    assert (near.path("c").vertices, near.path("b")) == (["a", "b", "c"], None)
    assert pickle.loads(pickle.dumps(shortest_paths(TOWN, "a", cutoff=2))).distance("c") == 2


def test_sources_may_repeat_or_be_none_at_all():
    assert shortest_paths(TOWN, sources=["e", "e", "a"]).origins.tolist() == [2, 2, 2, 0, 0]
    assert shortest_paths(TOWN, sources={"a": math.inf, "e": 4}).to_dict() == {"d": 5, "e": 4}
    for method in reference.METHODS:
        verify(TOWN, nowhere := shortest_paths(TOWN, sources=[], method=method))
        assert nowhere.to_dict() == {}


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({}, "give a source"),
        ({"source": "a", "sources": ["b"]}, "not both"),
        ({"source": ["a", "b"]}, "for several, pass sources="),
        ({"sources": "ab"}, "must be a list"),
        ({"sources": ["a", "z"]}, "no vertex 'z'"),
        ({"sources": {"a": math.nan}}, "'a' starts at nan"),
        ({"sources": {"a": -math.inf}}, "'a' starts at -inf"),
        ({"sources": {"a": "soon"}}, "not a real number"),
        ({"sources": {"a": 2**53}}, "2\\*\\*53"),
        ({"source": "a", "cutoff": math.nan}, "cutoff must be a number"),
        ({"source": "a", "cutoff": "3"}, "cutoff must be a number"),
        ({"source": "a", "reverse": "yes"}, "True or False"),
    ],
)
def test_bad_questions_are_named(question, cause):
    with pytest.raises(InputError, match=cause):
        shortest_paths(TOWN, **question)


@pytest.mark.parametrize(
    "ask",
    [
        partial(shortest_paths, sources={"a": 0, "e": 1}),
        partial(shortest_paths, source="a", cutoff=2),
        partial(shortest_paths, source="a", cutoff=2, method="ddg"),
        partial(shortest_paths, source="d", reverse=True),
        partial(longest_paths, source="a"),
    ],
)
def test_wrong_trees_are_caught(ask):
    verify(TOWN, result := ask(TOWN))
    for value in (1.5, math.inf):
        distances = np.where(np.arange(5) == 2, value, result.distances)
        with pytest.raises(planarsp.VerificationError):
            verify(TOWN, dataclasses.replace(result, distances=distances))
    with pytest.raises(planarsp.VerificationError):  # another path is now the best
        verify(TOWN.with_weights([9, -7 if ask.func is not longest_paths else 0, 1, 1, 1]), result)


def test_a_path_that_is_not_the_shortest_is_caught():
    with pytest.raises(planarsp.VerificationError, match=r"not the shortest, since the arcs \[2\]"):
        verify(TOWN.with_weights([9, -7, 1, 1, 1]), shortest_path(TOWN, "a", "c"))


@pytest.mark.parametrize("has_negative", [False, True])
def test_near_questions_take_work_by_the_region(has_negative, monkeypatch):
    instance = families.grid(40_000)
    heights = instance.potential // 200 * has_negative
    weights = peers.lengths_of(instance) + heights[instance.heads] - heights[instance.tails]
    graph = graph_of(instance._replace(weights=weights))
    at = np.lexsort(instance.positions.T).reshape(200, 200)
    whole = shortest_paths(graph, at[90, 90])
    planarsp.feasible_potential(graph)
    searches, search = [], Dijkstra.run

    def counted(self, *arguments):
        searches.append(self)
        return search(self, *arguments)

    monkeypatch.setattr(Dijkstra, "run", counted)
    monkeypatch.setattr("planarsp.engine.paths.solve", None)
    assert shortest_path(graph, at[90, 90], at[95, 95]).weight == whole.distance(at[95, 95])
    assert searches[0].work < 3000
    near = shortest_paths(graph, at[90, 90], cutoff=2000)
    assert near.to_dict() == {v: d for v, d in whole.to_dict().items() if d <= 2000}
    assert searches[1].work < 3000
    assert searches[0]._labels is searches[1]._labels
    assert "distances" not in vars(near)


def test_threads_may_ask_for_paths_at_once():
    graph = graph_of(families.grid(2500))
    with ThreadPoolExecutor(4) as pool:
        paths = list(pool.map(partial(shortest_path, graph, 0), range(0, 2500, 10)))
    assert [path.weight for path in paths] == shortest_paths(graph, 0).distances[::10].tolist()


def test_a_series_is_a_column_of_labels_or_maps_labels_to_distances():
    assert shortest_paths(TOWN, sources=pd.Series(["a", "e"], [7, 9])).origin("d") == "e"
    assert shortest_paths(TOWN, sources=pd.Series({"a": 1, "e": 9})).distance("d") == 4
    numbered = Graph(TOWN.tails, TOWN.heads, TOWN.weights)
    assert shortest_paths(numbered, sources=pd.Series([4])).to_dict() == {3: 1, 4: 0}
    with pytest.raises(InputError, match="to_dict"):
        shortest_paths(numbered, sources=pd.Series({0: 1, 4: 2}))
    with pytest.raises(InputError, match="no vertex 77"):
        shortest_paths(numbered, sources=pd.Series([0, 77]))
    with pytest.raises(InputError, match="pass one column"):
        shortest_paths(numbered, sources=pd.DataFrame({0: [3], 1: [2]}))


def test_the_origin_is_named_whatever_the_order_of_the_sources():
    assert list(map(shortest_paths(TOWN, sources={"b", "e"}).origin, "abe")) == [None, "b", "e"]
    assert shortest_paths(TOWN, sources={"d"}, reverse=True).origin("a") == "d"
    with pytest.raises(InputError, match="no longest paths"):
        longest_paths(TOWN, "a", method="dijkstra")
