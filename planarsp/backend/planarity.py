"""NetworkX's planarity tests."""

from typing import Any

import networkx as nx
import numpy as np

from _planarsp.runtime import NotPlanarError
from planarsp.backend.reading import read_network
from planarsp.graph import Graph
from planarsp.graph.core import labels_of
from separators.planar import VERTEX, Embedding, list_orbits


def is_planar(G: Any) -> bool:
    return read_network(G, None).graph.is_planar


def check_planarity(G: Any, counterexample: bool = False) -> tuple[bool, Any]:
    graph = read_network(G, None).graph
    try:
        return True, _as_networkx(graph, graph.topology.embedding)
    except NotPlanarError as error:
        ends = (labels_of(graph).of(each[error.arcs]) for each in (graph.tails, graph.heads))
        return False, nx.Graph(list(zip(*ends, strict=True))) if counterexample else None


def get_counterexample(G: Any) -> Any:
    has_embedding, subgraph = check_planarity(G, counterexample=True)
    if has_embedding:
        raise nx.NetworkXException("G is planar - no counter example.")
    return subgraph


check_planarity_recursive, get_counterexample_recursive = check_planarity, get_counterexample


def _as_networkx(graph: Graph, embedding: Embedding) -> Any:
    _, starts, darts = list_orbits(np.array(embedding.rotation), VERTEX)
    nodes = labels_of(graph).of(embedding.dart_tails[darts[starts[:-1]]])
    heads, cuts = labels_of(graph).of(embedding.dart_tails[darts ^ 1]), starts.tolist()
    result = nx.PlanarEmbedding()
    result.add_nodes_from(graph.labels)
    result.set_data({node: heads[cuts[at] : cuts[at + 1]] for at, node in enumerate(nodes)})
    return result
