"""Rules about vertices and arcs, whose errors name the first that breaks them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    EXACT_LIMIT,
    Floats,
    Indices,
    InputError,
    Mask,
    VerificationError,
    ensure,
    index_array,
    real_array,
)
from planarsp.graph.core import Graph, labels_of
from planarsp.graph.describing import describe_arc


def arc_numbers(graph: Graph, arcs: ArrayLike) -> Indices:
    try:
        return index_array(arcs, "arcs", graph.arc_count)
    except InputError as error:
        raise VerificationError(str(error)) from None


def vertex_numbers(graph: Graph, labels: Iterable[Any]) -> Indices:
    try:
        return labels_of(graph).vertices(labels, "vertices")
    except InputError as error:
        raise VerificationError(str(error)) from None


def as_floats(values: Any, name: str) -> Floats:
    """Rounding a claim might make it true, so integers that float64 cannot hold are refused."""
    array = real_array(values, name).astype(np.float64, copy=False)
    is_large = (np.abs(array) >= EXACT_LIMIT) & np.isfinite(array)
    is_kept = not is_large.any() or np.asarray(values, object)[is_large] == array[is_large].astype(
        object
    )
    ensure(is_kept, f"{name} cannot be checked, since float64 would round an integer past 2**53")
    return array


def per_vertex(graph: Graph, values: Any, name: str) -> Floats:
    array = as_floats(labels_of(graph).in_order(values, name), name)
    ensure(array.shape == (graph.vertex_count,), f"{name} must have one entry for each vertex")
    return array


def ensure_vertices(graph: Graph, holds: Mask, complaint: str) -> None:
    if not holds.all():
        raise VerificationError(f"vertex {graph.labels[int(np.argmin(holds))]!r} {complaint}")


def ensure_arcs(graph: Graph, holds: Mask, complaint: str) -> None:
    if not holds.all():
        raise VerificationError(f"{describe_arc(graph, int(np.argmin(holds)))} {complaint}")
