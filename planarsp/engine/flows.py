"""Questions about flows and cuts, and their answers, whichever method gives them."""

from typing import NamedTuple

from _planarsp.runtime import Floats, Job, Mask
from _planarsp.search.flows import arcs_leaving
from _planarsp.search.weights import Weights
from ddg.duals import Demands, Plane, Terminals, Verdict, total_of
from planarsp.engine.digraph import Digraph
from planarsp.engine.paths import solve
from planarsp.engine.table import METHODS, Ability, method_for


class GreatestFlow(NamedTuple):
    method: str
    value: float
    flows: Floats  # per arc
    source_side: Mask


class Routing(NamedTuple):
    """A flow along each edge's even dart; or else a set that demands more than can enter it."""

    method: str
    flows: Floats | None
    starved: Mask | None


class Split(NamedTuple):
    method: str
    source_side: Mask


def greatest_flow(graph: Digraph, terminals: Terminals, method: str, job: Job) -> GreatestFlow:
    found: GreatestFlow = method_for(Ability.FLOW, method).flow(graph, terminals, job)
    return found


def meet_demands(demands: Demands, method: str, job: Job) -> Routing:
    if METHODS[method] & Ability.DEMANDS:
        routing: Routing = method_for(Ability.DEMANDS, method).route(demands, job)
    else:
        routing = method_for(Ability.DEMANDS, "dual").route(demands, job, method)
    return routing


def lightest_split(graph: Digraph, method: str, job: Job) -> Split:
    """The minimum cut over all splits of a graph with at least two vertices."""
    split: Split = method_for(Ability.SPLIT, method).split(graph, job)
    return split


def capacity_of(graph: Digraph, source_side: Mask) -> float:
    return total_of(graph.weights.values[arcs_leaving(graph.arcs, source_side)])


def verdict_on(plane: Plane, method: str, job: Job, weights: Weights) -> Verdict:
    """Test some weights of the dual by a method for potentials."""
    found = solve(Digraph(plane.dual, weights), None, method, job)
    return Verdict([] if found.cycle is None else [found.cycle], found.potential)
