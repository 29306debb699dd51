"""Reading photographs and scribbles, through Pillow, imagecodecs and tifffile."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import InputError, Mask, require_memory
from planarsp.formats import tiff
from planarsp.formats.geometry.sidecars import read_sidecars
from planarsp.graph.rasters import is_nodata
from planarsp.opening.packed import TIFF_STARTS, naming, read_raw

MOST_PIXELS = 150_000_000

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM")
_DRIVERS = {"TIFF": "GTiff", "MPO": "JPEG", "PPM": "PNM"}  # GDAL's names, where Pillow's differ
_BYTES_PER_PIXEL = 100  # for all of a segmentation
_ORIENTATION, _NODATA = 274, 42113
_GEOTIFF_TAGS = (33922, 34264, 50844)  # tie points, a matrix, rational polynomials
_TOO_LARGE = f"the image is above the limit of {MOST_PIXELS:,} pixels"
_STACK = (
    "the image has several pages, slices or frames; save the one you mean, choose the photograph's "
    "with --page N, or in Python pass image.copy() for the current one"
)


class Picture(NamedTuple):
    samples: NDArray[Any]  # (H, W, C), upright: grey or colours of any depth, then any alpha
    orientation: int = 1  # the tag by which they were turned
    indices: NDArray[Any] | None = None  # (H, W), into the palette if there is one
    is_void: Mask | None = None  # (H, W), if the file says which pixels have no data
    is_geotiff: bool = False
    format: str = "TIFF"


def read_image(path: Path, page: int | None = None, bands: Sequence[int] = ()) -> Picture:
    """Pages and bands are counted from 1."""
    with naming(path, (InputError, OSError)), open(path, "rb") as file:
        picture = _decoded(file if file.seekable() else io.BytesIO(file.read()), page, bands)
    return _with_sidecars(picture, path, bands) if page in (None, 1) else picture


def _with_sidecars(picture: Picture, path: Path, bands: Sequence[int]) -> Picture:
    """GDAL is asked only if a sidecar may declare gaps. Its nodata goes before the file's own."""
    found = read_sidecars(str(path), "GTiff")
    if not found.keys() & {".msk", ".aux"} and b"nodata" not in found.get(".aux.xml", b"").lower():
        return picture
    from planarsp.formats.geometry.geotiff import opened

    raw, driver = read_raw(path), _DRIVERS.get(picture.format, picture.format)
    with opened(raw, driver, bytes(raw.data), found) as image:
        is_void = _holding(picture, [image.nodatavals[band - 1] for band in bands or image.indexes])
        flags = [flag.name for flag in image.mask_flag_enums[0]]
        if "per_dataset" in flags and "alpha" not in flags:
            is_void |= upright(image.read_masks(1) == 0, picture.orientation)
    return picture._replace(is_void=is_void)


def samples_of(image: Any) -> NDArray[Any]:
    """The pixels of a Pillow image of any mode, in its own rows and columns.

    Pillow drops bits and bands on loading, so an image that is not loaded is read from its file.
    """
    if image.tell() == 0 and _is_stack(image) and image.format != "TIFF":
        raise InputError(_STACK)
    if image.format in ("PNG", "TIFF", "PPM") and image.tile and image.fp:
        picture = _decoded(image.fp, image.tell() + 1 if image.tell() else None, ())
        return picture.samples if image.format == "TIFF" else as_stored(*picture[:2])
    return _converted(image)


def orientation_of(image: Any) -> int:
    """Read a Pillow image's tag without loading it; 1 for an array, or a TIFF, which it turns."""
    if not hasattr(image, "getexif") or image.format == "TIFF":
        return 1
    from PIL import Image

    return _valid(Image.Image.getexif(image).get(_ORIENTATION))


def upright(samples: NDArray[Any], orientation: int) -> NDArray[Any]:
    rows, columns = (-1 if orientation in flips else 1 for flips in ((3, 4, 7, 8), (2, 3, 6, 7)))
    return (samples.swapaxes(0, 1) if orientation > 4 else samples)[::rows, ::columns]


def as_stored(samples: NDArray[Any], orientation: int) -> NDArray[Any]:
    return upright(samples, {6: 8, 8: 6}.get(orientation, orientation))


def _valid(orientation: Any) -> int:
    return int(orientation) if orientation in range(2, 9) else 1


def _decoded(file: IO[bytes], page: int | None, bands: Sequence[int]) -> Picture:
    file.seek(0)
    read = _by_tifffile if file.read(4) in TIFF_STARTS else _by_pillow
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(file, page, bands)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each codec has errors of its own.
        problems = {
            "ModuleNotFoundError": 'reading images needs: pip install "planarsp[image]"',
            "DecompressionBombError": _TOO_LARGE,
            "UnidentifiedImageError": "this is no PNG, JPEG, TIFF, BMP, GIF, WebP or PPM image",
        }
        problem = problems.get(type(error).__name__, f"the image is damaged: {error!s:.100}")
        raise InputError(problem) from None


