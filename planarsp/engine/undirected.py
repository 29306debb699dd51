"""Cycles that may not go straight back."""

from fractions import Fraction

from _planarsp.runtime import Indices, Job
from _planarsp.search.ratio import RatioProblem, TwoWayOptimum, TwoWaySearch, pair_arcs
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import ArcRefused
from planarsp.engine.table import Ability, method_for


def least_two_way_ratio(
    graph: Digraph, method: str, job: Job
) -> tuple[RatioProblem, TwoWayOptimum]:
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    return problem, method_for(Ability.TWO_WAY, method).two_way(problem, _twins(problem), job)


def cycle_below(graph: Digraph, ratio: Fraction, job: Job) -> list[int] | None:
    """The arcs of a cycle that beats `ratio` without going straight back, if there is one."""
    problem = RatioProblem(graph.arcs, graph.weights, graph.times)
    cycles = TwoWaySearch(problem, _twins(problem), job).cycles_below(ratio)
    return cycles[0].tolist() if cycles else None


def _twins(problem: RatioProblem) -> Indices:
    twins, lone_arcs = pair_arcs(problem)
    if len(lone_arcs):
        raise ArcRefused(
            int(lone_arcs.min()),
            "two_way needs the same weight and time both ways",
            "two_way=False takes each arc as it is",
            "has no such arc back",
        )
    return twins
