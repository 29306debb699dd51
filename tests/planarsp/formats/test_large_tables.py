"""A large table, which Arrow parses, must be read exactly as a small one is."""

import gzip
import random
import tracemalloc
import warnings
from functools import partial

import pytest
from hypothesis import given, settings, strategies as st

from planarsp import InputError, read_graph
from planarsp.formats.delimited import large
from tests.graphs import rounds
from tests.planarsp.formats.tables import make_small_files_large

gzipped = partial(gzip.compress, mtime=0)  # or each worker would collect other ids


IDS = [
    lambda k: str(k),
    lambda k: str(7_000_000_000 + 9973 * k),
    lambda k: f"{k * 100_000:.0e}" if 0 < k < 10 else str(k),
    lambda k: f"n{k}",
    lambda k: f"{k:03}",
    lambda k: f"a rather long name of a station, number {k}",
    lambda k: f'Zürich "{k}"',
    lambda k: f"{k}\nupstairs",
    lambda k: "x" * (k % 19 + 1),
]
WEIGHTS = [
    lambda rng: str(rng.randint(-9, 999)),
    lambda rng: repr(rng.uniform(-1, 1000)),
    lambda rng: f"{rng.random():.18e}",
    lambda rng: rng.choice(["2.5", "inf", "−3", "+4", ".5", "1e3"]),
]
MORE = {
    "directed": ["0", "1", "TRUE"],
    "oneway": ["True", "False", ""],
    "reverse_weight": ["-1", "3"],
    "time": ["1", "2"],
    "geometry": ["LINESTRING (1 2, 3 4)", 'a "b"\nc', ""],
}


def random_table(rng, count):
    name, weight, delimiter = rng.choice(IDS), rng.choice(WEIGHTS), rng.choice(",,;\t| ")
    extras = rng.sample(sorted(MORE), rng.choice([0, 0, 1, 2]))
    mark, quotes_all = "," if delimiter == ";" else ".", rng.random() < 0.2
    rows = [["from", "to", "weight", *extras]] * (bool(extras) or rng.random() < 0.7)
    for _ in range(count):
        ends = name(rng.randrange(300)), name(rng.randrange(300))
        rows.append([*ends, weight(rng).replace(".", mark), *(rng.choice(MORE[e]) for e in extras)])

    def cell(field):
        is_quoted = quotes_all or not field or any(each in field for each in (delimiter, *'"\n'))
        return '"' + field.replace('"', '""') + '"' if is_quoted else field

    lines = [(delimiter + " " * rng.choice([0, 0, 1])).join(map(cell, row)) for row in rows]
    for extra in rng.sample(["", "# a remark", "  ", lines[0]], rng.choice([0, 1, 2])):
        lines.insert(rng.randrange(1, count), extra)
    content = "\n".join(lines) + rng.choice(["", "\n"])
    encoding = rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return content.replace("\n", rng.choice(["\n", "\n", "\r\n", "\r"])).encode(encoding, "replace")


@pytest.fixture(scope="module")
def both_ways(read):
    """What each reader makes of a file, and whether Arrow read some of it."""

    def outcome(content, **options):
        try:
            with warnings.catch_warnings(action="ignore"):
                graph = read(content, **options)
        except InputError as error:
            return str(error)
        times = graph.times is not None and graph.times.tolist()
        return graph.labels, *(a.tolist() for a in (graph.tails, graph.heads, graph.weights)), times

    def both_ways(content, **options):
        expected, parts, by_arrow = outcome(content, **options), [], large._by_arrow
        with pytest.MonkeyPatch.context() as patch:
            make_small_files_large(patch)
            patch.setattr(large, "_by_arrow", lambda *a: parts.append(by_arrow(*a)) or parts[-1])
            return expected, outcome(content, **options), any(parts)

    return both_ways


def test_random_tables(both_ways):
    rng, in_bulk = random.Random(1), 0
    for _ in range(count := rounds(70, 250)):
        content = random_table(rng, 400)
        expected, found, is_bulk = both_ways(content)
        assert found == expected, content[:300]
        in_bulk += is_bulk and not isinstance(found, str)
    assert in_bulk > 0.3 * count


PIECES = st.sampled_from([*(each.encode() for each in ' \n\r\t,;"#%-.09e\0é\u00a0'), b"\xff", b""])


@settings(max_examples=rounds(80, 400))
@given(
    seed=st.integers(0, 30),
    edits=st.lists(st.tuples(st.integers(1, 2000), st.integers(0, 4), PIECES), max_size=2),
    cut=st.integers(0, 30),
)
def test_damage_in_the_body(both_ways, seed, edits, cut):
    content = random_table(random.Random(seed), 700)
    for place, length, piece in edits:
        content = content[: -place - length] + piece + content[-place:]
    expected, found, _ = both_ways(content[: len(content) - cut])
    if isinstance(expected, str) and not isinstance(found, str):
        assert "encoding" in expected or "is not a number" in expected  # by a stray byte elsewhere
    elif b"\xff" not in content[2:] and "é".encode() not in content:
        assert found == expected or (isinstance(found, str) and isinstance(expected, str))


