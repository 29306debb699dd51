"""METIS, Matrix Market, GraphML, meshes and rasters."""

import gzip
import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from planarsp import DistanceOracle, Graph, InputError, read_graph
from tests.formats.samples import FACES, GRAPHML, METIS, MTX, OBJ, OFF, POINTS, arcs_of, npy, ply

TRIANGLE = "3 3\n2 3\n1 3\n1 2\n"
BANNER = "%%MatrixMarket matrix "


def both_ways(*edges):
    return sorted([*edges, *((head, tail, weight) for tail, head, weight in edges)])


@pytest.mark.parametrize(
    ("content", "options", "count", "arcs"),
    [
        (METIS, {}, 4, both_ways((1, 2, 7), (2, 3, -1))),
        (METIS, {"directed": False}, 4, both_ways((1, 2, 7), (2, 3, -1))),
        ("4 1\n\n3\n2\n\n\n", {}, 4, both_ways((2, 3, 1))),
        ("3 4\n2\n1 3\n2", {}, 3, both_ways((1, 2, 1), (2, 3, 1))),
        ("2 1 110 2\n1 5 5 2\n2 5 5 1\n", {}, 2, both_ways((1, 2, 1))),
        ("3 2\n2 3\n\n\n", {"format": "metis", "directed": True}, 3, [(1, 2, 1), (1, 3, 1)]),
        (TRIANGLE, {}, 3, both_ways((1, 2, 1), (1, 3, 1), (2, 3, 1))),
        (TRIANGLE, {"format": "csv"}, 3, [(1, 2, 1), (1, 3, 1), (2, 3, 1), (3, 3, 1)]),
        (MTX, {}, 3, [(1, 2, 1.5), (2, 1, 1.5), (3, 3, -2)]),
        (MTX.replace(" ", "\u00a0"), {}, 3, [(1, 2, 1.5), (2, 1, 1.5), (3, 3, -2)]),
        (MTX, {"directed": False}, 3, [(1, 2, 1.5), (2, 1, 1.5), (3, 3, -2)]),
        (BANNER + "coordinate pattern general\n2 2 1\n1 2\n", {}, 2, [(1, 2, 1)]),
        (
            BANNER + "coordinate integer skew-symmetric\n2 2 1\n2 1 4\n",
            {},
            2,
            [(1, 2, -4), (2, 1, 4)],
        ),
        (GRAPHML, {}, 2, [(70, 8, -3), (70, 8, 12.5)]),
        (GRAPHML.replace("\n", ""), {"weight": "travel_time"}, 2, [(70, 8, 2), (70, 8, 9)]),
        (
            GRAPHML.replace('"directed"', '"undirected"'),
            {},
            2,
            both_ways((70, 8, -3), (70, 8, 12.5)),
        ),
    ],
)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_what_a_file_means(read, pack, content, options, count, arcs):
    graph = read(pack(content), **options)
    assert (graph.vertex_count, sorted(arcs_of(graph))) == (count, arcs)


def test_a_table_that_is_also_metis_asks(read):
    with pytest.raises(InputError, match=r"both a table and a METIS.*--format"):
        read(TRIANGLE, "graph.edges")


def test_a_vertex_of_metis_may_have_any_degree(read):
    count = 40_000
    star = f"{count + 1} {count}\n{' '.join(map(str, range(2, count + 2)))}\n" + "1\n" * count
    assert read(star).arc_count == 2 * count


def test_graphml_has_positions_and_times(read):
    graph = read(GRAPHML, time="travel_time")
    assert graph.positions.tolist() == [[1.5, 2], [3, 4]]
    assert (graph.labels, graph.times.tolist()) == ((70, 8), [2, 9])


def test_what_networkx_and_scipy_write(read):
    network, buffer = nx.MultiDiGraph(), io.BytesIO()
    network.add_node("alone")
    network.add_weighted_edges_from([("<é>", "007", 2), ("<é>", "007", -0.25)], name="A & B")
    nx.write_graphml(network, buffer, encoding="iso-8859-2")
    graph = read(buffer.getvalue())
    assert (graph.labels, arcs_of(graph)) == (tuple(network), list(network.edges(data="weight")))

    matrix, buffer = scipy.sparse.random_array((30, 30), density=0.1, rng=0), io.BytesIO()
    for given in (matrix, matrix + matrix.T):
        scipy.io.mmwrite(buffer := io.BytesIO(), given)
        assert np.array_equal(read(buffer.getvalue()).to_scipy().toarray(), given.toarray())


@pytest.mark.parametrize(
    "content",
    [
        OBJ,
        OFF,
        OFF.replace("OFF\n# made up\n", "OFF"),
        ply("ascii").replace(b"\n", b"\r\n"),
        ply("binary_little_endian"),
        gzip.compress(ply("binary_big_endian")),
    ],
)
def test_meshes(read, content):
    graph, expected = read(content), Graph.from_mesh(POINTS, FACES)
    assert list(graph.labels) == [vertex + (content == OBJ) for vertex in range(5)]
    for field in ("tails", "heads", "weights", "positions"):
        assert np.array_equal(getattr(graph, field), getattr(expected, field))
    assert sorted(graph.weights[:6]) == [3, 3, 3, 4, 4, 5]


