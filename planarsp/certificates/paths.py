"""Checking trees, paths, cycles and potentials."""

import contextlib
import math
from dataclasses import replace
from fractions import Fraction
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    NONE,
    Floats,
    InputError,
    Job,
    NegativeCycleError,
    VerificationError,
    ensure,
)
from _planarsp.search.paths import (
    ROUNDING,
    PathTree,
    Potential,
    Starts,
    cut_off,
    one_start,
    parent_weights,
    parents_of,
    sum_down,
    top_down_order,
)
from _planarsp.search.ratio import RatioProblem
from _planarsp.search.weights import SLACK, TOLERANCE, two_sum, with_starts
from planarsp.certificates.rules import (
    arc_numbers,
    ensure_arcs,
    ensure_vertices,
    per_vertex,
    vertex_numbers,
)
from planarsp.engine import Digraph, cycle_below, turned
from planarsp.graph.core import Graph, digraph_of, labels_of, negated, with_digraph
from planarsp.solvers.cycles import minimum_cycle
from planarsp.solvers.paths import find_negative_cycle, shortest_negative_cycle, shortest_paths
from planarsp.solvers.questions import asking
from planarsp.solvers.results import (
    Cycle,
    CycleClaim,
    OptimalCycle,
    Path,
    ShortestPaths,
    tree_record,
)


def verify_tree(graph: Graph, result: ShortestPaths) -> None:
    digraph_of(graph).weights.require_in_range()
    distances = per_vertex(graph, result.distances, "distances")
    parent_arcs = per_vertex(graph, result.parent_arcs, "parent_arcs")
    try:
        question, explored, *_ = tree_record(result)
    except InputError:
        raise VerificationError(f"the source {result.source!r} is not a vertex") from None
    starts, labels = question.starts, result._labels  # noqa: SLF001 - they name its vertices
    is_same = labels is labels_of(graph) or list(labels.values) == list(graph.labels)
    ensure(is_same, "its vertices have other labels than the graph's")
    ensure(question.places is None or result.source is None, "it has both a source and sources")
    if question.places is None:
        if (source := labels_of(graph).find(result.source)) is None:
            raise VerificationError(f"the source {result.source!r} is not a vertex")
        ensure(explored is not None or distances[source] == 0, "the source is not at distance 0")
        ensure(parent_arcs[source] == NONE, "the source has a parent arc")
        starts = one_start(source)
    tree = PathTree(distances, np.asarray(result.parent_arcs))
    graph = as_claimed(graph, result)
    if question.is_reversed:
        graph = with_digraph(graph, turned(digraph_of(graph), Job(0)))
    if explored is not None:
        tree = explored.tree(graph.vertex_count)
    if question.is_longest:
        flipped = tree._replace(
            distances=np.where(tree.distances < np.inf, -tree.distances, np.inf)
        )
        _verify_forest(graph, starts._replace(distances=-starts.distances), flipped, None)
    else:
        limits = explored and _arrival_limits(graph, explored.potential, question.cutoff)
        _verify_forest(graph, starts, tree, limits)
    if explored is not None:
        cut = cut_off(tree, graph.tails, question.cutoff)
        is_kept = (cut.distances == distances) & (cut.parent_arcs == parent_arcs)
        ensure_vertices(graph, is_kept, "does not have its distance and arc within the cutoff")


def _arrival_limits(graph: Graph, signed: Potential, cutoff: float) -> Floats | None:
    """Return for each vertex the distance above which no path ends within the cutoff."""
    if not len(signed.values):
        return (
            None if digraph_of(graph).weights.has_negative else np.full(graph.vertex_count, cutoff)
        )
    potential = signed.sign * signed.values
    verify_potential(graph, potential)
    return cutoff + (potential - potential.min())


