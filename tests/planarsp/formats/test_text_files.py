import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pytest

import planarsp
from planarsp import InputError, read_graph, shortest_paths
from planarsp.formats import records
from tests.planarsp.formats.samples import arcs_of

TABLE = "from,to,weight\nZürich,NA,1.5\nNA,007,-2\n"
TABLE_ARCS = [("Zürich", "NA", 1.5), ("NA", "007", -2)]
FIRST_TWO = {"ends": ("1", "2")}
DIMACS = "c a comment\np sp 4 2\na 1 2 5\na 2 3 -2\n"
DIMACS_ARCS = [(1, 2, 5), (2, 3, -2)]


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("graph", data)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files(read, pack):
    assert arcs_of(read(pack(DIMACS.encode()))) == DIMACS_ARCS
    assert arcs_of(read(pack(TABLE.encode()))) == TABLE_ARCS
    with pytest.raises(InputError, match="damaged or cut short"):
        read(pack(DIMACS.encode())[:-9])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(read, encoding, end):
    assert arcs_of(read(TABLE.replace("\n", end).encode(encoding))) == TABLE_ARCS
    assert arcs_of(read(DIMACS.replace("\n", end).encode(encoding))) == DIMACS_ARCS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("ends", [("é", "è"), ("ÄÖ", "ÉÀ"), ("A€", "B™"), ("±3°", "©"), ("a", "œ")])
def test_a_few_odd_letters_do_not_mislead_the_decoding(read, encoding, ends):
    assert read("{},{},1\n".format(*ends).encode(encoding)).labels == ends


@pytest.mark.parametrize(
    "content",
    [
        "Zürich,NA,1.5\nNA,007,-2",
        "Source;Target;Cost\nZürich;NA;1,5\nNA;007;−2\n",
        "sep=;\nu;v;length (km)\nZürich;NA;1,5\nNA;007;-2\n",
        'from,to,weight\n"Zürich","NA","1,5"\n"NA","007","-2"\n',
        "Roads of 2020,,\n,,\nFROM , TO , WEIGHT,\n Zürich , NA , 1.5,\n\n,,\nNA,007,(2),\n",
        "Roads\nZürich,NA,1.5\nNA,007,-2\n",
        ",weight,name,to,from\n0,1.5,High St,NA,Zürich\n1,-2,,007,NA\n",
        "# a comment\n# FromNodeId\tToNodeId\tWeight\nZürich\tNA\t1.5\nNA\t007\t-2\n",
        "% a comment\nZürich   NA  15e-1\n# another\nNA 007 -2\n",
        "Zürich NA 1,5\nNA 007 -2,0\n",
        "von|nach|Länge\nZürich|NA|1.5\nNA|007|-2\n",
        "from,to,energy\nZürich,NA,1.5\nfrom,to,energy\nNA,007,-2\n",
    ],
)
def test_tables_as_people_save_them(read, content):
    assert arcs_of(read(content)) == TABLE_ARCS


