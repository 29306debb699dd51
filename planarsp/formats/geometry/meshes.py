"""OBJ and OFF meshes, and what all mesh files have in common."""

import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import position_array
from planarsp.formats.choices import Choices
from planarsp.formats.records import Ragged, Rows, counts_in, parse_rows, require_among
from planarsp.graph.meshes import kept_vertices, mesh_arguments, require_triangles
from planarsp.opening.packed import naming
from planarsp.opening.text import Text
from planarsp.tables.readings import Origin
from separators.planar import corners_of

_OBJ_VERTEX = re.compile(r"^[ \t]*v([ \t]+[-+.0-9]\S*){3}", re.MULTILINE)
_OBJ_FACE = re.compile(r"^[ \t]*[fl]([ \t]+-?[0-9]+(/\S*)?){2}", re.MULTILINE)
_OBJ_CONTINUED = re.compile(r"^[vfl] .*\\\n(?:.*\\\n)*.*", re.MULTILINE)
_OBJ_STARTS = frozenset({"v", "vt", "vn", "o", "g", "s", "mtllib", "usemtl"})
_OFF_START = re.compile(r"(?:ST)?C?N?(4?)(n?)OFF([0-9]*)")


def detect(text: Text, suffix: str) -> str | None:
    """The format, "obj" or "off", if the text starts like one.

    The name helps where the keyword OFF is left out, or an OBJ file has no faces.
    """
    _, fields = next(text.records("#"), (0, [""]))
    if _OFF_START.fullmatch(fields[0]) and len(fields) <= 5:
        return "off" if all(map(str.isdigit, fields[1:])) or fields[1:] == ["BINARY"] else None
    if suffix == ".off" and len(fields) == 3 and all(map(str.isdigit, fields)):
        return "off"
    if suffix == ".obj" and _OBJ_VERTEX.search(text.content):
        return "obj"
    is_obj = fields[0] in _OBJ_STARTS and _OBJ_VERTEX.search(text.content)
    return "obj" if is_obj and (not text.is_whole or _OBJ_FACE.search(text.content)) else None


def arguments_of(file: Origin, points: Any, faces: Ragged, choices: Choices, first: int = 0) -> Any:
    """The arguments of `graph_of`. A face of two vertices is a loose edge."""
    labels = range(first, first + len(points))
    if not len(faces.lengths):
        raise file.error(None, "the mesh has no faces, so its points make no graph")
    require_among(file, faces.values, labels, faces.line_of)
    if (is_short := faces.lengths < 2).any():
        raise file.error(int(faces.lines[np.argmax(is_short)]), "a face has too few vertices")
    with naming(file.name), np.errstate(invalid="ignore"):
        points = position_array(points, len(points))
        if unfold := bool(choices.unfold):
            require_triangles(faces.lengths)
        is_kept = kept_vertices(choices.keep, choices.leave_out, labels)
    corners = corners_of((faces.values - first).astype(np.int32), faces.lengths)
    arguments = mesh_arguments(points, corners, weld=choices.weld, unfold=unfold, is_kept=is_kept)
    return arguments | {"labels": labels} | ({} if (faces.lengths > 2).all() else {"corners": None})


def triangles_of(vertices: NDArray[Any]) -> Ragged:
    """The faces that each three of `vertices` make, in a file without lines."""
    count = vertices.size // 3
    return Ragged(vertices.ravel(), np.full(count, 3), np.zeros(count, np.int64))


def points_in(text: Text, rows: Rows, size: int = 3) -> NDArray[Any]:
    """The first `size` numbers of each row."""
    points = parse_rows(text, "coordinate", ((line, fields[:size]) for line, fields in rows))
    if (is_short := points.lengths < size).any():
        problem = f"a vertex needs {('two', 'three', 'four')[size - 2]} coordinates"
        raise text.error(int(points.lines[np.argmax(is_short)]), problem)
    return points.values.astype(np.float64).reshape(-1, size)


def counted_list(text: Text, line: int, fields: list[str]) -> list[str]:
    """The fields that the first one counts."""
    is_count = bool(fields) and fields[0].isascii() and fields[0].isdigit() and len(fields[0]) < 10
    if not is_count or int(fields[0]) >= len(fields):
        problem = f"expected a count and so many numbers, not {' '.join(fields)[:60]!r}"
        raise text.error(line, problem)
    return fields[1 : 1 + int(fields[0])]


def taken(text: Text, rows: Rows, count: int, what: str) -> Rows:
    """The next `count` rows, which must be there."""
    for found in range(count):
        if (row := next(rows, None)) is None:
            raise text.error(None, f"the header promises {count:,} {what}, but there are {found:,}")
        yield row


def require_end(text: Text, rows: Rows) -> None:
    for line, _ in rows:
        raise text.error(line, "this line is one more than the header promises")


def read_obj(text: Text, choices: Choices) -> dict[str, Any]:
    if "\\\n" in text.content:
        text = text._replace(content=_OBJ_CONTINUED.sub(_joined, text.content))
    vertex_rows = ((line, fields[1:]) for line, fields in text.records("#") if fields[0] == "v")
    points = points_in(text, vertex_rows)
    return arguments_of(text, points, parse_rows(text, "vertex", _obj_faces(text)), choices, 1)


def _joined(found: re.Match[str]) -> str:
    """Continued lines as one, followed by as many empty ones as keep the numbering."""
    return found[0].replace("\\\n", " ") + "\n" * found[0].count("\n")


def _obj_faces(text: Text) -> Rows:
    """Faces, and the segments of lines. A negative number counts back from the latest vertex."""
    count = 0
    for line, (kind, *fields) in text.records("#"):
        count += kind == "v"
        if kind not in ("f", "l"):
            continue
        face = [field.partition("/")[0] for field in fields]
        if "-" in "".join(face):
            face = [
                str(count + 1 + int(each)) if re.fullmatch("-[1-9][0-9]{0,9}", each) else each
                for each in face
            ]
        if kind == "f":
            yield line, face
        else:
            yield from ((line, list(pair)) for pair in itertools.pairwise(face))


def read_off(text: Text, choices: Choices) -> dict[str, Any]:
    """Under "4OFF" the last coordinate divides the others. Under "nOFF" their number follows."""
    rows, is_homogeneous, size = text.records("#"), False, 3
    line, fields = next(rows, (0, [""]))
    if start := _OFF_START.fullmatch(fields[0]):  # some writers leave no gap after it
        is_homogeneous, fields = bool(start[1]), [*filter(None, [start[3]]), *fields[1:]]
        line, fields = (line, fields) if fields else next(rows, (line, [""]))
        if start[2]:
            if fields[0] not in ("2", "3"):
                raise text.error(line, f"a mesh has 2 or 3 dimensions, not {fields[0][:40]!r}")
            size = int(fields.pop(0))
            line, fields = (line, fields) if fields else next(rows, (line, []))
    if len(fields) not in (2, 3):
        raise text.error(line, f"expected 'VERTICES FACES EDGES', not {' '.join(fields)[:60]!r}")
    vertex_count, face_count = counts_in(text, line, fields[:2], "VERTICES FACES EDGES")
    points = points_in(text, taken(text, rows, vertex_count, "vertices"), size + is_homogeneous)
    with np.errstate(all="ignore"):
        points = points[:, :size] / points[:, size:] if is_homogeneous else points
    face_rows = taken(text, rows, face_count, "faces")
    faces = parse_rows(text, "vertex", ((row[0], counted_list(text, *row)) for row in face_rows))
    require_end(text, rows)
    return arguments_of(text, points, faces, choices)
