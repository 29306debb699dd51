"""The answer of `minimum-cycle`."""

from dataclasses import replace
from typing import Any

import numpy as np

from _planarsp.runtime import NegativeCycleError, record_of
from planarsp.cli.answers.proofs import cycle_answer, no_cycle, no_solution
from planarsp.cli.output import Answer
from planarsp.cli.rounding import without_slack
from planarsp.graph import Graph
from planarsp.solvers import cycles


def minimum_cycle(graph: Graph, two_way: bool | None, **options: Any) -> Answer:
    two_way = record_of(graph).provenance.is_undirected if two_way is None else two_way
    try:
        cycle = cycles.minimum_cycle(graph, two_way=two_way, **options)
    except NegativeCycleError as error:
        return no_solution(graph, error.cycle, "No lightest cycle: a cycle is negative.", {})
    if cycle is not None:
        weight = max(float(without_slack(graph)(np.array([cycle.weight]))[0]), 0.0)
        return cycle_answer(graph, replace(cycle, weight=weight), "Lightest")
    return no_cycle(graph, "No cycle" + " but those that go straight back" * two_way, "cycle")
