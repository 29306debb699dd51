"""What a graph remembers of its input, beside the arcs and their weights."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Indices, InputError


class Provenance(NamedTuple):
    rows: Indices | None = None  # per arc; None if the arcs are the rows
    is_undirected: bool = False
    weight_name: str | None = None
    is_weight_named: bool = False  # by the caller, or by the header "weight"
    capacities: NDArray[Any] | None = None  # per arc, if they are not the weights
    # These say why there is no "length", "time", "capacity", "matching" or "writing".
    refusals: Mapping[str, str] = {}

    def require(self, *needs: str) -> None:
        """Raise `InputError` if the input left one of these in doubt."""
        for need in self.refusals.keys() & needs:
            raise InputError(self.refusals[need])

    def both_ways(self, count: int) -> Provenance:
        """After the reverses of `count` arcs have been added."""
        rows = np.tile(np.arange(count, dtype=np.int32) if self.rows is None else self.rows, 2)
        capacities = None if self.capacities is None else np.tile(self.capacities, 2)
        return self._replace(rows=rows, is_undirected=True, capacities=capacities)

    def of_arcs(self) -> Provenance:
        """What still holds under other weights."""
        kept = {need: why for need, why in self.refusals.items() if need in ("time", "matching")}
        return Provenance(self.rows, self.is_undirected, refusals=kept)
