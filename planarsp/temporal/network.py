"""Rules on the times of events, with windows that follow each edit."""

from __future__ import annotations

import copy
import pickle
from contextlib import suppress
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InfeasibleError, InputError, Job, Mask, warn
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label
from planarsp.solvers.hitting_sets import ROUNDS, Conflict, cheapest_drop
from planarsp.temporal.clock import TICKS, Clock
from planarsp.temporal.constraints import Constraint, constraint_of, constraints_in
from planarsp.temporal.distances import Arc, Distances

_MOST_TOLD = 20  # rules of a conflict


class TemporalNetwork:
    """Events, and rules on the times between them, which never conflict.

    An edit repairs the solution near it. Times are numbers, or the timedeltas and datetimes of
    Python, NumPy or pandas, and answers come in kind. All sums are exact. A float counts as it is
    printed, and a conflict within its last bits is none. `copy.copy` gives a network of its own.
    One thread at a time may use it.

    Parameters
    ----------
    origin : label
        The event at time 0. If it is a datetime, that is its time, and windows are datetimes.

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
        self._events, self._clock, self._distances = {origin: 0}, Clock.at(origin), Distances()
        self._rules: dict[int, tuple[Constraint, list[Arc]]] = {}
        self._numbers: dict[Any, list[int]] = {}  # of the rules that are equal
        self._next = 0
        self._distances.resize(1)

    def __repr__(self) -> str:
        return f"<TemporalNetwork of {len(self._events):,} events and {len(self._rules):,} rules>"

    def __copy__(self) -> TemporalNetwork:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _events=dict(self._events), _rules=dict(self._rules))
        twin._numbers = {rule: list(each) for rule, each in self._numbers.items()}
        twin._distances = pickle.loads(pickle.dumps(self._distances))
        return twin

    @property
    def constraints(self) -> list[Constraint]:
        """The rules, in the order in which they were added."""
        return [rule for rule, _ in self._rules.values()]

    @property
    def graph(self) -> Graph:
        """An arc (u, v) of weight w for each bound v − u <= w. Durations are in seconds."""
        arcs = [arc for _, own in self._rules.values() for arc in own]
        tails, heads = np.array([arc[:2] for arc in arcs], np.int32).reshape(-1, 2).T
        return Graph(tails, heads, [arc[3] / TICKS for arc in arcs], labels=list(self._events))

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

    def add_all(self, rows: Any) -> list[Constraint]:
        """Add all of some rules, or none.

        Parameters
        ----------
        rows : table or iterable
            A frame or a dict with the columns `earlier`, `later`, `at_least`, `at_most` and `name`,
            or tuples of the first three to five. An empty cell is no bound.

        Returns
        -------
        list of Constraint
            One for each row.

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
        self._add(rules := constraints_in(rows))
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
        rules, scratch = constraints_in(rows), self.__copy__()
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
        if not isinstance(constraint, Constraint) or (key := _key(constraint)) not in self._numbers:
            raise InputError(f"the network has no rule {constraint!r:.200}")
        self._distances.unlink(self._rules.pop(self._numbers[key].pop())[1])
        if not self._numbers[key]:
            del self._numbers[key]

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
        return self._time(1, vertex := self._vertex(event)), self._time(0, vertex)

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
        return {event: self._time(1, vertex) for event, vertex in self._events.items()}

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
        return {event: self._time(0, vertex) for event, vertex in self._events.items()}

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
        ends, between = (self._vertex(earlier), self._vertex(later)), self._distances.between
        return self._clock.duration(-between(*ends[::-1])), self._clock.duration(between(*ends))

    def _time(self, way: int, vertex: int) -> Any:
        try:
            return self._clock.time(self._distances.of_origin(way, vertex) * (1 - 2 * way))
        except OverflowError:
            event = describe_label(list(self._events)[vertex])
            raise InputError(
                f"a time of {event} is past what its type holds; leave far bounds out"
            ) from None

    def _vertex(self, event: Any) -> int:
        with suppress(KeyError, TypeError):
            return self._events[event]
        raise InputError(f"no rule has named the event {event!r:.60}")

    def _add(self, rules: list[Constraint]) -> None:
        count, first = len(self._events), self._next
        try:
            clock, arcs = self._arcs_of(rules)
            if cycle := self._distances.link([arc for own in arcs for arc in own]):
                numbers = dict.fromkeys(arc[4] >> 1 for arc in cycle)
                found = [rules[at - first] if at >= first else self._rules[at][0] for at in numbers]
                raise _conflict(found, clock.duration(-sum(arc[3] for arc in cycle)))
        except BaseException:
            while len(self._events) > count:
                self._events.popitem()
            self._distances.resize(count)
            raise
        self._clock, self._next = clock, first + len(rules)
        for number, rule in enumerate(rules, first):
            self._rules[number] = rule, arcs[number - first]
            self._numbers.setdefault(_key(rule), []).append(number)

    def _arcs_of(self, rules: list[Constraint]) -> tuple[Clock, list[list[Arc]]]:
        """The arcs of rule r have the numbers 2 r and 2 r + 1. New events are listed."""
        clock, events, found, count = self._clock, self._events, [], len(self._events)
        for number, rule in enumerate(rules, self._next):
            if rule.at_least is None and rule.at_most is None:
                raise InputError(f"a rule needs at_least or at_most, and {rule!r:.200} has neither")
            one = events.setdefault(rule.earlier, len(events))
            other, arcs = events.setdefault(rule.later, len(events)), []
            if rule.at_least is not None:
                clock, ticks, slack = clock.read(rule.at_least, (not one) - (not other))
                arcs.append((other, one, slack - ticks, -ticks, 2 * number))
            if rule.at_most is not None:
                clock, ticks, slack = clock.read(rule.at_most, (not one) - (not other))
                arcs.append((one, other, slack + ticks, ticks, 2 * number + 1))
            found.append(arcs)
        if len(events) > count:
            self._distances.resize(len(events))
        return clock, found

    def _fewest_to_drop(self, rules: list[Constraint]) -> list[int]:
        """It leaves the network unfit for use. Each round edits what the round before has left."""
        arcs, first, distances = self._arcs_of(rules)[1], self._next, self._distances
        is_linked = np.zeros(len(rules), np.bool_)

        def unlink(place: int) -> None:
            if is_linked[place]:
                distances.unlink(arcs[place])
                is_linked[place] = False

        def find(is_dropped: Mask, prices: Floats) -> tuple[list[Conflict], Mask]:
            found: list[Conflict] = []
            for place in np.flatnonzero(is_dropped).tolist():
                unlink(place)
            for place in np.flatnonzero(~is_linked & ~is_dropped).tolist():
                worst = None
                while worst != place and (cycle := distances.link(arcs[place])):
                    found.append(sorted({at for arc in cycle if (at := arc[4] // 2 - first) >= 0}))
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
    distances, clock, vertices = twin._distances, twin._clock, range(len(twin._events))  # noqa: SLF001
    earliest = [-distances.of_origin(1, vertex) for vertex in vertices]
    last = max(earliest)
    for vertex in [each for each in vertices if distances.of_origin(0, each) == np.inf]:
        distances.link([(0, vertex, last + (abs(last) >> 30), last, -vertex)])
    latest = [distances.of_origin(0, vertex) for vertex in vertices]
    return (np.array([earliest, latest], np.float64) + float(clock.start or 0)) / float(
        TICKS
    ), clock


def _key(rule: Constraint) -> Any:
    """Python calls both readings of the hour that a change of the clocks repeats equal."""
    return rule, getattr(rule.at_least, "fold", 0), getattr(rule.at_most, "fold", 0)


def _conflict(rules: list[Constraint], amount: Any) -> InfeasibleError:
    lines = [f"these rules cannot all hold, and miss by {amount}:", *rules[:_MOST_TOLD]]
    lines += [f"and {len(rules) - _MOST_TOLD:,} more"] * (len(rules) > _MOST_TOLD)
    events = dict.fromkeys(event for rule in rules for event in rule[:2])
    error = InfeasibleError("\n  ".join(map(str, lines)), list(events))
    error.constraints = rules
    return error
