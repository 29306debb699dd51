"""A plain search for each of many pairs, as an entrant of the driver."""

from _planarsp.runtime import Floats, Job
from _planarsp.search.paths import DetourBatches, Pairs, one_start
from planarsp.engine.digraph import Digraph
from planarsp.engine.driver import HEAD_START, SORTING_COST, Entrant, one_pass
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle


def detour_entrant(graph: Digraph, pairs: Pairs, first: float, job: Job) -> Entrant[Floats]:
    """`first` is its first forecast, a potential aside. It may raise `NegativeCycleFound`."""

    def repair(pair: int) -> float:
        (tails, heads, _), source, target = graph.arcs, pairs.sources[pair], pairs.targets[pair]
        is_closed = (tails == source) & (heads == target) & pairs.is_indirect
        if pairs.closed_arcs is not None:
            is_closed[pairs.closed_arcs[pair]] = True
        own = graph.without(is_closed)
        if pairs.closing is not None:
            own = own.with_weights(own.weights._replace(values=own.weights.slackened()))
        solution = solve_without_cycle(own, one_start(source), "auto", job)
        return float(solution.tree().distances[target])

    if graph.weights.has_negative and not graph.potentials:
        first += (HEAD_START + 1) * one_pass(graph.structure)
    batches = DetourBatches(pairs, repair, job)
    return Entrant(
        lambda budget: batches.run(johnson_of(graph, job), budget / SORTING_COST),
        lambda: SORTING_COST * batches.forecast or first,
    )
