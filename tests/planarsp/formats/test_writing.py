import csv
import inspect
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from click.testing import CliRunner
from hypothesis import given, settings, strategies as st

import planarsp
from planarsp import Graph, InputError, maximum_flow, read_graph, write_graph
from planarsp.cli.commands import commands
from planarsp.graph.core import digraph_of
from tests.graphs import rounds
from tests.planarsp.formats.samples import arcs_of

AWKWARD = [
    "=1+1",
    "'=x",
    "@a",
    "-x",
    "-5",
    "+",
    "007",
    "NA",
    "#1",
    "%",
    'a"b',
    "a,b;c\td",
    "é",
    "<&>",
]
AWKWARD += ["two\nlines", "from", "to", "'", " a", "a ", "", "# a", "\x1b[31m", "inf", "1,5"]
WEIGHTS = st.one_of(st.integers(-9, 9), st.floats(-1e30, 1e30), st.just(np.inf))
LABELS = st.one_of(
    st.lists(st.one_of(st.sampled_from(AWKWARD), st.text(max_size=3)), max_size=6, unique=True),
    st.lists(st.integers(-5, 10**20), max_size=6, unique=True),
    st.builds(range, st.integers(0, 1), st.integers(1, 6)),
)


@st.composite
def graphs(draw, directed=True, weights=WEIGHTS, may_have_times=False, is_simple=False):
    labels = draw(LABELS)
    ends = st.integers(0, max(len(labels) - 1, 0))
    rows = draw(st.lists(st.tuples(ends, ends, weights), max_size=8 if labels else 0))
    if is_simple:
        rows = [*{frozenset(row[:2]): row for row in rows if row[0] != row[1]}.values()]
    tails, heads, values = ([row[index] for row in rows] for index in range(3))
    times = (
        [0.5 * end for end in heads] if may_have_times and rows and draw(st.booleans()) else None
    )
    return Graph(tails, heads, values, labels=labels, times=times, directed=directed)


def has_parallels(graph):
    return len({*zip(graph.tails, graph.heads, strict=True)}) < graph.arc_count


def metis_graphs(weights):
    return graphs(directed=False, weights=weights, is_simple=True).filter(lambda g: g.arc_count)


def by_scipy(path):
    """SciPy 1.15 has the option `spmatrix`, and 1.18 warns without it."""
    has_option = "spmatrix" in inspect.signature(scipy.io.mmread).parameters
    return scipy.io.mmread(path, **({"spmatrix": False} if has_option else {}))


def as_text(graph):
    return [(str(tail), str(head), weight) for tail, head, weight in arcs_of(graph)]


def times_of(graph):
    return None if graph.times is None else graph.times.tolist()


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")

    def again(graph, name, **options):
        write_graph(graph, folder / name, **options)
        return read_graph((folder / name).rename(folder / "unnamed"))

    return again


@settings(max_examples=150)
@given(graphs(may_have_times=True), st.sampled_from(["g.gr", "g.gr.gz", "g.d.bz2", "g.mtx.xz"]))
def test_numbered_formats_keep_everything(again, graph, name):
    read = again(graph, name if graph.times is None and not has_parallels(graph) else "g.gr")
    assert (list(read.labels), arcs_of(read)) == (list(graph.labels), arcs_of(graph))
    assert times_of(read) == times_of(graph)


@settings(max_examples=60)
@given(metis_graphs(st.integers(1, 3)))
def test_metis_keeps_labels_and_arcs(again, graph):
    read = again(graph, "g.graph")
    assert list(read.labels) == list(graph.labels)
    assert sorted(arcs_of(read)) == sorted(arcs_of(graph))


@settings(max_examples=100)
@given(graphs(directed=False, weights=st.just(1)))
def test_pace_keeps_the_arcs_in_any_order(again, graph):
    assert arcs_of(again(graph, "g.gr", format="pace")) == arcs_of(graph)
    order = np.argsort(graph.tails, kind="stable")
    mixed = Graph(graph.tails[order], graph.heads[order], labels=graph.labels)
    assert sorted(arcs_of(again(mixed, "g.gr", format="pace"))) == sorted(arcs_of(graph))


