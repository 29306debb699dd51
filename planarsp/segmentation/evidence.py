"""How much speaks for each patch being the object: the log of the odds, as a sum of *cues*.

The weights are those of a logistic regression on sixteen photographs, with that of closeness raised
so that no outline runs far off. `benchmarks/cut_outs.py` fits them again, and cross-validates them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from _planarsp.runtime import Floats, Mask
from planarsp.segmentation.patches import Patches

FIRST_WEIGHTS = np.array([2.4, 2.4, 1.1, 0.9, 0.25, -0.85])
BOX_WEIGHTS = np.array([2.4, 1.4, 1.1, 0.9, 0.25, -0.85])  # closeness to a guess is not raised
SECOND_WEIGHTS = np.array([0.5, 1.4, 1.2, -0.35])

_RARE = 0.02  # a colour this much rarer than usual tells nothing
SAME_COLOUR = 12.0  # in Lab
_DECISIVE = 20.0


class Marks(NamedTuple):
    """Per patch. Each has some, and no patch is both."""

    is_object: Mask
    is_background: Mask


def first_cues(patches: Patches, marks: Marks) -> Floats:
    """Take cues from the strokes alone. What lies far from the object's counts as background."""
    is_object, is_background = marks
    is_outside = is_background | patches.is_at_frame & ~is_object
    near, far = (_least(patches.apart, each) for each in (is_object, is_outside))
    closeness = (far - near) / (far + near + 1e-9)
    odds = log_odds(
        patches, np.maximum(closeness + 0.3, 0) ** 2, (closeness < -0.6) | is_background
    )
    cues = (
        _nearness_by(patches, odds, marks),
        closeness,
        patches.nearness(patches.jumps(patches.means) ** 2 + 0.02, *marks),
        _strangeness(patches, is_outside),
        log_odds(patches, *marks),
        np.ones(patches.count),
    )
    return np.column_stack(cues)


def second_cues(patches: Patches, marks: Marks, first: Floats, mask: Mask) -> Floats:
    """Take cues from colours fitted again to a `mask`, which came from the `first` evidence."""
    beyond = _least(patches.apart, mask)
    odds = log_odds(patches, mask, (beyond > 0.06) | marks.is_background)
    cues = (
        first,
        _strangeness(patches, (beyond > 0.12) | marks.is_background),
        _nearness_by(patches, odds, marks),
        np.ones(patches.count),
    )
    return np.column_stack(cues)


def plain_colours(patches: Patches, marks: Marks, is_free: Mask) -> Floats:
    """Where the strokes' colours settle nearly every patch, they outweigh the other cues.

    That finds the holes and the separate parts of an object on a plain ground. A free patch that
    stands in for the background does not count if it has the object's colour.
    """
    inside = KDTree(patches.means[marks.is_object]).query(patches.means)[0]
    if not (is_ground := marks.is_background & ~(is_free & (inside < SAME_COLOUR))).any():
        return np.zeros(patches.count)
    outside = KDTree(patches.means[is_ground]).query(patches.means)[0]
    limit = np.minimum(np.maximum(inside, outside) / 4, SAME_COLOUR)
    is_settled = np.minimum(inside, outside) < limit
    share = patches.sizes[is_settled & is_free].sum() / max(patches.sizes[is_free].sum(), 1)
    trust = np.clip((share - 0.8) / 0.1, 0, 1)
    return np.asarray(_DECISIVE * trust * is_settled * np.sign(outside - inside))


def log_odds(patches: Patches, objects: Floats | Mask, others: Floats | Mask) -> Floats:
    """How much likelier each patch's colour is among the first patches, which may be weighted."""
    shares = np.array([objects, others], np.float64) * patches.sizes
    shares = (shares / shares.sum(axis=1, keepdims=True)).astype(np.float32)
    densities = np.array([np.einsum("ij,j->i", patches.alike, each) for each in shares], np.float64)
    one, other = densities + _RARE * (densities * shares).sum() / 2
    return np.asarray(np.log(one / other))


def _nearness_by(patches: Patches, odds: Floats, marks: Marks) -> Floats:
    """A way is as long as the odds change along it, after Bai and Sapiro."""
    return patches.nearness(patches.jumps(np.tanh(odds / 2)) ** 2 + 0.02, *marks)


def _strangeness(patches: Patches, is_background: Mask) -> Floats:
    """How unlike each patch is to the most similar background nearby."""
    return np.log(_least(patches.unlike, is_background) + 4) - 2.5


def _least(squares: NDArray[np.float32], is_member: Mask) -> Floats:
    """The distance to the nearest member."""
    return np.sqrt(squares[is_member].min(axis=0), dtype=np.float64)
