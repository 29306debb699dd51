"""Ratio regions against minimum cuts, and large images."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from benchmarks.instances import public_file
from benchmarks.measure import Median, Row, Timing, faster, in_seconds, in_turns, peak_bytes, timed
from planarsp import segmentation
from planarsp.segmentation import regions

IMAGES = ("106024", "124084", "208001", "37073")
_BELOW, _BESIDE = np.diag([0, 1], -1), np.diag([0, 1], 1)


def load(name: str) -> tuple[np.ndarray, ...]:
    """The photograph, its scribbles, and the mask that people drew, in which 128 is undecided."""
    from PIL import Image

    ends = ".jpg", "_scribbles.png", "_grabcut_mask.png"
    image, seeds, truth = (Image.open(public_file(f"images/{name}{end}")) for end in ends)
    return np.asarray(image), np.asarray(seeds), np.asarray(truth.convert("L"))


def overlap(mask: np.ndarray, truth: np.ndarray) -> float:
    """Intersection over union."""
    return (mask & (truth == 255)).sum() / ((mask | (truth == 255)) & (truth != 128)).sum()


def boundary_cost(mask: np.ndarray, across: np.ndarray, down: np.ndarray) -> float:
    framed = np.pad(mask, 1)
    return across[np.diff(framed, axis=0)[:, 1:-1]].sum() + down[np.diff(framed)[1:-1]].sum()


def dinkelbach(mass: np.ndarray, across: np.ndarray, down: np.ndarray) -> float:
    """The best ratio by PyMaxflow. The second sign starts from the best ratio of the first."""
    import maxflow

    frame, best = np.zeros(mass.shape), 0.0
    frame[0] += across[0]
    frame[-1] += across[-1]
    frame[:, 0] += down[:, 0]
    frame[:, -1] += down[:, -1]
    for signed in (mass, -mass):
        while True:
            graph, gains = maxflow.GraphFloat(mass.size, 2 * mass.size), signed - best * frame
            nodes = graph.add_grid_nodes(mass.shape)
            graph.add_grid_edges(nodes, best * across[1:], _BELOW, symmetric=True)
            graph.add_grid_edges(nodes, best * down[:, 1:], _BESIDE, symmetric=True)
            graph.add_grid_tedges(nodes, np.maximum(-gains, 0), np.maximum(gains, 0))
            graph.maxflow()
            mask = graph.get_grid_segments(nodes)
            ratio = signed[mask].sum() / (boundary_cost(mask, across, down) or 1)
            if ratio <= best * (1 + 1e-12):
                break
            best = ratio
    return best


def ratio_regions(kind: str, n: int) -> Iterator[Row]:
    """The sum over four images, each the first of its shape. "grey" is less its mean."""
    totals, least = np.zeros(3), np.inf
    segmentation.ratio_region(np.eye(99) / 2, np.ones((100, 99)), np.ones((99, 100)))
    for name in IMAGES:
        image, seeds, _ = load(name)
        grey = image.mean(axis=2) - image.mean()
        mass = grey if kind == "grey" else segmentation.pixel_mass(image, kind, seeds=seeds)
        given = mass, *segmentation.border_costs(image)

        def first(given: tuple = given) -> Timing:
            regions._corners.cache_clear()
            return timed(segmentation.ratio_region, *given)

        ours, theirs = in_turns(first, ours=1)[0], timed(dinkelbach, *given)
        assert np.isclose(ours.answer.ratio, theirs.answer, rtol=1e-9)
        totals += ours.seconds, theirs.seconds, ours.one_core
        least = min(least, theirs.seconds / ours.seconds)
    ours, theirs = Median(totals[0], None), Timing(totals[1], None)
    ours.one_core = totals[2]
    row = faster(f"`ratio_region` by {kind}", ours, "PyMaxflow", theirs)
    yield row._replace(result=f"{row.result}, at worst {least:.0f}×")


def large(function: str, n: int) -> Iterator[Row]:
    """In a process of its own, for its peak memory."""
    command = [sys.executable, "-m", "benchmarks.images", function]
    seconds, peak = map(float, subprocess.check_output(command).split())
    yield Row(f"`{function}`, 4 megapixels", in_seconds(Timing(seconds, 0)), "", f"{peak:.1f} GB")


def _run_large(function: str) -> None:
    image, seeds, _ = load(IMAGES[1])
    segmentation.segment(image, seeds)
    factor = (4e6 / seeds.size) ** 0.5
    given = ndimage.zoom(image, (factor, factor, 1), order=1), ndimage.zoom(seeds, factor, order=0)
    if function == "ratio_region":
        given = segmentation.pixel_mass(given[0]), *segmentation.border_costs(given[0])
    seconds = timed(getattr(segmentation, function), *given).seconds
    print(seconds, peak_bytes() / 1e9)


if __name__ == "__main__":
    _run_large(sys.argv[1])
