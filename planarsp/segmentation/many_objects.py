"""One object among many: all of them, or the one under a click."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from _planarsp.runtime import (
    Indices,
    InputError,
    Job,
    Mask,
    Progress,
    real_array,
    require_count,
    warn,
)
from planarsp.segmentation.blobs import blobs_of, contrasts_round, grey_of, window_round
from planarsp.segmentation.objects import segment
from planarsp.segmentation.pixels import OBJECT, shades_of
from planarsp.segmentation.regions import Region

_SIGNS = {None: [1, -1], "light": [1], "dark": [-1]}
_FIRST_REACH, _GROWTH = 100, 3  # of the window round a click


def find_objects(
    image: ArrayLike,
    *,
    count: int | None = None,
    smallest: float | None = None,
    largest: float | None = None,
    polarity: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Indices:
    """Find the objects that are lighter or darker than their ground, such as cells or coins.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    count : int, optional
        The most objects to find, faint ones too. By default it finds all that stand out from the
        noise.
    smallest : float, optional
        The fewest pixels of an object.
    largest : float, optional
        The most pixels of an object.
    polarity : {"light", "dark"}, optional
        What the objects are beside their ground; by default either.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of int, of shape (H, W)
        0 for the ground, and labels from 1, with the clearest object first. An object is connected
        and has no holes.

    Raises
    ------
    InputError
        If the image or an option cannot be used.
    TooLargeError
        If the work does not fit in memory.

    Warns
    -----
    InputWarning
        If there is no object. It says why.

    Notes
    -----
    It takes one minimum cut of the pixels for each polarity. Objects that touch are one.

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import find_objects
    >>> rows, columns = np.indices((40, 80))
    >>> discs = np.hypot(rows - 20, columns % 40 - 20) < 10
    >>> int(find_objects(discs + columns / 80).max())
    2
    """
    if not isinstance(polarity, str | None) or polarity not in _SIGNS:
        raise InputError(f'polarity must be "light" or "dark", not {polarity!r}')
    least, most = _size(smallest, "smallest", 0), _size(largest, "largest", np.inf)
    if least > most:
        raise InputError(f"smallest is {least:g}, which is more than largest, {most:g}")
    left, shades = np.inf if count is None else require_count(count, "count"), shades_of(image)
    with Job(4 * shades.size, threads, progress) as job:
        blobs = blobs_of(shades, _SIGNS[polarity], job)
    labels, found = np.zeros(shades.shape[:2], np.int32), 0
    is_taken = np.zeros(labels.shape, np.bool_)
    for window, mask, _, is_clear in blobs:
        if found < left and (is_clear or count) and not is_taken[window][mask].any():
            is_taken[window] |= mask  # The marks on an object that is too large are no objects.
            if least <= mask.sum() <= most:
                labels[window][mask] = found = found + 1
    if left and not found:
        sized = f"no object has from {least:g} to {most:g} pixels"
        plain = (
            f"nothing {polarity or 'light or dark'} with a closed outline stands out from the noise"
        )
        warn(f"no object was found, since {sized if is_taken.any() else plain}")
    return labels


def region_at(
    image: ArrayLike,
    point: tuple[float, float],
    *,
    largest: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Region:
    """Find the object under a click.

    It is an object as `find_objects` has them. If there is none, it is the part at the point of
    what `segment` cuts out from a seed there.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    point : (row, column)
        The pixel that the region holds. Fractions are rounded.
    largest : float, optional
        The most pixels of the region.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    Region
        One connected part. Its cost is the length of its outline, and its mass the sum of the steps
        in shade across that, which is positive for a light object.

    Raises
    ------
    InputError
        If the image cannot be used, or the point lies outside it.

    Notes
    -----
    It searches ever larger windows, so a small object is found quickly in a large image.

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import region_at
    >>> rows, columns = np.indices((40, 80))
    >>> discs = np.hypot(rows - 20, columns % 40 - 20) < 10
    >>> bool((region_at(discs, (25, 62)).mask == discs & (columns > 40)).all())
    True
    """
    shades, most = shades_of(image), _size(largest, "largest", np.inf)
    shape, place = shades.shape[:2], np.rint(real_array(point, "point"))
    if place.shape != (2,) or not ((place >= 0) & (place < shape)).all():
        size = f"an image of {shape[0]:,} rows and {shape[1]:,} columns"
        raise InputError(f"the point {point!r:.60} must be a (row, column) within {size}")
    if most < 1:
        raise InputError("largest must be at least 1")
    seeds = np.zeros(shape, np.uint8)
    seeds[at := tuple(place.astype(int).tolist())] = OBJECT
    with Job(4 * shades.size, threads, progress) as job:
        mask = _blob_at(shades, seeds == OBJECT, most, job)
    if mask is None:
        mask = segment(shades, seeds, threads=threads, progress=progress)
        if mask.sum() > most:
            squares = np.square(np.indices(shape).T - place).sum(axis=2).T
            mask &= squares < np.partition(squares[mask], int(most))[int(most)]
        mask = (parts := ndimage.label(mask)[0]) == parts[at]
    steps = contrasts_round(grey_of(shades), tuple(slice(0, side) for side in shape), mask)
    return Region(mask, abs(float(steps.mean())), float(steps.sum()), float(len(steps)))


def _blob_at(shades: NDArray[np.float32], click: Mask, most: float, job: Job) -> Mask | None:
    """An object that the window cuts off is looked for again in a larger one."""
    reach = _FIRST_REACH
    while True:
        around, mask = window_round(click, reach), np.zeros_like(click)
        for blob in blobs_of(shades[around], _SIGNS[None], job):
            is_small = blob.mask.sum() <= min(most, click[around].size / 2)
            if blob.is_clear and is_small and click[around][blob.window][blob.mask].any():
                mask[around][blob.window] = blob.mask
                break
        is_whole = click[around].size == click.size
        if mask.any() and (is_whole or mask[window_round(click, reach - 1)].sum() == mask.sum()):
            return mask
        if is_whole or reach > most:
            return None
        reach *= _GROWTH


def _size(given: Any, name: str, default: float) -> float:
    size = real_array(default if given is None else given, name)
    if size.ndim or not size >= 0:
        raise InputError(f"{name} must be a number of pixels, not {given!r:.60}")
    return float(size)
