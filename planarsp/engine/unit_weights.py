"""Questions that only graphs of unit weights are asked."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Arcs, Indices, Job
from _planarsp.search.unweighted import Table, Toured
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import ArcRefused
from planarsp.engine.table import Ability, method_for


class Tabled(NamedTuple):
    method: str
    table: Table  # on the `open_arcs` alone


def tabulate_pairs(graph: Digraph, method: str, job: Job) -> Tabled:
    tabled: Tabled = method_for(Ability.TABLE, method).table(graph, job)
    return tabled


def open_arcs(graph: Digraph) -> Indices:
    return np.flatnonzero(graph.weights.values < np.inf).astype(np.int32)


def unit_arcs(graph: Digraph, taker: str, advice: str = "pass weight=None to count arcs") -> Arcs:
    """The `open_arcs`; or `ArcRefused` unless each has the weight 1."""
    arcs, values = graph.arcs, graph.weights.values
    if (is_open := values == 1).all():
        return arcs
    if (is_other := ~is_open & (values < np.inf)).any():
        raise ArcRefused(int(np.argmax(is_other)), f"{taker} takes only the weight 1", advice)
    return Arcs(arcs.tails[is_open], arcs.heads[is_open], arcs.vertex_count)


def toured(graph: Digraph, method: str, job: Job) -> Toured:
    return Toured(unit_arcs(graph, "a table" if method == "auto" else f'"{method}"'), job)


def undirected(graph: Digraph, method: str, job: Job) -> Toured:
    """`toured`; or `ArcRefused` unless each arc has a reverse."""
    if (found := toured(graph, method, job)).one_way_arc != NONE:
        arc = int(open_arcs(graph)[found.one_way_arc])
        raise ArcRefused(arc, f'"{method}" takes only undirected graphs', fault="has no reverse")
    return found
