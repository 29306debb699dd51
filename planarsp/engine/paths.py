"""A tree of paths, a potential, or a negative cycle."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Cached, Floats, Indices, Job, Progress
from _planarsp.search.paths import PathTree, Star, Starts, build_star, reached_from
from _planarsp.search.weights import Weights, with_starts
from ddg.hubs import cycle_shorter_than, hub_job
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import require_no_cycle
from planarsp.engine.table import Ability, method_for


class Solution(NamedTuple):
    """A negative cycle; or else the tree from the starts, or the potential if there are none.

    A method stops as soon as it knows which. The rest is worked out only if it is asked for.
    """

    method: str
    cycle: Indices | None
    tree: Callable[[], PathTree]
    potential: Callable[[], Floats]


def solve(graph: Digraph, starts: Starts | None, method: str, job: Job) -> Solution:
    """None as the starts stands for all vertices at once."""
    module = method_for(Ability.POTENTIAL if starts is None else Ability.PATHS, method)
    graph.weights.require_in_range()
    solution: Solution = module.paths(graph, starts, job)
    return solution


def solve_without_cycle(graph: Digraph, starts: Starts | None, method: str, job: Job) -> Solution:
    """Run `solve`, and raise `NegativeCycleFound` if it finds a negative cycle."""
    solution = solve(graph, starts, method, job)
    require_no_cycle(graph, solution.cycle, solution.method)
    return solution


def find_potential(graph: Digraph, method: str, job: Job) -> Floats:
    """A feasible potential, which later searches use too; or raise `NegativeCycleFound`."""
    potential = solve_without_cycle(graph, None, method, job).potential()
    graph.potentials.setdefault(graph.is_turned, potential.copy())
    return potential


def find_cycle(graph: Digraph, method: str, job: Job) -> Solution:
    """Without a cycle, the potential is kept too, if that takes no rounding and so little time."""
    solution = solve(graph, None, method, job)
    if solution.cycle is None and graph.weights.has_negative and not graph.weights.slack:
        graph.potentials.setdefault(graph.is_turned, solution.potential())
    return solution


def cycle_of_fewest_arcs(graph: Digraph, threads: int | None, progress: Progress) -> Indices | None:
    """Any negative cycle comes first, since it is quick to find and bounds the search."""
    with Job(graph.arc_count, threads, progress) as job:
        known = solve(graph, None, "auto", job).cycle
    if known is None or len(known) == 1:
        return known
    with hub_job(graph.arcs, threads, progress) as job:
        arcs = cycle_shorter_than(graph.arcs, graph.weights, len(known), job)
    return known if arcs is None else arcs


@Cached
def star_of(graph: Digraph, job: Job) -> Star:
    return build_star(graph.arcs, graph.weights.values, job)


def weights_from(graph: Digraph, starts: Starts | None) -> Weights:
    """The weights for a method whose arithmetic must cover the starting distances."""
    if starts is None:
        return graph.weights
    return with_starts(graph.weights, starts.distances, graph.arcs)


def within_reach(
    graph: Digraph,
    weights: Weights,
    starts: Starts | None,
    job: Job,
    run: Callable[[Weights], Solution],
) -> Solution:
    """Run a method that sees the whole graph; again without what is out of reach, if need be."""
    solution = run(weights)
    if solution.cycle is not None and starts is not None:
        is_reached = reached_from(star_of(graph, job), starts.vertices, job)[graph.arcs.tails]
        if not is_reached[solution.cycle[0]]:
            return run(weights._replace(values=np.where(is_reached, weights.values, np.inf)))
    return solution
