"""The records that the kernels of an elimination share."""

from __future__ import annotations

from typing import NamedTuple

from _planarsp.runtime import Floats, Longs, Mask, inline
from monge.tiles import Block, shifted, stride_for
from separators.tree import Fronts, Tree, front_size, pivot_count


class Shortcuts(NamedTuple):
    """Each pivot's row and column when it was eliminated, for the later slots of its front.

    An entry is the shortest path between its two vertices through lower ranks than both.
    """

    first_entry: Longs  # per piece; its pivots' runs follow one another
    outward: Floats  # from the pivot
    inward: Floats  # to the pivot
    diagonal: Floats  # per rank, to go on past negative cycles; or empty, to stop at the first
    first_outward: int = 0  # the entry with which `outward` begins, if it holds only some

    def turned(self) -> Shortcuts:
        """The shortcuts of the graph with every arc reversed."""
        return self._replace(outward=self.inward, inward=self.outward)


class Engine(NamedTuple):
    """What the tasks of one elimination share."""

    tree: Tree
    fronts: Fronts
    dart_weights: Floats  # with slack; inf where no open arc runs
    shortcuts: Shortcuts
    arena: Floats
    front_starts: Longs
    is_stacked: Mask
    is_symmetric: bool  # then the inward shortcuts are the outward ones
    is_float32: bool  # whether those and the arena are float32


class Workspace(NamedTuple):
    """What one thread has to itself."""

    centre: int  # of its stacks in the arena
    rows: Floats  # for a panel of pivots' rows
    columns: Floats  # for a panel of their columns
    lanes: Longs  # per chunk of a front: the lanes of its left and of its right child, as bits


class Front(NamedTuple):
    cells: Block
    size: int
    first_entry: int
    first_rank: int
    is_symmetric: bool


@inline
def front_of(engine: Engine, piece: int, centre: int) -> Front:
    size = front_size(engine.fronts, piece)
    start = centre * engine.is_stacked[piece] + engine.front_starts[piece]
    cells = Block(engine.arena, start, stride_for(size))
    firsts = engine.shortcuts.first_entry[piece], engine.fronts.first_pivot[piece]
    return Front(cells, size, firsts[0], firsts[1], engine.is_symmetric)


@inline
def boundary_graph(engine: Engine, piece: int, centre: int) -> Block:
    """Even an empty graph starts inside its matrix, since a merge reads a chunk from there."""
    front, pivots = front_of(engine, piece, centre), pivot_count(engine.fronts, piece)
    skipped = pivots * (pivots < front.size)
    return shifted(front.cells, skipped, skipped)
