"""The method "labels": the shortcuts of "ddg", with every vertex's upward searches stored."""

from _planarsp.runtime import Arcs, Job
from ddg.elimination import Index, tree_for_oracle
from ddg.labels import LabelIndex
from planarsp.engine.digraph import Digraph
from planarsp.engine.live_index import IndexSpec, Oracle


def oracle(graph: Digraph, k: None, threads: int | None, job: Job) -> Oracle:
    tree = tree_for_oracle(graph.structure, graph.weights, job)
    return Oracle(graph, IndexSpec("labels", tree), threads, job)


def index(spec: IndexSpec, arcs: Arcs, job: Job) -> Index:
    return LabelIndex(spec.tree, arcs, job, is_eager=True)
