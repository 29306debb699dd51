"""The holes of what lies outside a piece, worked out from the piece's own gaps.

Walking them would take the length of the graph's faces, which on a tree is the whole graph.
"""

import numpy as np

from _planarsp.runtime import Indices, Job, inverse
from separators.planar import FACE, list_orbits
from separators.tree.fronts import Layout
from separators.tree.holes import DartOrder


class OuterHoles:
    def __init__(self, layout: Layout, order: DartOrder, job: Job) -> None:
        self._layout, self._order = layout, order
        self._faces, _, walks = list_orbits(order.rotation, FACE)
        self._steps = inverse(walks, job)

    def of(self, piece: int) -> tuple[Indices, Indices]:
        """The places of the boundary, hole by hole and each once, and where each hole ends.

        A hole of the outside follows a face of the graph from where that leaves the piece to where
        it comes back, and there steps around the vertex, past the piece's darts.
        """
        tree, fronts, ranks = self._layout.tree, self._layout.fronts, self._layout.dart_ranks
        first, end = 2 * tree.first_edge[piece], 2 * tree.end_edge[piece]
        lasts, firsts = (
            first + np.flatnonzero((near[first:end] < first) | (near[first:end] >= end))
            for near in self._order[:2]
        )
        reentries = firsts[_next_in_cycle(self._faces, self._steps, lasts ^ 1, firsts, "right")]
        following = _next_in_cycle(ranks, self._order.turns, reentries, lasts, "left").tolist()
        front = fronts.ranks[fronts.first_slot[piece] : fronts.first_slot[piece + 1]]
        corners = np.searchsorted(front[front >= fronts.first_pivot[piece + 1]], ranks[reentries])
        places: dict[int, None] = {}
        is_walked, ends = [False] * len(following), set()
        for gap in range(len(following)):
            while not is_walked[gap]:
                is_walked[gap], places[int(corners[gap])] = True, None
                gap = following[gap]
            ends.add(len(places))
        return np.array(list(places), np.int32), np.array(sorted(ends), np.int32)


def _next_in_cycle(
    cycles: Indices, steps: Indices, darts: Indices, targets: Indices, side: str
) -> Indices:
    """For each of `darts`, the index of the next of `targets` on its cycle.

    With the side "left" that may be the dart itself.
    """
    wanted, keys = (cycles[each].astype(np.int64) << 32 | steps[each] for each in (darts, targets))
    order = np.argsort(keys)
    keys = keys[order]
    found = np.searchsorted(keys, wanted + (side == "right"))
    start, stop = (np.searchsorted(keys, (wanted >> 32) + shift << 32) for shift in (0, 1))
    return np.asarray(order[np.where(found < stop, found, start)])
