"""What a search for a maximum flow is given, and the cut that it finds."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Floats, Indices, Mask
from ddg.duals.plane import Plane


class Cut(NamedTuple):
    capacity: float
    darts: Indices  # a simple cycle of the dual, from the source's side; or empty for a first cut


class FlowProblem(NamedTuple):
    plane: Plane
    capacities: Floats  # per dart
    source: int
    sink: int
    is_integral: bool  # whether the answer must be exact
    first_side: Mask  # per vertex: the source's side of a cut whose capacity is finite

    @property
    def is_apart(self) -> bool:
        """Whether no edges connect the source and the sink."""
        return bool(self.plane.components[self.source] != self.plane.components[self.sink])

    def no_flow(self) -> tuple[Cut, Floats]:
        return Cut(0.0, np.empty(0, np.int32)), np.zeros(len(self.capacities))

    def source_side(self, cut: Cut) -> Mask:
        is_connected: Mask = self.plane.components == self.plane.components[self.source]
        if len(cut.darts):
            return is_connected & ~self.plane.entered_by(cut.darts)
        return is_connected if self.is_apart else self.first_side
