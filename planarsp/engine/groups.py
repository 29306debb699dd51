"""Distances between groups of vertices: the least, or the mean over their pairs."""

from collections.abc import Callable

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, require_memory
from _planarsp.search.paths import Groups, PathTree, Rows, Starts, fold_groups
from ddg.elimination import LANES
from planarsp.engine.digraph import Digraph
from planarsp.engine.driver import SORTING_COST
from planarsp.engine.live_index import new_oracle
from planarsp.engine.many_sources import oracle_pays, prepare_searches, rows_end_within
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle

ROWS_PER_SEARCH = LANES // SORTING_COST
"""So many rows of a matrix cost as much as one search, since a sweep scans for all its lanes."""


def starts_at(vertices: Indices) -> Starts:
    return Starts(vertices, np.zeros(len(vertices)))


def tree_searches(graph: Digraph, count: int, job: Job) -> Callable[[Indices], PathTree]:
    """Prepare so many searches from groups, each on one thread; or raise `NegativeCycleFound`."""
    if oracle_pays(graph, count, job):
        oracle = new_oracle(graph, "auto", None, job.threads, job)
        return lambda group: oracle.tree(starts_at(group), False, Job(0, 1))
    johnson_of(graph, job)
    return lambda group: solve_without_cycle(graph, starts_at(group), "auto", Job(0, 1)).tree()


def between_groups(
    graph: Digraph, rows: Groups, columns: Groups, is_mean: bool, job: Job
) -> Floats:
    """A mean is over the pairs that have a path. Where none has, either answer is inf."""
    require_memory(24 * len(rows) * len(columns), "a matrix between so many groups")
    if not (len(rows) and len(columns)):
        return np.empty((len(rows), len(columns)))
    sources, targets = np.concatenate(rows), np.concatenate(columns)
    cuts = np.cumsum([0, *map(len, columns)])
    if not is_mean and _trees_win(graph, len(rows), Rows(sources, targets), job):
        search = tree_searches(graph, len(rows), job)
        return np.array(
            job.map(
                lambda row: np.minimum.reduceat(search(row).distances[targets], cuts[:-1]), rows
            )
        )
    return fold_groups(prepare_searches(graph, "auto", job), rows, columns, is_mean, LANES, job)


def _trees_win(graph: Digraph, count: int, rows: Rows, job: Job) -> bool:
    """Whether a search from each of `count` groups beats one from each of their vertices."""
    if len(rows.sources) <= ROWS_PER_SEARCH * count:
        return False
    johnson = johnson_of(graph, job)
    return not rows_end_within(johnson, rows, count * johnson.one_pass, job)
