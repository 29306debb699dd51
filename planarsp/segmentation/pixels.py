"""From an image to masses and costs."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from _planarsp.runtime import Bytes, Floats, InputError, Mask, real_array
from planarsp.formats.images import orientation_of, samples_of

UNKNOWN, OBJECT, BACKGROUND = range(3)
MASSES = ("contrast", "likelihood", "flux", "area")

Colours = NDArray[np.float32]
"""Shape (H, W, 3), in CIE Lab, where a difference of 2 can just be seen."""

STRESS = np.array([0.6, 1.5, 1.5], np.float32)  # less on lightness, which shadows change

_LEFT_OUT = -1  # as scikit-image marks pixels that take no part
_DARKEST = 0.05  # Numbers that are all smaller are measurements, and no fractions of white.
_LEAST_COST = 0.02  # of a border on the sharpest edge; one in a flat area costs 1
_BIN = 4.0  # the side of a cell of the colour histograms, in Lab
_BIN_COUNTS = (26, 56, 56)
_RARE = 0.02  # a colour this much rarer than usual tells nothing
_TO_XYZ = np.array([[0.434, 0.3762, 0.1898], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]])
_TO_LAB = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]])


def border_costs(image: ArrayLike) -> tuple[Floats, Floats]:
    """Give each border between pixels a cost: 1 where the image is flat, and low on edges.

    A border costs 0.02 + 0.98 exp(−d² / 2m), where d is the step in colour across it, and m the
    mean of d². The frame costs the mean of the others.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.

    Returns
    -------
    horizontal_cost : ndarray of shape (H + 1, W)
        The cost of the border above each pixel, for `ratio_region`.
    vertical_cost : ndarray of shape (H, W + 1)
        The cost of the border to the left of each pixel.

    Raises
    ------
    InputError
        If the image has another shape, or a pixel is not finite.

    Examples
    --------
    >>> from planarsp.segmentation import border_costs
    >>> horizontal, vertical = border_costs([[0, 0, 1], [0, 0, 1]])
    >>> bool(vertical[0, 2] < vertical[0, 1])
    True
    """
    return costs_of(colours_of(image))


def pixel_mass(
    image: ArrayLike, kind: str = "contrast", *, seeds: ArrayLike | None = None
) -> Floats:
    """Give each pixel a mass for `ratio_region`.

    Parameters
    ----------
    image : array_like or PIL.Image.Image
        Of shape (H, W), or (H, W, C) for grey and alpha, RGB or RGBA.
    kind : str, default "contrast"
        What the mass measures:

        - "contrast": how much rarer the colour is near the frame than in the whole image.
        - "likelihood": the log of how much likelier the colour is under the object's `seeds` than
          under the background's. It is not negative, since the ratio would favour either sign
          alike.
        - "flux": the Laplacian of the lightness. Its sum is the gradient's flux through the
          boundary.
        - "area": 1, so that the costs alone decide.
    seeds : array_like of shape (H, W), optional
        Marks: 0 for unknown, 1 for object and 2 for background. A pixel marked -1, which
        scikit-image leaves out, is background too.

    Returns
    -------
    ndarray of shape (H, W)
        The masses.

    Raises
    ------
    InputError
        If the kind is unknown, or the image or the seeds cannot be used.

    Examples
    --------
    >>> from planarsp.segmentation import pixel_mass
    >>> pixel_mass([[0, 0, 1]], "area").tolist()
    [[1.0, 1.0, 1.0]]
    """
    colours = colours_of(image)
    return mass_of(colours, kind, seeds_of(seeds, colours.shape[:2], orientation_of(image)))


def require_each(holds: Mask, values: NDArray[Any], name: str, rule: str) -> None:
    """Raise `InputError` at the first of some `values` for which a rule does not hold."""
    if not holds.all():
        place = np.argwhere(~holds)[0].tolist()
        raise InputError(f"{name}{place} is {values[tuple(place)]}; {rule}")


def shades_of(image: ArrayLike) -> NDArray[np.float32]:
    """A checked image, with one or three channels from 0 to 1.

    What is clear lies on white, or on black if the rest is mostly light.
    """
    is_pillow = hasattr(image, "has_transparency_data")
    array = real_array(samples_of(image) if is_pillow else image, "image")
    channels = array[..., None] if array.ndim == 2 else array
    if channels.ndim != 3 or not 1 <= channels.shape[2] <= 4 or array.size == 0:
        raise InputError(
            f"image must have shape (H, W), or (H, W, C) with up to 4 channels, not {array.shape}"
        )
    require_each(np.isfinite(array), array, "image", "pixels must be finite")
    has_alpha = channels.shape[2] in (2, 4)
    shades = _from_zero_to_one(channels[..., :-1] if has_alpha else channels)
    if has_alpha and (most := channels[..., -1].max()) > 0:
        cover = (np.maximum(channels[..., -1:], 0) / most).astype(np.float32)
        backdrop = np.float32((shades * cover).mean() < 0.75 * cover.mean())
        shades = backdrop + (shades - backdrop) * cover
    return shades


def colours_of(image: ArrayLike) -> Colours:
    shades = shades_of(image)
    linear = np.where(shades > 0.04045, ((shades + 0.055) / 1.055) ** 2.4, shades / 12.92)
    xyz = np.broadcast_to(linear, (*linear.shape[:2], 3)) @ _TO_XYZ.T.astype(np.float32)
    roots = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.asarray((roots - 16 / 116) @ _TO_LAB.T.astype(np.float32), np.float32)


def without_hot_pixels(values: NDArray[Any]) -> NDArray[Any]:
    """Bring each pixel into the range of the eight round it."""
    framed = np.pad(values, [(1, 1), (1, 1), (0, 0)][: values.ndim], "reflect")
    spans = np.s_[:-2], np.s_[1:-1], np.s_[2:]
    around = [framed[rows, columns] for rows in spans for columns in spans]
    del around[4]
    return np.clip(values, reduce(np.minimum, around), reduce(np.maximum, around))


def _from_zero_to_one(values: NDArray[Any]) -> NDArray[np.float32]:
    """Bytes and fractions have their usual range. Anything else is stretched over its own.

    A single pixel does not set that range, unless all others are alike.
    """
    if values.dtype == np.uint8:
        return np.asarray(values / 255, np.float32)
    usual = without_hot_pixels(values)
    usual = usual if usual.min() < usual.max() else values
    low, high = float(usual.min()), float(usual.max())
    if low >= 0 and _DARKEST <= high <= 1:
        low, high = 0.0, 1.0
    halves = np.clip(values / 2, low / 2, high / 2) - low / 2
    return np.asarray(halves / (high / 2 - low / 2 or 1.0), np.float32)


def seeds_of(seeds: ArrayLike | None, shape: tuple[int, ...], orientation: int = 1) -> Bytes | None:
    """Checked seeds, or None if there are none. `orientation` is the tag of a Pillow image."""
    if seeds is None:
        return None
    array = real_array(seeds, "seeds")
    tag, is_settled = max(orientation, orientation_of(seeds)), array.shape == shape != shape[::-1]
    if orientation != orientation_of(seeds) and not (tag > 4 and is_settled):
        raise InputError(
            f"the EXIF orientation {tag} turns only one of the image and the seeds; give that to "
            "ImageOps.exif_transpose if the other fits it as shown, or to np.asarray if as stored"
        )
    if array.shape != shape:
        raise InputError(f"seeds must have the image's shape {shape}, not {array.shape}")
    array = np.where(array == _LEFT_OUT, BACKGROUND, array)
    is_known = (array == UNKNOWN) | (array == OBJECT) | (array == BACKGROUND)
    rule = "a seed is 0 for unknown, 1 for object, 2 for background, or -1 for left out"
    require_each(is_known, array, "seeds", rule)
    return array.astype(np.uint8) if array.any() else None


def costs_of(colours: Colours) -> tuple[Floats, Floats]:
    down, across = (
        np.square(np.diff(colours, axis=axis), dtype=np.float64).sum(axis=2) for axis in (0, 1)
    )
    count = max(down.size + across.size, 1)
    usual = max((down.sum() + across.sum()) / count, 1e-6)
    down, across = (
        _LEAST_COST + (1 - _LEAST_COST) * np.exp(-each / (2 * usual)) for each in (down, across)
    )
    frame = (down.sum() + across.sum()) / count or 1.0
    return (
        np.pad(down, ((1, 1), (0, 0)), constant_values=frame),
        np.pad(across, ((0, 0), (1, 1)), constant_values=frame),
    )


def mass_of(colours: Colours, kind: str, seeds: Bytes | None) -> Floats:
    if not isinstance(kind, str) or kind not in MASSES:
        raise InputError(f"the mass must be one of {', '.join(map(repr, MASSES))}, not {kind!r}")
    if kind == "area":
        return np.ones(colours.shape[:2])
    if kind == "flux":
        return np.asarray(
            ndimage.laplace(ndimage.gaussian_filter(colours[..., 0].astype(float), 1))
        )
    if kind == "contrast":
        return _contrast(colours)
    if seeds is None or not (seeds == OBJECT).any():
        raise InputError('the mass "likelihood" needs seeds on the object')
    odds = log_odds(colours, seeds == OBJECT, background_of(seeds))
    return np.maximum(odds[bins_of(colours)], 0.0)


def frame_of(shape: tuple[int, ...], width: int = 1) -> Mask:
    is_frame = np.ones(shape, np.bool_)
    is_frame[width:-width, width:-width] = False
    return is_frame


def background_of(seeds: Bytes) -> Mask:
    """The background's seeds. If there are none, the frame stands in, as far as it is free."""
    is_marked: Mask = seeds == BACKGROUND
    return is_marked if is_marked.any() else frame_of(seeds.shape) & (seeds == UNKNOWN)


