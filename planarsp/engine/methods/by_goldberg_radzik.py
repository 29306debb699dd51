"""The method "goldberg-radzik": label correcting in topological order."""

from _planarsp.runtime import Job
from _planarsp.search.paths import GoldbergRadzik, Starts
from planarsp.engine.digraph import Digraph
from planarsp.engine.label_correcting import begin, finish
from planarsp.engine.paths import Solution


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    return finish(begin(GoldbergRadzik, graph, starts, job))
