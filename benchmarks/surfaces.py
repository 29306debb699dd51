"""Cost surfaces against scikit-image, and distances on a cortex against SciPy."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra

import planarsp
from benchmarks.instances import public_file
from benchmarks.measure import Row, Timing, faster, in_seconds, in_turns, peak_bytes, scaled, timed
from planarsp.raster import CostSurface

_SAMPLED = 3  # searches of a peer on a raster, whose time is then scaled up
_SAMPLED_ON_MESH = 200
_LARGE_SIDE = 4000


def _resistances() -> np.ndarray:
    values = CostSurface.read(public_file("raster/lm_resistances.tif")).values
    return np.where(np.isnan(values), np.inf, values)


def _sites(costs: np.ndarray, count: int) -> np.ndarray:
    return np.random.default_rng(0).choice(np.argwhere(costs < np.inf), count, replace=False)


def _at_sites(costs: np.ndarray, sites: np.ndarray, neighbours: int) -> np.ndarray:
    layers = CostSurface(costs, neighbours=neighbours).each(sites)
    return np.array([layer[*sites.T] for layer in layers])


def surfaces(name: str, n: int) -> Iterator[Row]:
    from skimage.graph import MCP_Geometric

    sites = _sites(costs := _resistances(), 1000)
    CostSurface(costs[:200, :200]).matrix(_sites(costs[:200, :200], 200))

    def peer() -> np.ndarray:
        found = (MCP_Geometric(costs).find_costs([site])[0] for site in sites[:_SAMPLED])
        return np.array([layer[*sites.T] for layer in found])

    one, hundred, matrix, theirs = in_turns(
        lambda: timed(lambda: CostSurface(costs).distances(sites[0])[None, *sites.T]),
        lambda: timed(_at_sites, costs, sites[:100], 8),
        lambda: timed(lambda: CostSurface(costs).matrix(sites)),
        lambda: scaled(timed(peer), 1 / _SAMPLED),
        ours=3,
    )
    jobs = {"one surface": one, "100 surfaces": hundred, "a matrix of 1,000 sites": matrix}
    for job, ours in jobs.items():
        count, columns = ours.answer.shape
        assert np.allclose(ours.answer[:_SAMPLED], theirs.answer[:count, :columns], rtol=1e-12)
        yield faster(f"{job}, 8 neighbours", ours, "scikit-image", scaled(theirs, count))
    arcs = CostSurface(costs, neighbours=16).graph.to_scipy()
    cells = np.ravel_multi_index(sites[:100].T, costs.shape)
    ours, theirs = in_turns(
        lambda: timed(_at_sites, costs, sites[:100], 16),
        lambda: scaled(timed(dijkstra, arcs, indices=cells[:_SAMPLED]), 100 / _SAMPLED),
        ours=1,
    )
    assert np.allclose(ours.answer[:_SAMPLED], theirs.answer[:, cells], rtol=1e-12)
    yield faster("100 surfaces, 16 neighbours", ours, "SciPy", theirs)


def large(name: str, n: int) -> Iterator[Row]:
    """In a process of its own, for its peak memory."""
    command = [sys.executable, "-m", "benchmarks.surfaces"]
    seconds, peak = map(float, subprocess.check_output(command).split())
    job = f"100 surfaces on {_LARGE_SIDE:,} × {_LARGE_SIDE:,} cells, by `each`"
    yield Row(job, in_seconds(Timing(seconds, None)), "", f"{peak:.1f} GB")


def _mesh(name: str) -> list[np.ndarray]:
    import nibabel

    return list(nibabel.load(public_file(f"mesh3d/{name}.gii")).agg_data(("pointset", "triangle")))


def cortex(name: str, n: int) -> Iterator[Row]:
    mesh, unfold = _mesh("conte69_32k_lh"), name == "unfolded"
    graph = planarsp.Graph.from_mesh(*mesh, unfold=unfold)
    arcs, sampled = graph.to_scipy(), np.arange(0, len(mesh[0]), len(mesh[0]) // _SAMPLED_ON_MESH)

    def ours() -> np.ndarray:
        fresh = planarsp.Graph.from_mesh(*mesh, unfold=unfold)
        return planarsp.distance_matrix(fresh, dtype=np.float32)[sampled]

    ours()
    own, theirs = in_turns(
        lambda: timed(ours),
        lambda: scaled(timed(dijkstra, arcs, indices=sampled), len(mesh[0]) / len(sampled)),
        ours=1,
    )
    assert np.allclose(own.answer, theirs.answer, rtol=1e-6)
    yield faster(f"all pairs on a cortex in float32, {name}", own, "SciPy", theirs)
    yield _error_on_sphere(name, sampled)


def _error_on_sphere(name: str, sources: np.ndarray) -> Row:
    points, faces = _mesh("conte69_32k_lh_sphere")
    points = points.astype(np.float64) - points.mean(axis=0)
    radii = np.linalg.norm(points, axis=1, keepdims=True)
    true = radii.mean() * np.arccos(((points / radii)[sources] @ (points / radii).T).clip(-1, 1))
    graph = planarsp.Graph.from_mesh(points, faces, unfold=name == "unfolded")
    found = planarsp.distance_matrix(graph, sources)
    errors = np.abs(found[found > 0] / true[found > 0] - 1)
    result = f"{errors.mean():.1%} on average, {errors.max():.1%} at most"
    return Row("its error", "", "", result)


if __name__ == "__main__":
    small = _resistances()
    grown = ndimage.zoom(small, np.divide(_LARGE_SIDE, small.shape), order=0)
    spent = timed(_at_sites, grown, _sites(grown, 100), 8).seconds
    print(spent, peak_bytes() / 1e9)
