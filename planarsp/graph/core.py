"""The graph that every solver takes."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    EXACT_LIMIT,
    Facade,
    Floats,
    Indices,
    InputError,
    Job,
    Mask,
    VerificationError,
    arc_arrays,
    facade_of,
    is_untyped,
    position_array,
    read_only,
    real_array,
    record_of,
    with_record,
)
from _planarsp.search.weights import check_weights
from planarsp.engine import Digraph
from planarsp.graph import data_arrays, meshes, rasters
from planarsp.graph.interchange import Attribute, is_igraph, is_networkx, is_sparse
from planarsp.graph.labels import Labels, in_arc_order, require_one_order
from planarsp.tables.provenance import Provenance
from separators import Topology
from separators.derived import Structure, with_bags
from separators.planar import face_corners
from separators.tree import Decomposition
from separators.width import TreeDecomposition, check_bags


class GraphRecord(NamedTuple):
    """Labels around the engine's record."""

    labels: Labels
    digraph: Digraph
    topology: Topology  # the facade of the digraph's structure
    provenance: Provenance
    negative_cells: Mask | None = None  # of a raster of costs that has some


class Graph(Facade[GraphRecord]):
    """A digraph with a weight on each arc. It never changes, and owns copies of its input.

    Arc i runs from vertex `tails[i]` to vertex `heads[i]`, which are positions in `labels`. Loops,
    parallel arcs and isolated vertices are ordinary, and the graph need not be planar.

    Parameters
    ----------
    tails : array_like of int
        The start of each arc.
    heads : array_like of int
        The end of each arc.
    weights : array_like, optional
        One number for each arc; 1 by default. `inf` closes an arc.
    vertex_count : int, optional
        By default, as many as the labels, the positions or the arcs call for.
    labels : iterable of hashable, optional
        Distinct names for the vertices; `0..n-1` by default.
    times : array_like, optional
        A second number for each arc, such as a transit time.
    positions : array_like of shape (n, 2) or (n, 3), optional
        They speed up embedding and serve plots. A drawing with crossings is fine.
    directed : bool, default True
        If False, arc m + i is added as the reverse of arc i, with the same weight.

    Raises
    ------
    InputError
        If the shapes disagree, an end is no vertex, a label is repeated, or a weight is NaN or
        `-inf`.

    Notes
    -----
    It takes linear time. The embedding and the decomposition are built on first use.

    Examples
    --------
    >>> from planarsp import Graph
    >>> Graph([0, 1], [1, 2], [2.5, -1], labels=["a", "b", "c"])
    <Graph of 3 vertices and 2 arcs>
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        vertex_count: int | None = None,
        labels: Iterable[Hashable] | None = None,
        times: ArrayLike | None = None,
        positions: ArrayLike | None = None,
        directed: bool = True,
    ) -> None:
        if not isinstance(directed, bool | np.bool_):
            raise InputError(f"directed must be True or False, not {directed!r}")
        require_one_order(tails, heads, weights, times)
        names = labels if labels is None or isinstance(labels, Labels) else Labels(labels)
        if names is not None:
            if vertex_count not in (None, len(names.values)):
                count = len(names.values)
                raise InputError(f"there are {count:,} labels, but vertex_count is {vertex_count}")
            vertex_count = len(names.values)
        if not directed:
            tails, heads, _ = arc_arrays(tails, heads, vertex_count)
            weights, times = _twice(weights, "weights", tails), _twice(times, "times", tails)
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        topology = Topology(tails, heads, vertex_count=vertex_count, positions=positions)
        structure = record_of(topology)
        arc_count = len(structure.arcs.tails)
        times = None if times is None else _check_times(times, arc_count)
        with Job.for_one_pass(arc_count) as job:
            weights = np.ones(arc_count) if weights is None else weights
            digraph = Digraph(structure, check_weights(weights, structure.arcs, job), times)
        provenance = Provenance() if directed else Provenance().both_ways(arc_count // 2)
        names = names or Labels(range(digraph.vertex_count))
        super().__init__(GraphRecord(names, digraph, topology, provenance))

    def __repr__(self) -> str:
        return f"<Graph of {self.vertex_count:,} vertices and {self.arc_count:,} arcs>"

    @property
    def _digraph(self) -> Digraph:
        return self._record.digraph

    @property
    def tails(self) -> Indices:
        """Per arc: the position of its start in `labels`."""
        return read_only(self._digraph.arcs.tails)

    @property
    def heads(self) -> Indices:
        """Per arc: the position of its end in `labels`."""
        return read_only(self._digraph.arcs.heads)

    @property
    def weights(self) -> Floats:
        """The weight of each arc, as float64."""
        return read_only(self._digraph.weights.values)

    @property
    def times(self) -> Floats | None:
        """The time of each arc, or None."""
        return None if self._digraph.times is None else read_only(self._digraph.times)

    @property
    def arc_rows(self) -> Indices:
        """Per arc: the row or the edge of the input that it came from, counted from 0.

        A two-way row gives two arcs, and a closed one none. Headers and comments do not count.
        """
        rows = self._record.provenance.rows
        return read_only(np.arange(self.arc_count, dtype=np.int32) if rows is None else rows)

    @property
    def labels(self) -> Sequence[Any]:
        """The names of the vertices, in the order of every per-vertex array."""
        return self._record.labels.values

    @property
    def positions(self) -> Floats | None:
        """A row of coordinates for each vertex, or None."""
        positions = self._digraph.structure.hints.positions
        return None if positions is None else read_only(positions)

    @property
    def vertex_count(self) -> int:
        """The number of vertices, isolated ones included."""
        return self._digraph.vertex_count

    @property
    def arc_count(self) -> int:
        """The number of arcs, closed ones included."""
        return self._digraph.arc_count

    @property
    def is_planar(self) -> bool:
        """Whether it can be drawn without crossings. Closed arcs count."""
        return self._record.topology.is_planar

    @property
    def topology(self) -> Topology:
        """The graph without weights, with its embedding or its Kuratowski subgraph."""
        return self._record.topology

    @property
    def decomposition(self) -> Decomposition:
        """The tree of separators. It is built on first use, and does not depend on the weights."""
        return self._record.topology.decomposition

    def with_weights(self, weights: ArrayLike) -> Graph:
        """Give the same arcs new weights.

        Parameters
        ----------
        weights : array_like of shape (m,)
            One number for each of the `arc_count` arcs.

        Returns
        -------
        Graph
            A graph that shares this one's embedding and decomposition.

        Raises
        ------
        InputError
            If the shape is wrong, or a weight is NaN or `-inf`.

        Examples
        --------
        >>> from planarsp import Graph
        >>> Graph([0, 1], [1, 2]).with_weights([5, -2]).weights.tolist()
        [5.0, -2.0]
        """
        weights = per_arc(self, weights, "weights")
        with Job.for_one_pass(self.arc_count) as job:
            checked = check_weights(weights, self._digraph.arcs, job)
        return with_digraph(self, self._digraph.with_weights(checked))

    def with_tree_decomposition(self, bags: TreeDecomposition | str | os.PathLike[str]) -> Graph:
        """Attach a tree decomposition for the method "treewidth" to use.

        Parameters
        ----------
        bags : separators.TreeDecomposition, str or PathLike
            A decomposition whose vertices are positions in `labels`, or the path of a PACE `.td`
            file, which counts them from 1 or else names them by label.

        Returns
        -------
        Graph
            The same graph with that decomposition.

        Raises
        ------
        InputError
            If the decomposition does not fit the graph.

        Examples
        --------
        >>> from planarsp import Graph, shortest_paths
        >>> from separators import TreeDecomposition
        >>> bags = TreeDecomposition([[0, 1], [1, 2]], [(0, 1)])
        >>> graph = Graph([0, 1], [1, 2]).with_tree_decomposition(bags)
        >>> shortest_paths(graph, 0, method="treewidth").distance(2)
        2.0
        """
        from planarsp.graph.tree_decompositions import readings

        candidates = [bags] if isinstance(bags, TreeDecomposition) else readings(bags, self.labels)
        misfit = None
        with Job(self.arc_count) as job:
            for candidate in candidates:
                try:
                    check_bags(record_of(candidate), self.tails, self.heads, self.labels)
                except VerificationError as error:
                    misfit = misfit or error
                    continue
                structure = with_bags(self._digraph.structure, record_of(candidate), job)
                return _with_structure(self, structure)
        name = "the tree decomposition" if isinstance(bags, TreeDecomposition) else bags
        raise InputError(f"{name} does not fit the graph: {misfit}")

    @classmethod
    def from_edges(
        cls,
        rows: Any,
        *,
        ends: Sequence[str] | None = None,
        weight: str | None = None,
        time: str | None = None,
        directed: bool | None = None,
        directions: Mapping[Any, str] | None = None,
        bipartite: bool | None = None,
        nodata: float | Sequence[float] | None = None,
    ) -> Graph:
        """Convert a table with a row for each arc.

        The columns are found as in `read_graph`.

        Parameters
        ----------
        rows : frame, dict or iterable of tuples
            A pandas, Polars or Arrow frame, a dict of columns, or tuples (u, v, weight).
        ends : (str, str), optional
            The columns of a table's tails and heads. Any column may be named "1", "2" and so on.
        weight : str, optional
            The column of the weights; "none" is 1 on every arc.
        time : str, optional
            The column of the times.
        directed : bool, optional
            True makes each row one arc, and False adds its reverse. By default the table tells.
        directions : mapping, optional
            What the words in a table's column of directions mean, such as `{"0": "both"}`:
            "forward", "backward", "both" or "closed".
        bipartite : bool, optional
            Whether the two ends name different things, whose labels then start with the names of
            their columns.
        nodata : float or sequence of float, optional
            Weights that mean that there is no arc.

        Returns
        -------
        Graph
            Its labels are the table's own ids. Integers are sorted, and others come in the order in
            which they appear.

        Raises
        ------
        InputError
            If the table has a mistake, or can be read in two ways.

        Examples
        --------
        >>> from planarsp import Graph
        >>> graph = Graph.from_edges([("mill", "ford", 2.5), ("ford", "inn", -1)])
        >>> graph.labels, graph.weights.tolist()
        (('mill', 'ford', 'inn'), [2.5, -1.0])
        >>> Graph.from_edges({"from": [70, 8], "to": [8, 9], "km": [4, 2]}).labels
        (8, 9, 70)
        """
        from planarsp.graph.frames import arcs_in_frame
        from planarsp.tables.readings import TableChoices

        if is_networkx(rows) or is_igraph(rows) or is_sparse(rows):
            raise InputError(
                f"a {type(rows).__name__} is no table of arcs; solvers take it as it is"
            )
        choices = TableChoices(weight, time, ends, directed, directions, bipartite, nodata)
        return graph_of(cls, **arcs_in_frame(rows, choices))

    @classmethod
    def from_networkx(cls, G: Any, weight: Attribute = "weight", time: Attribute = None) -> Graph:
        """Convert a NetworkX graph of any kind.

        Parameters
        ----------
        G : networkx.Graph
            Its nodes are the labels. Their attributes `pos`, or `x` and `y`, become the positions.
        weight : str, callable or None, default "weight"
            An attribute that every edge has, or a function of (u, v, attributes), which may return
            None to close the arc. By default the attribute is chosen like the column of a table.
            None is 1 on every arc.
        time : str or callable, optional
            The attribute or the function that gives the times.

        Returns
        -------
        Graph
            Its arcs come in the order of `G.edges`, followed by their reverses if `G` is
            undirected.

        Raises
        ------
        InputError
            If an edge lacks the attribute, or several attributes could be the weight.

        Examples
        --------
        >>> from planarsp import Graph
        >>> import networkx as nx
        >>> Graph.from_networkx(nx.path_graph(3))
        <Graph of 3 vertices and 4 arcs>
        """
        from planarsp.graph.attributes import networkx_arguments

        return graph_of(cls, **networkx_arguments(G, weight, time))

    @classmethod
    def from_scipy(cls, A: Any) -> Graph:
        """Convert a square sparse array.

        Parameters
        ----------
        A : sparse array or matrix
            Each stored entry is an arc, zeros and repeats too. The zeros that only fill up the
            blocks of BSR or the diagonals of DIA are no arcs.

        Returns
        -------
        Graph
            Its labels are the numbers of the rows.

        Raises
        ------
        InputError
            If the array is not sparse and square.

        Examples
        --------
        >>> from scipy import sparse
        >>> from planarsp import Graph
        >>> Graph.from_scipy(sparse.csr_array([[0, 4], [-1, 0]])).weights.tolist()
        [4.0, -1.0]
        """
        if not is_sparse(A):
            raise InputError(
                f"expected a SciPy sparse array, not {type(A).__name__}; "
                "a dense one cannot tell an arc of weight 0 from no arc"
            )
        if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
            raise InputError(f"the sparse array must be square, not of shape {A.shape}")
        entries = A.tocoo(copy=A.format == "bsr")
        if A.format == "bsr" and A.blocksize != (1, 1):
            entries.eliminate_zeros()
        return cls(entries.row, entries.col, entries.data, vertex_count=A.shape[0])

    @classmethod
    def from_raster(
        cls,
        values: ArrayLike,
        *,
        weight: Callable[[Floats, Floats, Floats], ArrayLike] | str | None = None,
        spacing: float | tuple[float, float] = data_arrays.USUAL_SPACING,
        neighbours: int = 4,
        nodata: float | Sequence[float] | None = None,
        map_unit: str | None = None,
        height_unit: str | None = None,
    ) -> Graph:
        """Join each cell of a 2-D array to its neighbours, both ways.

        `planarsp.raster.CostSurface` answers the usual questions on a raster faster, and in cells.

        Parameters
        ----------
        values : array_like or xarray.DataArray
            The cells. One that is NaN, masked or among `nodata` has no arcs. A `DataArray` is read
            as by `planarsp.raster.CostSurface`.
        weight : callable or str, optional
            `weight(tail_values, head_values, lengths)` is called on arrays, and gives the weights
            of the steps, which may depend on the direction or be negative. For heights, "length" is
            the distance over the ground, and "tobler" the time on foot. By default the values are
            costs, and a step weighs its length times the mean of the cells that it crosses.
        spacing : float or (float, float), optional
            The distance between rows and between columns. By default it is 1, or comes from the
            coordinates of a `DataArray`.
        neighbours : {4, 8, 16}, default 4
            How many cells a step can reach. 16 add the knight's moves, each of which crosses four
            cells.
        nodata : float or sequence of float, optional
            Values that mark barriers. NaN among them says that all other values are meant as they
            stand.
        map_unit : str, optional
            The unit of the coordinates, such as "degree", "m" or "ft". It goes before what the
            input declares.
        height_unit : str, optional
            The unit of the heights. It goes before what the input declares.

        Returns
        -------
        Graph
            Cell (row, column) is the vertex `row * width + column`. With 8 or 16 neighbours the
            graph is not planar.

        Raises
        ------
        InputError
            If a cost is negative, or a value such as −9999 often marks a barrier, and `nodata` does
            not settle it.
        TooLargeError
            If the work does not fit in memory.

        Examples
        --------
        >>> from planarsp import Graph
        >>> slope = Graph.from_raster([[5, 7]], weight=lambda tail, head, length: head - tail)
        >>> slope.weights.tolist()
        [2.0, -2.0]
        """
        given = data_arrays.grid_of(values, spacing), weight, neighbours, nodata
        raster = rasters.checked_raster(*given, map_unit, height_unit)
        return graph_of(cls, **rasters.raster_arguments(raster))

    @classmethod
    def from_mesh(
        cls,
        vertices: ArrayLike,
        faces: ArrayLike | Sequence[Sequence[int]],
        *,
        weld: bool = False,
        unfold: bool = False,
        keep: ArrayLike | None = None,
        leave_out: ArrayLike | None = None,
    ) -> Graph:
        """Join the vertices of a polygon mesh along its edges, both ways, weighted by length.

        Parameters
        ----------
        vertices : array_like of shape (n, 2) or (n, 3)
            The position of each vertex.
        faces : array_like or sequence of sequences of int
            Each face lists three or more rows of `vertices`. The faces of a consistently oriented
            disc or sphere give the embedding directly.
        weld : bool, default False
            Whether vertices at one position count as one: they are 0 apart, and each keeps its
            label.
        unfold : bool, default False
            Whether to bring distances nearer to those over the surface. Where two triangles share a
            side, this lays them flat, and joins their far corners if the straight line between them
            crosses that side. The graph is then not planar.
        keep : array_like of bool, optional
            A mask of the vertices to keep. One that is left out keeps its label, but has no arcs,
            and no triangle at it is unfolded.
        leave_out : array_like of bool, optional
            A mask of the vertices to leave out, in place of `keep`.

        Returns
        -------
        Graph
            Its labels are the rows of `vertices`.

        Raises
        ------
        InputError
            If a face names no vertex, or `unfold` meets a face that is no triangle.

        Examples
        --------
        >>> from planarsp import Graph
        >>> square = [(0, 0), (3, 0), (3, 4), (0, 4)], [(0, 1, 2), (0, 2, 3)]
        >>> Graph.from_mesh(*square, unfold=True).weights[:6].tolist()
        [3.0, 5.0, 4.0, 4.0, 3.0, 5.0]
        """
        points = position_array(vertices, 0, may_grow=True)
        corners = face_corners(faces, len(points))
        is_kept = meshes.kept_vertices(keep, leave_out, range(len(points)))
        if unfold and len(corners) != 3 * len(faces):  # type: ignore[arg-type]
            meshes.require_triangles(np.array(list(map(len, faces))))  # type: ignore[arg-type]
        return graph_of(
            cls, **meshes.mesh_arguments(points, corners, weld=weld, unfold=unfold, is_kept=is_kept)
        )

    def to_networkx(self) -> Any:
        """Convert the graph to NetworkX.

        Returns
        -------
        networkx.MultiDiGraph
            Each edge has its `weight`, its number `arc`, and any `time` and `capacity`.

        Examples
        --------
        >>> from planarsp import Graph
        >>> list(Graph([0], [1], [4], labels="ab").to_networkx().edges(data="weight"))
        [('a', 'b', 4.0)]
        """
        import networkx

        graph, labels = networkx.MultiDiGraph(), self.labels
        graph.add_nodes_from((label, {}) for label in labels)
        if self.positions is not None:
            for label, point in zip(labels, self.positions.tolist(), strict=True):
                graph.nodes[label]["pos"] = tuple(point)
        capacities = self._record.provenance.capacities
        numbers = {"weight": self.weights, "time": self.times, "capacity": capacities}
        columns = {name: values.tolist() for name, values in numbers.items() if values is not None}
        ends = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        for arc, (tail, head) in enumerate(ends):
            attributes = {name: float(values[arc]) for name, values in columns.items()}
            graph.add_edge(labels[tail], labels[head], arc=arc, **attributes)
        return graph

    def to_scipy(self) -> Any:
        """Convert the graph to a sparse array.

        Returns
        -------
        scipy.sparse.csr_array
            It stores the lightest open arc between each pair, even if that weighs 0.

        Examples
        --------
        >>> from planarsp import Graph
        >>> Graph([0, 0], [1, 1], [4, 3]).to_scipy().toarray().tolist()
        [[0.0, 3.0], [0.0, 0.0]]
        """
        from scipy.sparse import csr_array

        count, is_open = self.vertex_count, self.weights < np.inf
        pairs = self.tails[is_open].astype(np.int64) * count + self.heads[is_open]
        pairs, entries = np.unique(pairs, return_inverse=True)
        lightest = np.full(len(pairs), np.inf)
        np.minimum.at(lightest, entries, self.weights[is_open])
        rows, columns = np.array(np.divmod(pairs, max(count, 1)), np.int32)
        return csr_array((lightest, (rows, columns)), shape=(count, count))


def graph_of(
    kind: type[Graph] = Graph,
    corners: Indices | None = None,
    negative_cells: Mask | None = None,
    provenance: Provenance | None = None,
    are_distinct: bool = False,
    **arguments: Any,
) -> Graph:
    """A graph that knows its `provenance`, its mesh's `corners` or its raster's `negative_cells`.

    If the labels `are_distinct`, that is not checked again.
    """
    if are_distinct:
        arguments["labels"] = Labels(arguments["labels"], are_distinct=True)
    graph = kind(**arguments)
    if provenance is not None:
        if not arguments.get("directed", True):
            provenance = provenance.both_ways(graph.arc_count // 2)
        graph = with_provenance(graph, provenance)
    if corners is not None:
        structure = digraph_of(graph).structure
        hints = structure.hints._replace(corners=corners)
        graph = _with_structure(graph, Structure(structure.arcs, hints))
    return with_negative_cells(graph, negative_cells)


def with_provenance(graph: Graph, provenance: Provenance) -> Graph:
    return with_record(graph, record_of(graph)._replace(provenance=provenance))


def with_negative_cells(graph: Graph, negative_cells: Mask | None) -> Graph:
    return with_record(graph, record_of(graph)._replace(negative_cells=negative_cells))


def labels_of(graph: Graph) -> Labels:
    return record_of(graph).labels


def digraph_of(graph: Graph) -> Digraph:
    """All that the engine is given."""
    return record_of(graph).digraph


def with_digraph(graph: Graph, digraph: Digraph) -> Graph:
    """The graph's labels around the same structure under other weights."""
    labels, own, topology, provenance, _ = record_of(graph)
    if digraph is own:
        return graph
    return with_record(graph, GraphRecord(labels, digraph, topology, provenance.of_arcs()))


