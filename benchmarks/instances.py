"""The instances of the table, by name."""

from __future__ import annotations

import functools
import os
from pathlib import Path

import numpy as np

import planarsp
from _planarsp.runtime.facades import record_of
from _planarsp.runtime.job import Job
from benchmarks import families
from benchmarks.measure import MissingError
from ddg.elimination.index import Index
from planarsp.graph.core import digraph_of
from separators.derived.piece_trees import separator_tree
from separators.tree.piece_tree import PieceTree

ROADS = {
    "FLA": "FLA.gr.xz",
    "NY": "NY.gr.xz",
    "bremen_dist": "bremen_dist.gr.gz",
    "Berlin": "Berlin.chaco.gz",
    "ChicagoRegional": "ChicagoRegional_net.tntp.gz",
}


def public_file(name: str) -> Path:
    if not os.environ.get("PLANARSP_TEST_DATA"):
        raise MissingError(f"set PLANARSP_TEST_DATA to a folder with {name}")
    return Path(os.environ["PLANARSP_TEST_DATA"], name)


@functools.cache
def load(name: str, n: int) -> families.Instance:
    """A family at about n vertices, or a share such as "grid ÷ 10"; or a road network."""
    if "÷" in name:
        family, _, divisor = name.split()
        return load(family, n // int(divisor))
    if name in families.FAMILIES:
        return families.FAMILIES[name](n)
    through_zones = True if ".tntp" in ROADS[name] else None
    graph = planarsp.read_graph(public_file(f"road/{ROADS[name]}"), through_zones=through_zones)
    ends = np.sort(np.column_stack([graph.tails, graph.heads]), axis=1)
    return families.on_edges(np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0))


def graph_of(
    instance: families.Instance, *, has_positions: bool = True, times: np.ndarray | None = None
) -> planarsp.Graph:
    """A fresh graph, with nothing built yet."""
    positions = instance.positions if has_positions and instance.positions.size else None
    return planarsp.Graph(*instance[:3], vertex_count=instance.n, positions=positions, times=times)


def tree_of(graph: planarsp.Graph) -> PieceTree:
    """The record behind `graph.decomposition`."""
    with Job(graph.arc_count) as job:
        return separator_tree(digraph_of(graph).structure, job)


def index_of(oracle: planarsp.DistanceOracle) -> Index:
    """What answers an oracle's queries."""
    return record_of(oracle).oracle._index
