"""What `segment` makes of seeds, and what its files keep."""

import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import rasterio
import tifffile
from PIL import Image, ImageOps
from rasterio.control import GroundControlPoint

from planarsp import InputError
from planarsp.formats.images import Picture, as_stored, read_image
from planarsp.segmentation import segment
from planarsp.segmentation.strokes import seeds_in
from tests.planarsp.cli.test_commands import run

pytestmark = pytest.mark.filterwarnings("ignore:Dataset has no geotransform")

TRUTH = np.pad(np.ones((8, 9), bool), ((3, 9), (4, 15)))
PHOTO = np.where(TRUTH[..., None], (210, 150, 60), (30, 80, 130)).astype(np.uint8)
SEEDS = np.zeros(TRUTH.shape, np.uint8)
SEEDS[6:8, 6:11], SEEDS[15:17, 17:25] = 1, 2
DENSE = np.where(np.arange(28) > 13, 2, SEEDS).astype(np.uint8)
BLACK, WHITE, GREY = (0, 0, 0), (255, 255, 255), (128, 128, 128)
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 500_000, 0, -30, 4_000_000)}


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, samples, palette=(), orientation=1):
    image, tags = Image.fromarray(np.ascontiguousarray(samples)), Image.Exif()
    if palette:
        image.putpalette(np.ravel(palette).tolist())
    tags[274] = orientation
    image.save(name, exif=tags)
    return Path(name)


def seeds_of(samples, *readings, palette=(), photo=None):
    marks = read_image(saved("seeds.png", samples, palette))
    return seeds_in(marks, photo or Picture(PHOTO), readings)


def saved_map(name, samples, driver="GTiff", **profile):
    height, width, count = samples.shape
    with rasterio.open(
        name, "w", driver, width, height, count, dtype=samples.dtype, **profile
    ) as f:
        f.write(np.moveaxis(samples, 2, 0))
    return name


@pytest.mark.parametrize("seeds", [SEEDS, DENSE], ids=["sparse", "dense"])
@pytest.mark.parametrize(
    ("indices", "palette"),
    [
        ((0, 1, 2), [BLACK, (128, 0, 0), (0, 128, 0)]),
        ((0, 1, 2), [BLACK, RED, BLUE]),
        ((0, 1, 2), [WHITE, GREEN, RED]),
        ((0, 1, 2), [BLACK, (1, 1, 1), (2, 2, 2)]),
        ((2, 1, 0), [(2, 2, 2), (1, 1, 1), BLACK]),
        ((2, 0, 1), [GREEN, RED, WHITE]),
        ((1, 2, 0), [RED, BLACK, GREEN]),
        ((1, 2, 0), [BLACK, GREY, WHITE]),
    ],
)
def test_a_palette_of_labels_or_of_a_drawing(seeds, indices, palette):
    assert np.array_equal(seeds_of(np.uint8(indices)[seeds], palette=palette), seeds)


def test_a_palette_whose_colours_contradict_its_indices():
    palette = [WHITE, RED, GREEN]
    with pytest.raises(InputError, match=r"--seeds-as values.*--seeds-as colours"):
        seeds_of(SEEDS, palette=palette)
    assert np.array_equal(seeds_of(SEEDS, "values", palette=palette), SEEDS)
    assert np.array_equal(seeds_of(SEEDS, "colours", palette=palette), 2 * SEEDS % 3)


@pytest.mark.parametrize("kind", [np.uint8, np.uint16])
def test_a_ground_of_255(kind):
    most = np.iinfo(kind).max
    assert np.array_equal(seeds_of(kind([most, 1, 2])[SEEDS]), SEEDS)
    with pytest.raises(InputError, match=f"mostly {most}.*--seeds-as labels"):
        seeds_of(labels := kind([most, 1, 0])[SEEDS])
    assert np.array_equal(seeds_of(labels, "labels"), SEEDS)
    assert np.array_equal(seeds_of(labels, "values"), 2 - SEEDS)