@settings(max_examples=rounds(150, 600))
@given(graphs(may_have_times=True), st.sampled_from(["g.csv", "g.tsv", "g.graphml"]))
def test_formats_of_text_keep_each_label_or_refuse_it(again, graph, name):
    try:
        read = again(graph, name)
    except InputError as error:
        refusal = str(error)
    else:
        assert (as_text(read), times_of(read)) == (as_text(graph), times_of(graph))
        assert sorted(map(str, read.labels)) == sorted(map(str, graph.labels))
        return
    assert "cannot hold" in refusal
    assert any(
        not (each.isprintable() and each.strip("#% ") == each != "") for each in graph.labels
    )


def test_tuples_positions_and_whole_floats(again, tmp_path):
    network = nx.grid_2d_graph(2, 3)
    assert list(again(network, "g.gr").labels) == list(network)
    for points in ([[0.1, 2], [3, 4]], [[0.1, 2, 5], [3, 4, 6]]):
        graph = Graph([0, 1], [1, 0], [2.0**52, 2.0**52], labels=["=a", "b"], positions=points)
        assert again(graph, "g.graphml").positions.tolist() == points
        write_graph(graph, tmp_path / "g.csv", positions=tmp_path / "xy.csv")
        read = read_graph(tmp_path / "g.csv", positions=tmp_path / "xy.csv")
        assert (read.positions.tolist(), digraph_of(read).weights.refusal) == (points, "")


def test_networkx_reads_what_is_written(tmp_path):
    graph = Graph([0, 1], [1, 2], [2, -1.5], labels=["<a>", "b", "c"])
    write_graph(graph, tmp_path / "g.graphml")
    assert list(nx.read_graphml(tmp_path / "g.graphml").edges(data="weight")) == arcs_of(graph)


@settings(max_examples=100)
@given(graphs())
def test_scipy_reads_the_same_graph_or_the_writer_refuses(tmp_path_factory, graph):
    path = tmp_path_factory.getbasetemp() / "for_scipy.mtx"
    if has_parallels(graph):
        with pytest.raises(InputError, match=r"add up repeated entries.*parallel"):
            write_graph(graph, path)
        return
    write_graph(graph, path)
    read = Graph.from_scipy(by_scipy(path).tocsr())
    assert read.vertex_count == graph.vertex_count
    assert sorted(arcs_of(read)) == sorted(
        zip(graph.tails, graph.heads, graph.weights, strict=True)
    )


@pytest.mark.process
@pytest.mark.skipif(not shutil.which("gpmetis"), reason="METIS's programs are not installed")
@settings(max_examples=25)
@given(metis_graphs(st.one_of(st.just(1), st.integers(1, 10**8))))
def test_metis_accepts_what_is_written(tmp_path_factory, graph):
    write_graph(graph, path := tmp_path_factory.getbasetemp() / "for_metis.graph")
    check = subprocess.run(["graphchk", path], capture_output=True, text=True, check=True)
    assert "The format of the graph is correct" in check.stdout
    subprocess.run(["gpmetis", path, "2"], capture_output=True, check=True)
    assert len(path.with_suffix(".graph.part.2").read_text().split()) == graph.vertex_count


