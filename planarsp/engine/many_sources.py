"""Distances between many sources and many targets, and their totals."""

import math
from contextlib import suppress
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, Job, Progress, TooLargeError
from _planarsp.search.paths import EccentricityBounds, Johnson, Matrices, Rows, Totals
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph
from planarsp.engine.table import METHODS, Ability, method_for, require_option


def require_matrix_method(method: Any, depth: int | None) -> None:
    method_for(Ability.SEARCHES | Ability.MATRIX, method)
    if depth is not None:
        require_option(method, Ability.TAKES_DEPTH, "a depth")


def matrix_size(graph: Digraph, searches: int) -> int:
    """The size of so many searches, as a `Job` counts it."""
    return graph.arc_count * max(searches // 8, 1)


def prepare_searches(graph: Digraph, method: str, job: Job) -> Matrices:
    """Prepare for matrices; or raise `NegativeCycleFound`."""
    module = method_for(Ability.SEARCHES, method)
    graph.weights.require_in_range()
    searches: Matrices = module.searches(graph, job)
    return searches


def rows_end_within(johnson: Johnson, rows: Rows, budget: float, job: Job) -> bool:
    """Forecast from a sample whether some searches take no more work than it and `budget`.

    They share the cores and a workspace, so a scan of theirs costs no more than Bellman–Ford's.
    One long search can spoil a sample, so where that costs little, a second one may overrule it.
    """
    stride = math.isqrt(4 * (count := len(rows.sources))) + 1
    for offset in (0, stride // 2) if count > stride > budget / driver.SMALL_PASS else (0,):
        sample = rows.sources[offset::stride].copy()
        if (count - len(sample)) * johnson.one_pass <= budget:
            return True
        sample_budget = budget * len(sample) / count
        if johnson.rows(rows._replace(sources=sample), job, sample_budget) < math.inf:
            return True
    return False


def are_rows_cheap(johnson: Johnson, rows: Rows, job: Job) -> bool:
    """Whether searches would end before any decomposition could."""
    return rows_end_within(johnson, rows, driver.cutting_price(johnson.one_pass, 1).work, job)


def oracle_pays(graph: Digraph, count: int, job: Job) -> bool:
    """Whether an oracle finds so many trees of paths sooner than Bellman–Ford does."""
    structure = graph.structure
    if not graph.weights.has_negative or driver.is_small(structure):
        return False
    work = count * driver.one_pass(structure)
    with suppress(TooLargeError):
        return all(
            work > price.work for price in driver.tree_prices(structure, 1, job, sweeps=count)
        )
    return False


def fill_matrix(
    graph: Digraph,
    ends: tuple[Indices, Indices],
    out: NDArray[Any],
    *,
    method: str,
    depth: int | None,
    threads: int | None,
    progress: Progress,
) -> None:
    """`ends` are the vertices of the rows and of the columns."""
    if METHODS[method] & Ability.MATRIX:
        with np.errstate(over="ignore"):
            out[:] = method_for(Ability.MATRIX, method).matrix(
                graph, ends, depth, threads, progress
            )
        return
    count = min(map(len, ends))
    with Job(matrix_size(graph, count), threads, progress) as job:
        prepare_searches(graph, method, job).fill(*ends, out, job)


def inward_totals(graph: Digraph, method: str, job: Job) -> Totals:
    """Total the distances to each vertex. A sum that may be slack alone is made again without."""
    vertices = np.arange(graph.vertex_count, dtype=np.int32)
    searches = prepare_searches(graph, method, job)
    _, sums, counts = totals = searches.totals(vertices, True, job)
    most_slack = -4 * graph.weights.guard * np.minimum(graph.weights.values, 0).sum() * counts
    doubtful = np.flatnonzero((np.abs(sums) < most_slack) & (counts > 1)).astype(np.int32)
    if len(doubtful):
        johnson = prepare_searches(graph, "johnson", job)
        sums[doubtful] = johnson.totals(doubtful, True, job).sums
    return totals


def find_eccentricities(graph: Digraph, method: str, job: Job, *, only_greatest: bool) -> Floats:
    """With `only_greatest`, the others may be too low."""
    module = method_for(Ability.SEARCHES | Ability.EXTREMES, method)
    if Ability.EXTREMES in METHODS[method]:
        return cast(Floats, module.eccentricities(graph, job))
    bounds = EccentricityBounds(prepare_searches(graph, method, job), not graph.weights.slack, job)
    return bounds.tighten(only_greatest=only_greatest)