@pytest.mark.parametrize(("inside", "outside"), [(102, 102), (255, 50), (30, 255)])
def test_strokes_count_at_any_opacity(inside, outside):
    layer = np.uint8([(0, 0, 0, 0), (*GREEN, inside), (*RED, outside)])[SEEDS]
    layer[5, 6:11] = *GREEN, inside // 3
    assert np.array_equal(seeds_of(layer), SEEDS)


@pytest.mark.parametrize("tag", range(2, 9))
def test_seeds_on_a_turned_photograph(tag):
    photo = read_image(saved("photo.png", as_stored(PHOTO, tag), orientation=tag))
    tagged = read_image(saved("tagged.png", as_stored(SEEDS, tag), orientation=tag))
    assert np.array_equal(seeds_in(tagged, photo), SEEDS)
    for reading, turn in (("shown", 1), ("stored", tag)):
        if tag < 5:
            with pytest.raises(InputError, match=f"EXIF orientation {tag}.*--seeds-as {reading}"):
                seeds_of(as_stored(SEEDS, turn), photo=photo)
        readings = [reading] * (tag < 5)
        assert np.array_equal(seeds_of(as_stored(SEEDS, turn), *readings, photo=photo), SEEDS)


def test_a_turned_pillow_image_keeps_its_rows_and_columns():
    with Image.open(saved("photo.png", as_stored(PHOTO, 6), orientation=6)) as image:
        assert np.array_equal(segment(image, as_stored(SEEDS, 6)), as_stored(TRUTH, 6))
        with pytest.raises(InputError, match=r"orientation 6.*exif_transpose"):
            segment(image, SEEDS)
        assert np.array_equal(segment(ImageOps.exif_transpose(image), SEEDS), TRUTH)
    upside_down = Image.open(saved("photo.png", PHOTO, orientation=3))
    with upside_down, pytest.raises(InputError, match="orientation 3"):
        segment(upside_down, SEEDS)


