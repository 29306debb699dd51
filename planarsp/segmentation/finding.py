"""From strokes to a mask: the outline is found, the colours are fitted to it, and it is redone."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from _planarsp.runtime import Bytes, Floats, Indices, Job, Longs, Mask
from planarsp.segmentation import evidence
from planarsp.segmentation.edge import along_the_edge
from planarsp.segmentation.evidence import Marks
from planarsp.segmentation.outline import best_mask
from planarsp.segmentation.patches import Patches
from planarsp.segmentation.pixels import BACKGROUND, OBJECT

BIAS = 0.3  # for the object, since the cost of an outline shrinks it
_BOX_BIAS = 1.4  # since the object fills its box
_HELD, _SPILT = 3.5, 0.1  # the evidence for a region with less than this share beyond the box
_GUESSED = 0.1  # the share of a box that stands in for strokes
_ENOUGH_STROKES = 0.15  # to oust that guess: their length in the middle of a box, over its side


class Marked(NamedTuple):
    patches: Patches
    marks: Marks
    is_free: Mask  # per patch: whether no stroke decides it

    @property
    def has_both(self) -> bool:
        return all(kind.any() for kind in self.marks)


def whole_object(
    patchings: list[Patches],
    seeds: Bytes,
    is_beyond: Mask | None,
    nested: Callable[[], list[list[Indices]]],
    job: Job,
) -> Mask:
    """The evidence is the mean over all `patchings`, and the outline follows the first.

    `nested` gives, for each of them, the regions of its patches in the levels of a partition.
    """
    if is_beyond is not None and not is_beyond.any() and (seeds == OBJECT).any():
        is_beyond = None  # the box tells nothing
    divisions = [mark(each, seeds, is_beyond) for each in patchings]
    finest, marks, is_free = divisions[0]
    mask = marks.is_object & ~is_free
    if not divisions[0].has_both:
        return along_the_edge(finest, mask, seeds)
    weights, bias = evidence.FIRST_WEIGHTS, np.array(BIAS)
    if is_beyond is not None:
        shares = (
            finest.taken_from(patches, _held(patches, is_beyond, levels))
            for patches, levels in zip(patchings, nested(), strict=True)
        )
        held = _HELD * (sum(shares) / len(patchings) - 0.5)
        # Once strokes have ousted the guess, the box may be loose.
        most = np.inf if (marks.is_object & is_free).any() else 0.0
        weights, bias = evidence.BOX_WEIGHTS, _BOX_BIAS + np.minimum(held, most)
    plain = evidence.plain_colours(finest, marks, is_free) + bias

    def mean(of: Callable[[Patches, Marks], Floats]) -> Floats:
        def on_finest(each: Marked) -> Floats:
            return finest.taken_from(each.patches, of(each.patches, each.marks))

        return np.mean(job.map(on_finest, [each for each in divisions if each.has_both]), axis=0)

    def refitted(patches: Patches, own: Marks) -> Floats:
        inside = (patches.taken_from(finest, mask) > 0.5) | own.is_object
        cues = evidence.second_cues(patches, own, patches.taken_from(finest, first), inside)
        return cues @ evidence.SECOND_WEIGHTS

    first = mean(lambda patches, own: evidence.first_cues(patches, own) @ weights)
    mask = best_mask(finest, first + plain, mask, is_free)
    job.report("finding the object", 0.5)
    return along_the_edge(finest, best_mask(finest, mean(refitted) + plain, mask, is_free), seeds)


def _held(patches: Patches, is_beyond: Mask, nested: list[Indices]) -> Floats:
    """A region of the ground goes on beyond the box, and one of the object does not."""
    beyond = patches.mean_of(is_beyond) * patches.sizes
    is_held = [
        (np.bincount(groups, beyond) < _SPILT * np.bincount(groups, patches.sizes))[groups]
        for groups in nested
    ]
    return np.asarray(np.mean(is_held, axis=0))


def mark(patches: Patches, seeds: Bytes, is_beyond: Mask | None = None) -> Marked:
    """The frame stands in for strokes on the background, and in a box a guess for the object's."""

    def count(is_counted: Mask) -> Longs:
        return np.bincount(patches.owners[is_counted], minlength=patches.count)

    objects, backgrounds = count(seeds == OBJECT), count(seeds == BACKGROUND)
    if is_beyond is not None:  # a box cuts through patches, and rules out those mostly beyond it
        beyond = count(is_beyond & (seeds == BACKGROUND))
        backgrounds -= beyond * (2 * beyond <= patches.sizes)
    is_object = objects > backgrounds
    is_background = (backgrounds > 0) & ~is_object
    if objects.any() and not is_object.any():
        is_object, is_background = objects > 0, is_background & (objects == 0)
    is_free = ~(is_object | is_background)
    if not is_background.any():
        is_background = patches.is_at_frame & ~is_object
    if (is_beyond is not None or not is_object.any()) and not is_background.all():
        is_object = is_object | _likeliest(patches, Marks(is_object, is_background))
    return Marked(patches, Marks(is_object, is_background), is_free)


def _likeliest(patches: Patches, marks: Marks) -> Mask:
    """The patches of a box that lie deep inside it, and whose colours are rare outside.

    Strokes through its middle oust this guess. Those near its rim only correct it.
    """
    is_object, is_background = marks
    depths = np.sqrt(patches.apart[is_background].min(axis=0), dtype=np.float64)
    drawn = depths[is_object].sum() / max(depths.max(), 1e-9) / np.sqrt((~is_background).sum())
    if (share := _GUESSED * (1 - drawn / _ENOUGH_STROKES)) <= 0:
        return is_object
    rarity = np.maximum(evidence.log_odds(patches, ~is_background, is_background), 0) + 0.1
    scores = depths * rarity
    is_guessed = ~is_background & (scores >= np.quantile(scores[~is_background], 1 - share))
    is_like = cdist(patches.means[is_guessed], patches.means) < evidence.SAME_COLOUR
    is_rare = is_like[:, ~is_background].mean(axis=1) > is_like[:, is_background].mean(axis=1)
    is_guessed[is_guessed] = is_rare | ~is_rare.any()  # the others are only next to an edge
    return np.asarray(is_guessed)
