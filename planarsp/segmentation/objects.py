"""Cutting an object out of a photograph, from strokes or from a box."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    Bytes,
    Facade,
    Indices,
    InputError,
    Job,
    Mask,
    Once,
    Progress,
    real_array,
    require_count,
    warn,
)
from planarsp.formats.images import orientation_of
from planarsp.segmentation import pixels, scaling
from planarsp.segmentation.blobs import blobs_holding, one_of_several, window_round
from planarsp.segmentation.finding import whole_object
from planarsp.segmentation.partitions import nested_groups
from planarsp.segmentation.patches import Patches, patchings_of
from planarsp.segmentation.pixels import BACKGROUND, OBJECT, UNKNOWN, Colours
from planarsp.segmentation.regions import best_regions

# A larger image is shrunk, and the outline refined at its own size.
_MOST_PIXELS, _MOST_REGION_PIXELS = 320_000, 60_000
_SMALL_SHARE, _LEAST_ZOOMED = 0.05, 10_000  # of the image, and pixels


class _Photograph(NamedTuple):
    colours: Colours
    small: Colours
    step: int
    patchings: Once[list[Patches]]
    nested: Once[list[list[Indices]]]
    orientation: int


class Segmenter(Facade[_Photograph]):
    """An image, with the work that does not depend on the strokes.

    It serves someone who adds a stroke and looks again. `Segmenter(image).segment(seeds)` equals
    `segment(image, seeds)`, whatever was asked before.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.

    Raises
    ------
    InputError
        If the image has another shape, or a pixel is not finite.

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import Segmenter, segment
    >>> image, seeds = np.zeros((2, 9, 9))
    >>> image[2:7, 2:7] = 1
    >>> seeds[4, 4], seeds[0, 0] = 1, 2
    >>> segmenter = Segmenter(image)
    >>> bool((segmenter.segment(seeds) == segment(image, seeds)).all())
    True
    """

    def __init__(self, image: ArrayLike) -> None:
        super().__init__(_photograph_of(pixels.colours_of(image), orientation_of(image)))

    def segment(
        self,
        seeds: ArrayLike | None = None,
        *,
        box: tuple[int, int, int, int] | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Mask:
        """Cut out the object that `seeds` or a `box` mark, or else the most salient region.

        Parameters
        ----------
        seeds : array_like of shape (H, W), optional
            Marks: 0 for unknown, 1 for object and 2 for background. A pixel marked -1, which
            scikit-image leaves out, is background too.
        box : (top, left, bottom, right), optional
            It holds the pixels `image[top:bottom, left:right]`, except that a negative number
            counts as 0. All outside it is background, unless a seed says otherwise.
        threads : int, optional
            The most threads to use; by default one for each available CPU.
        progress : bool or callable, optional
            True draws a bar. A function is called with a stage's name and the share that is done.

        Returns
        -------
        ndarray of bool, of shape (H, W)
            The mask of the object. Every seed is respected.

        Raises
        ------
        InputError
            If the seeds do not fit the image or mark only background, or the box is empty.

        Examples
        --------
        >>> import numpy as np
        >>> from planarsp.segmentation import Segmenter
        >>> image, seeds = np.zeros((2, 9, 9))
        >>> image[2:7, 2:7] = 1
        >>> seeds[4, 4], seeds[0, 0] = 1, 2
        >>> int(Segmenter(image).segment(seeds).sum())
        25
        """
        colours = self._record.colours
        marks, is_beyond = _marks_of(seeds, box, colours.shape[:2], self._record.orientation)
        if marks is None:
            return _union_of_regions(colours, None, "contrast", 1, threads, progress)
        if is_beyond is not None:
            with Job(colours.size, threads, progress) as job:
                mask = one_of_several(colours, ~is_beyond, job)
            if mask is not None and (_honouring(marks, mask) == mask).all():
                return mask
        mask = _cut_out(self._record, marks, is_beyond, threads, progress)
        return _explained(mask, "nothing in the box differs from what lies round it")


def segment(
    image: ArrayLike,
    seeds: ArrayLike | None = None,
    *,
    box: tuple[int, int, int, int] | None = None,
    mass: str | None = None,
    regions: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Mask:
    """Cut out the object that `seeds` or a `box` mark, or else the most salient region.

    With no background seeds the frame stands in for them. With `mass` or `regions`, the mask is
    instead a union of `best_regions`. Seeds with the mass "flux" alone give the objects that hold
    them, as `region_at` does.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    seeds : array_like of shape (H, W), optional
        Marks: 0 for unknown, 1 for object and 2 for background. A pixel marked -1, which
        scikit-image leaves out, is background too.
    box : (top, left, bottom, right), optional
        It holds the pixels `image[top:bottom, left:right]`, except that a negative number counts as
        0. All outside it is background, unless a seed says otherwise.
    mass : str, optional
        The kind of `pixel_mass`: by default "contrast", or "likelihood" if the object has seeds.
    regions : int, optional
        How many regions to join; by default one.
    threads : int, optional
        The most threads to use; by default one for each available CPU.
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Returns
    -------
    ndarray of bool, of shape (H, W)
        The mask of the object. Every seed is respected.

    Raises
    ------
    InputError
        If the seeds do not fit the image or mark only background, or the box is empty.

    Notes
    -----
    An image of over 320,000 pixels, or for regions 60,000, is shrunk first, and the outline is then
    refined at its own size. Beyond that, the time is about linear in the number of pixels.

    References
    ----------
    Jermyn and Ishikawa (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from planarsp.segmentation import segment
    >>> image, seeds = np.zeros((2, 9, 9))
    >>> image[2:7, 2:7], image[4, 4] = 1, 0
    >>> seeds[2, 2], seeds[0, 0] = 1, 2
    >>> bool((segment(image, seeds) == image).all())
    True
    """
    if mass is None and regions is None:
        return Segmenter(image).segment(seeds, box=box, threads=threads, progress=progress)
    colours = pixels.colours_of(image)
    marks, _ = _marks_of(seeds, box, colours.shape[:2], orientation_of(image))
    if mass is None:
        mass = "likelihood" if marks is not None and (marks == OBJECT).any() else "contrast"
    if mass == "flux" and regions is None and marks is not None and (marks == OBJECT).any():
        with Job(colours.size, threads, progress) as job:
            if (mask := blobs_holding(colours, marks == OBJECT, job)).any():
                return _honouring(marks, mask)
    count = 1 if regions is None else require_count(regions, "regions")
    return _union_of_regions(colours, marks, mass, count, threads, progress, box is not None)


def _photograph_of(colours: Colours, orientation: int = 1) -> _Photograph:
    step = scaling.step_for(colours, _MOST_PIXELS)
    return _Photograph(colours, scaling.shrink(colours, step), step, Once(), Once(), orientation)


def _cut_out(
    photograph: _Photograph,
    marks: Bytes,
    is_beyond: Mask | None,
    threads: int | None,
    progress: Progress,
    may_zoom: bool = True,
) -> Mask:
    """An object of few patches is looked for again, in a window round it."""
    colours, small, step, kept, nested, _ = photograph
    with Job(small.size, threads, progress) as job:
        job.report("finding the object", 0.0)
        patchings = kept.get(lambda: patchings_of(small, job))
        beyond = None if is_beyond is None else is_beyond[::step, ::step]
        groups = partial(
            nested.get,
            lambda: job.map(lambda each: nested_groups(small, each.owners, Job(0, 1)), patchings),
        )
        mask = whole_object(patchings, scaling.shrink_seeds(marks, step), beyond, groups, job)
    mask = _honouring(marks, scaling.enlarge(mask, small, colours, step))
    if may_zoom and (window := _zoomed_window(marks, mask)) is not None:
        part = _photograph_of(colours[window])
        mask = _honouring(marks, np.zeros_like(mask))
        beyond = None if is_beyond is None else is_beyond[window]
        mask[window] = _cut_out(part, marks[window], beyond, threads, progress, may_zoom=False)
    return mask


def _zoomed_window(marks: Bytes, mask: Mask) -> tuple[slice, ...] | None:
    """None unless the object, or the box, is small, in an image whose patches are coarse."""
    is_inside = marks != BACKGROUND
    is_inside = mask if is_inside.mean() > _SMALL_SHARE and mask.any() else is_inside
    if marks.size < _LEAST_ZOOMED or not is_inside.any():
        return None
    side = max(is_inside[window_round(is_inside, 0)].shape) - 1
    window = window_round(is_inside, int(max(side / 2, np.sqrt(marks.size) / 20)))
    return window if marks[window].size < _SMALL_SHARE * marks.size else None


def _marks_of(
    seeds: ArrayLike | None, box: Any, shape: tuple[int, ...], orientation: int
) -> tuple[Bytes | None, Mask | None]:
    """Give the marks, and the pixels beyond the box, which are background unless seeded."""
    marks = pixels.seeds_of(seeds, shape, orientation)
    if box is None:
        if marks is not None and not (marks == OBJECT).any():
            raise InputError("the seeds mark only background; mark the object too, with 1")
        return marks, None
    sides = real_array(box, "box")
    if sides.shape != (4,) or not np.isfinite(sides).all():
        raise InputError(f"box must be four numbers (top, left, bottom, right), not {box!r:.60}")
    top, left, bottom, right = np.rint(sides.clip(0, shape * 2)).astype(int)
    if top >= bottom or left >= right:
        size = f"an image of {shape[0]:,} rows and {shape[1]:,} columns"
        raise InputError(f"the box {box!r:.60} is (top, left, bottom, right), and empty in {size}")
    boxed = np.full(shape, BACKGROUND, np.uint8)
    boxed[top:bottom, left:right] = UNKNOWN
    marks = boxed if marks is None else np.where(marks == UNKNOWN, boxed, marks)
    return marks, boxed == BACKGROUND


def _explained(mask: Mask, cause: str) -> Mask:
    if not mask.any():
        warn(f"the mask is empty, since {cause}")
    return mask


def _honouring(marks: Bytes, mask: Mask) -> Mask:
    return np.where(marks == UNKNOWN, mask, marks == OBJECT)


def _union_of_regions(
    colours: Colours,
    marks: Bytes | None,
    kind: str,
    count: int,
    threads: int | None,
    progress: Progress,
    is_boxed: bool = False,
) -> Mask:
    small = scaling.shrink(colours, step := scaling.step_for(colours, _MOST_REGION_PIXELS))
    small_marks = None if marks is None else scaling.shrink_seeds(marks, step)
    mass = pixels.mass_of(small, kind, small_marks)
    mass = mass * (small_marks != BACKGROUND) if is_boxed else mass
    mask = np.zeros(small.shape[:2], np.bool_)
    for region in best_regions(
        mass, *pixels.costs_of(small), count, threads=threads, progress=progress
    ):
        mask |= region.mask
    mask = scaling.enlarge(mask, small, colours, step)
    return _explained(
        mask if marks is None else _honouring(marks, mask), f'no pixel has any "{kind}"'
    )
