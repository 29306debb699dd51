"""Images and seeds, as instruments and scikit-image save them."""

import io
import sys

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from planarsp import InputError
from planarsp.formats import images
from planarsp.segmentation.strokes import seeds_in
from tests.planarsp.formats.samples import tiff

pytestmark = pytest.mark.filterwarnings("error::planarsp.InputWarning")

COLOURS = np.random.default_rng(0).integers(0, 4096, (4, 6, 3)).astype(np.uint16)
GREY = COLOURS[..., 0]
BYTES = (GREY // 16).astype(np.uint8)
SEEDS = np.zeros((4, 6), int)
SEEDS[0, 0], SEEDS[1], SEEDS[2, 2] = 1, -1, 2
UPRIGHT = {
    1: np.asarray,
    2: np.fliplr,
    3: lambda image: np.rot90(image, 2),
    4: np.flipud,
    5: lambda image: image.swapaxes(0, 1),
    6: lambda image: np.rot90(image, -1),
    7: lambda image: np.rot90(image, 2).swapaxes(0, 1),
    8: np.rot90,
}


def read_image(path, **options):
    return images.read_image(path, **options).samples.squeeze()


def read_seeds(path, photo):
    return seeds_in(images.read_image(path), images.Picture(np.atleast_3d(photo)))


@pytest.fixture
def saved(tmp_path):
    def saved(array, **options):
        (path := tmp_path / "image.tif").write_bytes(tiff(array, **options))
        return path

    return saved


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (GREY, {}),
        (GREY, {"bitspersample": 12}),
        (GREY, {"byteorder": ">", "compression": "lzw"}),
        (GREY, {"tile": (16, 16), "compression": "zlib"}),
        (GREY.astype(np.int16) - 2000, {}),
        (GREY.astype(np.float32) / 7, {"byteorder": ">"}),
        (COLOURS, {"photometric": "rgb"}),
        (BYTES, {"bigtiff": True, "byteorder": ">"}),
        (BYTES, {"compression": "png"}),
    ],
    ids=lambda value: str(getattr(value, "dtype", value)),
)
def test_every_bit_is_read(saved, array, options):
    try:
        path = saved(array, **options)
    except NotImplementedError:
        pytest.skip("this imagecodecs cannot pack 12 bits")
    image = read_image(path)
    assert image.dtype == array.dtype
    assert np.array_equal(image, array)


@pytest.mark.parametrize("kind", [np.uint8, np.uint16])
def test_planes_become_channels(saved, kind):
    planes = np.moveaxis(COLOURS.astype(kind), 2, 0)
    path = saved(planes, photometric="rgb", planarconfig="separate")
    assert np.array_equal(read_image(path), COLOURS.astype(kind))


def test_a_second_dye_is_no_alpha(saved):
    image = read_image(saved(COLOURS[..., :2], photometric="minisblack", planarconfig="contig"))
    assert np.array_equal(image, COLOURS * [1, 1, 0])


def test_colours_that_have_only_one_plane_are_grey(saved):
    path = saved(np.moveaxis(COLOURS, 2, 0), photometric="rgb", planarconfig="separate")
    with tifffile.TiffFile(path, mode="r+") as file:
        file.pages[0].tags["SamplesPerPixel"].overwrite(1)
    assert np.array_equal(read_image(path), GREY)


def test_white_may_be_zero(saved):
    assert np.array_equal(read_image(saved(GREY, photometric="miniswhite")), ~GREY)


@pytest.mark.parametrize("orientation", UPRIGHT)
def test_a_turned_tiff_comes_out_upright(saved, orientation):
    for array in (BYTES, GREY, COLOURS, COLOURS.astype(np.uint8)):
        for compression in (None, "lzw"):
            path = saved(array, compression=compression, extratags=[(274, "H", 1, orientation)])
            assert np.array_equal(read_image(path), UPRIGHT[orientation](array))


