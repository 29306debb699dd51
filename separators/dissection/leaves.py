"""From a nested dissection of the nodes to pieces of edges, in linear time."""

import numpy as np

from _planarsp.runtime import Indices, Job, bucket_slots, inline, inverse, kernel, unsigned, widen
from separators.dissection.parts import Parts
from separators.skeleton import Neighbours
from separators.tree import Cuts

_MOST_NEIGHBOURS = 16  # of a node, that are tried for one edge


def cuts_of_parts(
    parts: Parts, graph: Neighbours, dart_tails: Indices, cutter: str, job: Job
) -> Cuts:
    """Each part becomes the piece of all edges that it touches, and some between separators."""
    leaves, starts = np.empty(len(parts.is_cut), np.int32), np.flatnonzero(parts.depths)
    job.call(_number_leaves, parts, leaves)
    homes = np.empty(len(dart_tails) // 2, np.int32)
    job.split(_find_homes, range(len(homes)), graph, dart_tails, leaves, homes)
    first, slots = bucket_slots(homes, len(starts) + 1, job)
    cuts = Cuts(inverse(slots, job), np.zeros(len(homes), np.uint8), cutter)
    cuts.depths[first[1:-1]] = parts.depths[starts]
    return cuts


@kernel
def _number_leaves(parts: Parts, leaves: Indices) -> None:
    """Number the leaves. A node of a separator gets ~leaf, for the last leaf below it."""
    leaf = 0
    for place in range(len(parts.order)):
        leaf += parts.depths[place] > 0
        node = unsigned(parts.order[place])
        leaves[node] = leaf ^ -int(parts.is_cut[node])


@kernel
def _find_homes(
    graph: Neighbours, dart_tails: Indices, leaves: Indices, homes: Indices, start: int, stop: int
) -> None:
    for edge in range(start, stop):
        one, other = unsigned(dart_tails[2 * edge]), unsigned(dart_tails[2 * edge + 1])
        homes[edge] = max(leaves[one], leaves[other])
        if homes[edge] < 0:
            lower, upper = (one, other) if leaves[one] > leaves[other] else (other, one)
            homes[edge] = _home_between(graph, leaves, lower, upper)


@inline
def _home_between(graph: Neighbours, leaves: Indices, lower: int, upper: int) -> int:
    """Place an edge between separators in a leaf of `lower` that is nearest one of `upper`.

    The upper node joins the boundaries of the pieces between those two leaves. If `lower` has only
    separators around it, the edge goes under the lowest of them.
    """
    home, gap = widen(leaves[lower]), 1 << 32
    others = graph.heads[graph.first_out[upper] : graph.first_out[upper + 1]][:_MOST_NEIGHBOURS]
    for near in graph.heads[graph.first_out[lower] : graph.first_out[lower + 1]][:_MOST_NEIGHBOURS]:
        leaf = widen(leaves[unsigned(near)])
        if leaf >= 0:
            least = 1 << 31
            for far in others:
                least = min(least, (leaf ^ leaves[unsigned(far)]) & 0xFFFFFFFF)
            if least < gap:
                home, gap = leaf, least
            if gap == 0:
                break
        elif home < 0 and leaf > home:
            home = leaf
    return max(home, ~home)
