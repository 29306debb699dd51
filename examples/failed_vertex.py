"""A distance oracle that survives a failed vertex, from the building blocks.

Usage: python examples/failed_vertex.py
"""

import numpy as np

import planarsp
from ddg import DenseDistanceGraphs


class FailureOracle:
    """A query searches the pieces round its three vertices, and the stored graphs of the rest."""

    def __init__(self, graph):
        self.graphs = DenseDistanceGraphs(graph.topology, graph.weights)
        self.potential = self.graphs.potential()

    def route(self, source, target, failed):
        """The arcs of a shortest path that avoids `failed`, and how many vertices were searched."""
        union = self.graphs.cover([source, target, failed])
        routes = union.dijkstra(source, self.potential[union.vertices], closed_vertices=[failed])
        return union.path(routes, target), len(union.vertices)


graph = planarsp.Graph.from_raster(np.random.default_rng(0).integers(1, 100, (100, 100)))
source, target = 0, graph.vertex_count - 1
oracle, best = FailureOracle(graph), planarsp.shortest_path(graph, source, target)
print(f"The shortest path weighs {best.weight:g}.")
for failed in best.vertices[20:-20:40]:
    arcs, searched = oracle.route(source, target, failed)
    print(
        f"Without vertex {failed} it weighs {graph.weights[arcs].sum():g}, "
        f"found among {searched:,} of {graph.vertex_count:,} vertices."
    )
