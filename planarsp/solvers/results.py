"""The records that solvers return."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import (
    NONE,
    Floats,
    Indices,
    InfeasibleError,
    Job,
    Mask,
    NegativeCycleError,
    record_of,
)
from _planarsp.search.paths import (
    Explored,
    PathTree,
    all_explored,
    arcs_between,
    cut_off,
    parents_of,
    roots_of,
)
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.describing import describe_label, describe_number, describe_route
from planarsp.graph.labels import Labels
from planarsp.solvers.sources import TreeQuestion


class Brief:
    """A dataclass that shows no field with its default value, nor the middle of a long list."""

    def __repr__(self) -> str:
        shown = (each for each in fields(cast(Any, self)) if each.repr)
        values = ((each, getattr(self, each.name)) for each in shown)
        parts = (f"{each.name}={_brief(value)}" for each, value in values if value != each.default)
        return f"{type(self).__name__}({', '.join(parts)})"


def _brief(value: Any) -> str:
    if not isinstance(value, list | tuple) or len(value) < 2:
        return repr(value)
    items = describe_route(list(map(repr, value)), ", ")
    return f"[{items}]" if isinstance(value, list) else f"({items})"


@dataclass(frozen=True, repr=False)
class Path(Brief):
    """A path, in which `arcs[i]` runs from `vertices[i]` to `vertices[i + 1]`.

    Examples
    --------
    >>> from planarsp import Graph, shortest_path
    >>> path = shortest_path(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0, 2)
    >>> path.vertices, path.arcs, path.weight
    ([0, 1, 2], [0, 2], 1.0)
    """

    vertices: list[Any]
    """The labels of its vertices, in order."""
    arcs: list[int]
    """The numbers of its arcs, in order."""
    weight: float
    """The sum of the weights of its arcs."""
    claim: Literal["shortest", "longest", "path"] = "shortest"
    """What it is among the paths between its ends. A battery's is just a "path"."""
    closed_arcs: tuple[int, ...] = ()
    """The arcs that the paths must avoid."""
    closed_vertices: tuple[Any, ...] = ()
    """The labels of the vertices that the paths must avoid."""


CycleClaim = Literal["negative", "fewest arcs", "positive", "lightest", "girth", "cycle"]


@dataclass(frozen=True, repr=False)
class Cycle(Brief):
    """A simple cycle: `arcs[i]` leaves `vertices[i]`, and the last arc returns to the first.

    Examples
    --------
    >>> from planarsp import Graph, find_negative_cycle
    >>> find_negative_cycle(Graph([0, 1], [1, 0], [1, -4]))
    Cycle(vertices=[0, 1], arcs=[0, 1], weight=-3.0)
    """

    vertices: list[Any]
    """The labels of its vertices, in order."""
    arcs: list[int]
    """The numbers of its arcs, in order."""
    weight: float
    """The sum of the weights of its arcs."""
    method: str | None = field(default=None, compare=False, repr=False)
    """The method that found it."""
    claim: CycleClaim = "negative"
    """It is "negative", negative with the "fewest arcs", "positive", the "lightest", or the
    "girth", which is the lightest that does not go straight back. That of an `OptimalCycle` is only
    a "cycle", since the rest is claimed there."""


