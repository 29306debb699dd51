"""GraphML, GML, Pajek and TNTP, as other programs write them."""

import math

import igraph
import networkx as nx
import pytest

from planarsp import InputError, InputWarning, read_graph
from tests.planarsp.formats.samples import (
    GML,
    GRAPHML,
    PAJEK,
    TNTP,
    YED,
    arcs_of,
    both_ways,
    distances_from,
)

pytestmark = pytest.mark.filterwarnings("error::planarsp.InputWarning")

NAMES = ["old mill", 'the "é" & ford', "007"]
ARCS = [(NAMES[0], NAMES[1], -2.5), (NAMES[1], NAMES[2], 5e9), (NAMES[1], NAMES[2], 1e-7)]


def graphml(type, value, name="paved", graph='edgedefault="directed"', edge=""):
    return (
        f'<graphml><key id="k" for="edge" attr.name="{name}" attr.type="{type}"/>'
        f'<graph {graph}><node id="a"/><node id="b"/>'
        f'<edge source="a" target="b" {edge}><data key="k">{value}</data></edge></graph></graphml>'
    )


def gml(*edges):
    listed = "".join(f"edge [ source 0 target 1 {each} ]\n" for each in edges)
    return f"graph [ directed 1\nnode [ id 0 ] node [ id 1 ]\n{listed}]"


@pytest.mark.parametrize("format", ["graphml", "gml", "pajek"])
@pytest.mark.parametrize("directed", [True, False])
def test_what_networkx_and_igraph_write(tmp_path, format, directed):
    network = nx.MultiDiGraph() if directed else nx.MultiGraph()
    network.add_weighted_edges_from(ARCS)
    other = igraph.Graph.TupleList(ARCS, directed, weights=True)
    other.write(str(tmp_path / "igraph"), format)
    if format == "pajek":  # NetworkX does not escape quotation marks
        network = nx.relabel_nodes(network, {NAMES[1]: "the &#34;é&#34; & ford"})
    getattr(nx, f"write_{format}")(network, tmp_path / "networkx")
    for name in ("networkx", "igraph"):
        graph = read_graph(tmp_path / name)
        assert list(graph.labels) == NAMES
        assert sorted(arcs_of(graph)) == (sorted(ARCS) if directed else both_ways(*ARCS))


@pytest.mark.parametrize(
    ("content", "options", "weight"),
    [
        (graphml("boolean", "0"), {}, 1),
        (graphml("boolean", "0", "weight"), {}, 1),
        (graphml("boolean", "false"), {"weight": "paved"}, 0),
        (graphml("int", "7", "km"), {}, 7),
        (graphml("string", "Main Street", "name", edge='weight="2.5"'), {}, 2.5),
        (graphml("string", "7", "length"), {}, 7),
        (graphml("string", "7", "osmid"), {}, 1),
        (graphml("string", "Main Street", "name"), {}, 1),
        (graphml("vector_float", "1.5, 2.5", "control"), {}, 1),
        (graphml("float", "-0x1.8p+1", "weight"), {}, -3),
        (graphml("double", "INF", "weight"), {}, math.inf),
        (graphml("int", "7", graph='edgedefault="Directed"'), {}, 7),
        (graphml("int", "7", graph='edgedefault="undirected"', edge='directed="true"'), {}, 7),
        (graphml("int", "7", graph=""), {"directed": True}, 7),
    ],
    ids=lambda value: "",
)
def test_graphml_goes_by_the_declared_type(read, content, options, weight):
    assert arcs_of(read(content, **options)) == [("a", "b", weight)]


@pytest.mark.parametrize(
    ("content", "name", "weights"),
    [
        (graphml("string", "7", "lanes"), "lanes", [7]),
        (YED, "label", [7]),
        (gml('lanes "7"'), "lanes", [7]),
        (gml("label 7"), "label", [7]),
        (gml("paved 0", "paved 1"), "paved", [0, 1]),
    ],
    ids=lambda value: "",
)
def test_text_and_flags_are_weights_only_if_named(read, content, name, weights):
    with pytest.raises(InputError, match=f"'{name}' may be the weight.*--weight"):
        read(content)
    assert read(content, weight=name).weights.tolist() == weights
    assert {*read(content, weight="none").weights} == {1}


