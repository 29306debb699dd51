"""The method "ddg": elimination on the tree of separators."""

from _planarsp.runtime import Arcs, Floats, Job
from _planarsp.search.paths import Matrices, Starts, every_start
from _planarsp.search.weights import Weights
from ddg.elimination import (
    Elimination,
    Index,
    close_cycles,
    reverse_distances,
    swept_potential,
    swept_tree,
    tree_for_oracle,
    tree_to_merge,
)
from ddg.labels import LabelIndex
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import require_no_cycle
from planarsp.engine.live_index import IndexSpec, Oracle
from planarsp.engine.paths import Solution, within_reach


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    tree = graph.facing(tree_to_merge(graph.structure, graph.weights, job))
    elimination = Elimination(tree, job, picks_form=True, sources=starts and starts.vertices)
    return eliminate("ddg", elimination, graph, starts, job)


def eliminate(
    method: str, elimination: Elimination, graph: Digraph, starts: Starts | None, job: Job
) -> Solution:
    """`paths` on any tree of pieces."""

    def run(weights: Weights) -> Solution:
        return Solution(
            method,
            elimination.run(weights, job),
            lambda: swept_tree(elimination, starts or every_start(graph.vertex_count), job),
            lambda: swept_potential(elimination, graph.arcs, job),
        )

    return within_reach(graph, graph.weights, starts, job, run)


def searches(graph: Digraph, job: Job) -> Matrices:
    sweeps = Index(
        tree_to_merge(graph.structure, graph.weights, job), graph.arcs, job, keeps="none"
    )
    require_no_cycle(graph, sweeps.run(graph.weights, job), "ddg")
    return sweeps


def oracle(
    graph: Digraph, k: None, threads: int | None, job: Job, *, may_label: bool = False
) -> Oracle:
    tree = tree_for_oracle(graph.structure, graph.weights, job)
    return Oracle(graph, IndexSpec("ddg", tree, may_label=may_label), threads, job)


def index(spec: IndexSpec, arcs: Arcs, job: Job) -> Index:
    if spec.may_label:
        return LabelIndex(spec.tree, arcs, job, is_eager=False)
    return Index(spec.tree, arcs, job)


def cycles(graph: Digraph, job: Job) -> Floats:
    elimination = Elimination(tree_to_merge(graph.structure, graph.weights, job), job)
    require_no_cycle(graph, elimination.run(graph.weights, job), "ddg")
    return close_cycles(elimination.layout, graph.weights, reverse_distances(elimination, job), job)
