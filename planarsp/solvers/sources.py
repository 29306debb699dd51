"""What a user asks of a tree of paths, checked and in vertex numbers."""

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import Floats, Indices, InputError, real_array
from _planarsp.search.paths import Starts, one_start
from _planarsp.search.weights import FLOAT_LIMIT, are_integers, with_starts
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of, labels_of
from planarsp.graph.inputs import is_table
from planarsp.graph.labels import has_index


class TreeQuestion(NamedTuple):
    starts: Starts
    places: Indices | None  # per start: its position among `sources`; None for a lone `source`
    cutoff: float = math.inf
    is_reversed: bool = False
    is_longest: bool = False


def tree_question(
    graph: Graph, source: Any, sources: Any, cutoff: Any, reverse: Any
) -> TreeQuestion:
    """Check the question, or raise `InputError`. None may be the label of a `source`."""
    labels = labels_of(graph)
    if not isinstance(reverse, bool | np.bool_):
        raise InputError(f"reverse must be True or False, not {reverse!r:.60}")
    limit = checked_cutoff(cutoff)
    if sources is not None:
        if source is not None:
            raise InputError("give a source or sources=, not both")
        return TreeQuestion(*_many_starts(graph, sources), limit, bool(reverse))
    if (vertex := labels.find(source)) is None:
        if source is None:
            raise InputError("give a source, or sources=")
        if isinstance(source, list | set | dict | np.ndarray):
            raise InputError(f"there is no vertex {source!r:.60}; for several, pass sources=")
        vertex = labels.vertex(source)
    return TreeQuestion(one_start(vertex), None, limit, bool(reverse))


def checked_cutoff(cutoff: Any) -> float:
    if cutoff is not None and not (isinstance(cutoff, numbers.Real | Decimal) and cutoff == cutoff):
        raise InputError(f"cutoff must be a number, not {cutoff!r:.60}")
    return math.inf if cutoff is None else float(cutoff)


def _many_starts(graph: Graph, sources: Any) -> tuple[Starts, Indices]:
    """A source that is listed again counts once, and one that starts at `inf` does not count."""
    if not isinstance(sources := _from_pandas(graph, sources), Mapping):
        vertices = labels_of(graph).vertices(sources, "sources")
        distances = np.zeros(len(vertices))
    else:
        vertices = labels_of(graph).vertices(list(sources), "sources")
        distances = _starting_distances(graph, sources)
    places = np.sort(np.unique(vertices, return_index=True)[1])
    places = places[distances[places] < np.inf]
    return Starts(vertices[places], distances[places]), places.astype(np.int32)


def _from_pandas(graph: Graph, sources: Any) -> Any:
    """A Series is a column of labels, or maps its index to starting distances."""
    if isinstance(sources, Mapping):
        return sources
    if is_table(sources):
        raise InputError("sources is a table; pass one column, or a dict of starting distances")
    if not has_index(sources) or not sources.index.is_unique:
        return sources
    labels, keys = labels_of(graph), sources.index.tolist()
    if not all(isinstance(each, numbers.Number) and type(each) is not bool for each in sources):
        return sources
    is_counted = keys == list(range(len(keys)))
    is_column = all(labels.find(value) is not None for value in sources)
    if is_counted and (is_column or sources.dtype.kind != "f"):
        return sources
    # The index "1", "2" is meant for the labels 1, 2 too, and is refused as the keys of a dict are.
    is_named = all(labels.find(key) is not None for key in keys)
    if not (is_named or (isinstance(keys[0], str) and {*keys} <= {*map(str, labels.values)})):
        return sources
    if is_column:
        raise InputError(
            "both the index and the values of the Series are labels; pass .tolist() if its values "
            "are the sources, or .to_dict() if they are the starting distances of its index"
        )
    return sources.to_dict()


def _starting_distances(graph: Graph, sources: Mapping[Any, Any]) -> Floats:
    for label, value in sources.items():
        if not isinstance(value, numbers.Number | np.bool_):
            raise InputError(f"the source {label!r} starts at {value!r:.40}, not a real number")
    array = real_array(given := list(sources.values()), "the starting distances")
    distances = array.astype(np.float64)
    if not (is_valid := (np.abs(distances) < FLOAT_LIMIT) | (distances == np.inf)).all():
        label = list(sources)[place := int(np.argmin(is_valid))]
        rule = f"only +inf and numbers within ±{FLOAT_LIMIT} are allowed"
        raise InputError(f"the source {label!r} starts at {distances[place]}; {rule}")
    own = digraph_of(graph)
    finite = distances[distances < np.inf]
    is_exact = not own.weights.slack and are_integers(given, array)
    if is_exact and with_starts(own.weights, finite, own.arcs).slack:
        raise InputError(
            f"a starting distance is near {np.abs(finite).max():.3g}, and integers are exact only "
            "while sums stay below 2**53; subtract a common start, or pass floats"
        )
    return distances
