"""The record behind a `Decomposition`."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, Longs, Once
from separators.tree.cuts import Cuts
from separators.tree.fronts import Layout, boundary_size
from separators.tree.holes import DartOrder, Holes, list_holes, order_darts, trace_holes


class PieceTree:
    """A tree of pieces as flat arrays. Its pieces have few holes if it has a `rotation`.

    Without one, `embed` may find one for `list_holes`.
    """

    def __init__(
        self,
        layout: Layout,
        cuts: Cuts,
        rotation: Indices | None,
        embed: Callable[[Job], Indices | None] | None = None,
    ) -> None:
        self.layout, self.cuts, self.rotation = layout, cuts, rotation
        self._embed = embed
        self.positions: Floats | None = None  # of the vertices, for pictures
        self._found: Once[tuple[Indices | None]] = Once()
        self.piece_count = len(layout.tree.left)
        self._dart_order: Once[DartOrder] = Once()
        self._holes: dict[bytes, Once[Holes]] = {}

    @property
    def boundary_sizes(self) -> Indices:
        return np.array(boundary_size(self.layout.fronts, np.arange(self.piece_count)), np.int32)

    def turned(self) -> PieceTree:
        """Return the tree of the graph with every arc reversed. It shares the holes."""
        twin = copy.copy(self)
        twin.layout = self.layout.turned()
        return twin

    def embedding(self, job: Job) -> Indices | None:
        """Return the tree's rotation, or one that `embed` finds."""
        if (embed := self._embed) is None:
            return self.rotation
        return self._found.get(lambda: (embed(job),))[0]

    def order_darts(self, job: Job) -> DartOrder:
        """The embedding of a planar graph, on the darts of the layout. It is not kept."""
        rotation = self.embedding(job)
        assert rotation is not None
        return order_darts(rotation, self.cuts.edges, job)

    def list_holes(self, pieces: Longs, job: Job) -> Holes:
        """The holes of some pieces of a planar graph. They are kept for the next such call."""
        kept = self._holes.setdefault(pieces.tobytes(), Once())
        return kept.get(lambda: list_holes(self.layout, self.order_darts(job), pieces, job))

    def trace_holes(self, piece: int, job: Job) -> list[Any]:
        """For each hole of one piece, the place in its boundary of every corner."""
        return trace_holes(self.layout, self._dart_order.get(lambda: self.order_darts(job)), piece)
