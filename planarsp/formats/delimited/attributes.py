"""NetworkX's edge lists, whose rows end in a dictionary: `0 1 {'weight': 4}`."""

import ast
import contextlib
import re
import warnings
from collections.abc import Iterator

from _planarsp.runtime import InputError
from planarsp.opening.text import Text
from planarsp.tables.columns import Table

_MOST_KEYS = 200
_ROW = re.compile(r"([^{]+)([ \t,;])(\{(?:'.*)?\})")

_Edge = tuple[list[str], dict[str, str]]


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return ((number, line.strip()) for number, line in text.lines() if line.strip()[:1] not in "#")


def detect(text: Text) -> bool:
    return _ROW.fullmatch(next(_lines(text), (0, ""))[1]) is not None


def read_table(text: Text) -> Table:
    """The two ends, and a column for each key."""
    with warnings.catch_warnings(action="ignore"):
        rows = {number: _row(text, number, line) for number, line in _lines(text)}
        rows = dict(sorted((rows | _marked_rows(text, rows)).items()))
    keys = list(dict.fromkeys(key for _, attributes in rows.values() for key in attributes))
    if len(keys) > _MOST_KEYS:
        raise text.error(None, f"the edges have more than {_MOST_KEYS} different attributes")
    columns = [[ends[side] for ends, _ in rows.values()] for side in range(2)]
    columns += [[attributes.get(key, "") for _, attributes in rows.values()] for key in keys]
    return Table(text, ["1", "2", *keys], columns, [*rows], ".")


def _marked_rows(text: Text, rows: dict[int, _Edge]) -> dict[int, _Edge]:
    """The edges whose tails start with #, without those that are commented out."""
    marked = {}
    for number, line in text.lines():
        if line[:1] == "#" and line[1:2].strip():
            with contextlib.suppress(InputError):
                marked[number] = _row(text, number, line.strip())
    if not marked:
        return {}
    labels = {end for ends, _ in rows.values() for end in ends}
    labels |= {ends[1] for ends, _ in marked.values()}
    has_marks = any(label.startswith("#") for label in labels)
    for number, ((tail, _), _) in marked.items():
        is_known = tail[1:] in labels or (tail[1:].isdigit() and not has_marks)
        # A known vertex behind the mark speaks for a comment, and other marked labels for an edge.
        if tail not in labels and is_known == has_marks:
            problem = "may start a comment (put a space after the #), or be a vertex (rename it)"
            raise text.error(number, f"{tail[:40]!r} {problem}")
    return marked if has_marks else {}


def _row(text: Text, number: int, line: str) -> _Edge:
    """The dictionary is parsed, and never run."""
    found = _ROW.fullmatch(line)
    with contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        node = found and ast.parse(found[3], mode="eval").body
        if found and isinstance(node, ast.Dict) and len(ends := found[1].split(found[2])) == 2:
            return ends, dict(zip(map(_typed, node.keys), map(_typed, node.values), strict=True))
    raise text.error(number, f"expected two vertices and a dictionary, not {line[:60]!r}")


def _typed(node: ast.expr | None) -> str:
    """A value as text, without a wrapper such as `np.float64(...)`."""
    if isinstance(node, ast.Call) and len(node.args) == 1:
        node = node.args[0]
    if isinstance(node, ast.Constant):
        return str(node.value)
    return "" if node is None else ast.unparse(node)