def test_the_options_that_settle_a_reading():
    bands = np.dstack([0 * PHOTO, PHOTO[..., 0]])
    tifffile.imwrite("a.tif", np.stack([0 * bands, bands]), photometric="rgb", extrasamples=[0])
    question = "segment", "a.tif", "--seeds", saved("b.png", np.uint8([255, 1, 0])[SEEDS])
    for option in (("--page", 2), ("--band", 4), ("--seeds-as", "labels")):
        assert option[0] in run(*question, status=2)
        question += option
    run(*question, "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)
    assert "give one of" in run(*question, "--seeds-as", "values", status=2)


@pytest.mark.parametrize("place", [{}, PLACE], ids=["photograph", "map"])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("kind", ["u2", "i2", "f4"])
def test_a_cutout_keeps_its_values(kind, count, place):
    samples = (60_000 - PHOTO[..., :count].astype(int) * 250).astype(kind)
    question = "segment", saved_map("a.tif", samples, **place), "--seeds", saved("b.png", SEEDS)
    run(*question, "--cutout", "-o", "out.tif")
    found = [read_image(Path("out.tif")).samples]
    if kind == "u2":
        run(*question, "--cutout", "-o", "out.png")
        found.append(imagecodecs.png_decode(Path("out.png").read_bytes()))
    else:
        assert "write a .tif" in run(*question, "--cutout", "-o", "out.png", status=2)
    for cutout in found:
        assert cutout.dtype == kind
        assert np.array_equal(cutout[..., :-1], samples * TRUTH[..., None])
        assert np.array_equal(cutout[..., -1] > 0, TRUTH)


@pytest.mark.parametrize("name", ["mask.tif", "mask.PNG"])
@pytest.mark.parametrize(("source", "driver"), [("a.tif", "GTiff"), ("a.png", "PNG")])
def test_a_mask_lies_where_its_image_does(source, driver, name):
    run("segment", saved_map(source, PHOTO, driver, **PLACE), "-o", name)
    with rasterio.open(name) as mask:
        assert (mask.crs, mask.transform) == tuple(PLACE.values())
        assert np.array_equal(mask.read(1), 255 * TRUTH)
    run("segment", saved("plain.png", PHOTO), "-o", name)
    with rasterio.open(name) as mask:
        assert mask.transform.is_identity


def test_control_points_need_a_tiff_and_rasterio(monkeypatch):
    points = [GroundControlPoint(y, x, 9 + x, 50 - y) for x, y in ((0, 0), (9, 0), (0, 9))]
    question = "segment", saved_map("a.tif", PHOTO, gcps=points, crs="EPSG:4326"), "-o"
    run(*question, "mask.tif")
    with rasterio.open("mask.tif") as mask:
        assert ([point.x for point in mask.gcps[0]], mask.gcps[1]) == ([9, 18, 9], "EPSG:4326")
    assert "write a .tif" in run(*question, "mask.png", status=2)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "pip install" in run(*question, "mask.tif", status=2)
    assert "72 pixels" in run(*question, "mask.npy")


@pytest.mark.parametrize("nodata", [-9999, np.nan])
def test_pixels_without_data_are_no_object(nodata):
    heights = PHOTO[..., :1].astype(np.float32)
    heights[12:18, 16:24] = nodata
    run("segment", saved_map("a.tif", heights, nodata=nodata, **PLACE), "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)


@pytest.mark.parametrize(
    ("options", "count", "words"),
    [
        (["--objects"], 3, "3 objects"),
        (["--objects", "--regions", "2", "--polarity", "light"], 2, "2 objects"),
        (["--objects", "--smallest", "5000"], 0, "0 objects"),
        (["--partition", "--regions", "4"], 4, "4 regions"),
        (["--at", "20", "60"], 255, "Object of 3"),
    ],
)
def test_objects_partitions_and_clicks_are_written_and_drawn(options, count, words):
    rows, columns = np.indices((40, 120))
    discs = np.hypot(rows - 20, columns % 40 - 20) < 10
    photo = saved("discs.png", np.uint8(40 + 150 * discs))
    result = run("segment", photo, *options, "-o", "labels.png", "--plot", "drawn.png")
    assert words in result
    assert np.asarray(Image.open("labels.png")).max() == count
    assert Path("drawn.png").stat().st_size


@pytest.mark.parametrize(
    "options", ["--objects --partition", "--at 1 1 --mass flux", "--largest 4"]
)
def test_options_of_another_question_are_refused(options):
    assert "--" in run("segment", saved("photo.png", PHOTO), *options.split(), status=2)


VOID = np.pad(np.ones((6, 8), bool), ((12, 2), (16, 4)))


@pytest.mark.parametrize(
    ("count", "hit", "value", "nodata"),
    [(2, 2, -9999, -9999), (3, 1, -9999, -9999), (1, 1, np.finfo("f4").min, -3.40282e38)],
    ids=["two bands", "one band of three", "few digits"],
)
def test_nodata_is_found_in_any_bands_and_spelling(count, hit, value, nodata):
    bands = PHOTO[..., :count].astype(np.float32)
    bands[VOID, :hit] = value
    run("segment", saved_map("a.tif", bands, nodata=nodata, **PLACE), "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)


def test_a_shade_is_nodata_only_in_every_band():
    colours = np.uint8(np.where(TRUTH[..., None], RED, PHOTO) * ~VOID[..., None])
    assert np.array_equal(read_image(Path(saved_map("a.tif", colours, nodata=0))).is_void, VOID)


def test_the_nodata_of_a_palette_is_an_index():
    classes = np.uint8(np.where(VOID, 255, 1 + TRUTH))[..., None]
    saved_map("a.tif", classes, nodata=255, photometric="palette", **PLACE)
    with rasterio.open("a.tif", "r+") as file:
        file.write_colormap(1, {1: (0, 90, 0), 2: WHITE, 255: BLACK})
    run("segment", "a.tif", "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)


def test_pixels_that_a_tiff_masks_are_no_object():
    saved_map("a.tif", PHOTO * ~VOID[..., None], **PLACE)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open("a.tif", "r+") as file:
        file.write_mask(~VOID)
    assert np.array_equal(read_image(Path("a.tif")).is_void, VOID)
    run("segment", "a.tif", "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)


def test_a_gap_in_the_data_is_not_counted_as_an_object():
    rows, columns = np.indices((60, 200))
    heights = np.float32(columns + 30 * (np.hypot(rows - 30, columns - 100) < 10))
    heights[20:40, 20:40] = -9999
    saved_map("a.tif", heights[..., None], nodata=-9999, **PLACE)
    assert "1 object of" in run("segment", "a.tif", "--objects", "-o", "labels.npy")
    assert np.load("labels.npy")[30, 100] == 1


def test_seeds_on_a_ground_of_nodata_leave_it_unknown():
    values = np.where(SEEDS == 0, -1, SEEDS.astype(np.int16))[..., None]
    marks = read_image(Path(saved_map("seeds.tif", values, nodata=-1, **PLACE)))
    assert np.array_equal(seeds_in(marks, Picture(PHOTO)), SEEDS)


def test_broad_strokes_on_a_copy_leave_its_own_colours_out():
    photo = np.where(TRUTH[..., None], (210, 40, 40), np.arange(28)[:, None] * 9).astype(np.uint8)
    drawn = np.where(DENSE[..., None] > 0, np.uint8([BLACK, GREEN, BLUE])[DENSE], photo)
    assert np.array_equal(seeds_of(drawn, photo=Picture(photo)), DENSE)


def test_white_and_black_strokes_on_a_grey_copy_leave_its_own_shades_out():
    photo = np.tile(np.uint8(np.arange(28) * 9), (20, 1))
    drawn = np.where(SEEDS > 0, np.uint8([0, 255, 0])[SEEDS], photo)
    assert np.array_equal(seeds_of(drawn, photo=Picture(photo[..., None])), SEEDS)


@pytest.mark.parametrize("colour", [(255, 255, 0), (0, 255, 255), (255, 0, 255)])
def test_a_stroke_of_another_colour_is_refused_unless_it_is_the_paper(colour):
    with pytest.raises(InputError, match="which marks nothing"):
        seeds_of(np.uint8([WHITE, GREEN, colour])[DENSE])
    assert np.array_equal(seeds_of(np.uint8([colour, GREEN, RED])[SEEDS]), SEEDS)


@pytest.mark.parametrize("unit", [1e-4, 1e-9])
def test_small_measurements_are_no_fractions_of_white(unit):
    assert np.array_equal(segment(unit * (100 + 80 * TRUTH)), TRUTH)


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.bmp"])
@pytest.mark.parametrize("gap", [WHITE, (255, 0, 255)])
def test_the_nodata_of_a_sidecar_is_no_object(name, gap):
    Image.fromarray(np.where(VOID[..., None], gap, PHOTO).astype(np.uint8)).save(name)
    band = '<PAMRasterBand band="{}"><NoDataValue>{}</NoDataValue></PAMRasterBand>'
    bands = "".join(band.format(*each) for each in enumerate(gap, 1))
    Path(f"{name}.aux.xml").write_text(f"<PAMDataset>{bands}</PAMDataset>")
    assert np.array_equal(read_image(Path(name)).is_void, VOID)
    run("segment", name, "-o", "mask.npy")
    assert np.array_equal(np.load("mask.npy"), TRUTH)


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.jpg"])
def test_the_mask_of_a_sidecar_is_turned_with_its_image(name):
    saved_map("b.tif", PHOTO)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open("b.tif", "r+") as file:
        file.write_mask(~VOID)
    Path("b.tif.msk").rename(f"{name}.msk")
    assert np.array_equal(read_image(saved(name, PHOTO, orientation=6)).is_void, np.rot90(VOID, -1))
