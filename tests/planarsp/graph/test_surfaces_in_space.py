import itertools
import json
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import ConvexHull

import planarsp
from planarsp import Graph, InputError
from tests.planarsp.cli.test_commands import DATA, run


def sphere(count):
    heights, turns = np.linspace(-1, 1, 2 * count + 1)[1::2], np.arange(count) * 2.39996
    radii = np.sqrt(1 - heights**2)
    points = np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])
    return points, ConvexHull(points).simplices


def two_tori(side):
    u, v = np.indices((side, side)).reshape(2, -1)
    ring, tube = 2 * np.pi * u / side, 2 * np.pi * v / side
    radii = 3 + np.cos(tube)
    points = np.column_stack([radii * np.cos(ring), radii * np.sin(ring), np.sin(tube)])
    a, b, c, d = ((u + i) % side * side + (v + j) % side for i, j in np.ndindex(2, 2))
    faces = np.concatenate([np.column_stack([a, b, d]), np.column_stack([a, d, c])])
    return np.concatenate([points, points + 9]), np.concatenate([faces, faces + side * side])


def test_unfolding_lays_two_triangles_flat_if_the_line_crosses_their_side():
    faces = [(0, 1, 2), (1, 0, 3)]
    for x, expected in ((2, 5), (-4, None)):
        graph = Graph.from_mesh(
            [(0, 0, 0), (9, 0, 0), (x + 4, 1, 0), (x - 0, 0, 2)], faces, unfold=True
        )
        found = graph.weights[(graph.tails == 2) & (graph.heads == 3)].tolist()
        assert found == pytest.approx([expected] if expected else [])
    with pytest.raises(InputError, match="face 1 has 4 corners"):
        Graph.from_mesh(np.eye(4)[:, :3], [(0, 1, 2), (0, 1, 2, 3)], unfold=True)
    flat = Graph.from_mesh([(0, 0), (1, 0), (2, 0), (3, 0)], [*faces, (0, 0, 1)], unfold=True)
    assert planarsp.shortest_paths(flat, 0).distances.tolist() == [0, 1, 2, 3]


def test_unfolding_comes_nearer_to_great_circles_also_when_welded():
    points, faces = sphere(500)
    true = np.arccos((points[7] @ points.T).clip(-1, 1))[8:]
    along, across = (
        planarsp.shortest_paths(Graph.from_mesh(points, faces, unfold=unfold), 7).distances
        for unfold in (False, True)
    )
    assert 0.99 < (across[8:] / true).min() < (across[8:] / true).mean() < 1.02
    assert (along[8:] / true).mean() > 1.05
    loose = Graph.from_mesh(
        points[faces.ravel()], np.arange(faces.size).reshape(-1, 3), weld=True, unfold=True
    )
    welded = planarsp.shortest_paths(loose, int(np.argmax(faces.ravel() == 7))).distances
    np.testing.assert_allclose(welded, across[faces.ravel()])


def test_no_arc_touches_or_crosses_what_is_left_out():
    points, faces = sphere(300)
    is_wall = np.abs(points[:, 2]) < 0.15
    for options in ({"keep": 1 - is_wall}, {"leave_out": is_wall}):
        graph = Graph.from_mesh(points, faces, unfold=True, **options)
        is_reached = planarsp.shortest_paths(graph, 0).distances < np.inf
        assert (is_reached == (points[:, 2] <= -0.15)).all()
    with pytest.raises(InputError, match=r"shape \(300,\)"):
        Graph.from_mesh(points, faces, keep=[1, 2, 3])


@pytest.mark.parametrize("size", [3, 40])
@pytest.mark.parametrize("shift", [0, 5])
def test_groups_get_the_least_and_the_mean_of_their_blocks(size, shift):
    plain, rng = Graph.from_mesh(*two_tori(13), unfold=True), np.random.default_rng(size)
    heights = shift * rng.random(plain.vertex_count)
    graph = plain.with_weights(plain.weights + heights[plain.heads] - heights[plain.tails])
    true = dijkstra(plain.to_scipy()) + heights - heights[:, None]
    numbers = np.arange(graph.vertex_count) // size
    groups = [np.flatnonzero(numbers == each) for each in np.unique(numbers)]
    blocks = [true[np.ix_(*pair)] for pair in itertools.product(groups, repeat=2)]
    means = [block[block < np.inf].mean() if block.min() < np.inf else np.inf for block in blocks]
    for given in (groups, numbers):
        least, mean = (
            planarsp.group_distances(graph, given, statistic=s) for s in ("least", "mean")
        )
        np.testing.assert_allclose(least.ravel(), [block.min() for block in blocks], atol=1e-8)
        np.testing.assert_allclose(mean.ravel(), means, atol=1e-8)


