import itertools
import json
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image
from scipy import ndimage

import planarsp
from benchmarks import images
from planarsp import Graph, InputError
from planarsp.cli.commands import commands
from planarsp.formats.images import Picture, read_image
from planarsp.segmentation import (
    Segmenter,
    best_regions,
    border_costs,
    objects,
    pixel_mass,
    ratio_cut,
    ratio_region,
    regions,
    segment,
)
from planarsp.segmentation.strokes import seeds_in
from separators.derived import built_tree
from tests.graphs import delaunay_edges, rounds, slow


def exhaustive(mass, cost_of, free):
    """The best ratio over all subsets of the flat indices `free`; inf if one is cut for nothing."""
    best = Fraction(0)
    for chosen in itertools.product((False, True), repeat=len(free)):
        mask = np.zeros(mass.shape, bool)
        mask.flat[free] = chosen
        inside, cost = abs(Fraction(mass[mask].sum())), cost_of(mask)
        if inside and cost < np.inf:
            best = max(best, inside / Fraction(cost) if cost else np.inf)
    return best


def check_region(solve, mass, cost_of, free):
    if (expected := exhaustive(mass, cost_of, free)) == np.inf:
        with pytest.raises(InputError, match="zero cost"):
            solve()
        return
    region = solve()
    assert region.ratio == (expected if isinstance(region.ratio, Fraction) else float(expected))
    assert (region.mass, region.cost) == (mass[region.mask].sum(), cost_of(region.mask))
    assert set(np.flatnonzero(region.mask)) <= set(free)
    assert abs(region.mass) == pytest.approx(region.ratio * region.cost)


def draw_costs(rng, shape):
    return rng.choice([0, 1, 2, 5, 9, np.inf], shape, p=[0.12, 0.3, 0.2, 0.2, 0.15, 0.03])


@pytest.mark.parametrize("method", ["auto", "newton"])
def test_regions_equal_exhaustive_search(method):
    for seed in range(80):
        rng = np.random.default_rng(seed)
        height, width = rng.integers(1, 4, 2)
        mass = rng.integers(-9, 10, (height, width)) / rng.choice([1, 8])
        costs = draw_costs(rng, (height + 1, width)), draw_costs(rng, (height, width + 1))
        check_region(
            lambda given=(mass, *costs): ratio_region(*given, method=method),
            mass,
            lambda mask, costs=costs: images.boundary_cost(mask, *costs),
            list(range(mass.size)),
        )


@pytest.mark.parametrize("method", ["auto", "newton"])
def test_cuts_equal_exhaustive_search(method):
    for seed in range(120):
        rng = np.random.default_rng(seed)
        count = int(rng.integers(4, 9))
        edges = delaunay_edges(count, rng)[0]
        edges = edges[rng.random(len(edges)) < rng.choice([0.5, 0.8, 1])]
        edges = np.concatenate([edges, edges[:1], [[1, 1]]])
        costs, mass = draw_costs(rng, len(edges)), rng.integers(-3, 4, count).astype(float)
        graph = Graph(*edges.T, costs, vertex_count=count, directed=bool(seed % 2))
        check_region(
            lambda given=(graph, mass, seed % count): ratio_cut(*given, method=method),
            mass,
            lambda mask, ends=edges, costs=costs: costs[np.diff(mask[ends])[:, 0]].sum(),
            [vertex for vertex in range(count) if vertex != seed % count],
        )


def test_a_large_cut_agrees_with_its_grid_and_with_minimum_cuts():
    rng = np.random.default_rng(1)
    mass = ndimage.gaussian_filter(rng.standard_normal((70, 90)), 5)
    across, down = rng.random((71, 90)), rng.random((70, 91))
    cells = np.pad(np.arange(mass.size).reshape(mass.shape), 1, constant_values=mass.size)
    tails = np.append(cells[:-1, 1:-1], cells[1:-1, :-1])
    heads = np.append(cells[1:, 1:-1], cells[1:-1, 1:])
    graph = Graph(tails, heads, np.append(across, down), directed=False)
    cut = ratio_cut(graph, np.append(mass, 0), mass.size, method="newton")
    region = ratio_region(mass, across, down)
    assert (cut.mask[:-1] == region.mask.ravel()).all()
    assert region.ratio == pytest.approx(images.dinkelbach(mass, across, down), rel=1e-9)


