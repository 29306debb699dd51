"""The driver behind every choice of the method "auto", and the numbers that tune those choices.

Plain searches take turns on doubling budgets of work, for as long as that is cheaper than the
decomposition would be. Its price is first forecast from the size of the graph, and each step of
building it gives a better one. Work is counted in scans of a vertex or an arc by Bellman–Ford, and
a pass scans each once. No clock and no count of threads has a say.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from _planarsp.runtime import Job, TooLargeError
from ddg.elimination import LANES, count_costs
from separators.derived import (
    Structure,
    bag_tree,
    built_tree,
    cheap_tree,
    has_small_width,
    is_planar,
    skeleton_of,
    width_of,
    working_tree,
)
from separators.tree import MOST_SPARSE

Answer = TypeVar("Answer")

CUT_PASSES = 5  # for cheap cuts, and again for each elimination until its steps can be counted
EMBEDDING_PASSES = 60  # for the planarity test, and cycle separators or the dual
METIS_PASSES = 400  # on a graph without small separators
STEPS_PER_SCAN = 800  # of (min,+) elimination
SORTING_COST = 2  # of a scan by Dijkstra's algorithm, or by Goldberg and Radzik's
NEWTON_STEPS = 8  # eliminations, for an optimal cycle, a flow or a cut
HEAD_START = 3  # passes, within which Bellman–Ford ends on most graphs
FIRST_TURN = 3 / 16  # passes, by which a search shows how it is getting on
LARGE_PASS = 1_000_000  # scans; with more, a search no longer fits the cache
SMALL_PASS = 25_000  # scans; with fewer, setting a search up takes about as long as running it

PROVING_PASSES = CUT_PASSES * NEWTON_STEPS  # what Newton's method is forecast to cost
_LEAST_PRICE = 4 * SMALL_PASS  # Setting up a decomposition takes as long as four searches.
_PART_OF_A_PRICE = 1 / NEWTON_STEPS  # as much as one of its steps


class Price(NamedTuple):
    """What the rest of a decomposition would cost."""

    work: float
    trusts_forecasts: bool = True


@dataclass
class Entrant(Generic[Answer]):
    """A plain search. `run(budget)` goes on up to that much work in all, and answers or not."""

    run: Callable[[float], Answer | None]
    forecast: Callable[[], float] = lambda: 0.0  # of the work that it still needs
    handicap: float = 0.0  # It waits for the others until they have had this budget.
    least: float = 0.0  # of its budgets; inf takes it straight to each price
    budget: float = 0.0  # of its last turn

    def is_within(self, price: Price) -> bool:
        """Forecasts are rough, so a high price waits until a part of it has been spent."""
        is_heeded = price.trusts_forecasts or self.budget >= _PART_OF_A_PRICE * price.work
        return self.budget < price.work and not (is_heeded and self.forecast() > price.work)


NO_DECOMPOSITION = (Price(math.inf),)


def one_pass(structure: Structure) -> int:
    return len(structure.arcs.tails) + structure.arcs.vertex_count


def first_turn(structure: Structure) -> float:
    return FIRST_TURN * max(one_pass(structure), LARGE_PASS)


def is_small(structure: Structure) -> bool:
    return one_pass(structure) < SMALL_PASS


def is_large(structure: Structure) -> bool:
    """Whether the labels of a search outgrow the cache."""
    return structure.arcs.vertex_count >= 2 * SMALL_PASS


def may_be_tree(structure: Structure) -> bool:
    """By the count of arcs. On a tree Bellman–Ford takes one pass, and so does a merge."""
    edges = structure.arcs.vertex_count - 1
    return len(structure.arcs.tails) in (edges, 2 * edges)


def may_be_large_tree(structure: Structure) -> bool:
    return is_large(structure) and may_be_tree(structure)


def race(
    structure: Structure, entrants: Sequence[Entrant[Answer]], prices: Iterable[Price]
) -> Answer | None:
    """The answer of the first search to end; None once all have been priced out."""
    least = first_turn(structure)
    for price in prices:
        while waiting := [each for each in entrants if each.is_within(price)]:
            entrant = min(waiting, key=lambda each: (max(each.budget, each.handicap), each.budget))
            entrant.budget = min(max(2 * entrant.budget, least, entrant.least), price.work)
            if (answer := entrant.run(entrant.budget)) is not None:
                return answer
    return None


def drive(
    structure: Structure,
    entrants: Sequence[Entrant[Answer]],
    prices: Iterable[Price],
    decomposed: Callable[[], Answer],
) -> Answer:
    """Let the searches race, and else answer on the decomposition. If that does not fit, go on."""
    try:
        answer = race(structure, entrants, prices)
        return decomposed() if answer is None else answer
    except TooLargeError:
        if (answer := race(structure, entrants, NO_DECOMPOSITION)) is None:
            raise
        return answer


def cutting_price(one_pass: int, merges: int) -> Price:
    """The forecast for cheap cuts and so many eliminations."""
    return Price(CUT_PASSES * (1 + merges) * one_pass + _LEAST_PRICE)


def tree_prices(
    structure: Structure, merges: int, job: Job, *, sweeps: float = 0, by_bags: bool = False
) -> Iterator[Price]:
    """Build a tree of pieces in steps, and give the price before each, and before its merges.

    The first of some `sweeps` is forecast at a merge, and a shortcut in all lanes of a sweep costs
    a scan. With `by_bags`, a tree decomposition of small width will do.
    """
    size = one_pass(structure)
    if not built_tree(structure):
        if not (by_bags and bag_tree.if_built(structure)):
            eliminations = merges + (sweeps > 0)
            cutting = cutting_price(size, eliminations)
            if may_be_tree(structure) and not by_bags:
                yield Price((1 + eliminations) * size + _LEAST_PRICE / 2)
            else:
                yield cutting
            count = max(structure.arcs.vertex_count, 1)
            extra = (skeleton_of(structure, job).edge_count / count - 1) / (MOST_SPARSE - 1)
            if 0 < extra <= 1:  # Flows cut what peeling leaves, which grows with the extra edges.
                yield Price(cutting.work + extra * EMBEDDING_PASSES * size)
        if by_bags and has_small_treewidth(structure, job):
            return
        if cheap_tree(structure, job) is None:
            yield Price(EMBEDDING_PASSES * size + _LEAST_PRICE, trusts_forecasts=False)
            if not is_planar(structure, job):
                yield Price(METIS_PASSES * size + _LEAST_PRICE, trusts_forecasts=False)
    first_entry, steps, _ = count_costs((tree := working_tree(structure, job)).layout)
    work = merges * steps[-1] / STEPS_PER_SCAN + sweeps * float(first_entry[-1]) / LANES
    if work > size:
        yield Price(work, trusts_forecasts=tree.cuts.cutter not in ("metis", "bandwidth"))


def dual_prices(
    structure: Structure, is_plane: Callable[[], bool], is_done: Callable[[], object]
) -> Iterator[Price]:
    """The prices of a dual, and then of its decomposition unless the question `is_done`."""
    size, is_tree = one_pass(structure), may_be_large_tree(structure)
    embedding = (1 if is_tree else EMBEDDING_PASSES) * size
    yield Price(embedding + _LEAST_PRICE)
    if not is_plane():
        yield from NO_DECOMPOSITION
    if not (is_tree or is_done()):  # An augmenting scan is the cheaper kind.
        yield Price(embedding + SORTING_COST * cutting_price(size, NEWTON_STEPS).work)


def has_small_treewidth(structure: Structure, job: Job) -> bool:
    """Whether a tree decomposition is the quicker way to a tree of pieces."""
    is_worth_a_look = width_of.if_built(structure) or len(structure.arcs.tails) >= 4 * SMALL_PASS
    return bool(not built_tree(structure) and is_worth_a_look and has_small_width(structure, job))
