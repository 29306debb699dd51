"""From a picture of scribbles or labels to seeds."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from _planarsp.runtime import Bytes, InputError, Mask
from planarsp.formats.images import Picture, upright

_LEAST_STROKE = 6  # pixels; a lossy copy of a photograph has smaller specks of its own
_LEAST_STRAY = 50  # pixels of a stroke in a colour that has no meaning
_NEIGHBOURS = np.ones((3, 3))
_LABEL_COLOURS = np.array([(0, 0, 0), (128, 0, 0), (0, 128, 0)])  # of PASCAL VOC and labelme


def seeds_in(marks: Picture, photo: Picture, readings: Collection[str] = ()) -> Bytes:
    """`readings` are the values of `--seeds-as`, which settle what the picture leaves open."""
    marks = _aligned(marks, photo, readings)
    colours = marks.samples[..., : 3 if marks.samples.shape[2] > 2 else 1]
    values = np.nan_to_num(colours[..., 0])
    is_grey = (np.nan_to_num(colours) == values[..., None]).all()
    if marks.indices is not None and not (is_grey and (values == 1).any()):
        return _palette_seeds(marks.samples, marks.indices, photo.samples, readings)
    if is_grey and "colours" not in readings:
        has_blanks = marks.is_void is not None and np.array_equal(marks.is_void, values == -1)
        if (seeds := _coded(values, readings, has_blanks)) is not None:
            return seeds
        if (least := values.min(initial=0, where=values != -1)) < 0 or 2 < values.max() < 32:
            value = least if least < 0 else values.max()
            raise InputError(f"a seed has the value {value:g}; use only -1, 0, 1 and 2")
    return _drawn(marks.samples, photo.samples)


def _aligned(marks: Picture, photo: Picture, readings: Collection[str]) -> Picture:
    """Seeds without a tag may be drawn on a turned photograph as it is shown or as it is stored."""
    tag, shape = photo.orientation if marks.orientation == 1 else 1, photo.samples.shape[:2]
    indices = None if marks.indices is None else upright(marks.indices, tag)
    turned = Picture(upright(marks.samples, tag), tag, indices)
    fitting = [each for each in (marks, turned) if each.samples.shape[:2] == shape]
    if not fitting:
        sizes = ("{1} × {0}".format(*each.samples.shape) for each in (marks, photo))
        raise InputError("the seeds are {} pixels, and the image {}".format(*sizes))
    if tag == 1 or len(fitting) == 1 or "shown" in readings or "stored" in readings:
        return fitting[-1 if "stored" in readings else 0]
    copies = [each for each in fitting if _is_copy(_change(each.samples, photo.samples))]
    if len(copies) != 1 and not np.array_equal(marks.samples, turned.samples):
        raise InputError(
            f"the image is turned by its EXIF orientation {tag}, and the seeds fit it both as it "
            "is shown (--seeds-as shown) and as it is stored (--seeds-as stored)"
        )
    return (copies or fitting)[0]


def _coded(
    values: NDArray[Any], readings: Collection[str], has_blanks: bool = False
) -> Bytes | None:
    """None unless the values are 0, 1, 2 and -1, which without a sign is 255 or 65535.

    Like those two, a -1 that the file declares as its nodata may be unlabelled.
    """
    is_unsigned = values.dtype.kind == "u"
    is_other = values == (np.iinfo(values.dtype).max if is_unsigned else -1)
    if "labels" in readings and np.isin(values, (0, 1, 2, -1, 255, 65535)).all():
        return np.select([values == 1, (values == 0) | (values == 2)], [1, 2]).astype(np.uint8)
    has_object, other, zero = (values == 1).any(), is_other.sum(), (values == 0).sum()
    if not (is_other | np.isin(values, (0, 1, 2))).all():
        return None
    if is_unsigned and other and not has_object:
        return None
    is_open = (is_unsigned or has_blanks) and other > zero and "values" not in readings
    if is_open and zero and not (values == 2).any():
        raise InputError(
            f"the seeds are 0, 1 and mostly {values[is_other][0]:g}, which may be unlabelled "
            "beside a background of 0 (--seeds-as labels), or background beside an unknown 0 "
            "(--seeds-as values)"
        )
    return np.where(is_other, 0 if is_open and not zero else 2, values).astype(np.uint8)


def _palette_seeds(
    samples: NDArray[Any], indices: NDArray[Any], photo: NDArray[Any], readings: Collection[str]
) -> Bytes:
    """A label image means its indices, and a drawing that was saved with a palette its colours."""
    if "colours" in readings or (codes := _coded(indices, readings)) is None:
        return _drawn(samples, photo)
    is_labelled = (samples[..., :3] == _LABEL_COLOURS[indices.clip(0, 2)])[indices <= 2].all()
    if is_labelled or "values" in readings or "labels" in readings or samples[..., :3].max() < 32:
        return codes
    is_vivid, is_seed = np.ptp(samples[..., :3], axis=2) >= 32, codes > 0
    if 2 * is_seed.sum() >= is_seed.size and (is_vivid != is_seed).any():
        return _drawn(samples, photo)
    drawn = _drawn(samples, photo, may_be_white=True)
    if (drawn == 1).any() and (drawn != codes).any():
        raise InputError(
            "the palette's indices, with 1 for the object (--seeds-as values), give other seeds "
            "than its colours, with green or white for the object (--seeds-as colours)"
        )
    return codes


def _as_colours(samples: NDArray[Any]) -> NDArray[np.int16]:
    """Give colours from 0 to 255, without alpha. Deeper samples are scaled by the greatest."""
    colours = np.nan_to_num(samples[..., : 3 if samples.shape[2] > 2 else 1])
    if colours.dtype != np.uint8 and not (1 < colours.max() < 256):
        colours = np.rint(colours / (colours.max() or 1) * 255)
    return np.broadcast_to(colours.astype(np.int16), (*samples.shape[:2], 3))


def _change(samples: NDArray[Any], photo: NDArray[Any]) -> NDArray[np.int16]:
    shown = (photo >> 8).astype(np.uint8) if photo.dtype == np.uint16 else photo
    return np.asarray(np.abs(_as_colours(samples) - _as_colours(shown)).max(axis=2))


def _is_copy(change: NDArray[np.int16]) -> bool:
    return bool((change < 48).mean() >= 0.8)


def _shows_photo(colours: NDArray[np.int16], change: NDArray[np.int16], is_bare: Mask) -> bool:
    """Whether most pixels that can be no strokes are the photograph's, and not of one colour."""
    kept = colours[is_bare & (change < 8)]
    return bool(2 * len(kept) > is_bare.sum() and kept.std(axis=0).max() > 8)


