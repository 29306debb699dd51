"""The method "bellman-ford": label correcting with subtree disassembly."""

from _planarsp.runtime import Job
from _planarsp.search.paths import BellmanFord, Starts
from planarsp.engine.digraph import Digraph
from planarsp.engine.label_correcting import begin, finish
from planarsp.engine.paths import Solution


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    return finish(begin(BellmanFord, graph, starts, job))
