"""Distances between groups of vertices: the least, or the mean over their pairs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, Longs, kernel, require_memory
from _planarsp.search.paths import PathTree, Rows, Starts
from ddg.elimination import LANES
from planarsp.engine.digraph import Digraph
from planarsp.engine.live_index import new_oracle
from planarsp.engine.many_sources import oracle_pays, prepare_searches, rows_end_within
from planarsp.engine.nearby import johnson_of
from planarsp.engine.paths import solve_without_cycle

Groups = Sequence[Indices]
"""Each group has some distinct vertices."""

ROWS_PER_SEARCH = 8
"""So many rows of a matrix cost about as much as one search from many starts."""

_ENTRIES_AT_ONCE = 1 << 25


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
    searches = prepare_searches(graph, "auto", job)
    values = np.full((len(rows), len(columns)), 0.0 if is_mean else np.inf)
    counts = np.zeros(values.shape if is_mean else (0, 0))
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    step = LANES * job.threads * max(_ENTRIES_AT_ONCE // (LANES * job.threads * len(targets)), 1)
    require_memory(8 * step * len(targets), "a block of distances")
    workspace = np.empty((min(step, len(sources)), len(targets)))
    for first in range(0, len(sources), step):
        band = workspace[: len(sources) - first]
        searches.fill(sources[first : first + step], targets, band, job)
        job.split(_fold, range(len(columns)), band, owners[first:], cuts, values, counts)
    if is_mean:
        return np.divide(values, counts, out=np.full_like(values, np.inf), where=counts > 0)
    return values


def _trees_win(graph: Digraph, count: int, rows: Rows, job: Job) -> bool:
    """Whether a search from each of `count` groups beats one from each of their vertices."""
    if len(rows.sources) <= ROWS_PER_SEARCH * count:
        return False
    johnson = johnson_of(graph, job)
    return not rows_end_within(johnson, rows, count * johnson.one_pass, job)


@kernel
def _fold(
    band: Floats, owners: Longs, cuts: Longs, values: Floats, counts: Floats, start: int, stop: int
) -> None:
    """Fold some groups of columns into the least values, or with `counts` into sums."""
    for row in range(len(band)):
        for group in range(start, stop):
            least, total, count = np.inf, 0.0, 0
            for distance in band[row][cuts[group] : cuts[group + 1]]:
                least, count = min(least, distance), count + (distance < np.inf)
                total += distance if distance < np.inf else 0.0
            if len(counts):
                values[owners[row], group] += total
                counts[owners[row], group] += count
            else:
                values[owners[row], group] = min(values[owners[row], group], least)
