"""The method "treewidth": elimination on a balanced tree decomposition."""

from contextlib import AbstractContextManager

from _planarsp.runtime import Arcs, Job, require_memory
from _planarsp.search.paths import Starts
from ddg.elimination import Elimination, Index
from ddg.treewidth import ProductIndex
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import naming_the_cause
from planarsp.engine.live_index import IndexSpec, Oracle
from planarsp.engine.methods.by_ddg import eliminate
from planarsp.engine.paths import Solution
from separators.derived import bag_tree, width_of
from separators.tree import PieceTree

_GREATEST_K = 6  # From here on, I_k(n) is the same for any n that fits in memory.


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    with _naming_the_width(graph, job):
        elimination = Elimination(graph.facing(_tree(graph, job)), job)
    return eliminate("treewidth", elimination, graph, starts, job)


def oracle(graph: Digraph, k: int | None, threads: int | None, job: Job) -> Oracle:
    with _naming_the_width(graph, job):
        return Oracle(graph, IndexSpec("treewidth", _tree(graph, job), k), threads, job)


def index(spec: IndexSpec, arcs: Arcs, job: Job) -> Index:
    _, tree, k, hammock_starts, _ = spec
    return ProductIndex(tree, arcs, job, k and min(k, _GREATEST_K), hammock_starts)


def _tree(graph: Digraph, job: Job) -> PieceTree:
    require_memory(8 * (width_of(graph.structure, job).bags.width + 1) ** 2, "the matrix of a bag")
    return bag_tree(graph.structure, job)


def _naming_the_width(graph: Digraph, job: Job) -> AbstractContextManager[None]:
    width = width_of(graph.structure, job).bags.width
    return naming_the_cause(f"the tree decomposition has width {width:,}")
