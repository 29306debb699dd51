"""A small valid file of each format."""

import io
import struct

import numpy as np

GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="x" attr.type="string"/>
<key id="d1" for="node" attr.name="y" attr.type="string"/>
<key id="d2" for="edge" attr.name="length" attr.type="string"/>
<key id="d3" for="edge" attr.name="travel_time" attr.type="string"><default>9</default></key>
<graph edgedefault="directed">
<node id="70"><data key="d0">1.5</data><data key="d1">2</data></node>
<node id="8"><data key="d0">3</data><data key="d1">4</data></node>
<edge source="70" target="8" id="0"><data key="d2">12.5</data><data key="d3">2</data></edge>
<edge source="70" target="8" id="1"><data key="d2">-3</data></edge>
</graph>
</graphml>
"""
METIS = "% weights on both\n4 2 011\n5 2 7\n5 1 7 3 -1\n5 2 -1\n5\n"
MTX = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 1.5\n3 3 -2\n"

# A square and a triangle that share an edge.
POINTS = [(0, 0, 0), (3, 0, 0), (3, 4, 0), (0, 4, 0), (6, 0, 0)]
FACES = [(0, 1, 2, 3), (1, 4, 2)]
_COORDINATES = ["{} {} {}".format(*point) for point in POINTS]
_COUNTED = [" ".join(map(str, [len(face), *face])) for face in FACES]
OBJ = (
    "# made up\no part\nv "
    + "\nv ".join(_COORDINATES)
    + "\nvn 0 0 1\nf 1/1 2//1 \\\n3 4\nf -4 -1 -3\n"
)
OFF = "\n".join(["OFF", "# made up", "5 2 0", *_COORDINATES, _COUNTED[0], _COUNTED[1] + " 9 9 9"])


def ply(kind, faces=FACES):
    header = (
        f"ply\nformat {kind} 1.0\ncomment é\nelement vertex 5\nproperty float nx\n"
        "property float x\nproperty double y\nproperty short z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nproperty uchar red\n"
        "end_header\n"
    ).encode()
    rows = [("ffdh", (np.nan, *point)) for point in POINTS]
    rows += [(f"B{len(face)}iB", (len(face), *face, 7)) for face in faces]
    if kind == "ascii":
        return header + "\n".join(" ".join(map(str, row)) for _, row in rows).encode()
    order = "<" if "little" in kind else ">"
    return header + b"".join(struct.pack(order + layout, *row) for layout, row in rows)


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def arcs_of(graph):
    rows = zip(graph.tails, graph.heads, graph.weights.tolist(), strict=True)
    return [(graph.labels[tail], graph.labels[head], weight) for tail, head, weight in rows]