@pytest.mark.parametrize(
    ("content", "options", "arcs"),
    [
        ("u,v,3\nv,s,4\n", {}, [("u", "v", 3), ("v", "s", 4)]),
        ("s,u\nu,v\n", {}, [("s", "u", 1), ("u", "v", 1)]),
        ("a,b\n10,-3\n", {}, [(10, -3, 1)]),
        ("from,to\n1,02\n", {}, [("1", "02", 1)]),
        ("from,to\n", {}, []),
        ("New York,Los Angeles,5\n", {}, [("New York", "Los Angeles", 5)]),
        ("from,to,w\n#1,#2,inf\n", {}, [("#1", "#2", np.inf)]),
        ("1 2 7\n", {"directed": False}, [(1, 2, 7), (2, 1, 7)]),
        ("u,v,cost,length\n1,2,3,4\n", {"weight": "Length"}, [(1, 2, 4)]),
        ('u,v,w\n1,2,"1,234"\n2,3,"1,000.5"\n', {}, [(1, 2, 1234), (2, 3, 1000.5)]),
        ("u;v;w\n1;2;1.234\n", {"decimal": ","}, [(1, 2, 1234)]),
        ("u;v;w\n1;2;1,234\n", {}, [(1, 2, 1.234)]),
        ("Łódź,b\n".encode("cp1250"), {"encoding": "cp1250"}, [("Łódź", "b", 1)]),
        ("0 0 1 0.5\n1 0 6 2\n", {}, [(0, 1, 0.5), (0, 6, 2)]),
        ("1,7,8,3\n2,8,9,4\n5,7,9,1\n", {}, [(7, 8, 3), (8, 9, 4), (7, 9, 1)]),
        ("e1\ta\tb\t3\ne2\tb\tc\t4\n", {}, [("a", "b", 3), ("b", "c", 4)]),
        ("0 1 2 3\n1 2 3 4\n", {"ends": ("2", "3")}, [(1, 2, 3), (2, 3, 4)]),
        ("0 1 2 3\n", {"ends": ("1", "2"), "time": "4"}, [(0, 1, 2)]),
        ("Netz\nx;nach;von;km\ny;b;a;2,5\n", {"ends": ["Von", "nach"]}, [("a", "b", 2.5)]),
        ("Station,Next\na,b\n", {"header": True}, [("a", "b", 1)]),
        ("from,to\nto,b\n", {"header": False}, [("from", "to", 1), ("to", "b", 1)]),
        ("2 4\n" + "1 2 7\n" * 4, {}, [(1, 2, 7)] * 4),
        ("2 4\n" + "1 2\n" * 4, {"header": True}, [(1, 2, 1)] * 4),
        ("3 2\n1 2 5\n2 3 6\n", {}, [(1, 2, 5), (2, 3, 6)]),
        ("n1,n2\nn3,n4\n", {}, [("n1", "n2", 1), ("n3", "n4", 1)]),
        ("bus1,bus2\nbus3,bus4\n", {}, [("bus1", "bus2", 1), ("bus3", "bus4", 1)]),
        ("a,b\nc,d\n", {}, [("a", "b", 1), ("c", "d", 1)]),
        ("i,j\nj,k\n", {}, [("i", "j", 1), ("j", "k", 1)]),
        ("0,1,2\n1,0,2\n1,7,3\n7,1,3\n", {}, [(0, 1, 2), (1, 0, 2), (1, 7, 3), (7, 1, 3)]),
        ("Gewicht;Von;Nach\n5;1;2\n7;2;3\n", {}, [(1, 2, 5), (2, 3, 7)]),
        ("Gewicht;Von;Nach\n5,5;A;B\n7;B;C\n", {}, [("A", "B", 5.5), ("B", "C", 7)]),
        ("row_num,col_num,value\n1,2,5\n1,3,6\n", {}, [(1, 2, 5), (1, 3, 6)]),
        ("time_slot,teacher,liking\n1,2,5\n", {}, [(1, 2, 5)]),
        ("a,-,5\n-,b,6\n", {}, [("a", "-", 5), ("-", "b", 6)]),
        ("*Vertices 2\n1 a 0,1 0,2\n2 b % end\n*Arcs\n1 2 3\n", {}, [("a", "b", 3)]),
        ("first,second,score\n1,2,5\n", {}, [(1, 2, 5)]),
        ("time,station,cost\n1,2,5\n", {}, [(1, 2, 5)]),
        ("1 0\n", {}, [(1, 0, 1)]),
        ("1 2\n1 1\n", {}, [(1, 2, 1), (1, 1, 1)]),
        ("v f 1\nf v 2\n", {}, [("v", "f", 1), ("f", "v", 2)]),
        ("From junction\tTo junction\tkm\n1\t2\t3\n", {}, [(1, 2, 3)]),
        ("From a\tTo b\tkm\n1\t2\t3\n2\t3\t1\n", {}, [(1, 2, 3), (2, 3, 1)]),
        (
            "To city, From city, km\nNew York, Los Angeles, 3\n",
            {},
            [("Los Angeles", "New York", 3)],
        ),
        ("src1,dst1\n", {}, [("src1", "dst1", 1)]),
        ("segment,from_stop,to_stop\nx,10,20\n", {}, [(10, 20, 1)]),
        ("start_time,end_time,stop_from,stop_to,cost\n8,9,1,2,3\n", {}, [(1, 2, 3)]),
        ("# directed from to\n1 2 5\n2 3 6\n", {}, [(1, 2, 5), (2, 3, 6)]),
        ("# format: u v w\n1 2 465\n", {}, [(1, 2, 465)]),
        ("# to from weight\n1 2 465\n", {}, [(2, 1, 465)]),
        ("Distance from depot to shops\nStop A,Stop B,km\nx,y,2\n", {}, [("x", "y", 2)]),
        ("Exported,2024-01-01\nfrom,to\na,b\n", {}, [("a", "b", 1)]),
        ("a,b\nstart,end\nend,c\n", {}, [("a", "b", 1), ("start", "end", 1), ("end", "c", 1)]),
        ("a,b,4,toll\nb,c,2,\nc,a,3,\n", FIRST_TWO, [("a", "b", 4), ("b", "c", 2), ("c", "a", 3)]),
        (
            "A,B,km,Notes\nx,y,4,toll\n" + "y,z,2,\n" * 3,
            FIRST_TWO,
            [("x", "y", 4)] + [("y", "z", 2)] * 3,
        ),
        ("0 1 {'weight': np.float64(-1.5), 'lanes': 2}\n", {}, [(0, 1, -1.5)]),
        ("a b {}\nb c {'source': 'x y'}\n", {}, [("a", "b", 1), ("b", "c", 1)]),
        ("a b,c,{'km': inf}\n", {}, [("a b", "c", np.inf)]),
        ("link_id,from,to\n101,a,b\n", {}, [("a", "b", 1)]),
        ("FID,from,to,paid\n101,a,b,5\n", {}, [("a", "b", 5)]),
        ("X,from,to\n1,a,b\n2,b,a\n", {}, [("a", "b", 1), ("b", "a", 1)]),
        ("user_id,friend_id,km\n1,2,5\n", {}, [(1, 2, 5)]),
        ("from,to,year\n1,2,1999\n", {"weight": "none"}, [(1, 2, 1)]),
        ("u,v,w\n1,2.0,5\n2,3.0,6\n", {}, [(1, 2, 5), (2, 3, 6)]),
        ("u,v,w\n1,2.0,5\n", {}, [("1", "2.0", 5)]),
        ('"from" "to" "weight"\n"1" "a" "b" 1.5\n', {}, [("a", "b", 1.5)]),
        ('"V1" "V2" "V3"\n"1" 7 8 2\n"2" 8 9 3\n', {}, [(7, 8, 2), (8, 9, 3)]),
        (",0,1,2\n0,7,8,2\n", {}, [(7, 8, 2)]),
        ("0 1 2\n1 2 3\n2 0 4\n", {}, [(0, 1, 2), (1, 2, 3), (2, 0, 4)]),
        (
            "0,1,2\n0,5,9\n5,1,14\n1,7,3\n7,8,9\n",
            {"header": False},
            [(0, 1, 2), (0, 5, 9), (5, 1, 14), (1, 7, 3), (7, 8, 9)],
        ),
        ("0,1\n" * 5, {}, [(0, 1, 1)] * 5),
        ("from,to,0\n1,2,5\n2,3,6\n", {}, [(1, 2, 5), (2, 3, 6)]),
        (",from,to,0\n0,a,b,5\n", {}, [("a", "b", 5)]),
        ("Trips\nto,from,2024\n1,2,5\n2,3,6\n", {}, [(2, 1, 5), (3, 2, 6)]),
        ("level_0,level_1,0\n1,2,5\n", {"header": True}, [(1, 2, 5)]),
        ("start,end,0\n", {}, [("start", "end", 0)]),
        ("start,end,0\nend,a,1\n", {}, [("start", "end", 0), ("end", "a", 1)]),
        ("s,t,5\n1,t,3\n", {}, [("s", "t", 5), ("1", "t", 3)]),
        ("Worker 1,Job 2\n", {}, [("Worker 1", "Job 2", 1)]),
        ("(0,1) (0,2) 5\n", {}, [("(0,1)", "(0,2)", 5)]),
        ("1 2\t5\n2 5\t1\n", {}, [(1, 2, 5), (2, 5, 1)]),
        (
            'road,from,to,km\nHigh St,a,b,5\n"#9 Road",a,c,1\n',
            {"weight": "km"},
            [("a", "b", 5), ("a", "c", 1)],
        ),
        ("p tw 3 1\nc note\n3 1\n", {}, [(3, 1, 1), (1, 3, 1)]),
        ("a 0 1 2.5\n\nc note\na\t1  0 inf\n", {}, [(0, 1, 2.5), (1, 0, np.inf)]),
        ("p sp 2 1\na 0 1 1e18\n", {}, [(0, 1, 1e18)]),
    ],
)
def test_what_a_file_means(read, content, options, arcs):
    assert arcs_of(read(content, **options)) == arcs