@pytest.mark.parametrize("options", [{}, {"imagej": True}, {"imagej": True, "truncate": True}])
@pytest.mark.parametrize("array", [BYTES, GREY], ids=["8", "16"])
def test_a_stack_is_refused(tmp_path, array, options):
    tifffile.imwrite(path := tmp_path / "a.tif", np.stack([array, array // 2]), **options)
    with pytest.raises(InputError, match=r"several pages.*--page N"):
        read_image(path)
    if "truncate" not in options:
        assert np.array_equal(read_image(path, page=2), array // 2)


@pytest.mark.parametrize("suffix", ["gif", "png", "webp", "tif"])
@pytest.mark.parametrize("mode", ["L", "P"])
def test_a_frame_must_be_chosen(tmp_path, suffix, mode):
    first, second = (Image.fromarray(each).convert(mode) for each in (BYTES, ~BYTES))
    path = tmp_path / f"a.{suffix}"
    first.save(path, save_all=True, append_images=[second], lossless=True)
    with pytest.raises(InputError, match="several pages"):
        read_image(path)
    with pytest.raises(InputError, match="fewer pages"):
        read_image(path, page=3)
    assert np.array_equal(images.read_image(path, page=2).samples[..., 0], ~BYTES)
    with Image.open(path) as image:
        with pytest.raises(InputError, match=r"image\.copy"):
            images.samples_of(image)
        assert np.array_equal(images.samples_of(image.copy())[..., 0], BYTES)
        image.seek(1)
        assert np.array_equal(images.samples_of(image)[..., 0], ~BYTES)


def test_previews_and_masks_are_no_pages(tmp_path):
    with tifffile.TiffWriter(path := tmp_path / "a.tif") as file:
        file.write(BYTES, metadata=None)
        file.write(BYTES > 9, subfiletype=4, photometric="mask", metadata=None)
        file.write(BYTES[::2, ::2], metadata=None)
    assert np.array_equal(read_image(path), BYTES)
    photo = Image.new("RGB", (6, 4))
    photo.save(path, "MPO", save_all=True, append_images=[photo])
    assert read_image(path).shape == (4, 6, 3)


@pytest.mark.parametrize("photometric", ["rgb", "minisblack"])
@pytest.mark.parametrize("kind", ["u1", "u2"])
def test_a_fourth_band_is_alpha_only_if_it_says_so(saved, photometric, kind):
    def four(last, meaning):
        extras = [0, 0, meaning][2 * (photometric == "rgb") :]
        bands = np.dstack([COLOURS, last]).astype(kind)
        return saved(bands, photometric=photometric, planarconfig="contig", extrasamples=extras)

    assert np.array_equal(read_image(four(BYTES, 2))[..., 3], BYTES)
    assert np.array_equal(read_image(four(0 * BYTES, 0)), COLOURS.astype(kind))
    with pytest.raises(InputError, match=r"4 bands.*--band 4"):
        read_image(path := four(BYTES, 0))
    assert np.array_equal(read_image(path, bands=[4]), BYTES)
    with pytest.raises(InputError, match="from 1 to 4"):
        read_image(path, bands=[5])


def test_premultiplied_colours_are_restored(saved):
    samples = np.dstack([COLOURS, np.full_like(GREY, 65535 // 5)])
    image = read_image(saved(samples, photometric="rgb", extrasamples=[1]))
    assert np.array_equal(image[..., :3], 5 * COLOURS)


DEEP = {
    "png": (COLOURS, imagecodecs.png_encode(COLOURS)),
    "grey png": (GREY, imagecodecs.png_encode(GREY.copy())),
    "png with alpha": (COLOURS[..., :2], imagecodecs.png_encode(COLOURS[..., :2].copy())),
    "ppm": (COLOURS, b"P6 6 4 65535\n" + COLOURS.astype(">u2").tobytes()),
    "pgm": (GREY, b"P5 6 4 4095\n" + GREY.astype(">u2").tobytes()),
    "full pgm": (GREY, b"P5 6 4 65535\n" + GREY.astype(">u2").tobytes()),
    "plain ppm": (COLOURS, b"P3 6 4 4095\n" + " ".join(map(str, COLOURS.flat)).encode()),
    "tiff": (COLOURS, tiff(COLOURS, photometric="rgb")),
}


@pytest.mark.parametrize("name", DEEP)
def test_16_bits_are_read_from_files_and_from_pillow(tmp_path, name):
    samples, content = DEEP[name]
    (path := tmp_path / "image").write_bytes(content)
    image = Image.open(io.BytesIO(content))
    for found in (read_image(path), images.samples_of(image), images.samples_of(image)):
        assert found.dtype == np.uint16
        assert np.array_equal(found.squeeze(), samples)
    assert np.asarray(image).shape[:2] == GREY.shape


@pytest.mark.parametrize("orientation", UPRIGHT)
@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_any_turned_image_comes_out_upright(tmp_path, suffix, orientation):
    (tags := Image.Exif())[274] = orientation
    for image, array in (Image.fromarray(BYTES).convert("P"), BYTES), (Image.fromarray(GREY), GREY):
        image.save(path := tmp_path / f"a.{suffix}", exif=tags)
        picture = images.read_image(path)
        assert picture.orientation == orientation
        assert np.array_equal(picture.samples[..., 0], UPRIGHT[orientation](array))
        assert np.array_equal(images.as_stored(picture.samples, orientation)[..., 0], array)


def test_what_is_not_read(saved, monkeypatch):
    with pytest.raises(InputError, match="has 6 bands"):
        read_image(saved(np.dstack([COLOURS] * 2), photometric="minisblack", planarconfig="contig"))
    with pytest.raises(InputError, match="no real numbers"):
        read_image(path := saved(GREY.astype(np.complex64)))
    monkeypatch.setitem(sys.modules, "tifffile", None)
    with pytest.raises(InputError, match=r"pip install .planarsp\[image"):
        read_image(path)


@pytest.mark.parametrize("kind", ["i1", "i4", "i8", "f4", "u1", "u2"])
def test_seeds_that_are_left_out_are_background(saved, kind):
    seeds = read_seeds(saved(SEEDS.astype(kind)), GREY)
    assert np.array_equal(seeds, np.where(SEEDS < 0, 2, SEEDS))


def test_seeds_in_a_png_of_16_bits(tmp_path):
    trimap = np.choose(SEEDS, [32768, 65535, 300], mode="wrap").astype(np.uint16)
    for values in (trimap, SEEDS.astype(np.uint16)):
        Image.fromarray(values).save(path := tmp_path / "seeds.png")
        assert np.array_equal(read_seeds(path, GREY), np.where(SEEDS < 0, 2, SEEDS))


@pytest.mark.parametrize("value", [-2, 3])
def test_other_seeds_are_refused(saved, value):
    with pytest.raises(InputError, match=f"a seed has the value {value};"):
        read_seeds(saved(np.where(SEEDS == 2, value, SEEDS)), GREY)
