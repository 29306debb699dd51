"""Matrices that outgrow one machine, as lazy Dask arrays."""

import copy
import uuid
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from _planarsp.runtime import Indices, InputError, Job, record_of
from ddg.elimination import LANES
from planarsp.engine import Oracle
from planarsp.solvers.matrices import matrix_ends, matrix_type
from planarsp.solvers.oracle import DistanceOracle

__all__ = ["distance_matrix"]

_BLOCK_ENTRIES = 1 << 24
_MOST_COLUMNS = 1 << 21


def distance_matrix(
    graph: Any,
    sources: Iterable[Any] | None = None,
    targets: Iterable[Any] | None = None,
    *,
    weight: Any = "weight",
    chunks: Any = "auto",
    dtype: DTypeLike = np.float64,
) -> Any:
    """Give `planarsp.distance_matrix` as a Dask array, whose blocks are computed where needed.

    Parameters
    ----------
    graph : Graph, graph_like or DistanceOracle
        Anything that a solver takes, or an oracle, whose weights of this moment count.
    sources : iterable of labels, optional
        The vertices of the rows; by default all.
    targets : iterable of labels, optional
        The vertices of the columns; by default all.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the weights. None counts each arc as 1.
    chunks : int, tuple or str, default "auto"
        Anything that Dask takes. "auto" is whole rows where they fit, in multiples of 24, since so
        many sources share a sweep.
    dtype : {float64, float32}, default float64
        The type of the result.

    Returns
    -------
    dask.array.Array
        A row for each source and a column for each target.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle.
    InputError
        If a label names no vertex, or the chunks cannot be used.
    ImportError
        If Dask is not installed.

    Notes
    -----
    The oracle is built here, so bad input and a negative cycle raise at once. It is one key of the
    task graph: each worker gets it once, and again if it is lost, and merges its pieces once. A
    block then takes the time of `DistanceOracle.matrix`.

    Examples
    --------
    >>> from planarsp import Graph
    >>> from planarsp.distributed import distance_matrix
    >>> distance_matrix(Graph([0, 1], [1, 2], [4, -3])).min(axis=1).compute().tolist()
    [0.0, -3.0, 0.0]
    """
    try:
        import dask
        import dask.array
    except ImportError as error:
        raise ImportError('planarsp.distributed needs Dask: pip install "dask[array]"') from error
    kind = matrix_type(dtype)
    if isinstance(graph, DistanceOracle) and weight != "weight":
        raise InputError("an oracle has its weights already, so weight= does not apply")
    given = graph if isinstance(graph, DistanceOracle) else DistanceOracle(graph, weight=weight)
    oracle = record_of(given).oracle
    oracle = copy.copy(oracle) if given is graph else oracle
    oracle.threads = 1
    if oracle.spec.method == "labels":  # matrices have no use for them
        oracle.spec = oracle.spec._replace(method="ddg")
    starts, ends = matrix_ends(given.graph, sources, targets)
    if isinstance(chunks, str) and chunks == "auto":
        columns = min(max(len(ends), 1), _MOST_COLUMNS)
        chunks = max(_BLOCK_ENTRIES // columns // LANES, 1) * LANES, columns
    try:
        sizes = dask.array.core.normalize_chunks(chunks, (len(starts), len(ends)), dtype=kind)
        if not all(sizes) or min(map(min, sizes)) < 0:
            raise ValueError("sizes must be positive")
    except (ValueError, TypeError, ZeroDivisionError) as error:
        cause = "sizes must be positive" if isinstance(error, ZeroDivisionError) else error
        raise InputError(f"chunks cannot be {chunks!r:.60}: {cause}") from None
    token = uuid.uuid4().hex
    shared = dask.delayed(oracle, name=f"planarsp-oracle-{token}", traverse=False)
    rows = dask.array.from_array(starts, (sizes[0],), name=f"planarsp-sources-{token}")
    columns = dask.array.from_array(ends, (sizes[1],), name=f"planarsp-targets-{token}")
    return dask.array.blockwise(
        *(_block, "ij", rows, "i", columns, "j"),
        oracle=shared,
        kind=kind,
        name=f"planarsp-distances-{token}",
        meta=np.empty((0, 0), kind),
    )


def _block(sources: Indices, targets: Indices, oracle: Oracle, kind: np.dtype[Any]) -> NDArray[Any]:
    block = np.empty((len(sources), len(targets)), kind)
    oracle.fill(np.array(sources), np.array(targets), block, Job(0, 1))
    return block
