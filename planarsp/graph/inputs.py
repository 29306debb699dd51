"""Whatever a solver is given, as a `Graph`."""

import contextlib
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, InputError, real_array, record_of
from planarsp.engine import Digraph
from planarsp.graph import interchange
from planarsp.graph.core import Graph, digraph_of, graph_of, with_digraph, with_provenance
from planarsp.tables import UNWEIGHTED

_KINDS = "a Graph, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs"
_WAYS_IN = (
    (np.ndarray, "use Graph.from_raster, Graph.from_edges, or for a matrix planarsp.csgraph"),
    (list | tuple, "for rows (u, v, weight), use Graph.from_edges"),
    (str | os.PathLike, "for a file, use read_graph"),
)


def as_graph(graph: Any, weight: Any = "weight", time: Any = None) -> Graph:
    """Convert for work that adds weights up. With a `time`, it needs the times too."""
    is_plain = isinstance(graph, Graph) and type(weight) is str and weight == "weight"
    given = graph if is_plain and time is None else converted(graph, weight, time)
    if (provenance := record_of(given).provenance).refusals:
        provenance.require(*["length"] * (weight == "weight"), *["time"] * (time is not None))
    return given


def converted(graph: Any, weight: Any = "weight", time: Any = None) -> Graph:
    """`weight` and `time` name attributes or columns, and a `weight` of None is 1 on every arc.

    "weight" and "time" stand for those that a file's reader would take.
    """
    interchange.check_attributes(weight=weight, time=time)
    if (found := _from_columns(graph, weight, time, is_network=False)) is not None:
        return found
    graph = _own_graph(graph)
    _require_own(graph, "weight", weight)
    _require_own(graph, "time", time)
    if weight in (None, UNWEIGHTED):
        return graph.with_weights(np.where(graph.weights < np.inf, 1.0, np.inf))
    return graph


def with_numbers(graph: Any, weight: Any, given: Any, role: str) -> tuple[Graph, Floats]:
    """Convert, with a further number for each arc: by name, by arc, by row, or by default 1.

    If there are as many rows as arcs, numbers follow the arcs of a `Graph`, and else the rows.
    """
    weighted, is_own = converted(graph, weight), isinstance(graph, Graph)
    if isinstance(given, str) or callable(given):
        provenance = record_of(weighted).provenance
        if given == provenance.weight_name and not (is_own or provenance.is_weight_named):
            raise InputError(f"{given!r} is the {role}, so name the weights too, with weight=")
        is_time = is_own and given == "time" and weighted.times is not None
        return weighted, np.asarray(weighted.times if is_time else converted(graph, given).weights)
    numbers = np.ones(weighted.arc_count) if given is None else real_array(given, role)
    fits_arcs = numbers.shape == (weighted.arc_count,)
    if not (fits_arcs and is_own) and numbers.shape == (weighted.arc_rows.max(initial=-1) + 1,):
        numbers = numbers[weighted.arc_rows]
    elif not fits_arcs:
        count = f"{weighted.arc_count:,} arcs"
        raise InputError(f"{role} has the shape {numbers.shape}, and the graph has {count}")
    return weighted, numbers.astype(np.float64)


def as_timed(graph: Any, weight: Any, time: Any) -> Graph:
    """Convert, with times of 1 if there are none."""
    timed = as_graph(graph, weight, time)
    if timed.times is not None and time is not None:
        return timed
    own = digraph_of(timed)
    return with_digraph(timed, Digraph(own.structure, own.weights, np.ones(own.arc_count)))


def as_network(graph: Any, capacity: Any) -> Graph:
    """What a flow solver was given, with its capacities as weights."""
    interchange.check_attributes(capacity=capacity)
    if (network := _from_columns(graph, capacity, None, is_network=True)) is None:
        _require_own(network := _own_graph(graph), "capacity", capacity)
        if capacity != "capacity":
            return converted(network, capacity)
    (provenance := record_of(network).provenance).require("capacity")
    if provenance.capacities is None:
        return network
    network = network.with_weights(provenance.capacities)
    return with_provenance(network, provenance.of_arcs()._replace(weight_name="capacity"))


def as_cut_network(graph: Any, weight: Any) -> Graph:
    """Convert for a cut, which takes capacities unless a weight is named or is a cost."""
    is_default = isinstance(weight, str) and weight == "weight"
    with contextlib.suppress(*[InputError] * is_default):  # Several lengths leave capacities clear.
        provenance = record_of(weighted := converted(graph, weight)).provenance
        is_cost = provenance.capacities is None and "cost" in str(provenance.weight_name).casefold()
        if not is_default or provenance.is_weight_named or is_cost:
            return weighted
        graph = weighted
    try:
        return as_network(graph, "capacity")
    except InputError as error:
        raise InputError(str(error).replace("capacity=", "weight=")) from None


def as_unweighted(graph: Any, weight: Any = "weight") -> Graph:
    """Convert for work in which weights only close arcs, so doubts about them do not matter."""
    interchange.check_attributes(weight=weight)
    if weight == "weight" and interchange.is_networkx(graph):
        return converted(graph, lambda tail, head, data: data.get("weight", 1))
    with contextlib.suppress(InputError):
        return converted(graph, weight)
    return converted(graph, None if weight == "weight" else weight)


def is_table(rows: Any) -> bool:
    marks = "columns", "column_names", "schema"
    return isinstance(rows, Mapping) or any(hasattr(type(rows), name) for name in marks)


def _from_columns(graph: Any, weight: Any, time: Any, *, is_network: bool) -> Graph | None:
    """The graph of anything that has columns or attributes to choose from."""
    is_networkx, is_igraph = interchange.is_networkx(graph), interchange.is_igraph(graph)
    if not (is_networkx or is_igraph or is_table(graph)):
        return None
    from planarsp.graph import attributes

    arguments_of = attributes.frame_arguments
    if is_networkx or is_igraph:
        arguments_of = attributes.igraph_arguments if is_igraph else attributes.networkx_arguments
    return graph_of(**arguments_of(graph, weight, time, is_network=is_network))


def _own_graph(graph: Any) -> Graph:
    if interchange.is_sparse(graph):
        return Graph.from_scipy(graph)
    if not isinstance(graph, Graph):
        advice = "".join(f"; {way}" for kind, way in _WAYS_IN if isinstance(graph, kind))
        raise InputError(f"expected {_KINDS}, not {type(graph).__name__}{advice}")
    return graph


def _require_own(graph: Graph, role: str, name: Any) -> None:
    """A `Graph` knows only the name of the column that became its weights."""
    weights = (
        () if role == "time" else ("weight", UNWEIGHTED, record_of(graph).provenance.weight_name)
    )
    if name not in (None, role, *weights):
        raise InputError(
            f"{role}= names a column or an attribute, and this graph keeps none but its weights; "
            f"choose {name!r:.40} when you read or convert it"
        )
