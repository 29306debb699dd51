"""The arrays of an elimination, in each of its forms, and the memory that they take.

Symmetric weights need only the upper triangle of each matrix, until an update breaks the symmetry.
Whole weights are merged in float32, and again in float64 if a shortcut reaches 2²⁴. Neither form
changes a bit of any result.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import aligned_empty, require_memory
from ddg.elimination.plan import Costs, Plan
from ddg.elimination.records import Engine
from monge.tiles import DEPTH

ADVICE = 'shortest_paths with method="bellman-ford" needs little'
_QUERY_BYTES_PER_VERTEX = 64


class Form(NamedTuple):
    """Each flag halves the memory of the shortcuts, and nearly the time of a merge."""

    is_symmetric: bool
    is_float32: bool


FULL = Form(is_symmetric=False, is_float32=False)


def allocate(engine: Engine, form: Form, costs: Costs, plan: Plan) -> Engine:
    """The engine with new shortcuts and a new arena, or `TooLargeError`."""
    kind, entries = np.dtype(np.float32 if form.is_float32 else np.float64), costs.first_entry[-1]
    panels = 2 * DEPTH * costs.largest_front * (len(plan.centres) + 1)
    floats = (1 if form.is_symmetric else 2) * int(entries) + plan.arena_size + panels
    query = _QUERY_BYTES_PER_VERTEX * int(engine.fronts.first_pivot[-1])
    widest = f"its largest piece has {costs.largest_front:,} boundary vertices"
    require_memory(kind.itemsize * floats + query, "the decomposition", f"{widest}; {ADVICE}")
    outward = np.zeros(entries, kind)
    inward = outward if form.is_symmetric else np.zeros(entries, kind)
    return engine._replace(
        shortcuts=engine.shortcuts._replace(outward=outward, inward=inward),
        arena=aligned_empty(plan.arena_size, kind),
        is_symmetric=form.is_symmetric,
        is_float32=form.is_float32,
    )


def duplicate(engine: Engine) -> Engine:
    """The engine with copies of all that depends on the weights."""
    outward, inward = engine.shortcuts.outward, engine.shortcuts.inward
    need = outward.nbytes * (2 - engine.is_symmetric) + engine.arena.nbytes
    require_memory(need + engine.dart_weights.nbytes, "a copy of the dense distance graphs")
    arena, outward = aligned_empty(len(engine.arena), engine.arena.dtype), outward.copy()
    arena[:], inward = engine.arena, outward if engine.is_symmetric else inward.copy()
    shortcuts = engine.shortcuts._replace(outward=outward, inward=inward)
    return engine._replace(
        dart_weights=engine.dart_weights.copy(), shortcuts=shortcuts, arena=arena
    )
