"""`verify`: which check a result gets."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from _planarsp.runtime import (
    InfeasibleError,
    InputError,
    NegativeCycleError,
    NotPlanarError,
    ensure,
)
from planarsp.certificates import flows, paths, schedules
from planarsp.certificates.rules import arc_numbers
from planarsp.graph.inputs import as_cut_network, as_network, as_timed, as_unweighted, converted
from planarsp.solvers.batteries import BatteryPaths
from planarsp.solvers.corrections import Correction
from planarsp.solvers.periodic import PeriodicSchedule
from planarsp.solvers.results import Cut, Cycle, Flow, OptimalCycle, Path, ShortestPaths
from separators.planar import validate_kuratowski

_CHECKS: dict[type, Callable[[Any, Any], object]] = {
    ShortestPaths: paths.verify_tree,
    Path: paths.verify_path,
    Cycle: paths.verify_cycle,
    OptimalCycle: paths.verify_optimum,
    Flow: flows.verify_flow,
    Cut: flows.verify_cut,
    Correction: schedules.verify_correction,
    PeriodicSchedule: schedules.verify_schedule,
    BatteryPaths: schedules.verify_battery,
}


def verify(
    graph: Any,
    result: Any = None,
    *,
    weight: Any = "weight",
    time: Any = "time",
    potential: ArrayLike | None = None,
) -> None:
    """Check all that a result claims.

    Parameters
    ----------
    graph : Graph or graph_like
        A `Graph`, a NetworkX or igraph graph, a SciPy sparse array, or a frame of arcs.
    result : object, optional
        What a solver returned or raised. The notes list the kinds.
    weight : str, callable or None, default "weight"
        The `weight` that the solver was given.
    time : str or callable, default "time"
        The `time` that the solver was given.
    potential : array_like of shape (n,), optional
        A potential to check, such as that of `feasible_potential`.

    Raises
    ------
    VerificationError
        If a claim is false. The message names the rule that is broken.
    InputError
        If there is nothing to verify, or the result is of another kind.

    Notes
    -----
    These hold their own proof, which is checked in linear time:

    - `ShortestPaths`: the parent arcs form a tree with these distances, and no arc improves one.
      Under a cutoff it also keeps a potential, which shows that no other path ends within it.
    - `NegativeCycleError`, or a `Cycle` that claims to be "negative" or "positive": it is so.
    - `OptimalCycle`: its cycle has this value, and its potential shows that none is better.
    - `Flow`: it keeps the capacities and meets its demands, or its value is that of its cut.
    - a list of pairs: they are edges, and hold each vertex once.
    - `InfeasibleError`: its vertices demand more than can enter them, or have too few neighbours;
      or its cycle is negative or holds no tokens; or its rules conflict.
    - `BatteryPaths`: each charge is what its path leaves, and no arc leaves more.
    - `PeriodicSchedule`: its starts solve their equation, which proves its periods.
    - `Correction`: its potential shows that its arcs are enough. The integer program on its cycles
      is solved again, for its lower bound.
    - `NotPlanarError`: its arcs form a subdivision of K5 or K3,3.
    - `potential`: it is feasible, so there is no negative cycle.

    A `Path` is compared with a tree, which is found and checked for that. A `Cut`, and a `Cycle`
    that claims to be the "lightest", the "girth" or of the "fewest arcs", have no short proof. They
    are checked against the graph, and compared with what their solver finds again. For an
    `OptimalCycle` that `is_two_way`, the matching that finds no better cycle is repeated.

    Whole weights are checked exactly, and others to the tolerance of the number contract, which can
    hide a cycle that is tiny beside the distances around it.

    Examples
    --------
    >>> from planarsp import Graph, verify
    >>> graph = Graph([0, 1], [1, 0], [2, -1])
    >>> verify(graph, potential=[-1, 0])
    >>> verify(graph, potential=[0, 0])
    Traceback (most recent call last):
    planarsp.VerificationError: arc 1, from 1 to 0, has a negative reduced weight
    """
    is_conflict = isinstance(result, InfeasibleError) and bool(result.cycle or result.constraints)
    if isinstance(result, PeriodicSchedule) or (
        is_conflict and result.cycle and result.cycle.claim == "cycle"
    ):
        graph, weight = as_timed(graph, weight, time), "weight"
    elif is_conflict:
        graph, weight = converted(graph, weight), "weight"
    elif isinstance(result, Flow) or getattr(result, "demands", None) is not None:
        graph, weight = as_network(graph, result.capacity), "weight"
    elif isinstance(result, Cut) and result.lengths is None:
        graph, weight = as_cut_network(graph, weight), "weight"
    elif isinstance(result, InfeasibleError | NotPlanarError) or flows.is_matching(result):
        graph, weight = as_unweighted(graph, weight), "weight"
    graph = converted(graph, weight, time if getattr(result, "is_ratio", False) else None)
    if result is None and potential is None:
        raise InputError(
            "there is nothing to verify; the proof that there is no path is the result of "
            "shortest_paths, and the proof that there is no negative cycle is "
            "verify(graph, potential=feasible_potential(graph))"
        )
    if isinstance(result, NegativeCycleError):
        claim = getattr(result := result.cycle, "claim", None)
        ensure(claim in ("negative", "fewest arcs", "positive"), "the error has no negative cycle")
    check = next((_CHECKS[kind] for kind in _CHECKS if isinstance(result, kind)), None)
    if check is not None:
        check(graph, result)
    elif is_conflict:
        schedules.verify_conflict(graph, result)
    elif isinstance(result, InfeasibleError):
        flows.verify_obstacle(graph, result)
    elif flows.is_matching(result):
        flows.verify_matching(graph, result)
    elif isinstance(result, NotPlanarError):
        arcs = arc_numbers(graph, result.arcs)
        ends = graph.tails[arcs].tolist(), graph.heads[arcs].tolist()
        validate_kuratowski(zip(*ends, strict=True))
    elif result is not None:
        raise InputError(f"a {type(result).__name__} cannot be verified; a potential is a keyword")
    if potential is not None:
        paths.verify_potential(graph, potential)
