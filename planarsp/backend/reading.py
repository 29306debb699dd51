"""A NetworkX graph under NetworkX's own rules for weights."""

from __future__ import annotations

import itertools
import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _planarsp.arrays import EXACT_LIMIT
from _planarsp.errors import InputError
from planarsp.graph import Graph

_INEXACT = "planarsp adds exact weights only while they stay below 2**53 over one denominator"


class Network(NamedTuple):
    """An arc for each neighbour of each node, as `G.adj` lists them."""

    graph: Graph
    values: list[Any]  # per arc: its weight, in the caller's type of number


def read_network(G: Any, weight: Any) -> Network:
    """Numbers that cannot be added exactly raise `NotImplementedError`, which NetworkX heeds."""
    rows = dict(G.adjacency())
    vertices = dict(zip(G, itertools.count()))
    neighbours = list(map(rows.__getitem__, vertices))
    tails = np.repeat(np.arange(len(vertices)), list(map(len, neighbours)))
    heads = np.fromiter(map(vertices.__getitem__, itertools.chain(*neighbours)), np.int32)
    if callable(weight):
        values = [weight(u, v, data) for u in vertices for v, data in rows[u].items()]
    elif G.is_multigraph():
        parallels = (keys.values() for row in neighbours for keys in row.values())
        values = [min(data.get(weight, 1) for data in each) for each in parallels]
    else:
        values = [data.get(weight, 1) for row in neighbours for data in row.values()]
    if type(None) in (types := set(map(type, values))):
        values = [math.inf if value is None else value for value in values]
    numbers = _whole(values) if types & {Fraction, Decimal} and float not in types else values
    if types == {int} and max(max(values), -min(values)) >= EXACT_LIMIT:
        raise NotImplementedError(_INEXACT)
    graph = Graph(tails, heads, np.array(numbers) if types == {int} else numbers, labels=vertices)
    if graph._weights.refusal:
        raise NotImplementedError(graph._weights.refusal)
    return Network(graph, values)


def _whole(values: list[Any]) -> list[Any]:
    """Fractions or decimals times their common denominator."""
    try:
        exact = {value: Fraction(value) for value in values if value != math.inf}
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(f"a weight is no number: {error}") from None
    scale = math.lcm(*(each.denominator for each in exact.values()))
    if max(map(abs, exact.values()), default=0) * scale >= EXACT_LIMIT:
        raise NotImplementedError(_INEXACT)
    return [int(exact[value] * scale) if value in exact else math.inf for value in values]