class TreeRecord(NamedTuple):
    """What a `ShortestPaths` answers, and the rest of its proof."""

    question: TreeQuestion
    explored: Explored | None  # under a cutoff: the tree before it was cut
    weights: Floats  # of the graph
    closed_arcs: tuple[int, ...] = ()
    closed_vertices: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class ShortestPaths:
    """Distances and a tree of paths from one source or several, in the order of `graph.labels`.

    If they were asked for in `reverse`, the paths run to the sources.

    Examples
    --------
    >>> from planarsp import Graph, shortest_paths
    >>> tree = shortest_paths(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0)
    >>> tree.distances.tolist(), tree.parent_arcs.tolist()
    ([0.0, 4.0, 1.0], [-1, 0, 2])
    """

    source: Any
    """The label of the source, or None if `sources` were given."""
    distances: Floats
    """The distance of each vertex: `inf` where it is out of reach, or above the cutoff."""
    parent_arcs: Indices
    """The last arc of each vertex's path, or in `reverse` the first; -1 where a path starts and
    where there is none. A vertex above the cutoff has one only if a path passes through it."""
    method: str
    """The method that ran."""
    _labels: Labels = field(repr=False)
    _tails: Indices = field(repr=False)  # in reverse, the heads
    _record: TreeRecord = field(repr=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """A search of a small region fills the arrays over all vertices only on demand."""
            if name not in ("distances", "parent_arcs"):
                raise AttributeError(f"'ShortestPaths' object has no attribute {name!r}")
            question, explored, *_ = self._record
            tree = cut_off(explored.tree(len(self._labels.values)), self._tails, question.cutoff)
            vars(self).update(tree._asdict())
            return vars(self)[name]

    @property
    def sources(self) -> dict[Any, float]:
        """The starting distance of each source, by its label."""
        starts = tree_record(self).question.starts
        return dict(zip(self._labels.of(starts.vertices), starts.distances.tolist(), strict=True))

    @property
    def cutoff(self) -> float:
        """Distances above this are left out. It is `inf` if none was given."""
        return tree_record(self).question.cutoff

    @property
    def reverse(self) -> bool:
        """Whether the paths run to the sources."""
        return tree_record(self).question.is_reversed

    @property
    def claim(self) -> Literal["shortest", "longest"]:
        """What each path is among those from the sources."""
        return "longest" if tree_record(self).question.is_longest else "shortest"

    @property
    def closed_arcs(self) -> tuple[int, ...]:
        """The arcs that the paths must avoid."""
        return tree_record(self).closed_arcs

    @property
    def closed_vertices(self) -> tuple[Any, ...]:
        """The labels of the vertices that the paths must avoid."""
        return tree_record(self).closed_vertices

    @cached_property
    def origins(self) -> Indices:
        """Per vertex: the position in `sources` of the one that its path starts from, or -1.

        For a single `source` that is 0.
        """
        starts, places, *_ = tree_record(self).question
        by_root = np.full(len(self.distances), NONE, np.int32)
        by_root[starts.vertices] = 0 if places is None else places
        with Job(len(by_root)) as job:
            roots = roots_of(parents_of(self.parent_arcs, self._tails), job)
        return np.where(self.distances < np.inf, by_root[roots], np.int32(NONE))

    def origin(self, target: Any) -> Any:
        """Find the source that is nearest to a vertex.

        Parameters
        ----------
        target : label
            The vertex.

        Returns
        -------
        label or None
            None if the vertex is at the distance `inf`.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, shortest_paths
        >>> shortest_paths(Graph([0, 1], [2, 2], [5, 3]), sources=[0, 1]).origin(2)
        1
        """
        if (path := self.path(target)) is None:
            return None
        return path.vertices[-1 if self.reverse else 0]

    def distance(self, target: Any) -> float:
        """Look up the distance of a vertex.

        Parameters
        ----------
        target : label
            The vertex.

        Returns
        -------
        float
            `inf` if it is out of reach, or above the cutoff.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, shortest_paths
        >>> tree = shortest_paths(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0)
        >>> tree.distance(2)
        1.0
        """
        return self._distance(self._labels.vertex(target))

    def path(self, target: Any) -> Path | None:
        """List the path to a vertex, or in `reverse` from it.

        Parameters
        ----------
        target : label
            The vertex.

        Returns
        -------
        Path or None
            None if the vertex is at the distance `inf`.

        Raises
        ------
        InputError
            If a label names no vertex.

        Examples
        --------
        >>> from planarsp import Graph, shortest_paths
        >>> tree = shortest_paths(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0)
        >>> tree.path(2).vertices
        [0, 1, 2]
        """
        vertex = self._labels.vertex(target)
        if (distance := self._distance(vertex)) == np.inf:
            return None
        question, explored, weights, *closed = tree_record(self)
        if explored is not None and "parent_arcs" not in vars(self):
            arcs = explored.arcs_to(vertex, self._tails)
        else:
            root = NONE if question.places is not None else self._labels.vertex(self.source)
            parent_arcs = np.ascontiguousarray(self.parent_arcs, np.int32)
            arcs = arcs_between(parent_arcs, self._tails, root, vertex)
        vertices = np.append(self._tails[arcs], vertex)
        if question.starts.distances.any():
            distance = math.fsum(weights[arcs].tolist())
        step = -1 if question.is_reversed else 1
        route = self._labels.of(vertices[::step]), arcs[::step].tolist(), distance
        return Path(*route, self.claim, *closed)

    def to_dict(self) -> dict[Any, float]:
        """Give the distances by label, as NetworkX does.

        Returns
        -------
        dict
            The distance of each vertex within reach.

        Examples
        --------
        >>> from planarsp import Graph, shortest_paths
        >>> tree = shortest_paths(Graph([0, 0, 1], [1, 2, 2], [4, 2, -3]), 0)
        >>> tree.to_dict()
        {0: 0.0, 1: 4.0, 2: 1.0}
        """
        question, explored, *_ = tree_record(self)
        if explored is not None and "distances" not in vars(self):
            is_near = explored.distances <= question.cutoff
            vertices, distances = explored.vertices[is_near], explored.distances[is_near]
            return dict(zip(self._labels.of(vertices), distances.tolist(), strict=True))
        pairs = zip(self._labels.values, self.distances.tolist(), strict=True)
        return {label: distance for label, distance in pairs if distance < math.inf}

    def _distance(self, vertex: int) -> float:
        if "distances" in vars(self):
            return float(self.distances[vertex])
        question, explored, *_ = tree_record(self)
        distance = math.inf if explored is None else explored.distance_to(vertex)
        return distance if distance <= question.cutoff else math.inf


@dataclass(frozen=True, eq=False)
class OptimalCycle:
    """A cycle with the best mean or ratio, and a potential that proves that none is better.

    Under the costs w − value × t, negated for a maximum, the cycle costs zero, and cost +
    potential[tail] − potential[head] >= 0 on every arc. For a mean, each t is 1.

    Examples
    --------
    >>> from planarsp import Graph, minimum_mean_cycle
    >>> best = minimum_mean_cycle(Graph([0, 1], [1, 0], [1, -4]))
    >>> best.value, best.cycle.arcs, best.time
    (Fraction(-3, 2), [0, 1], 2.0)
    """

    value: Fraction | float
    """`cycle.weight / time`: exact if all weights and times are whole."""
    cycle: Cycle
    """The best cycle."""
    time: float
    """The sum of the cycle's times, or for a mean its number of arcs."""
    potential: Floats | None = field(repr=False)
    """The potential of each vertex, rounded, in the order of `graph.labels`. None if the cycle
    `is_two_way`, for which no potential is a proof."""
    scaled_potential: NDArray[Any] | None = field(repr=False)
    """If `value` is a fraction p / q: integers that are exactly feasible for q w − p t, negated
    for a maximum. They are int64, or Python ints where they need to be."""
    method: str
    """The method that ended the search."""
    is_maximum: bool = field(repr=False)
    """Whether the value is the greatest, and not the least."""
    is_ratio: bool = field(repr=False)
    """Whether the times are the graph's."""
    rounds: int = field(repr=False)
    """Howard's improvements, Newton's steps, or the runs of Megiddo's generic steps."""
    tests: int = field(repr=False)
    """How many ratios were tested for a negative cycle, on the decomposition or by matching."""
    is_two_way: bool = field(default=False, repr=False)
    """Whether going along an edge and straight back was left out."""


@dataclass(frozen=True, eq=False)
class Flow:
    """A flow that meets `demands`, or a maximum flow from `source` to `sink` with a minimum cut.

    Examples
    --------
    >>> from planarsp import Graph, maximum_flow
    >>> flow = maximum_flow(Graph([0, 1], [1, 2], [4, 3]), 0, 2)
    >>> flow.value, flow.flows.tolist()
    (3.0, [3.0, 3.0])
    """

    value: float
    """What reaches the sink, or the sum of the positive demands."""
    flows: Floats = field(repr=False)
    """The flow on each arc. It may go round cycles, but never both ways between two vertices."""
    method: str
    """The method that ran."""
    source: Any = None
    """The label of the source, or None under demands or several sources."""
    sink: Any = None
    """The label of the sink, or None under demands or several sinks."""
    source_side: Mask | None = field(default=None, repr=False)
    """Per vertex: whether it is on the source's side of a minimum cut. None under demands."""
    demands: Floats | None = field(default=None, repr=False)
    """Per vertex: inflow minus outflow. None for a maximum flow."""
    capacity: Any = field(default="capacity", repr=False)
    """The column or the attribute that was taken as the capacities."""
    sources: list[Any] | None = field(default=None, repr=False)
    """The labels of the sources, if they were given as a list."""
    sinks: list[Any] | None = field(default=None, repr=False)
    """The labels of the sinks, if they were given as a list."""


@dataclass(frozen=True, eq=False, repr=False)
class Cut(Brief):
    """A split of the vertices in two, and the arcs from the first part to the second.

    Examples
    --------
    >>> from planarsp import Graph, minimum_cut
    >>> cut = minimum_cut(Graph([0, 1], [1, 0], [4, 3]))
    >>> cut.value, cut.source_side.tolist(), cut.arcs
    (3.0, [False, True], [1])
    """

    value: Fraction | float
    """The weight of the arcs from the first part to the second. For a ratio cut it is their weight
    over their length, which is exact if all numbers are whole."""
    source_side: Mask = field(repr=False)
    """Per vertex: whether it is in the first part."""
    arcs: list[int]
    """The numbers of the arcs from the first part to the second."""
    method: str
    """The method that ran."""
    lengths: Floats | None = field(default=None, repr=False)
    """For a ratio cut: the length of each arc of the graph."""


def terminals_of(flow: Flow) -> tuple[list[Any], list[Any]]:
    """The sources and the sinks of a maximum flow."""
    return flow.sources or [flow.source], flow.sinks or [flow.sink]


def tree_record(result: ShortestPaths) -> TreeRecord:
    return result._record  # noqa: SLF001


def make_shortest_paths(
    graph: Graph, question: TreeQuestion, found: PathTree | Explored, method: str, *closed: Any
) -> ShortestPaths:
    labels, arcs, weights = labels_of(graph), digraph_of(graph).arcs, digraph_of(graph).weights
    source = labels.values[question.starts.vertices[0]] if question.places is None else None
    tails = arcs.heads if question.is_reversed else arcs.tails
    explored = None
    if isinstance(found, Explored) or question.cutoff < np.inf:
        explored = found if isinstance(found, Explored) else all_explored(found)
    record = TreeRecord(question, explored, weights.values, *closed)
    tree = PathTree(found.distances, found.parent_arcs)
    result = ShortestPaths(source, *tree, method, labels, tails, record)
    if explored is not None:
        del vars(result)["distances"], vars(result)["parent_arcs"]
    return result


def make_path(graph: Graph, arcs: Indices, target: int) -> Path:
    own = digraph_of(graph)
    vertices = [*labels_of(graph).of(own.arcs.tails[arcs]), graph.labels[target]]
    return Path(vertices, arcs.tolist(), math.fsum(own.weights.values[arcs].tolist()))


def make_cycle(graph: Graph, arcs: Indices, method: str, claim: CycleClaim = "negative") -> Cycle:
    """The record of a cycle, which starts at its first vertex in the order of the labels."""
    own = digraph_of(graph)
    tails, weight = own.arcs.tails.take(arcs), math.fsum(own.weights.values.take(arcs).tolist())
    vertices, listed, start = labels_of(graph).of(tails), arcs.tolist(), int(tails.argmin())
    vertices, listed = vertices[start:] + vertices[:start], listed[start:] + listed[:start]
    return Cycle(vertices, listed, weight, method, claim)


def negative_cycle_error(graph: Graph, cycle: Cycle) -> NegativeCycleError:
    message = f"there is a negative cycle of {describe_cycle(cycle)}"
    return NegativeCycleError("; ".join([message, *causes_of(graph, cycle)]), cycle)


def infeasible_cycle(
    graph: Graph, arcs: Indices, cause: str, claim: CycleClaim = "negative"
) -> InfeasibleError:
    cycle = make_cycle(graph, arcs, "auto", claim)
    error = InfeasibleError(f"{cause} of {describe_cycle(cycle)}", cycle.vertices)
    error.cycle = cycle
    return error


def positive_cycle_error(negated: Cycle) -> NegativeCycleError:
    cycle = replace(negated, weight=-negated.weight, claim="positive")
    return NegativeCycleError(f"there is a positive cycle of {describe_cycle(cycle)}", cycle)


def causes_of(graph: Graph, cycle: Cycle) -> list[str]:
    """The plain reason for a negative cycle, if there is one that its owner may have overlooked."""
    arcs, tails, heads, weights = np.array(cycle.arcs), graph.tails, graph.heads, graph.weights
    if (is_negative := record_of(graph).negative_cells) is not None:
        for vertex in tails[arcs][is_negative.ravel()[tails[arcs]]][:1].tolist():
            cell = divmod(vertex, is_negative.shape[1])
            return [
                f"the cause is the negative cost of the raster cell {cell}, which can be entered "
                "again and again; if it marks a barrier, say so (nodata=, --nodata)"
            ]
    arc = int(arcs[np.argmin(weights[arcs])])
    is_back = (heads == tails[arc]) & (tails == heads[arc]) & (weights == weights[arc])
    if tails[arc] == heads[arc] or not is_back.any():
        return []
    ends = (describe_label(graph.labels[each[arc]]) for each in (tails, heads))
    return [
        "the cause is the undirected edge between {} and {}: with a negative weight both ways, "
        "going back and forth on it is a negative cycle".format(*ends)
    ]


def describe_cycle(cycle: Cycle) -> str:
    route = describe_route([*cycle.vertices, cycle.vertices[0]])
    return f"weight {describe_number(cycle.weight)}: {route}"


def describe_tree(result: ShortestPaths) -> str:
    """Describe the question, as in "from Summit", or "to 3 sources within 20"."""
    count = len(result.sources)
    is_single = tree_record(result).question.places is None
    ends = describe_label(result.source) if is_single else f"{count:,} source{'s' * (count != 1)}"
    limit = f" within {describe_number(result.cutoff)}" if result.cutoff < math.inf else ""
    return f"{'to' if result.reverse else 'from'} {ends}{limit}"


def describe_optimum(result: OptimalCycle) -> str:
    """Describe the value, as in "Minimum mean 4/3 = 1.33333333333"."""
    kind = "ratio" if result.is_ratio else "mean"
    value = describe_number(float(result.value))
    if isinstance(result.value, Fraction):
        value = str(result.value) + f" = {value}" * (result.value.denominator > 1)
    return f"{'Maximum' if result.is_maximum else 'Minimum'} {kind} {value}"
