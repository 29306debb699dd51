"""A graph's arcs as the writers need them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Floats, InputError, Mask, record_of
from planarsp.graph import Graph, digraph_of
from planarsp.graph.describing import describe_arc

_ROWS_AT_ONCE = 1 << 16


def as_written(values: Floats, may_be_whole: bool = True) -> NDArray[Any]:
    """Numbers that print as integers if all are whole, and otherwise with every digit."""
    is_closed = values == np.inf
    finite = np.where(is_closed, 0, values)
    if not may_be_whole or (np.abs(finite) >= EXACT_LIMIT).any() or (finite % 1).any():
        return values
    whole = finite.astype(np.int64)
    return np.where(is_closed, values, whole.astype(object)) if is_closed.any() else whole


def weights_and_times(graph: Graph) -> dict[str, NDArray[Any]]:
    """By their headers. Whole floats whose sums may round stay floats."""
    columns = {"weight": as_written(graph.weights, digraph_of(graph).weights.slack == 0)}
    if graph.times is not None:
        columns["time"] = as_written(graph.times)
    return columns


def named_columns(graph: Graph) -> tuple[dict[str, NDArray[Any]], NDArray[Any], bool]:
    """The numbers by their headers, the tails above the heads, and whether the rows are edges.

    They are if the graph is undirected, and its later arcs are the reverses of the earlier ones.
    """
    columns, ends = weights_and_times(graph), np.array([graph.tails, graph.heads])
    if (capacities := capacities_beside(graph)) is not None:
        columns["capacity"] = capacities
    half = graph.arc_count // 2
    if (
        record_of(graph).provenance.is_undirected
        and np.array_equal(ends[:, :half], ends[::-1, half:])
        and all(np.array_equal(each[:half], each[half:]) for each in columns.values())
    ):
        return {name: each[:half] for name, each in columns.items()}, ends[:, :half], True
    return columns, ends, False


def capacities_beside(graph: Graph) -> NDArray[Any] | None:
    capacities = record_of(graph).provenance.capacities
    return None if capacities is None else as_written(capacities.astype(np.float64))


def lines_of(template: str, columns: Sequence[NDArray[Any]]) -> Iterator[str]:
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        parts = (column[start : start + _ROWS_AT_ONCE].tolist() for column in columns)
        yield "\n".join(map(template.format, *parts))


def unpaired_arc(tails: NDArray[Any], heads: NDArray[Any], weights: NDArray[Any]) -> int | None:
    """An arc that is left over when each is paired with a reverse of the same weight."""
    weights = weights.astype(np.float64)
    forward, backward = np.lexsort((weights, heads, tails)), np.lexsort((weights, tails, heads))
    ahead = np.column_stack([tails, heads, weights])[forward]
    behind = np.column_stack([heads, tails, weights])[backward]
    if not (differs := (ahead != behind).any(axis=1)).any():
        return None
    at = int(np.argmax(differs))
    return int(forward[at] if ahead[at].tolist() < behind[at].tolist() else backward[at])


def require_undirected(graph: Graph, name: str) -> None:
    if (arc := unpaired_arc(graph.tails, graph.heads, graph.weights)) is not None:
        raise cannot_hold(name, f"{describe_arc(graph, arc)} which has no reverse of its weight")


def require_no_parallels(graph: Graph, name: str) -> None:
    pairs = graph.tails.astype(np.int64) * graph.vertex_count + graph.heads
    is_repeat = np.ones(len(pairs), np.bool_)
    is_repeat[np.unique(pairs, return_index=True)[1]] = False
    refuse_any(graph, name, is_repeat, "which is parallel")


def refuse_any(graph: Graph, name: str, is_wrong: Mask, problem: str) -> None:
    if is_wrong.any():
        raise cannot_hold(name, f"{describe_arc(graph, int(is_wrong.argmax()))} {problem}")


def require_no_times(graph: Graph, name: str) -> None:
    if graph.times is not None:
        raise cannot_hold(name, "times")


def cannot_hold(name: str, what: str) -> InputError:
    return InputError(f"{name} cannot hold {what}; a DIMACS .gr file can")
