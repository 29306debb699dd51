"""To and from NetworkX, igraph and SciPy. None is imported until it is needed."""

import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from _planarsp.runtime import Arcs, Floats, InputError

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


def scipy_arguments(matrix: Any) -> dict[str, Any]:
    """The arguments of `Graph` for a sparse array."""
    if not is_sparse(matrix):
        raise InputError(
            f"expected a SciPy sparse array, not {type(matrix).__name__}; "
            "a dense one cannot tell an arc of weight 0 from no arc"
        )
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the sparse array must be square, not of shape {matrix.shape}")
    entries = matrix.tocoo(copy=matrix.format == "bsr")
    if matrix.format == "bsr" and matrix.blocksize != (1, 1):
        entries.eliminate_zeros()
    return {
        "tails": entries.row,
        "heads": entries.col,
        "weights": entries.data,
        "vertex_count": matrix.shape[0],
    }


def to_networkx(
    arcs: Arcs,
    labels: Sequence[Any],
    numbers: Mapping[str, Floats | None],
    positions: Floats | None,
) -> Any:
    import networkx

    graph = networkx.MultiDiGraph()
    graph.add_nodes_from((label, {}) for label in labels)
    if positions is not None:
        for label, point in zip(labels, positions.tolist(), strict=True):
            graph.nodes[label]["pos"] = tuple(point)
    columns = {name: values.tolist() for name, values in numbers.items() if values is not None}
    for arc, (tail, head) in enumerate(zip(arcs.tails.tolist(), arcs.heads.tolist(), strict=True)):
        attributes = {name: float(values[arc]) for name, values in columns.items()}
        graph.add_edge(labels[tail], labels[head], arc=arc, **attributes)
    return graph


def to_scipy(arcs: Arcs, weights: Floats) -> Any:
    from scipy.sparse import csr_array

    count, is_open = arcs.vertex_count, weights < np.inf
    pairs = arcs.tails[is_open].astype(np.int64) * count + arcs.heads[is_open]
    pairs, entries = np.unique(pairs, return_inverse=True)
    lightest = np.full(len(pairs), np.inf)
    np.minimum.at(lightest, entries, weights[is_open])
    rows, columns = np.array(np.divmod(pairs, max(count, 1)), np.int32)
    return csr_array((lightest, (rows, columns)), shape=(count, count))
