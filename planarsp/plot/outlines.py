"""Regions drawn over an image."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from _planarsp.runtime import InputError
from planarsp.plot.canvas import axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from planarsp.segmentation import Region

_OUTLINE_COLOURS = ("#ffe100", "#00d5ff", "#ff4fd8", "#ff8c00", "#ffffff")
_SEED_COLOURS = np.array([(0, 0, 0, 0), (0, 230, 60, 255), (255, 30, 30, 255)], np.uint8)


def regions(
    image: ArrayLike,
    regions: Region | ArrayLike | Iterable[Region],
    *,
    seeds: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Outline regions over an image.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    regions : Region, array_like, or a list of either
        What to outline. An array is a mask, or has a whole label for each pixel, with 0 for none.
    seeds : array_like of shape (H, W), optional
        Marks as in `planarsp.segmentation.segment`. The object's are green, and the background's
        red.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If a mask or the seeds do not have the shape of the image.

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp import plot
    >>> image = np.pad(np.ones((3, 3)), 2)
    >>> ax = plot.regions(image, image > 0)
    """
    from planarsp.segmentation import Region, pixels
    from planarsp.segmentation.contours import contours_of

    shades = pixels.shades_of(image)
    given: Any = regions
    is_list = isinstance(given, list | tuple) and all(np.ndim(each) != 1 for each in given)
    masks = [
        np.asarray(each.mask if isinstance(each, Region) else each)
        for each in (given if is_list else [given])
    ]
    for mask in masks:
        if mask.shape != shades.shape[:2]:
            raise InputError(f"a mask must have shape {shades.shape[:2]}, not {mask.shape}")
    axes, (height, width) = axes_or_new(ax), shades.shape[:2]
    from matplotlib.collections import LineCollection

    axes.imshow(np.broadcast_to(shades.clip(0, 1), (height, width, 3)))
    if (marks := pixels.seeds_of(seeds, (height, width))) is not None:
        axes.imshow(_SEED_COLOURS[marks])
    outlines = [
        [
            line[:, ::-1] + [columns.start, rows.start]
            for line in contours_of(labels[rows, columns] == label)
        ]
        for labels in map(_numbered, masks)
        for label, (rows, columns) in enumerate(ndimage.find_objects(labels), 1)
    ]
    for lines, colour in zip(outlines, itertools.cycle(_OUTLINE_COLOURS)):
        for tint, thickness in (("black", 2.6), (colour, 1.4)):
            axes.add_collection(LineCollection(lines, colors=tint, linewidths=thickness), False)
    axes.set_axis_off()
    return axes


def _numbered(labels: Any) -> Any:
    """Labels from 1 without gaps, and 0 where they were 0."""
    labels = labels if labels.dtype.kind in "iu" else labels != 0
    return (labels != 0) * (1 + np.searchsorted(np.unique(labels[labels != 0]), labels))
