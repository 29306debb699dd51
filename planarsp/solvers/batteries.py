"""How far a battery reaches."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    NONE,
    Floats,
    Indices,
    InputError,
    Progress,
    real_array,
    record_of,
)
from _planarsp.search.paths import arcs_between
from planarsp.engine import clamped_tree
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.inputs import as_graph
from planarsp.solvers.questions import asking
from planarsp.solvers.results import Path, make_path
from planarsp.tables.names import is_length


@dataclass(frozen=True, eq=False)
class BatteryPaths:
    """The most charge with which each vertex can be reached, and the paths that leave it.

    Examples
    --------
    >>> from planarsp import Graph, battery_paths
    >>> battery_paths(Graph([0, 1], [1, 2], [4, 7]), 0, charge=10).charges.tolist()
    [10.0, 6.0, -inf]
    """

    source: Any
    """The label of the vertex where the paths start."""
    initial_charge: float
    """The charge there."""
    max_charge: float
    """What the battery holds."""
    charges: Floats = field(repr=False)
    """Per vertex: the most that can be left on arrival, or `-inf` if it is out of reach."""
    parent_arcs: Indices = field(repr=False)
    """Per vertex: the last arc of its path, or -1."""
    graph: Graph = field(repr=False)
    """The graph that the paths run in."""

    def charge(self, target: Any) -> float:
        """Give the most charge that can be left at a vertex.

        Parameters
        ----------
        target : label
            The vertex.

        Returns
        -------
        float
            `-inf` if it is out of reach.

        Examples
        --------
        >>> from planarsp import Graph, battery_paths
        >>> battery_paths(Graph([0], [1], [4]), 0, charge=10).charge(1)
        6.0
        """
        return float(self.charges[labels_of(self.graph).vertex(target)])

    def path(self, target: Any) -> Path | None:
        """Give a path that leaves the most charge at a vertex.

        Parameters
        ----------
        target : label
            The vertex.

        Returns
        -------
        Path or None
            None if it is out of reach. Its weight does not count charge that is lost.

        Examples
        --------
        >>> from planarsp import Graph, battery_paths
        >>> battery_paths(Graph([0], [1], [4]), 0, charge=10).path(1).vertices
        [0, 1]
        """
        if self.charges[end := labels_of(self.graph).vertex(target)] == -np.inf:
            return None
        arcs = arcs_between(self.parent_arcs, digraph_of(self.graph).arcs.tails, NONE, end)
        return replace(make_path(self.graph, arcs, end), claim="path")


def battery_paths(
    graph: Any,
    source: Any,
    *,
    charge: float,
    max_charge: float = math.inf,
    weight: Any = "weight",
    threads: int | None = None,
    progress: Progress = None,
) -> BatteryPaths:
    """Find all that a battery reaches, and the paths that leave the most charge.

    An arc takes its weight from the charge, and so a negative one gives some back. The charge never
    falls below 0, and what passes `max_charge` is lost.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    source : label
        Where the paths start.
    charge : float
        The charge there.
    max_charge : float, default inf
        What the battery holds.
    weight : str, callable or None, default "weight"
        The edge attribute or the column of the energy that each arc takes.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    BatteryPaths
        The charges and their paths.

    Raises
    ------
    InputError
        If the charge is negative, or more than the battery holds; or if the weights are lengths,
        times or costs by their name, and you have not named them.
    NegativeCycleError
        If arcs lead from the source to a cycle that gains charge, as no real road does.

    Notes
    -----
    It takes one search by Dijkstra's algorithm, after a potential that the `Graph` keeps.

    Examples
    --------
    >>> from planarsp import Graph, battery_paths
    >>> hills = Graph([0, 1, 2], [1, 2, 3], [-5, 8, 3])
    >>> battery_paths(hills, 0, charge=9, max_charge=10).charges.tolist()
    [9.0, 10.0, 2.0, -inf]
    """
    graph = as_graph(graph, weight)
    provenance = record_of(graph).provenance
    name = provenance.weight_name or ""
    if weight == "weight" and not provenance.is_weight_named and is_length(name):
        raise InputError(
            f"the weights are {name!r}, which is no energy by its name; "
            "name the column that drains the battery, with weight= or --weight"
        )
    start, numbers = labels_of(graph).vertex(source), real_array([charge, max_charge], "a charge")
    if numbers.shape != (2,) or not (0 <= numbers[0] <= numbers[1] and numbers[0] < EXACT_LIMIT):
        rule = "charge must be a number from 0 to max_charge, and below 2**53"
        raise InputError(f"{rule}; it is {charge!r:.40}, and max_charge is {max_charge!r:.40}")
    first, most = numbers.astype(np.float64).tolist()
    with asking(graph, threads, progress) as (digraph, job):
        lacks, parent_arcs = clamped_tree(digraph, start, -first, -most, job)
    return BatteryPaths(graph.labels[start], first, most, 0.0 - lacks, parent_arcs, graph)