def _require(width: int, height: int, is_stack: bool, is_missing: bool) -> None:
    if width * height > MOST_PIXELS:
        raise InputError(_TOO_LARGE)
    require_memory(_BYTES_PER_PIXEL * width * height, "segmenting this image")
    if is_stack or is_missing:
        raise InputError(_STACK if is_stack else "the image has fewer pages than --page asks for")


def _by_tifffile(file: IO[bytes], page: int | None, bands: Sequence[int]) -> Picture:
    import tifffile

    with tifffile.TiffFile(file, name="image", offset=0, is_ome=False) as opened:
        is_missing = page is not None and page > len(opened.pages)
        chosen: Any = opened.pages[0 if page is None or is_missing else page - 1]
        is_stack = page is None and tiff.is_stack(opened)
        _require(chosen.imagewidth, chosen.imagelength, is_stack, is_missing)
        tag, nodata = (chosen.tags.valueof(code) for code in (_ORIENTATION, _NODATA))
        if (samples := tiff.samples_of(chosen, bands)) is None:
            picture = _by_pillow(file, page or 1, bands)
        else:
            picture = Picture(upright(samples, _valid(tag)), _valid(tag))
        is_void = None
        if nodata:
            is_void = _holding(picture, [float(nodata)] * (len(bands) or chosen.samplesperpixel))
        mask: Any = opened.pages[1] if page is None and len(opened.pages) > 1 else chosen
        if mask.is_mask and mask.shape == (chosen.imagelength, chosen.imagewidth):
            is_hidden = upright(mask.asarray() == 0, _valid(tag))
            is_void = is_hidden if is_void is None else is_hidden | is_void
        is_geotiff = any(code in chosen.tags for code in _GEOTIFF_TAGS)
        return picture._replace(is_void=is_void, is_geotiff=is_geotiff)


def _holding(picture: Picture, nodata: Sequence[float | None]) -> Mask:
    """A value that may also be a shade, such as 0, marks only the pixels with it in every band."""
    stored = picture.samples if picture.indices is None else picture.indices[..., None]
    colours = nodata[: 3 if stored.shape[2] > 2 else 1]
    declared = [(stored[..., at], value) for at, value in enumerate(colours) if value is not None]
    held = [np.isnan(band) if np.isnan(gap) else is_nodata(band, gap) for band, gap in declared]
    join = np.all if all(0 <= value < 2**16 for _, value in declared) else np.any
    return np.asarray(join(held, axis=0)) if held else np.zeros(stored.shape[:2], np.bool_)


def _by_pillow(file: IO[bytes], page: int | None, bands: Sequence[int]) -> Picture:
    from PIL import Image

    image: Any = Image.open(file, formats=_FORMATS)
    if bands:
        raise InputError("--band is for a TIFF of several bands, without a palette")
    is_missing = page is not None and page > getattr(image, "n_frames", 1)
    _require(image.width, image.height, page is None and _is_stack(image), is_missing)
    image.seek((page or 1) - 1)
    _require(image.width, image.height, False, False)
    may_be_deep = image.format in ("PNG", "PPM") and image.tell() == 0
    samples = _deep_samples(image, file) if may_be_deep else None
    orientation = _valid(image.getexif().get(_ORIENTATION))
    left = 1 if image.format == "TIFF" else orientation  # Pillow turns a TIFF as it loads it.
    samples = upright(_converted(image) if samples is None else samples, left)
    indices = upright(np.asarray(image), left) if image.mode == "P" else None
    return Picture(samples, orientation, indices, format=image.format)


def _is_stack(image: Any) -> bool:
    """The further frames of a camera's JPEG are previews, or maps of depth or gain."""
    return image.format != "MPO" and bool(getattr(image, "is_animated", False))


def _deep_samples(image: Any, file: IO[bytes]) -> NDArray[Any] | None:
    """The values of a PNG or PPM of more than 8 bits, which Pillow would cut or rescale."""
    codec, _, offset, arguments = image.tile[0]
    if image.format == "PNG" and ";16" in arguments:
        import imagecodecs

        file.seek(0)
        return np.atleast_3d(imagecodecs.png_decode(file.read()))
    is_scaled = codec in ("ppm", "ppm_plain") and image.mode != "1" and arguments[-1] > 255
    if is_scaled or (image.format, image.mode) == ("PPM", "I"):
        file.seek(offset)
        shape = image.height, image.width, len(image.getbands())
        body = file.read().split() if codec == "ppm_plain" else np.frombuffer(file.read(), ">u2")
        return np.array(body[: np.prod(shape)], np.uint16).reshape(shape)
    return None


def _converted(image: Any) -> NDArray[Any]:
    if image.mode[0] in "IF" or (image.mode == "L" and not image.has_transparency_data):
        return np.atleast_3d(np.asarray(image))
    return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))