@pytest.mark.parametrize(("content", "weight"), [(YED, "label"), (GML, None)], ids=["yed", "gml"])
def test_captions_and_places_of_a_drawing(read, content, weight):
    graph = read(content, weight=weight)
    assert (graph.labels, graph.positions.tolist()) == (("mill", "ford"), [[1.5, 2], [3, 4]])
    with pytest.warns(InputWarning, match="several nodes are called 'mill'"):
        assert read(content.replace("ford", "mill"), weight=weight).labels in [("n0", "n1"), (0, 1)]


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        (GML, [("mill", "ford", -2.5)]),
        (GML.replace("directed 1", "# no direction"), both_ways(("mill", "ford", -2.5))),
        (gml("id 5 value 3 graphics [ width 9 ]"), [(0, 1, 3)]),
        (gml("weight 0", "weight 1"), [(0, 1, 0), (0, 1, 1)]),
        (gml("km 4 paved 0", "km 5 paved 1"), [(0, 1, 4), (0, 1, 5)]),
        (gml("weight +INF", 'weight "5000000000"'), [(0, 1, 5e9), (0, 1, math.inf)]),
        (gml("km NP.FLOAT64(2.5)", "km NP.FLOAT64(1.E-07)"), [(0, 1, 1e-7), (0, 1, 2.5)]),
        (gml("km 4 osmid 7 osmid 8 lanes 2 lanes 3"), [(0, 1, 4)]),
        (gml("value 2 directed 1", "value 3 directed 0"), [(0, 1, 2), (0, 1, 3), (1, 0, 3)]),
        (PAJEK, sorted([("mill", "ford", 2.5), *both_ways(("inn", "ford", 1))])),
        ("% note\n*Network x\n*vertices 3\n*arcslist\n1 2 3\n", [(1, 2, 1), (1, 3, 1)]),
        ("*Vertices 3\n*Arcslist\n1 2 -3\n", [(1, 2, 1), (1, 3, 1)]),
        ("*Vertices 2\n*Edgeslist\n1 2\n", both_ways((1, 2, 1))),
        ("*Vertices 2\n*Matrix\n0 -1.5\n0 0\n", [(1, 2, -1.5)]),
        ("*Vertices 3 1\n*Matrix\n0 4\n", both_ways((1, 3, 4))),
        ('*Vertices 2\n*Arcs :1 "x"\n1 2 c Blue\n2 1 4 w 9\n', [(1, 2, 1), (2, 1, 4)]),
        ("*Vertices 2\n*Arcs\n1 2 [1-5]\n2 1 Inf c Red\n", [(1, 2, 1), (2, 1, math.inf)]),
        ("*Vertices 2\n2 b\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n2\n", [("1", "b", 1)]),
    ],
    ids=lambda value: "",
)
def test_what_gml_and_pajek_mean(read, content, arcs):
    assert sorted(arcs_of(read(content))) == arcs


def test_routes_through_the_zones_of_tntp(read):
    dead_end = TNTP.replace("\t2\t4\t", "\t2\t3\t")
    assert distances_from(read(dead_end), 1) == {1: 0, 2: 2, 3: 1, 4: 9}
    assert distances_from(read(TNTP, through_zones=True), 1)[4] == 3
    assert distances_from(read(TNTP.replace("NODE> 3", "NODE> 1")), 1)[4] == 3
    apart = read(TNTP, through_zones=False)
    assert distances_from(apart, 1) == {1: 0, 2: math.inf, 3: 1, 4: 9, -1: math.inf, -2: 2}
    assert distances_from(apart, 2)[4] == 1


@pytest.mark.parametrize(
    "names",
    [
        "\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;",
        " \tInit node \tTerm node \tCapacity (veh/h)\tLength (ft) \tFree Flow Time (min) \t;",
        " the links",
    ],
)
def test_the_columns_of_tntp(read, names):
    content = TNTP.replace(TNTP.splitlines()[6], f"~{names}")
    graph = read(content, through_zones=True, time="capacity")
    assert (graph.weights.tolist(), graph.times.tolist()) == ([1, 1, 1, 8], [900, 800, 700, 600])
    assert read(content, through_zones=True, weight="free_flow_time").weights[3] == 4.5