def bins_of(colours: Colours) -> NDArray[np.intp]:
    """Each pixel's cell of the histograms."""
    cells = (colours / _BIN + np.array([0.5, 28.5, 28.5], np.float32)).astype(np.intp)
    return np.asarray(np.ravel_multi_index(tuple(np.moveaxis(cells, 2, 0)), _BIN_COUNTS, "clip"))


def _density(colours: Colours, is_counted: Mask, blur: float = 1.0) -> Floats:
    counts = np.bincount(bins_of(colours[is_counted][None])[0], minlength=np.prod(_BIN_COUNTS))
    shares = counts.reshape(_BIN_COUNTS) / max(counts.sum(), 1)
    return np.asarray(ndimage.gaussian_filter(shares, blur).ravel())


def log_odds(colours: Colours, is_object: Mask, is_background: Mask) -> Floats:
    """For each cell of the histograms, how much likelier it is on the object."""
    one, other = (
        _density(colours, each) + _density(colours, each, 3.0) / 4
        for each in (is_object, is_background)
    )
    floor = _RARE * (one @ one + other @ other) / 2
    return np.asarray(np.log((one + floor) / (other + floor)))


def _contrast(colours: Colours) -> Floats:
    shape = colours.shape[:2]
    is_rim = frame_of(shape, max(min(shape) // 20, 1))
    odds = log_odds(colours, np.ones(shape, np.bool_), is_rim)
    return np.asarray(odds[bins_of(colours)].clip(0.0, 2.0) ** 2)  # faint and tiny count little
