"""Telling the objects of NetworkX, igraph and SciPy, without importing those libraries."""

import sys
from collections.abc import Callable, Hashable
from typing import Any

from _planarsp.runtime import InputError

Attribute = str | Callable[[Any, Any, dict[str, Any]], Any] | None


def check_attributes(**attributes: Any) -> None:
    """Each must be able to name an attribute or a column."""
    for role, attribute in attributes.items():
        if not isinstance(attribute, Hashable):
            raise InputError(
                f"{role}= takes the name of an attribute or a column, not a "
                f"{type(attribute).__name__}; for a number on each arc, use Graph.with_weights"
            )


def is_igraph(graph: Any) -> bool:
    return "igraph" in sys.modules and isinstance(graph, sys.modules["igraph"].Graph)


def is_networkx(graph: Any) -> bool:
    return "networkx" in sys.modules and isinstance(graph, sys.modules["networkx"].Graph)


def is_sparse(graph: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph)
