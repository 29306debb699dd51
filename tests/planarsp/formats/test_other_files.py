"""METIS, Matrix Market, GraphML, tree decompositions, and formats that are not read."""

import gzip
import io
import pickle
import struct
import tarfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from planarsp import DistanceOracle, Graph, InputError, minimum_cut, minimum_cycle, read_graph
from tests.planarsp.formats.samples import GRAPHML, METIS, MTX, arcs_of, both_ways, npy

pytestmark = pytest.mark.filterwarnings("error::planarsp.InputWarning")

TRIANGLE = "3 3\n2 3\n1 3\n1 2\n"
BANNER = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("content", "options", "count", "arcs"),
    [
        (METIS, {}, 4, both_ways((1, 2, 7), (2, 3, -1))),
        (METIS, {"directed": False}, 4, both_ways((1, 2, 7), (2, 3, -1))),
        ("4 1\n\n3\n2\n\n\n", {}, 4, both_ways((2, 3, 1))),
        ("3 4\n2\n1 3\n2", {}, 3, both_ways((1, 2, 1), (2, 3, 1))),
        ("2 1 110 2\n1 5 5 2\n2 5 5 1\n", {}, 2, both_ways((1, 2, 1))),
        ("2 1 1 0\n2 7\n1 7\n", {}, 2, both_ways((1, 2, 7))),
        ("2 1 011 0\n5 2 7\n5 1 7\n", {}, 2, both_ways((1, 2, 7))),
        ("3 2\n2 3\n\n\n", {"format": "metis", "directed": True}, 3, [(1, 2, 1), (1, 3, 1)]),
        (TRIANGLE, {}, 3, both_ways((1, 2, 1), (1, 3, 1), (2, 3, 1))),
        (
            TRIANGLE,
            {"format": "csv", "header": False},
            3,
            [(1, 2, 1), (1, 3, 1), (2, 3, 1), (3, 3, 1)],
        ),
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


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_a_sparse_matrix_that_holds_both_ways_is_not_doubled(tmp_path, symmetry):
    matrix = scipy.sparse.coo_array([[0, 1, 2], [1, 0, 4], [2, 4, 0]])
    scipy.io.mmwrite(tmp_path / "triangle.mtx", matrix, symmetry=symmetry)
    graph = read_graph(tmp_path / "triangle.mtx", directed=False)
    assert sorted(arcs_of(graph)) == both_ways((1, 2, 1), (1, 3, 2), (2, 3, 4))
    assert (minimum_cut(graph).value, minimum_cycle(graph).weight) == (3, 7)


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
        (GRAPHML, {"weight": "cost"}, "there are 'length', 'travel_time'"),
        ('<?xml version="1.0"?><osm/>', {}, "not GraphML"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_mistakes_name_their_cause(read, content, options, cause):
    with pytest.raises(InputError, match=f"graph[:,] .*{cause}"):
        read(content, **options)


@pytest.mark.parametrize("bags", ["b 1 1 2\nb 2 1 3\n", "b 1 70 8\nb 2 70 9\n"])
def test_a_tree_decomposition_counts_from_one_or_names_labels(tmp_path, bags):
    (path := tmp_path / "star.td").write_text(f"s td 2 2 3\n{bags}1 2\n")
    Graph([0, 0], [1, 2], labels=[70, 8, 9]).with_tree_decomposition(path)
    with pytest.raises(InputError, match="does not fit"):
        Graph([1, 1], [0, 2], labels=[70, 8, 9]).with_tree_decomposition(path)


def test_a_tree_decomposition_is_read_in_the_way_that_fits(tmp_path):
    (path := tmp_path / "star.td").write_text("s td 2 2 3\nb 1 1 2\nb 2 1 3\n1 2\n")
    for centre in (0, 1):  # the first vertex, and the vertex called 1
        Graph([centre] * 2, [1 - centre, 2], labels=[3, 1, 2]).with_tree_decomposition(path)
    with pytest.raises(InputError, match="does not fit"):
        Graph([2, 2], [0, 1], labels=[3, 1, 2]).with_tree_decomposition(path)


def written(write, *arguments):
    write(*arguments, buffer := io.BytesIO())
    return buffer.getvalue()


def tar(buffer):
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("roads.csv"))


def npz(buffer):
    scipy.sparse.save_npz(buffer, scipy.sparse.csr_array([[1]]))


@pytest.mark.parametrize(
    ("content", "name", "kind"),
    [
        (written(nx.write_gexf, nx.path_graph(2)), "g", "GEXF"),
        (written(nx.write_graph6, nx.path_graph(2)), "g", "graph6"),
        (written(nx.write_adjlist, nx.path_graph(2)), "g.adjlist", "adjacency list"),
        (written(pickle.dump, nx.path_graph(2)), "g", "pickle"),
        (written(lambda file: scipy.io.savemat(file, {"A": [[1]]})), "g", "MATLAB"),
        (written(npz), "g", "npz"),
        (written(tar), "g", "tar archive"),
        ("# 1\n2 5\n# 2\n3 4\n", "g.lgl", "LGL"),
        ("/* Created by igraph */\ndigraph {\n  0 -> 1;\n}\n", "g", "DOT"),
        ('strict graph "a b" {\n0 -- 1\n}\n', "g", "DOT"),
        ('{"nodes": [], "links": []}', "g", "JSON"),
        ("<!DOCTYPE html>\n<html></html>", "g", "web page"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "g", "Git LFS"),
        (b"\x89PNG\r\n\x1a\n", "g", "picture"),
        (b"ORC\x11", "g", "ORC"),
        (struct.pack(">7i", 3, 0, 9, 1, 9, 2, 9), "lh.a.annot", "FreeSurfer"),
        (b'{"type": "FeatureCollection"}', "g", "GeoJSON"),
        (b'<?xml version="1.0"?>\n<kml>', "g", "KML"),
        (b"SQLite format 3\0", "g", "GeoPackage"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_a_format_that_is_not_read_is_named(read, content, name, kind):
    with pytest.raises(InputError, match=f"this is .*{kind}.*, which is not read; "):
        read(content, name)


def test_a_table_is_not_taken_for_another_format(read):
    assert read("from,to\n" + "a" * 247 + ",mustar d\n").arc_count == 1
    assert read("1 2 5\n2 3 4\n", "g.lgl", format="csv").arc_count == 2