def negated(graph: Graph) -> Graph:
    """Give each open arc's weight the other sign."""
    return with_digraph(graph, digraph_of(graph).with_weights(digraph_of(graph).weights.negated()))


def _with_structure(graph: Graph, structure: Structure) -> Graph:
    record = record_of(graph)
    digraph = Digraph(structure, record.digraph.weights, record.digraph.times)
    topology = facade_of(Topology, structure)
    return with_record(graph, record._replace(digraph=digraph, topology=topology))


def per_arc(graph: Graph, values: Any, name: str) -> Any:
    """The user's `values` in the order of the arcs."""
    return in_arc_order(values, name, labels_of(graph), digraph_of(graph).arcs)


def _twice(values: Any, name: str, tails: Indices) -> Any:
    """Per-arc values for both directions. A list stays a list, so its integers stay integers."""
    if values is None:
        return None
    array = real_array(values, name)
    if array.shape != tails.shape:
        raise InputError(f"{name} must have shape {tails.shape}, not {array.shape}")
    return 2 * list(values) if is_untyped(values) else np.tile(array, 2)


def _check_times(times: ArrayLike, arc_count: int) -> Floats:
    array = real_array(times, "times")
    if array.shape != (arc_count,):
        raise InputError(f"times must have shape ({arc_count},), not {array.shape}")
    values = array.astype(np.float64)
    limit = np.inf if array.dtype.kind == "f" else EXACT_LIMIT
    if not (is_valid := np.abs(values) < limit).all():
        arc = int(np.argmin(is_valid))
        rule = "times must be finite, and integers below 2**53"
        raise InputError(f"arc {arc} has the time {array[arc]}; {rule}")
    return values