@pytest.mark.parametrize("delimiter", [",", ", ", ";", "|", "\t"])
@pytest.mark.parametrize("label", ["Room {}", "Bus stop {}"])
def test_labels_that_end_in_a_number_are_not_split(read, delimiter, label):
    pairs = [(label.format(k), label.format(k + 1)) for k in range(100, 140)]
    content, arcs = "\n".join(map(delimiter.join, pairs)), [(*pair, 1) for pair in pairs]
    assert arcs_of(read(content)) == arcs
    content = f"room{delimiter}neighbour\n{content}"
    assert arcs_of(read(content, header=True)) == arcs
    with pytest.raises(InputError, match="or a header"):
        read(content)


def test_labels_times_and_positions(read, tmp_path):
    assert list(read(DIMACS).labels) == [1, 2, 3, 4]
    assert read("u,v\n30,4\n").labels == (4, 30)
    assert read("p ring 2 1\na 1 2 5 9\n").times.tolist() == [9]
    assert read("u,v,w,delay\n1,2,5,9\n", time="delay").times.tolist() == [9]
    path = tmp_path / "positions"
    for content in (
        "p aux sp co 2\nv 2 5 6\nv 1 3 4\n",
        "lat,lon,id\n6,5,2\n4,3,1\n",
        "1 3 4\n2 5 6",
    ):
        path.write_text(content)
        assert read("1,2\n", positions=path).positions.tolist() == [[3, 4], [5, 6]]
    path.write_text("cafe\u0301,3,4\n")
    assert read("caf\u00e9,caf\u00e9\n", positions=path).positions.tolist() == [[3, 4]]
    path.write_text("1 3 4\n2 5 6")
    with pytest.raises(InputError, match="no position for the vertex '3'"):
        read(DIMACS, positions=path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(20), "not a text file"),
        ("hello\n", "neither a known format"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2 3\n", "line 1: expected '%%MatrixMarket"),
        ('{"nodes": []}', "JSON"),
        ("p aux sp co 1\nv 1 2 3\n", "only coordinates.*--positions"),
        ("3 5\n1 2\n2 3\n3 1\n1 3\n2 1\n", "line 1: this row may be an arc.*--header"),
        ("3 2\n1 2\n2 3\n", "line 1: this row may be an arc.*or the counts"),
        ("gene1,gene2\na,b\nb,c\n", "line 1: this row may be an arc .* or a header"),
        ("column_0,column_1\na,b\nc,d\n", "line 1: this row may be an arc .* or a header"),
        ("i,j\na,b\nb,c\n", "line 1: this row may be an arc .* or a header"),
        ("x,y\nAnn,Bob\nCy,Di\n", "line 1: this row may be an arc .* or a header"),
        ("0,1,2\n0,1,2\n1,0,2\n", "line 1: this row may be an arc .* or a header"),
        ("1 -> 2\n2 -> 3\n", "which of the 3 columns.*--ends"),
        ("2 2 4\n" + "1 2 7\n" * 4, "line 1: this row may be an arc"),
        ("0 1 5 2\n1 2 7 1\n2 0 3 1\n", "which of the 4 columns.*--ends"),
        ("2 1 7 1\n3 1 9 1\n4 2 7 2\n5 2 9 2\n", "which of the 4 columns.*--ends"),
        ("task,depends_on\na,b\nb,c\n", "line 1: this row may be an arc .* or a header"),
        ('"V1","V2"\na,b\nb,c\n', "line 1: this row may be an arc .* or a header"),
        ("0,1,2\na,b,5\n", "line 1: this row may be an arc .* or a header"),
        ("0,1,2\n0,1,7\n1,2,3\n2,3,1\n3,0,4\n", "line 1: this row may be an arc .* or a header"),
        ("0,1\n0,1\n1,2\n2,3\n3,0\n", "line 1: this row may be an arc .* or a header"),
        (
            "0,1,2\n0,5,9.0\n5,1,1.5\n1,7,2.0\n7,8,4.0\n",
            "line 1: this row may be an arc .* or a header",
        ),
        ("level_0,level_1,0\na,b,5\nb,c,6\n", "line 1: this row may be an arc .* or a header"),
        ("from,to,7\na,b,5\nb,c,6\n", "line 1: this row may be an arc .* or a header"),
        ("a,b,0.5\n1,2,5\n3,4,6\n", "line 1: this row may be an arc .* or a header"),
        (
            "road,from,to,km\nHigh St,a,b,5\n#9 Road,a,c,1\n",
            "line 3: '#9 Road' may start a comment",
        ),
        ("#1 Depot,z,1\na,b,5\n", "line 1: '#1 Depot' may start a comment"),
        ("from, to\na, b\n#1 Depot, z\n", "line 3: '#1 Depot' may start a comment"),
        ("a b 5\n%c a 1\n", "line 2: '%c' may start a comment"),
        ("a b {}\n#c a {}\n", "line 2: '#c' may start a comment"),
        ("from,to\na,b\n#1 Depot,z\n", "line 3: '#1 Depot' may start a comment"),
        ("from,weight,to\na,5,#b\n#b,1,c\n#a,2,c\n", "line 4: '#a' may start a comment"),
        ("a #b {}\n#a c {}\n", "line 2: '#a' may start a comment"),
        ("New York Boston 4\na b 1\nb c 2\n", "line 1: the row has 4 fields"),
        ("vertex,x,y\n1,0.5,2\n", "has positions.*--positions"),
        ("link_id,a,b\n1,5,2\n", "which of the 3 columns"),
        ("0 1 {'weight': 1}\n1 2 {}\n", "line 2: the weight is missing"),
        ("0 1 {}\n1 2 {'weight': (}\n", "line 2: expected two vertices and a dictionary"),
        ("from,start,to\n1,2,3\n", "the two ends may be.*--ends"),
        ("p sp 3 2\na 1 2 5\n", "line 1: the header promises 2 arcs, but the file has 1"),
        ("p sp 2 2\na 1 2 5\nc\na 2 3 5\n", "line 4: vertex 3 is not among"),
        ("p sp 2 1\na 1 2 five\n", "line 2: the weight 'five' is not a number"),
        ("p sp 2 1\na 1 2 nan\n", "line 2: the weight 'nan'"),
        ("p sp 2 1\na 1 2 -inf\n", "line 2: the weight '-inf'"),
        ("p sp 2 1\na 1 2 1e999\n", "line 2: the weight '1e999'"),
        ("p sp 2 1\na 1 2 9007199254740993\n", r"line 2: .* 2\*\*53"),
        ("p sp 2 1\na 1.5 2 1\n", "line 2: the tail '1.5'"),
        ("p sp 2 1\na 1 -2 1\n", "line 2: the head '-2'"),
        ("p sp 2 1\na 1 2\n", "line 2: expected 'a TAIL HEAD WEIGHT'"),
        ("p sp 1000000000000 0\n", "above the limit"),
        ("p sp two 1\n", "line 1: expected 'p sp VERTICES ARCS'"),
        ("p min 2 1\nn 1 5\n", "minimum-cost flow"),
        ("p max 2 0\nn 1 s\nn 2 x\n", "line 3: expected 'n ID s'"),
        ("u,v,w\n1,2,3\n1,2,\n", "line 3: the weight is missing"),
        ("1,2\n1,2,3\n2,3,4\n", "line 1: the weight is missing"),
        ("a,b,x\nb,c,3\nc,d,4,5\n", "line 3: the row has 4 fields"),
        ("u,v,w\n1,,3\n", "line 2: the head is missing"),
        ("u,v,w\n1,2,1,5\n", "line 2: the row has 4 fields"),
        ('u,v\n1,"2\n3,4\n', "line 2: a quotation mark is never closed"),
        ("u;v;w\n1;2;1.234\n", "line 2: .* fraction .* or thousands.*--decimal"),
        ("u,v,cost,length\n1,2,3,4\n", "the weight may be 'cost' .* or 'length'"),
        ("0 1 2 3\n1 2 3 4\n", "which of the 4 columns"),
        ("u,v\n1," + "2" * 200_000, "line 2: the line is longer"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_mistakes_name_file_line_and_value(read, content, cause):
    with pytest.raises(InputError, match=f"graph[:,] .*{cause}"):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_graph(tmp_path / "none.gr")
    with pytest.raises(InputError, match="directory"):
        read_graph(tmp_path)


def test_integers_beside_closed_arcs_stay_integers(read):
    graph = read(f"p sp 3 3\na 1 2 {2**52}\na 2 3 {2**52 + 1}\na 3 1 inf\n")
    with pytest.raises(InputError, match=r"2\*\*53"):
        shortest_paths(graph, 1)


def test_a_mistake_deep_in_a_large_file_keeps_its_line(read):
    body = "a  1\t2   3     \n" * 300_000
    assert read(f"p sp 2 300001\n{body}a 2 1 0.5\n").weights[-2:].tolist() == [3, 0.5]
    with pytest.raises(InputError, match="line 300002: the weight 'x'"):
        read(f"p sp 2 300001\n{body}a 2 1 x\n")


def test_large_files_of_integers_are_scanned_as_small_ones_are_read(read):
    rng = np.random.default_rng(0)
    rows = np.column_stack(
        [rng.integers(1, 10**5, (160_000, 2)), rng.integers(-(10**14), 10**14, 160_000)]
    )
    body = "".join(map("a {} {} {}\n".format, *rows.T.tolist()))
    graph = read(f"c start\np sp 100000 160000\n\n{body}")
    assert len(body) > records._LEAST_SCANNED
    assert np.array_equal(np.column_stack([graph.tails + 1, graph.heads + 1, graph.weights]), rows)


@pytest.mark.parametrize(
    "line",
    ["a 1 2", "a 1 2-3", "a1 2 3", "a 1 2 3 4", "a 1 2 -", "b 1 2 3", "a", "a -1 2 3", "a 1 2 3x"],
)
def test_the_scanner_leaves_every_mistake_to_the_careful_reader(read, monkeypatch, line):
    monkeypatch.setattr(records, "_LEAST_SCANNED", 0)
    with pytest.raises(InputError, match="line 3"):
        read(f"p sp 2 2\na 1 2 3\n{line}")


@pytest.mark.parametrize(
    ("label", "encoding"), [("Москва", "cp1251"), ("北京", "gbk"), ("Łódź", "cp1250")]
)
def test_labels_in_another_code_page_ask_for_its_name(read, label, encoding):
    content = f"from,to,weight\na,b,1\nb,{label},2\n".encode(encoding)
    with pytest.raises(InputError, match=r"line 3.*--encoding"):
        read(content)
    assert list(read(content, encoding=encoding).labels) == ["a", "b", label]
    assert read(f"c {label}\n{DIMACS}".encode(encoding)).arc_count == 2


def test_a_stray_byte_does_not_garble_other_labels(read):
    with pytest.raises(InputError, match="looks misread"):
        read(TABLE.encode() + b"007,\xe9,1\n")


def test_both_spellings_of_an_accent_are_one_vertex(read):
    assert list(read("from,to\na,caf\u00e9\ncafe\u0301,a\n").labels) == ["a", "café"]


def test_a_header_that_lacks_an_end_is_no_arc(read):
    with pytest.raises(InputError, match="'from' and 'to'"):
        read("to,weight\na,1\nb,2\n")


@pytest.mark.parametrize(
    "content",
    [
        "a,b,-5x\nb,c,2\nc,a,1\n",
        "a,b,N/A\nb,c,2\n",
        "a,b,-5,5\nb,c,2\nc,a,1\n",
        "1,2,3\n2 3 4\n3 1 5\n",
    ],
)
def test_a_mistake_in_the_first_row_is_no_header_or_title(read, content):
    with pytest.raises(InputError, match="line 1"):
        read(content)


@pytest.mark.parametrize(
    "rows",
    [
        *(
            f"a,b,{cell}\n"
            for cell in ("-5 EUR", "$-5", "EUR 5", "0:05", "1h 5m", "0 days 00:05:00")
        ),
        "a,b,5 km\nb,a,closed\n",
        "a,b,\n" * 150 + "b,a,1\n",
    ],
)
def test_amounts_that_are_no_numbers_are_refused(read, rows):
    with pytest.raises(InputError, match="line 2: the weight"):
        read("from,to,price\n" + rows)
    assert {*read("from,to,price\n" + rows, weight="none").weights} == {1}


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("from,to,weight\n1,2,3\n#2,1,-9\n", [1, 2]),
        ("1 2 3\n#old arc here\n2 3 1\n", [1, 2, 3]),
        ("#a,b,1\n# a remark\nb,c,2\nc,#a,-9\n", ["#a", "b", "c"]),
        ("from,to,km\na,b,3\n#a,c,1\n#see the map, page two\n", ["a", "b"]),
        ("from,to,km\n1,2,3\n#7,8,1\n", [1, 2]),
        ("#gene1\tgene2\na\tb\nb\tc\n", ["a", "b", "c"]),
        ("#Nodes\t3\t2\n1\t2\t5\n2\t3\t4\n", [1, 2, 3]),
        ("#Roads, version 2, 2024\na,b,5\n", ["a", "b"]),
        ("from,to\na,b\n#checked, but old\nb,c\n", ["a", "b", "c"]),
        ("0 1 2\n0 2 10\n1 3 15\n2 3 -4\n3 4 12\n", [0, 1, 2, 3, 4]),
        ("#Created in 2024\na b 5\n", ["a", "b"]),
        ("from,weight,to\na,5,#b\n#b,1,c\n# a,2,d\n", ["a", "#b", "c"]),
        ("from,to,colour\na,b,#fff\n#a,c,#fff\n", ["a", "b"]),
        ("#a b {}\nb #a {}\n# b c {}\n#d b {}\n#e f g {}\n", ["#a", "b", "#d"]),
        ("1 2 {}\n#3 4 {}\n", [1, 2]),
        ("parent,child\nx,y\n", ["x", "y"]),
        ("u,v\nv,w\n", ["u", "v", "w"]),
        ("from,to,road\nx,y,5th Avenue\ny,x,A1\n", ["x", "y"]),
    ],
)
def test_comments_and_headers_are_told_from_arcs(read, content, labels):
    assert list(read(content).labels) == labels


