"""Objects among others, whole partitions, superpixels, signs and contours."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import ndimage
from skimage import color, data, measure, segmentation as skimage_segmentation

import planarsp
from benchmarks.cells import cells, coins, overlaps
from benchmarks.cut_outs import box_of
from benchmarks.images import boundary_cost
from planarsp import InputError, InputWarning
from planarsp.segmentation import (
    Region,
    Segmenter,
    find_objects,
    partition,
    ratio_cut,
    ratio_region,
    region_at,
    segment,
)


def found(labels, truth):
    return int((overlaps(labels, truth).max(axis=1) >= 0.85).sum())


def test_the_coins_are_found_unaided_by_a_click_and_from_a_box():
    image, truth = coins()
    labels, segmenter = find_objects(image), Segmenter(image)
    assert found(labels, truth) == labels.max() == len(measure.regionprops(labels)) == 24
    for coin in (truth == label for label in range(1, 25, 4)):
        region = region_at(image, np.argwhere(coin).mean(axis=0))
        assert found(region.mask, coin.astype(int)) == 1
        assert region.mass > 0
        assert found(segmenter.segment(box=box_of(255 * coin, 5)), coin.astype(int)) == 1


@pytest.mark.parametrize("seed", range(3))
def test_cells_are_found_whatever_the_depth_the_light_or_a_hot_pixel(seed):
    image, truth = cells(200, 12, seed)
    deep = np.uint16(2000 + 1000 * image)
    deep[0, 5] = 65535
    for each in (image, -image, deep, np.dstack([image, 1 - image, 0 * image])):
        assert found(labels := find_objects(each), truth) == labels.max() == 12


def test_the_options_choose_among_objects():
    rows, columns = np.indices((60, 180))
    discs = [
        np.hypot(rows - 30, columns - at) < size for at, size in ((30, 9), (90, 20), (150, 14))
    ]
    image = 0.5 + 0.3 * discs[0] + 0.4 * discs[1] - 0.3 * discs[2]
    for options, kept in (
        ({}, [1, 2, 0]),
        ({"count": 1}, [1]),
        ({"polarity": "dark"}, [2]),
        ({"smallest": 400, "largest": 900}, [2]),
    ):
        labels = find_objects(image, **options)
        assert [labels[discs[at]].mean().round() for at in kept] == [*range(1, labels.max() + 1)]
    assert 0 < region_at(image, (30, 90), largest=50).mask.sum() <= 50
    assert region_at(image, (0, 60)).mask[0, 60]


@pytest.mark.parametrize("noise", [0, 1])
def test_an_empty_result_says_why(noise):
    ramp = np.arange(200) / 50 + noise * np.random.default_rng(0).normal(size=(200, 200))
    with pytest.warns(InputWarning, match="stands out from the noise"):
        assert not find_objects(ramp).any()
    with pytest.warns(InputWarning, match="no object has from 9000"):
        find_objects(cells(100, 3)[0], smallest=9000)


def test_a_hot_pixel_does_not_change_a_cut_out():
    image = 1000 + 4 * data.coins()[:100, :200].astype(np.uint16)
    seeds, hot = np.zeros(image.shape, int), image.copy()
    seeds[45:55, 155], hot[90, 5] = 1, 65535
    assert found(segment(hot, seeds), segment(image, seeds).astype(int)) == 1


def are_connected(labels):
    return all(ndimage.label(labels == label)[1] == 1 for label in range(1, labels.max() + 1))


def test_a_partition_finds_areas_that_differ_in_colour_or_texture():
    rng, truth = np.random.default_rng(0), np.kron([[1, 2], [3, 4]], np.ones((70, 70), int))
    image = np.array([0, (0.7, 0.2, 0.2), (0.2, 0.3, 0.7), (0.5,) * 3, (0.5,) * 3][1:])[truth - 1]
    image += rng.normal(size=(*truth.shape, 1)) * np.where(truth == 4, 0.15, 0.01)[..., None]
    for regions in (None, 4):
        assert (
            found(labels := partition(image.clip(0, 1), regions=regions), truth)
            == labels.max()
            == 4
        )
    assert (partition(np.zeros((30, 30))) == 1).all()
    assert partition([[5]]).tolist() == [[1]]


@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_a_partition_has_so_many_connected_unions_of_superpixels(count):
    image = data.astronaut()[::5, ::5]
    superpixels = skimage_segmentation.slic(image, 120)
    labels = partition(image, regions=count, superpixels=superpixels)
    assert (labels.min(), labels.max(), are_connected(labels)) == (1, count, True)
    parts = measure.label(superpixels, connectivity=1)
    assert len(np.unique(parts * 100 + labels)) == parts.max()
    assert color.label2rgb(labels, image).shape == image.shape


@pytest.mark.parametrize("sign", [None, 1, -1])
@pytest.mark.parametrize("seed", range(12))
def test_regions_of_a_sign_and_of_superpixels_are_the_best_of_all(sign, seed):
    rng = np.random.default_rng(seed)
    labels = rng.integers(0, 3, (3, 3)) if seed % 2 else None
    mass, costs = rng.integers(-9, 10, (3, 3)), [rng.integers(1, 9, (4 - k, 3 + k)) for k in (0, 1)]
    parts = (
        np.arange(9).reshape(3, 3)
        if labels is None
        else measure.label(labels + 1, None, False, 1) - 1
    )
    masks = np.array(list(itertools.product([False, True], repeat=parts.max() + 1)))[1:, parts]
    ratios = [Fraction(int(mass[mask].sum()), int(boundary_cost(mask, *costs))) for mask in masks]
    best = max(0, *(abs(ratio) if sign is None else sign * ratio for ratio in ratios))
    region = ratio_region(mass, *costs, superpixels=labels, sign=sign)
    assert region.ratio == best
    assert (region.mass, region.cost) == (
        mass[region.mask].sum(),
        boundary_cost(region.mask, *costs),
    )
    tenths = ratio_region(mass / 10, *costs, superpixels=labels, sign=sign)
    assert tenths.ratio == pytest.approx(best / 10)


def test_a_region_graph_that_is_not_planar_is_pointed_to_superpixels():
    with pytest.raises(planarsp.NotPlanarError, match="superpixels="):
        ratio_cut(nx.complete_graph(5), np.ones(5), 0, weight=None)


@pytest.mark.parametrize("seed", range(5))
def test_contours_are_those_of_scikit_image(seed):
    def steps(lines):
        return sorted(sorted(np.hstack([line[:-1], line[1:]]).tolist()) for line in lines)

    mask = np.random.default_rng(seed).random((7, 9)) < 0.6
    theirs = [line - 1 for line in measure.find_contours(np.pad(mask, 1), 0.5)]
    assert steps(Region(mask, 1.0, 1.0, 1.0).contours) == steps(theirs)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda image: find_objects(image, polarity="bright"), "polarity"),
        (lambda image: find_objects(image, smallest=9, largest=3), "more than largest"),
        (lambda image: region_at(image, (4, -1)), "within an image of 4 rows"),
        (lambda image: partition(image, regions=17), "more than the image's 16 pixels"),
        (lambda image: partition(image, superpixels=image[1:]), "shape"),
        (lambda image: ratio_region(image, np.ones((5, 4)), np.ones((4, 5)), sign=0), "1 or -1"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call(np.eye(4))
