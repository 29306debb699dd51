"""The weights phase: every piece's dense distance graph, bottom-up on threads."""

from __future__ import annotations

import copy
import queue

import numpy as np

from _planarsp.runtime import CHUNK, NONE, Indices, Job, aligned_empty, require_memory
from _planarsp.search.weights import Weights
from ddg.elimination.assembly import assemble_rows, mirror_kept
from ddg.elimination.darts import are_symmetric, negative_loop, weigh_darts
from ddg.elimination.merge import (
    FLOAT32_LIMIT,
    OVERFLOW,
    eliminate_pieces,
    has_overflowed,
    relax_rest,
    solve_panels,
)
from ddg.elimination.monge_product import Products
from ddg.elimination.patterns import find_patterns, make_patterns
from ddg.elimination.plan import Keeps, count_costs, make_plan
from ddg.elimination.records import Engine, Front, Shortcuts, Workspace, front_of
from ddg.elimination.storage import FULL, Form, allocate, duplicate
from ddg.elimination.unpack import unpack_negative_cycles
from monge.tiles import DEPTH, STRIP, Panel, padded
from separators.tree import (
    PieceTree,
    first_below,
    front_size,
    of_twins,
    owner_of,
    pieces_above,
    pivot_count,
)

SMALLEST_SHARED_FRONT = 300  # Below this, handing rows to threads costs more than it saves.
LEAST_FLOAT32 = 1 << 16  # With fewer darts, float32 kernels gain too little to compile for.
LEAST_DROPPED = 1 << 26  # With fewer shortcuts, dropping half of them is not worth a second merge.


