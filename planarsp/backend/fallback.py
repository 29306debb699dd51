"""Where a function of ours fails, NetworkX's own code gets the call, and answers or raises."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx

from _planarsp.runtime import NegativeCycleError


class LeftToNetworkX(Exception):
    """Only NetworkX's own code does what the arguments ask for."""


def proven(error: Exception, is_proven: bool) -> Exception:
    """Mark a failure that NetworkX would only repeat, and more slowly."""
    vars(error)["is_proven"] = is_proven
    return error


def answer(ours: Callable[[], Any], theirs: Callable[[], Any], is_by_priority: bool) -> Any:
    """The result of `ours`, or else that of `theirs`. A generator may change over midway."""
    try:
        result = ours()
    except NotImplementedError:
        raise  # NetworkX goes on to the next backend, unless the caller named this one.
    except Exception as error:
        if _stands(error, is_by_priority):
            raise
    else:
        return _items(result, theirs, is_by_priority) if isinstance(result, Iterator) else result
    return theirs()


def _items(ours: Iterator[Any], theirs: Callable[[], Any], is_by_priority: bool) -> Iterator[Any]:
    count = 0
    try:
        for item in ours:
            yield item
            count += 1
        return
    except Exception as error:
        if _stands(error, is_by_priority):
            raise
    yield from itertools.islice(theirs(), count, None)


def _stands(error: Exception, is_by_priority: bool) -> bool:
    """A caller who names planarsp gets its verdict even where NetworkX overlooks a cycle."""
    if is_by_priority:
        return isinstance(error, nx.NetworkXNoPath) or vars(error).get("is_proven", False)
    is_cycle = isinstance(error.__cause__, NegativeCycleError)
    return is_cycle or isinstance(error, nx.NetworkXException)
