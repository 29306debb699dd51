"""The intervals of compact routing tables."""

from _planarsp.runtime import Job, Progress
from ddg.treewidth import HAMMOCKS_PER_UPWARD_SEARCH, Intervals, build_intervals
from planarsp.engine.live_index import Oracle
from separators.derived import hammocks_of
from separators.hammocks import outer_order


def routing_intervals(oracle: Oracle, progress: Progress) -> Intervals:
    """Build the intervals from an oracle by the method "hammocks"."""
    graph = oracle.graph
    hammocks = hammocks_of(graph.structure, Job(0, 1))
    size = graph.arc_count * (hammocks.count + HAMMOCKS_PER_UPWARD_SEARCH)
    with oracle.new_job(None, progress, size) as job:
        rim, first = outer_order(hammocks, job)
        return build_intervals(oracle.spec.tree.layout, graph.weights, rim, first, job)
