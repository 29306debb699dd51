"""Searches on any union of dense distance graphs and plain arcs."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    EXACT_LIMIT,
    MOST_ITEMS,
    NONE,
    WIDTHS,
    Arcs,
    Floats,
    Indices,
    InputError,
    Job,
    Numbers,
    SharedLock,
    from_integers,
    index_array,
    read_only,
    real_array,
    record_of,
    to_integers,
)
from _planarsp.search.paths import ROUNDING
from _planarsp.search.weights import (
    TOLERANCE,
    Scale,
    Weights,
    check_weights,
    choose_width,
    total_exponent,
    unit_for,
)
from ddg.fr import (
    HAS_CYCLE,
    UNFINISHED,
    Matrix,
    PlainArcs,
    describe_union,
    monge_step,
    new_loaded,
    search,
    set_potential,
    settle,
)
from ddg.toolkit.one_piece import DenseDistanceGraph, PieceGraph, place_of

_BITS = WIDTHS[-1]
_MISSING = _BITS - 57  # This leaves headroom to count 2**52 missing arcs on a path.


class _Arrays(NamedTuple):
    distances: Floats
    predecessors: Indices
    origins: Indices


class Routes(_Arrays):
    """The result of a search on a `GraphUnion`, with an entry for each of its `vertices`.

    Parameters
    ----------
    distances : numpy.ndarray of float
        Each vertex's distance, or `inf` if it is out of reach.
    predecessors : numpy.ndarray of int
        The vertex before each, or -1 where no entry or arc improved it.
    origins : numpy.ndarray of int
        What leads there from that vertex: i for the union's graph i, and then its plain arcs,
        counted on from there. It is -1 where there is no predecessor. A cover counts the pieces of
        the decomposition instead, and its numbers are meant for `GraphUnion.path` alone.

    Examples
    --------
    >>> union = GraphUnion([], tails=[0, 1], heads=[1, 2], weights=[4, -3])
    >>> union.dijkstra(0, [0, 0, -3]).predecessors.tolist()
    [-1, 0, 1]
    """

    work: int = 0
    """The entries and arcs that the search read."""
    depth: int = 0
    """The steps that waited for one another: one Bellman–Ford step, or the settled vertices."""


def counted(routes: Routes, work: int, depth: int) -> Routes:
    routes.work, routes.depth = int(work), int(depth)
    return routes


class GraphUnion:
    """Dense distance graphs of any pieces, joined at equal vertices, and some plain arcs.

    Parameters
    ----------
    graphs : iterable of DenseDistanceGraph
        Results of `DenseDistanceGraphs.of` or `DenseDistanceGraphs.external`.
    tails, heads : array_like of int, optional
        The ends of each plain arc. By default there are none.
    weights : array_like of float, optional
        The weight of each plain arc.

    Raises
    ------
    InputError
        If one of `graphs` is not a dense distance graph, or the arcs or weights are not valid.

    Notes
    -----
    Building takes time linear in the entries. Labels and potentials are arrays in the order of
    `vertices`. Whole weights are exact. Others include their slack of 2**-36, and labels are
    rounded up to a unit far below the least weight.

    References
    ----------
    Fakcharoenphol and Rao (2006).

    Examples
    --------
    >>> from ddg import DenseDistanceGraphs
    >>> from separators import Topology
    >>> ring = Topology(range(30), [*range(1, 30), 0])
    >>> graphs, half = DenseDistanceGraphs(ring, [1] * 30), ring.decomposition.root.children[0]
    >>> union = GraphUnion([graphs.of(half)], tails=[15], heads=[29], weights=[2])
    >>> union.vertices.tolist(), union.dijkstra(0, [0, 0, 0]).distances.tolist()
    ([0, 15, 29], [0.0, 15.0, 17.0])
    """

    def __init__(
        self,
        graphs: Iterable[DenseDistanceGraph],
        tails: ArrayLike = (),
        heads: ArrayLike = (),
        weights: ArrayLike = (),
    ) -> None:
        parts = list(graphs) if isinstance(graphs, Iterable) else [graphs]
        if not all(isinstance(graph, DenseDistanceGraph) for graph in parts):
            raise InputError("graphs must be results of DenseDistanceGraphs.of or .external")
        ends = index_array(tails, "tails", MOST_ITEMS), index_array(heads, "heads", MOST_ITEMS)
        if len(ends[0]) != len(ends[1]):
            raise InputError(f"there are {len(ends[0]):,} tails but {len(ends[1]):,} heads")
        vertices = np.unique(np.concatenate([*ends, *(graph.vertices for graph in parts)]))
        self.vertices: Indices = read_only(vertices)
        """The vertices of all the graphs and arcs, in ascending order."""
        arcs = Arcs(self._places(ends[0]), self._places(ends[1]), len(vertices))
        with Job(len(arcs.tails)) as job:
            checked = check_weights(weights, arcs, job)
        checked.require_in_range()
        records = list(map(record_of, parts))
        every = [
            checked,
            *{id(each.hierarchy): each.hierarchy.weights for each in records}.values(),
        ]
        self._scale = _common_scale(every, len(vertices))
        self._is_whole = not any(each.slack for each in every)
        of_arcs = TOLERANCE * np.abs(checked.values) if checked.slack else np.zeros(len(ends[0]))
        self._tolerances = np.concatenate([list(map(_tolerance, records)), of_arcs])
        self._potential = np.full(len(vertices), np.nan)
        self._graphs, self._lock = parts, SharedLock()
        self._limit = 2.0 ** min(self._scale.unit + _MISSING - 3, 1020)
        rescaled = [
            _rescaled(record_of(graph), self._scale).part(self._places(graph.vertices), origin)
            for origin, graph in enumerate(parts)
        ]
        numbers = self._scale.to_numbers(checked.slackened(), _MISSING)
        plain = PlainArcs(arcs.tails, arcs.heads, numbers, len(parts))
        self._union = new_loaded(describe_union(arcs.vertex_count, self._scale, rescaled, plain))

    def __repr__(self) -> str:
        return f"<GraphUnion on {len(self.vertices):,} vertices>"

    def _places(self, vertices: Indices) -> Indices:
        return np.searchsorted(self.vertices, vertices).astype(np.int32)

    def bellman_ford_step(self, labels: ArrayLike) -> Routes:
        """Lower each label to the best of a tail's label plus one entry or arc.

        Parameters
        ----------
        labels : array_like of float
            A label for each of `vertices`, which may be `inf`.

        Returns
        -------
        Routes
            The new labels, and what lowered each.

        Raises
        ------
        InputError
            If `labels` has the wrong shape, or a label is NaN or too large beside the weights.

        Notes
        -----
        For graphs of b vertices in all and m arcs it takes O(b α(b) + m) time. A cover reads all
        entries of its graphs, which are not Monge.

        References
        ----------
        Klawe and Kleitman (1990).

        Karczmarz and Sankowski (2021), Lemma 18.

        Examples
        --------
        >>> union = GraphUnion([], tails=[0, 1], heads=[1, 2], weights=[4, -3])
        >>> union.bellman_ford_step([0, np.inf, np.inf]).distances.tolist()
        [0.0, 4.0, inf]
        """
        given = self._per_vertex(labels, "labels", np.inf)
        routes = self._step(given)
        has_fallen = (routes.predecessors != NONE) & (routes.distances < given)
        ends = (np.where(has_fallen, each, NONE) for each in routes[1:])
        return counted(Routes(np.where(has_fallen, routes.distances, given), *ends), routes.work, 1)

    def dijkstra(
        self,
        source: int | None,
        potential: ArrayLike,
        *,
        sources: Iterable[int] | Mapping[int, float] | None = None,
        closed_vertices: Iterable[int] = (),
    ) -> Routes:
        """Find the shortest paths from one vertex or several, by FR-Dijkstra or on a cover by rows.

        Parameters
        ----------
        source : int or None
            One of `vertices`, or None if there are `sources`.
        potential : array_like of float
            A value p for each of `vertices`. ``w + p[tail] - p[head]`` must not be negative on any
            entry or arc, up to rounding on weights that are not whole.
        sources : iterable or mapping, optional
            Some of `vertices` to start from, or a dict of their starting distances.
        closed_vertices : iterable of int, optional
            Some of `vertices` that no path may use. On a union from `DenseDistanceGraphs.cover`
            that is exact. On any other, the path behind an entry may still pass them.

        Returns
        -------
        Routes
            The distances, and a tree of shortest paths.

        Raises
        ------
        InputError
            If a vertex is not among `vertices`, or the potential is not feasible.

        Notes
        -----
        For graphs of b vertices in all and m arcs it takes O(b log² b + m log m) time, and time
        linear in the entries whenever the potential is a new one. A cover reads the whole row of
        each vertex that it scans.

        References
        ----------
        Fakcharoenphol and Rao (2006).

        Karczmarz and Sankowski (2021), Lemma 19.

        Examples
        --------
        >>> union = GraphUnion([], tails=[0, 1], heads=[1, 2], weights=[4, -3])
        >>> union.dijkstra(0, [0, 0, -3]).distances.tolist()
        [0.0, 4.0, 1.0]
        """
        if (source is None) == (sources is None):
            raise InputError("give a source or sources=, and not both")
        labels = np.full(len(self.vertices), np.inf)
        closed = self._listed(closed_vertices, "closed_vertices")
        places = self._listed([source] if sources is None else sources, "sources")
        distances = list(sources.values()) if isinstance(sources, Mapping) else 0
        labels[places] = real_array(distances, "sources")
        labels = self._per_vertex(labels, "sources", np.inf)
        given = self._per_vertex(potential, "potential", 0)
        starts = np.setdiff1d(np.flatnonzero(labels < np.inf), closed)
        routes = self._search(starts, labels[starts], given, closed)
        routes.distances[closed] = labels[closed]
        routes.predecessors[closed] = NONE
        routes.origins[closed] = NONE
        vars(routes)["_origin"] = self.vertices, _Arrays._make(each.copy() for each in routes)
        return routes

    def path(self, routes: Routes, target: int) -> Indices | None:
        """List the arcs of the whole graph along which a search came to a vertex.

        Parameters
        ----------
        routes : Routes
            The result of `dijkstra` on this union.
        target : int
            One of `vertices`.

        Returns
        -------
        numpy.ndarray of int or None
            The numbers of the topology's arcs, or None if the target is out of reach. The plain arc
            i that the constructor was given stands as ``~i``.

        Raises
        ------
        InputError
            If `target` is not among `vertices`, or the routes are not from a search on this union.

        Examples
        --------
        >>> union = GraphUnion([], tails=[0, 1], heads=[1, 2], weights=[4, -3])
        >>> (~union.path(union.dijkstra(0, [0, 0, -3]), 2)).tolist()
        [0, 1]
        """
        vertices, steps = getattr(routes, "_origin", (None, None))  # Kernels trust this own copy.
        if vertices is not self.vertices:
            raise InputError("routes must be the result of dijkstra on this union")
        distances, predecessors, origins = cast(_Arrays, steps)
        places = [place_of(target, self.vertices)]
        while (before := predecessors[places[-1]]) != NONE:
            places.append(int(np.searchsorted(self.vertices, before)))
        if distances[places[0]] == np.inf:
            return None
        return self._arcs_along(self.vertices[places[::-1]], origins[places[-2::-1]])

    def _arcs_along(self, vertices: Indices, origins: Indices) -> Indices:
        count = len(self._graphs)
        hops = zip(origins.tolist(), pairwise(vertices.tolist()), strict=True)
        parts = [
            self._graphs[at].path(*ends) if at < count else [~(at - count)] for at, ends in hops
        ]
        return np.concatenate([np.empty(0, np.int32), *parts], dtype=np.int32)

    def _listed(self, vertices: Iterable[Any], name: str) -> Indices:
        if not np.iterable(vertices):
            raise InputError(f"{name} must be a list of vertices, not {vertices!r:.60}")
        return np.array([place_of(vertex, self.vertices) for vertex in vertices], np.int64)

    def _search(
        self, starts: Indices, labels: Floats, potential: Floats, closed: Indices
    ) -> Routes:
        with self._lock.mutex:
            if not np.array_equal(potential, self._potential):
                self._adopt(potential)
            union, first = self._union, np.full(len(self.vertices), np.inf)
            first[starts], rows = labels, union.first_rows.copy()
            rows[closed] = NONE
            self._start(first)
            search(union._replace(first_rows=rows))
            return self._routes(self._is_whole and np.array_equal(labels, np.floor(labels)))

    def _start(self, labels: Floats) -> Numbers:
        union, numbers = self._union, self._scale.to_numbers(labels, self._scale.infinity)
        union.labels.distances[:], union.labels.parents[:] = numbers, NONE
        union.envelope.reads[0] = union.counts["depth"] = 0
        return numbers

    def _per_vertex(self, values: ArrayLike, name: str, exempt: float) -> Floats:
        array = real_array(values, name).astype(np.float64)
        if array.shape != self.vertices.shape:
            raise InputError(f"{name} must have shape {self.vertices.shape}, not {array.shape}")
        for place in np.flatnonzero(~(np.abs(array) < self._limit) & (array != exempt))[:1]:
            rule = f"beside these weights the limit on a magnitude is {self._limit:.3g}"
            raise InputError(f"{name}[{place}] is {array[place]}; {rule}")
        return array

    def _step(self, labels: Floats) -> Routes:
        with self._lock.mutex:
            monge_step(self._union, self._start(labels))
            return self._routes(self._is_whole and are_exact(labels))

    def _adopt(self, potential: Floats) -> None:
        """Check a potential, and let Bellman–Ford make up for its rounding."""
        self._potential = np.full(len(potential), np.nan)
        lowered, union = self._step(potential), self._union
        excess, status = potential - lowered.distances, UNFINISHED
        is_exact = self._is_whole and np.array_equal(potential, np.floor(potential))
        rounding = 0.0 if is_exact else ROUNDING * np.abs(potential).max()
        is_broken = excess > np.append(self._tolerances, 0)[lowered.origins] + rounding
        for head in np.flatnonzero(is_broken | (is_exact & (lowered.origins != NONE)))[:1]:
            raise InputError(
                f"the potential is not feasible: from {lowered.predecessors[head]} to "
                f"{self.vertices[head]} the reduced weight is negative"
            )
        while status == UNFINISHED:
            status = settle(union, 1, np.empty((2, len(potential)), np.int32))
        if status == HAS_CYCLE:
            raise InputError("no potential is feasible, since the union has a negative cycle")
        set_potential(union, union.labels.distances)
        self._potential = potential

    def _routes(self, must_be_exact: bool) -> Routes:
        """Distances are rounded up, so that no cycle of weight zero lowers them step after step."""
        labels, scale = self._union.labels, self._scale
        exact = to_integers(labels.distances)
        nearest, is_finite = exact.astype(np.float64), exact < 1 << scale.missing - 1
        above = np.where(nearest.astype(object) < exact, np.nextafter(nearest, np.inf), nearest)
        distances = np.ldexp(np.where(is_finite, above, np.inf), scale.unit)
        if must_be_exact:
            require_exact(distances)
        has_parent, tails = (labels.parents != NONE) & is_finite, self._union.tails[labels.parents]
        predecessors = self.vertices[np.where(has_parent, tails["vertex"], 0)]
        ends = (np.where(has_parent, each, NONE) for each in (predecessors, tails["origin"]))
        counts = self._union.envelope.reads[0], self._union.counts["depth"][0]
        return counted(Routes(distances, *ends), *counts)


def _common_scale(every: list[Weights], vertex_count: int) -> Scale:
    """A scale with equal headroom below and above the weights."""
    every = [weights for weights in every if weights.largest > 0]
    finest = min(map(unit_for, every), default=0)
    top = max((total_exponent(each.values, each.largest) for each in every), default=0)
    span = top + vertex_count.bit_length() + 5 - finest
    if every:
        magnitudes = min(each.smallest for each in every), max(each.largest for each in every)
        choose_width(span + _BITS - _MISSING, *magnitudes)
    return Scale(_BITS, finest - (_MISSING - span) // 2, _MISSING)


def _tolerance(graph: PieceGraph) -> float:
    """How far rounding may have moved one of its distances."""
    weights, count = graph.hierarchy.weights, len(graph.hierarchy.layout.rank_vertices)
    return TOLERANCE * weights.largest * count if weights.slack else 0.0


def _rescaled(graph: PieceGraph, scale: Scale) -> Matrix:
    old, entries = graph.hierarchy.scale, to_integers(graph.matrix.values)
    lacking = (entries + (1 << old.missing - 1)) >> old.missing
    lengths = (entries - (lacking << old.missing)) << max(old.unit - scale.unit, 0)
    rescaled = lengths + (lacking << scale.missing)
    rescaled[entries == 1 << old.infinity] = 1 << scale.infinity
    return graph.matrix._replace(values=from_integers(rescaled, scale.bits))


def are_exact(labels: Floats) -> bool:
    finite = labels[labels < np.inf]
    return bool(((finite == np.floor(finite)) & (np.abs(finite) < EXACT_LIMIT)).all())


def require_exact(distances: Floats) -> None:
    if (np.abs(distances[distances < np.inf]) >= EXACT_LIMIT).any():
        raise InputError("a distance reaches 2**53, and whole weights are exact only below that")
