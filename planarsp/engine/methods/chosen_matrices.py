"""The matrices of the method "auto", which weighs each request as it comes."""

from __future__ import annotations

import functools
import math
from typing import Any

from numpy.typing import NDArray

from _planarsp.runtime import NONE, Indices, Job
from _planarsp.search.paths import NO_TARGETS, Matrices, Totals, hops_from
from _planarsp.search.unweighted import LANES, high_degree
from planarsp.engine import driver
from planarsp.engine.digraph import Digraph, turned
from planarsp.engine.many_sources import rows_end_within
from planarsp.engine.methods import by_bit_parallel, by_ddg, by_johnson
from planarsp.engine.paths import star_of
from separators.derived import built_tree


class ChosenMatrices(Matrices):
    """Plain searches, until they and a sample of the next ones cost more than sweeps would."""

    def __init__(self, graph: Digraph, job: Job) -> None:
        self._graph, self.vertex_count, weights = graph, graph.vertex_count, graph.weights
        self._plain = by_johnson.searches(graph, job, may_repair=True)
        is_unit = weights.smallest == weights.largest == 1 and weights.values.min() == 1
        self._may_use_bits = is_unit and not driver.may_be_tree(graph.structure)
        self._count, self._swept = 0, 0.0  # the searches so far, and the whole sweeps they equal
        self._bits: Matrices | None = None
        self._sweeps: Matrices | None = None

    def fill(self, sources: Indices, targets: Indices, out: NDArray[Any], job: Job) -> None:
        is_reversed = len(targets) < len(sources)
        starts, ends = (targets, sources) if is_reversed else (sources, targets)
        self._choose(starts, ends, is_reversed, job).fill(sources, targets, out, job)

    def totals(self, sources: Indices, is_reversed: bool, job: Job) -> Totals:
        return self._choose(sources, NO_TARGETS, is_reversed, job).totals(sources, is_reversed, job)

    def _choose(self, starts: Indices, ends: Indices, is_reversed: bool, job: Job) -> Matrices:
        if self._sweeps is not None:
            return self._sweeps
        graph, plain, self._count = self._graph, self._plain, self._count + len(starts)
        johnson, rows = plain.facing(is_reversed, job), plain.rows(starts, ends)
        share = len(ends) / graph.vertex_count if len(ends) else 1.0
        self._swept += len(starts) * math.sqrt(share)  # Sweeps skip the pieces without a target.

        def by_heap(budget: float) -> Matrices | None:
            """Sweeps also pay for each entry, in reach or not, a quarter as much as for a scan."""
            left = budget + len(starts) * share * graph.vertex_count / 4 - plain.work
            return plain if rows_end_within(johnson, rows, left / self.requests, job) else None

        @functools.cache
        def bit_passes() -> float:
            """A word of sources takes a pass for each level, or for each source if that is less."""
            levels = hops_from(
                star_of(turned(graph, job) if is_reversed else graph, job), starts[:1], job
            )
            return self._count * min(2 * float(levels.mean(where=levels != NONE)) / LANES, 1)

        def by_bits(budget: float) -> Matrices | None:
            """These searches take half a scan for each source and vertex, or a little more."""
            if rows_end_within(johnson, rows, len(starts) * graph.vertex_count / 2, job):
                return plain
            is_dense = graph.arc_count >= high_degree(graph.vertex_count) * graph.vertex_count
            is_metis_next = budget >= driver.METIS_PASSES * johnson.one_pass
            are_cuts_long = is_metis_next and not built_tree(graph.structure)
            if is_dense or are_cuts_long or bit_passes() * johnson.one_pass <= budget:
                self._bits = self._bits or by_bit_parallel.searches(graph, job)
                return self._bits
            return None

        def by_sweeps() -> Matrices:
            self._sweeps = by_ddg.searches(graph, job)
            return self._sweeps

        entrant = driver.Entrant(by_bits if self._may_use_bits else by_heap, least=math.inf)
        prices = driver.tree_prices(graph.structure, 1, job, sweeps=self._swept)
        return driver.drive(graph.structure, [entrant], prices, by_sweeps)