def _verify_forest(graph: Graph, starts: Starts, tree: PathTree, limits: Floats | None) -> None:
    """No start and no arc improves a distance, unless it arrives above the `limits`."""
    distances, has_parent = tree.distances, tree.parent_arcs != NONE
    first, own = starts.spread(graph.vertex_count, np.inf), digraph_of(graph)
    arcs = np.full(graph.vertex_count, NONE, np.int32)
    arcs[has_parent] = arc_numbers(graph, tree.parent_arcs[has_parent])
    in_tree = has_parent | ((first < np.inf) & (distances < np.inf))
    ensure_vertices(graph, in_tree | (distances == np.inf), "has a distance but no parent arc")
    enters = ~has_parent | (parents_of(arcs, graph.heads) == np.arange(graph.vertex_count))
    ensure_vertices(graph, enters, "has a parent arc that does not enter it")
    parents, steps = parents_of(arcs, graph.tails), parent_weights(arcs, graph.weights)
    ensure_vertices(graph, ~has_parent | in_tree[parents], "has a parent that is out of reach")
    ensure_vertices(graph, steps < np.inf, "has a closed parent arc")
    steps = np.where(in_tree & ~has_parent, first, steps)

    with Job(graph.arc_count) as job:
        if (order := top_down_order(parents, job)) is None:
            raise VerificationError("the parent arcs form a cycle")
        sums, sizes = sum_down(order, parents, steps, job), np.zeros(graph.vertex_count)
        if is_rounded := with_starts(own.weights, starts.distances, own.arcs).slack:
            sizes = sum_down(order, parents, SLACK * np.abs(steps), job)
    errors = np.abs(np.subtract(distances, sums, out=np.zeros(len(sums)), where=in_tree))
    is_sum = errors <= sizes * (TOLERANCE / SLACK)
    ensure_vertices(graph, is_sum, "has a distance that is not the weight of its path")
    # A path is charged for its error and its size, so one through heavy arcs gains no tolerance.
    charges = np.maximum(errors, sizes if own.weights.has_negative else 0.0)
    least = np.where(in_tree, sums + charges, np.inf)
    least = least if limits is None else np.minimum(least, np.nextafter(limits, np.inf))
    share = TOLERANCE if is_rounded else 0.0
    ensure_vertices(graph, _raised(first, share) >= least, "starts below its distance")
    departures, weights = np.where(in_tree, sums + charges, np.inf), _raised(graph.weights, share)
    holds = (departures + sizes)[graph.tails] + weights >= least[graph.heads]
    if is_rounded and own.weights.has_negative and not holds.all():
        # The charge may have refused a tie, so the tolerance is taken from a tree of our own.
        margins = np.where(in_tree, 4 * _least_sizes(graph, starts), 0.0)
        least = np.minimum(least, np.where(in_tree, sums + errors, np.inf) - margins)
        departures = np.where(in_tree, sums + margins, np.inf)
        holds = departures[graph.tails] + weights >= least[graph.heads]
    ensure_arcs(graph, holds, "improves the distance of its head")


def _least_sizes(graph: Graph, starts: Starts) -> Floats:
    """Return the slack of each vertex's path in a fresh solve, or zeros if there is none."""
    sources = zip(labels_of(graph).of(starts.vertices), starts.distances.tolist(), strict=True)
    try:
        arcs = shortest_paths(graph, sources=dict(sources)).parent_arcs
    except NegativeCycleError:
        return np.zeros(graph.vertex_count)
    parents, first = parents_of(arcs, graph.tails), starts.spread(graph.vertex_count, 0.0)
    steps = np.where(arcs == NONE, first, parent_weights(arcs, graph.weights))
    with Job(graph.arc_count) as job:
        order = top_down_order(parents, job)
        assert order is not None
        return sum_down(order, parents, SLACK * np.abs(steps), job)


def as_claimed(graph: Graph, result: ShortestPaths | Path) -> Graph:
    """The graph in which a result's paths must be the shortest."""
    ensure(result.claim in ("shortest", "longest"), f"{result.claim!r} is no claim about a path")
    if result.closed_arcs or result.closed_vertices:
        is_closed = np.zeros(graph.vertex_count, np.bool_)
        is_closed[vertex_numbers(graph, result.closed_vertices)] = True
        is_arc_closed = is_closed[graph.tails] | is_closed[graph.heads]
        is_arc_closed[arc_numbers(graph, result.closed_arcs)] = True
        graph = with_digraph(graph, digraph_of(graph).without(is_arc_closed))
    return negated(graph) if result.claim == "longest" else graph


