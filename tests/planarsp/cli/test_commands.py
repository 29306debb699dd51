import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from planarsp.cli.commands import commands

DATA = Path(__file__).parents[3] / "data"
SMALL, SCHEDULE = DATA / "small.gr", DATA / "schedule.csv"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0):
    result = CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status == 2 else result.stdout


@pytest.mark.parametrize("method", ["auto", "bellman-ford", "ddg", "fr", "hubs"])
def test_sssp_in_every_form(method):
    command = "sssp", SMALL, "--source", 1, "--method", method
    assert "Distance to 5: 6\nPath of 4 arcs: 1 -> 2 -> 3 -> 4 -> 5" in run(*command, "--target", 5)
    assert "inf (unreachable)" in run(*command, "--target", 6)
    assert json.loads(run(*command, "--json", "--target", 3))["path"]["arcs"] == [0, 2]
    document = json.loads(run(*command, "--json", "-o", "out.csv"))
    assert document["distances"] == [0, 7, 2, 8, 6, None]
    expected = "vertex,distance,predecessor\n1,0,\n2,7,1\n3,2,2\n4,8,3\n5,6,4\n6,inf,\n"
    assert Path("out.csv").read_text() == expected
    run(*command, "-o", "out.npy")
    assert np.load("out.npy").tolist() == [0, 7, 2, 8, 6, np.inf]


def test_closures_and_lightest_cycles():
    Path("roads.csv").write_text("from,to,length\na,b,3\nb,c,4\nc,a,5\nc,d,1\n")
    roads = "roads.csv", "--undirected"
    summary = run("bypasses", *roads, "-o", "out.csv")
    assert "no way round: 2 of 8\nCostliest bypasses:\n  a -> b: 9 in place of 3" in summary
    assert Path("out.csv").read_text().startswith('arc,tail,head,weight,bypass\n0,"a","b",3,9\n')
    assert "Lightest cycle of weight 2 and 2 arcs" in run("minimum-cycle", *roads, "--no-two-way")
    assert json.loads(run("minimum-cycle", *roads, "--json"))["cycle"]["weight"] == 12
    query = "query", *roads, "--source", "a", "--target", "d"
    assert "Distance to d: 8" in run(*query, "--closed-arc", "a", "c")
    assert "unreachable" in run(*query, "--closed-vertex", "c", "--method", "labels")
    assert "no arc from" in run(*query, "--closed-arc", "a", "d", status=2)
    Path("zero.csv").write_text("from,to,length\na,b,0.4\nb,c,0.7\nc,a,-1.1\n")
    assert "weight 0 and 3 arcs" in run("minimum-cycle", "zero.csv")
    Path("line.csv").write_text("from,to,length\na,b,3\n")
    assert "No cycle" in run("minimum-cycle", "line.csv", status=1)


def test_no_solution_prints_the_proof_and_leaves_the_output():
    Path("out.csv").write_text("kept")
    assert "weight -1 and 6 arcs" in run(
        "sssp", SCHEDULE, "--source", "dig", "-o", "out.csv", status=1
    )
    document = json.loads(run("sssp", SCHEDULE, "--source", "dig", "--json", status=1))
    assert document["cycle"]["weight"] == -1
    assert Path("out.csv").read_text() == "kept"


def test_negative_cycle_gives_a_proof_either_way():
    assert "dig -> start -> inspect" in run("negative-cycle", SCHEDULE, "-o", "out.csv")
    assert Path("out.csv").read_text().startswith('arc,tail,head,weight\n0,"dig","start",0\n')
    document = json.loads(run("negative-cycle", SMALL, "--json"))
    assert (document["cycle"], document["potential"]) == (None, [0, -1, -6, 0, -2, 0])


def test_info():
    facts = json.loads(run("info", SMALL, "--json", "--decompose", "-o", "out.npy"))
    assert [facts[name] for name in ("vertices", "arcs", "negative_arcs", "pieces")] == [6, 9, 3, 1]
    assert np.load("out.npy")["components"] == 1
    Path("k5.csv").write_text("".join(f"{a},{b}\n" for a in range(5) for b in range(a)))
    assert "planar:           no" in run("info", "k5.csv")
    assert json.loads(run("info", "k5.csv", "--json"))["kuratowski_arcs"] == list(range(10))


