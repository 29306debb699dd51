"""How much speaks for each patch being the object: the log of the odds, as a sum of *cues*.

The weights are those of a logistic regression on sixteen photographs. `benchmarks/cut_outs.py`
fits them again, and tests each fit on photographs that it has not seen.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp import Floats, Job, Mask
from planarsp.segmentation.patches import Patches

FIRST_WEIGHTS = np.array([2.4, 1.4, 1.4, 0.9, 0.3, -0.65])
SECOND_WEIGHTS = np.array([0.55, 1.7, 1.05, -0.5])

_RARE = 0.02  # a colour this much rarer than usual tells nothing
_DECISIVE = 2.5  # log odds of a colour


class Marks(NamedTuple):
    """Per patch. Each has some, and no patch is both."""

    is_object: Mask
    is_background: Mask


def first_cues(patches: Patches, marks: Marks, job: Job) -> Floats:
    """From the strokes alone. What lies far from the object's is taken to look like background."""
    is_object, is_background = marks
    is_outside = is_background | patches.is_at_frame & ~is_object
    near, far = (_least(patches.apart, each) for each in (is_object, is_outside))
    closeness = (far - near) / (far + near + 1e-9)
    odds = log_odds(
        patches, np.maximum(closeness + 0.3, 0) ** 2, (closeness < -0.6) | is_background
    )
    cues = (
        _nearness_by(patches, odds, marks, job),
        closeness,
        patches.nearness(patches.jumps(patches.means) ** 2 + 0.02, *marks, job),
        _strangeness(patches, is_outside),
        log_odds(patches, *marks),
        np.ones(patches.count),
    )
    return np.column_stack(cues)


def second_cues(patches: Patches, marks: Marks, first: Floats, mask: Mask, job: Job) -> Floats:
    """With the colours fitted again to a `mask`, which came from the `first` evidence."""
    beyond = _least(patches.apart, mask)
    odds = log_odds(patches, mask, (beyond > 0.06) | marks.is_background)
    cues = (
        first,
        _strangeness(patches, (beyond > 0.12) | marks.is_background),
        _nearness_by(patches, odds, marks, job),
        np.ones(patches.count),
    )
    return np.column_stack(cues)


def plain_colours(patches: Patches, marks: Marks) -> Floats:
    """Where the strokes' colours settle nearly every patch, they outweigh the other cues.

    That finds the holes and the separate parts of an object on a plain ground.
    """
    odds = log_odds(patches, *marks)
    share = np.average(np.abs(odds) > _DECISIVE, weights=patches.sizes)
    return np.asarray(4 * odds * np.clip((share - 0.85) / 0.1, 0, 1))


def log_odds(patches: Patches, objects: Floats | Mask, others: Floats | Mask) -> Floats:
    """How much likelier each patch's colour is among the first patches, which may be weighted."""
    shares = np.array([objects, others]) * patches.sizes
    shares = (shares / shares.sum(axis=1, keepdims=True)).astype(np.float32)
    densities = np.array([np.einsum("ij,j->i", patches.alike, each) for each in shares], np.float64)
    one, other = densities + _RARE * (densities * shares).sum() / 2
    return np.asarray(np.log(one / other))


def _nearness_by(patches: Patches, odds: Floats, marks: Marks, job: Job) -> Floats:
    """A way is as long as the odds change along it, after Bai and Sapiro."""
    return patches.nearness(patches.jumps(np.tanh(odds / 2)) ** 2 + 0.02, *marks, job)


def _strangeness(patches: Patches, is_background: Mask) -> Floats:
    """How unlike each patch is to the most similar background nearby."""
    return np.log(_least(patches.unlike, is_background) + 4) - 2.5


def _least(squares: NDArray[np.float32], is_member: Mask) -> Floats:
    """The distance to the nearest member."""
    return np.sqrt(squares[is_member].min(axis=0), dtype=np.float64)
