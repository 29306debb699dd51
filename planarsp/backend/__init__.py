"""The NetworkX backend: `nx.bellman_ford_path(G, u, v, backend="planarsp")`.

NetworkX finds it by its entry point. The functions keep NetworkX's names, arguments, results and
exceptions, whatever algorithm runs.
"""

import functools
import inspect
from collections.abc import Collection
from contextvars import ContextVar
from typing import Any

import networkx as nx

from _planarsp.backend_info import FUNCTIONS
from planarsp.backend import bellman_ford, dijkstra, fallback, flows, generic, planarity

_IS_BY_PRIORITY = ContextVar("is_by_priority", default=False)  # of the call that comes next
_LEAST_SLOW_TO_READ = 500  # nodes
_ROTATED = "the cycle is the same, but NetworkX starts it where its order of scans happens to end"
_ORDER_OF_TIES = {
    "test_find_negative_cycle_longer_cycle": _ROTATED,
    "test_find_negative_cycle_single_edge": _ROTATED,
}


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """Each call reads the graph itself, so that no cached copy can miss a changed weight."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def can_run(*_: Any) -> bool:
    """Asked first of every call."""
    _IS_BY_PRIORITY.set(False)
    return True


def should_run(name: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> bool | str:
    """Asked only when a priority, not `backend=`, would bring a call here."""
    _IS_BY_PRIORITY.set(True)
    is_early = "dijkstra" in name or name.startswith("shortest_path")
    if not is_early and "bellman_ford" not in name:
        return True
    try:
        given = inspect.signature(_function(name)).bind(*arguments, **options).arguments
    except TypeError:
        return True
    if len(given["G"]) < _LEAST_SLOW_TO_READ:
        return True
    starts = [given["source"]] if given.get("source") is not None else given.get("sources")
    has_target = starts is not None and given.get("target") is not None
    is_early &= given.get("method") != "bellman-ford" or given.get("weight") is None
    if is_early and (has_target or given.get("cutoff") is not None):
        return "NetworkX stops early, where planarsp would read the whole graph"
    if isinstance(starts, Collection) and _reach_little(given["G"], starts):
        return "the search reaches few nodes, and planarsp would read the whole graph"
    return True


def _reach_little(G: Any, starts: Collection[Any]) -> bool:
    """Whether the starts reach under a quarter of the nodes. Reading all takes about as long."""
    rows, seen = G._adj, {each for each in starts if each in G}  # noqa: SLF001 - it has no views
    waiting = list(seen)
    while waiting and 4 * len(seen) < len(rows):
        waiting += (new := rows[waiting.pop()].keys() - seen)
        seen |= new
    return not waiting


def _function(name: str) -> Any:
    modules = bellman_ford, dijkstra, flows, generic, planarity
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def on_start_tests(items: list[Any]) -> None:
    """NetworkX calls this when it runs its own tests against the backend."""
    import pytest

    for item in items:
        if reason := _ORDER_OF_TIES.get(item.name):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError))


def __getattr__(name: str) -> Any:
    if name not in FUNCTIONS:
        raise AttributeError(f"the backend 'planarsp' has no function {name!r}")
    function = _function(name)
    original = getattr(nx, name, None) or getattr(nx.algorithms.planarity, name)

    @functools.wraps(function)
    def call(G: Any, *arguments: Any, **options: Any) -> Any:
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("planarsp", None)  # or NetworkX warns that it may be stale
        return fallback.answer(
            lambda: function(G, *arguments, **options),
            lambda: original(G, *arguments, **options, backend="networkx"),
            _IS_BY_PRIORITY.get(),
        )

    return call