@pytest.mark.parametrize(
    "command",
    [
        ("sssp", SMALL, "--source", 1, "--target", 5),
        ("negative-cycle", SMALL),
        ("negative-cycle", SCHEDULE),
        ("info", DATA / "hills.csv"),
    ],
)
def test_every_command_draws(command):
    run(*command, "--plot", "picture.png")
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("missing.gr", "--source", 1), "missing.gr: No such file"),
        ((SMALL,), "--source"),
        ((SMALL, "--source", 0), "no vertex 0; the labels are 1, 2, 3, ..., 6"),
        ((SMALL, "--source", 1, "--target", "x"), "no vertex 'x'"),
        ((SMALL, "--source", 1, "--method", "dijkstra"), "no negative weights"),
        ((SMALL, "--source", 1, "-o", "none/out.csv"), "no folder none"),
        ((SMALL, "--source", 1, "-o", SMALL), "already uses that file"),
        ((SMALL, "--source", 1, "--plot", "picture.txt"), ".png"),
        ((SCHEDULE, "--source", "dig", "--weight", "days"), "'from', 'to', 'weight'"),
    ],
)
def test_a_mistake_gets_status_2_and_its_cause(arguments, cause):
    assert cause in run("sssp", *arguments, status=2)
    assert not list(Path().iterdir())


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def fail(answer, file, suffix):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("planarsp.cli.output._write_result", fail)
    Path("out.csv").write_text("kept")
    assert "No space left" in run("sssp", SMALL, "--source", 1, "-o", "out.csv", status=2)
    assert [path.read_text() for path in Path().iterdir()] == ["kept"]


@pytest.mark.parametrize("name", ["-", "out.json", "out.csv.gz", "out.png"])
def test_an_output_name_that_promises_another_format_is_refused(name):
    assert "writes a CSV" in run("info", SMALL, "-o", name, status=2)
    assert not list(Path().iterdir())


def test_a_label_in_another_case_is_suggested():
    assert "did you mean 'dig'?" in run("sssp", SCHEDULE, "--source", "Dig", status=2)


def test_letters_that_the_font_lacks_get_one_remark():
    Path("g.csv").write_text("from,to\n北京,上海\n", "utf-8")
    assert "lacks some letters" in run("match", "g.csv", "--plot", "g.png")


def test_fewest_arcs():
    Path("g.csv").write_text("a,b,1\nb,c,1\nc,a,-9\nc,d,1\nd,c,-2\n")
    assert "2 arcs: c -> d -> c" in run("negative-cycle", "g.csv", "--fewest-arcs")
    assert "No negative cycle" in run("negative-cycle", SMALL, "--fewest-arcs")
    assert "--method" in run("negative-cycle", SMALL, "--fewest-arcs", "--method", "ddg", status=2)


def test_cycles():
    document = json.loads(run("cycles", SMALL, "--json", "-o", "c.csv", "--plot", "c.png"))
    assert document == {"cycles": [None, None, 0, 0, 2, 0, 0, 4, None]}
    rows = Path("c.csv").read_text().splitlines()
    assert rows[0:4:3] == ["arc,tail,head,weight,cycle", "2,2,3,-5,0"]
    assert Path("c.png").exists()
    assert "Heaviest, through" in run("cycles", DATA / "hills.csv")
    assert "Negative cycle" in run("cycles", SCHEDULE, status=1)


def test_detours():
    question = "detours", SMALL, "--source", 1, "--target"
    document = json.loads(run(*question, 5, "--json", "-o", "d.csv", "--plot", "d.png"))
    assert (document["distance"], document["distances"]) == (6, [8, 8, 8, 10])
    assert Path("d.csv").read_text().splitlines()[:2] == [
        "arc,tail,head,weight,distance",
        "0,1,2,7,8",
    ]
    assert Path("d.png").exists()
    assert "unreachable" in run(*question, 6, "-o", "d.csv", "--plot", "d.png")
    assert "Costliest" in run(
        "detours", DATA / "hills.csv", "--source", "Summit", "--target", "Harbour"
    )
    assert "negative cycle" in run(
        "detours", SCHEDULE, "--source", "dig", "--target", "roof", status=1
    )


