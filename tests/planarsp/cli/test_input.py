"""What the command line says about its input, and the digits that it gives back."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from planarsp.cli.commands import commands

ROADS = "from,to,km\na,b,1.5\nb,c,2.5\nc,d,-0.1\nd,a,0.2\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, content=ROADS, status=0):
        Path("graph.csv").write_text(content)
        command, *options = line.split()
        result = CliRunner().invoke(
            commands, [command, "graph.csv", *options], catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.mark.parametrize(
    "line",
    [
        "sssp --source a --target b --target c",
        "query --source a --source b --target c",
        "detours --source a --target b --target c",
        "flow --demands one --demands two",
        "matrix --sources one --sources two",
    ],
)
def test_a_repeated_option_is_refused(run, line):
    assert "given 2 times" in run(line, status=2).stderr


def test_a_matrix_uses_every_source(run):
    document = json.loads(run("matrix --source a --source c --target b --json").stdout)
    assert (document["sources"], document["distances"]) == (["a", "c"], [[1.5], [1.6]])


def test_a_warning_is_one_line_beside_the_answer(run):
    result = run("sssp --source 1 --json", "*Vertices 2\n1 a\n2 a\n*Arcs\n1 2 9\n")
    assert json.loads(result.stdout)["distances"] == [0, 9]
    (line,) = [line for line in result.stderr.splitlines() if "Compiling" not in line]
    assert line.startswith("Warning: graph.csv: several nodes are called 'a'")


@pytest.mark.parametrize(
    "line", ["sssp --source a", "matrix", "query --source a --target c", "flow --source a --sink c"]
)
def test_the_column_of_the_weights_is_named(run, line):
    content = ROADS.replace("-", "").replace("km", "size")
    assert "Weights: the column 'size'" in run(line, content).stdout
    assert json.loads(run(f"{line} --json", content).stdout)["weight_column"] == "size"
    assert "Weights:" not in run(f"{line} --weight none").stdout


@pytest.mark.parametrize("method", ["auto", "ddg"])
def test_matrices_and_pairs_show_no_slack(run, method):
    rows = [[0, 1.5, 4, 3.9], [2.6, 0, 2.5, 2.4], [0.1, 1.6, 0, -0.1], [0.2, 1.7, 4.2, 0]]
    result = run(f"matrix --method {method} --json -o out.csv")
    assert json.loads(result.stdout)["distances"] == rows
    assert '"a",0,1.5,4,3.9\n' in Path("out.csv").read_text()
    assert "0  1.5    4   3.9" in run(f"matrix --method {method} -o out.npy").stdout
    assert np.load("out.npy").tolist() == rows
    Path("pairs.csv").write_text("source,target\na,c\nc,a\n")
    assert "a to c: 4\n" in run(f"query --method {method} --pairs pairs.csv -o out.csv").stdout
    assert Path("out.csv").read_text().endswith('"a","c",4\n"c","a",0.1\n')


def test_a_rounded_id_in_pairs_is_no_other_vertex(run):
    content = "from,to,km\n123456789012,123457000000,5\n123457000000,7,1\n"
    Path("pairs.csv").write_text("source,target\n123456789012,7\n1.23457E+11,7\n")
    assert "a spreadsheet has rounded" in run("query --pairs pairs.csv", content, status=2).stderr


@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_a_pair_may_start_with_a_vertex_that_looks_like_a_comment(run, header):
    Path("pairs.csv").write_text(f"{header}#x,b\n#a,b\na,b\n")
    run("query --pairs pairs.csv -o out.csv", "from,to,km\na,#x,1\n#x,b,2\n")
    assert Path("out.csv").read_text().splitlines()[1:] == ['"#x","b",2', '"a","b",3']


def test_a_written_matrix_can_be_read(run):
    run("matrix -o out.csv")
    assert (
        "Distance to c: 4" in run("sssp --source a --target c", Path("out.csv").read_text()).stdout
    )


def test_a_negative_undirected_edge_is_named_as_the_cause(run):
    result = run("sssp --source a --undirected", "from,to,cost\na,b,2\nb,c,-1\n", status=1)
    assert "undirected edge between" in result.stdout