MASKS = {
    "plain.txt": lambda mask: "".join(f"{value}\n" for value in mask),
    "savetxt.csv": lambda mask: "".join(f"{value:.18e}\r\n" for value in mask),
    "pandas.csv": lambda mask: ",0\n" + "".join(f"{at},{bool(v)}\n" for at, v in enumerate(mask)),
    "r.csv": lambda mask: '"","x"\n' + "".join(f'"{at}",{v}\n' for at, v in enumerate(mask, 1)),
    "headed.csv": lambda mask: "cortex\n" + "".join(f"{value}\n" for value in mask),
    "row.csv": lambda mask: ",".join(map(str, mask)),
}


@pytest.mark.parametrize("name", [*MASKS, "mask.npy", "mask.shape.gii"])
def test_the_command_takes_masks_and_groups(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points, faces = sphere(30)
    mask, rows = (points[:, 0] < 0.5).astype(int), [f"v {x} {y} {z}" for x, y, z in points]
    Path("ball.obj").write_text("\n".join([*rows, *(f"f {a} {b} {c}" for a, b, c in faces + 1)]))
    if name in MASKS:
        Path(name).write_text(MASKS[name](mask.tolist()))
    np.save("mask.npy", mask)
    nibabel.GiftiImage(darrays=[nibabel.gifti.GiftiDataArray(mask.astype("f4"))]).to_filename(
        "mask.shape.gii"
    )
    graph = Graph.from_mesh(points, faces, unfold=True, keep=mask)
    run("matrix", "ball.obj", "--unfold", "--keep", name, "--float32", "-o", "out.npy")
    assert (np.load("out.npy") == planarsp.distance_matrix(graph, dtype="f4")).all()
    run("matrix", "ball.obj", "--groups", name, "--mean", "-o", "out.npy")
    expected = planarsp.group_distances(Graph.from_mesh(points, faces), mask, statistic="mean")
    assert (np.load("out.npy") == expected).all()


def test_files_of_groups_as_people_save_them(tmp_path):
    def names(*lines):
        (tmp_path / "groups.csv").write_text("\n".join(lines))
        printed = run("matrix", DATA / "small.gr", "--groups", tmp_path / "groups.csv", "--json")
        return json.loads(printed)["groups"]

    assert names("parcel", *"bbaacc") == ["a", "b", "c"]
    assert names("10", "2", "NA", "2", "nan", "10") == [2, 10, "nan"]
    (tmp_path / "mask.csv").write_text("mask\n1\n#DIV/0!\n0\n")
    with pytest.raises(InputError, match=r"mask\.csv, line 3"):
        planarsp.read_graph(DATA / "ring.obj", keep=tmp_path / "mask.csv")
    chain = Graph([0], [1], vertex_count=3, directed=False)
    assert planarsp.group_distances(chain, np.ones((3, 1)), statistic="mean").tolist() == [[0.5]]


def test_groups_are_not_misread():
    chain = Graph([0, 1], [1, 2], [1, 5], labels="abc", directed=False)
    names = pd.Series({"c": "far", "a": "near", "b": "near"})
    assert planarsp.group_distances(chain, names).tolist() == [[0, 5], [5, 0]]
    assert planarsp.group_distances(chain, pd.DataFrame({"parcel": [1, 1, 2]}))[0, 1] == 5
    with pytest.raises(InputError, match="the group of 'b' is None"):
        planarsp.group_distances(chain, ["x", None, "y"])
    with pytest.raises(InputError, match="for a mask"):
        planarsp.group_distances(Graph([0, 1], [1, 2]), [np.array([1, 0, 0]), np.array([0, 0, 1])])
