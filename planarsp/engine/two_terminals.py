"""A network with one source and one sink, which is what the methods on the dual take."""

from functools import cached_property

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, InputError, Job
from ddg.duals import Cut, FlowProblem, Plane
from planarsp.engine.digraph import Digraph
from planarsp.engine.flows import GreatestFlow, Terminals
from separators.derived import Hints, Structure, is_planar, rotation_of


class TwoTerminals:
    """Several sources hang on a new vertex by unlimited arcs, and so do several sinks."""

    def __init__(self, graph: Digraph, terminals: Terminals, job: Job) -> None:
        self._graph, self._job, (tails, heads, count) = graph, job, graph.arcs
        self._ends, self._side = [], terminals.first_side
        positions = graph.structure.hints.positions
        for is_source, group in ((True, terminals.sources), (False, terminals.sinks)):
            self._ends.append(int(group[0]) if len(group) == 1 else count)
            if len(group) > 1:
                starts, ends = (np.full_like(group, count), group)[:: 1 if is_source else -1]
                tails, heads, count = np.append(tails, starts), np.append(heads, ends), count + 1
                self._side = np.append(self._side, is_source)
                positions = None if positions is None else _with_hub(positions, group)
        self._structure, self._capacities = graph.structure, graph.weights.values
        if count > graph.vertex_count:
            self._structure = Structure(Arcs(tails, heads, count), Hints(positions))
            self._capacities = np.pad(
                self._capacities, (0, len(tails) - graph.arc_count), constant_values=np.inf
            )

    def is_planar(self) -> bool:
        return is_planar(self._structure, self._job)

    @cached_property
    def problem(self) -> FlowProblem:
        """The flow problem on the dual. It may raise `NotPlanarError`."""
        if self._structure is not self._graph.structure and not self.is_planar():
            rotation_of(self._graph.structure, self._job)
            raise InputError(
                "in the dual, the sources must lie round one face, and so must the sinks; use the "
                'method "auto"'
            )
        plane, (source, sink) = Plane(self._structure, self._job), self._ends
        is_integral = not self._graph.weights.slack
        return FlowProblem(
            plane, plane.dart_sums(self._capacities), source, sink, is_integral, self._side
        )

    def answer(self, method: str, cut: Cut, dart_flows: Floats) -> GreatestFlow:
        flows = self.problem.plane.share_among_arcs(dart_flows[::2].copy(), self._capacities)
        side = self.problem.source_side(cut)[: self._graph.vertex_count]
        return GreatestFlow(method, cut.capacity, flows[: self._graph.arc_count], side)


def _with_hub(positions: Floats, group: Indices) -> Floats:
    """If the group lies along a side of the drawing, the new vertex sees all of it from outside."""
    with np.errstate(over="ignore", invalid="ignore"):
        place = 2 * positions[group].mean(axis=0) - positions.mean(axis=0)
    return np.vstack([positions, np.nan_to_num(place)])
