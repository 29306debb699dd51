"""The method "hammocks": elimination on a tree in which each hammock is a subtree."""

from contextlib import AbstractContextManager

from _planarsp.runtime import Job
from _planarsp.search.paths import Starts
from ddg.elimination import Elimination
from planarsp.engine.digraph import Digraph
from planarsp.engine.exceptions import naming_the_cause
from planarsp.engine.live_index import IndexSpec, Oracle
from planarsp.engine.methods import by_treewidth
from planarsp.engine.methods.by_ddg import eliminate
from planarsp.engine.paths import Solution
from separators.derived import hammock_tree, hammocks_of

index = by_treewidth.index


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    with _naming_the_count(graph, job):
        elimination = Elimination(graph.facing(hammock_tree(graph.structure, job).tree), job)
    return eliminate("hammocks", elimination, graph, starts, job)


def oracle(graph: Digraph, k: int | None, threads: int | None, job: Job) -> Oracle:
    with _naming_the_count(graph, job):
        tree, starts = hammock_tree(graph.structure, job)
        return Oracle(graph, IndexSpec("hammocks", tree, k, starts), threads, job)


def _naming_the_count(graph: Digraph, job: Job) -> AbstractContextManager[None]:
    return naming_the_cause(f"the graph has {hammocks_of(graph.structure, job).count:,} hammocks")