@pytest.mark.parametrize("method", ["auto", "howard", "newton", "megiddo"])
def test_optimal_cycles_in_every_form(method):
    command = "ratio-cycle", DATA / "circuit.csv", "--method", method
    assert "Minimum ratio 7/3 = 2.33333333333" in run(*command, "-o", "out.csv")
    rows = ['1,"decode","add",2,1', '3,"add","store",4,0', '7,"store","decode",1,2']
    assert Path("out.csv").read_text().splitlines() == ["arc,tail,head,weight,time", *rows]
    document = json.loads(run(*command, "--max", "--json", "--plot", "cycle.png"))
    assert (document["value"], document["fraction"]) == (11.5, [23, 2])
    assert len(document["scaled_potential"]) == len(document["vertices"]) == 5
    assert Path("cycle.png").stat().st_size > 1000
    assert "Maximum mean 9, by" in run("mean-cycle", *command[1:], "--max")


def test_times_come_from_a_field_or_a_column():
    Path("ring.d").write_text("p ring 2 2\na 1 2 3 1\na 2 1 4 4\n")
    Path("ring.csv").write_text("u,v,cost,lag,Time\na,b,3,1,08:00\nb,a,4,4,09:30\n")
    assert "ratio 7/5" in run("ratio-cycle", "ring.d")
    assert "ratio 7/5" in run("ratio-cycle", "ring.csv", "--time", "lag")
    assert "mean 7/2" in run("mean-cycle", "ring.csv")
    assert "the time '08:00'" in run("ratio-cycle", "ring.csv", status=2)
    assert "line 2" in run("ratio-cycle", "ring.csv", "--time", "Time", status=2)


def test_nothing_to_optimise():
    Path("line.d").write_text("a 1 2 3 1\na 2 2 0 0\n")
    assert "No cycle takes any time" in run("ratio-cycle", "line.d", "--plot", "no.png", status=1)
    Path("line.d").write_text("a 1 2 3 1\n")
    assert json.loads(run("mean-cycle", "line.d", "--json", status=1))["value"] is None


def test_sssp_from_several_sources():
    Path("list.txt").write_text("4\n6\n")
    command = "sssp", SMALL, "--source", 1, "--sources", "list.txt", "--start", 2, -1
    document = json.loads(run(*command, "--json", "-o", "out.csv"))
    assert document["sources"] == [1, 4, 6, 2]
    assert document["distances"] == [0, -1, -6, 0, -2, 0]
    assert document["origins"] == [1, 2, 2, 4, 4, 6]
    assert Path("out.csv").read_text().startswith("vertex,distance,predecessor,origin\n1,0,,1\n")
    assert "Distance to 3: -6\nPath of 1 arc: 2 -> 3" in run(
        *command, "--target", 3, "--plot", "a.png"
    )
    assert "two starting distances" in run(*command, "--start", 2, 5, status=2)
    assert "give --source" in run("sssp", SMALL, status=2)


def test_sssp_in_reverse_and_within_a_cutoff():
    command = "sssp", SMALL, "--source", 5, "--reverse"
    assert "Distance from 1: 6\nPath of 4 arcs: 1 -> 2" in run(
        *command, "--target", 1, "--plot", "a.png"
    )
    assert json.loads(run(*command, "--json"))["successors"][:4] == [2, 3, 4, 5]
    assert "not within the cutoff" in run(*command, "--cutoff", 5, "--target", 1)
    assert "0 of " in run(
        "sssp", DATA / "hills.csv", "--source", "Summit", "--cutoff", -1e9, "--plot", "a.png"
    )


def test_sssp_longest():
    Path("tasks.csv").write_text("from,to,days\na,b,3\nb,c,4\na,c,5\n")
    command = "sssp", "tasks.csv", "--source", "a", "--longest"
    assert "Distance to c: 7\nPath of 2 arcs" in run(*command, "--target", "c", "--plot", "a.png")
    printed = run(*command, "--undirected", status=1)
    assert "No longest paths: a reaches a positive cycle.\nPositive cycle of weight" in printed


def test_the_rows_to_drop_from_an_undirected_table_are_the_negative_ones(tmp_path):
    (path := tmp_path / "a.csv").write_text("from,to,weight\nb,c,1\nb,a,-3\nc,a,1\nd,d,-2\n")
    command = "negative-cycle", path, "--undirected", "--break"
    expected = "Drop 2 rows; no fewer will do\n  row 2: b -> a: -3\n  row 4: d -> d: -2\nWeights"
    assert run(*command, "--plot", tmp_path / "a.png").startswith(expected)
    assert json.loads(run(*command, "--json"))["cycles"] == [[1, 5], [3]]
