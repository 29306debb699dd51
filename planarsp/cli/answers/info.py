"""The answer of `info`."""

from typing import Any

import numpy as np

from _planarsp.runtime import Job, NotPlanarError, record_of
from planarsp import plot
from planarsp.cli.output import Answer, plain
from planarsp.graph import Graph
from separators.derived import component_count, hammocks_of, is_planar, skeleton_of, width_of


def info(graph: Graph, decompose: bool, width: bool, hammocks: bool, **options: Any) -> Answer:
    topology, weights = graph.topology, graph.weights[graph.weights < np.inf]
    with Job(graph.arc_count, **options) as job:
        structure = record_of(topology)
        skeleton, planar = skeleton_of(structure, job), is_planar(structure, job)
        components = component_count(structure, job)
        more = {"width": width_of(structure, job).bags.width} if width else {}
        more |= {"hammocks": hammocks_of(structure, job).count} if hammocks else {}
    isolated = graph.vertex_count - int(np.count_nonzero(np.bincount(skeleton.dart_tails)))
    facts: dict[str, Any] = {
        "vertices": graph.vertex_count,
        "arcs": graph.arc_count,
        "edges": skeleton.edge_count,
        "loops": len(skeleton.loops),
        "parallel_arcs": len(skeleton.parallel_arcs),
        "negative_arcs": int(np.count_nonzero(weights < 0)),
        "closed_arcs": graph.arc_count - len(weights),
        "least_weight": plain(float(weights.min())) if len(weights) else None,
        "greatest_weight": plain(float(weights.max())) if len(weights) else None,
        "components": components + isolated,
        "planar": planar,
        **more,
    }
    if decompose:
        tree = topology.decompose(holes=False, **options)
        facts |= {"cutter": tree.cutter, "pieces": len(tree), "depth": tree.depth}
        facts |= {"largest_boundary": int(tree.boundary_sizes.max()), "steps": tree.step_count}
    return Answer(
        [f"{name.replace('_', ' ') + ':':18}{_in_words(value)}" for name, value in facts.items()],
        lambda: {**facts, "kuratowski_arcs": _kuratowski_arcs(graph)},
        lambda axes: plot.decomposition(graph, ax=axes),
        ("property", "value"),
        facts.items,
        np.array(
            tuple(np.nan if value is None else value for value in facts.values()),
            [(name, "U16" if name == "cutter" else np.float64) for name in facts],
        ),
    )


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)


def _kuratowski_arcs(graph: Graph) -> list[int] | None:
    try:
        if not graph.is_planar:
            _ = graph.topology.embedding
    except NotPlanarError as error:
        return list(error.arcs.tolist())
    return None
