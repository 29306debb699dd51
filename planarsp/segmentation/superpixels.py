"""Label images: their connected parts, and the borders between those."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from _planarsp.runtime import Floats, Indices, InputError, Longs, real_array
from _planarsp.search.ratio import pair_keys

ABOVE, BELOW, LEFT, RIGHT = np.s_[:-1], np.s_[1:], np.s_[:, :-1], np.s_[:, 1:]


class Borders(NamedTuple):
    """Where pixels of different labels meet. A *step* is the side that two such pixels share."""

    ends: Indices  # per border: its two labels, the lower first
    steps: tuple[Longs, Longs]  # per step: its two pixels, in the flattened image
    owners: Longs  # per step: its border

    def sums(self, per_step: NDArray[Any]) -> Floats:
        return np.bincount(self.owners, per_step, len(self.ends)).astype(np.float64)


def borders_of(labels: Indices) -> Borders:
    """The steps between rows come first, and each kind is in the order of the pixels."""
    width, flat = labels.shape[1], labels.ravel()
    across = np.flatnonzero(labels[ABOVE] != labels[BELOW])
    along = np.flatnonzero(np.diff(labels, append=labels[:, -1:]))
    steps = np.append(across, along), np.append(across + width, along + 1)
    ends, owners = distinct_pairs(np.column_stack([flat[each] for each in steps]))
    return Borders(ends, steps, owners)


def framed_borders(parts: Indices, across: Floats, down: Floats) -> tuple[Borders, Floats]:
    """The borders of parts in a frame, which has the label after the last, and their costs."""
    framed = np.pad(parts, 1, constant_values=parts.max() + 1)
    is_across, is_down = np.diff(framed[:, 1:-1], axis=0) != 0, np.diff(framed[1:-1]) != 0
    borders = borders_of(framed)
    return borders, borders.sums(np.append(across[is_across], down[is_down]))


def distinct_pairs(pairs: Indices) -> tuple[Indices, Longs]:
    """The distinct ones, in order and with the lower label first, and each pair's place there."""
    keys, places = np.unique(pair_keys(pairs), return_inverse=True)
    return np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32), places


def checked_parts(superpixels: ArrayLike, shape: tuple[int, ...]) -> Indices:
    """Number the parts from 0 in which pixels of one label join along their sides."""
    labels = real_array(superpixels, "superpixels")
    if labels.shape != shape:
        raise InputError(f"superpixels must have the image's shape {shape}, not {labels.shape}")
    if not (labels % 1 == 0).all():
        raise InputError("superpixels must be whole numbers, a label for each pixel")
    links = np.zeros([2 * side - 1 for side in labels.shape], np.bool_)
    links[::2, ::2] = True
    links[1::2, ::2] = labels[ABOVE] == labels[BELOW]
    links[::2, 1::2] = labels[LEFT] == labels[RIGHT]
    return np.asarray(ndimage.label(links)[0][::2, ::2] - 1, np.int32)
