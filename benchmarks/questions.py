"""The everyday questions, small graphs, and graphs without small separators."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import planarsp
from benchmarks import bad_families, families, peers
from benchmarks.instances import graph_of, load
from benchmarks.measure import Row, Timing, faster, in_turns, timed, within

_CALLS = 1000


def many_sources(name: str, n: int) -> Iterator[Row]:
    instance = load(name, n)
    sources = np.random.default_rng(0).choice(instance.n, _CALLS, replace=False)
    many, one = in_turns(
        lambda: timed(planarsp.shortest_paths, graph_of(instance), sources=sources),
        lambda: timed(planarsp.shortest_paths, graph_of(instance), instance.source),
        rounds=7,
    )
    planarsp.verify(graph_of(instance), many.answer)
    yield within(f"`shortest_paths` from {_CALLS:,} sources together, {name}", many, "one", one)


def nearby(name: str, n: int) -> Iterator[Row]:
    """Each run has a fresh graph, whose potential is known but which no search has used."""
    instance, rng = load(name, n), np.random.default_rng(0)
    side = round(instance.n**0.5)
    at = np.lexsort(instance.positions.T).reshape(side, side)
    rows, columns = rng.integers(0, side - 5, (2, _CALLS))
    pairs = list(zip(at[rows, columns].tolist(), at[rows + 5, columns + 5].tolist(), strict=True))
    plain = instance._replace(weights=peers.lengths_of(instance))

    def paths(given: families.Instance) -> Timing:
        planarsp.feasible_potential(graph := graph_of(given))
        return timed(lambda: [planarsp.shortest_path(graph, *pair) for pair in pairs])

    def balls() -> Timing:
        ask = partial(planarsp.shortest_paths, graph_of(plain), cutoff=3000)
        return timed(lambda: [ask(source).to_dict() for source, _ in pairs])

    signed, cut, d = in_turns(partial(paths, instance), balls, peers.scipy_dijkstra(instance))
    planarsp.verify(graph_of(instance), signed.answer[0])
    yield within(f"{_CALLS:,} calls of `shortest_path`, ten steps apart, {name}", signed, "D", d)
    reached = np.mean(list(map(len, cut.answer)))
    yield within(f"{_CALLS:,} cutoffs of {reached:.0f} vertices, potential removed", cut, "D", d)


def small(name: str, n: int) -> Iterator[Row]:
    instance = families.grid(int(name))
    tails, heads, weights = instance[:3]
    matrix, source = sparse.csr_array((weights.astype(float), (tails, heads))), instance.source

    def theirs_from_arrays() -> Any:
        made = sparse.csr_array((weights, (tails, heads)), shape=matrix.shape)
        return sparse.csgraph.bellman_ford(made, indices=source)

    rivals = {
        "`csgraph.bellman_ford`": (
            partial(planarsp.csgraph.bellman_ford, matrix, indices=source),
            partial(sparse.csgraph.bellman_ford, matrix, indices=source),
        ),
        "`Graph` and `shortest_paths`": (
            lambda: (
                planarsp.shortest_paths(planarsp.Graph(tails, heads, weights), source).distances
            ),
            theirs_from_arrays,
        ),
    }
    for job, calls in rivals.items():
        ours, peer = in_turns(*(partial(_each_of_many, call) for call in calls), rounds=9)
        assert np.array_equal(ours.answer, peer.answer)
        yield faster(f"{job}, {name} vertices", ours, "SciPy", peer)


def _each_of_many(call: Callable[[], Any]) -> Timing:
    seconds, answers = timed(lambda: [call() for _ in range(20)])
    return Timing(seconds / len(answers), answers[0])


def bad(name: str, n: int) -> Iterator[Row]:
    """At 4 n arcs, from arrays: one source, and the search for a negative cycle anywhere."""
    for is_heavy in (False, True):
        instance = bad_families.of_size(name, 4 * n, is_heavy)
        spoilt = bad_families.with_negative_cycle(instance)
        cases = itertools.product((instance, spoilt), (_from_the_source, _anywhere))
        *ours, d = in_turns(
            *(partial(timed, ask, given) for given, ask in cases),
            peers.scipy_dijkstra(instance),
            ours=4,
        )
        assert np.array_equal(ours[0].answer.distances, instance.potential)
        assert ours[1].answer is None
        assert ours[2].answer.weight == ours[3].answer.weight == -1
        title = f"{name.replace('_', ' ')}{', heavy arcs' * is_heavy}"
        (worst := max(ours, key=lambda each: each.seconds)).one_core = max(
            each.one_core for each in ours
        )
        yield within(title, worst, "D", d)


def _from_the_source(instance: families.Instance) -> Any:
    try:
        return planarsp.shortest_paths(graph_of(instance), instance.source)
    except planarsp.NegativeCycleError as error:
        return error.cycle


def _anywhere(instance: families.Instance) -> Any:
    return planarsp.find_negative_cycle(graph_of(instance))
