"""What flows and matchings ask of their graph."""

import numpy as np

from _planarsp.runtime import InputError
from planarsp.graph import Graph
from planarsp.graph.core import digraph_of
from planarsp.graph.describing import describe_arc


def require_capacities(graph: Graph) -> None:
    if digraph_of(graph).weights.has_negative:
        arc = int(np.argmax(graph.weights < 0))
        problem = f"has the negative capacity {graph.weights[arc]:g}"
        raise InputError(f"{describe_arc(graph, arc)} {problem}")
