"""Files that claim too much, and files that are damaged at random."""

import gzip
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planarsp import Graph, InputError
from planarsp.formats import packed
from tests.formats import samples
from tests.formats.test_text_files import DIMACS, TABLE, zipped

HUGE, LARGE = str(10**12), str(4 * 10**8)
FILES = {
    "table": TABLE,
    "numbers": "1 2 3\n2 3 4\n",
    "ids": "0 0 1 0.5\n1 0 6 2\n",
    "isolated": 'from,to,weight,isolated_vertex\n"\'=a","b",1,\n,,,"c"\n',
    "dimacs": DIMACS,
    "notes": 'c planarsp label "a"\nc planarsp label [1, 2]\np sp 2 1\na 1 2 5 6\n',
    "flow": "c planarsp first-label 0\np max 2 1\nn 1 s\nn 2 t\na 1 2 5\n",
    "pace": "p tw 3 1\n1 2\n",
    "metis": samples.METIS,
    "mtx": samples.MTX,
    "graphml": samples.GRAPHML,
    "obj": samples.OBJ,
    "off": samples.OFF,
    "ply": samples.ply("ascii"),
    "binary ply": samples.ply("binary_little_endian"),
    "npy": samples.npy(np.arange(6.0).reshape(2, 3)),
    "gzip": gzip.compress(DIMACS.encode(), mtime=0),
    "zip": zipped(DIMACS.encode()),
}
WORDS = [*' \n\t,;"#%-./0129acefipv<>&\\', "", "inf", "nan", "1e999", "1e308", "9" * 20, "²", "\0"]
PIECES = st.one_of(st.sampled_from(WORDS).map(str.encode), st.binary(max_size=2))
EDITS = st.tuples(st.integers(0, 999), st.integers(0, 4), PIECES)


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=250)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_gives_a_graph_or_an_input_error(read, name, edits):
    content = FILES[name].encode() if isinstance(FILES[name], str) else FILES[name]
    for place, length, piece in edits:
        start = place % (len(content) + 1)
        content = content[:start] + piece + content[start + length :]
    try:
        assert isinstance(read(content), Graph)
    except InputError as error:
        message = str(error)
    else:
        message = "graph: read"
    assert message.isprintable()
    assert "graph" in message


@pytest.mark.parametrize(
    "content",
    [
        f"p sp {HUGE} 1\na 1 2 3\n",
        f"p sp 2 {LARGE}\na 1 2 3\n",
        f"p tw {HUGE} 0\n",
        f"a 1 {HUGE} 3\n",
        *(
            content
            for count in (HUGE, LARGE)
            for content in (
                f"{count} 2\n2\n1 3 4\n2 4\n",
                samples.MTX.replace("3 3 2", f"3 3 {count}"),
                samples.OFF.replace("5 2 0", f"{count} 2 0"),
                samples.ply("ascii").replace(b"face 2", f"face {count}".encode()),
                samples.ply("binary_big_endian").replace(b"vertex 5", f"vertex {count}".encode()),
                FILES["npy"].replace(
                    b"(2, 3), }" + b" " * (len(count) - 1), f"({count}, 3), }}".encode()
                ),
            )
        ),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_header_that_claims_too_much_is_refused_before_allocating(read, content):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit|promises"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_an_archive_that_unpacks_without_end(read, monkeypatch):
    monkeypatch.setattr(packed, "_ANY_EXPANSION", 1 << 20)
    endless = gzip.compress(b"\n" * (1 << 24)) * 1000
    with pytest.raises(InputError, match="more than the limit of 200 times its size"):
        read(endless)
    monkeypatch.setattr(packed, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match="more than the limit of 0 GiB"):
        read(endless[: len(endless) // 1000])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entity 'a'"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><graphml>&a;</graphml>', "entity 'a'"),
        ('<!DOCTYPE g SYSTEM "other.dtd"><graphml>&a;</graphml>', "entity 'a'"),
        ("<graphml>" + "<a>" * 200, "deeper than the limit"),
        ("c planarsp label " + "[" * 50_000 + "\np sp 1 0\n", "damaged"),
        ("a 1 2 3\n" * 10 + "a" * 2_000_000, "line 11: the line is longer"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_entities_nesting_and_long_lines(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