def verify_path(graph: Graph, path: Path) -> None:
    """A path keeps no tree, for the memory. So one is found, checked, and compared with it."""
    if path.claim == "path":
        verify_route(graph, path)
        return None
    graph = as_claimed(graph, path)
    weight = -path.weight if path.claim == "longest" else path.weight
    total = verify_route(graph, replace(path, weight=weight))
    start, end = path.vertices[0], path.vertices[-1]
    for is_reversed, root, leaf in ((False, start, end), (True, end, start)):
        with contextlib.suppress(NegativeCycleError):  # The cycle may lie past the other end.
            verify_tree(graph, tree := shortest_paths(graph, root, reverse=is_reversed))
            return _ensure_no_heavier(
                graph, total + abs(weight - total), tree.path(leaf), path.claim
            )
    raise VerificationError("a cycle between its ends makes other paths better")


def verify_cycle(graph: Graph, cycle: Cycle) -> float:
    """Return its weight. The lightest or shortest cycle has no short proof, and is found again."""
    total, claim = verify_route(graph, cycle), cycle.claim
    ensure(claim in get_args(CycleClaim), f"{claim!r} is no claim about a cycle")
    if claim in ("negative", "fewest arcs", "positive"):
        sign, name = (1, claim) if claim == "positive" else (-1, "negative")
        ensure(sign * total > 0, f"the cycle weighs {total}, which is not {name}")
    if claim == "fewest arcs" and (best := shortest_negative_cycle(graph)):
        ensure(len(cycle.arcs) <= len(best.arcs), f"a negative cycle has {len(best.arcs)} arcs")
    if claim in ("lightest", "girth"):
        ensure(claim != "girth" or len(cycle.arcs) != 2, "the cycle goes straight back")
        try:
            best = minimum_cycle(graph, two_way=claim == "girth")
        except NegativeCycleError:
            raise VerificationError("the graph has a negative cycle") from None
        _ensure_no_heavier(graph, total + abs(cycle.weight - total), best, "lightest")
    return total


def _ensure_no_heavier(graph: Graph, weight: float, best: Path | Cycle | None, claim: str) -> None:
    """The tolerance is that of the best route, which the claim did not choose."""
    assert best is not None
    bound = best.weight + _tolerance(graph, best.arcs)
    ensure(weight <= bound, f"it is not the {claim}, since the arcs {best.arcs!r:.80} do better")


def _tolerance(graph: Graph, arcs: Any) -> float:
    share = TOLERANCE if digraph_of(graph).weights.slack else 0.0
    return float((share * np.abs(graph.weights[arcs])).sum())


def _raised(values: Floats, share: float) -> Floats:
    return values + share * np.abs(values) if share else values


def with_tolerance(graph: Graph) -> Floats:
    return _raised(graph.weights, TOLERANCE if digraph_of(graph).weights.slack else 0.0)


def verify_route(graph: Graph, route: Path | Cycle) -> float:
    """Returns its weight."""
    arcs, is_cycle = arc_numbers(graph, route.arcs), isinstance(route, Cycle)
    vertices = [labels_of(graph).find(label) for label in route.vertices]
    ensure(len(vertices) > 0 and None not in vertices, "the vertices are not the graph's")
    ensure(len(set(vertices)) == len(vertices), "a vertex is visited twice")
    stops = vertices + vertices[:1] if is_cycle else vertices
    follows = graph.tails[arcs].tolist() == stops[:-1] and graph.heads[arcs].tolist() == stops[1:]
    ensure(follows, "the arcs do not run from each vertex to the next")
    weights = graph.weights[arcs]
    ensure(weights < np.inf, "an arc is closed")
    total = math.fsum(weights.tolist())
    tolerance = _tolerance(graph, arcs)
    is_sum = total - tolerance <= route.weight <= total + tolerance
    ensure(is_sum, f"the arcs weigh {total}, not {route.weight}")
    return total


