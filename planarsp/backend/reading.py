"""A NetworkX graph under NetworkX's own rules for weights."""

import array
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Indices, InputError
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of

_INEXACT = "planarsp adds exact weights only while they stay below 2**53 over one denominator"


class Network(NamedTuple):
    """An arc for each neighbour of each node that was read, as `G.adj` lists them."""

    graph: Graph
    values: list[Any]  # per arc: its weight, in the caller's type of number
    has_ints: bool  # whether those are all ints
    scale: int  # of the graph's weights over those


def read_network(G: Any, weight: Any) -> Network:
    """All of `G`. A `weight` that is a function is called on every edge, from each of its tails."""
    if not callable(weight):
        return read_attribute(G, weight)
    rows = dict(G.adjacency())
    values = [weight(u, v, data) for u, row in rows.items() for v, data in row.items()]
    return _network(rows, values)


def read_attribute(G: Any, weight: Any) -> Network:
    """All of `G`, with `weight` as the key of an attribute whatever its type."""
    rows = dict(G.adjacency())
    neighbours = rows.values()
    if G.is_multigraph():
        parallels = (keys.values() for row in neighbours for keys in row.values())
        values = [min(data.get(weight, 1) for data in each) for each in parallels]
    else:
        values = [data.get(weight, 1) for row in neighbours for data in row.values()]
    return _network(rows, values)


def read_reach(G: Any, sources: Iterable[Any], weight: Callable[[Any, Any, Any], Any]) -> Network:
    """What `sources` reach over open edges. `weight` is called on the edges out of that alone."""
    rows = G._adj  # noqa: SLF001 - `G.adj` would make a view of each row
    stack = list(dict.fromkeys(sources))  # a queue misses the cache, and takes a third longer
    seen = set(stack)
    read, values = {}, []
    while stack:
        u = stack.pop()
        read[u] = row = rows[u]
        for v, data in row.items():
            value = weight(u, v, data)
            if v not in seen:
                if value is None or not value < math.inf:
                    if read[u] is row:
                        read[u] = dict(row)
                    del read[u][v]
                    continue
                seen.add(v)
                stack.append(v)
            values.append(value)
    return _network(read, values)


def _network(rows: dict[Any, Any], values: list[Any]) -> Network:
    """Weights that planarsp refuses raise `NotImplementedError`, which NetworkX heeds."""
    nodes = list(rows)
    tails = np.repeat(np.arange(len(nodes)), list(map(len, rows.values())))
    heads = _places(nodes, itertools.chain.from_iterable(rows.values()))
    try:
        numbers, scale = _numbers(values)
        graph = Graph(tails, heads, numbers, labels=nodes)
    except InputError as error:
        raise NotImplementedError(str(error)) from None
    if digraph_of(graph).weights.refusal:
        raise NotImplementedError(digraph_of(graph).weights.refusal)
    return Network(graph, values, getattr(numbers, "dtype", None) == np.int64, scale)


def _places(nodes: list[Any], named: Iterator[Any]) -> Indices:
    """Where the `named` nodes are among `nodes`. For small ints a table is quicker than a dict."""
    if set(map(type, nodes)) == {int} and min(nodes) >= 0 and max(nodes) < 4 * len(nodes):
        table = np.empty(4 * len(nodes), np.int32)
        table[nodes] = np.arange(len(nodes))
        return table[np.fromiter(named, np.int64)]
    return np.fromiter(map(dict(zip(nodes, itertools.count())).__getitem__, named), np.int32)


def _numbers(values: list[Any]) -> tuple[Any, int]:
    """Weights that are a multiple of `values`, and which. Each pass over those misses the cache."""
    try:
        integers = np.asarray(array.array("q", values))
    except OverflowError:
        raise NotImplementedError(_INEXACT) from None
    except TypeError:
        types = set(map(type, values))
        if type(None) in types:
            values[:] = [math.inf if value is None else value for value in values]
        if types & {Fraction, Decimal} and float not in types:
            return _whole(values)
        return np.fromiter(values, np.float64) if types == {float} else values, 1
    if len(values) and max(int(integers.max()), -int(integers.min())) >= EXACT_LIMIT:
        raise NotImplementedError(_INEXACT)
    return integers, 1


def _whole(values: list[Any]) -> tuple[list[Any], int]:
    """Fractions or decimals times their common denominator."""
    try:
        exact = {value: Fraction(value) for value in values if value != math.inf}
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(f"a weight is no number: {error}") from None
    scale = math.lcm(*(each.denominator for each in exact.values()))
    if max(map(abs, exact.values()), default=0) * scale >= EXACT_LIMIT:
        raise NotImplementedError(_INEXACT)
    return [int(exact[value] * scale) if value in exact else math.inf for value in values], scale