@pytest.mark.slow
def test_whole_photographs(public_data):
    overlaps = []
    for image, seeds, truth in map(images.load, images.IMAGES):
        overlaps.append(images.overlap(segment(image, seeds), truth))
    assert np.mean(overlaps) > 0.7
    given = pixel_mass(image, "likelihood", seeds=seeds), *border_costs(image)
    assert ratio_region(*given).ratio == pytest.approx(images.dinkelbach(*given), rel=1e-9)


def test_later_regions_take_what_is_left():
    mass = np.zeros((9, 20))
    mass[2:5, 2:5], mass[5:7, 10:12], mass[0, 19] = 4, -5, 3
    regions = best_regions(mass, np.ones((10, 20)), np.ones((9, 21)), 9)
    assert [region.ratio for region in regions] == [3, Fraction(5, 2), Fraction(3, 4)]


ONES = np.ones((2, 2)), np.ones((3, 2)), np.ones((2, 3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ratio_region([[1, np.nan], [0, 0]], *ONES[1:]), r"mass\[0, 1\] is nan"),
        (lambda: ratio_region(ONES[0], -ONES[1], ONES[2]), r"horizontal_cost\[0, 0\] is -1"),
        (lambda: ratio_region(ONES[0], ONES[1], ONES[2] * np.nan), "vertical_cost.* is nan"),
        (lambda: ratio_region(ONES[0], ONES[2], ONES[1]), r"shape \(3, 2\)"),
        (lambda: ratio_region([1, 2], *ONES[1:]), "rows and columns"),
        (lambda: ratio_cut(Graph([0, 1], [1, 0], [1, 2]), [0, 1], 0), "way back 2"),
        (lambda: ratio_cut(Graph([0], [1], [-1]), [0, 1], 0), "negative cost"),
        (lambda: ratio_cut(Graph([0], [1]), [0, 1], 7), "no vertex 7"),
        (lambda: segment(ONES[0], ONES[1]), "image's shape"),
        (lambda: segment(ONES[0], 255 * ONES[0]), "is 255"),
        (lambda: segment(ONES[0], 2 * ONES[0]), "only background"),
        (lambda: segment(ONES[0] * np.nan), "is nan"),
        (lambda: segment(ONES[0], mass="likelihood"), "needs seeds"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_cut_needs_a_planar_graph():
    with pytest.raises(planarsp.NotPlanarError):
        ratio_cut(nx.complete_graph(5), np.ones(5), 0)


def scene(side=60):
    """A ring and a separate square at the frame, with noise; and a seed of each kind."""
    rows, columns = np.indices((side, 3 * side // 2)) / side
    radius = np.hypot(rows - 0.5, columns - 0.45)
    truth = ((radius < 0.35) & (radius > 0.15)) | ((rows < 0.3) & (columns > 1.2))
    image = np.where(truth[..., None], (200, 60, 40), (60, 110, 150))
    image = image + np.random.default_rng(0).normal(0, 6, image.shape)
    seeds = (np.abs(radius - 0.25) < 0.02) * (rows < 0.4) + 2 * (rows > 0.93) * (columns < 0.7)
    return image.clip(0, 255).astype(np.uint8), seeds.astype(np.uint8), truth


@pytest.mark.parametrize("side", [60, *slow(500)])
def test_the_whole_object_has_its_holes_and_parts(side):
    image, seeds, truth = scene(side)
    assert (segment(image, seeds) != truth).mean() < 0.002
    assert (segment(image, seeds == 1) != truth)[:, :side].mean() < 0.002
    seeds[side // 4, side // 2], seeds[-2, -2] = 2, 1
    mask = segment(image, seeds)
    assert (mask[seeds > 0] == (seeds[seeds > 0] == 1)).all()
    assert segment(image)[truth].mean() > 0.7


def test_a_box_holds_the_object_unless_a_stroke_says_otherwise():
    image, seeds, truth = scene()
    box = 6, 3, 54, 51
    assert (segment(image[:, :70], box=box) != truth[:, :70]).mean() < 0.01
    seeds[5, 80], seeds[30, 12] = 1, 2
    mask = segment(image, seeds, box=box)
    assert (mask[5, 80], mask[30, 12], mask[:, 51:].sum()) == (True, False, 1)
    assert not segment(image, box=box, mass="contrast")[:, 51:].any()
    for whole in ((0, 0, 60, 90), (-5, -5, 999, 999), (9, 9, 10, 10)):
        assert segment(image, box=whole).shape == truth.shape
    with pytest.raises(InputError, match="empty in an image of 60 rows"):
        segment(image, box=(70, 0, 80, 9))


def test_strokes_add_to_what_a_box_tells():
    image = np.random.default_rng(0).normal(0.5, 0.06, (120, 160, 3)).clip(0, 1)
    image[20:100, 20:70] += 0.3, -0.3, -0.3
    image[20:100, 70:140] += -0.3, -0.3, 0.3
    box, seeds = (15, 15, 105, 145), np.zeros((120, 160), int)
    seeds[60, 40] = 1
    assert segment(image, seeds, box=box)[20:100, 20:140].mean() > 0.98
    seeds[30:90, 105] = 2
    mask = segment(image, seeds, box=box)
    assert mask[20:100, 20:70].mean() > 0.98
    assert mask[20:100, 70:140].mean() < 0.02


def test_a_loose_box_does_not_spoil_a_stroke_through_the_object(public_data):
    image, seeds, truth = images.load("106024")
    assert images.overlap(segment(image, seeds, box=(0, 86, 404, 403)), truth) > 0.8
    assert (segment(image, seeds, box=(0, 0, *seeds.shape)) == segment(image, seeds)).all()


def test_a_segmenter_divides_the_image_once_and_forgets_old_strokes(monkeypatch):
    image, seeds, _ = scene()
    more = seeds.copy()
    more[3:15, 75:88] = 2
    expected = [segment(image, each) for each in (more, seeds)]
    (segmenter := Segmenter(image)).segment(seeds)
    monkeypatch.delattr(objects, "patchings_of")
    assert (np.array([segmenter.segment(each) for each in (more, seeds)]) == expected).all()


def test_photographs_are_cut_out_as_people_drew_them(public_data):
    from benchmarks.cut_outs import NAMES
    from benchmarks.images import load, overlap

    photographs = map(load, NAMES[:: rounds(4, 1)])
    assert (
        np.mean([overlap(segment(image, seeds), truth) for image, seeds, truth in photographs])
        > 0.84
    )


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_large_region_needs_no_decomposition_and_agrees_with_newton(scale):
    rng = np.random.default_rng(0)
    given = (
        rng.integers(-3, 9, (37, 45)) * scale,
        rng.integers(1, 9, (38, 45)),
        rng.integers(1, 9, (37, 46)),
    )
    regions._corners.cache_clear()
    found = ratio_region(*given)
    assert built_tree(regions._corners(37, 45)) is None
    assert found.ratio == pytest.approx(
        ratio_region(*given, method="newton").ratio, rel=1e-9 * (scale < 1), abs=0
    )
    assert isinstance(found.ratio, Fraction) == (scale == 1)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (8, 8), (1, 70_000)])
def test_flat_images(shape):
    image, seeds = np.full(shape, 0.5), np.zeros(shape, int)
    assert not segment(image).any()
    assert not segment(image, seeds).any()
    assert segment(image, mass="area").all()
    seeds[-1, -1], seeds[0, 0] = 2, 1
    mask = segment(image, seeds)
    assert mask[0, 0]
    assert mask[-1, -1] == (mask.size == 1)


def run(*arguments, status=0):
    result = CliRunner().invoke(commands, ["segment", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def saved_forms(image):
    photo, turned = Image.fromarray(image), Image.Exif()
    turned[0x0112] = 6
    deep = Image.fromarray(image[..., 0].astype(np.uint16) * 16)
    yield "turned.jpg", photo.rotate(90, expand=True), {"exif": turned, "quality": 95}
    yield "cmyk.jpg", photo.convert("CMYK"), {"quality": 95}
    yield "palette.png", photo.quantize(64), {}
    yield "alpha.png", photo.convert("RGBA"), {}
    yield "grey.png", photo.getchannel("R").convert("LA"), {}
    yield from (("deep.png", deep, {}), ("deep.tif", deep, {}), ("plain.tiff", photo, {}))


def test_the_command_reads_images_and_seeds_as_people_save_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    image, seeds, truth = scene()
    Image.fromarray(seeds).save("seeds.png")
    for name, picture, options in saved_forms(image):
        picture.save(name, **options)
        assert "2 parts" in run(name, "--seeds", "seeds.png", "-o", "mask.png")
        assert ((np.asarray(Image.open("mask.png")) == 255) != truth).mean() < 0.02, name
    strokes = np.array([(0, 0, 0, 0), (0, 255, 0, 255), (0, 0, 255, 255)], np.uint8)[seeds]
    painted = np.where(seeds[..., None] > 0, strokes[..., :3], image)
    for form in (strokes, strokes[..., :3], painted, np.uint8([128, 255, 0])[seeds]):
        Image.fromarray(form).save("seeds.png")
        facts = json.loads(run("plain.tiff", "--seeds", "seeds.png", "--json"))
        assert [facts["object_seeds"], facts["background_seeds"]] == [*np.bincount(seeds.flat)[1:]]
    run("plain.tiff", "--regions", 2, "-o", "mask.npy", "--plot", "outline.png")
    assert np.load("mask.npy")[truth].mean() > 0.95
    assert Image.open("outline.png").width > 300
    run("plain.tiff", "--box", 6, 3, 54, 51, "--cutout", "-o", "object.png")
    cutout, mask = np.asarray(Image.open("object.png")), segment(image, box=(6, 3, 54, 51))
    assert (cutout == np.dstack([image, np.full(mask.shape, 255)]) * mask[..., None]).all()

    (tmp_path / "cut.png").write_bytes((tmp_path / "alpha.png").read_bytes()[:900])
    (tmp_path / "text.png").write_text("words")
    Image.new("L", (3, 3)).save("small.png")
    assert "damaged" in run("cut.png", status=2)
    assert "no PNG" in run("text.png", status=2)
    assert "No such file" in run("absent.png", status=2)
    assert "3 × 3" in run("alpha.png", "--seeds", "small.png", status=2)
    assert ".png, .tif" in run("alpha.png", "-o", "mask.csv", status=2)
    assert "already uses" in run("alpha.png", "-o", "alpha.png", status=2)
    monkeypatch.setitem(sys.modules, "PIL", None)
    assert "planarsp[image]" in run("alpha.png", status=2)


def test_seeds_on_dark_photographs_thin_trimaps_and_lossy_copies(tmp_path):
    def counts(pixels, photo, name="seeds.png"):
        Image.fromarray(pixels).save(tmp_path / name)
        seeds = seeds_in(read_image(tmp_path / name), Picture(np.atleast_3d(photo)))
        return np.bincount(seeds.ravel(), minlength=3)[1:].tolist()

    dark, marks = np.full((80, 80), 10, np.uint8), np.zeros((80, 80), np.uint8)
    dark[30:50, 30:50], marks[38:42, 38:42] = 230, 255
    assert counts(marks, dark) == [16, 0]
    marks[37, 38:42] = 128
    assert counts(marks, dark) == [16, 6380]
    paints = np.uint8([(255, 255, 255), (76, 175, 80), (0, 162, 232)])
    assert counts(paints[(marks == 255) + 2 * (marks == 128)], dark) == [16, 4]
    with pytest.raises(InputError, match="the value 3"):
        counts(np.minimum(marks, 3), dark)
    photo = np.full((80, 80, 3), 120, np.uint8) + np.arange(80, dtype=np.uint8)[:, None, None] // 2
    copy = photo + 1
    copy[10:14, 10:14], copy[60, 60] = (0, 255, 0), (255, 0, 0)
    assert counts(copy, photo) == [16, 0]
    copy[10:14, 10:14] = (50, 165, 85)  # a paint program's green, paled by JPEG
    assert counts(copy, photo) == [16, 0]


def test_light_objects_on_clear_ground_and_palette_images():
    logo = np.full((20, 20, 4), (255, 255, 255, 0), np.uint8)
    logo[5:15, 5:15, 3] = 255
    assert segment(logo).sum() == 100
    image, seeds, _ = scene()
    palette = Image.fromarray(image).quantize()
    assert (segment(palette, seeds) == segment(np.asarray(palette.convert("RGB")), seeds)).all()


@pytest.mark.parametrize(("side", "size"), [(400, 4), *slow((1000, 20))])
def test_a_small_object_in_a_large_image(side, size):
    image, seeds = np.zeros((2, side, side))
    image[201 : 201 + size, 201 : 201 + size], seeds[202, 202] = 1, 1
    assert (segment(image, seeds) == image).all()
    assert (segment(image, box=(196, 196, 206 + size, 206 + size)) == image).all()


def test_a_cutout_keeps_brightness_and_translucency(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grey = np.pad(np.full((20, 20), 150, np.uint8), 10, constant_values=60)
    for samples, alpha in (
        (grey.astype(np.uint16) * 257, 255),
        (np.rint(grey * (4095 / 255)).astype(np.uint16), 255),
        (np.dstack([grey, grey * 0 + 128]), 128),
    ):
        Image.fromarray(samples).save("in.png")
        run("in.png", "--box", 5, 5, 35, 35, "--cutout", "-o", "out.png")
        assert np.asarray(Image.open("out.png").convert("LA"))[[20, 7], 20].tolist() == [
            [150, alpha],
            [0, 0],
        ]
