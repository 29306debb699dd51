"""Tables as other programs save them are read rightly or refused, however long they are."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas
import pytest

from planarsp import Graph, InputError, maximum_flow, read_graph, write_graph
from tests.planarsp.formats.samples import arcs_of
from tests.planarsp.formats.tables import make_small_files_large

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["small", "large", "parquet", "frame"])
def chain(request, read, monkeypatch):
    """A path with a row for each of the given columns' values."""
    if request.param == "large":
        make_small_files_large(monkeypatch)

    def chain(options=None, **columns):
        count = len(next(iter(columns.values())))
        frame = pandas.DataFrame({"from": range(count), "to": range(1, count + 1)} | columns)
        if request.param == "frame":
            return Graph.from_edges(frame, **options or {})
        content = frame.to_parquet() if request.param == "parquet" else frame.to_csv(index=False)
        return read(content, **options or {})

    return chain


@pytest.mark.parametrize("mark", ["#N/A", "#REF!", "N/A", "NULL", "NaN", "<NA>", "\\N"])
def test_a_missing_id_among_names_is_no_vertex(chain, mark):
    with pytest.raises(InputError, match=r"the head is missing; if .* rename it"):
        chain(**{"from": ["a"] * 900, "to": ["b"] * 899 + [mark]})


@pytest.mark.parametrize("number", ["1e+05", "2.0", "007", "1.5"])
def test_na_among_numbers_is_missing(read, number):
    with pytest.raises(InputError, match="line 3: the head is missing"):
        read(f"from,to,km\n1,{number},50\n1,NA,1\n")


def test_namibia_is_a_vertex(chain):
    assert list(chain(**{"from": ["ZA", "NA"], "to": ["NA", "AO"]}).labels) == ["ZA", "NA", "AO"]


def test_labels_like_missing_ids_are_written_so_that_they_read_back(tmp_path):
    labels = ["NULL", "'NULL", "#N/A"]
    write_graph(Graph([0, 1], [1, 2], labels=labels), tmp_path / "a.csv")
    assert list(read_graph(tmp_path / "a.csv").labels) == labels


@pytest.mark.parametrize(
    "header",
    [",X", "X.1,X", ",...1", "...1,...2", ",V1", "Unnamed: 0.1,Unnamed: 0", "level_0,index"],
)
def test_row_numbers_are_no_weights(read, header):
    assert read(f"{header},from,to\n1,3,a,b\n2,2,b,c\n").weights.tolist() == [1, 1]
    assert read(f"{header},from,to,kwh\n1,3,a,b,7\n2,2,b,c,5\n").weights.tolist() == [7, 5]


def test_row_numbers_are_no_tails(read):
    with pytest.raises(InputError, match="two ends"):
        read('"","X","a","b"\n"1",1,5,6\n"2",2,6,7\n')


@pytest.mark.parametrize(
    "header", ["from,to,X", "V1,V2,V3", "level_0,level_1,0", "level_0,to,kwh", "X1,X2,X3"]
)
def test_made_up_names_may_head_ends_and_weights(read, header):
    assert arcs_of(read(f"{header}\n5,6,1\n6,7,2\n", header=True)) == [(5, 6, 1), (6, 7, 2)]


@pytest.mark.parametrize("blank", ["NA", "-", "#N/A", "null"])
def test_amounts_below_many_blanks_are_seen(chain, blank):
    with pytest.raises(InputError, match="is not a number; to do without weights"):
        chain(kwh=[blank] * 900 + ["7"])
    assert {*chain(kwh=[blank] * 900).weights} == {1}


def test_fractions_are_weights():
    columns = {"from": ["a", "b"], "to": ["b", "c"], "kwh": [Fraction(1, 4), Fraction(-5, 2)]}
    assert Graph.from_edges(pandas.DataFrame(columns)).weights.tolist() == [0.25, -2.5]


@pytest.mark.parametrize(
    "price",
    ["1 234,50 €", "1\u202f234\xa0€", "R$ 5", "US$5", "CHF 1'234.50", "5 kilometers", "1/3"],
)
def test_an_amount_is_refused(read, price):
    with pytest.raises(InputError, match="is not a number; to do without weights"):
        read(f"from;to;price\na;b;{price}\n")


@pytest.mark.parametrize("remark", ["A 1", "5th Avenue", "12 Main Street", "2019/20", "1/2/2020"])
def test_a_remark_with_digits_is_ignored(read, remark):
    assert arcs_of(read(f"from;to;note\na;b;{remark}\n")) == [("a", "b", 1)]


@pytest.mark.parametrize(
    ("name", "one", "two"),
    [("direction", "NA", "both"), ("dir", "->", "<->"), ("Type", "road", "Undirected")],
)
def test_a_late_word_for_both_ways_is_seen(chain, name, one, two):
    column = {name: [one] * 900 + [two]}
    with pytest.raises(InputError, match=f"'{one}' in the column '{name}' may be"):
        chain(**column)
    assert chain({"directions": {one: "forward", two: "both"}}, **column).arc_count == 902


