"""Rules on the times of events, with windows that follow each edit."""

from __future__ import annotations

import copy
from collections import ChainMap
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InfeasibleError, InputError, Job, Mask, to_integers, warn
from _planarsp.search.paths import ABSENT, DynamicDistances, Edges
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label
from planarsp.solvers.hitting_sets import ROUNDS, Conflict, cheapest_drop
from planarsp.temporal.batch import Batch, LazyRules, batch_of
from planarsp.temporal.clock import TICKS, Clock, is_same_date
from planarsp.temporal.constraints import Constraint, columns_of, constraint_of, constraints_in
from planarsp.temporal.encoding import (
    MANY,
    Events,
    edges_of,
    graph_of,
    solve_afresh,
)

_MOST_TOLD = 20  # rules of a conflict


class TemporalNetwork:
    """Events, and rules on the times between them, which never conflict.

    An edit repairs the solution near it. Times are numbers, or the timedeltas and datetimes of
    Python, NumPy or pandas, and answers come in kind. All sums are exact. Numbers lie below 10³².
    A float counts as it is printed, and a conflict within its last bits is none. `copy.copy` gives
    a network of its own. One thread at a time may use it.

    Parameters
    ----------
    origin : label
        The event at time 0. If it is a datetime, that is its time, and windows are datetimes.
        If only bounds are datetimes, it stands for the start of 1970. Where times are datetimes,
        no other event may be one.

    Examples
    --------
    >>> from planarsp import TemporalNetwork
    >>> plan = TemporalNetwork("start")
    >>> rules = plan.add_all([("start", "dig", 0), ("dig", "pour", 3), ("start", "pour", 0, 10)])
    >>> plan.window("dig")
    (0, 7)
    """

    def __init__(self, origin: Any) -> None:
        constraint_of(origin, origin, 0, 0, None)
        self._events, self._clock = Events({origin: 0}), Clock.at(origin)
        self._rules: dict[int, Constraint] = {}  # by the numbers of their edges
        self._unused: list[int] = []  # such numbers
        self._distances: DynamicDistances | None = None  # If it is None, it is built on demand.
        self._batch: Batch | None = None  # Until the first edit, it stands in for the three above.

    def __repr__(self) -> str:
        count = len(self._batch or self._rules)
        return f"<TemporalNetwork of {len(self._events):,} events and {count:,} rules>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_distances": None}

    def __copy__(self) -> TemporalNetwork:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _events=Events(self._events), _rules=dict(self._rules))
        twin._unused = list(self._unused)
        twin._distances = self._distances and self._distances.copy()
        return twin

    @property
    def constraints(self) -> list[Constraint]:
        """The rules, in the order in which they were added."""
        return list(self._batch or self._rules.values())

    @property
    def graph(self) -> Graph:
        """An arc (u, v) of weight w for each bound v − u <= w. Durations are in seconds."""
        rules = self.constraints
        edges = edges_of(rules, range(len(rules)), self._events, self._clock)[1]
        is_arc = (ticks := to_integers(edges.weights)[1::2]) != ABSENT
        return graph_of(edges, is_arc, (ticks[is_arc] / TICKS).tolist(), labels=list(self._events))

    def add(
        self,
        earlier: Any,
        later: Any,
        *,
        at_least: Any = None,
        at_most: Any = None,
        name: Any = None,
    ) -> Constraint:
        """Add the rule `at_least <= later - earlier <= at_most`. Events arise on first use.

        Parameters
        ----------
        earlier : label
            The event to count from.
        later : label
            The event to count to.
        at_least : number, timedelta or datetime, optional
            The least time between them. A datetime bounds a rule from the origin.
        at_most : number, timedelta or datetime, optional
            The most time between them.
        name : hashable, optional
            What to call the rule in a conflict.

        Returns
        -------
        Constraint
            The rule, which `remove` takes.

        Raises
        ------
        InfeasibleError
            If rules conflict. Its `constraints` are those of one conflict, and nothing is added.
        InputError
            If a rule cannot be used.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> plan.add("start", "dig", at_least=1).at_least
        1
        """
        self._add([rule := constraint_of(earlier, later, at_least, at_most, name)])
        return rule

    def add_all(self, rows: Any) -> Sequence[Constraint]:
        """Add all of some rules, or none.

        Parameters
        ----------
        rows : table or iterable
            A frame or a dict with the columns `earlier`, `later`, `at_least`, `at_most` and `name`,
            or tuples of the first three to five. An empty cell is no bound.

        Returns
        -------
        sequence of Constraint
            One for each row. Those of a large table are made when the sequence is first read.

        Raises
        ------
        InfeasibleError
            If rules conflict. Its `constraints` are those of one conflict, and nothing is added.
        InputError
            If a rule cannot be used.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> len(plan.add_all([("start", "dig", 1), ("dig", "pour", 3, 5, "drying")]))
        2
        """
        columns = columns_of(rows)
        is_first = not (self._batch or self._rules) and self._clock.kind in ("", "int")
        if is_first and len(columns[0]) >= MANY and (batch := batch_of(columns, self._events)):
            self._events, self._clock = Events(batch.events), Clock("int")
            self._batch, self._distances = batch, None
            return LazyRules(batch)
        self._add(rules := constraints_in(columns))
        return rules

    def conflicts(self, rows: Any) -> list[Constraint]:
        """Find the fewest of some rules without which `add_all` would succeed. Add nothing.

        That is NP-hard. If the search gives up, a warning says so, and the rules are still enough.

        Parameters
        ----------
        rows : table or iterable
            A frame or a dict with the columns `earlier`, `later`, `at_least`, `at_most` and `name`,
            or tuples of the first three to five. An empty cell is no bound.

        Returns
        -------
        list of Constraint
            Those rows, in their order.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> [each.name for each in plan.conflicts([("start", "dig", 5, None, "permit")])]
        ['permit']
        """
        rules, scratch = constraints_in(columns_of(rows)), self.__copy__()
        return [rules[place] for place in scratch._fewest_to_drop(rules)]  # noqa: SLF001

    def remove(self, constraint: Constraint) -> None:
        """Remove a rule. Its events stay.

        Parameters
        ----------
        constraint : Constraint
            The rule, or one that is equal to it.

        Raises
        ------
        InputError
            If the network has no such rule.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> plan.remove(rule)
        >>> plan.window("dig")
        (-inf, inf)
        """
        number = self._number_of(constraint) if isinstance(constraint, Constraint) else None
        if number is None:
            raise InputError(f"the network has no rule {constraint!r:.200}")
        (distances := self._take()).unlink(number)
        del self._rules[number]
        self._unused.append(number)
        self._distances = distances

    def window(self, event: Any) -> tuple[Any, Any]:
        """Give the earliest and the latest time of an event.

        Parameters
        ----------
        event : label
            The event.

        Returns
        -------
        earliest : number, timedelta or datetime
            `-inf` if nothing bounds it.
        latest : number, timedelta or datetime
            `inf` if nothing bounds it.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> plan.window("dig")
        (1, 4)
        """
        span = (vertex := self._vertex(event)), vertex + 1
        return self._times(1, *span)[0], self._times(0, *span)[0]

    def earliest(self) -> dict[Any, Any]:
        """Give the earliest time of each event. If all are finite, they keep every rule.

        Returns
        -------
        dict
            A time for each event.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> plan.earliest()
        {'start': 0, 'dig': 1}
        """
        return dict(zip(self._events, self._times(1, 0, len(self._events)), strict=True))

    def latest(self) -> dict[Any, Any]:
        """Give the latest time of each event. If all are finite, they keep every rule.

        Returns
        -------
        dict
            A time for each event.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> plan.latest()
        {'start': 0, 'dig': 4}
        """
        return dict(zip(self._events, self._times(0, 0, len(self._events)), strict=True))

    def bounds(self, earlier: Any, later: Any) -> tuple[Any, Any]:
        """Give the least and the most that all rules together leave for `later - earlier`.

        Parameters
        ----------
        earlier : label
            The event to count from.
        later : label
            The event to count to.

        Returns
        -------
        least : number or timedelta
            `-inf` if nothing bounds it.
        most : number or timedelta
            `inf` if nothing bounds it.

        Examples
        --------
        >>> from planarsp import TemporalNetwork
        >>> plan = TemporalNetwork("start")
        >>> rule = plan.add("start", "dig", at_least=1, at_most=4)
        >>> plan.bounds("dig", "start")
        (-4, -1)
        """
        ends, distances = (self._vertex(earlier), self._vertex(later)), self._take()
        back, forth = distances.between(*ends[::-1]), distances.between(*ends)
        self._distances = distances
        return self._clock.duration(-back), self._clock.duration(forth)

    def _take(self) -> DynamicDistances:
        """The caller puts them back, so that those of an interrupted call are built again."""
        distances, self._distances = self._distances, None
        if distances is None:
            rules, batch = self.constraints, self._batch
            self._rules, self._unused, self._batch = dict(enumerate(rules)), [], None
            _, edges, distances = solve_afresh(rules, batch, self._events, self._clock)
            distances.link(edges)
        return distances

    def _times(self, way: int, start: int, stop: int) -> list[Any]:
        if self._batch:
            return self._batch.times(way, start, stop)
        ticks = (distances := self._take()).of_origin(way, start, stop)
        self._distances = distances
        try:
            return self._clock.times([-each for each in ticks] if way else ticks)
        except OverflowError:
            sizes = [abs(each) if abs(each) < np.inf else 0 for each in ticks]
            event = describe_label(list(self._events)[start + sizes.index(max(sizes))])
            problem = f"a time of {event} is past what its type holds; leave far bounds out"
            raise InputError(problem) from None

    def _vertex(self, event: Any) -> int:
        with suppress(TypeError):
            if event in self._events or is_same_date(event, next(iter(self._events))):
                return self._events[event]
        raise InputError(f"no rule has named the event {event!r:.60}")

    def _number_of(self, rule: Constraint) -> int | None:
        self._distances = distances = self._take()
        with suppress(InputError, TypeError):
            ends = map(self._vertex, rule[1::-1] if rule.at_most is None else rule[:2])
            near = distances.edges_near(*ends)
            return next((each for each in near if _key(self._rules[each]) == _key(rule)), None)
        return None

    def _add(self, rules: list[Constraint]) -> None:
        """Rules that are many beside the network's own are solved afresh, together with those."""
        count = len(self._events)
        is_fresh = len(rules) >= max(MANY, len(self._batch or self._rules) / 8)
        try:
            if is_fresh:
                rules = self.constraints + rules
                numbers: Sequence[int] = range(len(rules))
                clock, edges, distances = solve_afresh(rules, None, self._events, self._clock)
                cycle = distances.link(edges)
            else:
                numbers, clock, edges = self._next_edges(rules)
                cycle = (distances := self._take()).link(edges)
                self._distances = distances if cycle else None
            if cycle:
                known = ChainMap(dict(zip(numbers, rules, strict=True)), self._rules)
                found = [known[at] for at in dict.fromkeys(arc >> 1 for arc in cycle[0])]
                raise _conflict(found, clock.duration(-cycle[1]))
        except BaseException:
            while len(self._events) > count:
                self._events.popitem()
            raise
        if is_fresh:
            self._distances, self._rules, self._unused = None, dict(enumerate(rules)), []
        else:
            self._rules.update(zip(numbers, rules, strict=True))
            del self._unused[max(len(self._unused) - len(rules), 0) :]
        self._clock, self._distances, self._batch = clock, distances, None

    def _next_edges(self, rules: list[Constraint]) -> tuple[list[int], Clock, Edges]:
        """Number some rules, list their events, and make room for both."""
        self._distances = distances = self._take()
        numbers, first = self._unused[: -len(rules) - 1 : -1], len(self._rules) + len(self._unused)
        numbers += range(first, first + len(rules) - len(numbers))
        clock, edges = edges_of(rules, numbers, self._events, self._clock)
        distances.reserve(len(self._events), first + len(rules))
        return numbers, clock, edges

    def _fewest_to_drop(self, rules: list[Constraint]) -> list[int]:
        """It leaves the network unfit for use. Each round edits what the round before has left."""
        (numbers, _, edges), distances = self._next_edges(rules), self._take()
        places = {number: place for place, number in enumerate(numbers)}
        is_linked = np.zeros(len(rules), np.bool_)

        def unlink(place: int) -> None:
            if is_linked[place]:
                distances.unlink(numbers[place])
                is_linked[place] = False

        def find(is_dropped: Mask, prices: Floats) -> tuple[list[Conflict], Mask]:
            found: list[Conflict] = []
            for place in np.flatnonzero(is_dropped).tolist():
                unlink(place)
            for place in np.flatnonzero(~is_linked & ~is_dropped).tolist():
                worst = None
                while worst != place and (cycle := distances.link(edges.one(place))):
                    found.append(
                        sorted({places[arc >> 1] for arc in cycle[0] if arc >> 1 in places})
                    )
                    unlink(worst := min(found[-1], key=lambda at: (prices[at], at != place)))
                is_linked[place] = worst != place
            return found, ~is_linked

        is_dropped, _, bound = cheapest_drop(np.ones(len(rules)), find, ROUNDS, Job(0, 1))
        if bound < is_dropped.sum():
            warn(f"{is_dropped.sum()} rules are enough to drop, but as few as {bound:g} may be")
        return [int(place) for place in np.flatnonzero(is_dropped)]


