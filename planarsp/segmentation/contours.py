"""The outlines of a mask."""

import numpy as np

from _planarsp.runtime import Floats, Mask

_OUTWARD = np.array([[-1, 0], [0, 1], [1, 0], [0, -1]])  # each is a right turn from the one before


def contours_of(mask: Mask) -> list[Floats]:
    """Go from the middle of each open side of a pixel to the next, with the mask on the right."""
    framed = np.pad(mask, 1)
    is_open = np.dstack([framed & ~np.roll(framed, -way, (0, 1)) for way in _OUTWARD])
    cells, sides = (found := np.argwhere(is_open))[:, :2], found[:, 2]
    ahead = cells + _OUTWARD[(sides + 1) % 4]
    beyond = ahead + _OUTWARD[sides]
    turns = np.where(framed[*ahead.T], -framed[*beyond.T].astype(int), 1)
    following = np.choose(turns[:, None] + 1, [beyond, ahead, cells])
    keys = np.ravel_multi_index((*following.T, (sides + turns) % 4), is_open.shape)
    after = dict(enumerate(np.searchsorted(np.flatnonzero(is_open), keys).tolist()))
    points, outlines = cells + _OUTWARD[sides] / 2 - 1, []
    for start in range(len(points)):
        walk = [start]
        while walk[-1] in after:
            walk.append(after.pop(walk[-1]))
        outlines += [points[walk]] * (len(walk) > 1)
    return outlines
