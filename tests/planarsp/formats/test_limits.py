"""Files that claim too much."""

import gzip
import struct
import tracemalloc

import numpy as np
import pytest

from _planarsp.runtime import memory
from planarsp import InputError, TooLargeError
from planarsp.formats import images
from planarsp.opening import packed
from tests.planarsp.formats import samples

HUGE, LARGE = str(10**12), str(4 * 10**8)
NPY = samples.npy(np.arange(6.0).reshape(2, 3))


def tiff_claiming(side):
    content = samples.tiff(np.ones((7, 7), np.uint16), byteorder="<")
    for tag in (256, 257, 278):  # the width, the height, and the rows of a strip
        entry = struct.pack("<HHI", tag, 4, 1)
        content = content.replace(entry + struct.pack("<I", 7), entry + struct.pack("<I", side))
    return content


def require_refusal(action, error, cause):
    tracemalloc.start()
    try:
        with pytest.raises(error, match=cause):
            action()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    [
        f"p sp {HUGE} 1\na 1 2 3\n",
        f"p sp 2 {LARGE}\na 1 2 3\n",
        f"p tw {HUGE} 0\n",
        f"a 1 {HUGE} 3\n",
        f"*Vertices {HUGE}\n",
        "*Vertices 100000\n*Matrix\n0 1\n",
        samples.TNTP.replace("NODES> 4", f"NODES> {HUGE}"),
        samples.gifti().replace('Dim0="5"', f'Dim0="{HUGE}"'),
        samples.gifti().replace('Dimensionality="2"', f'Dimensionality="{LARGE}"'),
        samples.gifti(np.zeros((10**5, 3))).replace('Dim0="100000"', 'Dim0="5"'),
        *(bytes(80) + struct.pack("<I", count) + bytes(50) for count in (10**8, 2**32 - 1)),
        tiff_claiming(10**6),
        *(
            content
            for count in (HUGE, LARGE)
            for content in (
                samples.ASC.replace("ncols 3", f"ncols {count}"),
                samples.ASC.replace("ncols 3\nnrows 2", f"ncols {count}\nnrows 1"),
                samples.OFF4.replace("3 1 0", f"3 {count} 0"),
                samples.TNTP.replace("LINKS> 4", f"LINKS> {count}"),
                f"{count} 2\n2\n1 3 4\n2 4\n",
                samples.MTX.replace("3 3 2", f"3 3 {count}"),
                samples.OFF.replace("5 2 0", f"{count} 2 0"),
                samples.ply("ascii").replace(b"face 2", f"face {count}".encode()),
                samples.ply("binary_big_endian").replace(b"vertex 5", f"vertex {count}".encode()),
                NPY.replace(b"(2, 3), }" + b" " * (len(count) - 1), f"({count}, 3), }}".encode()),
            )
        ),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_header_that_claims_too_much_is_refused_before_allocating(read, content):
    name = "graph.stl" if content[:80] == bytes(80) else "graph"
    require_refusal(lambda: read(content, name), InputError, "limit|promises")


@pytest.mark.parametrize(
    "content",
    [
        samples.PAJEK.replace("*Vertices 3", "*Vertices 10000000"),
        samples.PAJEK.replace("*Vertices 3", f"*Vertices {LARGE}"),
        samples.TNTP.replace("NODES> 4", f"NODES> {LARGE}").replace("NODE> 3", "NODE> 1"),
        samples.gifti().replace('Dim0="5"', f'Dim0="{LARGE}"'),
        tiff_claiming(20_000),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_what_would_not_fit_in_memory_is_refused_before_allocating(read, monkeypatch, content):
    monkeypatch.setattr(memory, "available_bytes", lambda: 1 << 30)
    require_refusal(lambda: read(content), TooLargeError, "bytes")


def test_an_image_that_claims_too_much(tmp_path):
    (path := tmp_path / "large.tif").write_bytes(tiff_claiming(20_000))
    require_refusal(lambda: images.read_image(path), InputError, "limit of 150,000,000 pixels")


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
        ('<!DOCTYPE g [<!ENTITY a "aa">]><GIFTI>&a;</GIFTI>', "entity 'a'"),
        ("<GIFTI>" + "<a>" * 200, "deeper than the limit"),
        (samples.gifti().replace("GZipBase64Binary", "ExternalFileBinary"), "another file"),
        ("graph [ " + "a [ " * 200, "deeper than the limit"),
        ("solid a\nfacet\n" + "a" * 200_000, "line 3: the line is longer"),
        (samples.TNTP + "a" * 200_000, "line 12: the line is longer"),
        ("c planarsp label " + "[" * 50_000 + "\np sp 1 0\n", "damaged"),
        ("a 1 2 3\n" * 10 + "a" * 2_000_000, "line 11: the line is longer"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_entities_nesting_and_long_lines(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