@pytest.mark.parametrize(
    ("graph", "name", "options", "cause"),
    [
        (Graph([0], [1]), "g.graph", {}, "arc 0, from 0 to 1, which has no reverse"),
        (Graph([], [], vertex_count=2), "g.graph", {}, "without edges"),
        (Graph([0], [0]), "g.graph", {}, "which is a loop"),
        (Graph([0, 0], [1, 1], directed=False), "g.graph", {}, "arc 1, .* which is parallel"),
        (Graph([0], [1], [2**30], directed=False), "g.graph", {}, "add up to more than"),
        *(
            (Graph([0], [1], [weight], directed=False), "g.graph", {}, "no positive integer")
            for weight in (0, -1, 1.5, np.inf)
        ),
        (Graph([0], [1], times=[1]), "g.mtx", {}, "cannot hold times"),
        (Graph([0], [1], [2], directed=False), "g", {"format": "pace"}, "weights other than 1"),
        (Graph([0], [1], labels=[1, "1"]), "g.csv", {}, "several labels would be written as '1'"),
        (Graph([0], [1], labels=[1, frozenset()]), "g.gr", {}, "cannot be saved"),
        (Graph([0], [1]), "g.obj", {}, "give format="),
        (Graph([0], [1]), "g.gr.zip", {}, "compress it as"),
        (Graph([0], [1]), "g.gr", {"positions": "xy.csv"}, "no positions"),
    ],
)
def test_what_cannot_be_held_leaves_the_file_untouched(
    tmp_path, monkeypatch, graph, name, options, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text("before")
    with pytest.raises(InputError, match=cause):
        write_graph(graph, name, **options)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [(name, "before")]


@pytest.mark.parametrize("name", ["g.gr", "g.mtx", "g.graph", "g.csv", "g.graphml"])
@pytest.mark.parametrize("wide", [9, 9.5, np.inf])
def test_capacities_beside_the_weights_come_back(tmp_path, name, wide):
    pipes = {
        "from": [*"cbab"],
        "to": [*"bcba"],
        "weight": [7, 7, 5, 5],
        "capacity": [2, 3, wide, 4],
    }
    write_graph(pipes, tmp_path / name)
    graph = read_graph(tmp_path / name)
    flows = [maximum_flow(graph, *ends).value for ends in ("ac", "ca", "ba")]
    assert (flows, sorted(graph.weights)) == ([3, 2, 4], [5, 5, 7, 7])


@pytest.mark.parametrize("suffix", ["gr", "mtx", "graph"])
def test_saved_files_with_capacities_still_open(suffix):
    graph = read_graph(Path(__file__).parents[2] / f"saved/capacities.{suffix}")
    flows = [maximum_flow(graph, *ends).value for ends in ("ac", "ca", "ba", "ab")]
    assert (flows, sorted(graph.weights)) == ([3, 2, 4, 9.5], [5, 5, 7, 7])


def test_capacities_that_do_not_fit_are_refused(tmp_path):
    pipes = {"from": [1, 2], "to": [2, 1], "weight": [1, 1], "capacity": [2, 3]}
    with pytest.raises(InputError, match="PACE cannot hold capacities"):
        write_graph(pipes, tmp_path / "g.gr", format="pace")
    (tmp_path / "g.gr").write_text("c planarsp capacity 3\np sp 2 2\na 1 2 1\na 2 1 1\n")
    with pytest.raises(InputError, match="2 comments 'planarsp capacity', but the file has 1"):
        read_graph(tmp_path / "g.gr")


@pytest.mark.parametrize("arguments", [["sssp", "--source", "=1+1"], ["matrix"], ["cycles"]])
def test_labels_stay_text_in_results(tmp_path, arguments):
    labels = ["=1+1", "@SUM(A1)", "-2+3", "\t=1", "\x1b[31m$x^$", 'a,"b']
    ring = Graph(range(6), [1, 2, 3, 4, 5, 0], labels=labels)
    write_graph(ring, tmp_path / "g.gr")
    files = [tmp_path / "g.gr", "-o", tmp_path / "out.csv", "--plot", tmp_path / "out.svg"]
    result = CliRunner().invoke(commands, [*arguments, *map(str, files)], color=True)
    assert (result.exit_code, "\x1b" in result.output) == (0, False)
    with (tmp_path / "out.csv").open(newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {*(f"'{label}" for label in labels[:4]), *labels[4:]} <= cells
    assert not cells & {*labels[:4]}


@pytest.mark.parametrize("name", ["g.csv", "g.tsv", "g.graphml", "g.gr", "g.mtx"])
def test_an_undirected_graph_stays_undirected(again, name):
    edges = [(0, 1, 3), (1, 2, 4), (2, 0, 5), *[(0, 1, 20), (2, 2, 30)] * (name != "g.mtx")]
    graph = Graph(*zip(*edges, strict=True), vertex_count=4, directed=False)
    assert arcs_of(read := again(graph, name)) == arcs_of(graph)
    assert (read.vertex_count, planarsp.minimum_cycle(read).weight) == (4, 12)
    with pytest.raises(planarsp.NegativeCycleError, match="undirected"):
        planarsp.shortest_paths(again(Graph([0], [1], [-1], directed=False), name), 0)
    uneven = graph.with_weights(np.arange(graph.arc_count))
    assert arcs_of(again(uneven, name)) == arcs_of(uneven)


def test_capacities_that_could_not_be_read_are_not_dropped_unasked(again):
    graph = Graph.from_edges({"u": [1, 2], "v": [2, 3], "weight": [4, 5], "capacity": [9, None]})
    with pytest.raises(InputError, match=r"row 1: the capacity is missing.*with_weights"):
        again(graph, "g.csv")
    assert arcs_of(again(graph.with_weights(graph.weights), "g.csv")) == arcs_of(graph)
