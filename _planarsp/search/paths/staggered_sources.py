"""When each of many sources should join a search that corrects labels.

If all start together, the labels that spread from poor sources are all corrected later. So each
source has a level, the mean label that it would give the vertices around it, and joins once the
labels that wait to be scanned have risen to that. This changes the work, and no distance.
"""

import numpy as np

from _planarsp.runtime import Floats, Indices, Job, helper, kernel, widen
from _planarsp.search.paths.forward_star import Star
from _planarsp.search.paths.trees import Starts

_AROUND = 48  # vertices
_MOST_ARCS = 16  # of each of them
_LEAST_SHARE = 4 * _AROUND  # of the vertices for each source; with more sources, all start at once


def stagger(star: Star, starts: Starts, job: Job) -> tuple[Starts, Floats]:
    """The starts in the order in which they join, and their levels; or no levels."""
    count = len(starts.vertices)
    if count < 2 or count * _LEAST_SHARE > len(star.first_out):
        return starts, np.empty(0)
    levels = starts.distances.copy()

    def survey(start: int, stop: int) -> None:
        space = np.empty(_AROUND, np.int32), np.empty(_AROUND)
        _add_heights(star, starts.vertices[start:stop], levels[start:stop], *space)

    job.split(survey, range(count))
    order = np.argsort(levels, kind="stable")
    return Starts(starts.vertices[order], starts.distances[order]), levels[order]


@kernel
def _add_heights(star: Star, sources: Indices, levels: Floats, ball: Indices, sums: Floats) -> None:
    for place, source in enumerate(sources):
        levels[place] += _mean_weight(star, widen(source), ball, sums)


@helper
def _mean_weight(star: Star, source: int, ball: Indices, sums: Floats) -> float:
    """Return the mean weight of the paths by which a breadth-first search fills the `ball`."""
    ball[0], sums[0], done, size, total = source, 0.0, 0, 1, 0.0
    while done < size < len(ball):
        first = widen(star.first_out[ball[done]])
        for slot in range(first, min(widen(star.first_out[ball[done] + 1]), first + _MOST_ARCS)):
            record, is_seen = star.out_arcs[slot], False
            for place in range(size):
                is_seen |= ball[place] == record.head
            if not is_seen and record.weight < np.inf and size < len(ball):
                ball[size], sums[size] = record.head, sums[done] + record.weight
                total, size = total + sums[size] / len(ball), size + 1
        done += 1
    return total * (len(ball) / size)
