"""Hassin's maximum flow, for a source and a sink on one face.

Split that face between them. The distances in the dual from one half, up to the other's, are a
potential whose differences are the flow.
"""

import numpy as np

from _planarsp.runtime import EXACT_LIMIT, Arcs, Floats, Indices, Job
from _planarsp.search.paths import arcs_between, build_star, one_start, run_dijkstra
from ddg.duals.flow_problem import Cut, FlowProblem
from ddg.duals.residuals import inexact_error, require_headroom, total_of


def flow_by_hassin(problem: FlowProblem, job: Job) -> tuple[Cut, Floats] | None:
    """A minimum cut and the flow on each dart; or None if the source and the sink share no face."""
    if (walk := _walk_on_a_face(problem)) is None:
        return None
    whole = problem.plane.dual.arcs
    faces = Arcs(whole.tails.copy(), whole.heads.copy(), whole.vertex_count + 1)
    start, end = whole.vertex_count, int(whole.tails[walk[0]])
    faces.tails[walk] = faces.heads[walk ^ 1] = start
    tree = run_dijkstra(build_star(faces, problem.capacities, job), one_start(start), job)
    require_headroom(value := float(tree.distances[end]), "the capacities of a cut add up to")
    if problem.is_integral and value >= EXACT_LIMIT:
        raise inexact_error()
    darts = arcs_between(tree.parent_arcs, faces.tails, start, end)
    potential = np.minimum(tree.distances, value)
    cut = Cut(total_of(problem.capacities[darts]), darts)
    return cut, potential[faces.heads] - potential[faces.tails]


def _walk_on_a_face(problem: FlowProblem) -> Indices | None:
    """The darts from the source to the sink along a face that they share."""
    tails = problem.plane.tails_of(slice(None))
    faces, walks = problem.plane.dual.arcs.tails, problem.plane.dual.hints.walks
    shared = np.intersect1d(faces[tails == problem.source], faces[tails == problem.sink])
    if len(shared) == 0:
        return None
    assert walks is not None
    darts = walks.darts[walks.first_out[shared[0]] : walks.first_out[shared[0] + 1]]
    darts = np.roll(darts, -int(np.argmax(tails[darts] == problem.source)))
    return darts[: np.argmax(tails[darts] == problem.sink)]