def spans_of(network: TemporalNetwork) -> tuple[Floats, Clock]:
    """Each event's window in seconds, where an open one ends at the last of the earliest times."""
    twin = copy.copy(network)
    distances, clock, count = twin._take(), twin._clock, len(twin._events)  # noqa: SLF001
    earliest = [-each for each in distances.of_origin(1, 0, count)]
    latest = distances.of_origin(0, 0, count)
    if clock.kind == "date" and clock.start is None:  # A date of the plan stands in for 1970.
        dates = {*earliest[1:]} - {-np.inf} or {*latest[1:]} - {np.inf}
        earliest[0] = max(dates, default=0)
    is_open, last = np.equal(latest, np.inf), max(earliest)
    first = len(twin._rules) + len(twin._unused)  # noqa: SLF001
    rows = [(first + vertex, 0, vertex) for vertex in np.flatnonzero(is_open)]
    distances.reserve(count, first + count)
    distances.link(Edges.of(rows, [ABSENT, ABSENT, last + (abs(last) >> 30), last] * len(rows)))
    spans = np.array([earliest, [earliest[0], *distances.of_origin(0, 1, count)]], np.float64)
    return (spans + float(clock.start or 0)) / float(TICKS), clock


def _key(rule: Constraint) -> Any:
    """NumPy calls unequal numbers equal, and Python both readings of an hour that is repeated."""
    return hash(rule), rule, getattr(rule.at_least, "fold", 0), getattr(rule.at_most, "fold", 0)


def _conflict(rules: list[Constraint], amount: Any) -> InfeasibleError:
    lines = [f"these rules cannot all hold, and miss by {amount}:", *rules[:_MOST_TOLD]]
    lines += [f"and {len(rules) - _MOST_TOLD:,} more"] * (len(rules) > _MOST_TOLD)
    events = dict.fromkeys(event for rule in rules for event in rule[:2])
    error = InfeasibleError("\n  ".join(map(str, lines)), list(events))
    error.constraints = rules
    return error