BODY = "".join(f"{k},{k + 1},{k % 7}\n" for k in range(1, 2000))


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("1,2,x", "line 2001: the weight 'x' is not a number"),
        ("1,2", "line 2001: the weight is missing"),
        ("\n\n1,,2", "line 2003: the head is missing"),
        ('"a\nb",2,3\n1,2,3,4', "line 2003: the row has 4 fields"),
        ('1,"2,3', "line 2001: a quotation mark is never closed"),
        (f"1,2,{2**53}", "line 2001: the weight 9007199254740992 is too large"),
        ('1,2,"1,234"', "line 2001: the weight '1,234' may be a fraction"),
        ("1," + "2" * 200_000, "line 2001: the line is longer"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_their_line(both_ways, last, cause):
    expected, found, _ = both_ways(f"from,to,weight\n{BODY}{last}\n")
    assert found == expected
    assert cause in found


@pytest.mark.parametrize(
    "content",
    [
        f"2000 1999\n{BODY.replace(',', ' ')}",
        f"2000 7777\n{BODY.replace(',', ' ')}",
        f"2000,2000,1999\n{BODY}",
        f"2000,2000,7777\n{BODY}",
        f"from,to,weight,isolated_vertex\n{BODY},,,9999\n",
        f"from,to,weight\n{BODY}#1,2,3\n",
        f"from,to,weight\n{BODY}#1 Depot,2,3\n",
        f"from,weight,to\n#b,1,2\n{BODY}1,5,#b\n",
        f"#1,2,3\n{BODY}2,#1,4\n",
        f"#a z 3\n{BODY.replace(',', ' ')}2 z 4\n".replace("\n1 2", "\n1 y"),
        f"from,to,weight\n{BODY}#1,2,3\n2,#1,4\n",
        f"from,to,weight\n{BODY}cafe\u0301,caf\u00e9\u00a0,1\n",
        f"from,to,weight\n{BODY}{10**30},-5,1\n",
        f"from,to,km\n{BODY.replace(',0', '').replace(',', ';')}",
        f"from,to,w,time\n{BODY.replace(chr(10), ',1' + chr(10))}1,2,3,noon\n",
        f"from,to,weight\n{BODY}1,2,{2**52}\n2,3,inf\n",
        gzipped(BODY.encode()),
        f"from,to,weight\n{BODY}é,è,1\n".encode("cp1252"),
    ],
    ids=lambda value: repr(value[:12] + value[-12:]),
)
def test_what_only_the_whole_file_tells(both_ways, content):
    expected, found, _ = both_ways(content)
    assert found == expected


def test_numbers_are_rounded_as_python_rounds_them(both_ways):
    rng = random.Random(0)
    fields = [f"{rng.uniform(0, 1000):.{rng.randrange(19)}e}" for _ in range(5000)]
    fields += [f"{rng.randrange(2**52)}.5" for _ in range(500)]
    _, found, is_bulk = both_ways("u,v,w\n" + "".join(f"1,2,{field}\n" for field in fields))
    assert is_bulk
    assert found[3] == list(map(float, fields))


@pytest.mark.parametrize(
    "field", ["-", ".", "e5", "1e", "1e+", "1.2.3", "--1", "0x10", "1e999", "nan", "-inf", "1_0"]
)
def test_what_arrow_would_take_for_a_number_is_none(both_ways, field):
    assert "line 2001: the weight" in both_ways(f"from,to,weight\n{BODY}1,2,{field}\n")[1]


@pytest.mark.parametrize("name", ["0x10", "007", "+7", "-0", "1e3"])
def test_what_arrow_would_take_for_an_integer_is_text(both_ways, name):
    assert name in both_ways(f"from,to,weight\n{BODY}1,{name},3\n")[1][0]


def test_memory_follows_the_arcs_and_not_the_text(tmp_path):
    count, shape = 300_000, "LINESTRING (" + "12.5 47.25, " * 20 + "0 0)"
    with open(path := tmp_path / "roads.csv", "w") as file:
        file.write("from,to,geometry,length\n")
        file.writelines(f'n{k // 4},n{k // 3},"{shape}",{k}.5\n' for k in range(count))
    read_graph(path)
    tracemalloc.start()
    try:
        assert read_graph(path).arc_count == count
        assert tracemalloc.get_traced_memory()[1] < 150 * count < path.stat().st_size
    finally:
        tracemalloc.stop()