def test_a_bare_na_among_quoted_names_is_missing_as_in_r(read):
    assert arcs_of(read('"from","to"\n"ZA","NA"\n')) == [("ZA", "NA", 1)]
    with pytest.raises(InputError, match="NA stands among quoted names"):
        read('"from","to"\n"ZA",NA\n')


@pytest.mark.parametrize("name", ["eid", "SUID", "OID_", "row_nr", "rowname", "S.No", "idx"])
def test_the_ids_of_edges_are_no_weights(read, name):
    assert arcs_of(read(f"{name},from,to\n71,a,b\n")) == [("a", "b", 1)]


def test_pajek_doubles_no_symmetric_matrix_and_drops_no_late_arcs(read):
    graph = read("*Vertices 2\n*Matrix\n0 3\n3 0\n", directed=False)
    assert arcs_of(graph) == [(1, 2, 3), (2, 1, 3)]
    with pytest.raises(InputError, match="must stand with its network"):
        read("*Vertices 2\n*Partition p\n*Vertices 2\n1\n1\n*Arcs\n1 2\n")


def test_the_capacities_of_dimacs_are_lengths_only_if_named(read):
    content = "p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 5\n"
    assert planarsp.maximum_flow(read(content), 1, 3).value == 4
    with pytest.raises(InputError, match=r"a capacity is no length.*--weight capacity"):
        shortest_paths(read(content), 1)
    assert shortest_paths(read(content, weight="capacity"), 1).distance(3) == 9
    with pytest.raises(InputError, match="--weight can only be 'capacity'"):
        read(content, weight="km")


def test_an_undirected_index_is_not_doubled_again(tmp_path):
    graph = planarsp.Graph([0], [1], [5], directed=False)
    planarsp.DistanceOracle(graph).save(path := tmp_path / "index")
    assert planarsp.read_graph(path, directed=False).arc_count == 2
