"""The method "auto": which plain searches `driver` tries for each question, and what follows."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from _planarsp.runtime import Floats, InputError, Job, NotPlanarError, TooLargeError
from _planarsp.search.paths import Matrices, Pairs, Starts
from _planarsp.search.ratio import RatioProblem
from ddg.duals import Demands, Terminals, TwoTerminals
from planarsp.engine import driver
from planarsp.engine.detours import detour_entrant
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow, Routing, Split
from planarsp.engine.label_correcting import bellman_ford_entrant, correcting_entrants
from planarsp.engine.live_index import Oracle
from planarsp.engine.methods import (
    by_augment,
    by_bit_parallel,
    by_ddg,
    by_dijkstra,
    by_dual,
    by_hassin,
    by_matching,
    by_newton,
    by_planar,
    by_treewidth,
)
from planarsp.engine.methods.chosen_matrices import ChosenMatrices
from planarsp.engine.methods.classic_ratios import ClassicRatioSearches
from planarsp.engine.paths import Solution, star_of
from planarsp.engine.ratios import Outcome
from planarsp.engine.unit_weights import Tabled
from separators.derived import Structure, is_planar

Answer = TypeVar("Answer")

two_way = by_matching.two_way


def paths(graph: Digraph, starts: Starts | None, job: Job) -> Solution:
    if not graph.weights.has_negative:
        if starts is not None and _has_wide_front(graph, starts):
            price = driver.Price(driver.HEAD_START * driver.one_pass(graph.structure))
            entrants = [bellman_ford_entrant(graph, starts, job)]
            if found := driver.race(graph.structure, entrants, [price]):
                return found
        return by_dijkstra.paths(graph, starts, job)

    entrants = correcting_entrants(graph, starts, job)
    had_star = star_of.if_built(graph) is not None

    def decomposed() -> Solution:
        """The searches give up their memory, and start anew if the merges still do not fit."""
        entrants[:] = correcting_entrants(graph, starts, job)
        if not had_star:
            graph.cache.discard(star_of.name)
        method = by_treewidth if driver.has_small_treewidth(graph.structure, job) else by_ddg
        return cast(Solution, method.paths(graph, starts, job))

    prices = driver.tree_prices(graph.structure, 1, job, by_bags=True)
    return driver.drive(graph.structure, entrants, prices, decomposed)


def _has_wide_front(graph: Digraph, starts: Starts) -> bool:
    """Whether a heap would outgrow the cache, so that Bellman–Ford is likely to end sooner."""
    if len(starts.vertices) > 1 and not graph.weights.slack:
        return not driver.is_small(graph.structure)
    return driver.may_be_large_tree(graph.structure)


def ratio(graph: Digraph, problem: RatioProblem, job: Job) -> Outcome:
    """Pivots have the first turn on a small graph, and seldom leave a race to be set up."""
    classic, structure = ClassicRatioSearches(graph, problem, job), graph.structure
    if driver.is_small(structure) and (found := classic.pivot(driver.first_turn(structure))):
        return found
    return driver.drive(
        structure,
        classic.entrants(),
        driver.tree_prices(structure, driver.NEWTON_STEPS, job),
        lambda: by_newton.ratio(graph, problem, job, classic.howard),
    )


def searches(graph: Digraph, job: Job) -> Matrices:
    return ChosenMatrices(graph, job)


def cycles(graph: Digraph, job: Job) -> Floats:
    """A search for each arc is left for graphs without cheap cuts."""
    back = detour_entrant(graph, Pairs(graph.arcs.heads, graph.arcs.tails), math.inf, job)

    def plain(budget: float) -> Floats | None:
        distances = back.run(budget)
        return None if distances is None else distances + graph.weights.values

    prices = driver.tree_prices(graph.structure, driver.NEWTON_STEPS, job)
    entrant = driver.Entrant(plain, back.forecast)
    return driver.drive(graph.structure, [entrant], prices, lambda: by_ddg.cycles(graph, job))


def table(graph: Digraph, job: Job) -> Tabled:
    try:
        return by_bit_parallel.table(graph, job, "auto")
    except TooLargeError:
        if not is_planar(graph.structure, job):
            raise
    return by_planar.table(graph, job)


def oracle(graph: Digraph, k: None, threads: int | None, job: Job) -> Oracle:
    if driver.has_small_treewidth(graph.structure, job):
        return by_treewidth.oracle(graph, k, threads, job)
    return by_ddg.oracle(graph, k, threads, job, may_label=True)


def flow(graph: Digraph, terminals: Terminals, job: Job) -> GreatestFlow:
    network = functools.cache(lambda: TwoTerminals(graph.structure, graph.weights, terminals, job))
    on_a_face = functools.cache(lambda: by_hassin.flow_if_on_a_face(network(), job))
    return _augment_or_dual(
        graph.structure,
        functools.partial(by_augment.flow, graph, terminals, job),
        lambda: on_a_face() or by_newton.flow_between(network(), job),
        lambda: network().is_planar(),
        is_done=on_a_face,
    )


def route(demands: Demands, job: Job) -> Routing:
    augment, dual = (functools.partial(by.route, demands, job) for by in (by_augment, by_dual))
    is_plane = functools.partial(is_planar, demands.edges.structure, job)
    return _augment_or_dual(demands.edges.structure, augment, dual, is_plane, is_done=lambda: True)


def split(graph: Digraph, job: Job) -> Split:
    augment, dual = (functools.partial(by.split, graph, job) for by in (by_augment, by_dual))
    is_plane = functools.partial(is_planar, graph.structure, job)
    return _augment_or_dual(graph.structure, augment, dual, is_plane, is_done=lambda: False)


def _augment_or_dual(
    structure: Structure,
    augment: Callable[..., Answer | None],
    dual: Callable[[], Answer],
    is_plane: Callable[[], bool],
    is_done: Callable[[], object],
) -> Answer:
    """Near 2**53 either may be exact where the other is not, and the dual may not fit in memory."""

    def ends(search: by_augment.Search) -> bool:
        entrant = driver.Entrant(lambda budget: search.run(budget) or None, least=math.inf)
        prices = driver.dual_prices(structure, is_plane, is_done)
        return driver.race(structure, [entrant], prices) is not None

    refusal = None
    try:
        if (found := augment(ends)) is not None:
            return found
    except InputError as error:
        refusal = error
    with suppress(InputError, NotPlanarError, TooLargeError):
        return dual()
    if refusal is not None:
        raise refusal
    return cast(Answer, augment())
