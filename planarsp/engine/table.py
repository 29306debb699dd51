"""The one table of methods. It loads no kernel, so the command line can build its help from it.

The method "x-y" lives in `methods/by_x_y.py`, which has a function for each of its questions.
"""

import functools
from enum import Flag, auto
from importlib import import_module
from typing import Any

from _planarsp.runtime import InputError


class Ability(Flag):
    """A question that a method answers, or an option that it takes. See `methods/__init__.py`."""

    PATHS = auto()
    POTENTIAL = auto()
    SEARCHES = auto()
    MATRIX = auto()
    TABLE = auto()
    EXTREMES = auto()
    ORACLE = auto()
    CYCLES = auto()
    RATIO = auto()
    TWO_WAY = auto()
    FLOW = auto()
    DEMANDS = auto()
    SPLIT = auto()
    TAKES_DEPTH = auto()
    TAKES_K = auto()


ROUTES = Ability.DEMANDS | Ability.POTENTIAL
"""Demands are met by a method of their own, or by any that finds a potential on the dual."""

_ANY_WEIGHTS = Ability.PATHS | Ability.POTENTIAL
_DENSE = _ANY_WEIGHTS | Ability.SEARCHES | Ability.ORACLE | Ability.CYCLES
_BY_MERGES = _ANY_WEIGHTS | Ability.CYCLES | Ability.FLOW
_PACKED = Ability.TABLE | Ability.EXTREMES
_NETWORKS = Ability.FLOW | Ability.DEMANDS | Ability.SPLIT

METHODS = {
    "auto": _DENSE | Ability.TABLE | Ability.RATIO | Ability.TWO_WAY | _NETWORKS,
    "dijkstra": Ability.PATHS,
    "bellman-ford": _ANY_WEIGHTS,
    "goldberg-radzik": _ANY_WEIGHTS,
    "ddg": _DENSE,
    "labels": Ability.ORACLE,
    "johnson": Ability.SEARCHES,
    "bit-parallel": Ability.SEARCHES | Ability.TABLE,
    "levels": _PACKED,
    "short-long": _PACKED,
    "hybrid": _PACKED,
    "planar": _PACKED,
    "fr": _BY_MERGES,
    "hubs": _BY_MERGES | Ability.MATRIX | Ability.TAKES_DEPTH,
    "treewidth": _ANY_WEIGHTS | Ability.ORACLE | Ability.TAKES_K,
    "hammocks": _ANY_WEIGHTS | Ability.ORACLE | Ability.TAKES_K,
    "howard": Ability.RATIO,
    "yto": Ability.RATIO,
    "augment": _NETWORKS,
    "dual": _NETWORKS,
    "hassin": Ability.FLOW,
    "newton": Ability.RATIO | Ability.FLOW,
    "megiddo": Ability.RATIO,
    "matching": Ability.TWO_WAY,
}


def methods_with(ability: Ability) -> list[str]:
    """The names of the methods that have any of these abilities."""
    return [name for name, abilities in METHODS.items() if ability & abilities]


def method_for(ability: Ability, name: Any) -> Any:
    """The module of the method that a user has named; or else `InputError`."""
    if not isinstance(name, str) or (module := _module(ability, name)) is None:
        known = ", ".join(map(repr, methods_with(ability)))
        raise InputError(f"method must be one of {known}, not {name!r}")
    return module


@functools.lru_cache
def _module(ability: Ability, name: str) -> Any:
    if name not in methods_with(ability):
        return None
    return import_module(f"planarsp.engine.methods.by_{name.replace('-', '_')}")


def require_option(method: str, ability: Ability, option: str) -> None:
    """Raise `InputError` unless a known method takes an option that is given."""
    if not METHODS[method] & ability:
        names = [f'"{name}"' for name in methods_with(ability)]
        subject = "method {} takes" if len(names) == 1 else "methods {} take"
        raise InputError(f"only the {subject.format(' and '.join(names))} {option}")
