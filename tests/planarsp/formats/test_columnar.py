"""Parquet and Feather files."""

import io
import random
from decimal import Decimal

import numpy as np
import pandas
import pyarrow
import pyarrow.feather
import pyarrow.parquet
import pytest

from planarsp import Graph, InputError
from planarsp.opening import packed
from tests.planarsp.formats.samples import arcs_of

WRITERS = {"parquet": pyarrow.parquet.write_table, "feather": pyarrow.feather.write_feather}


@pytest.fixture(params=WRITERS)
def pack(request):
    def pack(columns):
        WRITERS[request.param](pyarrow.table(columns), file := io.BytesIO(), compression="zstd")
        return file.getvalue()

    return pack


@pytest.mark.parametrize(
    ("columns", "arcs"),
    [
        ({"u": ["a"], "v": ["007"], "km": [1.5], "shape": [[1.0, 2.0]]}, [("a", "007", 1.5)]),
        ({"u": ["1"], "v": [2], "km": ["1.5"]}, [(1, 2, 1.5)]),
        ({"u": ["é".encode()], "v": [b"\0\xff"]}, [("é", "0x00ff", 1)]),
        ({"u": [Decimal("0E-9")], "v": [Decimal("10.0")], "km": [Decimal("1.50")]}, [(0, 10, 1.5)]),
        ({"u": [1.0], "v": [2**60]}, [(1, 2**60, 1)]),
        ({"u": [1], "v": [2], "oneway": [False]}, [(1, 2, 1), (2, 1, 1)]),
        (pandas.DataFrame({"u": ["a"], "v": ["b"]}, [7], dtype="category"), [("a", "b", 1)]),
        (pandas.DataFrame({"u": [1], "v": [2], "km": [3]}).set_index(["u", "v"]), [(1, 2, 3)]),
        ({"u": pyarrow.array([], "int8"), "v": pyarrow.array([], "string")}, []),
    ],
)
def test_columns_are_found_as_in_any_table(read, pack, columns, arcs):
    assert arcs_of(read(pack(columns))) == arcs


@pytest.mark.parametrize("index", ["a", ["a", "b"], pandas.RangeIndex(3, 603, 2, name="a")])
def test_a_named_index_of_pandas_comes_before_the_columns(read, pack, index):
    arcs = [(3 + 2 * row, 1000 - row, row % 7 + 0.5) for row in range(300)]
    frame = pandas.DataFrame(arcs, columns=["a", "b", "n"])
    is_counter = isinstance(index, pandas.RangeIndex)
    frame = frame[["b", "n"]].set_axis(index) if is_counter else frame.set_index(index)
    assert arcs_of(read(pack(frame))) == arcs
    assert arcs_of(Graph.from_edges(pyarrow.table(frame))) == arcs


@pytest.fixture(params=["file", "table"])
def read_frame(request, read, pack):
    if request.param == "file":
        return lambda frame, **options: read(pack(frame), **options)
    return lambda frame, **options: Graph.from_edges(pyarrow.table(frame), **options)


@pytest.mark.parametrize(
    ("names", "index"),
    [(["from", "to"], "road"), (["a", "b"], "edge_id"), (["a", "b", "kwh"], "road")],
)
def test_an_index_that_counts_the_rows_is_no_end_and_no_weight(read_frame, names, index):
    rows = [row[: len(names)] for row in [(5, 6, 1), (6, 7, 1)]]
    frame = pandas.DataFrame(rows, columns=names).rename_axis(index)
    assert arcs_of(read_frame(frame)) == [(5, 6, 1), (6, 7, 1)]


def test_an_index_beside_two_columns_of_one_type_is_told_by_the_names(read_frame):
    frame = pandas.DataFrame({"a": [5, 6], "b": [6, 7]}).rename_axis("road")
    with pytest.raises(InputError, match=r"may be 'road' and 'a' .*, or 'a' and 'b'"):
        read_frame(frame)
    assert arcs_of(read_frame(frame, ends=("a", "b"))) == [(5, 6, 1), (6, 7, 1)]
    assert arcs_of(read_frame(frame, ends=("road", "a"))) == [(0, 5, 6), (1, 6, 7)]
    assert arcs_of(read_frame(frame.rename(columns={"b": "km"}))) == [(0, 5, 6), (1, 6, 7)]
    frame.index = pandas.Index([2.5, 4], name="km")
    assert arcs_of(read_frame(frame)) == [(5, 6, 2.5), (6, 7, 4)]


def test_three_rows_that_may_be_a_matrix_are_refused(read, pack):
    data = pack({"0": [0, 4, 7], "1": [4, 0, 2], "2": [7, 2, 0]})
    with pytest.raises(InputError, match=r"ends.*adjacency matrix"):
        read(data)
    assert len(arcs_of(read(data, ends=("0", "1")))) == 3


def test_a_mistake_names_its_row(read, pack):
    with pytest.raises(InputError, match="graph, row 5001: the weight is missing"):
        read(pack({"u": range(5001), "v": range(5001), "km": [1] * 5000 + [None]}))
    with pytest.raises(InputError, match=r"row 1: the weight .* is not a number"):
        read(pack({"u": [1], "v": [2], "lag": np.array([5], "m8[s]")}))


def test_positions(read, pack, tmp_path):
    (path := tmp_path / "nodes").write_bytes(pack({"id": [2, 1], "y": [6, 4], "x": [5, 3]}))
    assert read("1,2\n", positions=path).positions.tolist() == [[3, 4], [5, 6]]


def test_a_small_file_that_unpacks_to_a_huge_one(read, pack, monkeypatch):
    monkeypatch.setattr(packed, "_ANY_EXPANSION", 1 << 20)
    zeros = np.zeros(10**6, np.int8)
    name = pyarrow.DictionaryArray.from_arrays(zeros[:20_000], ["x" * 1000])
    plain = name.dictionary_decode()
    for columns in ({"u": zeros, "v": zeros}, {"u": name, "v": name}, {"u": plain, "v": plain}):
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read(pack(columns))


def test_damage(read, pack):
    content, rng = pack({"u": list("abc"), "v": list("bca"), "km": [1, 2, 3]}), random.Random(0)
    for _ in range(100):
        at = rng.randrange(8, len(content))
        damaged = content[:at] + rng.choice([b"", rng.randbytes(1) + content[at + 1 :]])
        try:
            assert isinstance(read(damaged), Graph)
        except InputError:
            continue


def test_long_ids_stay_apart_in_a_column_with_nulls_or_of_bytes(read, pack):
    a, b, c = (f"https://example.org/{'x' * 100}/{end}" for end in "abc")
    graph = read(pack({"u": [a, None], "v": [b, None], "isolated_vertex": [None, c]}))
    assert (graph.labels, arcs_of(graph)) == ((a, b, c), [(a, b, 1)])
    assert read(pack({"u": [a.encode()], "v": [b.encode()]})).vertex_count == 2