def test_types_that_are_numbers_are_still_weights(chain):
    assert chain(type=[2, 3]).weights.tolist() == [2, 3]


@pytest.mark.parametrize(("other", "count"), [("Mutual", 4), ("Mixed", 3), ("", 3), ("friend", 2)])
def test_mutual_is_both_ways_among_the_words_of_gephi(chain, other, count):
    assert chain(Type=["Mutual", other], Weight=[1, 2]).arc_count == count


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.float16, Decimal])
@pytest.mark.parametrize("holder", [list, np.array])
def test_capacity_times_lanes_does_not_overflow(kind, holder):
    amounts = {"capacity": holder([kind(125)]), "lanes": holder([kind(99)])}
    assert maximum_flow({"from_node_id": [1], "to_node_id": [2]} | amounts, 1, 2).value == 12375


def test_other_arithmetic_on_narrow_types():
    columns = {"u": np.float16([1, 2]), "v": np.float16([2, 3]), "w": np.float32([-9999.9, 4])}
    assert arcs_of(Graph.from_edges(columns, nodata=-9999.9)) == [(2, 3, 4)]
    for cells in (np.int16([[0, 9999], [7000, 0]]), np.float16(40000 - 40000 * np.eye(4))):
        names = list("abcd")[: len(cells)]
        graph = Graph.from_edges(pandas.DataFrame(cells, names, names))
        assert graph.weights.tolist() == cells[cells > 0].tolist()


def test_the_header_of_an_unnamed_frame_is_no_arc(read, monkeypatch):
    make_small_files_large(monkeypatch)
    for count in (4, 900):
        arcs = [(row + 1, row, row % 7) for row in range(count)]
        content = pandas.DataFrame(arcs).to_csv(index=False)
        with pytest.raises(InputError, match="or a header"):
            read(content)
        assert arcs_of(read(content, header=True)) == arcs


def test_an_unnamed_multiindex_may_hold_the_ends(read):
    series, arcs = pandas.Series({(1, 2): 5, (2, 3): 6}), [(1, 2, 5), (2, 3, 6)]
    assert arcs_of(Graph.from_edges(series)) == arcs
    frame = pandas.DataFrame({"kwh": series, "toll": series + 1})
    with pytest.raises(InputError, match=r"ends=\('level_0', 'level_1'\)"):
        Graph.from_edges(frame)
    assert arcs_of(Graph.from_edges(frame, ends=("level_0", "level_1"), weight="kwh")) == arcs
    content = frame[["kwh"]].to_parquet()
    with pytest.raises(InputError, match="--ends __index_level_0__ __index_level_1__"):
        read(content)
    assert arcs_of(read(content, ends=("__index_level_0__", "__index_level_1__"))) == arcs


def test_the_keys_of_joined_frames_are_no_ends_and_no_weights(read):
    frame = pandas.concat({"north": pandas.DataFrame({"from": [7, 8], "to": [8, 9]})})
    for graph in (Graph.from_edges(frame), read(frame.to_parquet())):
        assert arcs_of(graph) == [(7, 8, 1), (8, 9, 1)]


def test_numbers_before_two_columns_of_like_names_may_be_weights():
    frame = pandas.DataFrame({"score": [5, 7], "gene": ["x", "y"], "partner": ["y", "z"]})
    with pytest.raises(InputError, match=r"ends=\('gene', 'partner'\)"):
        Graph.from_edges(frame)
    assert arcs_of(Graph.from_edges(frame, ends=("gene", "partner")))[0] == ("x", "y", 5)
    assert arcs_of(Graph.from_edges(frame.assign(partner="new")))[0] == (5, "x", 1)


@pytest.mark.parametrize("names", [["from", "to"], [None, None]])
def test_levels_that_merely_count_keep_their_places(read, names):
    index = pandas.MultiIndex.from_arrays([range(3), range(1, 4)], names=names)
    content = pandas.DataFrame({"kwh": [5, 6, 7]}, index).to_parquet()
    ends = {} if names[0] else {"ends": ("1", "2")}
    assert arcs_of(read(content, **ends)) == [(0, 1, 5), (1, 2, 6), (2, 3, 7)]


def test_tokens_beside_another_number_are_the_times(read):
    graph = read("from,to,delay,tokens\na,b,3,1\nb,a,4,0\n")
    assert (graph.weights.tolist(), graph.times.tolist()) == ([3, 4], [1, 0])
    assert read("from,to,tokens\na,b,3\n").weights.tolist() == [3]


@pytest.mark.parametrize("comment", ["Source:\tLeBlanc", "a small network;"])
def test_prose_in_tntp_is_no_header(read, comment):
    content = f"<NUMBER OF NODES> 2\n<END OF METADATA>\n~ {comment}\n\t1\t2\t100\t5\t7\t;\n"
    assert arcs_of(read(content)) == [(1, 2, 5)]
