"""SciPy's view of a list of arcs. SciPy is slow to load, so that waits for the first call."""

from typing import Any

import numpy as np

from _planarsp.runtime.arrays import Indices


def link_matrix(tails: Any, heads: Any, count: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(tails)), (tails, heads)), (count, count))


def components_of(tails: Any, heads: Any, count: int) -> Indices:
    """The number of each vertex's component, whichever way the arcs go."""
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(link_matrix(tails, heads, count))[1])
