"""An input that can be read in two ways is refused, and each option in the message settles it."""

import ast
import re
import shlex

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

from planarsp import Graph, InputError, read_graph
from planarsp.cli.commands import commands
from tests.planarsp.formats.samples import TNTP
from tests.planarsp.formats.tables import short

OPTION = re.compile(r"\((--.*?), or (\w+)=(.*?)\)(?=, or |$|, since)")
OSMNX = "u,v,key,oneway,length\n1,2,0,False,5\n2,3,0,False,1\n3,2,0,False,1\n"
MATRIX = ",a,b,c\n"
GRAPHML = """<graphml><key id="k" for="edge" attr.name="km" attr.type="string"/><graph {}>
<node id="a"/><node id="b"/><edge source="a" target="b"><data key="k">{}</data></edge>
</graph></graphml>"""


# Each has the number of arcs and their total weight under the readings that the message shows.
DOUBTS = [
    ("u,v,cost,length\n1,2,3,4\n", [(1, 3), (1, 4), (1, 1)]),
    ("from,start,to\n1,2,3\n", [(1, 2), (1, 1)]),
    ("km,a,b\n5,1,2\n7,2,3\n", [(2, 5), (2, 12)]),
    ("a,km,b\n1,5,2\n2,7,3\n", [(2, 5), (2, 12)]),
    ("value,a,b\n5,1,2\n7,2,3\n", [(2, 5), (2, 12)]),
    ("u;v;w\n1;2;1.500\n", [(1, 1.5), (1, 1500)]),
    ("task,needs\na,b\nb,c\n", [(3, 3), (2, 2)]),
    ("u,v,length,oneway\n1,2,5,ja\n", [(1, 5), (1, 5), (2, 10), (1, 5)]),
    ("u,v,length,oneway\n1,2,5,F\n", [(1, 5), (1, 5), (2, 10), (1, 5)]),
    ("u,v,length,direction\n1,2,5,0\n2,3,1,1\n", [(2, 6), (2, 6), (3, 11), (2, 6)]),
    ("u,v,length,dir\n1,2,5,forward\n2,3,1,backward\n", [(2, 6), (2, 6), (3, 7), (2, 6)]),
    ("u,v,Type\n1,2,road\n2,3,Undirected\n", [(3, 3), (3, 3), (4, 4), (2, 2)]),
    ("u,v,direction\n1,2,<->\n", [(1, 1), (1, 1), (2, 2), (1, 1)]),
    (MATRIX + "a,0,-1,\nb,1,0,2\nc,-1,2,0\n", [(3, 5), (5, 3)]),
    (OSMNX, [(3, 7), (6, 14)]),
    (OSMNX.replace("key", "no"), [(3, 7), (6, 14)]),
    ("u,v,length,reverse_cost\n1,2,3,4\n", [(1, 3)]),
    ("u,v,length (km),reverse length (m)\n1,2,3,4\n", [(1, 3)]),
    ("u,v,weight,reverse_weight\n1,2,3,-1\n", [(1, 3), (2, 2)]),
    ("u,v,kwh,reverse_kwh\n1,2,3,-9999\n", [(1, 3), (2, -9996)]),
    ("0,4,9\n4,0,2\n9,2,0\n", [(3, 11), (6, 30)]),
    ("a,b,c\n0,4,9\n4,0,2\n9,2,0\n", [(3, 11), (6, 30)]),
    ("0,1,2\n1,2,3\n2,0,4\n", [(3, 9), (2, 7)]),
    ("3 2\n1 2\n2 3\n", [(3, 3), (2, 2)]),
    ("0 1 2\n0 4 9\n4 0 2\n9 2 0\n", [(4, 13), (6, 30)]),
    (",0,1,2\n0,0,4,9\n1,4,0,2\n2,9,2,0\n", [(3, 11), (6, 30)]),
    ("0,1,2,3,4\n1,0,1,1,1\n2,1,0,1,1\n3,1,1,0,1\n4,1,1,1,0\n", [(12, 12), (20, 32)]),
    (MATRIX + "a,0\nb,8,0\nc,9,7,0\n", [(3, 24), (6, 48)]),
    (MATRIX + "a,0\nb,8,0\nc,inf,7,0\n", [(2, 15), (4, 30)]),
    (MATRIX + "a,0,1,-1\nb,1,0,2\nc,-1,2,0\n", [(4, 6), (6, 4)]),
    (MATRIX + "a,0,1,9999\nb,1,0,2\nc,3,2,0\n", [(5, 9), (6, 10008)]),
    (MATRIX + "a,0,1,\nb,1,0,0\nc,0,2,0\n", [(3, 4), (5, 4)]),
    (GRAPHML.format('edgedefault="directed"', 7.5), [(1, 7.5), (1, 1)]),
    (GRAPHML.format("", "far"), [(1, 1), (2, 2)]),
    (TNTP, [(4, 11), (4, 11)]),
]


