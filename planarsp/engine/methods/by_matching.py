"""The method "matching": Wang and Siskind's test of a ratio on an undirected graph."""

from _planarsp.runtime import Indices, Job
from _planarsp.search.ratio import RatioProblem, TwoWayOptimum, TwoWaySearch


def two_way(problem: RatioProblem, twins: Indices, job: Job) -> TwoWayOptimum:
    return TwoWaySearch(problem, twins, job).run()
