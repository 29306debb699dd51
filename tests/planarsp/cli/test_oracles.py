import json
from pathlib import Path

import numpy as np
import pytest

import planarsp
from tests.planarsp.cli.test_commands import DATA, SCHEDULE, SMALL, run


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_query_reads_an_index_or_a_graph():
    assert "6 vertices and 9 arcs" in run("index", SMALL, "-o", "small.index")
    Path("pairs.csv").write_text("Trips\n\nTo;From\n5;1\n6;1\n", "utf-16")
    for file in (SMALL, "small.index"):
        one = "query", file, "--source", 1, "--target", 5
        assert "Distance to 5: 6\nPath of 4 arcs" in run(*one, "--plot", "path.png")
        assert json.loads(run(*one, "--json"))["path"]["vertices"] == [1, 2, 3, 4, 5]
        many = "query", file, "--pairs", "pairs.csv", "-o", "out.csv", "--plot", "pairs.png"
        assert json.loads(run(*many, "--json"))["distances"] == [6, None]
        assert Path("out.csv").read_text() == "source,target,distance\n1,5,6\n1,6,inf\n"


def test_flow_and_cut_name_the_capacities_of_an_index():
    Path("pipes.csv").write_text("from,to,length,capacity\na,b,3,10\nb,a,4,7\n")
    run("index", "pipes.csv", "-o", "pipes.index")
    for command, *ends in (["flow", "--source", "b", "--sink", "a"], ["cut"]):
        answer = json.loads(run(command, "pipes.index", *ends, "--json"))
        assert (answer["value"], answer["weight_column"]) == (7, "capacity")


def test_matrix_in_every_form(monkeypatch):
    monkeypatch.setattr("planarsp.cli.answers.matrix._ENTRIES_AT_ONCE", 1)
    Path("targets.txt").write_text("vertex\n5\n\n6\n")
    part = "matrix", SMALL, "--source", 1, "--source", 5, "--targets", "targets.txt"
    assert json.loads(run(*part, "--json", "-o", "out.csv"))["distances"] == [[6, None], [0, None]]
    assert Path("out.csv").read_text() == "source,5,6\n1,6,inf\n5,0,inf\n"
    run("index", DATA / "hills.csv", "-o", "hills.index")
    run("matrix", "hills.index", "--float32", "-o", "out.npy", "--plot", "out.png")
    expected = planarsp.distance_matrix(planarsp.read_graph(DATA / "hills.csv"), dtype="f4")
    assert np.array_equal(np.load("out.npy"), expected)


def test_labels_of_a_saved_index_are_typed_as_they_print():
    planarsp.DistanceOracle(planarsp.Graph([0], [1], [3], labels=[(0, 1), 2.5])).save("index")
    assert "2.5: 3" in run("query", "index", "--source", "(0,1)", "--target", "2.5")


def test_mistakes_and_negative_cycles():
    assert "weight -1 and 6 arcs" in run("index", SCHEDULE, "-o", "index", status=1)
    assert not Path("index").exists()
    run("index", SMALL, "-o", "index")
    Path("pairs.csv").write_text("1,2\n3,9\n")
    assert "line 2: there is no vertex 9" in run("query", "index", "--pairs", "pairs.csv", status=2)
    assert "or else --pairs" in run("query", "index", "--source", 1, status=2)
    assert "does not apply" in run("matrix", "index", "--undirected", status=2)
    Path("index").write_bytes(Path("index").read_bytes()[:-3])
    assert "truncated" in run("matrix", "index", status=2)


def test_files_of_vertices_as_people_save_them():
    Path("roads.csv").write_text("from,to,cost\nŁódź,Gdańsk,4\nGdańsk,Kraków,-1.1\n")
    run("index", "roads.csv", "-o", "index")
    Path("pairs.csv").write_text("from,to\nŁódź,Gdańsk\n", "cp1250")
    pairs = "query", "index", "--pairs", "pairs.csv"
    assert "Łódź to Gdańsk: 4\n" in run(*pairs, "--encoding", "cp1250")
    assert "--encoding" in run(*pairs, status=2)
    Path("pairs.csv").write_text("Łódź\nŁódź,Gdańsk\n")
    assert "line 1" in run(*pairs, status=2)
    Path("pairs.csv").write_text("1,2,4\n2,1,3\n")
    assert "more than two columns" in run("query", SMALL, "--pairs", "pairs.csv", status=2)
    Path("depots.txt").write_text("depot\n1.0\n5.000000000000000000e+00\n")
    assert json.loads(run("matrix", SMALL, "--sources", "depots.txt", "--json"))["sources"] == [
        1,
        5,
    ]