def test_loose_edges_of_a_mesh_and_faces_of_one_size(read):
    assert (1, 3, 5) in arcs_of(read(OBJ + "l 1 3 2\n"))
    assert read(ply("binary_little_endian", [(0, 1, 2), (1, 4, 2)])).arc_count == 10


@pytest.mark.parametrize("kind", ["<f4", ">f8", "u1"])
def test_npy_rasters(read, kind):
    cells = np.arange(6).reshape(2, 3).astype(kind)
    for array in (cells, np.asfortranarray(cells)):
        assert arcs_of(read(npy(array))) == arcs_of(Graph.from_raster(cells))
    assert arcs_of(read(npy([[0, 0.75]]), weight="length")) == [(0, 1, 1.25), (1, 0, 1.25)]


def test_a_tile_is_told_by_its_content_and_measured_by_its_name(read):
    heights = np.full((1201, 1201), -32768, ">i2")
    heights[0, :2], heights[1, 0] = 100, 130
    for name, across in (("tile", 92.66), ("N59E010.hgt.gz", 47.03)):
        arcs = arcs_of(read(gzip.compress(heights.tobytes()), name))
        assert [(*arc[:2], round(arc[2], 2)) for arc in arcs[:2]] == [
            (0, 1, across),
            (0, 1201, 97.4),
        ]
        assert len(arcs) == 4


def test_positions_in_the_order_of_the_labels(read, tmp_path):
    path, points = tmp_path / "positions", [[1, 4], [2, 5], [3, 6]]
    for content in (npy(points), f"{BANNER}array real general\n3 2\n1\n2\n3\n4\n5\n6\n".encode()):
        path.write_bytes(content)
        assert read(MTX, positions=path).positions.tolist() == points
        with pytest.raises(InputError, match=r"positions: positions must have shape \(4, 2\)"):
            read(METIS, positions=path)


def test_an_index_is_read_as_its_graph(tmp_path):
    graph = Graph([0, 1], [1, 2], [2, -1], labels=[(0, 0), "b", 2.5])
    DistanceOracle(graph).save(tmp_path / "index")
    assert arcs_of(read_graph(tmp_path / "index")) == arcs_of(graph)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("3 2\n2\n1 3\n1\n", {}, "line 4: vertex 1 does not list vertex 3.*--directed"),
        ("3 2\n2\n1 4\n2\n", {}, "line 3: vertex 4 is not among"),
        ("3 5\n2\n1 3\n2\n", {}, "line 1: the header promises 5 edges"),
        ("9 4\n2\n1 3 4\n2 4\n", {}, "line 1: the METIS header promises 9 vertices"),
        ("2 1 1\n2 5\n1\n", {}, "line 3: a neighbour lacks its weight"),
        (METIS, {"weight": "cost"}, "'metis', to which --weight does not apply"),
        (BANNER + "coordinate complex general\n", {}, "line 1: the matrix is 'complex'"),
        (BANNER + "coordinate real general\n2 3 0\n", {}, "line 2: the matrix must be square"),
        (BANNER + "array real general\n1 1\n0\n", {}, "dense array.*--positions"),
        (MTX.replace("2 1 1.5", "2 0 1.5"), {}, "line 4: vertex 0 is not among"),
        (MTX + "1 1 1\n", {}, "line 3: the header promises 2"),
        (GRAPHML[:-30], {}, "line 11: the XML is damaged"),
        (GRAPHML.replace("-3", "far"), {}, "line 11: the weight 'far' is not a number"),
        (GRAPHML.replace('<data key="d2">-3</data>', ""), {}, "line 11: the weight is missing"),
        (GRAPHML.replace('node id="8"', 'node id="9"'), {}, "line 10: there is no node '8'"),
        (GRAPHML.replace('node id="8"', 'node id="70"'), {}, "line 9: .* listed twice"),
        (GRAPHML, {"weight": "cost"}, "the columns are 'length', 'travel_time'"),
        ('<?xml version="1.0"?><osm/>', {}, "not GraphML"),
        (OBJ + "f 1 2 6\n", {}, "line 12: vertex 6 is not among"),
        (OBJ + "v 1 2\n", {}, "line 12: a vertex needs three"),
        (OFF.replace("5 2 0", "5 3 0"), {}, "promises 3 faces"),
        (OFF.replace("5 2 0", "5 1 0"), {}, "line 10: this line is one more"),
        (ply("binary_big_endian")[:-3], {}, "cut short"),
        (ply("ascii", []), {}, "no faces"),
        (npy(np.zeros(3)), {}, "2-D array"),
        (npy(np.array([[{}]])), {}, "real numbers"),
        (npy(np.zeros((2, 2)))[:-1], {}, "promises the shape"),
        (npy(np.zeros((60, 3))), {}, "list of arcs.*--format npy"),
        (npy(np.zeros((2, 2))), {"weight": "speed"}, "'cost', 'length' or a function"),
        (bytes(10), {"format": "hgt"}, "no square"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_mistakes_name_their_cause(read, content, options, cause):
    with pytest.raises(InputError, match=f"graph[:,] .*{cause}"):
        read(content, **options)