def verify_optimum(graph: Graph, result: OptimalCycle) -> None:
    digraph_of(graph).weights.require_in_range()
    times = digraph_of(graph).times if result.is_ratio else np.ones(graph.arc_count)
    if times is None:
        raise VerificationError("the graph has no times")
    ensure_arcs(graph, times >= 0, "has a negative time")
    weight, arcs = Fraction(verify_cycle(graph, result.cycle)), result.cycle.arcs
    time = sum(map(Fraction, times[arcs].tolist()), Fraction())
    ensure(time > 0, "the cycle takes no time")
    ensure(result.time == float(time), f"the cycle takes {float(time)}, not {result.time}")
    problem = RatioProblem(digraph_of(graph).arcs, digraph_of(graph).weights, times)
    is_value = (
        result.value == weight / time
        if problem.is_whole
        else math.isclose(result.value, weight / time, rel_tol=1e-12)
    )
    ensure(is_value, f"the cycle has the value {float(weight / time)}, not {result.value}")
    sign = -1 if result.is_maximum else 1
    weights = digraph_of(graph).weights.negated().values if result.is_maximum else graph.weights
    if result.is_two_way:
        ensure(len(arcs) != 2, "the cycle goes straight back")
        with asking(graph, None, None) as (own, job):
            signed = own.weights.negated() if result.is_maximum else own.weights
            size = 0.0 if problem.is_whole else np.abs(weights[arcs]).sum() * TOLERANCE
            ratio = (sign * weight - Fraction(size)) / time
            better = cycle_below(Digraph(own.structure, signed, times), ratio, job)
        ensure(better is None, f"the arcs {better!r:.80} are a better cycle")
        return
    ensure(result.potential is not None, "there is no potential")
    if problem.is_whole:
        _verify_scaled(graph, weights, times, sign * weight / time, result.scaled_potential)
    spent = sign * float(result.value) * times
    costs = weights - spent + TOLERANCE * (np.abs(weights) + np.abs(spent))
    verify_reduced(graph, costs, np.asarray(result.potential), True)


def _verify_scaled(
    graph: Graph, weights: Floats, times: Floats, value: Fraction, potential: Any
) -> None:
    labels = np.asarray(potential)
    ensure(
        labels.shape == (graph.vertex_count,),
        "scaled_potential must have one entry for each vertex",
    )
    are_whole = labels.dtype.kind in "iu" or all(isinstance(label, int) for label in labels)
    ensure(are_whole, "scaled_potential must hold integers")
    is_open, (p, q) = weights < np.inf, value.as_integer_ratio()
    bound = q * (int(digraph_of(graph).weights.largest) + 1) + abs(p) * int(times.max())
    kind = np.int64 if bound + 2 * max(-int(labels.min()), int(labels.max())) < 2**63 else object
    w, t = (np.where(is_open, each, 0).astype(np.int64).astype(kind) for each in (weights, times))
    labels = labels.astype(kind)
    reduced = q * w - p * t + labels[graph.tails] - labels[graph.heads]
    ensure_arcs(graph, ~is_open | (reduced >= 0), "has a negative scaled reduced cost")


def verify_potential(graph: Graph, potential: ArrayLike) -> None:
    verify_reduced(graph, with_tolerance(graph), potential, bool(digraph_of(graph).weights.slack))


def verify_reduced(graph: Graph, costs: Floats, potential: ArrayLike, is_rounded: bool) -> None:
    values = per_vertex(graph, potential, "potential")
    ensure_vertices(graph, np.abs(values) < 8e307, "has no finite potential")
    at_tails, at_heads = values[graph.tails], values[graph.heads]
    difference, lost = two_sum(at_tails, -at_heads)
    reduced = (difference + costs) + lost
    if is_rounded and not (reduced >= 0).all():
        # No potential needs to be larger than this, so a huge one earns no more tolerance.
        needed = -costs[costs < 0].sum()
        reduced += 4 * ROUNDING * np.minimum(np.abs(at_tails) + np.abs(at_heads), 2 * needed)
        # Rounding of that size could hide a cycle, so one is looked for.
        if (reduced >= 0).all() and (cycle := find_negative_cycle(graph.with_weights(costs))):
            raise VerificationError(f"the potential hides the cycle of the arcs {cycle.arcs!r:.80}")
    ensure_arcs(graph, reduced >= 0, "has a negative reduced weight")