@pytest.mark.parametrize(("content", "outcomes"), DOUBTS, ids=short)
def test_each_reading_has_an_option_that_chooses_it(tmp_path, content, outcomes):
    (path := tmp_path / "graph").write_text(content)
    with pytest.raises(InputError, match=" may be ") as caught:
        read_graph(path)
    assert CliRunner().invoke(commands, ["info", str(path)]).exit_code == 2
    found = []
    for flags, keyword, value in OPTION.findall(str(caught.value)):
        graph = read_graph(path, **{keyword: np.inf if value == "inf" else ast.literal_eval(value)})
        found.append((graph.arc_count, graph.weights.sum()))
        told = CliRunner().invoke(commands, ["info", str(path), *shlex.split(flags)]).output
        assert re.search(rf"^arcs: +{graph.arc_count}$", told, re.MULTILINE), told
    assert found == outcomes


SQUARE = pandas.DataFrame([[0, 2, -1], [-1, 0, 3], [4, -1, 0]], list("abc"), list("abc"))


@pytest.mark.parametrize(
    ("rows", "says", "settling", "count"),
    [
        (np.array([[0, 4, 9], [4, 0, 2], [9, 2, 0]]), "matrix", {"ends": ("1", "2")}, 3),
        ([[0, 4, 9], [4, 0, 2], [9, 2, 0]], "matrix", {"ends": ("1", "2")}, 3),
        ({"u": [1], "v": [2], "oneway": ["?"]}, "row 0", {"directions": {"?": "both"}}, 2),
        ({"u": [1], "v": [2], "dir": [0]}, "directions=", {"directions": {0: "closed"}}, 0),
        (SQUARE, "nodata=-1 in Graph.from_edges", {"nodata": -1}, 3),
        ({"u": [1], "v": [2], "cost": [1], "dist": [2]}, "weight='dist'", {"weight": "dist"}, 1),
    ],
)
def test_in_memory_the_options_are_keywords(rows, says, settling, count):
    with pytest.raises(InputError, match=says) as caught:
        Graph.from_edges(rows)
    assert "--" not in str(caught.value)
    assert Graph.from_edges(rows, **settling).arc_count == count


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,1,5,1\n1,0,4,1\n1,2,0,2\n2,3,6,0\n", "may be arcs.*matrix"),
        ("1 11 5 1\n2 11 3 2\n3 12 4 1\n4 12 5 1\n5 13 3 3\n6 14 4 3\n", "two ends"),
        ("2 1 3 1\n3 1 2 1\n4 2 3 2\n5 2 1 2\n6 3 1 1\n", "two ends"),
        ("1 2 5 0.5\n2 3 4 1.5\n3 4 2 2.5\n4 5 3 1.0\n5 1 1 1.0\n", "two ends"),
        ("node,x,y\n1,100,200\n2,300,400\n", "has positions"),
        ("1,2,1\n2,NA,3\n", "line 2: the head is missing"),
        ("from,to\n1,1E+11\n", "a spreadsheet has rounded"),
        (",a,b,c,d\na,0,,,\nb,5,0,,\nc,7,3,0,\nd,,2,1,0\n", "one triangle"),
        (",a,b,c,Totaal\na,0,6,0,6\nb,0,0,2,2\nc,1,0,0,1\nTotaal,1,6,2,\n", "may be totals"),
        ("kwh,geometry\n1.5,LINESTRING (0 0)\n2.5,LINESTRING (1 0)\n", "two ends"),
        ("a,1.5\nb,2.5\n", "two ends"),
        ("from,to\n1,1.23457E+11\n", r"line 2: the head '1\.23457E\+11' may stand for many"),
        ("from,to\nA7,1.23457E+11\n", "a spreadsheet has rounded"),
        ("from,to\n1.5,2\n2.0,3\n", "line 2: '2' and '2.0' may be one vertex or two"),
        (",a,b,Total\na,0,6,9\nb,1,0,1\nTotal,1,6,7\n", "'Total' may be totals"),
    ],
    ids=short,
)
def test_other_doubts(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "rows",
    [
        {"u": [1, 2], "v": ["2", "3"]},
        {"u": [1.0, 2.0], "v": ["2", "x"]},
        pandas.DataFrame({"u": [1, 2], "v": ["2.0", "3"]}),
    ],
)
def test_an_id_as_a_number_and_as_text(rows):
    with pytest.raises(InputError, match="may be one vertex or two"):
        Graph.from_edges(rows)


@pytest.mark.parametrize(
    "weights",
    [
        [np.timedelta64(2, "h"), np.timedelta64(-90, "m")],
        np.array([2, 3], "m8[ns]"),
        pandas.Series(pandas.to_timedelta([2, 3], unit="h")),
    ],
)
def test_a_timedelta_is_no_number(weights):
    with pytest.raises(InputError, match="divide each timedelta"):
        Graph.from_edges({"u": [1, 2], "v": [2, 1], "lag": weights})