class Elimination:
    """The shortcuts of one decomposition under its latest weights.

    `run` reuses its buffers, since fresh memory is slow. After it has found a cycle, queries are
    meaningless until the next run; after it has raised, the object must be dropped.

    With `picks_form`, each run takes the cheapest `Form` that its weights allow, and so may
    replace the engine's arrays.

    With `sources`, nothing may follow but a sweep from those. A large elimination then keeps
    outward shortcuts only above them, and has to merge again to unpack a negative cycle.
    """

    weights: Weights
    dart_arcs: Indices  # per dart: its lightest arc
    workspace: Workspace  # for work that takes one piece at a time

    def __init__(
        self,
        tree: PieceTree,
        job: Job,
        *,
        keeps: Keeps = "none",
        picks_form: bool = False,
        sources: Indices | None = None,
    ) -> None:
        self.layout = layout = tree.layout
        self.costs = count_costs(layout)
        self.plan = make_plan(layout, self.costs, job.threads, keeps)
        self._threads, self._keeps, self._picks_form = job.threads, keeps, picks_form
        self._float32_below = float(FLOAT32_LIMIT if len(layout.dart_arcs) >= LEAST_FLOAT32 else 0)
        self._above_sources: set[int] | None = None
        """The pieces that keep their outward shortcuts, unless all do."""
        if sources is not None and self.costs.first_entry[-1] >= LEAST_DROPPED:
            self._above_sources = {
                *pieces_above(*layout[:2], layout.vertex_ranks[sources]).tolist()
            }
        self.tree, self.products = tree, Products({})
        nothing, places = np.empty(0), (self.plan.front_starts, self.plan.is_stacked)
        shortcuts = Shortcuts(self.costs.first_entry, nothing, nothing, nothing)
        darts = np.empty(len(layout.dart_arcs))
        self.engine = Engine(*layout[:2], darts, shortcuts, nothing, *places, *FULL)
        if not picks_form:
            self._take_form(FULL, job)

    def run(self, weights: Weights, job: Job) -> Indices | None:
        """Eliminate under `weights`; returns the arcs of a simple negative cycle if there is one.

        The cycle is that of the first piece in postorder that has one, whatever the threads.
        """
        self.dart_arcs = weigh_darts(self.layout, weights, self.engine.dart_weights, job)
        if self._picks_form:
            is_symmetric = not weights.has_negative and are_symmetric(self.engine.dart_weights)
            self._take_form(Form(is_symmetric, self.may_use_float32(weights)), job)
        if (loop := negative_loop(self.layout, weights)) is not None:
            return loop
        return self.cycle_at(self.eliminate(weights, job), job)

    def may_use_float32(self, weights: Weights) -> bool:
        """Whether float32 is worth a try."""
        return not weights.slack and weights.largest < self._float32_below

    def _take_form(self, form: Form, job: Job) -> None:
        """Monge products read whole matrices and sum long paths, so they need the full form."""
        engine = self.engine
        if len(engine.arena) and form == (engine.is_symmetric, engine.is_float32):
            return
        nothing = np.empty(0)
        empty = engine.shortcuts._replace(outward=nothing, inward=nothing)
        self.engine = engine = engine._replace(shortcuts=empty, arena=nothing)
        self.engine = allocate(engine, form, self.costs, self.plan)
        self.products = Products(find_patterns(self.tree, job) if form == FULL else {})
        self.workspace = self.new_workspace(0)

    def drop_symmetry(self, job: Job) -> None:
        """Store both triangles, before an update breaks the symmetry. It must keep matrices."""
        engine, outward = self.engine, self.engine.shortcuts.outward
        require_memory(outward.nbytes, "the shortcuts of weights that are not symmetric")
        job.split(mirror_kept, range(len(engine.is_stacked)), engine)
        shortcuts = engine.shortcuts._replace(inward=outward.copy())
        self.engine = engine._replace(shortcuts=shortcuts, is_symmetric=False)
        self.workspace = self.new_workspace(0)

    def copy(self) -> Elimination:
        """A copy whose updates leave this elimination as it is."""
        twin, engine = copy.copy(self), self.engine
        twin.engine, twin.dart_arcs = duplicate(engine), self.dart_arcs
        if len(self.layout.parallel_arcs):
            twin.dart_arcs = self.dart_arcs.copy()
        twin.products, twin.workspace = Products(self.products.patterns), self.new_workspace(0)
        return twin

    def turned(self) -> Elimination:
        """A view for sweeps on the graph with every arc reversed, until the weights change."""
        twin, engine = copy.copy(self), self.engine
        twin.dart_arcs = of_twins(self.dart_arcs)
        twin.engine = engine._replace(
            dart_weights=of_twins(engine.dart_weights), shortcuts=engine.shortcuts.turned()
        )
        return twin

    def cycle_at(self, rank: int, job: Job) -> Indices | None:
        """The negative cycle at which elimination has stopped, if it has.

        If it has stopped at an overflow, this first runs all of it again in float64.
        """
        if rank == OVERFLOW:
            self._float32_below = self.weights.largest / 2
            self._take_form(Form(self.engine.is_symmetric, False), job)
            rank = self.eliminate(self.weights, job)
        if rank == NONE:
            return None
        if self._above_sources is not None:
            self._restore_below(int(owner_of(self.layout.fronts, rank)), job)
        return unpack_negative_cycles(self.engine, self.dart_arcs, self.weights, [rank], job)[0]

    def _restore_below(self, piece: int, job: Job) -> None:
        """Merge a subtree again and keep all its shortcuts, since unpacking a cycle reads them."""
        self._above_sources = None
        below = range(first_below(self.layout.tree, piece), piece + 1)
        subtrees = [each for each in self.plan.subtrees if each[0] in below or piece in each]
        self.merge(subtrees, [each for each in self.plan.top if each in below], job, "tracing")

    def collect(self, weights: Weights, most: int, job: Job) -> list[Indices]:
        """Eliminate under `weights`; returns up to `most` negative cycles, loops aside.

        They are the most negative that elimination meets, but only one from each piece, since the
        others there differ little. If there is none, queries may follow.
        """
        self.dart_arcs = weigh_darts(self.layout, weights, self.engine.dart_weights, job)
        stopping, diagonal = self.engine.shortcuts, np.zeros(len(self.layout.rank_vertices))
        self.engine = self.engine._replace(shortcuts=stopping._replace(diagonal=diagonal))
        self.eliminate(weights, job)
        self.engine = self.engine._replace(shortcuts=stopping)
        ranks = np.flatnonzero(diagonal < 0)
        ranks = ranks[np.argsort(diagonal[ranks], kind="stable")]
        owners = np.searchsorted(self.layout.fronts.first_pivot, ranks, "right")
        ranks = ranks[np.sort(np.unique(owners, return_index=True)[1])[:most]]
        return unpack_negative_cycles(self.engine, self.dart_arcs, weights, ranks.tolist(), job)

    def _adapt_plan(self, threads: int) -> None:
        if threads == self._threads:
            return
        plan = make_plan(self.layout, self.costs, threads, self._keeps)
        arena = self.engine.arena
        if plan.arena_size > len(arena):
            require_memory(arena.itemsize * plan.arena_size, "the matrices of the pieces")
            arena = aligned_empty(plan.arena_size, arena.dtype)
        places = {"front_starts": plan.front_starts, "is_stacked": plan.is_stacked}
        self.engine = self.engine._replace(arena=arena, **places)  # type: ignore[arg-type]
        self.plan, self._threads = plan, threads

    def eliminate(self, weights: Weights, job: Job) -> int:
        """Merge under the engine's dart weights, whose magnitudes are those of `weights`.

        Returns the lowest rank on a negative cycle that elimination meets, OVERFLOW or NONE.
        """
        self.weights = weights
        self._adapt_plan(job.threads)
        return self.merge(self.plan.subtrees, self.plan.top, job)

    def merge(self, subtrees: list[range], top: list[int], job: Job, stage: str = "merging") -> int:
        """`eliminate` for some subtrees, and then for some pieces above, in postorder."""
        work, first_pivot = self.costs.work, self.layout.fronts.first_pivot
        failed, done = int(first_pivot[-1]), 0.0
        idle: queue.SimpleQueue[Workspace] = queue.SimpleQueue()
        for centre in self.plan.centres[: len(subtrees)]:
            idle.put(self.new_workspace(centre))

        def run_subtree(pieces: range) -> int:
            if first_pivot[pieces.start] > failed:
                return NONE
            workspace = idle.get()
            try:
                return self._eliminate_subtree(pieces, workspace)
            finally:
                idle.put(workspace)

        def finish(pieces: range, rank: int) -> None:
            nonlocal failed, done
            failed = failed if rank == NONE else min(failed, rank)
            done += work[pieces.stop] - work[pieces.start]
            job.report(f"{stage} pieces", min(done / work[-1], 1.0))

        if len(subtrees) == 1:
            finish(subtrees[0], job.call(run_subtree, subtrees[0]))
        else:
            job.stream(run_subtree, subtrees, finish)
        for piece in top:
            if first_pivot[piece] <= failed:
                engine = self._engine_for(pieces := range(piece, piece + 1))
                finish(pieces, self._eliminate_piece(engine, piece, self.workspace, job))
        return failed if failed < first_pivot[-1] else NONE

    def new_workspace(self, centre: int) -> Workspace:
        width = self.costs.largest_front + STRIP
        rows, columns = aligned_empty(2 * DEPTH * width, self.engine.arena.dtype).reshape(2, -1)
        panels = rows, rows if self.engine.is_symmetric else columns
        return Workspace(centre, *panels, np.empty(2 * width // CHUNK, np.int64))

    def _engine_for(self, pieces: range) -> Engine:
        """Outward shortcuts that no sweep will read go to an array that is soon freed."""
        engine, shortcuts = self.engine, self.engine.shortcuts
        if self._above_sources is None or pieces[-1] in self._above_sources or engine.is_symmetric:
            return engine
        first, end = shortcuts.first_entry[[pieces.start, pieces.stop]].tolist()
        outward = np.zeros(end - first, shortcuts.outward.dtype)
        return engine._replace(shortcuts=shortcuts._replace(outward=outward, first_outward=first))

    def _eliminate_subtree(self, pieces: range, workspace: Workspace) -> int:
        """One thread's task. It returns to Python only for pieces that may take a product."""
        engine, first, alone = self._engine_for(pieces), pieces.start, Job(0, 1)
        for piece in (piece for piece in self.products.patterns if piece in pieces):
            if (rank := eliminate_pieces(engine, workspace, first, piece, False)) != NONE:
                return rank
            if (rank := self._eliminate_piece(engine, piece, workspace, alone)) != NONE:
                return rank
            first = piece + 1
        return eliminate_pieces(engine, workspace, first, pieces.stop, False)

    def _eliminate_piece(self, engine: Engine, piece: int, workspace: Workspace, job: Job) -> int:
        centre = workspace.centre
        product = self.products.prepare(engine, piece, centre, self.weights, job)
        if engine.is_stacked[piece] or front_size(engine.fronts, piece) < SMALLEST_SHARED_FRONT:
            rank = eliminate_pieces(engine, workspace, piece, piece + 1, product is not None)
        else:
            rank = self._eliminate_in_steps(engine, piece, workspace, product is not None, job)
            if any(job.split(has_overflowed, range(*self.costs.first_entry[piece:][:2]), engine)):
                return OVERFLOW
        if product is not None and rank == NONE:
            self.products.multiply(engine, piece, centre, product, job)
        return rank

    def _eliminate_in_steps(
        self, engine: Engine, piece: int, workspace: Workspace, by_product: bool, job: Job
    ) -> int:
        """`eliminate_pieces` for a piece that is not stacked, each step on all threads."""
        front, fronts = front_of(engine, piece, 0), engine.fronts

        def assemble(start: int, stop: int) -> None:
            own = workspace._replace(lanes=np.empty_like(workspace.lanes))
            assemble_rows(engine, piece, front, own, start, stop)

        pivots, end = int(pivot_count(fronts, piece)), padded(int(front.size))
        job.split_at(assemble, [*_even_rows(front, 0, end, job)[:-1], front.size])
        for start in range(0, pivots, DEPTH):
            depth = min(DEPTH, pivots - start)
            rows, columns = Panel(workspace.rows, depth), Panel(workspace.columns, depth)
            panels = front, start, rows, columns, engine.shortcuts
            past_pivots = -(-(start + depth) // STRIP) * STRIP
            if (slot := solve_panels(*panels, start - start % STRIP, past_pivots)) != NONE:
                return int(front.first_rank) + slot
            job.split(solve_panels, range(past_pivots, front.size, STRIP), *panels)
            rest = (start + depth) & -CHUNK
            corner = padded(pivots) if by_product else end
            trailing = front, columns, rows, rest, corner
            job.split_at(relax_rest, _even_rows(front, rest, corner, job), *trailing)
        return NONE


def _even_rows(front: Front, rest: int, corner: int, job: Job) -> list[int]:
    """Cut the rows of `relax_rest` into a part for each thread, with as many cells each."""
    end = padded(int(front.size))
    rows = np.arange(rest, end, CHUNK)
    cells = np.cumsum(np.where(rows < corner, end, corner) - (rows if front.is_symmetric else rest))
    inner = np.searchsorted(cells, np.linspace(0, cells[-1:].sum(), job.threads + 1)[1:-1])
    return [rest, *(rest + CHUNK * inner).tolist(), end]


def warm_up_products(tree: PieceTree, weights: Weights, job: Job) -> None:
    """Merge the root's children by Monge products, which otherwise takes millions of vertices."""
    elimination, root = Elimination(tree, job), len(tree.layout.tree.left) - 1
    children = np.array([tree.layout.tree.left[root], root - 1], np.int64)
    elimination.products = Products(make_patterns(tree, children, job))
    elimination.run(weights, job)