def test_tntp_may_leave_gaps_among_its_nodes(read):
    assert list(read(TNTP.replace("\t4\t", "\t90\t"), through_zones=True).labels) == [1, 2, 3, 90]


@pytest.mark.parametrize("end", ["", "\t;", ";"])
def test_the_node_file_of_tntp(read, tmp_path, end):
    rows = ["Node\tX\tY", *(f"{node}\t{10 * node}\t-0.5" for node in (4, 3, 2, 1))]
    (path := tmp_path / "town_node.tntp").write_text("".join(f"{row}{end}\n" for row in rows))
    graph = read(TNTP, positions=path, through_zones=False)
    assert graph.positions.tolist() == [[10 * abs(label), -0.5] for label in graph.labels]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (GRAPHML.replace('"directed"', '"mixed"'), {}, "line 7: 'mixed' says neither"),
        (GML.replace("target 1", "target 2"), {}, "line 6: there is no node '2'"),
        (GML.replace("target 1", ""), {}, "line 6: the edge lacks its target"),
        (GML.replace("id 1", "id 0"), {}, "line 5: the node '0' is listed twice"),
        (GML.replace("-2.5", "NAN"), {}, "line 6: the weight 'NAN' is not a number"),
        (GML + GML, {}, "line 9: this is a second graph"),
        (GML[:-2], {}, "cut short"),
        (gml("weight 2", ""), {}, "line 4: the weight is missing"),
        (gml("weight 3 weight 9"), {}, r"line 3: the weight '\[..., 9\]' is not a number"),
        (gml("weight [ car 3 ]"), {}, "line 3: the weight .* is not a number"),
        (gml("km 2 toll 3"), {}, "the weight may be 'km' .* or 'toll'"),
        (PAJEK + "0 1\n", {}, "line 9: vertex 0 is not among"),
        (PAJEK + "1 2 NaN c Blue\n", {}, "line 9: the weight 'NaN' is not a number"),
        (PAJEK.replace('3 "inn"', '2 "inn"'), {}, "line 4: expected a new vertex"),
        (PAJEK + PAJEK, {}, "line 9: this is a second network"),
        (TNTP.replace("LINKS> 4", "LINKS> 5"), {}, "promises 5 links"),
        (TNTP.replace("\t700", ""), {}, "line 10: this link's 4 fields"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5;\n", {}, "no TNTP network"),
        (TNTP, {"through_zones": False, "directed": False}, "only on directed links"),
        (PAJEK, {"through_zones": False}, "--through-zones does not apply"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_mistakes_name_their_cause(read, content, options, cause):
    with pytest.raises(InputError, match=f"graph[:,] .*{cause}"):
        read(content, **options)


@pytest.mark.parametrize("rest", ["", " 0.1 0.2 0.5", " 100 200", " box", " ic Red", " [1-5]"])
def test_a_name_in_pajek_is_never_cut_short(read, rest):
    assert list(read(f"*Vertices 1\n1 York{rest}\n").labels) == ["York"]
    for name in ("New York", '"the "old" mill"', "Route 66")[: 2 + (rest != " 100 200")]:
        with pytest.raises(InputError, match=r"line 2: .* in quotation marks"):
            read(f"*Vertices 1\n1 {name}{rest}\n")


@pytest.mark.parametrize(
    ("names", "row", "weight"),
    [
        ("from to dist cap time", "1 2 7 900 3", None),
        ("link term_node init_node capacity length", "5 2 1 900 7", None),
        ("Init node Term node Capacity (veh/h) Length (ft) Free Flow Time ;", "1 2 900 7 3", None),
        ("the links of the town", "1 2 900 7 3", None),
        ("von nach Laenge Kapazitaet Zeit ;", "1 2 7 900 3", "Laenge"),
        ("Init node Term node Length Capacity Free Flow Time ;", "1 2 7 900 3", "3"),
    ],
)
def test_tntp_goes_by_its_header(read, names, row, weight):
    content = f"<NUMBER OF NODES> 2\n~ {names}\n{row} ;\n"
    assert arcs_of(read(content, weight=weight)) == [(1, 2, 7)]
    if weight:
        with pytest.raises(InputError, match=f"--weight {weight}"):
            read(content)
