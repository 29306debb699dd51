"""The method "dual": flows and cuts of a planar graph, as paths and cycles between its faces."""

from functools import partial

import numpy as np

from _planarsp.runtime import Job
from ddg.duals import (
    Demands,
    Plane,
    Terminals,
    TwoTerminals,
    lightest_pair,
    route_by_potential,
    total_of,
)
from planarsp.engine.bypasses import lightest_cycle
from planarsp.engine.digraph import Digraph, weigh
from planarsp.engine.flows import GreatestFlow, Routing, Split, verdict_on
from planarsp.engine.methods import by_hassin, by_newton


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    network = TwoTerminals(graph.structure, graph.weights, terminals, job)
    return by_hassin.flow_if_on_a_face(network, job) or by_newton.flow_between(network, job)


def route(demands: Demands, job: Job, method: str = "dual") -> Routing:
    """Any other `method` is the one that runs on the dual."""
    plane = Plane(demands.edges.structure, job)
    test = partial(verdict_on, plane, "auto" if method == "dual" else method, job)
    return Routing(method, *route_by_potential(plane, demands, test))


def split(graph: Digraph, job: Job) -> Split:
    """The lightest cycle of the dual that does not just go back along its edge."""
    plane = Plane(graph.structure, job)
    if plane.components.any():
        return Split("dual", plane.components == 0)
    capacities = plane.dart_sums(graph.weights.values)
    found = lightest_cycle(weigh(plane.dual, capacities, job), True, job, may_search=False)[1]
    pair = lightest_pair(plane.dual.arcs, capacities)
    cycles = [each for each in (found, pair) if each is not None]
    if not cycles:  # Every cut is unlimited.
        return Split("dual", np.arange(graph.vertex_count) == 0)
    lightest = min(cycles, key=lambda darts: total_of(capacities[darts]))
    return Split("dual", ~plane.entered_by(lightest))