def _drawn(samples: NDArray[Any], photo: NDArray[Any], may_be_white: bool = False) -> Bytes:
    colours, has_alpha = _as_colours(samples), samples.shape[2] in (2, 4)
    alpha = samples[..., -1] if has_alpha else np.ones(samples.shape[:2], np.uint8)
    is_drawn = alpha > alpha.max() / 2
    seeds = _coloured_strokes(colours, alpha, change := _change(samples, photo))
    is_grey = (np.ptp(colours[is_drawn], axis=1) < 32).all() and not seeds.any()
    if not is_grey or np.array_equal(samples, photo):
        return seeds
    seeds = _grey_strokes(colours, is_drawn, change)
    if (seeds == 1).mean() > 0.9 and not (seeds == 2).any() and not may_be_white:
        raise InputError("white marks the object, and nearly all is white; draw in green")
    return seeds


def _coloured_strokes(
    colours: NDArray[np.int16], alpha: NDArray[Any], change: NDArray[np.int16]
) -> Bytes:
    """Strokes may lie on a copy of the photograph, whose own colours then count for nothing.

    A translucent stroke counts where it has more than half of its own greatest opacity.
    """
    is_drawn, is_lossy = alpha > alpha.max() / 25, False
    least, middle, most = np.moveaxis(np.sort(colours, axis=2), 2, 0)
    is_opaque = (alpha > alpha.max() / 2).all()
    if is_opaque and (_is_copy(change) or _shows_photo(colours, change, most - least < 80)):
        is_drawn = change >= 48
        is_lossy = (change[~is_drawn] == 0).mean() < 0.8 and (colours == colours[0, 0]).mean() < 0.8
    is_vivid = is_drawn & (most - least >= 80) & (most - middle >= (70 if is_lossy else 40))
    seeds = (is_vivid * np.where(colours.argmax(axis=2) == 1, 1, 2)).astype(np.uint8)
    _refuse_strays(colours, is_drawn & (most - least >= 160) & ~is_vivid, is_vivid)
    for kind in (1, 2):
        parts, count = ndimage.label(seeds == kind, _NEIGHBOURS)
        strokes, opacity = parts[parts > 0], np.zeros(count + 1)
        np.maximum.at(opacity, strokes, alpha[parts > 0])
        is_speck = is_lossy & (np.bincount(strokes, minlength=count + 1) < _LEAST_STROKE)
        seeds[(parts > 0) & (is_speck[parts] | (alpha <= opacity[parts] / 2))] = 0
    return seeds


def _refuse_strays(colours: NDArray[np.int16], is_odd: Mask, is_seed: Mask) -> None:
    """Odd colours that touch a seed are only paper, or a blend of strokes."""
    if is_odd.sum() < _LEAST_STRAY:
        return
    parts = ndimage.label(is_odd | is_seed, _NEIGHBOURS)[0]
    sizes = np.bincount(parts[is_odd & ~np.isin(parts, parts[is_seed])], minlength=1)
    if sizes.max() >= _LEAST_STRAY:
        colour = tuple(colours[parts == sizes.argmax()][0].tolist())
        advice = "draw the object in green, and the background in red or blue"
        raise InputError(f"a stroke has the colour {colour}, which marks nothing; {advice}")


def _grey_strokes(colours: NDArray[np.int16], is_drawn: Mask, change: NDArray[np.int16]) -> Bytes:
    """Black is the background of a trimap, whose grey is wide or flat, and otherwise paper."""
    is_white = is_drawn & (colours.min(axis=2) > 223)
    is_black = is_drawn & (colours.max(axis=2) < 32)
    is_other = ~(is_white | is_black)
    if _shows_photo(colours, change, is_other & is_drawn):
        return ((is_white + 2 * is_black) * (change >= 48)).astype(np.uint8)
    shades = np.bincount(colours[is_other, 0], minlength=1)
    is_trimap = is_other.mean() >= 0.02 or 2 * shades.max() > shades.sum()
    return (is_white + 2 * (is_black & is_trimap)).astype(np.uint8)
