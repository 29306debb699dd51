"""A network with one source and one sink, which is what the methods on the dual take."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Arcs, Floats, Indices, InputError, Job, Mask
from _planarsp.search.weights import Weights
from ddg.duals.flow_problem import Cut, FlowProblem
from ddg.duals.plane import Plane
from separators.derived import Hints, Structure, is_planar, rotation_of


class Terminals(NamedTuple):
    """The sources and sinks of a flow. No vertex is listed twice."""

    sources: Indices
    sinks: Indices
    first_side: Mask  # per vertex: the sources' side of a cut whose capacity is finite


class TwoTerminals:
    """Several sources hang on a new vertex by unlimited arcs, and so do several sinks."""

    def __init__(self, given: Structure, weights: Weights, terminals: Terminals, job: Job) -> None:
        self._given, self._weights, self._job = given, weights, job
        self._ends, self._side = [], terminals.first_side
        (tails, heads, count), positions = given.arcs, given.hints.positions
        for is_source, group in ((True, terminals.sources), (False, terminals.sinks)):
            self._ends.append(int(group[0]) if len(group) == 1 else count)
            if len(group) > 1:
                starts, ends = (np.full_like(group, count), group)[:: 1 if is_source else -1]
                tails, heads, count = np.append(tails, starts), np.append(heads, ends), count + 1
                self._side = np.append(self._side, is_source)
                positions = None if positions is None else _with_hub(positions, group)
        self._structure, self._capacities = given, weights.values
        if count > given.arcs.vertex_count:
            self._structure = Structure(Arcs(tails, heads, count), Hints(positions))
            self._capacities = np.pad(
                self._capacities, (0, len(tails) - len(weights.values)), constant_values=np.inf
            )

    def is_planar(self) -> bool:
        return is_planar(self._structure, self._job)

    @cached_property
    def problem(self) -> FlowProblem:
        """The flow problem on the dual. It may raise `NotPlanarError`."""
        if self._structure is not self._given and not self.is_planar():
            rotation_of(self._given, self._job)
            raise InputError(
                "in the dual, the sources must lie round one face, and so must the sinks; use the "
                'method "auto"'
            )
        plane, (source, sink) = Plane(self._structure, self._job), self._ends
        is_integral = not self._weights.slack
        return FlowProblem(
            plane, plane.dart_sums(self._capacities), source, sink, is_integral, self._side
        )

    def answer(self, cut: Cut, dart_flows: Floats) -> tuple[float, Floats, Mask]:
        """The value, the flow on each of the given arcs, and the sources' side."""
        flows = self.problem.plane.share_among_arcs(dart_flows[::2].copy(), self._capacities)
        side = self.problem.source_side(cut)[: self._given.arcs.vertex_count]
        return cut.capacity, flows[: len(self._weights.values)], side


def _with_hub(positions: Floats, group: Indices) -> Floats:
    """If the group lies along a side of the drawing, the new vertex sees all of it from outside."""
    with np.errstate(over="ignore", invalid="ignore"):
        place = 2 * positions[group].mean(axis=0) - positions.mean(axis=0)
    return np.vstack([positions, np.nan_to_num(place)])
